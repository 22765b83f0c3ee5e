//! The operators. Any other operand counts as a constant.

use core::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Shl, Shr, Sub, SubAssign};

use super::Tracked;
use crate::error::or_panic;
use crate::field::Ball;
use crate::matrix::Dim;
use crate::ring::integer::saturated;
use crate::ring::operators::{operator, ring_operators};
use crate::ring::{Element, Integer, Ring};

ring_operators!([R: Ring, K: Dim] Tracked<R, K>);
operator!([R: Ring, K: Dim] Tracked<R, K>, Div div, DivAssign div_assign, checked_div);

macro_rules! mixed {
    ($($Op:ident $op:ident, $Assign:ident $assign:ident;)*) => {$(
        mixed!(@both $Op $op, $Assign $assign, Ball<R>, |x| x);
        mixed!(@both $Op $op, $Assign $assign, &Ball<R>, |x| x.clone());
        mixed!(@both $Op $op, $Assign $assign, Element<R>, |x| x.ball());
        mixed!(@both $Op $op, $Assign $assign, &Element<R>, |x| x.ball());
        mixed!(@right [I: Integer] $Op $op, $Assign $assign, I, |ring, x| or_panic(Ball::from_integer(ring, x)));
        mixed!(@left $Op $op, i64, |ring, x| Ball::integer(ring, x));
    )*};
    (@both $Op:ident $op:ident, $Assign:ident $assign:ident, $other:ty, |$x:ident| $ball:expr) => {
        mixed!(@right [] $Op $op, $Assign $assign, $other, |_ring, $x| $ball);
        mixed!(@left $Op $op, $other, |_ring, $x| $ball);
    };
    (@right [$($generics:tt)*] $Op:ident $op:ident, $Assign:ident $assign:ident, $other:ty, |$ring:ident, $x:ident| $ball:expr) => {
        impl<R: Ring, K: Dim, $($generics)*> $Op<$other> for &Tracked<R, K> {
            type Output = Tracked<R, K>;

            #[track_caller]
            fn $op(self, $x: $other) -> Tracked<R, K> {
                let $ring = self.ring();
                $Op::$op(self, Tracked::from($ball))
            }
        }

        impl<R: Ring, K: Dim, $($generics)*> $Op<$other> for Tracked<R, K> {
            type Output = Self;

            #[track_caller]
            fn $op(self, other: $other) -> Self {
                $Op::$op(&self, other)
            }
        }

        impl<R: Ring, K: Dim, $($generics)*> $Assign<$other> for Tracked<R, K> {
            #[track_caller]
            fn $assign(&mut self, other: $other) {
                *self = $Op::$op(&*self, other);
            }
        }
    };
    (@left $Op:ident $op:ident, $other:ty, |$ring:ident, $x:ident| $ball:expr) => {
        mixed!(@one $Op $op, $other, Tracked<R, K>, |$ring, $x| $ball);
        mixed!(@one $Op $op, $other, &Tracked<R, K>, |$ring, $x| $ball);
    };
    (@one $Op:ident $op:ident, $other:ty, $number:ty, |$ring:ident, $x:ident| $ball:expr) => {
        impl<R: Ring, K: Dim> $Op<$number> for $other {
            type Output = Tracked<R, K>;

            #[track_caller]
            fn $op(self, number: $number) -> Tracked<R, K> {
                let ($ring, $x) = (number.ring(), self);
                $Op::$op(Tracked::from($ball), number)
            }
        }
    };
}

mixed! {
    Add add, AddAssign add_assign;
    Sub sub, SubAssign sub_assign;
    Mul mul, MulAssign mul_assign;
    Div div, DivAssign div_assign;
}

macro_rules! shifts {
    ($($Op:ident $op:ident $places:path, for $number:ty;)*) => {$(
        /// Panics where [`shifted`](Tracked::shifted) fails.
        impl<R: Ring, K: Dim, I: Integer> $Op<I> for $number {
            type Output = Tracked<R, K>;

            #[track_caller]
            fn $op(self, places: I) -> Tracked<R, K> {
                or_panic(self.shifted($places(saturated(&places))))
            }
        }
    )*};
}

shifts! {
    Shl shl i64::from, for Tracked<R, K>;
    Shl shl i64::from, for &Tracked<R, K>;
    Shr shr i64::saturating_neg, for Tracked<R, K>;
    Shr shr i64::saturating_neg, for &Tracked<R, K>;
}
