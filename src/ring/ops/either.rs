//! Z_p or F_p\[\[t\]\] as one type, so that the command compiles each operation once for both.

use rand_core::Rng;

use super::limbs::LimbOps;
use super::series::SeriesOps;
use crate::error::Result;
use crate::kernel::{Block, BlockMut, Strided};
use crate::ring::arithmetic::{Algebra, Digits, Names, Parameters, RowOps};
use crate::ring::heap::Heap;
use crate::ring::intern::{Interned, interned_ring_traits};
use crate::ring::runtime::{OnWords, Words, limbs_for};
use crate::ring::twin::Fastest;
use crate::ring::{Context, Description, DynSeriesRing, DynZpRing, Ring};

/// [`DynZpRing`] or [`DynSeriesRing`], with their default storage.
pub struct EitherRing(Interned<EitherOps>);

#[derive(Debug)]
pub enum EitherOps {
    Zp(&'static LimbOps<Heap>, Words),
    Series(&'static SeriesOps<Heap>),
}

impl EitherRing {
    /// As for [`DynZpRing::new`].
    pub fn new(prime: u64, precision: u32, is_series: bool) -> Result<Self> {
        Self::from_description(&Description::base(prime, precision, is_series))
    }
}

impl Context for EitherRing {
    type Ops = EitherOps;
    type Runtime = Self;
    type Half = OnWords<Self, u32>;
    type Word = OnWords<Self, u64>;

    #[inline]
    fn ops(self) -> &'static EitherOps {
        self.0.0
    }

    fn fastest(self) -> Fastest<Self> {
        match self.ops() {
            EitherOps::Zp(_, words) => words.fastest(self),
            EitherOps::Series(_) => Words::Neither.fastest(self),
        }
    }

    fn accepts(description: &Description) -> Result<()> {
        limbs_for(description, description.series, None).map(drop)
    }

    fn from_description(description: &Description) -> Result<Self> {
        let build = |description: &Description| {
            Ok(match description.series {
                true => EitherOps::Series(<DynSeriesRing>::from_description(description)?.ops()),
                false => EitherOps::Zp(<DynZpRing>::from_description(description)?.ops(), Words::new(description)),
            })
        };
        Interned::get(description.clone(), build).map(Self)
    }
}

interned_ring_traits!([] EitherRing);

/// Methods that call their namesakes. They stay out of line, as each has two bodies.
macro_rules! forward {
    ($(fn $name:ident $([$($generics:tt)*])? ($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[inline(never)]
        fn $name $(<$($generics)*>)? (&self, $($argument: $type),*) $(-> $result)? {
            match self {
                Self::Zp(ops, _) => ops.$name($($argument),*),
                Self::Series(ops) => ops.$name($($argument),*),
            }
        }
    )*};
}

impl Parameters for EitherOps {
    type Raw = Heap;

    forward! {
        fn prime() -> u64;
        fn precision() -> u32;
        fn is_series() -> bool;
    }
}

impl Names for EitherOps {}

impl Algebra for EitherOps {
    forward! {
        fn zero() -> Heap;
        fn one() -> Heap;
        fn natural(value: u64) -> Heap;
        fn is_zero(x: &Heap) -> bool;
        fn add_assign(x: &mut Heap, y: &Heap);
        fn sub_assign(x: &mut Heap, y: &Heap);
        fn mul_assign(x: &mut Heap, y: &Heap);
        fn sub_dot['a](x: &mut Heap, pairs: impl Iterator<Item = (&'a Heap, &'a Heap)> + Clone);
        fn invert(unit: &Heap) -> Heap;
    }
}

impl Digits for EitherOps {
    forward! {
        fn valuation(x: &Heap) -> u32;
        fn shift_up(x: &Heap, k: u32) -> Heap;
        fn shift_down(x: &Heap, k: u32) -> Heap;
        fn quotient(x: &Heap, k: u32) -> Heap;
        fn digits(x: &Heap, count: u32, visit: &mut dyn FnMut(u64));
        fn assemble(count: u32, digit: &dyn Fn(usize) -> u64) -> Heap;
        fn truncate(x: &Heap, k: u32) -> Heap;
        fn sum_fits(x: &Heap, y: &Heap) -> bool;
        fn product_fits(x: &Heap, y: &Heap) -> bool;
        fn random[G: Rng + ?Sized](rng: &mut G) -> Heap;
    }
}

impl RowOps for EitherOps {
    forward! {
        fn sub_scaled(y: &mut [Heap], factor: &Heap, x: &[Heap]);
        fn scale(y: &mut [Heap], factor: &Heap);
        fn sub_combination(y: &mut [Heap], coefs: Strided<'_, Heap>, vectors: Block<'_, Heap>);
        fn sub_product(c: BlockMut<'_, Heap>, a: Block<'_, Heap>, b: Block<'_, Heap>);
    }
}
