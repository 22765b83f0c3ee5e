//! The flat rings R/π^N and their elements.

#[cfg(feature = "std")]
pub(crate) mod any;
pub(crate) mod arithmetic;
#[cfg(feature = "std")]
mod description;
mod element;
pub(crate) mod expansion;
#[cfg(feature = "std")]
pub(crate) mod extension;
mod fixed;
#[cfg(feature = "std")]
mod heap;
pub(crate) mod integer;
#[cfg(feature = "std")]
pub(crate) mod intern;
mod interop;
#[cfg(feature = "std")]
mod ladder;
pub(crate) mod operators;
mod ops;
pub(crate) mod prime;
#[cfg(feature = "std")]
mod residue_factors;
#[cfg(feature = "std")]
mod residue_field;
#[cfg(feature = "std")]
mod runtime;
pub(crate) mod select;
mod size;
pub(crate) mod storage;
pub(crate) mod transfer;

use core::fmt::Debug;
use core::hash::Hash;

use rand_core::Rng;

#[cfg(feature = "std")]
pub use any::AnyRing;
#[cfg(feature = "std")]
pub(crate) use arithmetic::Symbol;
use arithmetic::methods::*;
pub(crate) use arithmetic::{Arithmetic, methods};
#[cfg(feature = "std")]
pub(crate) use description::{Description, Step, StepKind};
pub use element::Element;
#[cfg(feature = "std")]
pub use extension::Extension;
pub use fixed::{Series, SeriesRing, Zp, ZpRing};
#[cfg(feature = "std")]
pub use heap::Heap;
pub use integer::Integer;
#[cfg(feature = "std")]
pub(crate) use ladder::{Ladder, roomy};
#[cfg(feature = "factors")]
pub(crate) use residue_factors::ResidueFactor;
#[cfg(feature = "std")]
pub(crate) use runtime::WordRing;
#[cfg(feature = "std")]
pub use runtime::{DynSeriesRing, DynZpRing};
pub use select::Auto;
pub(crate) use size::Size;
pub use storage::Limbs;
pub(crate) use transfer::transfer;
#[cfg(feature = "std")]
pub(crate) use {residue_factors::ResidueRoot, residue_field::ResidueField};

use crate::error::{Error, Result, require};

/// The data of an element of `R`, without its ring.
pub(crate) type Raw<R> = <<R as Context>::Ops as arithmetic::Parameters>::Raw;

/// The private half of [`Ring`].
pub trait Context: Copy + Eq + Hash + Debug + Send + Sync + 'static {
    #[doc(hidden)]
    type Ops: Arithmetic;

    #[doc(hidden)]
    fn ops(self) -> &'static Self::Ops;

    /// The ring, if its type determines it.
    #[doc(hidden)]
    #[inline]
    fn implied() -> Option<Self> {
        None
    }

    /// The same ring as an [`AnyRing`], over which heap matrices are worked on.
    #[doc(hidden)]
    #[cfg(feature = "std")]
    fn to_any(self) -> AnyRing {
        AnyRing::of_existing(&self.ops().describe())
    }

    /// Whether `other` is this ring, or one that it extends.
    #[doc(hidden)]
    #[inline]
    fn has_subring(self, other: Self) -> bool {
        self == other
    }

    /// An error if this type cannot be a ring like the one described. It builds nothing.
    #[doc(hidden)]
    #[cfg(feature = "std")]
    fn accepts(description: &Description) -> Result<()>;

    /// The ring described, or an error if there is none or this type cannot be it.
    #[doc(hidden)]
    #[cfg(feature = "std")]
    fn from_description(description: &Description) -> Result<Self>;
}

/// A quotient R/π^N of a complete discrete valuation ring.
///
/// A ring is a small `Copy` value that its [`Element`]s and matrices carry; it is zero-sized when
/// its parameters are constants. `R: Ring` is the only bound that generic code needs. The trait is
/// sealed.
///
/// | R | fixed at compile time | chosen at run time |
/// |---|---|---|
/// | Z_p | [`ZpRing`] | [`DynZpRing`] |
/// | F_p\[\[t\]\] | [`SeriesRing`] | [`DynSeriesRing`] |
/// | extensions | [`Extension`]`<B, Const<D>>` | [`Extension`]`<B>` |
/// | any of these | | [`AnyRing`] |
///
/// ```
/// use dvr::{DynZpRing, Ring, ZpRing};
///
/// fn valuation_of_fifty(ring: impl Ring) -> Option<u32> {
///     ring.integer(50).valuation()
/// }
/// assert_eq!(valuation_of_fifty(ZpRing::<5, 20>::new()), Some(2));
/// assert_eq!(valuation_of_fifty(DynZpRing::new(2, 100)?), Some(1));
/// # Ok::<(), dvr::Error>(())
/// ```
pub trait Ring: Context {
    /// The characteristic p of the residue field.
    #[inline]
    fn prime(self) -> u64 {
        self.ops().prime()
    }

    /// N, the number of π-adic digits of an element.
    #[inline]
    fn precision(self) -> u32 {
        self.ops().precision()
    }

    /// The degree f of the residue field over F_p; it has q = p^f elements.
    fn residue_degree(self) -> usize {
        self.ops().residue_degree()
    }

    /// The valuation of p or t, the uniformiser of Z_p or F_p\[\[t\]\].
    fn ramification_index(self) -> u32 {
        self.ops().ramification()
    }

    /// The element 0.
    #[inline]
    fn zero(self) -> Element<Self> {
        Element::new(self, self.ops().zero())
    }

    /// The element 1.
    #[inline]
    fn one(self) -> Element<Self> {
        Element::new(self, self.ops().one())
    }

    /// The uniformiser π.
    fn uniformizer(self) -> Element<Self> {
        Element::new(self, self.ops().shift_up(&self.ops().one(), 1))
    }

    /// The image of an integer. [`Element::from_integer`] takes the types that `i128` does not.
    fn integer(self, value: impl Into<i128>) -> Element<Self> {
        Element::from_integer(self, value.into())
    }

    /// The image of a fraction.
    ///
    /// # Errors
    /// If the denominator is zero, or the fraction is not in the ring.
    fn rational(
        self,
        numerator: impl Into<i128>,
        denominator: impl Into<i128>,
    ) -> Result<Element<Self>> {
        let prime = i128::from(self.prime());
        let mut numerator = numerator.into();
        let mut denominator = denominator.into();
        if denominator == 0 || self.ops().is_series() && denominator % prime == 0 {
            return Err(Error::DivisionByZero);
        }
        while numerator % prime == 0 && denominator % prime == 0 {
            numerator /= prime;
            denominator /= prime;
        }
        Ok(self.integer(numerator) * self.integer(denominator).inverse()?)
    }

    /// The element with these [digits](Element::digits), lowest first. Missing digits are zero, and
    /// those from position N on are dropped.
    ///
    /// # Errors
    /// If a number in the list is p or more.
    fn with_digits(self, digits: &[u64]) -> Result<Element<Self>> {
        require(
            digits.iter().all(|&digit| digit < self.prime()),
            "a digit must be less than the prime",
        )?;
        Ok(Element::new(self, self.ops().assemble_slice(digits)))
    }

    /// An exactly uniform element: a Haar-random element of R, modulo π^N.
    #[inline]
    fn random<G: Rng + ?Sized>(self, rng: &mut G) -> Element<Self> {
        Element::new(self, self.ops().random(rng))
    }
}

/// A ring that its type determines. Its elements are `Copy` and need no ring to be made.
///
/// Code that is generic in `P` or `N` needs this bound once for each ring that it names:
///
/// ```
/// use dvr::{StaticRing, Zp, ZpRing};
///
/// fn square<const P: u64, const N: usize>(x: Zp<P, N>) -> Zp<P, N>
/// where
///     ZpRing<P, N>: StaticRing,
/// {
///     x * x
/// }
/// assert_eq!(square(Zp::<5, 20>::from(3)), Zp::from(9));
/// ```
pub trait StaticRing: Ring<Ops: Arithmetic<Raw: Copy>> + Default {}

/// A ring that contains `B`: `B` itself, or an [`Extension`] of it in one or two steps. An
/// [`AnyRing`] also contains each ring that it extends.
pub trait Over<B: Ring>: Ring {
    /// The copy of `B` inside this ring. For an [`AnyRing`], it is the ring itself.
    fn subring(self) -> B;

    #[doc(hidden)]
    fn contains(self, ring: B) -> bool {
        self.subring() == ring
    }

    /// The image of an element of a ring that it `contains`.
    #[doc(hidden)]
    fn embed_raw(self, ring: B, raw: &Raw<B>) -> Raw<Self> {
        transfer::by_words(ring.ops(), raw, self.ops())
    }
}

impl<B: Ring> Over<B> for B {
    fn subring(self) -> B {
        self
    }

    fn contains(self, ring: B) -> bool {
        self.has_subring(ring)
    }
}
