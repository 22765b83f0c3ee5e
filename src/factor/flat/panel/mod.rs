//! A matrix under elimination, whose updates are delayed and applied as one product.
//!
//! A *slot* is a column vector and a row vector. The first `pending` slots are eliminated pivots:
//! the current matrix is `work` minus the sum of their outer products. The caller owns later slots.

mod side;
#[cfg(feature = "std")]
mod strips;

use core::ops::Range;

pub use side::{BySide, Side};

use crate::kernel::{Block, BlockMut, Strided};
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::{Buffer, Dim, Grid};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

/// Static matrices up to this size never flush.
const UNFLUSHED: usize = 8;

/// The layout of a panel in `strips`: its `work` holds `depth` rows from index `first` on, and under them
/// as many columns, each as a row.
#[derive(Clone, Copy)]
struct Strips {
    first: usize,
    depth: usize,
    /// How many pending slots are applied already to the lines that are fetched next.
    applied: usize,
}

impl Strips {
    /// The row of `Panel::work` that holds the matrix's row or column `index`.
    #[inline]
    fn row(self, side: Side, index: usize) -> usize {
        index - self.first + if side == Side::Row { 0 } else { self.depth }
    }
}

pub struct Panel<R: Ring, Rows: Dim, Cols: Dim> {
    ring: R,
    rows: Rows,
    cols: Cols,
    /// `work`, and then the slots, of which there are at most min(rows, columns). As one allocation
    /// it never moves, and what no slot reaches is never touched.
    buffer: Rows::Triple<Raw<R>, Cols>,
    pending: usize,
    /// The number of pending slots that makes a product worth while.
    width: usize,
    /// The rows of `work`.
    height: usize,
    strips: Option<Strips>,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Panel<R, Rows, Cols> {
    /// A panel to [`load`](Self::load) once it is in place: moving a static one copies it.
    #[inline]
    pub fn new(ring: R, rows: Rows, cols: Cols) -> Self {
        let ops = ring.ops();
        let steps = rows.size().min(cols.size());
        let width = match Scratch::<R::Ops>::for_shape::<Rows, Cols>() {
            Scratch::Stack if steps <= UNFLUSHED => usize::MAX,
            _ if ops.tuning(rows.size().max(cols.size())).is_eager => 1,
            Scratch::Stack => usize::MAX,
            Scratch::Heap(_) => ops.tuning(steps).panel_width,
        };
        Self {
            ring,
            rows,
            cols,
            buffer: rows.spare_triple(cols, 3 * rows.size() * cols.size(), ops.zero()),
            pending: 0,
            width,
            height: rows.size(),
            strips: None,
        }
    }

    #[inline]
    pub fn load(&mut self, entries: &[Raw<R>]) {
        self.buffer.append(0, entries.iter().cloned());
    }

    #[inline]
    pub fn ring(&self) -> R {
        self.ring
    }

    #[inline]
    pub fn pending(&self) -> usize {
        self.pending
    }

    /// Makes the next slots pending.
    #[inline]
    pub fn commit(&mut self, count: usize) {
        self.pending += count;
    }

    #[inline]
    pub fn work(&self) -> Block<'_, Raw<R>> {
        let cols = self.cols.size();
        Block::new(
            &self.buffer.items()[..self.height() * cols],
            self.height(),
            cols,
            cols,
        )
    }

    /// `work`, once the elimination is over.
    #[inline]
    pub fn take_work(&mut self) -> Grid<Raw<R>, Rows, Cols> {
        self.rows.take_first(self.cols, &mut self.buffer)
    }

    #[inline]
    fn height(&self) -> usize {
        Rows::CONSTANT.unwrap_or(self.height)
    }

    /// Where the vector of slot 0 starts.
    #[inline]
    fn start(&self, side: Side) -> usize {
        let before = if side == Side::Row {
            self.rows.size()
        } else {
            0
        };
        self.height() * self.cols.size() + before
    }

    /// The distance from a slot to the next.
    #[inline]
    fn stride(&self) -> usize {
        self.rows.size() + self.cols.size()
    }

    /// The length of a vector.
    #[inline]
    pub fn len(&self, side: Side) -> usize {
        if side == Side::Column {
            self.rows.size()
        } else {
            self.cols.size()
        }
    }

    #[inline]
    pub fn work_mut(&mut self) -> BlockMut<'_, Raw<R>> {
        let height = self.height();
        BlockMut::new(
            self.buffer.items_mut(),
            height,
            self.cols.size(),
            self.cols.size(),
        )
    }

    /// Entries `from..` of the vectors of some slots.
    #[inline]
    pub fn slots(&self, side: Side, slots: Range<usize>, from: usize) -> Block<'_, Raw<R>> {
        let data = self
            .buffer
            .items()
            .get(self.start(side) + slots.start * self.stride() + from..)
            .unwrap_or_default();
        Block::new(data, slots.len(), self.len(side) - from, self.stride())
    }

    /// Entries `from..` of the vectors of the first `count` slots.
    #[inline]
    pub fn slots_mut(&mut self, side: Side, count: usize, from: usize) -> BlockMut<'_, Raw<R>> {
        let start = self.start(side) + from;
        let len = self.len(side) - from;
        let stride = self.stride();
        BlockMut::new(
            self.buffer.items_mut().get_mut(start..).unwrap_or_default(),
            count,
            len,
            stride,
        )
    }

    #[inline]
    pub fn vector(&self, side: Side, slot: usize) -> &[Raw<R>] {
        &self.buffer.items()[self.start(side) + slot * self.stride()..][..self.len(side)]
    }

    #[inline]
    pub fn vector_mut(&mut self, side: Side, slot: usize) -> &mut [Raw<R>] {
        let start = self.start(side) + slot * self.stride();
        let len = self.len(side);
        &mut self.buffer.items_mut()[start..][..len]
    }

    /// `fetch`, out of line.
    #[inline(never)]
    pub fn fetch_row(&mut self, slot: usize, i: usize, from: usize) {
        self.fetch(Side::Row, slot, i, from);
    }

    /// Fetches column j into a slot, below the diagonal only: the row has the diagonal entry.
    #[inline(never)]
    pub fn fetch_column(&mut self, slot: usize, j: usize) {
        self.fetch(Side::Column, slot, j, j + 1);
    }

    /// Puts entries `from..` of a current row or column in a slot that is not pending. It is always
    /// inlined, so that its loops may have constant bounds.
    #[inline(always)]
    pub fn fetch(&mut self, side: Side, slot: usize, index: usize, from: usize) {
        if !Rows::FIXED {
            crate::threads::checkpoint();
        }
        let ops = self.ring.ops();
        let len = self.len(side);
        let cols = self.cols.size();
        let stride = self.stride();
        let own = self.start(side);
        let other = self.start(side.other());
        self.buffer
            .grow(self.start(Side::Column) + (slot + 1) * stride, || {
                ops.zero()
            });
        let (earlier, line) = self.buffer.items_mut().split_at_mut(own + slot * stride);
        let line = &mut line[from..len];
        let strips = self.strips.filter(|_| !Rows::FIXED);
        match (strips, side) {
            (Some(strips), _) => {
                line.clone_from_slice(&earlier[strips.row(side, index) * cols..][from..len])
            }
            (None, Side::Row) => line.clone_from_slice(&earlier[index * cols..][from..len]),
            (None, Side::Column) => {
                for i in from..len {
                    line[i - from].clone_from(&earlier[i * cols + index]);
                }
            }
        }
        let applied = strips.map_or(0, |strips| strips.applied);
        if self.pending > applied {
            let slots = &earlier[applied * stride..];
            let count = self.pending - applied;
            let coefs = Strided {
                data: &slots[other + index..],
                step: stride,
                len: count,
            };
            ops.sub_combination(
                line,
                coefs,
                Block::new(&slots[own + from..], count, len - from, stride),
            );
        }
    }

    /// Whether to flush before the step at `next`. The last rows are not worth a product.
    #[inline]
    pub fn is_full(&self, next: usize) -> bool {
        !matches!(
            (Rows::CONSTANT, Cols::CONSTANT),
            (Some(..=UNFLUSHED), Some(_))
        ) && self.pending >= self.width
            && next + 4 < self.rows.size().min(self.cols.size())
    }

    /// Applies the pending updates to the rows `from..` and the columns `left..`.
    #[inline(never)]
    pub fn flush(&mut self, from: usize, left: usize) {
        let rows = self.rows.size();
        let cols = self.cols.size();
        let pending = core::mem::take(&mut self.pending);
        let (work, slots) = self.buffer.items_mut().split_at_mut(rows * cols);
        let slots = Block::new(slots, pending, rows + cols, rows + cols);
        let a = slots.part(0, from, pending, rows - from).transposed();
        let b = slots.part(0, rows + left, pending, cols - left);
        let mut work = BlockMut::new(work, rows, cols, cols);
        let c = work.part(from, left, rows - from, cols - left);
        sub_product(self.ring.ops(), Scratch::for_shape::<Rows, Cols>(), c, a, b);
    }

    /// Exchanges two rows of the current matrix, and of the vectors of the first `slots` slots.
    fn swap_rows(&mut self, a: usize, b: usize, slots: usize) {
        self.work_mut().swap_rows(a, b);
        self.slots_mut(Side::Column, slots, 0).swap_cols(a, b);
    }

    /// Exchanges two columns of the current matrix.
    pub fn swap_cols(&mut self, a: usize, b: usize) {
        self.work_mut().swap_cols(a, b);
        self.slots_mut(Side::Row, self.pending, 0).swap_cols(a, b);
    }

    /// Divides entries `from..` of a vector by π^exponent, which divides them.
    #[inline]
    pub fn divide(&mut self, side: Side, slot: usize, from: usize, exponent: u32) {
        let ops = self.ring.ops();
        if exponent > 0 {
            self.vector_mut(side, slot)[from..]
                .iter_mut()
                .for_each(|x| *x = ops.quotient(x, exponent));
        }
    }

    /// Eliminates column `step`, which is fetched, by its entry in `row`, whose valuation
    /// `exponent` is the least there. Leaves the multipliers below the diagonal of `work`, and the
    /// pivot's row on and above it. Returns the inverse of the pivot's unit part; with no exponent,
    /// the column is taken as zero and that is zero too.
    pub fn pivot(&mut self, step: usize, row: usize, exponent: Option<u32>) -> Raw<R> {
        let ops = self.ring.ops();
        let slot = self.pending;
        let stride = self.cols.size();
        self.swap_rows(step, row, slot + 1);
        self.fetch_row(slot, step, step);
        let pivot = &self.vector(Side::Row, slot)[step];
        let inverse = exponent.map_or(ops.zero(), |exponent| {
            ops.invert(&ops.quotient(pivot, exponent))
        });
        self.divide(Side::Column, slot, step + 1, exponent.unwrap_or(0));
        ops.scale(
            &mut self.vector_mut(Side::Column, slot)[step + 1..],
            &inverse,
        );
        for j in step..stride {
            self.work_mut().data[step * stride + j] = self.vector(Side::Row, slot)[j].clone();
        }
        for i in step + 1..self.rows.size() {
            self.work_mut().data[i * stride + step] = self.vector(Side::Column, slot)[i].clone();
        }
        self.pending += 1;
        if self.is_full(step + 1) {
            self.flush(step + 1, step + 1);
        }
        inverse
    }
}
