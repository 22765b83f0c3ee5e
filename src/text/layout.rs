//! Where the entries of a matrix are.

use std::boxed::Box;
use std::format;
use std::string::String;
use std::vec::Vec;

use super::clues::Clues;
use super::expression::{Expr, Node, Operand, Style, entry};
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
    /// That of a ring such as `Zmod(9)`, or of a factor `Mod(1, 9)`.
    pub modulus: Option<Modulus>,
}

/// The places of m, and of any c, where each entry x stands for `Mod(c*x, m)`.
#[derive(Clone, Copy, Debug)]
pub struct Modulus {
    at: usize,
    factor: Option<usize>,
}

impl Modulus {
    pub fn apply<'a>(self, text: &'a str, mut value: Expr<'a>) -> Parsed<Expr<'a>> {
        let at = value.at;
        let read = |at| entry(&mut Lexer::new(text, at, true)?, Style::default());
        if let Some(factor) = self.factor {
            let operand = |expr| Operand {
                inverted: false,
                expr,
            };
            let node = Node::Product([value, read(factor)?].map(operand).into());
            value = Expr { at, node };
        }
        let node = Node::Mod(Box::new([value, read(self.at)?]));
        Ok(Expr { at, node })
    }
}

impl Layout {
    pub fn cell(&mut self, lexer: &mut Lexer<'_>) -> Parsed<()> {
        self.cells.push(lexer.token.at);
        let expr = entry(lexer, self.style)?;
        self.bare += usize::from(expr.is_bare());
        self.clues.gather(&expr)
    }

    /// Reads the modulus of all entries. `factor` is the place of their factor.
    pub fn read_modulus(&mut self, lexer: &mut Lexer<'_>, factor: Option<usize>) -> Parsed<()> {
        let at = lexer.token.at;
        self.clues
            .modulus_of_entries(&entry(lexer, Style::default())?)?;
        match self.modulus.replace(Modulus { at, factor }) {
            None => Ok(()),
            Some(_) => Err(fault(at, "the matrix has two moduli")),
        }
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
