//! The storage whose size is chosen at run time.

use std::boxed::Box;

use super::storage::LimbStorage;
use crate::kernel::limbs::Length;
use crate::limits::constants::ELEMENT_BITS;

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

impl Heap {
    #[inline]
    pub(super) fn of_word(word: u64) -> Self {
        Self(Place::Inline { len: 1, limbs: [word, 0, 0, 0] })
    }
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

impl Length for Heap {
    const LEN: Option<usize> = None;
}

impl LimbStorage for Heap {
    #[inline]
    fn zeroed(len: usize) -> Self {
        Self(match len {
            ..=INLINE => Place::Inline { len: len as u32, limbs: [0; INLINE] },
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
            _ => long_scratch(len, work),
        }
    }
}

/// One copy of `work` serves all the sizes of stack frame.
#[inline]
fn long_scratch<T>(len: usize, work: impl FnOnce(&mut [u64], usize) -> T) -> T {
    const MOST: usize = (ELEMENT_BITS / 64) as usize;
    let mut work = Some(work);
    let mut result = None;
    let run = &mut |limbs: &mut [u64]| result = work.take().map(|work| work(&mut limbs[..2 * len + 1], len));
    match len {
        ..=8 => lend::<17>(run),
        9..=32 => lend::<65>(run),
        33..=256 => lend::<513>(run),
        _ => lend::<{ 2 * MOST + 1 }>(run),
    }
    result.expect("the work has run")
}

/// Not inlined, so that short elements do not pay for the stack frame of long ones.
#[inline(never)]
fn lend<const SIZE: usize>(work: &mut dyn FnMut(&mut [u64])) {
    work(&mut [0; SIZE]);
}
