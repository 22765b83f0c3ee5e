//! Finite fields as plain data, so that irreducible polynomials are found before any ring is built.

use std::vec;
use std::vec::Vec;

use crate::threads::checkpoint;

use super::prime::inverse_mod;

/// A tower over F_p. An element is its coordinates, in the order of a digit's. A polynomial is its
/// coefficients one after another, constant term first.
#[derive(Clone, Debug)]
pub enum ResidueField {
    Prime(u64),
    /// The base modulo the monic polynomial with these lower coefficients.
    Quotient {
        base: std::boxed::Box<Self>,
        lower: Vec<u64>,
    },
}

/// Below this prime, 128 bits hold a sum of as many products as any degree has.
const SHORT_PRIME: u64 = 1 << 48;
/// Below this one, 64 bits do, for the 2^17 products of the longest polynomial.
const TINY_PRIME: u64 = 1 << 23;

/// x·y modulo p and the monic polynomial with these lower coefficients. Each coefficient is reduced once.
fn product_modulo(prime: u64, lower: &[u64], x: &[u64], y: &[u64]) -> Vec<u64> {
    checkpoint();
    let n = lower.len();
    let dot = |a: &[u64], b: &[u64]| {
        let pairs = a.iter().zip(b.iter().rev());
        match prime < TINY_PRIME {
            true => pairs
                .map(|(&a, &b)| u64::from(a as u32) * u64::from(b as u32))
                .sum::<u64>()
                .into(),
            false => pairs
                .map(|(&a, &b)| u128::from(a) * u128::from(b))
                .sum::<u128>(),
        }
    };
    // A power of X multiplies by X itself, which is short.
    let y = crate::kernel::limbs::trimmed(y);
    // From place n on it has minus the quotient, which is found from the top.
    let mut work = vec![0; n + y.len() - 1];
    for power in (0..work.len()).rev() {
        let reach = n.min(power + 1);
        let of_quotient = dot(&work[n.max(power + 1)..], &lower[..reach]);
        let first = (power + 1).saturating_sub(y.len());
        let sum = dot(&x[first..reach], &y[..=power - first]) + of_quotient;
        let residue = u64::try_from(sum)
            .map_or_else(|_| (sum % u128::from(prime)) as u64, |word| word % prime);
        work[power] = if power < n { residue } else { prime - residue };
    }
    work.truncate(n);
    work
}

impl ResidueField {
    pub(super) fn prime(&self) -> u64 {
        match self {
            Self::Prime(prime) => *prime,
            Self::Quotient { base, .. } => base.prime(),
        }
    }

    /// The coordinates of an element.
    pub fn width(&self) -> usize {
        match self {
            Self::Prime(_) => 1,
            Self::Quotient { lower, .. } => lower.len(),
        }
    }

    /// The quotient by a monic polynomial, which is a field if that is irreducible.
    pub fn quotient(self, lower: Vec<u64>) -> Self {
        // A step of degree 1 changes no element, and would only slow every product above it.
        if lower.len() == self.width() {
            return self;
        }
        Self::Quotient {
            base: self.into(),
            lower,
        }
    }

    pub(super) fn one(&self) -> Vec<u64> {
        (0..self.width())
            .map(|index| u64::from(index == 0))
            .collect()
    }

    pub fn subtract(&self, x: &mut [u64], y: &[u64]) {
        let prime = self.prime();
        x.iter_mut()
            .zip(y)
            .for_each(|(x, &y)| *x = x.checked_sub(y).unwrap_or_else(|| *x + (prime - y)));
    }

    /// y −= factor·x, for polynomials over this field.
    pub(super) fn sub_scaled(&self, y: &mut [u64], factor: &[u64], x: &[u64]) {
        if factor.iter().all(|&coordinate| coordinate == 0) {
            return;
        }
        checkpoint();
        if let Self::Prime(prime @ ..0x8000_0000) = *self {
            // Shoup's quotient is at most 1 short, so the sum is below 3p.
            let negated = prime - factor[0];
            let ratio = (negated << 32) / prime;
            let lower = |sum: u64| sum.min(sum.wrapping_sub(prime));
            let update = |(y, &x): (&mut u64, &u64)| {
                *y = lower(lower(*y + negated * x - ((x * ratio) >> 32) * prime))
            };
            return y.iter_mut().zip(x).for_each(update);
        }
        if let Self::Prime(prime) = *self {
            // The sum is at most (p − 1)² + p − 1.
            let negated = u128::from(prime - factor[0]);
            let update = |(y, &x): (&mut u64, &u64)| {
                *y = ((negated * u128::from(x) + u128::from(*y)) % u128::from(prime)) as u64
            };
            return y.iter_mut().zip(x).for_each(update);
        }
        for (y, x) in y.chunks_mut(self.width()).zip(x.chunks(self.width())) {
            self.subtract(y, &self.product(factor, x));
        }
    }

    pub fn product(&self, x: &[u64], y: &[u64]) -> Vec<u64> {
        if let Self::Quotient { base, lower } = self
            && let Self::Prime(prime @ ..SHORT_PRIME) = **base
        {
            return product_modulo(prime, lower, x, y);
        }
        let mut negated = vec![0; 2 * self.width()];
        match self {
            Self::Prime(_) => self.sub_scaled(&mut negated, x, y),
            Self::Quotient { base, lower } => {
                for (index, coef) in x.chunks(base.width()).enumerate() {
                    base.sub_scaled(&mut negated[index * base.width()..], coef, y);
                }
                base.reduce(&mut negated, lower);
            }
        }
        let mut product = vec![0; self.width()];
        self.subtract(&mut product, &negated);
        product
    }

    /// Reduces a polynomial modulo the monic one with these lower coefficients.
    fn reduce(&self, polynomial: &mut Vec<u64>, lower: &[u64]) {
        self.divide(polynomial, lower);
        polynomial.truncate(lower.len());
    }

    /// Turns a polynomial into its remainder, and after it its quotient.
    pub(super) fn divide(&self, polynomial: &mut [u64], lower: &[u64]) {
        for top in (lower.len()..polynomial.len()).step_by(self.width()).rev() {
            let (rest, leading) = polynomial.split_at_mut(top);
            self.sub_scaled(
                &mut rest[top - lower.len()..],
                &leading[..self.width()],
                lower,
            );
        }
    }

    /// The product of a polynomial by an element.
    fn scaled(&self, polynomial: &[u64], factor: &[u64]) -> Vec<u64> {
        let mut negated = vec![0; self.width()];
        self.subtract(&mut negated, factor);
        let mut product = vec![0; polynomial.len()];
        self.sub_scaled(&mut product, &negated, polynomial);
        product
    }

    pub fn power(&self, x: &[u64], exponent: u64) -> Vec<u64> {
        let product =
            |a: &Vec<u64>, b: &Vec<u64>| Ok::<_, core::convert::Infallible>(self.product(a, b));
        let Ok(power) = crate::power::power(self.one(), &x.to_vec(), exponent, product);
        power
    }

    /// The inverse of an element that is not zero.
    pub fn inverse(&self, x: &[u64]) -> Vec<u64> {
        let Self::Quotient { base, lower } = self else {
            return vec![inverse_mod(x[0], self.prime())];
        };
        // Euclid's algorithm. Each of its two polynomials is x times its multiplier, modulo the field's.
        let width = base.width();
        let (mut dividend, mut divisor) = ([&lower[..], &base.one()].concat(), x.to_vec());
        let (mut earlier, mut multiplier) = (vec![0; lower.len()], self.one());
        while let Some(last) = divisor.iter().rposition(|&coordinate| coordinate != 0) {
            let len = last / width * width;
            let scale = base.inverse(&divisor[len..len + width]);
            multiplier = base.scaled(&multiplier, &scale);
            if len == 0 {
                break;
            }
            divisor = base.scaled(&divisor[..len + width], &scale);
            base.divide(&mut dividend, &divisor[..len]);
            for (power, term) in dividend[len..].chunks(width).enumerate() {
                base.sub_scaled(&mut earlier[power * width..], term, &multiplier);
            }
            dividend.truncate(len);
            core::mem::swap(&mut dividend, &mut divisor);
            core::mem::swap(&mut earlier, &mut multiplier);
        }
        multiplier
    }

    /// Ben-Or's test of the monic polynomial with these lower coefficients: it has no factor in
    /// common with X^(q^i) − X, for i up to half its degree.
    pub fn is_irreducible(&self, lower: &[u64]) -> bool {
        let ring = self.clone().quotient(lower.to_vec());
        let variable: Vec<u64> = (0..lower.len())
            .map(|index| u64::from(index == self.width()))
            .collect();
        let mut power = variable.clone();
        (0..lower.len() / self.width() / 2).all(|_| {
            (0..self.width()).for_each(|_| power = ring.power(&power, self.prime()));
            let mut difference = power.clone();
            self.subtract(&mut difference, &variable);
            self.gcd(lower.to_vec(), difference).is_empty()
        })
    }

    /// The lower coefficients of its monic multiple, unless it is zero.
    pub(super) fn monic(&self, polynomial: &[u64]) -> Option<Vec<u64>> {
        let last = polynomial.iter().rposition(|&coordinate| coordinate != 0)?;
        let (rest, leading) = polynomial.split_at(last / self.width() * self.width());
        Some(self.scaled(rest, &self.inverse(&leading[..self.width()])))
    }

    /// Whether a monic polynomial has no factor in common with another.
    pub fn are_coprime(&self, monic: &[u64], other: &[u64]) -> bool {
        self.gcd(monic[..monic.len() - self.width()].to_vec(), other.to_vec())
            .is_empty()
    }

    /// Euclid's algorithm, on the monic polynomial with these lower coefficients and any
    /// other. It gives the lower coefficients of the monic gcd.
    pub(super) fn gcd(&self, mut lower: Vec<u64>, mut other: Vec<u64>) -> Vec<u64> {
        while let Some(divisor) = self.monic(&other) {
            lower.extend(self.one());
            self.reduce(&mut lower, &divisor);
            other = core::mem::replace(&mut lower, divisor);
        }
        lower
    }

    /// The lower coefficients of the first irreducible polynomial of this degree in a fixed order.
    /// Printed elements name only the generator, so this order must never change.
    pub fn first_irreducible(&self, degree: usize) -> Vec<u64> {
        // The 32 first polynomials with coefficients 0, 1 and 2 come first, as they are short. Over
        // a large field whole families of short ones are reducible, so the rest are pseudo-random,
        // and about one in `degree` of those is irreducible.
        let small = self.prime().min(3);
        let mut state = 1u64;
        let mut coordinate = |count: u64, place: u32| match count {
            ..=32 => small
                .checked_pow(place)
                .map_or(0, |unit| count / unit % small),
            _ => {
                state = state
                    .wrapping_mul(6364136223846793005)
                    .wrapping_add(1442695040888963407);
                ((u128::from(state) * u128::from(self.prime())) >> 64) as u64
            }
        };
        let len = (degree * self.width()) as u32;
        let mut candidates = (1..).map(|count| {
            (0..len)
                .map(|place| coordinate(count, place))
                .collect::<Vec<_>>()
        });
        candidates
            .find(|lower| self.is_irreducible(lower))
            .expect("there is one of every degree")
    }
}
