//! Matrices whose entries share one precision, or are lowered to one: that of a `Frame`.
//!
//! Each function copies its matrix to a flat and runs an elimination. A static matrix runs it on a
//! `Flat`, in code of its own. A heap matrix runs it on a `HeapFlat`, in code that the library has
//! compiled. One function then makes the balls from either result, through `Entries`.

mod adjugate;
mod charpoly;
mod eliminated;
mod hermite;
mod lu;
mod modular;
mod small_lu;
mod triangular;
mod unit_lower;

pub use charpoly::generic_charpoly;
pub use eliminated::{Eliminated, FlatCopy, det, may_be_lowered};
pub use hermite::hermite;
#[cfg(feature = "std")]
pub use lu::PackedLu;
pub use lu::merge_factors;
pub use modular::modular_span;
pub use small_lu::{Finish, ball, factor_small, write_triangles};
pub use triangular::substitute;
pub use unit_lower::unit_lower;
