//! Determinants, inverses, linear systems, ranks and kernels.

use dvr::{Const, DMatrix, Dim, DynZpRing, Element, Error, Matrix, Ring, ZpRing};
use rand::RngExt;

use crate::oracle::*;

fn check<R: Ring, D: Domain, N: Dim, C: Dim>(
    model: &Model<R, D>,
    m: &Matrix<Element<R>, N, N>,
    rhs: &Matrix<Element<R>, N, C>,
) {
    let domain = &model.domain;
    let n = model.precision();
    let rows = model.rows(m);
    let det = vec![vec![linear::smith(domain, &rows, n).1]];
    let identity = model.rows(&DMatrix::identity(model.ring, m.nrows()));
    let inverse = linear::solve(domain, &rows, &identity, n);
    let x = linear::solve(domain, &rows, &model.rows(rhs), n);
    // As balls, the entries are first divided by their common factor, which must change nothing.
    let balls = m.to_balls();
    let rhs_balls = rhs.to_balls();
    for got in [m.det(), balls.det()] {
        model.assert_tight([&got.unwrap()], &det, m);
    }
    let (Some(inverse), Some(x)) = (inverse, x) else {
        assert!(matches!(m.inverse(), Err(Error::Singular { .. })), "{m}");
        return assert!(
            matches!(balls.solve(rhs), Err(Error::Singular { .. })),
            "{m}"
        );
    };
    for got in [m.inverse(), balls.inverse()] {
        model.assert_tight(&got.unwrap(), &inverse, m);
    }
    for got in [
        m.solve(rhs),
        balls.solve(&rhs_balls),
        balls.solve(rhs),
        m.solve(&rhs_balls),
    ] {
        model.assert_tight(&got.unwrap(), &x, &(m, rhs));
    }
}

#[test]
fn small_systems_are_tight_over_every_ring() {
    fn run<R: Ring, D: Domain>(model: &Model<R, D>) {
        let mut rng = rng(1);
        for (round, family) in FAMILIES.into_iter().cycle().take(56).enumerate() {
            let d = round / 8;
            let other = FAMILIES[rng.random_range(0..4)];
            check(
                model,
                &model.matrix(family, d, d, &mut rng),
                &model.matrix(other, d, 2, &mut rng),
            );
        }
    }
    for_each_model!(run);
}

#[test]
fn static_and_blocked_systems_are_tight() {
    let model = integers(ZpRing::<3, 12>::new());
    let mut rng = rng(2);
    for family in FAMILIES {
        let m = model.matrix(family, 5, 5, &mut rng);
        let rhs = model.matrix(Family::Skewed, 5, 3, &mut rng);
        check(
            &model,
            &m.to_static::<5, 5>().unwrap(),
            &rhs.to_static::<5, 3>().unwrap(),
        );
        check(
            &model,
            &model.matrix(family, 41, 41, &mut rng),
            &model.matrix(Family::Random, 41, 9, &mut rng),
        );
    }
    let m = model.matrix(Family::Graded, 19, 19, &mut rng);
    let rhs = Matrix::random(model.ring, Const::<19>, Const::<1>, &mut rng);
    check(&model, &m.to_static::<19, 19>().unwrap(), &rhs);
}

#[test]
fn a_large_inverse_is_one() {
    let model = integers(ZpRing::<3, 12>::new());
    let mut rng = rng(3);
    let m = model.matrix(Family::HalfScaled, 210, 210, &mut rng);
    let product = m.inverse().unwrap() * m.to_balls();
    assert!(product.precision() >= Some(6));
    approx::assert_abs_diff_eq!(product, DMatrix::identity(model.ring, 210));
}

#[test]
fn lifts_share_the_digits_claimed_and_no_more() {
    let model = integers(DynZpRing::<u64>::with_storage(3, 9).unwrap());
    let mut rng = rng(4);
    let identity = model.rows(&DMatrix::identity(model.ring, 4));
    for family in FAMILIES.into_iter().cycle().take(32) {
        let m = model.matrix(family, 4, 4, &mut rng);
        let rhs = model.matrix(Family::Skewed, 4, 2, &mut rng);
        let Ok(inverse) = m.inverse() else {
            assert!(
                linear::solve(&model.domain, &model.rows(&m), &identity, 9).is_none(),
                "{m}"
            );
            continue;
        };
        let x = m.solve(&rhs).unwrap();
        let det = m.det().unwrap();
        let balls: Vec<_> = inverse.iter().chain(&x).chain([&det]).collect();
        let mut least = vec![INF; balls.len()];
        for _ in 0..30 {
            let lift = model.lift(&m, &mut rng);
            let solutions = [&identity, &model.lift(&rhs, &mut rng)]
                .map(|rhs| linear::solve(&model.domain, &lift, rhs, INF).unwrap());
            let values = solutions
                .into_iter()
                .flatten()
                .flatten()
                .chain([linear::smith(&model.domain, &lift, INF).1]);
            least
                .iter_mut()
                .zip(&balls)
                .zip(values)
                .for_each(|((least, ball), value)| {
                    *least = model.agreement(ball, &value).min(*least)
                });
        }
        assert_eq!(
            least,
            balls
                .iter()
                .map(|ball| ball.precision().unwrap())
                .collect::<Vec<_>>(),
            "{m}"
        );
    }
}

#[test]
fn unequal_precisions_and_poles_are_sound() {
    let model = integers(DynZpRing::<u64>::with_storage(2, 24).unwrap());
    let mut rng = rng(5);
    let mut solved = 0;
    for family in FAMILIES.into_iter().cycle().take(200) {
        let m = model.matrix(family, 4, 4, &mut rng);
        let rhs = model.matrix(Family::Graded, 4, 2, &mut rng);
        let [(a, a_lift), (b, b_lift)] = [&m, &rhs].map(|m| {
            let balls = m
                .to_balls()
                .map(|x| x.with_precision(rng.random_range(8..25)));
            let mut lift = model.rows(m);
            for (x, ball) in lift.iter_mut().flatten().zip(&balls) {
                *x += model.noise(ball.precision().unwrap(), &mut rng);
            }
            (balls.map(|x| x.shifted(-3).unwrap()), lift)
        });
        let det = a.det().unwrap().shifted(12).unwrap();
        assert!(model.contains(&det, &linear::smith(&model.domain, &a_lift, INF).1));
        if let Ok(x) = a.solve(&b) {
            model.assert_sound(
                &x,
                &linear::solve(&model.domain, &a_lift, &b_lift, INF).unwrap(),
                &(a, b),
            );
            solved += 1;
        }
    }
    assert!(solved > 100);
}

#[test]
fn kernels_contain_those_of_the_lifts_of_least_rank() {
    fn run<R: Ring, D: Domain>(model: &Model<R, D>) {
        let domain = &model.domain;
        let mut rng = rng(6);
        for family in FAMILIES.into_iter().cycle().take(24) {
            let rows = rng.random_range(1..5);
            let inner = rng.random_range(1..5);
            let cols = rng.random_range(1..6);
            let a = model.matrix(Family::Random, rows, inner, &mut rng);
            let b = model.matrix(family, inner, cols, &mut rng);
            let lift =
                linear::product(domain, &model.lift(&a, &mut rng), &model.lift(&b, &mut rng));
            let valuations = linear::smith(domain, &lift, INF).0;
            let kernel = (&a * &b).kernel().unwrap();
            let proved = valuations
                .iter()
                .filter(|&&v| v < model.precision())
                .count();
            assert_eq!(
                (kernel.rank().at_least(), kernel.rank().at_most()),
                (proved, rows.min(cols))
            );
            assert_eq!(
                (kernel.basis().ncols(), kernel.is_certain()),
                (cols - proved, proved == rows.min(cols))
            );
            if proved == 0 || valuations.iter().filter(|&&v| v < INF / 2).count() > proved {
                continue;
            }
            // The lift's kernel vectors with the same exact rows, from any independent equations.
            let basis = kernel.basis();
            let (free, bound): (Vec<_>, Vec<_>) =
                (0..cols).partition(|&i| proved < cols && basis[(i, 0)].precision().is_none());
            let mut chosen: Rows<D::X> = Vec::new();
            for row in &lift {
                chosen.push(row.clone());
                if linear::smith(domain, &chosen, INF)
                    .0
                    .iter()
                    .filter(|&&v| v < INF / 2)
                    .count()
                    < chosen.len()
                {
                    chosen.pop();
                }
            }
            let square = chosen
                .iter()
                .map(|row| bound.iter().map(|&j| row[j].clone()).collect())
                .collect();
            for k in 0..basis.ncols() {
                let one = *free
                    .iter()
                    .find(|&&i| !basis[(i, k)].is_exact_zero())
                    .unwrap();
                let rhs = chosen
                    .iter()
                    .map(|row| vec![domain.sub(&domain.int(0), &row[one])])
                    .collect();
                let x = linear::solve(domain, &square, &rhs, model.precision());
                let balls = bound.iter().map(|&i| &basis[(i, k)]);
                match proved == rows {
                    true => model.assert_tight(balls, &x.unwrap(), &basis),
                    false => model.assert_sound(
                        balls,
                        &linear::solve(domain, &square, &rhs, INF).unwrap(),
                        &basis,
                    ),
                }
            }
        }
    }
    for_each_model!(run);
}
