//! Heights: bounds on the numerator and denominator of a number in Q or F_q(t).
//!
//! Sizes are logarithms to the base p, or degrees in t. An integer or polynomial that is not zero has no
//! valuation above its size, and so a size says when a number with many zero digits is zero.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::ring::Ring;
use crate::ring::methods::*;

/// A denominator that passes this many bits is kept as its size alone.
const MOST_BITS: u64 = 1 << 14;

/// A number, polynomial or matrix x for which x·`denominator`·D is integral, for some D.
#[derive(Clone, Debug)]
pub struct Height {
    /// At least the size of x.
    size: f64,
    denominator: BigUint,
    /// At least the size of D.
    unknown: f64,
}

impl Height {
    /// That of t^degree, or of p^degree.
    pub fn of_degree(degree: i64) -> Self {
        Self {
            size: degree as f64,
            denominator: 1u8.into(),
            unknown: (-degree).max(0) as f64,
        }
    }
}

/// How sizes count in a ring.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    /// The size of 2. It is 0 for series, where sums have no carries.
    per_bit: f64,
}

impl Scale {
    pub fn of(ring: impl Ring) -> Self {
        let per_bit = 1.0 / libm::log2(ring.prime() as f64);
        Self {
            per_bit: if ring.ops().is_series() { 0.0 } else { per_bit },
        }
    }

    /// What a sum of so many terms adds to the largest size.
    pub fn of_count(self, count: usize) -> f64 {
        libm::log2(count.max(1) as f64) * self.per_bit
    }

    pub fn natural(self, value: &BigUint) -> Height {
        Height {
            size: value.bits() as f64 * self.per_bit,
            ..Height::of_degree(0)
        }
    }

    pub fn reciprocal(self, value: BigUint) -> Height {
        self.tidy(Height {
            size: (1.0 - value.bits() as f64) * self.per_bit,
            denominator: value.max(1u8.into()),
            unknown: 0.0,
        })
    }

    fn tidy(self, height: Height) -> Height {
        match height.denominator.bits() > MOST_BITS || self.per_bit == 0.0 {
            true => self.forget(&height),
            false => height,
        }
    }

    fn forget(self, height: &Height) -> Height {
        Height {
            size: height.size,
            denominator: 1u8.into(),
            unknown: self.bottom(height),
        }
    }

    /// The size of a denominator.
    fn bottom(self, height: &Height) -> f64 {
        (&height.denominator - 1u8).bits() as f64 * self.per_bit + height.unknown
    }

    /// At least the size of that denominator, and that of its numerator.
    pub fn total(self, height: &Height) -> f64 {
        self.bottom(height) + libm::fmax(height.size, 0.0)
    }

    /// That of a sum of the terms, with any signs. Of a matrix's entries, it bounds its norm.
    pub fn sum(self, terms: &[Height]) -> Height {
        let largest = terms.iter().map(|term| term.size).reduce(f64::max);
        let empty = Height {
            size: largest.unwrap_or(0.0) + self.of_count(terms.len()),
            ..Height::of_degree(0)
        };
        terms.iter().fold(empty, |sum, term| {
            self.tidy(Height {
                denominator: sum.denominator.lcm(&term.denominator),
                unknown: sum.unknown + term.unknown,
                ..sum
            })
        })
    }

    pub fn product(self, a: &Height, b: &Height) -> Height {
        self.tidy(Height {
            size: a.size + b.size,
            denominator: &a.denominator * &b.denominator,
            unknown: a.unknown + b.unknown,
        })
    }

    pub fn power(self, base: &Height, exponent: u64) -> Height {
        let is_long = (&base.denominator - 1u8).bits().saturating_mul(exponent) > MOST_BITS;
        let base = if is_long {
            self.forget(base)
        } else {
            base.clone()
        };
        Height {
            size: base.size * exponent as f64,
            denominator: base.denominator.pow(exponent as u32),
            unknown: base.unknown * exponent as f64,
        }
    }

    pub fn inverse(self, height: &Height) -> Height {
        let bottom = self.bottom(height);
        Height {
            size: bottom,
            denominator: 1u8.into(),
            unknown: libm::fmax(bottom + height.size, 0.0),
        }
    }
}
