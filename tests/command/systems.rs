//! Linear systems, and the forms that a matrix takes first.

use serde_json::{Value, json};

use crate::{json, run, scratch};

/// The units of a matrix of p-adic integers, with "0" for a zero.
fn units(matrix: &Value) -> Vec<Vec<&str>> {
    let rows = matrix.as_array().unwrap().iter();
    rows.map(|row| {
        row.as_array()
            .unwrap()
            .iter()
            .map(|x| x["unit"].as_str().unwrap())
            .collect()
    })
    .collect()
}

#[test]
fn a_matrix_is_turned_and_formed_before_the_operation() {
    let show = |flags: &str| {
        json(
            &format!("show --prime 7 --prec 2 {flags} -"),
            "[1, 2; 3, 4]",
        )["M"]
            .clone()
    };
    assert_eq!(units(&show("--transpose")), [["1", "3"], ["2", "4"]]);
    assert_eq!(units(&show("--apply M^2+1")), [["8", "10"], ["15", "23"]]);
    assert_eq!(
        units(&show("--apply 1-M --transpose")),
        [["0", "46"], ["47", "46"]]
    );
    assert_eq!(
        units(&show("--apply -M*(M-5)/2")),
        [["48", "0"], ["0", "48"]]
    );
    assert_eq!(
        show("--apply M-1/14")[0][0],
        json!({"val": -1, "unit": "178", "prec": 2})
    );
    assert_eq!(show("--apply M-1 --exact")[0][0]["prec"], Value::Null);
    for (formula, input, cause) in [
        ("Mod(M,7)", "[1]", "may only be added"),
        ("3", "[1]", "called M"),
        ("M-x", "[1]", "`x`"),
        ("M^2", "[1, 2]", "square"),
    ] {
        let run = run(
            &format!("show --prime 7 --prec 2 --apply {formula} -"),
            input,
        );
        assert!(run.code == 2 && run.err.contains(cause), "{}", run.err);
    }
}

#[test]
fn systems_on_the_left_and_of_any_shape() {
    let vector = scratch("sage-vector.txt", "(23 + O(7^2), 34 + O(7^2))");
    let solve = |flags: &str, m| json(&format!("solve --rhs {vector} {flags} -"), m);
    assert_eq!(units(&solve("--left", "[1, 2; 3, 4]")["X"]), [["5", "6"]]);
    assert_eq!(
        units(&solve("--transpose", "[1, 2; 3, 4]")["X"]),
        [["5"], ["6"]]
    );
    let wide = solve("--general", "[1, 0, 48; 0, 1, 47]");
    assert_eq!(units(&wide["X"]), [["23"], ["34"], ["0"]]);
    assert_eq!(units(&wide["kernel"]), [["1"], ["2"], ["1"]]);
    assert_eq!(wide["certain"], true);
    assert_eq!(
        run(&format!("solve --rhs {vector} --general -"), "[1; 1]").code,
        1
    );
    let kernel = json("kernel --left --prime 7 --prec 2 -", "[1; 46]");
    assert_eq!(units(&kernel["kernel"]), [["3", "1"]]);
}

#[test]
fn a_formula_keeps_what_its_matrices_determine() {
    let m = "[1, 1; 1, 26]";
    let with = format!("--with A={}", scratch("with.txt", m));
    let get = |call: &str, input| json(&format!("{call} --prime 5 --prec 8 -"), input);
    assert_eq!(get("show --apply (M^-1)^-1", m)["M"], get("show", m)["M"]);
    // Each result of a conjugate is that of the matrix itself, where intervals lose four digits.
    for (operation, key) in [("det", "det"), ("charpoly", "charpoly")] {
        let call = format!("{operation} --apply A^-1*M*A {with}");
        assert_eq!(
            get(&call, "[2, 1; 0, 3]")[key],
            get(operation, "[2, 1; 0, 3]")[key]
        );
    }
    let slopes = get(&format!("slopes --apply A^-1*M*A {with}"), "[2, 1; 0, 5^5]");
    assert_eq!(slopes["undecided"], 0);
    assert_eq!(get("lu --apply 1/M^-1", m)["U"], get("lu", m)["U"]);
    let exact = get(
        &format!("inverse --exact --apply M/A {with}"),
        "[1, 1; 1, 1 + 5^20]",
    );
    assert_eq!(exact["inverse"][1][1]["val"], -18);

    let refused = |flags: &str, input| run(&format!("det --prime 5 --prec 2 {flags} -"), input);
    assert_eq!(refused("--apply M^-1", m).code, 1);
    assert!(
        refused(&format!("--apply M*A {with}"), "[1]")
            .err
            .contains("A: ")
    );
    let large = run("det --prime 5 --prec 2 --apply M^2 --random 17", "");
    assert!(large.code == 0 && large.err.contains("by intervals"));
}

#[test]
fn a_formula_is_called_tight_only_where_that_is_known() {
    let is_tight =
        |flags: &str, input| json(&format!("charpoly {flags} -"), input)["tight"][0].clone();
    // The constant terms are O(5^8) and 0.
    assert_eq!(
        is_tight("--exact --apply M^2-2*M+1", "[-1, 0; 0, 1 + O(5^4)]"),
        false
    );
    assert_eq!(is_tight("--apply M*M-M*M", "[O(5^0)]"), false);

    let call = format!(
        "solve --exact --apply M --rhs {} -",
        scratch("exact-rhs.txt", "[1/3; 417; 1]")
    );
    assert_eq!(
        json(&call, "[1, 0, 0; 1, 1, 0; 0, 0, 1 + O(5^4)]")["X"][1][0]["val"],
        4
    );
}
