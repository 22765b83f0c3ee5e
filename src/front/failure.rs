//! Failures, and notes beside a result.

use core::fmt::{self, Display};
use std::format;
use std::string::{String, ToString};

use crate::error::{Error, ErrorKind};
use crate::exact::Answer;
use crate::text::{Guess, ParseError};

pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug)]
pub enum Failure {
    /// There is no answer, at any precision.
    NoAnswer(String),
    /// The known digits cannot decide.
    Undecided(String),
    /// Bad usage or input.
    Usage(String),
    /// The input has poles: start again in a ring with this many digits.
    Widen(u64),
}

pub fn usage<T>(message: impl Display) -> Outcome<T> {
    Err(Failure::Usage(message.to_string()))
}

impl Failure {
    /// Says which input or option is at fault.
    pub fn within(self, place: impl Display) -> Self {
        let placed = |message| format!("{place}: {message}");
        match self {
            Self::NoAnswer(message) => Self::NoAnswer(placed(message)),
            Self::Undecided(message) => Self::Undecided(placed(message)),
            Self::Usage(message) => Self::Usage(placed(message)),
            Self::Widen(_) => self,
        }
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoAnswer(message) | Self::Undecided(message) | Self::Usage(message) => {
                f.write_str(message)
            }
            Self::Widen(digits) => write!(f, "the input needs more than {digits} digits"),
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error.kind() {
            ErrorKind::NoAnswer => Self::NoAnswer(error.to_string()),
            ErrorKind::Undecided => Self::Undecided(error.to_string()),
            ErrorKind::Input => Self::Usage(error.to_string()),
        }
    }
}

impl From<ParseError> for Failure {
    fn from(error: ParseError) -> Self {
        Self::Usage(error.to_string())
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::Usage(error.to_string())
    }
}

#[cfg(feature = "cli")]
impl From<serde_json::Error> for Failure {
    fn from(error: serde_json::Error) -> Self {
        Self::Usage(error.to_string())
    }
}

/// Where the user is told of a guess, or of a result that falls short.
#[derive(Clone, Copy, Debug)]
pub struct Notes(pub fn(&dyn Display));

impl Notes {
    pub fn add(self, message: impl Display) {
        self.0(&message);
    }

    pub fn guesses(self, place: &str, guesses: &[Guess]) {
        for guess in guesses {
            self.add(format_args!("{place}: {guess}"));
        }
    }

    /// The result from exact input, with a note if a limit kept it from being complete.
    pub fn sound<T>(self, answer: Answer<T>) -> T {
        if let Some(shortfall) = answer.shortfall() {
            self.add(format_args!(
                "the result is sound, but may lack digits or leave a zero open: {shortfall}"
            ));
        }
        answer.into_value()
    }
}
