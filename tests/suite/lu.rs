//! LU and block LU.

use dvr::{
    Const, DMatrix, Dim, DynSeriesRing, DynZpRing, Element, Error, Matrix, Ring, SeriesRing, ZpRing,
};
use rand::RngExt;

use crate::oracle::*;

/// Returns whether the factorization exists.
fn check<R: Ring, D: Domain, N: Dim>(
    model: &Model<R, D>,
    m: &Matrix<Element<R>, N, N>,
    blocks: Option<&[usize]>,
) -> bool {
    let singletons = vec![1; m.nrows()];
    let expected = linear::block_lu(
        &model.domain,
        &model.rows(m),
        model.precision(),
        blocks.unwrap_or(&singletons),
    );
    match (
        blocks.map_or_else(|| m.lu(), |blocks| m.block_lu(blocks)),
        expected,
    ) {
        (Ok(lu), Ok([l, u])) => {
            model.assert_tight(lu.l().iter(), &l, &(m, blocks));
            model.assert_tight(lu.u().iter(), &u, &(m, blocks));
            if blocks.is_none() {
                assert_eq!(m.l_factor().unwrap(), lu.l().to_matrix());
            }
            true
        }
        (Err(Error::Minor { size, .. }), Err(expected)) => {
            assert_eq!(size, expected);
            false
        }
        (got, expected) => panic!(
            "{got:?}, but the oracle says {:?} for\n{m} {blocks:?}",
            expected.err()
        ),
    }
}

#[test]
fn small_matrices_are_tight_over_every_ring() {
    fn run<R: Ring, D: Domain>(model: &Model<R, D>) {
        let mut rng = rng(1);
        for (round, family) in FAMILIES.into_iter().cycle().take(72).enumerate() {
            let d = round / 8;
            let m = model.matrix(family, d, d, &mut rng);
            check(model, &m, None);
            check(model, &m, Some(&partition(d, &mut rng)));
        }
    }
    for_each_model!(run);
}

#[test]
fn it_fails_exactly_when_a_lift_has_none() {
    let mut rng = rng(2);
    let mut outcomes = [0; 2];
    for round in 0..2400 {
        let model = integers(
            DynZpRing::<u64>::with_storage(2 + round as u64 % 2, rng.random_range(1..14)).unwrap(),
        );
        let d = rng.random_range(2..11);
        let m = model.matrix(FAMILIES[round / 2 % 8], d, d, &mut rng);
        outcomes[usize::from(check(&model, &m, None))] += 1;
        outcomes[usize::from(check(&model, &m, Some(&partition(d, &mut rng))))] += 1;
    }
    assert!(outcomes.iter().all(|&count| count > 500), "{outcomes:?}");
}

#[test]
fn static_matrices_are_tight() {
    fn run<R: Ring, D: Domain, const N: usize>(model: Model<R, D>, _: Const<N>) {
        let mut rng = rng(3);
        let mut found = 0;
        for family in FAMILIES
            .into_iter()
            .cycle()
            .take(if N < 10 { 64 } else { 16 })
        {
            let m = model
                .matrix(family, N, N, &mut rng)
                .to_static::<N, N>()
                .unwrap();
            found += usize::from(check(&model, &m, None));
            check(&model, &m, Some(&partition(N, &mut rng)));
        }
        assert!(found > 0);
    }
    run(integers(ZpRing::<5, 20>::new()), Const::<0>);
    run(integers(ZpRing::<5, 20>::new()), Const::<1>);
    run(integers(ZpRing::<5, 20>::new()), Const::<4>);
    run(integers(ZpRing::<5, 20>::new()), Const::<18>);
    run(integers(ZpRing::<2, 6>::new()), Const::<5>);
    run(integers(ZpRing::<3, 40>::new()), Const::<8>);
    run(integers(ZpRing::<5, 55>::new()), Const::<8>);
    run(integers(ZpRing::<5, 400>::new()), Const::<3>);
    run(polynomials(SeriesRing::<2, 12>::new()), Const::<4>);
    run(polynomials(SeriesRing::<2, 70>::new()), Const::<3>);
    run(
        integers(ZpRing::<3, 5>::new()).eisenstein(Const::<2>),
        Const::<4>,
    );
}

#[test]
fn blocked_paths_are_tight() {
    fn run<R: Ring, D: Domain>(model: Model<R, D>, d: usize, families: &[Family]) {
        let mut rng = rng(4);
        for &family in families {
            let m = model.matrix(family, d, d, &mut rng);
            assert!(
                check(&model, &m, None)
                    || family == Family::Vandermonde
                    || family == Family::Sparse
            );
            check(&model, &m, Some(&partition(d, &mut rng)));
        }
    }
    let word = |p, n| integers(DynZpRing::<u64>::with_storage(p, n).unwrap());
    run(word(5, 20), 36, &FAMILIES);
    run(word(2, 24), 36, &FAMILIES);
    run(word(5, 27), 38, &[Family::Random, Family::Antidiagonal]);
    run(word(2, 64), 38, &[Family::Random, Family::HalfScaled]);
    run(
        integers(ZpRing::<5, 9>::new()),
        52,
        &[Family::Random, Family::Antidiagonal],
    );
    run(
        integers(ZpRing::<5, 55>::new()),
        20,
        &[Family::Random, Family::Graded],
    );
    run(
        integers(DynZpRing::new(3, 200).unwrap()),
        16,
        &[Family::Random, Family::Skewed],
    );
    run(
        integers(DynZpRing::new(2, 130).unwrap()),
        16,
        &[Family::Random],
    );
    run(
        polynomials(DynSeriesRing::new(3, 7).unwrap()),
        13,
        &[Family::Random, Family::Antidiagonal],
    );
    run(
        polynomials(DynSeriesRing::new(2, 10).unwrap()),
        13,
        &[Family::Random],
    );
    run(word(3, 8).unramified(2), 13, &[Family::Random]);
    run(word(3, 8).eisenstein(2), 13, &[Family::Random]);
}

/// This trusts no formula for the precision: only exact factorizations of other lifts.
#[test]
fn lifts_share_the_digits_claimed_and_no_more() {
    let model = integers(DynZpRing::<u64>::with_storage(3, 9).unwrap());
    let mut rng = rng(5);
    for (round, family) in FAMILIES.into_iter().cycle().take(48).enumerate() {
        let m = model.matrix(family, 5, 5, &mut rng);
        let blocks = if round < 24 {
            vec![1; 5]
        } else {
            partition(5, &mut rng)
        };
        let Ok(lu) = m.block_lu(&blocks) else {
            assert!(
                linear::block_lu(&model.domain, &model.rows(&m), 9, &blocks).is_err(),
                "{m}"
            );
            continue;
        };
        let balls: Vec<_> = lu.l().iter().chain(lu.u().iter()).collect();
        let mut least = vec![INF; balls.len()];
        for _ in 0..30 {
            let factors =
                linear::block_lu(&model.domain, &model.lift(&m, &mut rng), INF, &blocks).unwrap();
            for ((least, ball), value) in least
                .iter_mut()
                .zip(&balls)
                .zip(factors.iter().flatten().flatten())
            {
                *least = model.agreement(ball, value).min(*least);
            }
        }
        assert_eq!(
            least,
            balls
                .iter()
                .map(|ball| ball.precision().unwrap_or(INF))
                .collect::<Vec<_>>(),
            "{m}"
        );
    }
}

#[test]
fn scaling_by_a_power_of_the_uniformiser_scales_u_alone() {
    let model = integers(DynZpRing::new(3, 12).unwrap());
    let mut rng = rng(6);
    for family in FAMILIES {
        let m = model.matrix(family, 6, 6, &mut rng);
        let scaled = m.to_balls().map(|x| x.shifted(-7).unwrap());
        let expected = m.lu().map(|lu| {
            (
                lu.l().to_matrix(),
                lu.u().to_matrix().map(|x| x.shifted(-7).unwrap()),
            )
        });
        assert_eq!(
            scaled
                .lu()
                .map(|lu| (lu.l().to_matrix(), lu.u().to_matrix())),
            expected
        );
    }
}

#[test]
fn a_lower_precision_gives_the_result_of_the_smaller_ring() {
    let model = integers(DynZpRing::new(2, 40).unwrap());
    let mut rng = rng(7);
    for family in FAMILIES.into_iter().cycle().take(80) {
        let m = model.matrix(family, 6, 6, &mut rng);
        let lowered = m.to_balls().map(|x| x.with_precision(7));
        match linear::block_lu(&model.domain, &model.rows(&m), 7, &[1; 6]) {
            Ok([l, u]) => {
                model.assert_tight(lowered.lu().unwrap().l().iter(), &l, &m);
                model.assert_tight(lowered.lu().unwrap().u().iter(), &u, &m);
            }
            Err(_) => assert!(lowered.lu().is_err()),
        }
    }
}

#[test]
fn the_variant_and_the_baselines_are_sound() {
    fn run<R: Ring, D: Domain>(model: &Model<R, D>) {
        let mut rng = rng(8);
        for family in FAMILIES.into_iter().cycle().take(24) {
            let d = rng.random_range(0..7);
            let m = model.matrix(family, d, d, &mut rng);
            let blocks = partition(d, &mut rng);
            let lift = model.lift(&m, &mut rng);
            // Where every pivot is a unit, neither baseline may fail.
            let is_plain = linear::block_lu(&model.domain, &lift, 1, &vec![1; d]).is_ok();
            assert!(
                !is_plain || m.lu_gauss().is_ok() && m.lu_lifted().is_ok(),
                "{m}"
            );
            for lu in [
                m.lu_gauss(),
                m.lu_lifted().map(|lifted| lifted.lu().clone()),
            ]
            .into_iter()
            .flatten()
            {
                let [l, u] =
                    linear::block_lu(&model.domain, &lift, model.precision(), &vec![1; d]).unwrap();
                model.assert_sound(lu.l().iter(), &l, &m);
                model.assert_sound(lu.u().iter(), &u, &m);
            }
            let variant = m.unit_lower_lu(&blocks);
            let exact = linear::block_lu(&model.domain, &lift, model.precision(), &blocks);
            assert_eq!(variant.is_ok(), exact.is_ok());
            if let (Ok(variant), Ok([l, _])) = (variant, exact) {
                check_variant(model, variant.l(), &l, &blocks);
                let product = variant.l() * variant.u();
                assert!(
                    !is_plain
                        || product
                            .precision()
                            .is_none_or(|kept| kept >= model.precision()),
                    "{m}"
                );
                approx::assert_abs_diff_eq!(product, m.to_balls());
            }
        }
    }
    for_each_model!(run);
}

/// The variant's L is the block factor times its own exact diagonal blocks.
fn check_variant<R: Ring, D: Domain>(
    model: &Model<R, D>,
    got: &DMatrix<dvr::Ball<R>>,
    block_l: &Rows<Best<D::X>>,
    blocks: &[usize],
) {
    let domain = &model.domain;
    let mut end = 0;
    for size in blocks {
        end += size;
        for (i, j) in (0..got.nrows()).flat_map(|i| (end - size..end).map(move |j| (i, j))) {
            let sum = (j..end).fold(linear::exactly(domain, 0), |sum, t| {
                let a = &block_l[i][t];
                let b = model.centre(&got[(t, j)]);
                let top = domain.mul(&a.top, &b.top);
                let bottom = domain.mul(&a.bottom, &b.bottom);
                let top = domain.add(
                    &domain.mul(&sum.top, &bottom),
                    &domain.mul(&top, &sum.bottom),
                );
                Best {
                    top,
                    bottom: domain.mul(&sum.bottom, &bottom),
                    precision: INF,
                }
            });
            assert!(model.contains(&got[(i, j)], &sum), "({i}, {j}) of\n{got}");
        }
    }
}

#[test]
fn lifting_retries_until_it_has_the_papers_precision() {
    let model = integers(DynZpRing::new(5, 40).unwrap());
    let mut rng = rng(9);
    let mut retried = 0;
    for family in [Family::Random, Family::Skewed]
        .into_iter()
        .cycle()
        .take(20)
    {
        let m = model.matrix(family, 12, 12, &mut rng);
        let minors = (1..12).map(|j| m.view(..j, ..j).unwrap().to_dynamic());
        let largest = minors
            .map(|minor| {
                model
                    .domain
                    .val(&linear::smith(&model.domain, &model.rows(&minor), 40).1.top)
            })
            .max();
        let lifted = m.lu_lifted().unwrap();
        assert_eq!(lifted.lu().l().precision(), largest.map(|w| 40 - 2 * w));
        retried += usize::from(lifted.attempts() > 1);
    }
    assert!(retried > 0);
}

#[test]
fn bad_shapes_are_errors() {
    let ring = DynZpRing::new(5, 4).unwrap();
    let square = DMatrix::<Element<_>>::identity(ring, 3);
    assert!(matches!(
        DMatrix::<Element<_>>::zeros(ring, 2, 3).lu(),
        Err(Error::Shape { .. })
    ));
    assert!(matches!(
        square.block_lu(&[2, 2]),
        Err(Error::Shape {
            expected: 3,
            found: 4,
            ..
        })
    ));
    assert!(matches!(
        square.block_lu(&[usize::MAX, 4]),
        Err(Error::Shape { .. })
    ));
    assert!(matches!(
        square.block_lu(&[3, 0]),
        Err(Error::Invalid { .. })
    ));
    let mut mixed = square;
    mixed[(1, 1)] = DynZpRing::new(7, 400).unwrap().one();
    assert_eq!(mixed.lu(), Err(Error::RingMismatch));
    assert_eq!(mixed.lu_gauss(), Err(Error::RingMismatch));
}
