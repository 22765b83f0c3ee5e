//! Printing of factors and invariant subspaces.

use dvr::AnyRing;
use dvr::spectrum::{PolyFactor, Subspace};
use serde_json::json;

use crate::failure::Outcome;
use crate::output::Report;

/// The suffix numbers the names of a text, in which nothing is nested.
fn print_factor(report: &mut Report, suffix: &str, factor: &PolyFactor<AnyRing>) -> Outcome {
    let poly = factor.poly();
    report.polynomial(
        &format!("factor{suffix}"),
        poly.ring(),
        poly.coefficients().to_vec(),
    )?;
    let slope = factor.slope().map(|slope| slope.to_string());
    report.either(
        &format!("slope{suffix}"),
        slope.as_deref().unwrap_or("oo"),
        json!(slope),
    )?;
    report.plain(&format!("irreducible{suffix}"), factor.is_irreducible())
}

const UNKNOWN_SLOPE: &str = "a slope oo: the roots are zero, or may have different valuations";

pub fn print_factors(report: &mut Report, factors: &[PolyFactor<AnyRing>]) -> Outcome {
    if factors.iter().any(|factor| factor.slope().is_none()) {
        report.remark(UNKNOWN_SLOPE);
    }
    report.records("factors", factors, print_factor)
}

pub fn print_subspaces(report: &mut Report, parts: &[Subspace<AnyRing>]) -> Outcome {
    if parts.iter().any(|part| part.factor().slope().is_none()) {
        report.remark(UNKNOWN_SLOPE);
    }
    report.remark(
        "M*basis = basis*matrix; a basis is the identity on its pivots, which count from 0",
    );
    report.records("parts", parts, |report, suffix, part| {
        print_factor(report, suffix, part.factor())?;
        report.plain(&format!("pivots{suffix}"), part.pivots())?;
        report.matrix(&format!("basis{suffix}"), part.basis())?;
        report.matrix(&format!("matrix{suffix}"), part.matrix())
    })
}
