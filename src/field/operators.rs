//! The operators that need both elements and balls: mixed arithmetic, shifts and powers.

use core::ops::{
    Add, AddAssign, Div, DivAssign, Mul, MulAssign, Shl, ShlAssign, Shr, ShrAssign, Sub, SubAssign,
};

use num_traits::Pow;

use super::Ball;
use crate::error::{Result, or_panic, require};
use crate::ring::integer::{saturated, word};
use crate::ring::methods::*;
use crate::ring::{Element, Integer, Ring};

/// The element counts as the ball x + O(π^N).
macro_rules! mixed {
    ($($Op:ident $op:ident, $Assign:ident $assign:ident;)*) => {$(
        mixed!(@element $Op $op, $Assign $assign, Element<R>);
        mixed!(@element $Op $op, $Assign $assign, &Element<R>);
    )*};
    (@element $Op:ident $op:ident, $Assign:ident $assign:ident, $element:ty) => {
        mixed!(@pair $Op $op, $element, Ball<R>);
        mixed!(@pair $Op $op, $element, &Ball<R>);

        impl<R: Ring> $Assign<$element> for Ball<R> {
            #[track_caller]
            fn $assign(&mut self, element: $element) {
                *self = $Op::$op(&*self, element);
            }
        }
    };
    (@pair $Op:ident $op:ident, $element:ty, $ball:ty) => {
        /// Panics where it would on two balls.
        impl<R: Ring> $Op<$element> for $ball {
            type Output = Ball<R>;

            #[track_caller]
            fn $op(self, element: $element) -> Ball<R> {
                $Op::$op(self, element.ball())
            }
        }

        /// Panics where it would on two balls.
        impl<R: Ring> $Op<$ball> for $element {
            type Output = Ball<R>;

            #[track_caller]
            fn $op(self, ball: $ball) -> Ball<R> {
                $Op::$op(self.ball(), ball)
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

/// An operator with an integer on the right, for a value and a reference.
macro_rules! by_integer {
    ($(#[$doc:meta])* $Op:ident $op:ident, $type:ident -> $output:ty, |$x:ident, $n:ident| $body:expr) => {
        $(#[$doc])*
        impl<R: Ring, I: Integer> $Op<I> for &$type<R> {
            type Output = $output;

            #[track_caller]
            fn $op(self, $n: I) -> $output {
                let $x = self;
                $body
            }
        }

        $(#[$doc])*
        impl<R: Ring, I: Integer> $Op<I> for $type<R> {
            type Output = $output;

            #[track_caller]
            fn $op(self, integer: I) -> $output {
                $Op::$op(&self, integer)
            }
        }
    };
}

by_integer! {
    /// x·π^k. Panics where [`shifted`](Ball::shifted) fails.
    Shl shl, Ball -> Ball<R>, |x, k| or_panic(x.shifted(saturated(&k)))
}

by_integer! {
    /// x/π^k. Panics where [`shifted`](Ball::shifted) fails.
    Shr shr, Ball -> Ball<R>, |x, k| or_panic(x.shifted(-saturated(&k)))
}

by_integer! {
    /// x·π^k. Panics if k is negative; [`Ball::shifted`] takes any k.
    Shl shl, Element -> Element<R>, |x, k| or_panic(x.shifted_up(saturated(&k)))
}

by_integer! {
    /// x/π^k, which is a ball as it has only N − k digits; [`Element::div_uniformizer`] stays in
    /// the ring. Panics where [`Ball::shifted`] fails.
    Shr shr, Element -> Ball<R>, |x, k| x.ball() >> k
}

by_integer! {
    /// Panics if the exponent is negative and [`inverse`](Element::inverse) fails, or if it is 2^64
    /// or more in size.
    Pow pow, Element -> Element<R>, |x, k| or_panic(x.signed_power(&k))
}

by_integer! {
    /// As [`Ball::pow`], so that `x.pow(k)?` reads the same whether or not the trait is in scope.
    Pow pow, Ball -> Result<Ball<R>>, |x, k| {
        let exponent = saturated(&k);
        let fits = u128::from(exponent.unsigned_abs()) == k.unsigned().saturated();
        require(fits, "the exponent must be below 2^63 in size")?;
        Ball::pow(x, exponent)
    }
}

macro_rules! assigning_shifts {
    ($($type:ident: $Assign:ident $assign:ident $sign:tt;)*) => {$(
        impl<R: Ring, I: Integer> $Assign<I> for $type<R> {
            #[track_caller]
            fn $assign(&mut self, places: I) {
                *self = &*self $sign places;
            }
        }
    )*};
}

assigning_shifts! {
    Ball: ShlAssign shl_assign <<;
    Ball: ShrAssign shr_assign >>;
    Element: ShlAssign shl_assign <<;
}

impl<R: Ring> Element<R> {
    #[inline]
    pub(crate) fn ball(&self) -> Ball<R> {
        self.clone().into()
    }

    fn shifted_up(&self, places: i64) -> Result<Self> {
        require(places >= 0, "a negative shift leaves the ring: use `>>`")?;
        Ok(Self::new(
            self.ring,
            self.ring.ops().shift(&self.raw, places),
        ))
    }

    fn signed_power(&self, exponent: &impl Integer) -> Result<Self> {
        let power = Element::pow(self, word(exponent)?);
        if exponent.is_below_zero() {
            power.inverse()
        } else {
            Ok(power)
        }
    }
}
