//! Counterexamples to the paper as printed, and cases that other systems have got wrong.

use dvr::{
    Ball, Const, DMatrix, DynZpRing, Element, Error, Qp, Ring, SMatrix, Series, StaticRing, Zp,
    ZpRing,
};

type Z = Zp<5, 10>;

#[test]
fn the_minor_includes_the_current_pivot() {
    let m = SMatrix::<Z, 2, 2>::from([[5, 1], [1, 1]]);
    let lu = m.l_factor().unwrap();
    let lv = m.lv().unwrap();
    let blocks = m.block_lu(&[1, 1]).unwrap();
    for entry in [
        lu[(1, 0)],
        lv.l_factor().unwrap()[(1, 0)],
        blocks.l()[(1, 0)],
        m.unit_lower_l_factor(&[1, 1]).unwrap()[(1, 0)],
    ] {
        assert_eq!(entry.to_string(), "5^-1 + O(5^8)");
    }
}

#[test]
fn an_integral_l_can_lose_a_digit() {
    assert_eq!(
        SMatrix::<Z, 2, 2>::from([[5, 1], [5, 2]]).lu().unwrap().l()[(1, 0)].to_string(),
        "1 + O(5^9)"
    );
}

#[test]
fn the_loss_can_exceed_twice_the_pivots_valuation() {
    // The second pivot is a unit (V_2 = 0), yet row 3 has a pole over the corner (W_2 = 1).
    let m = SMatrix::<Z, 3, 3>::from([[5, 0, 0], [0, 1, 0], [1, 1, 1]]);
    assert_eq!(m.lu().unwrap().l()[(2, 1)].to_string(), "1 + O(5^9)");
}

#[test]
fn a_non_zero_diagonal_does_not_determine_the_hermite_form() {
    assert!(matches!(
        SMatrix::<Zp<5, 2>, 2, 2>::from([[5, 0], [1, 5]]).hermite(),
        Err(Error::Singular { rank: 1, .. })
    ));
    let reduced = SMatrix::<Zp<5, 3>, 2, 2>::from([[5, 0], [16, 5]])
        .hermite()
        .unwrap();
    assert_eq!(
        *reduced.h(),
        SMatrix::<Qp<5, 3>, 2, 2>::from([[5, 0], [1, 5]])
    );
}

#[test]
fn structured_matrices_lose_what_they_must_and_no_more() {
    let ring = ZpRing::<5, 20>::new();
    let vandermonde = DMatrix::from_fn(ring, 25, 25, |i, j| {
        ring.integer(i as u64 + 1).pow(j as u64)
    });
    assert_eq!(vandermonde.lu().unwrap().l().precision(), Some(20 - 4));
}

fn check_singular_corner<R: StaticRing>() {
    let zero = Element::<R>::from(0);
    let one = Element::from(1);
    let pi = Element::uniformizer();
    let m =
        SMatrix::<Element<R>, 3, 3>::from([[zero, pi, one], [pi, one, zero], [one, zero, zero]]);
    assert_eq!(m.det().unwrap(), Ball::from(-one));
    let x = m
        .solve(&SMatrix::<Element<R>, 3, 1>::from([[1], [1], [1]]))
        .unwrap();
    assert_eq!(
        x,
        SMatrix::<Element<R>, 3, 1>::from([[one], [one - pi], [one - pi]]).to_balls()
    );
    assert_eq!(m.inverse().unwrap().precision(), Some(2));
    assert!(matches!(m.lu(), Err(Error::Minor { size: 1, .. })));
}

#[test]
fn a_singular_corner_stops_only_lu() {
    check_singular_corner::<ZpRing<29, 2>>();
    check_singular_corner::<dvr::SeriesRing<29, 2>>();
    assert_eq!(Zp::<29, 2>::from(1) - Zp::uniformizer(), Zp::from(813));
    assert_eq!(
        (Series::<29, 2>::from(1) - Series::uniformizer()).to_string(),
        "1 + 28*t + O(t^2)"
    );
}

#[test]
fn a_unimodular_matrix_loses_no_digit() {
    let m = SMatrix::<Zp<5, 5>, 3, 3>::from([[250, 2369, 1147], [106, 927, 362], [90, 398, 2483]]);
    assert_eq!(m.det().unwrap(), Zp::from(2634).into());
    assert_eq!(
        m.inverse().unwrap().map(|x| x.to_element().unwrap()) * m,
        SMatrix::identity(m.ring(), Const)
    );
}

#[test]
fn smith_forms() {
    let m = SMatrix::<Zp<2, 3>, 3, 3>::from([[4, 2, 6], [4, 5, 6], [8, 8, 2]]);
    assert!(
        m.smith()
            .unwrap()
            .valuations()
            .eq([Some(0), Some(1), Some(2)])
    );
    assert!(
        SMatrix::<Zp<2, 3>, 1, 2>::from([[1, 1]])
            .smith()
            .unwrap()
            .valuations()
            .eq([Some(0)])
    );
}

#[test]
fn a_vague_entry_is_never_an_exact_zero() {
    let near = |value: i32, precision| Qp::<5, 10>::from(value).with_precision(precision);
    let product = SMatrix::<Qp<5, 10>, 2, 2>::from([[1, 2], [3, 4]])
        * SMatrix::from([[near(1, 5)], [near(0, 1)]]);
    assert_eq!(product, SMatrix::from([[near(1, 1)], [near(3, 1)]]));
    let m =
        SMatrix::<Qp<5, 10>, 2, 2>::from([[near(1, 10), near(0, 10)], [near(0, 1), near(1, 10)]]);
    assert_eq!(m.inverse().unwrap()[(1, 0)].to_string(), "O(5)");

    let ring = DynZpRing::new(37, 5).unwrap();
    let vague = DMatrix::from_rows(ring, &[[Ball::big_o(ring, 1).unwrap()]]).unwrap();
    assert_eq!(vague.det().unwrap().to_string(), "O(37)");
    assert_eq!(vague.rank().unwrap().exact(), None);
    assert_eq!(
        DMatrix::<Ball<_>>::identity(ring, 4)
            .rank()
            .unwrap()
            .exact(),
        Some(4)
    );
}
