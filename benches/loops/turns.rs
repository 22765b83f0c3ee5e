//! Timing two pieces of work in turns.

use std::time::{Duration, Instant};

const ROUNDS: usize = 11;
const ROUND: Duration = Duration::from_millis(4);

/// It repeats its work so many times.
pub type Work<'a> = &'a mut dyn FnMut(u32);

fn seconds(work: Work<'_>, repeats: u32) -> f64 {
    let start = Instant::now();
    work(repeats);
    start.elapsed().as_secs_f64() / f64::from(repeats)
}

fn repeats_in_a_round(work: Work<'_>) -> u32 {
    (ROUND.as_secs_f64() / seconds(work, 50)).ceil() as u32
}

/// The median ratio of the time of `first` to that of `second`.
pub fn ratio(first: Work<'_>, second: Work<'_>) -> f64 {
    let repeats = [repeats_in_a_round(first), repeats_in_a_round(second)];
    let mut ratios =
        [(); ROUNDS].map(|()| seconds(first, repeats[0]) / seconds(second, repeats[1]));
    ratios.sort_by(f64::total_cmp);
    ratios[ROUNDS / 2]
}

pub fn print_head(cells: &[&str]) {
    println!(
        "\n| {} |\n|{}",
        cells.join(" | "),
        "---|".repeat(cells.len())
    );
}

pub fn print_row(name: &str, ratios: &[f64]) {
    let cells: Vec<_> = ratios
        .iter()
        .map(|ratio| format!("{ratio:.0$}", if *ratio < 3.0 { 2 } else { 1 }))
        .collect();
    println!("| {name} | {} |", cells.join(" | "));
}
