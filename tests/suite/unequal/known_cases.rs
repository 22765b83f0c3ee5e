//! Matrices whose results were worked out by hand.

use dvr::{Ball, DMatrix, Dim, DynZpRing, Error, Extension, Matrix, Qp, Ring, SMatrix, Zp};

fn precisions<R: Ring, A: Dim, B: Dim>(m: &Matrix<Ball<R>, A, B>) -> Vec<Option<i64>> {
    m.iter().map(Ball::precision).collect()
}

fn heap(prime: u64, precision: u32, text: &str) -> DMatrix<Ball<DynZpRing>> {
    DMatrix::parse(DynZpRing::new(prime, precision).unwrap(), text).unwrap()
}

#[test]
fn a_graded_matrix() {
    fn check<R: Ring, D: Dim>(m: Matrix<Ball<R>, D, D>) {
        assert_eq!(m.det().unwrap().to_string(), "3^10 + O(3^12)");
        assert_eq!(m.rank().unwrap().exact(), Some(3));
        assert!(
            m.smith()
                .unwrap()
                .valuations()
                .eq([Some(0), Some(3), Some(7)])
        );
        let expected = [
            Some(2),
            None,
            None,
            None,
            Some(-1),
            Some(-2),
            None,
            Some(-4),
            Some(-5),
        ];
        assert_eq!(precisions(&m.inverse().unwrap()), expected);
        assert_eq!(
            m.plu().unwrap().certified().unwrap().u()[(2, 2)].to_string(),
            "3^7 + O(3^9)"
        );
        assert_eq!(m.hermite().err(), Some(Error::Lattice));
    }
    let text = "[1 + O(3^2), 0, 0; 0, 27 + O(3^5), 729 + O(3^8); 0, 81 + O(3^6), 4374 + O(3^9)]";
    check(heap(3, 2, text));
    check(text.parse::<SMatrix<Qp<3, 2>, 3, 3>>().unwrap());
}

#[test]
fn a_frobenius_matrix() {
    let m: SMatrix<Qp<7, 3>, 2, 2> = "[14 + O(7^3), 3 + O(7^2); 147 + O(7^3), 5 + O(7^2)]"
        .parse()
        .unwrap();
    assert_eq!(m.det().unwrap(), Qp::from(-371).with_precision(3));
    assert_eq!(precisions(&m.inverse().unwrap()), [1, 1, 2, 2].map(Some));
}

#[test]
fn our_own_l_has_an_inverse() {
    let l = SMatrix::<Zp<5, 6>, 2, 2>::from([[125, 1], [1, 1]])
        .l_factor()
        .unwrap();
    assert_eq!(l.det().unwrap(), Qp::from(1));
    assert_eq!(
        l.inverse().unwrap(),
        SMatrix::from([[Qp::from(1), Qp::from(0)], [-l[(1, 0)], Qp::from(1)]])
    );
    let lu = l.lu().unwrap();
    assert_eq!(lu.l().to_matrix(), l);
    assert_eq!(lu.u().to_matrix(), SMatrix::from([[1, 0], [0, 1]]));
}

#[test]
fn errors_of_second_order_count() {
    let inverse = heap(5, 9, "[1, O(5), O(5^9); 0, 1, O(5); 0, 0, 1]")
        .inverse()
        .unwrap();
    assert_eq!(
        inverse,
        heap(5, 9, "[1, O(5), O(5^2); 0, 1, O(5); 0, 0, 1]")
    );
}

#[test]
fn a_determinant_that_random_lifts_would_miss() {
    // Each block is singular for half its lifts, and only a cycle of two errors shows that it is a
    // unit.
    let ring = DynZpRing::new(2, 8).unwrap();
    let vague = Ball::big_o(ring, 0).unwrap();
    let m = DMatrix::from_fn(ring, 24, 24, |i, j| match (i / 2 == j / 2, i == j) {
        (true, false) => vague.clone(),
        (true, true) => Ball::integer(ring, 2),
        (false, _) => Ball::exact_zero(ring),
    });
    assert_eq!(m.det().unwrap(), vague);
}

#[test]
fn exact_entries_that_cancel_end_with_a_sound_answer() {
    let singular = heap(5, 4, "[2, 3, 4; 7, 8, 9; 13, 14, 15]");
    let det = singular.det().unwrap();
    assert!(det.contains_zero() && det.precision().is_none_or(|precision| precision > 20));
    assert!(matches!(
        singular.inverse(),
        Err(Error::Singular { rank: 2, .. })
    ));
    assert!(
        singular
            .kernel()
            .unwrap()
            .basis()
            .iter()
            .all(|entry| entry.relative_precision().is_none_or(|digits| digits == 4))
    );
    // The error is past any ring.
    let deep = heap(5, 4, "[1, O(5^100000000); 1, 1]").inverse().unwrap();
    assert!(deep[(0, 1)].contains_zero() && deep[(0, 1)].precision() > Some(50_000));
}

/// With N digits of X² − 5, nothing tells π² − 5 from 5^N.
#[test]
fn exact_entries_do_not_outrun_the_polynomial_of_an_extension() {
    let base = DynZpRing::new(5, 3).unwrap();
    let ring = Extension::eisenstein(base, 2, &[-5, 0, 1].map(|c| base.integer(c))).unwrap();
    let m = DMatrix::<Ball<_>>::parse(ring, "[2, 1 + pi^2; 1, 3]").unwrap();
    assert_eq!(m.precision(), None);
    assert_eq!(m.det().unwrap().to_string(), "O(pi^6)");
}
