//! One invariant subspace of one lift, and the blocks that it cuts the lift into.

use core::ops::Range;
use std::vec;
use std::vec::Vec;

use crate::error::Result;
use crate::factor::flat::powers::PowerTable;
use crate::factor::lifted::{AnyElements, in_ring};
use crate::field::Ball;
use crate::matrix::{AnyBalls, Frame, Matrix};
use crate::poly::Integral;
use crate::ring::arithmetic::common_valuation;
use crate::ring::{AnyRing, Context, Element};

/// A square matrix, with the powers that its polynomials take.
pub struct Powers {
    pub matrix: AnyElements,
    table: PowerTable,
    count: usize,
}

impl Powers {
    /// For polynomials of about this degree.
    pub fn new(matrix: AnyElements, degree: usize) -> Self {
        let count = degree.isqrt().max(1);
        let table = PowerTable::new(&matrix.heap_flat(Frame::whole(matrix.ring)), count);
        Self {
            matrix,
            table,
            count,
        }
    }

    pub fn evaluate(&self, poly: &Integral) -> AnyElements {
        let (ring, d, count) = (self.matrix.ring, self.matrix.nrows(), self.count);
        let rows = poly.degree() / count + 1;
        let coefficients: AnyElements = Matrix::build(ring, rows, count, |row, j| {
            poly.coefficient(row * count + j)
        });
        let frame = Frame::whole(ring);
        Matrix::from_flat(
            ring,
            d,
            d,
            frame,
            &self.table.evaluate(&coefficients.heap_flat(frame)),
        )
    }
}

fn block(matrix: &AnyElements, rows: Range<usize>, cols: Range<usize>) -> AnyElements {
    Matrix::build(matrix.ring, rows.len(), cols.len(), |i, j| {
        matrix[(rows.start + i, cols.start + j)].clone()
    })
}

pub fn unimodular_inverse(matrix: &AnyElements) -> Result<AnyElements> {
    matrix.inverse()?.try_map(matrix.ring, Ball::to_element)
}

/// A subspace of every lift.
pub struct Found {
    pub basis: AnyBalls,
    pub pivots: Vec<usize>,
    pub matrix: AnyBalls,
}

impl Found {
    pub fn whole(matrix: &AnyBalls) -> Self {
        Self {
            basis: Matrix::identity(matrix.ring, matrix.nrows()),
            pivots: (0..matrix.nrows()).collect(),
            matrix: matrix.clone(),
        }
    }
}

/// With the pivots first, the subspace has the basis [1; Y], and the lift is similar to [A, C; R, D].
pub struct Blocks {
    /// The rows of the lift, in their new order.
    pub order: Vec<usize>,
    /// Y.
    pub graph: AnyElements,
    /// A.
    pub restriction: AnyElements,
    /// C, and then the block of the lift below it.
    pub coupling: AnyElements,
    corner: AnyElements,
    /// The valuation of R.
    pub digits: i64,
    /// The digits that the kernel loses: the last Smith valuation of the factor's value that is not ∞.
    pub gap: i64,
}

impl Blocks {
    /// For the kernel of a factor at the lift, which has this dimension.
    pub fn new(powers: &Powers, factor: &Integral, dimension: usize) -> Result<Self> {
        let lift = &powers.matrix;
        let (ring, d, k) = (lift.ring, lift.nrows(), dimension);
        let value = powers.evaluate(factor).eliminated()?;
        let basis = block(&value.right(), 0..d, d - k..d);
        let plu = in_ring(&basis, ring.with_precision(1)?).plu()?;
        let mut order = plu.p().as_slice().to_vec();
        order[..k].sort_unstable();
        order[k..].sort_unstable();
        let rows_of =
            |rows: &[usize]| Matrix::build(ring, rows.len(), k, |i, j| basis[(rows[i], j)].clone());
        let graph: AnyElements =
            rows_of(&order[k..]).checked_mul(&unimodular_inverse(&rows_of(&order[..k]))?)?;

        let permuted = |cols: &[usize]| -> AnyElements {
            Matrix::build(ring, d, cols.len(), |i, j| {
                lift[(order[i], cols[j])].clone()
            })
        };
        let right = permuted(&order[k..]);
        let image = right
            .checked_mul(&graph)?
            .checked_add(&permuted(&order[..k]))?;
        let restriction = block(&image, 0..k, 0..k);
        let residual = block(&image, k..d, 0..k).checked_sub(&graph.checked_mul(&restriction)?)?;
        Ok(Self {
            digits: common_valuation(ring.ops(), residual.iter().map(|entry| &entry.raw)).into(),
            coupling: block(&right, 0..k, 0..d - k),
            corner: block(&right, k..d, 0..d - k),
            gap: value.valuation(d - k - 1).unwrap_or(value.precision()),
            order,
            graph,
            restriction,
        })
    }

    /// D.
    pub fn quotient(&self) -> Result<AnyElements> {
        self.corner
            .checked_sub(&self.graph.checked_mul(&self.coupling)?)
    }

    /// For π^shift times the lift. `precision` gives those of [A; Y] before that scaling, row by row.
    pub fn to_balls(
        &self,
        home: AnyRing,
        shift: i64,
        precision: impl Fn(usize) -> i64,
    ) -> Result<Found> {
        let (d, k) = (self.order.len(), self.restriction.nrows());
        let ball = |entry: &Element<AnyRing>, index| {
            Ball::from(entry.clone())
                .with_precision(precision(index))
                .transfer(home)
        };
        let mut positions = vec![0; d];
        self.order
            .iter()
            .enumerate()
            .for_each(|(position, &row)| positions[row] = position);
        Ok(Found {
            basis: Matrix::try_build(home, d, k, |i, j| match positions[i] {
                pivot if pivot < k => Ok(Ball::integer(home, u8::from(pivot == j))),
                row => ball(&self.graph[(row - k, j)], row * k + j),
            })?,
            pivots: self.order[..k].to_vec(),
            matrix: Matrix::try_build(home, k, k, |i, j| {
                ball(&self.restriction[(i, j)], i * k + j)?.shifted(shift)
            })?,
        })
    }
}
