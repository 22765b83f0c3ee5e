//! The primes of the transform, and their tables.

use crate::power::{mul_mod, pow_mod};

/// Each prime is a little below 2^BITS.
pub const BITS: u32 = 50;
pub const MOST_PRIMES: usize = 3;
/// Each prime has a root of unity of this order.
pub const MOST_LEAVES: usize = 2048;
const LEVELS: usize = MOST_LEAVES.ilog2() as usize;

const VALUES: [u64; MOST_PRIMES] = [
    (1 << BITS) - 16_383,
    (1 << BITS) - 22_527,
    (1 << BITS) - 104_447,
];

pub static PRIMES: [Prime; MOST_PRIMES] = [Prime::new(0), Prime::new(1), Prime::new(2)];

/// A residue w, with ⌊2^52·w/p⌋.
#[derive(Clone, Copy)]
pub struct Multiplier {
    pub value: u64,
    pub quotient: u64,
}

impl Multiplier {
    const fn new(value: u64, prime: u64) -> Self {
        Self {
            value,
            quotient: (((value as u128) << 52) / prime as u128) as u64,
        }
    }

    const fn times(self, factor: u64, prime: u64) -> Self {
        Self::new(mul_mod(self.value, factor, prime), prime)
    }
}

pub struct Prime {
    pub value: u64,
    /// The inverse of the prime modulo 2^52.
    pub inverse: u64,
    /// Roots 2j and 2j + 1 are square roots of plus and minus root j.
    pub roots: [Multiplier; MOST_LEAVES / 2],
    minus_one: Multiplier,
    /// 2^(52 − k), which undoes the factors that products and k levels of the inverse leave.
    pub scales: [Multiplier; LEVELS + 1],
    /// The inverses of the primes before it.
    pub earlier: [Multiplier; MOST_PRIMES],
}

impl Prime {
    const fn new(index: usize) -> Self {
        let prime = VALUES[index];
        let one = Multiplier::new(1, prime);
        let mut non_square = 2;
        while pow_mod(non_square, prime / 2, prime) == 1 {
            non_square += 1;
        }
        let mut roots = [one; MOST_LEAVES / 2];
        let mut filled = 1;
        while filled < roots.len() {
            let root = pow_mod(non_square, (prime - 1) / (4 * filled as u64), prime);
            let mut j = 0;
            while j < filled {
                roots[filled + j] = roots[j].times(root, prime);
                j += 1;
            }
            filled *= 2;
        }
        let mut scales = [one; LEVELS + 1];
        let mut level = 0;
        while level <= LEVELS {
            scales[level] = one.times(1 << (52 - level), prime);
            level += 1;
        }
        let mut earlier = [one; MOST_PRIMES];
        let mut other = 0;
        while other < index {
            earlier[other] = one.times(pow_mod(VALUES[other], prime - 2, prime), prime);
            other += 1;
        }
        Self {
            value: prime,
            inverse: pow_mod(prime, (1 << 51) - 1, 1 << 52),
            roots,
            minus_one: Multiplier::new(prime - 1, prime),
            scales,
            earlier,
        }
    }

    /// −1 over root j. The roots from 2^k to 2^(k + 1) are those, in reverse order.
    #[inline(always)]
    pub fn minus_inverse_root(&self, j: usize) -> Multiplier {
        match j.checked_ilog2() {
            Some(level) => self.roots[(3 << level) - 1 - j],
            None => self.minus_one,
        }
    }
}
