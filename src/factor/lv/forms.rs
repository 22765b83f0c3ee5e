//! The four matrices of a sweep, and the choice of the way to find them.

use super::Sweep;
use crate::kernel::{Block, BlockMut};
use crate::matrix::{Buffer, Convert, Dim, Flat, Matrix};
use crate::ring::methods::*;
use crate::ring::twin::Twin;
use crate::ring::{Element, Ring};

/// L' = M·V' and H' = M·W' for a flat matrix, without its power of π.
#[derive(Debug, PartialEq)]
pub struct Forms<R: Ring, Rows: Dim, Cols: Dim> {
    pub l: Matrix<Element<R>, Rows, Cols>,
    pub v: Matrix<Element<R>, Cols, Cols>,
    pub h: Matrix<Element<R>, Rows, Cols>,
    pub w: Matrix<Element<R>, Cols, Cols>,
}

/// Told of each column, once it is cleared.
pub type Finish<'f, O> = &'f mut dyn FnMut(&Sweep<'_, O>, usize);

impl<R: Ring, Rows: Dim, Cols: Dim> Forms<R, Rows, Cols> {
    pub fn fastest(flat: &Flat<R, Rows, Cols>) -> Self {
        #[cfg(feature = "std")]
        if const { !(Rows::FIXED && Cols::FIXED) } {
            let size = flat.rows.size().min(flat.cols.size());
            if size >= flat.ring.ops().tuning(size).recursive_size {
                return Self::recursive(flat);
            }
        }
        Self::plain(flat)
    }

    pub fn plain(flat: &Flat<R, Rows, Cols>) -> Self {
        Self::in_order(flat, |sweep, finish| {
            for j in 0..flat.cols.size() {
                sweep.round(j);
                finish(sweep, j);
            }
        })
    }

    /// `drive` clears the entries in some order.
    pub(super) fn in_order(
        flat: &Flat<R, Rows, Cols>,
        drive: impl FnOnce(&mut Sweep<'_, R::Ops>, Finish<'_, R::Ops>),
    ) -> Self {
        let &Flat {
            ring, rows, cols, ..
        } = flat;
        let ops = ring.ops();
        let height = rows.size();
        let width = cols.size();
        // Each column is a slice.
        let mut l = cols.grid(rows, |_, _| ops.zero());
        let mut v = cols.grid(cols, |_, _| ops.zero());
        let mut w = cols.grid(cols, |i, j| if i == j { ops.one() } else { ops.zero() });
        let transform = BlockMut::new(w.items_mut(), width, width, width);
        let h = flat.sweep(Some(transform), |sweep| {
            drive(sweep, &mut |sweep, j| {
                l.items_mut()[j * height..][..height].clone_from_slice(sweep.column(j));
                v.items_mut()[j * width..][..width].clone_from_slice(sweep.transform_column(j));
            });
            Matrix::from_block(ring, rows, cols, sweep.columns().transposed())
        });
        let by_columns = |entries, len| Block::new(entries, width, len, len).transposed();
        Self {
            l: Matrix::from_block(ring, rows, cols, by_columns(l.items(), height)),
            v: Matrix::from_block(ring, cols, cols, by_columns(v.items(), width)),
            h,
            w: Matrix::from_block(ring, cols, cols, by_columns(w.items(), width)),
        }
    }
}

impl<R: Ring, Rows: Dim, Cols: Dim> Flat<R, Rows, Cols> {
    /// Lends `drive` a sweep of this matrix, which keeps W' in `transform` if there is one.
    pub fn sweep<O>(
        &self,
        transform: Option<BlockMut<'_, crate::ring::Raw<R>>>,
        drive: impl FnOnce(&mut Sweep<'_, R::Ops>) -> O,
    ) -> O {
        let mut columns = self
            .cols
            .grid(self.rows, |j, i| self.block().at(i, j).clone());
        let columns = BlockMut::new(
            columns.items_mut(),
            self.cols.size(),
            self.rows.size(),
            self.rows.size(),
        );
        drive(&mut Sweep::new(
            self.ring.ops(),
            columns,
            transform,
            self.cols.array(|_| None).items_mut(),
        ))
    }
}

impl<B: Ring, Rows: Dim, Cols: Dim> Convert<B> for Forms<B, Rows, Cols> {
    type In<R: Ring> = Forms<R, Rows, Cols>;

    fn leave<R: Ring, W: Twin<R, Ring = B>>(self, twin: W) -> Self::In<R> {
        Forms {
            l: self.l.leave(twin),
            v: self.v.leave(twin),
            h: self.h.leave(twin),
            w: self.w.leave(twin),
        }
    }
}
