//! Exact rings with a valuation: Z, F_p[t], and their extensions. Nothing here uses the library.

use std::fmt::Debug;

use num_bigint::BigInt;

/// The valuation of zero.
pub const INF: i64 = 1 << 40;

pub trait Domain: Clone {
    type X: Clone + PartialEq + Debug;

    fn int(&self, value: i128) -> Self::X;
    fn pi(&self) -> Self::X;
    fn sub(&self, a: &Self::X, b: &Self::X) -> Self::X;
    fn mul(&self, a: &Self::X, b: &Self::X) -> Self::X;
    /// Exact division.
    fn div(&self, a: &Self::X, b: &Self::X) -> Self::X;
    fn val(&self, a: &Self::X) -> i64;
    /// The numbers that make one digit.
    fn width(&self) -> usize {
        1
    }
    fn digit(&self, coordinates: &[u64]) -> Self::X {
        self.int(coordinates[0].into())
    }

    fn add(&self, a: &Self::X, b: &Self::X) -> Self::X {
        self.sub(a, &self.sub(&self.int(0), b))
    }
    fn shift(&self, a: &Self::X, places: i64) -> Self::X {
        (0..places).fold(a.clone(), |a, _| self.mul(&a, &self.pi()))
    }
    fn expand(&self, digits: &[u64]) -> Self::X {
        let digits = digits.chunks(self.width()).rev();
        digits.fold(self.int(0), |sum, digit| {
            self.add(&self.shift(&sum, 1), &self.digit(digit))
        })
    }

    /// By cofactors, for small matrices.
    fn det(&self, m: &[Vec<Self::X>]) -> Self::X {
        (0..m.len())
            .rev()
            .fold(self.int(m.is_empty().into()), |sum, j| {
                let minor: Vec<_> = m[1..]
                    .iter()
                    .map(|row| [&row[..j], &row[j + 1..]].concat())
                    .collect();
                self.sub(&self.mul(&m[0][j], &self.det(&minor)), &sum)
            })
    }
}

#[derive(Clone)]
pub struct Integers(pub u64);

impl Domain for Integers {
    type X = BigInt;

    fn int(&self, value: i128) -> BigInt {
        value.into()
    }
    fn pi(&self) -> BigInt {
        self.0.into()
    }
    fn sub(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a - b
    }
    fn mul(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a * b
    }
    fn div(&self, a: &BigInt, b: &BigInt) -> BigInt {
        a / b
    }
    fn val(&self, a: &BigInt) -> i64 {
        if *a == BigInt::ZERO {
            return INF;
        }
        let mut rest = a.clone();
        let mut valuation = 0;
        for step in [u64::MAX.ilog(self.0), 1] {
            while &rest % self.0.pow(step) == BigInt::ZERO {
                rest /= self.0.pow(step);
                valuation += i64::from(step);
            }
        }
        valuation
    }
}

/// F_p[t], constant term first, with no trailing zeros.
#[derive(Clone)]
pub struct Polynomials(pub u64);

impl Polynomials {
    fn trim(mut a: Vec<u128>) -> Vec<u128> {
        a.truncate(a.iter().rposition(|&c| c != 0).map_or(0, |last| last + 1));
        a
    }
}

impl Domain for Polynomials {
    type X = Vec<u128>;

    fn int(&self, value: i128) -> Self::X {
        Self::trim(vec![value.rem_euclid(self.0.into()) as u128])
    }
    fn pi(&self) -> Self::X {
        vec![0, 1]
    }
    fn sub(&self, a: &Self::X, b: &Self::X) -> Self::X {
        let p = u128::from(self.0);
        let at = |x: &Self::X, i: usize| x.get(i).copied().unwrap_or(0);
        Self::trim(
            (0..a.len().max(b.len()))
                .map(|i| (at(a, i) + p - at(b, i)) % p)
                .collect(),
        )
    }
    fn mul(&self, a: &Self::X, b: &Self::X) -> Self::X {
        let p = u128::from(self.0);
        let mut product = vec![0u128; a.len() + b.len()];
        for (i, x) in a.iter().enumerate().filter(|(_, x)| **x != 0) {
            for (sum, y) in product[i..].iter_mut().zip(b) {
                *sum = sum.checked_add(x * y).unwrap_or_else(|| *sum % p + x * y);
            }
        }
        Self::trim(product.into_iter().map(|c| c % p).collect())
    }
    fn div(&self, a: &Self::X, b: &Self::X) -> Self::X {
        let p = u128::from(self.0);
        let inverse = BigInt::from(b[b.len() - 1])
            .modinv(&p.into())
            .and_then(|x| u128::try_from(x).ok())
            .unwrap();
        let mut rest = a.clone();
        let mut quotient = vec![0; (a.len() + 1).saturating_sub(b.len())];
        for i in (0..quotient.len()).rev() {
            quotient[i] = rest[i + b.len() - 1] % p * inverse % p;
            for (sum, y) in rest[i..].iter_mut().zip(b) {
                let term = (p - quotient[i]) * y;
                *sum = sum.checked_add(term).unwrap_or_else(|| *sum % p + term);
            }
        }
        quotient
    }
    fn val(&self, a: &Self::X) -> i64 {
        a.iter().position(|&c| c != 0).map_or(INF, |i| i as i64)
    }
}

/// B[X]/(f), for a monic f with these lower coefficients.
#[derive(Clone)]
pub struct Quotient<B: Domain> {
    pub base: B,
    pub lower: Vec<B::X>,
    pub eisenstein: bool,
}

impl<B: Domain> Quotient<B> {
    pub fn constant(&self, value: B::X) -> Vec<B::X> {
        (0..self.lower.len())
            .map(|i| {
                if i == 0 {
                    value.clone()
                } else {
                    self.base.int(0)
                }
            })
            .collect()
    }

    pub fn times_x(&self, a: &[B::X]) -> Vec<B::X> {
        let shifted = std::iter::once(self.base.int(0)).chain(a.iter().cloned());
        shifted
            .zip(&self.lower)
            .map(|(x, c)| self.base.sub(&x, &self.base.mul(c, &a[a.len() - 1])))
            .collect()
    }
}

impl<B: Domain> Domain for Quotient<B> {
    type X = Vec<B::X>;

    fn int(&self, value: i128) -> Self::X {
        self.constant(self.base.int(value))
    }
    fn pi(&self) -> Self::X {
        if self.eisenstein {
            self.times_x(&self.int(1))
        } else {
            self.constant(self.base.pi())
        }
    }
    fn sub(&self, a: &Self::X, b: &Self::X) -> Self::X {
        a.iter().zip(b).map(|(a, b)| self.base.sub(a, b)).collect()
    }
    fn mul(&self, a: &Self::X, b: &Self::X) -> Self::X {
        b.iter().rev().fold(self.int(0), |sum, c| {
            self.times_x(&sum)
                .iter()
                .zip(a)
                .map(|(sum, a)| self.base.add(sum, &self.base.mul(a, c)))
                .collect()
        })
    }
    /// Cramer's rule on the matrix of multiplication by b.
    fn div(&self, a: &Self::X, b: &Self::X) -> Self::X {
        let images: Vec<_> = std::iter::successors(Some(b.clone()), |x| Some(self.times_x(x)))
            .take(b.len())
            .collect();
        let norm = self.base.det(&images);
        let coordinate =
            |i: usize| [&images[..i], std::slice::from_ref(a), &images[i + 1..]].concat();
        (0..b.len())
            .map(|i| self.base.div(&self.base.det(&coordinate(i)), &norm))
            .collect()
    }
    fn val(&self, a: &Self::X) -> i64 {
        let (scale, step) = if self.eisenstein {
            (a.len() as i64, 1)
        } else {
            (1, 0)
        };
        (0..)
            .zip(a)
            .map(|(i, x)| self.base.val(x) * scale + i * step)
            .fold(INF, i64::min)
    }
    fn width(&self) -> usize {
        self.base.width() * if self.eisenstein { 1 } else { self.lower.len() }
    }
    fn digit(&self, coordinates: &[u64]) -> Self::X {
        let mut digit: Vec<_> = coordinates
            .chunks(self.base.width())
            .map(|c| self.base.digit(c))
            .collect();
        digit.resize(self.lower.len(), self.base.int(0));
        digit
    }
}
