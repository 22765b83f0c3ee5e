//! Where the entries of a matrix are.

use std::format;
use std::string::String;
use std::vec::Vec;

use super::clues::Clues;
use super::expression::{Style, entry};
use super::lexer::{Kind, Lexer};
use super::{Parsed, fault};

/// Where the entries of one matrix are. They are parsed again when the ring is known, so that a
/// large text never becomes a larger tree.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub name: Option<String>,
    pub at: usize,
    pub rows: usize,
    pub cols: usize,
    /// The start of each entry, in the order of the text.
    pub cells: Vec<usize>,
    /// Whether the text lists columns.
    pub transposed: bool,
    pub style: Style,
    pub clues: Clues,
    /// The number of entries with no O-term or modulus.
    pub bare: usize,
    /// Whether it is a table in which every row ends with a separator.
    pub has_trailing_separators: bool,
}

impl Layout {
    pub fn cell(&mut self, lexer: &mut Lexer<'_>) -> Parsed<()> {
        self.cells.push(lexer.token.at);
        let expr = entry(lexer, self.style)?;
        self.bare += usize::from(expr.is_bare());
        self.clues.gather(&expr)
    }

    pub fn end_row(&mut self) -> Parsed<()> {
        let first = self.rows * self.cols;
        let len = self.cells.len() - first;
        let at = self.cells.get(first).copied().unwrap_or(self.at);
        if self.rows > 0 && len != self.cols {
            return Err(fault(
                at,
                format!(
                    "a ragged row: row {} has {len} entries, and row 1 has {}",
                    self.rows + 1,
                    self.cols
                ),
            ));
        }
        self.rows += 1;
        self.cols = len;
        Ok(())
    }

    /// Refuses `1,000`, whose comma may not be a separator.
    pub fn after_comma(lexer: &Lexer<'_>) -> Parsed<()> {
        let token = lexer.token;
        if token.kind == Kind::Integer
            && !token.spaced
            && token.text.len() == 3
            && token.text.starts_with('0')
        {
            return Err(fault(
                token.at,
                "this comma may mark thousands: write plain digits",
            ));
        }
        Ok(())
    }
}
