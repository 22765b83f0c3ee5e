//! `--exact` on integers and fractions.

use serde_json::{Value, json};

use crate::{json, run};

fn exactly(valuation: i64, unit: &str) -> Value {
    json!({"val": valuation, "unit": unit, "prec": null})
}

#[test]
fn exact_input_gives_exact_ranks_zeros_and_multiplicities() {
    let get = |call: &str, input| json(&format!("{call} --exact -"), input);
    assert_eq!(
        get("det --prime 5 --prec 3", "[1, -1; -1, 3126]")["det"],
        exactly(5, "1")
    );
    assert_eq!(
        get("rank --prime 5 --prec 4", "[1/3, 1; 1, 3]")["rank_at_most"],
        1
    );
    let form = get("hermite --prime 5 --prec 4", "[5, 10; 2, 4; 1, 2]");
    assert_eq!(form["H"][0][0], exactly(1, "1"));
    let roots = get("roots --prime 3 --prec 1", "[10, -11, 1]");
    assert_eq!(roots["roots"], json!([exactly(0, "1"), exactly(0, "10")]));
    let eigen = get(
        "eigen --values --prime 7 --prec 4",
        "[3, 1, 1; 1, 3, 1; 1, 1, 3]",
    );
    assert_eq!(eigen["clusters"], json!([exactly(0, "2")]));
    assert_eq!(
        (&eigen["cluster_sizes"], &eigen["multiple"]),
        (&json!([2]), &json!([true]))
    );
    assert!(eigen.get("vectors").is_none());
    let shifted = get("rank --prime 5 --prec 4 --apply M-10/3", "[1/3, 1; 1, 3]");
    assert_eq!(shifted["rank_at_most"], 1);
}

#[test]
fn a_zero_that_cannot_be_shown_gets_a_note() {
    let done = run(
        "det --exact --prime 5 --prec 4 --unramified X^2+2 -",
        "[a, 1; -2, a]",
    );
    assert!(
        done.code == 0 && done.err.contains("no bound shows a zero"),
        "{}",
        done.err
    );
}
