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
use super::twin::{Fastest, NoTwin, Same, Twin, no_twins};
use super::{Context, Description, Raw, Ring};
use crate::error::{Result, at_most, same_ring};
use crate::kernel::word::Word;

/// Z_p modulo p^N, with p and N chosen at run time.
///
/// The default storage, [`Heap`], holds any size, and its matrices move to words by themselves where
/// the modulus fits one. Naming a storage that fits (`u32`, `u64` or [`Limbs<L>`]) makes elements
/// small and `Copy`, which speeds up single elements and small matrices.
/// The constants of each distinct ring, about 2 KiB and three elements, are never freed.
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
pub struct DynZpRing<S: RuntimeStorage = Heap>(Interned<Constants<S>>);

/// F_p\[\[t\]\] modulo t^N, with p and N chosen at run time. The storage is [`Heap`] or [`Limbs<L>`],
/// as for [`DynZpRing`].
pub struct DynSeriesRing<S: LimbStorage = Heap>(Interned<SeriesOps<S>>);

struct Constants<S: RuntimeStorage> {
    ops: S::Ops,
    words: Words,
}

/// The rings on `u32` and `u64` with a given modulus, of which only the first that fits is made.
#[derive(Clone, Copy, Debug)]
pub enum Words {
    Half(DynZpRing<u32>),
    Word(DynZpRing<u64>),
    Neither,
}

impl Words {
    pub fn new(description: &Description) -> Self {
        let half = DynZpRing::from_description(description).map(Self::Half);
        half.or_else(|_| DynZpRing::from_description(description).map(Self::Word)).unwrap_or(Self::Neither)
    }

    /// The fastest storage for a ring on [`Heap`] that has this modulus.
    #[inline]
    pub fn fastest<R: Context<Half = OnWords<R, u32>, Word = OnWords<R, u64>>>(self, home: R) -> Fastest<R> {
        match self {
            Self::Half(ring) => Fastest::Half(OnWords { home, ring }, ()),
            Self::Word(ring) => Fastest::Word(OnWords { home, ring }, ()),
            Self::Neither => Fastest::Own(Same(home), ()),
        }
    }
}

/// The twin on words of a ring on [`Heap`]. One limb has the Montgomery form of a word, so it is
/// simply copied.
#[derive(Clone, Copy, Debug)]
pub struct OnWords<R, W: RuntimeStorage> {
    home: R,
    ring: DynZpRing<W>,
}

impl<R, W> Twin<R> for OnWords<R, W>
where
    R: Context<Ops: Arithmetic<Raw = Heap>>,
    W: Word + RuntimeStorage<Ops = WordOps<W>>,
{
    type Ring = DynZpRing<W>;

    #[inline]
    fn home(self) -> R {
        self.home
    }

    #[inline]
    fn ring(self) -> DynZpRing<W> {
        self.ring
    }

    #[inline]
    fn enter(self, raw: &Raw<R>) -> W {
        W::narrow(raw.limbs()[0])
    }

    #[inline]
    fn leave(self, raw: &W) -> Raw<R> {
        Heap::of_word(raw.widen())
    }
}

/// A storage for [`DynZpRing`].
pub trait RuntimeStorage: Debug + Sized + 'static {
    type Ops: Arithmetic;
    type Half: Twin<DynZpRing<Self>>;
    type Word: Twin<DynZpRing<Self>>;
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
    const BITS: Option<u64> = Some(64 * L as u64);

    fn build(prime: u64, precision: u32, limbs: usize) -> Self::Ops {
        LimbOps::new(prime, precision, limbs)
    }
}

impl RuntimeStorage for Heap {
    type Ops = LimbOps<Self>;
    type Half = OnWords<DynZpRing, u32>;
    type Word = OnWords<DynZpRing, u64>;
    const BITS: Option<u64> = None;

    fn build(prime: u64, precision: u32, limbs: usize) -> Self::Ops {
        LimbOps::new(prime, precision, limbs)
    }

    #[inline]
    fn fastest(ring: DynZpRing) -> Fastest<DynZpRing> {
        ring.0.0.words.fastest(ring)
    }
}

/// The limbs of an element, if a base ring of this kind and capacity can be the one described.
pub fn limbs_for(description: &Description, series: bool, capacity: Option<u64>) -> Result<usize> {
    same_ring((description.series, description.extensions.len()), (series, 0))?;
    let bits = description.size()?.element_bits();
    let capacity = capacity.unwrap_or(bits);
    at_most("the size of an element in bits, for this storage,", capacity, bits)?;
    Ok(capacity.div_ceil(64) as usize)
}

impl<S: RuntimeStorage> Context for DynZpRing<S> {
    type Ops = S::Ops;
    type Runtime = DynZpRing;
    type Half = S::Half;
    type Word = S::Word;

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
            let words = if S::BITS.is_none() { Words::new(description) } else { Words::Neither };
            Ok(Constants { ops: S::build(description.prime, description.precision, limbs), words })
        };
        Interned::get(description.clone(), build).map(Self)
    }
}

impl<S: LimbStorage> DynSeriesRing<S> {
    fn limbs_for(description: &Description) -> Result<usize> {
        limbs_for(description, true, S::LEN.map(|len| 64 * len as u64))
    }
}

impl<S: LimbStorage> Context for DynSeriesRing<S> {
    type Ops = SeriesOps<S>;
    type Runtime = DynSeriesRing;

    no_twins!();

    #[inline]
    fn ops(self) -> &'static SeriesOps<S> {
        self.0.0
    }

    fn accepts(description: &Description) -> Result<()> {
        Self::limbs_for(description).map(drop)
    }

    fn from_description(description: &Description) -> Result<Self> {
        let build = |description: &Description| {
            Ok(SeriesOps::new(description.prime, description.precision, Self::limbs_for(description)?))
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
constructors!(DynSeriesRing, LimbStorage, true);
