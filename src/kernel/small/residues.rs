//! Valuations, poles and inverses of residues in lanes.

use crate::kernel::lanes::Lanes;
use crate::kernel::modular::{Division, Modular, PrimePower};

#[derive(Clone, Copy)]
pub struct Residues<L: Lanes> {
    pub lanes: L,
    pub power: PrimePower,
    pub modular: L::Modular,
}

/// x/p^valuation.
pub struct Stripped<V, const COUNT: usize> {
    pub rest: [V; COUNT],
    pub valuation: V,
}

/// The exponents of an entry so far, and its pending number over the powers of p so far.
struct Loss<V> {
    exponents: V,
    division: Division<V>,
}

// All of these are always inlined, as the rules of `Task` ask.
impl<L: Lanes> Residues<L> {
    /// Nearly all the valuations in a vector are found by this many tests, which cost less than a
    /// mispredicted branch.
    const SURE_LEVELS: u32 = if L::WIDTH > 4 { 2 } else { 1 };

    #[inline(always)]
    pub fn new(lanes: L, power: PrimePower) -> Self {
        Self {
            lanes,
            power,
            modular: Modular::new(lanes, power),
        }
    }

    /// From the form of `modular`, in which 1 is its `one`, to the caller's x·2^64.
    #[inline(always)]
    pub fn to_long_radix(self, a: L::Vector) -> L::Vector {
        self.modular
            .mul(a, self.modular.enter(self.lanes.splat(self.power.radix)))
    }

    #[inline(always)]
    pub fn is_multiple(self, x: L::Vector) -> L::Vector {
        self.modular.divide(x).is_whole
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
        let sure = 2 / COUNT as u32;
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
            let division = self.modular.divide(*quotient);
            *quotient = division.quotient;
            divides = lanes.and(divides, division.is_whole);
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
        exponents: L::Vector,
        x: L::Vector,
        valuation: L::Vector,
        deepest: u32,
    ) -> L::Vector {
        let mut loss = Loss {
            exponents,
            division: Division {
                quotient: x,
                is_whole: self.lanes.splat(u64::MAX),
            },
        };
        for level in 1..Self::SURE_LEVELS + 1 {
            self.lose_digit(&mut loss, valuation, level);
        }
        for level in Self::SURE_LEVELS + 1..deepest + 1 {
            self.lose_digit(&mut loss, valuation, level);
        }
        loss.exponents
    }

    /// A digit is lost where p^level divides the denominator, and not the number.
    #[inline(always)]
    fn lose_digit(self, loss: &mut Loss<L::Vector>, valuation: L::Vector, level: u32) {
        let lanes = self.lanes;
        let next = self.modular.divide(loss.division.quotient);
        let is_whole = lanes.and(loss.division.is_whole, next.is_whole);
        let counts = lanes.at_most(lanes.splat(level.into()), valuation);
        let digit = lanes.and(counts, lanes.splat(1 << 32));
        loss.exponents = lanes.sub(loss.exponents, lanes.unless(is_whole, digit));
        loss.division = Division { is_whole, ..next };
    }

    /// The largest of the valuations that are below the known digits, and at least `SURE_LEVELS`.
    #[inline(always)]
    pub fn deepest(self, valuation: L::Vector) -> u32 {
        let lanes = self.lanes;
        let valuation = lanes.unless(self.is_unknown(valuation), valuation);
        let mut deepest = Self::SURE_LEVELS;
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
            inverse = self.modular.mul(inverse, inverse);
            if exponent >> bit & 1 == 1 {
                inverse = self.modular.mul(inverse, unit);
            }
        }
        let mut error = self.modular.dot(
            self.modular.one(),
            self.modular.one(),
            self.modular.neg(unit),
            inverse,
        );
        let mut right = 1;
        while right < self.power.digits {
            inverse = self.modular.mul(inverse, self.modular.plus_one(error));
            error = self.modular.mul(error, error);
            right *= 2;
        }
        inverse
    }
}
