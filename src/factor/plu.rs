//! P·M = L·U.

use core::cmp::Ordering;

use super::debug_by;
use super::flat::Permutation;
use super::flat::plu::Pivoted;
use super::lu::Lu;
use super::original::Original;
use super::precision::equal::FlatCopy;
use crate::dim::place::Place;
use crate::dim::stack::apart;
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::entry::Framed;
use crate::matrix::{Buffer, Dim, Entries, Frame, Matrix, Scalar};
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

/// The result of [`Matrix::plu`]: P·M = L·U, to the least precision of M.
#[derive(Clone)]
pub struct Plu<T: Scalar, Rows: Dim, Cols: Dim> {
    p: Permutation<Rows>,
    l: Matrix<Element<T::Ring>, Rows, Rows>,
    u: Matrix<T, Rows, Cols>,
    original: Original<T::Ring, Rows, Cols>,
}

impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// The factorization P·M = L·U, which every matrix has, of any shape. Each pivot has the least
    /// valuation in its column, so L is integral and no digit of M is lost: L·U gives P·M back.
    ///
    /// These L and U are the factors of one lift of M. For the digits that all lifts share, see
    /// [`Plu::certified`].
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 4>, 2, 2>::from([[0, 1], [5, 3]]);
    /// let plu = m.plu()?;
    /// assert_eq!(plu.p().as_slice(), [1, 0]);
    /// assert_eq!(plu.l() * plu.u(), plu.p().to_matrix(m.ring()) * m);
    /// assert_eq!(plu.certified()?.l()[(1, 0)].to_string(), "O(5^3)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only if an entry is of another ring.
    pub fn plu(&self) -> Result<Plu<T, Rows, Cols>> {
        let frame = self.frame()?;
        let original = Original::new(self, frame);
        let Split { p, l, u } = match &original {
            Original::Flat { copy, .. } => Split::new(copy),
            Original::Unequal { balls, .. } => Split::by_columns(balls, frame),
        };
        Ok(Plu {
            p,
            l,
            u: T::from_elements(u, frame),
            original,
        })
    }
}

/// P, L and U of a flat matrix, without its power of π.
struct Split<R: Ring, Rows: Dim, Cols: Dim> {
    p: Permutation<Rows>,
    l: Matrix<Element<R>, Rows, Rows>,
    u: Matrix<Element<R>, Rows, Cols>,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Split<R, Rows, Cols> {
    fn new(copy: &FlatCopy<R, Rows, Cols>) -> Self {
        let FlatCopy {
            ring, rows, cols, ..
        } = *copy;
        #[cfg(feature = "std")]
        if const { !crate::matrix::is_static::<Rows, Cols>() } {
            return Self::from_pivoted(ring, rows, cols, &copy.flat.heap().plu());
        }
        Self::from_pivoted(ring, rows, cols, &apart(|| copy.flat.stack().plu()))
    }

    fn from_pivoted(
        ring: R,
        rows: Rows,
        cols: Cols,
        pivoted: &Pivoted<impl Entries<R>, impl Dim>,
    ) -> Self {
        let p = pivoted.p.shaped(rows);
        let work = |i, j| Element::new(ring, pivoted.triangles.raw(ring, i * cols.size() + j));
        let l = Matrix::build(ring, rows, rows, |i, j| match i.cmp(&j) {
            Ordering::Greater if j < cols.size() => work(i, j),
            Ordering::Equal => ring.one(),
            _ => ring.zero(),
        });
        let u = Matrix::build(ring, rows, cols, |i, j| {
            if i <= j { work(i, j) } else { ring.zero() }
        });
        Self { p, l, u }
    }

    /// With unequal precisions, pivots are chosen on all the digits that each column has.
    fn by_columns(balls: &Matrix<Ball<R>, Rows, Cols>, frame: Frame) -> Self {
        let ring = balls.ring;
        let least = |j| {
            balls
                .block()
                .col(j)
                .iter()
                .map(Ball::least_valuation)
                .fold(i32::MAX.into(), i64::min)
        };
        let shifts = balls.cols.array(least);
        let shifts = shifts.items();
        let column_frame = |j: usize| Frame {
            shift: shifts[j] as i32,
            digits: ring.precision(),
        };
        let entry = |i, j| Element::new(ring, balls[(i, j)].to_flat(column_frame(j)));
        let scaled = Matrix::build(ring, balls.rows, balls.cols, entry);
        let mut pivoted = Self::new(&FlatCopy::new(&scaled, Frame::whole(ring)));
        for (entry, shift) in pivoted.u.iter_mut().zip(shifts.iter().cycle()) {
            entry.raw = ring.ops().shift(&entry.raw, shift - i64::from(frame.shift));
        }
        pivoted
    }
}

impl<T: Scalar, Rows: Dim, Cols: Dim> Plu<T, Rows, Cols> {
    /// The order of the rows.
    pub fn p(&self) -> &Permutation<Rows> {
        &self.p
    }

    /// The unit lower triangular factor.
    pub fn l(&self) -> &Matrix<Element<T::Ring>, Rows, Rows> {
        &self.l
    }

    /// The upper triangular factor.
    pub fn u(&self) -> &Matrix<T, Rows, Cols> {
        &self.u
    }
}

impl<T: Scalar, D: Dim> Plu<T, D, D> {
    /// The LU factorization of P·M, with exactly the digits that all lifts of M share.
    ///
    /// # Errors
    /// As for [`Matrix::lu`] of P·M. If the entries of M have one precision, it succeeds whenever
    /// every lift is invertible.
    pub fn certified(&self) -> Result<Lu<T::Ring, D>> {
        apart(|| self.original.with_balls(|balls| self.p.reorder_rows(balls))).lu()
    }

    /// As [`Matrix::solve`] on M itself, at the cost given for [`Lu::solve`].
    pub fn solve<U: Scalar<Ring = T::Ring>, Cols: Dim>(
        &self,
        rhs: &Matrix<U, D, Cols>,
    ) -> Result<Matrix<Ball<T::Ring>, D, Cols>> {
        self.original.solve(rhs)
    }
}

debug_by!([T: Scalar, Rows: Dim, Cols: Dim] Plu T Rows Cols: p, l, u);
