//! The eigenvalues in a disc around c, from the characteristic polynomial of M − c. Its balls are as
//! good there as Rouché's test is, where those of M's own polynomial are not.

use std::vec::Vec;

use super::super::isolation::{Disc, Isolation};
use super::super::polygon::Diagram;
use super::super::roots::Roots;
use super::super::slopes::{SharpCharpoly, sharp_charpoly};
use super::newton::minus_scalar;
use super::too_much_work;
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::AnyBalls;
use crate::ring::AnyRing;

/// A matrix in a ring with digits to spare, and the significant digits of its results.
#[derive(Clone, Copy)]
pub struct Discs<'a> {
    pub matrix: &'a AnyBalls,
    pub digits: u32,
}

impl Discs<'_> {
    fn around(self, centre: &Ball<AnyRing>) -> Result<SharpCharpoly> {
        sharp_charpoly(&minus_scalar(self.matrix, centre)?, self.digits, |_| false)
    }

    /// The eigenvalue that is nearest to an exact centre, if the digits isolate it.
    pub fn nearest(self, centre: &Ball<AnyRing>) -> Result<Option<Ball<AnyRing>>> {
        let SharpCharpoly { poly, is_cut_short } = self.around(centre)?;
        let diagram = Diagram::new(poly.coefficients());
        let last = self.matrix.nrows() - 1;
        let edge = diagram
            .edges()
            .find(|edge| edge.end.index == last && edge.end.is_known);
        let Some(edge) = edge else {
            return if is_cut_short {
                Err(too_much_work())
            } else {
                Ok(None)
            };
        };
        let disc = Disc {
            depth: edge.slope().floor().to_integer(),
            ..Disc::everything(self.matrix.ring, 1)
        };
        let found = Isolation::new(&poly).run(disc)?.roots.simple;
        found
            .first()
            .map(|root| root.checked_add(centre))
            .transpose()
    }

    /// The eigenvalues besides some simple ones that are `known`.
    pub fn others(self, known: &[Ball<AnyRing>]) -> Result<Roots<AnyRing>> {
        let ring = self.matrix.ring;
        let mut roots = Roots::none();
        let mut passed = Vec::new();
        let mut pending = std::vec![Disc::everything(ring, self.matrix.nrows())];
        while let Some(disc) = pending.pop() {
            let centre = &disc.centre;
            let SharpCharpoly { poly, is_cut_short } = self.around(centre)?;
            let moved = known.iter().map(|value| value.checked_sub(centre));
            let moved = moved.collect::<Result<Vec<_>>>()?;
            let mut search = Isolation::new(&poly);
            search.known = &moved;
            search.deferred = Some(Vec::new());
            let search = search.run(Disc {
                centre: Ball::exact_zero(ring),
                ..disc
            })?;
            let found = search.roots.try_map(|ball| ball.checked_add(centre))?;
            if is_cut_short && !found.clusters.is_empty() {
                return Err(too_much_work());
            }
            passed.extend(search.passed);
            roots.outside += found.outside;
            roots.simple.extend(found.simple);
            roots.clusters.extend(found.clusters);
            for inner in search.deferred.into_iter().flatten() {
                let inner = Disc {
                    centre: inner.centre.checked_add(centre)?.centre()?,
                    ..inner
                };
                // A result has no room for digits past these.
                match inner.depth - inner.centre.least_valuation() >= self.digits.into() {
                    true => roots.push(inner.ball(inner.depth, inner.count), inner.count),
                    false => pending.push(inner),
                }
            }
        }
        for index in (0..known.len()).filter(|index| !passed.contains(index)) {
            discount(&mut roots, &known[index]);
        }
        Ok(roots)
    }
}

/// Takes out an eigenvalue that is known apart. It may be counted in any cluster whose disc holds it.
/// Those are nested, so taking it from the smallest leaves each with a disc that holds its count.
fn discount(roots: &mut Roots<AnyRing>, value: &Ball<AnyRing>) {
    if let Some(index) = roots.simple.iter().position(|root| root.overlaps(value)) {
        roots.simple.remove(index);
        return;
    }
    let around = roots
        .clusters
        .iter_mut()
        .filter(|cluster| cluster.disc.overlaps(value));
    if let Some(cluster) = around.max_by_key(|cluster| cluster.disc.bound()) {
        cluster.count -= 1;
    }
    roots.clusters.retain(|cluster| cluster.count > 0);
}
