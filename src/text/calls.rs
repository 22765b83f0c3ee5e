//! What Sage and Magma put before the entries in `Matrix(R, 2, 2, […])`.

use std::format;
use std::vec::Vec;

use super::expression::{Style, entry};
use super::layout::Layout;
use super::lexer::{Kind, Lexer};
use super::{Parsed, excerpt, fault};
use crate::limits::constants::{EXPONENT, MATRIX_SIDE};

/// The calls whose arguments are a prime and a precision.
const ADIC_RINGS: [&str; 14] = [
    "Zp",
    "ZpCA",
    "ZpCR",
    "ZpFM",
    "ZpFP",
    "ZpLC",
    "Qp",
    "QpCR",
    "QpFP",
    "QpLC",
    "pAdicRing",
    "pAdicField",
    "pAdicQuotientRing",
    "padic_field",
];

/// The precision of those in Sage and in Magma, if the call states none.
const DEFAULT_PRECISION: u64 = 20;

/// Magma's calls for Z and Q, if they have no argument.
const EXACT_RINGS: [&str; 4] = ["Integers", "IntegerRing", "Rationals", "RationalField"];

/// The calls whose argument is a modulus.
const MODULAR_RINGS: [&str; 5] = [
    "Zmod",
    "Integers",
    "IntegerRing",
    "IntegerModRing",
    "ResidueClassRing",
];

/// The keywords after the entries that change neither them nor their places.
const IDLE_KEYWORDS: [&str; 4] = ["dtype", "shape", "sparse", "immutable"];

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

/// Skips the keywords at the end of a call, such as NumPy's `dtype=object`.
pub fn keywords(lexer: &mut Lexer<'_>) -> Parsed<()> {
    while lexer.eat(',')? {
        if !IDLE_KEYWORDS.contains(&lexer.token.text) {
            return Err(
                lexer.unexpected("`)`, or a keyword that changes no entry, such as `dtype`")
            );
        }
        lexer.advance()?;
        lexer.expect('=')?;
        skip_argument(lexer)?;
    }
    Ok(())
}

fn skip_argument(lexer: &mut Lexer<'_>) -> Parsed<()> {
    let mut depth = 0usize;
    loop {
        match lexer.token.kind {
            Kind::End => return Err(lexer.unexpected("`)`")),
            Kind::Sign(',' | ')' | ':') if depth == 0 => return Ok(()),
            Kind::Sign('(' | '[' | '{') => depth += 1,
            Kind::Sign(')' | ']' | '}') => depth = depth.saturating_sub(1),
            _ => {}
        }
        lexer.advance()?;
    }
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
    if MODULAR_RINGS.contains(&name.text) {
        layout.read_modulus(lexer, None)?;
        return lexer.expect(')');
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
    adic_ring(lexer, layout, name.at)
}

/// The arguments of `Zp(5, 20)`, by position or by keyword. Magma's keywords follow a colon.
fn adic_ring(lexer: &mut Lexer<'_>, layout: &mut Layout, at: usize) -> Parsed<()> {
    let mut has_prime = false;
    let mut precision = DEFAULT_PRECISION;
    for position in 0.. {
        let mut keyword = ["p", "prec"].get(position).copied().unwrap_or_default();
        if lexer.token.kind == Kind::Name && lexer.peek()?.kind == Kind::Sign('=') {
            keyword = lexer.advance()?.text;
            lexer.advance()?;
        }
        match keyword {
            "p" => {
                let prime = entry(lexer, Style::default())?;
                has_prime = layout.clues.modulus(&prime)? == 1;
            }
            "prec" | "precision" | "Precision" if lexer.token.kind == Kind::Integer => {
                precision = bounded(lexer, "the precision", EXPONENT)?;
            }
            "prec" | "precision" | "Precision" if !lexer.is('"') && lexer.token.text != "None" => {
                return Err(lexer.unexpected("the precision, as an integer"));
            }
            // Such as 'capped-abs', which does not change what an entry means.
            _ => skip_argument(lexer)?,
        }
        if !lexer.eat(',')? && !lexer.eat(':')? {
            break;
        }
    }
    if !has_prime {
        return Err(fault(at, "the first argument of the ring must be a prime"));
    }
    layout.clues.order(precision as i64, at);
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
            [size] if name == "MatrixSpace" => (size, size),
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
