//! How the command ends, and what it says on standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use dvr::__private::front::{Failure, Notes, Outcome};

pub const NOTES: Notes = Notes(|message| say(format_args!("note: {message}")));

pub fn say(message: impl Display) {
    // There is nowhere left to report a closed standard error.
    let _ = writeln!(io::stderr(), "{message}");
}

pub fn write_file(path: &Path, text: &str) -> Outcome {
    std::fs::write(path, text).map_err(|error| Failure::from(error).within(path.display()))
}

/// It is no failure that whoever read the output has gone.
pub fn printed(result: io::Result<()>) -> Outcome {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn exit_with(failure: Failure) -> ExitCode {
    say(format_args!("dvr: {failure}"));
    match failure {
        Failure::NoAnswer(_) | Failure::Undecided(_) => ExitCode::from(1),
        Failure::Usage(_) | Failure::Widen(_) => ExitCode::from(2),
    }
}
