//! Power series whose coefficients have small ratios, in a ring whose uniformiser is p. No digit is lost
//! to their denominators, as the powers of p are counted apart.

use crate::ring::Arithmetic;

/// The most powers of the variable that are kept on the stack.
const MOST_POWERS: usize = 16;

/// A series Σ c_n·z^n with c_0 = 1, whose terms are integral for the z that it is used for.
#[derive(Clone, Copy)]
pub enum Series {
    /// −log(1 − z)/z.
    Logarithm,
    /// (exp(z) − 1)/z.
    Exponential,
    /// ((1 + z)^p − 1)/(p·z), for a p that is at most the number of digits.
    PrimePower,
}

/// p^valuation·unit.
#[derive(Clone, Copy)]
struct Factored {
    unit: u64,
    valuation: u64,
}

impl Factored {
    fn new(mut unit: u64, prime: u64) -> Self {
        let mut valuation = 0;
        while unit >= prime && unit.is_multiple_of(prime) {
            unit /= prime;
            valuation += 1;
        }
        Self { unit, valuation }
    }
}

impl Series {
    /// The numerator and the denominator of c_n/c_(n − 1).
    fn ratio(self, prime: u64, n: u64) -> [Factored; 2] {
        let numerator = match self {
            Self::Logarithm => n,
            Self::Exponential => 1,
            Self::PrimePower => prime - n,
        };
        [numerator, n + 1].map(|number| Factored::new(number, prime))
    }

    /// How many terms count modulo p^digits, for a z of this valuation. They are below 2^18.
    pub fn terms(self, prime: u64, valuation: u64, digits: u64) -> u64 {
        let terms = match self {
            // The valuation of term n is at least this, which never falls.
            Self::Logarithm => (digits / valuation..)
                .find(|n| n * valuation >= digits + u64::from((n + 1).ilog(prime)))
                .expect("the series converges"),
            // That of (n + 1)! is at most n/(p − 1).
            Self::Exponential => {
                let gap = (prime - 1).min(1 << 20);
                (digits * gap).div_ceil(valuation * gap - 1)
            }
            Self::PrimePower => prime.min(digits / valuation + 2),
        };
        terms.max(1)
    }

    /// The sum modulo p^digits at z = p^valuation·mantissa, for a valuation from 1 to 2^30.
    ///
    /// It is Horner's rule on blocks of terms, as in Smith's rectangular splitting: most steps only
    /// multiply by words.
    pub fn sum<A: Arithmetic>(
        self,
        ops: &A,
        mantissa: &A::Raw,
        valuation: u64,
        digits: u64,
    ) -> A::Raw {
        let prime = ops.prime();
        let terms = self.terms(prime, valuation, digits);
        // If p divides a denominator, each power of z gives one p to its coefficient. Then none has a pole.
        let lent = u64::from(prime <= terms);
        let variable = ops.shift(mantissa, (valuation - lent) as i64);
        let block = (terms.isqrt() as usize).min(MOST_POWERS);
        let mut powers = [const { None }; MOST_POWERS + 1];
        powers[0] = Some(ops.one());
        powers[1] = Some(variable);
        for i in 2..=block {
            powers[i] = Some(ops.mul(kept(&powers, i - 1), kept(&powers, 1)));
        }

        // The terms from n on are p^floor·sum/denominator, times the unit part of c_n. The valuation of
        // c_n is `own`. It is at most log_p(terms) above the floor, so every factor below fits a word.
        let mut own = (1..terms).fold(0, |own, n| {
            let [above, below] = self.ratio(prime, n);
            own + lent + above.valuation - below.valuation
        });
        let mut floor = own;
        let mut sum = kept(&powers, (terms - 1) as usize % block).clone();
        let mut denominator = 1u64;
        for n in (1..terms).rev() {
            let place = n as usize % block;
            if place == 0 {
                ops.mul_assign(&mut sum, kept(&powers, block));
            }
            let [above, below] = self.ratio(prime, n);
            own = own + below.valuation - lent - above.valuation;
            let of_sum = above.unit * prime.pow(floor.saturating_sub(own) as u32);
            floor = floor.min(own);
            let of_term = below.unit * prime.pow((own - floor) as u32);
            if denominator.checked_mul(of_term).is_none() {
                ops.divide_by_natural(&mut sum, denominator);
                denominator = 1;
            }
            let power = kept(&powers, place.checked_sub(1).unwrap_or(block - 1));
            ops.scale_add(&mut sum, of_sum, power, denominator * of_term);
            denominator *= below.unit;
        }
        ops.divide_by_natural(&mut sum, denominator);
        sum
    }
}

fn kept<T>(powers: &[Option<T>], exponent: usize) -> &T {
    powers[exponent]
        .as_ref()
        .expect("the powers of a block are kept")
}

/// About what a sum of so many terms costs, in 32nds of a product.
pub fn cost(ops: &impl Arithmetic, terms: u64) -> u64 {
    let of_each_term = (256 / ops.word_count() as u64).clamp(3, 64);
    (terms << 12).isqrt() + terms * of_each_term
}
