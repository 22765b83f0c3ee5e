//! A matrix under elimination, whose updates are delayed and applied as one product.
//!
//! A *slot* is a column vector and a row vector. The first `pending` slots are eliminated pivots:
//! the current matrix is `work` minus the sum of their outer products. The caller owns later slots.

use crate::kernel::{Block, BlockMut, Strided};
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::{Buffer, Dim};
use crate::ring::{Arithmetic, Raw, Ring};

/// Static matrices up to this size never flush, so that slot j always belongs to step j.
pub const UNROLLED: usize = 8;

/// Which of a slot's two vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Column,
    Row,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Column, Self::Row];

    #[inline(always)]
    pub fn other(self) -> Self {
        if self == Self::Column { Self::Row } else { Self::Column }
    }
}

pub struct Panel<A: Ring, R: Dim, C: Dim> {
    pub ring: A,
    pub rows: R,
    pub cols: C,
    /// `work`, and then the slots, of which there are at most min(rows, columns). As one allocation it
    /// never moves, and what no slot reaches is never touched.
    buffer: R::Triple<Raw<A>, C>,
    pub pending: usize,
    /// The number of pending slots that makes a product worth while.
    width: usize,
}

impl<A: Ring, R: Dim, C: Dim> Panel<A, R, C> {
    /// A panel to [`load`](Self::load) once it is in place: moving a static one copies it.
    #[inline(always)]
    pub fn new(ring: A, rows: R, cols: C) -> Self {
        let (core, steps) = (ring.core(), rows.size().min(cols.size()));
        let width = match Scratch::for_shape::<R, C>() {
            Scratch::Stack if steps <= UNROLLED => usize::MAX,
            _ if core.is_eager(rows.size().max(cols.size())) => 1,
            Scratch::Stack => usize::MAX,
            Scratch::Heap => core.panel(steps),
        };
        Self { ring, rows, cols, buffer: rows.spare_triple(cols, core.zero()), pending: 0, width }
    }

    #[inline(always)]
    pub fn load(&mut self, entries: impl Iterator<Item = Raw<A>>) {
        self.buffer.append(0, entries);
    }

    /// The entries of `work`, row by row.
    #[inline(always)]
    pub fn work(&self) -> &[Raw<A>] {
        &self.buffer.items()[..self.rows.size() * self.cols.size()]
    }

    /// Where the vector of slot 0 starts.
    #[inline(always)]
    fn start(&self, side: Side) -> usize {
        self.rows.size() * self.cols.size() + if side == Side::Row { self.rows.size() } else { 0 }
    }

    /// The distance from a slot to the next.
    #[inline(always)]
    fn stride(&self) -> usize {
        self.rows.size() + self.cols.size()
    }

    /// The length of a vector.
    #[inline(always)]
    pub fn len(&self, side: Side) -> usize {
        if side == Side::Column { self.rows.size() } else { self.cols.size() }
    }

    #[inline(always)]
    pub fn work_mut(&mut self) -> BlockMut<'_, Raw<A>> {
        BlockMut::new(self.buffer.items_mut(), self.rows.size(), self.cols.size(), self.cols.size())
    }

    /// Entries `from..` of the vectors of `count` slots, starting with slot `first`.
    #[inline(always)]
    pub fn slots(&self, side: Side, first: usize, count: usize, from: usize) -> Block<'_, Raw<A>> {
        let data = self.buffer.items().get(self.start(side) + first * self.stride() + from..).unwrap_or_default();
        Block::new(data, count, self.len(side) - from, self.stride())
    }

    /// Entries `from..` of the vectors of the first `count` slots.
    #[inline(always)]
    pub fn slots_mut(&mut self, side: Side, count: usize, from: usize) -> BlockMut<'_, Raw<A>> {
        let (start, len, stride) = (self.start(side) + from, self.len(side) - from, self.stride());
        BlockMut::new(self.buffer.items_mut().get_mut(start..).unwrap_or_default(), count, len, stride)
    }

    #[inline(always)]
    pub fn vector(&self, side: Side, slot: usize) -> &[Raw<A>] {
        &self.buffer.items()[self.start(side) + slot * self.stride()..][..self.len(side)]
    }

    #[inline(always)]
    pub fn vector_mut(&mut self, side: Side, slot: usize) -> &mut [Raw<A>] {
        let (start, len) = (self.start(side) + slot * self.stride(), self.len(side));
        &mut self.buffer.items_mut()[start..][..len]
    }

    /// Puts entries `from..` of a current row or column in a slot that is not pending.
    #[inline(always)]
    pub fn fetch(&mut self, side: Side, slot: usize, index: usize, from: usize) {
        let (core, len, cols, stride) = (self.ring.core(), self.len(side), self.cols.size(), self.stride());
        let (own, other) = (self.start(side), self.start(side.other()));
        self.buffer.grow(self.start(Side::Column) + (slot + 1) * stride, || core.zero());
        let (earlier, line) = self.buffer.items_mut().split_at_mut(own + slot * stride);
        let line = &mut line[from..len];
        match side {
            Side::Row => line.clone_from_slice(&earlier[index * cols..][from..len]),
            Side::Column => {
                for i in from..len {
                    line[i - from].clone_from(&earlier[i * cols + index]);
                }
            }
        }
        if self.pending > 0 {
            let coefs = Strided { data: &earlier[other + index..], step: stride, len: self.pending };
            core.sub_combination(line, coefs, Block::new(&earlier[own + from..], self.pending, len - from, stride));
        }
    }

    /// Whether to flush before the step at `next`. The last rows are not worth a product.
    #[inline(always)]
    pub fn is_full(&self, next: usize) -> bool {
        !matches!((R::CONSTANT, C::CONSTANT), (Some(..=UNROLLED), Some(_)))
            && self.pending >= self.width
            && next + 4 < self.rows.size().min(self.cols.size())
    }

    /// Applies the pending updates to the rows `from..` and the columns `left..`.
    #[inline(never)]
    pub fn flush(&mut self, from: usize, left: usize) {
        let (rows, cols, pending) = (self.rows.size(), self.cols.size(), core::mem::take(&mut self.pending));
        let (work, slots) = self.buffer.items_mut().split_at_mut(rows * cols);
        let slots = Block::new(slots, pending, rows + cols, rows + cols);
        let (a, b) =
            (slots.part(0, from, pending, rows - from).transposed(), slots.part(0, rows + left, pending, cols - left));
        let mut work = BlockMut::new(work, rows, cols, cols);
        let c = work.part(from, left, rows - from, cols - left);
        sub_product(self.ring.core(), Scratch::for_shape::<R, C>(), c, a, b);
    }

    /// Exchanges two rows of the current matrix, and of the vectors of the first `slots` slots.
    pub fn swap_rows(&mut self, a: usize, b: usize, slots: usize) {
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
        let core = self.ring.core();
        if exponent > 0 {
            self.vector_mut(side, slot)[from..].iter_mut().for_each(|x| *x = core.shift_down(x, exponent));
        }
    }
}
