//! Irreducible polynomials by construction, and the means to find them in a result.

use dvr::spectrum::PolyFactor;
use dvr::{Ball, Ring};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::oracle::spectrum::{self, whole};
use crate::oracle::*;

/// Constant term first.
pub type Exact<D> = Vec<<D as Domain>::X>;

pub fn product<'a, D: Domain + 'a>(
    domain: &D,
    factors: impl IntoIterator<Item = &'a Exact<D>>,
) -> Exact<D> {
    factors.into_iter().fold(vec![domain.int(1)], |f, g| {
        let mut product = vec![domain.int(0); f.len() + g.len() - 1];
        for (i, j) in (0..f.len()).flat_map(|i| (0..g.len()).map(move |j| (i, j))) {
            product[i + j] = domain.add(&product[i + j], &domain.mul(&f[i], &g[j]));
        }
        product
    })
}

impl<R: Ring, D: Domain> Model<R, D> {
    /// Y² + Y + c with no root modulo π, at Y = (X − centre)/π^depth and made monic.
    fn unramified_quadratic(&self, linear: &Exact<D>, depth: i64) -> Exact<D> {
        let domain = &self.domain;
        let (prime, width) = (self.ring.prime(), domain.width() as u32);
        let digits = (0..prime.pow(width)).map(|n| {
            domain.digit(
                &(0..width)
                    .map(|k| n / prime.pow(k) % prime)
                    .collect::<Vec<_>>(),
            )
        });
        let value =
            |y: &D::X, c: &D::X| domain.add(&domain.mul(y, &domain.add(y, &domain.int(1))), c);
        let c = digits
            .clone()
            .find(|c| digits.clone().all(|y| domain.val(&value(&y, c)) == 0))
            .unwrap();
        let mut moved = linear.clone();
        moved[0] = domain.add(&moved[0], &domain.shift(&domain.int(1), depth));
        let mut f = product(domain, [linear, &moved]);
        f[0] = domain.add(&f[0], &domain.shift(&c, 2 * depth));
        f
    }

    /// Its roots are often near those of the others.
    fn irreducible(&self, rng: &mut ChaCha8Rng) -> Exact<D> {
        let domain = &self.domain;
        let centre = domain.shift(&domain.int(rng.random_range(0..2)), rng.random_range(0..2));
        let linear = vec![domain.sub(&domain.int(0), &centre), domain.int(1)];
        let (mut f, valuation) = match rng.random_range(0..6) {
            0 | 1 => (linear, rng.random_range(0..3)),
            2 => return self.unramified_quadratic(&linear, rng.random_range(0..2)),
            3 => (
                product(domain, [&linear; 2]),
                [1, 3][rng.random_range(0..2)],
            ),
            4 => (product(domain, [&linear; 3]), rng.random_range(1..3)),
            // Only a second polygon shows that this is irreducible.
            _ => (
                product(domain, [&self.unramified_quadratic(&linear, 0); 2]),
                1,
            ),
        };
        let unit = domain.add(&domain.int(1), &self.noise(1, rng));
        f[0] = domain.add(&f[0], &domain.shift(&unit, valuation));
        f
    }

    /// Two or three different ones, with no root 0 and a total degree of at most `most`.
    pub fn planted(&self, most: usize, rng: &mut ChaCha8Rng) -> Vec<Exact<D>> {
        loop {
            let factors: Vec<_> = (0..rng.random_range(2..4))
                .map(|_| self.irreducible(rng))
                .collect();
            let f = product(&self.domain, &factors);
            let are_different = (1..factors.len()).all(|k| !factors[..k].contains(&factors[k]));
            if f.len() <= most + 1 && are_different && f[0] != self.domain.int(0) {
                return factors;
            }
        }
    }

    /// The ball of this precision around an exact number. The precision is at most N.
    pub fn around(&self, value: &D::X, precision: i64) -> Ball<R> {
        let domain = &self.domain;
        let (prime, width) = (self.ring.prime(), domain.width() as u32);
        let candidates = (0..prime.pow(width)).map(|n| {
            (0..width)
                .map(|k| n / prime.pow(k) % prime)
                .collect::<Vec<_>>()
        });
        let mut rest = value.clone();
        let mut digits = Vec::new();
        for place in 0..precision {
            let without =
                |digit: &Vec<u64>| domain.sub(&rest, &domain.shift(&domain.digit(digit), place));
            let digit = candidates
                .clone()
                .find(|digit| domain.val(&without(digit)) > place)
                .unwrap();
            rest = without(&digit);
            digits.extend(digit);
        }
        Ball::from(self.ring.with_digits(&digits).unwrap()).with_precision(precision)
    }

    /// For each factor, the positions of the planted ones whose product it holds. Every claim is checked.
    pub fn groups(
        &self,
        found: &[&PolyFactor<R>],
        planted: &[Exact<D>],
        left: u32,
    ) -> Option<Vec<Vec<usize>>> {
        let Some((first, others)) = found.split_first() else {
            return (left == 0).then(Vec::new);
        };
        (1..=left)
            .filter(|subset| subset & !left == 0)
            .find_map(|subset| {
                let group: Vec<_> = (0..planted.len())
                    .filter(|k| subset >> k & 1 == 1)
                    .collect();
                let g = product(&self.domain, group.iter().map(|&k| &planted[k]));
                let mut pairs = first.poly().coefficients().iter().zip(&g);
                let holds = g.len() == first.degree() + 1
                    && pairs.all(|(ball, c)| self.contains(ball, &whole(&self.domain, c.clone())))
                    && (!first.is_irreducible() || group.len() == 1)
                    && first.slope().is_none_or(|slope| {
                        spectrum::slopes(&self.domain, &g).into_keys().eq([slope])
                    });
                Some(
                    [
                        vec![group],
                        holds.then(|| self.groups(others, planted, left ^ subset))??,
                    ]
                    .concat(),
                )
            })
    }

    /// The valuations of the inverse of a matrix that is not singular.
    pub fn inverse_valuations(&self, m: &Rows<D::X>) -> Rows<i64> {
        let domain = &self.domain;
        let det = domain.val(&spectrum::charpoly(domain, m)[0]);
        let rows = spectrum::adjugate(domain, m).into_iter();
        rows.map(|row| row.iter().map(|x| domain.val(x) - det).collect())
            .collect()
    }
}
