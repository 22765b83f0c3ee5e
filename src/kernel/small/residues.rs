//! Arithmetic modulo p^N in lanes, with products divided by 2^52.
//!
//! A residue is at most 2m. As m < 2^49, a sum of two products over 2^52 is below m, so the result
//! needs no final subtraction.

use crate::kernel::lanes::{Lanes, MASK52};
use crate::kernel::word::{Divisor, Modulus};

/// An odd modulus m = p^N below 2^49.
#[derive(Clone, Copy, Debug)]
pub struct PrimePower<'a> {
    pub prime: u64,
    pub modulus: Modulus,
    /// 2^64 modulo m.
    pub radix: u64,
    /// The tests for p^k, from k = 0 up to N at least, and to 2 at least.
    pub divisors: &'a [Divisor],
    /// The matrix is p^shift times its entries, of which `digits` are known: from 1 to N.
    pub shift: i32,
    pub digits: u32,
}

impl PrimePower<'_> {
    #[inline]
    pub fn suits(modulus: Modulus) -> bool {
        !modulus.is_binary() && modulus.largest < 1 << 49
    }
}

#[derive(Clone, Copy)]
pub struct Residues<'a, L: Lanes> {
    pub lanes: L,
    pub power: PrimePower<'a>,
    modulus: L::Vector,
    inverse: L::Operand,
    /// 2^52 modulo m, which products treat as 1.
    pub one: L::Vector,
}

/// x/p^valuation.
pub struct Stripped<V, const COUNT: usize> {
    pub rest: [V; COUNT],
    pub valuation: V,
}

/// Nearly all valuations are found by this many tests, which cost less than a mispredicted branch.
const SURE_LEVELS: u32 = 2;

// All of these are always inlined, as the rules of `Task` ask.
impl<'a, L: Lanes> Residues<'a, L> {
    #[inline(always)]
    pub fn new(lanes: L, power: PrimePower<'a>) -> Self {
        let modulus = power.modulus;
        Self {
            lanes,
            power,
            modulus: lanes.splat(modulus.value()),
            inverse: lanes.operand(lanes.splat(modulus.inverse & MASK52)),
            one: lanes.splat(modulus.mul(power.radix, 1 << 52)),
        }
    }

    #[inline(always)]
    fn reduce(self, [low, high]: [L::Vector; 2]) -> L::Vector {
        let lanes = self.lanes;
        let quotient = lanes.operand(lanes.low52(lanes.operand(low), self.inverse));
        let multiple = lanes.high52(quotient, lanes.operand(self.modulus));
        lanes.sub(lanes.add(high, self.modulus), multiple)
    }

    #[inline(always)]
    pub fn mul(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let a = self.lanes.operand(a);
        let b = self.lanes.operand(b);
        self.reduce([self.lanes.low52(a, b), self.lanes.high52(a, b)])
    }

    /// a·x + b·y.
    #[inline(always)]
    pub fn dot(self, a: L::Vector, x: L::Vector, b: L::Vector, y: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        let first = lanes.mul_add(lanes.wide_zero(), lanes.operand(a), lanes.operand(x));
        self.reduce(lanes.split(lanes.mul_add(first, lanes.operand(b), lanes.operand(y))))
    }

    #[inline(always)]
    pub fn neg(self, a: L::Vector) -> L::Vector {
        self.lanes
            .sub(self.lanes.add(self.modulus, self.modulus), a)
    }

    /// The residue below m, of a result of `mul` or `dot`, which is below 2m.
    #[inline(always)]
    pub fn least(self, a: L::Vector) -> L::Vector {
        self.lanes.sub_mod(a, self.modulus, self.modulus)
    }

    /// From the form x·2^52 to the caller's x·2^64.
    #[inline(always)]
    pub fn to_long_radix(self, a: L::Vector) -> L::Vector {
        self.mul(a, self.lanes.splat(self.power.radix))
    }

    /// x/p^level where that is whole, and the mask of those lanes.
    #[inline(always)]
    fn divide(self, x: L::Vector, level: u32) -> (L::Vector, L::Vector) {
        let lanes = self.lanes;
        let divisor = self.power.divisors[level as usize];
        let inverse = lanes.operand(lanes.splat(divisor.inverse & MASK52));
        let quotient = lanes.low52(lanes.operand(x), inverse);
        (
            quotient,
            lanes.at_most(quotient, lanes.splat(divisor.largest_quotient >> 12)),
        )
    }

    #[inline(always)]
    pub fn is_multiple(self, x: L::Vector) -> L::Vector {
        self.divide(x, 1).1
    }

    /// The mask of the valuations that reach the known digits.
    #[inline(always)]
    pub fn is_unknown(self, valuation: L::Vector) -> L::Vector {
        self.lanes
            .at_most(self.lanes.splat(self.power.digits.into()), valuation)
    }

    /// Takes the common power of p out of some numbers, or as much of it as the digits show.
    #[inline(always)]
    pub fn strip<const COUNT: usize>(
        self,
        numbers: [L::Vector; COUNT],
    ) -> Stripped<L::Vector, COUNT> {
        let mut stripped = Stripped {
            rest: numbers,
            valuation: self.lanes.splat(0),
        };
        // Two numbers are both multiples of p as seldom as one is of p².
        let sure = SURE_LEVELS / COUNT as u32;
        for _ in 0..sure {
            self.strip_once(&mut stripped, false);
        }
        for _ in sure..self.power.digits {
            if !self.strip_once(&mut stripped, true) {
                break;
            }
        }
        stripped
    }

    #[inline(always)]
    fn strip_once<const COUNT: usize>(
        self,
        stripped: &mut Stripped<L::Vector, COUNT>,
        may_stop: bool,
    ) -> bool {
        let lanes = self.lanes;
        let mut quotients = stripped.rest;
        let mut divides = lanes.splat(u64::MAX);
        for quotient in &mut quotients {
            let mask;
            (*quotient, mask) = self.divide(*quotient, 1);
            divides = lanes.and(divides, mask);
        }
        if may_stop && !lanes.any(divides) {
            return false;
        }
        for index in 0..COUNT {
            stripped.rest[index] = lanes.select(divides, quotients[index], stripped.rest[index]);
        }
        stripped.valuation = lanes.sub(stripped.valuation, divides);
        true
    }

    /// The exponents of an `Entry` that is p^shift times a number over p^denominator, and has no pole.
    #[inline(always)]
    pub fn exponents(self, shift: i32, denominator: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        let shift = lanes.sub(lanes.splat(shift as u64), denominator);
        let precision = lanes.add(shift, lanes.splat(self.power.digits.into()));
        lanes.or(
            lanes.and(shift, lanes.splat(u32::MAX.into())),
            lanes.shl(precision, 32),
        )
    }

    /// Takes the pole of x/p^valuation from the precision in `exponents`. No valuation that matters
    /// is above `deepest`, which is at most N.
    #[inline(always)]
    pub fn lose_pole(
        self,
        mut exponents: L::Vector,
        x: L::Vector,
        valuation: L::Vector,
        deepest: u32,
    ) -> L::Vector {
        for level in 1..SURE_LEVELS + 1 {
            exponents = self.lose_digit(exponents, x, valuation, level);
        }
        for level in SURE_LEVELS + 1..deepest + 1 {
            exponents = self.lose_digit(exponents, x, valuation, level);
        }
        exponents
    }

    #[inline(always)]
    fn lose_digit(
        self,
        exponents: L::Vector,
        x: L::Vector,
        valuation: L::Vector,
        level: u32,
    ) -> L::Vector {
        let lanes = self.lanes;
        let counts = lanes.at_most(lanes.splat(level.into()), valuation);
        let lowered = lanes.sub(exponents, lanes.splat(1 << 32));
        lanes.select(
            lanes.unless(self.divide(x, level).1, counts),
            lowered,
            exponents,
        )
    }

    /// The largest of the valuations that are below the known digits, and at least `SURE_LEVELS`.
    #[inline(always)]
    pub fn deepest(self, valuation: L::Vector) -> u32 {
        let lanes = self.lanes;
        let valuation = lanes.unless(self.is_unknown(valuation), valuation);
        let mut deepest = SURE_LEVELS;
        while lanes.any(lanes.at_most(lanes.splat(u64::from(deepest) + 1), valuation)) {
            deepest += 1;
        }
        deepest
    }

    /// The inverse of a unit: modulo p by Fermat, and then by Newton's iteration.
    #[inline(always)]
    pub fn invert(self, unit: L::Vector) -> L::Vector {
        let exponent = self.power.prime - 2;
        let mut inverse = unit;
        for bit in (0..exponent.ilog2()).rev() {
            inverse = self.mul(inverse, inverse);
            if exponent >> bit & 1 == 1 {
                inverse = self.mul(inverse, unit);
            }
        }
        let mut error = self.dot(self.one, self.one, self.neg(unit), inverse);
        let mut right = 1;
        while right < self.power.digits {
            // The sum is below 3m, and its product with a residue still below 8m².
            inverse = self.mul(inverse, self.lanes.add(self.one, error));
            error = self.mul(error, error);
            right *= 2;
        }
        inverse
    }
}
