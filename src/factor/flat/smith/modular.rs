//! Kernels and solutions in R/π^N itself, where full pivoting is an exact identity.

use super::Diagonalized;
use crate::factor::flat::triangular::solve_lower;
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::{Buffer, Const, Dim, Flat};
use crate::ring::Ring;
use crate::ring::methods::*;

impl<R: Ring, Rows: Dim, Cols: Dim> Diagonalized<R, Rows, Cols> {
    /// A solution with its rows in the order of the pivots. If there is none, the error is a row of
    /// L⁻¹·P·rhs that its pivot does not divide.
    pub fn solve_modular<K: Dim>(&self, rhs: &Flat<R, Rows, K>) -> Result<Flat<R, Cols, K>, usize> {
        let ops = self.ring.ops();
        let (height, width, rank) = (self.rows.size(), rhs.cols.size(), self.pivoting.rank);
        let scratch = Scratch::for_shape::<Rows, K>();
        let order = self.pivoting.row_order.as_slice();
        let permuted = self
            .rows
            .grid(rhs.cols, |i, k| rhs.block().at(order[i], k).clone());
        let mut y = Flat::whole(self.ring, self.rows, rhs.cols, permuted);
        let mut rows = y.block_mut();
        let (mut top, bottom) = rows.split_rows(rank);
        let corner = self.triangles().part(0, 0, rank, rank);
        solve_lower(ops, scratch, corner, top.part(0, 0, rank, width));
        let below = self.triangles().part(rank, 0, height - rank, rank);
        sub_product(ops, scratch, bottom, below, top.as_block());

        let exponent = |l: usize| self.pivoting.exponent(l);
        let is_divisible = |l: usize| {
            y.block()
                .row(l)
                .iter()
                .all(|x| ops.divisible(x, exponent(l)))
        };
        if let Some(l) = (0..height).find(|&l| !is_divisible(l)) {
            return Err(l);
        }
        let quotients = self.cols.grid(rhs.cols, |l, k| match l < rank {
            true => ops.quotient(y.block().at(l, k), exponent(l)),
            false => ops.zero(),
        });
        let mut x = Flat::whole(self.ring, self.cols, rhs.cols, quotients);
        self.substitute_upper(scratch, x.block_mut().part(0, 0, rank, width));
        Ok(x)
    }

    /// Row l of L⁻¹, as a column.
    pub fn lower_inverse_row(&self, l: usize) -> Flat<R, Rows, Const<1>> {
        let ops = self.ring.ops();
        let mut row = self.rows.grid(Const, |j, _| ops.natural((j == l).into()));
        for j in (0..l.min(self.pivoting.rank)).rev() {
            let (unknown, found) = row.items_mut().split_at_mut(j + 1);
            let column = self.triangles().part(j + 1, j, l - j, 1).col(0);
            ops.sub_dot(&mut unknown[j], found.iter().zip(column.iter()));
        }
        Flat::whole(self.ring, self.rows, Const, row)
    }
}
