//! Rings whose prime and precision are chosen at run time.

use super::arithmetic::Arithmetic;
use super::cores::multi::MultiCore;
use super::cores::series::{SeriesCore, field_bits};
use super::cores::store::{Heap, Limbs, Store};
use super::cores::word::WordCore;
use super::intern::{Interned, interned_ring_traits};
use super::prime::{is_prime, modulus_bits};
use super::{Context, Description, Ring, TwinTask};
use crate::error::{Error, Result, at_most, require, same_ring};
use crate::limits::ELEMENT_BITS;

/// Z_p modulo p^N, with p and N chosen at run time.
///
/// The default storage, [`Heap`], holds any size. Naming a storage that fits (`u32`, `u64` or
/// [`Limbs<L>`]) makes elements `Copy` and runs the very code of [`ZpRing`](crate::ZpRing), which
/// is several times faster for moduli of one or two words.
/// The constants of each distinct ring, about 0.5 KiB and three elements, are never freed.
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
pub struct DynZpRing<S: DynStorage = Heap>(Interned<S::Core>);

/// F_p\[\[t\]\] modulo t^N, with p and N chosen at run time. The storage is [`Heap`] or [`Limbs<L>`],
/// as for [`DynZpRing`].
pub struct DynSeriesRing<S: Store = Heap>(Interned<SeriesCore<S>>);

pub trait DynStorage: Sized + 'static {
    type Core: Arithmetic;
    const BITS: Option<u64>;
    fn build(prime: u64, precision: u32, limbs: usize) -> Self::Core;

    #[inline(always)]
    fn on_fastest<T: TwinTask<DynZpRing<Self>>>(ring: DynZpRing<Self>, task: T) -> T::Output {
        task.run(ring, |raw| raw, |raw| raw)
    }
}

macro_rules! storages {
    ($([$($generics:tt)*] $storage:ty: $core:ty, $bits:expr, $build:expr;)*) => {$(
        impl<$($generics)*> DynStorage for $storage {
            type Core = $core;
            const BITS: Option<u64> = $bits;
            fn build(prime: u64, precision: u32, limbs: usize) -> $core {
                ($build)(prime, precision, limbs)
            }
        }
    )*};
}

storages! {
    [] u32: WordCore<u32>, Some(32), |prime, precision, _| WordCore::new(prime, precision);
    [] u64: WordCore<u64>, Some(64), |prime, precision, _| WordCore::new(prime, precision);
    [const L: usize] Limbs<L>: MultiCore<Self>, Some(64 * L as u64), MultiCore::new;
}

impl DynStorage for Heap {
    type Core = MultiCore<Self>;
    const BITS: Option<u64> = None;

    fn build(prime: u64, precision: u32, limbs: usize) -> Self::Core {
        MultiCore::new(prime, precision, limbs)
    }

    /// Storages with as many limbs have the same Montgomery form, so limbs are simply copied.
    fn on_fastest<T: TwinTask<DynZpRing>>(ring: DynZpRing, task: T) -> T::Output {
        fn copied<S: Store>(limbs: &[u64]) -> S {
            let mut copy = S::zeroed(limbs.len());
            copy.limbs_mut().copy_from_slice(limbs);
            copy
        }
        let (prime, precision, len) = (ring.prime(), ring.precision(), ring.core().zero().limbs().len());
        if len == 1
            && let Ok(twin) = DynZpRing::<u64>::with_storage(prime, precision)
        {
            task.run(twin, |raw| raw.limbs()[0], |word| copied(&[word]))
        } else if len == 2
            && let Ok(twin) = DynZpRing::<Limbs<2>>::with_storage(prime, precision)
        {
            task.run(twin, |raw| copied(&raw.limbs()[..2]), |raw| copied(raw.limbs()))
        } else {
            task.run(ring, |raw| raw, |raw| raw)
        }
    }
}

/// Checks a ring's parameters, and returns the limbs of an element.
fn limbs_for(description: &Description, capacity: Option<u64>) -> Result<usize> {
    let (prime, precision) = (description.prime, u64::from(description.precision));
    if !is_prime(prime) {
        return Err(Error::NotPrime { value: prime });
    }
    require(precision > 0, "the precision must be at least 1")?;
    let bits = if description.series { field_bits(prime) * precision } else { modulus_bits(prime, precision) };
    at_most("the size of an element in bits, which the precision sets,", ELEMENT_BITS, bits)?;
    at_most("the size of an element in bits, for this storage,", capacity.unwrap_or(bits), bits)?;
    Ok(capacity.unwrap_or(bits).div_ceil(64) as usize)
}

impl<S: DynStorage> DynZpRing<S> {
    /// The ring, with elements stored in `S`.
    ///
    /// # Errors
    /// If `prime` is not prime, the precision is 0, or the modulus does not fit.
    pub fn with_storage(prime: u64, precision: u32) -> Result<Self> {
        let description = Description::base(prime, precision, false);
        let build = || Ok(S::build(prime, precision, limbs_for(&description, S::BITS)?));
        Interned::get(description.clone(), build).map(Self)
    }
}

impl<S: Store> DynSeriesRing<S> {
    /// The ring, with elements stored in `S`.
    ///
    /// # Errors
    /// If `prime` is not prime, the precision is 0, or the coefficients do not fit.
    pub fn with_storage(prime: u64, precision: u32) -> Result<Self> {
        let description = Description::base(prime, precision, true);
        let capacity = S::LEN.map(|len| 64 * len as u64);
        let build = || Ok(SeriesCore::new(prime, precision, limbs_for(&description, capacity)?));
        Interned::get(description.clone(), build).map(Self)
    }
}

macro_rules! runtime_ring {
    ($name:ident, $bound:ident, $core:ty, $series:literal $(, $faster:item)?) => {
        impl $name {
            /// The ring, with storage for any size.
            ///
            /// # Errors
            /// If `prime` is not prime, the precision is 0, or an element would have more than
            /// [`ELEMENT_BITS`] bits.
            pub fn new(prime: u64, precision: u32) -> Result<Self> {
                Self::with_storage(prime, precision)
            }
        }

        impl<S: $bound> Context for $name<S> {
            type Core = $core;
            type Runtime = $name;

            #[inline(always)]
            fn core(self) -> &'static $core {
                self.0.0
            }

            $($faster)?

            fn from_description(description: &Description) -> Result<Self> {
                same_ring((description.series, description.extensions.len()), ($series, 0))?;
                Self::with_storage(description.prime, description.precision)
            }
        }

        interned_ring_traits!([S: $bound] $name<S>);
    };
}

runtime_ring!(
    DynZpRing,
    DynStorage,
    S::Core,
    false,
    #[inline(always)]
    fn on_fastest<T: TwinTask<Self>>(self, task: T) -> T::Output {
        S::on_fastest(self, task)
    }
);
runtime_ring!(DynSeriesRing, Store, SeriesCore<S>, true);
