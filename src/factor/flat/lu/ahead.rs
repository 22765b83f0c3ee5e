//! LU of a large heap matrix, one strip of rows and columns at a time.
//!
//! While a strip is eliminated, the updates of the one before go to the rest of the matrix, on other
//! threads if there are any. Inside a strip, every few lines catch up by a product too, so that
//! hardly any work is left to operations on single rows.

use super::elimination::Elimination;
use super::output::Output;
use crate::error::Result;
use crate::factor::flat::panel::Panel;
use crate::kernel::Dense;
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::shared::beside;
use crate::matrix::{Dim, Flat};
use crate::ring::{Raw, Ring};

/// The lines that catch up together.
const GROUP: usize = 8;

impl<R: Ring, D: Dim> Flat<R, D, D> {
    pub(super) fn eliminate_in_strips(
        &self,
        depth: usize,
        factors: &mut dyn Output<R>,
    ) -> Result<()> {
        let ops = self.ring.ops();
        let d = self.rows.size();
        let depth = depth.min(d);
        // The active slots of a border have distinct exponents on each side.
        let most_active = d.min(2 * self.frame.digits as usize + 3);
        let mut panel = Panel::in_strips(self.ring, self.rows, depth, most_active);
        let mut elimination = Elimination::new(self, &mut panel, factors);
        // All but the first strip, which no update comes before.
        let later = d - depth;
        let mut rest = Dense::copy(self.block().part(depth, depth, later, later));
        let mut taken = Dense::build(0, 2 * d, |_, _| self.ring.zero().raw);
        for first in (0..d).step_by(depth) {
            let end = d.min(first + depth);
            let trailing = match first.checked_sub(depth) {
                Some(start) => rest.block().part(start, start, d - first, d - first),
                None => self.block(),
            };
            elimination.panel.load_strips(trailing, first..end);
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
                    Scratch::for_shape::<D, D>(),
                    rest.block_mut()
                        .part(later - left, later - left, left, left),
                    columns,
                    rows,
                );
            };
            beside::<Raw<R>, _>(left * left * slots.rows, eliminate, update)?;
            if end < d {
                let freed = elimination.panel.take_pending(&mut taken, end);
                elimination.reclaim(freed, end);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use crate::factor::flat::Partition;
    use crate::matrix::Frame;
    use crate::{DMatrix, DynZpRing, Ring};

    #[test]
    fn strips_give_the_digits_and_errors_of_one_panel() {
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1);
        let mut factored = 0;
        for round in 0..120 {
            let ring =
                DynZpRing::<u64>::with_storage([2, 3, 5][round % 3], [3, 12, 20, 27][round % 4])
                    .unwrap();
            let d = rng.random_range(5..45);
            // Poles of every depth, and windows that stay open across strips.
            let matrix = DMatrix::from_fn(ring, d, d, |i, j| {
                let random = ring.random(&mut rng);
                match round % 5 {
                    0 => random * ring.uniformizer() + ring.integer(u8::from(i + j + 1 == d)),
                    1 if 2 * j < d => random * ring.uniformizer(),
                    _ => random,
                }
            });
            let flat = matrix.flat(Frame::whole(ring));
            let partition = Partition::singletons(d);
            let [panel, strips @ ..] = [None, Some(2), Some(7), Some(20)].map(|depth| {
                let mut factors = DMatrix::zeros(ring, d, d);
                let output = &mut factors;
                match depth {
                    Some(depth) => flat.eliminate_in_strips(depth, output),
                    None => flat.eliminate_in_panel(partition, output),
                }
                .map(|()| factors)
            });
            assert!(
                strips.iter().all(|strips| *strips == panel),
                "round {round}"
            );
            factored += usize::from(panel.is_ok());
        }
        assert!((60..120).contains(&factored));
    }
}
