//! Exact characteristic polynomials, adjugates and counts of roots. Polynomials here have their
//! constant term first.

use std::collections::BTreeMap;

use dvr::{Ball, Ring};
use num_rational::Ratio;

use super::{Best, Domain, INF, Model, Rows, linear};

pub fn whole<D: Domain>(domain: &D, value: D::X) -> Best<D::X> {
    Best {
        top: value,
        ..linear::exactly(domain, 0)
    }
}

/// By Berkowitz's method, which has no division.
pub fn charpoly<D: Domain>(domain: &D, m: &Rows<D::X>) -> Vec<D::X> {
    let zero = domain.int(0);
    let dot = |a: &[D::X], b: &[D::X]| {
        let terms = a.iter().zip(b);
        terms.fold(zero.clone(), |sum, (x, y)| {
            domain.add(&sum, &domain.mul(x, y))
        })
    };
    let mut leading_first = vec![domain.int(1)];
    for k in 0..m.len() {
        let mut column: Vec<_> = m[..k].iter().map(|row| row[k].clone()).collect();
        let mut series = vec![domain.int(1), domain.sub(&zero, &m[k][k])];
        for _ in 0..k {
            series.push(domain.sub(&zero, &dot(&m[k], &column)));
            column = m[..k].iter().map(|row| dot(row, &column)).collect();
        }
        series.reverse();
        leading_first = (0..k + 2)
            .map(|i| dot(&series[k + 1 - i..], &leading_first))
            .collect();
    }
    leading_first.reverse();
    leading_first
}

pub fn minus_scalar<D: Domain>(domain: &D, m: &Rows<D::X>, value: &D::X) -> Rows<D::X> {
    let mut m = m.clone();
    (0..m.len()).for_each(|i| m[i][i] = domain.sub(&m[i][i], value));
    m
}

/// By Cayley and Hamilton.
pub fn adjugate<D: Domain>(domain: &D, m: &Rows<D::X>) -> Rows<D::X> {
    let d = m.len();
    let sign = domain.int(if d % 2 == 0 { 1 } else { -1 });
    let horner = charpoly(domain, m).into_iter().skip(1).rev();
    horner.fold(vec![vec![domain.int(0); d]; d], |sum, coefficient| {
        minus_scalar(
            domain,
            &linear::product(domain, m, &sum),
            &domain.mul(&sign, &coefficient),
        )
    })
}

/// The valuations of the roots that are not zero, with their multiplicities.
pub fn slopes<D: Domain>(domain: &D, f: &[D::X]) -> BTreeMap<Ratio<i64>, usize> {
    let mut slopes = BTreeMap::new();
    let mut vertex = f.len() - 1;
    loop {
        let slope = |power: usize| {
            let rise = domain.val(&f[power]) - domain.val(&f[vertex]);
            Ratio::new(rise, (vertex - power) as i64)
        };
        let lower = (0..vertex).filter(|&power| f[power] != domain.int(0));
        let Some(next) = lower.min_by_key(|&power| slope(power)) else {
            return slopes;
        };
        slopes.insert(slope(next), vertex - next);
        vertex = next;
    }
}

/// The roots x, in an algebraic closure, with v(x − centre) ≥ radius: the last term of least
/// valuation in f(centre + π^radius·Y).
pub fn roots_near<D: Domain>(domain: &D, f: &[D::X], centre: &D::X, radius: i64) -> usize {
    let mut f = f.to_vec();
    for done in 0..f.len() {
        for power in (done..f.len() - 1).rev() {
            f[power] = domain.add(&f[power], &domain.mul(&f[power + 1], centre));
        }
    }
    let terms = (0..f.len())
        .rev()
        .filter(|&power| f[power] != domain.int(0));
    terms
        .min_by_key(|&power| domain.val(&f[power]) + radius * power as i64)
        .unwrap()
}

impl<R: Ring, D: Domain> Model<R, D> {
    /// For an integral ball.
    pub fn roots_in(&self, f: &[D::X], ball: &Ball<R>) -> usize {
        let radius = ball.precision().unwrap_or(INF);
        roots_near(&self.domain, f, &self.centre(ball).top, radius)
    }

    /// The one root in a ball, digit by digit to this precision. The residue field must be small.
    pub fn refined(&self, f: &[D::X], ball: &Ball<R>, precision: i64) -> D::X {
        let domain = &self.domain;
        let prime = self.ring.prime();
        let width = domain.width() as u32;
        let digit = |number: u64| {
            let coordinates: Vec<_> = (0..width).map(|k| number / prime.pow(k) % prime).collect();
            domain.digit(&coordinates)
        };
        let places = ball.precision().unwrap_or(INF)..precision;
        places.fold(self.centre(ball).top, |root, place| {
            (0..prime.pow(width))
                .map(|number| domain.add(&root, &domain.shift(&digit(number), place)))
                .find(|next| roots_near(domain, f, next, place + 1) == 1)
                .expect("the root is in the field")
        })
    }
}
