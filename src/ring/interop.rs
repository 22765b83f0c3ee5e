//! Elements in the traits of other crates.

use crypto_bigint::{Uint, Word};
use rand::distr::{Distribution, StandardUniform};
use rand_core::Rng;

use super::arithmetic::methods::*;
use super::{Context, Element, Ring, StaticRing, Zp, ZpRing};
use crate::error::{Result, at_most};
use crate::kernel::limbs::product::PARTS;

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
    #[inline]
    pub fn from_uint<const L: usize>(value: &Uint<L>) -> Self {
        let mut limbs = [0; L];
        for (index, &limb) in value.as_limbs().iter().enumerate() {
            limbs[index / PARTS] |= u64::from(limb) << (index * Word::BITS as usize % 64);
        }
        let ring = ZpRing::new();
        Self::new(ring, ring.ops().natural_limbs(&limbs[..L.div_ceil(PARTS)]))
    }

    /// The integer from 0 to P^N − 1 that it is congruent to.
    ///
    /// # Errors
    /// If `Uint<L>` cannot hold every such integer.
    #[inline]
    pub fn to_uint<const L: usize>(&self) -> Result<Uint<L>> {
        let bits = const { super::prime::modulus_bits(P, N as u64) };
        at_most(
            "the size of the modulus in bits",
            Uint::<L>::BITS.into(),
            bits,
        )?;
        let words = self.ring.ops().with_natural(&self.raw, N as u32, |limbs| {
            core::array::from_fn(|index| {
                let limb = limbs.get(index / PARTS).copied().unwrap_or(0);
                (limb >> (index * Word::BITS as usize % 64)) as Word
            })
        });
        Ok(Uint::from_words(
            words.expect("an element of Z/p^N is an integer"),
        ))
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
