//! The class `Ball`.

use std::sync::Arc;

use dvr::__private::front::Field;
use dvr::Ring;
use num_bigint::BigInt;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::errors::{Fallible, UndecidedError, bad_type, bad_value};
use crate::integers::Lift;
use crate::length::Length;
use crate::matrix::Matrix;
use crate::scalar::{Number, Scalar, exponent, in_ring, power_of};
use crate::worker::compute;
use crate::written::{Kind, reduce, to_sage};

/// A number with its own precision, such as 2*5^-1 + 3 + O(5^2): the set of all numbers with those digits.
///
/// `Ball(value, prime=5, prec=10)` takes an integer, a fraction or a text. The result of an operator holds for all
/// members of its operands. `==` between balls is equality of sets; `n in x` and `overlaps` ask whether two could be
/// the same number.
#[pyclass(frozen, module = "dvr")]
#[derive(Clone)]
pub struct Ball {
    pub field: Arc<Field>,
    pub value: Number,
}

impl Ball {
    pub fn of(field: &Arc<Field>, value: Number) -> Self {
        Self {
            field: field.clone(),
            value,
        }
    }

    /// Itself and the other, over one ring.
    fn beside(&self, other: &Scalar) -> dvr::Result<[Number; 2]> {
        let ring = other.wider(self.value.ring());
        Ok([in_ring(&self.value, ring)?, other.in_ring(ring)?])
    }

    fn combine(
        &self,
        other: &Bound<'_, PyAny>,
        operate: impl FnOnce(&Number, &Number) -> dvr::Result<Number>,
    ) -> Fallible<Py<PyAny>> {
        let py = other.py();
        let Some(other) = Scalar::beside(&self.field, other)? else {
            return Ok(py.NotImplemented());
        };
        let [x, y] = self.beside(&other)?;
        Ok(Self::of(&self.field, operate(&x, &y)?).into_py_any(py)?)
    }

    /// Something that takes all its digits.
    fn written<T: Send + 'static>(&self, py: Python<'_>, write: fn(&Number) -> T) -> Fallible<T> {
        let number = self.value.clone();
        compute(py, Length::of_digits(number.ring(), 1), move || {
            Ok(write(&number))
        })
    }

    /// Whether it equals the other, or `None` if only some of their values are equal.
    fn compare(&self, other: &Scalar) -> dvr::Result<Option<bool>> {
        let [x, y] = self.beside(other)?;
        // A fraction that equals an exact ball is one too, unless p is a power of the uniformiser times a unit.
        let shows_exactness = matches!(other, Scalar::Fraction(_))
            && (self.field.series || self.field.eisenstein.is_none());
        Ok(match x.is_exact() && (y.is_exact() || shows_exactness) {
            true => Some(x == y),
            false => (!x.overlaps(&y)).then_some(false),
        })
    }

    fn is_number(&self, number: &Scalar) -> Fallible<bool> {
        self.compare(number)?.ok_or_else(|| {
            let message =
                "the known digits cannot show that a ball equals a number n: ask `n in x`";
            UndecidedError::new_err(message).into()
        })
    }
}

#[pymethods]
impl Ball {
    #[new]
    #[pyo3(signature = (value, **options))]
    fn new(value: &Bound<'_, PyAny>, options: Option<&Bound<'_, PyDict>>) -> Fallible<Self> {
        let matrix = Matrix::new(PyList::new(value.py(), [value])?.as_any(), options)?;
        match matrix.value.as_slice() {
            [entry] => Ok(Self::of(&matrix.field, entry.clone())),
            _ => bad_value("a ball is one number"),
        }
    }

    /// The characteristic p of the residue field.
    #[getter]
    fn prime(&self) -> u64 {
        self.field.prime
    }

    /// The valuation, or None if no non-zero digit is known.
    fn valuation(&self) -> Option<i64> {
        self.value.valuation()
    }

    /// The n of O(p^n), or None if it is exact.
    fn precision(&self) -> Option<i64> {
        self.value.precision()
    }

    /// The number of known digits from the first non-zero one on, or None if it is exact.
    fn relative_precision(&self) -> Option<i64> {
        self.value.relative_precision()
    }

    /// x + O(p^precision), which forgets digits and never invents them.
    fn with_precision(&self, precision: &Bound<'_, PyAny>) -> Fallible<Self> {
        Ok(Self::of(
            &self.field,
            self.value.with_precision(exponent("precision", precision)?),
        ))
    }

    /// Whether it has a value in common with a ball or a number.
    fn overlaps(&self, other: &Bound<'_, PyAny>) -> Fallible<bool> {
        let Some(other) = Scalar::beside(&self.field, other)? else {
            return bad_type("expected a ball, an integer or a fraction", other);
        };
        Ok(self.compare(&other)? != Some(false))
    }

    /// The known digits, from the valuation up. Over a residue field of degree f > 1, each is a list of f numbers.
    fn digits(&self, py: Python<'_>) -> Fallible<Py<PyAny>> {
        let digits = self.written(py, Number::digits)?;
        Ok(match self.value.ring().residue_degree() {
            1 => digits.into_py_any(py),
            degree => digits.chunks(degree).collect::<Vec<_>>().into_py_any(py),
        }?)
    }

    /// Its least value that is not negative: an integer, or a fraction if it has a pole. It must be in Q_p.
    fn lift<'py>(&self, py: Python<'py>) -> Fallible<Bound<'py, PyAny>> {
        Lift::Least.of(py, &self.value)
    }

    /// As `lift`, but the value nearest to zero.
    fn lift_centered<'py>(&self, py: Python<'py>) -> Fallible<Bound<'py, PyAny>> {
        Lift::Centered.of(py, &self.value)
    }

    /// The one fraction among its values whose terms have under half its digits each.
    fn rational_reconstruction<'py>(&self, py: Python<'py>) -> Fallible<Bound<'py, PyAny>> {
        Lift::SmallFraction.of(py, &self.value)
    }

    fn __int__(&self) -> Fallible<BigInt> {
        Ok(self.value.to_integer()?)
    }

    fn __bool__(&self) -> Fallible<bool> {
        Ok(!self.is_number(&Scalar::Fraction(BigInt::ZERO.into()))?)
    }

    fn __contains__(&self, other: &Bound<'_, PyAny>) -> Fallible<bool> {
        let is_narrower = |other: &Ball| match self.value.precision() {
            Some(precision) => other.value.has_precision_at_least(precision),
            None => other.value.is_exact(),
        };
        let fits = other
            .cast::<Self>()
            .map_or(true, |ball| is_narrower(ball.get()));
        Ok(self.overlaps(other)? && fits)
    }

    fn __eq__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        let py = other.py();
        let is_equal = match Scalar::of(other)? {
            None => return Ok(py.NotImplemented()),
            Some(Scalar::Ball(ball)) if self.field.check_same(&ball.field).is_err() => false,
            Some(ball @ Scalar::Ball(_)) => self.beside(&ball).is_ok_and(|[x, y]| x == y),
            Some(number) => self.is_number(&number)?,
        };
        Ok(is_equal.into_py_any(py)?)
    }

    fn __add__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Number::checked_add)
    }

    fn __radd__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Number::checked_add)
    }

    fn __sub__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Number::checked_sub)
    }

    fn __rsub__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, |x, y| y.checked_sub(x))
    }

    fn __mul__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Number::checked_mul)
    }

    fn __rmul__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Number::checked_mul)
    }

    fn __truediv__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Number::checked_div)
    }

    fn __rtruediv__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, |x, y| y.checked_div(x))
    }

    fn __neg__(&self) -> Self {
        Self::of(&self.field, -&self.value)
    }

    fn __pow__(
        &self,
        power: &Bound<'_, PyAny>,
        modulus: Option<&Bound<'_, PyAny>>,
    ) -> Fallible<Self> {
        Ok(Self::of(
            &self.field,
            self.value.pow(power_of(power, modulus)?)?,
        ))
    }

    fn __repr__(&self, py: Python<'_>) -> Fallible<String> {
        self.written(py, Number::to_string)
    }

    /// The same in Sage, which must have been imported. `ring` is its base ring, which an extension needs.
    #[pyo3(signature = (ring = None))]
    fn sage<'py>(
        this: &Bound<'py, Self>,
        ring: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        to_sage(this.as_any(), ring)
    }

    fn __reduce__(&self, py: Python<'_>) -> Fallible<Py<PyAny>> {
        reduce(
            py,
            Kind::Ball,
            &self.field,
            self.value.ring(),
            std::slice::from_ref(&self.value),
        )
    }
}
