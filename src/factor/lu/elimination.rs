//! The loop of LU at flat precision, and its choice of step.

use super::Factors;
use super::output::{Leaving, Output};
use super::shortcuts::Shortcuts;
use super::window::Window;
use crate::error::Result;
use crate::factor::Partition;
use crate::factor::panel::{Panel, Side};
use crate::matrix::{Dim, Flat, Flats};
use crate::ring::Ring;
use crate::ring::twin::{Twin, in_fastest};

impl<R: Ring, D: Dim> Factors<R, D> {
    #[inline]
    pub(in crate::factor) fn of(flats: &Flats<R, D, D>, partition: Partition<'_>) -> Result<Self> {
        let (ring, size) = in_fastest!(flats, |twin, flat| (Twin::<R>::home(*twin), flat.rows));
        let mut factors = Factors::empty(ring, size, partition);
        in_fastest!(flats, |twin, flat| flat.eliminate(
            partition,
            &mut Leaving {
                twin: *twin,
                factors: &mut factors
            }
        ))?;
        Ok(factors)
    }
}

impl<R: Ring, D: Dim> Flat<R, D, D> {
    fn eliminate(&self, partition: Partition<'_>, factors: &mut dyn Output<R>) -> Result<()> {
        let mut elimination = Elimination {
            panel: Panel::new(self.ring, self.rows, self.cols),
            window: Window::new(self.ring, self.rows, self.frame),
            shortcuts: Shortcuts::new(self.ring, self.rows, self.frame),
            factors,
        };
        elimination.panel.load(self.entries());
        if partition.is_singletons() {
            elimination.run()
        } else {
            elimination.run_blocks(partition)
        }
    }
}

struct Elimination<'a, R: Ring, D: Dim> {
    panel: Panel<R, D, D>,
    window: Window<R, D>,
    shortcuts: Shortcuts<R, D>,
    factors: &'a mut dyn Output<R>,
}

impl<R: Ring, D: Dim> Elimination<'_, R, D> {
    fn run_blocks(&mut self, partition: Partition<'_>) -> Result<()> {
        for block in partition.blocks() {
            self.panel
                .fetch_row(self.window.range(&self.panel).end, block.start, block.start);
            self.window
                .block_step(&mut self.panel, block.clone(), self.factors)?;
            self.flush_if_full(block.end);
        }
        Ok(())
    }

    #[inline]
    fn run(&mut self) -> Result<()> {
        let size = self.panel.len(Side::Row);
        let mut done = 0;
        while done < size {
            done = self.step(done)?;
        }
        Ok(())
    }

    /// Takes in index j, and perhaps the next. Returns the first that is left.
    #[inline]
    fn step(&mut self, j: usize) -> Result<usize> {
        let panel = &mut self.panel;
        panel.fetch(Side::Row, self.window.range(panel).end, j, j);
        let done = if self.window.is_empty() && self.shortcuts.unit_step(panel, j, self.factors) {
            j + 1
        } else if self.window.is_empty() && self.shortcuts.pair_step(panel, j, self.factors) {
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
            self.window.flush(&mut self.panel, from);
        }
    }
}
