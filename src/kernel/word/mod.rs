//! Kernels for a modulus that fits one word: odd and below 2^51, or any power of two. `scalar`
//! multiplies under the other moduli of one word.

pub mod direct;
mod doubles;
#[cfg(feature = "std")]
mod product;
mod reduction;
#[cfg(feature = "std")]
pub mod scalar;
mod summation;
mod vector;

use core::fmt::Debug;
use core::hash::Hash;

pub use super::lanes::Lane;
use super::simd::dispatch;
use super::{Block, BlockMut, Strided};
use crate::dim::stack::Filler;

/// The modulus of a word kernel. Products under an odd one are divided by 2^64, as Montgomery's
/// are.
#[derive(Clone, Copy, Debug)]
pub struct Modulus {
    /// The modulus minus one.
    pub largest: u64,
    /// The inverse of the modulus modulo 2^64, or 0 for a power of two.
    pub inverse: u64,
}

impl Modulus {
    #[inline]
    pub const fn is_binary(self) -> bool {
        self.inverse == 0
    }

    #[inline]
    pub const fn value(self) -> u64 {
        self.largest.wrapping_add(1)
    }

    /// Whether the kernels that multiply accept this modulus.
    #[inline]
    pub const fn is_narrow(self) -> bool {
        self.is_binary() || self.largest < 1 << 51
    }

    #[inline]
    pub const fn sub(self, a: u64, b: u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(b);
        if self.is_binary() {
            difference & self.largest
        } else if borrow {
            difference.wrapping_add(self.value())
        } else {
            difference
        }
    }

    /// `wide` / 2^64 under an odd modulus, which must exceed its high word; else `wide` itself.
    #[inline]
    pub const fn reduce(self, wide: u128) -> u64 {
        if self.is_binary() {
            return wide as u64 & self.largest;
        }
        self.reduce_odd(wide)
    }

    #[inline(always)]
    const fn reduce_odd(self, wide: u128) -> u64 {
        let multiple = (wide as u64).wrapping_mul(self.inverse) as u128 * self.value() as u128;
        let (difference, borrow) = ((wide >> 64) as u64).overflowing_sub((multiple >> 64) as u64);
        if borrow {
            difference.wrapping_add(self.value())
        } else {
            difference
        }
    }

    #[inline]
    pub const fn mul(self, a: u64, b: u64) -> u64 {
        self.reduce(a as u128 * b as u128)
    }

    /// As `mul` under an odd modulus m, but only below 2m. The product must be below 2^64·m.
    #[inline(always)]
    pub const fn loose_mul(self, a: u64, b: u64) -> u64 {
        let wide = a as u128 * b as u128;
        let multiple = (wide as u64).wrapping_mul(self.inverse) as u128 * self.value() as u128;
        (wide >> 64) as u64 + self.value() - (multiple >> 64) as u64
    }
}

/// A test of divisibility by a prime power p: it divides x when x·p⁻¹ modulo 2^64 is small, and that is x/p.
#[derive(Clone, Copy, Debug)]
pub struct Divisor {
    /// p⁻¹ modulo 2^64, or 0 for p = 2.
    pub inverse: u64,
    /// The largest quotient, (2^64 − 1)/p.
    pub largest_quotient: u64,
}

impl Divisor {
    /// For an odd p.
    #[inline(always)]
    pub const fn divides(self, x: u64) -> bool {
        x.wrapping_mul(self.inverse) <= self.largest_quotient
    }
}

/// `u32` or `u64`. The methods are not generic, so the kernels compile once, in this crate.
pub trait Word: Lane + Filler + Eq + Hash + Debug {
    /// y −= Σ coefs\[t\] · row t of `vectors`.
    fn sub_combination(
        modulus: Modulus,
        y: &mut [Self],
        coefs: Strided<'_, Self>,
        vectors: Block<'_, Self>,
    );
    /// y −= factor · x.
    fn sub_scaled(modulus: Modulus, y: &mut [Self], factor: Self, x: &[Self]);
    /// y ·= factor.
    fn scale(modulus: Modulus, y: &mut [Self], factor: Self);
    /// Raises each pole to `exponent` − v(x), and tells whether all are now at least `exponent`.
    fn raise_poles(prime: Divisor, poles: &mut [u32], x: &[Self], exponent: u32) -> bool;
    /// c −= a · b, for one or two columns of a and contiguous rows of b. It does not allocate.
    fn sub_thin_product(
        modulus: Modulus,
        c: BlockMut<'_, Self>,
        a: Block<'_, Self>,
        b: Block<'_, Self>,
    );
}

macro_rules! word {
    ($($int:ty),*) => {$(
        impl Word for $int {
            fn sub_combination(modulus: Modulus, y: &mut [Self], coefs: Strided<'_, Self>, vectors: Block<'_, Self>) {
                reduction::dispatch_summed(modulus, vector::Combination { y, coefs, vectors });
            }
            fn sub_scaled(modulus: Modulus, y: &mut [Self], factor: Self, x: &[Self]) {
                reduction::dispatch_reduced(modulus, vector::Scaling { y, factor: factor.widen(), x: Some(x) });
            }
            fn scale(modulus: Modulus, y: &mut [Self], factor: Self) {
                reduction::dispatch_reduced(modulus, vector::Scaling { y, factor: factor.widen(), x: None });
            }
            fn raise_poles(prime: Divisor, poles: &mut [u32], x: &[Self], exponent: u32) -> bool {
                dispatch(vector::Poles { prime, poles, x, exponent })
            }
            #[inline]
            fn sub_thin_product(modulus: Modulus, c: BlockMut<'_, Self>, a: Block<'_, Self>, b: Block<'_, Self>) {
                reduction::dispatch_reduced(modulus, vector::Thin { c, a, b });
            }
        }
    )*};
}
word!(u32, u64);

/// c −= a·b, for a modulus that `is_narrow`.
#[cfg(feature = "std")]
pub fn sub_product<W: Lane>(
    modulus: Modulus,
    c: BlockMut<'_, W>,
    a: Block<'_, W>,
    b: Block<'_, W>,
) {
    reduction::dispatch_summed(modulus, product::Product { c, a, b });
}
