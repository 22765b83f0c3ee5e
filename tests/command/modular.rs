//! `--modular`.

use serde_json::json;

use crate::{json, run, scratch};

#[test]
fn kernels_solutions_and_spans_modulo_a_prime_power() {
    let m = "[3, 6; 0, 9]*Mod(1, 27)";
    let kernel = json("kernel --modular -", m);
    assert_eq!(kernel["order_exponents"], json!([1, 2]));
    assert_eq!(kernel["kernel"][1][0]["val"], 2);
    assert_eq!(
        json("kernel --modular --left -", "[3, 6]*Mod(1, 27)")["kernel"][0][0]["val"],
        2
    );
    assert_eq!(json("hermite --modular -", m)["H"][1][1]["val"], 2);

    let solve = |rhs| {
        run(
            &format!(
                "solve --modular --rhs {} -",
                scratch("modular-rhs.txt", rhs)
            ),
            m,
        )
    };
    assert!(solve("[6; 9]").out.contains("X = "));
    let none = solve("[6; 3]");
    assert!(
        none.code == 1 && none.err.contains("y*M = 0"),
        "{}",
        none.err
    );
    assert_eq!(
        run("kernel --modular --prime 3 --prec 2 -", "[1/3]").code,
        2
    );
}

#[test]
fn residues_get_a_note_only_if_the_flag_matters() {
    let is_noted = |operation, m| run(&format!("{operation} -"), m).err.contains("--modular");
    assert!(is_noted("kernel", "[3, 6; 0, 9]*Mod(1, 27)"));
    assert!(is_noted("hermite", "matrix(Zmod(4), [[2, 0], [2, 0]])"));
    assert!(!is_noted("kernel", "[1, 6; 0, 0]*Mod(1, 27)"));
    assert!(!is_noted("kernel", "[3 + O(3^3), 6; 0, 9]"));
}
