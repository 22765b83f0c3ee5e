//! Printing of characteristic polynomials, slopes, eigenvalues and roots.

use dvr::spectrum::{Cluster, Eigen, NewtonPolygon, Roots};
use dvr::{Ball, DMatrix, Poly, Ring, Scalar};
use serde_json::json;

use crate::failure::{Outcome, usage};
use crate::output::Report;

/// The lists have the constant term first, and the leading 1.
pub fn print_charpoly<R: Ring>(
    report: &mut Report,
    mut coefficients: Vec<Ball<R>>,
    mut tight: Vec<bool>,
    is_reversed: bool,
) -> Outcome {
    if is_reversed {
        coefficients.reverse();
        tight.reverse();
    }
    report.polynomial("charpoly", coefficients[0].ring(), coefficients)?;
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
    report.remark("slopes: valuations of roots that every lift has, each with its multiplicity");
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
    // Exact input may need more digits than N to tell its values apart.
    let ring = pairs.first().map_or(ring, |pair| pair.value().ring());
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
    print_others(report, eigen.clusters(), eigen.others())
}

pub fn print_eigenvalues<R: Ring>(report: &mut Report, size: usize, values: &Roots<R>) -> Outcome {
    report.numbers("values", values.simple())?;
    print_others(report, values.clusters(), size - values.simple().len())
}

fn print_others<R: Ring>(report: &mut Report, clusters: &[Cluster<R>], others: usize) -> Outcome {
    print_clusters(report, clusters)?;
    if others > 0 {
        report.remark("the others are in the clusters, or outside the field");
    }
    report.plain("others", others)
}

fn print_clusters<R: Ring>(report: &mut Report, clusters: &[Cluster<R>]) -> Outcome {
    let discs: Vec<_> = clusters
        .iter()
        .map(|cluster| cluster.disc().clone())
        .collect();
    report.numbers("clusters", &discs)?;
    report.plain(
        "cluster_sizes",
        clusters.iter().map(Cluster::count).collect::<Vec<_>>(),
    )?;
    if !clusters.is_empty() {
        report.remark("multiple: which clusters are known to be one root, of that multiplicity");
    }
    report.plain(
        "multiple",
        clusters
            .iter()
            .map(Cluster::is_multiple_root)
            .collect::<Vec<_>>(),
    )
}

/// The polynomial whose coefficients are a row or a column, constant term first.
pub fn polynomial_of<T: Scalar>(matrix: &DMatrix<T>) -> Outcome<Poly<T::Ring>> {
    if matrix.nrows().min(matrix.ncols()) != 1 {
        return usage(
            "expected a polynomial, or its coefficients as one row or one column, constant term first",
        );
    }
    Ok(Poly::new(
        matrix.ring(),
        matrix.to_balls().as_slice().to_vec(),
    )?)
}

pub fn print_roots<R: Ring>(report: &mut Report, roots: &Roots<R>) -> Outcome {
    report.numbers("roots", roots.simple())?;
    print_clusters(report, roots.clusters())?;
    report.plain("outside", roots.outside())?;
    let Some(bound) = roots.distant_at_most() else {
        return Ok(());
    };
    report.remark("distant: a lift has at most so many more roots, whose valuations are at most distant_at_most");
    report.plain("distant", roots.distant())?;
    report.either("distant_at_most", bound, json!(bound.to_string()))
}
