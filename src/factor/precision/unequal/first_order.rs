//! A short way for a matrix with no exact entry, where the terms with one error decide every precision.
//!
//! Divided by its least power of π, the matrix is integral, with errors of valuation at least n. If its
//! inverse has the pole e < n, then a term with two errors has valuation at least 2n in a coefficient of the
//! characteristic polynomial, 2n − 2e in the determinant over itself, and 2n − 3e in the inverse. A term with
//! one error that is below this bound is the whole change for some lift, so the least of those is tight.
//! Each function gives `None` where it finds no such term, or where N digits do not reach it.

use super::paths::{NEVER, Weight, exponent, lesser, weight};
use super::weights::Weights;
use crate::error::Result;
use crate::factor::flat::hessenberg::Reduced;
use crate::factor::precision::Coefficient;
use crate::factor::precision::equal::Eliminated;
use crate::field::{Ball, INFINITY};
use crate::kernel::{Block, BlockMut};
use crate::matrix::{Balls, Buffer, Dim, Flat, Frame};
use crate::ring::methods::*;
use crate::ring::{Element, Raw, Ring};

/// Above this size the general way costs about as much, and a static matrix has no stack to spare.
pub const MOST_SIZE: usize = 16;

/// The same for `charpoly`, which takes d products of matrices here.
const MOST_CHARPOLY_SIZE: usize = 8;

/// Whether a size of this type may be at most `most`. Testing it keeps the code out of larger static ones.
pub const fn may_have_size<D: Dim>(most: usize) -> bool {
    !matches!(D::CONSTANT, Some(size) if size > most)
}

/// A matrix divided by π^shift.
#[derive(Clone, Copy)]
struct Integral<'a, R: Ring, D: Dim> {
    matrix: &'a Balls<R, D, D>,
    shift: i64,
    /// n, which is at most N.
    least_error: i64,
}

impl<'a, R: Ring, D: Dim> Integral<'a, R, D> {
    #[inline]
    fn new(matrix: &'a Balls<R, D, D>, most_size: usize) -> Option<Self> {
        if !(2..=most_size).contains(&matrix.nrows()) {
            return None;
        }
        let (mut shift, mut least) = (INFINITY, INFINITY);
        for entry in matrix {
            least = least.min(entry.precision()?);
            shift = shift.min(entry.least_valuation());
        }
        Some(Self {
            matrix,
            shift,
            least_error: least - shift,
        })
    }

    #[inline]
    fn error(&self, i: usize, j: usize) -> i64 {
        self.matrix[(i, j)].bound() - self.shift
    }

    /// Some lift: the digits past an entry's precision are any.
    fn eliminated(&self) -> Eliminated<R, D, D> {
        let ring = self.matrix.ring;
        let lift = self
            .matrix
            .map(|entry| Element::new(ring, entry.scaled(self.shift)));
        lift.eliminated_in(Frame::whole(ring))
    }

    /// A coefficient of degree k in the entries, from its value for a lift and the least valuation of its
    /// terms with one error. A factor that shows no digit has given such a term more than N.
    #[inline]
    fn coefficient(&self, value: Raw<R>, k: usize, precision: i64) -> Option<Result<Ball<R>>> {
        let ring = self.matrix.ring;
        let shift = k as i64 * self.shift;
        let is_tight = precision < 2 * self.least_error && precision <= ring.precision().into();
        is_tight.then(|| Ball::inexact(ring, value, shift, shift + precision))
    }
}

/// The determinant of size 2 or 3.
#[inline]
pub fn det_by_cofactors<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Option<Result<Ball<R>>> {
    let ops = matrix.ring.ops();
    if let [a, b, c, d] = matrix.as_slice() {
        // Each entry is used once, so ball arithmetic is tight.
        let det = || a.checked_mul(d)?.checked_sub(&b.checked_mul(c)?);
        return matrix.iter().all(|entry| !entry.is_exact()).then(det);
    }
    let integral = Integral::new(matrix, 3)?;
    let lift: [_; 9] =
        core::array::from_fn(|index| matrix.as_slice()[index].scaled(integral.shift));
    let at = |i: usize, j: usize| &lift[i % 3 * 3 + j % 3];
    let mut negated = ops.zero();
    let mut precision = INFINITY;
    for (i, j) in (0..9).map(|index| (index / 3, index % 3)) {
        if i == 0 || integral.error(i, j) < precision {
            let mut cofactor = ops.mul(at(i + 1, j + 1), at(i + 2, j + 2));
            ops.sub_dot(
                &mut cofactor,
                core::iter::once((at(i + 1, j + 2), at(i + 2, j + 1))),
            );
            precision = precision.min(integral.error(i, j) + i64::from(ops.valuation(&cofactor)));
            if i == 0 {
                ops.sub_dot(&mut negated, core::iter::once((at(0, j), &cofactor)));
            }
        }
    }
    integral.coefficient(ops.neg(&negated), 3, precision)
}

/// An entry of the inverse that shows no digit has valuation at least N − 2e, so its terms are never below
/// the bounds.
#[inline(never)]
pub fn det<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Option<Result<Ball<R>>> {
    if const { !may_have_size::<D>(MOST_SIZE) } {
        return None;
    }
    let integral = Integral::new(matrix, MOST_SIZE)?;
    let d = matrix.nrows();
    let eliminated = integral.eliminated();
    let pole = eliminated.valuation(d - 1)?;
    let det = eliminated.det().ok()?;
    // A cofactor has valuation at least v(det) − e, so only the least errors need a look.
    let mut least = INFINITY;
    for (index, entry) in eliminated.inverse().ok()?.iter().enumerate() {
        let error = integral.error(index % d, index / d);
        if error - pole < least {
            least = least.min(error + entry.least_valuation());
        }
    }
    let precision = det.valuation()? + least;
    let is_tight = pole < integral.least_error
        && least < 2 * (integral.least_error - pole)
        && precision <= det.bound();
    is_tight.then(|| {
        det.with_precision(precision)
            .shifted(d as i64 * integral.shift)
    })
}

#[inline(never)]
pub fn inverse<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Option<Balls<R, D, D>> {
    let integral = Integral::new(matrix, MOST_SIZE)?;
    let size = matrix.rows;
    let d = size.size();
    let eliminated = integral.eliminated();
    let pole = eliminated
        .valuation(d - 1)
        .filter(|&pole| pole < integral.least_error)?;
    let mut inverse = eliminated.inverse().ok()?;
    let valuations = Weights::least_valuations(&inverse);
    let errors = Weights::build(size, size, |i, j| weight(integral.error(i, j)));
    let mut halfway = size.array(|_| NEVER);
    let mut precisions = halfway.clone();
    for i in 0..d {
        least_sums(
            halfway.items_mut(),
            valuations.block().row_slice(i),
            errors.block(),
        );
        least_sums(precisions.items_mut(), halfway.items(), valuations.block());
        for (entry, &precision) in inverse
            .block_mut()
            .row(i)
            .iter_mut()
            .zip(precisions.items())
        {
            let precision = exponent(precision);
            if precision >= 2 * integral.least_error - 3 * pole || precision > entry.bound() {
                return None;
            }
            *entry = entry
                .with_precision(precision)
                .shifted(-integral.shift)
                .ok()?;
        }
    }
    Some(inverse)
}

/// Writes the (min, +) product of a row and a matrix.
#[inline]
fn least_sums(product: &mut [Weight], row: &[Weight], matrix: Block<'_, Weight>) {
    product.fill(NEVER);
    for (t, offset) in row.iter().enumerate() {
        for (least, entry) in product.iter_mut().zip(matrix.row_slice(t)) {
            *least = lesser(*least, offset + entry);
        }
    }
}

/// c_k moves by −trace(B_(k−1)·E), where B_0 = 1 and B_k = M·B_(k−1) + c_k.
#[inline(never)]
pub fn charpoly<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Option<D::Array<Coefficient<R>>> {
    if const { !may_have_size::<D>(MOST_CHARPOLY_SIZE) } {
        return None;
    }
    let integral = Integral::new(matrix, MOST_CHARPOLY_SIZE)?;
    let ring = matrix.ring;
    let ops = ring.ops();
    let size = matrix.rows;
    let d = size.size();
    let entries = matrix.iter().map(|entry| entry.scaled(integral.shift));
    let lift = Flat::collect(ring, size, size, Frame::whole(ring), entries);
    let values = Reduced::new(&lift, None).charpoly();
    let mut coefficients = size.array(|_| Coefficient {
        value: Ball::exact_zero(ring),
        is_tight: true,
    });
    // It holds (−1)^k·B_k, as the product subtracts.
    let mut current = Flat::identity(ring, size).grid;
    for (k, value) in (1..).zip(values.entries()) {
        let mut precision = INFINITY;
        for (index, entry) in current.items().iter().enumerate() {
            let error = integral.error(index % d, index / d);
            if error < precision {
                precision = precision.min(error + i64::from(ops.valuation(entry)));
            }
        }
        coefficients.items_mut()[k - 1].value =
            integral.coefficient(value.clone(), k, precision)?.ok()?;
        if k < d {
            let diagonal = if k % 2 == 0 {
                value.clone()
            } else {
                ops.neg(value)
            };
            let mut next = size.grid(
                size,
                |i, j| if i == j { diagonal.clone() } else { ops.zero() },
            );
            let target = BlockMut::new(next.items_mut(), d, d, d);
            ops.sub_product_in_place(target, lift.block(), Block::new(current.items(), d, d, d));
            current = next;
        }
    }
    Some(coefficients)
}
