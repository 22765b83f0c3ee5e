//! Which invariant subspaces of one lift of a matrix all lifts have, and to how many digits.

use core::cell::{Cell, OnceCell};
use std::vec;
use std::vec::Vec;

use super::super::factors::certificate::Errors;
use super::super::factors::parts::{Candidate, Certified, Certifier};
use super::super::slopes::{monic, sharp_charpoly};
use super::blocks::{Blocks, Powers};
use super::contour::{Resolvent, higher_order};
use super::sylvester::{Sylvester, Weights};
use crate::error::Result;
use crate::factor::lifted::{AnyElements, Lifted};
use crate::factor::paths::{NEVER, Weight, exponent, lesser, weight};
use crate::field::Ball;
use crate::limits::constants::EIGEN_PRODUCTS;
use crate::matrix::size::check_matrix;
use crate::matrix::{AnyBalls, Matrix};
use crate::poly::{Integral, Poly};
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, Ring, Size};

/// A square matrix M that is not empty. Its lifts are π^shift times integral matrices.
pub struct Input<'a> {
    matrix: &'a AnyBalls,
    shift: i64,
    /// The precisions of those.
    errors: Weights,
    /// The precision past which no error of a lift's own subspaces shows in a result.
    pub target: i64,
    has_exact: bool,
    is_uniform: bool,
    /// The characteristic polynomial with Rouché's bound.
    sharp: OnceCell<Result<Poly<AnyRing>>>,
}

impl<'a> Input<'a> {
    pub fn new(matrix: &'a AnyBalls) -> Result<Self> {
        let shift = i64::from(matrix.frame()?.shift);
        let digits = Weight::from(matrix.ring.precision());
        // Past these digits, products depend on digits that the ring's polynomial does not have.
        let determined = if matrix.ring.ops().has_exact_polynomials() {
            NEVER
        } else {
            digits
        };
        let scaled = |exponent: i64| weight(exponent) - shift as Weight;
        let errors: Weights = matrix
            .iter()
            .map(|entry| lesser(scaled(entry.bound()), determined))
            .collect();
        let has_exact = errors.contains(&NEVER);
        let full = matrix
            .iter()
            .map(|entry| scaled(entry.least_valuation()) + digits);
        let deepest = errors.iter().copied().chain(full.filter(|_| has_exact));
        Ok(Self {
            target: exponent(
                deepest
                    .filter(|&precision| precision < NEVER)
                    .fold(1.0, Weight::max),
            ),
            is_uniform: !has_exact && errors.iter().all(|&error| error == errors[0]),
            sharp: OnceCell::new(),
            matrix,
            shift,
            errors,
            has_exact,
        })
    }

    pub fn lifted(&'a self, ring: AnyRing) -> LiftedMatrix<'a> {
        let lifted = Lifted::random(self.matrix, self.shift, ring, 0);
        LiftedMatrix {
            input: self,
            poly: Integral::monic(ring, lifted.coefficients()),
            lift: lifted.matrix,
            powers: OnceCell::new(),
            resolvent: OnceCell::new(),
        }
    }

    fn sharp(&self) -> Result<&Poly<AnyRing>> {
        borrowed(self.sharp.get_or_init(|| charpoly(self.matrix, |_| false)))
    }
}

fn borrowed<T>(result: &Result<T>) -> Result<&T> {
    result.as_ref().map_err(Clone::clone)
}

fn charpoly(
    matrix: &AnyBalls,
    is_enough: impl Fn(&Poly<AnyRing>) -> bool,
) -> Result<Poly<AnyRing>> {
    Ok(sharp_charpoly(matrix, matrix.ring.precision(), is_enough)?.poly)
}

pub struct LiftedMatrix<'a> {
    input: &'a Input<'a>,
    lift: AnyElements,
    poly: Integral,
    powers: OnceCell<Result<Powers>>,
    resolvent: OnceCell<Result<Resolvent>>,
}

/// A subspace of every lift.
pub struct Found {
    pub basis: AnyBalls,
    pub pivots: Vec<usize>,
    pub matrix: AnyBalls,
    /// The basis of this lift's own, with the working digits.
    own_basis: AnyBalls,
}

/// How far the lifts move a subspace.
struct Motion {
    /// The valuations of [α; δ].
    bounds: Weights,
    /// That of the inverse of Sylvester's operator.
    pole: i64,
}

impl LiftedMatrix<'_> {
    fn motion(
        &self,
        blocks: &Blocks,
        factor: &Integral,
        is_starved: &Cell<bool>,
    ) -> Result<Option<Motion>> {
        let Input {
            target,
            has_exact,
            is_uniform,
            ..
        } = *self.input;
        let ring = self.lift.ring;
        let (d, k) = (self.lift.nrows(), factor.degree());
        let starve_if = |is_short: bool| is_starved.set(is_starved.get() || is_short);
        starve_if(blocks.digits < target);
        let least = self
            .input
            .errors
            .iter()
            .copied()
            .fold(blocks.digits as Weight, lesser);
        let words = Size::of(ring).words_for(ring.precision().into());
        let is_affordable = |products: usize| {
            (products as u64).saturating_mul((d as u64).pow(3) * words * words) <= EIGEN_PRODUCTS
        };
        let terms = k.min(d - k);
        let has_terms = is_affordable(terms) && check_matrix(ring, 4 * terms, d * d).is_ok();
        if (is_uniform || !has_terms) && least > 0.0 && self.is_coprime_to_rest(blocks) {
            return Ok(Some(Motion {
                bounds: vec![least; d * k],
                pole: 0,
            }));
        }
        if !has_terms || least <= 0.0 && is_uniform {
            return Ok(None);
        }
        let Some(sylvester) = Sylvester::new(blocks)? else {
            starve_if(true);
            return Ok(None);
        };
        let pole = sylvester.pole();
        starve_if(
            sylvester.digits < target - exponent(least)
                || has_exact && blocks.digits < target + 2 * pole,
        );
        let error =
            |index: usize| self.input.errors[blocks.order[index / d] * d + blocks.order[index % d]];
        let errors: Weights = (0..d * d)
            .map(|index| lesser(error(index), ring.precision().into()))
            .collect();
        let is_determined = self.input.matrix.ring.ops().has_exact_polynomials();
        if !is_determined && exponent(least) <= 2 * pole {
            return Ok(None);
        }
        let first_order = sylvester.first_order(blocks, &errors);
        if let Some(bounds) = sylvester.enclose(&first_order, &errors) {
            return Ok(Some(Motion { bounds, pole }));
        }
        let least_change = first_order[k * k..].iter().copied().fold(NEVER, lesser);
        if least_change <= 0.0 || !is_affordable(d) {
            return Ok(None);
        }
        let whole = borrowed(
            self.resolvent
                .get_or_init(|| Resolvent::new(self.lift.clone())),
        )?;
        Ok(
            higher_order(whole, blocks, least, least_change)?.map(|higher| Motion {
                bounds: first_order
                    .iter()
                    .map(|&first| lesser(first, higher))
                    .collect(),
                pole,
            }),
        )
    }

    /// Whether A and D have no eigenvalue in common modulo π. R is zero modulo π.
    fn is_coprime_to_rest(&self, blocks: &Blocks) -> bool {
        let ring = self.lift.ring;
        let own = own_poly(blocks);
        let field = ring.ops().describe().residue_field();
        field.are_coprime(&own.residues(), &self.poly.div_rem(&own).0.residues())
    }

    /// The polynomial of the restriction, which `own` is modulo π^digits for this lift.
    fn factor_of(
        &self,
        matrix: &AnyBalls,
        own: &Blocks,
        digits: i64,
        is_coupled: bool,
        is_starved: &Cell<bool>,
    ) -> Result<Poly<AnyRing>> {
        let home = matrix.ring;
        let lowered = matrix
            .precision()
            .filter(|_| self.input.is_uniform)
            .map(|least| matrix.with_precision(least));
        let is_certain =
            |poly: &Poly<AnyRing>| poly.newton_polygon().is_ok_and(|found| found.is_certain());
        let poly = match matrix.nrows() {
            1 => monic(home, [matrix[(0, 0)].negated()]),
            _ => charpoly(lowered.as_ref().unwrap_or(matrix), is_certain)?,
        };
        if !is_coupled {
            return Ok(poly);
        }
        // The balls of the restriction forget how its entries move together. Those of the whole polynomial know.
        let errors = Errors::of(self.input.sharp()?, self.input.shift);
        let own = own_poly(own);
        let Some(precisions) = errors.precisions_of(&self.poly, &own, digits, is_starved)? else {
            return Ok(poly);
        };
        let other = own.to_balls(home, self.input.shift, |power| exponent(precisions[power]))?;
        let mut coefficients = poly.coefficients().to_vec();
        coefficients
            .iter_mut()
            .zip(other.coefficients())
            .for_each(|(c, other)| c.improve(other.clone()));
        Ok(Poly::collect(home, coefficients))
    }

    fn whole(&self) -> Result<Certified<Found>> {
        let matrix = self.input.matrix;
        let d = matrix.nrows();
        Ok(Certified {
            poly: self.input.sharp()?.clone(),
            extra: Found {
                basis: Matrix::identity(matrix.ring, d),
                pivots: (0..d).collect(),
                matrix: matrix.clone(),
                own_basis: Matrix::identity(self.lift.ring, d),
            },
            loss: 0,
        })
    }
}

fn own_poly(blocks: &Blocks) -> Integral {
    Integral::monic(
        blocks.graph.ring,
        Lifted::new(blocks.restriction.clone()).coefficients(),
    )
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
        let (home, ring) = (self.input.matrix.ring, self.lift.ring);
        let (d, k) = (self.lift.nrows(), factor.degree());
        if k == d {
            return self.whole().map(Some);
        }
        let powers = borrowed(self.powers.get_or_init(|| Powers::new(&self.lift, d)))?;
        let blocks = Blocks::new(&self.lift, &powers.evaluate(factor)?, k)?;
        let Some(Motion { bounds, pole }) = self.motion(&blocks, factor, is_starved)? else {
            return Ok(None);
        };
        let own_digits = if blocks.digits > 2 * pole {
            blocks.digits - pole
        } else {
            0
        };
        let positions = blocks.positions();
        let basis = |ring: AnyRing, precision: &dyn Fn(usize) -> i64| {
            Matrix::try_build(ring, d, k, |i, j| match positions[i] {
                pivot if pivot < k => Ok(Ball::integer(ring, u8::from(pivot == j))),
                row => Ball::from(blocks.graph[(row - k, j)].clone())
                    .with_precision(precision(row * k + j))
                    .transfer(ring),
            })
        };
        let matrix = Matrix::try_build(home, k, k, |i, j| {
            let entry = Ball::from(blocks.restriction[(i, j)].clone())
                .with_precision(exponent(bounds[i * k + j]));
            entry.transfer(home)?.shifted(self.input.shift)
        });
        let mut matrix: AnyBalls = matrix?;
        // With one error, an eigenvalue has its first order.
        let is_coupled = pole > 0 && (k > 1 || self.input.target <= 2 * pole);
        let poly = self.factor_of(&matrix, &blocks, own_digits, is_coupled, is_starved)?;
        if k == 1 {
            matrix[(0, 0)].improve(poly.coefficient(0).negated());
        }
        let extra = Found {
            basis: basis(home, &|index| exponent(bounds[index]))?,
            pivots: blocks.order[..k].to_vec(),
            matrix,
            own_basis: basis(ring, &|_| own_digits)?,
        };
        Ok(Some(Certified {
            poly,
            extra,
            loss: pole,
        }))
    }

    fn are_independent(&self, parts: &[&Found]) -> Result<bool> {
        let columns = parts
            .iter()
            .flat_map(|part| (0..part.pivots.len()).map(move |j| (&part.own_basis, j)));
        let columns: Vec<_> = columns.collect();
        let d = columns.len();
        let joined: AnyBalls = Matrix::build(self.lift.ring, d, d, |i, j| {
            columns[j].0[(i, columns[j].1)].clone()
        });
        Ok(joined.eliminated()?.rank().at_least() == d)
    }
}
