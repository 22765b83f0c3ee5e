//! Roots and Newton polygons, against exact counts of roots in discs.

use dvr::{Ball, DynZpRing, Error, Poly, Ring};
use rand::RngExt;

use super::for_small_fields;
use crate::oracle::*;

fn parsed(prime: u64, text: &str) -> Poly<DynZpRing> {
    let ring = DynZpRing::new(prime, 10).unwrap();
    let balls = text
        .split(", ")
        .map(|ball| Ball::parse(ring, ball).unwrap());
    Poly::new(ring, balls.collect()).unwrap()
}

#[test]
fn every_lift_has_the_roots_that_are_claimed() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>) {
        let ring = model.ring;
        let domain = &model.domain;
        let mut rng = rng(1);
        let mut counts = [0; 2];
        for case in 0..40 {
            // Planted roots share digits, and are often equal.
            let planted: Vec<_> = (0..1 + case % 4).map(|_| model.short(&mut rng)).collect();
            let factor =
                |root: &Ball<R>| Poly::new(ring, vec![-root, Ball::exact_one(ring)]).unwrap();
            let product = planted
                .iter()
                .fold(Poly::from_integers(ring, &[1]), |f, root| f * factor(root));
            let mut balls = product.coefficients().to_vec();
            for ball in &mut balls[..planted.len()] {
                *ball = ball.with_precision(rng.random_range(2..=model.precision()));
            }
            let roots = Poly::new(ring, balls.clone()).unwrap().roots().unwrap();
            let clustered: usize = roots.clusters().iter().map(|cluster| cluster.count()).sum();
            assert_eq!(
                (roots.outside(), roots.simple().len() + clustered),
                (0, planted.len()),
                "{balls:?}"
            );

            let row = dvr::DMatrix::from_rows(ring, &[&balls]).unwrap();
            let lifts: Vec<_> = model
                .corners(&row)
                .into_iter()
                .map(|mut lift| lift.remove(0))
                .collect();
            for root in roots.simple() {
                assert!(
                    lifts.iter().all(|f| model.roots_in(f, root) == 1),
                    "{root} of {balls:?}"
                );
                // One more digit would not hold for all.
                let precision = root.precision().unwrap() + 1;
                let finer = model.refined(&lifts[0], root, precision);
                let moves = |f: &Vec<_>| spectrum::roots_near(domain, f, &finer, precision) == 0;
                assert!(
                    lifts.iter().any(moves) || root.relative_precision() == Some(model.precision())
                );
            }
            for cluster in roots.clusters() {
                assert!(
                    lifts
                        .iter()
                        .all(|f| model.roots_in(f, cluster.disc()) >= cluster.count())
                );
            }
            counts[0] += roots.simple().len();
            counts[1] += clustered;
        }
        assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
    }
    for_small_fields!(check);
}

#[test]
fn roots_outside_the_field_appear_in_an_extension() {
    let base = DynZpRing::new(5, 10).unwrap();
    // (X² − 2)·(X² − 5)
    let coefficients = [10, 0, -7, 0, 1];
    assert_eq!(
        Poly::from_integers(base, &coefficients)
            .roots()
            .unwrap()
            .outside(),
        4
    );
    let model = integers(base);
    for (ring, square) in [(model.unramified(2).ring, 2), (model.eisenstein(2).ring, 5)] {
        let roots = Poly::from_integers(ring, &coefficients).roots().unwrap();
        assert_eq!((roots.simple().len(), roots.outside()), (2, 2));
        for root in roots.simple() {
            assert!((root * root).overlaps(&Ball::integer(ring, square)));
            assert!(root.relative_precision() >= Some(10));
        }
    }
}

#[test]
fn a_large_residue_field_is_not_searched() {
    let ring = DynZpRing::new((1 << 61) - 1, 3).unwrap();
    let planted = [3, 1 << 40, 1 << 60];
    let factor = |root: i64| Poly::from_integers(ring, &[-root, 1]);
    let f = planted
        .into_iter()
        .fold(Poly::from_integers(ring, &[1, 0, 1]), |f, root| {
            f * factor(root)
        });
    let roots = f.roots().unwrap();
    assert_eq!(
        roots.simple(),
        planted.map(|root| Ball::integer(ring, root).with_precision(3))
    );
    assert_eq!(roots.outside(), 2);
}

#[test]
fn poles_exact_zeros_and_vague_ends() {
    let roots = parsed(5, "0, 0, -1, 25").roots().unwrap();
    assert_eq!(roots.simple()[0].to_string(), "5^-2 + O(5^8)");
    assert!(roots.clusters()[0].disc().is_exact_zero() && roots.clusters()[0].count() == 2);
    // The exact root may be double.
    let roots = parsed(5, "0, O(5^3), 1").roots().unwrap();
    assert_eq!((roots.simple().len(), roots.clusters()[0].count()), (0, 2));
    assert_eq!(parsed(5, "O(5), O(5)").roots(), Err(Error::UnknownDivisor));
    assert!(parsed(5, "0").newton_polygon().is_err());
    assert!(parsed(5, "3").roots().unwrap().simple().is_empty());
}

#[test]
fn a_slope_is_certain_only_if_no_vague_coefficient_can_undercut_it() {
    let summary = |text| {
        let polygon = parsed(3, text).newton_polygon().unwrap();
        let slopes = polygon
            .slopes()
            .map(|s| format!("{}x{} ", s.valuation(), s.multiplicity()));
        let bound = polygon.undecided_at_least().map(|bound| bound.to_string());
        (slopes.collect::<String>(), polygon.undecided(), bound)
    };
    let expected = |slopes: &str, undecided, bound: Option<&str>| {
        (slopes.into(), undecided, bound.map(Into::into))
    };
    assert_eq!(summary("27, O(3^2), 1"), expected("3/2x2 ", 0, None));
    assert_eq!(summary("27, O(3), 1"), expected("", 2, Some("1")));
    assert_eq!(summary("9, O(3), 1"), expected("1x2 ", 0, None));
    assert_eq!(summary("O(3^2), 3, 1"), expected("1x1 ", 1, Some("1")));
    assert_eq!(summary("3^9, 27, O(3), 1"), expected("6x1 ", 2, Some("1")));
    assert_eq!(summary("0, 0, 1, 9"), expected("-2x1 ", 2, None));
}

#[test]
fn a_vague_leading_coefficient_leaves_the_near_roots_certain() {
    let roots = parsed(7, "3 + O(7^4), 1 + O(7^4), O(7^4)").roots().unwrap();
    let root = &roots.simple()[0];
    assert_eq!(*root, Ball::integer(root.ring(), -3).with_precision(4));
    assert_eq!(
        (roots.distant(), roots.distant_at_most()),
        (1, Some((-4).into()))
    );

    let model = integers(DynZpRing::new(3, 10).unwrap());
    let mut rng = rng(2);
    let mut found = 0;
    for case in 0..60 {
        // A truncated series: the valuations grow until they pass the precision.
        let row = dvr::DMatrix::from_fn(model.ring, 1, 4 + case % 3, |_, k| {
            let unit = Ball::from(model.ring.random(&mut rng));
            unit.shifted((k * k / 2) as i64).unwrap().with_precision(4)
        });
        let poly = Poly::new(model.ring, row.as_slice().to_vec()).unwrap();
        let roots = poly.roots().unwrap();
        let f = model.lift_of_box(&row, &mut rng).remove(0);
        for root in roots
            .simple()
            .iter()
            .filter(|x| x.has_valuation_at_least(0))
        {
            assert_eq!(model.roots_in(&f, root), 1, "{poly}");
            found += 1;
        }
        let above = roots.distant_at_most().unwrap().floor().to_integer() + 1;
        let near = spectrum::roots_near(&model.domain, &f, &0.into(), above);
        assert!(near + roots.distant() < f.len(), "{poly}");
    }
    assert!(found > 30, "{found}");
}
