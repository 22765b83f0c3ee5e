//! The names of characteristic polynomials, slopes, eigenvalues, roots, factors and invariant subspaces.

use std::vec;
use std::vec::Vec;

use super::results::{Item, Report, Results, Value};
use crate::spectrum::{Cluster, Eigen, NewtonPolygon, PolyFactor, Roots, Subspace};
use crate::{AnyRing, Ball, DMatrix};

const UNKNOWN_SLOPE: &str = "a slope oo: the roots are zero, or may have different valuations";

impl Results {
    /// The lists have the constant term first, and the leading 1.
    pub fn of_charpoly(
        mut coefficients: Vec<Ball<AnyRing>>,
        mut tight: Vec<bool>,
        is_reversed: bool,
    ) -> Self {
        if is_reversed {
            coefficients.reverse();
            tight.reverse();
        }
        Self::new(move |report| {
            report.put("charpoly", Value::Coefficients(coefficients));
            report.remark(
                "tight: which coefficients are known to have all their digits, constant term first",
            );
            report.put("tight", Value::flags(tight));
        })
    }

    pub fn of_slopes(polygon: NewtonPolygon) -> Self {
        Self::new(move |report| {
            report.remark(
                "slopes: valuations of roots that every lift has, each with its multiplicity",
            );
            report.put("slopes", Value::Slopes(polygon.slopes().collect()));
            report.put("undecided", Value::count(polygon.undecided()));
            report.put(
                "undecided_at_least",
                Value::Fraction(polygon.undecided_at_least()),
            );
            report.put("zeros", Value::count(polygon.zeros()));
        })
    }
}

pub fn put_eigen(report: &mut dyn Report, ring: AnyRing, eigen: &Eigen<AnyRing>) {
    let pairs = eigen.pairs();
    let d = pairs.len() + eigen.others();
    // Exact input may need more digits than N to tell its values apart.
    let ring = pairs.first().map_or(ring, |pair| pair.value().ring());
    let values = pairs.iter().map(|pair| pair.value().clone());
    let right = DMatrix::from_fn(ring, d, pairs.len(), |i, k| {
        pairs[k].right()[(i, 0)].clone()
    });
    let left = DMatrix::from_fn(ring, pairs.len(), d, |k, j| pairs[k].left()[(0, j)].clone());
    report.put("values", Value::Numbers(values.collect()));
    report.put("vectors", Value::Vectors(right));
    report.put("left_vectors", Value::Vectors(left));
    put_others(report, eigen.clusters(), eigen.others());
}

pub fn put_eigenvalues(report: &mut dyn Report, size: usize, values: &Roots<AnyRing>) {
    report.put("values", Value::Numbers(values.simple().to_vec()));
    put_others(report, values.clusters(), size - values.simple().len());
}

fn put_others(report: &mut dyn Report, clusters: &[Cluster<AnyRing>], others: usize) {
    put_clusters(report, clusters);
    if others > 0 {
        report.remark("the others are in the clusters, or outside the field");
    }
    report.put("others", Value::count(others));
}

fn put_clusters(report: &mut dyn Report, clusters: &[Cluster<AnyRing>]) {
    let discs = clusters.iter().map(|cluster| cluster.disc().clone());
    report.put("clusters", Value::Numbers(discs.collect()));
    report.put(
        "cluster_sizes",
        Value::counts(clusters.iter().map(Cluster::count)),
    );
    if !clusters.is_empty() {
        report.remark("multiple: which clusters are known to be one root, of that multiplicity");
    }
    report.put(
        "multiple",
        Value::flags(clusters.iter().map(Cluster::is_multiple_root)),
    );
}

pub fn put_roots(report: &mut dyn Report, roots: &Roots<AnyRing>) {
    report.put("roots", Value::Numbers(roots.simple().to_vec()));
    put_clusters(report, roots.clusters());
    report.put("outside", Value::count(roots.outside()));
    if let Some(bound) = roots.distant_at_most() {
        report.remark("distant: a lift has at most so many more roots, whose valuations are at most distant_at_most");
        report.put("distant", Value::count(roots.distant()));
        report.put("distant_at_most", Value::Fraction(Some(bound)));
    }
}

fn item(name: &'static str, value: Value) -> Item {
    Item { name, value }
}

fn factor_record(factor: &PolyFactor<AnyRing>) -> Vec<Item> {
    vec![
        item(
            "factor",
            Value::Coefficients(factor.poly().coefficients().to_vec()),
        ),
        item("slope", Value::Fraction(factor.slope())),
        item("irreducible", Value::Flag(factor.is_irreducible())),
    ]
}

pub fn put_factors(report: &mut dyn Report, factors: &[PolyFactor<AnyRing>]) {
    if factors.iter().any(|factor| factor.slope().is_none()) {
        report.remark(UNKNOWN_SLOPE);
    }
    report.put(
        "factors",
        Value::Records(factors.iter().map(factor_record).collect()),
    );
}

pub fn put_subspaces(report: &mut dyn Report, parts: &[Subspace<AnyRing>]) {
    if parts.iter().any(|part| part.factor().slope().is_none()) {
        report.remark(UNKNOWN_SLOPE);
    }
    report.remark(
        "M*basis = basis*matrix; a basis is the identity on its pivots, which count from 0",
    );
    let record = |part: &Subspace<AnyRing>| {
        let mut record = factor_record(part.factor());
        record.extend([
            item("pivots", Value::counts(part.pivots().iter().copied())),
            item("basis", Value::Matrix(part.basis().clone())),
            item("matrix", Value::Matrix(part.matrix().clone())),
        ]);
        record
    };
    report.put("parts", Value::Records(parts.iter().map(record).collect()));
}
