//! Numbers that remember how their errors depend on those of the inputs.
//!
//! Each call on balls is tight, but a chain of them is not: a ball forgets where its error came from. A
//! [`Tracked`] number is c + Σ a_k·ε_k, where the unknown integers ε_k are its [`Sources`]. Its digits are
//! right for any program, and it says when they are tight. `docs/tracked.md` has the costs and the proof.
//!
//! ```
//! use dvr::tracked::Sources;
//! use dvr::{Const, Qp, ZpRing};
//!
//! // Somos-4 from 30 digits, in a ring with as many to spare. Balls run out of digits.
//! let mut sources = Sources::new(ZpRing::<2, 64>::new(), Const::<4>);
//! let start = sources.inputs([1, 1, 1, 3].map(|x| Qp::from(x).with_precision(30)))?;
//! let [last, ..] = sources.iterate(start, 200, |_, [a, b, c, d]| {
//!     Ok([b, c, d, (b * d + c * c).checked_div(&a)?])
//! })?;
//! assert!(last.to_ball().precision() == Some(30) && last.is_tight());
//! # Ok::<(), dvr::Error>(())
//! ```

mod functions;
mod join;
mod matrices;
mod number;
mod operators;
mod sources;

pub use matrices::{TrackedLu, TrackedMatrix};
pub use number::Tracked;
pub use sources::Sources;
