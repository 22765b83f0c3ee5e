//! Elements and balls, as generic code sees them.

use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use super::Entry;
use super::entry::Framed;
use crate::error::Result;
use crate::field::Ball;
use crate::ring::{Element, Ring};

/// An entry of a matrix that can be factored: an [`Element`] or a [`Ball`]. The trait is sealed.
///
/// Each ball keeps its own precision. Results are tight, up to the ring's N significant digits: a
/// heap matrix adds the working digits that this takes, and a static one has those of its ring.
/// `docs/precision.md` says exactly when that is enough. The sweep of [`lv`](crate::Matrix::lv),
/// and what is read off it, lowers all entries to the least precision.
///
/// Generic code has `+`, `-`, `*` and `/` with a value on the left, and on the right a value, a
/// reference or an `i64`. A scalar need not be `Copy`.
///
/// ```
/// use dvr::{Scalar, Zp};
///
/// fn newton_step<T: Scalar>(x: &T, a: &T) -> T {
///     x.clone() - (x.clone() * x - a) / (x.clone() * 2)
/// }
/// assert_eq!(newton_step(&Zp::<7, 2>::from(3), &Zp::from(2)), Zp::from(10));
/// ```
pub trait Scalar:
    Entry
    + Framed
    + Number
    + Into<Ball<Self::Ring>>
    + Neg<Output = Self>
    + Operators<Self>
    + for<'a> Operators<&'a Self>
    + Operators<i64>
{
    /// The image of an integer.
    fn integer(ring: Self::Ring, value: impl Into<i128>) -> Self;

    /// The same number as a ball, which tells its valuation, precision and ring.
    #[inline]
    fn to_ball(&self) -> Ball<Self::Ring> {
        self.clone().into()
    }

    /// The sum, or an error where `+` panics.
    fn checked_add(&self, other: &Self) -> Result<Self> {
        self.plus(other)
    }

    /// The difference, or an error where `-` panics.
    fn checked_sub(&self, other: &Self) -> Result<Self> {
        self.minus(other)
    }

    /// The product, or an error where `*` panics.
    fn checked_mul(&self, other: &Self) -> Result<Self> {
        self.times(other)
    }

    /// The quotient, or an error where `/` panics. An element's divisor must be a unit.
    fn checked_div(&self, divisor: &Self) -> Result<Self>;
}

impl<R: Ring> Scalar for Element<R> {
    fn integer(ring: R, value: impl Into<i128>) -> Self {
        ring.integer(value)
    }

    fn checked_div(&self, divisor: &Self) -> Result<Self> {
        Element::checked_div(self, divisor)
    }
}

impl<R: Ring> Scalar for Ball<R> {
    fn integer(ring: R, value: impl Into<i128>) -> Self {
        Ball::integer(ring, value)
    }

    fn checked_div(&self, divisor: &Self) -> Result<Self> {
        Ball::checked_div(self, divisor)
    }
}

/// The four operators and their assigning forms, with one type on the right.
pub trait Operators<Right>:
    Add<Right, Output = Self>
    + Sub<Right, Output = Self>
    + Mul<Right, Output = Self>
    + Div<Right, Output = Self>
    + AddAssign<Right>
    + SubAssign<Right>
    + MulAssign<Right>
    + DivAssign<Right>
    + Sized
{
}

impl<T, Right> Operators<Right> for T where
    T: Add<Right, Output = T>
        + Sub<Right, Output = T>
        + Mul<Right, Output = T>
        + Div<Right, Output = T>
        + AddAssign<Right>
        + SubAssign<Right>
        + MulAssign<Right>
        + DivAssign<Right>
{
}

/// One number, as against an array or a matrix of them. It keeps their impls apart.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a number, nor a matrix whose entries and shape fit",
    note = "if one matrix holds elements and the other balls, call `to_balls` on the first"
)]
pub trait Number: Clone {}

macro_rules! numbers {
    ($($type:ty)*) => {$(impl Number for $type {})*};
}

numbers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
#[cfg(feature = "std")]
numbers!(num_bigint::BigInt num_bigint::BigUint);

impl<R: Ring> Number for Element<R> {}

impl<R: Ring> Number for Ball<R> {}

impl<S: Number> Number for &S {}
