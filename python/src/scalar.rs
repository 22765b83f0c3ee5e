//! Python's numbers, as entries and as operands.

use dvr::__private::front::Field;
use dvr::limits::INTEGER_DIGITS;
use dvr::{AnyRing, Ring};
use num_bigint::BigInt;
use num_rational::BigRational;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyInt, PyType};

use crate::ball::Ball;
use crate::errors::{Fallible, InputTypeError, bad_type, bad_value};

pub type Number = dvr::Ball<AnyRing>;

#[derive(Clone)]
pub enum Scalar {
    Fraction(BigRational),
    Ball(Ball),
}

/// The stable ABI reads a long integer through its bytes, which is slow for a short one.
fn integer(value: &Bound<'_, PyAny>) -> Fallible<BigInt> {
    if let Ok(short) = value.extract::<i64>() {
        return Ok(short.into());
    }
    let long: BigInt = value.extract()?;
    // Finding the valuation is quadratic, so this has the limit of a text. A decimal digit is under 10/3 bits.
    if long.bits() > INTEGER_DIGITS * 10 / 3 {
        return bad_value(format_args!(
            "the number of decimal digits of an integer is above the limit of {INTEGER_DIGITS}"
        ));
    }
    Ok(long)
}

impl Scalar {
    /// `None` if it is no number. A float is an error.
    pub fn of(value: &Bound<'_, PyAny>) -> Fallible<Option<Self>> {
        static RATIONAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        static NUMBER: PyOnceLock<Py<PyType>> = PyOnceLock::new();
        let py = value.py();
        if value.is_instance_of::<PyInt>() {
            return Ok(Some(Self::Fraction(integer(value)?.into())));
        }
        if let Ok(ball) = value.cast::<Ball>() {
            return Ok(Some(Self::Ball(ball.get().clone())));
        }
        // To have `__index__` is not enough: Sage's residues have it.
        if value.is_instance(RATIONAL.import(py, "numbers", "Rational")?)? {
            let part = |name| match value.getattr(name)? {
                // In Sage they are methods.
                part if part.is_callable() => integer(&part.call0()?),
                part => integer(&part),
            };
            return Ok(Some(Self::Fraction(BigRational::new_raw(
                part("numerator")?,
                part("denominator")?,
            ))));
        }
        if value.is_instance(NUMBER.import(py, "numbers", "Number")?)? {
            let message = format!(
                "the float {value} is refused: rounding changes every p-adic digit, so that 0.1 is not 1/10 to even one; \
                 give integers or fractions"
            );
            return Err(InputTypeError::new_err(message).into());
        }
        Ok(None)
    }

    /// As `of`, for an operand beside a number of this field.
    pub fn beside(field: &Field, value: &Bound<'_, PyAny>) -> Fallible<Option<Self>> {
        let scalar = Self::of(value)?;
        if let Some(Self::Ball(ball)) = &scalar {
            field.check_same(&ball.field)?;
        }
        Ok(scalar)
    }

    /// Its own ring, if that has more digits.
    pub fn wider(&self, ring: AnyRing) -> AnyRing {
        match self {
            Self::Fraction(_) => ring,
            Self::Ball(ball) => wider(ring, ball.value.ring()),
        }
    }

    pub fn in_ring(&self, ring: AnyRing) -> dvr::Result<Number> {
        match self {
            Self::Fraction(fraction) if fraction.is_integer() => {
                Number::from_integer(ring, fraction.numer())
            }
            Self::Fraction(fraction) => Number::from_ratio(ring, fraction),
            Self::Ball(ball) => in_ring(&ball.value, ring),
        }
    }
}

/// The one with more digits, in which both operands keep theirs.
pub fn wider(a: AnyRing, b: AnyRing) -> AnyRing {
    if a.precision() >= b.precision() { a } else { b }
}

pub fn in_ring(number: &Number, ring: AnyRing) -> dvr::Result<Number> {
    match number.ring() == ring {
        true => Ok(number.clone()),
        false => number.to_ring(ring),
    }
}

/// An exponent or a precision.
pub fn exponent(name: &str, value: &Bound<'_, PyAny>) -> Fallible<i64> {
    match Scalar::of(value)? {
        Some(Scalar::Fraction(fraction)) if fraction.is_integer() => {
            match fraction.numer().try_into() {
                Ok(exponent) => Ok(exponent),
                Err(_) => bad_value(format_args!("the {name} must be below 2^63 in size")),
            }
        }
        _ => bad_type(format_args!("the {name} must be an integer"), value),
    }
}

/// The exponent of `**`.
pub fn power_of(power: &Bound<'_, PyAny>, modulus: Option<&Bound<'_, PyAny>>) -> Fallible<i64> {
    match modulus {
        Some(_) => bad_value("pow takes no modulus here: use `with_precision`"),
        None => exponent("exponent", power),
    }
}
