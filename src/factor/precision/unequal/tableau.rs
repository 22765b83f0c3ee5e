//! Bounds on the valuations in the tableau of one lift.

use super::paths::{Links, NEVER, Weight, lesser, relax};
use super::weights::Weights;
use crate::factor::flat::tableau::Valued;
use crate::matrix::{Buffer, Dim};

/// What is known of the valuations in the tableau.
pub struct Bounds<D: Dim> {
    size: D,
    low: Weights<D, D>,
    /// `low`, with ∞ for the valuations that are not known. It is made when there first may be one.
    high: Option<Weights<D, D>>,
    is_vague: bool,
    /// No valuation is smaller.
    floor: Weight,
}

impl<D: Dim> Bounds<D> {
    pub fn new(size: D) -> Self {
        Self {
            size,
            low: Weights::build(size, size, |_, _| NEVER),
            high: None,
            is_vague: false,
            floor: 0.0,
        }
    }

    pub fn low(&self) -> Links<'_> {
        Links {
            weights: self.low.block(),
            floor: self.floor,
        }
    }

    /// `None` if the lower bounds are all exact.
    pub fn high(&self) -> Option<Links<'_>> {
        let high = self.high.as_ref().filter(|_| self.is_vague)?;
        Some(Links {
            weights: high.block(),
            floor: self.floor,
        })
    }

    /// Reads the valuations, once the corner of this size is eliminated.
    pub fn measure(&mut self, tableau: &dyn Valued, corner: usize) {
        let known = Weight::from(tableau.precision());
        let mut gaps = self.size.array(|_| 0);
        let gaps = gaps.items_mut();
        let mut least_gap = u32::MAX;
        let mut largest_gap = 0;
        let mut low = self.low.block_mut();
        for i in 0..low.rows {
            tableau.write_gaps(i, gaps);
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
