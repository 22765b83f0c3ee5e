//! Simultaneous block PLU: one ω for which every ω·M_m has a block LU factorization.
//!
//! ```
//! use dvr::simultaneous::Family;
//! use dvr::{DMatrix, Element, Extension, Ring, Zp, ZpRing};
//! use rand::SeedableRng;
//!
//! let ring = ZpRing::<5, 20>::new();
//! let ramified = Extension::eisenstein(ring, 2, &[-5, 0, 1].map(Zp::from))?;
//! let mut family = Family::new(ring, 2);
//! // No permutation of the rows suits both of these.
//! let first = family.add(&DMatrix::<Zp<5, 20>>::from([[0, 1], [1, 0]]), &[1, 1])?;
//! let second = family.add(&DMatrix::<Element<_>>::parse(ramified, "[1, pi; 0, 1]")?, &[1, 1])?;
//!
//! let plu = family.factor(0.01, &mut rand::rngs::StdRng::seed_from_u64(1))?;
//! assert!(plu.reached() <= plu.bound());
//! assert!(plu.factors(first)?.l().has_precision_at_least(20 - 2 * i64::from(plu.bound())));
//! println!("{}", plu.factors(second)?.u());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use core::any::Any;
use core::fmt::Debug;
use core::marker::PhantomData;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::boxed::Box;
use std::vec::Vec;

use rand_core::Rng;

use crate::error::{Error, ErrorKind, Result, same_ring, same_size};
use crate::factor::{Lu, Partition};
use crate::field::Ball;
use crate::matrix::{DMatrix, Dim, Dyn, Matrix, Scalar};
use crate::poly::pole;
use crate::ring::{Element, Over, Ring};
use crate::stats::Laws;

/// Square matrices of one size, each with its blocks, over the fraction field of `R` or over finite
/// extensions of it, which may all differ.
#[derive(Debug)]
pub struct Family<R: Ring> {
    ring: R,
    size: usize,
    members: Vec<(usize, Box<dyn Factorable<R>>)>,
    blocks: usize,
    has_extension: bool,
}

/// Names a matrix of a [`Family`], which is over `E`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member<E> {
    /// No two members, of any families, share one.
    key: usize,
    ring: PhantomData<E>,
}

/// A key is never given twice, so the counter stops where it would wrap.
fn next_key() -> Result<usize> {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    let key = NEXT.fetch_update(Relaxed, Relaxed, |key| key.checked_add(1));
    key.map_err(|_| Error::Limit {
        what: "the number of members of all families",
        most: usize::MAX as u64,
    })
}

type Factors = Box<dyn Any + Send + Sync>;

trait Factorable<R: Ring>: Debug + Send + Sync {
    /// The factors and the pole of L in digits of `R`, if they meet the bound.
    fn factor(&self, omega: &DMatrix<Element<R>>, bound: u32) -> Result<Option<(Factors, u32)>>;
}

#[derive(Debug)]
struct Blocked<E: Ring> {
    matrix: DMatrix<Ball<E>>,
    blocks: Vec<usize>,
    /// The digits of a matrix that is unimodular, up to a power of π.
    unimodular_digits: Option<i64>,
}

impl<R: Ring, E: Over<R>> Factorable<R> for Blocked<E> {
    fn factor(&self, omega: &DMatrix<Element<R>>, bound: u32) -> Result<Option<(Factors, u32)>> {
        let ring = self.matrix.ring;
        let index = i64::from(ring.ramification_index() / omega.ring.ramification_index());
        let product = omega
            .try_map(ring, |x| x.embed(ring).map(Ball::from))?
            .checked_mul(&self.matrix)?;
        let lu = match product.block_lu(&self.blocks) {
            Err(error) if error.kind() == ErrorKind::Undecided => return Ok(None),
            result => result?,
        };
        let reached = pole(lu.l().iter());
        let allowed = index * i64::from(bound);
        let is_precise = lu
            .l()
            .precision()
            .zip(self.unimodular_digits)
            .is_none_or(|(kept, digits)| kept >= digits - 2 * allowed);
        Ok((reached <= allowed && is_precise).then(|| {
            (
                Box::new(lu) as Factors,
                ((reached + index - 1) / index) as u32,
            )
        }))
    }
}

impl<R: Ring> Family<R> {
    /// An empty family of matrices of this size.
    pub fn new(ring: R, size: usize) -> Self {
        Self {
            ring,
            size,
            members: Vec::new(),
            blocks: 0,
            has_extension: false,
        }
    }

    /// Adds a matrix with these block sizes. It need not be unimodular, nor integral.
    ///
    /// # Errors
    /// [`Error::Singular`] if the columns before its last block may be dependent, so that no ω will
    /// do. Also if a size is wrong, or its ring does not contain the family's.
    pub fn add<T: Scalar<Ring: Over<R>>, D: Dim>(
        &mut self,
        matrix: &Matrix<T, D, D>,
        blocks: &[usize],
    ) -> Result<Member<T::Ring>> {
        same_ring(matrix.ring.contains(self.ring), true)?;
        same_size("the size of the matrix", self.size, matrix.side()?.size())?;
        Partition::new(blocks, self.size)?;
        let frame = matrix.frame()?;
        let matrix = matrix.to_balls().to_dynamic();
        let size = self.size - blocks.last().unwrap_or(&0);
        let rank = matrix.view(.., ..size)?.to_dynamic().rank()?.at_least();
        if rank < size {
            return Err(Error::Singular { rank, size });
        }
        let is_unimodular = matrix
            .smith()?
            .valuations()
            .all(|valuation| valuation == Some(frame.shift.into()));
        let key = next_key()?;
        let degree = |index: u32, residue_degree: usize| index as usize * residue_degree;
        self.has_extension |=
            degree(
                matrix.ring.ramification_index(),
                matrix.ring.residue_degree(),
            ) > degree(self.ring.ramification_index(), self.ring.residue_degree());
        self.blocks += blocks.len();
        let unimodular_digits = is_unimodular.then_some(frame.digits.into());
        self.members.push((
            key,
            Box::new(Blocked {
                matrix,
                blocks: blocks.to_vec(),
                unimodular_digits,
            }),
        ));
        Ok(Member {
            key,
            ring: PhantomData,
        })
    }

    /// The paper's v: the least integer with q^v ≥ r/(c·ε), for r blocks in all. The constant c is
    /// q − 1, or Π(q) if a matrix is over an extension.
    ///
    /// # Errors
    /// If the risk ε is not strictly between 0 and 1.
    pub fn bound(&self, risk: f64) -> Result<u32> {
        crate::stats::check_risk(risk)?;
        Ok(Laws::of(self.ring).pole_bound(self.blocks, self.has_extension, risk))
    }

    /// Draws ω until ω⁻¹ and every L have poles within the [bound](Self::bound) v, and the L of
    /// each unimodular matrix has lost at most 2v digits. Given enough digits, each draw succeeds
    /// with probability at least 1 − `risk`. All factors are tight for the products ω·M_m.
    ///
    /// # Errors
    /// [`Error::Attempts`] after so many failures that they are no accident: at least 16, and at
    /// most 1,000. Also as for `bound`.
    pub fn factor<G: Rng + ?Sized>(&self, risk: f64, rng: &mut G) -> Result<SimultaneousPlu<R>> {
        let bound = self.bound(risk)?;
        crate::matrix::size::check_matrix(self.ring, self.size, self.size)?;
        let most = libm::ceil(-64.0 / libm::log2(risk)).clamp(16.0, 1000.0) as u32;
        'draws: for attempts in 1..=most {
            let omega = Matrix::random(self.ring, self.size, self.size, rng);
            let Ok(inverse) = omega.inverse() else {
                continue;
            };
            let mut reached = pole(&inverse) as u32;
            let mut factors = Vec::new();
            if reached > bound {
                continue;
            }
            for (key, member) in &self.members {
                let Some((lu, pole)) = member.factor(&omega, bound)? else {
                    continue 'draws;
                };
                reached = reached.max(pole);
                factors.push((*key, lu));
            }
            return Ok(SimultaneousPlu {
                omega,
                inverse,
                factors,
                bound,
                reached,
                attempts,
            });
        }
        Err(Error::Attempts { attempts: most })
    }
}

/// The result of [`Family::factor`]: ω·M_m = L_m·U_m for every member.
#[derive(Debug)]
pub struct SimultaneousPlu<R: Ring> {
    omega: DMatrix<Element<R>>,
    inverse: DMatrix<Ball<R>>,
    factors: Vec<(usize, Factors)>,
    bound: u32,
    reached: u32,
    attempts: u32,
}

impl<R: Ring> SimultaneousPlu<R> {
    /// ω. Everything else holds for any lift of it.
    pub fn omega(&self) -> &DMatrix<Element<R>> {
        &self.omega
    }

    /// ω⁻¹, the P of M_m = P·L_m·U_m.
    pub fn omega_inverse(&self) -> &DMatrix<Ball<R>> {
        &self.inverse
    }

    /// The factors of ω·M_m, or an error if `member` was not in the family when it was factored.
    pub fn factors<E: Ring>(&self, member: Member<E>) -> Result<&Lu<E, Dyn>> {
        let found = self
            .factors
            .iter()
            .find(|(key, _)| *key == member.key)
            .and_then(|(_, lu)| lu.downcast_ref());
        found.ok_or(Error::Invalid {
            reason: "the member is not of this family",
        })
    }

    /// The bound v that was required.
    pub fn bound(&self) -> u32 {
        self.bound
    }

    /// The largest pole in ω⁻¹ and the L_m, in digits of `R`, rounded up.
    pub fn reached(&self) -> u32 {
        self.reached
    }

    /// The number of draws.
    pub fn attempts(&self) -> u32 {
        self.attempts
    }
}
