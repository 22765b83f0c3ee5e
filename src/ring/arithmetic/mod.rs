//! What each representation of R/π^N implements, on raw data: six traits, one concern each.

pub mod plain;

/// The traits, for calling their methods.
pub mod methods {
    pub use super::{
        Algebra as _, Digits as _, Names as _, Parameters as _, RowOps as _, Words as _,
    };
}

use core::convert::Infallible;
use core::fmt::{self, Debug};
use core::hash::Hash;
#[cfg(feature = "std")]
use std::vec::Vec;

use rand_core::Rng;

#[cfg(feature = "std")]
use super::Description;
use crate::dim::stack::Filler;
use crate::kernel::small::PrimePower;
use crate::kernel::word::Modulus;
use crate::kernel::{Block, BlockMut, Strided};

/// How a uniformiser or generator is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    Prime(u64),
    /// A stem, and how many rings further down the tower use the same stem.
    Name(&'static str, usize),
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Prime(prime) => write!(f, "{prime}"),
            Self::Name(stem, 0) => f.write_str(stem),
            Self::Name(stem, below) => write!(f, "{stem}{}", below + 1),
        }
    }
}

/// All the operations of one ring. A value of such a type is called `ops`.
pub trait Arithmetic: Names + RowOps + Words {}

impl<A: Names + RowOps + Words> Arithmetic for A {}

/// Which ring it is.
pub trait Parameters: Send + Sync + 'static {
    /// Each element has one representation, so its `Eq` is the ring's.
    type Raw: Filler + Eq + Hash + Debug;

    fn prime(&self) -> u64;

    fn precision(&self) -> u32;

    /// Whether the ring has characteristic p.
    fn is_series(&self) -> bool;

    #[cfg(feature = "std")]
    fn describe(&self) -> Description {
        Description::base(self.prime(), self.precision(), self.is_series())
    }

    fn residue_degree(&self) -> usize {
        1
    }

    fn ramification(&self) -> u32 {
        1
    }

    /// Whether sums and products of finite expansions are known past N digits. They are not if they
    /// go through a defining polynomial of which the ring has N digits only.
    fn has_exact_polynomials(&self) -> bool {
        true
    }
}

/// Sums, products and inverses. The methods that take a destination must not allocate.
pub trait Algebra: Parameters {
    fn zero(&self) -> Self::Raw;

    fn one(&self) -> Self::Raw;

    fn natural(&self, value: u64) -> Self::Raw;

    fn is_zero(&self, x: &Self::Raw) -> bool;

    fn add_assign(&self, x: &mut Self::Raw, y: &Self::Raw);

    fn sub_assign(&self, x: &mut Self::Raw, y: &Self::Raw);

    fn mul_assign(&self, x: &mut Self::Raw, y: &Self::Raw);

    /// x −= Σ a·b.
    fn sub_dot<'a>(
        &self,
        x: &mut Self::Raw,
        pairs: impl Iterator<Item = (&'a Self::Raw, &'a Self::Raw)> + Clone,
    );

    fn invert(&self, unit: &Self::Raw) -> Self::Raw;

    /// Σ a·b.
    #[inline]
    fn dot<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Self::Raw, &'a Self::Raw)> + Clone,
    ) -> Self::Raw {
        let mut negated = self.zero();
        self.sub_dot(&mut negated, pairs);
        self.neg(&negated)
    }

    /// `dot`, for a number of terms that the compiler knows, and is small.
    #[inline(always)]
    fn fixed_dot<'a>(
        &self,
        pairs: impl Iterator<Item = (&'a Self::Raw, &'a Self::Raw)> + Clone,
    ) -> Self::Raw {
        self.dot(pairs)
    }

    #[inline]
    fn neg(&self, x: &Self::Raw) -> Self::Raw {
        let mut negated = self.zero();
        self.sub_assign(&mut negated, x);
        negated
    }

    #[inline]
    fn mul(&self, x: &Self::Raw, y: &Self::Raw) -> Self::Raw {
        let mut product = x.clone();
        self.mul_assign(&mut product, y);
        product
    }

    fn pow(&self, x: &Self::Raw, exponent: u64) -> Self::Raw {
        let Ok(power) = crate::power::power(self.one(), x, exponent, |a, b| {
            Ok::<_, Infallible>(self.mul(a, b))
        });
        power
    }

    /// The inverse of `unit`, from a `guess` whose first `right` ≥ 1 digits are right.
    #[inline(always)]
    fn lift_inverse(&self, unit: &Self::Raw, mut guess: Self::Raw, mut right: u32) -> Self::Raw {
        // With e = 1 − unit·guess, the inverse is guess·(1 + e)(1 + e²)(1 + e⁴)…; the two products
        // of a round are independent.
        let mut error = self.one();
        self.sub_assign(&mut error, &self.mul(unit, &guess));
        while right < self.precision() {
            let mut factor = self.one();
            self.add_assign(&mut factor, &error);
            self.mul_assign(&mut guess, &factor);
            right *= 2;
            if right < self.precision() {
                error = self.mul(&error, &error);
            }
        }
        guess
    }

    /// x = a·x + b·y, for natural numbers a and b.
    #[inline]
    fn scale_add(&self, x: &mut Self::Raw, a: u64, y: &Self::Raw, b: u64) {
        plain::scale_add(self, x, a, y, b);
    }

    /// x /= divisor, for a natural number that is a unit.
    #[inline]
    fn divide_by_natural(&self, x: &mut Self::Raw, divisor: u64) {
        self.mul_assign(x, &self.invert(&self.natural(divisor)));
    }

    /// The y with x·y^degree = 1 that is congruent to `guess` modulo π. No x stands for 1. The prime is
    /// odd, and does not divide the degree, which is below 2^64 − 1.
    fn inverse_root(&self, x: Option<&Self::Raw>, degree: u64, guess: Self::Raw) -> Self::Raw {
        plain::inverse_root(self, x, degree, guess)
    }

    /// The image of the integer with these limbs, lowest first.
    #[inline]
    fn natural_limbs(&self, limbs: &[u64]) -> Self::Raw {
        let terms = limbs.iter().rev().map(|&limb| self.natural(limb));
        let mut radix = None;
        let sum = terms.reduce(|mut sum, term| {
            let radix = radix.get_or_insert_with(|| {
                let half = self.natural(1 << 32);
                self.mul(&half, &half)
            });
            self.mul_assign(&mut sum, radix);
            self.add_assign(&mut sum, &term);
            sum
        });
        sum.unwrap_or_else(|| self.zero())
    }

    #[inline]
    fn natural_wide(&self, value: u128) -> Self::Raw {
        match u64::try_from(value) {
            Ok(word) => self.natural(word),
            Err(_) => self.natural_limbs(&[value as u64, (value >> 64) as u64]),
        }
    }
}

/// All that depends on the powers of π.
pub trait Digits: Algebra {
    /// N for zero.
    fn valuation(&self, x: &Self::Raw) -> u32;

    /// Whether π^k divides x, for k ≤ N.
    #[inline]
    fn divisible(&self, x: &Self::Raw, k: u32) -> bool {
        k == 0 || self.valuation(x) >= k
    }

    /// x·π^k, for any k.
    fn shift_up(&self, x: &Self::Raw, k: u32) -> Self::Raw;

    /// Some y with y·π^k = x, for k ≤ v(x). Its top k digits are arbitrary.
    fn shift_down(&self, x: &Self::Raw, k: u32) -> Self::Raw;

    /// As `shift_down`, with the same top digits in every storage. It is for results that are a
    /// choice, and so show those digits.
    #[inline]
    fn quotient(&self, x: &Self::Raw, k: u32) -> Self::Raw {
        self.truncate(&self.shift_down(x, k), self.precision().saturating_sub(k))
    }

    /// x·π^k; a negative k must be at least −v(x).
    #[inline]
    fn shift(&self, x: &Self::Raw, k: i64) -> Self::Raw {
        let places = k.unsigned_abs().min(self.precision().into()) as u32;
        match k {
            0 => x.clone(),
            1.. => self.shift_up(x, places),
            _ => self.shift_down(x, places),
        }
    }

    /// Visits the first `count` ≤ N digits, each as `residue_degree` numbers below p.
    fn digits(&self, x: &Self::Raw, count: u32, visit: &mut dyn FnMut(u64));

    /// If x is congruent modulo π^count to an integer, lends `read` the limbs of the least natural one.
    /// It never allocates for a static ring. A series is no integer.
    #[inline]
    fn with_natural<T>(
        &self,
        _x: &Self::Raw,
        _count: u32,
        _read: impl FnOnce(&[u64]) -> T,
    ) -> Option<T> {
        None
    }

    /// The inverse of `digits`, for `count` ≤ N; `digit` gives the numbers by position.
    fn assemble(&self, count: u32, digit: &dyn Fn(usize) -> u64) -> Self::Raw;

    /// x with its digits from position k on made zero, for any k.
    fn truncate(&self, x: &Self::Raw, k: u32) -> Self::Raw;

    /// Whether the sum of two finite expansions is known to end within N digits.
    fn sum_fits(&self, x: &Self::Raw, y: &Self::Raw) -> bool;

    /// Whether the product of two finite expansions is known to end within N digits.
    fn product_fits(&self, x: &Self::Raw, y: &Self::Raw) -> bool;

    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> Self::Raw;

    fn assemble_slice(&self, digits: &[u64]) -> Self::Raw {
        let count = digits
            .len()
            .div_ceil(self.residue_degree())
            .min(self.precision() as usize);
        self.assemble(count as u32, &|index| {
            digits.get(index).copied().unwrap_or(0)
        })
    }

    #[cfg(feature = "std")]
    fn digit_list(&self, x: &Self::Raw, count: u32) -> Vec<u64> {
        let mut digits = Vec::with_capacity(count as usize * self.residue_degree());
        self.digits(x, count, &mut |digit| digits.push(digit));
        digits
    }
}

/// How the printer and the reader write the ring's generators.
pub trait Names: Digits {
    fn uniformizer_symbol(&self) -> Symbol {
        if self.is_series() {
            Symbol::Name("t", 0)
        } else {
            Symbol::Prime(self.prime())
        }
    }

    /// Whether the ring is Z_p, or is built on it by unramified steps only.
    fn prime_is_uniformizer(&self) -> bool {
        matches!(self.uniformizer_symbol(), Symbol::Prime(_))
    }

    /// Whether an element is one integer or series, with the digits of Z_p or F_p\[\[t\]\]. The degree does not
    /// tell: an Eisenstein step of degree 1 has another uniformiser, and other carries.
    #[cfg(feature = "std")]
    #[inline]
    fn has_plain_digits(&self) -> bool {
        self.residue_degree() == 1
            && self.ramification() == 1
            && (self.is_series() || self.prime_is_uniformizer())
    }

    /// Visits the factors, each a generator and an exponent, of a basis vector of the residue
    /// field.
    fn monomial(&self, _coordinate: usize, _visit: &mut dyn FnMut(Symbol, usize)) {}

    /// The generator or uniformiser, anywhere in the tower, that is written `name`.
    #[cfg(feature = "std")]
    fn named(&self, name: &str) -> Option<Self::Raw> {
        (self.is_series() && name == "t").then(|| self.shift_up(&self.one(), 1))
    }
}

/// An element as 64-bit words, which are the same in every storage of its ring. A p-adic integer is
/// its Montgomery form in the fewest limbs, a series is its packed coefficients, and an element of an
/// extension is its coordinates, one after another.
pub trait Words: Parameters {
    /// Whether the type is Z/p^N in one word, as the kernels for small matrices need. Testing this
    /// constant keeps them out of the code of other rings.
    const IS_WORD: bool = false;

    /// Whether a value of the type may be such a ring.
    const MAY_BE_WORD: bool = Self::IS_WORD;

    #[cfg(feature = "std")]
    const MAY_BE_EXTENSION: bool = false;

    fn word_count(&self) -> usize;

    /// Fills `words`, which are `word_count` many.
    fn write_words(&self, x: &Self::Raw, words: &mut [u64]);

    /// The inverse of `write_words`.
    fn read_words(&self, words: &[u64]) -> Self::Raw;

    /// `write_words`, for a ring that has one.
    #[inline(always)]
    fn to_word(&self, x: &Self::Raw) -> u64 {
        let mut words = [0];
        self.write_words(x, &mut words);
        words[0]
    }

    /// The modulus, if the kernels take it, for a matrix in this frame.
    #[inline]
    fn prime_power(&self, _shift: i32, _digits: u32) -> Option<PrimePower> {
        None
    }

    /// The modulus, if the instruction set multiplies rows faster than dot products do.
    #[inline]
    fn modulus_for_lanes(&self) -> Option<Modulus> {
        None
    }
}

/// The inner loops of the eliminations. A ring overrides those that it has a kernel for.
pub trait RowOps: Digits {
    /// y −= factor·x.
    #[inline]
    fn sub_scaled(&self, y: &mut [Self::Raw], factor: &Self::Raw, x: &[Self::Raw]) {
        plain::sub_scaled(self, y, factor, x);
    }

    /// y ·= factor.
    #[inline]
    fn scale(&self, y: &mut [Self::Raw], factor: &Self::Raw) {
        plain::scale(self, y, factor);
    }

    /// y ·= π^k.
    #[inline]
    fn shift_all_up(&self, y: &mut [Self::Raw], k: u32) {
        y.iter_mut().for_each(|y| *y = self.shift_up(y, k));
    }

    /// y −= Σ coefs\[t\] · row t of `vectors`, whose rows are contiguous.
    fn sub_combination(
        &self,
        y: &mut [Self::Raw],
        coefs: Strided<'_, Self::Raw>,
        vectors: Block<'_, Self::Raw>,
    ) {
        plain::sub_combination(self, y, coefs, vectors);
    }

    /// Raises each pole to `exponent` − v(x), and tells whether all are now at least `exponent`.
    #[inline]
    fn raise_poles(&self, poles: &mut [u32], x: &[Self::Raw], exponent: u32) -> bool {
        plain::raise_poles(self, poles, x, exponent)
    }

    /// c −= a·b, for b with contiguous rows, without allocating.
    #[inline]
    fn sub_product_in_place(
        &self,
        c: BlockMut<'_, Self::Raw>,
        a: Block<'_, Self::Raw>,
        b: Block<'_, Self::Raw>,
    ) {
        plain::sub_product_by_rows(self, c, a, b);
    }

    /// c −= a·b. It may allocate a few buffers.
    #[cfg(feature = "std")]
    fn sub_product(
        &self,
        c: BlockMut<'_, Self::Raw>,
        a: Block<'_, Self::Raw>,
        b: Block<'_, Self::Raw>,
    ) {
        plain::sub_product(self, c, a, b);
    }

    /// c −= a·b for long polynomials, if the ring has a transform for them. It tells whether it has.
    #[cfg(feature = "std")]
    fn sub_polynomial_product(
        &self,
        _c: &mut [Self::Raw],
        _a: &[Self::Raw],
        _b: &[Self::Raw],
    ) -> bool {
        false
    }

    /// The thresholds for matrices of size d.
    #[inline]
    fn tuning(&self, d: usize) -> Tuning {
        Tuning {
            is_eager: false,
            panel_width: d.isqrt().max(4),
            strip_depth: 32,
            strip_size: 65,
            strassen_size: 256,
        }
    }
}

/// The sizes at which one method overtakes another. No result depends on them.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// Whether an elimination is fastest if it delays no update.
    pub is_eager: bool,
    /// How many pivots an elimination that is not eager delays, and applies as one product.
    pub panel_width: usize,
    /// How many pivots LU in strips delays. Its updates inside a strip are themselves products.
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    pub strip_depth: usize,
    /// The least size at which strips beat one panel.
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    pub strip_size: usize,
    /// The least size at which Strassen–Winograd beats `sub_product`.
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    pub strassen_size: usize,
}

/// The least valuation of some entries. A test of divisibility is cheaper than a valuation, so it comes first.
#[cfg(feature = "std")]
pub fn common_valuation<'a, A: Arithmetic>(
    ops: &A,
    entries: impl IntoIterator<Item = &'a A::Raw>,
) -> u32 {
    entries.into_iter().fold(ops.precision(), |least, entry| {
        match ops.divisible(entry, least) {
            true => least,
            false => ops.valuation(entry),
        }
    })
}
