//! Matrices whose results were worked out by hand.

use dvr::{Ball, DMatrix, Dim, DynZpRing, Extension, Matrix, Qp, Ring, SMatrix, Zp};

fn heap(prime: u64, precision: u32, text: &str) -> DMatrix<Ball<DynZpRing>> {
    DMatrix::parse(DynZpRing::new(prime, precision).unwrap(), text).unwrap()
}

fn printed<'a, R: Ring>(balls: impl IntoIterator<Item = &'a Ball<R>>) -> Vec<String> {
    balls.into_iter().map(Ball::to_string).collect()
}

#[test]
fn a_graded_matrix() {
    fn check<R: Ring, D: Dim>(m: Matrix<Ball<R>, D, D>) {
        let charpoly = m.charpoly().unwrap();
        for (power, (value, precision)) in [(-59049, 12), (63450, 5), (-4402, 2)]
            .into_iter()
            .enumerate()
        {
            let found = charpoly.coefficient(power);
            assert!(found.overlaps(&Ball::integer(m.ring(), value)) && charpoly.is_tight(power));
            assert_eq!(found.precision(), Some(precision));
        }
        let slopes: Vec<_> = m
            .slopes()
            .unwrap()
            .slopes()
            .map(|s| s.valuation().to_integer())
            .collect();
        assert_eq!(slopes, [0, 3, 7]);
        let eigen = m.eigen().unwrap();
        let values = printed(eigen.pairs().iter().map(|pair| pair.value()));
        assert_eq!(values, ["1 + O(3^2)", "3^3 + O(3^5)", "3^7 + O(3^9)"]);
    }
    let text = "[1 + O(3^2), 0, 0; 0, 27 + O(3^5), 729 + O(3^8); 0, 81 + O(3^6), 4374 + O(3^9)]";
    check(heap(3, 2, text));
    check(text.parse::<SMatrix<Qp<3, 6>, 3, 3>>().unwrap());
}

#[test]
fn a_frobenius_matrix() {
    let m = heap(7, 3, "[14 + O(7^3), 3 + O(7^2); 147 + O(7^3), 5 + O(7^2)]");
    let expected = [(-371, 3), (-19, 2)].map(|(c, n)| Ball::integer(m.ring(), c).with_precision(n));
    assert_eq!(
        m.charpoly().unwrap().to_poly().coefficients()[..2],
        expected
    );
}

#[test]
fn entries_on_no_cycle_do_not_count() {
    let m = heap(
        5,
        6,
        "[2 + O(5^6), O(5^-3), O(5^0); 0, 3 + O(5^6), O(5^0); 0, 0, 0]",
    );
    let charpoly = m.charpoly().unwrap().to_poly();
    assert_eq!(
        printed(&charpoly.coefficients()[..2]),
        ["0", "1 + 5 + O(5^6)"]
    );
    assert_eq!(m.slopes().unwrap().zeros(), 1);
    assert_eq!(m.eigen().unwrap().others(), 0);
}

#[test]
fn poles_scale_each_coefficient() {
    let m = heap(5, 6, "[1/25 + O(5^2), O(5^2); O(5^2), 2/25 + O(5^2)]");
    assert_eq!(
        m.charpoly().unwrap().coefficient(0).to_string(),
        "2*5^-4 + O(5^0)"
    );
    assert_eq!(
        m.eigen().unwrap().pairs()[1].value().to_string(),
        "2*5^-2 + O(5^2)"
    );
}

/// The first order of c_2 is ∞ here, but two errors together move it.
#[test]
fn the_first_order_is_not_enough() {
    let charpoly = SMatrix::<Zp<5, 3>, 3, 3>::from([[0; 3]; 3])
        .charpoly()
        .unwrap();
    assert_eq!(format!("{charpoly:?}"), "[O(5^9), O(5^6), O(5^3), 1]");
}

/// Z/2³ does not tell X² − 2 from X² + 6, and c_2 = 10 has other digits past π⁶ in each.
#[test]
fn a_ramified_ring_claims_no_digit_that_its_polynomial_lacks() {
    let base = DynZpRing::new(2, 3).unwrap();
    let ring = Extension::eisenstein(base, 2, &[-2, 0, 1].map(|c| base.integer(c))).unwrap();
    let charpoly = DMatrix::<dvr::Element<_>>::identity(ring, 5)
        .charpoly()
        .unwrap();
    assert_eq!(charpoly.coefficient(3).precision(), Some(6));
}

#[test]
fn shapes() {
    let wide = heap(5, 3, "[1, 2]");
    assert!(wide.charpoly().is_err() && wide.hessenberg().is_err());
    assert!(wide.adjugate().is_err() && wide.eigen().is_err() && wide.slopes().is_err());
    let empty = DMatrix::<Ball<_>>::zeros(wide.ring(), 0, 0);
    assert_eq!(empty.charpoly().unwrap().to_poly().to_string(), "1");
    assert_eq!(
        empty.eigen().unwrap().others() + empty.adjugate().unwrap().nrows(),
        0
    );
}

/// The largest entry of a lift's eigenvector is here made of digits that other lifts do not have.
#[test]
fn a_diagonal_conjugation_hides_no_eigenvalue() {
    for (text, second) in [
        ("[1 + O(5^4), 0; O(5^0), 26 + O(5^4)]", "1 + 5^2 + O(5^4)"),
        ("[1 + O(5^4), 0; O(5), 126 + O(5^4)]", "1 + 5^3 + O(5^4)"),
        (
            "[1 + O(5^4), O(5^8); O(5^0), 26 + O(5^4)]",
            "1 + 5^2 + O(5^4)",
        ),
        ("[1 + O(5^4), O(5^8); O(5^0), 6 + O(5^4)]", "1 + 5 + O(5^4)"),
    ] {
        let eigen = heap(5, 8, text).eigen().unwrap();
        let values = printed(eigen.pairs().iter().map(|pair| pair.value()));
        assert_eq!(values, ["1 + O(5^4)", second], "{text}");
    }
}

#[test]
fn an_exact_coefficient_is_tight() {
    let charpoly = heap(2, 5, "[1, 1; 1, 1]").charpoly().unwrap();
    assert!(charpoly.coefficient(0).is_exact_zero() && charpoly.is_tight(0));
}

/// Each ring draws another lift, and those need not agree even modulo π.
#[cfg(feature = "factors")]
#[test]
fn with_no_known_digit_each_coefficient_has_the_precision_of_a_scalar_matrix() {
    for (prime, precision, d) in (2..20).flat_map(|n| [(5, n, 2), (3, n, 3), (2, n, 5)]) {
        let ring = DynZpRing::new(prime, precision).unwrap();
        let m = DMatrix::from_fn(ring, d, d, |_, _| Ball::big_o(ring, 6).unwrap());
        let expected = (1..=d as i64).rev().map(|k| Some(6 * k)).chain([None]);
        let factor = m.split().unwrap().remove(0).factor().poly().clone();
        assert!(
            factor
                .coefficients()
                .iter()
                .map(Ball::precision)
                .eq(expected.clone()),
            "{factor}"
        );
        assert!(
            m.charpoly()
                .unwrap()
                .coefficients()
                .map(|c| c.precision())
                .eq(expected)
        );
    }
}
