//! LU of a large heap matrix, one strip of rows and columns at a time.
//!
//! While a strip is eliminated, the updates of the one before go to the rest of the matrix, on other
//! threads if there are any. Inside a strip, every few lines catch up by a product too, so that
//! hardly any work is left to operations on single rows.

use super::elimination::Elimination;
use super::output::Output;
use crate::error::Result;
use crate::factor::panel::Panel;
use crate::kernel::Dense;
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::strassen::beside;
use crate::matrix::{Dim, Flat};
use crate::ring::{Raw, Ring};

/// The lines that catch up together.
const GROUP: usize = 8;

/// How many entries to reserve for the matrix; those past d² are never touched. glibc's allocator keeps
/// its pages from one call to the next if the largest block is half of all that is freed, and below
/// 32 MiB. Touching them afresh would take longer than the elimination.
fn room<T>(d: usize) -> usize {
    (12 * d * d).min((31 << 20) / size_of::<T>())
}

impl<R: Ring, D: Dim> Flat<R, D, D> {
    pub(super) fn eliminate_in_strips(
        &self,
        depth: usize,
        factors: &mut dyn Output<R>,
    ) -> Result<()> {
        let ops = self.ring.ops();
        let d = self.rows.size();
        // The active slots of a border have distinct exponents on each side.
        let most_active = d.min(2 * self.frame.digits as usize + 3);
        let panel = Panel::in_strips(self.ring, self.rows, depth, most_active);
        let mut elimination = Elimination::new(self, panel, factors);
        let mut rest = Dense::copy_with_room(self.block(), room::<Raw<R>>(d));
        let mut taken = Dense::build(0, 2 * d, |_, _| self.ring.zero().raw);
        for first in (0..d).step_by(depth) {
            let end = d.min(first + depth);
            elimination.panel.load_strips(rest.block(), first..end);
            let slots = taken.block();
            let eliminate = || {
                elimination.panel.update_strips(slots, first..end);
                (first..end).step_by(GROUP).try_for_each(|start| {
                    let lines = start..end.min(start + GROUP);
                    elimination.panel.catch_up(lines.clone());
                    elimination.run(lines)
                })
            };
            let left = d - end;
            let update = || {
                let columns = slots.part(0, end, slots.rows, left).transposed();
                let rows = slots.part(0, d + end, slots.rows, left);
                sub_product(
                    ops,
                    Scratch::Heap,
                    rest.block_mut().part(end, end, left, left),
                    columns,
                    rows,
                );
            };
            beside::<Raw<R>, _>(left * left * slots.rows, eliminate, update)?;
            let freed = elimination.panel.take_pending(&mut taken, end);
            elimination
                .window
                .reclaim(&mut elimination.panel, freed, end);
        }
        Ok(())
    }
}
