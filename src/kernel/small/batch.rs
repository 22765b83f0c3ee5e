//! Several matrices at once, one in each lane.

use super::residues::Residues;
use super::step::{Corner, Recipe};
use super::{Aligned, Entry, MAX_SIZE};
use crate::dim::{Buffer, Dim, Grid};
use crate::kernel::lanes::{Lanes, MAX_WIDTH, Task};
use crate::kernel::modular::{Modular, PrimePower};
use crate::kernel::simd::dispatch_from;

/// The matrices of a batch.
pub const BATCH: usize = MAX_WIDTH;

/// A number for each matrix.
type Cell = Aligned<BATCH>;

/// The room for a batch of square matrices, of a size from 2 to `MAX_SIZE`. It can be used again.
///
/// Outside `factor`, each whole square of `BATCH` cells is transposed, so that a matrix is read and
/// written a cache line at a time.
pub struct Batch<D: Dim> {
    size: D,
    /// The matrices, and then L below the diagonal and U elsewhere.
    entries: Grid<Cell, D, D>,
    /// Row k has the pending row of step k from place k on. Column k − 1 has its pending column from
    /// place k on. Then each place has the exponents of that entry of L or U.
    pending: Grid<Cell, D, D>,
    has_failed: Cell,
}

impl<D: Dim> Batch<D> {
    #[inline]
    pub fn new(size: D) -> Self {
        let zero = Aligned([0; BATCH]);
        Self {
            size,
            entries: size.grid(size, |_, _| zero),
            pending: size.grid(size, |_, _| zero),
            has_failed: zero,
        }
    }

    /// Puts in a lane the matrix whose entries `entry` gives by position. A lane that gets none keeps residues that mean nothing.
    #[inline]
    pub fn load(&mut self, lane: usize, entry: impl Fn(usize) -> u64) {
        let (squares, rest) = self.entries.items_mut().as_chunks_mut::<BATCH>();
        for (index, square) in squares.iter_mut().enumerate() {
            for offset in 0..BATCH {
                square[lane % BATCH].0[offset] = entry(index * BATCH + offset);
            }
        }
        for (offset, cell) in rest.iter_mut().enumerate() {
            cell.0[lane % BATCH] = entry(squares.len() * BATCH + offset);
        }
    }

    /// Factors them all, unless the instruction set is too narrow.
    #[inline]
    pub fn factor(&mut self, power: PrimePower) -> bool {
        dispatch_from::<4, _>(Factoring { batch: self, power }, |_| false)
    }

    /// Whether the matrix in a lane was given up.
    #[inline]
    pub fn has_failed(&self, lane: usize) -> bool {
        self.has_failed.0[lane] != 0
    }

    /// Entry (i, j) of L if it is below the diagonal, and else of U.
    #[inline(always)]
    pub fn entry(&self, lane: usize, i: usize, j: usize) -> Entry {
        let place = i * self.size.size() + j;
        let (cell, index) = match place < self.entries.items().len() / BATCH * BATCH {
            true => (place / BATCH * BATCH + lane % BATCH, place % BATCH),
            false => (place, lane % BATCH),
        };
        Entry {
            value: self.entries.items()[cell].0[index],
            exponents: self.pending.items()[cell].0[index],
        }
    }
}

/// Transposes each whole square of cells.
#[inline(always)]
fn transpose<L: Lanes>(lanes: L, cells: &mut [Cell]) {
    for square in cells.as_chunks_mut::<BATCH>().0 {
        for top in 0..BATCH / L::WIDTH {
            for left in 0..=top {
                let below = transposed_tile(lanes, square, top, left);
                let above = transposed_tile(lanes, square, left, top);
                for i in 0..L::WIDTH {
                    square[left * L::WIDTH + i].set(lanes, top, below[i]);
                    square[top * L::WIDTH + i].set(lanes, left, above[i]);
                }
            }
        }
    }
}

/// The columns of one tile of a square, whose side is a vector.
#[inline(always)]
fn transposed_tile<L: Lanes>(
    lanes: L,
    square: &[Cell; BATCH],
    top: usize,
    left: usize,
) -> [L::Vector; BATCH] {
    let mut vectors = [lanes.splat(0); BATCH];
    for i in 0..L::WIDTH {
        vectors[i] = square[top * L::WIDTH + i].get(lanes, left);
    }
    // Each round rotates the bits of an entry's position by one.
    for _ in 0..L::WIDTH.ilog2() {
        let before = vectors;
        for i in 0..L::WIDTH / 2 {
            [vectors[2 * i], vectors[2 * i + 1]] = lanes.zip(before[i], before[i + L::WIDTH / 2]);
        }
    }
    vectors
}

pub struct Factoring<'a, D: Dim> {
    pub batch: &'a mut Batch<D>,
    pub power: PrimePower,
}

impl<D: Dim> Task for Factoring<'_, D> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) -> bool {
        transpose(lanes, self.batch.entries.items_mut());
        for vector in 0..BATCH / L::WIDTH {
            let part = Part {
                batch: &mut *self.batch,
                residues: Residues::new(lanes, self.power),
                vector,
            };
            // Scratch has to be cleared, so it is no larger than it need be.
            if const { matches!(D::CONSTANT, Some(..=4)) } {
                part.factor::<4>();
            } else if const { matches!(D::CONSTANT, Some(..=8)) } {
                part.factor::<8>();
            } else {
                part.factor::<MAX_SIZE>();
            }
        }
        transpose(lanes, self.batch.entries.items_mut());
        transpose(lanes, self.batch.pending.items_mut());
        true
    }
}

/// As many of the matrices as there are lanes.
struct Part<'a, L: Lanes, D: Dim> {
    batch: &'a mut Batch<D>,
    residues: Residues<L>,
    vector: usize,
}

impl<L: Lanes, D: Dim> Part<'_, L, D> {
    #[inline(always)]
    fn entry(&self, i: usize, j: usize) -> L::Vector {
        self.batch.entries.items()[i * self.batch.size.size() + j]
            .get(self.residues.lanes, self.vector)
    }

    #[inline(always)]
    fn set_entry(&mut self, i: usize, j: usize, value: L::Vector) {
        let place = i * self.batch.size.size() + j;
        self.batch.entries.items_mut()[place].set(self.residues.lanes, self.vector, value);
    }

    #[inline(always)]
    fn pending(&self, i: usize, j: usize) -> L::Vector {
        self.batch.pending.items()[i * self.batch.size.size() + j]
            .get(self.residues.lanes, self.vector)
    }

    #[inline(always)]
    fn set_pending(&mut self, i: usize, j: usize, value: L::Vector) {
        let place = i * self.batch.size.size() + j;
        self.batch.pending.items_mut()[place].set(self.residues.lanes, self.vector, value);
    }

    #[inline(always)]
    fn factor<const LEN: usize>(mut self) {
        let residues = self.residues;
        let lanes = residues.lanes;
        let d = self.batch.size.size().min(LEN);
        let zero = lanes.splat(0);
        for i in 0..d {
            for j in 0..d {
                self.set_entry(i, j, residues.modular.enter(self.entry(i, j)));
            }
        }
        let idle = Recipe {
            new: zero,
            pending: zero,
            unit: residues.modular.one(),
            denominator: zero,
        };
        // Pair k − 1 is column k − 1 of L and row k of U, which share their valuation.
        let mut lines = [[idle; 2]; LEN];
        let mut valuations = [zero; LEN];
        let mut row = [zero; LEN];
        let mut a = self.entry(0, 0);
        let mut scale = residues.modular.one();
        let mut has_failed = zero;
        let mut corner = residues.plain_corner(a);
        for index in 1..d {
            self.set_pending(1, index, self.entry(0, index));
            self.set_pending(index, 0, self.entry(index, 0));
        }
        for k in 1..d {
            let lower = residues.lower_recipe(corner);
            corner = Corner {
                a,
                b: self.pending(k, k),
                c: self.pending(k, k - 1),
                d: self.entry(k, k),
            };
            let (upper, valuation) = residues.upper_recipe(a, corner.c, scale);
            lines[k - 1] = [lower, upper];
            valuations[k - 1] = valuation;
            has_failed = lanes.or(has_failed, residues.is_unknown(valuation));
            if k + 1 == d {
                break;
            }
            let pivot = residues.pivot(corner);
            has_failed = lanes.or(has_failed, pivot.is_missing);
            // A lane that has failed goes on with units, so as not to keep the others waiting.
            a = lanes.select(has_failed, residues.modular.one(), pivot.next);
            scale = residues.modular.mul(scale, pivot.value);
            let value = lanes.select(has_failed, residues.modular.one(), pivot.value);
            for j in k + 1..d {
                let place = residues.rows(&pivot, self.pending(k, j), self.entry(k, j));
                row[j] = place.eliminated;
                self.set_pending(k + 1, j, place.pending);
            }
            for i in k + 1..d {
                let place = residues.columns(&pivot, self.pending(i, k - 1), self.entry(i, k));
                self.set_pending(i, k, place.pending);
                for j in k + 1..d {
                    self.set_entry(
                        i,
                        j,
                        residues
                            .modular
                            .dot(value, self.entry(i, j), place.eliminated, row[j]),
                    );
                }
            }
        }
        self.batch.has_failed.set(lanes, self.vector, has_failed);
        residues.divide_by_units(&mut lines[..d - 1], &mut [zero; LEN]);
        // Backwards, as the pending column of a step is needed after the next one gives way to exponents.
        for k in (1..d).rev() {
            self.finish(k, &lines[k - 1], valuations[k - 1]);
        }
        for j in 0..d {
            self.set_entry(0, j, residues.modular.least(self.entry(0, j)));
            self.set_pending(0, j, residues.exponents(residues.power.shift, zero));
        }
    }

    /// Makes row k of U and column k − 1 of L, with their poles.
    #[inline(always)]
    fn finish(&mut self, k: usize, [lower, upper]: &[Recipe<L::Vector>; 2], valuation: L::Vector) {
        let residues = self.residues;
        let deepest = residues.deepest(valuation);
        let lower_exponents = residues.exponents(0, lower.denominator);
        let upper_exponents = residues.exponents(residues.power.shift, upper.denominator);
        for index in k..self.batch.size.size() {
            let pending = self.pending(k, index);
            let value =
                residues
                    .modular
                    .dot(upper.new, self.entry(k, index), upper.pending, pending);
            self.set_entry(k, index, residues.modular.least(value));
            self.set_pending(
                k,
                index,
                residues.lose_pole(upper_exponents, pending, valuation, deepest),
            );

            // Step 0 has no pending column, and its coefficient is zero.
            let earlier = self.pending(index, k.saturating_sub(2));
            let value =
                residues
                    .modular
                    .dot(lower.new, self.entry(index, k - 1), lower.pending, earlier);
            self.set_entry(index, k - 1, residues.modular.least(value));
            let pending = self.pending(index, k - 1);
            self.set_pending(
                index,
                k - 1,
                residues.lose_pole(lower_exponents, pending, valuation, deepest),
            );
        }
    }
}
