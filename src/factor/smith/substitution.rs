//! The determinant, the inverse, the adjugate, solutions and the kernel at flat precision.

use super::Diagonalized;
use super::diagonalized::least_valuation;
use crate::dim::frames::apart;
use crate::error::{Error, Result};
use crate::factor::triangular::solve_lower;
use crate::field::Ball;
use crate::kernel::BlockMut;
use crate::matrix::flat::Inexact;
use crate::matrix::product::Scratch;
use crate::matrix::{Buffer, Dim, Flat, Frame, Grid, Matrix};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

impl<R: Ring, Rows: Dim, Cols: Dim> Diagonalized<R, Rows, Cols> {
    /// A basis of the kernel, in the first columns.
    pub fn kernel(&self) -> Matrix<Ball<R>, Cols, Cols> {
        let ring = self.ring;
        let rank = self.rank();
        let free = rank..self.cols.size();
        let inverse = self.upper_inverse(free.clone());
        let poles = self.row_poles();
        let positions = self.col_order().inverse();
        Matrix::build(ring, self.cols, self.cols, |i, k| {
            match positions.as_slice()[i] {
                i if i < rank && k < free.len() => {
                    let precision = self.frame.digits - poles.items()[i];
                    Ball::raw(
                        ring,
                        inverse.items()[i * free.len() + k].clone(),
                        0,
                        precision as i32,
                    )
                }
                i if i == rank + k => Ball::exact_one(ring),
                _ => Ball::exact_zero(ring),
            }
        })
    }
}

/// The caller has checked that the matrix is square, and that a right-hand side fits it.
impl<R: Ring, D: Dim> Diagonalized<R, D, D> {
    /// The size, if every lift is invertible.
    fn invertible_side(&self) -> Result<usize> {
        let size = self.rows.size();
        if self.rank() == size {
            Ok(size)
        } else {
            Err(Error::Singular {
                rank: self.rank(),
                size,
            })
        }
    }

    /// det P·det U·det Q.
    fn unit(&self) -> Raw<R> {
        let ops = self.ring.ops();
        let mut unit = ops.one();
        (0..self.rank()).for_each(|l| ops.mul_assign(&mut unit, self.triangles().at(l, l)));
        if self.row_order().is_odd() == self.col_order().is_odd() {
            unit
        } else {
            ops.neg(&unit)
        }
    }

    /// The least valuation that pivot l can have.
    fn least_valuation(&self, l: usize) -> i64 {
        self.valuation(l).unwrap_or(self.precision())
    }

    pub fn det(&self) -> Result<Ball<R>> {
        let d = self.rows.size();
        if d == 0 {
            return Ok(Ball::exact_one(self.ring));
        }
        let valuation: i64 = (0..d).map(|l| self.least_valuation(l)).sum();
        let precision = valuation + self.precision() - self.least_valuation(d - 1);
        Ball::inexact(self.ring, self.unit(), valuation, precision)
    }

    /// Some columns of the adjugate, for a size of at least 2. The values are those of the lift
    /// whose missing pivots are powers of π at the precision.
    pub fn adjugate_columns<Cols: Dim>(
        &self,
        cols: Cols,
        column: &dyn Fn(usize) -> usize,
    ) -> Result<Matrix<Ball<R>, D, Cols>> {
        let ops = self.ring.ops();
        let d = self.rows.size();
        let width = cols.size();
        let scratch = Scratch::for_shape::<D, Cols>();
        let order = self.row_order().as_slice();
        let unit = self.unit();
        let mut x = self.rows.grid(cols, |i, k| match order[i] == column(k) {
            true => unit.clone(),
            false => ops.zero(),
        });
        let mut x = BlockMut::new(x.items_mut(), d, width, width);
        solve_lower(ops, scratch, self.triangles(), x.part(0, 0, d, width));
        let largest = self.least_valuation(d - 1);
        for l in 0..d {
            ops.shift_all_up(x.row(l), (largest - self.least_valuation(l)) as u32);
        }
        self.substitute_upper(scratch, x.part(0, 0, d, width));

        let shift: i64 = (0..d - 1).map(|l| self.least_valuation(l)).sum();
        let precision = shift + self.precision() - self.least_valuation(d - 2);
        let positions = self.col_order().inverse();
        Matrix::try_build(self.ring, self.rows, cols, |i, k| {
            let mantissa = x.as_block().at(positions.as_slice()[i], k).clone();
            Ball::inexact(self.ring, mantissa, shift, precision)
        })
    }

    pub fn inverse(&self) -> Result<Matrix<Ball<R>, D, D>> {
        self.invertible_side()?;
        let frame = Frame {
            shift: 0,
            digits: self.frame.digits,
        };
        let positions = self.row_order().inverse();
        self.substitute_back(self.rows, &mut apart(|| self.lower_inverse()), frame, |k| {
            positions.as_slice()[k]
        })
    }

    pub fn solve<Cols: Dim>(&self, rhs: &Flat<R, D, Cols>) -> Result<Matrix<Ball<R>, D, Cols>> {
        let d = self.invertible_side()?;
        let order = self.row_order().as_slice();
        let mut y = self
            .rows
            .grid(rhs.cols, |i, k| rhs.block().at(order[i], k).clone());
        let block = BlockMut::new(y.items_mut(), d, rhs.cols.size(), rhs.cols.size());
        solve_lower(
            self.ring.ops(),
            Scratch::for_shape::<D, Cols>(),
            self.triangles(),
            block,
        );
        self.substitute_back(rhs.cols, &mut y, rhs.frame, |k| k)
    }

    /// Q·U⁻¹·diag(π^−e)·y, whose column k comes from column `source(k)` of y.
    fn substitute_back<Cols: Dim>(
        &self,
        cols: Cols,
        y: &mut Grid<Raw<R>, D, Cols>,
        rhs: Frame,
        source: impl Fn(usize) -> usize,
    ) -> Result<Matrix<Ball<R>, D, Cols>> {
        let ops = self.ring.ops();
        let d = self.rows.size();
        let width = cols.size();
        let mut x = BlockMut::new(y.items_mut(), d, width, width);
        let poles = self.divide_by_pivots(cols, &mut x);
        let poles = poles.items();
        self.substitute_upper(Scratch::for_shape::<D, Cols>(), x.part(0, 0, d, width));

        // A change (E, e) of the data moves x by M⁻¹·(e − E·x).
        let x = x.as_block();
        let known = cols.array(|k| {
            let valuation = match poles[k] {
                0 if rhs.digits > self.frame.digits => {
                    least_valuation(ops, x.col(k).iter(), 0).into()
                }
                pole => -i64::from(pole),
            };
            i64::from(rhs.digits).min(i64::from(self.frame.digits) + valuation)
        });
        let row_poles = self.row_poles();
        let positions = self.col_order().inverse();
        let shift = i64::from(rhs.shift) - i64::from(self.frame.shift);
        // Each exponent is within 2N of `shift`.
        Matrix::of_inexact(self.ring, self.rows, cols, shift, |i, k| {
            let i = positions.as_slice()[i];
            let k = source(k);
            Inexact {
                mantissa: x.at(i, k).clone(),
                shift: shift - i64::from(poles[k]),
                precision: shift + known.items()[k] - i64::from(row_poles.items()[i]),
            }
        })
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
        if self.exponents().last().is_none_or(|&largest| largest == 0) {
            return poles;
        }
        for (l, &exponent) in self.exponents().iter().enumerate().rev() {
            if exponent == 0 || ops.raise_poles(poles.items_mut(), x.row(l), exponent) {
                break;
            }
        }
        let powers = cols.array(|k| ops.shift_up(&ops.one(), poles.items()[k]));
        for (l, &exponent) in self.exponents().iter().enumerate() {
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
