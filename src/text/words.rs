//! Words that mean something outside an entry.

use super::Parsed;
use super::lexer::{Kind, Lexer};

/// The functions that may wrap a matrix.
pub const CALLS: [&str; 6] = ["Mat", "matrix", "Matrix", "array", "vector", "Vector"];

/// Whether a word is how some program writes that a value is missing.
pub fn is_missing_value(word: &str) -> bool {
    [
        "nan", "na", "null", "none", "nil", "inf", "infinity", "true", "false",
    ]
    .iter()
    .any(|known| word.eq_ignore_ascii_case(known))
}

pub fn starts_assignment(lexer: &Lexer<'_>) -> Parsed<bool> {
    Ok(lexer.is('%') || lexer.token.kind == Kind::Name && lexer.peek()?.kind == Kind::Sign('='))
}
