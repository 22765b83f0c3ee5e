//! Ops behind a table of functions, so that code over them is compiled once for all kinds of ring.

use core::fmt::Debug;
use core::hash::Hash;
use core::panic::RefUnwindSafe;
use std::boxed::Box;

use rand_core::Rng;

use crate::dim::stack::Filler;
use crate::kernel::small::PrimePower;
use crate::kernel::{Block, BlockMut, Strided};
use crate::ring::Description;
use crate::ring::arithmetic::{
    Algebra, Arithmetic, Digits, Names, Parameters, RowOps, Symbol, Tuning, Words,
};
use crate::threads::checkpoint;

/// The ops of any ring whose raw data is `S`.
pub struct ErasedOps<S> {
    /// Eliminations ask for it too often for a call.
    precision: u32,
    word_count: usize,
    table: Box<dyn Table<S>>,
}

impl<S> Debug for ErasedOps<S> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.table.describe().fmt(f)
    }
}

impl<S> ErasedOps<S> {
    pub fn new(ops: impl Arithmetic<Raw = S> + RefUnwindSafe) -> Self {
        Self {
            precision: ops.precision(),
            word_count: ops.word_count(),
            table: Box::new(ops),
        }
    }

    /// x −= Σ a·b, by calls for `LEN` terms at a time.
    #[inline]
    fn sub_in_batches<'a, const LEN: usize>(
        &self,
        x: &mut S,
        mut pairs: impl Iterator<Item = (&'a S, &'a S)>,
    ) where
        S: 'static,
    {
        let Some(first) = pairs.next() else { return };
        checkpoint();
        let mut batch = [first; LEN];
        let len = pairs.fold(1, |len, pair| {
            if len == LEN {
                self.table.sub_pairs(x, &batch);
            }
            batch[len % LEN] = pair;
            len % LEN + 1
        });
        self.table.sub_pairs(x, &batch[..len]);
    }
}

/// Declares `Table` with the methods that are listed, fills it from any ops, and implements each trait
/// for `ErasedOps` by calls through it. What follows a list, in braces, is the rest of that trait.
macro_rules! table {
    ($($trait:ident [$(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*] {$($rest:tt)*})*) => {
        /// [`Arithmetic`], with no generic method.
        trait Table<S>: Send + Sync + RefUnwindSafe {
            $($(fn $name(&self, $($argument: $type),*) $(-> $result)?;)*)*
            fn sub_pairs(&self, x: &mut S, pairs: &[(&S, &S)]);
            fn lend_natural(&self, x: &S, count: u32, read: &mut dyn FnMut(&[u64]));
            fn draw(&self, rng: &mut dyn Rng) -> S;
        }

        impl<S, A: Arithmetic<Raw = S> + RefUnwindSafe> Table<S> for A {
            $($(fn $name(&self, $($argument: $type),*) $(-> $result)? {
                $trait::$name(self, $($argument),*)
            })*)*
            fn sub_pairs(&self, x: &mut S, pairs: &[(&S, &S)]) {
                self.sub_dot(x, pairs.iter().copied());
            }
            fn lend_natural(&self, x: &S, count: u32, read: &mut dyn FnMut(&[u64])) {
                self.with_natural(x, count, read);
            }
            fn draw(&self, rng: &mut dyn Rng) -> S {
                self.random(rng)
            }
        }

        $(impl<S: Filler + Eq + Hash + Debug> $trait for ErasedOps<S> {
            $(#[inline]
            fn $name(&self, $($argument: $type),*) $(-> $result)? {
                checkpoint();
                Table::$name(&*self.table, $($argument),*)
            })*
            $($rest)*
        })*
    };
}

table! {
    Parameters [
        fn prime() -> u64;
        fn is_series() -> bool;
        fn describe() -> Description;
        fn residue_degree() -> usize;
        fn ramification() -> u32;
        fn has_exact_polynomials() -> bool;
    ] {
        type Raw = S;

        #[inline]
        fn precision(&self) -> u32 {
            self.precision
        }
    }

    Algebra [
        fn zero() -> S;
        fn one() -> S;
        fn natural(value: u64) -> S;
        fn natural_limbs(limbs: &[u64]) -> S;
        fn is_zero(x: &S) -> bool;
        fn add_assign(x: &mut S, y: &S);
        fn sub_assign(x: &mut S, y: &S);
        fn mul_assign(x: &mut S, y: &S);
        fn neg(x: &S) -> S;
        fn scale_add(x: &mut S, a: u64, y: &S, b: u64);
        fn divide_by_natural(x: &mut S, divisor: u64);
        fn inverse_root(x: Option<&S>, degree: u64, guess: S) -> S;
        fn invert(unit: &S) -> S;
    ] {
        #[inline]
        fn sub_dot<'a>(&self, x: &mut S, pairs: impl Iterator<Item = (&'a S, &'a S)> + Clone) {
            match pairs.size_hint().1 {
                Some(..=4) => self.sub_in_batches::<4>(x, pairs),
                _ => self.sub_in_batches::<32>(x, pairs),
            }
        }
    }

    Digits [
        fn valuation(x: &S) -> u32;
        fn shift_up(x: &S, k: u32) -> S;
        fn shift_down(x: &S, k: u32) -> S;
        fn quotient(x: &S, k: u32) -> S;
        fn digits(x: &S, count: u32, visit: &mut dyn FnMut(u64));
        fn assemble(count: u32, digit: &dyn Fn(usize) -> u64) -> S;
        fn truncate(x: &S, k: u32) -> S;
        fn sum_fits(x: &S, y: &S) -> bool;
        fn product_fits(x: &S, y: &S) -> bool;
    ] {
        fn with_natural<T>(&self, x: &S, count: u32, read: impl FnOnce(&[u64]) -> T) -> Option<T> {
            let mut read = Some(read);
            let mut result = None;
            self.table.lend_natural(x, count, &mut |limbs| result = read.take().map(|read| read(limbs)));
            result
        }

        fn random<G: Rng + ?Sized>(&self, mut rng: &mut G) -> S {
            self.table.draw(&mut rng)
        }
    }

    Names [
        fn uniformizer_symbol() -> Symbol;
        fn monomial(coordinate: usize, visit: &mut dyn FnMut(Symbol, usize));
        fn named(name: &str) -> Option<S>;
    ] {}

    Words [
        fn write_words(x: &S, words: &mut [u64]);
        fn read_words(words: &[u64]) -> S;
        fn prime_power(shift: i32, digits: u32) -> Option<PrimePower>;
    ] {
        const MAY_BE_WORD: bool = true;
        const MAY_BE_EXTENSION: bool = true;

        #[inline]
        fn word_count(&self) -> usize {
            self.word_count
        }
    }

    RowOps [
        fn sub_scaled(y: &mut [S], factor: &S, x: &[S]);
        fn scale(y: &mut [S], factor: &S);
        fn sub_combination(y: &mut [S], coefs: Strided<'_, S>, vectors: Block<'_, S>);
        fn sub_product(c: BlockMut<'_, S>, a: Block<'_, S>, b: Block<'_, S>);
        fn tuning(d: usize) -> Tuning;
    ] {}
}
