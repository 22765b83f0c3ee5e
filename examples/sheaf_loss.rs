//! The digits that a basis loses, beside the paper's bound, as the rank grows: the table of
//! `docs/sheaves.md`. Run it with `--release`.

use dvr::sheaf::{Point, Sheaf, Stalk};
use dvr::{DMatrix, Poly, Ring, ZpRing};
use rand::SeedableRng;
use rand::rngs::StdRng;

type Z5 = ZpRing<5, 55>;
type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

const TRIALS: i64 = 10;

/// A random stalk in the paper's setting, with exponents that rise evenly from 0 to `top`.
fn stalk(point: &str, rank: usize, top: usize, rng: &mut StdRng) -> Outcome<Stalk<Z5>> {
    let ring = Z5::new();
    let point = Point::parse(ring, point)?;
    let exponents: Vec<u32> = (0..rank)
        .map(|j| (j * (top + 1) / rank).max(top * (j / (rank - 1))) as u32)
        .collect();
    loop {
        let mut entry = || {
            Poly::new(
                ring,
                (0..top * point.degree())
                    .map(|_| ring.random(rng).into())
                    .collect(),
            )
        };
        let matrix = DMatrix::<Poly<Z5>>::zeros(ring, rank, rank).try_map(ring, |_| entry())?;
        // The bound is for matrices that are unimodular at the point.
        let flat = Stalk::new(point.clone(), matrix.clone(), vec![0; rank])?;
        if Sheaf::new(ring, rank, vec![flat])?.loss_bound()?.is_some() {
            return Ok(Stalk::new(point, matrix, exponents)?);
        }
    }
}

/// The mean and largest loss, and the bound.
fn measure(points: &[&str], rank: usize, top: usize, rng: &mut StdRng) -> Outcome<String> {
    let mut sum = 0;
    let mut largest = 0;
    let mut bound = 0;
    for _ in 0..TRIALS {
        let stalks = points
            .iter()
            .map(|point| stalk(point, rank, top, rng))
            .collect::<Outcome<_>>()?;
        let sheaf = Sheaf::new(Z5::new(), rank, stalks)?;
        let loss = sheaf.loss(&sheaf.basis(rng)?);
        sum += loss;
        largest = largest.max(loss);
        bound = sheaf.loss_bound()?.map_or(0, |bound| bound.total());
    }
    Ok(format!(
        "{:.1} / {largest} / {bound}",
        sum as f64 / TRIALS as f64
    ))
}

fn main() -> Outcome<()> {
    let rng = &mut StdRng::seed_from_u64(1);
    println!("| d | X, X − 1, X² + 2; e = 3 | X, X − 5, X² − 5; e = 3 |\n|---|---|---|");
    for rank in [2, 4, 8, 16, 32, 64] {
        let apart = measure(&["X", "X - 1", "X^2 + 2"], rank, 3, rng)?;
        let close = measure(&["X", "X - 5", "X^2 - 5"], rank, 3, rng)?;
        println!("| {rank} | {apart} | {close} |");
    }
    Ok(())
}
