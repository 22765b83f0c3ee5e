//! Containers of 64-bit limbs, lowest first.

use core::fmt::Debug;
use core::hash::Hash;

use crate::dim::stack::{Filler, copied_filler};
use crate::kernel::limbs::Length;

pub trait LimbStorage: Length + Filler + Eq + Hash + Debug {
    fn zeroed(len: usize) -> Self;
    fn limbs(&self) -> &[u64];
    fn limbs_mut(&mut self) -> &mut [u64];
    /// `limbs`, for a caller that has their number, perhaps as a constant.
    #[inline(always)]
    fn first(&self, len: usize) -> &[u64] {
        &self.limbs()[..len]
    }
    #[inline(always)]
    fn first_mut(&mut self, len: usize) -> &mut [u64] {
        &mut self.limbs_mut()[..len]
    }
    #[cfg(feature = "std")]
    #[inline(always)]
    fn limb(&self, index: usize) -> u64 {
        self.limbs()[index]
    }
    /// These limbs, and then zeros if the type has more.
    #[inline(always)]
    fn from_limbs(limbs: &[u64]) -> Self {
        let mut copy = Self::zeroed(limbs.len());
        copy.first_mut(limbs.len()).copy_from_slice(limbs);
        copy
    }
    /// Hands `len` to `work`, as a constant where it can, so that short loops are written out.
    fn with_len<T>(len: usize, work: impl FnOnce(usize) -> T) -> T;
    /// As `with_len`, and lends `work` 2·len + 1 zero limbs of the stack.
    fn scratch<T>(len: usize, work: impl FnOnce(&mut [u64], usize) -> T) -> T;
}

/// Storage in `L` limbs of 64 bits, on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limbs<const L: usize>([u64; L]);

impl<const L: usize> Limbs<L> {
    pub(crate) const ZERO: Self = Self([0; L]);

    pub(crate) const fn words(&self) -> &[u64; L] {
        &self.0
    }

    pub(crate) const fn words_mut(&mut self) -> &mut [u64; L] {
        &mut self.0
    }
}

copied_filler!([const L: usize] Limbs<L>);

impl<const L: usize> Length for Limbs<L> {
    const LEN: Option<usize> = Some(L);
}

// These are always inlined, so that callers see the length as a constant.
impl<const L: usize> LimbStorage for Limbs<L> {
    #[inline(always)]
    fn zeroed(_: usize) -> Self {
        Self::ZERO
    }

    #[inline(always)]
    fn limbs(&self) -> &[u64] {
        &self.0
    }

    #[inline(always)]
    fn limbs_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }

    #[inline(always)]
    fn with_len<T>(_: usize, work: impl FnOnce(usize) -> T) -> T {
        work(L)
    }

    #[inline(always)]
    fn scratch<T>(_: usize, work: impl FnOnce(&mut [u64], usize) -> T) -> T {
        work(&mut [[0; L]; 3].as_flattened_mut()[..2 * L + 1], L)
    }
}

/// Room for `L` limbs, of which a ring may use fewer. The others are zero. One such storage serves
/// several lengths, so the library compiles its eliminations for few.
#[cfg(feature = "std")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Padded<const L: usize>([u64; L]);

#[cfg(feature = "std")]
copied_filler!([const L: usize] Padded<L>);

#[cfg(feature = "std")]
impl<const L: usize> Length for Padded<L> {
    const LEN: Option<usize> = None;
    const MOST: usize = L;
}

#[cfg(feature = "std")]
impl<const L: usize> LimbStorage for Padded<L> {
    #[inline(always)]
    fn zeroed(_: usize) -> Self {
        Self([0; L])
    }

    #[inline(always)]
    fn limbs(&self) -> &[u64] {
        &self.0
    }

    #[inline(always)]
    fn limbs_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }

    #[inline(always)]
    fn with_len<T>(len: usize, work: impl FnOnce(usize) -> T) -> T {
        match len {
            1 if const { L <= 2 } => work(1),
            _ if const { L <= 2 } => work(L),
            3 => work(3),
            4 => work(4),
            5 => work(5),
            _ => work(len.min(L)),
        }
    }

    #[inline(always)]
    fn scratch<T>(len: usize, work: impl FnOnce(&mut [u64], usize) -> T) -> T {
        Self::with_len(
            len,
            #[inline(always)]
            |n| work(&mut [[0; L]; 3].as_flattened_mut()[..2 * n + 1], n),
        )
    }
}
