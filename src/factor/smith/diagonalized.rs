//! Elimination with full pivoting by valuation, at flat precision.

use crate::dim::collect;
use crate::factor::panel::{Panel, Side};
use crate::factor::triangular::{solve_lower, solve_upper};
use crate::factor::{Permutation, Rank};
use crate::kernel::{Block, BlockMut};
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::{Buffer, Dim, Flat, Frame, Grid, Matrix};
use crate::ring::methods::*;
use crate::ring::{Arithmetic, Element, Raw, Ring};

/// P·M·Q = L·diag(π^e)·U. Both triangles are integral; L has ones on its diagonal, and U units.
/// Past the rank, the diagonal is zero and the triangles are the identity.
#[derive(Clone)]
pub struct Diagonalized<R: Ring, Rows: Dim, Cols: Dim> {
    pub(super) ring: R,
    pub(super) rows: Rows,
    pub(super) cols: Cols,
    pub(super) frame: Frame,
    pub(super) triangles: Grid<Raw<R>, Rows, Cols>,
    pub(super) row_order: Permutation<Rows>,
    pub(super) col_order: Permutation<Cols>,
    pub(super) rank: usize,
    pub(super) exponents: Cols::Array<u32>,
    /// Of the diagonal of U.
    pub(super) inverses: Cols::Array<Raw<R>>,
}

impl<A: Ring, Rows: Dim, Cols: Dim> Diagonalized<A, Rows, Cols> {
    #[inline(always)]
    pub fn new(flat: &Flat<A, Rows, Cols>) -> Self {
        if const { Flat::<A, Rows, Cols>::IS_SMALL } {
            let mut small = Self::start(flat);
            if small.eliminate_small() {
                return small;
            }
        }
        Self::in_panel(flat)
    }

    #[inline(never)]
    fn in_panel(flat: &Flat<A, Rows, Cols>) -> Self {
        let &Flat {
            ring,
            rows,
            cols,
            frame,
            ..
        } = flat;
        let mut panel = Panel::new(ring, rows, cols);
        panel.load(flat.entries());
        let ops = ring.ops();
        let height = rows.size();
        let width = cols.size();
        let mut row_order = Permutation::identity(rows);
        let mut col_order = Permutation::identity(cols);
        let mut exponents = cols.array(|_| 0);
        let mut inverses = cols.array(|_| ops.one());
        let mut rank = 0;
        // π^level divides all that is left, and π^(level + 1) the columns from `candidates` on.
        // Pivots of valuation `level` keep both facts true, so a column is tried once at each
        // level.
        let mut level = 0;
        let mut candidates = width;
        while rank < height.min(width) && level < frame.digits {
            if candidates == rank {
                panel.flush(rank, rank);
                let work = panel.work_mut();
                let rest = (rank..height).flat_map(|i| &work.as_block().row_slice(i)[rank..]);
                level = least_valuation(ops, rest, level + 1);
                candidates = width;
                continue;
            }
            panel.fetch(Side::Column, panel.pending(), rank, rank);
            let column = &panel.vector(Side::Column, panel.pending())[rank..];
            if let Some(offset) = column
                .iter()
                .position(|entry| !ops.divisible(entry, level + 1))
            {
                row_order.swap(rank, rank + offset);
                inverses.items_mut()[rank] = panel.pivot(rank, rank + offset, Some(level));
                exponents.items_mut()[rank] = level;
                if level > 0 {
                    panel.work_mut().row(rank)[rank..]
                        .iter_mut()
                        .for_each(|x| *x = ops.quotient(x, level));
                }
                rank += 1;
            } else {
                candidates -= 1;
                col_order.swap(rank, candidates);
                panel.swap_cols(rank, candidates);
            }
        }
        (rank..height).for_each(|i| panel.work_mut().row(i)[rank..].fill(ops.zero()));
        Self {
            ring,
            rows,
            cols,
            frame,
            triangles: collect(rows, cols, || ops.zero(), panel.work().data.iter().cloned()),
            row_order,
            col_order,
            rank,
            exponents,
            inverses,
        }
    }

    /// The number of pivots that the digits show.
    pub fn rank(&self) -> usize {
        self.rank
    }

    /// The ranks of the lifts.
    pub fn ranks(&self) -> Rank {
        Rank::between(self.rank, self.rows.size().min(self.cols.size()))
    }

    /// That of pivot l.
    pub fn valuation(&self, l: usize) -> Option<i64> {
        Some(i64::from(*self.exponents().get(l)?) + i64::from(self.frame.shift))
    }

    /// That of all the entries.
    pub fn precision(&self) -> i64 {
        i64::from(self.frame.shift) + i64::from(self.frame.digits)
    }

    pub fn row_order(&self) -> &Permutation<Rows> {
        &self.row_order
    }

    pub fn col_order(&self) -> &Permutation<Cols> {
        &self.col_order
    }

    #[inline]
    pub(super) fn triangles(&self) -> Block<'_, Raw<A>> {
        Block::new(
            self.triangles.items(),
            self.rows.size(),
            self.cols.size(),
            self.cols.size(),
        )
    }

    pub(super) fn exponents(&self) -> &[u32] {
        &self.exponents.items()[..self.rank]
    }

    /// L⁻¹·P.
    pub(super) fn left(&self) -> Matrix<Element<A>, Rows, Rows> {
        let inverse = self.lower_inverse();
        let positions = self.row_order.inverse();
        let entry =
            |i: usize, j: usize| &inverse.items()[i * self.rows.size() + positions.as_slice()[j]];
        Matrix::build(self.ring, self.rows, self.rows, |i, j| {
            Element::new(self.ring, entry(i, j).clone())
        })
    }

    /// Q·U⁻¹.
    pub(super) fn right(&self) -> Matrix<Element<A>, Cols, Cols> {
        let inverse = self.upper_inverse(0..self.cols.size());
        let positions = self.col_order.inverse();
        let entry =
            |i: usize, j: usize| &inverse.items()[positions.as_slice()[i] * self.cols.size() + j];
        Matrix::build(self.ring, self.cols, self.cols, |i, j| {
            Element::new(self.ring, entry(i, j).clone())
        })
    }

    /// L⁻¹.
    pub(super) fn lower_inverse(&self) -> Grid<Raw<A>, Rows, Rows> {
        // Strips of columns skip the zeros above the diagonal.
        const STRIP: usize = 96;
        let ops = self.ring.ops();
        let d = self.rows.size();
        let rank = self.rank;
        let scratch = Scratch::for_shape::<Rows, Cols>();
        let mut inverse = self.rows.grid(
            self.rows,
            |i, j| if i == j { ops.one() } else { ops.zero() },
        );
        let mut whole = BlockMut::new(inverse.items_mut(), d, d, d);
        for left in (0..rank).step_by(STRIP) {
            let height = rank - left;
            let width = STRIP.min(height);
            let mut strip = whole.part(left, left, d - left, width);
            let (mut top, bottom) = strip.split_rows(height);
            let corner = self.triangles().part(left, left, height, height);
            solve_lower(ops, scratch, corner, top.part(0, 0, height, width));
            let below = self.triangles().part(rank, left, d - rank, height);
            sub_product(ops, scratch, bottom, below, top.as_block());
        }
        inverse
    }

    /// x ← U⁻¹·x, on the rows of the pivots.
    #[inline(always)]
    pub(super) fn substitute_upper(&self, scratch: Scratch, x: BlockMut<'_, Raw<A>>) {
        solve_upper(
            self.ring.ops(),
            scratch,
            self.triangles(),
            self.inverses.items(),
            x,
        );
    }

    /// Some columns of U⁻¹, as a matrix of that width.
    pub(super) fn upper_inverse(
        &self,
        columns: core::ops::Range<usize>,
    ) -> Grid<Raw<A>, Cols, Cols> {
        let ops = self.ring.ops();
        let d = self.cols.size();
        let width = columns.len();
        let mut inverse = self.cols.spare(self.cols, d * width, || ops.zero());
        inverse.grow(d * width, || ops.zero());
        let mut x = BlockMut::new(inverse.items_mut(), d, width, width);
        for (t, j) in columns.enumerate() {
            x.row(j)[t] = ops.one();
            if j >= self.rank {
                (0..self.rank).for_each(|i| x.row(i)[t] = ops.neg(self.triangles().at(i, j)));
            }
        }
        self.substitute_upper(
            Scratch::for_shape::<Rows, Cols>(),
            x.part(0, 0, self.rank, width),
        );
        inverse
    }

    /// For each of the first `rank` positions, the pole of that row in the inverse of the pivots'
    /// block.
    pub(super) fn row_poles(&self) -> Cols::Array<u32> {
        let first = self.exponents().partition_point(|&exponent| exponent == 0);
        if first == self.rank {
            return self.cols.array(|_| 0);
        }
        self.poles_from(first)
    }

    /// `row_poles`, given the first pivot that is not a unit.
    #[inline(never)]
    fn poles_from(&self, first: usize) -> Cols::Array<u32> {
        let ops = self.ring.ops();
        let inverse = self.upper_inverse(first..self.rank);
        let exponents = &self.exponents()[first..];
        self.cols.array(|i| {
            let mut pole = 0;
            for (x, &exponent) in inverse.items()[i * exponents.len()..]
                .iter()
                .zip(exponents)
                .rev()
            {
                if exponent > pole {
                    pole = pole.max(exponent.saturating_sub(ops.valuation(x)));
                }
            }
            pole
        })
    }
}

/// The least valuation of entries that π^floor divides.
pub(super) fn least_valuation<'a, A: Arithmetic>(
    ops: &A,
    entries: impl Iterator<Item = &'a A::Raw>,
    floor: u32,
) -> u32 {
    let mut least = ops.precision();
    for entry in entries {
        least = least.min(ops.valuation(entry));
        if least <= floor {
            break;
        }
    }
    least
}
