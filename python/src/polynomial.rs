//! The class `Polynomial`.

use std::sync::Arc;

use dvr::__private::front::Field;
use dvr::AnyRing;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::arguments::Reading;
use crate::ball::Ball;
use crate::errors::{Fallible, bad_type, bad_value};
use crate::given::Given;
use crate::integers::Lift;
use crate::length::Length;
use crate::load::Inputs;
use crate::scalar::{Scalar, exponent, power_of, wider};
use crate::worker::compute;
use crate::written::{Kind, reduce, to_sage};

pub type Poly = dvr::Poly<AnyRing>;

/// A polynomial in X whose coefficients are balls.
///
/// `Polynomial(coefficients, prime=5, prec=10)` takes a list with the constant term first, or a text. `f[k]` is the
/// coefficient of X^k, and `f(x)` the value at a number. `==` compares each coefficient as a set.
#[pyclass(frozen, module = "dvr")]
pub struct Polynomial {
    pub field: Arc<Field>,
    pub value: Poly,
}

impl Polynomial {
    pub fn of(field: &Arc<Field>, value: Poly) -> Self {
        Self {
            field: field.clone(),
            value,
        }
    }

    /// Itself and a polynomial or a constant, over one ring. `None` if the other is neither.
    fn beside(&self, other: &Bound<'_, PyAny>) -> Fallible<Option<[Poly; 2]>> {
        let ring = self.value.ring();
        let other = match (other.cast::<Self>(), Scalar::beside(&self.field, other)?) {
            (Ok(other), _) => {
                self.field.check_same(&other.get().field)?;
                other.get().value.clone()
            }
            (_, Some(scalar)) => scalar.in_ring(scalar.wider(ring))?.into(),
            (_, None) => return Ok(None),
        };
        let ring = wider(ring, other.ring());
        Ok(Some([self.value.to_ring(ring)?, other.to_ring(ring)?]))
    }

    fn combine(
        &self,
        other: &Bound<'_, PyAny>,
        operate: fn(&Poly, &Poly) -> dvr::Result<Poly>,
    ) -> Fallible<Py<PyAny>> {
        let py = other.py();
        let Some([f, g]) = self.beside(other)? else {
            return Ok(py.NotImplemented());
        };
        let length = Length::of_products(
            f.ring(),
            (f.coefficients().len() + 1) * (g.coefficients().len() + 1),
        );
        let result = compute(py, length, move || Ok(operate(&f, &g)?))?;
        Ok(Self::of(&self.field, result).into_py_any(py)?)
    }
}

#[pymethods]
impl Polynomial {
    #[new]
    #[pyo3(signature = (coefficients, **options))]
    fn new(coefficients: &Bound<'_, PyAny>, options: Option<&Bound<'_, PyDict>>) -> Fallible<Self> {
        let reading = Reading::new(options, false)?;
        let given = vec![Given::new("the polynomial", coefficients)?];
        compute(
            coefficients.py(),
            Length::of_loading(&given, &reading),
            move || {
                let inputs = Inputs::new(given, &reading, true)?;
                Ok(Self::of(&inputs.field(), inputs.polynomial()?.balls))
            },
        )
    }

    /// With this, NumPy leaves a product with one of its numbers to us.
    #[classattr]
    fn __array_ufunc__(py: Python<'_>) -> Py<PyAny> {
        py.None()
    }

    /// The characteristic p of the residue field.
    #[getter]
    fn prime(&self) -> u64 {
        self.field.prime
    }

    /// The highest power whose coefficient is not an exact zero, or None if there is none.
    fn degree(&self) -> Option<usize> {
        self.value.degree()
    }

    /// The coefficients, constant term first.
    fn coefficients(&self) -> Vec<Ball> {
        let each = self.value.coefficients().iter();
        each.map(|number| Ball::of(&self.field, number.clone()))
            .collect()
    }

    /// The least precision of a coefficient, or None if all are exact.
    fn precision(&self) -> Option<i64> {
        self.value.precision()
    }

    /// Each coefficient plus O(p^precision).
    fn with_precision(&self, precision: &Bound<'_, PyAny>) -> Fallible<Self> {
        Ok(Self::of(
            &self.field,
            self.value.with_precision(exponent("precision", precision)?),
        ))
    }

    /// Whether it could be the same polynomial as another.
    fn overlaps(&self, other: &Bound<'_, PyAny>) -> Fallible<bool> {
        match self.beside(other)? {
            Some([f, g]) => Ok(f.overlaps(&g)),
            None => bad_type("expected a dvr.Polynomial or a number", other),
        }
    }

    /// `Ball.lift` of each coefficient, constant term first.
    fn lift<'py>(&self, py: Python<'py>) -> Fallible<Bound<'py, PyList>> {
        Lift::Least.of_each(py, self.value.coefficients())
    }

    /// `Ball.lift_centered` of each coefficient, constant term first.
    fn lift_centered<'py>(&self, py: Python<'py>) -> Fallible<Bound<'py, PyList>> {
        Lift::Centered.of_each(py, self.value.coefficients())
    }

    /// `Ball.rational_reconstruction` of each coefficient, constant term first.
    fn rational_reconstruction<'py>(&self, py: Python<'py>) -> Fallible<Bound<'py, PyList>> {
        Lift::SmallFraction.of_each(py, self.value.coefficients())
    }

    fn __getitem__(&self, power: &Bound<'_, PyAny>) -> Fallible<Ball> {
        match usize::try_from(exponent("power", power)?) {
            Ok(power) => Ok(Ball::of(&self.field, self.value.coefficient(power))),
            Err(_) => bad_value("the power must not be negative"),
        }
    }

    fn __iter__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        Ok(PyList::new(py, self.coefficients())?.try_iter()?.into_any())
    }

    fn __call__(&self, x: &Bound<'_, PyAny>) -> Fallible<Ball> {
        let Some(scalar) = Scalar::beside(&self.field, x)? else {
            return bad_type("expected a ball, an integer or a fraction", x);
        };
        let ring = scalar.wider(self.value.ring());
        let poly = self.value.to_ring(ring)?;
        let length = Length::of_products(ring, poly.coefficients().len());
        let value = compute(x.py(), length, move || {
            Ok(poly.evaluate(&scalar.in_ring(ring)?)?)
        })?;
        Ok(Ball::of(&self.field, value))
    }

    fn __eq__(&self, other: &Bound<'_, Self>) -> bool {
        matches!(self.beside(other.as_any()), Ok(Some([f, g])) if f == g)
    }

    fn __add__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Poly::checked_add)
    }

    fn __radd__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Poly::checked_add)
    }

    fn __sub__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Poly::checked_sub)
    }

    fn __rsub__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, |f, g| g.checked_sub(f))
    }

    fn __mul__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Poly::checked_mul)
    }

    fn __rmul__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Poly::checked_mul)
    }

    fn __neg__(&self) -> Self {
        Self::of(&self.field, -&self.value)
    }

    fn __pow__(
        &self,
        power: &Bound<'_, PyAny>,
        modulus: Option<&Bound<'_, PyAny>>,
    ) -> Fallible<Self> {
        let Ok(exponent) = u32::try_from(power_of(power, modulus)?) else {
            return bad_value("the exponent of a polynomial must be at least 0 and below 2^32");
        };
        let poly = self.value.clone();
        Ok(Self::of(
            &self.field,
            compute(power.py(), Length::Unknown, move || Ok(poly.pow(exponent)?))?,
        ))
    }

    fn __repr__(&self, py: Python<'_>) -> Fallible<String> {
        let poly = self.value.clone();
        compute(py, Length::Unknown, move || Ok(poly.to_string()))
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
            Kind::Polynomial,
            &self.field,
            self.value.ring(),
            self.value.coefficients(),
        )
    }
}
