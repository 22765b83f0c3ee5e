//! Failures as Python's exceptions.

use std::fmt::Display;

use dvr::__private::front::Failure;
use pyo3::exceptions::PyMemoryError;
use pyo3::import_exception;
use pyo3::prelude::*;

import_exception!(dvr, NoAnswerError);
import_exception!(dvr, UndecidedError);
import_exception!(dvr, InputError);
import_exception!(dvr, InputTypeError);
import_exception!(dvr, Note);

/// An exception on its way out. Unlike a `PyErr`, it can be made from the library's errors by `?`.
pub struct Raised(PyErr);

pub type Fallible<T> = Result<T, Raised>;

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<Failure> for Raised {
    fn from(failure: Failure) -> Self {
        let message = respelled(&failure.to_string());
        Self(match failure {
            Failure::NoAnswer(_) => NoAnswerError::new_err(message),
            Failure::Undecided(_) => UndecidedError::new_err(message),
            Failure::Usage(_) | Failure::Widen(_) => InputError::new_err(message),
        })
    }
}

impl From<dvr::Error> for Raised {
    fn from(error: dvr::Error) -> Self {
        Failure::from(error).into()
    }
}

pub fn bad_value<T>(message: impl Display) -> Fallible<T> {
    Err(InputError::new_err(message.to_string()).into())
}

pub fn bad_type<T>(wanted: impl Display, found: &Bound<'_, PyAny>) -> Fallible<T> {
    let found = found.get_type().name()?;
    Err(InputTypeError::new_err(format!("{wanted}, and not `{found}`")).into())
}

/// A message about the command's flags, as one about keywords.
pub fn respelled(message: &str) -> String {
    const SWITCHES: [&str; 4] = ["exact", "general", "modular", "series"];
    const KEYWORDS: [&str; 6] = [
        "blocks",
        "eisenstein",
        "method",
        "prec",
        "prime",
        "unramified",
    ];
    let mut message = message.replace("--l-only", "l_only=True");
    message = message.replace("--method unit-lower", "method='unit-lower'");
    message = message.replace("name the one to read", "name the one to read, with name=");
    for switch in SWITCHES {
        message = message.replace(&format!("--{switch}"), &format!("{switch}=True"));
    }
    for keyword in KEYWORDS {
        let flag = format!("--{keyword}");
        while let Some((before, after)) = message.split_once(&flag) {
            let value = after
                .strip_prefix(' ')
                .filter(|value| value.starts_with(|c: char| c == '\'' || c.is_ascii_digit()));
            message = format!("{before}{keyword}={}", value.unwrap_or(after));
        }
    }
    message
}

/// Rust aborts if an allocation fails. So before work on many bytes, this asks the system for as many, and gives them
/// back untouched.
pub fn check_memory(bytes: usize) -> Fallible<()> {
    const NEGLIGIBLE: usize = 16 << 20;
    let mut block = Vec::<u8>::new();
    if bytes > NEGLIGIBLE && block.try_reserve_exact(bytes).is_err() {
        let message = format!(
            "the call needs about {} MiB, which the system refuses",
            bytes >> 20
        );
        return Err(PyMemoryError::new_err(message).into());
    }
    std::hint::black_box(block);
    Ok(())
}
