//! Inputs for the benchmarks.

use dvr::{Dim, Element, Matrix, Ring};
use rand::SeedableRng;

/// Random matrices: many if they are small, so that branches are not learnt by heart.
pub fn pool<R: Ring, D: Dim>(ring: R, size: D) -> Vec<Matrix<Element<R>, D, D>> {
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1);
    // FLINT's pools in `peers.py` are as large. Long elements would take too long to draw.
    let most = if ring.precision() > 500 { 1 } else { 2000 };
    let count = (130_000 / size.size().pow(2)).clamp(1, most);
    (0..count)
        .map(|_| Matrix::random(ring, size, size, &mut rng))
        .collect()
}
