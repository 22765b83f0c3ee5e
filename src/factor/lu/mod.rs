//! LU and block LU, with every entry at its tight precision.

mod border;
mod factors;
mod shortcuts;
mod window;

pub(super) use factors::Factors;
pub use factors::{Factor, Lu};

use self::window::Window;
use super::original::Original;
use super::{Partition, unequal};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Dim, Frame, Matrix, Scalar};
use crate::ring::{Context, Raw, Ring, TwinTask};

/// Where the factors go. For each block come its rows of U, then its columns of L.
pub(crate) trait Sink<A: Ring> {
    const WANTS_UPPER: bool;

    /// A row of U, from the first column of its block on.
    fn upper(&mut self, entries: impl ExactSizeIterator<Item = Ball<A>>);
    /// The part of a column of L below its block.
    fn lower(&mut self, column: usize, entries: impl ExactSizeIterator<Item = Ball<A>>);

    /// Both factors at once: L below the diagonal blocks, and U elsewhere.
    fn unpack<D: Dim>(&mut self, packed: &Matrix<Ball<A>, D, D>, partition: Partition<'_>) {
        let d = packed.nrows();
        for block in partition.blocks() {
            for i in block.clone() {
                self.upper((block.start..d).map(|k| packed[(i, k)].clone()));
            }
            for j in block.clone() {
                self.lower(j, (block.end..d).map(|i| packed[(i, j)].clone()));
            }
        }
    }
}

impl<A: Ring, D: Dim> Sink<A> for Matrix<Ball<A>, D, D> {
    const WANTS_UPPER: bool = false;

    fn upper(&mut self, _: impl ExactSizeIterator<Item = Ball<A>>) {}

    fn lower(&mut self, column: usize, entries: impl ExactSizeIterator<Item = Ball<A>>) {
        (self.nrows() - entries.len()..).zip(entries).for_each(|(i, entry)| self[(i, column)] = entry);
    }
}

impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// The factorization M = L·U, with L unit lower triangular and U upper triangular.
    ///
    /// Every entry has exactly the digits that are the same for all lifts of M.
    ///
    /// ```
    /// use dvr::{SMatrix, Zp};
    ///
    /// let lu = SMatrix::<Zp<5, 10>, 2, 2>::from([[5, 1], [1, 1]]).lu()?;
    /// assert_eq!(lu.l()[(1, 0)].to_string(), "5^-1 + O(5^8)");
    /// assert_eq!(lu.u()[(1, 1)].precision(), Some(8));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Minor`](crate::Error::Minor) exactly when a leading minor other than the determinant
    /// vanishes for some lift. Also if the matrix is not square.
    #[inline]
    pub fn lu(&self) -> Result<Lu<T::Ring, D>> {
        self.lu_of(Partition::singletons(self.nrows()))
    }

    /// The L of [`lu`](Self::lu) alone.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 10>, 2, 2>::from([[5, 1], [5, 2]]);
    /// assert_eq!(m.l_factor()?[(1, 0)].to_string(), "1 + O(5^9)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `lu`.
    pub fn l_factor(&self) -> Result<Matrix<Ball<T::Ring>, D, D>> {
        self.l_factor_of(Partition::singletons(self.nrows()))
    }

    /// The factorization M = L·U in blocks of these sizes: L has identity blocks on its diagonal,
    /// and U is block upper triangular. Both are tight, as in [`lu`](Self::lu).
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 4>, 3, 3>::from([[0, 1, 2], [1, 0, 3], [4, 5, 6]]);
    /// assert!(m.lu().is_err());
    /// assert_eq!(m.block_lu(&[2, 1])?.l()[(2, 0)].to_string(), "5 + O(5^4)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Minor`](crate::Error::Minor) exactly when the minor at the end of a block other than the
    /// last vanishes for some lift. Also if the sizes are not positive with the matrix's as their sum.
    pub fn block_lu(&self, blocks: &[usize]) -> Result<Lu<T::Ring, D>> {
        self.lu_of(Partition::new(blocks, self.nrows())?)
    }

    #[inline(always)]
    pub(super) fn lu_of(&self, partition: Partition<'_>) -> Result<Lu<T::Ring, D>> {
        let size = self.side()?;
        let frame = self.frame()?;
        let mut lu = Lu { factors: Factors::empty(self.ring, size, partition), original: Original::new(self, frame) };
        self.eliminate(frame, partition, &mut lu.factors)?;
        Ok(lu)
    }

    pub(crate) fn l_factor_of(&self, partition: Partition<'_>) -> Result<Matrix<Ball<T::Ring>, D, D>> {
        let mut lower = Matrix::identity(self.ring, self.side()?);
        self.eliminate(self.frame()?, partition, &mut lower)?;
        Ok(lower)
    }

    /// With all entries lowered to one precision.
    pub(super) fn flat_factors(&self, partition: Partition<'_>) -> Result<Factors<T::Ring, D>> {
        let mut factors = Factors::empty(self.ring, self.rows, partition);
        self.eliminate_flat(self.frame()?, partition, &mut factors)?;
        Ok(factors)
    }

    #[inline(always)]
    fn eliminate<S: Sink<T::Ring>>(&self, frame: Frame, partition: Partition<'_>, sink: &mut S) -> Result<()> {
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            sink.unpack(&unequal::lu(balls, partition, S::WANTS_UPPER)?, partition);
            return Ok(());
        }
        self.eliminate_flat(frame, partition, sink)
    }

    #[inline(always)]
    fn eliminate_flat(&self, frame: Frame, partition: Partition<'_>, sink: &mut impl Sink<T::Ring>) -> Result<()> {
        self.ring.on_fastest(Elimination { matrix: self, frame, partition, sink })
    }
}

struct Elimination<'a, T: Scalar, D: Dim, S> {
    matrix: &'a Matrix<T, D, D>,
    frame: Frame,
    partition: Partition<'a>,
    sink: &'a mut S,
}

impl<T: Scalar, D: Dim, S: Sink<T::Ring>> TwinTask<T::Ring> for Elimination<'_, T, D, S> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<B: Ring>(
        self,
        twin: B,
        to_twin: impl Fn(Raw<T::Ring>) -> Raw<B>,
        back: impl Fn(Raw<B>) -> Raw<T::Ring>,
    ) -> Result<()> {
        let mut window = Window::new(twin, self.matrix.rows, self.frame);
        window.panel.load(self.matrix.iter().map(|entry| to_twin(entry.to_flat(self.frame))));
        window.run(self.partition, &mut Converting { sink: self.sink, ring: self.matrix.ring, back })
    }
}

/// A sink for one storage of a ring that feeds a sink for another.
struct Converting<'a, A, S, F> {
    sink: &'a mut S,
    ring: A,
    back: F,
}

impl<A: Ring, B: Ring, S: Sink<A>, F: Fn(Raw<B>) -> Raw<A>> Sink<B> for Converting<'_, A, S, F> {
    const WANTS_UPPER: bool = S::WANTS_UPPER;

    #[inline(always)]
    fn upper(&mut self, entries: impl ExactSizeIterator<Item = Ball<B>>) {
        self.sink.upper(entries.map(|ball| ball.in_storage(self.ring, &self.back)));
    }

    #[inline(always)]
    fn lower(&mut self, column: usize, entries: impl ExactSizeIterator<Item = Ball<B>>) {
        self.sink.lower(column, entries.map(|ball| ball.in_storage(self.ring, &self.back)));
    }
}
