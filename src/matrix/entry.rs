//! What a matrix can hold.

use core::fmt::{Debug, Display};
use core::hash::Hash;

use super::{Dim, Item, Matrix};
use crate::error::{Result, at_most, same_ring};
use crate::field::{Ball, INFINITY};
use crate::limits::constants::EXPONENT;
use crate::ring::methods::*;
use crate::ring::{Element, Raw, Ring};

/// An entry of a matrix: an [`Element`], a [`Ball`], a [`Poly`](crate::Poly) or a
/// [`Tracked`](crate::tracked::Tracked) number. The trait is sealed.
pub trait Entry:
    Item + Eq + Hash + Debug + Display + Operations<Home = <Self as Entry>::Ring>
{
    /// The ring that it is made from.
    type Ring: Ring;
}

/// The private half of [`Entry`].
pub trait Operations: Sized {
    #[doc(hidden)]
    type Home: Ring;
    #[doc(hidden)]
    fn home(&self) -> Self::Home;
    #[doc(hidden)]
    fn zero_in(ring: Self::Home) -> Self;
    #[doc(hidden)]
    fn one_in(ring: Self::Home) -> Self;
    #[doc(hidden)]
    fn plus(&self, other: &Self) -> Result<Self>;
    #[doc(hidden)]
    fn minus(&self, other: &Self) -> Result<Self>;
    #[doc(hidden)]
    fn times(&self, other: &Self) -> Result<Self>;
    #[doc(hidden)]
    fn opposite(&self) -> Self;

    /// Whether it is a polynomial, and not a constant.
    #[doc(hidden)]
    const HAS_VARIABLE: bool = false;
    /// From its coefficients, constant term first. Only that counts, unless `HAS_VARIABLE`.
    #[doc(hidden)]
    fn from_coefficients(ring: Self::Home, coefficients: &[Ball<Self::Home>]) -> Result<Self>;

    /// Hands `visit` each entry of a·b with its position, row by row. The shapes and rings agree.
    #[doc(hidden)]
    fn visit_product<Rows: Dim, Inner: Dim, Cols: Dim>(
        a: &Matrix<Self, Rows, Inner>,
        b: &Matrix<Self, Inner, Cols>,
        visit: impl FnMut(usize, Self),
    ) -> Result<()>
    where
        Self: Entry,
    {
        let entry = |i, j| super::product::entry_of_product(a, b, i, j);
        super::product::visit_entries(a.nrows(), b.ncols(), entry, visit)
    }
}

/// The matrix is π^shift times an integral one that is known modulo π^digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame {
    pub shift: i32,
    pub digits: u32,
}

impl Frame {
    /// The frame of a matrix of elements: no shift, and all N digits.
    #[inline]
    pub fn whole(ring: impl Ring) -> Self {
        Self {
            shift: 0,
            digits: ring.precision(),
        }
    }

    /// The precision of the entries.
    #[inline]
    pub fn precision(self) -> i64 {
        i64::from(self.shift) + i64::from(self.digits)
    }
}

/// The private half of [`Scalar`](super::Scalar).
pub trait Framed: Operations {
    /// Whether each entry has its own. Testing this constant keeps the code for unequal precisions
    /// out of programs that use elements only.
    #[doc(hidden)]
    const HAS_PRECISION: bool = false;
    /// `Some` if the precisions of the entries differ, or one is exact.
    #[doc(hidden)]
    fn unequal<Rows: Dim, Cols: Dim>(
        _: &Matrix<Self, Rows, Cols>,
    ) -> Option<&Matrix<Ball<<Self as Entry>::Ring>, Rows, Cols>>
    where
        Self: Entry,
    {
        None
    }
    #[doc(hidden)]
    fn with_balls<Rows: Dim, Cols: Dim, O>(
        matrix: &Matrix<Self, Rows, Cols>,
        work: impl FnOnce(&Matrix<Ball<<Self as Entry>::Ring>, Rows, Cols>) -> O,
    ) -> O
    where
        Self: Entry;
    #[doc(hidden)]
    fn frame(ring: Self::Home, entries: &[Self]) -> Result<Frame>;
    #[doc(hidden)]
    fn to_flat(&self, frame: Frame) -> Raw<Self::Home>;
    /// `to_flat`, with no copy of an element.
    #[doc(hidden)]
    #[inline(always)]
    fn lend_flat<O>(&self, frame: Frame, read: impl FnOnce(&Raw<Self::Home>) -> O) -> O {
        read(&self.to_flat(frame))
    }
    /// The entry whose flat form in `frame` is this.
    #[doc(hidden)]
    fn from_flat(ring: Self::Home, raw: Raw<Self::Home>, frame: Frame) -> Self;
    /// The matrix whose flat entries in `frame` are these.
    #[doc(hidden)]
    fn from_elements<Rows: Dim, Cols: Dim>(
        matrix: Matrix<Element<<Self as Entry>::Ring>, Rows, Cols>,
        frame: Frame,
    ) -> Matrix<Self, Rows, Cols>
    where
        Self: Entry;
}

/// The methods of [`Operations`] that every entry has under other names.
macro_rules! forward_operations {
    ($zero:expr, $one:expr) => {
        type Home = R;

        #[inline]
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
pub(crate) use forward_operations;

impl<R: Ring> Entry for Element<R> {
    type Ring = R;
}

impl<R: Ring> Operations for Element<R> {
    forward_operations!(R::zero, R::one);

    fn from_coefficients(ring: R, coefficients: &[Ball<R>]) -> Result<Self> {
        Ball::from_coefficients(ring, coefficients)?.to_element()
    }

    #[inline(always)]
    fn visit_product<Rows: Dim, Inner: Dim, Cols: Dim>(
        a: &Matrix<Self, Rows, Inner>,
        b: &Matrix<Self, Inner, Cols>,
        visit: impl FnMut(usize, Self),
    ) -> Result<()> {
        super::product::of_elements(a, b, visit);
        Ok(())
    }
}

impl<R: Ring> Framed for Element<R> {
    #[inline(never)]
    fn with_balls<Rows: Dim, Cols: Dim, O>(
        matrix: &Matrix<Self, Rows, Cols>,
        work: impl FnOnce(&Matrix<Ball<<Self as Entry>::Ring>, Rows, Cols>) -> O,
    ) -> O {
        work(&matrix.to_balls())
    }

    #[inline]
    fn frame(ring: R, _: &[Self]) -> Result<Frame> {
        Ok(Frame::whole(ring))
    }

    #[inline]
    fn to_flat(&self, _: Frame) -> Raw<R> {
        self.raw.clone()
    }

    #[inline(always)]
    fn lend_flat<O>(&self, _: Frame, read: impl FnOnce(&Raw<R>) -> O) -> O {
        read(&self.raw)
    }

    #[inline]
    fn from_flat(ring: R, raw: Raw<R>, _: Frame) -> Self {
        Self::new(ring, raw)
    }

    #[inline]
    fn from_elements<Rows: Dim, Cols: Dim>(
        matrix: Matrix<Element<<Self as Entry>::Ring>, Rows, Cols>,
        _: Frame,
    ) -> Matrix<Self, Rows, Cols> {
        matrix
    }
}

impl<R: Ring> Entry for Ball<R> {
    type Ring = R;
}

impl<R: Ring> Operations for Ball<R> {
    forward_operations!(Ball::exact_zero, Ball::exact_one);

    fn from_coefficients(ring: R, coefficients: &[Ball<R>]) -> Result<Self> {
        Ok(coefficients
            .first()
            .cloned()
            .unwrap_or_else(|| Self::exact_zero(ring)))
    }

    #[inline(always)]
    fn visit_product<Rows: Dim, Inner: Dim, Cols: Dim>(
        a: &Matrix<Self, Rows, Inner>,
        b: &Matrix<Self, Inner, Cols>,
        visit: impl FnMut(usize, Self),
    ) -> Result<()> {
        super::ball_product::product(a, b, visit)
    }
}

impl<R: Ring> Framed for Ball<R> {
    const HAS_PRECISION: bool = true;

    #[inline]
    fn with_balls<Rows: Dim, Cols: Dim, O>(
        matrix: &Matrix<Self, Rows, Cols>,
        work: impl FnOnce(&Matrix<Ball<<Self as Entry>::Ring>, Rows, Cols>) -> O,
    ) -> O {
        work(matrix)
    }

    fn unequal<Rows: Dim, Cols: Dim>(
        matrix: &Matrix<Self, Rows, Cols>,
    ) -> Option<&Matrix<Ball<<Self as Entry>::Ring>, Rows, Cols>> {
        let first = matrix.as_slice().first()?.precision();
        (first.is_none() || matrix.iter().any(|entry| entry.precision() != first)).then_some(matrix)
    }

    fn frame(ring: R, entries: &[Self]) -> Result<Frame> {
        let shift = entries
            .iter()
            .map(Ball::least_valuation)
            .min()
            .filter(|&least| least < INFINITY)
            .unwrap_or(0);
        at_most("the size of an exponent", EXPONENT, shift.unsigned_abs())?;
        let digits = entries
            .iter()
            .fold(ring.precision().into(), |least: i64, entry| {
                least.min(entry.bound() - shift)
            });
        Ok(Frame {
            shift: shift as i32,
            digits: digits as u32,
        })
    }

    #[inline]
    fn to_flat(&self, frame: Frame) -> Raw<R> {
        // Zero digits past the precision make equal matrices give equal results.
        let known = (self.bound() - i64::from(frame.shift)).clamp(0, frame.digits.into());
        let ops = self.ring().ops();
        ops.truncate(&self.scaled(frame.shift.into()), known as u32)
    }

    #[inline]
    fn from_flat(ring: R, raw: Raw<R>, frame: Frame) -> Self {
        Self::from_frame(ring, raw, frame)
    }

    fn from_elements<Rows: Dim, Cols: Dim>(
        matrix: Matrix<Element<<Self as Entry>::Ring>, Rows, Cols>,
        frame: Frame,
    ) -> Matrix<Self, Rows, Cols> {
        matrix.map(|element| Ball::from_frame(element.ring, element.raw.clone(), frame))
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
    same_ring(
        true,
        entries
            .iter()
            .fold(true, |same, entry| same & (entry.home() == ring)),
    )
}
