//! How the command ends, and what it says on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    /// The mathematics refuses.
    Refused(String),
    /// Bad usage or input.
    Usage(String),
    /// Whoever read the output has gone.
    ClosedPipe,
    /// The input has poles: start again in a ring with this many digits.
    Widen(u64),
}

pub fn note(message: impl Display) {
    // There is nowhere left to report a closed standard error.
    let _ = writeln!(io::stderr(), "{message}");
}

/// The result from exact input, with a note if a limit kept it from being complete.
pub fn sound<T>(answer: dvr::exact::Answer<T>) -> T {
    if let Some(shortfall) = answer.shortfall() {
        note(format_args!(
            "note: the result is sound, but may lack digits or leave a zero open: {shortfall}"
        ));
    }
    answer.into_value()
}

pub fn write_file(path: &Path, text: &str) -> Outcome {
    std::fs::write(path, text).map_err(|error| Failure::from(error).within(path.display()))
}

pub fn usage<T>(message: impl Display) -> Outcome<T> {
    Err(Failure::Usage(message.to_string()))
}

impl Failure {
    /// Says which file or flag is at fault.
    pub fn within(self, place: impl Display) -> Self {
        match self {
            Self::Refused(message) => Self::Refused(format!("{place}: {message}")),
            Self::Usage(message) => Self::Usage(format!("{place}: {message}")),
            other => other,
        }
    }

    pub fn report(self) -> ExitCode {
        let (code, message) = match self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::Refused(message) => (1, message),
            Self::Usage(message) => (2, message),
            Self::Widen(digits) => (2, format!("the input needs more than {digits} digits")),
        };
        note(format_args!("dvr: {message}"));
        ExitCode::from(code)
    }
}

impl From<dvr::Error> for Failure {
    fn from(error: dvr::Error) -> Self {
        if error.kind() == dvr::ErrorKind::Input {
            Self::Usage(error.to_string())
        } else {
            Self::Refused(error.to_string())
        }
    }
}

impl From<dvr::text::ParseError> for Failure {
    fn from(error: dvr::text::ParseError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Self::ClosedPipe
        } else {
            Self::Usage(error.to_string())
        }
    }
}

impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        if error.is_io() {
            io::Error::from(error).into()
        } else {
            Self::Usage(error.to_string())
        }
    }
}
