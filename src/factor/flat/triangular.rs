//! Substitution in triangular systems, modulo π^N.

use crate::kernel::{Block, BlockMut};
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::{Buffer, Dim, Flat};
use crate::ring::methods::*;
use crate::ring::{Arithmetic, Ring};

/// Larger triangles are halved, so that most of the work is a matrix product.
const LEAF: usize = 16;

// The leaves are always inlined, so that a static size is a constant in them. A single column takes a dot
// product for each row, whatever its size.

/// x ← L⁻¹·x, for the unit lower triangle of `lower`.
#[inline(always)]
pub fn solve_lower<A: Arithmetic>(
    ops: &A,
    scratch: Scratch<A>,
    lower: Block<'_, A::Raw>,
    mut x: BlockMut<'_, A::Raw>,
) {
    let n = x.rows;
    if x.stride == 1 && x.cols == 1 {
        for i in 1..n {
            let (solved, rest) = x.data.split_at_mut(i);
            ops.sub_dot(
                &mut rest[0],
                lower.part(i, 0, 1, i).row_slice(0).iter().zip(&*solved),
            );
        }
        return;
    }
    if n <= LEAF {
        for i in 1..n {
            let (solved, mut rest) = x.split_rows(i);
            ops.sub_combination(
                rest.row(0),
                lower.part(i, 0, 1, i).row(0),
                solved.as_block(),
            );
        }
        return;
    }
    halve_lower(ops, scratch, lower, x);
}

fn halve_lower<A: Arithmetic>(
    ops: &A,
    scratch: Scratch<A>,
    lower: Block<'_, A::Raw>,
    mut x: BlockMut<'_, A::Raw>,
) {
    let n = x.rows;
    let cols = x.cols;
    let half = (n / 2).next_multiple_of(8);
    let (mut top, mut bottom) = x.split_rows(half);
    solve_lower(ops, scratch, lower, top.part(0, 0, half, cols));
    sub_product(
        ops,
        scratch,
        bottom.part(0, 0, n - half, cols),
        lower.part(half, 0, n - half, half),
        top.as_block(),
    );
    solve_lower(
        ops,
        scratch,
        lower.part(half, half, n - half, n - half),
        bottom,
    );
}

/// x ← U⁻¹·x, for the upper triangle of `upper`, whose diagonal has these inverses.
#[inline(always)]
pub fn solve_upper<A: Arithmetic>(
    ops: &A,
    scratch: Scratch<A>,
    upper: Block<'_, A::Raw>,
    inverses: &[A::Raw],
    mut x: BlockMut<'_, A::Raw>,
) {
    let n = x.rows;
    if x.stride == 1 && x.cols == 1 {
        for i in (0..n).rev() {
            let (rest, solved) = x.data[..n].split_at_mut(i + 1);
            ops.sub_dot(
                &mut rest[i],
                upper
                    .part(i, i + 1, 1, n - i - 1)
                    .row_slice(0)
                    .iter()
                    .zip(&*solved),
            );
            ops.mul_assign(&mut rest[i], &inverses[i]);
        }
        return;
    }
    if n <= LEAF {
        for i in (0..n).rev() {
            let (mut rest, solved) = x.split_rows(i + 1);
            ops.sub_combination(
                rest.row(i),
                upper.part(i, i + 1, 1, n - i - 1).row(0),
                solved.as_block(),
            );
            ops.scale(rest.row(i), &inverses[i]);
        }
        return;
    }
    halve_upper(ops, scratch, upper, inverses, x);
}

fn halve_upper<A: Arithmetic>(
    ops: &A,
    scratch: Scratch<A>,
    upper: Block<'_, A::Raw>,
    inverses: &[A::Raw],
    mut x: BlockMut<'_, A::Raw>,
) {
    let n = x.rows;
    let cols = x.cols;
    let half = (n / 2).next_multiple_of(8);
    let (mut top, mut bottom) = x.split_rows(half);
    let corner = upper.part(half, half, n - half, n - half);
    solve_upper(
        ops,
        scratch,
        corner,
        &inverses[half..],
        bottom.part(0, 0, n - half, cols),
    );
    sub_product(
        ops,
        scratch,
        top.part(0, 0, half, cols),
        upper.part(0, half, half, n - half),
        bottom.as_block(),
    );
    solve_upper(ops, scratch, upper, inverses, top);
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Triangle {
    Lower,
    Upper,
}

impl Triangle {
    pub fn holds(self, i: usize, j: usize) -> bool {
        if self == Self::Lower { j <= i } else { i <= j }
    }
}

impl<R: Ring, D: Dim> Flat<R, D, D> {
    /// The solution of a triangular system whose diagonal is units.
    pub fn substitute<Cols: Dim>(
        &self,
        triangle: Triangle,
        rhs: &Flat<R, D, Cols>,
    ) -> Flat<R, D, Cols> {
        let ops = self.ring.ops();
        let size = self.rows;
        let d = size.size();
        // Each equation is divided by its diagonal entry.
        let inverses = size.array(|i| ops.invert(self.block().at(i, i)));
        let divided = |entry, i: usize| ops.mul(entry, &inverses.items()[i]);
        let entries = size.grid(size, |i, j| divided(self.block().at(i, j), i));
        let entries = Block::new(entries.items(), d, d, d);
        let x = size.grid(rhs.cols, |i, k| divided(rhs.block().at(i, k), i));
        let mut x = Flat::whole(self.ring, size, rhs.cols, x);
        let scratch = Scratch::for_shape::<D, Cols>();
        match triangle {
            Triangle::Lower => solve_lower(ops, scratch, entries, x.block_mut()),
            Triangle::Upper => {
                let ones = size.array(|_| ops.one());
                solve_upper(ops, scratch, entries, ones.items(), x.block_mut());
            }
        }
        x
    }
}
