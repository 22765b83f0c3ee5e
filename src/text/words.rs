//! Words that mean something outside an entry.

use super::Parsed;
use super::lexer::{Kind, Lexer};

/// The functions that may wrap a matrix.
pub const CALLS: [&str; 7] = [
    "Mat",
    "matrix",
    "Matrix",
    "MatrixSpace",
    "array",
    "vector",
    "Vector",
];

/// Whether a function of a list is likely to give another matrix than the one with those rows.
pub fn is_operation(name: &str) -> bool {
    const STEMS: [&str; 20] = [
        "transp", "col", "inv", "adj", "diag", "block", "concat", "stack", "compan", "hess",
        "herm", "hnf", "smith", "snf", "ker", "echelon", "exp", "log", "sqrt", "conj",
    ];
    let name = name.to_lowercase();
    STEMS.iter().any(|stem| name.contains(stem))
}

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
