//! Natural numbers as slices of limbs. The functions are `const`, so that a static ring's constants
//! come from the code that run-time rings use.

pub mod columns;
mod convolution;
pub mod division;
pub mod fraction;
pub mod montgomery;
pub mod product;

use crate::power::wrapping_inverse;

/// A type that may fix the number of limbs, so that loops are compiled for it.
pub trait Length {
    const LEN: Option<usize>;
    /// A bound on the number of limbs. It keeps the methods for long numbers out of short ones.
    const MOST: usize = match Self::LEN {
        Some(len) => len,
        None => usize::MAX,
    };
}

/// A length that is known at run time only.
pub struct AnyLength;

impl Length for AnyLength {
    const LEN: Option<usize> = None;
}

/// Up to this many limbs, loops are written out where they are called.
const INLINE_LIMBS: usize = 4;

/// Runs a loop with a constant for its length, where the type or a short table gives one.
#[inline(always)]
fn with_constant_length<S: Length>(len: usize, work: impl FnOnce(usize)) {
    match (S::LEN, len) {
        (Some(len), _) => work(len),
        (None, 5) => work(5),
        (None, 6) => work(6),
        (None, 7) => work(7),
        (None, 8) => work(8),
        (None, _) => work(len),
    }
}

/// a·b + c + d, which cannot exceed 128 bits, as (low, high).
#[inline(always)]
pub const fn mul_add(a: u64, b: u64, c: u64, d: u64) -> (u64, u64) {
    let wide = a as u128 * b as u128 + c as u128 + d as u128;
    (wide as u64, (wide >> 64) as u64)
}

#[inline(always)]
pub const fn add_carry(a: u64, b: u64, carry: bool) -> (u64, bool) {
    let (sum, first) = a.overflowing_add(b);
    let (sum, second) = sum.overflowing_add(carry as u64);
    (sum, first | second)
}

/// x += y & mask, returning the carry.
#[inline(always)]
pub const fn add_masked(x: &mut [u64], y: &[u64], mask: u64) -> bool {
    assert!(x.len() == y.len());
    let mut carry = false;
    let mut i = 0;
    while i < x.len() {
        (x[i], carry) = add_carry(x[i], y[i] & mask, carry);
        i += 1;
    }
    carry
}

/// x −= y, returning the borrow.
#[inline(always)]
pub const fn sub(x: &mut [u64], y: &[u64]) -> bool {
    assert!(x.len() == y.len());
    let mut borrow = false;
    let mut i = 0;
    while i < x.len() {
        let (difference, first) = x[i].overflowing_sub(y[i]);
        let (difference, second) = difference.overflowing_sub(borrow as u64);
        x[i] = difference;
        borrow = first | second;
        i += 1;
    }
    borrow
}

#[inline(always)]
pub const fn less(x: &[u64], y: &[u64]) -> bool {
    let mut i = x.len();
    while i > 1 && x[i - 1] == y[i - 1] {
        i -= 1;
    }
    x[i - 1] < y[i - 1]
}

/// x = x·factor + addend, returning the limb that overflows.
#[inline(always)]
pub const fn scale(x: &mut [u64], factor: u64, addend: u64) -> u64 {
    let mut carry = addend;
    let mut i = 0;
    while i < x.len() {
        (x[i], carry) = mul_add(x[i], factor, carry, 0);
        i += 1;
    }
    carry
}

/// x += word, as far as x reaches.
pub fn add_word(x: &mut [u64], word: u64) {
    scale(x, 1, word);
}

/// The limbs up to the last that is not zero, and at least one.
pub fn trimmed(x: &[u64]) -> &[u64] {
    &x[..=x.iter().rposition(|&limb| limb != 0).unwrap_or(0)]
}

/// sum\[at..at + y.len()\] += factor·y, returning the limb that overflows.
#[inline(always)]
pub const fn add_row(sum: &mut [u64], at: usize, factor: u64, y: &[u64]) -> u64 {
    let sum = sum.split_at_mut(at).1.split_at_mut(y.len()).0;
    let mut carry = 0;
    let mut j = 0;
    while j < y.len() {
        (sum[j], carry) = mul_add(factor, y[j], sum[j], carry);
        j += 1;
    }
    carry
}

/// x −= factor·y, returning the limb borrowed.
#[inline(always)]
const fn sub_multiple(x: &mut [u64], factor: u64, y: &[u64]) -> u64 {
    let mut borrow = 0;
    let mut i = 0;
    while i < y.len() {
        let (low, high) = mul_add(factor, y[i], borrow, 0);
        let (difference, under) = x[i].overflowing_sub(low);
        x[i] = difference;
        borrow = high + under as u64;
        i += 1;
    }
    borrow
}

/// One limb of Hensel's division by an odd word: the limb of the quotient, and the next borrow.
/// After the last of n limbs, x ≡ −borrow·2^(64n) modulo the divisor, and borrow < divisor.
#[inline(always)]
pub fn hensel_step(limb: u64, borrow: u64, divisor: u64, inverse: u64) -> (u64, u64) {
    let (rest, under) = limb.overflowing_sub(borrow);
    let quotient = rest.wrapping_mul(inverse);
    (
        quotient,
        mul_add(quotient, divisor, 0, 0).1 + u64::from(under),
    )
}

/// Minus x/2^(64n) modulo an odd word, given the inverse of that modulo 2^64.
#[inline]
pub fn hensel_borrow(x: &[u64], divisor: u64, inverse: u64) -> u64 {
    (x.iter()).fold(0, |borrow, &limb| {
        hensel_step(limb, borrow, divisor, inverse).1
    })
}

/// x /= divisor if that odd word divides it, and in any case modulo 2^(64n). Returns 0 exactly then, and else a word below the
/// divisor that is x times a unit modulo it.
#[inline]
pub fn divide_exactly(x: &mut [u64], divisor: u64) -> u64 {
    let inverse = wrapping_inverse(divisor);
    x.iter_mut().fold(0, |borrow, limb| {
        let next;
        (*limb, next) = hensel_step(*limb, borrow, divisor, inverse);
        next
    })
}

/// x /= divisor, returning the remainder.
pub fn divide(x: &mut [u64], divisor: u64) -> u64 {
    x.iter_mut()
        .rev()
        .skip_while(|limb| **limb == 0)
        .fold(0, |rest, limb| {
            let wide = u128::from(rest) << 64 | u128::from(*limb);
            *limb = (wide / u128::from(divisor)) as u64;
            (wide as u64).wrapping_sub(limb.wrapping_mul(divisor))
        })
}

#[inline]
pub fn is_zero(x: &[u64]) -> bool {
    x.iter().all(|&limb| limb == 0)
}

#[inline]
pub fn trailing_zeros(x: &[u64]) -> Option<u32> {
    x.iter()
        .position(|&limb| limb != 0)
        .map(|i| 64 * i as u32 + x[i].trailing_zeros())
}

/// The position of the highest bit that is set.
pub fn highest_bit(x: &[u64]) -> Option<usize> {
    x.iter()
        .rposition(|&limb| limb != 0)
        .map(|i| 64 * i + x[i].ilog2() as usize)
}

/// x modulo 2^bits.
#[inline]
pub fn keep_bits(x: &mut [u64], bits: usize) {
    // No limb is picked by a variable index, so a short x can stay in registers.
    for (i, limb) in x.iter_mut().enumerate() {
        *limb &= !u64::MAX.unbounded_shl(bits.saturating_sub(64 * i) as u32);
    }
}

/// result = x·2^bits, rounded down and cut to the length of `result`.
#[inline]
pub fn shift_bits(result: &mut [u64], x: &[u64], bits: i64) {
    let words = (-bits).div_euclid(64);
    let offset = (-bits).rem_euclid(64);
    let limb = |index: i64| {
        u128::from(
            usize::try_from(index)
                .ok()
                .and_then(|i| x.get(i).copied())
                .unwrap_or(0),
        )
    };
    for (index, place) in (words..).zip(result) {
        *place = ((limb(index) | limb(index + 1) << 64) >> offset) as u64;
    }
}
