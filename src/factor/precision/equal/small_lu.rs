//! The choice of a fast path for a small static matrix.
//!
//! Safe Rust cannot fill an array in the place of a result, and each move of one costs a tenth of the
//! elimination. So L and U are moved once, into whatever a [`Finish`] makes of them.

use crate::factor::flat::lu::Crout;
use crate::field::Ball;
use crate::kernel::small::{self, Entry, MAX_SIZE, PrimePower, Single};
use crate::matrix::{Dim, Frame, Matrix, Scalar};
use crate::ring::arithmetic::Words;
use crate::ring::{Context, Raw, Ring};

/// On smaller matrices, most lanes would be idle.
const LEAST_FOR_LANES: usize = 6;

type Square<R, D> = Matrix<Ball<R>, D, D>;

/// The ball of what a kernel has found.
#[inline(always)]
pub fn ball<R: Ring>(ring: R, entry: Entry) -> Ball<R> {
    let mantissa = ring.ops().read_words(&[entry.value]);
    Ball::raw(ring, mantissa, entry.shift(), entry.precision())
}

/// Writes L below its diagonal, and U on and above it.
#[inline(always)]
pub fn write_triangles<R: Ring, D: Dim>(
    l: &mut Square<R, D>,
    u: &mut Square<R, D>,
    lower: impl Fn(usize, usize) -> Ball<R>,
    upper: impl Fn(usize, usize) -> Ball<R>,
) {
    let d = l.nrows();
    // Written out, each row has constant bounds.
    macro_rules! rows {
        ($($i:literal)*) => {$(
            if $i < d {
                (0..$i).for_each(|j| l[($i, j)] = lower($i, j));
                ($i..d).for_each(|j| u[($i, j)] = upper($i, j));
            }
        )*};
    }
    (0..d).for_each(|j| u[(0, j)] = upper(0, j));
    rows!(1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
}

/// What the caller wants of the factors.
pub trait Finish<T: Scalar, D: Dim> {
    type Output;

    fn finish(
        given: &Matrix<T, D, D>,
        frame: Frame,
        l: Square<T::Ring, D>,
        u: Square<T::Ring, D>,
    ) -> Self::Output;

    /// The output by the general elimination, for a matrix that the small ones give up on.
    fn give_up(given: &Matrix<T, D, D>, frame: Frame) -> Self::Output;
}

/// For a static square matrix of one precision.
#[inline]
pub fn factor_small<F: Finish<T, D>, T: Scalar, D: Dim>(
    matrix: &Matrix<T, D, D>,
    frame: Frame,
) -> F::Output {
    if const { !matches!(D::CONSTANT, Some(2..=MAX_SIZE)) || size_of::<Raw<T::Ring>>() > 8 } {
        return F::give_up(matrix, frame);
    }
    if const { <T::Ring as Context>::Ops::IS_WORD && matches!(D::CONSTANT, Some(LEAST_FOR_LANES..)) }
        && let Some(power) = matrix.ring.ops().prime_power(frame.shift, frame.digits)
    {
        return if const { matches!(D::CONSTANT, Some(..=8)) } {
            in_lanes::<8, F, T, D>(matrix, frame, power)
        } else {
            in_lanes::<MAX_SIZE, F, T, D>(matrix, frame, power)
        };
    }
    by_crout::<F, T, D>(matrix, frame)
}

#[inline]
fn in_lanes<const LEN: usize, F: Finish<T, D>, T: Scalar, D: Dim>(
    matrix: &Matrix<T, D, D>,
    frame: Frame,
    power: PrimePower,
) -> F::Output {
    let ring = matrix.ring;
    let word = |index: usize| ring.ops().to_word(&matrix.as_slice()[index].to_flat(frame));
    small::factor(
        power,
        matrix.rows,
        word,
        #[inline(always)]
        |found: Option<&Single<LEN>>| {
            let Some(found) = found else {
                return by_crout::<F, T, D>(matrix, frame);
            };
            let mut l = Matrix::identity(ring, matrix.rows);
            let mut u = Matrix::zeros(ring, matrix.rows, matrix.rows);
            write_triangles(
                &mut l,
                &mut u,
                |i, j| ball(ring, found.lower(i, j)),
                |i, j| ball(ring, found.upper(i, j)),
            );
            F::finish(matrix, frame, l, u)
        },
    )
}

#[inline(never)]
fn by_crout<F: Finish<T, D>, T: Scalar, D: Dim>(
    matrix: &Matrix<T, D, D>,
    frame: Frame,
) -> F::Output {
    let mut l = Matrix::identity(matrix.ring, matrix.rows);
    let mut u = Matrix::zeros(matrix.ring, matrix.rows, matrix.rows);
    if !Crout::new(frame, &mut l, &mut u).factor(|index| matrix.as_slice()[index].to_flat(frame)) {
        return F::give_up(matrix, frame);
    }
    F::finish(matrix, frame, l, u)
}
