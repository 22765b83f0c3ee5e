//! Sums of products kept in doubles, where fused multiply-adds are the fastest products.
//!
//! Every double here is a whole number, and every step is exact or has its error taken up by the next.
//! The modulus m is odd and below 2^b, for b ≤ 49.

use super::Modulus;
use super::summation::Summation;
use crate::kernel::lanes::{Double, Lanes, MASK52};

pub fn suits(modulus: Modulus) -> bool {
    modulus.largest < 1 << 49
}

/// The steps that both kinds of sum share.
#[derive(Clone, Copy)]
struct Residues<L: Lanes> {
    lanes: L,
    /// b.
    bits: u32,
    integer: L::Vector,
    modulus: L::Vector,
    reciprocal: L::Vector,
    /// 2^−64 modulo m, at most m/2 in size.
    unradix: L::Vector,
}

/// Adding it puts a natural number below it in the mantissa.
const MANTISSA: f64 = (1u64 << 52) as f64;

#[inline(always)]
fn splat<L: Lanes>(lanes: L, value: f64) -> L::Vector {
    lanes.splat(value.to_bits())
}

impl<L: Lanes> Residues<L> {
    #[inline(always)]
    fn new(lanes: L, modulus: Modulus) -> Self {
        // Signed conversions are one instruction.
        let value = modulus.value() as i64;
        let unradix = modulus.reduce(1) as i64;
        let unradix = unradix - if 2 * unradix > value { value } else { 0 };
        Self {
            lanes,
            bits: modulus.largest.ilog2() + 1,
            integer: lanes.splat(modulus.value()),
            modulus: splat(lanes, value as f64),
            reciprocal: splat(lanes, (value as f64).recip()),
            unradix: splat(lanes, unradix as f64),
        }
    }

    #[inline(always)]
    fn binary(self, operation: Double, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.double(operation, [a, b, b])
    }

    #[inline(always)]
    fn enter(self, word: L::Vector) -> L::Vector {
        let mantissa = splat(self.lanes, MANTISSA);
        self.binary(Double::Sub, self.lanes.or(word, mantissa), mantissa)
    }

    /// A number congruent to x, of size at most m/2 + |x|/2^52·(1 + 2^−53): the quotient is off by its
    /// own rounding and that of 1/m. It is exact, as a whole number below 2^53.
    #[inline(always)]
    fn remainder(self, x: L::Vector) -> L::Vector {
        let ratio = self.binary(Double::Mul, x, self.reciprocal);
        let quotient = self.binary(Double::Round, ratio, ratio);
        self.lanes
            .double(Double::SubMul, [quotient, self.modulus, x])
    }

    /// A residue as a double of size below m/2. The ratio is at least 1/2m from a half, which is more
    /// than its error.
    #[inline(always)]
    fn centred(self, word: L::Vector) -> L::Vector {
        self.remainder(self.enter(word))
    }

    /// x/2^64 modulo m as a word, for |x| ≤ 2^53.
    #[inline(always)]
    fn leave(self, x: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        // The product is at most 2^52·m. So its rounding is at most m/2, its remainder about 3m/2, and
        // the remainder of their difference below m.
        let rounded = self.binary(Double::Mul, x, self.unradix);
        let excess = lanes.double(Double::SubMul, [x, self.unradix, rounded]);
        let small = self.remainder(self.binary(Double::Sub, self.remainder(rounded), excess));
        let bias = self.binary(Double::Add, self.modulus, splat(lanes, MANTISSA));
        let positive = lanes.and(self.binary(Double::Add, small, bias), lanes.splat(MASK52));
        self.sub(positive, self.integer)
    }

    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.sub_mod(a, b, self.integer)
    }
}

/// For b ≤ 25 and prepared operands, a sum is one double.
#[derive(Clone, Copy)]
pub struct Whole<L: Lanes>(Residues<L>);

impl<L: Lanes> Summation<L> for Whole<L> {
    const COMPACT: bool = true;
    const PAIRS: bool = false;
    type Operand = L::Vector;
    type Sum = L::Vector;

    #[inline(always)]
    fn new(lanes: L, modulus: Modulus) -> Self {
        Self(Residues::new(lanes, modulus))
    }
    /// A product is below 2^(2b − 2), so a sum is below 2^53.
    #[inline(always)]
    fn most_products(self) -> usize {
        1 << (55 - 2 * self.0.bits).min(10)
    }
    #[inline(always)]
    fn operand(self, a: L::Vector) -> L::Vector {
        self.0.centred(a)
    }
    #[inline(always)]
    fn prepare(self, a: L::Vector) -> L::Vector {
        self.0.centred(a)
    }
    #[inline(always)]
    fn prepared(self, bits: L::Vector) -> L::Vector {
        bits
    }
    #[inline(always)]
    fn zero(self) -> L::Vector {
        self.0.lanes.splat(0)
    }
    #[inline(always)]
    fn mul_add(self, sum: L::Vector, a: L::Vector, b: L::Vector) -> L::Vector {
        self.0.lanes.double(Double::MulAdd, [a, b, sum])
    }
    #[inline(always)]
    fn negated(self, sum: L::Vector) -> [L::Vector; 2] {
        [self.0.binary(Double::Sub, self.zero(), sum), self.zero()]
    }
    #[inline(always)]
    fn start(self, a: [L::Vector; 2], b: [L::Vector; 2]) -> L::Vector {
        self.0.binary(Double::Add, a[0], b[0])
    }
    #[inline(always)]
    fn reduce(self, sum: L::Vector) -> L::Vector {
        self.0.leave(sum)
    }
    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.0.sub(a, b)
    }
}

/// A sum is two doubles. The high one starts from a bias of 3·2^(b + 52), so it is rounded to multiples
/// of 2^(b + 1), and the low one collects those roundings.
///
/// An operand is below 2^b in size: it is a residue, or the sum of two that are centred. So 2^(52 − b)
/// products, with their roundings, keep the high double between 2^(b + 53) and 2^(b + 54), and add at
/// most 2^52 to the low one.
#[derive(Clone, Copy)]
pub struct Split<L: Lanes> {
    residues: Residues<L>,
    bias: L::Vector,
    /// The number 1, hidden from the compiler. Adding by a product with it shares the work out evenly on
    /// processors that have separate adders.
    one: L::Vector,
}

impl<L: Lanes> Split<L> {
    /// A double below 2^53 in size that is congruent to the sum.
    #[inline(always)]
    fn joined(self, [low, high]: [L::Vector; 2]) -> L::Vector {
        let residues = self.residues;
        let high = residues.remainder(residues.binary(Double::Sub, high, self.bias));
        residues.binary(Double::Add, low, high)
    }
}

impl<L: Lanes> Summation<L> for Split<L> {
    const COMPACT: bool = false;
    const PAIRS: bool = true;
    type Operand = L::Vector;
    type Sum = [L::Vector; 2];

    #[inline(always)]
    fn new(lanes: L, modulus: Modulus) -> Self {
        let residues = Residues::new(lanes, modulus);
        Self {
            residues,
            bias: splat(lanes, (3i64 << residues.bits) as f64 * MANTISSA),
            one: splat(lanes, (modulus.value() & 1) as f64),
        }
    }
    #[inline(always)]
    fn most_products(self) -> usize {
        1 << (52 - self.residues.bits)
    }
    #[inline(always)]
    fn operand(self, a: L::Vector) -> L::Vector {
        self.residues.enter(a)
    }
    #[inline(always)]
    fn prepare(self, a: L::Vector) -> L::Vector {
        self.residues.centred(a)
    }
    #[inline(always)]
    fn prepared(self, bits: L::Vector) -> L::Vector {
        bits
    }
    #[inline(always)]
    fn add_prepared(self, _: L, a: L::Vector, b: L::Vector) -> L::Vector {
        self.residues.binary(Double::Add, a, b)
    }
    #[inline(always)]
    fn zero(self) -> Self::Sum {
        [self.residues.lanes.splat(0), self.bias]
    }
    #[inline(always)]
    fn mul_add(self, [low, high]: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum {
        let lanes = self.residues.lanes;
        let next = lanes.double(Double::MulAdd, [a, b, high]);
        let step = self.residues.binary(Double::Sub, high, next);
        let rounding = lanes.double(Double::MulAdd, [a, b, step]);
        [
            lanes.double(Double::MulAdd, [rounding, self.one, low]),
            next,
        ]
    }
    #[inline(always)]
    fn negated(self, sum: Self::Sum) -> [L::Vector; 2] {
        let zero = self.residues.lanes.splat(0);
        let small = self.residues.remainder(self.joined(sum));
        [self.residues.binary(Double::Sub, zero, small), zero]
    }
    #[inline(always)]
    fn start(self, a: [L::Vector; 2], b: [L::Vector; 2]) -> Self::Sum {
        [self.residues.binary(Double::Add, a[0], b[0]), self.bias]
    }
    #[inline(always)]
    fn reduce(self, sum: Self::Sum) -> L::Vector {
        self.residues.leave(self.joined(sum))
    }
    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.residues.sub(a, b)
    }
}
