//! L'V', Hermite, Smith and PLU.

use dvr::{Dim, Element, Error, Matrix, Ring, ZpRing};
use rand::RngExt;

use crate::oracle::*;

#[track_caller]
fn assert_congruent<R: Ring, D: Domain>(model: &Model<R, D>, a: &Rows<D::X>, b: &Rows<D::X>) {
    let differences = a
        .iter()
        .flatten()
        .zip(b.iter().flatten())
        .map(|(a, b)| model.domain.val(&model.domain.sub(a, b)));
    assert!(
        differences.fold(INF, i64::min) >= model.precision(),
        "{a:?} and {b:?}"
    );
}

#[track_caller]
fn assert_unimodular<R: Ring, D: Domain>(model: &Model<R, D>, m: &Rows<D::X>) {
    assert!(
        linear::smith(&model.domain, m, INF)
            .0
            .iter()
            .all(|&v| v == 0),
        "{m:?}"
    );
}

fn is_lower<R: Ring, A: Dim, B: Dim>(m: &Matrix<Element<R>, A, B>) -> bool {
    m.rows()
        .enumerate()
        .all(|(i, row)| row.iter().skip(i + 1).all(Element::is_zero))
}

fn check_lv<R: Ring, D: Domain, A: Dim, B: Dim>(model: &Model<R, D>, m: &Matrix<Element<R>, A, B>) {
    let lv = m.lv().unwrap();
    let rows = model.rows(m);
    assert!(
        is_lower(lv.l()) && is_lower(lv.h()) && is_lower(&lv.v().transpose()),
        "{lv:?}"
    );
    assert_congruent(
        model,
        &linear::product(&model.domain, &rows, &model.rows(lv.v())),
        &model.rows(lv.l()),
    );
    assert_congruent(
        model,
        &linear::product(&model.domain, &rows, &model.rows(lv.w())),
        &model.rows(lv.h()),
    );
    assert_unimodular(model, &model.rows(lv.w()));
    assert!(
        lv.v()
            .columns()
            .all(|column| column.iter().any(Element::is_unit))
    );
    assert_eq!(
        lv.is_degenerate(),
        (0..m.nrows().min(m.ncols())).any(|j| lv.l()[(j, j)].is_zero())
    );
    assert_eq!(m.lv_recursive().unwrap(), lv);
    if let (Ok(l), true) = (lv.l_factor(), m.nrows() == m.ncols()) {
        let lift = model.lift(m, &mut rng(0));
        model.assert_sound(
            &l,
            &linear::block_lu(&model.domain, &lift, INF, &vec![1; m.nrows()]).unwrap()[0],
            m,
        );
    }
}

fn check_smith<R: Ring, D: Domain, A: Dim, B: Dim>(
    model: &Model<R, D>,
    m: &Matrix<Element<R>, A, B>,
) {
    let smith = m.smith().unwrap();
    let rows = model.rows(m);
    let domain = &model.domain;
    let expected: Vec<_> = linear::smith(domain, &rows, INF)
        .0
        .into_iter()
        .map(|v| (v < model.precision()).then_some(v))
        .collect();
    assert_eq!(smith.valuations().collect::<Vec<_>>(), expected);
    assert_eq!(
        m.to_balls()
            .smith()
            .unwrap()
            .valuations()
            .collect::<Vec<_>>(),
        expected
    );
    let left = model.rows(&smith.left());
    let right = model.rows(&smith.right());
    assert_unimodular(model, &left);
    assert_unimodular(model, &right);
    let diagonal = model.rows(&smith.diagonal().map(|x| x.to_element().unwrap()));
    assert_congruent(
        model,
        &linear::product(domain, &linear::product(domain, &left, &rows), &right),
        &diagonal,
    );
}

fn check_hermite<R: Ring, D: Domain, A: Dim, B: Dim>(
    model: &Model<R, D>,
    m: &Matrix<Element<R>, A, B>,
) {
    let domain = &model.domain;
    let rows = model.rows(m);
    if linear::smith(domain, &rows, INF)
        .0
        .iter()
        .filter(|&&v| v < model.precision())
        .count()
        < m.nrows()
    {
        return assert!(matches!(m.hermite(), Err(Error::Singular { .. })));
    }
    let hermite = m.hermite().unwrap();
    assert_eq!(hermite.h().precision(), None);
    assert_eq!(m.to_balls().hermite().unwrap().h(), hermite.h());
    let h = hermite.h().map(|x| x.to_element().unwrap());
    assert!(is_lower(&h));
    for (i, row) in h.rows().enumerate() {
        let valuation = row[i].valuation().unwrap() as usize;
        assert_eq!(row[i], model.ring.uniformizer().pow(valuation as u64));
        assert!(row[..i].iter().all(|x| {
            x.digits()[valuation * domain.width()..]
                .iter()
                .all(|&digit| digit == 0)
        }));
    }
    assert_unimodular(model, &model.rows(hermite.w()));
    assert_congruent(
        model,
        &linear::product(domain, &rows, &model.rows(hermite.w())),
        &model.rows(&h),
    );
}

fn check_plu<R: Ring, D: Domain, A: Dim, B: Dim>(
    model: &Model<R, D>,
    m: &Matrix<Element<R>, A, B>,
) {
    let plu = m.plu().unwrap();
    let rows = model.rows(m);
    assert!(is_lower(plu.l()) && is_lower(&plu.u().transpose()));
    assert!((0..m.nrows()).all(|i| plu.l()[(i, i)] == model.ring.one()));
    let permuted: Rows<_> = plu
        .p()
        .as_slice()
        .iter()
        .map(|&i| rows[i].clone())
        .collect();
    assert_congruent(
        model,
        &linear::product(&model.domain, &model.rows(plu.l()), &model.rows(plu.u())),
        &permuted,
    );
    if m.nrows() == m.ncols() {
        let square = m.to_dynamic();
        let d = m.nrows();
        let certified = square.plu().unwrap().certified();
        assert!(certified.is_ok() || square.inverse().is_err(), "{m}");
        match linear::block_lu(&model.domain, &permuted, model.precision(), &vec![1; d]) {
            Ok([l, u]) => model.assert_tight(
                certified
                    .iter()
                    .flat_map(|lu| lu.l().iter().chain(lu.u().iter())),
                &[l, u].concat(),
                m,
            ),
            Err(_) => assert!(certified.is_err()),
        }
    }
}

fn check<R: Ring, D: Domain, A: Dim, B: Dim>(model: &Model<R, D>, m: &Matrix<Element<R>, A, B>) {
    check_lv(model, m);
    check_smith(model, m);
    check_hermite(model, m);
    check_plu(model, m);
}

#[test]
fn every_shape_over_every_ring() {
    fn run<R: Ring, D: Domain>(model: &Model<R, D>) {
        let mut rng = rng(1);
        for family in FAMILIES.into_iter().cycle().take(32) {
            let rows = rng.random_range(0..6);
            let cols = if rng.random() {
                rows
            } else {
                rng.random_range(0..6)
            };
            check(model, &model.matrix(family, rows, cols, &mut rng));
        }
    }
    for_each_model!(run);
}

#[test]
fn static_and_blocked_shapes() {
    let model = integers(ZpRing::<3, 12>::new());
    let mut rng = rng(2);
    for family in FAMILIES {
        check(
            &model,
            &model
                .matrix(family, 5, 5, &mut rng)
                .to_static::<5, 5>()
                .unwrap(),
        );
        check(
            &model,
            &model
                .matrix(family, 5, 3, &mut rng)
                .to_static::<5, 3>()
                .unwrap(),
        );
        check(
            &model,
            &model
                .matrix(family, 3, 5, &mut rng)
                .to_static::<3, 5>()
                .unwrap(),
        );
        let (rows, cols) = [(37, 37), (30, 41), (41, 30)][rng.random_range(0..3)];
        check(&model, &model.matrix(family, rows, cols, &mut rng));
    }
}
