//! The serde format. `docs/formats.md` describes it; every version of it must stay readable.

use std::vec::Vec;

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::{Result, require, same_size};
use crate::field::Ball;
use crate::matrix::construct::shape;
use crate::matrix::{Dim, Entry, Matrix};
use crate::poly::Poly;
use crate::ring::Arithmetic;
use crate::ring::{Context, Description, Element, Ring};

/// The format's version: it is written as 1, and reading refuses any other.
#[derive(Clone, Copy, Debug)]
pub struct Version;

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(1)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u32::deserialize(deserializer)? {
            1 => Ok(Self),
            other => Err(D::Error::custom(format_args!("format {other} is unknown: this release reads format 1"))),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Envelope<T> {
    format: Version,
    ring: Description,
    value: T,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Number {
    val: i64,
    digits: Vec<u64>,
    /// Required, so that a lost field cannot make a number exact.
    #[serde(deserialize_with = "Option::deserialize")]
    prec: Option<i64>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table<T> {
    rows: usize,
    cols: usize,
    entries: Vec<T>,
}

/// A value without its ring.
pub trait Storable<R: Ring>: Sized {
    type Form: Serialize + DeserializeOwned;
    fn store(&self) -> Self::Form;
    fn load(ring: R, form: &Self::Form) -> Result<Self>;
}

impl<R: Ring> Storable<R> for Ball<R> {
    type Form = Number;

    fn store(&self) -> Number {
        Number {
            val: self.valuation().or(self.precision()).unwrap_or(0),
            digits: self.digits(),
            prec: self.precision(),
        }
    }

    fn load(ring: R, Number { val, digits, prec }: &Number) -> Result<Self> {
        let count = digits.len() / ring.residue_degree();
        let is_whole = digits.len() % ring.residue_degree() == 0 && count <= ring.precision() as usize;
        require(is_whole, "a stored number has more digits than its ring, or a part of one")?;
        let mantissa = ring.with_digits(digits)?.raw;
        Ball::big_o(ring, *val)?;
        match *prec {
            None => Self::exact(ring, mantissa, *val),
            Some(prec) => {
                require(
                    val + count as i64 == prec,
                    "a stored number's digits do not run from its valuation to its precision",
                )?;
                Self::inexact(ring, mantissa, *val, prec)
            }
        }
    }
}

impl<R: Ring> Storable<R> for Element<R> {
    type Form = Number;

    fn store(&self) -> Number {
        Ball::from(self.clone()).store()
    }

    fn load(ring: R, form: &Number) -> Result<Self> {
        Ball::load(ring, form)?.to_element()
    }
}

impl<R: Ring> Storable<R> for Poly<R> {
    type Form = Vec<Number>;

    fn store(&self) -> Vec<Number> {
        self.coefficients().iter().map(Ball::store).collect()
    }

    fn load(ring: R, form: &Vec<Number>) -> Result<Self> {
        let side = form.len().isqrt();
        crate::limits::check_matrix(ring, side, side)?;
        Self::new(ring, form.iter().map(|number| Ball::load(ring, number)).collect::<Result<_>>()?)
    }
}

impl<T: Entry + Storable<T::Ring>, R: Dim, C: Dim> Storable<T::Ring> for Matrix<T, R, C> {
    type Form = Table<T::Form>;

    fn store(&self) -> Self::Form {
        Table { rows: self.nrows(), cols: self.ncols(), entries: self.iter().map(T::store).collect() }
    }

    fn load(ring: T::Ring, table: &Self::Form) -> Result<Self> {
        crate::limits::check_matrix(ring, table.rows, table.cols)?;
        same_size("the number of stored entries", table.rows * table.cols, table.entries.len())?;
        let (rows, cols) = shape(table.rows, table.cols)?;
        Self::try_build(ring, rows, cols, |i, j| T::load(ring, &table.entries[i * table.cols + j]))
    }
}

macro_rules! serde_impls {
    ($([$($generics:tt)*] $type:ty, $ring:ty, $check:expr;)*) => {$(
        impl<$($generics)*> Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                ($check)(self).map_err(serde::ser::Error::custom)?;
                Envelope { format: Version, ring: self.ring().core().describe(), value: self.store() }.serialize(serializer)
            }
        }

        /// Checks the format's version, the ring and every digit.
        impl<'de, $($generics)*> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let Envelope { ring, value, .. } = Envelope::deserialize(deserializer)?;
                let explain = |error| D::Error::custom(format_args!("stored over {ring}: {error}"));
                <$ring>::from_description(&ring).and_then(|ring| Self::load(ring, &value)).map_err(explain)
            }
        }
    )*};
}

serde_impls! {
    [R: Ring] Element<R>, R, |_| Ok::<(), crate::Error>(());
    [R: Ring] Ball<R>, R, |_| Ok::<(), crate::Error>(());
    [R: Ring] Poly<R>, R, |_| Ok::<(), crate::Error>(());
    [T: Entry + Storable<T::Ring>, R: Dim, C: Dim] Matrix<T, R, C>, T::Ring,
        |matrix: &Self| crate::matrix::entry::check_rings(matrix.ring, matrix.as_slice());
}
