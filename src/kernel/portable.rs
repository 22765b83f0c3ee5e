//! One lane in plain Rust: the reference for the vector instruction sets.

use super::lanes::{Lane, Lanes, MASK52};

#[derive(Clone, Copy)]
pub struct Portable;

impl Lanes for Portable {
    const WIDTH: usize = 1;
    type Vector = u64;
    type Operand = u64;
    type Wide = u128;
    type Modular = super::modular::Montgomery<Self>;

    #[inline(always)]
    fn splat(self, value: u64) -> u64 {
        value
    }
    #[inline(always)]
    fn load<W: Lane>(self, items: &[W]) -> u64 {
        items.first().map_or(0, |item| item.widen())
    }
    #[inline(always)]
    fn store<W: Lane>(self, items: &mut [W], value: u64) {
        if let Some(item) = items.first_mut() {
            *item = W::narrow(value);
        }
    }
    #[inline(always)]
    fn add(self, a: u64, b: u64) -> u64 {
        a.wrapping_add(b)
    }
    #[inline(always)]
    fn sub(self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b)
    }
    #[inline(always)]
    fn and(self, a: u64, b: u64) -> u64 {
        a & b
    }
    #[inline(always)]
    fn or(self, a: u64, b: u64) -> u64 {
        a | b
    }
    #[inline(always)]
    fn unless(self, mask: u64, a: u64) -> u64 {
        !mask & a
    }
    #[inline(always)]
    fn select(self, mask: u64, a: u64, b: u64) -> u64 {
        mask & a | !mask & b
    }
    #[inline(always)]
    fn shl(self, a: u64, bits: u32) -> u64 {
        a << bits
    }
    #[inline(always)]
    fn shr(self, a: u64, bits: u32) -> u64 {
        a >> bits
    }
    #[inline(always)]
    fn at_most(self, a: u64, b: u64) -> u64 {
        u64::from(a <= b).wrapping_neg()
    }
    #[inline(always)]
    fn any(self, a: u64) -> bool {
        a != 0
    }
    #[inline(always)]
    fn zip(self, a: u64, b: u64) -> [u64; 2] {
        [a, b]
    }
    #[inline(always)]
    fn sub_mod(self, a: u64, b: u64, modulus: u64) -> u64 {
        let difference = a.wrapping_sub(b);
        difference.min(difference.wrapping_add(modulus))
    }
    #[inline(always)]
    fn wrapping_mul(self, a: u64, b: u64) -> u64 {
        a.wrapping_mul(b)
    }
    #[inline(always)]
    fn small_mul_add(self, sum: u64, a: u64, b: u64) -> u64 {
        sum.wrapping_add(a * b)
    }
    #[inline(always)]
    fn operand(self, a: u64) -> u64 {
        a
    }
    #[inline(always)]
    fn wide_zero(self) -> u128 {
        0
    }
    #[inline(always)]
    fn mul_add(self, sum: u128, a: u64, b: u64) -> u128 {
        sum.wrapping_add(u128::from(a) * u128::from(b))
    }
    #[inline(always)]
    fn join(self, low: u64, high: u64) -> u128 {
        (u128::from(high) << 52).wrapping_add(low.into())
    }
    #[inline(always)]
    fn split(self, sum: u128) -> [u64; 2] {
        [sum as u64 & MASK52, (sum >> 52) as u64]
    }

    #[inline(always)]
    fn carryless_mul(self, a: u64, b: u64) -> u128 {
        // Keep every fifth bit of each factor. At most 13 terms then meet in a column of an integer
        // product, so its carries never reach the next column that is kept.
        const FIFTHS: u128 = (((1 << 125) - 1) / 31) | (1 << 125);
        let mut product = 0;
        for i in 0..5 {
            for j in 0..5 {
                let term =
                    u128::from(a & (FIFTHS << i) as u64) * u128::from(b & (FIFTHS << j) as u64);
                product ^= term & FIFTHS << ((i + j) % 5);
            }
        }
        product
    }
}
