//! What the kernels that sum products ask of a kind of modulus.

use super::Modulus;
use crate::kernel::lanes::{Lanes, MAX_TERMS};

/// Sums of products in lanes, reduced once at the end.
#[cfg_attr(not(feature = "std"), expect(dead_code))]
pub trait Summation<L: Lanes>: Copy {
    /// Whether a sum takes one register.
    const COMPACT: bool;
    /// Whether a product costs more than two additions, and sums of two residues are operands too.
    const PAIRS: bool;
    type Operand: Copy;
    type Sum: Copy;

    fn new(lanes: L, modulus: Modulus) -> Self;
    /// How many times `mul_add` may add to one sum.
    #[inline(always)]
    fn most_products(self) -> usize {
        MAX_TERMS
    }
    fn operand(self, a: L::Vector) -> Self::Operand;
    fn zero(self) -> Self::Sum;
    /// The bits of an operand, to be stored and multiplied many times. Zero stays zero.
    #[inline(always)]
    fn prepare(self, a: L::Vector) -> L::Vector {
        a
    }
    /// The operand that has these bits.
    #[inline(always)]
    fn prepared(self, bits: L::Vector) -> Self::Operand {
        self.operand(bits)
    }
    /// The operand that is the sum of two prepared vectors, if there are `PAIRS`.
    #[inline(always)]
    fn add_prepared(self, lanes: L, a: L::Vector, b: L::Vector) -> Self::Operand {
        self.operand(lanes.add(a, b))
    }
    fn mul_add(self, sum: Self::Sum, a: Self::Operand, b: Self::Operand) -> Self::Sum;
    /// Minus a sum, in two parts to be stored.
    fn negated(self, sum: Self::Sum) -> [L::Vector; 2];
    /// The sum that starts from two results of `negated`.
    fn start(self, a: [L::Vector; 2], b: [L::Vector; 2]) -> Self::Sum;
    fn reduce(self, sum: Self::Sum) -> L::Vector;
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector;
}
