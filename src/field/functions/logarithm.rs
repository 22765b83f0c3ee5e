//! The logarithm and the exponential, in characteristic 0.

use super::hypergeometric::{Series, cost};
use crate::error::{Error, Result, require};
use crate::field::Ball;
use crate::ring::Arithmetic;
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

impl<R: Ring> Ball<R> {
    /// The p-adic logarithm of a unit, which is 0 on roots of unity. It has the precision of the
    /// ball, unless that is at most e/(p − 1), e being the valuation of p.
    ///
    /// ```
    /// # use dvr::Qp;
    /// let x = Qp::<5, 10>::from(6).with_precision(4);
    /// assert_eq!(x.log()?.to_string(), "5 + 2*5^2 + 4*5^3 + O(5^4)");
    /// assert_eq!(x.log()?.exp()?, x);
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is not known to be a unit, or the characteristic is not 0. For the branch with
    /// log π = 0, take the [`unit_part`](Self::unit_part) first.
    #[doc(alias = "ln")]
    pub fn log(&self) -> Result<Self> {
        let ring = self.ring;
        require(
            !ring.ops().is_series(),
            "the logarithm needs characteristic 0",
        )?;
        if self.contains_zero() && self.bound() <= 0 {
            return Err(Error::Undecided {
                reason: "too few digits are known to show that the argument of the logarithm is a unit",
            });
        }
        if self.valuation() != Some(0) {
            return Err(Error::Domain {
                reason: "only a unit has a logarithm; for the branch that is 0 at the uniformiser, take the unit part",
            });
        }
        let ops = ring.ops();
        let x = Element::new(ring, self.scaled(0));
        if !(&x - 1i64).is_unit() {
            return self.log_near_one();
        }
        // The power q − 1 is congruent to 1, and that exponent is a unit.
        let prime = ring.prime();
        let factor = x.pow(prime - 1);
        let power =
            (1..ring.residue_degree()).fold(factor.clone(), |power, _| power.pow(prime) * &factor);
        let mut log = Self::inexact(ring, power.raw, 0, self.bound())?.log_near_one()?;
        match prime.checked_pow(ring.residue_degree() as u32) {
            Some(q) => ops.divide_by_natural(&mut log.mantissa, q - 1),
            None => {
                let order = ring.integer(prime).pow(ring.residue_degree() as u64) - 1i64;
                ops.mul_assign(&mut log.mantissa, &ops.invert(&order.raw));
            }
        }
        Ok(log)
    }

    /// The logarithm of a ball that is congruent to 1.
    fn log_near_one(&self) -> Result<Self> {
        let ring = self.ring;
        let ops = ring.ops();
        let precision = self
            .precision()
            .map(|known| Self::spread(ring, known))
            .transpose()?;
        if !ops.prime_is_uniformizer() {
            let value = (self - 1i64).centre()?.log_by_balls()?;
            return Ok(precision.map_or(value.clone(), |precision| value.with_precision(precision)));
        }
        let mut z = self.scaled(0);
        ops.sub_assign(&mut z, &ops.one());
        let valuation = ops.valuation(&z);
        // Only an exact z has digits past the N of the ring, which are zeros.
        let (mantissa, precision) = match precision {
            None if valuation == ops.precision() => return Ok(Self::exact_zero(ring)),
            None => (
                ops.quotient(&z, valuation),
                i64::from(valuation + ops.precision()),
            ),
            Some(precision) if precision <= valuation.into() => {
                return Self::big_o(ring, precision);
            }
            Some(precision) => (ops.shift_down(&z, valuation), precision),
        };
        let digits = precision as u64 - u64::from(valuation);
        Self::inexact(
            ring,
            logarithm(ops, mantissa, valuation.into(), digits),
            valuation.into(),
            precision,
        )
    }

    /// The p-adic exponential, with the precision of the ball.
    ///
    /// # Errors
    /// Unless its valuation is known to be above e/(p − 1), e being the valuation of p: at least 1
    /// in Q_p, and 2 in Q_2. Also if the characteristic is not 0.
    pub fn exp(&self) -> Result<Self> {
        let ring = self.ring;
        require(
            !ring.ops().is_series(),
            "the exponential needs characteristic 0",
        )?;
        let needed = (u64::from(ring.ramification_index()) / (ring.prime() - 1)) as i64 + 1;
        match self.valuation() {
            _ if self.has_valuation_at_least(needed) => {}
            Some(_) => {
                return Err(Error::Domain {
                    reason: "the exponential converges only for valuations above v(p)/(p - 1)",
                });
            }
            None => {
                return Err(Error::Precision {
                    needed,
                    known: self.bound(),
                });
            }
        }
        if self.is_exact_zero() {
            return Ok(Self::exact_one(ring));
        }
        if !ring.ops().prime_is_uniformizer() {
            return self.ramified_exp();
        }
        let precision = self.bound().min(ring.precision().into());
        Self::inexact(
            ring,
            exponential(ring.ops(), &self.scaled(0), precision as u64),
            0,
            precision,
        )
    }
}

/// Past this many terms, an exponential is cheaper by way of a logarithm, if p is small.
const DIRECT_TERMS: u64 = 500;

/// log(1 + z)/p^valuation modulo p^digits, for z = p^valuation·mantissa. The uniformiser is p.
fn logarithm<A: Arithmetic>(
    ops: &A,
    mut mantissa: A::Raw,
    mut valuation: u64,
    digits: u64,
) -> A::Raw {
    // A p-th power of 1 + z raises the valuation, and so shortens the series. It multiplies both the
    // logarithm and p^valuation by p.
    let prime = ops.prime();
    let of_series = |valuation| cost(ops, digits / valuation);
    while prime <= digits && of_series(valuation) > of_series(valuation + 1) + cost(ops, prime) {
        let factor = Series::PrimePower.sum(ops, &mantissa, valuation, digits);
        ops.mul_assign(&mut mantissa, &factor);
        valuation += 1;
    }
    let factor = Series::Logarithm.sum(ops, &ops.neg(&mantissa), valuation, digits);
    ops.mul(&mantissa, &factor)
}

/// exp(x) modulo p^digits, for an x where it converges, unless x is zero to that precision. The uniformiser is p.
fn exponential<A: Arithmetic>(ops: &A, x: &A::Raw, digits: u64) -> A::Raw {
    let valuation = ops.valuation(x);
    let Some(rest @ 1..) = digits.checked_sub(valuation.into()) else {
        return ops.one();
    };
    let prime = ops.prime();
    let mantissa = ops.shift_down(x, valuation);
    let is_direct =
        prime > 32 || Series::Exponential.terms(prime, valuation.into(), rest) <= DIRECT_TERMS;
    let wanted = if is_direct {
        rest
    } else {
        rest.isqrt() * 3 / 2
    };
    let mut z = Series::Exponential.sum(ops, &mantissa, valuation.into(), wanted);
    ops.mul_assign(&mut z, &mantissa);
    let mut power = ops.shift_up(&z, valuation);
    ops.add_assign(&mut power, &ops.one());
    if is_direct {
        return power;
    }
    // That was a rough y. The answer is y·exp(x − log y), whose series is short.
    let mut gap = mantissa;
    ops.sub_assign(&mut gap, &logarithm(ops, z, valuation.into(), rest));
    ops.mul(
        &power,
        &exponential(ops, &ops.shift_up(&gap, valuation), digits),
    )
}

impl<R: Ring> Element<R> {
    /// As [`Ball::log`].
    ///
    /// # Errors
    /// As there.
    #[doc(alias = "ln")]
    pub fn log(&self) -> Result<Ball<R>> {
        self.ball().log()
    }

    /// As [`Ball::exp`].
    ///
    /// # Errors
    /// As there.
    pub fn exp(&self) -> Result<Ball<R>> {
        self.ball().exp()
    }
}
