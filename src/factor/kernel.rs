//! Rank and kernel, as far as the known digits decide them.

use super::debug_by;
use super::flat::Rank;
use super::precision::{Kernel, unequal};
use crate::error::{Result, or_panic};
use crate::field::Ball;
use crate::matrix::{Dim, Matrix, Scalar, View};
use crate::ring::Ring;

impl<R: Ring, Cols: Dim> Kernel<R, Cols> {
    /// The rank of the matrix.
    pub fn rank(&self) -> Rank {
        self.rank
    }

    /// The same kernel, with its rank known better and its vectors in other balls.
    #[cfg(feature = "exact")]
    pub(crate) fn remade(
        &self,
        rank: Rank,
        map: impl FnOnce(&Matrix<Ball<R>, Cols, Cols>) -> Result<Matrix<Ball<R>, Cols, Cols>>,
    ) -> Result<Self> {
        Ok(Self {
            rank,
            vectors: map(&self.vectors)?,
            is_left: self.is_left,
        })
    }

    /// From the kernel of the transpose.
    pub(crate) fn into_left(self) -> Self {
        Self {
            is_left: true,
            ..self
        }
    }

    /// Whether every lift has a kernel of the dimension of [`basis`](Self::basis).
    pub fn is_certain(&self) -> bool {
        self.rank.exact().is_some()
    }

    /// Columns that contain a basis of the kernel of each lift whose rank is the proved one. A lift
    /// of larger rank has a smaller kernel, inside the span of such a basis. Some of the rows are
    /// an exact identity. If the matrix has one precision, the columns are integral.
    ///
    /// For a left kernel, it is the transpose: the vectors are its rows.
    pub fn basis(&self) -> View<'_, Ball<R>> {
        let len = self.vectors.ncols() - self.rank.at_least();
        let columns = or_panic(self.vectors.view(.., ..len));
        if self.is_left {
            columns.transpose()
        } else {
            columns
        }
    }
}

debug_by!([R: Ring, Cols: Dim] Kernel R Cols: rank, basis);

/// # Rank, kernel and general systems
impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// Bounds on the rank of a lift. A square matrix has full rank exactly when
    /// [`inverse`](Self::inverse) succeeds.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let rank = SMatrix::<Zp<5, 2>, 2, 2>::from([[1, 1], [1, 26]]).rank()?;
    /// assert_eq!((rank.at_least(), rank.exact()), (1, None));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only if an entry is of another ring, or, with unequal precisions, an exponent passes its
    /// limit.
    pub fn rank(&self) -> Result<Rank> {
        let frame = self.frame()?;
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            return Ok(unequal::decide(balls)?.rank());
        }
        Ok(self.eliminated_in(frame).rank())
    }

    /// The vectors x with M·x = 0, for a lift. For all x modulo π^N, see [`modular_kernel`](Self::modular_kernel).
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
    /// Only if an entry is of another ring, or, with unequal precisions, an exponent passes its
    /// limit.
    #[doc(alias = "right_kernel", alias = "nullspace", alias = "matker")]
    pub fn kernel(&self) -> Result<Kernel<T::Ring, Cols>> {
        let frame = self.frame()?;
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            return Ok(unequal::kernel(balls, &unequal::decide(balls)?));
        }
        Ok(self.eliminated_in(frame).kernel())
    }

    /// The rows x with x·M = 0. It is what Sage and Magma call the kernel.
    ///
    /// # Errors
    /// As for [`kernel`](Self::kernel).
    pub fn left_kernel(&self) -> Result<Kernel<T::Ring, Rows>> {
        Ok(self.transpose().kernel()?.into_left())
    }
}
