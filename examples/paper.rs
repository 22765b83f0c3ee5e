//! Reproduces the paper's figures, as the tables of `docs/statistics.md`. If given a path, it also
//! draws the README's plot there.
//!
//! ```text
//! cargo run --release --features plot,rayon --example paper -- docs/images/loss.svg
//! ```

use dvr::stats::{Chart, Estimate, Experiment, Laws, Quantity, Tally};
use dvr::{DynSeriesRing, DynZpRing, Extension, Ring};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

const SEED: u64 = 1;

fn mean(tally: &Tally, quantity: Quantity) -> Outcome<Estimate> {
    Ok(tally
        .histogram(quantity)
        .and_then(|histogram| histogram.mean())
        .ok_or("nothing was observed")?)
}

fn shown(mean: Estimate) -> String {
    format!(
        "{}{:.2} ± {:.2}",
        if mean.censored() > 0 { "≥ " } else { "" },
        mean.value(),
        mean.margin()
    )
}

fn heading(title: &str, columns: &[&str]) {
    println!(
        "\n{title}\n\n| {} |\n|{}",
        columns.join(" | "),
        "---|".repeat(columns.len())
    );
}

fn integers(prime: u64) -> Outcome<DynZpRing<u64>> {
    Ok(DynZpRing::with_storage(
        prime,
        (50.0 / (prime as f64).log2()) as u32,
    )?)
}

fn mean_poles<R: Ring>(name: &str, ring: R, sizes: &[usize]) -> Outcome {
    for &size in sizes {
        let tally = Experiment::new(ring, size, SEED)?.run(0..2000)?;
        let laws = Laws::of(ring);
        let vl = mean(&tally, Quantity::Vl)?;
        let (low, high) = laws.mean_vl(size as u64).into_inner();
        let log = laws.log(size as f64);
        let deviation = vl.standard_deviation();
        let sigma = laws.sigma();
        println!(
            "| {name} | {size} | {log:.2} | {} | {low:.2} to {high:.2} | {deviation:.2} | {sigma:.2} |",
            shown(vl)
        );
    }
    Ok(())
}

fn tails() -> Outcome {
    heading(
        "Tails of V_L over Z_2, d = 32, 20,000 samples",
        &["ℓ", "share further than ℓ + ½ from log_q d − ½", "bound"],
    );
    let tally = Experiment::new(integers(2)?, 32, SEED)?.run(0..20_000)?;
    let laws = tally.laws();
    let histogram = tally
        .histogram(Quantity::Vl)
        .ok_or("nothing was observed")?;
    for distance in [2.0, 4.0, 6.0, 8.0, 10.0] {
        let far =
            histogram.count(|x| (f64::from(x.at_least()) - laws.centre(32)).abs() > distance + 0.5);
        println!(
            "| {distance} | {:.4} | {:.4} |",
            far as f64 / tally.samples() as f64,
            laws.tail_bound(distance)
        );
    }
    Ok(())
}

fn blocks() -> Outcome {
    heading(
        "Block LU over Z_2, d = 64, 2,000 samples",
        &["blocks r", "log_q r", "mean V_L", "proved range"],
    );
    for count in [2, 4, 16, 64] {
        let sizes = vec![64 / count; count];
        let tally = Experiment::new(integers(2)?, 64, SEED)?
            .with_blocks(&sizes)?
            .run(0..2000)?;
        let laws = tally.laws();
        let measured = shown(mean(&tally, Quantity::BlockVl)?);
        let (low, high) = laws.mean_block_vl(&sizes).into_inner();
        println!(
            "| {count} | {:.2} | {measured} | {low:.2} to {high:.2} |",
            laws.log(count as f64)
        );
    }
    Ok(())
}

fn losses() -> Outcome<Chart> {
    heading(
        "Digits lost in L over Z_5, N = 110, 300 samples",
        &["d", "Gauss on intervals", "`lu`", "2·log_q d"],
    );
    let ring = DynZpRing::new(5, 110)?;
    let mut gauss = Vec::new();
    let mut stable = Vec::new();
    for size in [5, 10, 25, 50, 75, 100, 125] {
        let tally = Experiment::new(ring, size, SEED)?
            .with_gauss()
            .run(0..300)?;
        let slow = mean(&tally, Quantity::GaussLoss)?;
        let ours = mean(&tally, Quantity::StableLoss)?;
        println!(
            "| {size} | {} | {} | {:.2} |",
            shown(slow),
            shown(ours),
            2.0 * tally.laws().log(size as f64)
        );
        gauss.push((size as f64, slow.value()));
        stable.push((size as f64, ours.value()));
    }
    let chart = Chart::new(
        "Digits lost in L, on random matrices over Z_5",
        "size of the matrix",
        "mean digits lost",
    );
    Ok(chart.line("Gauss on intervals", gauss).line("dvr", stable))
}

fn main() -> Outcome {
    let columns = [
        "ring",
        "d",
        "log_q d",
        "mean V_L",
        "proved range",
        "deviation",
        "σ(q)",
    ];
    heading("The mean of V_L, 2,000 samples", &columns);
    mean_poles("Z_2", integers(2)?, &[4, 16, 64])?;
    mean_poles("F_2[[t]]", DynSeriesRing::new(2, 50)?, &[4, 16, 64])?;
    mean_poles(
        "F_4[[t]]",
        Extension::unramified(DynSeriesRing::new(2, 25)?, 2)?,
        &[4, 16],
    )?;
    mean_poles("Z_5", integers(5)?, &[5, 25, 125])?;
    mean_poles("F_5[[t]]", DynSeriesRing::new(5, 16)?, &[5, 25])?;
    mean_poles("Z_101", integers(101)?, &[10, 101])?;
    tails()?;
    blocks()?;
    let chart = losses()?;
    if let Some(path) = std::env::args().nth(1) {
        std::fs::write(path, chart.to_svg()?)?;
    }
    Ok(())
}
