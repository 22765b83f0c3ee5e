//! Keyword arguments.

use dvr::__private::front::{By, LuMethod, LvMethod, Operation, Options};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{Fallible, InputTypeError, bad_type, bad_value};
use crate::worker::NOTES;

/// A natural number of any integer type.
pub fn natural<T: TryFrom<u64>>(name: &str, value: &Bound<'_, PyAny>) -> Fallible<T> {
    if !value.hasattr("__index__")? {
        return bad_type(format_args!("`{name}` takes integers"), value);
    }
    match value
        .extract::<u64>()
        .ok()
        .and_then(|value| value.try_into().ok())
    {
        Some(natural) => Ok(natural),
        None => bad_value(format_args!(
            "`{name}` must be at least 0 and below 2^{}",
            8 * size_of::<T>()
        )),
    }
}

pub fn naturals<T: TryFrom<u64>>(name: &str, values: &Bound<'_, PyAny>) -> Fallible<Vec<T>> {
    let Ok(items) = values.len().and_then(|_| values.try_iter()) else {
        return bad_type(format_args!("`{name}` must be a list of integers"), values);
    };
    items.map(|item| natural(name, &item?)).collect()
}

/// The keywords that say how the input is read.
pub struct Reading {
    /// Its `exact` is settled once the input is known.
    pub options: Options,
    /// Whether a number with no O-term is exact.
    pub keeps_exact: bool,
    /// Which of a text's matrices is meant.
    pub name: Option<String>,
}

impl Reading {
    pub fn new(keywords: Option<&Bound<'_, PyDict>>, is_modular: bool) -> Fallible<Self> {
        let options = Options {
            prime: None,
            prec: None,
            exact: false,
            series: false,
            unramified: None,
            eisenstein: None,
            notes: NOTES,
        };
        let mut reading = Self {
            options,
            keeps_exact: !is_modular,
            name: None,
        };
        let options = &mut reading.options;
        for (key, value) in keywords.into_iter().flatten() {
            let text = || value.str().map(|text| Some(text.to_string()));
            match key.str()?.to_str()? {
                "prime" | "prec" | "exact" | "unramified" | "eisenstein" | "name"
                    if value.is_none() => {}
                "prime" => options.prime = Some(natural("prime", &value)?),
                "prec" => options.prec = Some(natural("prec", &value)?),
                "exact" => reading.keeps_exact = value.is_truthy()?,
                "series" => options.series = value.is_truthy()?,
                "unramified" => options.unramified = text()?,
                "eisenstein" => options.eisenstein = text()?,
                "name" => reading.name = text()?,
                other => {
                    let message = format!(
                        "unexpected keyword `{other}`: it is not one of the function's own, which help() shows, nor prime, prec, \
                         exact, series, unramified, eisenstein or name"
                    );
                    return Err(InputTypeError::new_err(message).into());
                }
            }
        }
        Ok(reading)
    }
}

/// The keywords of one operation, which its public function passes on.
pub struct Flags<'a, 'py>(pub &'a Bound<'py, PyDict>);

impl<'py> Flags<'_, 'py> {
    /// `None` if it is missing, or is Python's `None`.
    pub fn get(&self, name: &str) -> PyResult<Option<Bound<'py, PyAny>>> {
        Ok(self.0.get_item(name)?.filter(|value| !value.is_none()))
    }

    pub fn switch(&self, name: &str) -> PyResult<bool> {
        self.get(name)?.map_or(Ok(false), |value| value.is_truthy())
    }

    fn one_of<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Fallible<Option<T>> {
        let Some(value) = self.get(name)? else {
            return Ok(None);
        };
        let given = value.str()?.to_string();
        if let Some(&(_, choice)) = choices.iter().find(|(word, _)| *word == given) {
            return Ok(Some(choice));
        }
        let words: Vec<_> = choices
            .iter()
            .map(|(word, _)| format!("'{word}'"))
            .collect();
        bad_value(format_args!(
            "`{name}` must be one of {}, and not '{given:.40}'",
            words.join(", ")
        ))
    }

    pub fn operation(&self, name: &str) -> Fallible<Operation> {
        let by = || {
            let by = self.one_of(
                "by",
                &[("irreducible", By::Irreducible), ("slope", By::Slope)],
            );
            by.map(|by| by.unwrap_or(By::Irreducible))
        };
        Ok(match name {
            "lu" => {
                let methods = [
                    ("stable", LuMethod::Stable),
                    ("unit-lower", LuMethod::UnitLower),
                    ("gauss", LuMethod::Gauss),
                    ("lifted", LuMethod::Lifted),
                ];
                Operation::Lu {
                    blocks: self
                        .get("blocks")?
                        .map(|blocks| naturals("blocks", &blocks))
                        .transpose()?,
                    method: self.one_of("method", &methods)?.unwrap_or(LuMethod::Stable),
                    l_only: self.switch("l_only")?,
                }
            }
            "plu" => Operation::Plu {
                certified: self.switch("certified")?,
            },
            "lv" => {
                let methods = [
                    ("plain", LvMethod::Plain),
                    ("recursive", LvMethod::Recursive),
                ];
                Operation::Lv {
                    method: self.one_of("method", &methods)?,
                }
            }
            "hermite" => Operation::Hermite {
                modular: self.switch("modular")?,
            },
            "smith" => Operation::Smith {
                transforms: self.switch("transforms")?,
            },
            "det" => Operation::Det,
            "inverse" => Operation::Inverse,
            "rank" => Operation::Rank,
            "kernel" => Operation::Kernel {
                left: self.switch("left")?,
                modular: self.switch("modular")?,
            },
            "hessenberg" => Operation::Hessenberg,
            "charpoly" => Operation::Charpoly {
                reversed: self.switch("reversed")?,
            },
            "adjugate" => Operation::Adjugate,
            "slopes" => Operation::Slopes,
            "eigen" => Operation::Eigen {
                values_only: self.switch("values")?,
            },
            "roots" => Operation::Roots,
            "factor" => Operation::Factor { by: by()? },
            "split" => Operation::Split { by: by()? },
            "show" => Operation::Show,
            _ => return bad_value(format_args!("there is no operation `{name}`")),
        })
    }
}
