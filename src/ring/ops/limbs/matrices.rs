//! The chooser of products of matrices whose entries have several limbs.

use super::LimbOps;
use crate::ring::arithmetic::RowOps;
use crate::ring::storage::LimbStorage;
#[cfg(feature = "std")]
use crate::{
    kernel::limbs::{montgomery, product},
    kernel::{Block, BlockMut, abilities, wide},
    ring::{arithmetic::plain, prime::modulus_bits},
};

/// Below this many limbs, a product of matrices is faster in planes than by transforms.
#[cfg(feature = "std")]
const PLANE_LIMBS: usize = 176;

impl<S: LimbStorage> RowOps for LimbOps<S> {
    #[cfg(feature = "std")]
    fn sub_product(&self, c: BlockMut<'_, S>, a: Block<'_, S>, b: Block<'_, S>) {
        let bits = modulus_bits(self.prime, self.precision.into()) as usize;
        let len = self.len();
        let has_planes = abilities().has_vectors && bits <= wide::MAX_PLANES * wide::DIGIT_BITS;
        if const { S::MOST >= product::SHORTEST_TRANSFORM }
            && !(has_planes && len < PLANE_LIMBS)
            && let Some(transform) = product::transform::<S>(len, 2 * len + 1)
        {
            return transform.product(c, a, b, S::limbs, &mut |entry, part| {
                S::scratch(len, |sum, n| {
                    part.add_to(sum);
                    self.sub_limbs(entry.limbs_mut(), self.reduce(sum, n, true));
                })
            });
        }
        if !has_planes {
            return plain::sub_product(self, c, a, b);
        }
        let montgomery = (!self.is_binary()).then(|| self.odd_modulus(len));
        // Nine more bits hold the 256 terms of a sum, and the multiple of the modulus.
        let sum_bits = if self.is_binary() {
            bits
        } else {
            64 * self.len() + bits + 9
        };
        let format = wide::Format::Integers {
            bits,
            sum_bits,
            montgomery,
        };
        wide::product(format, c, a, b, S::limb, |entry, total| {
            S::scratch(
                self.len(),
                #[inline(always)]
                |sum, n| {
                    let high = &mut sum[..=n];
                    let first = if self.is_binary() { 0 } else { n };
                    (0..=n).for_each(|i| high[i] = total.limb(first + i));
                    let reduced = if self.is_binary() {
                        &high[..n]
                    } else {
                        montgomery::finish(high, self.modulus.first(n), Some(self.reciprocal))
                    };
                    self.sub_limbs(entry.first_mut(n), reduced);
                },
            );
        });
    }
}
