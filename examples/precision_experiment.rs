//! One generic experiment, run at several precisions fixed at compile time: how often does L keep
//! six digits? The last for each prime comes from the planner.

use dvr::stats::Goal;
use dvr::{SMatrix, StaticRing, Zp, ZpRing};
use rand::{RngExt, SeedableRng};

const SIZE: usize = 12;
const DIGITS: usize = 6;
const GOAL: Goal = Goal::new(SIZE as u64, DIGITS, 0.01);

fn experiment<const P: u64, const N: usize>()
where
    ZpRing<P, N>: StaticRing,
{
    const SAMPLES: usize = 5000;
    let mut rng = rand::rngs::StdRng::seed_from_u64(1);
    let is_good = |m: SMatrix<Zp<P, N>, SIZE, SIZE>| {
        m.l_factor()
            .is_ok_and(|l| l.has_precision_at_least(DIGITS as i64))
    };
    let share = (0..SAMPLES).filter(|_| is_good(rng.random())).count() as f64 / SAMPLES as f64;
    println!(
        "Zp<{P}, {N:>2}>: {} bytes; {:6.2}% keep {DIGITS} digits",
        size_of::<Zp<P, N>>(),
        100.0 * share
    );
}

fn main() {
    experiment::<5, 8>();
    experiment::<5, 10>();
    experiment::<5, 12>();
    experiment::<5, { GOAL.precision(5) }>();
    experiment::<2, 16>();
    experiment::<2, { GOAL.precision(2) }>();
}
