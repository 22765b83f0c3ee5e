//! The `dvr` command, run as a user runs it.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

struct Run {
    code: i32,
    out: String,
    err: String,
}

fn command(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dvr"));
    command
        .args(arguments.split(' '))
        .current_dir(env!("CARGO_MANIFEST_DIR"));
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

fn run(arguments: &str, input: &str) -> Run {
    let mut child = command(arguments).spawn().unwrap();
    // A refusal may come before the input is read.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Run {
        code: output.status.code().unwrap(),
        out,
        err,
    }
}

fn json(arguments: &str, input: &str) -> Value {
    let run = run(&format!("{arguments} --json"), input);
    assert_eq!(run.code, 0, "{}", run.err);
    serde_json::from_str(&run.out).unwrap()
}

fn scratch(name: &str, text: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, text).unwrap();
    path
}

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
        json!({"val": -1, "unit": "17", "prec": 1})
    );
    assert_eq!(
        run("inverse --exact --prime 5 --prec 2 -", "[1, 2; 2, 4]").code,
        1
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

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = command("lu --prime 5 --prec 20 --random 60")
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), vec![]));
}

#[test]
fn a_sheaf_from_stalks_and_generators() {
    let basis = json(
        "sheaf --prime 5 --prec 30 --verify examples/data/stalks.json",
        "",
    );
    assert!(basis["verified_digits"].as_i64() >= Some(20));
    let lengths: Vec<_> = basis["D"]
        .as_array()
        .unwrap()
        .iter()
        .map(|f| f.as_array().unwrap().len())
        .collect();
    assert_eq!(lengths, [2, 8]);
}

#[test]
fn split_statistics_merge_to_the_whole() {
    let stats = |range: &str| json(&format!("stats --prime 3 --size 6 --seed 4 {range}"), "");
    let whole = stats("--samples 90 --threads 1");
    assert!(
        whole["mean_loss"]["gauss"].as_f64() > whole["mean_loss"]["stable"].as_f64()
            && whole["std_vl"].as_f64() > Some(0.0)
    );
    let first = scratch("first.json", &stats("--samples 40").to_string());
    let mut merge = command("stats --json --merge -");
    let mut child = merge
        .arg(&first)
        .arg("--svg")
        .arg(scratch("tails.svg", ""))
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(stats("--first 40 --samples 50").to_string().as_bytes())
        .unwrap();
    assert_eq!(
        serde_json::from_slice::<Value>(&child.wait_with_output().unwrap().stdout).unwrap(),
        whole
    );
    assert!(
        std::fs::read_to_string(first.replace("first.json", "tails.svg"))
            .unwrap()
            .contains("Gauss loss")
    );
    assert_eq!(
        run("stats --prime 3 --size 6 --samples 9 --csv", "")
            .out
            .lines()
            .count(),
        8
    );
}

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
        ("M^-1", "[1]", "not a polynomial"),
        ("1/M", "[1]", "not a polynomial"),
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

#[test]
fn a_matrix_with_too_many_columns_is_refused() {
    let run = run("kernel --prime 5 --prec 4 -", &"1 ".repeat(40_000));
    assert!(run.code == 2 && run.err.contains("limit"), "{}", run.err);
}

#[test]
fn it_runs_where_no_thread_can_start() {
    let arguments = "stats --prime 5 --size 20 --samples 8 --json";
    let mut starved = command(arguments);
    let output = starved
        .env("RUST_MIN_STACK", (usize::MAX / 2).to_string())
        .output()
        .unwrap();
    assert_eq!(
        String::from_utf8(output.stdout).unwrap(),
        run(arguments, "").out
    );
    assert!(output.status.success());
}
