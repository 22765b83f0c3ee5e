//! Mistakes that the compiler refuses, with a first line that names the cause.
//!
//! Each program is compiled against the library that cargo has just built. A project of their own
//! would build every dependency again.

use std::path::{Path, PathBuf};
use std::process::Command;

/// The newest build of a crate beside this test.
fn library(folder: &Path, name: &str) -> PathBuf {
    let prefix = format!("lib{name}-");
    let files = folder.read_dir().unwrap().map(Result::unwrap);
    let builds = files.filter(|file| {
        let name = file.file_name().into_string().unwrap();
        name.starts_with(&prefix) && name.ends_with(".rlib")
    });
    let newest = builds.max_by_key(|file| file.metadata().unwrap().modified().unwrap());
    newest.unwrap().path()
}

/// The first line of the first error, if there is one.
fn first_error(program: &str) -> Option<String> {
    let test = std::env::current_exe().unwrap();
    let folder = test.parent().unwrap();
    let mut rustc = Command::new(std::env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.current_dir(env!("CARGO_MANIFEST_DIR"));
    rustc.arg(format!("tests/compile_fail/{program}.rs"));
    // Some mistakes show only when code is generated.
    rustc.args([
        "--edition=2024",
        "--emit=obj",
        "--out-dir",
        env!("CARGO_TARGET_TMPDIR"),
    ]);
    rustc.arg("-L").arg(folder);
    rustc.arg(format!("--extern=dvr={}", library(folder, "dvr").display()));
    let output = rustc.output().unwrap();
    let messages = String::from_utf8(output.stderr).unwrap();
    let error = messages.lines().find(|line| line.starts_with("error"));
    assert_eq!(error.is_none(), output.status.success(), "{messages}");
    error.map(String::from)
}

#[test]
fn mistakes_are_readable_compile_errors() {
    assert_eq!(first_error("control"), None);
    for (program, cause) in [
        ("composite", "P is not prime"),
        ("composite_in_macro", "P is not prime"),
        ("goal_not_met", "the precision N is too small for this goal"),
        ("invented_digits", "`truncate` cannot add digits"),
        ("mixed_rings", "mismatched types"),
        ("mixed_shapes", "mismatched types"),
        ("no_digits", "the precision N is 0"),
        ("not_a_vector", "this matrix is not a vector"),
        ("unbounded_precision", "lacks the bound `StaticRing`"),
        ("unbounded_prime", "lacks the bound `StaticRing`"),
        ("unlisted_prime", "is above 1024"),
    ] {
        let error = first_error(program).unwrap_or_default();
        assert!(error.contains(cause), "{program}: {error}");
    }
}
