//! Elimination with full pivoting by valuation, and substitution in its result.

mod diagonalized;
mod modular;
mod pivoting;
mod small;
mod substitution;

pub use diagonalized::Diagonalized;
pub use pivoting::Pivoting;
pub use substitution::Solved;
