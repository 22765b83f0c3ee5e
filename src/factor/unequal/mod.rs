//! Matrices whose entries have unequal precisions. `docs/precision.md` has the proofs.
//!
//! Values and precisions are found apart. The values are those of one lift, from the flat
//! eliminations. The precisions are shortest walks, which `paths` finds from valuations alone.
//!
//! | file | job |
//! |---|---|
//! | `digits` | tries a problem with more and more working digits |
//! | `scaling`, `lift` | scale the matrix to be integral, and draw a lift |
//! | `paths`, `cycle` | shortest walks, and negative cycles |
//! | `pattern` | what the exact zeros force |
//! | `intervals`, `block` | full pivoting on balls, for when the digits run out; solving with its pivots |
//! | `solve`, `det`, `lu` with `tableau`, `rank`, `hermite`, `charpoly` | one problem each |

mod block;
mod charpoly;
mod cycle;
mod det;
mod digits;
mod hermite;
mod intervals;
mod lift;
mod lu;
mod paths;
mod pattern;
mod rank;
mod scaling;
mod solve;
mod tableau;

pub(super) use charpoly::charpoly;
#[cfg(feature = "std")]
pub use charpoly::rough_charpoly;
pub(super) use det::det;
pub(super) use hermite::hermite;
pub(super) use intervals::Pivots;
pub(super) use lu::lu;
pub(super) use rank::{Decided, lowered_rank};
pub(super) use solve::{inverse, solve};

use crate::field::Ball;
use crate::matrix::Matrix;

type Balls<A, Rows, Cols> = Matrix<Ball<A>, Rows, Cols>;
