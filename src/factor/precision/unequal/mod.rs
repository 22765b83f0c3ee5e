//! Matrices whose entries have unequal precisions. `docs/precision.md` has the proofs.
//!
//! Values and precisions are found apart. The values are those of one lift, from the flat
//! eliminations. The precisions are shortest walks, which `paths` finds from valuations alone.
//!
//! | file | job |
//! |---|---|
//! | `calls`, `compiled` | the ways in: a heap matrix goes to the copy of its problem that the library has |
//! | `digits` | tries a problem with more and more working digits |
//! | `scaling`, `lift` | scale the matrix to be integral, and draw a lift |
//! | `weights`, `paths`, `cycle` | matrices of valuations, shortest walks, and negative cycles |
//! | `pattern` | what the exact zeros force |
//! | `first_order` | a short way for matrices whose terms with two errors cannot count |
//! | `kept` | what `solve` finds from the matrix alone, for later columns |
//! | `block` | solving with a block of pivots |
//! | `det`, `solve` with `regular`, `general`, `lu` with `tableau`, `rank`, `hermite`, `charpoly` | one problem each |

mod block;
mod calls;
mod charpoly;
#[cfg(feature = "std")]
mod compiled;
mod cycle;
mod det;
mod digits;
mod first_order;
mod general;
mod hermite;
#[cfg(feature = "std")]
mod kept;
mod lift;
mod lu;
pub(crate) mod paths;
mod pattern;
mod rank;
mod regular;
mod scaling;
mod solve;
mod tableau;
mod weights;

pub use calls::*;
#[cfg(feature = "std")]
pub use charpoly::{lifted, rough_charpoly, sharp};
pub use rank::Decided;
