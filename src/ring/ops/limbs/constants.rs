//! The modulus p^N and its Montgomery constants. They are `const`, so that static and run-time
//! rings share them, and in limbs of 64 bits on every target.

use crate::kernel::limbs::{self, montgomery, product};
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
    let n = modulus.len();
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
    let mut top = n - 1;
    while modulus[top] == 0 {
        top -= 1;
    }
    let mut bit = 64 * top + modulus[top].ilog2() as usize;
    one[top] = 1 << (bit % 64);
    while bit < 64 * n {
        limbs::double(one, modulus);
        bit += 1;
    }
    // The form of 2 to the power 64n, by squaring and doubling.
    radix.copy_from_slice(one);
    let mut bit = (64 * n).ilog2() + 1;
    while bit > 0 {
        bit -= 1;
        let mut i = 0;
        while i < sum.len() {
            sum[i] = 0;
            i += 1;
        }
        product::schoolbook(sum, radix, radix);
        montgomery::clear_limbs(sum, n, modulus, minus_inverse[0]);
        radix.copy_from_slice(montgomery::finish(sum.split_at_mut(n).1, modulus, None));
        if (64 * n) >> bit & 1 == 1 {
            limbs::double(radix, modulus);
        }
    }
}
