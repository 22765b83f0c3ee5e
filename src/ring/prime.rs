//! Number theory on one word, usable in constants.

use rand_core::Rng;

use crate::kernel::word::Divisor;
pub use crate::power::{inverse_mod, wrapping_inverse};
use crate::power::{mul_mod, pow_mod};

/// Miller–Rabin to the first twelve prime bases, which is a proof below 2^64.
pub const fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 2 {
        return false;
    }
    let twos = (n - 1).trailing_zeros();
    let mut index = 0;
    while index < BASES.len() {
        let base = BASES[index];
        if n.is_multiple_of(base) {
            return n == base;
        }
        let mut x = pow_mod(base, (n - 1) >> twos, n);
        let mut passed = x == 1;
        let mut round = 0;
        while round < twos && !passed {
            passed = x == n - 1;
            x = mul_mod(x, x, n);
            round += 1;
        }
        if !passed {
            return false;
        }
        index += 1;
    }
    true
}

pub const fn divisor(power: u64) -> Divisor {
    Divisor {
        inverse: if power.is_multiple_of(2) {
            0
        } else {
            wrapping_inverse(power)
        },
        largest_quotient: u64::MAX / power,
    }
}

/// ⌈2^bits · log2 p⌉, or rarely one more, for `bits` ≤ 48.
pub const fn scaled_log2(prime: u64, bits: u32) -> u64 {
    let mut log = prime.ilog2() as u64;
    if prime.is_power_of_two() {
        return log << bits;
    }
    // A mantissa in [2^62, 2^63], always rounded up, gives one bit of the logarithm per squaring.
    let mut mantissa = ((prime as u128) << 62).div_ceil(1 << log);
    let mut round = 0;
    while round < bits {
        mantissa = (mantissa * mantissa).div_ceil(1 << 62);
        log <<= 1;
        if mantissa >> 63 != 0 {
            mantissa = mantissa.div_ceil(2);
            log = log + 1;
        }
        round += 1;
    }
    log + 1
}

/// The bits that hold every residue modulo p^n; if n·log2 p is within n/2^48 below an integer, one
/// more.
pub const fn modulus_bits(prime: u64, n: u64) -> u64 {
    let bits = (scaled_log2(prime, 48) as u128 * n as u128).div_ceil(1 << 48);
    // The estimate may round up past the bound that p < 2^k gives.
    let plain = (prime.ilog2() as u128 + 1) * n as u128;
    let least = if bits < plain { bits } else { plain };
    if least > u64::MAX as u128 {
        u64::MAX
    } else {
        least as u64
    }
}

/// An exactly uniform number from 0 to `largest`, which is not 0.
#[inline]
pub fn uniform<G: Rng + ?Sized>(rng: &mut G, largest: u64) -> u64 {
    loop {
        let draw = rng.next_u64() & u64::MAX >> largest.leading_zeros();
        if draw <= largest {
            return draw;
        }
    }
}
