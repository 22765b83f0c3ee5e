//! Elimination with full pivoting by valuation, which gives the Smith form.

mod kernel;
mod solve;

pub use kernel::{Kernel, Rank};

use super::panel::{Panel, Side};
use super::triangular::{solve_lower, solve_upper};
use super::{Permutation, debug_by};
use crate::error::Result;
use crate::field::Ball;
use crate::kernel::{Block, BlockMut};
use crate::matrix::product::Scratch;
use crate::matrix::{Buffer, Dim, Frame, Grid, Matrix, Scalar};
use crate::ring::{Arithmetic, Element, Raw, Ring};

/// The result of [`Matrix::smith`]. It is also the factorization to keep for repeated
/// [solving](Self::solve).
#[derive(Clone)]
pub struct Smith<A: Ring, R: Dim, C: Dim> {
    // P·M·Q = L·diag(π^e)·U. Both triangles are integral and held in `work`; L has ones on its
    // diagonal, and U units. Past the rank, the diagonal is zero and the triangles are the identity.
    ring: A,
    rows: R,
    cols: C,
    frame: Frame,
    work: Grid<Raw<A>, R, C>,
    row_order: Permutation<R>,
    col_order: Permutation<C>,
    rank: usize,
    exponents: C::Array<u32>,
    /// Of the diagonal of U.
    inverses: C::Array<Raw<A>>,
}

impl<T: Scalar, R: Dim, C: Dim> Matrix<T, R, C> {
    /// The Smith form of a matrix of any shape: unimodular `left` and `right` for which
    /// left·M·right is diagonal, with powers of π that increase.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<2, 3>, 3, 3>::from([[4, 2, 6], [4, 5, 6], [8, 8, 2]]);
    /// let smith = m.smith()?;
    /// assert!(smith.valuations().eq([Some(0), Some(1), Some(2)]));
    /// assert_eq!(smith.left() * m * smith.right(), SMatrix::from([[1, 0, 0], [0, 2, 0], [0, 0, 4]]));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only if an entry is of another ring.
    pub fn smith(&self) -> Result<Smith<T::Ring, R, C>> {
        let (frame, mut panel) = (self.frame()?, Panel::new(self.ring, self.rows, self.cols));
        panel.load(self.iter().map(|entry| entry.to_flat(frame)));
        Ok(Smith::new(panel, frame))
    }
}

impl<A: Ring, R: Dim, C: Dim> Smith<A, R, C> {
    fn new(mut panel: Panel<A, R, C>, frame: Frame) -> Self {
        let (ring, rows, cols) = (panel.ring, panel.rows, panel.cols);
        let (core, height, width) = (ring.core(), rows.size(), cols.size());
        let (mut row_order, mut col_order) = (Permutation::identity(rows), Permutation::identity(cols));
        let (mut exponents, mut inverses) = (cols.array(|_| 0), cols.array(|_| core.one()));
        // π^level divides all that is left, and π^(level + 1) the columns from `candidates` on. Pivots
        // of valuation `level` keep both facts true, so a column is tried once at each level.
        let (mut rank, mut level, mut candidates) = (0, 0, width);
        while rank < height.min(width) && level < frame.digits {
            if candidates == rank {
                panel.flush(rank, rank);
                let work = panel.work_mut();
                let rest = (rank..height).flat_map(|i| &work.as_block().row_slice(i)[rank..]);
                (level, candidates) = (least_valuation(core, rest, level + 1), width);
                continue;
            }
            panel.fetch(Side::Column, panel.pending, rank, rank);
            let column = &panel.vector(Side::Column, panel.pending)[rank..];
            if let Some(offset) = column.iter().position(|entry| !core.divisible(entry, level + 1)) {
                row_order.swap(rank, rank + offset);
                inverses.items_mut()[rank] = panel.pivot(rank, rank + offset, Some(level));
                exponents.items_mut()[rank] = level;
                if level > 0 {
                    panel.work_mut().row(rank)[rank..].iter_mut().for_each(|x| *x = core.shift_down(x, level));
                }
                rank += 1;
            } else {
                candidates -= 1;
                col_order.swap(rank, candidates);
                panel.swap_cols(rank, candidates);
            }
        }
        (rank..height).for_each(|i| panel.work_mut().row(i)[rank..].fill(core.zero()));
        let mut work = rows.spare(cols, height * width, || core.zero());
        work.append(0, panel.work().iter().cloned());
        Self { ring, rows, cols, frame, work, row_order, col_order, rank, exponents, inverses }
    }

    fn triangles(&self) -> Block<'_, Raw<A>> {
        Block::new(self.work.items(), self.rows.size(), self.cols.size(), self.cols.size())
    }

    fn exponents(&self) -> &[u32] {
        &self.exponents.items()[..self.rank]
    }

    /// The valuations on the diagonal, in increasing order, one for each of min(rows, columns).
    /// They are the same for every lift. `None` stands for one that reaches the precision of M.
    pub fn valuations(&self) -> impl ExactSizeIterator<Item = Option<i64>> {
        let valuation = |exponent: &u32| i64::from(*exponent) + i64::from(self.frame.shift);
        (0..self.rows.size().min(self.cols.size())).map(move |l| self.exponents().get(l).map(valuation))
    }

    /// The Smith form of every lift. Its entries are exact, but for those that
    /// [`valuations`](Self::valuations) does not know.
    pub fn diagonal(&self) -> Matrix<Ball<A>, R, C> {
        let (ring, Frame { shift, digits }) = (self.ring, self.frame);
        Matrix::build(ring, self.rows, self.cols, |i, j| match self.exponents().get(i) {
            _ if i != j => Ball::exact_zero(ring),
            Some(&exponent) => Ball::power_of_uniformizer(ring, shift + exponent as i32),
            None => Ball::raw(ring, ring.core().zero(), shift, shift + digits as i32),
        })
    }

    /// The row transformation. It is a choice, good for every lift to the precision of M.
    pub fn left(&self) -> Matrix<Element<A>, R, R> {
        let (inverse, positions, d) = (self.lower_inverse(), self.row_order.inverse(), self.rows.size());
        let entry = |i: usize, j: usize| Element::new(self.ring, inverse.items()[i * d + positions.items()[j]].clone());
        Matrix::build(self.ring, self.rows, self.rows, entry)
    }

    /// The column transformation. It is a choice, good for every lift to the precision of M.
    pub fn right(&self) -> Matrix<Element<A>, C, C> {
        let (inverse, positions, d) =
            (self.upper_inverse(0..self.cols.size()), self.col_order.inverse(), self.cols.size());
        let entry = |i: usize, j: usize| Element::new(self.ring, inverse.items()[positions.items()[i] * d + j].clone());
        Matrix::build(self.ring, self.cols, self.cols, entry)
    }

    /// L⁻¹.
    fn lower_inverse(&self) -> Grid<Raw<A>, R, R> {
        // Strips of columns skip the zeros above the diagonal.
        const STRIP: usize = 96;
        let (core, d, rank, scratch) = (self.ring.core(), self.rows.size(), self.rank, Scratch::for_shape::<R, C>());
        let mut inverse = self.rows.grid(self.rows, |i, j| if i == j { core.one() } else { core.zero() });
        let mut whole = BlockMut::new(inverse.items_mut(), d, d, d);
        for left in (0..rank).step_by(STRIP) {
            let (width, height) = (STRIP.min(rank - left), rank - left);
            let mut strip = whole.part(left, left, d - left, width);
            let (mut top, bottom) = strip.split_rows(height);
            solve_lower(
                core,
                scratch,
                self.triangles().part(left, left, height, height),
                top.part(0, 0, height, width),
            );
            let below = self.triangles().part(rank, left, d - rank, height);
            crate::matrix::product::sub_product(core, scratch, bottom, below, top.as_block());
        }
        inverse
    }

    /// Some columns of U⁻¹, as a matrix of that width.
    fn upper_inverse(&self, columns: core::ops::Range<usize>) -> Grid<Raw<A>, C, C> {
        let (core, d, rank, width) = (self.ring.core(), self.cols.size(), self.rank, columns.len());
        let mut inverse = self.cols.spare(self.cols, d * width, || core.zero());
        inverse.grow(d * width, || core.zero());
        let mut x = BlockMut::new(inverse.items_mut(), d, width, width);
        for (t, j) in columns.enumerate() {
            x.row(j)[t] = core.one();
            if j >= rank {
                (0..rank).for_each(|i| x.row(i)[t] = core.neg(self.triangles().at(i, j)));
            }
        }
        let scratch = Scratch::for_shape::<R, C>();
        solve_upper(core, scratch, self.triangles(), self.inverses.items(), x.part(0, 0, rank, width));
        inverse
    }

    /// For each of the first `rank` positions, the pole of that row of the inverse of the pivots' block.
    fn row_poles(&self) -> C::Array<u32> {
        let (core, first) = (self.ring.core(), self.exponents().partition_point(|&exponent| exponent == 0));
        let (inverse, exponents) = (self.upper_inverse(first..self.rank), &self.exponents()[first..]);
        self.cols.array(|i| {
            let terms = inverse.items()[i * exponents.len()..].iter().zip(exponents).rev();
            terms.fold(
                0,
                |pole, (x, &exponent)| {
                    if exponent > pole { exponent.saturating_sub(core.valuation(x)).max(pole) } else { pole }
                },
            )
        })
    }
}

/// The least valuation of entries that π^floor divides.
fn least_valuation<'a, A: Arithmetic>(core: &A, entries: impl Iterator<Item = &'a A::Raw>, floor: u32) -> u32 {
    let mut least = core.precision();
    for entry in entries {
        least = least.min(core.valuation(entry));
        if least <= floor {
            break;
        }
    }
    least
}

debug_by!([A: Ring, R: Dim, C: Dim] Smith A R C: diagonal);
