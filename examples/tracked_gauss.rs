//! How many digits Gauss's elimination must lose, and how many only intervals do. The same plain code runs on
//! balls and on tracked numbers, beside `lu`. If given a path, it draws the losses there.
//!
//! ```text
//! cargo run --release --features plot --example tracked_gauss -- docs/images/tracked.svg
//! ```

use std::ops::{Div, Mul, Sub};

use dvr::stats::Chart;
use dvr::tracked::{Sources, Tracked};
use dvr::{Ball, DMatrix, Entry, ZpRing};
use rand::SeedableRng;

/// Those of the matrices. The ring has room for the terms with two errors.
const DIGITS: i64 = 120;
type Working = ZpRing<2, 256>;
const SAMPLES: usize = 50;

/// The multipliers take the place of the entries that they clear, so L is below the diagonal.
fn gauss<T>(mut m: DMatrix<T>) -> DMatrix<T>
where
    T: Entry,
    for<'a> &'a T: Sub<Output = T> + Mul<Output = T> + Div<Output = T>,
{
    for k in 0..m.nrows() {
        for i in k + 1..m.nrows() {
            m[(i, k)] = &m[(i, k)] / &m[(k, k)];
            for j in k + 1..m.ncols() {
                m[(i, j)] = &m[(i, j)] - &(&m[(i, k)] * &m[(k, j)]);
            }
        }
    }
    m
}

/// The most that an entry of L loses.
fn loss(l: &DMatrix<Ball<Working>>) -> f64 {
    let below = (0..l.nrows()).flat_map(|i| (0..i).map(move |j| (i, j)));
    let least = below.filter_map(|place| l[place].precision()).min();
    (DIGITS - least.unwrap_or(DIGITS)) as f64
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ring = Working::new();
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1);
    let mut lines = [Vec::new(), Vec::new(), Vec::new()];
    println!("size  on balls  tracked  lu");
    for d in (2..=20).step_by(2) {
        let mut means = [0.0; 3];
        for _ in 0..SAMPLES {
            let m = DMatrix::random(ring, d, d, &mut rng).with_precision(DIGITS);
            let tracked =
                gauss::<Tracked<_, _>>(Sources::new(ring, d * d).matrix(&m)?).map(Tracked::to_ball);
            let stable = m.l_factor()?;
            for (mean, l) in means.iter_mut().zip([gauss::<Ball<_>>(m), tracked, stable]) {
                *mean += loss(&l) / SAMPLES as f64;
            }
        }
        println!(
            "{d:4}  {:8.1}  {:7.1}  {:4.1}",
            means[0], means[1], means[2]
        );
        lines
            .iter_mut()
            .zip(means)
            .for_each(|(line, mean)| line.push((d as f64, mean)));
    }
    if let Some(path) = std::env::args().nth(1) {
        let [on_balls, tracked, stable] = lines;
        // The last two would hide each other.
        let moved = stable.into_iter().map(|(size, loss)| (size + 0.3, loss));
        let chart = Chart::new(
            "Gauss's elimination over Z_2",
            "size",
            "mean digits lost in L",
        )
        .line("on balls", on_balls)
        .line("on tracked numbers", tracked)
        .line("lu, moved right by 0.3", moved);
        std::fs::write(path, chart.to_svg()?)?;
    }
    Ok(())
}
