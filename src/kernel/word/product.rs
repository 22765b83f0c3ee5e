//! The packed, register-blocked product c −= a·b.

use std::vec::Vec;

use super::reduction::{ReducedTask, Reduction};
use crate::kernel::lanes::{Lane, Lanes, MAX_TERMS};
use crate::kernel::{Block, BlockMut};

/// Terms summed before a reduction.
const DEPTH: usize = 256;
const _: () = assert!(DEPTH <= MAX_TERMS);
/// Packed entries of b in use at once: 384 KiB, which stays in the second-level cache.
const PACKED: usize = 3 << 14;

pub struct Product<'a, W> {
    pub c: BlockMut<'a, W>,
    pub a: Block<'a, W>,
    pub b: Block<'a, W>,
}

impl<W: Lane> ReducedTask for Product<'_, W> {
    #[inline(always)]
    fn run<L: Lanes, R: Reduction<L>>(self, lanes: L, reduction: R) {
        // The tile's sums fill the registers that the operands leave.
        match (L::WIDTH, R::COMPACT) {
            (8, true) => self.tiled::<L, R, 8, 3>(lanes, reduction),
            (8, false) => self.tiled::<L, R, 4, 3>(lanes, reduction),
            (4, true) => self.tiled::<L, R, 4, 2>(lanes, reduction),
            (4, false) => self.tiled::<L, R, 3, 1>(lanes, reduction),
            _ => self.tiled::<L, R, 2, 2>(lanes, reduction),
        }
    }
}

impl<W: Lane> Product<'_, W> {
    #[inline(always)]
    fn tiled<L: Lanes, R: Reduction<L>, const ROWS: usize, const VECTORS: usize>(
        mut self,
        lanes: L,
        reduction: R,
    ) {
        let width = VECTORS * L::WIDTH;
        let mut a_buffer = Vec::new();
        let mut b_buffer = Vec::new();
        for first in (0..self.a.cols).step_by(DEPTH) {
            let depth = DEPTH.min(self.a.cols - first);
            let a = pack(
                &mut a_buffer,
                self.a.transposed().part(first, 0, depth, self.c.rows),
                ROWS,
            );
            let span = PACKED / (depth * width) * width;
            for left in (0..self.c.cols).step_by(span) {
                let cols = span.min(self.c.cols - left);
                let b = pack(&mut b_buffer, self.b.part(first, left, depth, cols), width);
                for (top, a) in (0..).step_by(ROWS).zip(a.chunks_exact(depth * ROWS)) {
                    for (offset, b) in (0..).step_by(width).zip(b.chunks_exact(depth * width)) {
                        let rows = ROWS.min(self.c.rows - top);
                        let c = self
                            .c
                            .part(top, left + offset, rows, width.min(cols - offset));
                        // The last strip may need fewer vectors.
                        match c.cols.div_ceil(L::WIDTH) {
                            1 if VECTORS > 1 => {
                                tile::<W, L, R, ROWS, 1>(lanes, reduction, c, a, b, width)
                            }
                            2 if VECTORS > 2 => {
                                tile::<W, L, R, ROWS, 2>(lanes, reduction, c, a, b, width)
                            }
                            _ => tile::<W, L, R, ROWS, VECTORS>(lanes, reduction, c, a, b, width),
                        }
                    }
                }
            }
        }
    }
}

/// Copies `source` in strips of `width` columns, aligned to a cache line. What pads the last strip
/// is zero or an entry packed earlier, so it is in range; its sums are never stored.
#[inline(always)]
fn pack<'b, W: Lane>(buffer: &'b mut Vec<u64>, source: Block<'_, W>, width: usize) -> &'b [u64] {
    let len = source.cols.next_multiple_of(width) * source.rows;
    if buffer.len() < len + 8 {
        buffer.resize(len + 8, 0);
    }
    let start = buffer.as_ptr().align_offset(64).min(8);
    let packed = &mut buffer[start..][..len];
    for (left, strip) in (0..)
        .step_by(width)
        .zip(packed.chunks_exact_mut(source.rows * width))
    {
        let part = source.part(0, left, source.rows, width.min(source.cols - left));
        for (t, line) in strip.chunks_exact_mut(width).enumerate() {
            if part.col_step == 1 && part.cols == width {
                let row = &part.data[t * part.row_step..][..width];
                (0..width).for_each(|j| line[j] = row[j].widen());
            } else {
                (0..part.cols).for_each(|j| line[j] = part.at(t, j).widen());
            }
        }
    }
    packed
}

#[inline(always)]
fn tile<W: Lane, L: Lanes, R: Reduction<L>, const ROWS: usize, const VECTORS: usize>(
    lanes: L,
    reduction: R,
    mut c: BlockMut<'_, W>,
    a: &[u64],
    b: &[u64],
    width: usize,
) {
    let mut sums = [[reduction.zero(); VECTORS]; ROWS];
    for (a, b) in a.chunks_exact(ROWS).zip(b.chunks_exact(width)) {
        let mut operands = [reduction.operand(lanes.splat(0)); VECTORS];
        for v in 0..VECTORS {
            operands[v] = reduction.operand(lanes.load(&b[v * L::WIDTH..]));
        }
        for i in 0..ROWS {
            let factor = reduction.operand(lanes.splat(a[i]));
            for v in 0..VECTORS {
                sums[i][v] = reduction.mul_add(sums[i][v], factor, operands[v]);
            }
        }
    }
    // A copy, so that indexing by a variable does not push the loop's sums out of their registers.
    let finished = sums;
    for i in 0..c.rows.min(ROWS) {
        let row = c.row(i);
        for v in 0..VECTORS {
            let row = &mut row[v * L::WIDTH..];
            let difference = reduction.sub(lanes.load(row), reduction.reduce(finished[i][v]));
            lanes.store(row, difference);
        }
    }
}
