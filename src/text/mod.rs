//! Reading what users paste: numbers, polynomials and matrices as Sage, PARI/GP, Magma, Oscar and
//! spreadsheets write them. `docs/formats.md` lists the forms.
//!
//! If the ring is known, use `FromStr` or a type's `parse`. If the text is to say what the ring is,
//! read it as a [`Document`] first.
//!
//! ```
//! use dvr::text::Document;
//! use dvr::{Ball, DMatrix, DynZpRing, SMatrix, Zp};
//!
//! let known: SMatrix<Zp<5, 6>, 2, 2> = "[1, 2/3; -4, 5^2 + O(5^6)]".parse()?;
//!
//! let document = Document::new(b"[1 + O(7^3)  2*7^-1 + O(7^3)]")?;
//! assert_eq!((document.prime(), document.precision()), (Some(7), Some(3..=3)));
//! let matrix: DMatrix<Ball<_>> = document.to_matrix(DynZpRing::new(7, 4)?)?;
//! assert_eq!(matrix[(0, 1)].valuation(), Some(-1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod brackets;
mod calls;
mod clues;
mod decode;
mod digits;
mod document;
mod evaluate;
mod expansion;
mod expression;
#[cfg(feature = "cli")]
pub(crate) mod formula;
#[cfg(feature = "exact")]
mod height;
mod layout;
mod lexer;
mod parse;
mod polynomial;
mod reader;
mod table;
mod title;
mod words;

use core::fmt;
use std::string::{String, ToString};

pub use decode::decode;
pub use document::Document;
pub use reader::Guess;

/// Why a text was refused, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseError {
    line: usize,
    column: usize,
    cause: String,
}

impl ParseError {
    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column, in characters, counted from 1.
    pub fn column(&self) -> usize {
        self.column
    }

    /// What is wrong there.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    pub(crate) fn at_start(cause: impl ToString) -> Self {
        Self {
            line: 1,
            column: 1,
            cause: cause.to_string(),
        }
    }
}

impl fmt::Display for ParseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "line {}, column {}: {}",
            self.line, self.column, self.cause
        )
    }
}

impl core::error::Error for ParseError {}

/// A refusal at a byte of the text.
#[derive(Debug)]
pub(crate) struct Fault {
    at: usize,
    cause: String,
}

type Parsed<T> = Result<T, Fault>;

fn fault(at: usize, cause: impl ToString) -> Fault {
    Fault {
        at,
        cause: cause.to_string(),
    }
}

impl Fault {
    fn locate(self, text: &str) -> ParseError {
        let before = &text[..self.at];
        let line = before.rsplit('\n').next().unwrap_or("");
        ParseError {
            line: before.matches('\n').count() + 1,
            column: line.chars().count() + 1,
            cause: self.cause,
        }
    }
}

/// At most 20 characters of a name or number, for a message.
fn excerpt(text: &str) -> String {
    let mut short: String = text.chars().take(20).collect();
    if short.len() < text.len() {
        short.push('…');
    }
    short
}
