//! Vectors of 64-bit lanes, as much of them as the kernels need.

pub const MASK52: u64 = (1 << 52) - 1;

/// The most products that a [`Lanes::Wide`] may sum. A product adds less than 2^53 to any of its
/// 64-bit columns, which leaves a spare bit for the carry between them.
pub const MAX_TERMS: usize = 1024;

/// The most lanes of any instruction set.
pub const MAX_WIDTH: usize = 8;

/// An unsigned integer that lanes load from and store to: `u32` or `u64`, and nothing else.
pub trait Lane: Copy {
    fn widen(self) -> u64;
    fn narrow(value: u64) -> Self;
    fn by_width(items: &[Self]) -> ByWidth<&[u32], &[u64]>;
    fn by_width_mut(items: &mut [Self]) -> ByWidth<&mut [u32], &mut [u64]>;
}

#[derive(Debug)]
pub enum ByWidth<A, B> {
    Half(A),
    Full(B),
}

macro_rules! lane {
    ($($int:ty => $variant:ident),*) => {$(
        impl Lane for $int {
            #[inline(always)]
            fn widen(self) -> u64 {
                self.into()
            }
            #[inline(always)]
            fn narrow(value: u64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn by_width(items: &[Self]) -> ByWidth<&[u32], &[u64]> {
                ByWidth::$variant(items)
            }
            #[inline(always)]
            fn by_width_mut(items: &mut [Self]) -> ByWidth<&mut [u32], &mut [u64]> {
                ByWidth::$variant(items)
            }
        }
    )*};
}
lane!(u32 => Half, u64 => Full);

/// Work to be compiled once for each instruction set. `run` must be `#[inline(always)]`, and use no
/// closure around a lane operation, so that all of it lands inside the function that enables the
/// set.
pub trait Task {
    type Output;
    fn run<L: Lanes>(self, lanes: L) -> Self::Output;
}

/// An operation on up to three doubles a, b and c. It rounds once, to the nearest.
#[derive(Clone, Copy)]
pub enum Double {
    Add,
    Sub,
    Mul,
    /// a·b + c.
    MulAdd,
    /// c − a·b.
    SubMul,
    /// The whole number nearest to a.
    Round,
}

/// A value of this type proves that the processor has the instructions.
pub trait Lanes: Copy {
    const WIDTH: usize;
    /// Whether `prepare` changes anything.
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    const PREPARES: bool = false;
    /// Whether fused multiply-adds of doubles are its fastest products.
    const HAS_DOUBLES: bool = false;
    type Vector: Copy;
    /// A vector of numbers below 2^52, ready to be multiplied.
    type Operand: Copy;
    /// A sum of at most [`MAX_TERMS`] products of operands.
    type Wide: Copy;
    /// The form of residues that is fastest in these lanes.
    type Modular: super::modular::Modular<Self>;

    fn splat(self, value: u64) -> Self::Vector;
    /// The first `WIDTH` items, padded with zeros if there are fewer.
    fn load<W: Lane>(self, items: &[W]) -> Self::Vector;
    /// Writes as many lanes as `items` has room for.
    fn store<W: Lane>(self, items: &mut [W], value: Self::Vector);

    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn sub(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn and(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// a where the mask is zero, and zero elsewhere.
    fn unless(self, mask: Self::Vector, a: Self::Vector) -> Self::Vector;
    fn shl(self, a: Self::Vector, bits: u32) -> Self::Vector;
    fn shr(self, a: Self::Vector, bits: u32) -> Self::Vector;
    /// All ones where a ≤ b, zero elsewhere.
    fn at_most(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn any(self, a: Self::Vector) -> bool;
    /// a where the mask is all ones, and b where it is zero.
    fn select(self, mask: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The lanes of a and b in turns, as two vectors.
    fn zip(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
    /// a − b, plus `modulus` where that is negative. All three are below 2^63.
    fn sub_mod(self, a: Self::Vector, b: Self::Vector, modulus: Self::Vector) -> Self::Vector;
    fn wrapping_mul(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// sum + a·b for a and b below 2^26.
    fn small_mul_add(self, sum: Self::Vector, a: Self::Vector, b: Self::Vector) -> Self::Vector;

    fn operand(self, a: Self::Vector) -> Self::Operand;
    /// The bits of an operand, to be stored and multiplied many times. Those of zero are zero.
    #[inline(always)]
    fn prepare(self, a: Self::Vector) -> Self::Vector {
        a
    }
    /// The operand that has these bits.
    #[inline(always)]
    fn prepared(self, bits: Self::Vector) -> Self::Operand {
        self.operand(bits)
    }
    /// The sum of two such, which is below 2^52.
    #[inline(always)]
    fn add_prepared(self, a: Self::Vector, b: Self::Vector) -> Self::Operand {
        self.operand(self.add(a, b))
    }
    fn wide_zero(self) -> Self::Wide;
    fn mul_add(self, sum: Self::Wide, a: Self::Operand, b: Self::Operand) -> Self::Wide;
    /// The sum low + 2^52·high, for low ≤ 2^54. `high` may be below zero, if products make up for it.
    fn join(self, low: Self::Vector, high: Self::Vector) -> Self::Wide;
    /// The sum's low 52 bits, and the others.
    fn split(self, sum: Self::Wide) -> [Self::Vector; 2];

    /// The value of the first lane.
    #[inline(always)]
    fn first(self, a: Self::Vector) -> u64 {
        let mut lanes = [0; MAX_WIDTH];
        self.store(&mut lanes, a);
        lanes[0]
    }

    /// Minus a sum, as arguments of `join`. The low one is at most 2^52.
    #[inline(always)]
    fn negated(self, sum: Self::Wide) -> [Self::Vector; 2] {
        let [low, high] = self.split(sum);
        [
            self.sub(self.splat(1 << 52), low),
            self.sub(self.splat(u64::MAX), high),
        ]
    }

    /// a·b modulo 2^52.
    #[inline(always)]
    fn low52(self, a: Self::Operand, b: Self::Operand) -> Self::Vector {
        self.split(self.mul_add(self.wide_zero(), a, b))[0]
    }

    /// a·b / 2^52, rounded down.
    #[inline(always)]
    fn high52(self, a: Self::Operand, b: Self::Operand) -> Self::Vector {
        self.split(self.mul_add(self.wide_zero(), a, b))[1]
    }

    /// A number below 2m that is a·w modulo m, by Shoup's method. It needs a < 2^52, w < m < 2^51, and
    /// the quotient ⌊2^52·w/m⌋.
    #[inline(always)]
    fn mul_with_quotient(
        self,
        a: Self::Vector,
        w: Self::Operand,
        quotient: Self::Operand,
        m: Self::Operand,
    ) -> Self::Vector {
        let a = self.operand(a);
        let multiple = self.low52(self.operand(self.high52(a, quotient)), m);
        self.and(self.sub(self.low52(a, w), multiple), self.splat(MASK52))
    }

    /// sum + a·b modulo 2^64, in two parts that `unwrapped` joins.
    #[inline(always)]
    fn wrapping_mul_add(
        self,
        sum: [Self::Vector; 2],
        a: Self::Vector,
        b: Self::Vector,
    ) -> [Self::Vector; 2] {
        [self.add(sum[0], self.wrapping_mul(a, b)), sum[1]]
    }

    #[inline(always)]
    fn unwrapped(self, sum: [Self::Vector; 2]) -> Self::Vector {
        sum[0]
    }

    /// An operation on the doubles that have these bits. The default serves no fast path.
    #[inline(always)]
    fn double(self, operation: Double, operands: [Self::Vector; 3]) -> Self::Vector {
        let mut lanes = [[0; MAX_WIDTH]; 3];
        (0..3).for_each(|k| self.store(&mut lanes[k], operands[k]));
        let results: [u64; MAX_WIDTH] = core::array::from_fn(|lane| {
            let [a, b, c] = lanes.map(|operand| f64::from_bits(operand[lane]));
            let result = match operation {
                Double::Add => a + b,
                Double::Sub => a - b,
                Double::Mul => a * b,
                Double::MulAdd => libm::fma(a, b, c),
                Double::SubMul => libm::fma(-a, b, c),
                Double::Round => libm::rint(a),
            };
            result.to_bits()
        });
        self.load(&results)
    }

    /// The product of two polynomials over F_2.
    fn carryless_mul(self, a: u64, b: u64) -> u128;

    /// Σ (a₀ + b₀)·(a₁ + b₁) over F_2\[t\], as far as both reach, which is a multiple of four pairs.
    #[cfg_attr(not(feature = "std"), expect(dead_code))]
    #[inline(always)]
    fn carryless_pairs(self, a: &[[u64; 2]], b: &[[u64; 2]]) -> u128 {
        let mut sum = 0;
        for (a, b) in a.iter().zip(b) {
            sum ^= self.carryless_mul(a[0] ^ b[0], a[1] ^ b[1]);
        }
        sum
    }
}
