//! The slopes that Rouché's test proves, and results that no diagonal conjugation changes.

use std::collections::BTreeMap;

#[cfg(feature = "exact")]
use dvr::exact::ExactMatrix;
use dvr::spectrum::{NewtonPolygon, Ratio};
use dvr::{Ball, DMatrix, DynZpRing, Ring};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::for_small_fields;
use crate::oracle::*;

type Slopes = BTreeMap<Ratio<i64>, usize>;

fn certain(polygon: &NewtonPolygon) -> Slopes {
    let slopes = polygon.slopes();
    slopes.map(|s| (s.valuation(), s.multiplicity())).collect()
}

/// A triangular matrix with steep eigenvalues, in a basis that hides them.
fn hidden<R: Ring, D: Domain>(
    model: &Model<R, D>,
    d: usize,
    rng: &mut ChaCha8Rng,
) -> DMatrix<Ball<R>> {
    let ring = model.ring;
    let triangle = DMatrix::from_fn(ring, d, d, |i, j| match i <= j {
        true => ring.random(rng) * ring.uniformizer().pow((i + rng.random_range(0..2)) as u64),
        false => ring.zero(),
    });
    let mixer = DMatrix::from_fn(ring, d, d, |i, j| match i > j {
        true => ring.random(rng),
        false => ring.integer(u8::from(i == j)),
    });
    (&mixer * triangle).to_balls() * mixer.inverse().unwrap()
}

/// The slopes of a lift at which the least error, times the resolvent, has a positive Gauss valuation.
fn proved<D: Domain>(domain: &D, lift: &Rows<D::X>, precision: i64) -> Slopes {
    let d = lift.len();
    let f = spectrum::charpoly(domain, lift);
    let mut term = vec![vec![domain.int(0); d]; d];
    let mut adjugate = vec![0; d];
    for power in (0..d).rev() {
        let negated = domain.sub(&domain.int(0), &f[power + 1]);
        term = spectrum::minus_scalar(domain, &linear::product(domain, lift, &term), &negated);
        adjugate[power] = term.iter().flatten().map(|x| domain.val(x)).min().unwrap();
    }
    let heights: Vec<_> = f.iter().map(|c| domain.val(c)).collect();
    let gauss = |heights: &[i64], slope: Ratio<i64>| {
        let terms = (0..).zip(heights).map(|(power, &v)| slope * power + v);
        terms.min().unwrap()
    };
    let mut slopes = spectrum::slopes(domain, &f);
    slopes.retain(|&s, _| gauss(&adjugate, s) + precision > gauss(&heights, s));
    slopes
}

#[test]
fn slopes_are_those_of_every_lift_and_all_that_the_test_proves() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>) {
        let domain = &model.domain;
        let mut rng = rng(1);
        let mut deep = 0;
        for case in 0..12 {
            let least = rng.random_range(3..=model.precision().min(7));
            let most = least + 2 * (case as i64 % 2);
            let m = hidden(model, 3 + case % 3, &mut rng);
            let m = m.map(|entry| entry.with_precision(rng.random_range(least..=most)));
            let found = certain(&m.slopes().unwrap());
            for _ in 0..2 {
                let lift = model.lift_of_box(&m, &mut rng);
                let all = spectrum::slopes(domain, &spectrum::charpoly(domain, &lift));
                assert!(
                    found.iter().all(|(s, count)| all.get(s) >= Some(count)),
                    "{m}"
                );
                for (slope, count) in proved(domain, &lift, least) {
                    assert_eq!(found.get(&slope), Some(&count), "{slope} of {m}");
                    deep += usize::from(slope >= 2.into());
                }
            }
        }
        assert!(deep >= 4, "{deep}");
    }
    for_small_fields!(check);
}

#[test]
fn a_diagonal_conjugation_changes_no_coefficient_and_no_slope() {
    let model = integers(DynZpRing::new(3, 60).unwrap());
    let mut rng = rng(2);
    for case in 0..24 {
        let d = [2, 3, 4, 5, 9, 10][case % 6];
        let most = 6 + 3 * (case as i64 / 12);
        let m = hidden(&model, d, &mut rng).map(|x| x.with_precision(rng.random_range(6..=most)));
        let powers: Vec<i64> = (0..d).map(|_| rng.random_range(0..8)).collect();
        let conjugate = DMatrix::from_fn(model.ring, d, d, |i, j| {
            m[(i, j)].shifted(powers[i] - powers[j]).unwrap()
        });
        assert_eq!(m.charpoly(), conjugate.charpoly(), "{m}");
        assert_eq!(m.slopes(), conjugate.slopes(), "{m}");
    }
}

/// The slopes are PARI's, from `newtonpoly(charpoly(M), 2)`.
#[cfg(feature = "exact")]
#[test]
fn all_twenty_slopes_of_t2_in_weight_240() {
    let expected = [
        3, 7, 12, 15, 20, 23, 26, 32, 35, 41, 45, 48, 52, 55, 58, 62, 65, 69, 76, 79,
    ];
    let expected: Slopes = expected.into_iter().map(|s| (s.into(), 1)).collect();
    let text = include_str!("../../../examples/data/hecke.txt");
    let ring = DynZpRing::new(2, 200).unwrap();
    let balls = DMatrix::<Ball<_>>::parse(ring, text).unwrap();
    assert_eq!(
        certain(&balls.with_precision(153).slopes().unwrap()),
        expected
    );
    let exact = ExactMatrix::parse(DynZpRing::new(2, 1).unwrap(), text).unwrap();
    assert_eq!(certain(&exact.slopes().unwrap()), expected);
}
