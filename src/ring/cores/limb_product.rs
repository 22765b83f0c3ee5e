//! Products and Montgomery's reduction on n limbs.

use super::limb_math::{add_carry, add_masked, add_row, less, mul_add, scale, sub};

/// sum += x·y, for n-limb factors and a sum of 2n + 1 limbs.
#[inline(always)]
pub const fn add_product(sum: &mut [u64], x: &[u64], y: &[u64]) {
    let (n, mut carry, mut i) = (x.len(), false, 0);
    assert!(y.len() == n && sum.len() == 2 * n + 1);
    while i < n {
        let high = add_row(sum, i, x[i], y);
        (sum[i + n], carry) = add_carry(sum[i + n], high, carry);
        i += 1;
    }
    sum[2 * n] += carry as u64;
}

/// Adds to `sum`, of 2n + 1 limbs, the multiple of m that clears its low n limbs. `minus_inverse` is
/// −1/m modulo 2^64.
#[inline(always)]
pub const fn montgomery(sum: &mut [u64], modulus: &[u64], minus_inverse: u64) {
    let (n, mut carry, mut i) = (modulus.len(), false, 0);
    assert!(sum.len() == 2 * n + 1);
    while i < n {
        let high = add_row(sum, i, sum[i].wrapping_mul(minus_inverse), modulus);
        (sum[i + n], carry) = add_carry(sum[i + n], high, carry);
        i += 1;
    }
    sum[2 * n] += carry as u64;
}

/// What `settle` needs for a long sum, from the top limb of m.
pub const fn reciprocal(highest_limb: u64) -> u64 {
    u64::MAX / ((highest_limb >> 32) + 1)
}

/// Brings below m the high n + 1 limbs that `montgomery` leaves, of a sum of fewer than 2^28 products
/// of residues, or of just one if there is no `reciprocal`.
#[inline(always)]
pub const fn settle<'h>(high: &'h mut [u64], modulus: &[u64], reciprocal: Option<u64>) -> &'h [u64] {
    let n = modulus.len();
    let (mut top, result) = (high[n], high.split_at_mut(n).0);
    // For k products the value is below (k·m/2^(64n) + 1)·m, so it reaches 2m only if the divisor is
    // above 16. The estimated quotient is then less than 2 too small. A large divisor takes it always,
    // as that branch could not be predicted.
    let (leading, divisor) = (top << 32 | result[n - 1] >> 32, (modulus[n - 1] >> 32) + 1);
    if let Some(reciprocal) = reciprocal
        && (divisor > 1 << 27 || leading > divisor + divisor / 2)
    {
        top -= sub_multiple(result, mul_add(leading, reciprocal, 0, 0).1, modulus);
    }
    let negative = top < sub(result, modulus) as u64;
    add_masked(result, modulus, (negative as u64).wrapping_neg());
    result
}

/// x = x·factor modulo m, for x < m and factor < 2^31, in linear time.
pub fn scale_mod(x: &mut [u64], factor: u64, modulus: &[u64]) {
    let mut top = scale(x, factor, 0);
    let last = modulus.iter().rposition(|&limb| limb != 0).unwrap_or(0);
    // Keep 32 bits of m, and so fewer than 64 of the product.
    let from = (64 * last + modulus[last].ilog2() as usize).saturating_sub(31);
    let leading = |limbs: &[u64], top: u64| {
        let limb = |index: usize| u128::from(limbs.get(index).copied().unwrap_or(top));
        ((limb(from / 64) | limb(from / 64 + 1) << 64) >> (from % 64)) as u64
    };
    top -= sub_multiple(x, leading(x, top) / (leading(modulus, 0) + u64::from(from > 0)), modulus);
    while top != 0 || !less(x, modulus) {
        top -= u64::from(sub(x, modulus));
    }
}

/// x −= factor·y, returning the limb borrowed.
#[inline(always)]
const fn sub_multiple(x: &mut [u64], factor: u64, y: &[u64]) -> u64 {
    let (mut borrow, mut i) = (0, 0);
    while i < y.len() {
        let (low, high) = mul_add(factor, y[i], borrow, 0);
        let (difference, under) = x[i].overflowing_sub(low);
        (x[i], borrow) = (difference, high + under as u64);
        i += 1;
    }
    borrow
}

/// `add_product` for `L` limbs: in line if that is short, and else one copy for all rings of that size.
#[inline(always)]
pub fn add_product_fixed<const L: usize>(sum: &mut [u64], x: &[u64], y: &[u64]) {
    #[inline(never)]
    fn shared<const L: usize>(sum: &mut [u64], x: &[u64], y: &[u64]) {
        add_product(sum, &x[..L], &y[..L]);
    }
    if L <= 4 { add_product(sum, &x[..L], &y[..L]) } else { shared::<L>(sum, x, y) }
}

/// The same for `montgomery`.
#[inline(always)]
pub fn montgomery_fixed<const L: usize>(sum: &mut [u64], modulus: &[u64], minus_inverse: u64) {
    #[inline(never)]
    fn shared<const L: usize>(sum: &mut [u64], modulus: &[u64], minus_inverse: u64) {
        montgomery(sum, &modulus[..L], minus_inverse);
    }
    if L <= 4 { montgomery(sum, &modulus[..L], minus_inverse) } else { shared::<L>(sum, modulus, minus_inverse) }
}

/// Calls the fixed form of a function if there is one for this many limbs.
macro_rules! by_length {
    ($len:expr, $fixed:ident, $any:ident, $arguments:tt) => {
        by_length!(@list $len, $fixed, $any, $arguments, 1 2 3 4 5 6 7 8)
    };
    (@list $len:expr, $fixed:ident, $any:ident, $arguments:tt, $($limbs:literal)*) => {
        match $len {
            $($limbs => $fixed::<$limbs> $arguments,)*
            _ => $any $arguments,
        }
    };
}

/// `add_product` for a length known at run time.
#[inline(never)]
pub fn add_product_any(sum: &mut [u64], x: &[u64], y: &[u64]) {
    by_length!(x.len(), add_product_fixed, add_product, (sum, x, y))
}

/// The same for `montgomery`.
#[inline(never)]
pub fn montgomery_any(sum: &mut [u64], modulus: &[u64], minus_inverse: u64) {
    by_length!(modulus.len(), montgomery_fixed, montgomery, (sum, modulus, minus_inverse))
}
