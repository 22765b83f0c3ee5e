//! The operators of polynomials, with one another and with constants.

use core::ops::{Add, Mul, Sub};

use super::Poly;
use crate::field::Ball;
use crate::ring::operators::ring_operators;
use crate::ring::{Element, Ring};

ring_operators!([R: Ring] Poly<R>);

macro_rules! with_constants {
    ($($Op:ident $op:ident),*) => {$(
        with_constants!(@each $Op $op: Ball<R>, &Ball<R>, Element<R>, &Element<R>);
    )*};
    (@each $Op:ident $op:ident: $($constant:ty),*) => {$(
        with_constants!(@one $Op $op, Poly<R>, $constant);
        with_constants!(@one $Op $op, &Poly<R>, $constant);
    )*};
    (@one $Op:ident $op:ident, $poly:ty, $constant:ty) => {
        /// As with the constant polynomial. Panics if the rings differ.
        impl<R: Ring> $Op<$constant> for $poly {
            type Output = Poly<R>;

            #[track_caller]
            fn $op(self, constant: $constant) -> Poly<R> {
                self.$op(Poly::from(constant.clone()))
            }
        }
    };
}

with_constants!(Add add, Sub sub, Mul mul);
