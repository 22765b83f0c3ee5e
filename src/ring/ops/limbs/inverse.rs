//! Inverses and inverse roots modulo an odd p^N, by Newton's iteration with each step at no more precision
//! than it gains. Each costs a few products at full size, whatever that is.

use crate::kernel::limbs::montgomery::{self, Modulus};
use crate::kernel::limbs::product::{
    add_low_product, add_product, reduces_by_products, write_power,
};
use crate::kernel::limbs::{AnyLength, division::remainder, hensel_step, scale, trimmed};
use crate::kernel::scratch::with_zeros;
use crate::ring::arithmetic::methods::*;
use crate::ring::ops::word::WordOps;
use crate::ring::prime::wrapping_inverse;

/// Writes to a zeroed y the number with x·y = 2^(128n) modulo m = p^digits, where all three have n limbs:
/// the inverse in Montgomery form. `low` is the ring modulo the largest power of p that fits a word.
pub fn invert(low: &WordOps<u64>, y: &mut [u64], x: &[u64], modulus: Modulus<'_>, digits: u32) {
    let n = modulus.limbs.len();
    with_zeros(3 * n + 1, |scratch| {
        let mut right;
        let mut used;
        if n <= 2 || digits <= low.precision() {
            y[0] = invert_low_digits(low, x);
            right = low.precision();
            used = 1;
        } else {
            let (limbs, rest) = scratch.split_at_mut(n);
            let (minus_inverse, reduced) = rest.split_at_mut(n);
            let half = half_modulus(low, modulus, digits, limbs, minus_inverse);
            // It is below the square root of m·p, so it has fewer limbs than m.
            used = half.limbs.len();
            right = digits.div_ceil(2);
            divide_by_limbs(&mut reduced[..used], x, 2 * (n - used), half);
            invert(low, &mut y[..used], &reduced[..used], half, right);
        }
        let (product, sum) = scratch.split_at_mut(n);
        while right < digits {
            // y ← 2y − x·y·y.
            product.copy_from_slice(x);
            for _ in 0..2 {
                sum.fill(0);
                add_product::<AnyLength>(&mut sum[..used + n + 1], &y[..used], product);
                modulus.reduce::<AnyLength>(sum);
                product.copy_from_slice(montgomery::finish(&mut sum[n..], modulus.limbs, None));
            }
            modulus.sub(product, y);
            modulus.sub(y, product);
            right *= 2;
            used = n;
        }
    });
}

/// What `Algebra::inverse_root` is asked, in Montgomery's form on the fewest limbs.
#[derive(Clone, Copy)]
pub struct RootProblem<'a> {
    pub x: Option<&'a [u64]>,
    pub degree: u64,
    /// The first digit of the answer.
    pub residue: u64,
}

/// Writes the answer to a zeroed y.
pub fn inverse_root(
    low: &WordOps<u64>,
    y: &mut [u64],
    problem: RootProblem<'_>,
    modulus: Modulus<'_>,
    digits: u32,
) {
    let RootProblem { x, degree, residue } = problem;
    if digits <= low.precision() {
        // The form of x is that of one of its lifts to the ring of `low`.
        let root = low.inverse_root(x.map(|x| &x[0]), degree, low.natural(residue));
        y[0] = root % modulus.limbs[0];
        return;
    }
    let n = modulus.limbs.len();
    with_zeros(3 * n + 1, |scratch| {
        let (limbs, rest) = scratch.split_at_mut(n);
        let (minus_inverse, reduced) = rest.split_at_mut(n);
        let half = half_modulus(low, modulus, digits, limbs, minus_inverse);
        // The two forms of a number differ by this many limbs.
        let gap = n - half.limbs.len();
        let x_of_half = x.map(|x| {
            reduced[..n].copy_from_slice(x);
            half.clear(reduced, gap);
            remainder(&mut reduced[gap..], half.limbs);
            &reduced[gap..n]
        });
        let of_half = RootProblem {
            x: x_of_half,
            ..problem
        };
        inverse_root(low, &mut y[gap..], of_half, half, digits.div_ceil(2));
        remainder(y, modulus.limbs);

        // y ← y − (x·y^(k + 1) − y)/k.
        let step = &mut scratch[..n];
        step.copy_from_slice(y);
        for bit in (0..(degree + 1).ilog2()).rev() {
            modulus.mul(step, None);
            if (degree + 1) >> bit & 1 == 1 {
                modulus.mul(step, Some(y));
            }
        }
        if x.is_some() {
            modulus.mul(step, x);
        }
        modulus.sub(step, y);
        modulus.divide(step, degree);
        modulus.sub(y, step);
    });
}

/// The y of `invert`, modulo the modulus of `low` only.
fn invert_low_digits(low: &WordOps<u64>, x: &[u64]) -> u64 {
    let chunk = low.prime().pow(low.precision());
    if let [word] = x {
        return low.invert(&(word % chunk));
    }
    // Dividing x by 2^(128(n − 1)) makes the word's inverse the one wanted.
    let inverse = wrapping_inverse(chunk);
    let limbs = x.iter().copied().chain(core::iter::repeat(0));
    let negated = limbs.take(2 * x.len() - 2).fold(0, |borrow, limb| {
        hensel_step(limb, borrow, chunk, inverse).1
    });
    low.invert(&(chunk - negated))
}

/// The modulus p^⌈digits/2⌉, in two zeroed buffers.
fn half_modulus<'h>(
    low: &WordOps<u64>,
    modulus: Modulus<'_>,
    digits: u32,
    limbs: &'h mut [u64],
    minus_inverse: &'h mut [u64],
) -> Modulus<'h> {
    // Times the cofactor p^⌊digits/2⌋, −1/m is minus the inverse of the half.
    write_power(limbs, low.prime(), digits / 2);
    let most = (trimmed(limbs).len() + 1).min(modulus.minus_inverse.len());
    let known = if reduces_by_products::<AnyLength>(most) {
        most
    } else {
        1
    };
    add_low_product::<AnyLength>(&mut minus_inverse[..known], limbs, modulus.minus_inverse);
    scale(limbs, low.prime().pow(digits % 2), 0);
    let limbs = trimmed(limbs);
    Modulus {
        limbs,
        minus_inverse: &minus_inverse[..known.min(limbs.len())],
    }
}

/// result = x/2^(64·count) modulo m, where that plain quotient is already below m.
fn divide_by_limbs(result: &mut [u64], x: &[u64], count: usize, modulus: Modulus<'_>) {
    with_zeros(count + modulus.limbs.len() + 1, |sum| {
        sum[..x.len()].copy_from_slice(x);
        modulus.clear(sum, count);
        result.copy_from_slice(montgomery::finish(&mut sum[count..], modulus.limbs, None));
    });
}
