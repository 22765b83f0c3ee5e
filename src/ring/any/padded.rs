//! Rings whose elements are a few words, of whatever kind.

use super::erased::ErasedOps;
use crate::error::Result;
use crate::ring::intern::{Interned, interned_ring_traits};
use crate::ring::methods::*;
use crate::ring::ops::limbs::LimbOps;
use crate::ring::ops::series::SeriesOps;
use crate::ring::storage::{LimbStorage, Padded};
use crate::ring::{Context, Description, Ring};

/// Z/p^N or F_p\[t\]/t^N in at most `L` words. Its raw data is its words, and then zeros.
pub struct PaddedRing<const L: usize>(Interned<ErasedOps<Padded<L>>>);

/// The ops of a ring with no extension, in the fewest limbs of a storage.
pub fn base_ops<S: LimbStorage + core::panic::RefUnwindSafe>(
    description: &Description,
) -> Result<ErasedOps<S>> {
    let &Description {
        prime, precision, ..
    } = description;
    let len = description.size()?.element_bits().div_ceil(64) as usize;
    Ok(match description.series {
        true => ErasedOps::new(SeriesOps::new(prime, precision, len)),
        false => ErasedOps::new(LimbOps::new(prime, precision, len)),
    })
}

impl<const L: usize> Context for PaddedRing<L> {
    type Ops = ErasedOps<Padded<L>>;

    #[inline]
    fn ops(self) -> &'static Self::Ops {
        self.0.0
    }

    fn accepts(description: &Description) -> Result<()> {
        crate::ring::runtime::limbs_for(description, description.series, Some(64 * L as u64))
            .map(drop)
    }

    fn from_description(description: &Description) -> Result<Self> {
        Self::accepts(description)?;
        Interned::get(description, base_ops).map(Self)
    }
}

interned_ring_traits!([const L: usize] PaddedRing<L>);
