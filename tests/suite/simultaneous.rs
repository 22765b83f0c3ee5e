//! Simultaneous block PLU.

use dvr::simultaneous::Family;
use dvr::{DMatrix, DynZpRing, Element, Error, Over, Ring};
use rand::rngs::ChaCha8Rng;

use crate::oracle::{Family as Kind, *};

type Base = DynZpRing<u64>;

fn unimodular<R: Ring, D: Domain>(
    model: &Model<R, D>,
    d: usize,
    rng: &mut ChaCha8Rng,
) -> DMatrix<Element<R>> {
    std::iter::repeat_with(|| model.matrix(Kind::Skewed, d, d, rng))
        .find(|m| m.det().unwrap().valuation() == Some(0))
        .unwrap()
}

#[test]
fn a_draw_succeeds_as_often_as_the_theorems_say() {
    fn run<E: Over<Base>, D: Domain>(base: Base, model: &Model<E, D>, expected_bounds: [u32; 2]) {
        let mut rng = rng(1);
        let mut family = Family::new(base, 4);
        // A matrix over the base is the hardest kind for an extension.
        family
            .add(&DMatrix::<Element<E>>::identity(model.ring, 4), &[1; 4])
            .unwrap();
        family
            .add(&unimodular(model, 4, &mut rng), &[1; 4])
            .unwrap();
        family
            .add(&unimodular(model, 4, &mut rng), &[1, 2, 1])
            .unwrap();
        for (risk, bound) in [0.5, 0.1].into_iter().zip(expected_bounds) {
            assert_eq!(family.bound(risk), Ok(bound));
            let draws: u32 = (0..300)
                .map(|_| family.factor(risk, &mut rng).unwrap().attempts())
                .sum();
            assert!(
                300.0 / f64::from(draws) >= 1.0 - risk,
                "{draws} draws at {risk} over {:?}",
                model.ring
            );
        }
    }
    // For 11 blocks, 2^v ≥ 11/ε over the base, and 2^v ≥ 11/(0.5776·ε) over an extension.
    let base = integers(Base::with_storage(2, 30).unwrap());
    run(base.ring, &base, [5, 7]);
    run(base.ring, &base.unramified(2), [6, 8]);
    run(base.ring, &base.eisenstein(3), [6, 8]);
}

#[test]
fn factors_are_those_of_omega_times_any_lift() {
    let base = integers(Base::with_storage(3, 16).unwrap());
    let mut rng = rng(2);
    let ramified = base.eisenstein(2);
    let tower = base.unramified(2).eisenstein(2);
    for kind in [
        Kind::Random,
        Kind::Antidiagonal,
        Kind::HalfScaled,
        Kind::Graded,
    ] {
        let a = base.matrix(kind, 4, 4, &mut rng);
        let b = ramified.matrix(kind, 4, 4, &mut rng);
        let c = tower.matrix(kind, 4, 4, &mut rng);
        let mut family = Family::new(base.ring, 4);
        let members = (
            family.add(&a, &[1; 4]).unwrap(),
            family.add(&b, &[2, 1, 1]).unwrap(),
            family.add(&c, &[1, 3]).unwrap(),
        );
        let plu = family.factor(0.5, &mut rng).unwrap();
        fn check<E: Over<Base>, D: Domain>(
            model: &Model<E, D>,
            omega: &DMatrix<Element<Base>>,
            m: &DMatrix<Element<E>>,
            blocks: &[usize],
            lu: &dvr::factor::Lu<E, usize>,
            reached: u32,
        ) {
            let omega = model.rows(&omega.try_map(model.ring, |x| x.embed(model.ring)).unwrap());
            let product = linear::product(
                &model.domain,
                &omega,
                &model.lift(m, &mut crate::oracle::rng(3)),
            );
            let [l, u] =
                linear::block_lu(&model.domain, &product, model.precision(), blocks).unwrap();
            model.assert_tight(lu.l().iter().chain(lu.u().iter()), &[l, u].concat(), m);
            assert!(
                lu.l()
                    .iter()
                    .filter_map(|x| x.valuation())
                    .all(|v| v >= -i64::from(reached * model.ring.ramification_index()))
            );
        }
        check(
            &base,
            plu.omega(),
            &a,
            &[1; 4],
            plu.factors(members.0).unwrap(),
            plu.reached(),
        );
        check(
            &ramified,
            plu.omega(),
            &b,
            &[2, 1, 1],
            plu.factors(members.1).unwrap(),
            plu.reached(),
        );
        check(
            &tower,
            plu.omega(),
            &c,
            &[1, 3],
            plu.factors(members.2).unwrap(),
            plu.reached(),
        );
        assert!(plu.reached() <= plu.bound());
        let product = plu.omega().to_balls() * plu.omega_inverse();
        let least = base.precision() - 2 * i64::from(plu.bound());
        assert!(least > 0 && product.precision().is_some_and(|kept| kept >= least));
        approx::assert_abs_diff_eq!(product, DMatrix::identity(base.ring, 4));
        assert!(plu.factors(family.add(&a, &[4]).unwrap()).is_err());
    }
}

#[test]
fn hopeless_families_are_errors() {
    let ring = Base::with_storage(2, 1).unwrap();
    let mut family = Family::new(ring, 30);
    let mut rng = rng(4);
    assert!(matches!(
        family.add(&DMatrix::<Element<_>>::zeros(ring, 30, 30), &[1, 29]),
        Err(Error::Singular { .. })
    ));
    assert!(matches!(
        family.add(&DMatrix::<Element<_>>::identity(ring, 2), &[2]),
        Err(Error::Shape { .. })
    ));
    family
        .add(&DMatrix::<Element<_>>::identity(ring, 30), &[1; 30])
        .unwrap();
    assert!(matches!(
        family.factor(0.5, &mut rng),
        Err(Error::Attempts { attempts: 64, .. })
    ));
    assert!(
        [0.0, 1.0, f64::NAN]
            .iter()
            .all(|&risk| family.factor(risk, &mut rng).is_err())
    );
}
