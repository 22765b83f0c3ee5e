//! Rings whose elements are a few words, of whatever kind.

use super::erased::ErasedOps;
use crate::dim::Const;
use crate::error::{Result, same_ring};
use crate::ring::extension::ops::ExtensionOps;
use crate::ring::intern::{Interned, interned_ring_traits};
use crate::ring::methods::*;
use crate::ring::ops::limbs::LimbOps;
use crate::ring::ops::series::SeriesOps;
use crate::ring::runtime::limbs_for;
use crate::ring::storage::{LimbStorage, Padded};
use crate::ring::{Context, Description, Ring, WordRing};

/// Z/p^N or F_p\[t\]/t^N in at most `L` words, or an extension of degree min(L, 3) of a
/// `WordRing`. Its raw data is its words, and then zeros. The shortest room that holds a ring must be taken.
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
        let Some((below, step)) = description.split_last() else {
            return limbs_for(description, description.series, Some(64 * L as u64)).map(drop);
        };
        same_ring(step.polynomial.len(), L.min(3))?;
        WordRing::accepts(&below)
    }

    fn from_description(description: &Description) -> Result<Self> {
        Self::accepts(description)?;
        let build = |description: &Description| {
            let Some((below, step)) = description.split_last() else {
                return base_ops(description);
            };
            let base = WordRing::from_description(&below)?;
            Ok(match const { L == 2 } {
                true => ErasedOps::new(ExtensionOps::of_step(base, Const::<2>, step)?),
                false => ErasedOps::new(ExtensionOps::of_step(base, Const::<3>, step)?),
            })
        };
        Interned::get(description, build).map(Self)
    }
}

interned_ring_traits!([const L: usize] PaddedRing<L>);
