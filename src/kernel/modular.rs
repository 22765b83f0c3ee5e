//! Residues in lanes, each product reduced at once. An instruction set has its own form of them.

use super::lanes::{Lanes, MASK52};
use super::word::{Divisor, Modulus};

/// An odd modulus m = p^N below 2^49.
#[derive(Clone, Copy, Debug)]
pub struct PrimePower {
    pub prime: u64,
    pub modulus: Modulus,
    /// 2^64 modulo m.
    pub radix: u64,
    /// The test for p.
    pub divisor: Divisor,
    /// The matrix is p^shift times its entries, of which `digits` are known: from 1 to N.
    pub shift: i32,
    pub digits: u32,
}

impl PrimePower {
    #[inline]
    pub fn suits(modulus: Modulus) -> bool {
        !modulus.is_binary() && modulus.largest < 1 << 49
    }
}

/// x/p where that is whole, and the mask of those lanes.
pub struct Division<V> {
    pub quotient: V,
    pub is_whole: V,
}

/// A residue is an integer of size at most 2m, and the bits of zero are zero. A product is divided by a
/// unit that the form chooses.
pub trait Modular<L: Lanes>: Copy {
    fn new(lanes: L, power: PrimePower) -> Self;
    /// The residue that products treat as 1.
    fn one(self) -> L::Vector;
    /// The residue of a word below m.
    fn enter(self, word: L::Vector) -> L::Vector;
    /// The word below m, of a result of `enter`, `mul` or `dot`.
    fn least(self, a: L::Vector) -> L::Vector;
    fn neg(self, a: L::Vector) -> L::Vector;
    /// A sum that may be multiplied only by a result of `mul`, as it may reach 3m.
    fn plus_one(self, a: L::Vector) -> L::Vector;
    fn mul(self, a: L::Vector, b: L::Vector) -> L::Vector;
    /// a·x + b·y.
    fn dot(self, a: L::Vector, x: L::Vector, b: L::Vector, y: L::Vector) -> L::Vector;
    /// The division by p, of a residue or of a quotient.
    fn divide(self, x: L::Vector) -> Division<L::Vector>;
}

/// Natural numbers, with products divided by 2^52. As m < 2^49, a sum of two products over 2^52 is
/// below m, so the result needs no final subtraction.
#[derive(Clone, Copy)]
pub struct Montgomery<L: Lanes> {
    lanes: L,
    modulus: L::Vector,
    inverse: L::Operand,
    /// 2^52 modulo m.
    one: L::Vector,
    divisor: Divisor,
}

impl<L: Lanes> Montgomery<L> {
    #[inline(always)]
    fn reduce(self, [low, high]: [L::Vector; 2]) -> L::Vector {
        let lanes = self.lanes;
        let quotient = lanes.operand(lanes.low52(lanes.operand(low), self.inverse));
        let multiple = lanes.high52(quotient, lanes.operand(self.modulus));
        lanes.sub(lanes.add(high, self.modulus), multiple)
    }
}

impl<L: Lanes> Modular<L> for Montgomery<L> {
    #[inline(always)]
    fn new(lanes: L, power: PrimePower) -> Self {
        let modulus = power.modulus;
        Self {
            lanes,
            modulus: lanes.splat(modulus.value()),
            inverse: lanes.operand(lanes.splat(modulus.inverse & MASK52)),
            one: lanes.splat(modulus.mul(power.radix, 1 << 52)),
            divisor: power.divisor,
        }
    }

    #[inline(always)]
    fn one(self) -> L::Vector {
        self.one
    }

    #[inline(always)]
    fn enter(self, word: L::Vector) -> L::Vector {
        word
    }

    #[inline(always)]
    fn least(self, a: L::Vector) -> L::Vector {
        self.lanes.sub_mod(a, self.modulus, self.modulus)
    }

    #[inline(always)]
    fn neg(self, a: L::Vector) -> L::Vector {
        self.lanes
            .sub(self.lanes.add(self.modulus, self.modulus), a)
    }

    #[inline(always)]
    fn plus_one(self, a: L::Vector) -> L::Vector {
        self.lanes.add(self.one, a)
    }

    #[inline(always)]
    fn mul(self, a: L::Vector, b: L::Vector) -> L::Vector {
        let a = self.lanes.operand(a);
        let b = self.lanes.operand(b);
        self.reduce([self.lanes.low52(a, b), self.lanes.high52(a, b)])
    }

    #[inline(always)]
    fn dot(self, a: L::Vector, x: L::Vector, b: L::Vector, y: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        let first = lanes.mul_add(lanes.wide_zero(), lanes.operand(a), lanes.operand(x));
        self.reduce(lanes.split(lanes.mul_add(first, lanes.operand(b), lanes.operand(y))))
    }

    #[inline(always)]
    fn divide(self, x: L::Vector) -> Division<L::Vector> {
        let lanes = self.lanes;
        let inverse = lanes.operand(lanes.splat(self.divisor.inverse & MASK52));
        let quotient = lanes.low52(lanes.operand(x), inverse);
        Division {
            quotient,
            is_whole: lanes.at_most(quotient, lanes.splat(self.divisor.largest_quotient >> 12)),
        }
    }
}
