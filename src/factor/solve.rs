//! The determinant, the inverse and linear systems, at their tight precision.

use super::flat::triangular::Triangle;
use super::original::check_system;
use super::precision::{equal, unequal};
use crate::dim::stack::{apart, borrowed};
use crate::error::{Result, same_size};
use crate::field::Ball;
use crate::matrix::entry::check_rings;
use crate::matrix::{Dim, Matrix, Scalar};

/// # Determinant, inverse and systems
impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// The determinant, with exactly the digits that all lifts share.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// // Entries modulo 5^3 give this determinant modulo 5^4.
    /// let m = SMatrix::<Zp<5, 3>, 2, 2>::from([[0, 5], [-5, 0]]);
    /// assert_eq!(m.det()?.to_string(), "5^2 + O(5^4)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is not square, or an exponent passes its limit.
    #[doc(alias = "determinant", alias = "matdet")]
    pub fn det(&self) -> Result<Ball<T::Ring>> {
        self.side()?;
        let frame = self.frame()?;
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            return unequal::det(balls);
        }
        equal::det(self, frame)
    }

    /// The inverse, with exactly the digits that all lifts share.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 4>, 2, 2>::from([[0, 1], [5, 0]]);
    /// assert_eq!(m.inverse()?[(0, 1)].to_string(), "5^-1 + O(5^2)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Singular`](crate::Error::Singular) exactly when some lift is. Also if the matrix is not
    /// square.
    #[doc(alias = "try_inverse", alias = "inv")]
    pub fn inverse(&self) -> Result<Matrix<Ball<T::Ring>, D, D>> {
        self.side()?;
        let frame = self.frame()?;
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            return unequal::inverse(balls);
        }
        self.eliminated_in(frame).inverse()
    }

    /// The X for which M·X = `rhs`, with exactly the digits that all lifts of both share. To solve
    /// again with the same matrix, keep its [`solver`](Self::solver).
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// type Z = Zp<29, 2>;
    /// let m = SMatrix::<Z, 3, 3>::from([[0, 29, 1], [29, 1, 0], [1, 0, 0]]);
    /// let x = m.solve(&SMatrix::<Z, 3, 1>::from([[1], [1], [1]]))?;
    /// assert_eq!(x, SMatrix::<Z, 3, 1>::from([[1], [813], [813]]).to_balls());
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`inverse`](Self::inverse), and if `rhs` has another ring or number of rows.
    /// [`solutions`](Self::solutions) takes singular and rectangular matrices, and
    /// [`modular_solve`](Self::modular_solve) works modulo π^N.
    #[doc(alias = "solve_right", alias = "matsolve")]
    pub fn solve<U: Scalar<Ring = T::Ring>, Cols: Dim>(
        &self,
        rhs: &Matrix<U, D, Cols>,
    ) -> Result<Matrix<Ball<T::Ring>, D, Cols>> {
        check_system(self.ring, self.rows, self.cols, rhs)?;
        let frame = self.frame()?;
        if const { T::HAS_PRECISION || U::HAS_PRECISION }
            && (self.unequal().is_some() || !equal::may_be_lowered(rhs, frame))
        {
            return self.with_balls(|matrix| rhs.with_balls(|rhs| unequal::solve(matrix, rhs)));
        }
        self.eliminated_in(frame).solve(rhs)
    }

    /// The X for which X·M = `rhs`, as tight as [`solve`](Self::solve).
    ///
    /// # Errors
    /// As for [`inverse`](Self::inverse), and if `rhs` has another ring or number of columns.
    pub fn solve_left<U: Scalar<Ring = T::Ring>, Rows: Dim>(
        &self,
        rhs: &Matrix<U, Rows, D>,
    ) -> Result<Matrix<Ball<T::Ring>, Rows, D>> {
        let side = self.side()?.size();
        same_size(
            "the number of columns of the right-hand side",
            side,
            rhs.ncols(),
        )?;
        let transposed = apart(|| self.transpose().solve(&rhs.transpose()));
        Ok(borrowed(&transposed)?.transpose())
    }

    /// As [`solve`](Self::solve), with the entries above the diagonal taken as exact zeros.
    ///
    /// A column costs d² multiplications if the diagonal is units and all precisions are equal, as
    /// they are for elements. Otherwise a call costs d³.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let l = SMatrix::<Zp<5, 4>, 2, 2>::from([[1, 0], [1, 25]]);
    /// let b = SMatrix::<Zp<5, 4>, 2, 1>::from([[0], [1]]);
    /// assert_eq!(l.solve_lower_triangular(&b)?[(0, 0)].to_string(), "O(5^4)");
    /// // To `solve`, the zero is O(5^4), and it meets the pole of the second unknown.
    /// assert_eq!(l.solve(&b)?[(0, 0)].to_string(), "O(5^2)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `solve`.
    pub fn solve_lower_triangular<U: Scalar<Ring = T::Ring>, Cols: Dim>(
        &self,
        rhs: &Matrix<U, D, Cols>,
    ) -> Result<Matrix<Ball<T::Ring>, D, Cols>> {
        self.solve_triangular(Triangle::Lower, rhs)
    }

    /// As [`solve_lower_triangular`](Self::solve_lower_triangular), with the entries below the
    /// diagonal taken as exact zeros.
    ///
    /// # Errors
    /// As for [`solve`](Self::solve).
    pub fn solve_upper_triangular<U: Scalar<Ring = T::Ring>, Cols: Dim>(
        &self,
        rhs: &Matrix<U, D, Cols>,
    ) -> Result<Matrix<Ball<T::Ring>, D, Cols>> {
        self.solve_triangular(Triangle::Upper, rhs)
    }

    fn solve_triangular<U: Scalar<Ring = T::Ring>, Cols: Dim>(
        &self,
        triangle: Triangle,
        rhs: &Matrix<U, D, Cols>,
    ) -> Result<Matrix<Ball<T::Ring>, D, Cols>> {
        check_system(self.ring, self.rows, self.cols, rhs)?;
        check_rings(self.ring, self.as_slice())?;
        let matrix = Matrix::build(self.ring, self.rows, self.cols, |i, j| {
            match triangle.holds(i, j) {
                true => self[(i, j)].clone().into(),
                false => Ball::exact_zero(self.ring),
            }
        });
        match equal::substitute(&matrix, triangle, rhs)? {
            Some(solution) => Ok(solution),
            None => rhs.with_balls(|rhs| unequal::solve(&matrix, rhs)),
        }
    }
}
