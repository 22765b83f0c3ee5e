//! Eight lanes, with the 52-bit multiply-adds of AVX-512 IFMA.

#![allow(unsafe_code)]

use core::arch::x86_64::*;

use super::avx2::{join_halves, register_methods};
use super::lanes::{ByWidth, Lane, Lanes, MASK52, Task};

/// Only [`run`] makes one, so its methods may assume the instructions that `run` enables.
#[derive(Clone, Copy)]
pub struct Avx512(());

#[target_feature(enable = "avx2,bmi2,pclmulqdq,vpclmulqdq,avx512f,avx512dq,avx512vl,avx512ifma")]
pub fn run<T: Task>(task: T) -> T::Output {
    task.run(Avx512(()))
}

/// One bit for each of the first 8 items.
#[inline(always)]
fn present(len: usize) -> u8 {
    ((1u32 << len.min(8)) - 1) as u8
}

impl Lanes for Avx512 {
    const WIDTH: usize = 8;
    type Vector = __m512i;
    type Operand = __m512i;
    /// Columns of weight 1 and 2^52.
    type Wide = [__m512i; 2];
    type Modular = super::modular::Montgomery<Self>;

    #[inline(always)]
    fn load<W: Lane>(self, items: &[W]) -> __m512i {
        let len = items.len();
        let mask = present(items.len());
        // SAFETY: `self` proves AVX-512. Whole loads need 8 items, and the mask selects only those
        // present.
        unsafe {
            match W::by_width(items) {
                ByWidth::Half(items) if len >= 8 => {
                    _mm512_cvtepu32_epi64(_mm256_loadu_si256(items.as_ptr().cast()))
                }
                ByWidth::Half(items) => {
                    _mm512_cvtepu32_epi64(_mm256_maskz_loadu_epi32(mask, items.as_ptr().cast()))
                }
                ByWidth::Full(items) => _mm512_maskz_loadu_epi64(mask, items.as_ptr().cast()),
            }
        }
    }

    #[inline(always)]
    fn store<W: Lane>(self, items: &mut [W], value: __m512i) {
        let len = items.len();
        let mask = present(items.len());
        // SAFETY: `self` proves AVX-512. Whole stores need 8 items, and the mask selects only those
        // present.
        unsafe {
            match W::by_width_mut(items) {
                ByWidth::Half(items) => {
                    // A permutation, as a narrowing store under a mask is very slow on AMD
                    // processors.
                    let lows = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 0, 0, 0, 0, 0, 0, 0, 0);
                    let packed = _mm512_castsi512_si256(_mm512_permutexvar_epi32(lows, value));
                    if len >= 8 {
                        _mm256_storeu_si256(items.as_mut_ptr().cast(), packed);
                    } else {
                        _mm256_mask_storeu_epi32(items.as_mut_ptr().cast(), mask, packed);
                    }
                }
                ByWidth::Full(items) => {
                    _mm512_mask_storeu_epi64(items.as_mut_ptr().cast(), mask, value)
                }
            }
        }
    }

    register_methods! {
        fn splat(self, value: u64) -> __m512i { _mm512_set1_epi64(value as i64) }
        fn add(self, a: __m512i, b: __m512i) -> __m512i { _mm512_add_epi64(a, b) }
        fn sub(self, a: __m512i, b: __m512i) -> __m512i { _mm512_sub_epi64(a, b) }
        fn and(self, a: __m512i, b: __m512i) -> __m512i { _mm512_and_si512(a, b) }
        fn or(self, a: __m512i, b: __m512i) -> __m512i { _mm512_or_si512(a, b) }
        fn unless(self, mask: __m512i, a: __m512i) -> __m512i { _mm512_andnot_si512(mask, a) }
        fn select(self, mask: __m512i, a: __m512i, b: __m512i) -> __m512i {
            _mm512_mask_blend_epi64(_mm512_movepi64_mask(mask), b, a)
        }
        fn shl(self, a: __m512i, bits: u32) -> __m512i { _mm512_sllv_epi64(a, self.splat(bits.into())) }
        fn shr(self, a: __m512i, bits: u32) -> __m512i { _mm512_srlv_epi64(a, self.splat(bits.into())) }
        fn at_most(self, a: __m512i, b: __m512i) -> __m512i { _mm512_movm_epi64(_mm512_cmple_epu64_mask(a, b)) }
        fn any(self, a: __m512i) -> bool { _mm512_test_epi64_mask(a, a) != 0 }
        fn zip(self, a: __m512i, b: __m512i) -> [__m512i; 2] {
            [
                _mm512_permutex2var_epi64(a, _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), b),
                _mm512_permutex2var_epi64(a, _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15), b),
            ]
        }
        fn sub_mod(self, a: __m512i, b: __m512i, modulus: __m512i) -> __m512i {
            let difference = self.sub(a, b);
            _mm512_min_epu64(difference, self.add(difference, modulus))
        }
        fn wrapping_mul(self, a: __m512i, b: __m512i) -> __m512i { _mm512_mullo_epi64(a, b) }
        fn small_mul_add(self, sum: __m512i, a: __m512i, b: __m512i) -> __m512i { _mm512_madd52lo_epu64(sum, a, b) }
        fn mul_add(self, sum: [__m512i; 2], a: __m512i, b: __m512i) -> [__m512i; 2] {
            [_mm512_madd52lo_epu64(sum[0], a, b), _mm512_madd52hi_epu64(sum[1], a, b)]
        }
        fn low52(self, a: __m512i, b: __m512i) -> __m512i { _mm512_madd52lo_epu64(self.splat(0), a, b) }
        fn high52(self, a: __m512i, b: __m512i) -> __m512i { _mm512_madd52hi_epu64(self.splat(0), a, b) }
    }

    #[inline(always)]
    fn operand(self, a: __m512i) -> __m512i {
        a
    }

    register_methods! {
        fn carryless_mul(self, a: u64, b: u64) -> u128 {
            join_halves(_mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64)))
        }
        fn carryless_pairs(self, a: &[[u64; 2]], b: &[[u64; 2]]) -> u128 {
            let mut sum = self.splat(0);
            for (a, b) in a.as_chunks::<4>().0.iter().zip(b.as_chunks::<4>().0) {
                let both = _mm512_xor_si512(self.load(a.as_flattened()), self.load(b.as_flattened()));
                sum = _mm512_xor_si512(sum, _mm512_clmulepi64_epi128::<1>(both, both));
            }
            let half = _mm256_xor_si256(_mm512_castsi512_si256(sum), _mm512_extracti64x4_epi64::<1>(sum));
            join_halves(_mm_xor_si128(_mm256_castsi256_si128(half), _mm256_extracti128_si256::<1>(half)))
        }
    }

    #[inline(always)]
    fn wide_zero(self) -> [__m512i; 2] {
        [self.splat(0); 2]
    }

    #[inline(always)]
    fn join(self, low: __m512i, high: __m512i) -> [__m512i; 2] {
        [low, high]
    }

    #[inline(always)]
    fn split(self, sum: [__m512i; 2]) -> [__m512i; 2] {
        [
            self.and(sum[0], self.splat(MASK52)),
            self.add(sum[1], self.shr(sum[0], 52)),
        ]
    }
}
