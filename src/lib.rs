//! Linear algebra over Z_p, F_q\[\[t\]\] and their extensions. Every digit that a result claims is
//! right, and LU, determinants, inverses and solutions claim every digit that the input determines.
//!
//! ```
//! use dvr::{SMatrix, Zp};
//!
//! // Entries known modulo 5^10, on the stack.
//! let m = SMatrix::<Zp<5, 10>, 2, 2>::from([[5, 1], [1, 1]]);
//! let lu = m.lu()?;
//! assert_eq!(lu.l()[(1, 0)].to_string(), "5^-1 + O(5^8)");
//! assert_eq!(m.det()?.to_string(), "4 + O(5^10)");
//! # Ok::<(), dvr::Error>(())
//! ```
//!
//! | for | see |
//! |---|---|
//! | rings and their elements | [`Ring`], [`Element`], [`Zp`], [`Series`], [`DynZpRing`], [`Extension`], [`AnyRing`] |
//! | numbers with their own precision | [`Ball`] |
//! | matrices, and all that factors them | [`Matrix`], with its results in [`factor`] |
//! | polynomials, slopes, roots, factors, eigenvalues and invariant subspaces | [`Poly`], with the results in [`spectrum`] |
//! | integers and fractions as they are | `exact`, with the feature of that name |
//! | precision along a chain of operations | [`tracked`] |
//! | the applications | [`simultaneous`], [`sheaf`], [`stats`] |
//! | reading text | [`text`], and `parse` on each type |
//!
//! A *lift* of a matrix known modulo π^N is any matrix congruent to it. Results hold for all of
//! them. "The paper" is X. Caruso, *Random matrix over a DVR and LU factorization*. The manual,
//! with the proofs, is in the package's `docs` folder.
//!
//! Without the default feature `std`, the crate has the static rings and matrices, and needs no
//! allocator. The feature `exact` adds exact input, and `factors` adds `Poly::factor` and
//! `Matrix::split`. The others are `rayon`, `serde`, `quickcheck`, `plot` and `cli`.

#![no_std]

#[cfg(feature = "std")]
extern crate std;

// In groups from the lowest layers up. The page of `Matrix` shows its methods in this order.
mod dim;
mod error;
mod field;
mod kernel;
pub mod limits;
mod matrix;
mod power;
mod ring;
mod threads;

pub mod factor;
#[cfg(feature = "std")]
mod poly;
#[cfg(feature = "std")]
pub mod spectrum;
#[cfg(feature = "serde")]
mod stored;
#[cfg(feature = "std")]
pub mod text;
// Each `Sources` takes its identity from an atomic counter.
#[cfg(target_has_atomic = "ptr")]
pub mod tracked;

#[cfg(feature = "exact")]
pub mod exact;
#[cfg(feature = "std")]
pub mod sheaf;
#[cfg(feature = "std")]
pub mod simultaneous;
pub mod stats;

#[cfg(feature = "__front")]
#[allow(
    missing_docs,
    reason = "it is for the command and the Python package only"
)]
#[doc(hidden)]
mod front;

#[cfg(all(test, feature = "std"))]
mod paths;

pub use dim::{DimAdd, DimMul};
pub use error::{Error, ErrorKind, Result, StalkFault};
pub use field::{Ball, Laurent, Qp};
pub use kernel::Simd;
pub use matrix::{Const, Dim, Entry, Matrix, SMatrix, SVector, Scalar, View, ViewMut};
#[cfg(feature = "std")]
pub use matrix::{DMatrix, DVector, Dyn};
#[cfg(feature = "std")]
pub use poly::{Crt, LocalRing, Poly};
#[cfg(feature = "std")]
pub use ring::{AnyRing, DynSeriesRing, DynZpRing, Extension, Heap};
pub use ring::{
    Auto, Element, Integer, Limbs, Over, Ring, Series, SeriesRing, StaticRing, Zp, ZpRing,
};
pub use threads::on_this_thread;

/// What the macros expand to. Nothing here is stable.
#[doc(hidden)]
pub mod __private {
    /// For the command and the Python package.
    #[cfg(feature = "__front")]
    pub mod front {
        pub use crate::front::*;
    }
    #[cfg(feature = "cli")]
    pub use crate::exact::source::Digits;
    pub use crate::ring::select::{Ladder, Rung, rung};
    /// For the command only.
    #[cfg(feature = "cli")]
    pub use crate::text::formula::{Variable, evaluate_formula, guesses_in_formula};
    /// For the Python package only.
    #[cfg(feature = "__interrupt")]
    pub use crate::threads::interrupt::Interrupt;
}

#[cfg(all(doctest, feature = "std"))]
#[doc = concat!(include_str!("../README.md"), include_str!("../docs/tour.md"))]
struct Manual;

#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../docs/spectrum.md")]
struct Spectrum;

#[cfg(all(doctest, feature = "exact"))]
#[doc = include_str!("../docs/exact.md")]
struct Exact;

#[cfg(all(doctest, feature = "factors"))]
#[doc = concat!(include_str!("../docs/factors.md"), include_str!("../docs/modular.md"))]
struct Parts;

#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../docs/tracked.md")]
struct Chains;
