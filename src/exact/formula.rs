//! The value of a formula in exact matrices, for the command.

use std::string::String;
use std::vec::Vec;

use super::ExactMatrix;
use super::matrix::unreadable;
use super::source::{Knowledge, Source};
use crate::error::{ErrorKind, Result};
use crate::matrix::AnyBalls;
use crate::ring::{AnyRing, Ladder, Ring};
use crate::text::ParseError;
use crate::text::formula::{Variable, evaluate_formula, formula_height};

impl ExactMatrix {
    /// The formula is known to read at these matrices' balls.
    #[doc(hidden)]
    pub fn of_formula(formula: &str, matrices: Vec<Variable<Self>>) -> Result<Self, ParseError> {
        let first = matrices[0].value.source.clone();
        let norm = |matrix: &Self| match &matrix.source.knowledge {
            Knowledge::Bounded { norm, .. } => Ok::<_, ParseError>(norm.clone()),
            _ => Ok(None),
        };
        let norms = matrices
            .iter()
            .map(|matrix| matrix.try_map(norm))
            .collect::<Result<Vec<_>, _>>()?;
        let is_vague = matrices.iter().any(|matrix| matrix.value.source.is_vague());
        let knowledge = match formula_height(formula, first.digits.ring, &norms)? {
            (Some(norm), _) => {
                Knowledge::of_rows(first.digits.ring, &std::vec![norm; first.rows], 1)
            }
            (None, false) if !is_vague => Knowledge::Unbounded,
            (None, _) => Knowledge::Vague,
        };
        let formula = String::from(formula);
        let value_in = move |ring: AnyRing| -> Result<AnyBalls> {
            let balls = matrices
                .iter()
                .map(|matrix| matrix.try_map(|exact| (exact.source.entries)(ring)));
            evaluate_formula(&formula, &balls.collect::<Result<Vec<_>>>()?).map_err(unreadable)?
        };
        // An inverse may need more digits than are asked for.
        let widest = first.digits.widest;
        let entries = move |ring: AnyRing| {
            let mut wider = Ladder::above(ring, 8 * u64::from(ring.precision()) + 256);
            let mut value = value_in(ring);
            while value
                .as_ref()
                .is_err_and(|error| error.kind() == ErrorKind::Undecided)
                && let Some(next) = wider.next().filter(|next| {
                    next.ramification_index() == 1 || next.precision() <= widest.precision()
                })
            {
                value = value_in(widest.with_precision(next.precision())?);
            }
            value?.try_map(ring, |entry| entry.transfer(ring))
        };
        let source = Source {
            entries: std::sync::Arc::new(entries),
            knowledge,
            is_final: false,
            ..first
        };
        Ok(Self { source })
    }
}
