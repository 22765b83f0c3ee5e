//! Elements in the traits of other crates.

use crypto_bigint::Uint;
use rand::distr::{Distribution, StandardUniform};
use rand_core::Rng;

use super::arithmetic::methods::*;
use super::{Context, Element, Ring, StaticRing, Zp, ZpRing};
use crate::error::{Result, at_most};

/// Exactly uniform.
impl<R: StaticRing> Distribution<Element<R>> for StandardUniform {
    #[inline]
    fn sample<G: Rng + ?Sized>(&self, rng: &mut G) -> Element<R> {
        R::default().random(rng)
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
        value
            .as_words()
            .iter()
            .rev()
            .fold(ring.zero(), |sum, &word| sum * &radix + ring.integer(word))
    }

    /// The integer from 0 to P^N − 1 that it is congruent to.
    ///
    /// # Errors
    /// If `Uint<L>` cannot hold every such integer.
    pub fn to_uint<const L: usize>(&self) -> Result<Uint<L>> {
        let bits = super::prime::modulus_bits(P, N as u64);
        at_most(
            "the size of the modulus in bits",
            Uint::<L>::BITS.into(),
            bits,
        )?;
        let mut sum = Uint::ZERO;
        let mut power = Uint::<L>::ONE;
        self.ring.ops().digits(&self.raw, N as u32, &mut |digit| {
            sum = sum.wrapping_add(&power.wrapping_mul(&crypto_bigint::U64::from_u64(digit)));
            power = power.wrapping_mul(&crypto_bigint::U64::from_u64(P));
        });
        Ok(sum)
    }
}

/// As [`Zp::from_uint`].
impl<const P: u64, const N: usize, S, const L: usize> From<Uint<L>> for Zp<P, N, S>
where
    ZpRing<P, N, S>: Ring,
{
    fn from(value: Uint<L>) -> Self {
        Self::from_uint(&value)
    }
}

/// As [`Zp::to_uint`].
impl<const P: u64, const N: usize, S, const L: usize> TryFrom<Zp<P, N, S>> for Uint<L>
where
    ZpRing<P, N, S>: Ring,
{
    type Error = crate::Error;

    fn try_from(element: Zp<P, N, S>) -> Result<Self> {
        element.to_uint()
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
        let ring = R::default();
        let mut rng = rand::rngs::ChaCha8Rng::from_seed(seed);
        let shift = if rng.random() {
            rng.random_range(1..=ring.precision())
        } else {
            0
        };
        Self::new(ring, ring.ops().shift_up(&ring.random(&mut rng).raw, shift))
    }

    fn shrink(&self) -> std::boxed::Box<dyn Iterator<Item = Self>> {
        let Self { ring, raw } = *self;
        let lengths = core::iter::successors(Some(0), |len| Some(2 * len + 1));
        let shorter = lengths
            .map(move |len| ring.ops().truncate(&raw, len))
            .take_while(move |short| *short != raw);
        std::boxed::Box::new(shorter.map(move |short| Self::new(ring, short)))
    }
}
