//! Balls as lists of integers: the way to and from Sage, and the contents of a pickle.

use std::sync::Arc;

use dvr::__private::front::{Balls, Field, Written};
use dvr::{AnyRing, Ring};
use num_bigint::BigUint;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::ball::Ball;
use crate::errors::{Fallible, bad_type, bad_value};
use crate::load::check_room_for;
use crate::matrix::Matrix;
use crate::polynomial::{Poly, Polynomial};
use crate::scalar::Number;
use crate::worker::pause_at;

/// Every later release reads the pickles of this one, through `dvr._native.restore`.
const PICKLE_FORMAT: u32 = 1;

/// The prime, whether it is of series, the two polynomials, and the digits of the ring.
#[derive(FromPyObject, IntoPyObject)]
pub struct RingTuple(u64, bool, Option<String>, Option<String>, u64);

impl RingTuple {
    fn new(field: &Field, ring: AnyRing) -> Self {
        let Field {
            prime,
            series,
            unramified,
            eisenstein,
        } = field.clone();
        Self(
            prime,
            series,
            unramified,
            eisenstein,
            ring.precision().into(),
        )
    }

    fn field(self) -> Field {
        let Self(prime, series, unramified, eisenstein, _) = self;
        Field {
            prime,
            series,
            unramified,
            eisenstein,
        }
    }
}

/// Three lists: of units, of valuations, and of precisions. See [`Written`]. A unit is an integer over Q_p, and else a
/// list.
#[derive(FromPyObject, IntoPyObject)]
pub struct Columns<'py>(Bound<'py, PyList>, Bound<'py, PyList>, Bound<'py, PyList>);

pub enum Kind {
    Ball,
    Polynomial,
    Matrix { rows: usize, cols: usize },
}

fn has_integer_units(field: &Field) -> bool {
    !field.series && !field.is_extension()
}

/// The stable ABI passes a long integer as its bytes, which is slow for a short one.
fn natural(value: &Bound<'_, PyAny>) -> PyResult<BigUint> {
    value
        .extract::<u64>()
        .map(BigUint::from)
        .or_else(|_| value.extract())
}

fn natural_object(py: Python<'_>, natural: &BigUint) -> PyResult<Py<PyAny>> {
    u64::try_from(natural).map_or_else(|_| natural.into_py_any(py), |word| word.into_py_any(py))
}

impl<'py> Columns<'py> {
    fn new(py: Python<'py>, field: &Field, numbers: &[Number]) -> PyResult<Self> {
        let [units, valuations, precisions] = [(); 3].map(|()| PyList::empty(py));
        for (step, number) in numbers.iter().enumerate() {
            pause_at(py, step)?;
            let Written {
                unit,
                valuation,
                precision,
            } = Written::of(number);
            let mut unit = unit.iter().map(|natural| natural_object(py, natural));
            match has_integer_units(field) {
                true => unit.try_for_each(|natural| units.append(natural?))?,
                false => units.append(unit.collect::<PyResult<Vec<_>>>()?)?,
            }
            valuations.append(valuation)?;
            precisions.append(precision)?;
        }
        Ok(Self(units, valuations, precisions))
    }

    fn read(&self, field: &Field, ring: AnyRing) -> Fallible<Vec<Number>> {
        let Self(units, valuations, precisions) = self;
        if [valuations.len(), precisions.len()] != [units.len(); 2] {
            return bad_value("the lists of units, valuations and precisions differ in length");
        }
        let mut numbers = Vec::with_capacity(units.len());
        for (unit, (valuation, precision)) in units.iter().zip(valuations.iter().zip(precisions)) {
            pause_at(unit.py(), numbers.len())?;
            let unit = match has_integer_units(field) {
                true => vec![natural(&unit)?],
                false => unit
                    .try_iter()?
                    .map(|item| natural(&item?))
                    .collect::<PyResult<_>>()?,
            };
            let written = Written {
                unit,
                valuation: valuation.extract()?,
                precision: precision.extract()?,
            };
            numbers.push(written.to_ball(ring)?);
        }
        Ok(numbers)
    }
}

/// A matrix if `shape` is a pair, and else a "ball" or a "polynomial".
#[pyfunction]
pub fn read_written(
    ring: RingTuple,
    shape: &Bound<'_, PyAny>,
    columns: Columns<'_>,
) -> Fallible<Py<PyAny>> {
    let py = shape.py();
    let RingTuple(.., digits) = ring;
    let field = Arc::new(ring.field());
    let ring = field.ring(digits)?;
    if let Ok((rows, cols)) = shape.extract::<(usize, usize)>() {
        check_room_for(ring, rows, cols)?;
        let matrix = Balls::from_row_slice(ring, rows, cols, &columns.read(&field, ring)?)?;
        return Ok(Matrix::of(&field, matrix).into_py_any(py)?);
    }
    let mut numbers = columns.read(&field, ring)?;
    Ok(match &*shape.to_string() {
        "polynomial" => Polynomial::of(&field, Poly::new(ring, numbers)?).into_py_any(py)?,
        "ball" if numbers.len() == 1 => Ball::of(&field, numbers.remove(0)).into_py_any(py)?,
        _ => return bad_value("expected a matrix, a polynomial or one ball"),
    })
}

/// The ring of a ball, a polynomial or a matrix, and its numbers.
#[pyfunction]
pub fn write<'py>(value: &Bound<'py, PyAny>) -> Fallible<(RingTuple, Columns<'py>)> {
    let written = |field: &Field, ring: AnyRing, numbers| {
        Ok((
            RingTuple::new(field, ring),
            Columns::new(value.py(), field, numbers)?,
        ))
    };
    if let Ok(ball) = value.cast::<Ball>() {
        let Ball { field, value } = ball.get();
        written(field, value.ring(), std::slice::from_ref(value))
    } else if let Ok(polynomial) = value.cast::<Polynomial>() {
        let Polynomial { field, value } = polynomial.get();
        written(field, value.ring(), value.coefficients())
    } else if let Ok(matrix) = value.cast::<Matrix>() {
        let Matrix { field, value } = matrix.get();
        written(field, value.ring(), value.as_slice())
    } else {
        bad_type("expected a ball, a polynomial or a matrix", value)
    }
}

/// The value of `__reduce__`.
pub fn reduce(
    py: Python<'_>,
    kind: Kind,
    field: &Field,
    ring: AnyRing,
    numbers: &[Number],
) -> Fallible<Py<PyAny>> {
    let shape = match kind {
        Kind::Ball => "ball".into_py_any(py),
        Kind::Polynomial => "polynomial".into_py_any(py),
        Kind::Matrix { rows, cols } => (rows, cols).into_py_any(py),
    };
    let columns = Columns::new(py, field, numbers)?;
    let ring = RingTuple::new(field, ring);
    let restore = py.import("dvr._native")?.getattr("restore")?;
    Ok((restore, (PICKLE_FORMAT, (ring, shape?, columns))).into_py_any(py)?)
}

#[pyfunction]
pub fn restore(format: u32, contents: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
    if format != PICKLE_FORMAT {
        return bad_value(format_args!(
            "this pickle has format {format}, and this release reads format {PICKLE_FORMAT}"
        ));
    }
    let (ring, shape, columns): (_, Bound<'_, PyAny>, _) = contents.extract()?;
    read_written(ring, &shape, columns)
}

pub fn to_sage<'py>(
    value: &Bound<'py, PyAny>,
    ring: Option<&Bound<'py, PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    value
        .py()
        .import("dvr._session")?
        .call_method1("to_sage", (value, ring))
}

/// An error unless the two rings are of one field.
#[pyfunction]
pub fn check_same_field(a: RingTuple, b: RingTuple) -> Fallible<()> {
    Ok(a.field().check_same(&b.field())?)
}
