//! The storage whose size is chosen at run time.

use std::boxed::Box;

use super::storage::LimbStorage;
use crate::kernel::limbs::Length;
use crate::kernel::scratch::with_zeros;

const INLINE: usize = 4;

/// Storage whose size is chosen at run time: inline up to 256 bits, and on the heap above.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Heap(Place);

/// A general small vector cannot copy its inline limbs as one block, which makes a sum of short
/// elements several times slower.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Place {
    /// The limbs past the length are zero.
    Inline {
        len: u32,
        limbs: [u64; INLINE],
    },
    Boxed(Box<[u64]>),
}

impl Clone for Heap {
    #[inline]
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        match (&mut self.0, &source.0) {
            (Place::Boxed(limbs), Place::Boxed(source)) => limbs.clone_from(source),
            (place, source) => *place = source.clone(),
        }
    }
}

impl crate::dim::stack::Filler for Heap {}

impl Length for Heap {
    const LEN: Option<usize> = None;
}

impl LimbStorage for Heap {
    #[inline]
    fn zeroed(len: usize) -> Self {
        Self(match len {
            ..=INLINE => Place::Inline {
                len: len as u32,
                limbs: [0; INLINE],
            },
            _ => Place::Boxed(std::vec![0; len].into()),
        })
    }

    #[inline]
    fn limbs(&self) -> &[u64] {
        match &self.0 {
            Place::Inline { len, limbs } => &limbs[..INLINE.min(*len as usize)],
            Place::Boxed(limbs) => limbs,
        }
    }

    #[inline]
    fn limbs_mut(&mut self) -> &mut [u64] {
        match &mut self.0 {
            Place::Inline { len, limbs } => &mut limbs[..INLINE.min(*len as usize)],
            Place::Boxed(limbs) => limbs,
        }
    }

    #[inline(always)]
    fn first(&self, len: usize) -> &[u64] {
        match &self.0 {
            Place::Inline { limbs, .. } => &limbs[..len],
            Place::Boxed(limbs) if len > INLINE => &limbs[..len],
            Place::Boxed(_) => unreachable!("short elements are inline"),
        }
    }

    #[inline(always)]
    fn first_mut(&mut self, len: usize) -> &mut [u64] {
        match &mut self.0 {
            Place::Inline { limbs, .. } => &mut limbs[..len],
            Place::Boxed(limbs) if len > INLINE => &mut limbs[..len],
            Place::Boxed(_) => unreachable!("short elements are inline"),
        }
    }

    /// A copy of a variable length would be a call, and would stall the move of its result.
    #[inline(always)]
    fn from_limbs(limbs: &[u64]) -> Self {
        Self(match limbs.len() {
            len @ ..=INLINE => Place::Inline {
                len: len as u32,
                limbs: core::array::from_fn(|index| limbs.get(index).copied().unwrap_or(0)),
            },
            _ => Place::Boxed(limbs.into()),
        })
    }

    #[inline(always)]
    fn with_len<T>(len: usize, work: impl FnOnce(usize) -> T) -> T {
        match len {
            1 => work(1),
            2 => work(2),
            _ => work(len),
        }
    }

    #[inline(always)]
    fn scratch<T>(len: usize, work: impl FnOnce(&mut [u64], usize) -> T) -> T {
        match len {
            1 => work(&mut [0; 3], 1),
            2 => work(&mut [0; 5], 2),
            3 => work(&mut [0; 7], 3),
            4 => work(&mut [0; 9], 4),
            5 => work(&mut [0; 11], 5),
            _ => with_zeros(2 * len + 1, |limbs| work(limbs, len)),
        }
    }
}
