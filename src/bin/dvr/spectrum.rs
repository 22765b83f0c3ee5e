//! Printing of characteristic polynomials, slopes, eigenvalues and roots.

use dvr::factor::Charpoly;
use dvr::spectrum::{Eigen, NewtonPolygon, Roots};
use dvr::{Ball, DMatrix, Dyn, Poly, Ring, Scalar};
use serde_json::json;

use crate::failure::{Outcome, usage};
use crate::output::Report;

pub fn print_charpoly<R: Ring>(
    report: &mut Report,
    charpoly: &Charpoly<R, Dyn>,
    is_reversed: bool,
) -> Outcome {
    let mut coefficients: Vec<_> = charpoly.coefficients().collect();
    let mut tight: Vec<_> = (0..=charpoly.degree())
        .map(|power| charpoly.is_tight(power))
        .collect();
    if is_reversed {
        coefficients.reverse();
        tight.reverse();
    }
    report.polynomial("charpoly", charpoly.ring(), coefficients)?;
    report.remark(
        "tight: which coefficients are known to have all their digits, constant term first",
    );
    report.plain("tight", tight)
}

pub fn print_slopes(report: &mut Report, polygon: &NewtonPolygon) -> Outcome {
    let text: Vec<_> = polygon
        .slopes()
        .map(|slope| format!("[{}, {}]", slope.valuation(), slope.multiplicity()))
        .collect();
    let json = polygon.slopes().map(|slope| {
        json!({"valuation": slope.valuation().to_string(), "multiplicity": slope.multiplicity()})
    });
    report.remark("slopes: valuations of eigenvalues of every lift, each with its multiplicity");
    report.either(
        "slopes",
        format_args!("[{}]", text.join(", ")),
        json.collect(),
    )?;
    report.plain("undecided", polygon.undecided())?;
    let bound = polygon.undecided_at_least().map(|bound| bound.to_string());
    report.either(
        "undecided_at_least",
        bound.as_deref().unwrap_or("oo"),
        json!(bound),
    )?;
    report.plain("zeros", polygon.zeros())
}

pub fn print_eigen<R: Ring>(report: &mut Report, ring: R, eigen: &Eigen<R>) -> Outcome {
    let pairs = eigen.pairs();
    let d = pairs.len() + eigen.others();
    let values: Vec<_> = pairs.iter().map(|pair| pair.value().clone()).collect();
    let right = DMatrix::from_fn(ring, d, pairs.len(), |i, k| {
        pairs[k].right()[(i, 0)].clone()
    });
    let left = DMatrix::from_fn(ring, pairs.len(), d, |k, j| pairs[k].left()[(0, j)].clone());
    report.numbers("values", &values)?;
    if pairs.is_empty() {
        // As text, a matrix without columns has no form.
        report.either("vectors", "[;]", vec![json!([]); d].into())?;
        report.either("left_vectors", "[;]", json!([]))?;
    } else {
        report.matrix("vectors", &right)?;
        report.matrix("left_vectors", &left)?;
    }
    if eigen.others() > 0 {
        report.remark("the others are outside the field, multiple, or not isolated by the digits");
    }
    report.plain("others", eigen.others())
}

/// The polynomial whose coefficients are a row or a column, constant term first.
pub fn polynomial_of<T: Scalar>(matrix: &DMatrix<T>) -> Outcome<Poly<T::Ring>> {
    if matrix.nrows().min(matrix.ncols()) != 1 {
        return usage("roots takes the coefficients as one row or one column, constant term first");
    }
    Ok(Poly::new(
        matrix.ring(),
        matrix.to_balls().as_slice().to_vec(),
    )?)
}

pub fn print_roots<R: Ring>(report: &mut Report, roots: &Roots<R>) -> Outcome {
    let discs: Vec<Ball<R>> = roots.clusters().iter().map(|c| c.disc().clone()).collect();
    let counts: Vec<_> = roots
        .clusters()
        .iter()
        .map(|cluster| cluster.count())
        .collect();
    report.numbers("roots", roots.simple())?;
    report.numbers("clusters", &discs)?;
    report.plain("cluster_sizes", counts)?;
    report.plain("outside", roots.outside())
}
