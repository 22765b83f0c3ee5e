//! Products of natural numbers. The functions that start with `add` choose the method by the length.

use crypto_bigint::{Limb, UintRef, Word};

use super::columns::{ROWS, add_rows};
use super::convolution;
use super::{
    AnyLength, INLINE_LIMBS, Length, add_carry, add_row, add_word, scale, trimmed,
    with_constant_length,
};
use crate::kernel::abilities;
use crate::kernel::scratch::with_zeros;
use crate::kernel::transform::{Factors, Transform};

/// From this many limbs, products go by columns.
pub const COLUMN_LIMBS: usize = 12;

/// From this many limbs, vectors beat columns.
const SHORTEST_CONVOLUTION: usize = 15;

/// From this many limbs, crypto-bigint's Karatsuba repays the copies into its own limbs.
const KARATSUBA_LIMBS: usize = 64;

/// Transforms overtake Karatsuba's method at this many limbs with no vectors, and scalar code at so
/// many with the best.
const TRANSFORM_LIMBS: usize = 224;
pub const SHORTEST_TRANSFORM: usize = 24;

/// Whether transforms beat scalar code on so many limbs. It is a constant for short types.
#[inline(always)]
pub fn suits_transform<S: Length>(len: usize) -> bool {
    let len = S::LEN.unwrap_or(len);
    len.min(S::MOST) >= SHORTEST_TRANSFORM && {
        let abilities = abilities();
        len >= match (abilities.has_long_multiply, abilities.has_vectors) {
            (true, _) => SHORTEST_TRANSFORM,
            (false, true) => 40,
            (false, false) => TRANSFORM_LIMBS,
        }
    }
}

/// Whether products of so many limbs are fastest by `convolution`. That goes before a transform.
#[inline(always)]
fn suits_convolution<S: Length>(len: usize) -> bool {
    (SHORTEST_CONVOLUTION..=convolution::MOST_LIMBS).contains(&len.min(S::MOST))
        && abilities().has_vectors
}

/// Whether a whole product and a low one beat Montgomery's reduction by columns.
#[inline(always)]
pub fn reduces_by_products<S: Length>(len: usize) -> bool {
    len.min(S::MOST) >= 32 && {
        let abilities = abilities();
        len >= match (abilities.has_long_multiply, abilities.has_vectors) {
            (true, _) => 32,
            (false, true) => 56,
            (false, false) => 2 * TRANSFORM_LIMBS,
        }
    }
}

/// Whether one product is for `add_long_product`. It needs more limbs than a sum does to repay cutting
/// them into digits.
#[inline(always)]
fn is_long<S: Length>(len: usize) -> bool {
    len.min(S::MOST) >= KARATSUBA_LIMBS || suits_convolution::<S>(len * 3 / 4)
}

/// The transform for factors of `len` limbs and a sum of `wanted`, if they are long.
#[inline(always)]
pub fn transform<S: Length>(len: usize, wanted: usize) -> Option<Transform> {
    let factors = Factors {
        len,
        width: 64,
        largest: u64::MAX,
    };
    suits_transform::<S>(len).then(|| Transform::new(factors, wanted))?
}

/// sum += Σ x·y, for factors of n limbs each. The sum has 2n + 1 limbs, or n to be cut to those.
#[inline(always)]
pub fn add_products<'a, S: Length>(
    sum: &mut [u64],
    n: usize,
    mut pairs: impl Iterator<Item = (&'a [u64], &'a [u64])>,
) {
    if const { S::MOST >= SHORTEST_CONVOLUTION } && suits_convolution::<S>(n) {
        return convolution::dot(sum, n, &mut pairs);
    }
    if const { S::MOST >= SHORTEST_TRANSFORM }
        && let Some(transform) = transform::<S>(n, sum.len())
    {
        return transform.dot(&mut pairs, &mut |part| part.add_to(sum));
    }
    for (x, y) in pairs {
        if sum.len() == n {
            add_low_product::<S>(sum, x, y);
        } else {
            add_product::<S>(sum, x, y);
        }
    }
}

/// sum += x·y, for a sum with one limb more than the factors together.
#[inline(always)]
pub fn add_product<S: Length>(sum: &mut [u64], x: &[u64], y: &[u64]) {
    #[inline(never)]
    fn long<S: Length>(sum: &mut [u64], x: &[u64], y: &[u64]) {
        if is_long::<S>(x.len()) {
            add_long_product(sum, x, y);
        } else if y.len().min(S::MOST) >= COLUMN_LIMBS {
            by_columns(sum, x, y);
        } else if x.len() == y.len() && S::LEN.is_none_or(|len| len == x.len()) {
            with_constant_length::<S>(
                x.len(),
                #[inline(always)]
                |n| schoolbook(sum, &x[..n], &y[..n]),
            );
        } else {
            schoolbook(sum, x, y);
        }
    }
    if y.len() <= INLINE_LIMBS {
        schoolbook(sum, x, y)
    } else {
        long::<S>(sum, x, y)
    }
}

/// sum += x·y modulo 2^(64n), for a sum of n limbs and factors of at least as many.
#[inline(always)]
pub fn add_low_product<S: Length>(sum: &mut [u64], x: &[u64], y: &[u64]) {
    let n = sum.len();
    if is_long::<S>(n) {
        return add_long_product(sum, &x[..n], &y[..n]);
    }
    for i in 0..n {
        add_row(sum, i, x[i], &y[..n - i]);
    }
}

/// Writes base^exponent to zeroed limbs that hold it.
pub fn write_power(limbs: &mut [u64], base: u64, exponent: u32) {
    if let Some(power) = base.checked_pow(exponent) {
        limbs[0] = power;
        return;
    }
    write_power(limbs, base, exponent / 2);
    let len = trimmed(limbs).len();
    with_zeros(2 * len + 1, |square| {
        add_product::<AnyLength>(square, &limbs[..len], &limbs[..len]);
        scale(square, base.pow(exponent % 2), 0);
        let square = trimmed(square);
        limbs[..square.len()].copy_from_slice(square);
    });
}

/// `add_product`, row by row. Constants are computed with it too.
#[inline(always)]
pub const fn schoolbook(sum: &mut [u64], x: &[u64], y: &[u64]) {
    let n = y.len();
    assert!(sum.len() == x.len() + n + 1);
    let mut carry = false;
    let mut i = 0;
    while i < x.len() {
        let high = add_row(sum, i, x[i], y);
        (sum[i + n], carry) = add_carry(sum[i + n], high, carry);
        i += 1;
    }
    sum[x.len() + n] += carry as u64;
}

fn by_columns(sum: &mut [u64], x: &[u64], y: &[u64]) {
    let (first, groups) = x.as_rchunks::<ROWS>();
    let n = y.len();
    // The first rows leave their carry in the next limb, which is put aside meanwhile.
    let end = first.len() + n;
    let next = core::mem::take(&mut sum[end]);
    schoolbook(&mut sum[..=end], first, y);
    let mut carry = core::mem::replace(&mut sum[end], next);
    for (start, &rows) in (first.len()..).step_by(ROWS).zip(groups) {
        carry = add_rows(&mut sum[start..], rows, y, carry);
    }
    sum[x.len() + n] += carry;
}

/// crypto-bigint's limbs in one of ours: it has 32-bit words on some targets.
pub const PARTS: usize = 8 / Limb::BYTES;

/// sum += x·y, as far as `sum` reaches, for x no longer than y.
#[inline(never)]
fn add_long_product(sum: &mut [u64], x: &[u64], y: &[u64]) {
    if suits_convolution::<AnyLength>(y.len()) {
        convolution::dot(sum, y.len(), &mut core::iter::once((x, y)));
    } else if let Some(transform) = transform::<AnyLength>(y.len(), sum.len()) {
        transform.dot(&mut core::iter::once((x, y)), &mut |part| part.add_to(sum));
    } else if y.len() <= TRANSFORM_LIMBS {
        karatsuba(sum, x, y);
    } else {
        // Only a storage far larger than any element comes here.
        for (place, &factor) in x.iter().enumerate() {
            let reach = y.len().min(sum.len() - place);
            let carry = add_row(sum, place, factor, &y[..reach]);
            add_word(&mut sum[place + reach..], carry);
        }
    }
}

#[inline(never)]
fn karatsuba(sum: &mut [u64], x: &[u64], y: &[u64]) {
    const MOST: usize = TRANSFORM_LIMBS;
    let mut buffer = [[[Limb::ZERO; PARTS]; MOST]; 4];
    let (factors, product) = buffer.as_flattened_mut().split_at_mut(2 * MOST);
    for (parts, &limb) in factors.iter_mut().zip(x.iter().chain(y)) {
        *parts = core::array::from_fn(|part| Limb((limb >> (part * 64 / PARTS)) as Word));
    }
    let (left, right) = factors[..x.len() + y.len()].split_at_mut(x.len());
    let product = &mut product[..sum.len().min(x.len() + y.len())];
    let out = UintRef::new_flattened_mut(product);
    UintRef::new_flattened_mut(left).wrapping_mul(UintRef::new_flattened_mut(right), out);

    let join = |parts: &[Limb; PARTS]| {
        (0..PARTS)
            .map(|part| u64::from(parts[part]) << (part * 64 / PARTS))
            .sum()
    };
    let mut carry = false;
    for (index, limb) in sum.iter_mut().enumerate() {
        (*limb, carry) = add_carry(*limb, product.get(index).map_or(0, join), carry);
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use std::vec;

    use super::*;
    use crate::kernel::tests::on_each_instruction_set;

    /// Enough terms to overflow any column that is not emptied in time.
    #[test]
    fn sums_of_the_largest_products_agree_with_schoolbook() {
        for (n, terms) in [(15, 230), (26, 140), (192, 20)] {
            let x = vec![u64::MAX; n];
            let mut expected = vec![0; 2 * n + 1];
            (0..terms).for_each(|_| schoolbook(&mut expected, &x, &x));
            on_each_instruction_set(|| {
                for len in [n, 2 * n + 1] {
                    let mut sum = vec![0; len];
                    let pairs = core::iter::repeat_n((&x[..], &x[..]), terms);
                    add_products::<AnyLength>(&mut sum, n, pairs);
                    assert!(sum == expected[..len], "{n} limbs");
                }
            });
        }
    }

    #[test]
    fn long_products_agree_with_schoolbook() {
        let mixed = |index: usize| (index as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        for (short, long) in [
            (3, 12),
            (13, 15),
            (32, 32),
            (33, 47),
            (128, 128),
            (129, 129),
            (26, 192),
            (100, 513),
            (600, 2048),
            (40, 2049),
        ] {
            for limb in [&mixed as &dyn Fn(usize) -> u64, &|_| u64::MAX] {
                let x: vec::Vec<_> = (0..short).map(limb).collect();
                let y: vec::Vec<_> = (7..7 + long).map(limb).collect();
                let mut start = vec![u64::MAX; short + long + 1];
                start[short + long] = 0;
                let mut expected = start.clone();
                schoolbook(&mut expected, &x, &y);
                on_each_instruction_set(|| {
                    let mut whole = start.clone();
                    let mut low = start[..short].to_vec();
                    add_product::<AnyLength>(&mut whole, &x, &y);
                    add_low_product::<AnyLength>(&mut low, &x, &y);
                    assert!(
                        whole == expected && low == expected[..short],
                        "{short} by {long}"
                    );
                });
            }
        }
    }
}
