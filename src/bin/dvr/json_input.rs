//! JSON input, turned into text for the library's reader.

use dvr::__private::front::{Outcome, usage};
use serde_json::Value;

use crate::args::{Options, extension_flags};

/// An integer, or a string that holds one entry.
pub fn entry_text(value: &Value) -> Outcome<String> {
    match value {
        Value::Number(number) => Ok(number.to_string()),
        Value::String(text) => Ok(text.clone()),
        other => usage(format_args!(
            "expected an integer or a string, found {:.40}",
            other.to_string()
        )),
    }
}

/// A list of rows, as `Mat([[…], […]])`.
pub fn rows_text(rows: &Value, entry: impl Fn(&Value) -> Outcome<String>) -> Outcome<String> {
    let list = |value: &Value, item: &dyn Fn(&Value) -> Outcome<String>| match value.as_array() {
        Some(items) => Ok(format!(
            "[{}]",
            items
                .iter()
                .map(item)
                .collect::<Outcome<Vec<_>>>()?
                .join(", ")
        )),
        None => usage("a matrix must be a list of rows"),
    };
    Ok(format!(
        "Mat({})",
        list(rows, &|row| list(row, &|value| Ok(format!(
            "\"{}\"",
            entry(value)?
        ))))?
    ))
}

/// One matrix of what `--json` prints, or with `takes_polynomial` its list of numbers, as a polynomial.
pub fn matrix_text(
    json: &str,
    name: Option<&str>,
    takes_polynomial: bool,
    options: &Options,
) -> Outcome<String> {
    let object: serde_json::Map<String, Value> = serde_json::from_str(json)?;
    if object.get("format").is_some_and(|format| format != 1) {
        return usage("this JSON has an unknown format: this release reads format 1");
    }
    let is_matrix = |value: &Value| {
        value.get("unit").is_some()
            || value
                .as_array()
                .is_some_and(|rows| rows.iter().all(Value::is_array))
    };
    let matrices: Vec<_> = object
        .iter()
        .filter(|(key, value)| name.is_none_or(|name| name == *key) && is_matrix(value))
        .collect();
    let prime = object.get("prime").and_then(Value::as_u64);
    let series = object.get("series") == Some(&Value::Bool(true));
    if let (Some(written), Some(given)) = (prime, options.prime)
        && written != given
    {
        return usage(format_args!(
            "the JSON has the prime {written}, but the prime given is {given}"
        ));
    }
    if prime.is_some() && options.series && !series {
        return usage("the JSON is p-adic, but --series is given");
    }
    let polynomial = object.get("generator_polynomial").and_then(Value::as_str);
    for (flag, given) in extension_flags(&options.unramified, &options.eisenstein) {
        if let Some(written) = object.get(flag).and_then(Value::as_str)
            && given.as_deref() != Some(written)
            && !(flag == "unramified" && given.is_some() && given.as_deref() == polynomial)
        {
            return usage(format_args!(
                "the JSON is over the extension --{flag} '{written}': give that flag"
            ));
        }
    }
    let entry = |value: &Value| {
        if value.is_object() {
            ball_text(value, prime, series)
        } else {
            entry_text(value)
        }
    };
    let list = object
        .get(name.unwrap_or("charpoly"))
        .and_then(Value::as_array);
    if let Some(coefficients) =
        list.filter(|list| takes_polynomial && list.iter().all(Value::is_object))
    {
        let terms = coefficients
            .iter()
            .enumerate()
            .map(|(power, c)| match entry(c)? {
                _ if c["prec"].is_null() && c["val"] == 0 && c["unit"] == "1" => {
                    Ok(format!("X^{power}"))
                }
                text => Ok(format!("({text})*X^{power}")),
            });
        return Ok(terms.collect::<Outcome<Vec<_>>>()?.join(" + "));
    }
    match matrices[..] {
        [] => usage(format_args!(
            "the JSON holds no matrix{}",
            name.map_or(String::new(), |name| format!(" named `{name}`"))
        )),
        [(_, number)] if number.is_object() => Ok(format!("Mat({})", entry(number)?)),
        [(_, rows)] => rows_text(rows, entry),
        _ => {
            let names: Vec<_> = matrices.iter().map(|(key, _)| key.as_str()).collect();
            usage(format_args!(
                "the JSON holds several matrices ({}): name the one to read",
                names.join(", ")
            ))
        }
    }
}

fn ball_text(ball: &Value, prime: Option<u64>, series: bool) -> Outcome<String> {
    if let Some(text) = ball.get("text") {
        return entry_text(text);
    }
    let (Some(prime), Some(val), Some(unit), Some(prec)) =
        (prime, ball.get("val"), ball.get("unit"), ball.get("prec"))
    else {
        return usage(
            "an element needs the keys `val`, `unit` and `prec`, and the JSON the key `prime`",
        );
    };
    let (base, unit) = match unit {
        Value::Array(digits) if series => {
            let terms = digits
                .iter()
                .enumerate()
                .map(|(i, digit)| Ok(format!(" + {}*t^{i}", entry_text(digit)?)));
            (
                "t".to_string(),
                format!("Mod(0, {prime}){}", terms.collect::<Outcome<String>>()?),
            )
        }
        _ => (prime.to_string(), entry_text(unit)?),
    };
    let error = if prec.is_null() {
        String::new()
    } else {
        format!(" + O({base}^{prec})")
    };
    Ok(format!(
        "({unit})*{base}^{}{error}",
        if val.is_null() {
            "0".into()
        } else {
            val.to_string()
        }
    ))
}
