//! A ring's parameters as plain data: its identity, its stored form, and the way to change its
//! precision.

use core::fmt;
use std::vec::Vec;

use super::Size;
use super::prime::is_prime;
use super::residue_field::ResidueField;
use crate::error::{Error, Result, at_most, require};
use crate::limits::constants::{ELEMENT_BITS, EXTENSION_DEGREE, EXTENSION_STEPS};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Description {
    pub prime: u64,
    /// The precision of the ring at the bottom of the tower.
    pub precision: u32,
    pub series: bool,
    /// The steps of the tower, from the bottom up.
    #[cfg_attr(feature = "serde", serde(default))]
    pub extensions: Vec<Step>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Step {
    pub kind: StepKind,
    /// The digits of each coefficient of the monic polynomial but the leading one, without trailing
    /// zeros.
    pub polynomial: Vec<Vec<u64>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "lowercase")
)]
pub enum StepKind {
    Unramified,
    Eisenstein,
}

impl Description {
    pub fn base(prime: u64, precision: u32, series: bool) -> Self {
        Self {
            prime,
            precision,
            series,
            extensions: Vec::new(),
        }
    }

    pub fn with_precision(self, precision: u32) -> Self {
        // An Eisenstein polynomial shows itself only from the second digit on.
        let least = if self.count(StepKind::Eisenstein) > 0 {
            2
        } else {
            1
        };
        Self {
            precision: precision.max(least),
            ..self
        }
    }

    /// The same tower to fewer digits, with its polynomials cut to those.
    pub fn truncated(mut self, precision: u32) -> Self {
        self.precision = precision;
        let mut len = precision as usize;
        for step in &mut self.extensions {
            for digits in &mut step.polynomial {
                digits.truncate(len);
                digits.truncate(
                    digits
                        .iter()
                        .rposition(|&digit| digit != 0)
                        .map_or(0, |last| last + 1),
                );
            }
            len *= step.polynomial.len();
        }
        self
    }

    /// The ring below the last step of extension, and that step.
    pub fn split_last(&self) -> Option<(Self, &Step)> {
        let (step, below) = self.extensions.split_last()?;
        let extensions = below.to_vec();
        Some((
            Self {
                extensions,
                ..*self
            },
            step,
        ))
    }

    pub fn count(&self, kind: StepKind) -> usize {
        self.extensions
            .iter()
            .filter(|step| step.kind == kind)
            .count()
    }

    /// The size of the ring, if it is within the limits and its polynomials are made of digits.
    pub fn size(&self) -> Result<Size> {
        if !is_prime(self.prime) {
            return Err(Error::NotPrime { value: self.prime });
        }
        require(self.precision > 0, "the precision must be at least 1")?;
        let mut size = Size {
            prime: self.prime,
            is_series: self.series,
            residue_degree: 1,
            ramification: 1,
            precision: self.precision.into(),
        };
        at_most(
            "the size of an element in bits, which the precision sets,",
            ELEMENT_BITS,
            size.element_bits(),
        )?;
        at_most(
            "the number of steps in a tower of extensions",
            EXTENSION_STEPS,
            self.extensions.len() as u64,
        )?;
        for step in &self.extensions {
            let mut digits = step.polynomial.iter().flatten();
            require(
                digits.all(|&digit| digit < self.prime),
                "a digit must be less than the prime",
            )?;
            size = step.kind.extend(size, step.polynomial.len())?;
        }
        Ok(size)
    }

    /// Checks that it describes a ring. Rings are never freed, so none is built to find out.
    pub fn check(&self) -> Result<()> {
        self.size()?;
        let mut field = ResidueField::Prime(self.prime);
        for step in &self.extensions {
            if step.kind == StepKind::Unramified {
                let residues = step.residues(field.width());
                require(
                    field.is_irreducible(&residues),
                    "the polynomial of an unramified extension must be irreducible over the residue field",
                )?;
                field = field.quotient(residues);
            } else if self.precision < 2 {
                return Err(Error::Precision {
                    needed: 2,
                    known: 1,
                });
            } else {
                let mut second_digit = step.polynomial[0]
                    .iter()
                    .skip(field.width())
                    .take(field.width());
                require(
                    step.residues(field.width()).iter().all(|&digit| digit == 0)
                        && second_digit.any(|&digit| digit != 0),
                    "the polynomial is not Eisenstein: the uniformiser must divide all its lower \
                     coefficients, and the constant term only once",
                )?;
            }
        }
        Ok(())
    }

    pub fn residue_field(&self) -> ResidueField {
        let steps = self
            .extensions
            .iter()
            .filter(|step| step.kind == StepKind::Unramified);
        steps.fold(ResidueField::Prime(self.prime), |field, step| {
            let residues = step.residues(field.width());
            field.quotient(residues)
        })
    }
}

impl Step {
    /// The first digit of each coefficient, as `width` numbers.
    fn residues(&self, width: usize) -> Vec<u64> {
        self.polynomial
            .iter()
            .flat_map(|digits| (0..width).map(|index| digits.get(index).copied().unwrap_or(0)))
            .collect()
    }
}

impl StepKind {
    /// The name of the generator of the first such step.
    pub fn stem(self) -> &'static str {
        if self == Self::Eisenstein { "pi" } else { "a" }
    }

    /// The size of such an extension, if it is within the limits.
    pub fn extend(self, base: Size, degree: usize) -> Result<Size> {
        require(degree > 0, "the degree of an extension must be at least 1")?;
        let degree = degree as u64;
        at_most(
            "the total degree of an extension",
            EXTENSION_DEGREE,
            base.degree().saturating_mul(degree),
        )?;
        let size = match self {
            Self::Unramified => Size {
                residue_degree: base.residue_degree * degree,
                ..base
            },
            Self::Eisenstein => Size {
                ramification: base.ramification * degree,
                precision: base.precision * degree,
                ..base
            },
        };
        at_most(
            "the size of an element in bits",
            ELEMENT_BITS,
            size.element_bits(),
        )
        .map(|()| size)
    }
}

/// Text leaves out an empty `extensions`. A binary format may find a field by its position, so
/// there it is always written.
#[cfg(feature = "serde")]
impl serde::Serialize for Description {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;
        let has_extensions = !(self.extensions.is_empty() && serializer.is_human_readable());
        let mut fields =
            serializer.serialize_struct("Description", 3 + usize::from(has_extensions))?;
        fields.serialize_field("prime", &self.prime)?;
        fields.serialize_field("precision", &self.precision)?;
        fields.serialize_field("series", &self.series)?;
        if has_extensions {
            fields.serialize_field("extensions", &self.extensions)?;
        }
        fields.end()
    }
}

impl fmt::Display for Description {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self {
            prime, precision, ..
        } = self;
        if self.series {
            write!(f, "F_{prime}[t]/t^{precision}")?
        } else {
            write!(f, "Z/{prime}^{precision}")?
        }
        self.extensions
            .iter()
            .try_for_each(|step| write!(f, ", {:?} of degree {}", step.kind, step.polynomial.len()))
    }
}
