//! Solving with a kept factorization, and with a triangle.

use dvr::{Ball, DMatrix, DynZpRing, Error, Ring};
use rand::RngExt;

use crate::oracle::*;

#[test]
fn kept_factorizations_solve_as_the_matrix_does() {
    let model = integers(DynZpRing::new(3, 12).unwrap());
    let mut rng = rng(21);
    let mut solved = 0;
    for (round, family) in FAMILIES.into_iter().cycle().take(128).enumerate() {
        let [m, rhs] = [(5, 8), (2, 16)].map(|(cols, period)| {
            let least = if round / period % 2 == 0 { 12 } else { 7 };
            model
                .matrix(family, 5, cols, &mut rng)
                .to_balls()
                .map(|x| x.with_precision(rng.random_range(least..=12)))
        });
        let expected = m.solve(&rhs);
        let smith = m.smith().unwrap();
        let plu = m.plu().unwrap();
        assert_eq!((smith.det(), smith.inverse()), (m.det(), m.inverse()));
        assert_eq!(smith.solve(&rhs), expected);
        assert_eq!(m.solver().unwrap().solve(&rhs), expected);
        // The second call uses what the first has kept.
        assert_eq!(
            [plu.solve(&rhs), plu.solve(&rhs)],
            [expected.clone(), expected.clone()]
        );
        for lu in [m.lu(), m.block_lu(&[2, 3]), m.lu_gauss()]
            .into_iter()
            .flatten()
        {
            assert_eq!(lu.solve(&rhs), expected);
            solved += usize::from(expected.is_ok());
        }
        let order = plu.p().as_slice();
        assert_eq!(
            plu.certified(),
            DMatrix::from_fn(model.ring, 5, 5, |i, j| m[(order[i], j)].clone()).lu()
        );
        let product = plu.l().to_balls() * plu.u();
        assert_eq!(product.precision(), m.precision());
        assert!(
            product
                .rows()
                .zip(order)
                .all(|(row, &i)| (0..5).all(|j| row[j].overlaps(&m[(i, j)]))),
            "{m}"
        );
    }
    assert!(solved > 200);
}

/// What is kept serves columns of every kind, in the ring's own digits and in wider ones.
#[test]
fn a_solver_holds_on_the_corners_of_a_box() {
    let model = integers(DynZpRing::new(3, 5).unwrap());
    let mut rng = rng(23);
    let mut solved = 0;
    for round in 0..150 {
        let m = model.small_box(3, 3, 3 + round % 2, round % 3 > 0, &mut rng);
        let solver = m.solver().unwrap();
        let fixed = m.to_static::<3, 3>().unwrap();
        let on_stack = fixed.solver().unwrap();
        for errors in [0, 1, 2] {
            let rhs = model.small_box(3, 1, errors, true, &mut rng);
            let solution = solver.solve(&rhs);
            assert_eq!(solution, m.solve(&rhs), "{m}\n{rhs}");
            let column = rhs.to_static::<3, 1>().unwrap();
            assert_eq!(on_stack.solve(&column), fixed.solve(&column), "{m}\n{rhs}");
            let Ok(solution) = solution else { continue };
            for corner in model.corners(&m.hstack(&rhs).unwrap()) {
                let (left, right) = corner
                    .iter()
                    .map(|row| (row[..3].to_vec(), row[3..].to_vec()))
                    .unzip();
                model.assert_sound(
                    &solution,
                    &linear::solve(&model.domain, &left, &right, INF).unwrap(),
                    &m,
                );
            }
            solved += 1;
        }
    }
    assert!(solved > 150);
}

/// Exact columns take the way of one precision. Beside a column that has no digit, they do not.
#[test]
fn exact_columns_lose_no_digit() {
    let model = integers(DynZpRing::new(3, 12).unwrap());
    let mut rng = rng(24);
    for family in FAMILIES.into_iter().cycle().take(64) {
        let m = model
            .matrix(family, 4, 4, &mut rng)
            .with_precision(rng.random_range(8..=12));
        let exact = DMatrix::from_fn(model.ring, 4, 1, |_, _| model.short(&mut rng));
        let mut wide = exact.hstack(&exact).unwrap();
        wide[(0, 1)] = Ball::big_o(model.ring, 0).unwrap();
        assert_eq!(
            m.solver().unwrap().solve(&exact).map(|x| x.to_string()),
            m.solve(&wide).map(|x| x.column(0).to_string())
        );
    }
}

#[test]
fn a_triangle_is_solved_with_exact_zeros_opposite() {
    let model = integers(DynZpRing::new(5, 8).unwrap());
    let ring = model.ring;
    let mut rng = rng(22);
    let mut solved = 0;
    for (round, family) in FAMILIES.into_iter().cycle().take(96).enumerate() {
        let d = [1, 2, 3, 20][round / 24];
        let m = model.matrix(family, d, d, &mut rng);
        let rhs = model.matrix(Family::Skewed, d, 2, &mut rng);
        let masked = |keeps: fn(&usize, &usize) -> bool| {
            DMatrix::from_fn(ring, d, d, |i, j| {
                if keeps(&i, &j) {
                    m[(i, j)].clone().into()
                } else {
                    Ball::exact_zero(ring)
                }
            })
        };
        assert_eq!(
            m.solve_lower_triangular(&rhs),
            masked(usize::ge).solve(&rhs),
            "{m}"
        );
        assert_eq!(
            m.solve_upper_triangular(&rhs),
            masked(usize::le).solve(&rhs),
            "{m}"
        );
        solved += usize::from(m.solve_lower_triangular(&rhs).is_ok());
    }
    assert!(solved > 60);
}

#[test]
fn bad_systems_are_errors() {
    let ring = DynZpRing::new(5, 4).unwrap();
    let m = DMatrix::<Ball<_>>::identity(ring, 3);
    let lu = m.lu().unwrap();
    let short = DMatrix::<Ball<_>>::zeros(ring, 2, 1);
    let foreign = DMatrix::from_fn(ring, 3, 1, |_, _| DynZpRing::new(7, 400).unwrap().one());
    for result in [
        m.solve(&short),
        lu.solve(&short),
        m.solve_lower_triangular(&short),
        short.plu().unwrap().solve(&short),
    ] {
        assert!(matches!(result, Err(Error::Shape { .. })));
    }
    for result in [
        m.solve(&foreign),
        lu.solve(&foreign),
        m.solve_upper_triangular(&foreign),
    ] {
        assert_eq!(result, Err(Error::RingMismatch));
    }
}
