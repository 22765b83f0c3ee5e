//! The std operators, derived from checked methods.

/// Implements an operator and its assigning form, on values and references, from a method
/// `fn(&self, &Self) -> Result<Self>`.
macro_rules! operator {
    ([$($generics:tt)*] $type:ty, $Op:ident $op:ident, $Assign:ident $assign:ident, $checked:ident) => {
        $crate::ring::operators::operator!(@one [$($generics)*] $type, $type, $type, $Op $op, $checked);
        $crate::ring::operators::operator!(@one [$($generics)*] $type, $type, &$type, $Op $op, $checked);
        $crate::ring::operators::operator!(@one [$($generics)*] $type, &$type, $type, $Op $op, $checked);
        $crate::ring::operators::operator!(@one [$($generics)*] $type, &$type, &$type, $Op $op, $checked);
        $crate::ring::operators::operator!(@assign [$($generics)*] $type, $type, $Assign $assign, $checked);
        $crate::ring::operators::operator!(@assign [$($generics)*] $type, &$type, $Assign $assign, $checked);
    };
    (@one [$($generics:tt)*] $type:ty, $left:ty, $right:ty, $Op:ident $op:ident, $checked:ident) => {
        #[doc = concat!("Panics where `", stringify!($checked), "` fails.")]
        impl<$($generics)*> core::ops::$Op<$right> for $left {
            type Output = $type;

            #[inline]
            #[track_caller]
            fn $op(self, other: $right) -> $type {
                $crate::error::or_panic(<$type>::$checked(&self, &other))
            }
        }
    };
    (@assign [$($generics:tt)*] $type:ty, $right:ty, $Assign:ident $assign:ident, $checked:ident) => {
        #[doc = concat!("Panics where `", stringify!($checked), "` fails.")]
        impl<$($generics)*> core::ops::$Assign<$right> for $type {
            #[inline]
            #[track_caller]
            fn $assign(&mut self, other: $right) {
                *self = $crate::error::or_panic(<$type>::$checked(self, &other));
            }
        }
    };
}

/// `+`, `-`, `*` and negation, from `checked_add`, `checked_sub`, `checked_mul` and `negated`.
macro_rules! ring_operators {
    ([$($generics:tt)*] $type:ty) => {
        $crate::ring::operators::additive_operators!([$($generics)*] $type);
        $crate::ring::operators::operator!([$($generics)*] $type, Mul mul, MulAssign mul_assign, checked_mul);
    };
}

macro_rules! additive_operators {
    ([$($generics:tt)*] $type:ty) => {
        $crate::ring::operators::operator!([$($generics)*] $type, Add add, AddAssign add_assign, checked_add);
        $crate::ring::operators::operator!([$($generics)*] $type, Sub sub, SubAssign sub_assign, checked_sub);

        impl<$($generics)*> core::ops::Neg for $type {
            type Output = $type;

            #[inline]
            fn neg(self) -> $type {
                self.negated()
            }
        }

        impl<$($generics)*> core::ops::Neg for &$type {
            type Output = $type;

            #[inline]
            fn neg(self) -> $type {
                self.negated()
            }
        }
    };
}

/// `+`, `-`, `*` and `/` with integers. The type has methods `plus_integer`, `minus_integer`,
/// `subtracted_from`, `times_integer`, `over_integer` and `integer_beside`, which return a `Result<Self>`.
///
/// On the right there is one impl for all integers, and on the left one for `i64` alone. With more,
/// the compiler could not tell the type of `x + 1` or `2 * x` when a method is called on it.
macro_rules! integer_operators {
    ($type:ident) => {
        $crate::ring::operators::integer_operators!(@op $type, Add add, AddAssign add_assign,
            |x, n| x.plus_integer(n), x.plus_integer(n));
        $crate::ring::operators::integer_operators!(@op $type, Sub sub, SubAssign sub_assign,
            |x, n| x.minus_integer(n), x.subtracted_from(n));
        $crate::ring::operators::integer_operators!(@op $type, Mul mul, MulAssign mul_assign,
            |x, n| x.times_integer(n), x.times_integer(n));
        $crate::ring::operators::integer_operators!(@op $type, Div div, DivAssign div_assign,
            |x, n| x.over_integer(n),
            x.integer_beside(n).and_then(|n| n.checked_div(x)));
    };
    (@op $type:ident, $Op:ident $op:ident, $Assign:ident $assign:ident, |$x:ident, $n:ident| $right:expr, $left:expr) => {
        $crate::ring::operators::integer_operators!(@side $type, $type<R>, $Op $op, |$x, $n| $right, $left);
        $crate::ring::operators::integer_operators!(@side $type, &$type<R>, $Op $op, |$x, $n| $right, $left);

        impl<R: Ring, I: $crate::ring::Integer> core::ops::$Assign<I> for $type<R> {
            #[inline]
            #[track_caller]
            fn $assign(&mut self, integer: I) {
                *self = core::ops::$Op::$op(&*self, integer);
            }
        }
    };
    (@side $type:ident, $operand:ty, $Op:ident $op:ident, |$x:ident, $n:ident| $right:expr, $left:expr) => {
        /// Panics where it would with the integer's image in the ring.
        impl<R: Ring, I: $crate::ring::Integer> core::ops::$Op<I> for $operand {
            type Output = $type<R>;

            #[inline]
            #[track_caller]
            fn $op(self, $n: I) -> $type<R> {
                let $x: &$type<R> = &self;
                $crate::error::or_panic($right)
            }
        }

        /// Panics where it would with the integer's image in the ring.
        impl<R: Ring> core::ops::$Op<$operand> for i64 {
            type Output = $type<R>;

            #[inline]
            #[track_caller]
            fn $op(self, other: $operand) -> $type<R> {
                let $x: &$type<R> = &other;
                let $n = self;
                $crate::error::or_panic($left)
            }
        }
    };
}

/// What a scalar over a static ring adds: conversions from integers, `Default` and num-traits; and `Sum` and
/// `Product`, which all rings have. `$integer` makes one from a ring and an integer.
macro_rules! static_scalar {
    ($type:ident, $integer:expr) => {
        $crate::ring::operators::static_scalar!(@from $type, $integer,
            i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
        #[cfg(feature = "std")]
        $crate::ring::operators::static_scalar!(@from $type, $integer,
            num_bigint::BigInt, &num_bigint::BigInt, num_bigint::BigUint, &num_bigint::BigUint);
        $crate::ring::operators::static_scalar!(@fold $type, $integer, Sum sum, 0, +);
        $crate::ring::operators::static_scalar!(@fold $type, $integer, Product product, 1, *);

        /// Zero.
        impl<R: StaticRing> Default for $type<R> {
            fn default() -> Self {
                Self::from(0)
            }
        }

        impl<R: StaticRing> num_traits::Zero for $type<R> {
            fn zero() -> Self {
                Self::from(0)
            }

            fn is_zero(&self) -> bool {
                *self == Self::from(0)
            }
        }

        impl<R: StaticRing> num_traits::One for $type<R> {
            fn one() -> Self {
                Self::from(1)
            }
        }

        impl<R: StaticRing> num_traits::FromPrimitive for $type<R> {
            fn from_i64(value: i64) -> Option<Self> {
                Some(value.into())
            }

            fn from_u64(value: u64) -> Option<Self> {
                Some(value.into())
            }

            fn from_i128(value: i128) -> Option<Self> {
                Some(value.into())
            }

            fn from_u128(value: u128) -> Option<Self> {
                Some(value.into())
            }

            /// `None` unless it is a whole number: a fraction cut short would be another number.
            fn from_f64(value: f64) -> Option<Self> {
                let whole = <i128 as num_traits::FromPrimitive>::from_f64(value)?;
                (whole as f64 == value).then(|| whole.into())
            }
        }

        /// Panics where `inverse` fails.
        impl<R: Ring> num_traits::Inv for $type<R> {
            type Output = Self;

            #[track_caller]
            fn inv(self) -> Self {
                $crate::error::or_panic(self.inverse())
            }
        }
    };
    (@from $type:ident, $integer:expr, $($int:ty),*) => {$(
        impl<R: StaticRing> From<$int> for $type<R> {
            #[inline]
            fn from(value: $int) -> Self {
                ($integer)(R::default(), value)
            }
        }
    )*};
    (@fold $type:ident, $integer:expr, $Trait:ident $method:ident, $start:literal, $op:tt) => {
        /// Panics if the rings differ, or if there is no item and the ring is made at run time. To start from
        /// a ring's own 0 or 1, use `try_fold` with a `checked_` method.
        impl<R: Ring> core::iter::$Trait for $type<R> {
            #[track_caller]
            fn $method<I: Iterator<Item = Self>>(items: I) -> Self {
                items.reduce(|total, item| total $op item).unwrap_or_else(|| {
                    let ring = R::implied().expect("no item gives the ring, which is made at run time");
                    ($integer)(ring, $start)
                })
            }
        }

        /// As for the items themselves.
        impl<'a, R: Ring> core::iter::$Trait<&'a Self> for $type<R> {
            #[track_caller]
            fn $method<I: Iterator<Item = &'a Self>>(items: I) -> Self {
                items.cloned().$method()
            }
        }
    };
}

pub(crate) use {additive_operators, integer_operators, operator, ring_operators, static_scalar};
