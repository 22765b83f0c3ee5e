//! How large the elements of a ring are.

use super::Ring;
use super::arithmetic::methods::*;
use super::ops::series::field_bits;
use super::prime::modulus_bits;

#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub prime: u64,
    pub is_series: bool,
    pub residue_degree: u64,
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    pub ramification: u64,
    /// N, in digits of the ring's own uniformiser.
    pub precision: u64,
}

impl Size {
    pub fn of<R: Ring>(ring: R) -> Self {
        Self {
            prime: ring.prime(),
            is_series: ring.ops().is_series(),
            residue_degree: ring.residue_degree() as u64,
            ramification: ring.ramification_index().into(),
            precision: ring.precision().into(),
        }
    }

    /// The bits of so many digits of the Z_p or F_p\[\[t\]\] at the bottom.
    pub const fn base_bits(prime: u64, is_series: bool, digits: u64) -> u64 {
        if is_series {
            field_bits(prime).saturating_mul(digits)
        } else {
            modulus_bits(prime, digits)
        }
    }

    pub fn element_bits(self) -> u64 {
        Self::base_bits(
            self.prime,
            self.is_series,
            self.precision * self.residue_degree,
        )
    }
}

#[cfg(feature = "std")]
impl Size {
    /// The degree over the ring at the bottom.
    pub fn degree(self) -> u64 {
        self.residue_degree.saturating_mul(self.ramification)
    }

    /// The 64-bit words of an element, if the ring had so many digits.
    pub fn words_for(self, digits: u64) -> u64 {
        self.degree()
            * Self::base_bits(
                self.prime,
                self.is_series,
                digits.div_ceil(self.ramification),
            )
            .div_ceil(64)
    }

    /// The most digits for which `words_for` is at most `words`.
    pub fn digits_in(self, words: u64) -> u64 {
        // No digit takes less than a bit.
        let places = (0..=(64 * words).max(1).ilog2()).rev().map(|bit| 1 << bit);
        places.fold(0, |digits, place| {
            if self.words_for(digits + place) <= words {
                digits + place
            } else {
                digits
            }
        })
    }
}
