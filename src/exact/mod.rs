//! Exact input: matrices and polynomials of integers, fractions, or polynomials in t.
//!
//! A [`Ball`] holds −1 or 1/3 to N digits only. The types here keep the numbers themselves, and take as
//! many of their digits as a result needs. Each result has N significant digits, or is exact; and ranks,
//! zeros and multiplicities are the true ones. `docs/exact.md` has the proofs and the limits.
//!
//! ```
//! use dvr::ZpRing;
//! use dvr::exact::ExactMatrix;
//!
//! let ring = ZpRing::<5, 3>::new();
//! let m = ExactMatrix::from_integers(ring, 2, 2, &[1, -1, -1, 3126])?;
//! assert_eq!(m.det()?.complete()?.to_string(), "5^5");
//! let singular = ExactMatrix::parse(ring, "[1/3, 1; 1, 3]")?;
//! assert_eq!(singular.rank()?.exact(), Some(1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! They live on the heap, and their results are over [`AnyRing`](crate::AnyRing). [`Ball::to_ring`] moves
//! those to a ring of another type.

#[cfg(feature = "factors")]
mod factors;
#[cfg(feature = "cli")]
mod formula;
mod lattice;
mod linear;
mod matrix;
mod poly;
mod roots;
pub(crate) mod source;
mod spectrum;
mod squarefree;
mod zeros;

pub use matrix::ExactMatrix;
#[cfg(feature = "__front")]
pub(crate) use matrix::Given;
pub use poly::ExactPoly;

#[cfg(doc)]
use crate::Ball;
use crate::error::{Error, Result};

/// A sound result from exact input, and what kept it from being complete, if anything did. It
/// dereferences to the result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer<T> {
    value: T,
    shortfall: Option<Error>,
}

impl<T> Answer<T> {
    /// The limit that stopped the search for more digits. The result may then have fewer than N, or
    /// leave a zero, a rank or a multiplicity open.
    pub fn shortfall(&self) -> Option<&Error> {
        self.shortfall.as_ref()
    }

    /// The result, if it is complete.
    ///
    /// # Errors
    /// The [`shortfall`](Self::shortfall).
    pub fn complete(self) -> Result<T> {
        self.shortfall.map_or(Ok(self.value), Err)
    }

    /// The result, complete or not.
    pub fn into_value(self) -> T {
        self.value
    }

    fn try_map<U>(self, map: impl FnOnce(T) -> Result<U>) -> Result<Answer<U>> {
        Ok(Answer {
            value: map(self.value)?,
            shortfall: self.shortfall,
        })
    }
}

impl<T> core::ops::Deref for Answer<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}
