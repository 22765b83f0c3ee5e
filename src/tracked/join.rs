//! Joins. The errors of n numbers make a lattice, so n columns span it, and choosing those loses nothing.

use super::number::{Generation, Terms, Tracked};
use super::sources::{Sources, no_room};
use crate::error::{Result, same_ring};
use crate::field::INFINITY;
use crate::matrix::{Buffer, Dim};
use crate::ring::methods::*;
use crate::ring::{Arithmetic, Ring};

/// A triangular basis of some columns. Row i counts from the shift of number i.
struct Lattice<'a, A: Arithmetic> {
    ops: &'a A,
    /// Column i, whose first entry that is not zero is in row i, unless all are.
    columns: &'a mut [A::Raw],
    /// For each, whether the lifts reach the residues of its ε.
    are_reached: &'a mut [bool],
}

impl<A: Arithmetic> Lattice<'_, A> {
    /// Takes in one more column by unimodular steps, which leave it zero.
    fn insert(&mut self, added: &mut [A::Raw], mut is_reached: bool) {
        let ops = self.ops;
        let columns = self
            .columns
            .chunks_mut(added.len())
            .zip(&mut *self.are_reached);
        for (i, (column, own_is_reached)) in columns.enumerate() {
            let [mut old, mut new] = [&column[i], &added[i]].map(|x| ops.valuation(x));
            if new < old {
                added.swap_with_slice(column);
                core::mem::swap(own_is_reached, &mut is_reached);
                core::mem::swap(&mut old, &mut new);
            }
            if new == ops.precision() {
                continue;
            }
            // The pivot's ε gains this multiple of the other. A unit multiple may cancel it.
            let multiple = ops.mul(
                &ops.shift_down(&added[i], old),
                &ops.invert(&ops.shift_down(&column[i], old)),
            );
            ops.sub_scaled(&mut added[i..], &multiple, &column[i..]);
            *own_is_reached &= is_reached || new > old;
        }
    }
}

impl<R: Ring, K: Dim> Sources<R, K> {
    /// Makes the errors of the numbers' centres sources too, and then lowers the sources to as many as there are
    /// numbers. Without it, those errors grow in a loop as intervals do. [`iterate`](Self::iterate) calls it.
    ///
    /// Give it every number that is still to be used: the others count as their balls from now on.
    ///
    /// # Errors
    /// [`Limit`](crate::Error::Limit) if there are more than K numbers, and if a ring is another.
    pub fn join(&mut self, numbers: &mut [Tracked<R, K>]) -> Result<()> {
        self.join_from(0, numbers)?;
        self.precisions = None;
        Ok(())
    }

    /// As [`join`](Self::join), but each input keeps its own source, for [`limiting_input`](Self::limiting_input)
    /// and [`digits_needed`](Self::digits_needed).
    ///
    /// # Errors
    /// [`Limit`](crate::Error::Limit) if the inputs and the numbers together are more than K.
    pub fn join_keeping_inputs(&mut self, numbers: &mut [Tracked<R, K>]) -> Result<()> {
        self.join_from(self.used, numbers)
    }

    /// The first `kept` sources stay as they are.
    fn join_from(&mut self, kept: usize, numbers: &mut [Tracked<R, K>]) -> Result<()> {
        let (ops, size, n) = (self.ring.ops(), self.size.size(), numbers.len());
        if kept + n > size {
            return Err(no_room(size));
        }
        numbers
            .iter()
            .try_for_each(|number| same_ring(self.ring, number.ring()))?;
        let old = self.generation()?;
        numbers
            .iter_mut()
            .for_each(|number| self.align(number, old));

        let mut columns = self.size.spare(self.size, n * n, || ops.zero());
        columns.grow(n * n, || ops.zero());
        let mut are_reached = self.size.array(|_| false);
        let mut lattice = Lattice {
            ops,
            columns: &mut columns.items_mut()[..n * n],
            are_reached: &mut are_reached.items_mut()[..n],
        };
        let mut added = self.size.array(|_| ops.zero());
        let added = &mut added.items_mut()[..n];
        for k in (kept..self.used)
            .chain(size - old.bounding..size)
            .filter(|_| n > 0)
        {
            for (entry, number) in added.iter_mut().zip(&mut *numbers) {
                if let Some(terms) = &mut number.terms {
                    core::mem::swap(entry, &mut terms.mantissas.items_mut()[k]);
                }
            }
            lattice.insert(added, k < self.used);
        }
        for (i, number) in numbers
            .iter_mut()
            .enumerate()
            .filter(|(_, number)| number.terms.is_some())
        {
            added[i] = ops.shift(&ops.one(), number.centre.bound() - number.radius());
            lattice.insert(added, false);
            number.centre = number.centre.centre()?;
            number.add_error(number.radius() + i64::from(ops.precision()));
        }

        let (mut used, mut bounding) = (kept, 0);
        for i in (0..n).filter(|i| !ops.is_zero(&lattice.columns[i * n + i])) {
            let count = if lattice.are_reached[i] {
                &mut used
            } else {
                &mut bounding
            };
            *count += 1;
            let k = if lattice.are_reached[i] {
                used - 1
            } else {
                size - bounding
            };
            for (entry, number) in lattice.columns[i * n..].iter().zip(&mut *numbers) {
                number
                    .terms
                    .iter_mut()
                    .for_each(|terms| terms.mantissas.items_mut()[k].clone_from(entry));
            }
        }
        let generation = Generation {
            joins: old.joins + 1,
            bounding,
            ..old
        };
        (self.generation, self.used) = (Some(generation), used);
        let terms = numbers.iter_mut().flat_map(|number| &mut number.terms);
        terms.for_each(|terms| terms.generation = generation);
        Ok(())
    }

    /// Gives an inexact number terms of this generation, whose shift is not above the precision of its centre.
    fn align(&self, number: &mut Tracked<R, K>, generation: Generation) {
        let ops = self.ring.ops();
        if number
            .terms
            .as_ref()
            .is_some_and(|terms| terms.generation != generation)
        {
            *number = number.to_ball().into();
        }
        let shift = number.centre.bound();
        match &mut number.terms {
            Some(terms) if shift < terms.shift => {
                let gap = terms.shift - shift;
                terms
                    .mantissas
                    .items_mut()
                    .iter_mut()
                    .for_each(|x| *x = ops.shift(x, gap));
                terms.shift = shift;
            }
            None if shift < INFINITY => {
                number.terms = Some(Terms {
                    generation,
                    shift,
                    mantissas: self.size.array(|_| ops.zero()),
                });
            }
            _ => {}
        }
    }
}
