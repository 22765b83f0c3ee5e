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

use super::lift::Weights;
use super::paths::{Links, NEVER, Weight, lesser, relax};
use crate::kernel::BlockMut;
use crate::matrix::{Buffer, Dim, Flat, Flats, Grid};
use crate::ring::methods::*;
use crate::ring::twin::{Fastest, HalfOf, PairOf, WordOf, in_fastest};
use crate::ring::{Raw, Ring};

pub struct Tableau<W: Ring, D: Dim> {
    entries: FastestEntries<W, D>,
    bounds: Bounds<D>,
}

type FastestEntries<W, D> =
    Fastest<W, Entries<W, D>, Entries<HalfOf<W>, D>, Entries<WordOf<W>, D>, Entries<PairOf<W>, D>>;

impl<W: Ring, D: Dim> Tableau<W, D> {
    pub fn new(lift: &Flats<W, D, D>) -> Self {
        let size = in_fastest!(lift, |_, flat| flat.rows);
        let low = Weights::build(size, size, |_, _| NEVER);
        Self {
            entries: in_fastest!(map lift, |twin, flat| Entries::new(flat)),
            bounds: Bounds {
                size,
                low,
                high: None,
                is_vague: false,
                floor: 0.0,
            },
        }
    }

    pub fn low(&self) -> Links<'_> {
        Links {
            weights: self.bounds.low.block(),
            floor: self.bounds.floor,
        }
    }

    /// `None` if the lower bounds are all exact.
    pub fn high(&self) -> Option<Links<'_>> {
        let high = self.bounds.high.as_ref().filter(|_| self.bounds.is_vague)?;
        Some(Links {
            weights: high.block(),
            floor: self.bounds.floor,
        })
    }

    /// Takes a block into the corner, exchanging rows inside it and telling `on_swap` so. Returns
    /// `None` if the working digits do not suffice.
    pub fn take_in(
        &mut self,
        block: Range<usize>,
        on_swap: &mut dyn FnMut(usize, usize),
    ) -> Option<()> {
        in_fastest!(&mut self.entries, |_, entries| {
            entries.take_in(block.clone(), on_swap)?;
            self.bounds.measure(entries, block.end);
        });
        Some(())
    }
}

/// The tableau times π^pole.
struct Entries<W: Ring, D: Dim> {
    ring: W,
    size: D,
    entries: Grid<Raw<W>, D, D>,
    pole: u32,
}

impl<W: Ring, D: Dim> Entries<W, D> {
    fn new(lift: &Flat<W, D, D>) -> Self {
        let size = lift.rows;
        Self {
            ring: lift.ring,
            size,
            entries: size.grid(size, |i, j| lift.block().at(i, j).clone()),
            pole: 0,
        }
    }

    fn entries(&mut self) -> BlockMut<'_, Raw<W>> {
        let d = self.size.size();
        BlockMut::new(self.entries.items_mut(), d, d, d)
    }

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

    /// With −1 and 1 in the place of the pivot p, its column u and row w leave the tableau, and
    /// u·w/p is subtracted.
    fn pivot(&mut self, j: usize) -> Option<()> {
        let ops = self.ring.ops();
        let size = self.size;
        let pole = self.pole;
        let mut entries = self.entries();
        let mut take = |i: usize, k: usize| core::mem::replace(&mut entries.row(i)[k], ops.zero());
        let pivot = take(j, j);
        let column = Line::<W, D>::new(ops, size.array(|i| take(i, j)), j, pole);
        let row = Line::<W, D>::new(ops, size.array(|k| take(j, k)), j, pole);

        let valuation = ops.valuation(&pivot);
        let term_pole = i64::from(pole + valuation) - i64::from(column.valuation + row.valuation);
        let new_pole = term_pole.max(pole.into()) as u32;
        // The bounds of `measure` need the poles to be smaller than the precision n − σ.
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

/// What is known of the valuations in the tableau.
struct Bounds<D: Dim> {
    size: D,
    low: Weights<D, D>,
    /// The same, with ∞ for those that are not known. It is made when there first may be one.
    high: Option<Weights<D, D>>,
    is_vague: bool,
    /// No valuation is smaller.
    floor: Weight,
}

impl<D: Dim> Bounds<D> {
    /// Reads the valuations, once the corner of this size is eliminated.
    fn measure<W: Ring>(&mut self, tableau: &Entries<W, D>, corner: usize) {
        let ops = tableau.ring.ops();
        let known = Weight::from(ops.precision() - tableau.pole);
        // A gap is what a valuation lacks of n. Words find them in vectors.
        let mut gaps = self.size.array(|_| 0);
        let gaps = gaps.items_mut();
        let mut least_gap = u32::MAX;
        let mut largest_gap = 0;
        let mut low = self.low.block_mut();
        for (i, entries) in tableau.entries.items().chunks(low.cols).enumerate() {
            gaps.fill(0);
            ops.raise_poles(gaps, entries, ops.precision());
            for (low, &gap) in low.row(i).iter_mut().zip(&*gaps) {
                *low = known - Weight::from(gap as i32);
                least_gap = least_gap.min(gap);
                largest_gap = largest_gap.max(gap);
            }
        }
        self.floor = lesser(known - Weight::from(largest_gap), 0.0);
        self.is_vague =
            Weight::from(least_gap) <= -2.0 * self.floor && self.mark_vague(corner, known);
    }

    /// A change of π^known in the matrix moves entry (i, k) by that times the poles of row i and of
    /// column k, as far as they run through the corner. Only a smaller valuation is the lift's own.
    /// Returns whether there is another.
    fn mark_vague(&mut self, corner: usize, known: Weight) -> bool {
        let size = self.size;
        let mut low = self.low.block_mut();
        let mut col_poles = size.array(|_| 0.0);
        (0..corner).for_each(|i| relax(col_poles.items_mut(), 0.0, low.as_block().row(i)));
        let mut high = self
            .high
            .get_or_insert_with(|| Weights::build(size, size, |_, _| NEVER))
            .block_mut();
        let mut is_vague = false;
        for i in 0..size.size() {
            let row = low.row(i);
            let row_horizon = known + row[..corner].iter().copied().fold(0.0, lesser);
            for ((low, high), col_pole) in row.iter_mut().zip(high.row(i)).zip(col_poles.items()) {
                let horizon = row_horizon + col_pole;
                is_vague |= *low >= horizon;
                *high = if *low < horizon { *low } else { NEVER };
                *low = lesser(*low, horizon);
            }
        }
        self.floor = lesser(self.floor, known + 2.0 * self.floor);
        is_vague
    }
}

/// The row or column of a pivot, divided by its common power of π.
struct Line<W: Ring, D: Dim> {
    entries: D::Array<Raw<W>>,
    valuation: u32,
}

impl<W: Ring, D: Dim> Line<W, D> {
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
