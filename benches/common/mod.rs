//! Inputs for the benchmarks.

use dvr::{Dim, Element, Matrix, Ring};
use rand::SeedableRng;

/// Random matrices: many if they are small, so that branches are not learnt by heart.
pub fn pool<R: Ring, D: Dim>(ring: R, size: D) -> Vec<Matrix<Element<R>, D, D>> {
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1);
    let count = (20_000 / size.size().pow(2)).clamp(1, 100);
    (0..count)
        .map(|_| Matrix::random(ring, size, size, &mut rng))
        .collect()
}
