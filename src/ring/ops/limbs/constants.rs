//! The modulus p^N and its Montgomery constants. They are `const`, so that static and run-time
//! rings share them, and in limbs of 64 bits on every target.

use crate::kernel::limbs::{self, division::remainder, montgomery};
use crate::ring::prime::wrapping_inverse;

/// The most digits, up to `precision`, that make a number below 2^64.
pub const fn chunk_digits(prime: u64, precision: u32) -> u32 {
    let most = u64::MAX.ilog(prime);
    if most < precision { most } else { precision }
}

/// Fills the zeroed constants; `sum` is scratch of 2n + 1 limbs.
pub const fn fill(
    prime: u64,
    precision: u32,
    [modulus, minus_inverse, one, radix]: [&mut [u64]; 4],
    sum: &mut [u64],
) {
    if prime == 2 {
        one[0] = 1;
        radix[0] = 1;
        return;
    }
    let mut rest = precision;
    modulus[0] = 1;
    while rest > 0 {
        let digits = chunk_digits(prime, rest);
        assert!(
            limbs::scale(modulus, prime.pow(digits), 0) == 0,
            "the storage is too small for P^N"
        );
        rest -= digits;
    }
    minus_inverse[0] = wrapping_inverse(modulus[0]).wrapping_neg();
    montgomery::extend_minus_inverse(minus_inverse, modulus, sum);
    write_radix_power(one, 1, modulus, sum);
    write_radix_power(radix, 2, modulus, sum);
}

/// Writes 2^(64n·exponent) modulo m.
const fn write_radix_power(power: &mut [u64], exponent: usize, modulus: &[u64], sum: &mut [u64]) {
    let n = modulus.len();
    let mut i = 0;
    while i < sum.len() {
        sum[i] = (i == n * exponent) as u64;
        i += 1;
    }
    remainder(sum, modulus);
    power.copy_from_slice(sum.split_at(n).0);
}
