//! The loop of LU at flat precision, and its choice of step.

use core::ops::Range;

use super::output::Output;
use super::shortcuts::Shortcuts;
use super::window::Window;
use crate::error::Result;
use crate::factor::flat::Partition;
use crate::factor::flat::panel::{Panel, Side};
use crate::matrix::{Dim, Flat};
use crate::ring::Ring;

impl<R: Ring, D: Dim> Flat<R, D, D> {
    #[inline]
    pub(super) fn eliminate_in_panel(
        &self,
        partition: Partition<'_>,
        factors: &mut dyn Output<R>,
    ) -> Result<()> {
        let mut panel = Panel::new(self.ring, self.rows, self.cols);
        let mut elimination = Elimination::new(self, &mut panel, factors);
        elimination.panel.load(self.entries());
        if partition.is_singletons() {
            elimination.run(0..self.rows.size())
        } else {
            elimination.run_blocks(partition)
        }
    }
}

pub(super) struct Elimination<'a, R: Ring, D: Dim> {
    pub panel: &'a mut Panel<R, D, D>,
    pub window: Window<R, D>,
    shortcuts: Shortcuts<R, D>,
    factors: &'a mut dyn Output<R>,
}

impl<'a, R: Ring, D: Dim> Elimination<'a, R, D> {
    #[inline]
    pub fn new(
        flat: &Flat<R, D, D>,
        panel: &'a mut Panel<R, D, D>,
        factors: &'a mut dyn Output<R>,
    ) -> Self {
        Self {
            panel,
            window: Window::new(flat.ring, flat.rows, flat.frame),
            shortcuts: Shortcuts::new(flat.ring, flat.rows, flat.frame),
            factors,
        }
    }

    fn run_blocks(&mut self, partition: Partition<'_>) -> Result<()> {
        for block in partition.blocks() {
            self.panel
                .fetch_row(self.window.range(self.panel).end, block.start, block.start);
            self.window
                .block_step(self.panel, block.clone(), self.factors)?;
            self.flush_if_full(block.end);
        }
        Ok(())
    }

    pub fn run(&mut self, indices: Range<usize>) -> Result<()> {
        let mut done = indices.start;
        while done < indices.end {
            done = self.step(done, indices.end)?;
        }
        Ok(())
    }

    /// Takes in index j, and perhaps the next if that is before `end`. Returns the first that is left.
    #[inline]
    fn step(&mut self, j: usize, end: usize) -> Result<usize> {
        let panel = &mut *self.panel;
        panel.fetch(Side::Row, self.window.range(panel).end, j, j);
        let done = if self.window.is_empty() && self.shortcuts.unit_step(panel, j, self.factors) {
            j + 1
        } else if self.window.is_empty()
            && j + 1 < end
            && self.shortcuts.pair_step(panel, j, self.factors)
        {
            j + 2
        } else {
            self.window.block_step(panel, j..j + 1, self.factors)?;
            j + 1
        };
        self.flush_if_full(done);
        Ok(done)
    }

    #[inline]
    fn flush_if_full(&mut self, from: usize) {
        if self.panel.is_full(from) {
            self.window.flush(self.panel, from);
        }
    }
}
