//! The integers of other types, and their images in a ring.

#[cfg(feature = "std")]
use num_bigint::{BigInt, BigUint, Sign};

use super::arithmetic::methods::*;
use super::{Element, Raw, Ring};
use crate::error::{Result, require};
use crate::kernel::limbs;

/// A machine integer, a `BigInt` or a `BigUint`, or a reference to one. The trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an integer, nor an operand of this ring",
    note = "operands must have the same ring; `truncate`, `lift` and `embed` change it"
)]
pub trait Integer: SignAndMagnitude + Clone {}

/// The private half of [`Integer`].
pub trait SignAndMagnitude {
    #[doc(hidden)]
    fn is_below_zero(&self) -> bool;
    #[doc(hidden)]
    fn unsigned(&self) -> Magnitude<'_>;
    /// The integer whose magnitude has these limbs, lowest first, if the type holds it.
    #[doc(hidden)]
    fn from_magnitude(is_negative: bool, limbs: &[u64]) -> Option<Self>
    where
        Self: Sized;
}

#[derive(Clone, Copy, Debug)]
pub enum Magnitude<'a> {
    Short(u128),
    /// At least 2^128.
    #[cfg(feature = "std")]
    Long(&'a BigUint),
    #[cfg(not(feature = "std"))]
    Long(&'a core::convert::Infallible),
}

impl Magnitude<'_> {
    #[inline]
    pub fn in_ring<R: Ring>(self, ring: R) -> Raw<R> {
        match self {
            Self::Short(value) => ring.ops().natural_wide(value),
            #[cfg(feature = "std")]
            Self::Long(value) => ring.ops().natural_limbs(&value.to_u64_digits()),
            #[cfg(not(feature = "std"))]
            Self::Long(never) => match *never {},
        }
    }

    /// The value, or `u128::MAX` if it is larger.
    pub fn saturated(self) -> u128 {
        match self {
            Self::Short(value) => value,
            Self::Long(_) => u128::MAX,
        }
    }
}

/// An exponent, or a number of places. One that does not fit is past every limit.
pub fn saturated(value: &impl Integer) -> i64 {
    let size = i64::try_from(value.unsigned().saturated()).unwrap_or(i64::MAX);
    if value.is_below_zero() { -size } else { size }
}

/// The size of an exponent.
pub fn word(exponent: &impl Integer) -> Result<u64> {
    let size = exponent.unsigned().saturated();
    require(
        size <= u64::MAX.into(),
        "the exponent must be below 2^64 in size",
    )?;
    Ok(size as u64)
}

/// The factors of p in a non-zero number, taken out.
#[cfg(feature = "std")]
pub fn strip(number: &mut BigUint, prime: u64) -> i64 {
    let mut count = 0;
    for step in [u64::MAX.ilog(prime), 1] {
        while *number != BigUint::ZERO && &*number % prime.pow(step) == BigUint::ZERO {
            *number /= prime.pow(step);
            count += i64::from(step);
        }
    }
    count
}

macro_rules! machine_integers {
    ($($type:ty)*) => {$(
        impl Integer for $type {}

        impl SignAndMagnitude for $type {
            #[inline]
            fn is_below_zero(&self) -> bool {
                <$type>::MIN != 0 && self.leading_zeros() == 0
            }

            #[inline]
            fn unsigned(&self) -> Magnitude<'_> {
                Magnitude::Short(self.abs_diff(0) as u128)
            }

            #[inline]
            fn from_magnitude(is_negative: bool, limbs: &[u64]) -> Option<Self> {
                let (low, high) = limbs.split_at(limbs.len().min(2));
                let size = low.iter().rev().fold(0, |size, &limb| size << 64 | u128::from(limb));
                match is_negative {
                    _ if !limbs::is_zero(high) => None,
                    true => 0i128.checked_sub_unsigned(size)?.try_into().ok(),
                    false => size.try_into().ok(),
                }
            }
        }
    )*};
}

machine_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

#[cfg(feature = "std")]
impl Integer for BigUint {}

#[cfg(feature = "std")]
impl SignAndMagnitude for BigUint {
    fn is_below_zero(&self) -> bool {
        false
    }

    fn unsigned(&self) -> Magnitude<'_> {
        u128::try_from(self).map_or(Magnitude::Long(self), Magnitude::Short)
    }

    fn from_magnitude(is_negative: bool, limbs: &[u64]) -> Option<Self> {
        let size = match *limbs {
            [word] => word.into(),
            _ => Self::new(
                limbs
                    .iter()
                    .flat_map(|&limb| [limb as u32, (limb >> 32) as u32])
                    .collect(),
            ),
        };
        (!is_negative || size == Self::ZERO).then_some(size)
    }
}

#[cfg(feature = "std")]
impl Integer for BigInt {}

#[cfg(feature = "std")]
impl SignAndMagnitude for BigInt {
    fn is_below_zero(&self) -> bool {
        self.sign() == Sign::Minus
    }

    fn unsigned(&self) -> Magnitude<'_> {
        self.magnitude().unsigned()
    }

    fn from_magnitude(is_negative: bool, limbs: &[u64]) -> Option<Self> {
        let sign = if is_negative { Sign::Minus } else { Sign::Plus };
        Some(Self::from_biguint(
            sign,
            BigUint::from_magnitude(false, limbs)?,
        ))
    }
}

impl<I: Integer> Integer for &I {}

impl<I: Integer> SignAndMagnitude for &I {
    #[inline]
    fn is_below_zero(&self) -> bool {
        I::is_below_zero(self)
    }

    #[inline]
    fn unsigned(&self) -> Magnitude<'_> {
        I::unsigned(self)
    }

    fn from_magnitude(_: bool, _: &[u64]) -> Option<Self> {
        None
    }
}

impl<R: Ring> Element<R> {
    /// The image of an integer of any type. Over a static ring, `from` does the same.
    #[inline]
    pub fn from_integer(ring: R, value: impl Integer) -> Self {
        let magnitude = Self::new(ring, value.unsigned().in_ring(ring));
        if value.is_below_zero() {
            -magnitude
        } else {
            magnitude
        }
    }
}
