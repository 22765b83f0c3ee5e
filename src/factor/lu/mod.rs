//! LU and block LU, with every entry at its tight precision.

mod each;
mod factor;
mod factors;
#[cfg(feature = "std")]
mod packed;
mod result;

pub use factor::Factor;
use factors::{Factors, keep_only};
pub use result::Lu;

use super::flat::Partition;
use super::flat::triangular::Triangle;
use super::original::Original;
use super::precision::equal::{Finish, FlatCopy, factor_small, merge_factors};
use super::precision::unequal;
#[cfg(feature = "std")]
use crate::dim::place::Place;
use crate::dim::stack::{apart, borrowed_mut};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Balls, Dim, Frame, Matrix, Scalar};

/// # Factorizations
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
    /// last vanishes for some lift. Also if the sizes are not positive with the matrix's as their
    /// sum.
    pub fn block_lu(&self, blocks: &[usize]) -> Result<Lu<T::Ring, D>> {
        self.lu_of(Partition::new(blocks, self.nrows())?)
    }

    #[inline]
    pub(crate) fn lu_of(&self, partition: Partition<'_>) -> Result<Lu<T::Ring, D>> {
        self.side()?;
        let frame = self.frame()?;
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            return apart(|| {
                let mut merged = unequal::lu(balls, partition, true);
                Ok(self.lu_from_merged(frame, borrowed_mut(&mut merged)?, partition))
            });
        }
        if const { D::FIXED } && partition.is_singletons() {
            return factor_small::<Both, T, D>(self, frame);
        }
        self.lu_in_panel(frame, partition)
    }

    #[inline(never)]
    fn lu_in_panel(&self, frame: Frame, partition: Partition<'_>) -> Result<Lu<T::Ring, D>> {
        #[cfg(feature = "std")]
        if const { !D::FIXED } {
            let copy = FlatCopy::new(self, frame);
            let words = copy.flat.heap().lu(partition)?;
            let packed = packed::Packed::from_words(self.ring, self.rows, partition, words);
            return Ok(Lu::new(
                Factors::Packed(Place::on_heap(packed)),
                Original::flat(copy),
            ));
        }
        let mut merged = Matrix::zeros(self.ring, self.rows, self.rows);
        merge_factors(self, frame, partition, &mut merged)?;
        Ok(self.lu_from_merged(frame, &mut merged, partition))
    }

    /// `merged` is left as scratch.
    #[inline]
    pub(crate) fn lu_from_merged(
        &self,
        frame: Frame,
        merged: &mut Matrix<Ball<T::Ring>, D, D>,
        partition: Partition<'_>,
    ) -> Lu<T::Ring, D> {
        #[cfg(feature = "std")]
        if const { !D::FIXED } {
            let packed = packed::Packed::from_merged(merged, partition);
            return Lu::new(
                Factors::Packed(Place::on_heap(packed)),
                Original::new(self, frame),
            );
        }
        apart(|| {
            let mut l = merged.clone();
            keep_only(Triangle::Lower, &mut l, partition);
            keep_only(Triangle::Upper, merged, partition);
            let u = merged.clone();
            // Made last, it has no destructor to wait for and is written straight to the result.
            let original = apart(|| Original::new(self, frame));
            Lu::new(Factors::Full { l, u }, original)
        })
    }

    pub(crate) fn l_factor_of(
        &self,
        partition: Partition<'_>,
    ) -> Result<Matrix<Ball<T::Ring>, D, D>> {
        self.side()?;
        let frame = self.frame()?;
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            let mut merged = unequal::lu(balls, partition, false);
            keep_only(Triangle::Lower, borrowed_mut(&mut merged)?, partition);
            return merged;
        }
        if const { D::FIXED } && partition.is_singletons() {
            return factor_small::<Lower, T, D>(self, frame);
        }
        self.l_factor_in_panel(frame, partition)
    }

    #[inline(never)]
    fn l_factor_in_panel(
        &self,
        frame: Frame,
        partition: Partition<'_>,
    ) -> Result<Matrix<Ball<T::Ring>, D, D>> {
        #[cfg(feature = "std")]
        if const { !D::FIXED } {
            let words = self.heap_flat(frame).lu(partition)?;
            let packed = packed::Packed::from_words(self.ring, self.rows, partition, words);
            return Ok(packed.to_matrix(Triangle::Lower));
        }
        let mut merged = Matrix::zeros(self.ring, self.rows, self.rows);
        merge_factors(self, frame, partition, &mut merged)?;
        keep_only(Triangle::Lower, &mut merged, partition);
        Ok(merged)
    }
}

/// Makes an [`Lu`] of the factors of a small matrix.
struct Both;

impl<T: Scalar, D: Dim> Finish<T, D> for Both {
    type Output = Result<Lu<T::Ring, D>>;

    #[inline(always)]
    fn finish(
        given: &Matrix<T, D, D>,
        frame: Frame,
        l: Balls<T::Ring, D, D>,
        u: Balls<T::Ring, D, D>,
    ) -> Self::Output {
        Ok(Lu::new(
            Factors::Full { l, u },
            Original::flat(FlatCopy::new(given, frame)),
        ))
    }

    #[inline(always)]
    fn give_up(given: &Matrix<T, D, D>, frame: Frame) -> Self::Output {
        given.lu_in_panel(frame, Partition::singletons(given.nrows()))
    }
}

/// Keeps L alone.
struct Lower;

impl<T: Scalar, D: Dim> Finish<T, D> for Lower {
    type Output = Result<Balls<T::Ring, D, D>>;

    #[inline(always)]
    fn finish(
        _: &Matrix<T, D, D>,
        _: Frame,
        l: Balls<T::Ring, D, D>,
        _: Balls<T::Ring, D, D>,
    ) -> Self::Output {
        Ok(l)
    }

    #[inline(always)]
    fn give_up(given: &Matrix<T, D, D>, frame: Frame) -> Self::Output {
        given.l_factor_in_panel(frame, Partition::singletons(given.nrows()))
    }
}
