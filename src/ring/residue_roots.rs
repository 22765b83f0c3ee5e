//! The roots of a polynomial over a finite field, by Cantor and Zassenhaus's splitting.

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

impl ResidueField {
    /// The roots of a polynomial of degree at least 1.
    pub fn roots(&self, polynomial: &[u64]) -> Vec<ResidueRoot> {
        let Some(lower) = self.monic(polynomial) else {
            return Vec::new();
        };
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        let mut factors = vec![self.linear_part(&lower)];
        let mut roots = Vec::new();
        while let Some(factor) = factors.pop() {
            if factor.len() == self.width() {
                let mut coordinates = vec![0; self.width()];
                self.subtract(&mut coordinates, &factor);
                let multiplicity = self.multiplicity(&lower, &factor);
                roots.push(ResidueRoot {
                    coordinates,
                    multiplicity,
                });
            } else if !factor.is_empty() {
                // This may be all of it or 1, and then the factor comes round again.
                let part = self.gcd(factor.clone(), self.splitter(&factor, &mut rng));
                factors.extend(self.exact_quotient(&factor, &part));
                factors.push(part);
            }
        }
        roots
    }

    /// The product of the distinct linear factors: the gcd with X^q − X. Here and below, a monic
    /// polynomial is given by its lower coefficients.
    fn linear_part(&self, lower: &[u64]) -> Vec<u64> {
        if lower.len() <= self.width() {
            return lower.to_vec();
        }
        let ring = self.clone().quotient(lower.to_vec());
        let mut variable = vec![0; lower.len()];
        variable[self.width()] = 1;
        let mut power =
            (0..self.width()).fold(variable.clone(), |x, _| ring.power(&x, self.prime()));
        self.subtract(&mut power, &variable);
        self.gcd(lower.to_vec(), power)
    }

    /// A polynomial that vanishes at about half of the roots, at random. The trace of a·X takes
    /// them to F_p; for odd p, Euler's criterion then tells the squares from the others.
    fn splitter(&self, lower: &[u64], rng: &mut Xoshiro256PlusPlus) -> Vec<u64> {
        let prime = self.prime();
        let width = self.width();
        let ring = self.clone().quotient(lower.to_vec());
        let mut conjugate = vec![0; lower.len()];
        conjugate[width..2 * width].fill_with(|| rng.random_range(0..prime));
        let mut trace = vec![0; lower.len()];
        trace[0] = rng.random_range(0..prime);
        self.subtract(&mut trace, &conjugate);
        for _ in 1..width {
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
        let mut remainder = [lower, &self.one()].concat();
        let mut quotient = vec![0; remainder.len().checked_sub(divisor.len())?];
        for (index, coefficient) in quotient.chunks_mut(self.width()).enumerate().rev() {
            let start = index * self.width();
            coefficient.copy_from_slice(&remainder.split_off(start + divisor.len()));
            self.sub_scaled(&mut remainder[start..], coefficient, divisor);
        }
        quotient.truncate(quotient.len().checked_sub(self.width())?);
        remainder.iter().all(|&x| x == 0).then_some(quotient)
    }

    fn multiplicity(&self, lower: &[u64], factor: &[u64]) -> usize {
        let divide = |dividend: &Vec<u64>| self.exact_quotient(dividend, factor);
        core::iter::successors(Some(lower.to_vec()), divide).count() - 1
    }
}
