//! Named results, as a dictionary.

use std::sync::Arc;

use dvr::__private::front::{Field, Report, Results, Value};
use dvr::spectrum::Ratio;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::ball::Ball;
use crate::errors::Fallible;
use crate::integers::fraction;
use crate::matrix::Matrix;
use crate::polynomial::{Poly, Polynomial};

/// What a worker hands back.
pub struct Named {
    field: Arc<Field>,
    pub values: Vec<(String, Value)>,
}

impl Report for Named {
    fn put(&mut self, name: &str, value: Value) {
        self.values.push((name.into(), value));
    }

    /// The docstrings say the same.
    fn remark(&mut self, _: &str) {}
}

impl Named {
    pub fn new(field: Arc<Field>, results: Results) -> Self {
        let mut named = Self {
            field,
            values: Vec::new(),
        };
        results.write(&mut named);
        named
    }

    pub fn into_dict(self, py: Python<'_>) -> Fallible<Bound<'_, PyDict>> {
        let dict = PyDict::new(py);
        for (name, value) in self.values {
            dict.set_item(name, object(py, &self.field, value)?)?;
        }
        Ok(dict)
    }
}

fn object(py: Python<'_>, field: &Arc<Field>, value: Value) -> Fallible<Py<PyAny>> {
    let ratio = |ratio: Ratio<i64>| fraction(py, (*ratio.numer()).into(), (*ratio.denom()).into());
    let polynomials = |polys: &[Poly]| {
        polys
            .iter()
            .map(|poly| Polynomial::of(field, poly.clone()))
            .collect::<Vec<_>>()
    };
    Ok(match value {
        Value::Number(number) => Ball::of(field, number).into_py_any(py),
        Value::Numbers(numbers) => {
            let balls = numbers.into_iter().map(|number| Ball::of(field, number));
            balls.collect::<Vec<_>>().into_py_any(py)
        }
        Value::Matrix(matrix) | Value::Choice(matrix) | Value::Vectors(matrix) => {
            Matrix::of(field, matrix).into_py_any(py)
        }
        Value::Coefficients(numbers) => {
            Polynomial::of(field, Poly::new(numbers[0].ring(), numbers)?).into_py_any(py)
        }
        Value::Polynomials(polys) => polynomials(&polys).into_py_any(py),
        Value::PolynomialMatrix(matrix) => matrix
            .rows()
            .map(polynomials)
            .collect::<Vec<_>>()
            .into_py_any(py),
        Value::Flag(flag) => flag.into_py_any(py),
        Value::Integer(integer) => integer.into_py_any(py),
        Value::Fraction(value) => value.map(ratio).transpose()?.into_py_any(py),
        Value::Slopes(slopes) => {
            let pairs = slopes.iter().map(|slope| {
                Ok([
                    ratio(slope.valuation())?,
                    slope.multiplicity().into_bound_py_any(py)?,
                ])
            });
            pairs.collect::<PyResult<Vec<_>>>()?.into_py_any(py)
        }
        Value::List(items) => {
            let items = items.into_iter().map(|item| object(py, field, item));
            items.collect::<Fallible<Vec<_>>>()?.into_py_any(py)
        }
        Value::Records(records) => {
            let dicts = records.into_iter().map(|record| {
                let values = record
                    .into_iter()
                    .map(|item| (item.name.into(), item.value));
                Named {
                    field: field.clone(),
                    values: values.collect(),
                }
                .into_dict(py)
            });
            dicts.collect::<Fallible<Vec<_>>>()?.into_py_any(py)
        }
    }?)
}
