//! The reader: forms that must agree, texts that must be refused, and round trips.

use dvr::text::Document;
use dvr::{
    Ball, DMatrix, DynSeriesRing, DynZpRing, Element, Extension, Poly, Qp, Ring, SMatrix, Zp,
};
use rand::RngExt;

use crate::balls::random_ball;
use crate::oracle::*;

type Z = Zp<7, 4>;

fn samples() -> Vec<String> {
    let folder =
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/inputs")).unwrap();
    let mut texts: Vec<_> = folder
        .map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap())
        .collect();
    texts.sort();
    assert_eq!(texts.len(), 12);
    texts
}

fn read(bytes: &[u8]) -> Result<DMatrix<Z>, dvr::text::ParseError> {
    Document::new(bytes)?.to_matrix(Default::default())
}

fn sample_matrix() -> DMatrix<Z> {
    DMatrix::from([[14, -2, 5], [1, 0, -98], [59, 343, 3]])
}

#[test]
fn every_form_and_encoding_gives_the_same_matrix() {
    for text in samples() {
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            (mark.to_string() + &text)
                .encode_utf16()
                .flat_map(bytes)
                .collect::<Vec<_>>()
        };
        let changed = [
            text.clone(),
            format!("\u{feff}{text}"),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', "  # a comment\n\n"),
            text.replace('-', "−").replace(' ', "\u{a0}"),
            text.replace(", ", ",\t"),
            format!("Results of the second run\n\\\\ checked\n{text}\n\n"),
        ];
        let encoded = [
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
        ];
        for bytes in changed.map(String::into_bytes).into_iter().chain(encoded) {
            assert_eq!(
                read(&bytes),
                Ok(sample_matrix()),
                "{}",
                String::from_utf8_lossy(&bytes)
            );
        }
        let document = Document::new(text.as_bytes()).unwrap();
        assert_eq!(
            document.prime().zip(document.precision()),
            text.contains('O').then_some((7, 4..=4))
        );
    }
}

#[test]
fn a_wrap_anywhere_is_read_rightly_or_refused() {
    for text in samples().iter().filter(|text| text.contains('[')) {
        let is_delimited = text.contains(',');
        for at in 1..text.len() {
            let [bare, continued] = ["\n", "\\\n"]
                .map(|wrap| read(format!("{}{wrap}{}", &text[..at], &text[at..]).as_bytes()));
            assert_eq!(continued, Ok(sample_matrix()), "at {at} of {text}");
            assert!(
                bare.as_ref()
                    .map_or(!is_delimited, |matrix| *matrix == sample_matrix()),
                "at {at} of {text}: {bare:?}"
            );
        }
    }
}

#[test]
fn other_layouts() {
    let expected = DMatrix::<Z>::from([[1, -2], [3, 4]]);
    for text in [
        "1;-2\n3;4",
        "1\t-2\n3\t4",
        "\"1\",\"-2\"\n\"3\",\"4.0\"\n,\n",
        "first,second\n1,-2\n3,4",
        "M = Mat([1, -2; 3, 4]);",
        "%3 = [1, 3; -2, 4]~",
        "Mat([[1, 3]~, [-2, 4]~])",
        "{[1, -2;\n 3, 4]}",
        "matrix([(1, -2), (3, 4)])",
        "array([[ 1 -2]\n [ 3  4]])",
        "[1 -2; 3 4]",
        "[1 -2\n 3 4]",
        "[2//2, -4/2; 1 + 2, 2**2] // a comment",
        "[Mod(1, 7^4), Mod(2399, 2401); 3 /* three */, 4]",
        "1 -2\n1 +\n2 4",
        "```csv\n1,-2\u{2028}3,4\n```",
        "[(1), (-2); (3), (4)]",
    ] {
        assert_eq!(read(text.as_bytes()), Ok(expected.clone()), "{text}");
    }
    assert_eq!("[1, 2]~".parse(), Ok(SMatrix::<Z, 2, 1>::from([[1], [2]])));
    assert_eq!(
        "[(1 + 1)*3, 2]".parse(),
        Ok(SMatrix::<Z, 1, 2>::from([[6, 2]]))
    );
    assert_eq!(
        "[1 - 3  2]".parse(),
        Ok(SMatrix::<Z, 1, 2>::from([[-2, 2]]))
    );
    assert_eq!("Mat(5)".parse(), Ok(SMatrix::<Z, 1, 1>::from([[5]])));
    assert_eq!("[;]".parse(), Ok(SMatrix::<Z, 0, 0>::default()));
    let two = b"L = [1, 0; 2, 1];\nU = Mat([3, 4]);";
    assert_eq!(
        Document::named(two, "U")
            .unwrap()
            .to_matrix(Default::default()),
        Ok(DMatrix::<Z>::from([[3, 4]]))
    );
    assert!(
        Document::new(two)
            .unwrap_err()
            .cause()
            .contains("several matrices (L, U)")
    );
}

#[test]
fn entries() {
    let printed = |text: &str| text.parse::<Qp<5, 4>>().unwrap().to_string();
    assert_eq!(printed("7/25"), "2*5^-2 + 5^-1");
    assert_eq!(printed("1//2"), "3 + 2*5 + 2*5^2 + 2*5^3 + O(5^4)");
    assert_eq!(printed("3*5^(-2) + O(1)"), "3*5^-2 + O(5^0)");
    assert_eq!(printed("1 + 5^9 + O(125)"), "1 + O(5^3)");
    assert_eq!(printed("1 + 5^9"), "1 + O(5^4)");
    assert_eq!(printed("4 + 4"), "3 + 5");
    assert_eq!(
        printed(&format!("1/1{}", "0".repeat(60))),
        "5^-60 + 5^-58 + 4*5^-57 + O(5^-56)"
    );

    let series = DynSeriesRing::new(5, 4).unwrap();
    for text in [
        "Mod(4, 5)*t + Mod(1, 5)*t^2 + O(t^3)",
        "-x + x^2 + O(x^3)",
        "eps*(4 + eps + O(eps^2))",
        "t/(4 - t) + O(t^3) + 2*t^2 - 2*t^2",
    ] {
        assert_eq!(
            Ball::parse(series, text).unwrap().to_string(),
            "4*t + t^2 + O(t^3)",
            "{text}"
        );
    }
    assert_eq!(
        Ball::parse(series, "(1 + t)//t^2").unwrap().to_string(),
        "t^-2 + t^-1"
    );
    let unramified = Extension::unramified(DynZpRing::new(5, 3).unwrap(), 2).unwrap();
    assert_eq!(
        Element::parse(unramified, "(w + 1) + (2*w + 3)*5 + w^2*5^2 + O(5^3)")
            .unwrap()
            .digits(),
        [1, 1, 3, 2, 3, 0]
    );
    let ramified =
        Extension::eisenstein(unramified, 2, &[-5, 0, 1].map(|c| unramified.integer(c))).unwrap();
    assert_eq!(
        Ball::parse(ramified, "a*w + 5 + O(w^3)")
            .unwrap()
            .to_string(),
        "a*pi + pi^2 + O(pi^3)"
    );
    assert_eq!(
        Ball::parse(ramified, "1 + O(5^2)").unwrap().precision(),
        Some(4)
    );
    assert!(
        Ball::parse(Extension::unramified(series, 2).unwrap(), "u + 1")
            .unwrap_err()
            .cause()
            .contains("may be")
    );
}

#[test]
fn what_is_ambiguous_or_damaged_is_refused_with_its_place() {
    let deep = "(".repeat(100_000);
    for (text, line, column, cause) in [
        ("[4 + 4*7 + ... + O(7^8)]", 1, 12, "left out"),
        ("1,2\n3,1.2E+15", 2, 3, "scientific"),
        ("[0.5, 1]", 1, 2, "decimal point"),
        ("[1, 2;\n 3]", 2, 2, "ragged"),
        ("1,,2", 1, 3, "empty"),
        ("1,2,\n3,4,5", 1, 4, "empty"),
        ("1,2,3\n4,5,", 2, 4, "empty"),
        ("1,2\n#N/A,3\n4,5", 2, 1, "spreadsheet"),
        ("#DIV/0!,2\n3,4", 1, 1, "spreadsheet"),
        ("1,(2)\n3,4", 1, 3, "negative"),
        ("1,2-\n3,4", 1, 4, "ends a cell"),
        ("1\t-\t3\n4\t-\t6", 1, 3, "cell of its own"),
        ("1 000\t2\n3 000\t4", 1, 3, "thousands"),
        ("1\u{202f}000 2", 1, 1, "thousands"),
        ("[(1), (2)]", 1, 1, "one row"),
        ("tau + 1, tau\n1, 2", 1, 1, "no meaning"),
        ("1\t\t3\n\t5\t6", 2, 2, "empty"),
        ("[O(7^4), O(5^4)]", 1, 12, "two primes"),
        ("[O(5^4)]", 1, 4, "prime given is 7"),
        ("[O(6^4)]", 1, 4, "not a prime"),
        ("[1 + O(7^2)]", 1, 2, "too little precision"),
        ("[1/7]", 1, 2, "negative valuation"),
        ("[1/0]", 1, 4, "division by zero"),
        ("[1 + t]", 1, 6, "no meaning"),
        ("1,5;2,5\n3,5;4,5", 1, 4, "mixes"),
        ("\"1,5\";2", 1, 3, "decimals or thousands"),
        ("[1,000]", 1, 4, "thousands"),
        ("[1 000, 2]", 1, 4, "separator"),
        ("NaN,2\n3,4", 1, 1, "not a number"),
        ("abc,2\n3,4", 1, 1, "no meaning"),
        ("[2t]", 1, 3, "`*`"),
        ("[1 23\n45]\n[6 7]", 2, 1, "inside a number"),
        ("[1, 2] 3", 1, 8, "end of the matrix"),
        ("[1, 2", 1, 1, "never closed"),
        ("[7^99999999999]", 1, 4, "limit"),
        ("[2^3^4]", 1, 5, "power of a power"),
        (&deep, 1, 33, "nested"),
        (&deep.replace('(', "["), 1, 33, "nested"),
        (&deep.replace('(', "{"), 1, 33, "nested"),
        (&"9".repeat(100_001), 1, 1, "limit"),
        (" # nothing\n", 2, 1, "no matrix"),
    ] {
        let error = read(text.as_bytes()).expect_err(text);
        assert!(
            error.cause().contains(cause) && (error.line(), error.column()) == (line, column),
            "{text:.40}: {error}"
        );
    }
    assert!(
        read(b"1 2 \x85 9")
            .unwrap_err()
            .cause()
            .contains("left out")
    );
    assert!("X + O(X^3)".parse::<Poly<dvr::SeriesRing<5, 3>>>().is_err());
    assert!(
        "(X + 1)^70000"
            .parse::<Poly<dvr::ZpRing<5, 3>>>()
            .unwrap_err()
            .cause()
            .contains("limit")
    );
}

#[test]
fn what_is_printed_reads_back_unchanged() {
    fn run<R: Ring, D: Domain>(model: &Model<R, D>) {
        let ring = model.ring;
        let mut rng = rng(1);
        for (rows, cols) in [(0, 2), (2, 0), (1, 1), (1, 3), (3, 1), (4, 4)] {
            let elements = model.matrix(Family::Skewed, rows, cols, &mut rng);
            assert_eq!(
                DMatrix::parse(ring, &elements.to_string()),
                Ok(elements.clone())
            );
            let balls = elements.map(|_| random_ball(model, &mut rng));
            assert_eq!(DMatrix::parse(ring, &balls.to_string()), Ok(balls.clone()));
            let polys = balls.map(|ball| {
                Poly::new(
                    ring,
                    vec![
                        ball.clone(),
                        random_ball(model, &mut rng),
                        random_ball(model, &mut rng),
                    ],
                )
                .unwrap()
            });
            assert_eq!(DMatrix::parse(ring, &polys.to_string()), Ok(polys));
            if let Ok(hermite) = elements.hermite() {
                assert_eq!(
                    DMatrix::parse(ring, &hermite.h().to_string()).as_ref(),
                    Ok(hermite.h())
                );
            }
        }
    }
    for_each_model!(run);
}

#[test]
fn damaged_texts_never_panic() {
    let mut rng = rng(2);
    let texts = samples();
    let mut outcomes = [0; 2];
    let pieces = [
        "[", "]", "(", ")", ",", ";", "\n", " ", "-", "^", "/", "\\", "\"", "O(", "t", "~", "0",
        "9", ".", "é", "=", "Mat(", "Mod(", "#", "\t",
    ];
    for _ in 0..20_000 {
        let mut bytes = texts[rng.random_range(0..texts.len())].clone().into_bytes();
        for _ in 0..rng.random_range(1..4) {
            let at = rng.random_range(0..bytes.len());
            bytes.splice(
                at..(at + rng.random_range(0..3)).min(bytes.len()),
                pieces[rng.random_range(0..pieces.len())].bytes(),
            );
        }
        let result = read(&bytes);
        if let Ok(matrix) = &result {
            assert_eq!(read(matrix.to_string().as_bytes()), result);
        }
        outcomes[usize::from(result.is_ok())] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 500), "{outcomes:?}");
}

#[test]
fn one_o_term_serves_the_whole_constant_term_of_a_polynomial() {
    let has_bare = |text: &str| {
        dvr::text::Document::polynomial(text.as_bytes())
            .unwrap()
            .has_bare_entries()
    };
    assert!(!has_bare("(1 + O(5^3))*x + 2 + 3*5 + O(5^3)"));
    assert!(has_bare("(1 + O(5^3))*x + 2"));
    assert!(has_bare("3*x + 2 + O(5^3)"));
}
