//! Linear algebra over complete discrete valuation rings, with every digit certified.

#![no_std]

#[cfg(feature = "std")]
extern crate std;

mod error;
pub mod factor;
mod field;
mod kernel;
pub mod limits;
mod matrix;
#[cfg(feature = "std")]
mod poly;
mod ring;
#[cfg(feature = "std")]
pub mod sheaf;
#[cfg(feature = "std")]
pub mod simultaneous;
pub mod stats;
#[cfg(feature = "serde")]
mod stored;
#[cfg(feature = "std")]
pub mod text;

pub use error::{Error, ErrorKind, Result, StalkFault};
pub use field::{Ball, Laurent, Qp};
pub use kernel::Simd;
pub use matrix::{Const, Dim, Entry, Matrix, SMatrix, Scalar, View, ViewMut};
#[cfg(feature = "std")]
pub use matrix::{DMatrix, Dyn};
#[cfg(feature = "std")]
pub use poly::{Crt, LocalRing, Poly};
pub use ring::{Auto, Element, Limbs, Over, Ring, Series, SeriesRing, StaticRing, Zp, ZpRing};
#[cfg(feature = "std")]
pub use ring::{DynSeriesRing, DynZpRing, Extension, Heap};

/// What the macros expand to.
#[doc(hidden)]
pub mod __private {
    pub use crate::ring::select::{Ladder, Rung, rung};
}
