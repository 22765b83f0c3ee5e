//! Which invariant subspaces of one lift of a matrix all lifts have, and to how many digits.

use core::cell::{Cell, RefCell};
use std::rc::Rc;
use std::vec;
use std::vec::Vec;

use super::super::factors::certificate::Errors;
use super::super::factors::parts::{Candidate, Certified, Certifier, rung};
use super::super::slopes::{monic, sharp_charpoly};
use super::blocks::{Blocks, Found, Powers};
use super::contour::higher_order;
use super::input::Input;
use super::sylvester::{Sylvester, Weights};
use crate::error::Result;
use crate::factor::lifted::{AnyElements, Lifted, in_ring};
use crate::factor::paths::{NEVER, Weight, exponent, lesser};
use crate::limits::constants::EIGEN_PRODUCTS;
use crate::matrix::AnyBalls;
use crate::matrix::size::check_matrix;
use crate::poly::{Integral, Poly};
use crate::ring::{AnyRing, Ring, Size};

/// One lift K with all the working digits, which its polynomial needs. A subspace often needs far fewer.
pub struct LiftedMatrix<'a> {
    input: &'a Input<'a>,
    lift: AnyElements,
    poly: Integral,
    /// Whether the factors are coprime modulo π, and those that are not final will be split again.
    is_shallow: bool,
    /// Those of K in each ring that has been used.
    powers: RefCell<Vec<Rc<Powers>>>,
}

/// The subspace of one lift, and the linear map that moves it. That is `None` if it has no pole, and is not needed.
struct Linearized {
    blocks: Blocks,
    sylvester: Option<Sylvester>,
}

fn is_affordable(ring: AnyRing, d: usize, products: usize) -> bool {
    let words = Size::of(ring).words_for(ring.precision().into());
    (products as u64 * words * words).saturating_mul((d as u64).pow(3)) <= EIGEN_PRODUCTS
}

impl<'a> LiftedMatrix<'a> {
    pub fn new(input: &'a Input<'a>, ring: AnyRing, is_shallow: bool) -> Self {
        let lifted = Lifted::random(input.matrix, input.shift, ring, 0);
        Self {
            input,
            poly: Integral::monic(ring, lifted.coefficients()),
            lift: lifted.matrix,
            is_shallow,
            powers: RefCell::default(),
        }
    }

    fn powers_in(&self, ring: AnyRing) -> Rc<Powers> {
        let mut known = self.powers.borrow_mut();
        if let Some(powers) = known.iter().find(|powers| powers.matrix.ring == ring) {
            return powers.clone();
        }
        let powers = Rc::new(Powers::new(in_ring(&self.lift, ring), self.lift.nrows()));
        known.push(powers.clone());
        powers
    }

    /// With as few working digits as give a tight result. K has a factor that is this one modulo π^digits.
    fn linearized(
        &self,
        factor: &Integral,
        digits: i64,
        is_starved: &Cell<bool>,
    ) -> Result<Option<Linearized>> {
        let precisions = &self.input.precisions;
        let (widest, d, k) = (self.lift.ring, self.lift.nrows(), factor.degree());
        let is_coprime = factor.is_coprime_to(&self.poly.div_rem(factor).0);
        let terms = k.min(d - k);
        let mut wanted = precisions.target;
        loop {
            let ring = Some(rung(widest, wanted as u64))
                .filter(|ring| ring.precision() < widest.precision());
            let ring = ring.unwrap_or(widest);
            let has_terms =
                is_affordable(ring, d, terms) && check_matrix(ring, 4 * terms, d * d).is_ok();
            if !has_terms && !is_coprime {
                return Ok(None);
            }
            let powers = self.powers_in(ring);
            let blocks = Blocks::new(&powers, &factor.in_ring(ring), k)?;
            let needs_map = has_terms && !(is_coprime && self.input.is_uniform());
            let is_near = blocks.digits >= precisions.target || ring == widest;
            let sylvester = (needs_map && is_near)
                .then(|| Sylvester::new(&blocks))
                .transpose()?
                .flatten();
            let (pole, shown) = sylvester
                .as_ref()
                .map_or((0, precisions.target), |map| (map.pole(), map.digits));
            // K's own subspace for the factor is then the only one so near to this kernel.
            let is_same = (sylvester.is_some() || !needs_map)
                && digits.min(ring.precision().into()) - blocks.gap > pole
                && blocks.digits > 2 * pole;
            let is_tight = is_same && precisions.is_reached(blocks.digits, pole, shown);
            if is_tight || ring == widest {
                is_starved.set(is_starved.get() || !is_tight);
                return Ok(is_same.then_some(Linearized { blocks, sylvester }));
            }
            wanted = 2 * i64::from(ring.precision());
        }
    }

    /// The valuations of [α; δ] for every lift.
    fn bounds(
        &self,
        Linearized { blocks, sylvester }: &Linearized,
        factor: &Integral,
    ) -> Result<Option<Weights>> {
        let (d, k) = (self.lift.nrows(), factor.degree());
        let weights = &self.input.precisions.weights;
        let least = weights
            .iter()
            .copied()
            .fold(blocks.digits as Weight, lesser);
        let Some(sylvester) = sylvester else {
            return Ok((least > 0.0).then(|| vec![least; d * k]));
        };
        if !self.input.precisions.is_determined(least, sylvester.pole()) {
            return Ok(None);
        }
        let digits = Weight::from(blocks.graph.ring.precision());
        let error = |index: usize| {
            lesser(
                weights[blocks.order[index / d] * d + blocks.order[index % d]],
                digits,
            )
        };
        let errors: Weights = (0..d * d).map(error).collect();
        let first_order = sylvester.first_order(blocks, &errors);
        if let Some(bounds) = sylvester.enclose(&first_order, &errors) {
            return Ok(Some(bounds));
        }
        let ring = rung(self.lift.ring, self.digits_for_circles(factor)?);
        if first_order.iter().any(|&bound| bound < 0.0) || !is_affordable(ring, d, d) {
            return Ok(None);
        }
        let higher = higher_order(blocks, least, ring)?.filter(|&higher| higher >= 0.0);
        Ok(higher.map(|higher| {
            first_order
                .iter()
                .map(|&first| lesser(first, higher))
                .collect()
        }))
    }

    /// A little more than Gauss's valuation of the polynomial just inside the factor's roots.
    fn digits_for_circles(&self, factor: &Integral) -> Result<u64> {
        let ring = self.lift.ring;
        let polygon = factor
            .to_balls(ring, 0, |_| ring.precision().into())?
            .newton_polygon()?;
        let slope = polygon
            .segments()
            .last()
            .map_or(0, |last| last.valuation().to_integer() + 1);
        let terms = (0..)
            .zip(self.poly.valuations())
            .map(|(power, v)| i64::from(v) + power * slope);
        Ok(terms.min().unwrap_or(0) as u64 + 1)
    }

    /// The polynomial of a restriction.
    fn poly_of(&self, matrix: &AnyBalls) -> Result<Poly<AnyRing>> {
        if matrix.nrows() == 1 {
            return Ok(monic(matrix.ring, [matrix[(0, 0)].negated()]));
        }
        let least = matrix.precision().filter(|_| self.input.is_uniform());
        let lowered = least.map(|least| matrix.with_precision(least));
        let is_certain =
            |poly: &Poly<AnyRing>| poly.newton_polygon().is_ok_and(|found| found.is_certain());
        Ok(sharp_charpoly(
            lowered.as_ref().unwrap_or(matrix),
            matrix.ring.precision(),
            is_certain,
        )?
        .poly)
    }

    /// The same from the balls of the whole polynomial, which know how a restriction's entries move together.
    fn factor_of_charpoly(&self, candidate: Candidate<'_>) -> Result<Option<Poly<AnyRing>>> {
        let Input { matrix, shift, .. } = *self.input;
        let errors = Errors::of(self.input.charpoly()?, shift);
        let precisions = errors.precisions_of(&self.poly, candidate)?;
        let balls = |precisions: Weights| {
            candidate
                .factor
                .to_balls(matrix.ring, shift, |power| exponent(precisions[power]))
        };
        precisions.map(balls).transpose()
    }

    fn whole(&self) -> Result<Certified<Found>> {
        let Input { matrix, shift, .. } = *self.input;
        Ok(Certified {
            poly: match self.is_shallow {
                true => self.poly.to_balls(matrix.ring, shift, |_| {
                    exponent(self.input.precisions.weights[0])
                })?,
                false => self.input.charpoly()?.clone(),
            },
            extra: Found::whole(matrix),
            loss: 0,
        })
    }
}

impl Certifier for LiftedMatrix<'_> {
    type Extra = Found;

    fn shift(&self) -> i64 {
        self.input.shift
    }

    fn poly(&self) -> &Integral {
        &self.poly
    }

    fn witness(&self) -> Option<Integral> {
        let ring = self.lift.ring;
        let other = Lifted::random(self.input.matrix, self.input.shift, ring, 1);
        Some(Integral::monic(ring, other.coefficients()))
    }

    fn certify(&self, candidate: Candidate<'_>) -> Result<Option<Certified<Found>>> {
        let Candidate {
            factor, is_starved, ..
        } = candidate;
        let Input { matrix, shift, .. } = *self.input;
        let (home, k) = (matrix.ring, factor.degree());
        if k == matrix.nrows() {
            return self.whole().map(Some);
        }
        let own = Errors::none(&self.poly).precisions_of(&self.poly, candidate)?;
        let Some(digits) = own.map(|own| exponent(own.into_iter().fold(NEVER, lesser))) else {
            is_starved.set(true);
            return Ok(None);
        };
        let Some(linearized) = self.linearized(factor, digits, is_starved)? else {
            return Ok(None);
        };
        let Some(bounds) = self.bounds(&linearized, factor)? else {
            return Ok(None);
        };
        let mut extra = linearized
            .blocks
            .to_balls(home, shift, |index| exponent(bounds[index]))?;
        let loss = linearized.sylvester.as_ref().map_or(0, Sylvester::pole);
        let mut poly = match self.is_shallow {
            true => factor.to_balls(home, shift, |_| digits.min(exponent(bounds[0])))?,
            false => self.poly_of(&extra.matrix)?,
        };
        // With ample digits, an eigenvalue has its first order already.
        if loss > 0
            && (k > 1 || self.input.precisions.target <= 2 * loss)
            && let Some(other) = self.factor_of_charpoly(candidate)?
        {
            let better = poly
                .coefficients()
                .iter()
                .zip(other.coefficients())
                .map(|(a, b)| if b.bound() > a.bound() { b } else { a });
            poly = Poly::collect(home, better.cloned());
        }
        if k == 1 {
            extra.matrix[(0, 0)].improve(poly.coefficient(0).negated());
        }
        Ok(Some(Certified { poly, extra, loss }))
    }
}
