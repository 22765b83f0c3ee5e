//! The characteristic polynomial X^d + c_1·X^(d−1) + … + c_d of any matrix of balls.
//!
//! To first order, c_k moves by −trace(B_(k−1)·E), where the B_k are the coefficients of the
//! adjugate of X − M. Its precision is the lesser of that of this term, which `search` finds, and
//! a bound on the terms with more errors, from `bounds`. The values and the columns of the B_k come
//! from `flat`, or from `graded` if that would take too many digits. Where that bound decides, a heap
//! matrix goes on to `sharp`.
//!
//! All work on K = diag(π^γ)·A, which is similar to M/π^shift: A is M with its lines scaled, and
//! the least γ is 0. An index k always counts from 1, as in c_k.

mod bounds;
#[cfg(feature = "std")]
mod conjugate;
mod flat;
#[cfg(feature = "std")]
mod graded;
#[cfg(feature = "std")]
pub mod lifted;
#[cfg(feature = "std")]
mod minors;
#[cfg(feature = "std")]
mod rouche;
mod search;
#[cfg(feature = "std")]
pub mod sharp;

use bounds::{Grading, Values};
use search::Search;

use super::det::det_and_tightness;
use super::digits::{Extent, Outcome, Problem, Workspace, with_enough_digits};
use super::lift::Scaled;
use super::paths::{NEVER, Weight, exponent, lesser, weight};
use super::pattern::without_idle_entries;
use super::scaling::Scaling;
use super::weights::Weights;
use crate::dim::stack::{apart, borrowed};
use crate::error::Result;
use crate::factor::precision::Coefficient;
use crate::field::Ball;
use crate::matrix::Balls;
use crate::matrix::{Buffer, Const, Dim, Matrix};
use crate::ring::Ring;
#[cfg(feature = "std")]
use crate::ring::{AnyRing, Ladder};

#[inline(never)]
pub fn charpoly<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<D::Array<Coefficient<R>>> {
    if let Some(coefficients) = super::first_order::charpoly(matrix) {
        return Ok(coefficients);
    }
    let d = matrix.nrows();
    let blocks = apart(|| without_idle_entries(matrix));
    let mut coefficients = coefficients(&blocks)?;

    let mut diagonal = (0..d).map(|i| &matrix[(i, i)]);
    let best = diagonal.clone().map(Ball::bound).min();
    let negated_trace =
        diagonal.try_fold(Ball::exact_zero(matrix.ring), |sum, x| sum.checked_sub(x))?;
    coefficients.items_mut()[0].improve(Coefficient {
        is_tight: Some(negated_trace.bound()) == best,
        value: negated_trace,
    });

    let mut last = det_and_tightness(&blocks)?;
    if !d.is_multiple_of(2) {
        last.value = last.value.negated();
    }
    coefficients.items_mut()[d - 1].improve(last);
    Ok(coefficients)
}

/// `charpoly`, and then `sharpen` if that may add a digit.
#[cfg(feature = "std")]
pub fn sharpened<R: Ring>(
    matrix: &crate::matrix::DMatrix<Ball<R>>,
) -> Result<std::vec::Vec<Coefficient<R>>> {
    let found = charpoly(matrix)?;
    if found.iter().all(|c| c.is_tight) {
        return Ok(found);
    }
    let any = matrix.ring.to_any();
    let mut found: std::vec::Vec<_> = found.iter().map(|c| c.in_storage(any)).collect();
    sharp::sharpen(&matrix.on_heap(any), &mut found)?;
    Ok(found.iter().map(|c| c.in_storage(matrix.ring)).collect())
}

#[inline(never)]
fn coefficients<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<D::Array<Coefficient<R>>> {
    borrowed(&apart(|| Characteristic::new(matrix, !D::FIXED)))?.solved()
}

/// c_1, …, c_d, as far as the ring's own digits give them.
#[cfg(feature = "std")]
pub fn rough_charpoly(matrix: &crate::matrix::AnyBalls) -> Result<std::vec::Vec<Ball<AnyRing>>> {
    let blocks = without_idle_entries(matrix);
    let problem = Characteristic::new(&blocks, false)?;
    let mut coefficients = problem.vague_coefficients()?;
    problem.attempt(Workspace::own(matrix.ring), &mut coefficients)?;
    Ok(coefficients.into_iter().map(|c| c.value).collect())
}

struct Characteristic<'a, R: Ring, D: Dim> {
    scaled: Scaled<'a, R, D, D>,
    grading: Grading<D>,
    /// The precisions of the entries of K.
    errors: Weights<D, D>,
    /// For each k, what limits the precision of c_k besides the first order.
    ceilings: D::Array<Weight>,
    /// Whether all entries have one precision, so that any unimodular basis will do.
    is_uniform: bool,
    /// Whether a try may be passed over for a later one.
    may_widen: bool,
}

impl<'a, R: Ring, D: Dim> Characteristic<'a, R, D> {
    fn new(matrix: &'a Balls<R, D, D>, may_widen: bool) -> Result<Self> {
        let size = matrix.rows;
        let is_uniform = matrix.unequal().is_none();
        let valuations = Weights::least_valuations(matrix);
        let rows = Scaling::of_rows(size, size, valuations.block());
        let scaled = if is_uniform {
            Scaled::new(matrix, rows)
        } else {
            // The balanced scaling has the greatest sum of all the powers, but not always of the
            // least ones.
            let plain = Scaled::new(
                matrix,
                Scaling::of_columns(rows.rows, size, valuations.block()),
            );
            let balanced = Scaled::new(matrix, Scaling::balanced(size, valuations.block(), None));
            match Grading::new(&balanced).area() > Grading::new(&plain).area() {
                true => balanced,
                false => plain,
            }
        };
        let grading = Grading::new(&scaled);
        let errors = Weights::build(size, size, |i, j| {
            scaled.errors.block().at(i, j) + grading.of_row(i)
        });
        Ok(Self {
            ceilings: bounds::ceilings(
                &scaled,
                &grading,
                &errors,
                &bounds::elementary_valuations(matrix)?,
            ),
            scaled,
            grading,
            errors,
            is_uniform,
            may_widen,
        })
    }

    fn digits(&self) -> Weight {
        self.scaled.matrix.ring.precision().into()
    }

    /// The significant digits that the entries give a typical coefficient.
    fn needed_digits(&self) -> Weight {
        let errors = self.scaled.errors.block();
        let rows = (0..errors.rows).filter(|&i| self.grading.of_row(i) < NEVER);
        let deepest = rows
            .map(|i| bounds::least_of_row(errors, i))
            .fold(0.0, Weight::max);
        lesser(deepest, self.digits())
    }

    fn solved(&self) -> Result<D::Array<Coefficient<R>>> {
        let ring = self.scaled.matrix.ring;
        let mut answer = self.vague_coefficients()?;
        // A ring that holds the absolute precisions of a steep matrix has far too many digits.
        #[cfg(feature = "std")]
        if const { !D::FIXED } && self.is_steep() {
            let ladder = Ladder::new(ring.to_any(), self.least_useful() as u64, 0);
            for fewer in ladder.take_while(|fewer| fewer.precision() < ring.precision()) {
                let space = Workspace {
                    home: ring,
                    ring: fewer,
                };
                if self.attempt(space, &mut answer)?.is_tight() {
                    return Ok(answer);
                }
            }
        }
        with_enough_digits(ring, self, &mut answer)?.into_result()?;
        Ok(answer)
    }

    /// Whether one flat precision for all coefficients would take several times N digits.
    fn is_steep(&self) -> bool {
        !D::FIXED && self.grading.depth() > 3.0 * self.digits() + 60.0
    }

    /// The working digits below which a try cannot give every coefficient. They are at most
    /// 4N + 64, which the last try always has.
    fn least_useful(&self) -> Weight {
        match self.is_steep() {
            true => self.needed_digits() + 32.0,
            false => self.grading.depth() + 1.0,
        }
    }

    fn values<W: Ring>(
        &self,
        space: Workspace<R, W>,
        search: &mut Search<'_, D>,
    ) -> Result<Values<W, D>> {
        let lift = self.scaled.lift(space, 0);
        #[cfg(feature = "std")]
        if const { !D::FIXED } && self.is_steep() {
            return graded::expand(&lift, &self.grading, search);
        }
        flat::expand(&lift, &self.grading, self.is_uniform, search)
    }

    /// What the valuations of the rows tell, without a digit.
    fn vague_coefficients(&self) -> Result<D::Array<Coefficient<R>>> {
        let ring = self.scaled.matrix.ring;
        let size = self.scaled.matrix.rows;
        let values = Matrix::try_build(ring, size, Const::<1>, |index, _| {
            self.grading
                .vague(ring, index + 1)?
                .shifted(self.grading.shift_of(index + 1))
        })?;
        Ok(size.array(|index| Coefficient {
            value: values[(index, 0)].clone(),
            is_tight: values[(index, 0)].is_exact_zero(),
        }))
    }
}

impl<R: Ring, D: Dim> Problem<R> for Characteristic<'_, R, D> {
    type Answer = D::Array<Coefficient<R>>;
    const IS_STATIC: bool = D::FIXED;

    fn extent(&self) -> Extent {
        let d = self.scaled.matrix.nrows();
        Extent {
            rows: d,
            // A steep matrix is eliminated some d times in each try.
            cols: if self.is_steep() {
                d.max((d * d).min(1 << 12))
            } else {
                d
            },
            depth: self.scaled.depth + self.grading.depth() as u64,
        }
    }

    fn attempt<W: Ring>(
        &self,
        space: Workspace<R, W>,
        coefficients: &mut Self::Answer,
    ) -> Result<Outcome> {
        *coefficients = self.vague_coefficients()?;
        if self.may_widen && Weight::from(space.ring.precision()) < self.least_useful() {
            return Ok(Outcome::Loose);
        }
        let d = self.scaled.matrix.nrows();
        let mut search = Search::new(&self.errors, &self.grading, &self.ceilings, self.digits());
        let values = self.values(space, &mut search)?;

        let mut has_enough = true;
        for k in (1..=d).filter(|&k| self.grading.least_sum(k) < NEVER) {
            let first_order = search.precision(k);
            let ceiling = self.ceilings.items()[k - 1];
            let value =
                values[(k - 1, 0)].with_precision(exponent(lesser(first_order.low, ceiling)));
            let is_full = value.has_significant(space.home.precision());
            let reaches = |precision: Weight| is_full || weight(value.bound()) >= precision;
            // The determinant has a method of its own.
            has_enough &= k == d || reaches(lesser(first_order.high, ceiling));
            coefficients.items_mut()[k - 1].improve(Coefficient {
                is_tight: reaches(first_order.high),
                value: space.narrow(&value)?.shifted(self.grading.shift_of(k))?,
            });
        }
        Ok(Outcome::new(has_enough))
    }
}
