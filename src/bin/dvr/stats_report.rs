//! `dvr stats`: theory beside measurement, as a table, CSV, JSON or a plot.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use dvr::__private::front::Outcome;
use dvr::stats::{Chart, Estimate, Quantity, Tally};
use serde_json::json;

use crate::args::{Options, Stats};
use crate::failure::{printed, write_file};

struct Row {
    name: &'static str,
    measured: Estimate,
    /// The proved range of the mean.
    theory: Option<RangeInclusive<f64>>,
}

fn mean(tally: &Tally, quantity: Quantity) -> Option<Estimate> {
    tally.histogram(quantity)?.mean()
}

fn rows(tally: &Tally) -> Vec<Row> {
    let laws = tally.laws();
    let size = tally.size() as u64;
    let point = |value: f64| Some(value..=value);
    let all = [
        ("V_L", Quantity::Vl, Some(laws.mean_vl(size))),
        (
            "max V_j",
            Quantity::MaxDiagonal,
            point(laws.expected_max(size)),
        ),
        ("V_ij", Quantity::Vij, point(laws.det_mean(1))),
        ("v(det)", Quantity::Det, point(laws.det_mean(size))),
        ("max W_j", Quantity::MaxMinor, None),
        (
            "block V_L",
            Quantity::BlockVl,
            tally.blocks().map(|blocks| laws.mean_block_vl(blocks)),
        ),
        (
            "max block V",
            Quantity::MaxBlock,
            tally
                .blocks()
                .and_then(|blocks| point(laws.expected_block_max(blocks))),
        ),
        ("stable loss", Quantity::StableLoss, None),
        ("Gauss loss", Quantity::GaussLoss, None),
    ];
    all.into_iter()
        .filter_map(|(name, quantity, theory)| {
            Some(Row {
                name,
                measured: mean(tally, quantity)?,
                theory,
            })
        })
        .collect()
}

fn table(out: &mut impl Write, tally: &Tally) -> io::Result<()> {
    writeln!(
        out,
        "{} matrices of size {}\n",
        tally.samples(),
        tally.size()
    )?;
    writeln!(
        out,
        "{:<12} {:>9} {:>8} {:>9} {:>9}  theory",
        "quantity", "mean", "+-95%", "std dev", "censored"
    )?;
    for Row {
        name,
        measured,
        theory,
    } in rows(tally)
    {
        let theory = match theory.map(RangeInclusive::into_inner) {
            Some((low, high)) if low < high => format!("  {low:.4} to {high:.4}"),
            Some((value, _)) => format!("  {value:.4}"),
            None => String::new(),
        };
        let mean = measured.value();
        let margin = measured.margin();
        let deviation = measured.standard_deviation();
        writeln!(
            out,
            "{name:<12} {mean:>9.4} {margin:>8.4} {deviation:>9.4} {:>9}{theory}",
            measured.censored()
        )?;
    }
    let laws = tally.laws();
    writeln!(
        out,
        "\nlog_q d = {:.4}; the standard deviation of V_L is at most {:.4}.",
        laws.log(tally.size().max(1) as f64),
        laws.sigma()
    )?;
    if rows(tally).iter().any(|row| row.measured.censored() > 0) {
        writeln!(
            out,
            "A censored value counts as its least possible one, so its mean is too low: raise --prec."
        )?;
    }
    Ok(())
}

fn csv(out: &mut impl Write, tally: &Tally) -> io::Result<()> {
    writeln!(
        out,
        "quantity,mean,margin_95,std_dev,censored,theory_low,theory_high"
    )?;
    for Row {
        name,
        measured,
        theory,
    } in rows(tally)
    {
        let theory = theory.map_or(",".into(), |range| {
            format!("{},{}", range.start(), range.end())
        });
        writeln!(
            out,
            "{name},{},{},{},{},{theory}",
            measured.value(),
            measured.margin(),
            measured.standard_deviation(),
            measured.censored()
        )?;
    }
    Ok(())
}

fn summary(tally: &Tally) -> serde_json::Value {
    let value = |quantity| mean(tally, quantity).map(|mean| mean.value());
    let rows = rows(tally).into_iter().map(|Row { name, measured, theory }| {
        json!({
            "quantity": name, "mean": measured.value(), "margin_95": measured.margin(), "std_dev": measured.standard_deviation(),
            "censored": measured.censored(), "theory": theory.map(RangeInclusive::into_inner),
        })
    });
    json!({
        "format": 1, "size": tally.size(), "samples": tally.samples(),
        "mean_vl": value(Quantity::Vl),
        "std_vl": mean(tally, Quantity::Vl).map(|mean| mean.standard_deviation()),
        "expected": tally.laws().expected_max(tally.size() as u64),
        "mean_loss": { "stable": value(Quantity::StableLoss), "gauss": value(Quantity::GaussLoss) },
        "table": rows.collect::<Vec<_>>(),
        "tally": tally,
    })
}

fn chart(tally: &Tally) -> Chart {
    let chart = Chart::new(
        &format!("{} matrices of size {}", tally.samples(), tally.size()),
        "digits, k",
        "share with k or more",
    );
    let lines = [
        ("V_L", Quantity::Vl),
        ("stable loss", Quantity::StableLoss),
        ("Gauss loss", Quantity::GaussLoss),
    ];
    lines.into_iter().fold(chart, |chart, (name, quantity)| {
        let Some(histogram) = tally.histogram(quantity) else {
            return chart;
        };
        let share =
            |k: u32| histogram.count(|x| x.at_least() >= k) as f64 / histogram.total() as f64;
        chart.line(
            name,
            (0..)
                .map(|k| (f64::from(k), share(k)))
                .take_while(|&(_, share)| share > 0.0),
        )
    })
}

pub fn print(tally: &Tally, arguments: &Stats, options: &Options) -> Outcome {
    let out = &mut io::stdout().lock();
    let written = match (options.quiet, options.json, arguments.csv) {
        (true, ..) => Ok(()),
        (_, true, _) => writeln!(out, "{}", summary(tally)),
        (.., true) => csv(out, tally),
        _ => table(out, tally),
    };
    // Neither a bad path nor a closed pipe loses the other output of a long run.
    if let Some(path) = &arguments.svg {
        write_file(path, &chart(tally).to_svg()?)?;
    }
    printed(written)
}
