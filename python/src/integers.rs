//! From balls back to Python's integers and fractions.

use num_bigint::BigInt;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyType};

use crate::errors::Fallible;
use crate::scalar::Number;
use crate::worker::pause_at;

pub fn fraction<'py>(
    py: Python<'py>,
    numerator: BigInt,
    denominator: BigInt,
) -> PyResult<Bound<'py, PyAny>> {
    static FRACTION: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    FRACTION
        .import(py, "fractions", "Fraction")?
        .call1((numerator, denominator))
}

/// Which of a ball's values is taken.
#[derive(Clone, Copy)]
pub enum Lift {
    Least,
    Centered,
    SmallFraction,
}

impl Lift {
    pub fn of<'py>(self, py: Python<'py>, number: &Number) -> Fallible<Bound<'py, PyAny>> {
        let integer = match self {
            Self::Least => Number::to_integer::<BigInt>,
            Self::Centered => Number::to_balanced::<BigInt>,
            Self::SmallFraction => {
                let (numerator, denominator) = number.rational_reconstruction()?.into_raw();
                return Ok(fraction(py, numerator, denominator)?);
            }
        };
        match number.valuation() {
            Some(valuation) if valuation < 0 => {
                let power = Number::exact_one(number.ring()).shifted(-valuation)?;
                Ok(fraction(
                    py,
                    integer(&number.shifted(-valuation)?)?,
                    power.to_integer()?,
                )?)
            }
            _ => Ok(integer(number)?.into_pyobject(py)?.into_any()),
        }
    }

    pub fn of_each<'py>(self, py: Python<'py>, numbers: &[Number]) -> Fallible<Bound<'py, PyList>> {
        let list = PyList::empty(py);
        for (step, number) in numbers.iter().enumerate() {
            pause_at(py, step)?;
            list.append(self.of(py, number)?)?;
        }
        Ok(list)
    }
}
