//! What Sage and Magma put before the entries in `Matrix(R, 2, 2, […])`.

use std::format;
use std::vec::Vec;

use super::expression::{Style, entry};
use super::layout::Layout;
use super::lexer::{Kind, Lexer};
use super::{Parsed, excerpt, fault};
use crate::limits::constants::{EXPONENT, MATRIX_SIDE};

/// The calls whose arguments are a prime and a precision.
const ADIC_RINGS: [&str; 4] = ["Zp", "Qp", "pAdicRing", "pAdicField"];

/// Magma's calls for Z and Q, if they have no argument.
const EXACT_RINGS: [&str; 4] = ["Integers", "IntegerRing", "Rationals", "RationalField"];

/// The sizes that a call states.
pub struct Sizes {
    numbers: Vec<usize>,
    at: usize,
}

/// Reads the ring and the sizes, each with the comma after it.
pub fn arguments(lexer: &mut Lexer<'_>, layout: &mut Layout) -> Parsed<Sizes> {
    if lexer.token.kind == Kind::Name {
        ring(lexer, layout)?;
        lexer.expect(',')?;
    }
    let mut sizes = Sizes {
        numbers: Vec::new(),
        at: lexer.token.at,
    };
    while lexer.token.kind == Kind::Integer && sizes.numbers.len() < 2 {
        sizes
            .numbers
            .push(bounded(lexer, "the number of rows or columns", MATRIX_SIDE)? as usize);
        if !lexer.is(')') {
            lexer.expect(',')?;
        }
    }
    Ok(sizes)
}

fn bounded(lexer: &mut Lexer<'_>, what: &str, most: u64) -> Parsed<u64> {
    let token = lexer.advance()?;
    let number = token.text.parse().ok().filter(|&number| number <= most);
    number.ok_or_else(|| fault(token.at, format!("{what} is above the limit of {most}")))
}

/// A name says nothing. A call must be understood, as `GF(5)` leaves the entries one digit each.
fn ring(lexer: &mut Lexer<'_>, layout: &mut Layout) -> Parsed<()> {
    let name = lexer.advance()?;
    if !lexer.eat('(')? || EXACT_RINGS.contains(&name.text) && lexer.eat(')')? {
        return Ok(());
    }
    if !ADIC_RINGS.contains(&name.text) {
        return Err(fault(
            name.at,
            format!(
                "the ring `{}(…)` is not understood: write a plain name such as `R`, and give the ring apart",
                excerpt(name.text)
            ),
        ));
    }
    let prime = entry(lexer, Style::default())?;
    if layout.clues.modulus(&prime)? != 1 {
        return Err(fault(
            prime.at,
            "the first argument of the ring must be a prime",
        ));
    }
    layout.clues.adic.get_or_insert(name.at);
    let mut is_second = true;
    while lexer.eat(',')? {
        let is_named = lexer.peek()?.kind == Kind::Sign('=');
        let is_precision = if is_named {
            lexer.token.text == "prec"
        } else {
            is_second
        };
        if is_named {
            lexer.advance()?;
            lexer.advance()?;
        }
        if is_precision && lexer.token.kind == Kind::Integer {
            let precision = bounded(lexer, "the precision", EXPONENT)?;
            layout.clues.order(precision as i64, name.at);
        } else {
            // Such as 'capped-abs', which does not change what an entry means.
            entry(lexer, Style::default())?;
        }
        is_second = false;
    }
    lexer.expect(')')
}

impl Sizes {
    /// Takes the shape from a call with no entries, such as `matrix(0, 3)`.
    pub fn shape_empty(&self, layout: &mut Layout) -> Parsed<()> {
        match self.numbers[..] {
            [rows, cols] if rows == 0 || cols == 0 => {
                layout.rows = rows;
                layout.cols = cols;
                Ok(())
            }
            _ => Err(fault(self.at, "expected a list of rows or of entries")),
        }
    }

    /// Cuts a flat list into rows, or checks a list of rows. `name` is that of the call.
    pub fn shape(&self, layout: &mut Layout, name: &str) -> Parsed<()> {
        let len = layout.cells.len();
        let (rows, cols) = match self.numbers[..] {
            [] => return Ok(()),
            [size] if name.ends_with("ector") => (1, size),
            [size] if name == "Matrix" && layout.rows == 1 && size * size != len => {
                return Err(fault(
                    self.at,
                    "one size counts the rows in Sage, and the columns in Magma: give both",
                ));
            }
            [rows] => (rows, len.checked_div(rows).unwrap_or(0)),
            [rows, cols, ..] => (rows, cols),
        };
        let is_flat = layout.rows <= 1 && !layout.transposed;
        if rows * cols != len || !is_flat && (layout.rows != rows || layout.transposed) {
            return Err(fault(
                self.at,
                format!(
                    "the sizes do not fit the list, which has {} rows of {} entries",
                    layout.rows, layout.cols
                ),
            ));
        }
        layout.rows = rows;
        layout.cols = cols;
        Ok(())
    }
}
