//! Functions of one number. `docs/numbers.md` says why each has the digits that it claims.
//!
//! They use the ring's own N digits and ball arithmetic, so static rings allocate nothing.

#[cfg(feature = "std")]
mod frobenius;
mod logarithm;
mod sqrt;
mod teichmuller;
