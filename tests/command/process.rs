//! The command in an unfriendly process.

use crate::{command, run};

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = command("lu --prime 5 --prec 20 --random 60")
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn it_runs_where_no_thread_can_start() {
    let arguments = "stats --prime 5 --size 20 --samples 8 --json";
    let mut starved = command(arguments);
    let output = starved
        .env("RUST_MIN_STACK", (usize::MAX / 2).to_string())
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8(output.stdout).unwrap(),
        run(arguments, "").out
    );
    assert!(output.status.success());
}
