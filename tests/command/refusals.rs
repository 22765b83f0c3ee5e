//! Exit codes and messages.

use crate::run;

#[test]
fn refusals_have_their_code_and_cause() {
    let deep = "[".repeat(100_000);
    for (arguments, input, code, cause) in [
        (
            "lu --prime 5 --prec 3 -",
            "[125, 1; 1, 1]",
            1,
            "leading 1x1 minor",
        ),
        (
            "inverse --prime 5 --prec 2 -",
            "[5, 0; 1, 5]",
            1,
            "rank 1 of 2",
        ),
        ("lu --prime 6 --prec 3 -", "[1]", 2, "6 is not prime"),
        ("lu --prime 0 --prec 3 -", "[1]", 2, "0 is not prime"),
        ("lu --prime 5 --prec 0 -", "[1]", 2, "at least 1"),
        ("lu --prime 5 --prec 3 -", "[1, 2]", 2, "square"),
        (
            "lu --prime 5 --prec 3 --blocks 2 -",
            "[1]",
            2,
            "block sizes",
        ),
        ("lu -", "[1]", 2, "--prime"),
        ("lu --prime 5 -", "[1]", 2, "--prec"),
        ("lu --prime 7 -", "[1 + O(5^3)]", 2, "prime given is 7"),
        ("lu --prec 9 -", "[1 + O(5^3)]", 2, "--prec 9 conflicts"),
        ("lu --series -", "[1 + O(5^3)]", 2, "p-adic"),
        (
            "lu --prime 5 --prec 3 --unramified X^2+1 -",
            "[1]",
            2,
            "irreducible",
        ),
        (
            "lu --prime 5 --prec 3 --eisenstein X^2-25 -",
            "[1]",
            2,
            "not Eisenstein",
        ),
        ("lu --prime 5 --prec 3 no-such-file", "", 2, "no-such-file"),
        (
            "lu --prime 5 --prec 3 -",
            "[1,\n 5^99999999999]",
            2,
            "line 2, column 4",
        ),
        ("lu --prime 5 --prec 3 -", "[5^-100000000]", 2, "limit"),
        ("lu --prime 5 --prec 4000000000 -", "[1]", 2, "limit"),
        ("lu --prime 5 --prec 3 --random 10000000", "", 2, "limit"),
        ("lu --prime 5 --prec 3 -", &deep, 2, "nested"),
        (
            "sheaf --prime 5 --prec 9 -",
            r#"{"points": [{"poly": [0, 1], "exponents": [0], "matrix": [[[0, 1]]]}]}"#,
            1,
            "singular",
        ),
        (
            "sheaf --prime 5 --prec 9 -",
            r#"{"points": [{"poly": [0, 1], "exponents": [0], "matrix": [[[0.5]]]}]}"#,
            2,
            "point 1",
        ),
        (
            "show --prime 7 --prec 3 -",
            r#"{"prime": 5, "M": [[{"text": "1 + 5"}]]}"#,
            2,
            "prime given is 7",
        ),
        (
            "show --prec 3 -",
            r#"{"prime": 5, "unramified": "2", "M": [[{"text": "a"}]]}"#,
            2,
            "--unramified '2'",
        ),
        ("stats --prime 5 --size 3 --samples 0", "", 2, "--samples"),
    ] {
        let run = run(arguments, input);
        assert!(
            run.code == code && run.err.contains(cause) && run.out.is_empty(),
            "{arguments}: exit {}, {}",
            run.code,
            run.err
        );
    }
}

#[test]
fn a_matrix_with_too_many_columns_is_refused() {
    let run = run("kernel --prime 5 --prec 4 -", &"1 ".repeat(40_000));
    assert!(run.code == 2 && run.err.contains("limit"), "{}", run.err);
}
