//! The four matrices of a sweep, in any order.

use super::rows::Delayed;
use super::sweep::Sweep;
use crate::kernel::BlockMut;
use crate::matrix::product::Scratch;
use crate::matrix::{Buffer, Dim, Flat, Grid};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

/// L' = M·V' and H' = M·W' for a flat matrix, without its power of π. Each is transposed.
pub struct Forms<F, G> {
    pub l: F,
    pub v: G,
    pub h: F,
    pub w: G,
}

pub type FormsOf<R, Rows, Cols> = Forms<Flat<R, Cols, Rows>, Flat<R, Cols, Cols>>;

impl<R: Ring, Rows: Dim, Cols: Dim> FormsOf<R, Rows, Cols> {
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
        let mut w = Flat::identity(ring, cols);
        let mut h = flat.transposed();
        flat.sweep_in(
            &mut h,
            Some(w.block_mut()),
            #[inline(always)]
            |sweep| drive(sweep, &mut cleared),
        );
        Self {
            l: Flat::whole(ring, cols, rows, cleared.l),
            v: Flat::whole(ring, cols, cols, cleared.v),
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
    /// The transpose, in which each column is a slice.
    #[inline]
    pub fn transposed(&self) -> Flat<R, Cols, Rows> {
        let entry = |j, i| self.block().at(i, j).clone();
        Flat::whole(
            self.ring,
            self.cols,
            self.rows,
            self.cols.grid(self.rows, entry),
        )
    }

    /// Lends `drive` a sweep of this matrix.
    pub fn sweep<O>(&self, drive: impl FnOnce(&mut Sweep<'_, R::Ops>) -> O) -> O {
        self.sweep_in(&mut self.transposed(), None, drive)
    }

    /// Lends `drive` a sweep of `transposed` columns. It keeps W' in `transform`, if there is one.
    #[inline(always)]
    pub fn sweep_in<O>(
        &self,
        columns: &mut Flat<R, Cols, Rows>,
        transform: Option<BlockMut<'_, Raw<R>>>,
        drive: impl FnOnce(&mut Sweep<'_, R::Ops>) -> O,
    ) -> O {
        drive(&mut Sweep::new(
            self.ring.ops(),
            columns.block_mut(),
            transform,
            self.cols.array(|_| None).items_mut(),
        ))
    }
}
