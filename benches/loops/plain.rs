//! The yardsticks: arithmetic modulo 5^N as a user would write it.

use crypto_bigint::modular::ConstMontyForm;

use crate::power::Power;

pub trait Plain: Copy {
    fn from_limbs(limb: impl FnMut() -> u64) -> Self;
    fn dot(len: usize, pair: impl Fn(usize) -> [Self; 2]) -> Self;
}

/// One word, in Montgomery's form.
#[derive(Clone, Copy)]
pub struct Word<const N: u32>(u64);

impl<const N: u32> Word<N> {
    const MODULUS: u64 = 5u64.pow(N);
    /// The units modulo 2^64 have exponent 2^62.
    const INVERSE: u64 = {
        let mut inverse = 1u64;
        let mut bit = 0;
        while bit < 62 {
            inverse = inverse.wrapping_mul(inverse).wrapping_mul(Self::MODULUS);
            bit += 1;
        }
        inverse
    };
}

impl<const N: u32> Plain for Word<N> {
    fn from_limbs(mut limb: impl FnMut() -> u64) -> Self {
        Self(limb() % Self::MODULUS)
    }

    /// A sum in `u128`, and one reduction.
    #[inline(always)]
    fn dot(len: usize, pair: impl Fn(usize) -> [Self; 2]) -> Self {
        let mut sum = 0u128;
        for [a, b] in (0..len).map(pair) {
            sum += u128::from(a.0) * u128::from(b.0);
        }
        let multiple =
            u128::from((sum as u64).wrapping_mul(Self::INVERSE)) * u128::from(Self::MODULUS);
        let (rest, borrow) = ((sum >> 64) as u64).overflowing_sub((multiple >> 64) as u64);
        Self(rest.wrapping_add(if borrow { Self::MODULUS } else { 0 }))
    }
}

pub type Monty<const N: usize, const L: usize> = ConstMontyForm<Power<N>, L>;

impl<const N: usize, const L: usize> Plain for Monty<N, L> {
    fn from_limbs(mut limb: impl FnMut() -> u64) -> Self {
        Self::new(&crypto_bigint::Uint::from_words(
            [(); L].map(|()| limb() as _),
        ))
    }

    #[inline(always)]
    fn dot(len: usize, pair: impl Fn(usize) -> [Self; 2]) -> Self {
        let term = |t| {
            let [a, b] = pair(t);
            a * b
        };
        (1..len).fold(term(0), |sum, t| sum + term(t))
    }
}

#[inline(always)]
pub fn product<T: Plain, const D: usize, const COLS: usize>(
    a: &[[T; D]; D],
    b: &[[T; COLS]; D],
) -> [[T; COLS]; D] {
    let mut c = *b;
    for i in 0..D {
        for j in 0..COLS {
            c[i][j] = T::dot(D, |t| [a[i][t], b[t][j]]);
        }
    }
    c
}

/// The same on slices, for a size that is known at run time.
pub fn product_to<T: Plain>(a: &[T], b: &[T], c: &mut [T], cols: usize) {
    let d = b.len() / cols;
    for (row, c) in a.chunks_exact(d).zip(c.chunks_exact_mut(cols)) {
        for (j, entry) in c.iter_mut().enumerate() {
            *entry = T::dot(d, |t| [row[t], b[t * cols + j]]);
        }
    }
}
