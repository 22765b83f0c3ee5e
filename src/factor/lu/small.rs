//! The choice of a fast path for a small static matrix.
//!
//! Safe Rust cannot fill an array in the place of a result, and each move of one costs a tenth of the
//! elimination. So L and U are moved once, into whatever a [`Finish`] makes of them.

use super::crout::Crout;
use super::{Factors, Lu};
use crate::error::Result;
use crate::factor::Partition;
use crate::factor::original::Original;
use crate::field::Ball;
use crate::kernel::small::{self, Entry, MAX_SIZE, PrimePower, Single};
use crate::matrix::{Dim, Frame, Matrix, Scalar};
use crate::ring::arithmetic::Words;
use crate::ring::twin::{Twin, in_fastest};
use crate::ring::{Context, Raw, Ring};

/// On smaller matrices, most lanes would be idle.
const LEAST_FOR_LANES: usize = 6;

type Square<R, D> = Matrix<Ball<R>, D, D>;

/// The ball of what a kernel has found over a twin of `R`.
#[inline(always)]
pub fn ball<R: Ring, W: Twin<R>>(twin: W, entry: Entry) -> Ball<R> {
    let mantissa = twin.leave(&<W::Ring as Context>::Ops::of_word(entry.value));
    Ball::raw(twin.home(), mantissa, entry.shift(), entry.precision())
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

    /// The same, by the general elimination.
    fn give_up(given: &Matrix<T, D, D>, frame: Frame) -> Self::Output;
}

pub struct Both;

impl<T: Scalar, D: Dim> Finish<T, D> for Both {
    type Output = Result<Lu<T::Ring, D>>;

    #[inline(always)]
    fn finish(
        given: &Matrix<T, D, D>,
        frame: Frame,
        l: Square<T::Ring, D>,
        u: Square<T::Ring, D>,
    ) -> Self::Output {
        Ok(Lu::new(
            Factors::Full { l, u },
            Original::flat(given.flats_in(frame)),
        ))
    }

    #[inline(always)]
    fn give_up(given: &Matrix<T, D, D>, frame: Frame) -> Self::Output {
        given.lu_in_panel(frame, Partition::singletons(given.nrows()))
    }
}

pub struct Lower;

impl<T: Scalar, D: Dim> Finish<T, D> for Lower {
    type Output = Result<Square<T::Ring, D>>;

    #[inline(always)]
    fn finish(
        _: &Matrix<T, D, D>,
        _: Frame,
        l: Square<T::Ring, D>,
        _: Square<T::Ring, D>,
    ) -> Self::Output {
        Ok(l)
    }

    #[inline(always)]
    fn give_up(given: &Matrix<T, D, D>, frame: Frame) -> Self::Output {
        given.l_factor_in_panel(frame, Partition::singletons(given.nrows()))
    }
}

impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// For a static square matrix of one precision.
    #[inline]
    pub(super) fn factor_small<F: Finish<T, D>>(&self, frame: Frame) -> F::Output {
        in_fastest!(self.ring.fastest(), |twin, ()| self
            .factor_small_in::<F, _>(twin, frame))
    }

    #[inline]
    fn factor_small_in<F: Finish<T, D>, W: Twin<T::Ring>>(
        &self,
        twin: W,
        frame: Frame,
    ) -> F::Output {
        if const { !matches!(D::CONSTANT, Some(2..=MAX_SIZE)) || size_of::<Raw<W::Ring>>() > 8 } {
            return F::give_up(self, frame);
        }
        if const { <W::Ring as Context>::Ops::IS_WORD && matches!(D::CONSTANT, Some(LEAST_FOR_LANES..)) }
            && let Some(power) = twin.ring().ops().prime_power(frame.shift, frame.digits)
        {
            return if const { matches!(D::CONSTANT, Some(..=8)) } {
                self.factor_in_lanes::<8, F, W>(twin, frame, power)
            } else {
                self.factor_in_lanes::<MAX_SIZE, F, W>(twin, frame, power)
            };
        }
        self.factor_by_crout::<F, W>(twin, frame)
    }

    #[inline]
    fn factor_in_lanes<const LEN: usize, F: Finish<T, D>, W: Twin<T::Ring>>(
        &self,
        twin: W,
        frame: Frame,
        power: PrimePower,
    ) -> F::Output {
        let word = |index: usize| {
            <W::Ring as Context>::Ops::to_word(&self.as_slice()[index].to_flat(twin, frame))
        };
        small::factor(
            power,
            self.rows,
            word,
            #[inline(always)]
            |found: Option<&Single<LEN>>| {
                let Some(found) = found else {
                    return self.factor_by_crout::<F, W>(twin, frame);
                };
                let mut l = Matrix::identity(self.ring, self.rows);
                let mut u = Matrix::zeros(self.ring, self.rows, self.rows);
                write_triangles(
                    &mut l,
                    &mut u,
                    |i, j| ball(twin, found.lower(i, j)),
                    |i, j| ball(twin, found.upper(i, j)),
                );
                F::finish(self, frame, l, u)
            },
        )
    }

    #[inline(never)]
    fn factor_by_crout<F: Finish<T, D>, W: Twin<T::Ring>>(
        &self,
        twin: W,
        frame: Frame,
    ) -> F::Output {
        let mut l = Matrix::identity(self.ring, self.rows);
        let mut u = Matrix::zeros(self.ring, self.rows, self.rows);
        if !Crout::new(twin, frame, &mut l, &mut u)
            .factor(|index| self.as_slice()[index].to_flat(twin, frame))
        {
            return F::give_up(self, frame);
        }
        F::finish(self, frame, l, u)
    }
}
