//! A panel that holds only the next few rows and columns of its matrix. The rest can then be updated
//! on other threads meanwhile, and columns are read as fast as rows.

use core::ops::Range;

use super::{Panel, Side, Strips};
use crate::kernel::{Block, BlockMut, Dense};
use crate::matrix::{Buffer, Dim};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

impl<R: Ring, D: Dim> Panel<R, D, D> {
    /// For a heap matrix. `spare` rows of `work` are there in any case, for the caller's scratch.
    pub fn in_strips(ring: R, size: D, depth: usize, spare: usize) -> Self {
        let height = spare.max(2 * depth);
        let mut buffer =
            size.spare_triple(size, (height + 4 * depth) * size.size(), ring.ops().zero());
        buffer.grow(height * size.size(), || ring.ops().zero());
        Self {
            ring,
            rows: size,
            cols: size,
            buffer,
            pending: 0,
            width: usize::MAX,
            height,
            strips: Some(Strips {
                first: 0,
                depth,
                applied: 0,
            }),
        }
    }

    /// Copies these rows and columns. `trailing` is the matrix from their first index on.
    pub fn load_strips(&mut self, trailing: Block<'_, Raw<R>>, indices: Range<usize>) {
        let Some(strips) = &mut self.strips else {
            return;
        };
        strips.first = indices.start;
        strips.applied = 0;
        let depth = strips.depth;
        let mut work = self.work_mut();
        let first = indices.start;
        for i in 0..indices.len() {
            work.row(i)[first..].clone_from_slice(trailing.row_slice(i));
        }
        // Eight rows at a time, so that each line of the cache is written once.
        for top in (0..trailing.rows).step_by(8) {
            let rows = top..trailing.rows.min(top + 8);
            for j in 0..indices.len() {
                let places = &mut work.row(depth + j)[first..][rows.clone()];
                for (place, i) in places.iter_mut().zip(rows.clone()) {
                    place.clone_from(trailing.at(i, j));
                }
            }
        }
    }

    /// Applies to these lines some slots that were taken earlier.
    pub fn update_strips(&mut self, slots: Block<'_, Raw<R>>, indices: Range<usize>) {
        let Some(strips) = self.strips else { return };
        update(self.ring, strips, self.work_mut(), slots, indices);
    }

    /// Applies all pending slots to these lines, which are to be fetched next.
    pub fn catch_up(&mut self, indices: Range<usize>) {
        let Some(strips) = &mut self.strips else {
            return;
        };
        strips.applied = self.pending;
        let d = self.cols.size();
        let (work, slots) = self.buffer.items_mut().split_at_mut(self.height * d);
        let slots = Block::new(slots, self.pending, 2 * d, 2 * d);
        update(
            self.ring,
            *strips,
            BlockMut::new(work, self.height, d, d),
            slots,
            indices,
        );
    }

    /// Moves the pending slots out, from place `from` of each vector on. A slot is its column and then
    /// its row. Returns their number.
    pub fn take_pending(&mut self, taken: &mut Dense<Raw<R>>, from: usize) -> usize {
        let d = self.cols.size();
        let pending = core::mem::take(&mut self.pending);
        taken.set_rows(pending, || self.ring.ops().zero());
        for slot in 0..pending {
            let mut taken = taken.block_mut();
            let (column, row) = taken.row(slot).split_at_mut(d);
            column[from..].swap_with_slice(&mut self.vector_mut(Side::Column, slot)[from..]);
            row[from..].swap_with_slice(&mut self.vector_mut(Side::Row, slot)[from..]);
        }
        pending
    }
}

fn update<R: Ring>(
    ring: R,
    strips: Strips,
    mut work: BlockMut<'_, Raw<R>>,
    slots: Block<'_, Raw<R>>,
    indices: Range<usize>,
) {
    if slots.rows == 0 {
        return;
    }
    let d = work.cols;
    let from = indices.start;
    for (side, own, other) in [(Side::Row, d, 0), (Side::Column, 0, d)] {
        ring.ops().sub_product(
            work.part(strips.row(side, from), from, indices.len(), d - from),
            slots
                .part(0, other + from, slots.rows, indices.len())
                .transposed(),
            slots.part(0, own + from, slots.rows, d - from),
        );
    }
}
