//! The roots and factors of a polynomial over a finite field, by Cantor and Zassenhaus's splitting.

use std::vec;
use std::vec::Vec;

use rand::RngExt;
use rand::rngs::Xoshiro256PlusPlus;
use rand_core::SeedableRng;

use super::residue_field::ResidueField;

#[derive(Debug)]
pub struct ResidueRoot {
    pub coordinates: Vec<u64>,
    pub multiplicity: usize,
}

/// A monic irreducible polynomial, without its leading 1.
#[derive(Debug)]
pub struct ResidueFactor {
    pub lower: Vec<u64>,
    pub multiplicity: usize,
}

/// Here a monic polynomial is given by its lower coefficients.
impl ResidueField {
    /// The roots of a polynomial of degree at least 1.
    pub fn roots(&self, polynomial: &[u64]) -> Vec<ResidueRoot> {
        let Some(mut rest) = self.monic(polynomial) else {
            return Vec::new();
        };
        let linear = match rest.len() <= self.width() {
            true => rest.clone(),
            false => self.fixed_part(&rest, self.frobenius(&rest)),
        };
        let root = |ResidueFactor {
                        lower,
                        multiplicity,
                    }| {
            let mut coordinates = vec![0; self.width()];
            self.subtract(&mut coordinates, &lower);
            ResidueRoot {
                coordinates,
                multiplicity,
            }
        };
        self.take_factors(&mut rest, linear, 1)
            .into_iter()
            .map(root)
            .collect()
    }

    /// The irreducible factors, by increasing degree.
    pub fn factors(&self, polynomial: &[u64]) -> Vec<ResidueFactor> {
        let width = self.width();
        let mut rest = self.monic(polynomial).unwrap_or_default();
        let mut factors = Vec::new();
        if rest.len() > width {
            // The images of 1, X, X², … under the power q, which is linear.
            let ring = self.clone().quotient(rest.clone());
            let mut power = self.frobenius(&rest);
            let images =
                core::iter::successors(Some(ring.one()), |image| Some(ring.product(image, &power)));
            let images: Vec<_> = images.take(rest.len() / width).collect();
            let mut degree = 1;
            while 2 * degree * width <= rest.len() {
                let part = self.fixed_part(&rest, power.clone());
                factors.extend(self.take_factors(&mut rest, part, degree));
                let mut negated = vec![0; power.len()];
                (power.chunks(width).zip(&images))
                    .for_each(|(c, image)| self.sub_scaled(&mut negated, c, image));
                power.fill(0);
                self.subtract(&mut power, &negated);
                degree += 1;
            }
        }
        factors.extend((!rest.is_empty()).then_some(ResidueFactor {
            lower: rest,
            multiplicity: 1,
        }));
        factors
    }

    /// X^q, modulo a polynomial of degree at least 2.
    fn frobenius(&self, lower: &[u64]) -> Vec<u64> {
        let ring = self.clone().quotient(lower.to_vec());
        let mut variable = vec![0; lower.len()];
        variable[self.width()] = 1;
        (0..self.width()).fold(variable, |x, _| ring.power(&x, self.prime()))
    }

    /// For the power X^(q^i), the product of the distinct factors whose degrees divide i.
    fn fixed_part(&self, lower: &[u64], mut power: Vec<u64>) -> Vec<u64> {
        self.subtract(&mut power[self.width()..], &[1]);
        self.gcd(lower.to_vec(), power)
    }

    /// Splits a product of distinct factors of one degree, and divides `rest` by each as often as it can.
    fn take_factors(
        &self,
        rest: &mut Vec<u64>,
        product: Vec<u64>,
        degree: usize,
    ) -> Vec<ResidueFactor> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut pending = vec![product];
        let mut factors = Vec::new();
        while let Some(lower) = pending.pop() {
            if lower.len() == degree * self.width() {
                let mut multiplicity = 0;
                while let Some(quotient) = self.exact_quotient(rest, &lower) {
                    *rest = quotient;
                    multiplicity += 1;
                }
                factors.push(ResidueFactor {
                    lower,
                    multiplicity,
                });
            } else if !lower.is_empty() {
                // This may be all of it or 1, and then the product comes round again.
                let part = self.gcd(lower.clone(), self.splitter(&lower, degree, &mut rng));
                pending.extend(self.exact_quotient(&lower, &part));
                pending.push(part);
            }
        }
        factors
    }

    /// A polynomial that about half of the factors divide, at random. The trace of a random one takes their
    /// roots to F_p; for odd p, Euler's criterion then tells the squares from the others.
    fn splitter(&self, lower: &[u64], degree: usize, rng: &mut Xoshiro256PlusPlus) -> Vec<u64> {
        let prime = self.prime();
        let width = self.width();
        let ring = self.clone().quotient(lower.to_vec());
        let mut conjugate = vec![0; lower.len()];
        // Those of a degree below twice the factors' take every pair of values at two of them.
        conjugate[..2 * degree * width].fill_with(|| rng.random_range(0..prime));
        let mut trace = vec![0; lower.len()];
        self.subtract(&mut trace, &conjugate);
        for _ in 1..degree * width {
            conjugate = ring.power(&conjugate, prime);
            self.subtract(&mut trace, &conjugate);
        }
        if prime > 2 {
            trace = ring.power(&trace, prime / 2);
            self.subtract(&mut trace, &[1]);
        }
        trace
    }

    /// The quotient of two monic polynomials, if there is no remainder.
    fn exact_quotient(&self, lower: &[u64], divisor: &[u64]) -> Option<Vec<u64>> {
        let len = lower.len().checked_sub(divisor.len())?;
        let mut work = [lower, &self.one()].concat();
        self.divide(&mut work, divisor);
        let (remainder, quotient) = work.split_at(divisor.len());
        remainder
            .iter()
            .all(|&x| x == 0)
            .then(|| quotient[..len].to_vec())
    }
}
