//! Vector and matrix kernels on machine words. They know moduli, but nothing of rings or precision.
//!
//! Each kernel is written once against [`lanes::Lanes`], which has a portable implementation and
//! one for each instruction set. All of them return the same bits.

#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod avx2;
#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod avx512;
mod block;
pub(crate) mod carryless;
#[cfg(feature = "std")]
mod dense;
#[cfg(all(test, feature = "std"))]
mod emulated;
mod fields;
mod lanes;
pub(crate) mod limbs;
mod modular;
mod portable;
pub(crate) mod scratch;
mod simd;
pub(crate) mod small;
#[cfg(test)]
pub(crate) mod tests;
pub(crate) mod transform;
#[cfg(feature = "std")]
pub(crate) mod wide;
pub(crate) mod word;

pub(crate) use block::{Block, BlockMut, Strided};
#[cfg(feature = "std")]
pub(crate) use dense::Dense;
pub(crate) use fields::Fields;
#[cfg(feature = "std")]
pub use lanes::ByWidth;
pub use simd::Simd;
pub(crate) use simd::abilities;
