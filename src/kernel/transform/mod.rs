//! Exact sums of products of long polynomials, by number-theoretic transforms. A natural number is
//! the polynomial of its limbs.
//!
//! The *image* of a polynomial has a part for each of up to three primes. A part is its residues
//! modulo X^8 − ζ for many roots of unity ζ, each called a *leaf*. Stopping at eight coefficients
//! costs no more than three further levels, and no lane ever moves.

#[cfg(feature = "std")]
mod matrices;
mod passes;
mod primes;
#[cfg(test)]
mod tests;

use super::Fields;
use super::scratch::{MOST_ZEROS, with_zeros};
use super::simd::dispatch;
use passes::{Backward, Forward, GROUP, Multiply};
use primes::{BITS, MOST_LEAVES, MOST_PRIMES, PRIMES};

const LEAF: usize = 8;
type Leaf = [u64; LEAF];

/// The products that a sum of images takes before its words may overflow.
const MOST_TERMS: usize = 256;

/// The polynomials to be multiplied.
#[derive(Clone, Copy, Debug)]
pub struct Factors {
    /// The most coefficients of one.
    pub len: usize,
    /// The bits that a coefficient takes in a limb: 16, 32 or 64.
    pub width: usize,
    pub largest: u64,
}

#[derive(Clone, Copy, Debug)]
pub struct Transform {
    factors: Factors,
    /// How many coefficients of a sum are read.
    wanted: usize,
    leaves: usize,
    primes: usize,
    /// How many products a sum may have.
    terms: usize,
}

impl Transform {
    /// One that gives so many low coefficients of products. The factors of any ring element are short
    /// enough to have one.
    pub fn new(factors: Factors, wanted: usize) -> Option<Self> {
        Self::for_heap(factors, wanted).filter(|it| 3 * it.image_len() * LEAF <= MOST_ZEROS)
    }

    /// As `new`, with no room on the stack for `dot`.
    pub fn for_heap(factors: Factors, wanted: usize) -> Option<Self> {
        let largest = u128::from(factors.largest).pow(2);
        let size = (2 * factors.len).next_power_of_two().max(GROUP * LEAF);
        let product_bits = largest.ilog2() + 1 + (size / 2).ilog2();
        // One bit goes as the primes are below 2^BITS, and four make room for 16 terms.
        let primes = (product_bits + 5).div_ceil(BITS);
        let spare_bits = primes * BITS - 1 - product_bits;
        let transform = Self {
            factors,
            wanted: wanted.min(size),
            leaves: size / LEAF,
            primes: primes as usize,
            terms: 1 << spare_bits.min(MOST_TERMS.ilog2()),
        };
        let fits = transform.primes <= MOST_PRIMES && transform.leaves <= MOST_LEAVES;
        fits.then_some(transform)
    }

    /// The length of the image of one number, in leaves.
    fn image_len(&self) -> usize {
        self.primes * self.leaves
    }

    /// Calls `absorb` with sums that add up to Σ a·b. It does not allocate.
    pub fn dot<'a>(
        &self,
        pairs: &mut dyn Iterator<Item = (&'a [u64], &'a [u64])>,
        absorb: &mut dyn FnMut(Coefficients<'_>),
    ) {
        with_zeros(3 * self.image_len() * LEAF, |words| {
            let (sum, images) = words.as_chunks_mut().0.split_at_mut(self.image_len());
            let (left, right) = images.split_at_mut(self.image_len());
            let mut terms = 0;
            for (a, b) in
                pairs.filter(|(a, b)| !super::limbs::is_zero(a) && !super::limbs::is_zero(b))
            {
                if terms == self.terms {
                    absorb(self.backward(sum));
                    sum.fill([0; LEAF]);
                    terms = 0;
                }
                self.forward(left, a);
                self.forward(right, b);
                self.add_product(sum, left, right);
                terms += 1;
            }
            if terms > 0 {
                absorb(self.backward(sum));
            }
        });
    }

    fn forward(&self, image: &mut [Leaf], limbs: &[u64]) {
        let Factors { len, width, .. } = self.factors;
        let leaves = self.leaves;
        let source = image.len() - leaves;
        let coefficients = image[source..][..leaves / 2].as_flattened_mut();
        let limbs = &limbs[..limbs.len().min((len * width).div_ceil(64))];
        match width {
            16 => unpack::<4>(coefficients, limbs),
            32 => unpack::<2>(coefficients, limbs),
            _ => unpack::<1>(coefficients, limbs),
        }
        dispatch(Forward { image, leaves });
    }

    fn add_product(&self, sum: &mut [Leaf], a: &[Leaf], b: &[Leaf]) {
        let leaves = self.leaves;
        dispatch(Multiply { sum, a, b, leaves });
    }

    fn backward<'s>(&self, sum: &'s mut [Leaf]) -> Coefficients<'s> {
        dispatch(Backward {
            sum,
            leaves: self.leaves,
            wanted: self.wanted.div_ceil(LEAF),
        });
        let mut parts = sum.as_flattened().chunks(self.leaves * LEAF);
        Coefficients {
            digits: core::array::from_fn(|_| {
                parts.next().map_or(&[][..], |part| &part[..self.wanted])
            }),
        }
    }
}

fn unpack<const FIELDS: usize>(coefficients: &mut [u64], limbs: &[u64]) {
    let width = 64 / FIELDS;
    let (used, rest) = coefficients.split_at_mut(FIELDS * limbs.len());
    for (fields, limb) in used.as_chunks_mut::<FIELDS>().0.iter_mut().zip(limbs) {
        *fields = core::array::from_fn(|field| limb >> (field * width) & u64::MAX >> (64 - width));
    }
    rest.fill(0);
}

/// The coefficients of a sum of products, after the inverse transform.
#[derive(Clone, Copy)]
pub struct Coefficients<'a> {
    /// The digits of each coefficient in the mixed radix of the primes. An unused prime has none.
    digits: [&'a [u64]; MOST_PRIMES],
}

impl Coefficients<'_> {
    /// Coefficient `index` is `low` + p_0·`high`.
    #[inline]
    fn split(self, index: usize) -> (u64, u128) {
        let [low, middle, high] = self
            .digits
            .map(|digits| digits.get(index).copied().unwrap_or(0));
        (
            low,
            u128::from(middle) + u128::from(PRIMES[1].value) * u128::from(high),
        )
    }

    #[cfg(feature = "std")]
    #[inline]
    pub fn total(self, index: usize) -> super::limbs::columns::Total {
        let (low, high) = self.split(index);
        let radix = u128::from(PRIMES[0].value);
        let lower = u128::from(low) + radix * u128::from(high as u64);
        let upper = (lower >> 64) + radix * (high >> 64);
        super::limbs::columns::Total([lower as u64, upper as u64, (upper >> 64) as u64])
    }

    /// The residue of each, by its index.
    #[inline]
    pub fn modulo(self, prime: u64) -> impl Fn(usize) -> u64 {
        let word = Fields::new(prime, 64);
        move |index| match self.split(index) {
            (low, 0) => word.reduce(low),
            (low, high) => {
                let prime = u128::from(prime);
                ((high % prime * u128::from(PRIMES[0].value) + u128::from(low)) % prime) as u64
            }
        }
    }

    /// Adds the polynomial's value at 2^64 to `sum`, as far as that reaches.
    pub fn add_to(self, sum: &mut [u64]) {
        let radix = u128::from(PRIMES[0].value);
        // A coefficient is below 2^150, so the carry stays below 2^87.
        let mut carry = 0;
        for (index, limb) in sum.iter_mut().enumerate() {
            let (low, high) = self.split(index);
            let total =
                carry + u128::from(*limb) + u128::from(low) + radix * u128::from(high as u64);
            *limb = total as u64;
            carry = (total >> 64) + radix * (high >> 64);
        }
    }
}
