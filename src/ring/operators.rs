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

/// What a scalar over a static ring adds: conversions from integers, `Default`, `Sum`, `Product`,
/// and num-traits. `$integer` makes one from a ring and an `i128`.
macro_rules! static_scalar {
    ($type:ident, $integer:expr) => {
        $crate::ring::operators::static_scalar!(@from $type, $integer, i8 i16 i32 i64 i128 u8 u16 u32 u64);
        $crate::ring::operators::static_scalar!(@fold $type, Sum sum, 0, +);
        $crate::ring::operators::static_scalar!(@fold $type, Product product, 1, *);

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

        /// Panics where `inverse` fails.
        impl<R: Ring> num_traits::Inv for $type<R> {
            type Output = Self;

            fn inv(self) -> Self {
                $crate::error::or_panic(self.inverse())
            }
        }
    };
    (@from $type:ident, $integer:expr, $($int:ty)*) => {$(
        impl<R: StaticRing> From<$int> for $type<R> {
            #[inline]
            fn from(value: $int) -> Self {
                ($integer)(R::default(), value)
            }
        }
    )*};
    (@fold $type:ident, $Trait:ident $method:ident, $start:literal, $op:tt) => {
        impl<R: StaticRing> core::iter::$Trait for $type<R> {
            fn $method<I: Iterator<Item = Self>>(items: I) -> Self {
                items.fold(Self::from($start), |total, item| total $op item)
            }
        }

        impl<'a, R: StaticRing> core::iter::$Trait<&'a Self> for $type<R> {
            fn $method<I: Iterator<Item = &'a Self>>(items: I) -> Self {
                items.copied().$method()
            }
        }
    };
}

pub(crate) use {additive_operators, operator, ring_operators, static_scalar};
