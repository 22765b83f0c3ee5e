//! The loop of LU at flat precision, and its choice of step.

use core::ops::Range;

use super::output::Output;
use super::shortcuts::Shortcuts;
use super::window::Window;
use crate::error::Result;
use crate::factor::flat::Partition;
use crate::factor::flat::panel::{Panel, Side};
use crate::matrix::{Dim, Flat, Frame};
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
    /// Most small matrices need only the shortcuts, so it is made by the first step that does not.
    window: Option<Window<R, D>>,
    size: D,
    frame: Frame,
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
            window: None,
            size: flat.rows,
            frame: flat.frame,
            shortcuts: Shortcuts::new(flat.ring, flat.rows, flat.frame),
            factors,
        }
    }

    fn run_blocks(&mut self, partition: Partition<'_>) -> Result<()> {
        for block in partition.blocks() {
            self.panel
                .fetch_row(self.free_slot(), block.start, block.start);
            self.block_step(block.clone())?;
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
        let slot = self.free_slot();
        let panel = &mut *self.panel;
        let has_no_window = slot == panel.pending();
        panel.fetch(Side::Row, slot, j, j);
        let done = if has_no_window && self.shortcuts.unit_step(panel, j, self.factors) {
            j + 1
        } else if has_no_window && j + 1 < end && self.shortcuts.pair_step(panel, j, self.factors) {
            j + 2
        } else {
            self.block_step(j..j + 1)?;
            j + 1
        };
        self.flush_if_full(done);
        Ok(done)
    }

    /// The slot after the pending ones and the window.
    #[inline]
    fn free_slot(&self) -> usize {
        let end = |window: &Window<R, D>| window.range(self.panel).end;
        self.window.as_ref().map_or(self.panel.pending(), end)
    }

    fn block_step(&mut self, block: Range<usize>) -> Result<()> {
        let make = || Window::new(self.panel.ring(), self.size, self.frame);
        let window = self.window.get_or_insert_with(make);
        window.block_step(self.panel, block, self.factors)
    }

    #[inline]
    fn flush_if_full(&mut self, from: usize) {
        if self.panel.is_full(from) {
            let freed = self.panel.pending();
            // Columns to the left are not read again, so whole vectors may run over them.
            let left = if freed < 4 { from / 8 * 8 } else { from };
            self.panel.flush(from, left);
            self.reclaim(freed, from);
        }
    }

    /// Moves the window into the first slots, once the `freed` that were pending are applied or taken.
    pub fn reclaim(&mut self, freed: usize, from: usize) {
        if let Some(window) = &mut self.window {
            window.reclaim(self.panel, freed, from);
        }
    }
}
