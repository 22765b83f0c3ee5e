//! Hafner and McCauley's recursion: the sweep in a nice order, with its operations gathered into
//! matrix products. Matrices are transposed, as in the sweep, so operations act on the left.

use std::vec::Vec;

use super::forms::FormsOf;
use super::sweep::Sweep;
use crate::kernel::{Block, Dense};
use crate::matrix::strassen::sub_product;
use crate::matrix::{Buffers, Dyn, Flat};
use crate::ring::{Arithmetic, Ring};

/// The size below which the sweep runs as it is.
const LEAF: usize = 32;

impl<R: Ring> FormsOf<R, Dyn, Dyn> {
    pub fn recursive(flat: &Flat<R, Dyn, Dyn>) -> Self {
        Self::down_to(LEAF, flat)
    }

    pub(super) fn down_to(leaf: usize, flat: &Flat<R, Dyn, Dyn>) -> Self {
        let ring = flat.ring;
        let mut h = Dense::copy(flat.block().transposed());
        let Triangular { l, v, w } = Recursion {
            ops: ring.ops(),
            leaf,
        }
        .triangularize(&mut h);
        let [l, v, h, w] = [l, v, h, w].map(|dense| {
            let block = dense.block();
            let entry = |i, j| block.at(i, j).clone();
            Flat::whole(
                ring,
                block.rows,
                block.cols,
                block.rows.grid(block.cols, entry),
            )
        });
        Self { l, v, h, w }
    }
}

struct Triangular<T> {
    l: Dense<T>,
    v: Dense<T>,
    w: Dense<T>,
}

struct Recursion<'a, R> {
    ops: &'a R,
    leaf: usize,
}

impl<A: Arithmetic> Recursion<'_, A> {
    fn identity(&self, size: usize) -> Dense<A::Raw> {
        Dense::build(size, size, |i, j| {
            if i == j {
                self.ops.one()
            } else {
                self.ops.zero()
            }
        })
    }

    fn product(&self, a: Block<'_, A::Raw>, b: Block<'_, A::Raw>) -> Dense<A::Raw> {
        let negated = Dense::build(a.rows, a.cols, |i, j| self.ops.neg(a.at(i, j)));
        let mut product = Dense::build(a.rows, b.cols, |_, _| self.ops.zero());
        sub_product(self.ops, product.block_mut(), negated.block(), b);
        product
    }

    /// Applies a transformation to the entries `from..` of the chosen columns.
    fn apply(
        &self,
        transform: &Dense<A::Raw>,
        columns: &mut Dense<A::Raw>,
        chosen: &[usize],
        from: usize,
    ) {
        let gathered = gather(columns, chosen, from..columns.cols);
        scatter(
            columns,
            chosen,
            from,
            &self.product(transform.block(), gathered.block()),
        );
    }

    /// Turns `columns` into H'.
    fn triangularize(&self, columns: &mut Dense<A::Raw>) -> Triangular<A::Raw> {
        let count = columns.rows;
        let len = columns.cols;
        let mut l = columns.clone();
        let mut v = self.identity(count);
        let mut w = self.identity(count);
        if count <= self.leaf || len == 0 {
            let pivots = &mut std::vec![None; count];
            let mut sweep = Sweep::new(self.ops, columns.block_mut(), Some(w.block_mut()), pivots);
            for j in 0..count {
                sweep.round(j);
                l.block_mut().row(j).clone_from_slice(sweep.column(j));
                v.block_mut()
                    .row(j)
                    .clone_from_slice(sweep.transform_column(j));
            }
            return Triangular { l, v, w };
        }
        let half = (count / 2).min(len);
        let all: Vec<usize> = (0..count).collect();
        let (left, right) = all.split_at(half);

        // The first columns: their top square by recursion, and the rest of them by products.
        let mut corner = gather(columns, left, 0..half);
        let first = self.triangularize(&mut corner);
        let below = gather(columns, left, half..len);
        for (whole, top, transform) in [
            (&mut l, &first.l, &first.v),
            (&mut *columns, &corner, &first.w),
        ] {
            scatter(whole, left, 0, top);
            scatter(
                whole,
                left,
                half,
                &self.product(transform.block(), below.block()),
            );
        }
        scatter(&mut v, left, 0, &first.v);

        // The top right corner.
        let mut top = gather(columns, &all, 0..half);
        w = self.clear(&mut top, half);
        self.apply(&w, columns, &all, half);
        scatter(columns, &all, 0, &top);
        let composed = self.product(w.block().part(0, 0, count, half), first.w.block());
        scatter(&mut w, &all, 0, &composed);

        // The bottom right corner.
        let mut corner = gather(columns, right, half..len);
        let second = self.triangularize(&mut corner);
        scatter(columns, right, half, &corner);
        scatter(&mut l, right, 0, &gather(columns, right, 0..half));
        scatter(&mut l, right, half, &second.l);
        scatter(
            &mut v,
            right,
            0,
            &self.product(
                second.v.block(),
                w.block().part(half, 0, count - half, count),
            ),
        );
        self.apply(&second.w, &mut w, right, 0);
        Triangular { l, v, w }
    }

    /// The clearing routine: the first `pivots` columns are a lower triangular square X, and the
    /// others are made zero. Returns the transformation.
    fn clear(&self, columns: &mut Dense<A::Raw>, pivots: usize) -> Dense<A::Raw> {
        let count = columns.rows;
        let targets = columns.rows - pivots;
        let mut total = self.identity(count);
        if pivots.max(targets) <= self.leaf {
            let known = &mut std::vec![None; count];
            let mut sweep = Sweep::new(
                self.ops,
                columns.block_mut(),
                Some(total.block_mut()),
                known,
            );
            (pivots..count).for_each(|j| sweep.round(j));
            return total;
        }
        let halves = |range: core::ops::Range<usize>| {
            let middle = if range.len() > self.leaf {
                range.start + range.len() / 2
            } else {
                range.end
            };
            [range.start..middle, middle..range.end]
                .into_iter()
                .filter(|half| !half.is_empty())
        };
        for rows in halves(0..pivots) {
            for group in halves(pivots..count) {
                let chosen: Vec<usize> = rows.clone().chain(group).collect();
                let mut part = gather(columns, &chosen, rows.clone());
                let transform = self.clear(&mut part, rows.len());
                scatter(columns, &chosen, rows.start, &part);
                self.apply(&transform, columns, &chosen, rows.end);
                self.apply(&transform, &mut total, &chosen, 0);
            }
        }
        total
    }
}

fn gather<T: crate::matrix::Item>(
    columns: &Dense<T>,
    chosen: &[usize],
    entries: core::ops::Range<usize>,
) -> Dense<T> {
    let source = columns.block();
    Dense::build(chosen.len(), entries.len(), |j, i| {
        source.at(chosen[j], entries.start + i).clone()
    })
}

fn scatter<T: crate::matrix::Item>(
    columns: &mut Dense<T>,
    chosen: &[usize],
    from: usize,
    source: &Dense<T>,
) {
    for (j, &column) in chosen.iter().enumerate() {
        columns.block_mut().row(column)[from..][..source.cols]
            .clone_from_slice(source.block().row_slice(j));
    }
}
