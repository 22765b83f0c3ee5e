//! The loop of LU at flat precision, and its choice of step.

use super::Factors;
use super::shortcuts::Shortcuts;
use super::window::Window;
use crate::error::Result;
use crate::factor::Partition;
use crate::factor::panel::{Panel, Side, UNROLLED};
use crate::matrix::{Dim, Flat};
use crate::ring::Ring;

impl<R: Ring, D: Dim> Flat<R, D, D> {
    #[inline]
    pub(in crate::factor) fn factors(&self, partition: Partition<'_>) -> Result<Factors<R, D>> {
        let mut factors = Factors::empty(self.ring, self.rows, partition);
        self.eliminate(partition, &mut factors)?;
        Ok(factors)
    }

    pub(super) fn eliminate(
        &self,
        partition: Partition<'_>,
        factors: &mut Factors<R, D>,
    ) -> Result<()> {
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
    factors: &'a mut Factors<R, D>,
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
        if const { super::is_small::<R, D>() && matches!(D::CONSTANT, Some(..=UNROLLED)) } {
            // Written out, Gauss's steps have constant bounds.
            macro_rules! steps {
                ($($j:literal)*) => {$(
                    if $j < size && done == $j {
                        done = if self.window.is_empty() {
                            self.panel.restate_pending($j);
                            self.step($j)?
                        } else {
                            self.shared_step($j)?
                        };
                    }
                )*};
            }
            steps!(0 1 2 3 4 5 6 7);
        }
        while done < size {
            done = self.shared_step(done)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn shared_step(&mut self, j: usize) -> Result<usize> {
        self.step(j)
    }

    /// Takes in index j, and perhaps the next. Returns the first that is left. It is always
    /// inlined, so that j may be a constant.
    #[inline(always)]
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
