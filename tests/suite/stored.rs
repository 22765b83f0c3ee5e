//! The serde format. The files in `tests/data/format-1` must stay readable for good.

use std::fmt::Debug;

use dvr::stats::{Experiment, Tally};
use dvr::{AnyRing, Ball, DMatrix, DynZpRing, Extension, Poly, Qp, Ring, SMatrix, Series, ZpRing};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{from_str, to_string};

use crate::balls::random_ball;
use crate::oracle::*;

const BALL: &str = include_str!("../data/format-1/ball.json");
const MATRIX: &str = include_str!("../data/format-1/matrix.json");
const TALLY: &str = include_str!("../data/format-1/tally.json");

#[test]
fn stored_samples_open() {
    let ball: Qp<5, 4> = from_str(BALL).unwrap();
    assert_eq!(
        (ball.to_string(), to_string(&ball).unwrap()),
        ("2*5^-2 + 5^-1 + O(5)".into(), BALL.trim().into())
    );
    assert_eq!(
        from_str::<Ball<DynZpRing>>(BALL).unwrap().to_string(),
        ball.to_string()
    );
    assert_eq!(
        from_str::<SMatrix<Series<2, 3>, 1, 2>>(MATRIX)
            .unwrap()
            .to_string(),
        "Mat([t + t^2 + O(t^3), O(t^3)])"
    );
    let poly: Poly<Extension<Extension<DynZpRing>>> =
        from_str(include_str!("../data/format-1/poly-over-tower.json")).unwrap();
    assert_eq!(poly.to_string(), "X + ((a + 2)*pi + O(pi^3))");
    let any: Poly<AnyRing> =
        from_str(include_str!("../data/format-1/poly-over-tower.json")).unwrap();
    assert_eq!(to_string(&any).unwrap(), to_string(&poly).unwrap());
    // This also pins the matrices that a seed gives, without which old and new tallies could not
    // merge.
    let experiment = Experiment::new(ZpRing::<3, 9>::new(), 3, 7)
        .unwrap()
        .with_blocks(&[1, 2])
        .unwrap()
        .with_gauss();
    assert_eq!(
        from_str::<Tally>(TALLY).unwrap(),
        experiment.run(0..8).unwrap()
    );
}

/// Through a format in text, two that find fields by position, and one that names them in binary.
#[track_caller]
fn assert_survives<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    assert_eq!(from_str::<T>(&to_string(value).unwrap()).unwrap(), *value);
    assert_eq!(
        postcard::from_bytes::<T>(&postcard::to_allocvec(value).unwrap()).unwrap(),
        *value
    );
    let config = bincode::config::standard();
    let bytes = bincode::serde::encode_to_vec(value, config).unwrap();
    let (decoded, len) = bincode::serde::decode_from_slice::<T, _>(&bytes, config).unwrap();
    assert_eq!((&decoded, len), (value, bytes.len()));
    let mut bytes = Vec::new();
    ciborium::into_writer(value, &mut bytes).unwrap();
    assert_eq!(ciborium::from_reader::<T, _>(&bytes[..]).unwrap(), *value);
}

#[test]
fn values_survive_a_round_trip() {
    fn run<R: Ring, D: Domain>(model: &Model<R, D>) {
        let ring = model.ring;
        let mut rng = rng(1);
        let elements = model.matrix(Family::Sparse, 2, 3, &mut rng);
        assert_survives(&elements);
        elements.iter().for_each(assert_survives);
        let balls = DMatrix::from_fn(ring, 5, 6, |_, _| random_ball(model, &mut rng));
        assert_survives(&balls);
        balls.iter().for_each(assert_survives);
        let poly = Poly::new(ring, balls.as_slice().to_vec()).unwrap();
        assert_survives(&poly);
        assert_survives(&DMatrix::from_fn(ring, 1, 2, |_, _| poly.clone()));
    }
    run(&integers(ZpRing::<5, 20>::new()));
    run(&polynomials(dvr::DynSeriesRing::new(2, 3).unwrap())
        .unramified(2)
        .eisenstein(2));
    (0..625)
        .map(dvr::Zp::<5, 4>::from)
        .for_each(|x| assert_survives(&x));
    assert_survives(&from_str::<Tally>(TALLY).unwrap());
}

#[test]
fn damaged_data_is_refused() {
    for (old, new, cause) in [
        ("\"format\":1", "\"format\":2", "format 2"),
        ("\"prime\":5", "\"prime\":6", "not prime"),
        ("\"precision\":4", "\"precision\":4000000000", "limit"),
        ("\"precision\":4", "\"precision\":2", "more digits"),
        ("[2,1,0]", "[2,5,0]", "less than the prime"),
        ("\"prec\":1", "\"prec\":2", "do not run"),
        (",\"prec\":1", "", "missing field"),
        ("-2", "9223372036854775807", "limit"),
        ("false", "true", "different rings"),
    ] {
        let error = from_str::<Ball<DynZpRing>>(&BALL.replace(old, new))
            .unwrap_err()
            .to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(from_str::<Qp<5, 5>>(BALL).is_err() && from_str::<dvr::Zp<5, 4>>(BALL).is_err());
    assert!(from_str::<SMatrix<Series<2, 3>, 2, 1>>(MATRIX).is_err());
    assert!(
        from_str::<DMatrix<Series<2, 3>>>(
            &MATRIX.replace("\"rows\":1", "\"rows\":18446744073709551615")
        )
        .is_err()
    );
    assert!(from_str::<Tally>(&TALLY.replace("\"end\":8", "\"end\":9")).is_err());
    assert!(from_str::<Tally>(&TALLY.replace("\"precision\":9", "\"precision\":0")).is_err());
}

#[test]
fn long_and_empty_matrices_read_back() {
    let ring = ZpRing::<5, 4>::new();
    for (rows, cols) in [(40_000, 1), (1, 40_000), (40_000, 0)] {
        let matrix = DMatrix::random(ring, rows, cols, &mut rng(1));
        let bytes = postcard::to_allocvec(&matrix).unwrap();
        assert!(postcard::from_bytes::<DMatrix<_>>(&bytes).unwrap() == matrix);
        if cols > 0 {
            assert!(matrix.to_string().parse::<DMatrix<_>>().unwrap() == matrix);
        }
    }
}

#[test]
fn what_would_not_read_back_is_not_written() {
    let empty = DMatrix::<Qp<5, 4>>::zeros(ZpRing::new(), usize::MAX, 0);
    assert!(to_string(&empty).unwrap_err().to_string().contains("limit"));
}

#[test]
fn a_format_with_no_null_is_named_as_the_cause() {
    let dropped = to_string(&Qp::<5, 4>::from(7))
        .unwrap()
        .replace(",\"prec\":null", "");
    let error = from_str::<Qp<5, 4>>(&dropped).unwrap_err().to_string();
    assert!(error.contains("TOML"), "{error}");
}

#[test]
fn a_tower_has_a_limited_number_of_steps() {
    let tally = |steps: u64| {
        let step = r#"{"kind":"unramified","polynomial":[[1]]}"#;
        let steps = vec![step; steps as usize].join(",");
        let ring = format!("\"series\":false,\"extensions\":[{steps}]");
        from_str::<Tally>(&TALLY.replace("\"series\":false", &ring))
    };
    assert_eq!(tally(dvr::limits::EXTENSION_STEPS).unwrap().samples(), 8);
    for steps in [dvr::limits::EXTENSION_STEPS + 1, 30_000] {
        let error = tally(steps).unwrap_err().to_string();
        assert!(error.contains("number of steps"), "{error}");
    }
}
