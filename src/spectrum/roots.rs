//! The roots of a polynomial in its field: Newton polygons split a disc, and Newton's method
//! finishes one that holds a single root.

use std::vec::Vec;

use super::polygon::{Diagram, Edge};
use crate::error::Result;
use crate::field::{Ball, INFINITY};
use crate::poly::Poly;
use crate::ring::methods::*;
use crate::ring::roomy;
use crate::ring::{ResidueField, Ring};

/// The result of [`Poly::roots`]. Each root of a lift, in an algebraic closure, is counted once:
/// as simple, in a cluster, or as outside.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Roots<R: Ring> {
    simple: Vec<Ball<R>>,
    clusters: Vec<Cluster<R>>,
    outside: usize,
}

/// Roots that the digits do not separate. They may be equal or not, and in the field or not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cluster<R: Ring> {
    disc: Ball<R>,
    count: usize,
}

impl<R: Ring> Cluster<R> {
    /// A disc of the algebraic closure that holds them all. It may hold other roots too.
    pub fn disc(&self) -> &Ball<R> {
        &self.disc
    }

    /// How many they are, with multiplicities: at least two.
    pub fn count(&self) -> usize {
        self.count
    }
}

impl<R: Ring> Roots<R> {
    /// For every lift, each of these holds a simple root of its own, which is in the field. They
    /// come in order of valuation, and then of digits.
    pub fn simple(&self) -> &[Ball<R>] {
        &self.simple
    }

    /// The roots that the digits do not separate.
    pub fn clusters(&self) -> &[Cluster<R>] {
        &self.clusters
    }

    /// The number of roots that are outside the field for every lift.
    pub fn outside(&self) -> usize {
        self.outside
    }

    fn push(&mut self, disc: Ball<R>, count: usize) {
        match count {
            0 => {}
            1 => self.simple.push(disc),
            _ => self.clusters.push(Cluster { disc, count }),
        }
    }
}

impl<R: Ring> Poly<R> {
    /// The roots in the fraction field, with the digits that hold for every lift. To find the
    /// others, [`embed`](Ball::embed) the coefficients in an extension.
    ///
    /// ```
    /// # use dvr::{Poly, ZpRing};
    /// // (X − 7)·(X − 1)², modulo 5^6.
    /// let f = Poly::from_integers(ZpRing::<5, 6>::new(), &[-7, 15, -9, 1]).with_precision(6);
    /// let roots = f.roots()?;
    /// assert_eq!(roots.simple()[0].to_string(), "2 + 5 + O(5^6)");
    /// assert_eq!(roots.clusters()[0].disc().to_string(), "1 + O(5^3)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`newton_polygon`](Self::newton_polygon), or if an exponent passes its limit.
    pub fn roots(&self) -> Result<Roots<R>> {
        let home = self.ring();
        if let Some(mut simple) = super::hensel::separate_roots(self) {
            simple.sort_by_cached_key(sort_key);
            let outside = self.coefficients().len() - 1 - simple.len();
            return Ok(Roots {
                simple,
                clusters: Vec::new(),
                outside,
            });
        }
        let ring = roomy(home.to_any());
        let found = isolate(&self.try_map(ring, |c| c.transfer(ring))?)?;
        let mut roots = Roots {
            simple: Vec::new(),
            clusters: Vec::new(),
            outside: found.outside,
        };
        for root in &found.simple {
            roots.push(root.transfer(home)?, 1);
        }
        for cluster in &found.clusters {
            roots.push(cluster.disc.transfer(home)?, cluster.count);
        }
        Ok(roots)
    }
}

/// The order of roots and eigenvalues.
pub(super) fn sort_key<R: Ring>(ball: &Ball<R>) -> impl Ord + use<R> {
    (ball.least_valuation(), ball.digits())
}

/// The roots, as far as the polynomial's own ring gives them.
pub(super) fn isolate<R: Ring>(poly: &Poly<R>) -> Result<Roots<R>> {
    let everything = Disc {
        centre: Ball::exact_zero(poly.ring()),
        depth: -INFINITY,
        count: poly.known_degree()?,
    };
    let mut isolation = Isolation {
        poly,
        field: poly.ring().ops().describe().residue_field(),
        pending: std::vec![everything],
        roots: Roots {
            simple: Vec::new(),
            clusters: Vec::new(),
            outside: 0,
        },
    };
    while let Some(disc) = isolation.pending.pop() {
        isolation.examine(disc)?;
    }
    let mut roots = isolation.roots;
    roots.simple.sort_by_cached_key(sort_key);
    roots
        .clusters
        .sort_by_cached_key(|cluster| sort_key(&cluster.disc));
    Ok(roots)
}

/// Every lift has just `count` roots x with v(x − centre) > depth.
struct Disc<R: Ring> {
    /// The centre of the disc, which is exact.
    centre: Ball<R>,
    depth: i64,
    count: usize,
}

impl<R: Ring> Disc<R> {
    /// A ball for `count` of its roots, which agree with the centre to this precision. A single
    /// root is in the field, so its distance is a whole number.
    fn ball(&self, precision: i64, count: usize) -> Ball<R> {
        let least = self.depth + i64::from(count == 1);
        self.centre.with_precision(precision.max(least))
    }
}

struct Isolation<'a, R: Ring> {
    poly: &'a Poly<R>,
    field: ResidueField,
    pending: Vec<Disc<R>>,
    roots: Roots<R>,
}

impl<R: Ring> Isolation<'_, R> {
    fn examine(&mut self, disc: Disc<R>) -> Result<()> {
        let shifted = self.expansion_in(&disc)?;
        match &shifted[..] {
            [.., leading] if leading.contains_zero() => {
                self.roots
                    .push(disc.ball(disc.depth, disc.count), disc.count);
            }
            [value, derivative] if !value.contains_zero() => {
                let step = value.checked_div(derivative)?;
                let centre = disc.centre.checked_sub(&step)?.centre()?;
                if centre == disc.centre {
                    self.roots.push(disc.ball(step.least_valuation(), 1), 1);
                } else {
                    self.pending.push(Disc { centre, ..disc });
                }
            }
            _ => self.split(&disc, &shifted)?,
        }
        Ok(())
    }

    /// The coefficients of f(centre + Y), up to the power `count`. Starting from f each time keeps
    /// its errors from being counted twice.
    fn expansion_in(&self, disc: &Disc<R>) -> Result<Vec<Ball<R>>> {
        let mut coefficients = self.poly.coefficients().to_vec();
        if !disc.centre.is_exact_zero() {
            for done in 0..=disc.count {
                for power in (done..coefficients.len() - 1).rev() {
                    let carried = coefficients[power + 1].checked_mul(&disc.centre)?;
                    coefficients[power] = coefficients[power].checked_add(&carried)?;
                }
            }
        }
        coefficients.truncate(disc.count + 1);
        Ok(coefficients)
    }

    /// A known vertex is one of every lift, so it parts the roots on its two sides.
    fn split(&mut self, disc: &Disc<R>, shifted: &[Ball<R>]) -> Result<()> {
        let diagram = Diagram::new(shifted);
        // The first edge after the last known vertex.
        let mut open: Option<Edge> = None;
        for edge in diagram.edges() {
            let first = *open.get_or_insert(edge);
            if !edge.end.is_known {
                continue;
            }
            open = None;
            let count = edge.end.index - first.start.index;
            if edge.start.is_known && !edge.slope().is_integer() {
                self.roots.outside += count;
            } else if diagram.points_on(edge).all(|point| point.is_known) {
                self.split_edge(disc, shifted, &diagram, edge)?;
            } else {
                self.roots
                    .push(disc.ball(first.slope().floor().to_integer(), count), count);
            }
        }
        match open {
            Some(first) => {
                let count = disc.count - first.start.index;
                self.roots
                    .push(disc.ball(first.slope().floor().to_integer(), count), count);
            }
            None => self.roots.push(disc.centre.clone(), diagram.zeros),
        }
        Ok(())
    }

    /// The next digits of an edge's roots are the roots of its points' first digits.
    fn split_edge(
        &mut self,
        disc: &Disc<R>,
        shifted: &[Ball<R>],
        diagram: &Diagram,
        edge: Edge,
    ) -> Result<()> {
        let ring = self.poly.ring();
        let ops = ring.ops();
        let depth = edge.slope().to_integer();
        // The centre has no room for another digit.
        if depth >= disc.centre.least_valuation() + i64::from(ring.precision()) {
            self.roots
                .push(disc.ball(depth, edge.width()), edge.width());
            return Ok(());
        }
        let width = self.field.width();
        let mut residues = std::vec![0; (edge.width() + 1) * width];
        for point in diagram.points_on(edge) {
            let unit = shifted[disc.count - point.index].parts().unit;
            let place = (edge.end.index - point.index) * width;
            residues[place..][..width].copy_from_slice(&ops.digit_list(&unit, 1));
        }
        self.roots.outside += edge.width();
        for root in self.field.roots(&residues) {
            let digit = Ball::exact(ring, ops.assemble_slice(&root.coordinates), depth)?;
            self.roots.outside -= root.multiplicity;
            self.pending.push(Disc {
                centre: disc.centre.checked_add(&digit)?.centre()?,
                depth,
                count: root.multiplicity,
            });
        }
        Ok(())
    }
}
