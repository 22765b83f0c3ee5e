//! A matrix that has been read, before its ring is chosen.

use core::ops::{Range, RangeInclusive};
use std::format;
use std::string::String;
use std::vec::Vec;

use super::brackets::matrices;
use super::clues::words;
use super::decode::decode;
use super::expression::{Expr, entry};
use super::layout::Layout;
use super::lexer::Lexer;
use super::reader::{Guess, Meaning, Reader};
use super::{Fault, ParseError, Parsed, fault};
use crate::matrix::construct::shape;
use crate::matrix::{Dim, Entry, Matrix};
use crate::ring::{AnyRing, Ladder, Ring};

/// A matrix whose text is known to be well formed, with what the text says about its ring.
#[derive(Clone, Debug)]
pub struct Document {
    pub(super) text: String,
    pub(super) titles: Vec<Range<usize>>,
    pub(super) layout: Layout,
    /// Whether its one entry is a polynomial, which stands for its coefficients.
    pub(super) is_polynomial: bool,
}

impl Document {
    /// Reads the one matrix in the bytes of a file.
    ///
    /// # Errors
    /// If anything is malformed, ambiguous, or past the [limits](crate::limits).
    pub fn new(bytes: &[u8]) -> Result<Self, ParseError> {
        Self::read(decode(bytes)?, None)
    }

    /// Reads the matrix written `name = …`, in a text that may hold several.
    ///
    /// # Errors
    /// As for [`new`](Self::new), and if there is not exactly one of that name.
    pub fn named(bytes: &[u8], name: &str) -> Result<Self, ParseError> {
        Self::read(decode(bytes)?, Some(name))
    }

    pub(super) fn read(text: String, name: Option<&str>) -> Result<Self, ParseError> {
        let titles = super::title::titles(&text);
        let mut found = matrices(&text, titles.last().map_or(0, |title| title.end))
            .map_err(|fault| fault.locate(&text))?;
        found.retain(|layout| name.is_none() || layout.name.as_deref() == name);
        if let [_, second, ..] = &found[..] {
            let names: Vec<_> = found
                .iter()
                .take(8)
                .filter_map(|layout| layout.name.as_deref())
                .collect();
            return Err(fault(
                second.at,
                format!(
                    "the text holds several matrices ({}): name the one to read",
                    names.join(", ")
                ),
            )
            .locate(&text));
        }
        let missing =
            || ParseError::at_start(format!("no matrix is named `{}`", name.unwrap_or_default()));
        Ok(Self {
            layout: found.pop().ok_or_else(missing)?,
            text,
            titles,
            is_polynomial: false,
        })
    }

    /// The number of rows.
    pub fn nrows(&self) -> usize {
        if self.layout.transposed {
            self.layout.cols
        } else {
            self.layout.rows
        }
    }

    /// The number of columns.
    pub fn ncols(&self) -> usize {
        if self.layout.transposed {
            self.layout.rows
        } else {
            self.layout.cols
        }
    }

    /// The lines above the matrix that were skipped as titles.
    pub fn titles(&self) -> impl Iterator<Item = &str> {
        self.titles
            .iter()
            .map(|title| self.text[title.clone()].trim())
    }

    /// Whether it is a table in which every row ends with a separator. That is read as an export's
    /// habit, though it may be all that is left of an empty last column.
    pub fn has_trailing_separators(&self) -> bool {
        self.layout.has_trailing_separators
    }

    /// The modulus of its polmods `Mod(…, f)`, as a polynomial in `X` for [`Poly::parse`](crate::Poly::parse). They are
    /// read over the [`Extension`](crate::Extension) by that polynomial only.
    pub fn extension_polynomial(&self) -> Option<String> {
        let polmod = self.layout.clues.polmod.as_ref()?;
        words(&polmod.polynomial, |word| {
            if word == polmod.variable { "X" } else { word }
        })
        .ok()
    }

    /// Whether, over this ring, its entries use a generator of the residue field without naming its
    /// polynomial. They are then right only if the ring has the polynomial that they were printed
    /// with.
    pub fn assumes_generator(&self, ring: impl Ring) -> bool {
        self.reader(ring).is_ok_and(|reader| {
            self.variables()
                .any(|name| matches!(reader.meaning(name), Some(Meaning::Generator { .. })))
        })
    }

    /// The names that, over this ring, are only guessed to be the uniformiser or the generator. A program
    /// should tell its user of them.
    pub fn guesses(&self, ring: impl Ring) -> Vec<Guess> {
        self.reader(ring)
            .map_or_else(|_| Vec::new(), |reader| reader.guesses)
    }

    /// Only a matrix of polynomials has a variable, which any other would take for the generator.
    pub(super) fn reader<R: Ring>(&self, ring: R) -> Parsed<Reader<R>> {
        let clues = &self.layout.clues;
        if self.is_polynomial {
            return Reader::new(ring, &super::reader::with_variable(ring, clues), true);
        }
        Reader::new(ring, clues, false).or_else(|_| Reader::new(ring, clues, true))
    }

    /// The prime of its `O(…)` and `Mod(…)` terms, or of a ring such as `Zp(5, 20)`.
    pub fn prime(&self) -> Option<u64> {
        self.layout.clues.prime.map(|(prime, _)| prime)
    }

    /// The variable of its `O(…)` terms.
    pub fn order_variable(&self) -> Option<&str> {
        self.layout
            .clues
            .names
            .iter()
            .find(|name| name.is_order)
            .map(|name| &*name.text)
    }

    /// All its variables but that of its polmods, in the order of their first use.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.layout.clues.names.iter().map(|name| &*name.text)
    }

    /// The least and greatest exponent of its `O(…)` terms, or of its moduli if it has no variable.
    pub fn precision(&self) -> Option<RangeInclusive<i64>> {
        let clues = &self.layout.clues;
        let ranges = clues
            .orders
            .into_iter()
            .chain(clues.moduli.filter(|_| clues.names.is_empty()));
        ranges
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .map(|[low, high]| low..=high)
    }

    /// Whether it writes residues, by `Mod(…)` or a ring such as `Zmod(25)`, and no O-term or variable.
    pub fn has_residues(&self) -> bool {
        let clues = &self.layout.clues;
        clues.moduli.is_some() && clues.orders.is_none() && clues.names.is_empty()
    }

    /// Whether some entry states no precision of its own.
    pub fn has_bare_entries(&self) -> bool {
        self.layout.bare > 0
    }

    /// Whether the entry (i, j) is there, and states no precision of its own.
    pub fn is_bare(&self, i: usize, j: usize) -> bool {
        i < self.nrows() && j < self.ncols() && self.cell(i, j).is_ok_and(|expr| expr.is_bare())
    }

    /// A precision with which a ring like this one reads every finite expansion in the text
    /// exactly, as far as the limit on an element allows. It is the ring's own if that is enough.
    ///
    /// # Errors
    /// As for [`to_matrix`](Self::to_matrix).
    pub fn precision_for_exact_entries<R: Ring>(&self, ring: R) -> Result<u32, ParseError> {
        if self.is_polynomial {
            return Ok(ring.precision());
        }
        let find = || {
            let reader = Reader::new(ring, &self.layout.clues, false)?;
            let mut places = (0..self.nrows()).flat_map(|i| (0..self.ncols()).map(move |j| (i, j)));
            places.try_fold(ring.precision(), |precision, (i, j)| {
                let expr = self.cell(i, j)?;
                if expr.has_order_term() || reader.ball(&expr)?.precision().is_none() {
                    return Ok(precision);
                }
                Ok(precision.max(self.precision_for(ring.to_any(), &expr)?.unwrap_or(0)))
            })
        };
        find().map_err(|fault: Fault| fault.locate(&self.text))
    }

    /// Adds digits until an entry is exact, or cannot be a finite expansion.
    fn precision_for(&self, ring: AnyRing, expr: &Expr<'_>) -> Parsed<Option<u32>> {
        for wide in Ladder::above(ring, expr.reach(ring.prime()).saturating_mul(2)) {
            if Reader::new(wide, &self.layout.clues, false)?
                .ball(expr)?
                .is_exact()
            {
                return Ok(Some(wide.precision()));
            }
        }
        Ok(None)
    }

    pub(super) fn cell(&self, i: usize, j: usize) -> Parsed<Expr<'_>> {
        let layout = &self.layout;
        let at = layout.cells[if layout.transposed {
            j * layout.cols + i
        } else {
            i * layout.cols + j
        }];
        let expr = entry(
            &mut Lexer::new(&self.text, at, layout.style.joins)?,
            layout.style,
        )?;
        match layout.modulus {
            Some(modulus) => modulus.apply(&self.text, expr),
            None => Ok(expr),
        }
    }

    /// The matrix over a ring.
    ///
    /// A [`Ball`](crate::Ball) keeps the precision written, up to N significant digits, and is exact if none is
    /// written and its expansion is finite. An [`Element`](crate::Element) must be integral and known modulo π^N.
    /// A type of one column also takes one row, and the reverse.
    ///
    /// # Errors
    /// If the text contradicts the ring or a static size, or an entry has no value of this type.
    pub fn to_matrix<T: Entry, R: Dim, C: Dim>(
        &self,
        ring: T::Ring,
    ) -> Result<Matrix<T, R, C>, ParseError> {
        self.evaluate(ring)
            .map_err(|fault| fault.locate(&self.text))
    }

    fn evaluate<T: Entry, R: Dim, C: Dim>(&self, ring: T::Ring) -> Parsed<Matrix<T, R, C>> {
        let layout = &self.layout;
        // A vector is written as a row or as a column, whichever the type holds.
        let is_turned = self.nrows() == 1 && C::CONSTANT == Some(1)
            || self.ncols() == 1 && R::CONSTANT == Some(1);
        let turn = |i, j| if is_turned { (j, i) } else { (i, j) };
        let (height, width) = turn(self.nrows(), self.ncols());
        let sizes =
            crate::matrix::size::check_bytes::<T::Ring>(crate::ring::Size::of(ring), height, width)
                .and_then(|()| shape(height, width));
        let (rows, cols) = sizes.map_err(|error| fault(layout.at, error))?;
        let reader = Reader::new(ring, &layout.clues, T::HAS_VARIABLE)?;
        Matrix::try_build(ring, rows, cols, |i, j| {
            let (i, j) = turn(i, j);
            value(&reader, &self.cell(i, j)?)
        })
    }
}

pub(super) fn value<T: Entry>(reader: &Reader<T::Ring>, expr: &Expr<'_>) -> Parsed<T> {
    let value = match T::HAS_VARIABLE {
        true => T::from_coefficients(reader.ring, reader.poly(expr)?.coefficients()),
        false => T::from_coefficients(reader.ring, &[reader.ball(expr)?]),
    };
    value.map_err(|error| fault(expr.at, error))
}
