//! The logarithm and the exponential by ball arithmetic, for rings in which p is not a uniformiser, and
//! the precision of a logarithm where the series is no isometry.

use crate::error::{Error, Result};
use crate::field::Ball;
use crate::power::power;
use crate::ring::{Element, Ring};

/// The valuations of the terms z^n/n, for a z of this valuation, which is positive.
#[derive(Clone, Copy)]
struct Terms {
    prime: i128,
    ramification: i128,
    valuation: i128,
}

impl Terms {
    fn new(ring: impl Ring, valuation: i64) -> Self {
        Self {
            prime: ring.prime().into(),
            ramification: ring.ramification_index().into(),
            valuation: valuation.into(),
        }
    }

    /// At most the valuation of term n, and just that for a power of p.
    fn floor(self, n: i128) -> i128 {
        n * self.valuation - self.ramification * i128::from(n.ilog(self.prime))
    }

    /// Past 2^40, a floor is above all that come before it. So the products are below 2^70.
    fn powers_of_p(self) -> impl Iterator<Item = i128> {
        core::iter::successors(Some(1), move |n: &i128| n.checked_mul(self.prime))
            .take_while(|&n| n < 1 << 40)
    }

    /// At most the valuation of every term from n on. The floor rises between powers of p.
    fn least_from(self, n: i64) -> i64 {
        let n = n.into();
        let later = self.powers_of_p().filter(|&power| power > n);
        later.fold(self.floor(n), |least, power| least.min(self.floor(power))) as i64
    }

    /// Whether two terms share the least valuation, and so may cancel.
    fn have_tie(self) -> bool {
        let least = self.least_from(1).into();
        self.powers_of_p()
            .filter(|&n| self.floor(n) == least)
            .count()
            > 1
    }
}

/// (1 + z)^n, as 1 + n·z + z²·rest. Subtracting 1 from it cancels no digit.
#[derive(Clone)]
struct Binomial<R: Ring> {
    n: Element<R>,
    rest: Element<R>,
}

impl<R: Ring> Ball<R> {
    /// The least valuation of log(1 + z), over the z of at least this valuation.
    pub(super) fn spread(ring: R, valuation: i64) -> Result<i64> {
        if valuation > ring.ramification_index().into() {
            return Ok(valuation);
        }
        let terms = Terms::new(ring, valuation);
        // In a larger residue field, some z keeps the two terms from cancelling.
        if !terms.have_tie() || ring.residue_degree() > 1 {
            return Ok(terms.least_from(1));
        }
        // 1 + π^valuation generates these units, with those of the next valuation.
        let generator = Self::exact_one(ring).shifted(valuation)?.log_by_balls()?;
        let least = generator.least_valuation().max(terms.least_from(1));
        Ok(least.min(Self::spread(ring, valuation + 1)?))
    }

    /// log(1 + z), for an exact z of positive valuation.
    pub(super) fn log_by_balls(&self) -> Result<Self> {
        let ring = self.ring;
        let Some(valuation) = self.valuation() else {
            return Ok(self.clone());
        };
        // Each p-th power costs about 9·log p products, and shortens the series by raising the
        // valuation by e.
        let index = i64::from(ring.ramification_index());
        let digits = i64::from(ring.precision()) / index;
        let best = (digits / i64::from(2 * ring.prime().ilog2())).isqrt();
        // Below valuation e a power costs digits, which only a long series is worth.
        let steps = match valuation >= index || digits > 64 {
            true => (best - valuation / index).max(0),
            false => 0,
        };
        let mut z = self.clone();
        for _ in 0..steps {
            z = z.prime_power_of_one_plus()?;
        }
        let scale = Self::integer(ring, ring.prime()).pow(steps)?;
        z.logarithm_series()?.checked_div(&scale)
    }

    /// (1 + z)^p − 1, for an integral z.
    fn prime_power_of_one_plus(&self) -> Result<Self> {
        let ring = self.ring;
        let z = Element::new(ring, self.scaled(0));
        let product = |a: &Binomial<R>, b: &Binomial<R>| {
            let higher = &a.n * &b.rest + &a.rest * (&b.n + &z * &b.rest);
            Ok::<_, Error>(Binomial {
                n: &a.n + &b.n,
                rest: &a.n * &b.n + &a.rest + &b.rest + &z * higher,
            })
        };
        let [one, base] = [ring.zero(), ring.one()].map(|n| Binomial {
            n,
            rest: ring.zero(),
        });
        let rest = power(one, &base, ring.prime(), product)?.rest;
        let rest = rest.ball().with_precision(self.bound());
        self.checked_mul(&(self.checked_mul(&rest)? + ring.prime()))
    }

    /// Σ ±z^n/n, as far as N significant digits reach.
    fn logarithm_series(&self) -> Result<Self> {
        let ring = self.ring;
        let terms = Terms::new(ring, self.least_valuation());
        let mut sum = self.clone();
        let mut power = self.clone();
        let goal = terms.least_from(1) + i64::from(ring.precision());
        let mut n = 2;
        while terms.least_from(n) < goal {
            power = power.checked_mul(self)?.negated();
            sum = sum.checked_add(&power.checked_div(&Self::integer(ring, n))?)?;
            n += 1;
        }
        Ok(sum.with_precision(goal))
    }

    /// The exponential of a ball on which it converges.
    pub(super) fn ramified_exp(&self) -> Result<Self> {
        let ring = self.ring;
        // Newton's iteration on log y = x. The answer is y·exp(gap), for an exact y.
        let mut y = Self::exact_one(ring);
        loop {
            let gap = self.checked_sub(&y.log()?)?;
            if gap.is_exact_zero() {
                return Ok(y);
            }
            if gap.contains_zero() || gap.has_valuation_at_least(ring.precision().into()) {
                return Ok(y.with_precision(gap.least_valuation()));
            }
            y = y.checked_mul(&(gap + 1))?.centre()?;
        }
    }
}
