//! What a matrix can hold.

use core::fmt::{Debug, Display};
use core::hash::Hash;

use super::{Dim, Item, Matrix};
use crate::error::{Result, at_most, same_ring};
use crate::field::{Ball, INFINITY};
use crate::limits::EXPONENT;
use crate::ring::{Arithmetic, Element, Raw, Ring};

/// An entry of a matrix: an [`Element`], a [`Ball`] or a [`Poly`](crate::Poly). The trait is sealed.
pub trait Entry: Item + Eq + Hash + Debug + Display + Operations<Over = <Self as Entry>::Ring> {
    /// The ring that it is made from.
    type Ring: Ring;
}

/// An entry of a matrix that can be factored: an [`Element`] or a [`Ball`]. The trait is sealed.
///
/// Each ball keeps its own precision. Results are tight, up to the ring's N significant digits: a
/// heap matrix adds the working digits that this takes, and a static one has those of its ring.
/// `docs/precision.md` says exactly when that is enough. The sweep of [`lv`](Matrix::lv), and what
/// is read off it, lowers all entries to the least precision.
pub trait Scalar: Entry + Framed + Into<Ball<Self::Ring>> {}

/// The private half of [`Entry`].
pub trait Operations: Sized {
    #[doc(hidden)]
    type Over: Ring;
    #[doc(hidden)]
    fn home(&self) -> Self::Over;
    #[doc(hidden)]
    fn zero_in(ring: Self::Over) -> Self;
    #[doc(hidden)]
    fn one_in(ring: Self::Over) -> Self;
    #[doc(hidden)]
    fn plus(&self, other: &Self) -> Result<Self>;
    #[doc(hidden)]
    fn minus(&self, other: &Self) -> Result<Self>;
    #[doc(hidden)]
    fn times(&self, other: &Self) -> Result<Self>;
    #[doc(hidden)]
    fn opposite(&self) -> Self;

    /// Whether a text may write it with the variable X.
    #[doc(hidden)]
    const HAS_VARIABLE: bool = false;
    /// The value that a text stands for; it is a constant unless `HAS_VARIABLE`.
    #[doc(hidden)]
    #[cfg(feature = "std")]
    fn from_poly(value: crate::Poly<Self::Over>) -> Result<Self>;

    /// The product of matrices whose shapes and rings agree.
    #[doc(hidden)]
    fn matrix_product<R: Dim, K: Dim, C: Dim>(
        a: &Matrix<Self, R, K>,
        b: &Matrix<Self, K, C>,
    ) -> Result<Matrix<Self, R, C>>
    where
        Self: Entry,
    {
        Matrix::try_build(a.ring, a.rows, b.cols, |i, j| super::product::entry_of_product(a, b, i, j))
    }
}

/// The matrix is π^shift times an integral one that is known modulo π^digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    pub shift: i32,
    pub digits: u32,
}

/// The private half of [`Scalar`].
pub trait Framed: Operations {
    /// Whether each entry has its own. Testing this constant keeps the code for unequal precisions
    /// out of programs that use elements only.
    #[doc(hidden)]
    const HAS_PRECISION: bool = false;
    /// The matrix, unless its entries all have one finite precision.
    #[doc(hidden)]
    fn unequal<R: Dim, C: Dim>(_: &Matrix<Self, R, C>) -> Option<&Matrix<Ball<<Self as Entry>::Ring>, R, C>>
    where
        Self: Entry,
    {
        None
    }
    #[doc(hidden)]
    fn frame(ring: Self::Over, entries: &[Self]) -> Result<Frame>;
    #[doc(hidden)]
    fn to_flat(&self, frame: Frame) -> Raw<Self::Over>;
    #[doc(hidden)]
    fn from_flat(ring: Self::Over, raw: Raw<Self::Over>, frame: Frame) -> Self;
}

/// The methods of [`Operations`] that every entry has under other names.
macro_rules! forward_operations {
    ($zero:expr, $one:expr) => {
        type Over = R;

        #[inline(always)]
        fn home(&self) -> R {
            self.ring()
        }
        #[inline]
        fn zero_in(ring: R) -> Self {
            ($zero)(ring)
        }
        #[inline]
        fn one_in(ring: R) -> Self {
            ($one)(ring)
        }
        #[inline]
        fn plus(&self, other: &Self) -> Result<Self> {
            self.checked_add(other)
        }
        #[inline]
        fn minus(&self, other: &Self) -> Result<Self> {
            self.checked_sub(other)
        }
        #[inline]
        fn times(&self, other: &Self) -> Result<Self> {
            self.checked_mul(other)
        }
        #[inline]
        fn opposite(&self) -> Self {
            -self
        }
    };
}
#[cfg(feature = "std")]
pub(crate) use forward_operations;

impl<R: Ring> Entry for Element<R> {
    type Ring = R;
}

impl<R: Ring> Scalar for Element<R> {}

impl<R: Ring> Operations for Element<R> {
    forward_operations!(R::zero, R::one);

    #[cfg(feature = "std")]
    fn from_poly(value: crate::Poly<R>) -> Result<Self> {
        value.coefficient(0).to_element()
    }

    fn matrix_product<A: Dim, K: Dim, C: Dim>(
        a: &Matrix<Self, A, K>,
        b: &Matrix<Self, K, C>,
    ) -> Result<Matrix<Self, A, C>> {
        Ok(super::product::of_elements(a, b))
    }
}

impl<R: Ring> Framed for Element<R> {
    #[inline(always)]
    fn frame(ring: R, _: &[Self]) -> Result<Frame> {
        Ok(Frame { shift: 0, digits: ring.precision() })
    }

    #[inline(always)]
    fn to_flat(&self, _: Frame) -> Raw<R> {
        self.raw.clone()
    }

    #[inline(always)]
    fn from_flat(ring: R, raw: Raw<R>, _: Frame) -> Self {
        Self::new(ring, raw)
    }
}

impl<R: Ring> Entry for Ball<R> {
    type Ring = R;
}

impl<R: Ring> Scalar for Ball<R> {}

impl<R: Ring> Operations for Ball<R> {
    forward_operations!(Ball::exact_zero, Ball::exact_one);

    #[cfg(feature = "std")]
    fn from_poly(value: crate::Poly<R>) -> Result<Self> {
        Ok(value.coefficient(0))
    }

    fn matrix_product<A: Dim, K: Dim, C: Dim>(
        a: &Matrix<Self, A, K>,
        b: &Matrix<Self, K, C>,
    ) -> Result<Matrix<Self, A, C>> {
        super::product::of_balls(a, b)
    }
}

impl<R: Ring> Framed for Ball<R> {
    const HAS_PRECISION: bool = true;

    fn unequal<A: Dim, C: Dim>(matrix: &Matrix<Self, A, C>) -> Option<&Matrix<Ball<<Self as Entry>::Ring>, A, C>> {
        let first = matrix.as_slice().first()?.precision();
        (first.is_none() || matrix.iter().any(|entry| entry.precision() != first)).then_some(matrix)
    }

    fn frame(ring: R, entries: &[Self]) -> Result<Frame> {
        let shift = entries.iter().map(Ball::least_valuation).min().filter(|&least| least < INFINITY).unwrap_or(0);
        at_most("the size of an exponent", EXPONENT, shift.unsigned_abs())?;
        let digits = entries.iter().fold(ring.precision().into(), |least: i64, entry| least.min(entry.bound() - shift));
        Ok(Frame { shift: shift as i32, digits: digits as u32 })
    }

    #[inline]
    fn to_flat(&self, frame: Frame) -> Raw<R> {
        // Zero digits past the precision make equal matrices give equal results.
        let known = (self.bound() - i64::from(frame.shift)).clamp(0, frame.digits.into());
        self.ring().core().truncate(&self.scaled(frame.shift.into()), known as u32)
    }

    #[inline]
    fn from_flat(ring: R, raw: Raw<R>, frame: Frame) -> Self {
        Self::from_frame(ring, raw, frame)
    }
}

impl<R: Ring> Ball<R> {
    #[inline]
    pub(crate) fn from_frame(ring: R, raw: Raw<R>, frame: Frame) -> Self {
        Self::raw(ring, raw, frame.shift, frame.shift + frame.digits as i32)
    }
}

#[inline]
pub(crate) fn check_rings<T: Entry>(ring: T::Ring, entries: &[T]) -> Result<()> {
    same_ring(true, entries.iter().fold(true, |same, entry| same & (entry.home() == ring)))
}
