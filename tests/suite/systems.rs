//! Left kernels, left solutions, and systems of any shape and rank.

use dvr::{Ball, DMatrix, DynZpRing, ErrorKind, Qp, Ring, SMatrix, SVector, Zp};
use rand::RngExt;

use crate::oracle::*;

/// Plants a lift of low rank and a solution, and forgets digits of both sides.
fn check_planted<R: Ring, D: Domain>(model: &Model<R, D>) {
    let ring = model.ring;
    let domain = &model.domain;
    let mut rng = rng(7);
    let mut checked = 0;
    for round in 0..60 {
        let rows = if round == 0 {
            40
        } else {
            rng.random_range(1..6)
        };
        let cols = rng.random_range(1..6);
        let rank = rng.random_range(1..=rows.min(cols));
        let left = model.matrix(Family::Skewed, rows, rank, &mut rng);
        let right = model.matrix(Family::Skewed, rank, cols, &mut rng);
        let planted = DMatrix::random(ring, cols, 1, &mut rng);
        let m = &left * &right;
        let mut forget = |m: &DMatrix<_>| {
            m.to_balls()
                .map(|x| x.with_precision(model.precision() - rng.random_range(0..=round % 3)))
        };
        let rhs = forget(&(&m * &planted));
        let solutions = forget(&m).solutions(&rhs);
        let solutions = match solutions {
            Ok(solutions) => solutions,
            // The planted lift has a solution, so only a rank that the digits hide can refuse it.
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Undecided);
                continue;
            }
        };
        if solutions.kernel().rank().at_least() < rank {
            assert!(!solutions.is_certain());
            continue;
        }
        assert_eq!(solutions.is_certain(), rank == rows);
        // The planted system is right·x = right·planted. Cramer's rule solves it on the bound
        // unknowns.
        let x = solutions.particular();
        let basis = solutions.kernel().basis();
        let is_free = |j: usize| {
            x[j].is_exact_zero()
                && (0..basis.ncols()).any(|k| basis[(j, k)] == Ball::exact_one(ring))
        };
        let bound: Vec<_> = (0..cols).filter(|&j| !is_free(j)).collect();
        assert_eq!(bound.len(), rank);
        let equations = model.rows(&right);
        let planted = model.rows(&planted);
        let minor = |replaced: Option<usize>| {
            let rows = equations.iter().map(|row| {
                let terms = row.iter().zip(&planted);
                let value = terms.fold(domain.int(0), |sum, (a, x)| {
                    domain.add(&sum, &domain.mul(a, &x[0]))
                });
                bound
                    .iter()
                    .map(|&j| {
                        if replaced == Some(j) {
                            value.clone()
                        } else {
                            row[j].clone()
                        }
                    })
                    .collect()
            });
            domain.det(&rows.collect::<Vec<_>>())
        };
        for &j in &bound {
            let value = Best {
                top: minor(Some(j)),
                bottom: minor(None),
                precision: INF,
            };
            assert!(model.contains(&x[j], &value), "{m}\n{rhs}");
        }
        checked += 1;
    }
    assert!(checked > 30);
}

#[test]
fn a_planted_solution_is_found() {
    check_planted(&integers(DynZpRing::new(2, 14).unwrap()));
    check_planted(&integers(DynZpRing::new(5, 9).unwrap()));
}

#[test]
fn what_the_digits_cannot_decide_is_said() {
    type Z = Zp<5, 4>;
    type Q = Qp<5, 4>;
    let tall = SMatrix::<Z, 2, 1>::from([[5], [1]]);
    let solutions = tall.solutions(&SVector::<Z, 2>::from([15, 3])).unwrap();
    assert_eq!(solutions.particular()[0], Z::from(3).into());
    assert!(!solutions.is_certain() && solutions.kernel().is_certain());
    let rhs = SVector::<Z, 2>::from([15, 4]);
    assert_eq!(
        tall.solutions(&rhs).unwrap_err().kind(),
        ErrorKind::NoAnswer
    );
    let singular = SMatrix::<Z, 2, 2>::from([[5, 5], [1, 1]]);
    assert_eq!(
        singular.solutions(&rhs).unwrap_err().kind(),
        ErrorKind::Undecided
    );

    // Exact zeros decide what no number of digits does.
    let exact = SMatrix::<Q, 2, 2>::from([[0, 2], [0, 0]]);
    assert!(
        exact
            .solutions(&SVector::<Q, 2>::from([1, 0]))
            .unwrap()
            .is_certain()
    );
    assert_eq!(
        exact.solutions(&rhs).unwrap_err().kind(),
        ErrorKind::NoAnswer
    );
    let zero = DMatrix::<Q>::zeros(Default::default(), 2, 3);
    let solutions = zero
        .solutions(&DMatrix::<Q>::zeros(zero.ring(), 2, 1))
        .unwrap();
    assert!(solutions.is_certain() && solutions.kernel().basis().ncols() == 3);
    assert_eq!(
        zero.solutions(&zero.transpose()).unwrap_err().kind(),
        ErrorKind::Input
    );
}

#[test]
fn the_left_is_not_the_right() {
    type Z = Zp<5, 4>;
    let m = SMatrix::<Z, 2, 2>::from([[1, 2], [3, 4]]);
    let x = m.solve_left(&SMatrix::<Z, 1, 2>::from([[23, 34]])).unwrap();
    assert_eq!(x, SMatrix::<Z, 1, 2>::from([[5, 6]]).to_balls());
    let kernel = SMatrix::<Z, 2, 1>::from([[1], [3]]).left_kernel().unwrap();
    assert_eq!(
        kernel.basis().to_string(),
        "Mat([2 + 4*5 + 4*5^2 + 4*5^3 + O(5^4), 1])"
    );
}

#[test]
fn a_system_that_no_lift_solves_has_no_answer() {
    use dvr::ErrorKind::{NoAnswer, Undecided};
    for (matrix, rhs, kind) in [
        ("[O(5^4); 0]", "[0; 1]", NoAnswer),
        ("[O(5^4), O(5^4); 0, 0]", "[0; 1]", NoAnswer),
        ("[O(5^4); O(5^4); 0]", "[1; 1; 1]", NoAnswer),
        // The last two equations contradict each other, whatever the first is.
        ("[1, O(5^4); 1, 0; 1, 0]", "[0; 1; 2]", NoAnswer),
        ("[1, 1, 0; 1, 1, 0; 0, 0, O(5^4)]", "[1; 2; 0]", NoAnswer),
        // One column cannot span two.
        ("[O(5^4); O(5^4)]", "[1, 0; 0, 1]", NoAnswer),
        // These are solved by the lifts [0; 5^4], [5^4; 0] and [1, 0; 1, 5^4].
        ("[O(5^4); O(5^4)]", "[0; 1]", Undecided),
        ("[O(5^4); 0]", "[1; 0]", Undecided),
        ("[1, 0; 1, O(5^4)]", "[0; 1]", Undecided),
    ] {
        let [m, b] = [matrix, rhs].map(|text| text.parse::<DMatrix<dvr::Qp<5, 4>>>().unwrap());
        assert_eq!(m.solutions(&b).unwrap_err().kind(), kind, "{matrix}, {rhs}");
    }
}
