//! What each representation of R/π^N implements, on bare data.

use core::fmt::{self, Debug};
use core::hash::Hash;
#[cfg(feature = "std")]
use std::vec::Vec;

use rand::Rng;

#[cfg(feature = "std")]
use super::Description;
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

/// The arithmetic of one ring. Each element has one representation, so `Raw`'s `Eq` is the ring's.
///
/// The methods that take a destination are the inner loops, and must not allocate for each entry.
pub trait Arithmetic: Send + Sync + 'static {
    type Raw: Clone + Eq + Hash + Debug + Send + Sync + 'static;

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
    fn uniformizer_symbol(&self) -> Symbol {
        if self.is_series() { Symbol::Name("t", 0) } else { Symbol::Prime(self.prime()) }
    }
    /// Visits the factors, each a generator and an exponent, of a basis vector of the residue field.
    fn monomial(&self, _coordinate: usize, _visit: &mut dyn FnMut(Symbol, usize)) {}
    /// The generator or uniformiser, anywhere in the tower, that is written `name`.
    #[cfg(feature = "std")]
    fn named(&self, name: &str) -> Option<Self::Raw> {
        (self.is_series() && name == "t").then(|| self.shift_up(&self.one(), 1))
    }

    /// Whether sums and products of finite expansions are known past N digits. They are not if they
    /// go through a defining polynomial of which the ring has N digits only.
    fn has_exact_polynomials(&self) -> bool {
        true
    }
    /// Whether the sum of two finite expansions is known to end within N digits.
    fn sum_fits(&self, x: &Self::Raw, y: &Self::Raw) -> bool;
    /// The same for their product.
    fn product_fits(&self, x: &Self::Raw, y: &Self::Raw) -> bool;

    fn zero(&self) -> Self::Raw;
    fn one(&self) -> Self::Raw;
    fn natural(&self, value: u64) -> Self::Raw;
    fn is_zero(&self, x: &Self::Raw) -> bool;
    fn add_assign(&self, x: &mut Self::Raw, y: &Self::Raw);
    fn sub_assign(&self, x: &mut Self::Raw, y: &Self::Raw);
    fn mul_assign(&self, x: &mut Self::Raw, y: &Self::Raw);
    /// x −= Σ a·b.
    fn sub_dot<'a>(&self, x: &mut Self::Raw, pairs: impl Iterator<Item = (&'a Self::Raw, &'a Self::Raw)> + Clone);
    /// N for zero.
    fn valuation(&self, x: &Self::Raw) -> u32;
    /// x·π^k, for any k.
    fn shift_up(&self, x: &Self::Raw, k: u32) -> Self::Raw;
    /// Some y with y·π^k = x, for k ≤ v(x). Its top k digits are arbitrary.
    fn shift_down(&self, x: &Self::Raw, k: u32) -> Self::Raw;
    fn invert(&self, unit: &Self::Raw) -> Self::Raw;
    /// Visits the first `count` ≤ N digits, each as `residue_degree` numbers below p.
    fn digits(&self, x: &Self::Raw, count: u32, visit: &mut dyn FnMut(u64));
    /// The inverse of `digits`, for `count` ≤ N; `digit` gives the numbers by position.
    fn assemble(&self, count: u32, digit: &dyn Fn(usize) -> u64) -> Self::Raw;
    /// x with its digits from position k on made zero, for any k.
    fn truncate(&self, x: &Self::Raw, k: u32) -> Self::Raw;
    fn random<G: Rng + ?Sized>(&self, rng: &mut G) -> Self::Raw;

    /// Whether π^k divides x, for k ≤ N.
    #[inline]
    fn divisible(&self, x: &Self::Raw, k: u32) -> bool {
        k == 0 || self.valuation(x) >= k
    }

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
    fn sub_combination(&self, y: &mut [Self::Raw], coefs: Strided<'_, Self::Raw>, vectors: Block<'_, Self::Raw>) {
        plain::sub_combination(self, y, coefs, vectors);
    }

    /// Raises each pole to `exponent` − v(x), and tells whether all are now at least `exponent`.
    #[inline]
    fn raise_poles(&self, poles: &mut [u32], x: &[Self::Raw], exponent: u32) -> bool {
        plain::raise_poles(self, poles, x, exponent)
    }

    /// c −= a·b, for b with contiguous rows, without allocating.
    #[inline]
    fn sub_product_in_place(&self, c: BlockMut<'_, Self::Raw>, a: Block<'_, Self::Raw>, b: Block<'_, Self::Raw>) {
        plain::sub_product_by_rows(self, c, a, b);
    }

    /// Whether a d×d elimination is fastest if it delays no update.
    #[inline]
    fn is_eager(&self, _d: usize) -> bool {
        false
    }

    /// c −= a·b. It may allocate a few buffers.
    #[cfg(feature = "std")]
    fn sub_product(&self, c: BlockMut<'_, Self::Raw>, a: Block<'_, Self::Raw>, b: Block<'_, Self::Raw>);

    /// How many pivots of a d×d elimination to delay and apply as one product.
    fn panel(&self, d: usize) -> usize {
        d.isqrt().max(4)
    }

    /// The least size at which Strassen–Winograd beats `sub_product`.
    fn strassen_size(&self) -> usize {
        256
    }

    /// The least size at which Hafner–McCauley beats the plain sweep.
    fn recursive_size(&self) -> usize {
        96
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

    fn pow(&self, x: &Self::Raw, exponent: u64) -> Self::Raw {
        let mut power = self.one();
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 {
                self.mul_assign(&mut power, x);
            }
        }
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

    /// The image of the integer with these limbs, lowest first.
    fn natural_limbs(&self, limbs: &[u64]) -> Self::Raw {
        let half = self.natural(1 << 32);
        let radix = self.mul(&half, &half);
        limbs.iter().rev().fold(self.zero(), |mut sum, &limb| {
            self.mul_assign(&mut sum, &radix);
            self.add_assign(&mut sum, &self.natural(limb));
            sum
        })
    }

    #[inline]
    fn natural_wide(&self, value: u128) -> Self::Raw {
        match u64::try_from(value) {
            Ok(word) => self.natural(word),
            Err(_) => self.natural_limbs(&[value as u64, (value >> 64) as u64]),
        }
    }

    fn assemble_slice(&self, digits: &[u64]) -> Self::Raw {
        let count = digits.len().div_ceil(self.residue_degree()).min(self.precision() as usize);
        self.assemble(count as u32, &|index| digits.get(index).copied().unwrap_or(0))
    }

    #[cfg(feature = "std")]
    fn digit_list(&self, x: &Self::Raw, count: u32) -> Vec<u64> {
        let mut digits = Vec::with_capacity(count as usize * self.residue_degree());
        self.digits(x, count, &mut |digit| digits.push(digit));
        digits
    }
}

/// The hooks' defaults, for overrides to fall back on.
pub mod plain {
    use super::*;

    #[inline(always)]
    pub fn sub_scaled<A: Arithmetic + ?Sized>(core: &A, y: &mut [A::Raw], factor: &A::Raw, x: &[A::Raw]) {
        for (y, x) in y.iter_mut().zip(x) {
            core.sub_dot(y, core::iter::once((factor, x)));
        }
    }

    #[inline(always)]
    pub fn scale<A: Arithmetic + ?Sized>(core: &A, y: &mut [A::Raw], factor: &A::Raw) {
        for y in y {
            core.mul_assign(y, factor);
        }
    }

    #[inline(always)]
    pub fn sub_combination<A: Arithmetic + ?Sized>(
        core: &A,
        y: &mut [A::Raw],
        coefs: Strided<'_, A::Raw>,
        vectors: Block<'_, A::Raw>,
    ) {
        // A window's coefficients are mostly zero: take each run of others as one dot product.
        let mut first = 0;
        while first < coefs.len {
            let end = (first..coefs.len).find(|&t| core.is_zero(coefs.at(t))).unwrap_or(coefs.len);
            if first < end {
                for j in 0..y.len() {
                    core.sub_dot(&mut y[j], (first..end).map(|t| (coefs.at(t), vectors.at(t, j))));
                }
            }
            first = end + 1;
        }
    }

    #[inline(always)]
    pub fn raise_poles<A: Arithmetic + ?Sized>(core: &A, poles: &mut [u32], x: &[A::Raw], exponent: u32) -> bool {
        let mut saturated = true;
        for (pole, x) in poles.iter_mut().zip(x).filter(|(pole, _)| **pole < exponent) {
            *pole = (*pole).max(exponent.saturating_sub(core.valuation(x)));
            saturated &= *pole == exponent;
        }
        saturated
    }

    #[inline(always)]
    pub fn sub_product_by_rows<A: Arithmetic + ?Sized>(
        core: &A,
        mut c: BlockMut<'_, A::Raw>,
        a: Block<'_, A::Raw>,
        b: Block<'_, A::Raw>,
    ) {
        (0..c.rows).for_each(|i| core.sub_combination(c.row(i), a.row(i), b));
    }

    #[cfg(feature = "std")]
    pub fn sub_product<A: Arithmetic + ?Sized>(
        core: &A,
        mut c: BlockMut<'_, A::Raw>,
        a: Block<'_, A::Raw>,
        b: Block<'_, A::Raw>,
    ) {
        for i in 0..c.rows {
            for (j, entry) in c.row(i).iter_mut().enumerate() {
                core.sub_dot(entry, (0..a.cols).map(|t| (a.at(i, t), b.at(t, j))));
            }
        }
    }
}
