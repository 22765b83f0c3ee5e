//! Determinants of polynomial matrices, up to a non-zero constant.

use std::vec::Vec;

use crate::error::Result;
use crate::field::Ball;
use crate::matrix::entry::Operations;
use crate::matrix::{DMatrix, Matrix};
use crate::poly::Poly;
use crate::ring::Ring;

/// Polynomials whose product is the determinant, up to sign, if the terms taken for zero are zero.
///
/// A column that is constant is eliminated with integral multipliers, which is stable, and takes
/// apart any constant matrix times a triangular one. What is left is expanded without division.
pub fn determinant_factors<R: Ring>(matrix: &DMatrix<Poly<R>>) -> Result<Vec<Poly<R>>> {
    let ring = matrix.ring;
    let mut factors = Vec::new();
    let mut rows: Vec<Vec<_>> = matrix.rows().map(<[_]>::to_vec).collect();
    let is_constant = |f: &Poly<R>| f.coefficients().iter().skip(1).all(|c| c.contains_zero());
    while let Some(j) = (0..rows.len())
        .rev()
        .find(|&j| rows.iter().all(|row| is_constant(&row[j])))
    {
        let candidates = rows
            .iter()
            .enumerate()
            .filter_map(|(i, row)| Some((row[j].coefficient(0).valuation()?, i)));
        let Some((_, i)) = candidates.min() else {
            break;
        };
        let mut top = rows.swap_remove(i);
        let pivot = top.remove(j);
        // The pivot answers for its column: its higher coefficients get the column's least
        // precision.
        let mut witness = pivot.clone();
        for row in &mut rows {
            let entry = row.remove(j);
            let factor = entry.coefficient(0).checked_div(&pivot.coefficient(0))?;
            witness = witness.checked_add(
                &Poly::collect(ring, entry.coefficients().iter().skip(1).cloned()).raised(1),
            )?;
            for (target, source) in row.iter_mut().zip(&top) {
                *target = target.checked_sub(&source.scaled(&factor)?)?;
            }
        }
        factors.push(witness);
    }
    if !rows.is_empty() {
        factors.push(bird(&Matrix::from_rows(ring, &rows)?)?);
    }
    Ok(factors)
}

/// Whether the determinants at a few constants differ, which proves that it is not a constant.
pub fn determinant_varies<R: Ring>(matrix: &DMatrix<Poly<R>>) -> Result<bool> {
    let ring = matrix.ring;
    let one = Ball::exact_one(matrix.ring);
    let det_at = |x: &Ball<R>| matrix.try_map(ring, |f| f.evaluate(x))?.det();
    let first = det_at(&Ball::exact_zero(ring))?;
    let pi = one.shifted(1)?;
    for x in [one.checked_add(&pi)?, one.shifted(-1)?, pi, one] {
        if !det_at(&x)?.overlaps(&first) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Bird's algorithm: the determinant up to sign, in d − 1 matrix products.
pub fn bird<R: Ring>(matrix: &DMatrix<Poly<R>>) -> Result<Poly<R>> {
    let d = matrix.nrows();
    let mut power = matrix.clone();
    for _ in 1..d {
        let mut trace = Poly::zero_in(matrix.ring);
        for i in (0..d).rev() {
            let next = trace.checked_sub(&power[(i, i)])?;
            power[(i, i)] = core::mem::replace(&mut trace, next);
            power.block_mut().row(i)[..i].fill(Poly::zero_in(matrix.ring));
        }
        power = power.checked_mul(matrix)?;
    }
    Ok(power[(0, 0)].clone())
}
