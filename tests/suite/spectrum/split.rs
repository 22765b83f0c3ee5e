//! Invariant subspaces, against planted ones. The planted matrix is one lift, and the library draws another.

use dvr::exact::ExactMatrix;
use dvr::spectrum::Subspace;
use dvr::{Ball, DMatrix, DynSeriesRing, DynZpRing, Ring};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::planted::{Exact, product};
use crate::oracle::*;

fn built<D: Domain>(d: usize, mut entry: impl FnMut(usize, usize) -> D::X) -> Rows<D::X> {
    (0..d)
        .map(|i| (0..d).map(|j| entry(i, j)).collect())
        .collect()
}

/// Companion matrices on the diagonal, and random entries above them.
fn triangular<R: Ring, D: Domain>(
    model: &Model<R, D>,
    planted: &[Exact<D>],
    rng: &mut ChaCha8Rng,
) -> Rows<D::X> {
    let domain = &model.domain;
    let places: Vec<_> = planted
        .iter()
        .flat_map(|g| (0..g.len() - 1).map(move |place| (g, place)))
        .collect();
    built::<D>(places.len(), |i, j| {
        let (g, place) = places[i];
        let last = i - place + g.len() - 2;
        match j {
            _ if j > last => model.noise(0, rng),
            _ if j == last => domain.sub(&domain.int(0), &g[place]),
            _ => domain.int((place > 0 && j + 1 == i).into()),
        }
    })
}

/// A conjugate by a random lower triangular matrix with ones on its diagonal.
fn hidden<D: Domain>(domain: &D, m: &Rows<D::X>, rng: &mut ChaCha8Rng) -> Rows<D::X> {
    let mixer = built::<D>(m.len(), |i, j| {
        domain.int(if i > j {
            rng.random_range(-2..3)
        } else {
            (i == j).into()
        })
    });
    linear::product(
        domain,
        &linear::product(domain, &mixer, m),
        &spectrum::adjugate(domain, &mixer),
    )
}

/// The parts hold the subspaces of `m`, each of which is the image of the other factors. It gives their groups.
fn assert_holds<R: Ring, D: Domain>(
    model: &Model<R, D>,
    parts: &[Subspace<R>],
    m: &Rows<D::X>,
    planted: &[Exact<D>],
    rng: &mut ChaCha8Rng,
) -> Vec<Vec<usize>> {
    let domain = &model.domain;
    let factors: Vec<_> = parts.iter().map(Subspace::factor).collect();
    let groups = model
        .groups(&factors, planted, (1 << planted.len()) - 1)
        .expect("the planted factors");
    for (part, group) in parts.iter().zip(&groups) {
        let others = (0..planted.len())
            .filter(|k| !group.contains(k))
            .map(|k| &planted[k]);
        let start: Rows<_> = m
            .iter()
            .map(|_| part.pivots().iter().map(|_| model.noise(0, rng)).collect())
            .collect();
        let span = product(domain, others)
            .iter()
            .rev()
            .skip(1)
            .fold(start.clone(), |sum, c| {
                let rows = linear::product(domain, m, &sum).into_iter().zip(&start);
                rows.map(|(row, start)| {
                    row.iter()
                        .zip(start)
                        .map(|(x, y)| domain.add(x, &domain.mul(c, y)))
                        .collect()
                })
                .collect()
            });
        let on_pivots = |rows: &Rows<D::X>| {
            part.pivots()
                .iter()
                .map(|&i| rows[i].clone())
                .collect::<Rows<_>>()
        };
        let (adjugate, det) = (
            spectrum::adjugate(domain, &on_pivots(&span)),
            domain.det(&on_pivots(&span)),
        );
        if det == domain.int(0) {
            continue;
        }
        let over_pivots = |rows: &Rows<D::X>| {
            let tops = linear::product(domain, rows, &adjugate)
                .into_iter()
                .flatten();
            vec![
                tops.map(|top| Best {
                    top,
                    bottom: det.clone(),
                    precision: INF,
                })
                .collect(),
            ]
        };
        model.assert_sound(part.basis().iter(), &over_pivots(&span), &m);
        model.assert_sound(
            part.matrix().iter(),
            &over_pivots(&on_pivots(&linear::product(domain, m, &span))),
            &m,
        );
        assert!(
            part.basis()
                .iter()
                .all(|entry| entry.has_valuation_at_least(0))
        );
    }
    groups
}

/// That of the inverse of δ ↦ D·δ − δ·A, for the first k columns of a block triangular matrix.
fn sylvester_pole<R: Ring, D: Domain>(model: &Model<R, D>, m: &Rows<D::X>, k: usize) -> i64 {
    let domain = &model.domain;
    let operator = built::<D>(k * (m.len() - k), |row, col| {
        let [(i, j), (r, c)] = [row, col].map(|index| (k + index / k, index % k));
        let term = |holds: bool, x: &D::X| if holds { x.clone() } else { domain.int(0) };
        domain.sub(&term(j == c, &m[i][r]), &term(i == r, &m[c][j]))
    });
    -model
        .inverse_valuations(&operator)
        .into_iter()
        .flatten()
        .fold(0, i64::min)
}

#[test]
fn planted_subspaces_are_sound_with_few_digits_and_tight_with_many() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>, cases: usize) {
        let mut rng = rng(1);
        let mut tight = 0;
        for case in 0..cases {
            let planted = model.planted(5, &mut rng);
            let blocks = triangular(model, &planted, &mut rng);
            let m = hidden(&model.domain, &blocks, &mut rng);
            let most = if case % 2 == 0 {
                model.precision()
            } else {
                rng.random_range(1..9)
            };
            let least = (most - case as i64 % 3 / 2 * 2).max(1);
            let balls = DMatrix::from_fn(model.ring, m.len(), m.len(), |i, j| {
                model.around(&m[i][j], rng.random_range(least..=most))
            });
            assert_holds(
                model,
                &balls.split_by_slope().unwrap(),
                &m,
                &planted,
                &mut rng,
            );
            let parts = balls.split().unwrap();
            let groups = assert_holds(model, &parts, &m, &planted, &mut rng);
            let pole = sylvester_pole(model, &blocks, planted[0].len() - 1);
            if case % 2 == 0 && least > 4 * pole + 4 {
                let basis = parts[groups.iter().position(|group| *group == [0]).unwrap()].basis();
                assert!(
                    (least - pole..=most - pole).contains(&basis.precision().unwrap())
                        || least < most,
                    "{balls}"
                );
                assert!(basis.precision() >= Some(least - pole), "{balls}");
                tight += 1;
            }
        }
        assert!(6 * tight >= cases, "{tight}");
    }
    let base = |p, n| integers(DynZpRing::new(p, n).unwrap());
    check(&base(2, 30), 48);
    check(&base(5, 20), 24);
    check(&polynomials(DynSeriesRing::new(2, 20).unwrap()), 18);
    check(&base(2, 20).unramified(2), 6);
    check(&base(3, 10).eisenstein(2), 6);
}

/// Like Hecke operators, these have far too few digits for Sylvester's equation alone.
#[test]
fn steep_matrices_split_at_their_certain_slopes() {
    let model = integers(DynZpRing::new(2, 60).unwrap());
    let domain = &model.domain;
    let mut rng = rng(2);
    let (mut slopes, mut parted) = (0, 0);
    for case in 0..40 {
        let root = |k: i64| {
            vec![
                domain.shift(&(2 * rng.random_range(0..50) + 1).into(), 2 * k + case % 2),
                1.into(),
            ]
        };
        let planted: Vec<_> = (0..6).map(root).collect();
        let m = hidden(domain, &triangular(&model, &planted, &mut rng), &mut rng);
        let balls = DMatrix::from_fn(model.ring, 6, 6, |i, j| model.around(&m[i][j], 6 + case));
        let parts = balls.split_by_slope().unwrap();
        assert_holds(&model, &parts, &m, &planted, &mut rng);
        slopes += balls.slopes().unwrap().slopes().count();
        parted += parts
            .iter()
            .filter(|part| part.factor().slope().is_some())
            .count();
    }
    // A few certain slopes have no subspace that is integral on the same pivots for every lift.
    assert!(parted + 3 >= slopes && slopes > 120, "{parted} of {slopes}");
}

#[test]
fn a_graded_matrix_splits_past_its_least_precision() {
    let model = integers(DynZpRing::new(3, 40).unwrap());
    let domain = &model.domain;
    let mut rng = rng(3);
    let planted: Vec<_> = (0..4)
        .map(|k| vec![domain.shift(&2.into(), 6 * k), 1.into()])
        .collect();
    // Row i is a multiple of 3^(6i), and has three digits.
    let upper = built::<Integers>(4, |i, j| {
        domain.shift(
            &if i == j {
                (-2).into()
            } else {
                model.noise(0, &mut rng) * u8::from(i < j)
            },
            6 * i as i64,
        )
    });
    let mixer = built::<Integers>(4, |i, j| {
        if i >= j {
            domain.shift(&1.into(), 6 * (i - j) as i64)
        } else {
            0.into()
        }
    });
    let m = linear::product(
        domain,
        &linear::product(domain, &mixer, &upper),
        &spectrum::adjugate(domain, &mixer),
    );
    let balls = DMatrix::from_fn(model.ring, 4, 4, |i, j| {
        model.around(&m[i][j], 6 * i as i64 + 3)
    });
    let parts = balls.split().unwrap();
    assert_holds(&model, &parts, &m, &planted, &mut rng);
    assert!(
        parts
            .iter()
            .map(|part| part.matrix().precision())
            .eq([3, 9, 15, 21].map(Some))
    );
}

#[test]
fn a_hecke_operator_splits_wherever_its_slopes_do() {
    let text = include_str!("../../../examples/data/hecke.txt");
    let balls = DMatrix::<Ball<_>>::parse(DynZpRing::new(2, 64).unwrap(), text)
        .unwrap()
        .with_precision(60);
    let parts = balls.split_by_slope().unwrap();
    let slopes = balls.slopes().unwrap();
    assert_eq!(parts.len(), 4);
    assert!(
        parts
            .iter()
            .filter_map(|part| part.factor().slope())
            .eq(slopes.slopes().map(|slope| slope.valuation()))
    );
}

#[test]
fn exact_matrices_split_into_primary_parts() {
    let model = integers(dvr::AnyRing::new(DynZpRing::new(3, 4).unwrap()));
    let mut rng = rng(4);
    for _ in 0..8 {
        let mut planted = model.planted(4, &mut rng);
        planted.push(planted[0].clone());
        planted.push(vec![0.into(), 1.into()]);
        let m = hidden(
            &model.domain,
            &triangular(&model, &planted, &mut rng),
            &mut rng,
        );
        let exact = ExactMatrix::from_integers(model.ring, m.len(), m.len(), &m.concat()).unwrap();
        let parts = exact.split().unwrap().complete().unwrap();
        assert_eq!(parts.len(), planted.len() - 1);
        assert_holds(&model, &parts, &m, &planted, &mut rng);
        assert!(
            parts
                .iter()
                .all(|part| part.basis().precision().is_none_or(|digits| digits >= 4))
        );
    }
}

#[test]
fn what_cannot_be_split_is_one_part() {
    let parsed = |text| DMatrix::<Ball<_>>::parse(DynZpRing::new(5, 4).unwrap(), text).unwrap();
    for text in [
        "[1, 1; 0, 1]",
        "[0, 0; 0, 0]",
        "[O(5^0), 1; 2, 3]",
        "[1 + O(5), 0; 0, 1 + O(5)]",
        "[7]",
    ] {
        let m = parsed(text);
        let parts = m.split().unwrap();
        assert_eq!((parts.len(), parts[0].matrix()), (1, &m), "{text}");
    }
    assert!(parsed("[;]").split().unwrap().is_empty() && parsed("[1, 2]").split().is_err());
}
