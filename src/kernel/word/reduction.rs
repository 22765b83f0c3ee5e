//! Sums of products in lanes, reduced once at the end, for each kind of modulus.

use core::marker::PhantomData;

use super::Modulus;
use super::doubles::{self, Split, Whole};
use super::summation::Summation;
use crate::kernel::lanes::{Lanes, MASK52, Task};
use crate::kernel::simd::dispatch;

/// A [`Summation`] that also has single products.
pub trait Reduction<L: Lanes>: Summation<L> {
    const SIZE: Size;
    /// A multiplier prepared for many uses.
    type Factor: Copy;

    fn factor(self, value: u64) -> Self::Factor;
    /// A factor with a value of its own in each lane.
    fn factors(self, values: L::Vector) -> Self::Factor;
    fn mul(self, a: L::Vector, factor: Self::Factor) -> L::Vector;
}

/// Work that needs a [`Reduction`]; the rules of [`Task`] apply.
pub trait ReducedTask {
    fn run<L: Lanes, R: Reduction<L>>(self, lanes: L, reduction: R);
}

/// Work that needs only a [`Summation`], and so may be done in doubles.
pub trait SummedTask {
    /// Whether it prepares all its operands.
    const PREPARES: bool;

    fn run<L: Lanes, S: Summation<L>>(self, lanes: L, summation: S);
}

#[inline(always)]
pub fn dispatch_summed<T: SummedTask>(modulus: Modulus, task: T) {
    dispatch_reduced(modulus, Summed(modulus, task));
}

struct Summed<T>(Modulus, T);

impl<T: SummedTask> ReducedTask for Summed<T> {
    #[inline(always)]
    fn run<L: Lanes, R: Reduction<L>>(self, lanes: L, reduction: R) {
        let Self(modulus, task) = self;
        if const { L::HAS_DOUBLES && T::PREPARES && matches!(R::SIZE, Size::Small) } {
            task.run(lanes, Whole::new(lanes, modulus));
        } else if const { L::HAS_DOUBLES && matches!(R::SIZE, Size::Narrow) }
            && doubles::suits(modulus)
        {
            task.run(lanes, Split::new(lanes, modulus));
        } else {
            task.run(lanes, reduction);
        }
    }
}

/// The moduli that a [`Reduction`] serves.
pub enum Size {
    Binary,
    /// Odd and below 2^25.
    Small,
    /// Odd and below 2^51.
    Narrow,
}

#[inline(always)]
pub fn dispatch_reduced<T: ReducedTask>(modulus: Modulus, task: T) {
    debug_assert!(modulus.is_narrow());
    if modulus.is_binary() {
        dispatch(With::<T, Binary>(modulus, task, PhantomData));
    } else if modulus.largest < 1 << 25 {
        dispatch(With::<T, Small>(modulus, task, PhantomData));
    } else {
        dispatch(With::<T, Narrow>(modulus, task, PhantomData));
    }
}

trait Kind {
    type Reduction<L: Lanes>: Reduction<L>;
}

struct Binary;
struct Small;
struct Narrow;

impl Kind for Binary {
    type Reduction<L: Lanes> = Wrapping<L>;
}
impl Kind for Small {
    type Reduction<L: Lanes> = SmallMontgomery<L>;
}
impl Kind for Narrow {
    type Reduction<L: Lanes> = Montgomery<L>;
}

struct With<T, K>(Modulus, T, PhantomData<K>);

impl<T: ReducedTask, K: Kind> Task for With<T, K> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        self.1.run(lanes, K::Reduction::<L>::new(lanes, self.0));
    }
}

/// Modulo a power of two, sums may wrap.
#[derive(Clone, Copy)]
struct Wrapping<L: Lanes> {
    lanes: L,
    mask: L::Vector,
}

impl<L: Lanes> Summation<L> for Wrapping<L> {
    // Four lanes have no product of whole words, and make one from halves.
    const COMPACT: bool = L::WIDTH != 4;
    const PAIRS: bool = L::WIDTH == 4;
    type Operand = L::Vector;
    type Sum = [L::Vector; 2];

    #[inline(always)]
    fn new(lanes: L, modulus: Modulus) -> Self {
        Self {
            lanes,
            mask: lanes.splat(modulus.largest),
        }
    }
    #[inline(always)]
    fn operand(self, a: L::Vector) -> L::Vector {
        a
    }
    #[inline(always)]
    fn zero(self) -> Self::Sum {
        [self.lanes.splat(0); 2]
    }
    #[inline(always)]
    fn mul_add(self, sum: Self::Sum, a: L::Vector, b: L::Vector) -> Self::Sum {
        self.lanes.wrapping_mul_add(sum, a, b)
    }
    #[inline(always)]
    fn negated(self, sum: Self::Sum) -> [L::Vector; 2] {
        let zero = self.lanes.splat(0);
        [self.lanes.sub(zero, self.lanes.unwrapped(sum)), zero]
    }
    #[inline(always)]
    fn start(self, a: [L::Vector; 2], b: [L::Vector; 2]) -> Self::Sum {
        [self.lanes.add(a[0], b[0]), self.lanes.splat(0)]
    }
    #[inline(always)]
    fn reduce(self, sum: Self::Sum) -> L::Vector {
        self.lanes.and(self.lanes.unwrapped(sum), self.mask)
    }
    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.and(self.lanes.sub(a, b), self.mask)
    }
}

impl<L: Lanes> Reduction<L> for Wrapping<L> {
    const SIZE: Size = Size::Binary;
    type Factor = L::Vector;

    #[inline(always)]
    fn factor(self, value: u64) -> L::Vector {
        self.lanes.splat(value)
    }
    #[inline(always)]
    fn factors(self, values: L::Vector) -> L::Vector {
        values
    }
    #[inline(always)]
    fn mul(self, a: L::Vector, factor: L::Vector) -> L::Vector {
        self.lanes
            .and(self.lanes.wrapping_mul(a, factor), self.mask)
    }
}

/// The plain number w that a factor stands for, and ⌊2^52·w/m⌋.
///
/// With g = 2^52·w modulo m, which is the factor over 2^12, 2^52·w = g + quotient·m. So the quotient
/// is −g/m modulo 2^52.
#[derive(Clone, Copy)]
struct Shoup<L: Lanes> {
    plain: L::Operand,
    quotient: L::Operand,
}

/// An odd modulus m below 2^51. Division by 2^64 is one step of 52 bits and one of 12.
#[derive(Clone, Copy)]
struct Montgomery<L: Lanes> {
    lanes: L,
    scalar: Modulus,
    modulus: L::Vector,
    inverse: L::Operand,
}

impl<L: Lanes> Montgomery<L> {
    /// (low + 2^52·high) / 2^64, for low < 2^52 and high < 1024·m²/2^52 < 2^60.
    #[inline(always)]
    fn divide(self, [low, high]: [L::Vector; 2]) -> L::Vector {
        let lanes = self.lanes;
        if L::WIDTH == 1 {
            let wide = u128::from(lanes.first(high)) << 52 | u128::from(lanes.first(low));
            return lanes.splat(self.scalar.reduce_odd(wide));
        }
        let quotient = lanes.operand(lanes.low52(lanes.operand(low), self.inverse));
        let first = lanes.sub(
            lanes.add(high, self.modulus),
            lanes.high52(quotient, lanes.operand(self.modulus)),
        );
        self.divide_by_4096(first)
    }

    #[inline(always)]
    fn divide_by_4096(self, first: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        let twelve = self.lanes.splat(0xfff);
        let minus_inverse = lanes.splat(self.scalar.inverse.wrapping_neg() & 0xfff);
        let quotient = lanes.and(
            lanes.small_mul_add(lanes.splat(0), lanes.and(first, twelve), minus_inverse),
            twelve,
        );
        // first < 513·m and quotient·m < 2^63, so nothing wraps, and the result is below 2m.
        let second = lanes.shr(
            lanes.add(first, lanes.wrapping_mul(quotient, self.modulus)),
            12,
        );
        lanes.sub_mod(second, self.modulus, self.modulus)
    }
}

impl<L: Lanes> Summation<L> for Montgomery<L> {
    const COMPACT: bool = false;
    const PAIRS: bool = true;
    type Operand = L::Operand;
    type Sum = L::Wide;

    #[inline(always)]
    fn new(lanes: L, scalar: Modulus) -> Self {
        let inverse = lanes.operand(lanes.splat(scalar.inverse & MASK52));
        Self {
            lanes,
            scalar,
            modulus: lanes.splat(scalar.value()),
            inverse,
        }
    }
    #[inline(always)]
    fn operand(self, a: L::Vector) -> L::Operand {
        self.lanes.operand(a)
    }
    #[inline(always)]
    fn prepare(self, a: L::Vector) -> L::Vector {
        self.lanes.prepare(a)
    }
    #[inline(always)]
    fn prepared(self, bits: L::Vector) -> L::Operand {
        self.lanes.prepared(bits)
    }
    #[inline(always)]
    fn add_prepared(self, lanes: L, a: L::Vector, b: L::Vector) -> L::Operand {
        lanes.add_prepared(a, b)
    }
    #[inline(always)]
    fn zero(self) -> L::Wide {
        self.lanes.wide_zero()
    }
    #[inline(always)]
    fn mul_add(self, sum: L::Wide, a: L::Operand, b: L::Operand) -> L::Wide {
        self.lanes.mul_add(sum, a, b)
    }
    #[inline(always)]
    fn negated(self, sum: L::Wide) -> [L::Vector; 2] {
        self.lanes.negated(sum)
    }
    #[inline(always)]
    fn start(self, a: [L::Vector; 2], b: [L::Vector; 2]) -> L::Wide {
        self.lanes
            .join(self.lanes.add(a[0], b[0]), self.lanes.add(a[1], b[1]))
    }
    #[inline(always)]
    fn reduce(self, sum: L::Wide) -> L::Vector {
        self.divide(self.lanes.split(sum))
    }
    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.sub_mod(a, b, self.modulus)
    }
}

impl<L: Lanes> Reduction<L> for Montgomery<L> {
    const SIZE: Size = Size::Narrow;
    type Factor = Shoup<L>;

    #[inline(always)]
    fn factor(self, value: u64) -> Self::Factor {
        let scaled = self.scalar.reduce(u128::from(value) << 52);
        let quotient = scaled.wrapping_mul(self.scalar.inverse).wrapping_neg() & MASK52;
        Shoup {
            plain: self.operand(self.lanes.splat(self.scalar.reduce_odd(value.into()))),
            quotient: self.operand(self.lanes.splat(quotient)),
        }
    }

    #[inline(always)]
    fn factors(self, values: L::Vector) -> Self::Factor {
        let lanes = self.lanes;
        let scaled = self.divide_by_4096(values);
        let negated = lanes.sub(
            lanes.splat(0),
            lanes.low52(self.operand(scaled), self.inverse),
        );
        let quotient = self.operand(lanes.and(negated, lanes.splat(MASK52)));
        let whole = lanes.mul_add(
            lanes.join(scaled, lanes.splat(0)),
            quotient,
            self.operand(self.modulus),
        );
        Shoup {
            plain: self.operand(lanes.split(whole)[1]),
            quotient,
        }
    }

    #[inline(always)]
    fn mul(self, a: L::Vector, Shoup { plain, quotient }: Shoup<L>) -> L::Vector {
        let product = self
            .lanes
            .mul_with_quotient(a, plain, quotient, self.operand(self.modulus));
        self.sub(product, self.modulus)
    }
}

/// An odd modulus up to 2^25: 1024 products sum to less than 2^60, in one register.
#[derive(Clone, Copy)]
struct SmallMontgomery<L: Lanes>(Montgomery<L>);

impl<L: Lanes> Summation<L> for SmallMontgomery<L> {
    const COMPACT: bool = true;
    const PAIRS: bool = L::WIDTH == 8;
    type Operand = L::Vector;
    type Sum = L::Vector;

    #[inline(always)]
    fn new(lanes: L, modulus: Modulus) -> Self {
        Self(Montgomery::new(lanes, modulus))
    }
    #[inline(always)]
    fn operand(self, a: L::Vector) -> L::Vector {
        a
    }
    #[inline(always)]
    fn zero(self) -> L::Vector {
        self.0.lanes.splat(0)
    }
    #[inline(always)]
    fn mul_add(self, sum: L::Vector, a: L::Vector, b: L::Vector) -> L::Vector {
        self.0.lanes.small_mul_add(sum, a, b)
    }
    #[inline(always)]
    fn negated(self, sum: L::Vector) -> [L::Vector; 2] {
        [self.0.lanes.sub(self.zero(), sum), self.zero()]
    }
    #[inline(always)]
    fn start(self, a: [L::Vector; 2], b: [L::Vector; 2]) -> L::Vector {
        self.0.lanes.add(a[0], b[0])
    }
    #[inline(always)]
    fn reduce(self, sum: L::Vector) -> L::Vector {
        let lanes = self.0.lanes;
        self.0
            .divide([lanes.and(sum, lanes.splat(MASK52)), lanes.shr(sum, 52)])
    }
    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.0.sub(a, b)
    }
}

impl<L: Lanes> Reduction<L> for SmallMontgomery<L> {
    const SIZE: Size = Size::Small;
    type Factor = Shoup<L>;

    #[inline(always)]
    fn factor(self, value: u64) -> Self::Factor {
        self.0.factor(value)
    }
    #[inline(always)]
    fn factors(self, values: L::Vector) -> Self::Factor {
        self.0.factors(values)
    }
    #[inline(always)]
    fn mul(self, a: L::Vector, factor: Self::Factor) -> L::Vector {
        self.0.mul(a, factor)
    }
}
