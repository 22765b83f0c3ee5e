//! Rings whose prime and precision are chosen at run time.

use core::fmt::Debug;

use super::arithmetic::Arithmetic;
use super::arithmetic::methods::*;
use super::heap::Heap;
use super::intern::{Interned, interned_ring_traits};
use super::ops::limbs::LimbOps;
use super::ops::series::SeriesOps;
use super::ops::word::WordOps;
use super::storage::{LimbStorage, Limbs};
use super::{Context, Description, Ring};
use crate::error::{Result, at_most, same_ring};

/// Z_p modulo p^N, with p and N chosen at run time.
///
/// The default storage, [`Heap`], holds any size. Heap matrices are factored by the same code in
/// every storage. Naming one that fits (`u32`, `u64` or [`Limbs<L>`]) makes elements small and `Copy`,
/// which speeds up single elements and static matrices. The constants of each distinct ring are never
/// freed: about 4 KiB and four elements, and up to three times that once it has heap matrices.
///
/// ```
/// use dvr::{DynZpRing, Ring};
///
/// let any = DynZpRing::new(7, 1000)?;
/// assert_eq!(any.integer(98).valuation(), Some(2));
/// let word = DynZpRing::<u64>::with_storage(5, 20)?;
/// assert_eq!(word.integer(3) * word.rational(1, 3)?, word.one());
/// # Ok::<(), dvr::Error>(())
/// ```
pub struct DynZpRing<S: RuntimeStorage = Heap>(Interned<S::Ops>);

/// F_p\[\[t\]\] modulo t^N, with p and N chosen at run time. The storage is [`Heap`] or
/// [`Limbs<L>`], as for [`DynZpRing`].
pub struct DynSeriesRing<S: RuntimeLimbs = Heap>(Interned<SeriesOps<S>>);

/// Z/p^N in one word.
pub type WordRing = DynZpRing<u64>;

/// A storage for [`DynZpRing`].
pub trait RuntimeStorage: Debug + Sized + 'static {
    type Ops: Arithmetic;
    /// The size of an element, if the type fixes it.
    const BITS: Option<u64>;

    fn build(prime: u64, precision: u32, limbs: usize) -> Self::Ops;
}

macro_rules! word_storage {
    ($($word:ty),*) => {$(
        impl RuntimeStorage for $word {
            type Ops = WordOps<Self>;
            const BITS: Option<u64> = Some(8 * size_of::<Self>() as u64);

            fn build(prime: u64, precision: u32, _: usize) -> Self::Ops {
                WordOps::new(prime, precision)
            }
        }
    )*};
}

word_storage!(u32, u64);

impl<const L: usize> RuntimeStorage for Limbs<L> {
    type Ops = LimbOps<Self>;
    const BITS: Option<u64> = Some(64 * L as u64);

    fn build(prime: u64, precision: u32, limbs: usize) -> Self::Ops {
        LimbOps::new(prime, precision, limbs)
    }
}

impl RuntimeStorage for Heap {
    type Ops = LimbOps<Self>;
    const BITS: Option<u64> = None;

    fn build(prime: u64, precision: u32, limbs: usize) -> Self::Ops {
        LimbOps::new(prime, precision, limbs)
    }
}

/// The limbs of an element, if a base ring of this kind and capacity can be the one described.
pub fn limbs_for(description: &Description, series: bool, capacity: Option<u64>) -> Result<usize> {
    same_ring(
        (description.series, description.extensions.len()),
        (series, 0),
    )?;
    let bits = description.size()?.element_bits();
    let capacity = capacity.unwrap_or(bits);
    at_most(
        "the size of an element in bits, for this storage,",
        capacity,
        bits,
    )?;
    Ok(capacity.div_ceil(64) as usize)
}

impl<S: RuntimeStorage> Context for DynZpRing<S> {
    type Ops = S::Ops;

    #[inline]
    fn ops(self) -> &'static S::Ops {
        self.0.0
    }

    fn accepts(description: &Description) -> Result<()> {
        limbs_for(description, false, S::BITS).map(drop)
    }

    fn from_description(description: &Description) -> Result<Self> {
        let build = |description: &Description| {
            let limbs = limbs_for(description, false, S::BITS)?;
            Ok(S::build(description.prime, description.precision, limbs))
        };
        Interned::get(description, build).map(Self)
    }
}

/// A storage for [`DynSeriesRing`].
pub trait RuntimeLimbs: LimbStorage {}

impl<const L: usize> RuntimeLimbs for Limbs<L> {}

impl RuntimeLimbs for Heap {}

impl<S: RuntimeLimbs> DynSeriesRing<S> {
    fn limbs_for(description: &Description) -> Result<usize> {
        limbs_for(description, true, S::LEN.map(|len| 64 * len as u64))
    }
}

impl<S: RuntimeLimbs> Context for DynSeriesRing<S> {
    type Ops = SeriesOps<S>;

    #[inline]
    fn ops(self) -> &'static SeriesOps<S> {
        self.0.0
    }

    fn accepts(description: &Description) -> Result<()> {
        Self::limbs_for(description).map(drop)
    }

    fn from_description(description: &Description) -> Result<Self> {
        let build = |description: &Description| {
            let limbs = Self::limbs_for(description)?;
            Ok(SeriesOps::new(
                description.prime,
                description.precision,
                limbs,
            ))
        };
        Interned::get(description, build).map(Self)
    }
}

macro_rules! constructors {
    ($name:ident, $storage:ident, $series:literal) => {
        impl $name {
            /// The ring, with storage for any size.
            ///
            /// # Errors
            /// If `prime` is not prime, the precision is 0, or an element would have more than
            /// [`ELEMENT_BITS`](crate::limits::ELEMENT_BITS) bits.
            pub fn new(prime: u64, precision: u32) -> Result<Self> {
                Self::with_storage(prime, precision)
            }
        }

        impl<S: $storage> $name<S> {
            /// The ring, with elements stored in `S`.
            ///
            /// # Errors
            /// If `prime` is not prime, the precision is 0, or an element does not fit.
            pub fn with_storage(prime: u64, precision: u32) -> Result<Self> {
                Self::from_description(&Description::base(prime, precision, $series))
            }
        }

        interned_ring_traits!([S: $storage] $name<S>);
    };
}

constructors!(DynZpRing, RuntimeStorage, false);
constructors!(DynSeriesRing, RuntimeLimbs, true);
