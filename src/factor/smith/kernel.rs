//! Rank and kernel, as far as the known digits decide them.

use super::Smith;
use crate::error::{Result, or_panic};
use crate::factor::debug_by;
use crate::field::Ball;
use crate::matrix::{Buffer, Dim, Matrix, Scalar, View};
use crate::ring::Ring;

/// The ranks of the lifts of a matrix. Every rank between the two bounds is that of some lift, once the
/// entries are lowered to their [common precision](Scalar).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rank {
    least: usize,
    most: usize,
}

impl Rank {
    /// The rank that the known digits prove.
    pub fn at_least(self) -> usize {
        self.least
    }

    /// The smaller of the two sizes: no number of digits proves that a minor vanishes.
    pub fn at_most(self) -> usize {
        self.most
    }

    /// The rank, if all lifts have the same.
    pub fn exact(self) -> Option<usize> {
        (self.least == self.most).then_some(self.least)
    }
}

/// The result of [`Matrix::kernel`].
#[derive(Clone)]
pub struct Kernel<A: Ring, C: Dim> {
    rank: Rank,
    /// The basis is in the first columns.
    vectors: Matrix<Ball<A>, C, C>,
}

impl<A: Ring, C: Dim> Kernel<A, C> {
    /// The rank of the matrix.
    pub fn rank(&self) -> Rank {
        self.rank
    }

    /// Whether every lift has a kernel of the dimension of [`basis`](Self::basis).
    pub fn is_certain(&self) -> bool {
        self.rank.exact().is_some()
    }

    /// Columns that contain a basis of the kernel of each lift whose rank is the proved one. A lift
    /// of larger rank has a smaller kernel, inside the span of such a basis. The columns are integral,
    /// and some of the rows are an exact identity.
    pub fn basis(&self) -> View<'_, Ball<A>> {
        or_panic(self.vectors.view(.., ..self.vectors.ncols() - self.rank.least))
    }
}

debug_by!([A: Ring, C: Dim] Kernel A C: rank, basis);

impl<A: Ring, R: Dim, C: Dim> Smith<A, R, C> {
    /// See [`Matrix::rank`].
    pub fn rank(&self) -> Rank {
        Rank { least: self.rank, most: self.rows.size().min(self.cols.size()) }
    }

    /// See [`Matrix::kernel`].
    pub fn kernel(&self) -> Kernel<A, C> {
        let (ring, free) = (self.ring, self.rank..self.cols.size());
        let (inverse, poles, positions) =
            (self.upper_inverse(free.clone()), self.row_poles(), self.col_order.inverse());
        let vectors = Matrix::build(ring, self.cols, self.cols, |i, k| match positions.items()[i] {
            i if i < self.rank && k < free.len() => {
                let precision = self.frame.digits - poles.items()[i];
                Ball::raw(ring, inverse.items()[i * free.len() + k].clone(), 0, precision as i32)
            }
            i if i == self.rank + k => Ball::exact_one(ring),
            _ => Ball::exact_zero(ring),
        });
        Kernel { rank: self.rank(), vectors }
    }
}

impl<T: Scalar, R: Dim, C: Dim> Matrix<T, R, C> {
    /// The least and greatest rank of a lift.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let rank = SMatrix::<Zp<5, 2>, 2, 2>::from([[1, 1], [1, 26]]).rank()?;
    /// assert_eq!((rank.at_least(), rank.exact()), (1, None));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only if an entry is of another ring.
    pub fn rank(&self) -> Result<Rank> {
        Ok(self.smith()?.rank())
    }

    /// The vectors x with M·x = 0.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let kernel = SMatrix::<Zp<5, 4>, 1, 2>::from([[-10, 5]]).kernel()?;
    /// assert!(kernel.is_certain());
    /// assert_eq!(kernel.basis()[(1, 0)].to_string(), "2 + O(5^3)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only if an entry is of another ring.
    pub fn kernel(&self) -> Result<Kernel<T::Ring, C>> {
        Ok(self.smith()?.kernel())
    }
}
