//! A matrix and one number.

use core::ops::{Div, DivAssign, Mul, MulAssign, Shl, Shr};

use super::scalar::Number;
use super::{Dim, Entry, Matrix, Scalar};
use crate::error::Result;
use crate::field::Ball;
use crate::ring::{Element, Ring};

impl<T: Entry, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// Each entry times `factor`, or an error if the rings differ.
    #[doc(alias = "scale")]
    pub fn scaled(&self, factor: &T) -> Result<Self> {
        self.try_map(self.ring, |entry| entry.times(factor))
    }
}

impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// Each entry over `divisor`, or an error where [`Scalar::checked_div`] gives one.
    #[doc(alias = "unscale", alias = "checked_div")]
    pub fn unscaled(&self, divisor: &T) -> Result<Self> {
        self.try_map(self.ring, |entry| entry.checked_div(divisor))
    }
}

macro_rules! entry_by_entry {
    ($($Op:ident $op:ident $(, $Assign:ident $assign:ident)?;)*) => {$(
        /// Entry by entry, and it panics where an entry would.
        impl<T: Entry, S: Number, Rows: Dim, Cols: Dim> $Op<S> for &Matrix<T, Rows, Cols>
        where
            T: $Op<S, Output: Entry<Ring = T::Ring>>,
        {
            type Output = Matrix<T::Output, Rows, Cols>;

            fn $op(self, number: S) -> Self::Output {
                self.map(|entry| entry.clone().$op(number.clone()))
            }
        }

        /// Entry by entry, and it panics where an entry would.
        impl<T: Entry, S: Number, Rows: Dim, Cols: Dim> $Op<S> for Matrix<T, Rows, Cols>
        where
            T: $Op<S, Output: Entry<Ring = T::Ring>>,
        {
            type Output = Matrix<T::Output, Rows, Cols>;

            fn $op(self, number: S) -> Self::Output {
                <&Self as $Op<S>>::$op(&self, number)
            }
        }

        $(impl<T: Entry + $Assign<S>, S: Number, Rows: Dim, Cols: Dim> $Assign<S> for Matrix<T, Rows, Cols> {
            fn $assign(&mut self, number: S) {
                self.iter_mut().for_each(|entry| entry.$assign(number.clone()));
            }
        })?
    )*};
}

entry_by_entry! {
    Mul mul, MulAssign mul_assign;
    Div div, DivAssign div_assign;
    Shl shl;
    Shr shr;
}

macro_rules! on_the_left {
    ($([$($ring:ident)?] $number:ty;)*) => {$(
        on_the_left!(@one [$($ring)?] $number, Matrix<T, Rows, Cols>);
        on_the_left!(@one [$($ring)?] $number, &Matrix<T, Rows, Cols>);
    )*};
    (@one [$($ring:ident)?] $number:ty, $matrix:ty) => {
        /// The same product as with the number on the right.
        #[allow(clippy::extra_unused_lifetimes)]
        impl<'a, $($ring: Ring,)? T: Entry, Rows: Dim, Cols: Dim> Mul<$matrix> for $number
        where
            T: Mul<$number, Output: Entry<Ring = T::Ring>>,
        {
            type Output = Matrix<T::Output, Rows, Cols>;

            fn mul(self, matrix: $matrix) -> Self::Output {
                <$matrix as Mul<$number>>::mul(matrix, self)
            }
        }
    };
}

on_the_left! {
    [] i64;
    [R] Element<R>;
    [R] &'a Element<R>;
    [R] Ball<R>;
    [R] &'a Ball<R>;
}
