//! Products whose images are on the heap: long ones, and those of matrices, where each serves a row or a few columns.

use std::vec;

use super::{Coefficients, LEAF, Transform};
use crate::kernel::scratch::aligned;
use crate::kernel::{Block, BlockMut};

/// The words of the images of b that are kept at once: 8 MiB.
const KEPT: usize = 1 << 20;
const MOST_DEPTH: usize = 32;

impl Transform {
    /// Lends `absorb` the product a·b.
    pub fn single_product(&self, a: &[u64], b: &[u64], absorb: &mut dyn FnMut(Coefficients<'_>)) {
        let len = self.image_len();
        let mut buffer = vec![0; 3 * len * LEAF + 8];
        let (sum, images) = aligned(&mut buffer).as_chunks_mut().0.split_at_mut(len);
        let (left, right) = images[..2 * len].split_at_mut(len);
        self.forward(left, a);
        self.forward(right, b);
        self.add_product(sum, left, right);
        absorb(self.backward(sum));
    }

    /// Calls `absorb` on each entry of c with sums that add up to that entry of a·b.
    pub fn product<T>(
        &self,
        mut c: BlockMut<'_, T>,
        a: Block<'_, T>,
        b: Block<'_, T>,
        limbs: fn(&T) -> &[u64],
        absorb: &mut dyn FnMut(&mut T, Coefficients<'_>),
    ) {
        let len = self.image_len();
        let most_depth = a.cols.min(self.terms).clamp(1, MOST_DEPTH);
        let span = (KEPT / (len * LEAF * most_depth)).min(c.cols).max(1);
        let mut buffer = vec![0; (1 + most_depth + span * most_depth) * len * LEAF + 8];
        let (sum, images) = aligned(&mut buffer).as_chunks_mut().0.split_at_mut(len);
        let (row, columns) = images.split_at_mut(most_depth * len);
        for first in (0..a.cols).step_by(most_depth) {
            let depth = most_depth.min(a.cols - first);
            for left in (0..c.cols).step_by(span) {
                let cols = span.min(c.cols - left);
                for (index, image) in columns.chunks_exact_mut(len).take(cols * depth).enumerate() {
                    self.forward(
                        image,
                        limbs(b.at(first + index % depth, left + index / depth)),
                    );
                }
                for i in 0..c.rows {
                    for (t, image) in row.chunks_exact_mut(len).take(depth).enumerate() {
                        self.forward(image, limbs(a.at(i, first + t)));
                    }
                    let entries = c.row(i)[left..][..cols].iter_mut();
                    for (entry, column) in entries.zip(columns.chunks_exact(depth * len)) {
                        sum.fill([0; LEAF]);
                        for (a, b) in row.chunks_exact(len).zip(column.chunks_exact(len)) {
                            self.add_product(sum, a, b);
                        }
                        absorb(entry, self.backward(sum));
                    }
                }
            }
        }
    }
}
