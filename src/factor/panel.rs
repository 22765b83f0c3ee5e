//! A matrix under elimination, whose updates are delayed and applied as one product.
//!
//! A *slot* is a column vector and a row vector. The first `pending` slots are eliminated pivots:
//! the current matrix is `work` minus the sum of their outer products. The caller owns later slots.

use crate::kernel::{Block, BlockMut, Strided};
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::{Buffer, Dim, Grid};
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
    pub work: Grid<Raw<A>, R, C>,
    /// Slot by slot. There are at most min(rows, cols) slots, so either fits a grid.
    column_vectors: Grid<Raw<A>, R, C>,
    row_vectors: Grid<Raw<A>, R, C>,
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
        let slots = steps.min(width.saturating_add(8));
        Self {
            ring,
            rows,
            cols,
            work: rows.spare(cols, rows.size() * cols.size(), || core.zero()),
            column_vectors: rows.spare(cols, slots * rows.size(), || core.zero()),
            row_vectors: rows.spare(cols, slots * cols.size(), || core.zero()),
            pending: 0,
            width,
        }
    }

    #[inline(always)]
    pub fn load(&mut self, entries: impl Iterator<Item = Raw<A>>) {
        self.work.append(0, entries);
    }

    #[inline(always)]
    fn vectors(&self, side: Side) -> &[Raw<A>] {
        if side == Side::Column { self.column_vectors.items() } else { self.row_vectors.items() }
    }

    #[inline(always)]
    fn vectors_mut(&mut self, side: Side) -> &mut [Raw<A>] {
        if side == Side::Column { self.column_vectors.items_mut() } else { self.row_vectors.items_mut() }
    }

    /// The length of a vector.
    #[inline(always)]
    pub fn len(&self, side: Side) -> usize {
        if side == Side::Column { self.rows.size() } else { self.cols.size() }
    }

    #[inline(always)]
    pub fn work_mut(&mut self) -> BlockMut<'_, Raw<A>> {
        BlockMut::new(self.work.items_mut(), self.rows.size(), self.cols.size(), self.cols.size())
    }

    /// Entries `from..` of the vectors of `count` slots, starting with slot `first`.
    #[inline(always)]
    pub fn slots(&self, side: Side, first: usize, count: usize, from: usize) -> Block<'_, Raw<A>> {
        let len = self.len(side);
        Block::new(self.vectors(side), first + count, len, len).part(first, from, count, len - from)
    }

    /// Entries `from..` of the vectors of the first `count` slots.
    #[inline(always)]
    pub fn slots_mut(&mut self, side: Side, count: usize, from: usize) -> BlockMut<'_, Raw<A>> {
        let len = self.len(side);
        BlockMut::new(&mut self.vectors_mut(side)[from..], count, len - from, len)
    }

    #[inline(always)]
    pub fn vector(&self, side: Side, slot: usize) -> &[Raw<A>] {
        &self.vectors(side)[slot * self.len(side)..][..self.len(side)]
    }

    #[inline(always)]
    pub fn vector_mut(&mut self, side: Side, slot: usize) -> &mut [Raw<A>] {
        let len = self.len(side);
        &mut self.vectors_mut(side)[slot * len..][..len]
    }

    /// Puts entries `from..` of a current row or column in a slot that is not pending.
    #[inline(always)]
    pub fn fetch(&mut self, side: Side, slot: usize, index: usize, from: usize) {
        let (core, len, other_len, stride) =
            (self.ring.core(), self.len(side), self.len(side.other()), self.cols.size());
        let (columns, rows) = (&mut self.column_vectors, &mut self.row_vectors);
        let (own, other) = if side == Side::Column { (columns, rows) } else { (rows, columns) };
        own.grow((slot + 1) * len, || core.zero());
        let (earlier, line) = own.items_mut().split_at_mut(slot * len);
        let (line, work) = (&mut line[from..len], self.work.items());
        match side {
            Side::Row => line.clone_from_slice(&work[index * stride..][from..len]),
            Side::Column => {
                for i in from..len {
                    line[i - from].clone_from(&work[i * stride + index]);
                }
            }
        }
        if self.pending > 0 {
            let coefs = Strided { data: &other.items()[index..], step: other_len, len: self.pending };
            core.sub_combination(line, coefs, Block::new(&earlier[from..], self.pending, len - from, len));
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
        let (columns, row_vectors) = (&self.column_vectors, &self.row_vectors);
        let a = Block::new(columns.items(), pending, rows, rows).part(0, from, pending, rows - from).transposed();
        let b = Block::new(row_vectors.items(), pending, cols, cols).part(0, left, pending, cols - left);
        let mut work = BlockMut::new(self.work.items_mut(), rows, cols, cols);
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
