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
