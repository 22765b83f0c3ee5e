//! Matrices with no exact entry, on both sides of the bound below which single errors decide.

use dvr::{Ball, DMatrix, DynZpRing};
use rand::RngExt;

use crate::oracle::spectrum::{adjugate, charpoly, whole};
use crate::oracle::*;

#[test]
fn each_digit_claimed_holds_and_some_lift_changes_the_next() {
    let model = integers(DynZpRing::new(3, 12).unwrap());
    let domain = &model.domain;
    let mut rng = rng(41);
    let mut inverted = 0;
    for (round, family) in FAMILIES.into_iter().cycle().take(160).enumerate() {
        let d = 2 + round / 40;
        let least = [1, 3, 6, 9, 11][round % 5];
        let elements = model.matrix(family, d, d, &mut rng);
        let m: DMatrix<_> =
            elements.map(|x| Ball::from(x.clone()).with_precision(rng.random_range(least..=12)));
        let error = |i: usize, j: usize| m[(i, j)].precision().unwrap();
        // One entry is moved in each of the first lifts, and all are in the others.
        let lifts: Vec<_> = (0..d * d + 25)
            .map(|lift| {
                let mut rows = model.rows(&elements);
                for (i, j) in (0..d * d).map(|index| (index / d, index % d)) {
                    if lift == i * d + j {
                        rows[i][j] += domain.shift(&1.into(), error(i, j));
                    } else if lift >= d * d {
                        rows[i][j] += model.noise(error(i, j), &mut rng);
                    }
                }
                rows
            })
            .collect();
        let check = |ball: &Ball<_>, is_tight: bool, value: &dyn Fn(usize) -> Best<_>| {
            let agreements = (0..lifts.len()).map(|lift| model.agreement(ball, &value(lift)));
            assert!(agreements.min() >= ball.precision(), "{m}");
            let first = value(0);
            let gap = |other: Best<_>| {
                domain.val(&(&first.top * &other.bottom - &other.top * &first.bottom))
                    - domain.val(&(&first.bottom * &other.bottom))
            };
            let shared = (1..lifts.len()).map(|lift| gap(value(lift))).min();
            assert!(
                !is_tight || ball.relative_precision() == Some(12) || shared == ball.precision(),
                "{m}"
            );
        };
        let charpolys: Vec<_> = lifts.iter().map(|rows| charpoly(domain, rows)).collect();
        let dets: Vec<_> = lifts.iter().map(|rows| domain.det(rows)).collect();
        check(&m.det().unwrap(), true, &|lift| {
            whole(domain, dets[lift].clone())
        });
        let found = m.charpoly().unwrap();
        for power in 0..d {
            check(&found.coefficient(power), found.is_tight(power), &|lift| {
                whole(domain, charpolys[lift][power].clone())
            });
        }
        let Ok(inverse) = m.inverse() else { continue };
        let adjugates: Vec<_> = lifts.iter().map(|rows| adjugate(domain, rows)).collect();
        for (index, entry) in inverse.iter().enumerate() {
            check(entry, true, &|lift| Best {
                top: adjugates[lift][index / d][index % d].clone(),
                bottom: dets[lift].clone(),
                precision: INF,
            });
        }
        inverted += 1;
    }
    assert!(inverted > 100);
}
