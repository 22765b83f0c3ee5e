//! Functions of one number. `docs/numbers.md` says why each has the digits that it claims.
//!
//! They use the ring's own N digits and ball arithmetic, so static rings allocate nothing.

#[cfg(feature = "std")]
mod frobenius;
mod hypergeometric;
mod logarithm;
mod ramified;
mod residue_root;
mod sqrt;
mod teichmuller;
