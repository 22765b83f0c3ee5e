//! Elimination with row exchanges.

use super::Permutation;
use super::panel::{Panel, Side};
use crate::matrix::{Dim, Flat};
use crate::ring::Ring;
use crate::ring::methods::*;

/// P·M = L·U for a flat matrix, without its power of π.
pub struct Pivoted<F, Rows: Dim> {
    pub p: Permutation<Rows>,
    /// L below the diagonal, and U elsewhere.
    pub triangles: F,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Flat<R, Rows, Cols> {
    pub fn plu(&self) -> Pivoted<Self, Rows> {
        let &Flat {
            ring,
            rows,
            cols,
            frame,
            ..
        } = self;
        let ops = ring.ops();
        let mut p = Permutation::identity(rows);
        let mut panel = Panel::new(ring, rows, cols);
        panel.load(self.entries());
        for step in 0..rows.size().min(cols.size()) {
            panel.fetch(Side::Column, panel.pending(), step, step);
            let mut least = frame.digits;
            let mut row = step;
            for (i, entry) in panel
                .vector(Side::Column, panel.pending())
                .iter()
                .enumerate()
                .skip(step)
            {
                if least > 0 && !ops.divisible(entry, least) {
                    least = ops.valuation(entry);
                    row = i;
                }
            }
            p.swap(step, row);
            panel.pivot(step, row, (least < frame.digits).then_some(least));
        }
        let triangles = Self::whole(ring, rows, cols, panel.take_work());
        Pivoted { p, triangles }
    }
}
