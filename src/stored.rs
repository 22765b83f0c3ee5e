//! The serde format. `docs/formats.md` describes it; every version of it must stay readable.

use std::vec::Vec;

use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::error::{Error, Result, at_most, require, same_size};
use crate::field::Ball;
use crate::limits::constants::EXPONENT;
use crate::matrix::construct::shape;
use crate::matrix::size::check_bytes;
use crate::matrix::{Dim, Entry, Matrix};
use crate::poly::Poly;
use crate::ring::methods::*;

use crate::ring::{Context, Description, Element, Ring, Size};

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
            other => Err(D::Error::custom(format_args!(
                "format {other} is unknown: this release reads format 1"
            ))),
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
    #[serde(default)]
    prec: Precision,
}

/// It is stored as an `Option`, whose `None` means exact. A lost field must not make a number exact.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(from = "Option<i64>", into = "Option<i64>")]
enum Precision {
    Finite(i64),
    Exact,
    #[default]
    Missing,
}

impl From<Option<i64>> for Precision {
    fn from(precision: Option<i64>) -> Self {
        precision.map_or(Self::Exact, Self::Finite)
    }
}

impl From<Precision> for Option<i64> {
    fn from(precision: Precision) -> Self {
        match precision {
            Precision::Finite(precision) => Some(precision),
            Precision::Exact | Precision::Missing => None,
        }
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table<T> {
    rows: usize,
    cols: usize,
    entries: Vec<T>,
}

/// A value without its ring.
pub trait Serial<R: Ring>: Sized {
    type Form: Serialize + DeserializeOwned;
    fn store(&self) -> Self::Form;
    /// Refuses all that `load` would, before the ring is built: rings are never freed.
    fn check(size: Size, form: &Self::Form) -> Result<()>;
    fn load(ring: R, form: &Self::Form) -> Result<Self>;
}

impl<R: Ring> Serial<R> for Ball<R> {
    type Form = Number;

    fn store(&self) -> Number {
        Number {
            val: self.valuation().or(self.precision()).unwrap_or(0),
            digits: self.digits(),
            prec: self.precision().into(),
        }
    }

    fn check(size: Size, Number { val, digits, prec }: &Number) -> Result<()> {
        let count = digits.len() as u64 / size.residue_degree;
        let is_whole =
            (digits.len() as u64).is_multiple_of(size.residue_degree) && count <= size.precision;
        require(
            is_whole,
            "a stored number has more digits than its ring, or a part of one",
        )?;
        require(
            digits.iter().all(|&digit| digit < size.prime),
            "a digit must be less than the prime",
        )?;
        check_exponent(*val)?;
        require(
            !matches!(prec, Precision::Missing),
            "missing field `prec`. It is null for an exact number, and a format with no null, \
             such as TOML, drops it: store the printed text there",
        )?;
        let Precision::Finite(prec) = *prec else {
            return check_exponent(val + first_digit(size, digits).unwrap_or(0));
        };
        require(
            val + count as i64 == prec,
            "a stored number's digits do not run from its valuation to its precision",
        )?;
        check_exponent(prec)
    }

    fn load(ring: R, Number { val, digits, prec }: &Number) -> Result<Self> {
        let mantissa = ring.with_digits(digits)?.raw;
        match (*prec).into() {
            None => Self::exact(ring, mantissa, *val),
            Some(prec) => Self::inexact(ring, mantissa, *val, prec),
        }
    }
}

fn check_exponent(exponent: i64) -> Result<()> {
    at_most("the size of an exponent", EXPONENT, exponent.unsigned_abs())
}

/// The position of the first digit that is not zero.
fn first_digit(size: Size, digits: &[u64]) -> Option<i64> {
    digits
        .iter()
        .position(|&digit| digit != 0)
        .map(|index| (index as u64 / size.residue_degree) as i64)
}

impl<R: Ring> Serial<R> for Element<R> {
    type Form = Number;

    fn store(&self) -> Number {
        Ball::from(self.clone()).store()
    }

    fn check(size: Size, form: &Number) -> Result<()> {
        Ball::<R>::check(size, form)?;
        let needed = size.precision as i64;
        match form.prec {
            _ if first_digit(size, &form.digits).is_some_and(|first| form.val + first < 0) => {
                Err(Error::NotIntegral)
            }
            Precision::Finite(known) if known < needed => Err(Error::Precision { needed, known }),
            _ => Ok(()),
        }
    }

    fn load(ring: R, form: &Number) -> Result<Self> {
        Ball::load(ring, form)?.to_element()
    }
}

impl<R: Ring> Serial<R> for Poly<R> {
    type Form = Vec<Number>;

    fn store(&self) -> Vec<Number> {
        self.coefficients().iter().map(Ball::store).collect()
    }

    fn check(size: Size, form: &Vec<Number>) -> Result<()> {
        let side = form.len().isqrt();
        check_bytes::<R>(size, side, side)?;
        form.iter()
            .try_for_each(|number| Ball::<R>::check(size, number))
    }

    fn load(ring: R, form: &Vec<Number>) -> Result<Self> {
        Self::new(
            ring,
            form.iter()
                .map(|number| Ball::load(ring, number))
                .collect::<Result<_>>()?,
        )
    }
}

impl<T: Entry + Serial<T::Ring>, R: Dim, C: Dim> Serial<T::Ring> for Matrix<T, R, C> {
    type Form = Table<T::Form>;

    fn store(&self) -> Self::Form {
        Table {
            rows: self.nrows(),
            cols: self.ncols(),
            entries: self.iter().map(T::store).collect(),
        }
    }

    fn check(size: Size, table: &Self::Form) -> Result<()> {
        check_bytes::<T::Ring>(size, table.rows, table.cols)?;
        same_size(
            "the number of stored entries",
            table.rows * table.cols,
            table.entries.len(),
        )?;
        shape::<R, C>(table.rows, table.cols)?;
        table
            .entries
            .iter()
            .try_for_each(|entry| T::check(size, entry))
    }

    fn load(ring: T::Ring, table: &Self::Form) -> Result<Self> {
        let (rows, cols) = shape(table.rows, table.cols)?;
        Self::try_build(ring, rows, cols, |i, j| {
            T::load(ring, &table.entries[i * table.cols + j])
        })
    }
}

fn open<G: Ring, T: Serial<G>>(description: &Description, form: &T::Form) -> Result<T> {
    G::accepts(description)?;
    T::check(description.size()?, form)?;
    crate::ring::intern::check(description)?;
    T::load(G::from_description(description)?, form)
}

macro_rules! serde_impls {
    ($([$($generics:tt)*] $type:ty, $ring:ty, $check:expr;)*) => {$(
        impl<$($generics)*> Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                ($check)(self).map_err(serde::ser::Error::custom)?;
                let value = self.store();
                // Nothing is written that would not read back.
                <Self as Serial<$ring>>::check(Size::of(self.ring()), &value).map_err(serde::ser::Error::custom)?;
                Envelope { format: Version, ring: self.ring().ops().describe(), value }.serialize(serializer)
            }
        }

        /// Checks the format's version, the ring and every digit.
        impl<'de, $($generics)*> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let Envelope { ring, value, .. } = Envelope::deserialize(deserializer)?;
                let explain = |error| D::Error::custom(format_args!("stored over {ring}: {error}"));
                open::<$ring, Self>(&ring, &value).map_err(explain)
            }
        }
    )*};
}

serde_impls! {
    [R: Ring] Element<R>, R, |_| Ok::<(), crate::Error>(());
    [R: Ring] Ball<R>, R, |_| Ok::<(), crate::Error>(());
    [R: Ring] Poly<R>, R, |_| Ok::<(), crate::Error>(());
    [T: Entry + Serial<T::Ring>, R: Dim, C: Dim] Matrix<T, R, C>, T::Ring,
        |matrix: &Self| crate::matrix::entry::check_rings(matrix.ring, matrix.as_slice());
}
