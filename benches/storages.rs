//! The time of the default run-time storage over that of the best named one, as a table.
//! `cargo bench --bench storages`, with sizes after `--` if not 100 and 300.

use std::hint::black_box;
use std::time::Instant;

use dvr::{Const, DMatrix, DynSeriesRing, DynZpRing, Element, Extension, Limbs, Ring};
use rand::SeedableRng;

const OPERATIONS: [&str; 8] = [
    "product", "lu", "plu", "lv", "hermite", "det", "inverse", "solve",
];

fn seconds<R: Ring>(operation: &str, m: &DMatrix<Element<R>>) -> f64 {
    let start = Instant::now();
    match operation {
        "product" => drop(black_box(m * m)),
        "lu" => drop(black_box(m.lu())),
        "plu" => drop(black_box(m.plu())),
        "lv" => drop(black_box(m.lv())),
        "hermite" => drop(black_box(m.hermite())),
        "det" => drop(black_box(m.det())),
        "inverse" => drop(black_box(m.inverse())),
        _ => drop(black_box(m.solve(m))),
    }
    start.elapsed().as_secs_f64()
}

fn matrix<R: Ring>(ring: R, size: usize) -> DMatrix<Element<R>> {
    DMatrix::random(
        ring,
        size,
        size,
        &mut rand::rngs::ChaCha8Rng::seed_from_u64(1),
    )
}

/// Each cell is the median ratio over turns that last a third of a second, and at least three.
fn row(name: &str, size: usize, default: impl Ring, named: impl Ring) {
    let slow = matrix(default, size);
    let fast = matrix(named, size);
    let cell = |operation| {
        let start = Instant::now();
        let mut ratios = Vec::new();
        while ratios.len() < 3 || start.elapsed().as_millis() < 333 {
            ratios.push(seconds(operation, &slow) / seconds(operation, &fast));
        }
        ratios.sort_by(f64::total_cmp);
        format!("{:.2}", ratios[ratios.len() / 2])
    };
    println!("| {name} | {size} | {} |", OPERATIONS.map(cell).join(" | "));
}

fn main() -> dvr::Result<()> {
    let mut sizes: Vec<usize> = std::env::args()
        .filter_map(|word| word.parse().ok())
        .collect();
    if sizes.is_empty() {
        sizes = vec![100, 300];
    }
    println!("| ring | d | {} |", OPERATIONS.join(" | "));
    println!("{}|", "|---".repeat(OPERATIONS.len() + 2));
    let word = DynZpRing::<u64>::with_storage(5, 20)?;
    let any = DynZpRing::new(5, 20)?;
    for size in sizes {
        row(
            "5^9",
            size,
            DynZpRing::new(5, 9)?,
            DynZpRing::<u32>::with_storage(5, 9)?,
        );
        row("5^20", size, any, word);
        row(
            "5^55",
            size,
            DynZpRing::new(5, 55)?,
            DynZpRing::<Limbs<2>>::with_storage(5, 55)?,
        );
        row(
            "5^110",
            size,
            DynZpRing::new(5, 110)?,
            DynZpRing::<Limbs<4>>::with_storage(5, 110)?,
        );
        row(
            "F_2[[t]], N = 64",
            size,
            DynSeriesRing::new(2, 64)?,
            DynSeriesRing::<Limbs<1>>::with_storage(2, 64)?,
        );
        row(
            "F_5[[t]], N = 20",
            size,
            DynSeriesRing::new(5, 20)?,
            DynSeriesRing::<Limbs<5>>::with_storage(5, 20)?,
        );
        row(
            "Z_25, N = 20",
            size,
            Extension::unramified(any, Const::<2>)?,
            Extension::unramified(word, Const::<2>)?,
        );
    }
    Ok(())
}
