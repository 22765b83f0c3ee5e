//! Four lanes. A 52-bit operand is a double, and fused multiply-adds give both halves of a product.
//!
//! Adding 2^104 rounds a product to a multiple of 2^52, whose factor is then the double's mantissa. The
//! rest is exact and at most 2^51 in size, so adding 1.5·2^52 puts it in a mantissa too. Both are summed
//! as integers, and the exponents' bits are taken off at the end.

#![allow(unsafe_code)]

mod doubles;

use core::arch::x86_64::*;

use super::lanes::{ByWidth, Double, Lane, Lanes, MASK52, Task};

/// Only [`run`] makes one, so its methods may assume the instructions that `run` enables.
#[derive(Clone, Copy)]
pub struct Avx2(());

#[target_feature(enable = "avx2,bmi2,fma,pclmulqdq")]
pub fn run<T: Task>(task: T) -> T::Output {
    task.run(Avx2(()))
}

const MANTISSA: f64 = (1u64 << 52) as f64;
const HIGH_BIAS: f64 = MANTISSA * MANTISSA;
const LOW_BIAS: f64 = 1.5 * MANTISSA;

/// Columns of weight 1 and 2^52, each with the bits of its bias `terms` times over.
#[derive(Clone, Copy)]
pub struct Sum {
    low: __m256i,
    high: __m256i,
    terms: u64,
}

/// Methods made of intrinsics that touch no memory.
macro_rules! register_methods {
    ($(fn $name:ident($this:ident $(, $arg:ident: $kind:ty)*) -> $output:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name($this $(, $arg: $kind)*) -> $output {
            // SAFETY: `self` proves that the processor has the instructions.
            unsafe { $body }
        }
    )*};
}

pub(super) use register_methods;

/// The number in a register of 128 bits.
#[inline]
#[target_feature(enable = "avx2")]
pub fn join_halves(a: __m128i) -> u128 {
    u128::from(_mm_cvtsi128_si64(a) as u64) | u128::from(_mm_extract_epi64::<1>(a) as u64) << 64
}

impl Avx2 {
    register_methods! {
        fn half_mask(self, len: usize) -> __m128i {
            _mm_cmpgt_epi32(_mm_set1_epi32(len as i32), _mm_setr_epi32(0, 1, 2, 3))
        }
        fn full_mask(self, len: usize) -> __m256i {
            _mm256_cmpgt_epi64(self.splat(len as u64), _mm256_setr_epi64x(0, 1, 2, 3))
        }
        fn mul32(self, a: __m256i, b: __m256i) -> __m256i { _mm256_mul_epu32(a, b) }
    }
}

impl Lanes for Avx2 {
    const WIDTH: usize = 4;
    const PREPARES: bool = true;
    const HAS_DOUBLES: bool = true;
    type Vector = __m256i;
    type Operand = __m256d;
    type Wide = Sum;
    type Modular = doubles::Doubles;

    #[inline(always)]
    fn load<W: Lane>(self, items: &[W]) -> __m256i {
        let len = items.len();
        // SAFETY: `self` proves AVX2. Whole loads need 4 items, and masks select only those
        // present.
        unsafe {
            match W::by_width(items) {
                ByWidth::Half(items) if len >= 4 => {
                    _mm256_cvtepu32_epi64(_mm_loadu_si128(items.as_ptr().cast()))
                }
                ByWidth::Half(items) => _mm256_cvtepu32_epi64(_mm_maskload_epi32(
                    items.as_ptr().cast(),
                    self.half_mask(len),
                )),
                ByWidth::Full(items) if len >= 4 => _mm256_loadu_si256(items.as_ptr().cast()),
                ByWidth::Full(items) => {
                    _mm256_maskload_epi64(items.as_ptr().cast(), self.full_mask(len))
                }
            }
        }
    }

    #[inline(always)]
    fn store<W: Lane>(self, items: &mut [W], value: __m256i) {
        if items.len() < 4 {
            // Masked stores are slower than this on AMD processors.
            let mut lanes = [0u64; 4];
            // SAFETY: `self` proves AVX2, and `lanes` has 32 bytes.
            unsafe { _mm256_storeu_si256(lanes.as_mut_ptr().cast(), value) };
            return items
                .iter_mut()
                .zip(lanes)
                .for_each(|(item, lane)| *item = W::narrow(lane));
        }
        // SAFETY: `self` proves AVX2, and there are at least 4 items.
        unsafe {
            match W::by_width_mut(items) {
                ByWidth::Half(items) => {
                    let packed = _mm256_permutevar8x32_epi32(
                        value,
                        _mm256_setr_epi32(0, 2, 4, 6, 0, 0, 0, 0),
                    );
                    _mm_storeu_si128(items.as_mut_ptr().cast(), _mm256_castsi256_si128(packed));
                }
                ByWidth::Full(items) => _mm256_storeu_si256(items.as_mut_ptr().cast(), value),
            }
        }
    }

    register_methods! {
        fn splat(self, value: u64) -> __m256i { _mm256_set1_epi64x(value as i64) }
        fn add(self, a: __m256i, b: __m256i) -> __m256i { _mm256_add_epi64(a, b) }
        fn sub(self, a: __m256i, b: __m256i) -> __m256i { _mm256_sub_epi64(a, b) }
        fn and(self, a: __m256i, b: __m256i) -> __m256i { _mm256_and_si256(a, b) }
        fn or(self, a: __m256i, b: __m256i) -> __m256i { _mm256_or_si256(a, b) }
        fn unless(self, mask: __m256i, a: __m256i) -> __m256i { _mm256_andnot_si256(mask, a) }
        fn select(self, mask: __m256i, a: __m256i, b: __m256i) -> __m256i { _mm256_blendv_epi8(b, a, mask) }
        fn shl(self, a: __m256i, bits: u32) -> __m256i { _mm256_sllv_epi64(a, self.splat(bits.into())) }
        fn shr(self, a: __m256i, bits: u32) -> __m256i { _mm256_srlv_epi64(a, self.splat(bits.into())) }
        fn at_most(self, a: __m256i, b: __m256i) -> __m256i {
            let sign = self.splat(1 << 63);
            let above = _mm256_cmpgt_epi64(_mm256_xor_si256(a, sign), _mm256_xor_si256(b, sign));
            _mm256_xor_si256(above, self.splat(u64::MAX))
        }
        fn any(self, a: __m256i) -> bool { _mm256_testz_si256(a, a) == 0 }
        fn zip(self, a: __m256i, b: __m256i) -> [__m256i; 2] {
            let even = _mm256_unpacklo_epi64(a, b);
            let odd = _mm256_unpackhi_epi64(a, b);
            [_mm256_permute2x128_si256::<0x20>(even, odd), _mm256_permute2x128_si256::<0x31>(even, odd)]
        }
        fn sub_mod(self, a: __m256i, b: __m256i, modulus: __m256i) -> __m256i {
            self.add(self.sub(a, b), self.and(_mm256_cmpgt_epi64(b, a), modulus))
        }
    }

    #[inline(always)]
    fn wrapping_mul(self, a: __m256i, b: __m256i) -> __m256i {
        let cross = self.add(
            self.mul32(self.shr(a, 32), b),
            self.mul32(a, self.shr(b, 32)),
        );
        self.add(self.mul32(a, b), self.shl(cross, 32))
    }

    #[inline(always)]
    fn small_mul_add(self, sum: __m256i, a: __m256i, b: __m256i) -> __m256i {
        self.add(sum, self.mul32(a, b))
    }

    register_methods! {
        fn operand(self, a: __m256i) -> __m256d {
            let biased = _mm256_castsi256_pd(self.or(a, self.splat(MANTISSA.to_bits())));
            _mm256_sub_pd(biased, _mm256_set1_pd(MANTISSA))
        }
        fn prepare(self, a: __m256i) -> __m256i { _mm256_castpd_si256(self.operand(a)) }
        fn prepared(self, bits: __m256i) -> __m256d { _mm256_castsi256_pd(bits) }
        fn add_prepared(self, a: __m256i, b: __m256i) -> __m256d { _mm256_add_pd(self.prepared(a), self.prepared(b)) }
        fn mul_with_quotient(self, a: __m256i, w: __m256d, quotient: __m256d, m: __m256d) -> __m256i {
            // The ratio is within 2^−53 of w/m, so the rounded estimate is within 1 of a·w/m. What is
            // left is an integer below m in size, and each step to it is exact.
            let a = self.operand(a);
            let mantissa = _mm256_set1_pd(MANTISSA);
            let ratio = _mm256_fmadd_pd(quotient, _mm256_set1_pd(1.0 / MANTISSA), _mm256_set1_pd(0.5 / MANTISSA));
            let estimate = _mm256_sub_pd(_mm256_fmadd_pd(a, ratio, mantissa), mantissa);
            let high = _mm256_mul_pd(a, w);
            let rest = _mm256_add_pd(_mm256_fnmadd_pd(estimate, m, high), _mm256_fmsub_pd(a, w, high));
            let biased = _mm256_add_pd(rest, _mm256_add_pd(m, mantissa));
            self.and(_mm256_castpd_si256(biased), self.splat(MASK52))
        }
        fn mul_add(self, sum: Sum, a: __m256d, b: __m256d) -> Sum {
            let high = _mm256_fmadd_pd(a, b, _mm256_set1_pd(HIGH_BIAS));
            let rest = _mm256_add_pd(_mm256_sub_pd(_mm256_set1_pd(HIGH_BIAS), high), _mm256_set1_pd(LOW_BIAS));
            let low = _mm256_fmadd_pd(a, b, rest);
            Sum {
                low: self.add(sum.low, _mm256_castpd_si256(low)),
                high: self.add(sum.high, _mm256_castpd_si256(high)),
                terms: sum.terms + 1,
            }
        }
    }

    register_methods! {
        // One product of 32-bit lanes gives both cross terms, and each half of the second part sums one.
        fn wrapping_mul_add(self, sum: [__m256i; 2], a: __m256i, b: __m256i) -> [__m256i; 2] {
            let cross = _mm256_mullo_epi32(a, _mm256_shuffle_epi32::<0b10_11_00_01>(b));
            [self.add(sum[0], self.mul32(a, b)), _mm256_add_epi32(sum[1], cross)]
        }
        fn double(self, operation: Double, operands: [__m256i; 3]) -> __m256i {
            let [a, b, c] = [self.prepared(operands[0]), self.prepared(operands[1]), self.prepared(operands[2])];
            _mm256_castpd_si256(match operation {
                Double::Add => _mm256_add_pd(a, b),
                Double::Sub => _mm256_sub_pd(a, b),
                Double::Mul => _mm256_mul_pd(a, b),
                Double::MulAdd => _mm256_fmadd_pd(a, b, c),
                Double::SubMul => _mm256_fnmadd_pd(a, b, c),
                Double::Round => _mm256_round_pd::<{ _MM_FROUND_TO_NEAREST_INT | _MM_FROUND_NO_EXC }>(a),
            })
        }
    }

    #[inline(always)]
    fn unwrapped(self, [low, cross]: [__m256i; 2]) -> __m256i {
        self.add(low, self.shl(self.add(cross, self.shr(cross, 32)), 32))
    }

    register_methods! {
        fn carryless_mul(self, a: u64, b: u64) -> u128 {
            join_halves(_mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64)))
        }
        fn carryless_pairs(self, a: &[[u64; 2]], b: &[[u64; 2]]) -> u128 {
            let mut sum = _mm_setzero_si128();
            for (a, b) in a.iter().zip(b) {
                let a = _mm_set_epi64x(a[1] as i64, a[0] as i64);
                let both = _mm_xor_si128(a, _mm_set_epi64x(b[1] as i64, b[0] as i64));
                sum = _mm_xor_si128(sum, _mm_clmulepi64_si128::<1>(both, both));
            }
            join_halves(sum)
        }
    }

    #[inline(always)]
    fn wide_zero(self) -> Sum {
        self.join(self.splat(0), self.splat(0))
    }

    #[inline(always)]
    fn join(self, low: __m256i, high: __m256i) -> Sum {
        Sum {
            low,
            high,
            terms: 0,
        }
    }

    #[inline(always)]
    fn split(self, sum: Sum) -> [__m256i; 2] {
        // The low column is at most 2^61 in size. It borrows 2^62, as there is no signed shift.
        let low_bias = sum
            .terms
            .wrapping_mul(LOW_BIAS.to_bits())
            .wrapping_sub(1 << 62);
        let high_bias = sum
            .terms
            .wrapping_mul(HIGH_BIAS.to_bits())
            .wrapping_add(1 << 10);
        let low = self.sub(sum.low, self.splat(low_bias));
        let high = self.sub(sum.high, self.splat(high_bias));
        [
            self.and(low, self.splat(MASK52)),
            self.add(high, self.shr(low, 52)),
        ]
    }
}
