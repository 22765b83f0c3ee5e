//! Bases of sheaves.

use crate::json;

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
