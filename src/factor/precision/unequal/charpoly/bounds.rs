//! What valuations alone say of the coefficients, and of their terms with two errors or more.

use super::super::lift::Scaled;
use super::super::paths::{NEVER, Weight, exponent, lesser, weight};
use super::super::weights::Weights;
use crate::error::Result;
use crate::field::Ball;
use crate::kernel::Block;
use crate::matrix::Balls;
use crate::matrix::{Buffer, Const, Dim};
use crate::ring::Ring;
use crate::ring::methods::*;

/// c_1, …, c_d of one lift of K.
pub type Values<W, D> = Balls<W, D, Const<1>>;

/// The powers γ of the rows of K. That of a row of exact zeros is ∞.
pub struct Grading<D: Dim> {
    pub size: D,
    shift: Weight,
    powers: D::Array<Weight>,
    sorted: D::Array<Weight>,
    sums: D::Array<Weight>,
}

impl<D: Dim> Grading<D> {
    pub fn new<R: Ring>(scaled: &Scaled<'_, R, D, D>) -> Self {
        let size = scaled.matrix.rows;
        let unshifted =
            size.array(
                |i| match scaled.matrix.block().row(i).iter().all(Ball::is_exact_zero) {
                    true => NEVER,
                    false => scaled.row_shift(i) + scaled.col_shift(i),
                },
            );
        let least = unshifted.items().iter().copied().fold(NEVER, lesser);
        let shift = if least < NEVER { least } else { 0.0 };
        let powers = size.array(|i| unshifted.items()[i] - shift);
        let mut sorted = powers.clone();
        sorted.items_mut().sort_unstable_by(Weight::total_cmp);
        let mut sum = 0.0;
        let sums = size.array(|index| {
            sum += sorted.items()[index];
            sum
        });
        Self {
            size,
            shift,
            powers,
            sorted,
            sums,
        }
    }

    pub fn of_row(&self, i: usize) -> Weight {
        self.powers.items()[i]
    }

    /// The finite powers, in increasing order.
    pub fn sorted(&self) -> &[Weight] {
        let sorted = self.sorted.items();
        &sorted[..sorted.partition_point(|&power| power < NEVER)]
    }

    /// The sum of the k least powers. It is at most the valuation of any minor of size k.
    pub fn least_sum(&self, k: usize) -> Weight {
        k.checked_sub(1)
            .map_or(0.0, |index| self.sums.items()[index])
    }

    /// The sum of all the finite powers.
    pub fn depth(&self) -> Weight {
        self.least_sum(self.sorted().len())
    }

    /// The sum of the bounds that it gives on the valuations of the c_k of M.
    pub fn area(&self) -> Weight {
        (1..=self.sorted().len())
            .map(|k| self.least_sum(k) + self.shift * k as Weight)
            .sum()
    }

    /// The power of π from c_k of K to that of M.
    pub fn shift_of(&self, k: usize) -> i64 {
        self.shift as i64 * k as i64
    }

    /// The ball around zero that holds c_k of K.
    pub fn vague<R: Ring>(&self, ring: R, k: usize) -> Result<Ball<R>> {
        match self.least_sum(k) {
            NEVER => Ok(Ball::exact_zero(ring)),
            least => Ball::big_o(ring, exponent(least)),
        }
    }
}

/// For each k, a precision of c_k of K that holds apart from the terms with one error.
#[inline(never)]
pub fn ceilings<R: Ring, D: Dim>(
    scaled: &Scaled<'_, R, D, D>,
    grading: &Grading<D>,
    errors_of_k: &Weights<D, D>,
    elementary: &D::Array<Weight>,
) -> D::Array<Weight> {
    let matrix = scaled.matrix;
    let size = matrix.rows;
    // The errors of M/π^shift, which is similar to K.
    let errors = Weights::build(size, size, |i, j| {
        scaled.errors.block().at(i, j) + scaled.row_shift(i) + scaled.col_shift(j) - grading.shift
    });
    let valuations = Weights::build(size, size, |i, j| {
        weight(matrix[(i, j)].least_valuation()) - grading.shift
    });
    let least_error = errors.block().data.iter().copied().fold(NEVER, lesser);
    if least_error == NEVER {
        return size.array(|_| NEVER);
    }
    let errors = errors.block();
    let valuations = valuations.block();
    let by_rows = by_lines(size, errors, |i| least_of_row(valuations, i));
    let by_cols = by_lines(size, errors.transposed(), |j| {
        least_of_row(valuations.transposed(), j)
    });
    let by_grading = by_lines(size, errors_of_k.block(), |i| grading.of_row(i));

    let elementary = |l: usize| elementary.items()[l] - grading.shift;
    let mut by_smith = 2.0 * least_error;
    // Past these digits, sums depend on digits that the ring's polynomial does not have.
    let determined = match matrix.ring.ops().has_exact_polynomials() {
        true => NEVER,
        false => matrix.ring.precision().into(),
    };
    size.array(|index| {
        let k = index + 1;
        if k > 2 {
            by_smith += lesser(elementary(k - 3), least_error);
        }
        let higher_order = k.checked_sub(2).map_or(NEVER, |others| {
            [&by_rows, &by_cols, &by_grading]
                .map(|bounds| bounds.items()[others])
                .into_iter()
                .fold(by_smith, Weight::max)
        });
        lesser(higher_order, grading.least_sum(k) + determined)
    })
}

/// Lower bounds on the Smith valuations, from the matrix lowered to one precision.
#[inline(never)]
pub fn elementary_valuations<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Result<D::Array<Weight>> {
    let smith = matrix.eliminated_in(matrix.frame()?);
    Ok(matrix
        .rows
        .array(|l| weight(smith.valuation(l).unwrap_or(smith.precision()))))
}

pub fn least_of_row(weights: Block<'_, Weight>, i: usize) -> Weight {
    weights.row(i).iter().copied().fold(NEVER, lesser)
}

/// Item m is the least weight of m + 2 distinct rows, of which two count their least error, and
/// the others their least valuation.
fn by_lines<D: Dim>(
    size: D,
    errors: Block<'_, Weight>,
    valuation: impl Fn(usize) -> Weight,
) -> D::Array<Weight> {
    // For each count of rows so far, the least weight with no error, with one and with two.
    let mut best = [(); 3].map(|()| size.array(|_| NEVER));
    best[0].items_mut()[0] = 0.0;
    for i in 0..size.size() {
        let error = least_of_row(errors, i);
        let valuation = valuation(i);
        for count in (0..3).rev() {
            for m in (0..size.size()).rev() {
                let mut least = best[count].items()[m];
                if m > 0 {
                    least = lesser(least, best[count].items()[m - 1] + valuation);
                }
                if count > 0 {
                    least = lesser(least, best[count - 1].items()[m] + error);
                }
                best[count].items_mut()[m] = least;
            }
        }
    }
    let [_, _, two_errors] = best;
    two_errors
}
