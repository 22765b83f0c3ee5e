//! The reduced Hermite form: the sweep, and then a reduction of each row by its diagonal entry.

use core::ops::Range;

use super::lv::Delayed;
use super::smith::Diagonalized;
use crate::dim::stack::apart;
use crate::error::{Error, Result};
use crate::kernel::{Block, BlockMut};
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::{Buffer, Dim, Flat};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

/// H, without the frame's power of π, and W. Both are transposed.
pub struct HermiteForm<F, G> {
    pub h: F,
    pub w: G,
}

impl<R: Ring, Rows: Dim, Cols: Dim> HermiteForm<Flat<R, Cols, Rows>, Flat<R, Cols, Cols>> {
    pub fn of(flat: &Flat<R, Rows, Cols>) -> Result<Self> {
        let ops = flat.ring.ops();
        let digits = flat.frame.digits;
        let height = flat.rows.size();
        let width = flat.cols.size();
        let scratch = Scratch::for_shape::<Rows, Cols>();
        let mut h = flat.transposed();
        let mut w = Flat::identity(flat.ring, flat.cols);
        let minor: u64 = flat.sweep_in(&mut h, Some(w.block_mut()), |sweep| {
            Delayed::new(flat.ring, flat.cols, scratch).run(sweep, |_, _| {});
            (0..height.min(width))
                .map(|j| u64::from(sweep.diagonal_valuation(j)))
                .sum()
        });
        // No elementary valuation is above their sum.
        if height > width || minor >= digits.into() {
            let rank = apart(|| Diagonalized::new(flat)).pivoting().rank;
            if rank < height {
                return Err(Error::Singular { rank, size: height });
            }
        }
        if digits < ops.precision() {
            h.grid
                .items_mut()
                .iter_mut()
                .for_each(|x| *x = ops.truncate(x, digits));
        }
        reduce(flat.ring, flat.rows, scratch, h.block_mut(), w.block_mut());
        Ok(Self { h, w })
    }
}

impl<R: Ring, Rows: Dim, Cols: Dim> Flat<R, Rows, Cols> {
    /// The transposed Hermite form of the columns together with π^N·R^d.
    ///
    /// It starts as π^N times the identity, which is zero here, and the sweep takes in one column at a time.
    pub fn modular_span(&self) -> Flat<R, Rows, Rows> {
        let Self { ring, rows, .. } = *self;
        let ops = ring.ops();
        let d = rows.size();
        let mut h = Flat::whole(ring, rows, rows, rows.grid(rows, |_, _| ops.zero()));
        let mut basis = h.block_mut();
        for j in 0..self.cols.size() {
            let mut vector = rows.array(|i| self.block().at(i, j).clone());
            for i in 0..d {
                let (vector, column) = (&mut vector.items_mut()[i..], &mut basis.row(i)[i..]);
                let [old, new] = [&column[0], &vector[0]].map(|x| ops.valuation(x));
                let multiple = if new < old {
                    ops.scale(vector, &ops.invert(&ops.quotient(&vector[0], new)));
                    vector.swap_with_slice(column);
                    // This is not zero even if the old entry was π^N.
                    ops.shift_up(&ops.one(), old - new)
                } else if new < ops.precision() {
                    ops.quotient(&vector[0], old)
                } else {
                    continue;
                };
                ops.sub_scaled(vector, &multiple, column);
            }
        }
        let no_transform = BlockMut::new(&mut [], d, 0, 0);
        reduce(
            ring,
            rows,
            Scratch::for_shape::<Rows, Cols>(),
            basis,
            no_transform,
        );
        h
    }
}

/// Reduces a lower triangular H, and changes W with it. Both are transposed.
fn reduce<'a, R: Ring>(
    ring: R,
    rows: impl Dim,
    scratch: Scratch<R::Ops>,
    h: BlockMut<'a, Raw<R>>,
    w: BlockMut<'a, Raw<R>>,
) {
    let ops = ring.ops();
    let height = rows.size();
    let mut reduction = Reduction::<R> { ops, scratch, h, w };
    let depth = match scratch {
        Scratch::Stack => height.max(1),
        Scratch::Heap(_) => ops.tuning(height).panel_width,
    };
    let mut quotients = rows.spare(rows, depth * height, || ops.zero());
    for first in (0..height).step_by(depth) {
        let strip = first..height.min(first + depth);
        quotients.grow(strip.len() * first, || ops.zero());
        reduction.reduce_rows(strip, quotients.items_mut());
    }
}

/// A lower triangular H and its W, with each column as a slice.
struct Reduction<'a, R: Ring> {
    ops: &'a R::Ops,
    scratch: Scratch<R::Ops>,
    h: BlockMut<'a, Raw<R>>,
    w: BlockMut<'a, Raw<R>>,
}

impl<R: Ring> Reduction<'_, R> {
    /// Makes the diagonal of these rows powers of π, and reduces the rest of them.
    fn reduce_rows(&mut self, rows: Range<usize>, quotients: &mut [Raw<R>]) {
        let ops = self.ops;
        for i in rows.clone() {
            let pivot = &self.h.row(i)[i];
            if ops.is_zero(pivot) {
                continue;
            }
            let inverse = ops.invert(&ops.quotient(pivot, ops.valuation(pivot)));
            ops.scale(&mut self.h.row(i)[i..], &inverse);
            ops.scale(self.w.row(i), &inverse);
        }
        let is_zero = |k: &usize| {
            rows.clone()
                .all(|i| ops.is_zero(self.w.as_block().at(i, *k)))
        };
        let reach = (0..self.w.cols)
            .rfind(|k| !is_zero(k))
            .map_or(0, |last| last + 1);
        // The earlier columns go first, while those that they take multiples of are unchanged.
        self.reduce_earlier(rows.clone(), reach, quotients);
        for i in rows.clone() {
            let valuation = ops.valuation(&self.h.row(i)[i]);
            for j in rows.start..i {
                let quotient = self.excess(self.h.as_block().at(j, i), valuation);
                let (target, source) = self.h.two_rows(j, i);
                ops.sub_scaled(&mut target[i..], &quotient, &source[i..]);
                let (target, source) = self.w.two_rows(j, i);
                ops.sub_scaled(&mut target[..reach], &quotient, &source[..reach]);
            }
        }
    }

    /// Finds the multiples by substitution, and subtracts them as products.
    fn reduce_earlier(&mut self, rows: Range<usize>, reach: usize, quotients: &mut [Raw<R>]) {
        let ops = self.ops;
        let first = rows.start;
        if first == 0 {
            return;
        }
        let h = self.h.as_block();
        for (t, i) in rows.clone().enumerate() {
            let (earlier, row) = quotients.split_at_mut(t * first);
            let row = &mut row[..first];
            row.iter_mut()
                .zip(h.col(i).iter())
                .for_each(|(place, entry)| place.clone_from(entry));
            ops.sub_combination(
                row,
                h.part(first, i, t, 1).col(0),
                Block::new(earlier, t, first, first),
            );
            let valuation = ops.valuation(h.at(i, i));
            if valuation > 0 {
                row.iter_mut()
                    .for_each(|entry| *entry = self.excess(entry, valuation));
            }
        }
        let quotients = Block::new(quotients, rows.len(), first, first).transposed();
        let height = self.h.cols;
        for (matrix, places) in [(&mut self.h, first..height), (&mut self.w, 0..reach)] {
            let (mut earlier, sources) = matrix.split_rows(first);
            let sources = sources
                .as_block()
                .part(0, places.start, rows.len(), places.len());
            sub_product(
                ops,
                self.scratch,
                earlier.part(0, places.start, first, places.len()),
                quotients,
                sources,
            );
        }
    }

    /// The digits of an entry from this position on, moved down to the units.
    fn excess(&self, entry: &Raw<R>, position: u32) -> Raw<R> {
        let mut excess = entry.clone();
        self.ops
            .sub_assign(&mut excess, &self.ops.truncate(entry, position));
        self.ops.quotient(&excess, position)
    }
}
