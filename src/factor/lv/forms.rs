//! The four matrices of a sweep, in any order.

use super::{Delayed, Sweep};
use crate::kernel::BlockMut;
use crate::matrix::product::Scratch;
use crate::matrix::{Buffer, Dim, Flat, Grid};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

/// L' = M·V' and H' = M·W' for a flat matrix, without its power of π. Each is transposed.
pub struct Forms<R: Ring, Rows: Dim, Cols: Dim> {
    pub l: Grid<Raw<R>, Cols, Rows>,
    pub v: Grid<Raw<R>, Cols, Cols>,
    pub h: Grid<Raw<R>, Cols, Rows>,
    pub w: Grid<Raw<R>, Cols, Cols>,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Forms<R, Rows, Cols> {
    #[inline]
    pub fn by_rows(flat: &Flat<R, Rows, Cols>) -> Self {
        let mut delayed = Delayed::new(flat.ring, flat.cols, Scratch::for_shape::<Rows, Cols>());
        Self::in_order(
            flat,
            #[inline(always)]
            |sweep, cleared| delayed.run(sweep, |sweep, j| cleared.record(sweep, j)),
        )
    }

    pub fn plain(flat: &Flat<R, Rows, Cols>) -> Self {
        Self::in_order(flat, |sweep, cleared| {
            for j in 0..flat.cols.size() {
                sweep.round(j);
                cleared.record(sweep, j);
            }
        })
    }

    /// `drive` clears the entries in some order.
    #[inline(always)]
    pub(super) fn in_order(
        flat: &Flat<R, Rows, Cols>,
        drive: impl FnOnce(&mut Sweep<'_, R::Ops>, &mut Cleared<R, Rows, Cols>),
    ) -> Self {
        let &Flat {
            ring, rows, cols, ..
        } = flat;
        let mut cleared = Cleared {
            l: cols.spare(rows, cols.size() * rows.size(), || ring.ops().zero()),
            v: cols.spare(cols, cols.size().pow(2), || ring.ops().zero()),
        };
        let mut w = flat.identity_transform();
        let width = cols.size();
        let transform = BlockMut::new(w.items_mut(), width, width, width);
        let mut h = flat.transposed();
        flat.sweep_in(
            &mut h,
            Some(transform),
            #[inline(always)]
            |sweep| drive(sweep, &mut cleared),
        );
        Self {
            l: cleared.l,
            v: cleared.v,
            h,
            w,
        }
    }
}

/// The columns of L' and V' so far.
pub struct Cleared<R: Ring, Rows: Dim, Cols: Dim> {
    l: Grid<Raw<R>, Cols, Rows>,
    v: Grid<Raw<R>, Cols, Cols>,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Cleared<R, Rows, Cols> {
    /// Columns are cleared from left to right.
    #[inline(always)]
    pub fn record(&mut self, sweep: &Sweep<'_, R::Ops>, j: usize) {
        let column = sweep.column(j);
        self.l.append(j * column.len(), column.iter().cloned());
        let column = sweep.transform_column(j);
        self.v.append(j * column.len(), column.iter().cloned());
    }
}

impl<R: Ring, Rows: Dim, Cols: Dim> Flat<R, Rows, Cols> {
    /// Its columns, each as a slice.
    #[inline]
    pub fn transposed(&self) -> Grid<Raw<R>, Cols, Rows> {
        self.cols
            .grid(self.rows, |j, i| self.block().at(i, j).clone())
    }

    /// W' before any operation.
    #[inline]
    pub fn identity_transform(&self) -> Grid<Raw<R>, Cols, Cols> {
        let ops = self.ring.ops();
        self.cols.grid(
            self.cols,
            |i, j| if i == j { ops.one() } else { ops.zero() },
        )
    }

    /// Lends `drive` a sweep of this matrix.
    pub fn sweep<O>(&self, drive: impl FnOnce(&mut Sweep<'_, R::Ops>) -> O) -> O {
        self.sweep_in(&mut self.transposed(), None, drive)
    }

    /// The same on its `transposed` columns, keeping W' in `transform` if there is one.
    #[inline(always)]
    pub fn sweep_in<O>(
        &self,
        columns: &mut Grid<Raw<R>, Cols, Rows>,
        transform: Option<BlockMut<'_, Raw<R>>>,
        drive: impl FnOnce(&mut Sweep<'_, R::Ops>) -> O,
    ) -> O {
        let height = self.rows.size();
        let columns = BlockMut::new(columns.items_mut(), self.cols.size(), height, height);
        drive(&mut Sweep::new(
            self.ring.ops(),
            columns,
            transform,
            self.cols.array(|_| None).items_mut(),
        ))
    }
}
