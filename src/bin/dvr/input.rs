//! Files, and the matrices in them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use dvr::__private::front::{Failure, Outcome, Source, usage};

use crate::args::Options;
use crate::failure::NOTES;
use crate::json_input::matrix_text;

const MOST_BYTES: u64 = 1 << 30;

pub fn label(path: &Path) -> String {
    if path == Path::new("-") {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

/// The text of a file, or of standard input for `-`.
pub fn read_text(path: &Path) -> Outcome<String> {
    let read = || -> Outcome<String> {
        let source: Box<dyn Read> = if path == Path::new("-") {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path)?)
        };
        let mut bytes = Vec::new();
        let stated = path.metadata().map_or(0, |metadata| metadata.len());
        if stated > MOST_BYTES
            || source.take(MOST_BYTES + 1).read_to_end(&mut bytes)? as u64 > MOST_BYTES
        {
            return usage(format_args!(
                "the file is above the limit of {MOST_BYTES} bytes"
            ));
        }
        Ok(dvr::text::decode(&bytes)?)
    };
    read().map_err(|failure| failure.within(label(path)))
}

/// The matrix of a file; `name` picks one of several. With `takes_polynomial`, it may be a polynomial.
pub fn open(
    path: &Path,
    mut name: Option<&str>,
    takes_polynomial: bool,
    options: &Options,
) -> Outcome<Source> {
    let mut text = read_text(path)?;
    let after_brace = text.trim_start().strip_prefix('{');
    if after_brace.is_some_and(|rest| rest.trim_start().starts_with('"')) {
        text = matrix_text(&text, name.take(), takes_polynomial, options)
            .map_err(|failure| ask_for_name(failure).within(label(path)))?;
    }
    Source::read(label(path), text.as_bytes(), name, takes_polynomial, NOTES).map_err(ask_for_name)
}

fn ask_for_name(failure: Failure) -> Failure {
    match failure {
        Failure::Usage(message) if message.ends_with("name the one to read") => {
            Failure::Usage(message + ", with --matrix")
        }
        other => other,
    }
}
