//! LU of many small matrices, several at a time.

use super::factors::Factors;
use super::result::Lu;
use crate::error::Result;
use crate::factor::original::Original;
use crate::factor::precision::equal::{FlatCopy, ball};
use crate::kernel::abilities;
use crate::kernel::small::{BATCH, Batch, MAX_SIZE};
use crate::matrix::{Dim, Frame, Matrix};
use crate::ring::arithmetic::Words;
use crate::ring::{Element, Ring};

impl<R: Ring, D: Dim> Matrix<Element<R>, D, D> {
    /// Lends `visit` the [`lu`](Self::lu) of each matrix in turn, with its index.
    ///
    /// The results are those of `lu`. With AVX2 or AVX-512, matrices of up to 16 rows modulo an odd p^N
    /// below 2^49 are factored together, one in each lane, which is faster. Static matrices allocate
    /// nothing.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let matrices = [1, 5, 25].map(|pivot| SMatrix::<Zp<5, 10>, 2, 2>::from([[pivot, 1], [1, 1]]));
    /// let mut kept = [None; 3];
    /// SMatrix::lu_each(&matrices, |index, lu| kept[index] = lu.ok().and_then(|lu| lu.l().precision()));
    /// assert_eq!(kept, [Some(10), Some(8), Some(6)]);
    /// ```
    #[doc(alias = "batch", alias = "lu_batch")]
    pub fn lu_each(matrices: &[Self], mut visit: impl FnMut(usize, Result<&Lu<R, D>>)) {
        let Some(first) = matrices.first() else {
            return;
        };
        let is_done = const { !matches!(D::CONSTANT, Some(size) if size < 2 || size > MAX_SIZE) }
            && (2..=MAX_SIZE).contains(&first.nrows())
            && abilities().has_vectors
            && Self::each_in_lanes(matrices, &mut visit);
        if !is_done {
            for (index, matrix) in matrices.iter().enumerate() {
                matrix.visit_lu(index, &mut visit);
            }
        }
    }

    #[inline(never)]
    fn visit_lu(&self, index: usize, visit: &mut impl FnMut(usize, Result<&Lu<R, D>>)) {
        visit(index, self.lu().as_ref().map_err(Clone::clone));
    }

    /// Whether the ring has a kernel. One result is written over for each matrix, which saves
    /// writing its exact ones and zeros, and moving it.
    #[inline(never)]
    fn each_in_lanes(matrices: &[Self], visit: &mut impl FnMut(usize, Result<&Lu<R, D>>)) -> bool {
        if const { !R::Ops::MAY_BE_WORD } {
            return false;
        }
        let ring = matrices[0].ring;
        let size = matrices[0].rows;
        let frame = Frame::whole(ring);
        let Some(power) = ring.ops().prime_power(frame.shift, frame.digits) else {
            return false;
        };
        let fits = |matrix: &Self| {
            (matrix.ring, matrix.rows, matrix.cols) == (ring, size, size) && matrix.frame().is_ok()
        };
        let word = |entry: &Element<R>| ring.ops().to_word(&entry.raw);
        let mut batch = Batch::new(size);
        let blank = Self::zeros(ring, size, size);
        let mut lu = Lu::new(
            Factors::full(ring, size),
            Original::flat(FlatCopy::new(&blank, frame)),
        );
        for (first, matrices) in (0..).step_by(BATCH).zip(matrices.chunks(BATCH)) {
            for (lane, matrix) in matrices
                .iter()
                .enumerate()
                .filter(|(_, matrix)| fits(matrix))
            {
                batch.load(lane, |index| word(&matrix.as_slice()[index]));
            }
            let is_factored = batch.factor(power);
            for (lane, matrix) in matrices.iter().enumerate() {
                if is_factored && fits(matrix) && !batch.has_failed(lane) {
                    lu.rewrite(matrix, |i, j| ball(ring, batch.entry(lane, i, j)));
                    visit(first + lane, Ok(&lu));
                } else {
                    matrix.visit_lu(first + lane, visit);
                }
            }
        }
        true
    }
}
