//! Bases of sheaves.

use dvr::sheaf::{Basis, Condition, Point, Sheaf, Stalk, Verdict};
use dvr::{Ball, DMatrix, DynSeriesRing, DynZpRing, Error, Extension, Poly, Ring, StalkFault};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::oracle::*;
use crate::polys::random_poly;

/// Rational, close, unramified, ramified, and neither.
const OVER_Q3: [&str; 6] = [
    "X",
    "X - 9",
    "X + 1",
    "X^2 + 1",
    "X^2 - 3",
    "X^4 + 2*X^2 + 4",
];
/// The second is inseparable.
const OVER_F2: [&str; 4] = ["X + t", "X^2 - t", "X^2 + X + 1", "X^3 - t"];

fn random_sheaf<R: Ring>(
    ring: R,
    points: &[&str],
    d: usize,
    unimodular: bool,
    rng: &mut ChaCha8Rng,
) -> Sheaf<R> {
    let stalk = |text: &&str| loop {
        let point = Point::parse(ring, text).unwrap();
        let mut exponents: Vec<u32> = (0..d).map(|_| rng.random_range(0..4)).collect();
        exponents.sort();
        let matrix = DMatrix::from_fn(ring, d, d, |_, _| {
            random_poly(ring, 4 * point.degree(), rng)
        });
        let stalk = Stalk::new(point, matrix, exponents).unwrap();
        if !unimodular
            || Sheaf::new(ring, d, vec![stalk.clone()])
                .unwrap()
                .loss_bound()
                .unwrap()
                .is_some()
        {
            break stalk;
        }
    };
    Sheaf::new(ring, d, points.iter().map(stalk).collect()).unwrap()
}

fn with_matrices<R: Ring>(
    ring: R,
    sheaf: &Sheaf<R>,
    mut image: impl FnMut(&Poly<R>) -> Poly<R>,
) -> Sheaf<R> {
    let stalk = |stalk: &Stalk<R>| {
        Stalk::new(
            stalk.point().clone(),
            stalk.matrix().map(&mut image),
            stalk.exponents().to_vec(),
        )
        .unwrap()
    };
    Sheaf::new(
        ring,
        sheaf.rank(),
        sheaf.stalks().iter().map(stalk).collect(),
    )
    .unwrap()
}

/// By Cramer's rule in exact arithmetic: P^(e_i − e_j) divides det(M_m with column i replaced by
/// column j of M), to the precision of M. The polynomials are integral once M is scaled.
fn check_exactly<R: Ring, D: Domain>(
    model: &Model<R, D>,
    points: &[&[i128]],
    sheaf: &Sheaf<R>,
    basis: &Basis<R>,
) {
    let domain = &model.domain;
    let d = sheaf.rank();
    let pole = basis
        .m()
        .iter()
        .flat_map(Poly::coefficients)
        .filter_map(Ball::valuation)
        .fold(0, i64::min)
        .abs();
    for (stalk, point) in sheaf.stalks().iter().zip(points) {
        for (i, j) in (0..d)
            .flat_map(|i| (0..d).map(move |j| (i, j)))
            .filter(|&(i, j)| stalk.exponents()[i] > stalk.exponents()[j])
        {
            let mut modulus = vec![1];
            for _ in stalk.exponents()[j]..stalk.exponents()[i] {
                let term = |k: usize| {
                    (0..=k)
                        .filter_map(|t| Some(modulus.get(t)? * point.get(k - t)?))
                        .sum::<i128>()
                };
                modulus = (0..modulus.len() + point.len() - 1).map(term).collect();
            }
            let quotient = Quotient {
                base: domain.clone(),
                lower: modulus[..modulus.len() - 1]
                    .iter()
                    .map(|&c| domain.int(c))
                    .collect(),
                eisenstein: false,
            };
            let reduce = |f: &Poly<R>, shift: i64| {
                f.coefficients()
                    .iter()
                    .rev()
                    .fold(quotient.int(0), |sum, c| {
                        quotient.add(
                            &quotient.times_x(&sum),
                            &quotient.constant(model.centre(&c.shifted(shift).unwrap()).top),
                        )
                    })
            };
            let entry = |r: usize, k: usize| {
                if k == i {
                    reduce(&basis.m()[(r, j)], pole)
                } else {
                    reduce(&stalk.matrix()[(r, k)], 0)
                }
            };
            let cramer: Rows<_> = (0..d)
                .map(|r| (0..d).map(|k| entry(r, k)).collect())
                .collect();
            assert!(quotient.val(&quotient.det(&cramer)) >= basis.precision().unwrap() + pole);
        }
    }
}

#[test]
fn bases_satisfy_the_conditions_in_exact_arithmetic() {
    let model = integers(DynZpRing::new(3, 90).unwrap());
    let mut rng = rng(1);
    let points: [&[i128]; 6] = [
        &[0, 1],
        &[-9, 1],
        &[1, 1],
        &[1, 0, 1],
        &[-3, 0, 1],
        &[4, 0, 2, 0, 1],
    ];
    for d in [1, 2, 3, 4] {
        let sheaf = random_sheaf(model.ring, &OVER_Q3, d, false, &mut rng);
        let basis = sheaf.basis(&mut rng).unwrap();
        assert!(basis.precision() >= Some(50));
        check_exactly(&model, &points, &sheaf, &basis);
    }
    let model = polynomials(DynSeriesRing::new(3, 60).unwrap());
    let sheaf = random_sheaf(model.ring, &["X + 1", "X^2 + 1"], 3, false, &mut rng);
    check_exactly(
        &model,
        &points[2..4],
        &sheaf,
        &sheaf.basis(&mut rng).unwrap(),
    );
}

fn check_round_trips<R: Ring>(ring: R, points: &[&str], rng: &mut ChaCha8Rng) {
    let sheaf = random_sheaf(ring, points, 3, false, rng);
    let basis = sheaf.basis(rng).unwrap();
    assert!(
        matches!(
            sheaf.verify(&basis),
            Ok(Verdict::Holds {
                digits: Some(20..),
                ..
            })
        ),
        "{:?}",
        sheaf.verify(&basis)
    );
    let generators = DMatrix::from_fn(ring, 3, 3, |i, j| &basis.m()[(i, j)] * &basis.d()[j]);
    let mixed = generators * DMatrix::from_fn(ring, 3, 4, |_, _| random_poly(ring, 2, rng));
    let mut again = Vec::new();
    for stalk in sheaf.stalks() {
        assert!(
            stalk
                .compare(&basis.stalk_at(stalk.point()).unwrap())
                .unwrap()
                .holds()
        );
        again.push(Stalk::from_generators(stalk.point().clone(), &mixed).unwrap());
        assert!(stalk.compare(&again[again.len() - 1]).unwrap().holds());
    }
    assert!(
        sheaf
            .verify(&Sheaf::new(ring, 3, again).unwrap().basis(rng).unwrap())
            .unwrap()
            .holds()
    );
    assert_eq!(
        basis
            .stalk_at(&Point::parse(ring, "X^3 - X + 1").unwrap())
            .unwrap()
            .exponents(),
        [0; 3]
    );
}

#[test]
fn stalks_come_back_from_the_basis() {
    let mut rng = rng(2);
    check_round_trips(DynZpRing::new(3, 300).unwrap(), &OVER_Q3, &mut rng);
    check_round_trips(DynSeriesRing::new(2, 300).unwrap(), &OVER_F2, &mut rng);
    check_round_trips(
        Extension::unramified(DynSeriesRing::new(2, 120).unwrap(), 2).unwrap(),
        &["X + a", "X^2 - a*t"],
        &mut rng,
    );
}

#[test]
fn coefficients_hold_for_perturbed_stalks() {
    fn run<R: Ring>(ring: R, points: &[&str]) {
        let mut rng = rng(3);
        let n = 50;
        for d in [2, 3, 5] {
            let fine = random_sheaf(ring, points, d, false, &mut rng);
            let basis = with_matrices(ring, &fine, |f| f.with_precision(n))
                .basis(&mut rng)
                .unwrap();
            assert!(basis.precision() > Some(5));
            for _ in 0..3 {
                let scale = Ball::exact_one(ring).shifted(n).unwrap();
                let moved = with_matrices(ring, &fine, |f| {
                    f + random_poly(ring, f.coefficients().len(), &mut rng)
                        .scaled(&scale)
                        .unwrap()
                });
                let other = moved.basis_with(basis.omega().unwrap()).unwrap();
                assert!(other.precision() > Some(n + 10));
                assert!(
                    basis
                        .m()
                        .iter()
                        .zip(other.m())
                        .all(|(coarse, fine)| coarse.overlaps(fine))
                );
            }
        }
    }
    run(DynZpRing::new(3, 130).unwrap(), &OVER_Q3);
    run(DynSeriesRing::new(2, 130).unwrap(), &OVER_F2);
}

#[test]
fn the_loss_stays_within_the_papers_bound() {
    let ring = DynZpRing::new(3, 70).unwrap();
    let mut rng = rng(4);
    for round in 0..30 {
        let points = [
            &OVER_Q3[2..4],
            &OVER_Q3[..2],
            &OVER_Q3[3..],
            &["X", "X - 3^7"],
            &["X^2 - 27"],
        ][round % 5];
        let sheaf = random_sheaf(ring, points, 2 + round / 5, true, &mut rng);
        let loss = sheaf.loss(&sheaf.basis(&mut rng).unwrap());
        let bound = sheaf.loss_bound().unwrap().unwrap();
        assert!(
            loss <= bound.total(),
            "{loss} against {bound:?} at {points:?}"
        );
        if round % 5 == 0 {
            assert_eq!((bound.w, bound.v1, bound.v2), (0, 0, 0));
        }
    }
}

fn stalk<R: Ring>(ring: R, point: &str, matrix: &str, exponents: &[u32]) -> dvr::Result<Stalk<R>> {
    Stalk::new(
        Point::parse(ring, point).unwrap(),
        DMatrix::parse(ring, matrix).unwrap(),
        exponents.to_vec(),
    )
}

#[test]
fn the_verifier_rejects_each_kind_of_wrong_answer() {
    let ring = DynZpRing::new(5, 20).unwrap();
    let stalks = [
        stalk(ring, "X - 1", "[1, 0; 0, 1]", &[0, 0]),
        stalk(ring, "X", "[1, 0; 2 + X, 1]", &[0, 2]),
    ];
    let sheaf = Sheaf::new(ring, 2, stalks.map(Result::unwrap).to_vec()).unwrap();
    let verdict = |m: &str, d: [&str; 2]| {
        let basis = Basis::new(
            DMatrix::parse(ring, m).unwrap(),
            d.map(|f| Poly::parse(ring, f).unwrap()).to_vec(),
        );
        sheaf.verify(&basis.unwrap())
    };
    let right = "[1, 0; 2 + X, 1]";
    // The last has no constant column, so its determinant is expanded.
    for m in [
        right,
        "[3, 0; 6 + 3*X + X^2, 7]",
        "[1, X; 2 + X, 1 + 2*X + X^2]",
    ] {
        assert!(verdict(m, ["1", "3*X^2"]).unwrap().holds(), "{m}");
    }
    for (m, d, condition) in [
        ("[1, 0; 2 + X, 1 + X]", ["1", "X^2"], Condition::Invertible),
        (
            "[1, X; 2 + X, 1 + 2*X + 2*X^2]",
            ["1", "X^2"],
            Condition::Invertible,
        ),
        ("[1, 0; 2 + X, 0]", ["1", "X^2"], Condition::Invertible),
        (right, ["X^2", "1"], Condition::Divisibility),
        (right, ["1", "X"], Condition::Stalk(1)),
        (right, ["1", "X^3"], Condition::Stalk(1)),
        (right, ["1", "X^2*(X - 1)"], Condition::Stalk(0)),
        (
            "[1, 0; 2 + (1 + 5^19)*X, 1]",
            ["1", "X^2"],
            Condition::Stalk(1),
        ),
        (right, ["1", "X^2*(X - 2)"], Condition::Elsewhere),
    ] {
        assert_eq!(verdict(m, d), Ok(Verdict::Fails(condition)), "{m} {d:?}");
    }
    // This contains a matrix of determinant 1, though not one with a constant column.
    let vague = Basis::new(
        DMatrix::parse(ring, "[1 + O(5)*X, 5*X; O(5)*X, 1 - 5*X]").unwrap(),
        vec![Poly::from_integers(ring, &[1]); 2],
    );
    assert!(
        Sheaf::new(ring, 2, vec![])
            .unwrap()
            .verify(&vague.unwrap())
            .unwrap()
            .holds()
    );
    let [zero, one] = ["[0]", "[1]"].map(|matrix| stalk(ring, "X", matrix, &[1]).unwrap());
    assert!(zero.compare(&one).is_err() && one.compare(&zero).is_err());
    assert!(matches!(
        verdict("[1, 0; O(5^-3) + O(5^-3)*X, 1]", ["1", "X^2"]),
        Err(Error::Precision { .. })
    ));
}

#[test]
fn bad_stalks_are_named() {
    let ring = DynZpRing::new(5, 6).unwrap();
    let good = |point| stalk(ring, point, "[1, 0; 0, 1]", &[0, 2]).unwrap();
    let fault = |second: Stalk<_>| match Sheaf::new(ring, 2, vec![good("X - 1"), second]) {
        Err(Error::Stalk {
            index: 1, fault, ..
        }) => fault,
        other => panic!("{other:?}"),
    };
    assert_eq!(fault(good("X - 1")), StalkFault::Repeated(0));
    assert_eq!(fault(good("X^2 - 1")), StalkFault::NotCoprime(0));
    assert_eq!(
        fault(stalk(ring, "X", "[X, 1; 0, 1]", &[0, 1]).unwrap()),
        StalkFault::Singular
    );
    assert_eq!(
        fault(stalk(ring, "X", "[1]", &[1]).unwrap()),
        StalkFault::Size
    );
    assert!(matches!(
        stalk(ring, "X", "[1, 0; 0, 1]", &[1, 0]),
        Err(Error::Invalid { .. })
    ));
    assert!(matches!(
        stalk(ring, "X", "[1, 0; 0, 1]", &[1]),
        Err(Error::Shape { .. })
    ));
    assert!(matches!(
        stalk(ring, "X", "[1]", &[u32::MAX]),
        Err(Error::Limit { .. })
    ));
    assert!(Point::parse(ring, "2*X").is_err() && Point::from_integers(ring, &[1]).is_err());
    let close = Sheaf::new(ring, 2, vec![good("X"), good("X - 5^5")]).unwrap();
    assert!(matches!(
        close.basis(&mut rng(5)),
        Err(Error::Precision { .. })
    ));
    let dependent = DMatrix::parse(ring, "[X, X; X^2, X^2]").unwrap();
    assert!(matches!(
        Stalk::from_generators(good("X").point().clone(), &dependent),
        Err(Error::Singular { .. })
    ));
    assert!(
        Sheaf::new(ring, 3, vec![])
            .and_then(|free| free.verify(&free.basis(&mut rng(6))?))
            .unwrap()
            .holds()
    );
}
