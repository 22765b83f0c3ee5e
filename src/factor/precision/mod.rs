//! Layer 2: precisions. It runs the eliminations of `flat`, and makes balls of their digits.
//!
//! `equal` reads precisions off an elimination of the matrix itself. `unequal` runs `equal` on a lift,
//! and finds them by shortest walks. `intervals` is for when digits run out.

pub mod equal;
pub mod intervals;
mod results;
pub mod unequal;

pub use results::{Coefficient, Hermite, Kernel, ModularKernel, ModularSolution, Pivots};
