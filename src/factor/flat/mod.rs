//! Layer 1: the eliminations. They take a `Flat` and give raw digits, and import nothing else of
//! `factor`.
//!
//! Three do most of the work. `lu` never moves a row or column out of the leading corner, `smith`
//! pivots freely, and `lv` is the paper's sweep. The first two delay their updates in a `panel`. All
//! are generic in the ring and the shape. `heap` compiles each for heap matrices.

#[cfg(feature = "std")]
pub mod adjugate_terms;
mod cofactors;
#[cfg(feature = "std")]
pub mod heap;
pub mod hermite;
pub mod hessenberg;
pub mod lu;
pub mod lv;
mod panel;
mod partition;
mod permutation;
pub mod plu;
#[cfg(feature = "factors")]
pub mod powers;
mod rank;
pub mod smith;
pub mod tableau;
pub mod triangular;

pub use partition::Partition;
pub use permutation::Permutation;
pub use rank::Rank;
