//! The local Smith form, which brings any generators of a stalk to the shape (M_m, exponents).

use std::vec::Vec;

use super::{Point, Stalk};
use crate::error::{Error, Result, same_ring};
use crate::field::{Ball, INFINITY};
use crate::limits::constants::MODULUS_DEGREE;
use crate::matrix::entry::Operations;
use crate::matrix::{DMatrix, Matrix};
use crate::poly::{LocalRing, Poly};
use crate::ring::Ring;

impl<R: Ring> Stalk<R> {
    /// The stalk that the columns of any matrix generate.
    ///
    /// No number of digits proves that P divides a polynomial. A remainder with no known non-zero
    /// digit is taken as zero, so the result is sound for the lifts with the exponents found, which
    /// are the largest that the digits allow.
    ///
    /// ```
    /// use dvr::sheaf::{Point, Stalk};
    /// use dvr::{DMatrix, ZpRing};
    ///
    /// let ring = ZpRing::<5, 20>::new();
    /// let generators = DMatrix::parse(ring, "[X, X, X^4; X, X + X^3, 0]")?;
    /// assert_eq!(Stalk::from_generators(Point::parse(ring, "X")?, &generators)?.exponents(), [1, 3]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Singular`] if the columns cannot be shown to have full rank, and
    /// [`Error::Precision`] if a remainder taken as zero is not even known to be smaller than the
    /// pivot.
    pub fn from_generators(point: Point<R>, generators: &DMatrix<Poly<R>>) -> Result<Self> {
        same_ring(point.polynomial().ring(), generators.ring)?;
        // No exponent exceeds the degree of a minor.
        let degrees = generators
            .rows()
            .map(|row| row.iter().filter_map(Poly::degree).max().unwrap_or(0));
        let most = (degrees.sum::<usize>() / point.degree() + 1)
            .min((MODULUS_DEGREE as usize / point.degree()).max(1));
        let mut order = most.min(2);
        loop {
            match Self::reduce(&point, generators, order as u32) {
                Err(Error::Singular { .. }) if order < most => order = most.min(2 * order),
                result => return result,
            }
        }
    }

    /// Column operations modulo P^order.
    fn reduce(point: &Point<R>, generators: &DMatrix<Poly<R>>, order: u32) -> Result<Self> {
        let ring = generators.ring;
        let d = generators.nrows();
        let p = point.polynomial();
        let local = LocalRing::new(p.clone(), order)?;
        let mut rest = generators
            .transpose()
            .rows()
            .map(|column| column.iter().map(|f| local.reduce(f)).collect())
            .collect::<Result<Vec<Vec<_>>>>()?;
        // `rest` is what is left, divided by P^level; `discarded` is the precision of the
        // remainders.
        let mut level = 0;
        let mut discarded = INFINITY;
        let mut columns = Vec::new();
        let mut exponents = Vec::new();
        while columns.len() < d {
            let Some(pivot) = best_pivot(&rest, p)? else {
                level += 1;
                if level == order {
                    return Err(Error::Singular {
                        rank: columns.len(),
                        size: d,
                    });
                }
                for entry in rest.iter_mut().flatten() {
                    let (quotient, remainder) = entry.div_rem(p)?;
                    // Only a reducible P leaves a remainder that is neither zero nor a unit.
                    if !remainder.contains_zero() {
                        return Err(Error::Singular {
                            rank: columns.len(),
                            size: d,
                        });
                    }
                    *entry = quotient;
                    discarded = discarded.min(remainder.precision().unwrap_or(INFINITY));
                }
                continue;
            };
            if discarded <= pivot.valuation {
                return Err(Error::Precision {
                    needed: pivot.valuation + 1,
                    known: discarded,
                });
            }
            let column = rest.swap_remove(pivot.column);
            let local = LocalRing::new(p.clone(), order - level)?;
            let inverse = local.inverse(&column[pivot.row])?;
            for other in &mut rest {
                let factor = local.mul(&other[pivot.row], &inverse)?;
                for (entry, term) in other.iter_mut().zip(&column) {
                    *entry = entry.checked_sub(&local.mul(&factor, term)?)?;
                }
                other[pivot.row] = Poly::zero_in(ring);
            }
            columns.push(column);
            exponents.push(level);
        }
        Self::new(
            point.clone(),
            Matrix::build(ring, d, d, |i, j| columns[j][i].clone()),
            exponents,
        )
    }
}

struct Pivot {
    column: usize,
    row: usize,
    /// The least among its coefficients modulo P.
    valuation: i64,
}

/// The entry that is a unit modulo P with the norm of least valuation.
fn best_pivot<R: Ring>(columns: &[Vec<Poly<R>>], point: &Poly<R>) -> Result<Option<Pivot>> {
    let mut best: Option<(i64, Pivot)> = None;
    for (column, entries) in columns.iter().enumerate() {
        for (row, entry) in entries.iter().enumerate() {
            let residue = entry.rem(point)?;
            let Some(valuation) = residue
                .coefficients()
                .iter()
                .filter_map(Ball::valuation)
                .min()
            else {
                continue;
            };
            if let Some(norm) = residue.multiplication_matrix(point)?.det()?.valuation()
                && best.as_ref().is_none_or(|(least, _)| norm < *least)
            {
                best = Some((
                    norm,
                    Pivot {
                        column,
                        row,
                        valuation,
                    },
                ));
            }
        }
    }
    Ok(best.map(|(_, pivot)| pivot))
}
