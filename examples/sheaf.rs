//! A basis of a sheaf from two stalks, its verification, and the way back.

use dvr::sheaf::{Point, Sheaf, Stalk};
use dvr::{DMatrix, ZpRing};
use rand::SeedableRng;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ring = ZpRing::<5, 8>::new();

    // At a ramified point, the columns (1, 3 + X) and (X² − 5)·(X, 2) generate the stalk.
    let ramified = Stalk::new(
        Point::parse(ring, "X^2 - 5")?,
        DMatrix::parse(ring, "[1, X; 3 + X, 2]")?,
        vec![0, 1],
    )?;
    // At X = 1, any generators will do.
    let generators = DMatrix::parse(ring, "[X, 1, 0; X^2, X, (X - 1)^2]")?;
    let rational = Stalk::from_generators(Point::from_integers(ring, &[-1, 1])?, &generators)?;
    println!("The exponents at X = 1 are {:?}.\n", rational.exponents());

    let sheaf = Sheaf::new(ring, 2, vec![ramified, rational])?;
    let basis = sheaf.basis(&mut rand::rngs::StdRng::seed_from_u64(1))?;
    println!("M =\n{}\n\nD = {:?}\n", basis.m(), basis.d());
    println!(
        "Digits lost: {}. The paper's bound: {:?}.",
        sheaf.loss(&basis),
        sheaf.loss_bound()?.map(|b| b.total())
    );
    println!("Conditions i) to iv): {:?}.", sheaf.verify(&basis)?);
    for stalk in sheaf.stalks() {
        println!(
            "The way back: {:?}.",
            stalk.compare(&basis.stalk_at(stalk.point())?)?
        );
    }
    Ok(())
}
