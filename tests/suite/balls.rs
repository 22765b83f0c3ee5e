//! The fraction field's arithmetic.

use dvr::{Ball, DynZpRing, Error, ErrorKind, Qp, Ring};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::oracle::*;

pub fn random_ball<R: Ring, D: Domain>(model: &Model<R, D>, rng: &mut ChaCha8Rng) -> Ball<R> {
    let ball = match rng.random_range(0..6) {
        0 => Ball::integer(model.ring, rng.random_range(-2..30)),
        1 | 2 => model.skewed(rng).into(),
        _ => Ball::from(model.skewed(rng)).with_precision(rng.random_range(0..=model.precision())),
    };
    ball.shifted(rng.random_range(-3..4)).unwrap()
}

fn member<R: Ring, D: Domain>(
    model: &Model<R, D>,
    ball: &Ball<R>,
    rng: &mut ChaCha8Rng,
) -> Best<D::X> {
    let domain = &model.domain;
    let centre = model.centre(ball);
    let Some(precision) = ball.precision() else {
        return centre;
    };
    let noise = domain.mul(&model.noise(precision + 3, rng), &centre.bottom);
    Best {
        top: domain.add(&domain.shift(&centre.top, 3), &noise),
        bottom: domain.shift(&centre.bottom, 3),
        precision,
    }
}

#[test]
fn results_contain_those_of_all_members() {
    fn run<R: Ring, D: Domain>(model: &Model<R, D>) {
        let domain = &model.domain;
        let mut rng = rng(1);
        for _ in 0..150 {
            let x = random_ball(model, &mut rng);
            let y = random_ball(model, &mut rng);
            let a = member(model, &x, &mut rng);
            let b = member(model, &y, &mut rng);
            let ad = domain.mul(&a.top, &b.bottom);
            let cb = domain.mul(&b.top, &a.bottom);
            let bd = domain.mul(&a.bottom, &b.bottom);
            let holds = |ball: Ball<R>, top: D::X, bottom: &D::X| {
                assert!(
                    model.contains(
                        &ball,
                        &Best {
                            top,
                            bottom: bottom.clone(),
                            precision: INF
                        }
                    ),
                    "{ball} from {x} and {y}"
                );
            };
            holds(&x + &y, domain.add(&ad, &cb), &bd);
            holds(&x - &y, domain.sub(&ad, &cb), &bd);
            holds(&x * &y, domain.mul(&a.top, &b.top), &bd);
            holds(-&x, domain.sub(&domain.int(0), &a.top), &a.bottom);
            assert_eq!(x.checked_div(&y).is_err(), y.contains_zero());
            if !y.contains_zero() {
                holds(&x / &y, ad, &cb);
            }
            if let (Some(m), Some(n)) = (x.relative_precision(), y.relative_precision()) {
                assert_eq!((&x * &y).relative_precision(), Some(m.min(n)));
                assert_eq!((&x + &y).precision(), x.precision().min(y.precision()));
            }
        }
        for value in [-50, 0, 1, 7, 12, 65537, 1 << 100] {
            assert!(
                model.contains(
                    &Ball::integer(model.ring, value),
                    &linear::exactly(domain, value)
                ),
                "{value}"
            );
        }
    }
    for_each_model!(run);
}

#[test]
fn exact_results_are_right_and_stay_exact_where_they_fit() {
    fn run<R: Ring, D: Domain>(model: &Model<R, D>) {
        let domain = &model.domain;
        let mut rng = rng(2);
        let is_base_ring = model.ring.residue_degree() == 1 && model.ring.ramification_index() == 1;
        let mut draw = || {
            let len = rng.random_range(0..=model.ring.precision() as usize) * domain.width();
            let digits: Vec<u64> = (0..len)
                .map(|_| rng.random_range(0..model.ring.prime()))
                .collect();
            model
                .exact_ball(&digits)
                .shifted(rng.random_range(0..2))
                .unwrap()
        };
        let mut exact = 0;
        for _ in 0..60 {
            let [x, y] = [draw(), draw()];
            let [a, b] = [&x, &y].map(|ball| model.centre(ball).top);
            // Whether the digits of both lie within N places.
            let starts = [&x, &y].map(|ball| ball.valuation().unwrap_or(0));
            let end =
                (starts[0] + x.digits().len() as i64).max(starts[1] + y.digits().len() as i64);
            let are_close = end - starts[0].min(starts[1]) <= model.precision();
            for (ball, top) in [
                (&x + &y, domain.add(&a, &b)),
                (&x - &y, domain.sub(&a, &b)),
                (&x * &y, domain.mul(&a, &b)),
            ] {
                let value = Best {
                    top,
                    bottom: domain.int(1),
                    precision: INF,
                };
                assert!(model.contains(&ball, &value), "{ball} from {x} and {y}");
                exact += usize::from(ball.precision().is_none());
                let is_whole = are_close && model.agreement(&ball, &value) == INF;
                assert!(
                    !(is_base_ring && is_whole) || ball.precision().is_none(),
                    "{ball} from {x} and {y}"
                );
            }
        }
        assert!(exact > 20);
    }
    for_each_model!(run);
    assert_eq!(Qp::<5, 4>::from(1) + Qp::from(1), Qp::from(2));
}

#[test]
fn embedding_keeps_the_value() {
    let base = integers(DynZpRing::<u64>::with_storage(3, 6).unwrap());
    let mut rng = rng(2);
    for model in [base.unramified(2), base.eisenstein(1), base.eisenstein(3)] {
        for _ in 0..200 {
            let x = random_ball(&base, &mut rng);
            let value = member(&base, &x, &mut rng);
            let image = x.embed(model.ring).unwrap();
            let value = Best {
                top: model.domain.constant(value.top),
                bottom: model.domain.constant(value.bottom),
                precision: INF,
            };
            assert!(model.contains(&image, &value), "{x} became {image}");
            let index = i64::from(model.ring.ramification_index());
            assert_eq!(image.valuation(), x.valuation().map(|v| v * index));
        }
    }
}

#[test]
fn big_o_is_not_zero() {
    let vague = Qp::<5, 6>::from(125).with_precision(2);
    assert_eq!(
        (
            vague.to_string(),
            vague.is_exact_zero(),
            vague.contains_zero()
        ),
        ("O(5^2)".into(), false, true)
    );
    assert_ne!(vague, Qp::from(0));
    assert_eq!(
        (vague * Qp::from_rational(1, 125).unwrap()).to_string(),
        "O(5^-1)"
    );
    assert_eq!(vague.inverse().unwrap_err().kind(), ErrorKind::Undecided);
    assert_eq!(
        Qp::<5, 6>::from(0).inverse().unwrap_err().kind(),
        ErrorKind::NoAnswer
    );
    assert_eq!(vague * Qp::from(0), Qp::from(0));
    assert_eq!(vague.with_precision(5), vague);
    assert!(matches!(
        vague.to_element(),
        Err(Error::Precision {
            needed: 6,
            known: 2,
            ..
        })
    ));
}

#[test]
fn exponents_do_not_overflow() {
    let five = Qp::<5, 6>::from(5);
    for result in [
        five.pow(i64::MAX),
        five.pow(i64::MIN),
        five.shifted(i64::MAX),
        Ball::big_o(five.ring(), i64::MIN),
    ] {
        assert!(matches!(result, Err(Error::Limit { .. })));
    }
    assert!(five.pow(1 << 29).is_ok_and(|huge| huge.overlaps(&huge)));
    assert_eq!(five.with_precision(i64::MAX).precision(), Some(7));
    assert_eq!(
        (five.pow(1 << 28).unwrap() + Qp::from(1)).to_string(),
        "1 + O(5^6)"
    );
}
