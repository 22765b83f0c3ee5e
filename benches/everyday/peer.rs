//! What a call is timed against.

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

pub enum Peer<'a> {
    /// Lines of GP, and then the expression to time.
    Pari(String, &'a str),
    /// Lines of Python with python-flint, and then the expression to time.
    Flint(String, &'a str),
    /// The same with Sage, for a call that takes a while.
    Sage(String, &'a str),
    /// Code in this process, with its name.
    Own(&'a str, &'a mut dyn FnMut()),
    None,
}

impl Peer<'_> {
    pub fn name(&self) -> &str {
        match self {
            Self::Pari(..) => "PARI",
            Self::Flint(..) => "FLINT",
            Self::Sage(..) => "Sage",
            Self::Own(name, _) => name,
            Self::None => "",
        }
    }

    /// The seconds of one call, if the peer is there.
    pub fn seconds(&mut self) -> Option<f64> {
        match self {
            // PARI's clock counts milliseconds, and its loop is taken off.
            Self::Pari(setup, call) => printed(
                &mut gp(),
                &format!(
                    "{setup}\nloop(n) = my(start = getabstime()); for(round = 1, n, {call}); getabstime() - start;
                    idle(n) = my(start = getabstime()); for(round = 1, n, 0); getabstime() - start;
                    calls = 1; while((spent = loop(calls)) < 40, calls *= 3);
                    printf(\"%.12f\", (spent - idle(calls)) / calls / 1000)\n"
                ),
            ),
            Self::Flint(setup, call) => printed(
                &mut python(),
                &format!(
                    "import random, timeit\nfrom flint import *\n{setup}\n\
                    print(min(timeit.repeat(lambda: {call}, number=100, repeat=5)) / 100)"
                ),
            ),
            Self::Sage(setup, call) => printed(
                &mut python(),
                &format!("from passagemath_modules import *\nfrom sage.rings.padics.factory import *\nimport timeit\n{setup}\nprint(min(timeit.repeat(lambda: {call}, number=1, repeat=3)))"),
            ),
            Self::Own(_, work) => Some(seconds(work)),
            Self::None => None,
        }
    }
}

fn python() -> Command {
    Command::new(std::env::var("PYTHON").unwrap_or("python3".into()))
}

fn gp() -> Command {
    let mut command = Command::new("gp");
    command.args(["-q", "-f", "-s", "500M", "-D", "nbthreads=1"]);
    command
}

/// A value as PARI prints it, if PARI is there.
pub fn from_pari(expression: &str) -> Option<String> {
    printed(&mut gp(), &format!("print({expression})\n"))
}

/// What a script prints. A missing program gives none.
fn printed<T: std::str::FromStr>(command: &mut Command, script: &str) -> Option<T> {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .ok()?;
    child.stdin.take()?.write_all(script.as_bytes()).ok()?;
    let output = child.wait_with_output().ok()?.stdout;
    String::from_utf8(output).ok()?.trim().parse().ok()
}

/// The mean over at least 20 ms.
pub fn seconds(work: &mut dyn FnMut()) -> f64 {
    let mut calls = 1;
    loop {
        let start = Instant::now();
        (0..calls).for_each(|_| work());
        let spent = start.elapsed().as_secs_f64();
        if spent > 0.02 {
            return spent / f64::from(calls);
        }
        calls *= 3;
    }
}
