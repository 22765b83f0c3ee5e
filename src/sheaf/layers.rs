//! Matrices over K\[X\]/P^k as matrices over K, one for each power of P.
//!
//! On the basis X^c·P^t, multiplication by a polynomial matrix is block lower triangular and
//! constant along its diagonals. So a system is one tight solve over K or, if it is large, one for
//! each power of P. It takes no root of P, so it serves every kind of point.

use core::ops::Range;
use std::vec::Vec;

use super::Point;
use crate::error::Result;
use crate::factor::Smith;
use crate::field::Ball;
use crate::matrix::entry::Operations;
use crate::matrix::{DMatrix, Dyn, Matrix};
use crate::poly::{LocalRing, Poly, columns_of};
use crate::ring::Ring;

/// Solving all the layers at once costs their number squared more, so it stops at this many
/// unknowns.
const WHOLE_SYSTEM_SIZE: usize = 256;

/// With n the degree of P, entry (i·n + c, j·span + a) of layer t is the coefficient of X^c·P^t in
/// X^a times entry (i, j). A span of n makes an operator, and a span of 1 a list of vectors.
#[derive(Clone)]
pub struct Layers<R: Ring> {
    pub degree: usize,
    pub layers: Vec<DMatrix<Ball<R>>>,
}

impl<R: Ring> Layers<R> {
    pub fn new(
        point: &Point<R>,
        matrix: &DMatrix<Poly<R>>,
        count: usize,
        span: usize,
    ) -> Result<Self> {
        let ring = matrix.ring;
        let degree = point.degree();
        let (rows, cols) = (matrix.nrows(), matrix.ncols());
        crate::matrix::size::check_matrix(ring, rows * degree, cols * span * count)?;
        let len = matrix
            .iter()
            .map(|f| f.coefficients().len())
            .max()
            .unwrap_or(0);
        let local = LocalRing::new(point.polynomial().clone(), count as u32)?;
        let mut powers = std::vec![local.digits(&Poly::one_in(ring))?];
        for m in 1..len + span {
            // Multiplying a digit by X may carry a constant into the next.
            let mut carry = Poly::zero_in(ring);
            let mut next = Vec::new();
            for digit in &powers[m - 1] {
                let rest;
                (carry, rest) = digit
                    .raised(1)
                    .checked_add(&carry)?
                    .div_rem(point.polynomial())?;
                next.push(rest);
            }
            powers.push(next);
        }
        let coefficients = columns_of(ring, len, matrix.as_slice());
        let images = (0..span).map(|a| {
            local
                .stacked(&powers[a..a + len])
                .checked_mul(&coefficients)
        });
        let images = images.collect::<Result<Vec<_>>>()?;
        let layer = |t: usize| {
            Matrix::build(ring, rows * degree, cols * span, |row, col| {
                images[col % span][(t * degree + row % degree, row / degree * cols + col / span)]
                    .clone()
            })
        };
        Ok(Self {
            degree,
            layers: (0..count).map(layer).collect(),
        })
    }

    /// The operator modulo P.
    pub fn residue(&self) -> &DMatrix<Ball<R>> {
        &self.layers[0]
    }

    /// The product by a constant matrix on the left.
    pub fn premultiplied(&self, factor: &DMatrix<Ball<R>>) -> Result<Self> {
        let reshaped = |m: &DMatrix<Ball<R>>, rows: usize, cols: usize| {
            Matrix::build(m.ring, rows, cols, |i, j| {
                m.as_slice()[i * cols + j].clone()
            })
        };
        let product = |layer: &DMatrix<Ball<R>>| {
            let wide = factor.checked_mul(&reshaped(
                layer,
                factor.ncols(),
                self.degree * layer.ncols(),
            ))?;
            Ok(reshaped(&wide, layer.nrows(), layer.ncols()))
        };
        Ok(Self {
            degree: self.degree,
            layers: self.layers.iter().map(product).collect::<Result<_>>()?,
        })
    }

    /// The first `count` layers of the operator of some rows and columns of the polynomial matrix.
    pub fn part(&self, rows: Range<usize>, cols: Range<usize>, count: usize) -> Result<Self> {
        let [rows, cols] =
            [rows, cols].map(|range| range.start * self.degree..range.end * self.degree);
        let layers = self.layers[..count]
            .iter()
            .map(|layer| Ok(layer.view(rows.clone(), cols.clone())?.to_dynamic()));
        Ok(Self {
            degree: self.degree,
            layers: layers.collect::<Result<_>>()?,
        })
    }

    /// Layer t of the product with the layers of `x` that are known so far.
    fn convolution(
        &self,
        x: &[DMatrix<Ball<R>>],
        t: usize,
        width: usize,
    ) -> Result<DMatrix<Ball<R>>> {
        let zero = Matrix::zeros(self.residue().ring, self.residue().nrows(), width);
        x.iter()
            .zip(self.layers[..=t].iter().rev())
            .try_fold(zero, |sum, (x, layer)| {
                sum.checked_add(&layer.checked_mul(x)?)
            })
    }

    pub fn apply(&self, x: &Self) -> Result<Self> {
        let layers =
            (0..x.layers.len()).map(|t| self.convolution(&x.layers, t, x.residue().ncols()));
        Ok(Self {
            degree: self.degree,
            layers: layers.collect::<Result<_>>()?,
        })
    }

    /// The x that the operator maps to `rhs`, given the Smith form of its residue.
    pub fn solve(&self, residue: &Smith<R, Dyn, Dyn>, rhs: &Self) -> Result<Self> {
        if rhs.layers.len() * self.residue().nrows() <= WHOLE_SYSTEM_SIZE {
            return self.solve_whole(rhs);
        }
        let mut x = Vec::new();
        for (t, target) in rhs.layers.iter().enumerate() {
            x.push(residue.solve(&target.checked_sub(&self.convolution(
                &x,
                t,
                target.ncols(),
            )?)?)?);
        }
        Ok(Self {
            degree: self.degree,
            layers: x,
        })
    }

    /// One solve for all the layers, so that their losses do not add up.
    fn solve_whole(&self, rhs: &Self) -> Result<Self> {
        let ring = self.residue().ring;
        let n = self.residue().nrows();
        let size = n * rhs.layers.len();
        let operator = Matrix::build(ring, size, size, |i, j| match (i / n).checked_sub(j / n) {
            Some(t) => self.layers[t][(i % n, j % n)].clone(),
            None => Ball::exact_zero(ring),
        });
        let target = Matrix::build(ring, size, rhs.residue().ncols(), |i, k| {
            rhs.layers[i / n][(i % n, k)].clone()
        });
        let x = operator.solve(&target)?;
        let layers = (0..size)
            .step_by(n)
            .map(|top| Ok(x.view(top..top + n, ..)?.to_dynamic()));
        Ok(Self {
            degree: self.degree,
            layers: layers.collect::<Result<_>>()?,
        })
    }
}
