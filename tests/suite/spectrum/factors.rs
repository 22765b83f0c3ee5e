//! Factors, against planted ones. The planted product is one lift, and the library draws another.

use dvr::exact::ExactPoly;
use dvr::spectrum::PolyFactor;
use dvr::{Ball, DynSeriesRing, DynZpRing, Error, Poly, Ring};
use rand::RngExt;

use super::planted::{Exact, product};
use crate::oracle::*;

/// The inverse of (δ, η) ↦ δ·h + η·g has the first-order change of g in its first rows.
fn first_order<R: Ring, D: Domain>(model: &Model<R, D>, g: &Exact<D>, h: &Exact<D>) -> Rows<i64> {
    let (k, n) = (g.len() - 1, g.len() + h.len() - 2);
    let entry = |i: usize, j: usize| {
        let (poly, power) = if j < k { (h, j) } else { (g, j - k) };
        i.checked_sub(power)
            .and_then(|place| poly.get(place))
            .cloned()
            .unwrap_or(model.domain.int(0))
    };
    model.inverse_valuations(
        &(0..n)
            .map(|i| (0..n).map(|j| entry(i, j)).collect())
            .collect(),
    )
}

#[test]
fn planted_factors_are_sound_with_few_digits_and_tight_with_many() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>, cases: usize) {
        let domain = &model.domain;
        let mut rng = rng(1);
        let mut tight = 0;
        for case in 0..cases {
            let planted = model.planted(6, &mut rng);
            let f = product(domain, &planted);
            let is_ample = case % 2 == 0;
            let most = if is_ample {
                model.precision()
            } else {
                rng.random_range(1..9)
            };
            let least = (most - case as i64 % 3).max(1);
            let precisions: Vec<_> = f[1..]
                .iter()
                .map(|_| rng.random_range(least..=most))
                .collect();
            let lower = f
                .iter()
                .zip(&precisions)
                .map(|(c, &precision)| model.around(c, precision));
            let poly = Poly::new(
                model.ring,
                lower.chain([Ball::exact_one(model.ring)]).collect(),
            )
            .unwrap();

            let all = (1 << planted.len()) - 1;
            let by_slope = poly.factor_by_slope().unwrap();
            assert!(
                model
                    .groups(&by_slope.iter().collect::<Vec<_>>(), &planted, all)
                    .is_some(),
                "{poly}: {planted:?}"
            );
            let found = poly.factor().unwrap();
            let groups = model
                .groups(&found.iter().collect::<Vec<_>>(), &planted, all)
                .expect("the planted factors");
            if !is_ample {
                continue;
            }
            assert_eq!(by_slope.len(), spectrum::slopes(domain, &f).len(), "{poly}");
            for (index, g) in planted.iter().enumerate() {
                let others = planted.iter().filter(|other| *other != g);
                let inverse = first_order(model, g, &product(domain, others));
                let pole = -inverse.iter().flatten().min().unwrap();
                if least <= 4 * pole + 4 {
                    continue;
                }
                let factor = &found[groups.iter().position(|group| *group == [index]).unwrap()];
                assert!(factor.is_irreducible(), "{poly}");
                for (ball, row) in factor
                    .poly()
                    .coefficients()
                    .iter()
                    .zip(&inverse[..g.len() - 1])
                {
                    let best = row
                        .iter()
                        .zip(&precisions)
                        .map(|(v, n)| v + n)
                        .min()
                        .unwrap();
                    assert!(
                        ball.precision() == Some(best) || best >= model.precision(),
                        "{poly}"
                    );
                }
                tight += 1;
            }
        }
        assert!(4 * tight >= cases, "{tight}");
    }
    let base = |p, n| integers(DynZpRing::new(p, n).unwrap());
    check(&base(2, 40), 60);
    check(&base(3, 30), 40);
    check(&polynomials(DynSeriesRing::new(2, 24).unwrap()), 30);
    check(&base(2, 24).unramified(2), 12);
    check(&base(3, 12).eisenstein(2), 12);
}

fn summary<R: Ring>(factors: &[PolyFactor<R>]) -> String {
    let one = |factor: &PolyFactor<R>| {
        let slope = factor.slope().map_or("?".into(), |slope| slope.to_string());
        format!(
            "{}@{slope}{}",
            factor.degree(),
            if factor.is_irreducible() { "!" } else { "" }
        )
    };
    factors.iter().map(one).collect::<Vec<_>>().join(" ")
}

#[test]
fn polynomials_worked_out_by_hand() {
    let parsed = |prime, text| Poly::parse(DynZpRing::new(prime, 30).unwrap(), text).unwrap();
    for (prime, text, expected) in [
        (2, "(X^2 + X + 1)^2 - 2", "4@0!"),
        // Its third key is the first of full degree.
        (2, "((X^2 - 2)^2 - 8*X)^2 - 2^7*X", "8@1/2!"),
        (2, "X^16 + 1", "16@0!"),
        (5, "(25*X - 1)*(5*X^2 + 3)*(X - 1/3)", "1@-2! 2@-1/2! 1@0!"),
        (5, "X^2*(X + 5)", "1@1! 1@?! 1@?!"),
        (5, "X^2 + O(5^3)*X + O(5^3)", "2@?"),
        (5, "(X - 1)^2*(X - 2)", "1@0! 2@0"),
        (5, "7", ""),
        // Three roots 5^2 apart need 7 digits, where Hensel's lemma asks for 9.
        (5, "(X - 1)*(X - 26)*(X - 51) + O(5^7)", "1@0! 1@0! 1@0!"),
    ] {
        assert_eq!(
            summary(&parsed(prime, text).factor().unwrap()),
            expected,
            "{text}"
        );
    }
    let factors = parsed(5, "25*X^2 - 26*X + 1")
        .with_precision(8)
        .factor()
        .unwrap();
    assert!(factors[0].poly().overlaps(&parsed(5, "X - 1/25")));
    assert_eq!(factors[0].poly().precision(), Some(4));
    assert_eq!(parsed(5, "O(5)*X + 1").factor(), Err(Error::UnknownDivisor));

    let inseparable = Poly::parse(
        DynSeriesRing::new(2, 12).unwrap(),
        "(X^2 + t)*(X^4 + t^3 + 1)",
    )
    .unwrap();
    assert_eq!(
        summary(&inseparable.with_precision(9).factor().unwrap()),
        "4@0! 2@1/2!"
    );
}

#[test]
fn exact_factors_come_as_often_as_they_divide() {
    let ring = DynZpRing::new(3, 2).unwrap();
    let exact =
        ExactPoly::parse(ring, "x*(x - 1)^2*(x - 1 - 3^9)*(x^2 + 1)^2*(3*x^2 - 1)").unwrap();
    let factors = exact.factor().unwrap().complete().unwrap();
    assert_eq!(summary(&factors), "2@-1/2! 1@0! 1@0! 1@0! 2@0! 2@0! 1@?!");
    assert_eq!(
        summary(&exact.factor_by_slope().unwrap()),
        "2@-1/2! 7@0 1@?!"
    );
    let series = ExactPoly::parse(
        DynSeriesRing::new(2, 2).unwrap(),
        "(x + 1)*(x + 1 + t^7)*(x^2 + t)",
    )
    .unwrap();
    assert_eq!(
        summary(&series.factor().unwrap().complete().unwrap()),
        "1@0! 1@0! 2@1/2!"
    );
}
