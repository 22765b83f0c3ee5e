//! The paper's applications. No peer has them, so each is timed beside one of its own steps.

use std::hint::black_box;

use dvr::sheaf::{Point, Sheaf, Stalk};
use dvr::simultaneous::Family;
use dvr::{DMatrix, Poly, Result, Ring};

use crate::peer::Peer;
use crate::table::Table;
use crate::{Named, rng};

pub fn simultaneous<R: Ring>(table: &mut Table, named: Named<'_, R>) -> Result<()> {
    let ring = named.ring;
    for d in [4, 50] {
        let rng = &mut rng();
        let members: Vec<_> = (0..10).map(|_| DMatrix::random(ring, d, d, rng)).collect();
        let mut family = Family::new(ring, d);
        for member in &members {
            family.add(member, &vec![1; d])?;
        }
        let each = &mut || members.iter().for_each(|m| _ = black_box((m * m).lu()));
        let peer = Peer::Own("our product and lu of each", each);
        table.add(
            "simultaneous PLU of ten",
            &format!("{}, d = {d}", named.name),
            peer,
            || family.factor(0.01, rng),
        );
    }
    Ok(())
}

/// Ten points of degree up to 3, with exponents from 0 to 4.
pub fn sheaf<R: Ring>(table: &mut Table, named: Named<'_, R>) -> Result<()> {
    const POINTS: &str = "X, X - 1, X - 5, X^2 + 2, X^2 - 5, X^2 + X + 1, X^3 - 5, X^3 + X + 1, X^3 + 2*X + 1, X^3 - 10";
    let ring = named.ring;
    for d in [4, 30] {
        let rng = &mut rng();
        let mut stalks = Vec::new();
        for text in POINTS.split(", ") {
            let point = Point::parse(ring, text).expect("it is a point");
            let entry = |_: &Poly<_>| {
                Poly::new(
                    ring,
                    (0..5 * point.degree())
                        .map(|_| ring.random(rng).into())
                        .collect(),
                )
            };
            let matrix = DMatrix::zeros(ring, d, d).try_map(ring, entry)?;
            stalks.push(Stalk::new(
                point,
                matrix,
                (0..d).map(|j| (5 * j / d) as u32).collect(),
            )?);
        }
        let basis = || Sheaf::new(ring, d, stalks.clone())?.basis(rng);
        table.add(
            "sheaf basis, ten points",
            &format!("{}, d = {d}", named.name),
            Peer::None,
            basis,
        );
    }
    Ok(())
}
