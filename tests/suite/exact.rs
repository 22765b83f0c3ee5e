//! Exact input, against exact arithmetic.

use dvr::exact::{ExactMatrix, ExactPoly};
use dvr::{AnyRing, Ball, DynSeriesRing, DynZpRing, Error, ErrorKind, Extension};
use num_bigint::BigInt;
use num_rational::Ratio;
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::oracle::spectrum::{self, whole};
use crate::oracle::*;

fn matrix(prime: u64, precision: u32, text: &str) -> ExactMatrix {
    ExactMatrix::parse(DynZpRing::new(prime, precision).unwrap(), text).unwrap()
}

fn poly(prime: u64, precision: u32, text: &str) -> ExactPoly {
    ExactPoly::parse(DynZpRing::new(prime, precision).unwrap(), text).unwrap()
}

fn printed<'a>(balls: impl IntoIterator<Item = &'a Ball<AnyRing>>) -> Vec<String> {
    balls.into_iter().map(Ball::to_string).collect()
}

#[test]
fn cases_worked_out_by_hand() {
    assert_eq!(
        matrix(5, 3, "[1, -1; -1, 3126]").det().unwrap().to_string(),
        "5^5"
    );
    for text in ["[2, -1; -4, 2]", "[1/3, 1; 1, 3]"] {
        let singular = matrix(5, 4, text);
        assert_eq!(singular.rank().unwrap().exact(), Some(1));
        assert_eq!(singular.inverse().unwrap_err().kind(), ErrorKind::NoAnswer);
    }
    let form = matrix(5, 4, "[5, 10; 2, 4; 1, 2]").hermite().unwrap();
    assert_eq!(printed(form.h().iter()), ["5", "0", "2", "0", "1", "0"]);

    assert_eq!(
        printed(poly(3, 1, "[10, -11, 1]").roots().unwrap().simple()),
        ["1", "1 + 3^2"]
    );
    let roots = poly(5, 10, "[9, -6, 1]").roots().unwrap();
    let double = &roots.clusters()[0];
    assert_eq!((double.disc().to_string(), double.count()), ("3".into(), 2));
    assert_eq!(poly(7, 3, "[9 - 7^3, 6, 1]").roots().unwrap().outside(), 2);

    let eigen = matrix(7, 4, "[3, 1, 1; 1, 3, 1; 1, 1, 3]").eigen().unwrap();
    let double = &eigen.clusters()[0];
    assert_eq!(
        printed([eigen.pairs()[0].value(), double.disc()]),
        ["5", "2"]
    );
    assert!(double.count() == 2 && double.is_multiple_root());
}

#[test]
fn what_cannot_be_shown_is_said() {
    let ring = Extension::unramified(DynZpRing::new(5, 4).unwrap(), 2).unwrap();
    let det = ExactMatrix::parse(ring, "[a, 1/3; -3*a, -1]")
        .unwrap()
        .det()
        .unwrap();
    assert!(det.contains_zero() && !det.is_exact());
    assert_eq!(det.complete().unwrap_err().kind(), ErrorKind::Undecided);

    let rank = matrix(2, 4, "[1, 1; 1, 1 + 2^200000]").rank().unwrap();
    assert_eq!((rank.at_least(), rank.at_most()), (1, 2));
    assert!(matches!(rank.shortfall(), Some(Error::Limit { .. })));

    // An O-term is no shortfall.
    let det = matrix(5, 3, "[1, -1; -1, 3126 + O(5^6)]").det().unwrap();
    assert_eq!(det.complete().unwrap().to_string(), "5^5 + O(5^6)");
}

/// Every digit is right, and a ball is exact or has N significant digits. A zero is exact.
#[track_caller]
fn assert_full<'a, D: Domain>(
    model: &Model<AnyRing, D>,
    balls: impl IntoIterator<Item = &'a Ball<AnyRing>>,
    values: &Rows<Best<D::X>>,
) {
    let balls: Vec<_> = balls.into_iter().collect();
    model.assert_sound(balls.iter().copied(), values, &"exact input");
    let is_full = |ball: &&Ball<_>| {
        ball.relative_precision()
            .is_none_or(|n| n >= model.precision())
    };
    assert!(balls.iter().all(is_full), "{balls:?}");
}

/// A product of this rank, plus far smaller terms in half the cases.
fn nearly_singular<D: Domain>(
    domain: &D,
    d: usize,
    rank: usize,
    rng: &mut ChaCha8Rng,
) -> Rows<D::X> {
    let is_moved: bool = rng.random();
    let mut draw = |rows: usize, cols: usize| -> Rows<D::X> {
        let mut entry = || {
            let high = domain.shift(&domain.int(rng.random_range(-2..3)), rng.random_range(0..3));
            domain.add(&high, &domain.int(rng.random_range(-3..4)))
        };
        (0..rows)
            .map(|_| (0..cols).map(|_| entry()).collect())
            .collect()
    };
    let mut m = linear::product(domain, &draw(d, rank), &draw(rank, d));
    if is_moved {
        for (entry, term) in m.iter_mut().flatten().zip(draw(d, d).iter().flatten()) {
            *entry = domain.add(entry, &domain.shift(term, 11));
        }
    }
    m
}

fn check_linear<D: Domain>(model: &Model<AnyRing, D>, print: impl Fn(&D::X) -> String) {
    let domain = &model.domain;
    let mut rng = rng(1);
    for case in 0..24 {
        let d = 2 + case % 3;
        let rows = nearly_singular(domain, d, rng.random_range(1..=d), &mut rng);
        let lines = rows
            .iter()
            .map(|row| row.iter().map(&print).collect::<Vec<_>>().join(", "));
        let text = format!("[{}]", lines.collect::<Vec<_>>().join("; "));
        let m = ExactMatrix::parse(model.ring, &text).unwrap();

        let (mut valuations, det) = linear::smith(domain, &rows, INF);
        valuations.retain(|&valuation| valuation < INF);
        let rank = valuations.len();
        assert_eq!(m.rank().unwrap().exact(), Some(rank), "{text}");
        assert_eq!(*m.smith_valuations().unwrap(), valuations, "{text}");
        assert_full(model, [&*m.det().unwrap()], &vec![vec![det.clone()]]);

        let adjugate = spectrum::adjugate(domain, &rows);
        let entries = adjugate.iter().flatten().map(|x| whole(domain, x.clone()));
        assert_full(
            model,
            m.adjugate().unwrap().iter(),
            &vec![entries.clone().collect()],
        );
        if rank == d {
            let inverse = entries.map(|x| Best {
                top: domain.mul(&x.top, &det.bottom),
                ..whole(domain, x.top)
            });
            let inverse = inverse.map(|x| Best {
                bottom: det.top.clone(),
                ..x
            });
            assert_full(model, m.inverse().unwrap().iter(), &vec![inverse.collect()]);
        } else {
            assert_eq!(m.inverse().unwrap_err().kind(), ErrorKind::NoAnswer);
        }
        let kernel = m.kernel().unwrap().complete().unwrap().basis().to_dynamic();
        assert_eq!(kernel.ncols(), d - rank);
        assert!(
            (m.to_balls().unwrap() * kernel)
                .iter()
                .all(Ball::contains_zero)
        );
        let form = m.hermite().unwrap().complete().unwrap();
        assert!((0..d).all(|i| (rank..d).all(|j| form.h()[(i, j)].is_exact_zero())));

        let f = spectrum::charpoly(domain, &rows);
        let slopes = m.slopes().unwrap();
        let slopes = slopes.slopes().map(|s| (s.valuation(), s.multiplicity()));
        assert!(slopes.eq(spectrum::slopes(domain, &f)), "{text}");
        let found: Vec<_> = m.charpoly().unwrap().coefficients().collect();
        assert_full(
            model,
            &found,
            &vec![f.into_iter().map(|c| whole(domain, c)).collect()],
        );
    }
}

#[test]
fn integers_and_polynomials_give_true_ranks_and_full_digits() {
    for (prime, precision) in [(2, 1), (5, 4)] {
        let model = integers(AnyRing::new(DynZpRing::new(prime, precision).unwrap()));
        check_linear(&model, BigInt::to_string);
        let model = polynomials(AnyRing::new(DynSeriesRing::new(prime, precision).unwrap()));
        check_linear(&model, |x| {
            let terms = x.iter().enumerate().map(|(k, c)| format!(" + {c}*t^{k}"));
            format!("0{}", terms.collect::<String>())
        });
    }
}

#[test]
fn planted_fractions_come_back_with_their_multiplicities() {
    let mut rng = rng(2);
    for case in 0..40 {
        let prime = [2, 3, 5][case % 3];
        let model = integers(AnyRing::new(DynZpRing::new(prime, 3).unwrap()));
        let mut planted = std::collections::BTreeMap::new();
        for _ in 0..3 {
            let top = rng.random_range(-2..3) + (prime as i64).pow(rng.random_range(0..7));
            planted.insert(
                Ratio::new(top, rng.random_range(1..4)),
                rng.random_range(1..4usize),
            );
        }
        let factors = planted
            .iter()
            .map(|(root, count)| format!("(y - {root})^{count}*"));
        let text = format!("{}(y^2 + {prime})", factors.collect::<String>()).replace("- -", "+ ");
        let roots = ExactPoly::parse(model.ring, &text)
            .unwrap()
            .roots()
            .unwrap()
            .complete()
            .unwrap();
        let simple = roots.simple().iter().map(|root| (root, 1));
        let found: Vec<_> = simple
            .chain(roots.clusters().iter().map(|c| (c.disc(), c.count())))
            .collect();
        assert_eq!((found.len(), roots.outside()), (planted.len(), 2), "{text}");
        for (root, count) in planted {
            let value = Best {
                top: (*root.numer()).into(),
                bottom: (*root.denom()).into(),
                precision: INF,
            };
            let near: Vec<_> = found
                .iter()
                .filter(|(ball, _)| model.contains(ball, &value))
                .collect();
            assert_eq!((near.len(), near[0].1), (1, count), "{root} of {text}");
            assert_full(&model, [near[0].0], &vec![vec![value]]);
        }
    }
}

#[test]
fn fractions_are_solved_and_factored() {
    let model = integers(AnyRing::new(DynZpRing::new(3, 5).unwrap()));
    let fraction = |top: i64, bottom: i64| Best {
        top: top.into(),
        bottom: bottom.into(),
        precision: INF,
    };
    let hilbert: Vec<_> = (0..9).map(|k| Ratio::new(1, 1 + k / 3 + k % 3)).collect();
    let m = ExactMatrix::from_ratios(model.ring, 3, 3, &hilbert).unwrap();
    let rhs = ExactMatrix::from_integers(model.ring, 3, 1, &[1, 0, 0]).unwrap();
    let column = vec![[9, -36, 30].map(|x| fraction(x, 1)).into()];
    assert_full(&model, m.solve(&rhs).unwrap().iter(), &column);
    assert_full(
        &model,
        m.solutions(&rhs).unwrap().particular().iter(),
        &column,
    );
    let pivots = vec![[1, 12, 180].map(|x| fraction(1, x)).into()];
    let lu = m.lu().unwrap();
    assert_full(&model, lu.u().to_matrix().diagonal().iter(), &pivots);

    let singular = matrix(3, 5, "[1/7, 1; 1, 7]");
    let none = singular.solutions(&matrix(3, 5, "[1; 7 + 3^40]"));
    assert_eq!(none.unwrap_err().kind(), ErrorKind::NoAnswer);
    let zero_minor = matrix(3, 5, "[1/7, 1, 0; 1, 7, 1; 0, 1, 1]").lu();
    assert!(matches!(zero_minor, Err(Error::ZeroMinor { size: 2, .. })));
}

/// A bound on the distance between roots would take more digits than an element has.
#[test]
fn high_multiplicities_are_shown() {
    let roots = poly(5, 4, "(x - 125)^36 * (x + 125)^40 * (x^2 + 1)^2 * (x - 1)")
        .roots()
        .unwrap();
    let roots = roots.complete().unwrap();
    let counts = roots
        .clusters()
        .iter()
        .map(|cluster| (cluster.count(), cluster.is_multiple_root()));
    assert!(counts.eq([2, 2, 36, 40].map(|count| (count, true))));
    assert_eq!(
        printed([&roots.simple()[0], roots.clusters()[2].disc()]),
        ["1", "5^3"]
    );
}

#[test]
fn beside_an_o_term_the_limit_on_the_digits_is_said() {
    let m = matrix(2, 5, "[1/3, 1/3, 0; 1/3, 1/3 + 2^100, 0; 0, 0, 1 + O(2^5)]");
    let charpoly = m.charpoly().unwrap();
    assert!(charpoly.shortfall().is_some() && !charpoly.is_tight(0));
    assert!(m.det().unwrap().shortfall().is_some() && m.slopes().unwrap().shortfall().is_some());
    let close = matrix(2, 5, "[1/3, 0, 0; 0, 1/3 + 2^70, 0; 0, 0, O(2^5)]");
    assert_eq!(close.eigenvalues().unwrap().simple().len(), 3);
}

#[test]
fn eigenvectors_keep_the_zeros_that_a_large_pattern_forces() {
    let entry = |k: i64| match (k / 17, k % 17) {
        (i, j) if i == j => 100 * (i + 1),
        (i, j) => i64::from(j > i) * ((i + 1) * (j + 1) * 37 % 101),
    };
    let entries: Vec<_> = (0..17 * 17).map(entry).collect();
    let m = ExactMatrix::from_integers(DynZpRing::new(101, 2).unwrap(), 17, 17, &entries).unwrap();
    let eigen = m.eigen().unwrap().complete().unwrap();
    let zeros = eigen
        .pairs()
        .iter()
        .flat_map(|pair| pair.right().iter().chain(pair.left().iter()));
    assert_eq!(zeros.filter(|entry| entry.is_exact_zero()).count(), 17 * 16);
}
