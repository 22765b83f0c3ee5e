//! The digits of determinants, inverses, adjugates and solutions, from the triangles of full pivoting.

use super::diagonalized::{Diagonalized, least_valuation};
use crate::dim::stack::apart;
use crate::factor::flat::triangular::{solve_lower, solve_upper};
use crate::kernel::BlockMut;
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::{Buffer, Dim, Flat};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

/// U⁻¹·diag(π^−e)·L⁻¹·P times a right-hand side: the solution, with its rows in the order of the pivots.
pub struct Solved<F, Cols: Dim> {
    /// Each column is multiplied by π to its pole, and so is integral.
    pub values: F,
    pub poles: Cols::Array<u32>,
    /// Entry (i, k) is known modulo π to `known[k]` − `row_poles()[i]`.
    pub known: Cols::Array<i64>,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Diagonalized<R, Rows, Cols> {
    /// L⁻¹.
    pub fn lower_inverse(&self) -> Flat<R, Rows, Rows> {
        // Strips of columns skip the zeros above the diagonal.
        const STRIP: usize = 96;
        let ops = self.ring.ops();
        let d = self.rows.size();
        let rank = self.pivoting.rank;
        let scratch = Scratch::for_shape::<Rows, Cols>();
        let mut inverse = Flat::identity(self.ring, self.rows);
        let mut whole = inverse.block_mut();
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
    pub(super) fn substitute_upper(&self, scratch: Scratch<R::Ops>, x: BlockMut<'_, Raw<R>>) {
        solve_upper(
            self.ring.ops(),
            scratch,
            self.triangles(),
            self.inverses.items(),
            x,
        );
    }

    /// Some columns of U⁻¹. Its rows are as long as there are columns, even if the shape is static.
    pub fn upper_inverse(&self, columns: core::ops::Range<usize>) -> Flat<R, Cols, Cols> {
        let ops = self.ring.ops();
        let d = self.cols.size();
        let width = columns.len();
        let mut inverse = self.cols.spare(self.cols, d * width, || ops.zero());
        inverse.grow(d * width, || ops.zero());
        let mut x = BlockMut::new(inverse.items_mut(), d, width, width);
        for (t, j) in columns.enumerate() {
            x.row(j)[t] = ops.one();
            if j >= self.pivoting.rank {
                (0..self.pivoting.rank)
                    .for_each(|i| x.row(i)[t] = ops.neg(self.triangles().at(i, j)));
            }
        }
        self.substitute_upper(
            Scratch::for_shape::<Rows, Cols>(),
            x.part(0, 0, self.pivoting.rank, width),
        );
        Flat::whole(
            self.ring,
            self.cols,
            Cols::from_size(width).unwrap_or(self.cols),
            inverse,
        )
    }

    /// For each of the first `rank` positions, the pole of that row in the inverse of the pivots'
    /// block.
    pub fn row_poles(&self) -> Cols::Array<u32> {
        let first = self
            .pivoting
            .exponents()
            .partition_point(|&exponent| exponent == 0);
        if first == self.pivoting.rank {
            return self.cols.array(|_| 0);
        }
        self.poles_from(first)
    }

    /// `row_poles`, given the first pivot that is not a unit.
    #[inline(never)]
    fn poles_from(&self, first: usize) -> Cols::Array<u32> {
        let ops = self.ring.ops();
        let inverse = self.upper_inverse(first..self.pivoting.rank);
        let exponents = &self.pivoting.exponents()[first..];
        self.cols.array(|i| {
            let mut pole = 0;
            for (x, &exponent) in inverse.entries()[i * exponents.len()..]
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

/// The caller has checked that the matrix is square, and that a right-hand side fits it.
impl<R: Ring, D: Dim> Diagonalized<R, D, D> {
    /// det P·det U·det Q: the determinant without its power of π.
    pub fn unit(&self) -> Raw<R> {
        let ops = self.ring.ops();
        let mut unit = ops.one();
        (0..self.pivoting.rank).for_each(|l| ops.mul_assign(&mut unit, self.triangles().at(l, l)));
        if self.pivoting.row_order.is_odd() == self.pivoting.col_order.is_odd() {
            unit
        } else {
            ops.neg(&unit)
        }
    }

    /// Some columns of the adjugate, for a size of at least 2, with their rows in the order of the pivots
    /// and without their common power of π. The values are those of the lift whose missing pivots are
    /// powers of π at the precision.
    pub fn adjugate_columns<Cols: Dim>(
        &self,
        cols: Cols,
        column: &dyn Fn(usize) -> usize,
    ) -> Flat<R, D, Cols> {
        let ops = self.ring.ops();
        let d = self.rows.size();
        let scratch = Scratch::for_shape::<D, Cols>();
        let order = self.pivoting.row_order.as_slice();
        let unit = self.unit();
        let x = self.rows.grid(cols, |i, k| match order[i] == column(k) {
            true => unit.clone(),
            false => ops.zero(),
        });
        let mut x = Flat::whole(self.ring, self.rows, cols, x);
        solve_lower(ops, scratch, self.triangles(), x.block_mut());
        let largest = self.pivoting.least_valuation(d - 1);
        for l in 0..d {
            let gap = largest - self.pivoting.least_valuation(l);
            ops.shift_all_up(x.block_mut().row(l), gap as u32);
        }
        self.substitute_upper(scratch, x.block_mut());
        x
    }

    /// The solution for the right-hand side P⁻¹, whose columns are those of the inverse. The rank is full.
    #[inline(always)]
    pub fn inverse(&self) -> Solved<Flat<R, D, D>, D> {
        self.substitute_back(apart(|| self.lower_inverse()), self.pivoting.frame.digits)
    }

    /// The rank is full.
    #[inline(always)]
    pub fn solve<Cols: Dim>(&self, rhs: &Flat<R, D, Cols>) -> Solved<Flat<R, D, Cols>, Cols> {
        let order = self.pivoting.row_order.as_slice();
        let entry = |i: usize, k| rhs.block().at(order[i], k).clone();
        let mut y = Flat::whole(
            self.ring,
            self.rows,
            rhs.cols,
            self.rows.grid(rhs.cols, entry),
        );
        let scratch = Scratch::for_shape::<D, Cols>();
        solve_lower(self.ring.ops(), scratch, self.triangles(), y.block_mut());
        self.substitute_back(y, rhs.frame.digits)
    }

    /// U⁻¹·diag(π^−e)·y, for a right-hand side that has so many digits.
    #[inline(always)]
    fn substitute_back<Cols: Dim>(
        &self,
        mut y: Flat<R, D, Cols>,
        rhs_digits: u32,
    ) -> Solved<Flat<R, D, Cols>, Cols> {
        let cols = y.cols;
        let digits = self.pivoting.frame.digits;
        let poles = self.divide_by_pivots(cols, &mut y.block_mut());
        self.substitute_upper(Scratch::for_shape::<D, Cols>(), y.block_mut());

        // A change (E, e) of the data moves x by M⁻¹·(e − E·x).
        let known = cols.array(|k| {
            let valuation = match poles.items()[k] {
                0 if rhs_digits > digits => {
                    least_valuation(self.ring.ops(), y.block().col(k).iter(), 0).into()
                }
                pole => -i64::from(pole),
            };
            i64::from(rhs_digits).min(i64::from(digits) + valuation)
        });
        Solved {
            values: y,
            poles,
            known,
        }
    }

    /// x ← diag(π^−e)·x, with each column multiplied by its pole so that it stays integral. Returns
    /// the poles.
    fn divide_by_pivots<Cols: Dim>(
        &self,
        cols: Cols,
        x: &mut BlockMut<'_, Raw<R>>,
    ) -> Cols::Array<u32> {
        let ops = self.ring.ops();
        let mut poles = cols.array(|_| 0);
        if self
            .pivoting
            .exponents()
            .last()
            .is_none_or(|&largest| largest == 0)
        {
            return poles;
        }
        for (l, &exponent) in self.pivoting.exponents().iter().enumerate().rev() {
            if exponent == 0 || ops.raise_poles(poles.items_mut(), x.row(l), exponent) {
                break;
            }
        }
        let powers = cols.array(|k| ops.shift_up(&ops.one(), poles.items()[k]));
        for (l, &exponent) in self.pivoting.exponents().iter().enumerate() {
            for ((entry, &pole), power) in
                x.row(l).iter_mut().zip(poles.items()).zip(powers.items())
            {
                match exponent {
                    0 => ops.mul_assign(entry, power),
                    _ => *entry = ops.shift(entry, i64::from(pole) - i64::from(exponent)),
                }
            }
        }
        poles
    }
}
