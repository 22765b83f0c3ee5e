//! The result of an LU factorization.

use core::fmt;
use core::ops::{Index, Mul, Range};

use super::Sink;
use crate::error::Result;
use crate::factor::original::Original;
use crate::factor::{Partition, debug_by};
use crate::field::Ball;
use crate::matrix::{Buffer, Dim, Grid, Matrix, Scalar, out_of_range, write_aligned};
use crate::ring::Ring;

/// The factors of [`Matrix::lu`] or [`Matrix::block_lu`], with a copy of the matrix to
/// [solve](Self::solve) with.
#[derive(Clone)]
pub struct Lu<A: Ring, D: Dim> {
    pub(in crate::factor) factors: Factors<A, D>,
    pub(in crate::factor) original: Original<A, D, D>,
}

/// L and U, in one d×d array.
#[derive(Clone)]
pub struct Factors<A: Ring, D: Dim> {
    size: D,
    /// In the order of a [`Sink`], so that elimination writes them one after another.
    entries: Grid<Ball<A>, D, D>,
    written: usize,
    /// The block of each index.
    blocks: D::Array<Range<u32>>,
    zero: Ball<A>,
    one: Ball<A>,
}

/// L or U, borrowed from an [`Lu`]. It indexes, prints and multiplies as a matrix does.
pub struct Factor<'a, A: Ring, D: Dim> {
    factors: &'a Factors<A, D>,
    is_lower: bool,
}

impl<A: Ring, D: Dim> Factors<A, D> {
    #[inline(always)]
    pub fn empty(ring: A, size: D, partition: Partition<'_>) -> Self {
        let mut blocks = size.array(|_| 0..0);
        for block in partition.blocks() {
            blocks.items_mut()[block.clone()].fill(block.start as u32..block.end as u32);
        }
        let entries = size.spare(size, size.size().pow(2), || Ball::raw(ring, ring.zero().raw, 0, 0));
        Self { size, entries, written: 0, blocks, zero: Ball::exact_zero(ring), one: Ball::exact_one(ring) }
    }

    #[inline]
    fn block(&self, index: usize) -> Range<usize> {
        let block = &self.blocks.items()[index];
        block.start as usize..block.end as usize
    }

    /// The entry of L if it is below the diagonal blocks, and else that of U.
    #[inline]
    pub fn packed(&self, i: usize, j: usize) -> &Ball<A> {
        let d = self.size.size();
        let Range { start, end } = self.block(i.min(j));
        let before = start * (2 * d - start);
        let inside = if i < end {
            (i - start) * (d - start) + j - start
        } else {
            (end - start) * (d - start) + (j - start) * (d - end) + i - end
        };
        &self.entries.items()[before + inside]
    }

    pub fn to_packed(&self) -> Matrix<Ball<A>, D, D> {
        Matrix::build(self.zero.ring(), self.size, self.size, |i, j| self.packed(i, j).clone())
    }
}

impl<A: Ring, D: Dim> Lu<A, D> {
    /// As [`Matrix::solve`] on the matrix that was factored. Solving through the balls of L and U
    /// would keep fewer digits.
    ///
    /// If M and `rhs` each have one precision, a heap matrix is eliminated once more for the first
    /// call, and then a column costs d² multiplications. Otherwise each call costs d³.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let lu = SMatrix::<Zp<5, 6>, 2, 2>::from([[25, 1], [1, 1]]).lu()?;
    /// let b = SMatrix::<Zp<5, 6>, 2, 1>::from([[1], [2]]);
    /// assert_eq!(lu.solve(&b)?.precision(), Some(6));
    /// assert_eq!(lu.u().solve(&lu.l().solve(&b)?)?.precision(), Some(2));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    pub fn solve<T: Scalar<Ring = A>, C: Dim>(&self, rhs: &Matrix<T, D, C>) -> Result<Matrix<Ball<A>, D, C>> {
        self.original.solve(None, rhs)
    }

    /// The lower factor. The ones and zeros that shape it are exact.
    #[inline]
    pub fn l(&self) -> Factor<'_, A, D> {
        Factor { factors: &self.factors, is_lower: true }
    }

    /// The upper factor. The zeros that shape it are exact.
    #[inline]
    pub fn u(&self) -> Factor<'_, A, D> {
        Factor { factors: &self.factors, is_lower: false }
    }
}

impl<A: Ring, D: Dim> Sink<A> for Factors<A, D> {
    const WANTS_UPPER: bool = true;

    #[inline(always)]
    fn upper(&mut self, entries: impl ExactSizeIterator<Item = Ball<A>>) {
        let at = self.written;
        self.written += entries.len();
        self.entries.append(at, entries);
    }

    #[inline(always)]
    fn lower(&mut self, _: usize, entries: impl ExactSizeIterator<Item = Ball<A>>) {
        self.upper(entries);
    }
}

impl<'a, A: Ring, D: Dim> Factor<'a, A, D> {
    /// The number of rows.
    pub fn nrows(&self) -> usize {
        self.factors.size.size()
    }

    /// The number of columns, which is the same.
    pub fn ncols(&self) -> usize {
        self.nrows()
    }

    /// The entry (i, j), counted from 0, or `None` out of range.
    #[inline]
    pub fn get(&self, i: usize, j: usize) -> Option<&'a Ball<A>> {
        (i < self.nrows() && j < self.nrows()).then(|| self.at(i, j))
    }

    #[inline]
    fn at(&self, i: usize, j: usize) -> &'a Ball<A> {
        let factors = self.factors;
        let is_below = i >= factors.block(j).end;
        match self.is_lower {
            true if i == j => &factors.one,
            _ if is_below == self.is_lower => factors.packed(i, j),
            _ => &factors.zero,
        }
    }

    /// The entries, row by row, exact ones and zeros included.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &'a Ball<A>> + use<'a, A, D> {
        let (factor, d) = (*self, self.nrows());
        (0..d * d).map(move |index| factor.at(index / d, index % d))
    }

    /// The least precision of an entry, or `None` if all are exact.
    pub fn precision(&self) -> Option<i64> {
        self.iter().filter_map(Ball::precision).min()
    }

    /// A copy as a full matrix.
    pub fn to_matrix(&self) -> Matrix<Ball<A>, D, D> {
        let Factors { size, zero, .. } = self.factors;
        Matrix::build(zero.ring(), *size, *size, |i, j| self.at(i, j).clone())
    }

    /// As [`Matrix::solve`], for every matrix inside its balls.
    pub fn solve<T: Scalar<Ring = A>, C: Dim>(&self, rhs: &Matrix<T, D, C>) -> Result<Matrix<Ball<A>, D, C>> {
        self.to_matrix().solve(rhs)
    }
}

impl<A: Ring, D: Dim> Clone for Factor<'_, A, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Ring, D: Dim> Copy for Factor<'_, A, D> {}

/// Panics where [`get`](Factor::get) returns `None`.
impl<A: Ring, D: Dim> Index<(usize, usize)> for Factor<'_, A, D> {
    type Output = Ball<A>;

    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &Ball<A> {
        self.get(i, j).unwrap_or_else(|| out_of_range((i, j), self.nrows(), self.nrows()))
    }
}

/// Panics where [`Matrix::checked_mul`] fails.
impl<A: Ring, D: Dim> Mul for Factor<'_, A, D> {
    type Output = Matrix<Ball<A>, D, D>;

    fn mul(self, other: Self) -> Self::Output {
        self.to_matrix() * other.to_matrix()
    }
}

impl<A: Ring, D: Dim> PartialEq for Factor<'_, A, D> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<A: Ring, D: Dim> Eq for Factor<'_, A, D> {}

impl<A: Ring, D: Dim> PartialEq for Lu<A, D> {
    fn eq(&self, other: &Self) -> bool {
        self.l() == other.l() && self.u() == other.u()
    }
}

impl<A: Ring, D: Dim> Eq for Lu<A, D> {}

impl<A: Ring, D: Dim> fmt::Display for Factor<'_, A, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_aligned(f, self.nrows(), self.nrows(), |i, j| self.at(i, j))
    }
}

impl<A: Ring, D: Dim> fmt::Debug for Factor<'_, A, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

debug_by!([A: Ring, D: Dim] Lu A D: l, u);
