//! Residues as signed doubles. A product takes six instructions, where Montgomery's form takes about 25.

use core::arch::x86_64::*;

use super::{Avx2, LOW_BIAS, MANTISSA, register_methods};
use crate::kernel::lanes::{Lanes, MASK52};
use crate::kernel::modular::{Division, Modular, PrimePower};

/// A whole number n, with the double nearest to 1/n.
#[derive(Clone, Copy)]
struct Denominator {
    lanes: Avx2,
    value: __m256d,
    reciprocal: __m256d,
}

impl Denominator {
    #[inline(always)]
    fn new(lanes: Avx2, value: u64) -> Self {
        // The signed conversion is one instruction.
        let value = value as i64 as f64;
        Self {
            lanes,
            value: lanes.prepared(lanes.splat(value.to_bits())),
            reciprocal: lanes.prepared(lanes.splat(value.recip().to_bits())),
        }
    }

    register_methods! {
        // For |x/n| < 2^51, the sum with the bias is rounded to a whole number. So the quotient is within
        // 1/2 + |x/n|/2^53 of x/n.
        fn quotient(self, x: __m256d) -> __m256d {
            let bias = self.lanes.prepared(self.lanes.splat(LOW_BIAS.to_bits()));
            _mm256_sub_pd(_mm256_fmadd_pd(x, self.reciprocal, bias), bias)
        }
        // It is exact, as a whole number below 2^53.
        fn remainder(self, x: __m256d) -> __m256d { _mm256_fnmadd_pd(self.quotient(x), self.value, x) }
    }
}

/// Products are not divided. One of two residues is at most 4m², and m < 2^49. Its rounding and that of
/// 1/m each add less than m/4 to the m/2 of a remainder, so `mul` is below m in size, and `dot` below 2m.
#[derive(Clone, Copy)]
pub struct Doubles {
    lanes: Avx2,
    modulus: Denominator,
    prime: Denominator,
}

impl Doubles {
    register_methods! {
        fn product(self, a: __m256i, b: __m256i) -> __m256d {
            let [a, b] = [self.lanes.prepared(a), self.lanes.prepared(b)];
            let rounded = _mm256_mul_pd(a, b);
            _mm256_add_pd(self.modulus.remainder(rounded), _mm256_fmsub_pd(a, b, rounded))
        }
    }
}

impl Modular<Avx2> for Doubles {
    #[inline(always)]
    fn new(lanes: Avx2, power: PrimePower) -> Self {
        Self {
            lanes,
            modulus: Denominator::new(lanes, power.modulus.value()),
            prime: Denominator::new(lanes, power.prime),
        }
    }

    #[inline(always)]
    fn one(self) -> __m256i {
        self.lanes.splat(1f64.to_bits())
    }

    #[inline(always)]
    fn enter(self, word: __m256i) -> __m256i {
        self.lanes.prepare(word)
    }

    register_methods! {
        fn least(self, a: __m256i) -> __m256i {
            let centred = self.modulus.remainder(self.lanes.prepared(a));
            let is_negative = _mm256_cmp_pd::<_CMP_LT_OQ>(centred, _mm256_setzero_pd());
            let natural = _mm256_add_pd(centred, _mm256_and_pd(is_negative, self.modulus.value));
            let biased = _mm256_castpd_si256(_mm256_add_pd(natural, _mm256_set1_pd(MANTISSA)));
            self.lanes.and(biased, self.lanes.splat(MASK52))
        }
        fn neg(self, a: __m256i) -> __m256i { _mm256_xor_si256(a, self.lanes.splat(1 << 63)) }
        fn plus_one(self, a: __m256i) -> __m256i { _mm256_castpd_si256(self.lanes.add_prepared(a, self.one())) }
        fn mul(self, a: __m256i, b: __m256i) -> __m256i { _mm256_castpd_si256(self.product(a, b)) }
        fn dot(self, a: __m256i, x: __m256i, b: __m256i, y: __m256i) -> __m256i {
            _mm256_castpd_si256(_mm256_add_pd(self.product(a, x), self.product(b, y)))
        }
        fn divide(self, x: __m256i) -> Division<__m256i> {
            let x = self.lanes.prepared(x);
            let is_whole = _mm256_cmp_pd::<_CMP_EQ_OQ>(self.prime.remainder(x), _mm256_setzero_pd());
            Division {
                quotient: _mm256_castpd_si256(self.prime.quotient(x)),
                is_whole: _mm256_castpd_si256(is_whole),
            }
        }
    }
}
