//! Square and multiply, and the powers and inverses of words.

/// `base` to the power `exponent`, in any ring whose product may fail.
pub fn power<T: Clone, E>(
    one: T,
    base: &T,
    exponent: u64,
    product: impl Fn(&T, &T) -> Result<T, E>,
) -> Result<T, E> {
    let Some(top) = exponent.checked_ilog2() else {
        return Ok(one);
    };
    (0..top).rev().try_fold(base.clone(), |power, bit| {
        let square = product(&power, &power)?;
        if exponent >> bit & 1 == 1 {
            product(&square, base)
        } else {
            Ok(square)
        }
    })
}

pub const fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    (a as u128 * b as u128 % modulus as u128) as u64
}

pub const fn pow_mod(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut power = 1;
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = mul_mod(power, base, modulus);
        }
        base = mul_mod(base, base, modulus);
        exponent >>= 1;
    }
    power
}

/// The inverse of an odd number modulo 2^64.
#[inline]
pub const fn wrapping_inverse(odd: u64) -> u64 {
    // 3x xor 2 has five right bits, and each round doubles them.
    let mut inverse = odd.wrapping_mul(3) ^ 2;
    let mut error = 1u64.wrapping_sub(odd.wrapping_mul(inverse));
    let mut round = 0;
    while round < 4 {
        inverse = inverse.wrapping_mul(error.wrapping_add(1));
        error = error.wrapping_mul(error);
        round += 1;
    }
    inverse
}

/// The inverse of `unit` modulo a number coprime to it, by Euclid's algorithm.
pub const fn inverse_mod(unit: u64, modulus: u64) -> u64 {
    let mut a = modulus;
    let mut b = unit % modulus;
    // The cofactors alternate in sign; these are their sizes, at most `modulus`.
    let mut previous = 0u64;
    let mut current = 1u64;
    let mut negative = false;
    while b > 1 {
        (previous, current, negative) = (current, previous + a / b * current, !negative);
        (a, b) = (b, a % b);
    }
    if negative { modulus - current } else { current }
}
