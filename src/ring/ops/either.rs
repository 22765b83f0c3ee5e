//! Z_p or F_p\[\[t\]\] as one type, so that the command compiles each operation once for both.

use rand_core::Rng;

use super::limbs::LimbOps;
use super::series::SeriesOps;
use crate::error::Result;
use crate::kernel::{Block, BlockMut, Strided};
use crate::ring::arithmetic::{Algebra, Digits, Names, Parameters, RowOps, Words};
use crate::ring::heap::{Heap, Named};
use crate::ring::intern::{Interned, interned_ring_traits};
use crate::ring::runtime::{NamedZp, limbs_for};
use crate::ring::twin::{Fastest, no_twins};
use crate::ring::{Context, Description, DynSeriesRing, DynZpRing, Limbs, Ring};

/// [`DynZpRing`] or [`DynSeriesRing`], with their default storage. Each twin compiles the
/// eliminations once more, so it has those of Z_p only, and none unless `HAS_TWINS`.
pub struct EitherRing<const HAS_TWINS: bool>(Interned<EitherOps>);

#[derive(Debug)]
pub enum EitherOps {
    Zp(&'static LimbOps<Heap>, Option<NamedZp>),
    Series(&'static SeriesOps<Heap>),
}

impl<const HAS_TWINS: bool> EitherRing<HAS_TWINS> {
    /// As for [`DynZpRing::new`].
    pub fn new(prime: u64, precision: u32, is_series: bool) -> Result<Self> {
        Self::build(&Description::base(prime, precision, is_series))
    }

    fn build(description: &Description) -> Result<Self> {
        let build = |description: &Description| {
            Ok(match description.series {
                true => EitherOps::Series(<DynSeriesRing>::from_description(description)?.ops()),
                false => EitherOps::Zp(
                    <DynZpRing>::from_description(description)?.ops(),
                    NamedZp::new(description),
                ),
            })
        };
        Interned::get(description.clone(), build).map(Self)
    }
}

macro_rules! shared_items {
    () => {
        type Ops = EitherOps;
        type Runtime = Self;

        #[inline]
        fn ops(self) -> &'static EitherOps {
            self.0.0
        }

        fn accepts(description: &Description) -> Result<()> {
            limbs_for(description, description.series, None).map(drop)
        }

        fn from_description(description: &Description) -> Result<Self> {
            Self::build(description)
        }
    };
}

impl Context for EitherRing<true> {
    type Half = Named<Self, DynZpRing<u32>>;
    type Word = Named<Self, DynZpRing<u64>>;
    type Pair = Named<Self, DynZpRing<Limbs<2>>>;

    shared_items!();

    fn fastest(self) -> Fastest<Self> {
        match *self.ops() {
            EitherOps::Zp(_, named) => NamedZp::fastest(named, self),
            EitherOps::Series(_) => NamedZp::fastest(None, self),
        }
    }
}

impl Context for EitherRing<false> {
    shared_items!();
    no_twins!();
}

interned_ring_traits!([] EitherRing<true>);
interned_ring_traits!([] EitherRing<false>);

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

impl Words for EitherOps {}

impl Algebra for EitherOps {
    forward! {
        fn zero() -> Heap;
        fn one() -> Heap;
        fn natural(value: u64) -> Heap;
        fn natural_limbs(limbs: &[u64]) -> Heap;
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
        fn with_natural[T](x: &Heap, count: u32, read: impl FnOnce(&[u64]) -> T) -> Option<T>;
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
