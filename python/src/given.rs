//! An input, copied out of Python's objects so that a worker can have it.

use std::sync::Arc;

use dvr::__private::front::{Balls, Field};
use dvr::Ring;
use dvr::limits::MATRIX_BYTES;
use num_rational::BigRational;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyRange, PyString, PyTuple};

use crate::ball::Ball;
use crate::errors::{Fallible, bad_type, bad_value, check_memory};
use crate::matrix::Matrix;
use crate::polynomial::Polynomial;
use crate::scalar::Scalar;
use crate::worker::pause_at;

pub struct Given {
    /// What messages call it.
    pub label: String,
    pub form: Form,
    /// Whether it is a flat list or a polynomial, and so one row.
    pub is_flat: bool,
    /// Those of its balls, each once.
    pub homes: Vec<Home>,
}

pub enum Form {
    Text(Vec<u8>),
    Balls(Arc<Balls>),
    Table(Table),
}

/// Entries, row by row.
pub struct Table {
    pub rows: usize,
    pub cols: usize,
    pub entries: Vec<Scalar>,
}

/// A field, with the digits of a ring in it.
#[derive(Clone, PartialEq)]
pub struct Home {
    pub field: Arc<Field>,
    pub digits: u32,
}

pub fn is_list(value: &Bound<'_, PyAny>) -> bool {
    value.is_instance_of::<PyList>()
        || value.is_instance_of::<PyTuple>()
        || value.is_instance_of::<PyRange>()
}

/// Only a range is too long to have one.
fn len_of(list: &Bound<'_, PyAny>) -> usize {
    list.len().unwrap_or(usize::MAX)
}

/// The value if it is a list, or a NumPy array as one.
fn as_list<'py>(value: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    let is_array = || Ok::<_, PyErr>(value.hasattr("ndim")? && value.hasattr("tolist")?);
    let list = if !is_list(value) && is_array()? {
        value.call_method0("tolist")?
    } else {
        value.clone()
    };
    Ok(Some(list).filter(is_list))
}

impl Given {
    pub fn new(label: &str, value: &Bound<'_, PyAny>) -> Fallible<Self> {
        let given = |form, is_flat, homes| Self {
            label: label.into(),
            form,
            is_flat,
            homes,
        };
        let of_balls = |field: &Arc<Field>, balls: Arc<Balls>, is_flat| {
            let home = Home {
                field: field.clone(),
                digits: balls.ring().precision(),
            };
            Ok(given(Form::Balls(balls), is_flat, vec![home]))
        };
        if let Ok(matrix) = value.cast::<Matrix>() {
            return of_balls(&matrix.get().field, matrix.get().value.clone(), false);
        }
        if let Ok(polynomial) = value.cast::<Polynomial>() {
            let Polynomial { field, value: poly } = polynomial.get();
            // The zero polynomial is a row too.
            let len = poly.coefficients().len().max(1);
            return of_balls(
                field,
                Arc::new(Balls::from_fn(poly.ring(), 1, len, |_, power| {
                    poly.coefficient(power)
                })),
                true,
            );
        }
        if let Ok(text) = value.cast::<PyString>() {
            return Ok(given(
                Form::Text(text.to_string_lossy().as_bytes().into()),
                false,
                Vec::new(),
            ));
        }
        if let Ok(bytes) = value.cast::<PyBytes>() {
            return Ok(given(
                Form::Text(bytes.as_bytes().into()),
                false,
                Vec::new(),
            ));
        }
        let Some(list) = as_list(value)? else {
            if value.hasattr("sage")? {
                return bad_type(
                    format_args!("{label} must be Sage's, as from its method `sage()`"),
                    value,
                );
            }
            return bad_type(
                format_args!(
                    "{label} must be nested lists, a NumPy array, a text, or an object of dvr or Sage"
                ),
                value,
            );
        };
        let is_flat = len_of(&list) > 0 && as_list(&list.get_item(0)?)?.is_none();
        let rows = if is_flat {
            PyList::new(value.py(), [list])?.into_any()
        } else {
            list
        };
        let (mut table, texts) = read_rows(label, &rows)?;
        if table.rows == 0
            && let Ok((0, cols)) = value
                .getattr("shape")
                .and_then(|shape| shape.extract::<(usize, usize)>())
        {
            table.cols = cols;
        }
        let mut homes = Vec::new();
        for ball in table.balls() {
            let home = Home {
                field: ball.field.clone(),
                digits: ball.value.ring().precision(),
            };
            if !homes.contains(&home) {
                homes.push(home);
            }
        }
        let form = if texts.is_empty() {
            Form::Table(table)
        } else {
            Form::Text(table.to_text(texts).into())
        };
        Ok(given(form, is_flat, homes))
    }
}

/// An entry that is written as a text.
struct TextEntry {
    place: usize,
    text: String,
}

/// The table has zeros in the places of the texts.
fn read_rows(label: &str, list: &Bound<'_, PyAny>) -> Fallible<(Table, Vec<TextEntry>)> {
    let mut table = Table {
        rows: 0,
        cols: 0,
        entries: Vec::new(),
    };
    let mut texts = Vec::new();
    for row in list.try_iter()? {
        let row = row?;
        let Some(row) = as_list(&row)? else {
            return bad_type(format_args!("each row of {label} must be a list"), &row);
        };
        if table.rows == 0 {
            table.cols = len_of(&row);
            let count = len_of(list).saturating_mul(table.cols);
            let bytes = count.saturating_mul(size_of::<Scalar>());
            if bytes as u64 > MATRIX_BYTES {
                return bad_value(format_args!(
                    "the size of {label} in bytes is above the limit of {MATRIX_BYTES}"
                ));
            }
            // Each entry has up to two integers on the heap.
            check_memory(bytes.saturating_mul(2))?;
            table.entries.reserve(count);
        }
        for entry in row.try_iter()? {
            let (entry, place) = (entry?, table.entries.len());
            pause_at(list.py(), place)?;
            table.entries.push(match Scalar::of(&entry)? {
                Some(scalar) => scalar,
                None if entry.is_instance_of::<PyString>() => {
                    texts.push(TextEntry {
                        place,
                        text: entry.to_string(),
                    });
                    Scalar::Fraction(Default::default())
                }
                None => {
                    return bad_type(
                        format_args!(
                            "an entry of {label} must be an integer, a fraction, a ball or a text"
                        ),
                        &entry,
                    );
                }
            });
        }
        table.rows += 1;
        if table.entries.len() != table.rows * table.cols {
            return bad_value(format_args!(
                "mismatched sizes: row {} of {label} has {} entries, and the first has {}",
                table.rows,
                len_of(&row),
                table.cols
            ));
        }
    }
    if let Some(entry) = texts.iter().find(|entry| entry.text.contains('"')) {
        return bad_value(format_args!(
            "an entry of {label} has a quotation mark: {:.40}",
            entry.text
        ));
    }
    Ok((table, texts))
}

impl Table {
    pub fn balls(&self) -> impl Iterator<Item = &Ball> {
        self.entries.iter().filter_map(|entry| match entry {
            Scalar::Ball(ball) => Some(ball),
            Scalar::Fraction(_) => None,
        })
    }

    pub fn has_fractions(&self) -> bool {
        self.fractions().any(|fraction| fraction.is_some())
    }

    /// For each entry, its value if it is no ball.
    pub fn fractions(&self) -> impl Iterator<Item = Option<&BigRational>> {
        self.entries.iter().map(|entry| match entry {
            Scalar::Fraction(fraction) => Some(fraction),
            Scalar::Ball(_) => None,
        })
    }

    fn to_text(&self, texts: Vec<TextEntry>) -> String {
        let written = self.entries.iter().map(|entry| match entry {
            Scalar::Fraction(fraction) => fraction.to_string(),
            Scalar::Ball(ball) => ball.value.to_string(),
        });
        let mut written: Vec<_> = written.collect();
        for TextEntry { place, text } in texts {
            written[place] = text;
        }
        let rows: Vec<_> = written
            .chunks(self.cols)
            .map(|row| format!("[\"{}\"]", row.join("\", \"")))
            .collect();
        format!("Mat([{}])", rows.join(", "))
    }
}
