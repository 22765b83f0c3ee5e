//! Adjugates, against exact lifts.

use dvr::{DMatrix, DynZpRing, Ring};

use super::for_small_fields;
use crate::oracle::spectrum::{self, whole};
use crate::oracle::*;

#[test]
fn small_adjugates_are_tight() {
    let model = integers(DynZpRing::new(2, 12).unwrap());
    let domain = &model.domain;
    let exact = |lift: &Rows<_>| {
        let entries = spectrum::adjugate(domain, lift).into_iter().flatten();
        vec![entries.map(|x| whole(domain, x)).collect()]
    };
    let mut rng = rng(6);
    for case in 0..20 {
        let m = model.small_box(1 + case % 4, 1 + case % 4, 5, case % 2 == 0, &mut rng);
        let shared = model.shared(model.corners(&m).iter().map(exact));
        for (ball, best) in m.adjugate().unwrap().iter().zip(&shared[0]) {
            assert!(model.contains(ball, best));
            assert!(
                ball.precision() == Some(best.precision) || best.precision == INF,
                "{m}"
            );
        }
    }
}

#[test]
fn at_one_precision_each_cofactor_has_the_digits_of_its_own_determinant() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>) {
        let domain = &model.domain;
        let n = model.precision();
        let mut rng = rng(1);
        for (case, family) in FAMILIES.into_iter().enumerate() {
            let d = 5;
            let mut m = model.matrix(family, d, d, &mut rng);
            m.as_mut_slice()[..d * (case % 3)].fill(model.ring.zero());
            let lift = model.lift(&m, &mut rng);
            let adjugate = m.adjugate().unwrap();
            for (i, j) in (0..d).map(|i| (i, (2 * i + case) % d)) {
                let mut minor = lift.clone();
                minor.remove(i);
                minor.iter_mut().for_each(|row| _ = row.remove(j));
                let (_, mut det) = linear::smith(domain, &minor, n);
                if (i + j) % 2 == 1 {
                    det.top = domain.sub(&domain.int(0), &det.top);
                }
                model.assert_tight([&adjugate[(j, i)]], &vec![vec![det]], &m);
            }
        }
    }
    for_small_fields!(check);
}

#[test]
fn two_vague_rows_double_the_digits_of_the_cofactors_that_keep_both() {
    let model = integers(DynZpRing::new(3, 12).unwrap());
    let mut rng = rng(2);
    let mut m: DMatrix<_> = model.matrix(Family::Random, 17, 17, &mut rng);
    m.as_mut_slice()[..2 * 17].fill(model.ring.zero());
    let adjugate = m.adjugate().unwrap();
    let exact = spectrum::adjugate(&model.domain, &model.lift(&m, &mut rng));
    let exact = exact.into_iter().flatten().map(|x| whole(&model.domain, x));
    model.assert_sound(adjugate.iter(), &vec![exact.collect()], &m);
    for j in 0..17 {
        assert!((2..17).all(|i| adjugate[(j, i)].precision() >= Some(24)));
    }
}
