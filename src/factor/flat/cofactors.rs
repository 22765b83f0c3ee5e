//! The determinant of a tiny matrix by Laplace's expansion, which needs no inverse.

use crate::matrix::{Dim, Flat};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

impl<R: Ring, D: Dim> Flat<R, D, D> {
    /// The determinant without the shift of the frame, for a size from 2 to 4. It declines if π² may divide the determinant: only otherwise is some
    /// cofactor known to be a unit, so that no digit is gained.
    #[inline]
    pub fn det_by_cofactors(&self) -> Option<Raw<R>> {
        let ops = self.ring.ops();
        let block = self.block();
        let minor = |top: usize, left: usize, right: usize| {
            let negated = ops.neg(block.at(top, right));
            let terms = [
                (block.at(top, left), block.at(top + 1, right)),
                (&negated, block.at(top + 1, left)),
            ];
            ops.dot(terms.into_iter())
        };
        // The order of each pair of columns gives its term the right sign.
        let det = match block.rows {
            2 => minor(0, 0, 1),
            3 => {
                let lower = [minor(1, 1, 2), minor(1, 2, 0), minor(1, 0, 1)];
                ops.dot(block.row_slice(0).iter().zip(&lower))
            }
            _ => {
                let upper = [
                    minor(0, 0, 1),
                    minor(0, 0, 2),
                    minor(0, 0, 3),
                    minor(0, 1, 2),
                    minor(0, 1, 3),
                    minor(0, 2, 3),
                ];
                let lower = [
                    minor(2, 2, 3),
                    minor(2, 3, 1),
                    minor(2, 1, 2),
                    minor(2, 0, 3),
                    minor(2, 2, 0),
                    minor(2, 0, 1),
                ];
                ops.dot(upper.iter().zip(&lower))
            }
        };
        (!ops.divisible(&det, self.frame.digits.min(2))).then_some(det)
    }
}
