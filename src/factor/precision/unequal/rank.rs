//! Rank, Smith valuations and kernel.
//!
//! The least rank of a lift is NP-hard to find, so pivots are chosen greedily: among the entries
//! with a known non-zero digit in the Schur complement, which is found at its tight precision.

use super::pattern::Pattern;
use super::solve::try_inverse;
use crate::dim::stack::apart;
use crate::error::Result;
use crate::factor::flat::Rank;
use crate::factor::precision::intervals::Intervals;
use crate::factor::precision::{Kernel, Pivots};
use crate::field::{Ball, INFINITY};
use crate::matrix::Balls;
use crate::matrix::{Buffer, Dim, Matrix};
use crate::ring::Ring;

/// Ties between pivots can decide how far the search gets. Up to this size, where interval
/// arithmetic takes under a second, a second search breaks them in another way.
const SECOND_SEARCH_SIZE: usize = 128;

/// What the digits of a matrix decide about its Smith form.
#[derive(Clone)]
pub struct Decided<Rows: Dim, Cols: Dim> {
    rank: Rank,
    pivots: Pivots<Rows, Cols>,
    shared: Shared<Cols>,
}

/// The first Smith valuations, which all lifts share, and a lower bound for the others.
#[derive(Clone)]
struct Shared<Cols: Dim> {
    valuations: Cols::Array<i64>,
    len: usize,
    floor: i64,
}

impl<Rows: Dim, Cols: Dim> Decided<Rows, Cols> {
    pub fn new<R: Ring>(matrix: &Balls<R, Rows, Cols>) -> Result<Self> {
        let mut decided = Self::greedy(matrix)?;
        let size = matrix.nrows();
        if size == matrix.ncols() && decided.rank.at_most() == size && size > 0 {
            // The cycles decide full rank, even where no order of pivots shows it.
            let is_invertible = lowered_rank(matrix)? == size || is_invertible(matrix)?;
            let least = if is_invertible {
                size
            } else {
                decided.pivots.count.min(size - 1)
            };
            decided.rank = Rank::between(least, size);
            if decided.shared.len > least {
                decided.shared.floor = decided.shared.valuations.items()[least];
                decided.shared.len = least;
            }
        }
        Ok(decided)
    }

    fn greedy<R: Ring>(matrix: &Balls<R, Rows, Cols>) -> Result<Self> {
        let most = Pattern::new(matrix).match_corner(matrix.nrows(), matrix.ncols());
        let mut best = Search::after_lowering(matrix, most)?;
        if best.shared.len < most && most <= SECOND_SEARCH_SIZE {
            let other = Search::after_intervals(matrix, most)?;
            if other.shared.len > best.shared.len {
                best.shared = other.shared;
            }
            if other.pivots.count > best.pivots.count {
                best.pivots = other.pivots;
            }
            best.rank = Rank::between(
                best.pivots.count,
                best.rank.at_most().min(other.rank.at_most()),
            );
        }
        Ok(best)
    }

    /// A copy, with the sizes of its matrix in other types.
    #[cfg(feature = "std")]
    pub fn shaped<H: Dim, W: Dim>(&self, rows: H, cols: W) -> Decided<H, W> {
        Decided {
            rank: self.rank,
            pivots: self.pivots.shaped(rows, cols),
            shared: Shared {
                valuations: cols.array(|l| self.shared.valuations.items()[l]),
                len: self.shared.len,
                floor: self.shared.floor,
            },
        }
    }

    pub fn rank(&self) -> Rank {
        self.rank
    }

    pub fn valuations(&self) -> &[i64] {
        &self.shared.valuations.items()[..self.shared.len]
    }

    /// No other Smith valuation of a lift is below this.
    pub fn floor(&self) -> i64 {
        self.shared.floor
    }

    /// The columns of a block of the proved rank that is invertible in every lift.
    pub fn pivots(&self) -> &Pivots<Rows, Cols> {
        &self.pivots
    }

    #[inline(never)]
    pub fn kernel<R: Ring>(&self, matrix: &Balls<R, Rows, Cols>) -> Kernel<R, Cols> {
        let ring = matrix.ring;
        let mut vectors = Matrix::zeros(ring, matrix.cols, matrix.cols);
        if self.rank.at_least() == matrix.ncols() {
            return Kernel::new(self.rank, vectors);
        }
        let mut pivots = Pivots {
            count: self.rank.at_least().min(self.pivots.count),
            ..self.pivots.clone()
        };
        // Without working digits, solving may fail on a block that pivoting proved invertible.
        while pivots.count > 0 {
            let place = |solution: &Balls<R, Rows, Cols>| {
                let (bound, free) = pivots.cols.as_slice().split_at(pivots.count);
                for (row, &i) in solution.rows().zip(bound) {
                    vectors.block_mut().row(i)[..free.len()].clone_from_slice(&row[..free.len()]);
                }
            };
            if pivots.reduce(matrix, 0..0, place) == Ok(true) {
                break;
            }
            pivots.count -= 1;
        }
        for (k, &col) in pivots.cols.as_slice()[pivots.count..].iter().enumerate() {
            vectors[(col, k)] = Ball::exact_one(ring);
        }
        Kernel::new(Rank::between(pivots.count, self.rank.at_most()), vectors)
    }
}

/// The rank that shows once all entries are lowered to one precision.
#[inline(never)]
pub fn lowered_rank<R: Ring, Rows: Dim, Cols: Dim>(matrix: &Balls<R, Rows, Cols>) -> Result<usize> {
    Ok(matrix.eliminated_in(matrix.frame()?).rank().at_least())
}

/// Whether a matrix that is square is shown invertible.
#[inline(never)]
fn is_invertible<R: Ring, Rows: Dim, Cols: Dim>(matrix: &Balls<R, Rows, Cols>) -> Result<bool> {
    let size = matrix.rows;
    let square = Matrix::build(matrix.ring, size, size, |i, j| matrix[(i, j)].clone());
    try_inverse(&square, &mut Matrix::zeros(matrix.ring, size, size))
}

/// The rank that greedy pivots prove.
pub fn proved_rank<R: Ring, Rows: Dim, Cols: Dim>(matrix: &Balls<R, Rows, Cols>) -> Result<usize> {
    Ok(Decided::greedy(matrix)?.pivots.count)
}

/// A greedy choice of pivots.
struct Search<'a, R: Ring, Rows: Dim, Cols: Dim> {
    matrix: &'a Balls<R, Rows, Cols>,
    intervals: Intervals<R, Rows, Cols>,
    shared: Shared<Cols>,
}

impl<'a, R: Ring, Rows: Dim, Cols: Dim> Search<'a, R, Rows, Cols> {
    /// Starts from the pivots that show once all entries are lowered to one precision.
    #[inline(never)]
    fn after_lowering(
        matrix: &'a Balls<R, Rows, Cols>,
        most: usize,
    ) -> Result<Decided<Rows, Cols>> {
        let frame = matrix.frame()?;
        let mut search = apart(|| {
            let flat = matrix.eliminated_in(frame);
            let shared = Shared {
                valuations: matrix.cols.array(|l| flat.valuation(l).unwrap_or(0)),
                len: flat.rank().at_least(),
                floor: flat.precision(),
            };
            let rest = Ball::exact_zero(matrix.ring).with_precision(flat.precision());
            let work = Matrix::build(matrix.ring, matrix.rows, matrix.cols, |_, _| rest.clone());
            Self {
                matrix,
                intervals: Intervals {
                    work,
                    pivots: flat.pivots(),
                },
                shared,
            }
        });
        search.finish(most)
    }

    /// Starts from all the pivots that interval arithmetic finds.
    #[inline(never)]
    fn after_intervals(
        matrix: &'a Balls<R, Rows, Cols>,
        most: usize,
    ) -> Result<Decided<Rows, Cols>> {
        let mut search = apart(|| Self {
            matrix,
            intervals: Intervals::new(matrix),
            shared: Shared {
                valuations: matrix.cols.array(|_| 0),
                len: 0,
                floor: -INFINITY,
            },
        });
        while search.step(true)? {}
        search.finish(most)
    }

    /// Takes pivots, and finds the Schur complement afresh whenever intervals show no more.
    fn finish(&mut self, most: usize) -> Result<Decided<Rows, Cols>> {
        while self.intervals.pivots.count < most {
            self.refresh()?;
            if !self.step(true)? {
                break;
            }
            while self.step(false)? {}
        }
        let most = most.min(self.intervals.most_rank());
        let pivots = self.intervals.pivots.clone();
        Ok(Decided {
            rank: Rank::between(pivots.count, most),
            pivots,
            shared: self.shared.clone(),
        })
    }

    /// Takes one pivot if there is one. Unless `may_leave_shared`, it stops short of the first whose
    /// valuation is not that of every lift.
    fn step(&mut self, may_leave_shared: bool) -> Result<bool> {
        let shared = &mut self.shared;
        let is_shared = shared.len == self.intervals.pivots.count;
        if is_shared {
            shared.floor = shared.floor.max(self.intervals.floor());
        }
        let Some(candidate) = self.intervals.candidate() else {
            return Ok(false);
        };
        if is_shared && candidate.valuation == shared.floor {
            shared.valuations.items_mut()[shared.len] = candidate.valuation;
            shared.len += 1;
        } else if is_shared && !may_leave_shared {
            return Ok(false);
        }
        self.intervals.eliminate(&candidate).map(|()| true)
    }

    /// Brings the Schur complement to its tight precision.
    fn refresh(&mut self) -> Result<()> {
        let Intervals { work, pivots } = &mut self.intervals;
        let count = pivots.count;
        for below in pivots.parts_below() {
            pivots.reduce(self.matrix, below.clone(), |solution| {
                for (i, tight) in below.zip(solution.rows().skip(count)) {
                    let mut work = work.block_mut();
                    work.row(i)[count..]
                        .iter_mut()
                        .zip(tight)
                        .for_each(|(entry, tight)| entry.improve(tight.clone()));
                }
            })?;
        }
        Ok(())
    }
}
