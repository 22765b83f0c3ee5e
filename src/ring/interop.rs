//! Elements in the traits of other crates.

use approx::{AbsDiffEq, RelativeEq};
use crypto_bigint::Uint;
use rand::Rng;
use rand::distr::{Distribution, StandardUniform};

use super::arithmetic::Arithmetic;
use super::{Context, Element, Ring, StaticRing, Zp, ZpRing};
use crate::Ball;
use crate::error::{Result, at_most};

/// Exactly uniform.
impl<R: StaticRing> Distribution<Element<R>> for StandardUniform {
    #[inline]
    fn sample<G: Rng + ?Sized>(&self, rng: &mut G) -> Element<R> {
        R::default().random(rng)
    }
}

impl<R: Ring> num_traits::Pow<u64> for Element<R> {
    type Output = Self;

    fn pow(self, exponent: u64) -> Self {
        Element::pow(&self, exponent)
    }
}

/// As for [`Ball`].
impl<R: Ring> AbsDiffEq for Element<R> {
    type Epsilon = f64;

    fn default_epsilon() -> f64 {
        0.0
    }

    fn abs_diff_eq(&self, other: &Self, epsilon: f64) -> bool {
        Ball::from(self.clone()).abs_diff_eq(&other.clone().into(), epsilon)
    }
}

/// As for [`Ball`].
impl<R: Ring> RelativeEq for Element<R> {
    fn default_relative_epsilon() -> f64 {
        0.0
    }

    fn default_max_relative() -> f64 {
        0.0
    }

    fn relative_eq(&self, other: &Self, epsilon: f64, max_relative: f64) -> bool {
        Ball::from(self.clone()).relative_eq(&other.clone().into(), epsilon, max_relative)
    }
}

impl<const P: u64, const N: usize, S> Zp<P, N, S>
where
    ZpRing<P, N, S>: Ring,
{
    /// The image of a crypto-bigint integer.
    pub fn from_uint<const L: usize>(value: &Uint<L>) -> Self {
        let ring = ZpRing::new();
        let radix = ring.integer(1i128 << crypto_bigint::Limb::BITS);
        value.as_words().iter().rev().fold(ring.zero(), |sum, &word| sum * &radix + ring.integer(word))
    }

    /// The integer from 0 to P^N − 1 that it is congruent to.
    ///
    /// # Errors
    /// If `Uint<L>` cannot hold every such integer.
    pub fn to_uint<const L: usize>(&self) -> Result<Uint<L>> {
        let bits = super::prime::modulus_bits(P, N as u64);
        at_most("the size of the modulus in bits", Uint::<L>::BITS.into(), bits)?;
        let (mut sum, mut power) = (Uint::ZERO, Uint::<L>::ONE);
        self.ring.core().digits(&self.raw, N as u32, &mut |digit| {
            sum = sum.wrapping_add(&power.wrapping_mul(&crypto_bigint::U64::from_u64(digit)));
            power = power.wrapping_mul(&crypto_bigint::U64::from_u64(P));
        });
        Ok(sum)
    }
}

/// Half the values are multiples of π, with every valuation up to N equally likely. Shrinking goes
/// towards zero and towards fewer digits.
#[cfg(feature = "quickcheck")]
impl<R: StaticRing> quickcheck::Arbitrary for Element<R> {
    fn arbitrary(source: &mut quickcheck::Gen) -> Self {
        use rand::{RngExt, SeedableRng};
        // quickcheck's integers favour their edge values, so one is too poor a seed.
        let seed = core::array::from_fn(|_| u8::arbitrary(source));
        let (ring, mut rng) = (R::default(), rand::rngs::ChaCha8Rng::from_seed(seed));
        let shift = if rng.random() { rng.random_range(1..=ring.precision()) } else { 0 };
        Self::new(ring, ring.core().shift_up(&ring.random(&mut rng).raw, shift))
    }

    fn shrink(&self) -> std::boxed::Box<dyn Iterator<Item = Self>> {
        let Self { ring, raw } = *self;
        let lengths = core::iter::successors(Some(0), |len| Some(2 * len + 1));
        let shorter = lengths.map(move |len| ring.core().truncate(&raw, len)).take_while(move |short| *short != raw);
        std::boxed::Box::new(shorter.map(move |short| Self::new(ring, short)))
    }
}
