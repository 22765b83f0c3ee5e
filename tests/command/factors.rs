//! The factorizations, and what their reports say of precision.

use serde_json::{Value, json};

use crate::{json, run};

#[test]
fn each_operation_prints_its_keys() {
    let m = "[5, 1; 1, 1]";
    let get = |operation: &str| json(&format!("{operation} --prime 5 --prec 10 -"), m);
    let pole = json!({"val": -1, "unit": "1", "prec": 8});
    for operation in [
        "lu",
        "lu --l-only",
        "lu --blocks 1,1",
        "lu --method gauss",
        "lu --method lifted",
        "lu --method unit-lower --blocks 1,1",
    ] {
        assert_eq!(
            get(operation)["L"][1],
            json!([pole, {"val": 0, "unit": "1", "prec": null}]),
            "{operation}"
        );
    }
    assert_eq!(
        get("det")["det"],
        json!({"val": 0, "unit": "4", "prec": 10})
    );
    assert_eq!(get("inverse")["inverse"][0][0]["unit"], "7324219");
    assert_eq!(get("smith --transforms")["valuations"], json!([0, 0]));
    assert_eq!(
        get("hermite")["H"][1][0],
        json!({"val": null, "unit": "0", "prec": null})
    );
    assert_eq!(
        get("lv")["L"][0][1],
        json!({"val": 10, "unit": "0", "prec": 10})
    );
    assert_eq!(get("lv --method recursive"), get("lv"));
    assert_eq!(get("plu --certified")["P"][0][1]["unit"], "1");
    assert_eq!(
        (&get("rank")["rank_at_least"], &get("kernel")["kernel"]),
        (&json!(2), &json!([[], []]))
    );
    assert_eq!(
        json("det --prime 3 --prec 4 --series -", "[t + 2*t^3]")["det"],
        json!({"val": 1, "unit": [1, 0, 2], "prec": 4})
    );
    assert_eq!(
        json("det --prime 5 --prec 4 -", "[1/25, 0; 0, 1/5]")["det"],
        json!({"val": -3, "unit": "1", "prec": 2})
    );
    assert_eq!(
        json(
            "det --prime 5 --prec 5 --unramified 2 --eisenstein X^2-5 -",
            "[a, pi; pi, a]"
        )["det"]["text"],
        "3 + 3*pi^2 + 4*pi^4 + O(pi^5)"
    );
}

#[test]
fn unequal_precisions_are_kept() {
    let graded = "[1 + O(3^2), 0, 0; 0, 27 + O(3^5), 729 + O(3^8); 0, 81 + O(3^6), 4374 + O(3^9)]";
    assert_eq!(
        json("det --exact -", graded)["det"],
        json!({"val": 10, "unit": "1", "prec": 12})
    );
    assert_eq!(
        json("smith --exact -", graded)["valuations"],
        json!([0, 3, 7])
    );
    assert_eq!(
        json("inverse --exact -", graded)["inverse"][0][1]["prec"],
        Value::Null
    );
    assert!(run("det -", graded).err.contains("--exact"));
    assert_eq!(run("det --exact -", graded).err, "");
    assert_eq!(
        run("det -", "[1 + O(5^9), O(5^2); O(5^9), 1 + O(5)]").err,
        ""
    );

    let l = run("lu --l-only --prime 5 --prec 6 -", "[125, 1; 1, 1]").out;
    assert_eq!(
        json("det --exact --prec 6 -", &l)["det"],
        json!({"val": 0, "unit": "1", "prec": null})
    );
}

#[test]
fn digits_lost_count_from_the_first_digit() {
    let remark = |arguments, input| {
        run(arguments, input)
            .out
            .lines()
            .last()
            .unwrap()
            .to_string()
    };
    assert!(
        remark("det --prime 5 --prec 4 -", "[1, 1; 1, 126]")
            .ends_with("digits: 1, from 4; digits lost: 3")
    );
    let all_lost = remark("det --prime 5 --prec 4 -", "[1, 1; 1, 1]");
    assert!(
        all_lost.contains("no non-zero digit") && all_lost.ends_with("digits lost: 4"),
        "{all_lost}"
    );
    assert!(remark("det -", "[5 + O(5^4)]").ends_with("digits: 3, from 3; digits lost: 0"));

    let stalks = r#"{"points": [{"poly": [0, 1], "exponents": [0, 1], "matrix": [["1 + O(5^4)", "2"], ["3", "4"]]}]}"#;
    let sheaf = run("sheaf --prime 5 --prec 10 -", stalks).out;
    let loss = sheaf
        .lines()
        .find_map(|line| line.strip_prefix("loss = ")?.strip_suffix(';'))
        .unwrap();
    assert!(
        sheaf.contains(&format!(
            "from 4; digits lost: {}",
            loss.parse::<i64>().unwrap().max(0)
        )),
        "{sheaf}"
    );
}

#[test]
fn lowering_and_timing_are_said_on_standard_error() {
    assert!(
        run("det --prec 3 -", "[1 + O(5^9)]")
            .err
            .contains("below the 9 digits")
    );
    let timed = run(
        "lu --prime 5 --prec 20 --random 9 --time --quiet --threads 1",
        "",
    );
    assert!(
        timed.out.is_empty()
            && timed
                .err
                .strip_prefix("seconds: ")
                .unwrap()
                .trim()
                .parse::<f64>()
                .is_ok()
    );
    assert!(run("--help", "").out.contains("Examples:"));
}
