//! Which factors of one lift of a polynomial all lifts have, and to how many digits.
//!
//! Let f = g·h + r. Another lift f + e is (g + δ)·(h + η) exactly when δ·h + η·g = r + e − δ·η. The left side
//! is linear and invertible, so valuations alone show whether the right side has one small fixed point.

use std::vec;
use std::vec::Vec;

use rand::rngs::Xoshiro256PlusPlus;
use rand_core::SeedableRng;

use super::parts::{Candidate, Certified, Certifier};
use super::precisions::{Precisions, enclose};
use crate::error::{ErrorKind, Result};
use crate::factor::paths::{NEVER, Weight, exponent, lesser, relax};
use crate::field::Ball;
use crate::kernel::Strided;
use crate::matrix::{DMatrix, Matrix};
use crate::poly::{Integral, Poly};
use crate::ring::{AnyRing, Element, Ring};

/// The errors of a polynomial, after it is scaled so that its lifts are integral and nearly monic.
#[derive(Clone)]
pub struct Errors {
    pub home: AnyRing,
    /// The roots are divided by π to this power.
    pub shift: i64,
    /// The valuation of the leading coefficient.
    leading: i64,
    pub precisions: Precisions,
}

impl Errors {
    /// The leading coefficient has a known digit, and no root of a lift has a valuation below the shift.
    pub fn of(poly: &Poly<AnyRing>, shift: i64) -> Self {
        let home = poly.ring();
        let (leading, lower) = poly.coefficients().split_last().expect("it is not zero");
        let valuation = leading.least_valuation();
        let shifts = (1..=lower.len() as i64)
            .rev()
            .map(|place| valuation + shift * place);
        let mut precisions = Precisions::of(home, lower.iter().zip(shifts));
        precisions
            .weights
            .extend(Precisions::of(home, [(leading, valuation)].into_iter()).weights);
        Self {
            home,
            shift,
            leading: valuation,
            precisions,
        }
    }

    /// Those of a lift itself.
    pub fn none(lift: &Integral) -> Self {
        Self {
            home: lift.ring(),
            shift: 0,
            leading: 0,
            precisions: Precisions::none(lift.degree() + 1),
        }
    }

    /// A monic lift of the scaled polynomial, whose unknown digits are random.
    pub fn lift(&self, poly: &Poly<AnyRing>, ring: AnyRing) -> Result<Integral> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let degree = poly.coefficients().len() - 1;
        let lifted = poly.coefficients().iter().enumerate().map(|(power, c)| {
            let shift = self.leading + self.shift * (degree - power) as i64;
            Element::new(
                ring,
                c.random_lift(ring, shift, c.bound() - shift, &mut rng),
            )
        });
        let lifted = Integral::new(ring, lifted);
        Ok(lifted.times(&Integral::constant(lifted.coefficient(degree).inverse()?)))
    }

    /// The precisions of the lower coefficients of a factor of the lift `f`, if every lift has one like it.
    /// They also hold for a change of the candidate by π^digits.
    pub fn precisions_of(
        &self,
        f: &Integral,
        candidate: Candidate<'_>,
    ) -> Result<Option<Vec<Weight>>> {
        let Candidate {
            factor: g,
            digits,
            is_starved,
            ..
        } = candidate;
        let (n, k) = (f.degree(), g.degree());
        let (h, remainder) = f.div_rem(g);
        let reached = digits.min(remainder.valuation().into());
        let starve_unless = |is_reached: bool| is_starved.set(is_starved.get() || !is_reached);
        starve_unless(reached >= self.precisions.target);
        let errors = self
            .precisions
            .weights
            .iter()
            .map(|&error| lesser(error, reached as Weight));
        let errors: Vec<_> = errors.collect();
        let least = errors.iter().copied().fold(NEVER, lesser);
        if errors[..n].iter().all(|&error| error == least) && least > 0.0 && g.is_coprime_to(&h) {
            return Ok(Some(vec![least; k]));
        }
        let Some(inverse) = Inverse::new(g, &h)? else {
            starve_unless(false);
            return Ok(None);
        };
        starve_unless(
            self.precisions
                .is_reached(reached, inverse.pole, inverse.digits),
        );
        if !self.precisions.is_determined(least, inverse.pole) {
            return Ok(None);
        }
        // The unknowns are δ, and then η.
        let higher_order = |bounds: &[Weight]| {
            let (of_factor, of_cofactor) = bounds.split_at(k);
            let mut product = vec![NEVER; n + 1];
            for (power, &bound) in of_factor.iter().enumerate() {
                relax(
                    &mut product[power..][..n - k + 1],
                    bound,
                    Strided::of(of_cofactor),
                );
            }
            inverse.apply(&product)
        };
        let bounds = enclose(&inverse.apply(&errors), higher_order);
        Ok(bounds.map(|bounds| bounds[..k].to_vec()))
    }
}

/// The valuations of the inverse of (δ, η) ↦ δ·h + η·g.
struct Inverse {
    /// For each power of X, those of δ and then of η.
    images: Vec<Vec<Weight>>,
    pole: i64,
    /// Those that reach this are only lower bounds.
    digits: i64,
}

impl Inverse {
    /// `None` if the working digits do not show that g and h are coprime.
    fn new(g: &Integral, h: &Integral) -> Result<Option<Self>> {
        let ring = g.ring();
        let (k, n) = (g.degree(), g.degree() + h.degree());
        let multiples =
            core::iter::successors(Some(h.rem(g)), |multiple| Some(multiple.raised().rem(g)));
        let multiples: Vec<_> = multiples.take(k).collect();
        let product: DMatrix<_> = Matrix::build(ring, k, k, |i, j| multiples[j].coefficient(i));
        let one: DMatrix<_> = Matrix::build(ring, k, 1, |i, _| ring.integer(u8::from(i == 0)));
        let solution = match product.solve(&one) {
            Err(error) if error.kind() == ErrorKind::Undecided => return Ok(None),
            other => other?,
        };
        let pole = crate::poly::pole(solution.iter());
        let digits = solution
            .precision()
            .unwrap_or(0)
            .min(i64::from(ring.precision()) - pole);
        // These are π^pole times the images of 1, X, X², …
        let mut of_factor = Integral::new(
            ring,
            solution.iter().map(|c| Element::new(ring, c.scaled(-pole))),
        );
        let power_of_pi = Integral::constant(ring.one()).shifted(pole);
        let mut of_cofactor = power_of_pi.minus(&of_factor.times(h)).div_rem(g).0;
        let mut images = Vec::new();
        for power in 0..=n {
            let weights = |poly: &Integral, len: usize| {
                let known = poly
                    .valuations()
                    .into_iter()
                    .map(move |v| digits.min(i64::from(v) - pole) as Weight);
                known.chain(core::iter::repeat(NEVER)).take(len)
            };
            // Only the leading error moves the leading coefficient of h, and by itself.
            let leading = if power == n { 0.0 } else { NEVER };
            images.push(
                weights(&of_factor, k)
                    .chain(weights(&of_cofactor, n - k))
                    .chain([leading])
                    .collect(),
            );
            let (carry, remainder) = of_factor.raised().div_rem(g);
            of_cofactor = of_cofactor
                .raised()
                .plus(&carry.times(h))
                .part(0..n - k + 1);
            of_factor = remainder;
        }
        Ok(Some(Self {
            images,
            pole,
            digits,
        }))
    }

    fn apply(&self, weights: &[Weight]) -> Vec<Weight> {
        let mut image = vec![NEVER; weights.len()];
        for (&weight, column) in weights.iter().zip(&self.images) {
            relax(&mut image, weight, Strided::of(column));
        }
        image
    }
}

/// A polynomial of balls, and one lift of it.
pub struct LiftedPoly<'a> {
    pub balls: &'a Poly<AnyRing>,
    pub errors: &'a Errors,
    pub lift: Integral,
}

impl LiftedPoly<'_> {
    /// The same certificate in powers of X − centre, where roots that are close to that are small.
    fn around(&self, candidate: Candidate<'_>) -> Result<Option<Vec<Weight>>> {
        let centre = &candidate.disc.centre;
        let key = Integral::new(centre.ring, [-centre, centre.ring.one()]);
        let moved = |poly: &Integral| {
            let digits = poly.digits_in(&key, poly.degree() + 1);
            Integral::new(centre.ring, digits.iter().map(|digit| digit.coefficient(0)))
        };
        // An error in one coefficient reaches those below it, either way.
        let step = centre.valuation().map_or(NEVER, Weight::from);
        let spread = |mut precisions: Vec<Weight>| {
            for power in (1..precisions.len()).rev() {
                precisions[power - 1] = lesser(precisions[power - 1], precisions[power] + step);
            }
            precisions
        };
        let mut errors = self.errors.clone();
        errors.precisions.weights = spread(errors.precisions.weights);
        let factor = &moved(candidate.factor);
        Ok(errors
            .precisions_of(
                &moved(&self.lift),
                Candidate {
                    factor,
                    ..candidate
                },
            )?
            .map(spread))
    }
}

impl Certifier for LiftedPoly<'_> {
    type Extra = ();

    fn shift(&self) -> i64 {
        self.errors.shift
    }

    fn poly(&self) -> &Integral {
        &self.lift
    }

    fn certify(&self, candidate: Candidate<'_>) -> Result<Option<Certified<()>>> {
        let Candidate { factor, disc, .. } = candidate;
        let Errors { home, shift, .. } = *self.errors;
        if factor.degree() == self.lift.degree() {
            let poly = monic_multiple(self.balls)?;
            return Ok(Some(Certified {
                poly,
                extra: (),
                loss: 0,
            }));
        }
        let mut precisions = self.errors.precisions_of(&self.lift, candidate)?;
        if precisions.is_none() && !disc.centre.is_zero() {
            precisions = self.around(candidate)?;
        }
        let Some(precisions) = precisions else {
            return Ok(None);
        };
        Ok(Some(Certified {
            poly: factor.to_balls(home, shift, |power| exponent(precisions[power]))?,
            extra: (),
            loss: self.errors.precisions.target
                - exponent(precisions.iter().copied().fold(NEVER, lesser)),
        }))
    }
}

fn monic_multiple(poly: &Poly<AnyRing>) -> Result<Poly<AnyRing>> {
    let ring = poly.ring();
    let degree = poly.coefficients().len() - 1;
    let lower = poly.coefficients()[..degree]
        .iter()
        .map(|c| c.checked_div(&poly.coefficients()[degree]));
    Ok(Poly::collect(
        ring,
        lower
            .chain([Ok(Ball::exact_one(ring))])
            .collect::<Result<Vec<_>>>()?,
    ))
}
