//! Gauss and Jordan's tableau of one lift, for the valuations of its entries.
//!
//! Once the corner A of \[A B; C D\] is eliminated, the tableau is
//!
//! ```text
//! [  A⁻¹      A⁻¹·B      ]
//! [ −C·A⁻¹    D − C·A⁻¹·B ]
//! ```
//!
//! It is kept times π^σ, where σ is the largest pole so far, so with n working digits it is rounded
//! at π^(n − σ). The matrix is the same function of the tableau, with integral derivatives. So each
//! rounding is a change of π^(n − σ) in the matrix, and roundings do not add up.

use core::ops::Range;

use crate::kernel::BlockMut;
use crate::matrix::{Buffer, Dim, Flat, Grid};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

/// A [`Tableau`] in any storage.
pub trait Valued {
    /// Takes a block into the corner, exchanging rows inside it and telling `on_swap` so. Returns
    /// `None` if the working digits do not suffice.
    fn take_in(&mut self, block: Range<usize>, on_swap: &mut dyn FnMut(usize, usize))
    -> Option<()>;

    /// n − σ, the precision of the tableau.
    fn precision(&self) -> u32;

    /// For each entry of row i, what its valuation lacks of that precision.
    fn write_gaps(&self, i: usize, gaps: &mut [u32]);
}

/// The tableau times π^pole.
pub struct Tableau<W: Ring, D: Dim> {
    ring: W,
    size: D,
    entries: Grid<Raw<W>, D, D>,
    pole: u32,
}

impl<W: Ring, D: Dim> Tableau<W, D> {
    pub fn new(lift: &Flat<W, D, D>) -> Self {
        let size = lift.rows;
        Self {
            ring: lift.ring,
            size,
            entries: lift.grid.clone(),
            pole: 0,
        }
    }

    fn entries(&mut self) -> BlockMut<'_, Raw<W>> {
        let d = self.size.size();
        BlockMut::new(self.entries.items_mut(), d, d, d)
    }

    /// With −1 and 1 in the place of the pivot p, its column u and row w leave the tableau, and
    /// u·w/p is subtracted.
    fn pivot(&mut self, j: usize) -> Option<()> {
        let ops = self.ring.ops();
        let size = self.size;
        let pole = self.pole;
        let mut entries = self.entries();
        let mut take = |i: usize, k: usize| core::mem::replace(&mut entries.row(i)[k], ops.zero());
        let pivot = take(j, j);
        let column = Primitive::<W, D>::new(ops, size.array(|i| take(i, j)), j, pole);
        let row = Primitive::<W, D>::new(ops, size.array(|k| take(j, k)), j, pole);

        let valuation = ops.valuation(&pivot);
        let term_pole = i64::from(pole + valuation) - i64::from(column.valuation + row.valuation);
        let new_pole = term_pole.max(pole.into()) as u32;
        // Bounds on its valuations need the poles to be smaller than the precision n − σ.
        if valuation == ops.precision() || 2 * new_pole >= ops.precision() {
            return None;
        }
        if new_pole > pole {
            ops.shift_all_up(self.entries.items_mut(), new_pole - pole);
            self.pole = new_pole;
        }
        let inverse = ops.invert(&ops.shift_down(&pivot, valuation));
        let scale = ops.shift(&inverse, i64::from(new_pole) - term_pole);
        let mut entries = self.entries();
        for (i, entry) in column.entries.items().iter().enumerate() {
            let factor = ops.mul(entry, &scale);
            let factor = if i == j { ops.neg(&factor) } else { factor };
            if !ops.is_zero(&factor) {
                ops.sub_scaled(entries.row(i), &factor, row.entries.items());
            }
        }
        Some(())
    }
}

impl<W: Ring, D: Dim> Valued for Tableau<W, D> {
    fn take_in(
        &mut self,
        block: Range<usize>,
        on_swap: &mut dyn FnMut(usize, usize),
    ) -> Option<()> {
        let ops = self.ring.ops();
        for j in block.clone() {
            let mut entries = self.entries();
            let row = (j..block.end).min_by_key(|&i| ops.valuation(entries.as_block().at(i, j)))?;
            entries.swap_rows(j, row);
            on_swap(j, row);
            self.pivot(j)?;
        }
        Some(())
    }

    fn precision(&self) -> u32 {
        self.ring.precision() - self.pole
    }

    fn write_gaps(&self, i: usize, gaps: &mut [u32]) {
        let row = &self.entries.items()[i * gaps.len()..][..gaps.len()];
        gaps.fill(0);
        self.ring
            .ops()
            .raise_poles(gaps, row, self.ring.precision());
    }
}

/// The row or column of a pivot, divided by its common power of π.
struct Primitive<W: Ring, D: Dim> {
    entries: D::Array<Raw<W>>,
    valuation: u32,
}

impl<W: Ring, D: Dim> Primitive<W, D> {
    /// The pivot's own place gets the tableau's 1, which is π^pole.
    fn new(ops: &W::Ops, mut entries: D::Array<Raw<W>>, own: usize, pole: u32) -> Self {
        let valuation = entries
            .items()
            .iter()
            .map(|entry| ops.valuation(entry))
            .fold(pole, u32::min);
        entries
            .items_mut()
            .iter_mut()
            .for_each(|entry| *entry = ops.shift_down(entry, valuation));
        entries.items_mut()[own] = ops.shift_up(&ops.one(), pole - valuation);
        Self { entries, valuation }
    }
}
