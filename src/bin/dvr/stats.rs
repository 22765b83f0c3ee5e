//! `dvr stats`: running and merging experiments.

use std::path::Path;
use std::time::{Duration, Instant};

use dvr::__private::front::{Choice, Failure, Outcome, usage};
use dvr::stats::{Experiment, Tally};
use dvr::{AnyRing, Ring};
use indicatif::{ProgressBar, ProgressStyle};

use crate::args::{Options, Stats};
use crate::input::{label, read_text};
use crate::output::report_time;
use crate::stats_report::print;

pub fn run(arguments: &Stats, options: &Options) -> Outcome {
    if arguments.csv && options.json {
        return usage("choose one of --csv and --json");
    }
    if let Some((first, others)) = arguments.merge.split_first() {
        let mut tally = stored(first)?;
        for path in others {
            tally
                .merge(&stored(path)?)
                .map_err(|error| Failure::from(error).within(label(path)))?;
        }
        return print(&tally, arguments, options);
    }
    // Gauss loses about 2d/(q − 1) digits; twice that leaves next to nothing censored.
    let size = (arguments.size.unwrap_or(0) as u64).min(dvr::limits::MATRIX_SIDE);
    let default = |prime: u64| {
        24 + if arguments.no_gauss {
            0
        } else {
            4 * size / (prime - 1)
        }
    };
    let ring = Choice::new(&options.of_ring(), &[], Some(&default))?.load(Ok)?;
    sample(ring, arguments, options)
}

fn stored(path: &Path) -> Outcome<Tally> {
    #[derive(serde::Deserialize)]
    struct Output {
        tally: Tally,
    }
    let output = serde_json::from_str::<Output>(&read_text(path)?);
    output
        .map(|output| output.tally)
        .map_err(|error| Failure::from(error).within(label(path)))
}

fn sample(ring: AnyRing, arguments: &Stats, options: &Options) -> Outcome {
    if options
        .prec
        .is_some_and(|prec| prec != u64::from(ring.precision()))
    {
        return usage(format_args!(
            "over this extension, --prec must be a multiple of its degree, such as {}",
            ring.precision()
        ));
    }
    let mut experiment = Experiment::new(ring, arguments.size.unwrap_or(0), options.seed)?;
    if let Some(blocks) = &arguments.blocks {
        experiment = experiment.with_blocks(blocks)?;
    }
    if !arguments.no_gauss {
        experiment = experiment.with_gauss();
    }
    let mut next = arguments.first;
    let samples = arguments.samples.unwrap_or(0);
    let Some(end) = next.checked_add(samples) else {
        return usage("--first plus --samples is above 2^64");
    };

    let bar = ProgressBar::new(samples);
    if let Ok(style) = ProgressStyle::with_template("{wide_bar} {pos}/{len} matrices, {eta} left") {
        bar.set_style(style);
    }
    let start = Instant::now();
    let mut tally = experiment.run(next..next)?;
    // Asking rayon for its number of threads would panic where none can start.
    let mut batch = std::thread::available_parallelism().map_or(1, |cores| cores.get() as u64);
    while next < end {
        // Batches grow until each moves the bar a few times a second.
        let began = Instant::now();
        let count = batch.min(end - next);
        tally.merge(&experiment.run(next..next + count)?)?;
        bar.inc(count);
        next += count;
        batch *= if began.elapsed() < Duration::from_millis(150) {
            2
        } else {
            1
        };
    }
    bar.finish_and_clear();
    report_time(options, start.elapsed());
    print(&tally, arguments, options)
}
