use dvr::{SMatrix, Zp};
use rand::{RngExt, SeedableRng};

fn main() -> Result<(), dvr::Error> {
    let mut rng = rand::rngs::StdRng::seed_from_u64(1);
    let m: SMatrix<Zp<5, 20>, 8, 8> = rng.random();
    let lu = m.lu()?;
    println!("{}", lu.l()[(3, 1)]);
    let digits = lu.l()[(3, 1)].precision();
    assert!(digits.is_some_and(|digits| digits <= 20));
    Ok(())
}
