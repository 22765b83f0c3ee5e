//! Experiments.

use std::io::Write;

use serde_json::Value;

use crate::{command, json, run, scratch};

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
