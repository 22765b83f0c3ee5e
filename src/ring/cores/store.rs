//! Containers of 64-bit limbs, lowest first.

use core::fmt::Debug;
use core::hash::Hash;

use super::limb_product as product;

pub trait Store: Clone + Eq + Hash + Debug + Send + Sync + 'static {
    /// The number of limbs, if the type fixes it.
    const LEN: Option<usize>;

    fn zeroed(len: usize) -> Self;
    fn limbs(&self) -> &[u64];
    fn limbs_mut(&mut self) -> &mut [u64];
    /// Lends `work` 2·len + 1 zero limbs of the stack, and `len` itself, as a constant if the type fixes it.
    fn scratch<T>(len: usize, work: impl FnOnce(&mut [u64], usize) -> T) -> T;

    #[inline(always)]
    fn add_product(sum: &mut [u64], x: &[u64], y: &[u64]) {
        product::add_product_any(sum, x, y);
    }

    #[inline(always)]
    fn montgomery(sum: &mut [u64], modulus: &[u64], minus_inverse: u64) {
        product::montgomery_any(sum, modulus, minus_inverse);
    }
}

/// Storage in `L` limbs of 64 bits, on the stack: a `crypto_bigint::Uint<L>` on 64-bit targets.
#[derive(Clone, Copy, Debug)]
pub struct Limbs<const L: usize>(
    #[cfg(target_pointer_width = "64")] crypto_bigint::Uint<L>,
    #[cfg(not(target_pointer_width = "64"))] [u64; L],
);

#[cfg(target_pointer_width = "64")]
impl<const L: usize> Limbs<L> {
    pub(crate) const ZERO: Self = Self(crypto_bigint::Uint::from_words([0; L]));

    #[inline(always)]
    pub(crate) const fn words(&self) -> &[u64; L] {
        self.0.as_words()
    }

    #[inline(always)]
    pub(crate) const fn words_mut(&mut self) -> &mut [u64; L] {
        self.0.as_mut_words()
    }
}

#[cfg(not(target_pointer_width = "64"))]
impl<const L: usize> Limbs<L> {
    pub(crate) const ZERO: Self = Self([0; L]);

    pub(crate) const fn words(&self) -> &[u64; L] {
        &self.0
    }

    pub(crate) const fn words_mut(&mut self) -> &mut [u64; L] {
        &mut self.0
    }
}

// `Uint` compares in constant time, which is slower and of no use here.
impl<const L: usize> PartialEq for Limbs<L> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.words() == other.words()
    }
}

impl<const L: usize> Eq for Limbs<L> {}

impl<const L: usize> Hash for Limbs<L> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        self.words().hash(state);
    }
}

impl<const L: usize> Store for Limbs<L> {
    const LEN: Option<usize> = Some(L);

    #[inline(always)]
    fn zeroed(_: usize) -> Self {
        Self::ZERO
    }
    #[inline(always)]
    fn limbs(&self) -> &[u64] {
        self.words()
    }
    #[inline(always)]
    fn limbs_mut(&mut self) -> &mut [u64] {
        self.words_mut()
    }
    #[inline(always)]
    fn scratch<T>(_: usize, work: impl FnOnce(&mut [u64], usize) -> T) -> T {
        work(&mut [[0; L]; 3].as_flattened_mut()[..2 * L + 1], L)
    }
    #[inline(always)]
    fn add_product(sum: &mut [u64], x: &[u64], y: &[u64]) {
        product::add_product_fixed::<L>(sum, x, y);
    }
    #[inline(always)]
    fn montgomery(sum: &mut [u64], modulus: &[u64], minus_inverse: u64) {
        product::montgomery_fixed::<L>(sum, modulus, minus_inverse);
    }
}

/// Storage whose size is chosen at run time: inline up to 256 bits, and on the heap above.
#[cfg(feature = "std")]
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Heap(smallvec::SmallVec<[u64; 4]>);

#[cfg(feature = "std")]
impl Clone for Heap {
    #[inline]
    fn clone(&self) -> Self {
        let mut copy = Self::zeroed(self.0.len());
        copy.clone_from(self);
        copy
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        match (self.0.as_mut_slice(), source.0.as_slice()) {
            ([a], [x]) => *a = *x,
            ([a, b], [x, y]) => (*a, *b) = (*x, *y),
            (limbs, source) if limbs.len() == source.len() => limbs.copy_from_slice(source),
            _ => self.0 = source.0.clone(),
        }
    }
}

#[cfg(feature = "std")]
impl Store for Heap {
    const LEN: Option<usize> = None;

    #[inline]
    fn zeroed(len: usize) -> Self {
        use smallvec::SmallVec;
        Self(if len <= 4 { SmallVec::from_buf_and_len([0; 4], len) } else { SmallVec::from_elem(0, len) })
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
    fn scratch<T>(len: usize, work: impl FnOnce(&mut [u64], usize) -> T) -> T {
        const MOST: usize = (crate::limits::ELEMENT_BITS / 64) as usize;
        match len {
            0..=8 => tier::<17, T>(len, work),
            9..=32 => tier::<65, T>(len, work),
            33..=256 => tier::<513, T>(len, work),
            _ => tier::<{ 2 * MOST + 1 }, T>(len, work),
        }
    }
}

/// Not inlined, so that small elements do not pay for the stack frame of large ones.
#[cfg(feature = "std")]
#[inline(never)]
fn tier<const SIZE: usize, T>(len: usize, work: impl FnOnce(&mut [u64], usize) -> T) -> T {
    work(&mut [0; SIZE][..2 * len + 1], len)
}
