//! The `dvr` command: arguments, files and printing. The mathematics is the library's.

mod args;
mod chain;
mod failure;
mod formula;
mod input;
mod json_input;
mod loss;
mod matrix;
mod output;
mod polygons;
mod polynomial;
mod sheaf;
mod simultaneous;
mod stats;
mod stats_report;
mod task;

use std::process::ExitCode;

use clap::Parser;
use dvr::__private::front::{Failure, Outcome};

use args::{Arguments, Command, SimdLevel};

fn run(Arguments { command, options }: Arguments) -> Outcome {
    if let Some(threads) = options.threads {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.into())
            .use_current_thread();
        pool.build_global()
            .map_err(|error| Failure::Usage(format!("cannot start {threads} threads: {error}")))?;
    }
    match options.simd {
        Some(SimdLevel::Portable) => dvr::Simd::set_limit(dvr::Simd::Portable),
        Some(SimdLevel::Avx2) => dvr::Simd::set_limit(dvr::Simd::Avx2),
        Some(SimdLevel::Avx512) | None => {}
    }
    match command {
        Command::Matrix(operation) => matrix::run(&operation, &options),
        Command::Simultaneous(arguments) => simultaneous::run(&arguments, &options),
        Command::Sheaf(arguments) => sheaf::run(&arguments, &options),
        Command::Stats(arguments) => stats::run(&arguments, &options),
    }
}

/// glibc hands free memory back once it is twice the largest block ever freed, up to 32 MiB. An
/// elimination frees many blocks, whose successors would touch their pages afresh. Freeing one large
/// block prevents that for the rest of the process, so it is for a program to do, and not a library.
fn keep_freed_pages() {
    let mut block = Vec::<u8>::new();
    // It is only a hint, so a refusal does no harm.
    let _ = block.try_reserve_exact(31 << 20);
    std::hint::black_box(block);
}

fn main() -> ExitCode {
    keep_freed_pages();
    run(Arguments::parse()).map_or_else(failure::exit_with, |()| ExitCode::SUCCESS)
}
