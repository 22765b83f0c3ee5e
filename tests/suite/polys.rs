//! Polynomials, local rings and Chinese remainders.

use dvr::{Ball, Crt, DynSeriesRing, DynZpRing, Error, LocalRing, Poly, Ring};
use rand::rngs::ChaCha8Rng;

use crate::oracle::*;

pub fn random_poly<R: Ring>(ring: R, len: usize, rng: &mut ChaCha8Rng) -> Poly<R> {
    Poly::new(ring, (0..len).map(|_| ring.random(rng).into()).collect()).unwrap()
}

#[track_caller]
fn assert_close<R: Ring>(a: &Poly<R>, b: &Poly<R>) {
    let difference = a - b;
    assert!(
        difference.contains_zero() && difference.precision().is_none_or(|digits| digits >= 20),
        "{a} and {b}"
    );
}

fn check<R: Ring>(ring: R, points: &[&str]) {
    let mut rng = rng(1);
    let points: Vec<_> = points
        .iter()
        .map(|text| Poly::parse(ring, text).unwrap())
        .collect();
    for point in &points {
        let local = LocalRing::new(point.clone(), 4).unwrap();
        let len = 4 * point.degree().unwrap();
        let f = random_poly(ring, len, &mut rng);
        let g = random_poly(ring, len, &mut rng);
        assert_close(
            &local.mul(&f, &local.inverse(&f).unwrap()).unwrap(),
            &Poly::from_integers(ring, &[1]),
        );
        assert!(matches!(local.inverse(point), Err(Error::Singular { .. })));
        let digits = local.digits(&f).unwrap();
        assert_close(
            &digits
                .iter()
                .rev()
                .fold(Poly::from_integers(ring, &[]), |sum, digit| {
                    sum * point + digit
                }),
            &f,
        );

        // The expansion is a ring map that sends X to a + (X − a), and it has an inverse.
        let [a, b, product] =
            [&f, &g, &local.mul(&f, &g).unwrap()].map(|f| local.expand(f).unwrap());
        for (i, c) in product.iter().enumerate() {
            let convolution = (0..=i).fold(Poly::from_integers(ring, &[]), |sum, k| {
                sum + &a[k] * &b[i - k]
            });
            assert_close(&convolution.div_rem(point).unwrap().1, c);
        }
        assert_close(
            &local.expand(&Poly::from_integers(ring, &[0, 1])).unwrap()[1],
            &Poly::from_integers(ring, &[1]),
        );
        assert_close(&local.contract(&a).unwrap(), &f);
    }
    let moduli: Vec<_> = points.iter().map(|point| point.pow(2).unwrap()).collect();
    let f = random_poly(ring, moduli.iter().filter_map(Poly::degree).sum(), &mut rng);
    let residues: Vec<_> = moduli
        .iter()
        .map(|modulus| f.div_rem(modulus).unwrap().1)
        .collect();
    assert_close(
        &Crt::new(ring, moduli).unwrap().combine(&residues).unwrap(),
        &f,
    );
    assert!(matches!(
        Crt::new(ring, vec![points[0].clone(), &points[0] * &points[1]]),
        Err(Error::Singular { .. })
    ));
}

#[test]
fn local_rings_and_remainders() {
    check(
        DynZpRing::new(5, 60).unwrap(),
        &["X", "X - 5", "X^2 + 2", "X^2 - 5", "X^3 - 7*X + 1"],
    );
    // An order of 4 is past the characteristic, where derivatives over factorials would fail.
    check(
        DynSeriesRing::new(2, 60).unwrap(),
        &["X + 1", "X^2 + X + 1", "X^3 - t"],
    );
}

#[test]
fn an_inseparable_point_has_digits_but_no_series() {
    let ring = DynSeriesRing::new(3, 9).unwrap();
    let local = LocalRing::new(Poly::parse(ring, "X^3 - t").unwrap(), 2).unwrap();
    let x = Poly::parse(ring, "X^4").unwrap();
    assert!(matches!(local.expand(&x), Err(Error::Invalid { .. })));
    assert_eq!(
        local.digits(&x).unwrap(),
        ["t*X", "X"].map(|text| Poly::parse(ring, text).unwrap())
    );
}

#[test]
fn precision_is_tracked_coefficient_by_coefficient() {
    let ring = DynZpRing::new(5, 9).unwrap();
    let poly = |text| Poly::parse(ring, text).unwrap();
    assert_eq!(
        poly("X + O(5^2)") * poly("5*X + 1/5"),
        poly("5*X^2 + (1/5 + O(5^3))*X + O(5)")
    );
    assert_eq!(
        poly("X^2 + (1 + O(5^3))*X")
            .evaluate(&Ball::integer(ring, 5))
            .unwrap()
            .to_string(),
        "5 + 5^2 + O(5^4)"
    );
    assert_eq!(
        poly("X").div_rem(&poly("O(5)*X + 1")),
        Err(Error::UnknownDivisor)
    );
    assert!(
        LocalRing::new(poly("2*X + 1"), 1).is_err() && LocalRing::new(poly("X"), u32::MAX).is_err()
    );
}
