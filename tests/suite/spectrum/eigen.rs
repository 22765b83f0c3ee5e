//! Eigenvalues, eigenvectors and slopes, against exact lifts.

use dvr::spectrum::Eigen;
use dvr::{Ball, DMatrix, DynZpRing, Element, Ring};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::for_small_fields;
use crate::oracle::*;

/// An eigenvector is a column of the adjugate of M − λ, and a left one a row. Takes the line whose
/// anchor is largest.
fn assert_holds_a_line<R: Ring, D: Domain>(
    model: &Model<R, D>,
    vector: &DMatrix<Ball<R>>,
    lines: &Rows<D::X>,
) {
    let one = Ball::exact_one(model.ring);
    let Some(anchor) = vector.iter().position(|entry| *entry == one) else {
        return assert!(vector.iter().all(|entry| entry.precision() == Some(0)));
    };
    let line = lines
        .iter()
        .min_by_key(|line| model.domain.val(&line[anchor]))
        .unwrap();
    for (ball, top) in vector.iter().zip(line) {
        let value = Best {
            top: top.clone(),
            bottom: line[anchor].clone(),
            precision: INF,
        };
        let precision = ball.precision().unwrap_or(INF).min(2 * model.precision());
        assert!(model.agreement(ball, &value) >= precision, "{vector}");
    }
}

/// The eigenpairs, once they are seen to hold for a random lift.
fn sound<R: Ring, D: Domain>(
    model: &Model<R, D>,
    m: &DMatrix<Ball<R>>,
    rng: &mut ChaCha8Rng,
) -> Eigen<R> {
    let domain = &model.domain;
    let eigen = m.eigen().unwrap();
    let lift = model.lift_of_box(m, rng);
    let f = spectrum::charpoly(domain, &lift);
    for (index, pair) in eigen.pairs().iter().enumerate() {
        assert_eq!(
            model.roots_in(&f, pair.value()),
            1,
            "{} of {m}",
            pair.value()
        );
        assert!(
            !eigen.pairs()[..index]
                .iter()
                .any(|other| other.value().overlaps(pair.value()))
        );
        let value = model.refined(&f, pair.value(), 5 * model.precision());
        let rows = spectrum::adjugate(domain, &spectrum::minus_scalar(domain, &lift, &value));
        let columns = (0..rows.len()).map(|j| rows.iter().map(|row| row[j].clone()).collect());
        assert_holds_a_line(model, pair.right(), &columns.collect());
        assert_holds_a_line(model, pair.left(), &rows);
    }
    assert_eq!(eigen.pairs().len() + eigen.others(), m.nrows());
    for cluster in eigen.clusters() {
        assert!(model.roots_in(&f, cluster.disc()) >= cluster.count(), "{m}");
    }
    let alone = m.eigenvalues().unwrap();
    assert!(
        alone
            .simple()
            .iter()
            .eq(eigen.pairs().iter().map(|pair| pair.value())),
        "{m}"
    );
    assert_eq!(alone.clusters(), eigen.clusters());
    let clustered: usize = alone.clusters().iter().map(|cluster| cluster.count()).sum();
    assert_eq!(clustered + alone.outside(), eigen.others(), "{m}");
    assert!(
        eigen.pairs().len()
            >= m.charpoly()
                .unwrap()
                .to_poly()
                .roots()
                .unwrap()
                .simple()
                .len()
    );

    // The roots of valuation s are those in the disc of radius s, but not just inside it.
    for slope in m.slopes().unwrap().slopes() {
        let weight = |power: &usize| {
            domain.val(&f[*power]) * slope.valuation().denom()
                + *power as i64 * slope.valuation().numer()
        };
        let first = (0..f.len()).min_by_key(weight).unwrap();
        let last = (0..f.len()).rev().min_by_key(weight).unwrap();
        assert!(last - first >= slope.multiplicity(), "{m}");
    }
    eigen
}

#[test]
fn every_lift_has_the_eigenpairs_and_slopes_that_are_claimed() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>) {
        let mut rng = rng(1);
        let mut found = 0;
        for (case, family) in FAMILIES.into_iter().enumerate() {
            let d = 1 + (case + 2) % 3;
            let flat = model.matrix(family, d, d, &mut rng).to_balls();
            let unequal = flat.map(|entry| entry.with_precision(rng.random_range(1..=6)));
            let sparse = model.small_box(3, 3, 5, model.ring.ramification_index() == 1, &mut rng);
            for m in [flat, unequal, sparse] {
                found += sound(model, &m, &mut rng).pairs().len();
            }
        }
        assert!(found >= 15, "{found}");
    }
    for_small_fields!(check);
}

/// M = P·D·adj(P), where π divides det P, and the eigenvalues agree modulo π.
#[test]
fn planted_eigenvalues_come_at_first_order_precision() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>) {
        let ring = model.ring;
        let pi = ring.uniformizer();
        let mut rng = rng(2);
        let one = ring.one();
        let zero = ring.zero();
        let matrix =
            |rows: [[&Element<R>; 3]; 3]| DMatrix::from_fn(ring, 3, 3, |i, j| rows[i][j].clone());
        let basis = matrix([
            [&one, &one, &zero],
            [&zero, &pi, &zero],
            [&zero, &zero, &one],
        ]);
        let adjugate = matrix([
            [&pi, &-&one, &zero],
            [&zero, &one, &zero],
            [&zero, &zero, &pi],
        ]);
        let planted = [one.clone(), &one + &pi, pi.clone()];
        let diagonal = matrix([
            [&planted[0], &zero, &zero],
            [&zero, &planted[1], &zero],
            [&zero, &zero, &planted[2]],
        ]);
        let mixer = DMatrix::from_fn(ring, 3, 3, |i, j| {
            if i > j {
                ring.random(&mut rng)
            } else {
                ring.integer(u8::from(i == j))
            }
        });
        let unmixer = mixer
            .inverse()
            .unwrap()
            .try_map(ring, Ball::to_element)
            .unwrap();
        let m = mixer * basis * diagonal * adjugate * unmixer;

        let eigen = sound(model, &m.to_balls(), &mut rng);
        assert_eq!(eigen.others(), 0);
        // v(u·w) is 1 for the first two, with u and w primitive, and 0 for the third.
        for (value, loss) in planted.iter().zip([1, 1, 0]) {
            let expected = Ball::from(value * &pi).with_precision(model.precision() - loss);
            assert!(
                eigen.pairs().iter().any(|pair| *pair.value() == expected),
                "{expected} in {eigen:?}"
            );
        }
    }
    for_small_fields!(check);
}

#[test]
fn degenerate_matrices_give_no_false_simple_eigenvalue() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>) {
        let ring = model.ring;
        let mut rng = rng(3);
        // Zero, scalar, nilpotent, a Jordan block, and one beside a simple eigenvalue.
        for (diagonal, above, simple) in [
            ([0; 3], 0, 0),
            ([1; 3], 0, 0),
            ([0; 3], 1, 0),
            ([1; 3], 1, 0),
            ([1, 1, 0], 1, 1),
        ] {
            let entry = |i: usize, j: usize| {
                if i == j {
                    diagonal[i]
                } else {
                    above * u8::from(j == i + 1)
                }
            };
            let exact = DMatrix::from_fn(ring, 3, 3, |i, j| Ball::integer(ring, entry(i, j)));
            let vague = exact.map(|ball| ball.with_precision(model.precision()));
            for m in [exact, vague] {
                assert_eq!(sound(model, &m, &mut rng).pairs().len(), simple, "{m}");
            }
        }
    }
    for_small_fields!(check);
}

/// Moving one entry of a lift moves a value, and each entry of its vector, by just their precisions.
#[test]
fn with_ample_digits_values_and_vectors_are_tight() {
    let model = integers(DynZpRing::new(3, 30).unwrap());
    let domain = &model.domain;
    let mut rng = rng(4);
    let mut checked = 0;
    for (case, family) in FAMILIES.into_iter().cycle().take(16).enumerate() {
        let d = 3;
        let least = if case < 8 { 24 } else { 21 };
        let flat = model.matrix(family, d, d, &mut rng).to_balls();
        let m = flat.map(|entry| entry.with_precision(rng.random_range(least..=24)));
        let lift = model.lift_of_box(&m, &mut rng);
        let moved = m.iter().enumerate().map(|(index, ball)| {
            let mut moved = lift.clone();
            moved[index / d][index % d] += domain.shift(&1.into(), ball.precision().unwrap());
            moved
        });
        let lifts: Vec<_> = [lift.clone()].into_iter().chain(moved).collect();
        for pair in m.eigen().unwrap().pairs() {
            let Some(anchor) = pair.right().iter().position(Ball::is_exact) else {
                continue;
            };
            let solved = lifts.iter().map(|lift| {
                let value = model.refined(&spectrum::charpoly(domain, lift), pair.value(), 50);
                let rows =
                    spectrum::adjugate(domain, &spectrum::minus_scalar(domain, lift, &value));
                let j = (0..d)
                    .min_by_key(|&j| domain.val(&rows[anchor][j]))
                    .unwrap();
                let entries = rows.iter().map(|row| Best {
                    top: row[j].clone(),
                    bottom: rows[anchor][j].clone(),
                    precision: INF,
                });
                vec![entries.chain([spectrum::whole(domain, value)]).collect()]
            });
            let balls = pair.right().iter().chain([pair.value()]);
            model.assert_tight(balls, &model.shared(solved), &m);
            checked += 1;
        }
    }
    assert!(checked >= 12, "{checked}");
}
