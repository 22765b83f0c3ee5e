//! Rank, Smith and Hermite forms, and kernels.

use dvr::{Ball, DMatrix, Dim, DynZpRing, Error, Matrix, Ring, ZpRing};
use rand::RngExt;

use crate::oracle::*;

/// The rank, and the valuations in order, that interval arithmetic with full pivoting decides.
fn by_intervals<R: Ring, A: Dim, B: Dim>(m: &Matrix<Ball<R>, A, B>) -> (usize, usize) {
    let mut rows: Vec<Vec<_>> = m.rows().map(<[_]>::to_vec).collect();
    let mut rank = 0;
    let mut ordered = 0;
    loop {
        let places = (0..rows.len()).flat_map(|i| (0..rows[i].len()).map(move |j| (i, j)));
        let Some((valuation, i, j)) = places
            .filter_map(|(i, j)| Some((rows[i][j].valuation()?, i, j)))
            .min()
        else {
            return (rank, ordered);
        };
        let is_least = rows
            .iter()
            .flatten()
            .all(|x| x.precision().is_none_or(|precision| precision >= valuation));
        ordered += usize::from(ordered == rank && is_least);
        rank += 1;
        // Exchanges, not removals, so that ties fall as in the usual elimination.
        rows.swap(0, i);
        rows.iter_mut().for_each(|row| row.swap(0, j));
        let top = rows.remove(0);
        for row in &mut rows {
            let factor = row.remove(0) / &top[0];
            row.iter_mut()
                .zip(&top[1..])
                .for_each(|(x, y)| *x -= &factor * y);
        }
    }
}

/// Whether two matrices agree to the least precision of `m`.
fn agree<R: Ring, A: Dim, B: Dim>(
    m: &Matrix<Ball<R>, A, B>,
    a: &Matrix<Ball<R>, A, B>,
    b: &Matrix<Ball<R>, A, B>,
) -> bool {
    let precision = m
        .precision()
        .unwrap_or(INF)
        .min(m.ring().precision().into());
    a.iter()
        .zip(b)
        .all(|(x, y)| x.with_precision(precision).overlaps(y))
}

fn check_smith<R: Ring, D: Domain, A: Dim, B: Dim>(model: &Model<R, D>, m: &Matrix<Ball<R>, A, B>) {
    let smith = m.smith().unwrap();
    let rank = smith.rank();
    let decided: Vec<_> = smith.valuations().flatten().collect();
    assert_eq!(rank, m.rank().unwrap());
    for corner in model.corners(m) {
        let valuations = linear::smith(&model.domain, &corner, INF).0;
        let true_rank = valuations
            .iter()
            .filter(|&&valuation| valuation < INF / 2)
            .count();
        assert!(
            (rank.at_least()..=rank.at_most()).contains(&true_rank),
            "{m}"
        );
        assert_eq!(decided, valuations[..decided.len()], "{m}");
        for (l, &valuation) in valuations.iter().enumerate().skip(decided.len()) {
            assert!(
                smith.diagonal()[(l, l)].precision().unwrap_or(INF) <= valuation,
                "{m}"
            );
        }
    }
    let (interval_rank, ordered) = by_intervals(m);
    assert!(
        rank.at_least() >= interval_rank && decided.len() >= ordered,
        "{m}"
    );
    let lowered = m.map(|x| x.with_precision(m.precision().unwrap_or(model.precision())));
    assert!(decided.len() >= lowered.rank().unwrap().at_least(), "{m}");
    let product = smith.left().to_balls() * m * smith.right().to_balls();
    assert!(agree(m, &product, &smith.diagonal()), "{m}");
}

#[test]
fn smith_forms_hold_at_every_corner_and_beat_intervals() {
    let heap = integers(DynZpRing::new(2, 8).unwrap());
    let fixed = integers(ZpRing::<2, 6>::new());
    let mut rng = rng(31);
    for _ in 0..400 {
        let rows = rng.random_range(1..6);
        let cols = rng.random_range(1..6);
        check_smith(&heap, &heap.small_box(rows, cols, 5, true, &mut rng));
        check_smith(
            &fixed,
            &fixed
                .small_box(4, 4, 5, true, &mut rng)
                .to_static::<4, 4>()
                .unwrap(),
        );
    }
    check_smith(&heap, &heap.small_box(40, 3, 4, true, &mut rng));
}

#[test]
fn cycles_prove_a_rank_whose_valuations_are_open() {
    let m = DMatrix::<Ball<_>>::parse(DynZpRing::new(5, 4).unwrap(), "[25, O(5); 0, 25]").unwrap();
    let smith = m.smith().unwrap();
    assert_eq!(smith.rank().exact(), Some(2));
    assert!(smith.valuations().eq([None, None]));
    assert_eq!(m.hermite(), Err(Error::Lattice));
}

#[test]
fn a_valuation_that_is_given_up_keeps_its_bound() {
    let text = "[2^-300000000, 1, 0, 0, 0; 0, 2^-300000000, 0, 0, 0; 0, 0, 1, 1, 0; 0, 0, 1, 1, 2^1000000; 0, 0, 0, 1, 1]";
    let m: dvr::SMatrix<dvr::Qp<2, 6>, 5, 5> = text.parse().unwrap();
    assert!(
        m.smith().unwrap().diagonal()[(4, 4)]
            .overlaps(&dvr::Qp::from(1).shifted(1_000_000).unwrap())
    );
}

#[test]
fn kernels_of_full_rank_are_tight() {
    let model = integers(DynZpRing::new(3, 30).unwrap());
    let domain = &model.domain;
    let mut rng = rng(32);
    let mut checked = 0;
    for rows in (1..4).cycle().take(200) {
        let cols = rows + 2;
        let m = model.small_box(rows, cols, 5, true, &mut rng);
        let kernel = m.kernel().unwrap();
        let basis = kernel.basis();
        if kernel.rank().at_least() < rows {
            continue;
        }
        let is_unit_vector = |i: usize, k: usize| {
            basis[(i, k)] == Ball::exact_one(model.ring) && basis[(i, 1 - k)].is_exact_zero()
        };
        let free = [0, 1].map(|k| (0..cols).find(|&i| is_unit_vector(i, k)).unwrap());
        let bound: Vec<_> = (0..cols).filter(|i| !free.contains(i)).collect();
        let solution = |corner: &Rows<_>| {
            let left = corner
                .iter()
                .map(|row: &Vec<_>| bound.iter().map(|&j| Clone::clone(&row[j])).collect())
                .collect();
            let right = corner
                .iter()
                .map(|row| free.map(|j| domain.sub(&domain.int(0), &row[j])).to_vec())
                .collect();
            linear::solve(domain, &left, &right, INF).unwrap()
        };
        for (&i, row) in bound
            .iter()
            .zip(model.shared(model.corners(&m).iter().map(solution)))
        {
            for (k, value) in row.iter().enumerate() {
                let ball = &basis[(i, k)];
                assert!(model.contains(ball, value), "{m}");
                assert!(
                    value.precision == INF || ball.precision() == Some(value.precision),
                    "{m}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 300);
}

#[test]
fn an_exact_zero_column_makes_a_kernel_certain() {
    let m: dvr::SMatrix<dvr::Qp<5, 4>, 3, 2> =
        "[1 + O(5), 0; 2 + O(5^3), 0; 3, 0]".parse().unwrap();
    let kernel = m.kernel().unwrap();
    assert!(kernel.is_certain());
    assert_eq!(
        kernel.basis().to_static().unwrap(),
        dvr::SMatrix::from([[0], [1]])
    );
}

/// The lattice of a lift is that of H exactly when H⁻¹ times the lift is integral and primitive.
#[test]
fn hermite_forms_span_every_corner_and_square_ones_exist_whenever_they_can() {
    let model = integers(DynZpRing::new(2, 30).unwrap());
    let domain = &model.domain;
    let mut rng = rng(33);
    let same_lattice = |basis: &Rows<_>, other: &Rows<_>| {
        let Some(quotient) = linear::solve(domain, basis, other, INF) else {
            return false;
        };
        let index = |m: &Rows<_>| linear::smith(domain, m, INF).0.iter().sum::<i64>();
        quotient
            .iter()
            .flatten()
            .all(|value| model.valuation_of(value) >= 0)
            && index(basis) == index(other)
    };
    let mut found = 0;
    for round in 0..400 {
        let rows = 1 + round % 4;
        let m = model.small_box(rows, rows + round / 4 % 2, 4, true, &mut rng);
        let corners = model.corners(&m);
        match m.hermite() {
            Ok(form) => {
                let h = model
                    .corners(&form.h().view(.., ..rows).unwrap().to_dynamic())
                    .remove(0);
                assert!(corners.iter().all(|corner| same_lattice(&h, corner)), "{m}");
                assert!(agree(&m, &(&m * form.w().to_balls()), form.h()), "{m}");
                found += 1;
            }
            Err(_) if m.ncols() == rows => {
                assert!(
                    !corners
                        .iter()
                        .all(|corner| same_lattice(&corners[0], corner)),
                    "{m}"
                )
            }
            Err(_) => assert!(
                by_intervals(&m).1 < rows
                    || m.precision() < m.smith().unwrap().valuations().flatten().max(),
                "{m}"
            ),
        }
    }
    assert!(found > 100);
}
