//! A ring's parameters as plain data: its identity, its stored form, and the way to change its precision.

use core::fmt;
use std::vec::Vec;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Description {
    pub prime: u64,
    /// That of the ring at the bottom of the tower.
    pub precision: u32,
    pub series: bool,
    /// From the bottom up.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    pub extensions: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(deny_unknown_fields))]
pub struct Step {
    pub kind: StepKind,
    /// The digits of each coefficient of the monic polynomial but the leading one, without trailing zeros.
    pub polynomial: Vec<Vec<u64>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
pub enum StepKind {
    Unramified,
    Eisenstein,
}

impl Description {
    pub fn base(prime: u64, precision: u32, series: bool) -> Self {
        Self { prime, precision, series, extensions: Vec::new() }
    }

    pub fn with_precision(self, precision: u32) -> Self {
        // An Eisenstein polynomial shows itself only from the second digit on.
        let least = if self.count(StepKind::Eisenstein) > 0 { 2 } else { 1 };
        Self { precision: precision.max(least), ..self }
    }

    pub fn count(&self, kind: StepKind) -> usize {
        self.extensions.iter().filter(|step| step.kind == kind).count()
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { prime, precision, .. } = self;
        if self.series {
            write!(f, "F_{prime}[t]/t^{precision}")?
        } else {
            write!(f, "Z/{prime}^{precision}")?
        }
        self.extensions.iter().try_for_each(|step| write!(f, ", {:?} of degree {}", step.kind, step.polynomial.len()))
    }
}
