//! The unit-root plane of the ordinary curve y² = x⁵ + 2x³ + x² + 3x + 2 over F_7, as p-adic heights need it.
//!
//! `data/frobenius.txt` is what PARI/GP prints for
//! `hyperellpadicfrobenius(x^5 + 2*x^3 + x^2 + 3*x + 2, 7, 5)`.

use std::error::Error;

use dvr::spectrum::Subspace;
use dvr::{Qp, SMatrix, ZpRing};

type Frobenius = SMatrix<Qp<7, 8>, 4, 4>;

fn unit_root_part(frobenius: &Frobenius) -> Result<Subspace<ZpRing<7, 8>>, Box<dyn Error>> {
    let mut parts = frobenius.split_by_slope()?.into_iter();
    Ok(parts
        .find(|part| part.factor().slope() == Some(0.into()))
        .ok_or("no eigenvalue is a unit")?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let plane = unit_root_part(&include_str!("data/frobenius.txt").parse()?)?;
    println!("The columns of\n{}\nspan the plane.", plane.basis());
    println!("Frobenius acts on it by\n{}", plane.matrix());
    println!("with the polynomial {}.", plane.factor().poly());
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The other eigenvalues are multiples of 7, so a high power has no digit off the plane.
    #[test]
    fn a_high_power_spans_the_plane() {
        let frobenius: Frobenius = include_str!("data/frobenius.txt").parse().unwrap();
        let plane = unit_root_part(&frobenius).unwrap();
        assert_eq!(
            (plane.basis().ncols(), plane.basis().precision()),
            (2, Some(5))
        );
        let power = frobenius.pow(32).unwrap();
        assert_eq!(
            (power.precision(), power.rank().unwrap().at_least()),
            (Some(5), 2)
        );
        for (i, j) in (0..4).flat_map(|i| (0..4).map(move |j| (i, j))) {
            let pivots = plane.pivots().iter().enumerate();
            let in_plane: Qp<7, 8> = pivots
                .map(|(k, &row)| plane.basis()[(i, k)] * power[(row, j)])
                .sum();
            assert!(in_plane.overlaps(&power[(i, j)]));
        }
    }
}
