//! Reading matrices and rings.

use serde_json::{Value, json};

use crate::{json, run};

#[test]
fn files_are_read_whatever_their_form() {
    let expected = run("lu --prime 7 --prec 4 tests/data/inputs/plain.txt", "").out;
    assert!(expected.contains("digits lost: 2"));
    assert_eq!(
        run("lu tests/data/inputs/series-rows.txt", "").out,
        expected
    );
    let x = json(
        "solve --rhs tests/data/inputs/table.csv tests/data/inputs/tuples.txt",
        "",
    );
    assert_eq!(
        (&x["X"][2][2]["unit"], &x["X"][2][1]["unit"]),
        (&json!("1"), &json!("0"))
    );
    let plu = json(
        "simultaneous --blocks 1,2 --blocks 2,1 tests/data/inputs/tuples.txt tests/data/inputs/table.csv",
        "",
    );
    assert_eq!(
        (&plu["L1"][2][1]["prec"], &plu["L2"][1][0]["prec"]),
        (&Value::Null, &Value::Null)
    );
}

#[test]
fn output_reads_back() {
    for ring in [
        "--prime 3",
        "--prime 2 --series",
        "--prime 2 --unramified 3",
        "--prime 3 --series --eisenstein X^2-t",
    ] {
        let inverse = format!("inverse {ring} --prec 8 --random 3 --seed 1");
        let expected = json(&inverse, "");
        let most = expected["inverse"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|row| row.as_array().unwrap())
            .map(|x| x["prec"].as_i64())
            .max();
        assert!(most >= Some(Some(1)));
        for printed in [run(&inverse, "").out, expected.to_string()] {
            assert_eq!(
                json(&format!("show {ring} -"), &printed)["M"],
                expected["inverse"],
                "{printed}"
            );
        }
    }
    assert_eq!(
        json("show --eisenstein X^2-5 -", "[1 + O(5^3), O(pi^2)]")["M"][0][0]["prec"],
        6
    );
    assert_eq!(
        json("show --unramified 2 --prec 2 -", "[Mod(1, 25)*a]")["M"][0][0]["text"],
        "a + O(5^2)"
    );
    let lu = run("lu --prime 5 --prec 10 -", "[5, 1; 1, 1]").out;
    assert_eq!(
        json("show --matrix U -", &lu)["M"][1][1],
        json!({"val": -1, "unit": "4", "prec": 8})
    );
}

#[test]
fn exact_entries_may_be_longer_than_the_precision() {
    let det = |flags: &str, matrix| {
        json(&format!("det --exact --prime 5 --prec 2 {flags}-"), matrix)["det"].clone()
    };
    // 5^10 + 1 and 1 agree to far more than two digits.
    for matrix in [
        "[9765626, 1; 1, 1]",
        "[1 + 5^10, 1; 1, 1]",
        "[2*4882813, 1; 1, 1]",
    ] {
        assert_eq!(
            (&det("", matrix)["val"], &det("", matrix)["unit"]),
            (&json!(10), &json!("1")),
            "{matrix}"
        );
    }
    assert_eq!(det("--series ", "[1 - t^9, 6; 1, Mod(1, 5)]")["val"], 9);
    assert_eq!(
        det("", "[5^5 - 1]"),
        json!({"val": 0, "unit": "3124", "prec": null})
    );
    let cut = "det --exact --prime 2 --prec 3 --unramified X^2+X+1+2^8 -";
    assert_eq!(
        json(cut, "[a, 1, 0; 0, a + 1, 1; 1, 0, 1]")["det"]["val"],
        8
    );
    assert_eq!(det("", "[-5]"), json!({"val": 1, "unit": "24", "prec": 3}));
    assert_eq!(
        det("", "[1/15]"),
        json!({"val": -1, "unit": "42", "prec": 2})
    );
    assert_eq!(
        run("inverse --exact --prime 5 --prec 2 -", "[1, 2; 2, 4]").code,
        1
    );
}

#[test]
fn the_polynomial_of_the_generator_is_never_silent() {
    let square = |flags: &str, text| run(&format!("show --apply M^2 {flags}-"), text);
    let sage = "[a + O(5^2)]";
    let chosen = square("--unramified 2 ", sage);
    assert!(
        chosen.err.contains("X^2 + 2") && chosen.err.contains("--unramified 'POLYNOMIAL'"),
        "{}",
        chosen.err
    );
    assert!(chosen.out.contains("a is a root of X^2 + 2"));
    let given = square("--unramified X^2+4*X+2 ", sage);
    assert_eq!(given.err, "");
    assert!(
        given.out.contains("a + 3 + (4*a + 4)*5 + O(5^2)"),
        "{}",
        given.out
    );
    assert_eq!(square("--unramified 2 ", "[3 + O(5^2)]").err, "");
    assert_eq!(
        json("show --unramified 2 -", sage)["generator_polynomial"],
        "X^2+2"
    );

    let pari = "[Mod((1 + O(5^2))*y, y^2 + 4*y + 2)]";
    for flags in ["", "--unramified 2 ", "--unramified X^2+4*X+2 "] {
        assert_eq!(square(flags, pari).out, given.out);
    }
    assert_eq!(square("--unramified X^2+2 ", pari).code, 2);
    assert_eq!(square("--unramified 3 ", pari).code, 2);
    assert!(
        square("", "[Mod((1 + O(5^2))*y, y^2 - 5)]")
            .out
            .contains("[pi^2 + O(pi^5)]")
    );
}

#[test]
fn trailing_separators_get_a_note() {
    let run = run("det --prime 5 --prec 2 -", "1,2,\n3,9,\n");
    assert!(run.out.contains("det = 3 + O(5^2)") && run.err.contains("ends with a separator"));
}

#[test]
fn a_polynomial_may_start_with_a_minus_sign() {
    for (flag, constant) in [("eisenstein", "-5"), ("unramified", "-2")] {
        let det = |polynomial| {
            json(
                &format!("det --prime 5 --prec 4 --{flag} {polynomial} -"),
                "[7]",
            )
        };
        assert_eq!(
            det(format!("{constant}+X^2"))["det"],
            det(format!("X^2{constant}"))["det"]
        );
    }
}
