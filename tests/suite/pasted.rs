//! Vectors, source forms, digits and polmods, as Sage, Magma and PARI write them.

use dvr::text::Document;
use dvr::{
    Ball, DMatrix, DVector, DynZpRing, Element, Extension, Qp, Ring, SMatrix, SVector, Series, Zp,
};

type Z = Zp<5, 3>;

fn refusal(text: &str) -> String {
    text.parse::<DMatrix<Qp<5, 3>>>()
        .unwrap_err()
        .cause()
        .to_string()
}

#[test]
fn vectors_and_rows_in_parentheses() {
    for text in [
        "(1 + O(5^3), 2 + O(5^3))",
        "vector(R, [1, 2])",
        "Vector(R, 2, [1, 2])",
        "v = (1, 2);",
    ] {
        assert_eq!(text.parse(), Ok(DMatrix::<Z>::from([[1], [2]])), "{text}");
        assert_eq!(
            text.parse(),
            Ok(SMatrix::<Z, 1, 2>::from([[1, 2]])),
            "{text}"
        );
    }
    assert_eq!("[1, 2]".parse(), Ok(DVector::<Z>::from([1, 2])));
    assert_eq!("(1 -2)".parse(), Ok(SVector::<Z, 2>::from([1, -2])));
    let magma = "(3*7 + O(7^4) -2 + O(7^4))\n(      O(7^4)  1 + O(7^4))\n";
    assert_eq!(
        magma.parse(),
        Ok(DMatrix::<Zp<7, 4>>::from([[21, -2], [0, 1]]))
    );
    // Parentheses around single entries are still a table's.
    assert_eq!("(1 + 2) (4 - 3)".parse(), Ok(DMatrix::<Z>::from([[3, 1]])));
    for text in ["(1 2\n 3 4)", "(1, 2\n-3, 4)"] {
        assert!(refusal(text).contains("one wrapped row"));
    }
    assert!(refusal("(1,234)\n(5,678)").contains("expected"));
    assert_eq!("(1 2\n 3)".parse(), Ok(DMatrix::<Z>::from([[1, 2, 3]])));
    assert!(refusal("(1 2)\n(3)").contains("ragged"));
    assert!(refusal("(1 2)\n3 4").contains("expected"));
}

#[test]
fn source_forms() {
    for text in [
        "Matrix(R, [[1, 2, 3], [4, 5, 6]])",
        "matrix(ZZ, 2, 3, [1, 2, 3, 4, 5, 6])",
        "M := Matrix(Integers(), 2, 3, [[1, 2, 3], [4, 5, 6]]);",
        "matrix(2, [1, 2, 3,\n 4, 5, 6])",
        "matrix(Zp(5, prec=3, type='capped-abs'), 2, 3, [1, 2, 3, 4, 5, 6])",
    ] {
        assert_eq!(
            text.parse(),
            Ok(DMatrix::<Z>::from([[1, 2, 3], [4, 5, 6]])),
            "{text}"
        );
    }
    let document = Document::new(b"Matrix(Qp(7, 9), 2, [1, 2, 3, 4])").unwrap();
    assert_eq!(
        (document.prime(), document.precision(), document.nrows()),
        (Some(7), Some(9..=9), 2)
    );
    let long = format!("matrix(R, 200, 200, [{}1])", "1, ".repeat(39_999));
    assert_eq!(Document::new(long.as_bytes()).unwrap().ncols(), 200);
    for (text, cause) in [
        ("Matrix(R, 2, [1, 2, 3, 4, 5, 6])", "columns in Magma"),
        ("matrix(R, 2, 2, [1, 2, 3])", "sizes do not fit"),
        (
            "matrix(R, 3, 2, [[1, 2, 3], [4, 5, 6]])",
            "sizes do not fit",
        ),
        ("matrix(GF(5), [[1]])", "not understood"),
        ("matrix(Zp(25), [[1]])", "must be a prime"),
        ("matrix(Zp(7), [[1]])", "the prime 7"),
        ("matrix(R, 2, 2)", "expected a list"),
    ] {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
}

#[test]
fn digits_mode() {
    for (digits, series) in [
        ("...0120", "35 + O(5^4)"),
        ("…000", "O(5^3)"),
        ("...04.31", "4 + 3/5 + 1/25 + O(5^2)"),
        ("...?.??12", "7/5^4 + O(5^-2)"),
        ("...444444100", "-100"),
    ] {
        assert_eq!(
            digits.parse::<Qp<5, 6>>().unwrap(),
            series.parse().unwrap(),
            "{digits}"
        );
    }
    assert_eq!("...1A".parse(), Ok(Zp::<11, 2>::from(21)));
    let sage = "[...001 ...120]\n[     0 ...444]";
    assert_eq!(sage.parse(), Ok(DMatrix::<Z>::from([[1, 35], [0, -1]])));
    assert_eq!(
        Document::new(sage.as_bytes()).unwrap().precision(),
        Some(3..=3)
    );
    for text in [
        "[1 + 5 + ... + O(5^9)]",
        "[1, 2, ...]",
        "[1, ..., 4]",
        "[12...34]",
        "[1 + ...4]",
    ] {
        assert!(refusal(text).contains("left out"), "{text}");
    }
    assert!(refusal("[...0150]").contains("5 is not one"));
    assert!("...01".parse::<Series<5, 2>>().is_err());
}

#[test]
fn polmods_name_their_extension() {
    let base = DynZpRing::new(5, 3).unwrap();
    let by = |constant: i8| [constant, 0, 1].map(|c| base.integer(c));
    let text = "[Mod((1 + O(5^3))*y + (2 + O(5^3)), y^2 + 2), Mod(3 + O(5^3), y^2 + 2)]";
    let document = Document::new(text.as_bytes()).unwrap();
    assert_eq!(document.extension_polynomial().as_deref(), Some("X^2+2"));
    let ring = Extension::unramified_by(base, 2, &by(2)).unwrap();
    let m: DMatrix<Element<_>> = document.to_matrix(ring).unwrap();
    assert_eq!(m.as_slice(), [ring.generator() + 2, ring.integer(3)]);
    assert!(!document.assumes_generator(ring));
    assert!(Document::new(b"[w + 2]").unwrap().assumes_generator(ring));
    assert!(!Document::new(b"[2]").unwrap().assumes_generator(ring));

    // The same polynomial modulo 25 is another one.
    let other = Extension::unramified_by(base, 2, &by(27)).unwrap();
    let error = DMatrix::<Ball<_>>::parse(other, text).unwrap_err();
    assert!(error.cause().contains("not a polynomial of the ring"));
    assert!(refusal(text).contains("not a polynomial of the ring"));
    assert!(refusal("[Mod(y, y^2 + 2), Mod(y, y^2 + 3)]").contains("different moduli"));
    for modulus in ["125*y^2 + 875", "y - y", "y^4 - 4", "y^2 + 2 # c\n + 5"] {
        assert!(
            Ball::parse(ring, &format!("Mod(y, {modulus})")).is_err(),
            "{modulus}"
        );
    }
    let short = Ball::parse(ring, "Mod(y, y^2 + (2 + O(5)))").unwrap_err();
    assert!(short.cause().contains("fewer digits"));

    let ramified = Extension::eisenstein(base, 2, &by(-5)).unwrap();
    let x = Ball::parse(ramified, "Mod((1 + O(5^2))*x + (2 + O(5^3)), x^2 - 5)").unwrap();
    assert_eq!(x.to_string(), "2 + pi + O(pi^5)");
}

#[test]
fn a_separator_may_end_every_row() {
    for text in [
        "1,2,\n3,4,\n",
        "1;2;\n3;4;",
        "1 +2,\n3 +4,",
        "\"1\",\"2\",\"\"\n\"3\",\"4\",\"\"",
    ] {
        assert_eq!(text.parse(), Ok(DMatrix::<Z>::from([[1, 2], [3, 4]])));
        assert!(
            Document::new(text.as_bytes())
                .unwrap()
                .has_trailing_separators()
        );
    }
    assert!(
        !Document::new(b"1,2\n3,4")
            .unwrap()
            .has_trailing_separators()
    );
    for text in ["1,2,\n3,4", "1,2\n3,4,", "1,2,\n3,4,5", "1,2,,\n3,4,,"] {
        assert!(refusal(text).contains("empty"), "{text}");
    }
}

#[test]
fn a_named_ring_gives_the_prime_and_the_precision() {
    for (ring, precision) in [
        ("Qp(5)", 20),
        ("Zp(5)", 20),
        ("pAdicField(5)", 20),
        ("pAdicRing(5)", 20),
        ("Zp(p=5, prec=6)", 6),
        ("Qp(5, 6, show_prec=False)", 6),
        ("pAdicField(5 : Precision := 6)", 6),
        ("ZpCA(5, 6)", 6),
        ("ZpCR(5, 6)", 6),
        ("ZpFM(5, 6)", 6),
        ("QpCR(5, 6)", 6),
        ("Zmod(25)", 2),
        ("Integers(25)", 2),
    ] {
        let text = format!("matrix({ring}, [[7, 1], [3, 4]])");
        let document = Document::new(text.as_bytes()).unwrap();
        assert_eq!(document.prime(), Some(5), "{text}");
        assert_eq!(document.precision(), Some(precision..=precision), "{text}");
        assert_eq!(
            text.parse(),
            Ok(DMatrix::<Zp<5, 2>>::from([[7, 1], [3, 4]]))
        );
    }
    assert!(refusal("matrix(Zmod(24), [[1]])").contains("24 is not a prime"));
}

#[test]
fn other_programs_write_the_same_matrix() {
    for text in [
        "[4, 2; 1, 3]*Mod(1, 125)",
        "Mod([4, 2; 1, 3], 125)",
        "MS([[4, 2], [1, 3]])",
        "R[4 2; 1 3]",
        "{{4, 2}, {1, 3}}",
        "array([[4, 2],\n       [1, 3]], dtype=object)",
    ] {
        assert_eq!(
            text.parse(),
            Ok(DMatrix::<Z>::from([[4, 2], [1, 3]])),
            "{text}"
        );
    }
    assert!(refusal("inverse([[4, 2], [1, 3]])").contains("may be an operation"));
}
