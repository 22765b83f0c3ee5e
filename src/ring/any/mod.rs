//! One type for every ring. The library compiles what heap matrices need over it, once.

mod erased;
mod padded;
mod raw;

use erased::ErasedOps;
pub use padded::PaddedRing;
use raw::AnyRaw;

use super::extension::ops::ExtensionOps;
use super::intern::{Interned, interned_ring_traits};
use super::methods::*;
use super::{Context, Description, Ring, WordRing};
use crate::error::Result;

/// Any ring, as one type: for a program that learns at run time whether it has p-adic numbers or
/// series, and which extensions. Code over it is compiled once for all of them.
///
/// Build the ring as one of the other types, and wrap it. Heap matrices over it are factored as fast
/// as over any other; each operation on single elements costs one more call.
///
/// ```
/// use dvr::{AnyRing, DynSeriesRing, DynZpRing, Extension, Ring};
///
/// fn choose(is_series: bool, degree: usize) -> dvr::Result<AnyRing> {
///     let base = match is_series {
///         true => AnyRing::new(DynSeriesRing::new(5, 3)?),
///         false => AnyRing::new(DynZpRing::new(5, 3)?),
///     };
///     Ok(match degree {
///         1 => base,
///         _ => AnyRing::new(Extension::unramified(base, degree)?),
///     })
/// }
/// assert_eq!(choose(false, 1)?.integer(7).to_string(), "2 + 5 + O(5^3)");
/// assert_eq!(choose(true, 2)?.residue_degree(), 2);
/// // An element goes to any ring that extends its own.
/// let x = choose(true, 1)?.uniformizer();
/// assert_eq!(x.embed(choose(true, 2)?)?.to_string(), "t + O(t^3)");
/// # Ok::<(), dvr::Error>(())
/// ```
pub struct AnyRing(Interned<Constants>);

struct Constants {
    ops: ErasedOps<AnyRaw>,
    /// The ring that it extends.
    base: Option<AnyRing>,
    /// `None` if that is the ring itself.
    storage: Option<Storage>,
}

/// A value for one of the storages that heap matrices are eliminated in. The library has a copy of
/// each elimination for each of them, and no other.
#[derive(Clone, Copy)]
pub enum InStorage<Word, Short, Medium, Long> {
    /// Z/p^N in one word, whose arithmetic is inlined.
    Word(Word),
    /// Other rings of one or two words that a [`PaddedRing`] holds.
    Short(Short),
    /// Such rings of three to eight words.
    Medium(Medium),
    /// All other rings.
    Long(Long),
}

pub type ShortRing = PaddedRing<2>;
pub type MediumRing = PaddedRing<8>;

/// A ring, in the storage of its heap matrices.
pub type Storage = InStorage<WordRing, ShortRing, MediumRing, AnyRing>;

impl AnyRing {
    /// The same ring. Rings that differ only in type or storage give equal results.
    pub fn new(ring: impl Ring) -> Self {
        ring.to_any()
    }

    /// The ring that some value of another type describes itself as.
    pub(crate) fn of_existing(description: &Description) -> Self {
        Self::from_description(description).expect("a ring that exists is within the limits")
    }

    #[inline]
    pub(crate) fn storage(self) -> Storage {
        self.0.0.storage.unwrap_or(InStorage::Long(self))
    }

    /// The Z_p or F_p\[\[t\]\] at the bottom of its tower.
    #[cfg(feature = "__front")]
    pub(crate) fn bottom(self) -> Self {
        self.0.0.base.map_or(self, Self::bottom)
    }

    /// The same kind of ring with at least `precision` digits. Defining polynomials are lifted with
    /// zero digits.
    pub(crate) fn with_precision(self, precision: u32) -> Result<Self> {
        let precision = precision.div_ceil(self.ramification_index());
        Self::from_description(&self.ops().describe().with_precision(precision))
    }
}

impl Constants {
    fn new(description: &Description) -> Result<Self> {
        let storage = (WordRing::from_description(description).map(InStorage::Word))
            .or_else(|_| Context::from_description(description).map(InStorage::Short))
            .or_else(|_| Context::from_description(description).map(InStorage::Medium))
            .ok();
        let Some((below, step)) = description.split_last() else {
            let ops = padded::base_ops(description)?;
            return Ok(Self {
                ops,
                base: None,
                storage,
            });
        };
        let base = AnyRing::from_description(&below)?;
        let degree = step.polynomial.len();
        let ops = match base.storage() {
            InStorage::Word(base) => ErasedOps::new(ExtensionOps::of_step(base, degree, step)?),
            _ => ErasedOps::new(ExtensionOps::of_step(base, degree, step)?),
        };
        Ok(Self {
            ops,
            base: Some(base),
            storage,
        })
    }
}

impl Context for AnyRing {
    type Ops = ErasedOps<AnyRaw>;

    #[inline]
    fn ops(self) -> &'static Self::Ops {
        &self.0.0.ops
    }

    #[inline]
    fn to_any(self) -> Self {
        self
    }

    fn has_subring(self, other: Self) -> bool {
        core::iter::successors(Some(self), |ring| ring.0.0.base).any(|ring| ring == other)
    }

    fn accepts(description: &Description) -> Result<()> {
        description.size().map(drop)
    }

    fn from_description(description: &Description) -> Result<Self> {
        Interned::get(description, Constants::new).map(Self)
    }
}

interned_ring_traits!([] AnyRing);
