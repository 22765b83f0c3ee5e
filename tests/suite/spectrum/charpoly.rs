//! Hessenberg forms and characteristic polynomials, against exact lifts.

use dvr::factor::Charpoly;
use dvr::{Ball, DMatrix, Dyn, DynZpRing, Ring};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::for_small_fields;
use crate::oracle::spectrum::{self, whole};
use crate::oracle::*;

fn exact_charpoly<D: Domain>(domain: &D, lift: &Rows<D::X>) -> Rows<Best<D::X>> {
    vec![
        spectrum::charpoly(domain, lift)
            .into_iter()
            .map(|c| whole(domain, c))
            .collect(),
    ]
}

fn is_full<R: Ring>(ball: &Ball<R>) -> bool {
    ball.relative_precision()
        .is_none_or(|digits| digits == i64::from(ball.ring().precision()))
}

/// The charpoly, once it is seen to hold those of some random lifts.
fn sound<R: Ring, D: Domain>(
    model: &Model<R, D>,
    m: &DMatrix<Ball<R>>,
    rng: &mut ChaCha8Rng,
) -> Charpoly<R, Dyn> {
    let charpoly = m.charpoly().unwrap();
    let balls: Vec<_> = charpoly.coefficients().collect();
    for _ in 0..2 {
        let lift = model.lift_of_box(m, rng);
        model.assert_sound(&balls, &exact_charpoly(&model.domain, &lift), m);
    }
    charpoly
}

/// What each coefficient keeps when one entry of a lift moves.
fn first_order<R: Ring, D: Domain>(
    model: &Model<R, D>,
    m: &DMatrix<Ball<R>>,
    rng: &mut ChaCha8Rng,
) -> Vec<i64> {
    let domain = &model.domain;
    let lift = model.lift_of_box(m, rng);
    let moved = m.iter().enumerate().filter_map(|(index, ball)| {
        let mut moved = lift.clone();
        let entry = &mut moved[index / m.ncols()][index % m.ncols()];
        *entry = domain.add(entry, &domain.shift(&domain.int(1), ball.precision()?));
        Some(moved)
    });
    let lifts = [lift.clone()].into_iter().chain(moved);
    let shared = model.shared(lifts.map(|lift| exact_charpoly(domain, &lift)));
    shared[0].iter().map(|value| value.precision).collect()
}

#[test]
fn a_coefficient_called_tight_has_all_that_the_corners_share() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>) {
        let mut rng = rng(1);
        let mut tight = 0;
        let mut all = 0;
        for case in 0..40 {
            let d = 1 + case % 4;
            let keeps_exact = model.ring.ramification_index() == 1 && case % 3 > 0;
            let m = model.small_box(d, d, 5, keeps_exact, &mut rng);
            let charpoly = m.charpoly().unwrap();
            let corners = model.corners(&m);
            let shared = model.shared(corners.iter().map(|c| exact_charpoly(&model.domain, c)));
            for (power, (ball, best)) in charpoly.coefficients().zip(&shared[0]).enumerate() {
                let precision = ball.precision().unwrap_or(INF);
                assert!(
                    model.contains(&ball, best) && precision <= best.precision,
                    "{m}"
                );
                if charpoly.is_tight(power) {
                    assert!(
                        precision == best.precision || is_full(&ball),
                        "{power} of {m}"
                    );
                    tight += 1;
                } else if power == 0 || power + 1 == d {
                    assert_eq!(best.precision, INF, "{power} of {m}");
                }
                all += 1;
            }
        }
        assert!(10 * tight >= 9 * all, "{tight} of {all}");
    }
    for_small_fields!(check);
}

#[test]
fn equal_precisions_give_the_first_order_up_to_twice_the_digits() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>) {
        let mut rng = rng(2);
        let n = model.precision();
        for (case, family) in FAMILIES.into_iter().enumerate() {
            let d = [4, 3, 5, 0, 2, 4, 1, 4][case];
            let m = model.matrix(family, d, d, &mut rng);
            let charpoly = sound(model, &m.to_balls(), &mut rng);
            assert_eq!(charpoly, m.charpoly().unwrap());
            assert_eq!(
                charpoly.coefficient(0).precision(),
                m.det().unwrap().precision()
            );
            let bounds = first_order(model, &m.to_balls(), &mut rng);
            for (power, ball) in charpoly.coefficients().enumerate().take(d) {
                let precision = ball.precision().unwrap();
                assert!(precision >= n && precision <= bounds[power]);
                if charpoly.is_tight(power) || model.ring.ramification_index() == 1 {
                    assert!(
                        precision >= bounds[power].min(2 * n) || is_full(&ball),
                        "{m}"
                    );
                }
            }
        }
    }
    for_each_model!(check);
}

/// Over Z_2, many are not cyclic modulo π, and so miss the short way.
#[test]
fn random_matrices_have_every_digit() {
    let model = integers(DynZpRing::new(2, 12).unwrap());
    let mut rng = rng(3);
    for d in [6; 30].into_iter().chain([35]) {
        let m = model.matrix(Family::Random, d, d, &mut rng).to_balls();
        let charpoly = sound(&model, &m, &mut rng);
        assert!((0..d).all(|power| charpoly.is_tight(power)));
        if d < 10 {
            let found = charpoly
                .coefficients()
                .map(|ball| ball.precision().unwrap_or(INF));
            for ((precision, best), ball) in found
                .zip(first_order(&model, &m, &mut rng))
                .zip(charpoly.coefficients())
            {
                assert!(precision == best || is_full(&ball), "{m}");
            }
        }
    }
}

/// These are too steep for one flat precision. Some have levels with several rows, vague entries,
/// or a Newton polygon well above their rows' valuations.
#[test]
fn steeply_graded_matrices_have_their_first_order() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>) {
        let mut rng = rng(4);
        for (case, family) in [Family::Random, Family::Skewed, Family::Antidiagonal]
            .into_iter()
            .enumerate()
        {
            let powers = [[0, 9, 20, 35, 50], [0, 1, 1, 60, 62], [50, 0, 31, 30, 2]][case];
            let mut m = model.matrix(family, 5, 5, &mut rng).to_balls();
            for (index, entry) in m.iter_mut().enumerate() {
                let cut = entry.with_precision(model.precision() - rng.random_range(0..3));
                *entry = cut.shifted(powers[index / 5] + (index % 5) as i64).unwrap();
            }
            let charpoly = sound(model, &m, &mut rng);
            let bounds = first_order(model, &m, &mut rng);
            for (power, ball) in charpoly.coefficients().enumerate() {
                assert!(charpoly.is_tight(power) || case == 2, "{power} of {m}");
                if charpoly.is_tight(power) {
                    assert!(
                        ball.precision() == Some(bounds[power]) || is_full(&ball),
                        "{m}"
                    );
                }
            }
        }
    }
    for_small_fields!(check);
}

#[test]
fn a_hessenberg_form_is_similar_to_every_lift() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>) {
        let domain = &model.domain;
        let mut rng = rng(5);
        for (case, family) in FAMILIES.into_iter().enumerate() {
            let d = case % 6;
            let flat = model.matrix(family, d, d, &mut rng).to_balls();
            let unequal = flat.map(|entry| entry.with_precision(rng.random_range(2..=8)));
            for m in [flat, unequal] {
                let form = m.hessenberg().unwrap();
                let t = model.rows(form.t());
                let det = domain.det(&t);
                assert_eq!(domain.val(&det), 0);
                let lift = model.lift_of_box(&m, &mut rng);
                let h = linear::product(
                    domain,
                    &spectrum::adjugate(domain, &t),
                    &linear::product(domain, &lift, &t),
                );
                let over_det = |top| Best {
                    top,
                    bottom: det.clone(),
                    precision: INF,
                };
                let h = vec![h.into_iter().flatten().map(over_det).collect()];
                model.assert_sound(form.h().iter(), &h, &m);
                assert!(form.h().precision() >= m.precision());
                assert!((2..d).all(|i| (0..i - 1).all(|j| form.h()[(i, j)].contains_zero())));
            }
        }
    }
    for_small_fields!(check);
}

/// Rows that miss their valuation in the first column mislead a scaling by least valuations. The
/// ring has room for all the absolute precisions, as the command's has.
#[test]
fn a_steep_matrix_in_a_long_ring() {
    let model = integers(DynZpRing::new(2, 90).unwrap());
    let mut rng = rng(7);
    let mut m = model.matrix(Family::Random, 10, 10, &mut rng).to_balls();
    for (index, entry) in m.iter_mut().enumerate() {
        let power = 7 * (index / 10) + 2 * (index % 10);
        *entry = entry.with_precision(6).shifted(power as i64).unwrap();
    }
    let charpoly = sound(&model, &m, &mut rng);
    assert!((0..10).all(|power| charpoly.is_tight(power)));
    let found = charpoly
        .coefficients()
        .map(|ball| ball.precision().unwrap_or(INF));
    assert_eq!(found.collect::<Vec<_>>(), first_order(&model, &m, &mut rng));
}
