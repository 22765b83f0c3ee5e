//! Determinants, solutions and LU of exact matrices. Each result is a minor, or a quotient of two.

use std::vec::Vec;

use super::source::{Rung, Source, Try};
use super::zeros::Bound;
use super::{Answer, ExactMatrix};
use crate::error::{Error, Result, same_ring, same_size};
use crate::factor::{Kernel, Lu, Partition, Rank, Solutions};
use crate::field::Ball;
use crate::matrix::{AnyBalls, DMatrix, Dyn, Matrix};
use crate::ring::AnyRing;

impl Source {
    pub(super) fn quotients(&self) -> Bound {
        Bound::of_fraction(2.0 * self.minors())
    }

    /// The Smith valuations of some of its rows and columns, from a try. They are complete if every larger
    /// minor has too many zero digits to be anything but zero.
    pub(super) fn divisors(&self, part: &AnyBalls) -> Result<Try<Vec<i64>>> {
        let smith = part.smith()?;
        let value: Vec<_> = smith
            .valuations()
            .map_while(|valuation| valuation)
            .collect();
        let rank = value.len();
        let is_complete = smith.rank().exact() == Some(rank)
            || smith.rank().at_least() == rank && {
                let next = smith.diagonal()[(rank, rank)].least_valuation();
                Bound::of_fraction(self.minors()).is_passed(
                    part.ring,
                    value.iter().sum::<i64>() + next,
                    0,
                )
            };
        Ok(Try { value, is_complete })
    }

    /// The rank of some of its rows and columns, as far as a try shows it.
    pub(super) fn rank_of(&self, part: &AnyBalls) -> Result<Rank> {
        let rank = part.rank()?;
        let is_least = rank.exact().is_none() && self.divisors(part)?.is_complete;
        Ok(if is_least {
            Rank::between(rank.at_least(), rank.at_least())
        } else {
            rank
        })
    }

    /// Turns a refusal for want of digits into one for good, if the rank shows that it is.
    fn refusal(&self, matrix: &AnyBalls, error: Error) -> Error {
        let is_singular = |size: usize| {
            let corner = Matrix::build(matrix.ring, size, size, |i, j| matrix[(i, j)].clone());
            self.rank_of(&corner)
                .is_ok_and(|rank| rank.at_most() < size)
        };
        match error {
            Error::Singular { size, .. } if is_singular(size) => Error::Domain {
                reason: "the matrix is singular",
            },
            Error::Minor { size } if is_singular(size) => Error::ZeroMinor { size },
            other => other,
        }
    }

    /// The matrix with more columns on its right.
    fn beside(&self, rhs: &Self) -> Result<Self> {
        same_ring(self.digits.ring, rhs.digits.ring)?;
        same_size(
            "the number of rows of the right-hand side",
            self.rows,
            rhs.rows,
        )?;
        let [left, right] = [self, rhs].map(|source| source.entries.clone());
        let entries = move |ring| left(ring)?.hstack(&right(ring)?);
        let knowledge = self.knowledge.beside(&rhs.knowledge);
        Ok(Self::new(
            self.digits,
            &entries(self.digits.ring)?,
            knowledge,
            entries,
        ))
    }

    fn kernel_of(
        &self,
        matrix: &AnyBalls,
        kernel: &Kernel<AnyRing, Dyn>,
    ) -> Result<Try<Kernel<AnyRing, Dyn>>> {
        let rank = self.rank_of(matrix)?;
        // Until the rank is known, the basis is that of some other matrix, whose height is not known.
        let bound = rank
            .exact()
            .map_or(Bound::of_fraction(f64::INFINITY), |_| self.quotients());
        let value = kernel.remade(rank, |vectors| bound.narrow_all(vectors, self.digits.ring))?;
        let is_complete =
            value.is_certain() && self.digits.suffice(value.basis().to_dynamic().iter());
        Ok(Try { value, is_complete })
    }
}

impl ExactMatrix {
    fn entries_of(
        &self,
        compute: impl Fn(&AnyBalls) -> Result<AnyBalls>,
    ) -> Result<Answer<AnyBalls>> {
        let source = &self.source;
        source.search_entries(source.quotients(), |rung| {
            let matrix = source.at(rung)?;
            compute(&matrix).map_err(|error| source.refusal(&matrix, error))
        })
    }

    /// See [`Matrix::det`].
    pub fn det(&self) -> Result<Answer<Ball<AnyRing>>> {
        let source = &self.source;
        let det = source.search_entries(Bound::of_fraction(source.minors()), |rung| {
            let det = source.at(rung)?.det()?;
            Ok(Matrix::build(rung.ring, 1, 1, |_, _| det.clone()))
        });
        det?.try_map(|det| Ok(det[(0, 0)].clone()))
    }

    /// See [`Matrix::inverse`].
    pub fn inverse(&self) -> Result<Answer<DMatrix<Ball<AnyRing>>>> {
        self.entries_of(Matrix::inverse)
    }

    /// See [`Matrix::adjugate`].
    pub fn adjugate(&self) -> Result<Answer<DMatrix<Ball<AnyRing>>>> {
        self.entries_of(Matrix::adjugate)
    }

    /// See [`Matrix::l_factor`].
    pub fn l_factor(&self) -> Result<Answer<DMatrix<Ball<AnyRing>>>> {
        self.entries_of(Matrix::l_factor)
    }

    /// See [`Matrix::lu`]. Solve with [`solve`](Self::solve): the result keeps only the balls of the matrix.
    pub fn lu(&self) -> Result<Answer<Lu<AnyRing, Dyn>>> {
        self.lu_of(Partition::singletons(self.nrows()))
    }

    /// See [`Matrix::block_lu`].
    pub fn block_lu(&self, blocks: &[usize]) -> Result<Answer<Lu<AnyRing, Dyn>>> {
        self.lu_of(Partition::new(blocks, self.nrows())?)
    }

    fn lu_of(&self, partition: Partition<'_>) -> Result<Answer<Lu<AnyRing, Dyn>>> {
        let merged = self.entries_of(|matrix| {
            matrix.side()?;
            let lu = matrix.lu_of(partition)?;
            let mut merged = lu.u().to_matrix();
            for block in partition.blocks() {
                for i in block.clone() {
                    (0..block.start).for_each(|j| merged[(i, j)] = lu.l()[(i, j)].clone());
                }
            }
            Ok(merged)
        });
        let matrix = self.to_balls()?;
        merged?.try_map(|mut merged| {
            Ok(matrix.lu_from_merged(matrix.frame()?, &mut merged, partition))
        })
    }

    /// See [`Matrix::solve`].
    pub fn solve(&self, rhs: &Self) -> Result<Answer<DMatrix<Ball<AnyRing>>>> {
        let both = self.source.beside(&rhs.source)?;
        both.search_entries(both.quotients(), |rung| {
            let matrix = self.source.at(rung)?;
            let solution = matrix.solve(&rhs.source.at(rung)?);
            solution.map_err(|error| self.source.refusal(&matrix, error))
        })
    }

    /// See [`Matrix::rank`].
    pub fn rank(&self) -> Result<Answer<Rank>> {
        self.source.search(|rung| {
            let value = self.source.rank_of(&self.source.at(rung)?)?;
            let is_complete = value.exact().is_some();
            Ok(Try { value, is_complete })
        })
    }

    /// The valuations of the Smith form's entries that are not zero, in increasing order.
    pub fn smith_valuations(&self) -> Result<Answer<Vec<i64>>> {
        self.source
            .search(|rung| self.source.divisors(&self.source.at(rung)?))
    }

    /// See [`Matrix::kernel`].
    pub fn kernel(&self) -> Result<Answer<Kernel<AnyRing, Dyn>>> {
        self.source.search(|rung| {
            let matrix = self.source.at(rung)?;
            self.source.kernel_of(&matrix, &matrix.kernel()?)
        })
    }

    /// See [`Matrix::left_kernel`].
    pub fn left_kernel(&self) -> Result<Answer<Kernel<AnyRing, Dyn>>> {
        self.transpose()
            .kernel()?
            .try_map(|kernel| Ok(kernel.into_left()))
    }

    /// See [`Matrix::solutions`].
    pub fn solutions(&self, rhs: &Self) -> Result<Answer<Solutions<AnyRing, Dyn, Dyn>>> {
        let both = self.source.beside(&rhs.source)?;
        both.search(|rung: Rung| {
            let matrix = self.source.at(rung)?;
            let rank = self.source.rank_of(&matrix)?;
            let with_rhs = both.rank_of(&both.at(rung)?)?;
            if with_rhs.at_least() > rank.at_most() {
                return Err(Error::Domain {
                    reason: "the system has no solution",
                });
            }
            let found = matrix.solutions(&rhs.source.at(rung)?)?;
            let kernel = self.source.kernel_of(&matrix, found.kernel())?;
            let is_solvable = found.is_certain() || with_rhs.at_most() == rank.at_least();
            let bound = if is_solvable {
                both.quotients()
            } else {
                Bound::of_fraction(f64::INFINITY)
            };
            let particular = bound.narrow_all(found.particular(), self.ring())?;
            Ok(Try {
                is_complete: is_solvable && kernel.is_complete && both.digits.suffice(&particular),
                value: Solutions::new(particular, kernel.value, is_solvable),
            })
        })
    }
}
