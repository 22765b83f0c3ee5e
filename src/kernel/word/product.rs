//! The packed, register-blocked product c −= a·b.
//!
//! Where additions are cheap, terms go in pairs, by Winograd's identity:
//! a₀·b₀ + a₁·b₁ = (a₀ + b₁)·(a₁ + b₀) − a₀·a₁ − b₀·b₁. The last two products depend on the row alone
//! or the column alone, so half the multiplications go.

use std::vec::Vec;

use super::reduction::SummedTask;
use super::summation::Summation;
use crate::kernel::lanes::{Lane, Lanes, MAX_TERMS};
use crate::kernel::scratch::aligned;
use crate::kernel::{Block, BlockMut};

/// The most terms summed before a reduction.
const DEPTH: usize = 256;
const _: () = assert!(DEPTH <= MAX_TERMS);
/// Packed entries of b in use at once: 384 KiB, which stays in the second-level cache.
const PACKED: usize = 3 << 14;

pub struct Product<'a, W> {
    pub c: BlockMut<'a, W>,
    pub a: Block<'a, W>,
    pub b: Block<'a, W>,
}

impl<W: Lane> SummedTask for Product<'_, W> {
    const PREPARES: bool = true;

    #[inline(always)]
    fn run<L: Lanes, S: Summation<L>>(self, lanes: L, summation: S) {
        // The tile's sums fill the registers that the operands leave.
        match () {
            () if const { L::WIDTH == 8 && S::COMPACT } => {
                self.tiled::<L, S, 8, 2>(lanes, summation)
            }
            () if const { L::WIDTH == 8 || L::WIDTH == 4 && S::COMPACT } => {
                self.tiled::<L, S, 4, 2>(lanes, summation)
            }
            () if const { L::WIDTH == 4 } => self.tiled::<L, S, 4, 1>(lanes, summation),
            () if const { S::COMPACT } => self.tiled::<L, S, 2, 2>(lanes, summation),
            () => self.tiled::<L, S, 1, 3>(lanes, summation),
        }
    }
}

impl<W: Lane> Product<'_, W> {
    #[inline(always)]
    fn tiled<L: Lanes, S: Summation<L>, const ROWS: usize, const VECTORS: usize>(
        mut self,
        lanes: L,
        summation: S,
    ) {
        let width = VECTORS * L::WIDTH;
        let mut a_buffer = Vec::new();
        let mut b_buffer = Vec::new();
        let most = DEPTH.min(summation.most_products() << u32::from(S::PAIRS));
        for first in (0..self.a.cols).step_by(most) {
            let depth = most.min(self.a.cols - first);
            let lines = lines(depth);
            let a = self.a.transposed().part(first, 0, depth, self.c.rows);
            let a = pack(lanes, summation, &mut a_buffer, a, ROWS);
            let span = PACKED / (lines * width) * width;
            for left in (0..self.c.cols).step_by(span) {
                let cols = span.min(self.c.cols - left);
                let b = pack(
                    lanes,
                    summation,
                    &mut b_buffer,
                    self.b.part(first, left, depth, cols),
                    width,
                );
                for (top, a) in (0..).step_by(ROWS).zip(a.chunks_exact(lines * ROWS)) {
                    let rows = ROWS.min(self.c.rows - top);
                    let mut c = self.c.part(top, left, rows, cols);
                    for (offset, b) in (0..).step_by(width).zip(b.chunks_exact(lines * width)) {
                        // With constant sizes, a whole tile is stored with no mask and no loop.
                        if rows == ROWS && offset + width <= cols {
                            let c = c.part(0, offset, ROWS, width);
                            tile::<W, L, S, ROWS, VECTORS>(lanes, summation, c, a, b, width);
                            continue;
                        }
                        let c = c.part(0, offset, rows, width.min(cols - offset));
                        // The last strip may need fewer vectors.
                        if VECTORS > 1 && c.cols <= L::WIDTH {
                            tile::<W, L, S, ROWS, 1>(lanes, summation, c, a, b, width);
                        } else {
                            tile::<W, L, S, ROWS, VECTORS>(lanes, summation, c, a, b, width);
                        }
                    }
                }
            }
        }
    }
}

/// The lines of a strip: the two parts of minus its own products of pairs, and then an even number of terms.
#[inline(always)]
fn lines(depth: usize) -> usize {
    2 + depth.next_multiple_of(2)
}

/// Copies `source` in strips of `width` columns, aligned to a cache line, and padded with zeros.
#[inline(always)]
fn pack<'b, W: Lane, L: Lanes, S: Summation<L>>(
    lanes: L,
    summation: S,
    buffer: &'b mut Vec<u64>,
    source: Block<'_, W>,
    width: usize,
) -> &'b [u64] {
    let lines = lines(source.rows);
    let len = source.cols.next_multiple_of(width) * lines;
    if buffer.len() < len + 8 {
        buffer.resize(len + 8, 0);
    }
    let packed = &mut aligned(buffer)[..len];
    for (left, strip) in (0..)
        .step_by(width)
        .zip(packed.chunks_exact_mut(lines * width))
    {
        let part = source.part(0, left, source.rows, width.min(source.cols - left));
        let (head, terms) = strip.split_at_mut(2 * width);
        let (filled, padding) = terms.split_at_mut(part.rows * width);
        padding.fill(0);
        if part.col_step == 1 && part.cols == width && part.row_step >= width {
            for (line, row) in filled
                .chunks_exact_mut(width)
                .zip(part.data.chunks(part.row_step))
            {
                let row = &row[..width];
                (0..width).for_each(|j| line[j] = row[j].widen());
            }
        } else {
            for (t, line) in filled.chunks_exact_mut(width).enumerate() {
                (0..width).for_each(|j| {
                    line[j] = if j < part.cols {
                        part.at(t, j).widen()
                    } else {
                        0
                    }
                });
            }
        }
        if !S::PAIRS {
            for line in terms.chunks_exact_mut(L::WIDTH).filter(|_| L::PREPARES) {
                lanes.store(line, summation.prepare(lanes.load(line)));
            }
            continue;
        }
        let (low, high) = head.split_at_mut(width);
        for place in (0..width).step_by(L::WIDTH) {
            let mut sum = summation.zero();
            for pair in terms.chunks_exact_mut(2 * width) {
                let (first, second) = pair.split_at_mut(width);
                let values = [lanes.load(&first[place..]), lanes.load(&second[place..])];
                sum = summation.mul_add(
                    sum,
                    summation.operand(values[0]),
                    summation.operand(values[1]),
                );
                if L::PREPARES {
                    lanes.store(&mut first[place..], summation.prepare(values[0]));
                    lanes.store(&mut second[place..], summation.prepare(values[1]));
                }
            }
            let parts = summation.negated(sum);
            lanes.store(&mut low[place..], parts[0]);
            lanes.store(&mut high[place..], parts[1]);
        }
    }
    packed
}

#[inline(always)]
fn tile<W: Lane, L: Lanes, S: Summation<L>, const ROWS: usize, const VECTORS: usize>(
    lanes: L,
    summation: S,
    mut c: BlockMut<'_, W>,
    a: &[u64],
    b: &[u64],
    width: usize,
) {
    let mut sums = [[summation.zero(); VECTORS]; ROWS];
    let (a_head, a) = a.split_at(2 * ROWS);
    let (b_head, b) = b.split_at(2 * width);
    if S::PAIRS {
        for i in 0..ROWS {
            for v in 0..VECTORS {
                let a = [lanes.splat(a_head[i]), lanes.splat(a_head[ROWS + i])];
                let b = [
                    lanes.load(&b_head[v * L::WIDTH..]),
                    lanes.load(&b_head[width + v * L::WIDTH..]),
                ];
                sums[i][v] = summation.start(a, b);
            }
        }
    }
    for (a, b) in a.chunks_exact(2 * ROWS).zip(b.chunks_exact(2 * width)) {
        for i in 0..ROWS {
            let a = [lanes.splat(a[i]), lanes.splat(a[ROWS + i])];
            for v in 0..VECTORS {
                let b = [
                    lanes.load(&b[v * L::WIDTH..]),
                    lanes.load(&b[width + v * L::WIDTH..]),
                ];
                let sum = &mut sums[i][v];
                if S::PAIRS {
                    let first = summation.add_prepared(lanes, a[0], b[1]);
                    *sum =
                        summation.mul_add(*sum, first, summation.add_prepared(lanes, a[1], b[0]));
                } else {
                    for t in 0..2 {
                        *sum = summation.mul_add(
                            *sum,
                            summation.prepared(a[t]),
                            summation.prepared(b[t]),
                        );
                    }
                }
            }
        }
    }
    // A copy, so that indexing by a variable does not push the loop's sums out of their registers.
    let finished = sums;
    for i in 0..c.rows.min(ROWS) {
        let row = c.row(i);
        for v in 0..VECTORS {
            let row = row.get_mut(v * L::WIDTH..).unwrap_or_default();
            let difference = summation.sub(lanes.load(row), summation.reduce(finished[i][v]));
            lanes.store(row, difference);
        }
    }
}
