//! Numbers that can be had to any precision, and the search for enough of it.

use core::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::Answer;
use crate::error::{Error, ErrorKind, Result};
use crate::field::height::{Height, Scale};
use crate::limits::constants::{ELEMENT_BITS, SPECTRUM_PRODUCTS, WORKING_PRODUCTS};
use crate::matrix::AnyBalls;
use crate::matrix::size::check_matrix;
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, Ladder, Ring, Size};

const BESIDE_O_TERMS: Error = Error::Undecided {
    reason: "beside O-terms, no bound shows that exact entries cancel",
};

pub trait Entries:
    Fn(AnyRing) -> Result<AnyBalls> + Send + Sync + UnwindSafe + RefUnwindSafe
{
}

impl<F: Fn(AnyRing) -> Result<AnyBalls> + Send + Sync + UnwindSafe + RefUnwindSafe> Entries for F {}

/// What is known of the entries besides their digits.
#[derive(Clone, Debug)]
pub enum Knowledge {
    Bounded {
        /// That of the matrix as a whole.
        #[cfg_attr(
            not(feature = "cli"),
            expect(dead_code, reason = "it is for the command's formulas")
        )]
        norm: Option<Height>,
        /// Hadamard's bound. One number of at most this size makes every minor integral, and of at most
        /// this size too; so it does the sum of the sizes of the characteristic polynomial's coefficients.
        minors: f64,
    },
    /// They are exact, but in an extension of Q or F_q(t), or from a formula with an inverse.
    Unbounded,
    /// Some have O-terms.
    Vague,
}

impl Knowledge {
    /// That of two matrices side by side.
    pub fn beside(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Vague, _) | (_, Self::Vague) => Self::Vague,
            (Self::Bounded { minors: a, .. }, Self::Bounded { minors: b, .. }) => Self::Bounded {
                norm: None,
                minors: a + b,
            },
            _ => Self::Unbounded,
        }
    }

    /// From the heights of the entries, row by row.
    pub fn of_rows(ring: AnyRing, heights: &[Height], cols: usize) -> Self {
        let scale = Scale::of(ring);
        let with_variable = |row: &[Height]| {
            let terms = [scale.sum(row), Height::of_degree(0)];
            scale.total(&scale.sum(&terms))
        };
        Self::Bounded {
            norm: Some(scale.sum(heights)),
            minors: heights.chunks(cols.max(1)).map(with_variable).sum(),
        }
    }
}

/// The ring of the results, and the digits that are asked of them.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Digits {
    pub ring: AnyRing,
    pub significant: u32,
    /// The same ring with all the digits that are known of its polynomials, unless those are exact.
    pub widest: AnyRing,
    /// The greatest precision that an entry with an O-term keeps.
    pub stated: i64,
}

impl Digits {
    pub fn of(ring: impl Ring) -> Self {
        let ring = ring.to_any();
        Self {
            ring,
            significant: ring.precision(),
            widest: ring,
            stated: i64::MAX,
        }
    }
}

#[derive(Clone)]
pub struct Source {
    pub digits: Digits,
    pub rows: usize,
    pub cols: usize,
    /// The entries over the ring with any precision, exact where their expansions are finite and fit.
    pub entries: Arc<dyn Entries>,
    pub knowledge: Knowledge,
    /// Whether some entries have O-terms and all others are exact balls, so that one try has all the digits.
    pub is_final: bool,
    /// The products of elements that one try takes.
    pub products: u64,
}

/// The working ring of one try.
#[derive(Clone, Copy)]
pub struct Rung {
    pub ring: AnyRing,
    /// The first try takes the entries as they are, so that it keeps what exact zeros force.
    pub is_first: bool,
}

/// What one try gave.
pub struct Try<T> {
    pub value: T,
    pub is_complete: bool,
}

impl Source {
    pub fn new(
        digits: Digits,
        shape: &AnyBalls,
        knowledge: Knowledge,
        entries: impl Entries + 'static,
    ) -> Self {
        let (rows, cols) = shape.shape();
        Self {
            digits,
            rows,
            cols,
            entries: Arc::new(entries),
            knowledge,
            is_final: false,
            products: (rows * cols) as u64 * rows.min(cols) as u64,
        }
    }

    pub fn is_vague(&self) -> bool {
        matches!(self.knowledge, Knowledge::Vague)
    }

    /// See [`Knowledge::Bounded`]. It is ∞ if there is no bound.
    pub fn minors(&self) -> f64 {
        match self.knowledge {
            Knowledge::Bounded { minors, .. } => minors,
            _ => f64::INFINITY,
        }
    }

    /// The entries for a try. After the first, exact ones are lowered to one precision, which is faster.
    pub fn at(&self, rung: Rung) -> Result<AnyBalls> {
        match rung.is_first || self.is_vague() {
            true => (self.entries)(rung.ring),
            false => self.lowered(rung.ring),
        }
    }

    pub fn lowered(&self, ring: AnyRing) -> Result<AnyBalls> {
        let entries = (self.entries)(ring)?;
        Ok(entries.with_precision(entries.frame()?.precision()))
    }

    /// The first complete try, or the last one. A refusal for want of digits leads to the next.
    pub fn search<T>(&self, mut attempt: impl FnMut(Rung) -> Result<Try<T>>) -> Result<Answer<T>> {
        let Digits {
            ring: home, widest, ..
        } = self.digits;
        let (most, shortfall) = if self.is_final {
            (0, None)
        } else {
            self.limit()
        };
        let mut last = Err(Error::UnknownDivisor);
        let mut next = Some(home);
        while let Some(ring) = next {
            match attempt(Rung {
                ring,
                is_first: ring == home,
            }) {
                Ok(Try {
                    value,
                    is_complete: true,
                }) => {
                    return Ok(Answer {
                        value,
                        shortfall: None,
                    });
                }
                Ok(Try { value, .. }) => last = Ok(value),
                Err(error) if error.kind() == ErrorKind::Undecided => last = last.or(Err(error)),
                // The try before is the best that the limits allow.
                Err(limit @ Error::Limit { .. }) if last.is_ok() => {
                    return last.map(|value| Answer {
                        value,
                        shortfall: Some(limit),
                    });
                }
                Err(error) => return Err(error),
            }
            let digits = u64::from(ring.precision());
            let wider = Ladder::new(home, (2 * digits).min(most), most).next();
            next = wider
                .filter(|wider| wider.precision() > ring.precision())
                .and_then(|wider| widest.with_precision(wider.precision()).ok())
                .filter(|&wider| check_matrix(wider, self.rows, self.cols).is_ok());
        }
        last.map(|value| Answer { value, shortfall })
    }

    /// For entries with O-terms, beside which more digits of the others soon change nothing. A result that
    /// `is_done` is final once it repeats. Another is only if it repeats up to the limit.
    pub fn until_unchanged<T: Clone + PartialEq>(
        &self,
        is_done: impl Fn(&T) -> bool,
        compute: impl Fn(Rung) -> Result<T>,
    ) -> Result<Answer<T>> {
        let mut last = None;
        let mut repeats = false;
        let mut answer = self.search(|rung| {
            let value = compute(rung)?;
            repeats = last.replace(value.clone()).as_ref() == Some(&value);
            Ok(Try {
                is_complete: repeats && is_done(&value),
                value,
            })
        })?;
        answer
            .shortfall
            .take_if(|shortfall| repeats && *shortfall == BESIDE_O_TERMS);
        Ok(answer)
    }

    /// The most working digits, and why there are no more.
    fn limit(&self) -> (u64, Option<Error>) {
        let Digits { ring, widest, .. } = self.digits;
        let size = Size::of(ring);
        let within = |products: u64| {
            let words = (products / self.products.max(1)).isqrt();
            size.digits_in(words)
                .max(4 * u64::from(ring.precision()) + 64)
        };
        let work = |most| Error::Limit {
            what: "the work for more digits, in products of words,",
            most,
        };
        let undecided = |reason| Some(Error::Undecided { reason });
        // A minor of numbers that have the ring's digits reaches about this far.
        let useful = (self.rows.max(self.cols) as u64 + 1) * u64::from(ring.precision()) + 64;
        let mut limits = std::vec![(
            size.digits_in(ELEMENT_BITS / 64),
            Some(Error::Limit {
                what: "the size of an element with more digits, in bits,",
                most: ELEMENT_BITS,
            }),
        )];
        match self.knowledge {
            Knowledge::Bounded { .. } => {
                limits.push((within(SPECTRUM_PRODUCTS), Some(work(SPECTRUM_PRODUCTS))))
            }
            Knowledge::Unbounded => limits.push((
                useful,
                undecided("no bound shows a zero among numbers of an extension, or after an inverse in a formula"),
            )),
            Knowledge::Vague => limits.push((useful, Some(BESIDE_O_TERMS))),
        }
        if self.minors().is_infinite() {
            limits.push((within(WORKING_PRODUCTS), Some(work(WORKING_PRODUCTS))));
        }
        if !widest.ops().has_exact_polynomials() {
            let reason = undecided("the polynomial of the extension has no more digits");
            limits.push((widest.precision().into(), reason));
        }
        limits
            .into_iter()
            .min_by_key(|(digits, _)| *digits)
            .unwrap_or_default()
    }
}
