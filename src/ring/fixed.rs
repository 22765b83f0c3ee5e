//! Rings whose prime and precision are compile-time parameters.

use core::fmt;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;

#[cfg(feature = "std")]
use super::Description;
#[cfg(feature = "std")]
use super::arithmetic::methods::*;
use super::select::{Auto, SeriesStorage, ZpStorage};
use super::{Context, Element, Ring, StaticRing};

/// A P-adic integer modulo P^N. It is `Copy`, and no larger than its modulus needs.
///
/// ```
/// use dvr::Zp;
///
/// let x = Zp::<5, 4>::from(35);
/// assert_eq!(x.to_string(), "2*5 + 5^2 + O(5^4)");
/// assert_eq!(x.valuation(), Some(1));
/// assert_eq!(size_of::<Zp<5, 20>>(), 8);
/// ```
///
/// The methods are those of [`Element`]. For primes and precisions beyond [`Auto`], see
/// [`zp!`](crate::zp).
pub type Zp<const P: u64, const N: usize, S = Auto> = Element<ZpRing<P, N, S>>;

/// A power series over F_P modulo t^N, one bit to a coefficient if P = 2.
///
/// ```
/// use dvr::Series;
///
/// let (one, t) = (Series::<3, 4>::from(1), Series::<3, 4>::uniformizer());
/// assert_eq!((one + t).inverse()?.to_string(), "1 + 2*t + t^2 + 2*t^3 + O(t^4)");
/// # Ok::<(), dvr::Error>(())
/// ```
pub type Series<const P: u64, const N: usize, S = Auto> = Element<SeriesRing<P, N, S>>;

/// The type [`Zp`] for any `u64` prime and any precision, given as constant expressions.
///
/// ```
/// type Big = dvr::zp!(1_000_000_000_039, 3);
/// type Long = dvr::zp!(2, 4096);
/// assert_eq!((size_of::<Big>(), size_of::<Long>()), (16, 512));
/// ```
#[macro_export]
macro_rules! zp {
    ($prime:expr, $precision:expr $(,)?) => {
        $crate::Zp<
            { $prime },
            { $precision },
            <$crate::__private::Rung<
                { match $crate::__private::rung($prime, $precision, false) { rung @ 0..2 => rung, _ => 2 } },
                { $crate::__private::rung($prime, $precision, false) },
            > as $crate::__private::Ladder>::Zp,
        >
    };
}

/// The type [`Series`] for any `u64` prime and any precision, given as constant expressions.
///
/// ```
/// assert_eq!(size_of::<dvr::series!(2, 2048)>(), 256);
/// ```
#[macro_export]
macro_rules! series {
    ($prime:expr, $precision:expr $(,)?) => {
        $crate::Series<{ $prime }, { $precision }, $crate::Limbs<{ $crate::__private::rung($prime, $precision, true) }>>
    };
}

macro_rules! static_ring {
    ($(#[$doc:meta])* $name:ident, $storage:ident) => {
        $(#[$doc])*
        pub struct $name<const P: u64, const N: usize, S = Auto>(PhantomData<fn() -> S>);

        impl<const P: u64, const N: usize, S> $name<P, N, S> {
            /// The ring.
            pub const fn new() -> Self {
                Self(PhantomData)
            }
        }

        impl<const P: u64, const N: usize, S> Default for $name<P, N, S> {
            fn default() -> Self {
                Self::new()
            }
        }

        impl<const P: u64, const N: usize, S> Clone for $name<P, N, S> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<const P: u64, const N: usize, S> Copy for $name<P, N, S> {}

        impl<const P: u64, const N: usize, S> PartialEq for $name<P, N, S> {
            #[inline]
            fn eq(&self, _: &Self) -> bool {
                true
            }
        }

        impl<const P: u64, const N: usize, S> Eq for $name<P, N, S> {}

        impl<const P: u64, const N: usize, S> Hash for $name<P, N, S> {
            fn hash<H: Hasher>(&self, _: &mut H) {}
        }

        impl<const P: u64, const N: usize, S> fmt::Debug for $name<P, N, S> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}<{P}, {N}>", stringify!($name))
            }
        }

        impl<const P: u64, const N: usize, S: $storage<P, N>> Context for $name<P, N, S> {
            type Ops = S::Ops;

            #[inline]
            fn ops(self) -> &'static S::Ops {
                S::OPS
            }

            #[inline]
            fn implied() -> Option<Self> {
                Some(Self::new())
            }

            #[cfg(feature = "std")]
            fn accepts(description: &Description) -> crate::Result<()> {
                crate::error::same_ring(&S::OPS.describe(), description)
            }

            #[cfg(feature = "std")]
            fn from_description(description: &Description) -> crate::Result<Self> {
                Self::accepts(description).map(|()| Self::new())
            }
        }

        impl<const P: u64, const N: usize, S: $storage<P, N>> Ring for $name<P, N, S> {}

        impl<const P: u64, const N: usize, S: $storage<P, N>> StaticRing for $name<P, N, S> {}

        impl<const P: u64, const N: usize, S> Element<$name<P, N, S>>
        where
            $name<P, N, S>: Ring,
        {
            /// The same element to M ≤ N digits. A larger M does not compile.
            #[inline]
            pub fn truncate<const M: usize>(&self) -> Element<$name<P, M>>
            where
                $name<P, M>: Ring,
            {
                const { assert!(M <= N, "`truncate` cannot add digits: use `lift`") };
                self.in_storage($name::new())
            }

            /// The element with M ≥ N digits whose new digits are zero. That is one lift of many,
            /// so the new digits say nothing of the others. A smaller M does not compile.
            ///
            /// What Sage and PARI call `lift` is [`to_integer`](Element::to_integer).
            #[inline]
            pub fn lift<const M: usize>(&self) -> Element<$name<P, M>>
            where
                $name<P, M>: Ring,
            {
                const { assert!(M >= N, "`lift` cannot drop digits: use `truncate`") };
                self.in_storage($name::new())
            }
        }
    };
}

static_ring! {
    /// The ring of [`Zp`]: Z_P modulo P^N, stored in `S`, which is [`Auto`], `u32`, `u64` or
    /// [`Limbs<L>`](crate::Limbs).
    ZpRing, ZpStorage
}

static_ring! {
    /// The ring of [`Series`]: F_P\[\[t\]\] modulo t^N, stored in `S`, which is [`Auto`] or
    /// [`Limbs<L>`](crate::Limbs).
    SeriesRing, SeriesStorage
}
