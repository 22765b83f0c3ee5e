//! Bases of sheaves on the affine line, from their stalks.
//!
//! Given a [`Stalk`] at each of finitely many [`Point`]s, a [`Sheaf`] finds matrices M and D over
//! K\[X\] such that M is invertible, D is diagonal, and the columns of M·D generate each stalk, and
//! everything at the other points.
//!
//! ```
//! use dvr::sheaf::{Point, Sheaf, Stalk};
//! use dvr::{DMatrix, ZpRing};
//! use rand::SeedableRng;
//!
//! let ring = ZpRing::<5, 30>::new();
//! let point = Point::parse(ring, "X^2 - 5")?;
//! let stalk = Stalk::new(point, DMatrix::parse(ring, "[1, X; 3 + X, 2]")?, vec![0, 2])?;
//! let sheaf = Sheaf::new(ring, 2, vec![stalk])?;
//! let basis = sheaf.basis(&mut rand::rngs::StdRng::seed_from_u64(1))?;
//! assert_eq!(basis.d()[1].degree(), Some(4));
//! assert!(sheaf.verify(&basis)?.holds());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod basis;
mod bound;
mod generators;
mod layers;
mod point;
mod stalk;
mod unimodular;
mod verify;

use std::vec::Vec;

pub use basis::Basis;
pub use bound::LossBound;
pub use point::Point;
pub use stalk::Stalk;
pub use verify::{Condition, Verdict};

use crate::error::{Error, Result, StalkFault, at_most, same_ring};
use crate::limits::constants::MODULUS_DEGREE;
use crate::ring::Ring;

/// A subsheaf of O^d of full rank, given by its stalks where they are not everything.
#[derive(Clone, Debug)]
pub struct Sheaf<R: Ring> {
    ring: R,
    rank: usize,
    stalks: Vec<Stalk<R>>,
}

impl<R: Ring> Sheaf<R> {
    /// The sheaf of this rank with these stalks.
    ///
    /// # Errors
    /// [`Error::Stalk`] if a point is repeated or not coprime to another, or a matrix has the wrong
    /// size or is singular at its point. Also if the total degree passes [`MODULUS_DEGREE`].
    pub fn new(ring: R, rank: usize, stalks: Vec<Stalk<R>>) -> Result<Self> {
        let degrees = stalks
            .iter()
            .map(|stalk| stalk.point.degree() as u64 * (u64::from(stalk.largest_exponent()) + 1));
        at_most(
            "the total degree of the points, times their exponents plus one,",
            MODULUS_DEGREE,
            degrees.fold(0, u64::saturating_add),
        )?;
        crate::matrix::size::check_matrix(ring, rank, rank)?;
        for (index, stalk) in stalks.iter().enumerate() {
            same_ring(ring, stalk.matrix.ring)?;
            let fail = |fault| Err(Error::Stalk { index, fault });
            if stalk.exponents.len() != rank {
                return fail(StalkFault::Size);
            }
            for (other, earlier) in stalks[..index].iter().enumerate() {
                if earlier.point == stalk.point {
                    return fail(StalkFault::Repeated(other));
                }
                if earlier
                    .point
                    .wide
                    .multiplication_matrix(&stalk.point.wide)?
                    .rank()?
                    .at_least()
                    < stalk.point.degree()
                {
                    return fail(StalkFault::NotCoprime(other));
                }
            }
            if stalk.layers(1)?.residue().rank()?.at_least() < rank * stalk.point.degree() {
                return fail(StalkFault::Singular);
            }
        }
        Ok(Self { ring, rank, stalks })
    }

    /// The rank d.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The stalks that define it.
    pub fn stalks(&self) -> &[Stalk<R>] {
        &self.stalks
    }
}
