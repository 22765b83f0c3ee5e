//! Extensions, from the flags and from PARI's polmods.

use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use super::failure::{Failure, Notes, Outcome, usage};
use super::field::Field;
use crate::text::Document;
use crate::{AnyRing, Element, Extension, Poly};

/// The polynomial of a flag, in X or in the name that its root will have.
pub fn polynomial(
    ring: AnyRing,
    flag: &str,
    text: &str,
    root: &str,
) -> Outcome<Vec<Element<AnyRing>>> {
    let read = || -> Outcome<_> {
        let poly = Poly::parse(ring, &text.replace(root, "X"))?;
        poly.coefficients()
            .iter()
            .map(|c| c.to_element().or_else(usage))
            .collect()
    };
    read().map_err(|failure| failure.within(flag))
}

/// The value of `--unramified`, if it leaves the polynomial to us.
fn degree(flag: &str) -> Option<usize> {
    flag.trim().parse().ok()
}

pub fn unramified(base: AnyRing, text: &str) -> Outcome<Extension<AnyRing>> {
    let ring = match degree(text) {
        Some(degree) => Extension::unramified(base, degree),
        None => {
            let polynomial = polynomial(base, "--unramified", text, "a")?;
            Extension::unramified_by(base, polynomial.len().saturating_sub(1), &polynomial)
        }
    };
    ring.or_else(|error| usage(format_args!("--unramified: {error}")))
}

pub fn eisenstein(base: AnyRing, text: &str) -> Outcome<Extension<AnyRing>> {
    let polynomial = polynomial(base, "--eisenstein", text, "pi")?;
    let ring = Extension::eisenstein(base, polynomial.len().saturating_sub(1), &polynomial);
    ring.or_else(|error| usage(format_args!("--eisenstein: {error}")))
}

/// Gives the field the step that polmods of this modulus stand for. If a flag gives a polynomial
/// already, the reader checks that the two agree.
pub fn adopt_polmod(field: &mut Field, modulus: String, notes: Notes) -> Outcome {
    let base = field.base(1)?;
    let given_degree = field.unramified.as_deref().and_then(degree);
    if field.eisenstein.is_some() || field.unramified.is_some() && given_degree.is_none() {
        return Ok(());
    }
    let poly = Poly::parse(base, &modulus).map_err(|error| {
        Failure::Usage(format!("the modulus of the polmods: {}", error.cause()))
    })?;
    let flag = if poly.coefficient(0).has_valuation_at_least(1) {
        field.eisenstein = Some(modulus.clone());
        "--eisenstein"
    } else if given_degree.is_some_and(|degree| poly.degree() != Some(degree)) {
        return usage(format_args!(
            "--unramified: the polmods are modulo {modulus}, which has another degree"
        ));
    } else {
        field.unramified = Some(modulus.clone());
        "--unramified"
    };
    notes.add(format_args!(
        "the polmods are read as with {flag} '{modulus}'"
    ));
    Ok(())
}

/// The polynomial that `--unramified` stands for. If we chose it and the input uses its root, that
/// may be a misreading, and a note says so.
pub fn name_generator(
    field: &Field,
    documents: &[&Document],
    notes: Notes,
) -> Outcome<Option<String>> {
    let Some(flag) = &field.unramified else {
        return Ok(None);
    };
    let base = field.base(2)?;
    if degree(flag).is_none() {
        return Ok(Some(flag.trim().replace('a', "X")));
    }
    let ring = unramified(base, flag)?;
    let polynomial = written(&ring.polynomial())?;
    let ring = AnyRing::new(ring);
    let is_used = match &field.eisenstein {
        None => documents
            .iter()
            .any(|document| document.assumes_generator(ring)),
        Some(text) => {
            let tower = AnyRing::new(eisenstein(ring, text)?);
            text.contains('a')
                || documents
                    .iter()
                    .any(|document| document.assumes_generator(tower))
        }
    };
    if is_used {
        notes.add(format_args!(
            "the generator is read as a root of {polynomial}, which is dvr's choice; other programs choose \
             other polynomials, so give the one that the input was printed with, as --unramified 'POLYNOMIAL' \
             (in Sage, R.defining_polynomial())"
        ));
    }
    Ok(Some(polynomial))
}

/// A polynomial whose coefficients are single digits, as one would type it.
fn written(coefficients: &[Element<AnyRing>]) -> Outcome<String> {
    let mut terms = Vec::new();
    for (power, coefficient) in coefficients.iter().enumerate().rev() {
        let monomial = match power {
            1 => "X".to_string(),
            _ => format!("X^{power}"),
        };
        match (coefficient.residue()?, power) {
            (0, _) => {}
            (digit, 0) => terms.push(digit.to_string()),
            (1, _) => terms.push(monomial),
            (digit, _) => terms.push(format!("{digit}*{monomial}")),
        }
    }
    Ok(terms.join(" + "))
}

/// Says which names in the polynomials of the flags are only guessed to be the ring's.
pub fn note_guesses_in_flags(field: &Field, notes: Notes) -> Outcome {
    let note_in = |flag: &str, text: &str, root: &str, ring: AnyRing| {
        if let Ok(document) = Document::polynomial(text.replace(root, "X").as_bytes()) {
            notes.guesses(flag, &document.guesses(ring));
        }
    };
    let mut ring = field.base(2)?;
    if let Some(text) = &field.unramified {
        note_in("--unramified", text, "a", ring);
        ring = AnyRing::new(unramified(ring, text)?);
    }
    if let Some(text) = &field.eisenstein {
        note_in("--eisenstein", text, "pi", ring);
    }
    Ok(())
}
