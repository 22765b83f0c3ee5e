//! The tight precisions of all coefficients of a small matrix, from every minor of X − K.
//!
//! A term of det(X − K − E) is some errors in distinct rows and columns, times the minor of the other
//! rows and columns. No two terms have the same errors, so a coefficient reaches its lightest.

use std::collections::HashMap;
use std::vec::Vec;

use super::super::paths::{NEVER, Weight, lesser};
use super::lifted::AnyElements;
use crate::ring::{AnyRing, Element, Ring};

/// The largest size. It has 12,870 minors.
pub const MOST_ROWS: usize = 8;

/// Some rows, and as many columns, as sets of bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    rows: u32,
    cols: u32,
}

struct Minor {
    /// Constant term first.
    coefficients: Vec<Element<AnyRing>>,
    /// The least weight of errors that fill its place.
    errors: Weight,
}

/// For c_1, …, c_d, the least valuation of a term with errors. One that the working digits hide counts
/// as their number.
pub fn tight_precisions(lift: &AnyElements, errors: &[Weight]) -> Vec<Weight> {
    let d = lift.nrows();
    let all = (1 << d) - 1;
    let minors = all_minors(lift, errors);
    let mut precisions = std::vec![NEVER; d];
    for (place, minor) in minors.iter().filter(|(place, _)| place.rows != all) {
        let others = Place {
            rows: all ^ place.rows,
            cols: all ^ place.cols,
        };
        let errors = minors[&others].errors;
        for (precision, c) in precisions.iter_mut().rev().zip(&minor.coefficients) {
            if errors < *precision {
                let valuation = c.valuation().unwrap_or(lift.ring.precision());
                *precision = lesser(*precision, errors + Weight::from(valuation));
            }
        }
    }
    precisions
}

/// Expands each minor along its first row. A set of rows comes after its parts.
fn all_minors(lift: &AnyElements, errors: &[Weight]) -> HashMap<Place, Minor> {
    let ring = lift.ring;
    let d = lift.nrows();
    let empty = Minor {
        coefficients: std::vec![ring.one()],
        errors: 0.0,
    };
    let mut minors = HashMap::from([(Place { rows: 0, cols: 0 }, empty)]);
    for rows in 1u32..1 << d {
        let i = rows.trailing_zeros() as usize;
        for cols in (1u32..1 << d).filter(|cols| cols.count_ones() == rows.count_ones()) {
            let degree = (rows & cols).count_ones() as usize;
            let mut minor = Minor {
                coefficients: std::vec![ring.zero(); degree + 1],
                errors: NEVER,
            };
            for (position, j) in (0..d).filter(|j| cols >> j & 1 == 1).enumerate() {
                let rest = &minors[&Place {
                    rows: rows ^ 1 << i,
                    cols: cols ^ 1 << j,
                }];
                minor.errors = lesser(minor.errors, errors[i * d + j] + rest.errors);
                for (power, c) in rest.coefficients.iter().enumerate() {
                    let signed = if position % 2 == 0 { c.clone() } else { -c };
                    minor.coefficients[power] -= &signed * &lift[(i, j)];
                    if i == j {
                        minor.coefficients[power + 1] += signed;
                    }
                }
            }
            minors.insert(Place { rows, cols }, minor);
        }
    }
    minors
}
