//! The class `Matrix`.

use std::borrow::Cow;
use std::sync::Arc;

use dvr::__private::front::{Balls, Field};
use dvr::AnyRing;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyRange, PySlice, PyTuple};

use crate::arguments::Reading;
use crate::ball::Ball;
use crate::errors::{Fallible, bad_type, bad_value};
use crate::given::{Given, is_list};
use crate::integers::Lift;
use crate::length::Length;
use crate::load::{Inputs, check_room_for};
use crate::scalar::{Number, Scalar, exponent, power_of, wider};
use crate::worker::compute;
use crate::written::{Kind, reduce, to_sage};

/// `repr` shows the entries up to this many rows and columns.
const MOST_SHOWN: usize = 20;

/// A matrix of balls, which cannot be changed.
///
/// `Matrix(rows, prime=5, prec=10)` takes nested lists, a NumPy array or a text, and holds -1 or 1/3 to `prec` digits.
/// `*` and `@` are the product of matrices, and a number in a sum stands for a multiple of the identity. `==`
/// compares each entry as a set.
#[pyclass(frozen, module = "dvr")]
pub struct Matrix {
    pub field: Arc<Field>,
    pub value: Arc<Balls>,
}

/// The rows or the columns that an index picks.
enum Picked {
    One(usize),
    Slice(Vec<usize>),
}

impl Picked {
    fn new(index: &Bound<'_, PyAny>, len: usize) -> Fallible<Self> {
        if let Ok(slice) = index.cast::<PySlice>() {
            let range = slice.indices(len as isize)?;
            let place = |k: usize| (range.start + k as isize * range.step) as usize;
            return Ok(Self::Slice((0..range.slicelength).map(place).collect()));
        }
        let index = exponent("index", index)?;
        match usize::try_from(if index < 0 { index + len as i64 } else { index }) {
            Ok(place) if place < len => Ok(Self::One(place)),
            _ => Err(PyIndexError::new_err(format!(
                "the index {index} is out of range for the size {len}"
            ))
            .into()),
        }
    }
}

/// It is copied only if its ring is another.
fn over(matrix: &Balls, ring: AnyRing) -> dvr::Result<Cow<'_, Balls>> {
    match matrix.ring() == ring {
        true => Ok(Cow::Borrowed(matrix)),
        false => matrix.to_ring(ring).map(Cow::Owned),
    }
}

impl Matrix {
    pub fn of(field: &Arc<Field>, value: Balls) -> Self {
        Self {
            field: field.clone(),
            value: Arc::new(value),
        }
    }

    fn ball(&self, number: &Number) -> Ball {
        Ball::of(&self.field, number.clone())
    }

    fn balls(&self, numbers: &[Number]) -> Vec<Ball> {
        numbers.iter().map(|number| self.ball(number)).collect()
    }

    fn lifts<'py>(&self, py: Python<'py>, lift: Lift) -> Fallible<Vec<Bound<'py, PyList>>> {
        self.value.rows().map(|row| lift.of_each(py, row)).collect()
    }

    /// That of some work on each entry.
    fn length(&self, ring: AnyRing) -> Length {
        Length::of_products(ring, self.value.as_slice().len())
    }

    fn derive(
        &self,
        py: Python<'_>,
        length: Length,
        work: impl FnOnce(&Balls) -> Fallible<Balls> + Send + 'static,
    ) -> Fallible<Self> {
        let value = self.value.clone();
        Ok(Self::of(
            &self.field,
            compute(py, length, move || work(&value))?,
        ))
    }

    /// The entries of a matrix of the same field.
    fn operand(&self, other: &Self) -> Fallible<Arc<Balls>> {
        self.field.check_same(&other.field)?;
        Ok(other.value.clone())
    }

    /// Some work on each entry.
    fn each(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Balls) -> Balls + Send + 'static,
    ) -> Fallible<Self> {
        self.derive(py, self.length(self.value.ring()), |matrix| {
            Ok(work(matrix))
        })
    }

    fn compare(
        &self,
        other: &Bound<'_, Self>,
        compare: fn(&Balls, &Balls) -> bool,
    ) -> Fallible<bool> {
        let [a, b] = [self.value.clone(), self.operand(other.get())?];
        compute(
            other.py(),
            self.length(wider(a.ring(), b.ring())),
            move || {
                let [a, b] = Self::beside(&a, &b)?;
                Ok(compare(&a, &b))
            },
        )
    }

    /// Two matrices, over one ring.
    fn beside<'a>(a: &'a Balls, b: &'a Balls) -> dvr::Result<[Cow<'a, Balls>; 2]> {
        let ring = wider(a.ring(), b.ring());
        Ok([over(a, ring)?, over(b, ring)?])
    }

    fn scale(
        &self,
        other: &Bound<'_, PyAny>,
        scale: fn(&Balls, &Number) -> dvr::Result<Balls>,
    ) -> Fallible<Py<PyAny>> {
        let py = other.py();
        let Some(scalar) = Scalar::beside(&self.field, other)? else {
            return Ok(py.NotImplemented());
        };
        let ring = scalar.wider(self.value.ring());
        let scaled = self.derive(py, self.length(ring), move |matrix| {
            Ok(scale(&*over(matrix, ring)?, &scalar.in_ring(ring)?)?)
        });
        Ok(scaled?.into_py_any(py)?)
    }

    /// A sum or a difference.
    fn combine(
        &self,
        other: &Bound<'_, PyAny>,
        operate: fn(&Balls, &Balls) -> dvr::Result<Balls>,
    ) -> Fallible<Py<PyAny>> {
        let py = other.py();
        let other = match (other.cast::<Self>(), Scalar::beside(&self.field, other)?) {
            (Ok(matrix), _) => self.operand(matrix.get())?,
            (_, Some(_)) if !self.value.is_square() => {
                return bad_value(
                    "a number can be added to a square matrix only, as a multiple of the identity",
                );
            }
            (_, Some(scalar)) => {
                let ring = scalar.wider(self.value.ring());
                Arc::new(Balls::identity(ring, self.value.nrows()).scaled(&scalar.in_ring(ring)?)?)
            }
            (_, None) => return Ok(py.NotImplemented()),
        };
        let result = self.derive(
            py,
            self.length(wider(self.value.ring(), other.ring())),
            move |matrix| {
                let [a, b] = Self::beside(matrix, &other)?;
                Ok(operate(&a, &b)?)
            },
        );
        Ok(result?.into_py_any(py)?)
    }

    fn product(&self, py: Python<'_>, other: Arc<Balls>) -> Fallible<Self> {
        let products = self.value.nrows() * self.value.ncols().max(1) * other.ncols();
        let length = Length::of_products(wider(self.value.ring(), other.ring()), products);
        self.derive(py, length, move |matrix| {
            let [a, b] = Self::beside(matrix, &other)?;
            check_room_for(a.ring(), a.nrows(), b.ncols())?;
            Ok(a.checked_mul(&b)?)
        })
    }

    /// The product with a list of numbers, as a list.
    fn times_vector(&self, vector: &Bound<'_, PyAny>) -> Fallible<Vec<Ball>> {
        let mut scalars = Vec::new();
        for entry in vector.try_iter()? {
            let entry = entry?;
            match Scalar::beside(&self.field, &entry)? {
                Some(scalar) => scalars.push(scalar),
                None => return bad_type("a vector has balls, integers or fractions", &entry),
            }
        }
        let ring = scalars
            .iter()
            .fold(self.value.ring(), |ring, scalar| scalar.wider(ring));
        let entries = scalars
            .iter()
            .map(|scalar| scalar.in_ring(ring))
            .collect::<dvr::Result<Vec<_>>>()?;
        let column = Balls::from_row_slice(ring, entries.len(), 1, &entries)?;
        Ok(self.balls(
            self.product(vector.py(), Arc::new(column))?
                .value
                .as_slice(),
        ))
    }
}

#[pymethods]
impl Matrix {
    #[new]
    #[pyo3(signature = (rows, **options))]
    pub fn new(rows: &Bound<'_, PyAny>, options: Option<&Bound<'_, PyDict>>) -> Fallible<Self> {
        let reading = Reading::new(options, false)?;
        let given = vec![Given::new("the matrix", rows)?];
        compute(rows.py(), Length::of_loading(&given, &reading), move || {
            let inputs = Inputs::new(given, &reading, false)?;
            Ok(Self::of(
                &inputs.field(),
                inputs.matrices()?.remove(0).balls,
            ))
        })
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

    /// The numbers of rows and of columns.
    #[getter]
    fn shape(&self) -> (usize, usize) {
        self.value.shape()
    }

    /// The least valuation of an entry, or None if the digits do not show it.
    fn valuation(&self) -> Option<i64> {
        self.value.valuation()
    }

    /// The least precision of an entry, or None if all are exact.
    fn precision(&self) -> Option<i64> {
        self.value.precision()
    }

    /// Each entry plus O(p^precision).
    fn with_precision(&self, precision: &Bound<'_, PyAny>) -> Fallible<Self> {
        let (py, precision) = (precision.py(), exponent("precision", precision)?);
        self.each(py, move |matrix| matrix.with_precision(precision))
    }

    /// Whether it could be the same matrix as another: their entries agree on the digits that both know.
    fn overlaps(&self, other: &Bound<'_, PyAny>) -> Fallible<bool> {
        let Ok(other) = other.cast::<Self>() else {
            return bad_type("expected a dvr.Matrix", other);
        };
        self.compare(other, Balls::overlaps)
    }

    /// The transpose.
    fn transpose(&self, py: Python<'_>) -> Fallible<Self> {
        self.each(py, Balls::transpose)
    }

    /// The rows, as lists of balls.
    fn tolist<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyList>>> {
        self.value
            .rows()
            .map(|row| {
                py.check_signals()
                    .and_then(|()| PyList::new(py, self.balls(row)))
            })
            .collect()
    }

    /// The rows, with `Ball.lift` of each entry.
    fn lift<'py>(&self, py: Python<'py>) -> Fallible<Vec<Bound<'py, PyList>>> {
        self.lifts(py, Lift::Least)
    }

    /// The rows, with `Ball.lift_centered` of each entry.
    fn lift_centered<'py>(&self, py: Python<'py>) -> Fallible<Vec<Bound<'py, PyList>>> {
        self.lifts(py, Lift::Centered)
    }

    /// The rows, with `Ball.rational_reconstruction` of each entry.
    fn rational_reconstruction<'py>(&self, py: Python<'py>) -> Fallible<Vec<Bound<'py, PyList>>> {
        self.lifts(py, Lift::SmallFraction)
    }

    fn __len__(&self) -> usize {
        self.value.nrows()
    }

    fn __iter__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let rows = PyRange::new(this.py(), 0, this.get().value.nrows() as isize)?;
        this.py()
            .import("builtins")?
            .call_method1("map", (this.getattr("__getitem__")?, rows))
    }

    fn __getitem__(&self, index: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        let py = index.py();
        let (rows, cols) = match index.cast::<PyTuple>() {
            Ok(pair) if pair.len() == 2 => (pair.get_item(0)?, pair.get_item(1)?),
            _ => (index.clone(), PySlice::full(py).into_any()),
        };
        let matrix = &*self.value;
        let ball = |i, j| self.ball(&matrix[(i, j)]);
        let picked = match (
            Picked::new(&rows, matrix.nrows())?,
            Picked::new(&cols, matrix.ncols())?,
        ) {
            (Picked::One(i), Picked::One(j)) => ball(i, j).into_py_any(py),
            (Picked::One(i), Picked::Slice(cols)) => {
                PyList::new(py, cols.iter().map(|&j| ball(i, j)))?.into_py_any(py)
            }
            (Picked::Slice(rows), Picked::One(j)) => {
                PyList::new(py, rows.iter().map(|&i| ball(i, j)))?.into_py_any(py)
            }
            (Picked::Slice(rows), Picked::Slice(cols)) => {
                let entry = |i: usize, j: usize| matrix[(rows[i], cols[j])].clone();
                Self::of(
                    &self.field,
                    Balls::from_fn(matrix.ring(), rows.len(), cols.len(), entry),
                )
                .into_py_any(py)
            }
        };
        Ok(picked?)
    }

    fn __eq__(&self, other: &Bound<'_, Self>) -> Fallible<bool> {
        Ok(self.field.check_same(&other.get().field).is_ok() && self.compare(other, Balls::eq)?)
    }

    fn __add__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Balls::checked_add)
    }

    fn __radd__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Balls::checked_add)
    }

    fn __sub__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, Balls::checked_sub)
    }

    fn __rsub__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.combine(other, |a, b| b.checked_sub(a))
    }

    fn __matmul__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        let py = other.py();
        Ok(match other.cast::<Self>() {
            Ok(other) => self
                .product(py, self.operand(other.get())?)?
                .into_py_any(py)?,
            Err(_) if is_list(other) => self.times_vector(other)?.into_py_any(py)?,
            Err(_) => py.NotImplemented(),
        })
    }

    fn __mul__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        match other.is_instance_of::<Self>() || is_list(other) {
            true => self.__matmul__(other),
            false => self.scale(other, Balls::scaled),
        }
    }

    fn __rmul__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.scale(other, Balls::scaled)
    }

    fn __truediv__(&self, other: &Bound<'_, PyAny>) -> Fallible<Py<PyAny>> {
        self.scale(other, Balls::unscaled)
    }

    fn __neg__(&self, py: Python<'_>) -> Fallible<Self> {
        self.each(py, |matrix| -matrix)
    }

    fn __pow__(
        &self,
        power: &Bound<'_, PyAny>,
        modulus: Option<&Bound<'_, PyAny>>,
    ) -> Fallible<Self> {
        let (py, power) = (power.py(), power_of(power, modulus)?);
        self.derive(py, Length::Unknown, move |matrix| {
            check_room_for(matrix.ring(), matrix.nrows(), matrix.ncols())?;
            let base = if power < 0 {
                &matrix.inverse()?
            } else {
                matrix
            };
            Ok(base.pow(power.unsigned_abs())?)
        })
    }

    fn __str__(&self, py: Python<'_>) -> Fallible<String> {
        let matrix = self.value.clone();
        // The backslashes are for PARI.
        compute(
            py,
            Length::of_digits(matrix.ring(), matrix.as_slice().len()),
            move || Ok(matrix.to_string().replace(" \\\n", "\n")),
        )
    }

    fn __repr__(&self, py: Python<'_>) -> Fallible<String> {
        match self.shape() {
            (rows, cols) if rows.max(cols) > MOST_SHOWN => Ok(format!(
                "<{rows}x{cols} dvr.Matrix with p = {}; print it for the entries>",
                self.field.prime
            )),
            _ => self.__str__(py),
        }
    }

    /// The same in Sage, which must have been imported. `ring` is its base ring, which an extension needs.
    #[pyo3(signature = (ring = None))]
    fn sage<'py>(
        this: &Bound<'py, Self>,
        ring: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        to_sage(this.as_any(), ring)
    }

    /// Sage's `matrix` calls this.
    #[pyo3(signature = (ring = None))]
    fn _matrix_<'py>(
        this: &Bound<'py, Self>,
        ring: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        Self::sage(this, ring)
    }

    fn __reduce__(&self, py: Python<'_>) -> Fallible<Py<PyAny>> {
        let (rows, cols) = self.shape();
        reduce(
            py,
            Kind::Matrix { rows, cols },
            &self.field,
            self.value.ring(),
            self.value.as_slice(),
        )
    }
}
