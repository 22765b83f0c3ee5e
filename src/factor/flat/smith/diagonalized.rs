//! Elimination with full pivoting by valuation, at flat precision.

use super::Pivoting;
use crate::factor::flat::panel::{Panel, Side};
use crate::kernel::Block;
use crate::matrix::{Buffer, Dim, Flat, Grid};
use crate::ring::methods::*;
use crate::ring::{Arithmetic, Raw, Ring};

/// P·M·Q = L·diag(π^e)·U. Both triangles are integral; L has ones on its diagonal, and U units.
/// Past the rank, the diagonal is zero and the triangles are the identity.
#[derive(Clone)]
pub struct Diagonalized<R: Ring, Rows: Dim, Cols: Dim> {
    pub ring: R,
    pub(super) rows: Rows,
    pub(super) cols: Cols,
    pub(super) pivoting: Pivoting<Rows, Cols>,
    pub(super) triangles: Grid<Raw<R>, Rows, Cols>,
    /// The inverses of the diagonal of U.
    pub(super) inverses: Cols::Array<Raw<R>>,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Diagonalized<R, Rows, Cols> {
    #[inline(always)]
    pub fn new(flat: &Flat<R, Rows, Cols>) -> Self {
        if const { Flat::<R, Rows, Cols>::IS_SMALL } {
            let mut small = Self::start(flat);
            if small.eliminate_small() {
                return small;
            }
        }
        Self::in_panel(flat)
    }

    #[inline(never)]
    fn in_panel(flat: &Flat<R, Rows, Cols>) -> Self {
        let &Flat {
            ring,
            rows,
            cols,
            frame,
            ..
        } = flat;
        let mut panel = Panel::new(ring, rows, cols);
        panel.load(flat.entries());
        let ops = ring.ops();
        let height = rows.size();
        let width = cols.size();
        let mut pivoting = Pivoting::new(rows, cols, frame);
        let mut inverses = cols.array(|_| ops.one());
        let mut rank = 0;
        // π^level divides all that is left, and π^(level + 1) the columns from `candidates` on.
        // Pivots of valuation `level` keep both facts true, so a column is tried once at each
        // level.
        let mut level = 0;
        let mut candidates = width;
        while rank < height.min(width) && level < frame.digits {
            if candidates == rank {
                panel.flush(rank, rank);
                let work = panel.work_mut();
                let rest = (rank..height).flat_map(|i| &work.as_block().row_slice(i)[rank..]);
                level = least_valuation(ops, rest, level + 1);
                candidates = width;
                continue;
            }
            panel.fetch(Side::Column, panel.pending(), rank, rank);
            let column = &panel.vector(Side::Column, panel.pending())[rank..];
            if let Some(offset) = column
                .iter()
                .position(|entry| !ops.divisible(entry, level + 1))
            {
                pivoting.row_order.swap(rank, rank + offset);
                inverses.items_mut()[rank] = panel.pivot(rank, rank + offset, Some(level));
                pivoting.exponents.items_mut()[rank] = level;
                if level > 0 {
                    panel.work_mut().row(rank)[rank..]
                        .iter_mut()
                        .for_each(|x| *x = ops.quotient(x, level));
                }
                rank += 1;
            } else {
                candidates -= 1;
                pivoting.col_order.swap(rank, candidates);
                panel.swap_cols(rank, candidates);
            }
        }
        (rank..height).for_each(|i| panel.work_mut().row(i)[rank..].fill(ops.zero()));
        Self {
            ring,
            rows,
            cols,
            pivoting: Pivoting { rank, ..pivoting },
            triangles: panel.take_work(),
            inverses,
        }
    }

    pub fn pivoting(&self) -> &Pivoting<Rows, Cols> {
        &self.pivoting
    }

    #[inline]
    pub(super) fn triangles(&self) -> Block<'_, Raw<R>> {
        Block::new(
            self.triangles.items(),
            self.rows.size(),
            self.cols.size(),
            self.cols.size(),
        )
    }
}

/// The least valuation of entries that π^floor divides.
pub(super) fn least_valuation<'a, A: Arithmetic>(
    ops: &A,
    entries: impl Iterator<Item = &'a A::Raw>,
    floor: u32,
) -> u32 {
    let mut least = ops.precision();
    for entry in entries {
        least = least.min(ops.valuation(entry));
        if least <= floor {
            break;
        }
    }
    least
}
