//! Characteristic polynomials, slopes and eigenvalues.

use serde_json::json;

use crate::{json, run, scratch};

#[test]
fn spectral_operations_print_their_keys() {
    // Its eigenvalues are 2 and ±√5.
    let m = "[2, 0, 0; 0, 0, 1; 0, 5, 0]";
    let get = |operation: &str| json(&format!("{operation} --prime 5 --prec 4 -"), m);
    let ten = json!({"val": 1, "unit": "2", "prec": 4});
    assert_eq!(get("charpoly")["charpoly"][0], ten);
    assert_eq!(get("charpoly")["tight"], json!([true, true, true, true]));
    assert_eq!(get("charpoly --reversed")["charpoly"][3], ten);
    assert_eq!(
        get("hessenberg")["H"][2][1],
        json!({"val": 1, "unit": "1", "prec": 4})
    );
    assert_eq!(
        get("adjugate")["adjugate"][1][1],
        json!({"val": 4, "unit": "0", "prec": 4})
    );
    let slopes =
        json!([{"valuation": "0", "multiplicity": 1}, {"valuation": "1/2", "multiplicity": 2}]);
    assert_eq!(get("slopes")["slopes"], slopes);
    assert_eq!(get("slopes")["undecided"], 0);
    let eigen = get("eigen");
    assert_eq!(eigen["values"], json!([{"val": 0, "unit": "2", "prec": 4}]));
    assert_eq!(
        eigen["vectors"][0],
        json!([{"val": 0, "unit": "1", "prec": null}])
    );
    assert_eq!(eigen["others"], 2);
    assert_eq!(get("eigen --eisenstein X^2-5")["others"], 0);

    let roots = json("roots --prime 5 --prec 2 -", "[1, 0, 1]");
    assert_eq!(roots["roots"][0], json!({"val": 0, "unit": "7", "prec": 2}));
    assert_eq!(run("roots --prime 5 --prec 2 -", m).code, 2);
    assert_eq!(
        json("eigen --prime 5 --prec 2 -", "[0, 1; 2, 0]")["vectors"],
        json!([[], []])
    );
}

#[test]
fn the_polygons_mark_what_is_uncertain() {
    let draw = |matrix| {
        let path = scratch("polygons.svg", "");
        assert_eq!(
            run(&format!("slopes --prime 5 --prec 4 --svg {path} -"), matrix).code,
            0
        );
        std::fs::read_to_string(path).unwrap()
    };
    assert!(draw("[1, 0; 0, 0]").contains("Newton, or above"));
    assert!(!draw("[1, 0; 0, 5]").contains("or above"));
}

#[test]
fn a_polynomial_may_have_any_variable() {
    let roots = json("roots --prime 3 --prec 4 --unramified X^2+X+2 -", "x^2 + 1");
    // 50·a + 25 and 31·a + 56.
    assert_eq!(
        roots["roots"][0]["unit"],
        json!([[1, 2], [2, 1], [2, 2], [0, 1]])
    );
    assert_eq!(
        roots["roots"][1]["unit"],
        json!([[2, 1], [0, 1], [0, 0], [2, 1]])
    );
    let roots = json("roots --prime 5 --prec 2 --series -", "X^2 - 4");
    assert_eq!(
        [&roots["roots"][0]["unit"][0], &roots["roots"][1]["unit"][0]],
        [2, 3]
    );

    let slopes =
        json!([{"valuation": "1/2", "multiplicity": 2}, {"valuation": "1", "multiplicity": 1}]);
    let companion = "[0, 0, -25; 1, 0, 5; 0, 1, 0]";
    let printed = ["", " --json"]
        .map(|flag| run(&format!("charpoly --prime 5 --prec 4{flag} -"), companion).out);
    for text in ["T^3 - 5*T + 25", "[25, -5, 0, 1]", &printed[0], &printed[1]] {
        assert_eq!(
            json("slopes --prime 5 --prec 4 -", text)["slopes"],
            slopes,
            "{text}"
        );
    }
    assert!(
        run("factor -", "[3, 1, O(7^4)]")
            .err
            .contains("leading coefficient")
    );
    let vague = json("roots -", "[3 + O(7^4), 1 + O(7^4), O(7^4)]");
    assert_eq!(
        (&vague["distant"], &vague["distant_at_most"]),
        (&json!(1), &json!("-4"))
    );
}

#[test]
fn no_name_is_silently_taken_for_a_generator_or_a_uniformiser() {
    for (flags, input, said) in [
        (
            "--unramified X^2+2",
            "[q, 1; 2, 3]",
            "`q` is read as the generator",
        ),
        ("--series", "[x, 1; 2, 3]", "`x` is read as"),
        ("--series --apply M-z", "[1, 1; 2, 3]", "`z` is read as"),
        (
            "--series --apply M-I",
            "[1, 1; 2, 3]",
            "write 1 for the identity",
        ),
    ] {
        let done = run(&format!("det --prime 5 --prec 4 {flags} -"), input);
        assert!(done.err.contains(said), "{flags}: {}", done.err);
    }
}

#[test]
fn factors_and_parts_are_printed_as_objects_or_numbered() {
    let factors = json(
        "factor --prime 2 --prec 6 -",
        "((y^2 + y + 1)^2 - 2)*(y^2 + 8)",
    );
    assert_eq!(
        (
            &factors["factors"][0]["irreducible"],
            &factors["factors"][1]["slope"]
        ),
        (&json!(true), &json!("3/2"))
    );
    let m = "[1, 1, 0; 0, 2, 0; 0, 0, 5]";
    let parts = json("split --by slope --exact --prime 5 --prec 3 -", m);
    assert_eq!(
        (&parts["parts"][0]["pivots"], &parts["parts"][1]["slope"]),
        (&json!([0, 1]), &json!("1"))
    );
    let text = run("split --prime 5 --prec 3 -", m).out;
    assert!(text.starts_with("parts = 3;"));
    assert_eq!(
        json("det --matrix matrix3 -", &text)["det"],
        json!({"val": 1, "unit": "1", "prec": 3})
    );
}
