//! Rings whose prime and precision are chosen at run time.

use core::fmt::Debug;

use super::arithmetic::Arithmetic;
use super::arithmetic::methods::*;
use super::heap::{Heap, Named};
use super::intern::{Interned, interned_ring_traits};
use super::ops::limbs::LimbOps;
use super::ops::series::SeriesOps;
use super::ops::word::WordOps;
use super::storage::{LimbStorage, Limbs};
use super::twin::{Fastest, NoTwin, Same, Twin};
use super::{Context, Description, Ring};
use crate::error::{Result, at_most, same_ring};

/// Z_p modulo p^N, with p and N chosen at run time.
///
/// The default storage, [`Heap`], holds any size, and its matrices move to a named one by
/// themselves where two words are enough. Naming a storage that fits (`u32`, `u64` or [`Limbs<L>`])
/// makes elements small and `Copy`, which speeds up single elements and small matrices. The
/// constants of each distinct ring, about 4 KiB and four elements, are never freed.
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
pub struct DynZpRing<S: RuntimeStorage = Heap>(Interned<Constants<S::Ops, NamedZp>>);

/// F_p\[\[t\]\] modulo t^N, with p and N chosen at run time. The storage is [`Heap`] or
/// [`Limbs<L>`], as for [`DynZpRing`].
pub struct DynSeriesRing<S: RuntimeLimbs = Heap>(Interned<Constants<SeriesOps<S>, NamedSeries>>);

struct Constants<O, W> {
    ops: O,
    /// Only for the default storage.
    named: Option<W>,
}

/// A storage for [`DynZpRing`].
pub trait RuntimeStorage: Debug + Sized + 'static {
    type Ops: Arithmetic;
    type Half: Twin<DynZpRing<Self>>;
    type Word: Twin<DynZpRing<Self>>;
    type Pair: Twin<DynZpRing<Self>>;
    /// The size of an element, if the type fixes it.
    const BITS: Option<u64>;

    fn build(prime: u64, precision: u32, limbs: usize) -> Self::Ops;

    #[inline]
    fn fastest(ring: DynZpRing<Self>) -> Fastest<DynZpRing<Self>> {
        Fastest::Own(Same(ring), ())
    }
}

macro_rules! word_storage {
    ($($word:ty),*) => {$(
        impl RuntimeStorage for $word {
            type Ops = WordOps<Self>;
            type Half = NoTwin;
            type Word = NoTwin;
    type Pair = NoTwin;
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
    type Half = NoTwin;
    type Word = NoTwin;
    type Pair = NoTwin;
    const BITS: Option<u64> = Some(64 * L as u64);

    fn build(prime: u64, precision: u32, limbs: usize) -> Self::Ops {
        LimbOps::new(prime, precision, limbs)
    }
}

impl RuntimeStorage for Heap {
    type Ops = LimbOps<Self>;
    type Half = Named<DynZpRing, DynZpRing<u32>>;
    type Word = Named<DynZpRing, DynZpRing<u64>>;
    type Pair = Named<DynZpRing, DynZpRing<Limbs<2>>>;
    const BITS: Option<u64> = None;

    fn build(prime: u64, precision: u32, limbs: usize) -> Self::Ops {
        LimbOps::new(prime, precision, limbs)
    }

    #[inline]
    fn fastest(ring: DynZpRing) -> Fastest<DynZpRing> {
        NamedZp::fastest(ring.0.0.named, ring)
    }
}

/// The smallest named storage that holds Z/p^N, if that has at most two words.
#[derive(Clone, Copy, Debug)]
pub enum NamedZp {
    Half(DynZpRing<u32>),
    Word(DynZpRing<u64>),
    Pair(DynZpRing<Limbs<2>>),
}

impl NamedZp {
    pub fn new(description: &Description) -> Option<Self> {
        let half = Context::from_description(description).map(Self::Half);
        let word = half.or_else(|_| Context::from_description(description).map(Self::Word));
        word.or_else(|_| Context::from_description(description).map(Self::Pair))
            .ok()
    }

    #[inline]
    pub fn fastest<R>(named: Option<Self>, home: R) -> Fastest<R>
    where
        R: Context<
                Half = Named<R, DynZpRing<u32>>,
                Word = Named<R, DynZpRing<u64>>,
                Pair = Named<R, DynZpRing<Limbs<2>>>,
            >,
    {
        match named {
            Some(Self::Half(ring)) => Fastest::Half(Named::new(home, ring), ()),
            Some(Self::Word(ring)) => Fastest::Word(Named::new(home, ring), ()),
            Some(Self::Pair(ring)) => Fastest::Pair(Named::new(home, ring), ()),
            None => Fastest::Own(Same(home), ()),
        }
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
    type Runtime = DynZpRing;
    type Half = S::Half;
    type Word = S::Word;
    type Pair = S::Pair;

    #[inline]
    fn ops(self) -> &'static S::Ops {
        &self.0.0.ops
    }

    #[inline]
    fn fastest(self) -> Fastest<Self> {
        S::fastest(self)
    }

    fn accepts(description: &Description) -> Result<()> {
        limbs_for(description, false, S::BITS).map(drop)
    }

    fn from_description(description: &Description) -> Result<Self> {
        let build = |description: &Description| {
            let limbs = limbs_for(description, false, S::BITS)?;
            let named = S::BITS
                .is_none()
                .then(|| NamedZp::new(description))
                .flatten();
            Ok(Constants {
                ops: S::build(description.prime, description.precision, limbs),
                named,
            })
        };
        Interned::get(description.clone(), build).map(Self)
    }
}

/// A storage for [`DynSeriesRing`].
pub trait RuntimeLimbs: LimbStorage {
    type Word: Twin<DynSeriesRing<Self>>;
    type Pair: Twin<DynSeriesRing<Self>>;

    #[inline]
    fn fastest(ring: DynSeriesRing<Self>) -> Fastest<DynSeriesRing<Self>> {
        Fastest::Own(Same(ring), ())
    }
}

impl<const L: usize> RuntimeLimbs for Limbs<L> {
    type Word = NoTwin;
    type Pair = NoTwin;
}

impl RuntimeLimbs for Heap {
    type Word = Named<DynSeriesRing, DynSeriesRing<Limbs<1>>>;
    type Pair = Named<DynSeriesRing, DynSeriesRing<Limbs<2>>>;

    #[inline]
    fn fastest(home: DynSeriesRing) -> Fastest<DynSeriesRing> {
        match home.0.0.named {
            Some(NamedSeries::Word(ring)) => Fastest::Word(Named::new(home, ring), ()),
            Some(NamedSeries::Pair(ring)) => Fastest::Pair(Named::new(home, ring), ()),
            None => Fastest::Own(Same(home), ()),
        }
    }
}

/// The smallest named storage that holds a ring of series, if that has at most two words.
#[derive(Clone, Copy)]
enum NamedSeries {
    Word(DynSeriesRing<Limbs<1>>),
    Pair(DynSeriesRing<Limbs<2>>),
}

impl NamedSeries {
    fn new(description: &Description) -> Option<Self> {
        let word = Context::from_description(description).map(Self::Word);
        word.or_else(|_| Context::from_description(description).map(Self::Pair))
            .ok()
    }
}

impl<S: RuntimeLimbs> DynSeriesRing<S> {
    fn limbs_for(description: &Description) -> Result<usize> {
        limbs_for(description, true, S::LEN.map(|len| 64 * len as u64))
    }
}

impl<S: RuntimeLimbs> Context for DynSeriesRing<S> {
    type Ops = SeriesOps<S>;
    type Runtime = DynSeriesRing;
    type Half = NoTwin;
    type Word = S::Word;
    type Pair = S::Pair;

    #[inline]
    fn ops(self) -> &'static SeriesOps<S> {
        &self.0.0.ops
    }

    #[inline]
    fn fastest(self) -> Fastest<Self> {
        S::fastest(self)
    }

    fn accepts(description: &Description) -> Result<()> {
        Self::limbs_for(description).map(drop)
    }

    fn from_description(description: &Description) -> Result<Self> {
        let build = |description: &Description| {
            let limbs = Self::limbs_for(description)?;
            let named = S::LEN
                .is_none()
                .then(|| NamedSeries::new(description))
                .flatten();
            Ok(Constants {
                ops: SeriesOps::new(description.prime, description.precision, limbs),
                named,
            })
        };
        Interned::get(description.clone(), build).map(Self)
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
