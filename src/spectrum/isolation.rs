//! The search for roots: Newton polygons split a disc, and Newton's method finishes one that holds a
//! single root.

use std::vec::Vec;

use super::hensel::Hensel;
use super::polygon::{Diagram, Edge};
use super::roots::Roots;
use crate::error::{Error, Result};
use crate::field::{Ball, INFINITY};
use crate::poly::Poly;
use crate::ring::methods::*;
use crate::ring::{ResidueField, Ring};

/// The roots, as far as the polynomial's own ring gives them.
pub fn isolate<R: Ring>(poly: &Poly<R>) -> Result<Roots<R>> {
    let degree = poly.nominal_degree()?;
    let mut search = Isolation::new(poly);
    let mut disc = Disc::everything(poly.ring(), degree);
    if poly.coefficient(degree).contains_zero() {
        // The roots before the first known vertex are beyond the others, if a lift has them at all.
        let diagram = Diagram::new(poly.coefficients());
        let edge = diagram.edges().find(|edge| edge.end.is_known);
        let edge = edge.ok_or(Error::UnknownDivisor)?;
        search.roots.distant = Some((edge.end.index, edge.slope()));
        disc.depth = edge.slope().floor().to_integer();
        disc.count -= edge.end.index;
    }
    Ok(search.run(disc)?.roots.sorted())
}

/// Every lift has just `count` roots that are nearest to the centre, all with v(x − centre) > depth.
pub struct Disc<R: Ring> {
    /// It is exact.
    pub centre: Ball<R>,
    pub depth: i64,
    pub count: usize,
}

impl<R: Ring> Disc<R> {
    pub fn everything(ring: R, count: usize) -> Self {
        Self {
            centre: Ball::exact_zero(ring),
            depth: -INFINITY,
            count,
        }
    }

    /// A ball for `count` of its roots, which agree with the centre to this precision. A single
    /// root is in the field, so its distance is a whole number.
    pub fn ball(&self, precision: i64, count: usize) -> Ball<R> {
        let least = self.depth + i64::from(count == 1);
        self.centre.with_precision(precision.max(least))
    }

    /// Whether a ball is inside.
    fn holds(&self, ball: &Ball<R>) -> bool {
        (ball.checked_sub(&self.centre)).is_ok_and(|gap| gap.has_valuation_at_least(self.depth + 1))
    }
}

pub struct Isolation<'a, R: Ring> {
    poly: &'a Poly<R>,
    hensel: Option<Hensel<'a, R>>,
    field: ResidueField,
    pending: Vec<Disc<R>>,
    pub roots: Roots<R>,
    /// Simple roots that need no search. A disc that has no others is left out of `roots`.
    pub known: &'a [Ball<R>],
    /// The positions of those that were left out.
    pub passed: Vec<usize>,
    /// If it is `Some`, it takes the discs away from 0 that would give a cluster, for a caller who
    /// knows the polynomial better around their centres.
    pub deferred: Option<Vec<Disc<R>>>,
}

impl<'a, R: Ring> Isolation<'a, R> {
    pub fn new(poly: &'a Poly<R>) -> Self {
        Self {
            poly,
            hensel: Hensel::new(poly),
            field: poly.ring().ops().describe().residue_field(),
            pending: Vec::new(),
            roots: Roots::none(),
            known: &[],
            passed: Vec::new(),
            deferred: None,
        }
    }

    /// Finds the roots in a disc.
    pub fn run(mut self, disc: Disc<R>) -> Result<Self> {
        self.pending.push(disc);
        while let Some(disc) = self.pending.pop() {
            self.examine(disc)?;
        }
        Ok(self)
    }

    fn examine(&mut self, disc: Disc<R>) -> Result<()> {
        let inside = (0..self.known.len()).filter(|&index| disc.holds(&self.known[index]));
        let inside: Vec<_> = inside.collect();
        if inside.len() == disc.count {
            self.passed.extend(inside);
            return Ok(());
        }
        if (disc.count, disc.depth, disc.centre.valuation()) == (1, 0, Some(0))
            && let Some(root) =
                (self.hensel.as_ref()).and_then(|lift| lift.root(disc.centre.scaled(0)))
        {
            self.roots.push(root, 1);
            return Ok(());
        }
        let shifted = expansion(self.poly, &disc.centre, disc.count)?;
        if let Some(deferred) = &mut self.deferred
            && disc.count > 1
            && !disc.centre.is_exact_zero()
            && Diagram::new(&shifted).is_vague()
        {
            deferred.push(disc);
            return Ok(());
        }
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
            let mut inner = Disc {
                centre: disc.centre.checked_add(&digit)?.centre()?,
                depth,
                count: root.multiplicity,
            };
            if inner.count == disc.count
                && let Ok(mean) = mean_of_roots(disc, shifted)
                && inner.holds(&mean)
            {
                inner.centre = mean;
            }
            self.pending.push(inner);
        }
        Ok(())
    }
}

/// The coefficients of f(centre + Y), up to the power `count`. Starting from f each time keeps its
/// errors from being counted twice.
pub fn expansion<R: Ring>(poly: &Poly<R>, centre: &Ball<R>, count: usize) -> Result<Vec<Ball<R>>> {
    let mut coefficients = poly.coefficients().to_vec();
    if !centre.is_exact_zero() {
        for done in 0..=count {
            for power in (done..coefficients.len() - 1).rev() {
                let carried = coefficients[power + 1].checked_mul(centre)?;
                coefficients[power] = coefficients[power].checked_add(&carried)?;
            }
        }
    }
    coefficients.truncate(count + 1);
    Ok(coefficients)
}

/// Nearly the mean of the roots of a disc, from its expansion. If they stay together for many digits,
/// it skips those, as Newton's step does for one root.
fn mean_of_roots<R: Ring>(disc: &Disc<R>, shifted: &[Ball<R>]) -> Result<Ball<R>> {
    let count = Ball::integer(disc.centre.ring(), disc.count as u64);
    let step = shifted[disc.count - 1].checked_div(&shifted[disc.count].checked_mul(&count)?)?;
    disc.centre.checked_sub(&step)?.centre()
}
