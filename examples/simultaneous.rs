//! One ω for three matrices, over Q_5 and over two extensions of it.

use dvr::simultaneous::Family;
use dvr::{Ball, Const, DMatrix, Extension, Ring, ZpRing};
use rand::SeedableRng;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ring = ZpRing::<5, 8>::new();
    let unramified = Extension::unramified(ring, Const::<2>)?;
    let ramified = Extension::eisenstein(ring, Const::<2>, &[-5, 0, 1].map(|c| ring.integer(c)))?;

    // None has a block LU as it stands: each starts with a singular corner.
    let mut family = Family::new(ring, 3);
    let first = family.add(
        &DMatrix::<Ball<_>>::parse(ring, "[0, 1, 0; 0, 0, 1; 1, 0, 0]")?,
        &[1, 1, 1],
    )?;
    let second = family.add(
        &DMatrix::<Ball<_>>::parse(unramified, "[1, a, 0; a, a^2, 1; 0, 1, 0]")?,
        &[2, 1],
    )?;
    let third = family.add(
        &DMatrix::<Ball<_>>::parse(ramified, "[0, 1, 1; pi, 0, 1; 1/pi, 1, 0]")?,
        &[1, 2],
    )?;

    let plu = family.factor(0.01, &mut rand::rngs::StdRng::seed_from_u64(1))?;
    println!(
        "Draw {} has poles up to {}, within the bound {}.",
        plu.attempts(),
        plu.reached(),
        plu.bound()
    );
    println!("omega =\n{}\n", plu.omega());
    println!("L of the first =\n{}\n", plu.factors(first)?.l());
    println!("L of the second =\n{}\n", plu.factors(second)?.l());
    println!("L of the third =\n{}", plu.factors(third)?.l());
    Ok(())
}
