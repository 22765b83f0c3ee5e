//! A ring gives the same digits in every storage, and a seed the same matrices.

use dvr::{Ball, DMatrix, DynSeriesRing, DynZpRing, Limbs, Ring};

use crate::oracle::*;

/// All that can show a digit that is a choice.
fn printed<R: Ring, D: Domain>(model: &Model<R, D>) -> Vec<String> {
    let mut rng = rng(3);
    let print = |family| {
        let m = model.matrix(family, 5, 5, &mut rng);
        let smith = m.smith().unwrap();
        let halved = m
            .to_balls()
            .map(|x| x.with_precision(model.precision() / 2));
        let choices = (
            m.lv(),
            m.plu(),
            m.hessenberg(),
            m.hermite(),
            m.unit_lower_lu(&[3, 2]),
            m.modular_kernel(),
            m.modular_solve(&(&m * &m)),
            smith.left(),
            smith.right(),
        );
        format!(
            "{choices:?} {:?}",
            (m.lu(), m.inverse(), m.kernel(), halved.plu(), halved.lv())
        )
    };
    FAMILIES.into_iter().cycle().take(32).map(print).collect()
}

/// One limb and two have different Montgomery forms, and so different free digits.
#[test]
fn results_do_not_depend_on_the_storage() {
    let word = integers(DynZpRing::<u64>::with_storage(3, 12).unwrap());
    let pair = integers(DynZpRing::<Limbs<2>>::with_storage(3, 12).unwrap());
    let default = integers(DynZpRing::new(3, 12).unwrap());
    assert_eq!(printed(&word), printed(&pair));
    assert_eq!(printed(&word), printed(&default));
    assert_eq!(
        printed(&word.unramified(2)),
        printed(&default.unramified(2))
    );
    assert_eq!(printed(&word.eisenstein(2)), printed(&pair.eisenstein(2)));
    for precision in [12, 60] {
        let default = integers(DynZpRing::new(5, precision).unwrap());
        assert_eq!(
            printed(&default),
            printed(&integers(
                DynZpRing::<Limbs<3>>::with_storage(5, precision).unwrap()
            ))
        );
    }
}

/// Split runs of an experiment merge only if every release draws the same matrices.
#[test]
fn a_seed_gives_the_matrices_that_it_always_has() {
    fn last_entry<R: Ring>(ring: R) -> Vec<u64> {
        let m = DMatrix::random(ring, 2, 2, &mut rng(7));
        Ball::from(m[(1, 1)].clone())
            .digits()
            .into_iter()
            .rev()
            .take(6)
            .collect()
    }
    let base = DynZpRing::new(5, 20).unwrap();
    let found = [
        last_entry(base),
        last_entry(DynZpRing::<u64>::with_storage(5, 20).unwrap()),
        last_entry(DynZpRing::new(2, 130).unwrap()),
        last_entry(DynZpRing::new(7, 100).unwrap()),
        last_entry(DynSeriesRing::new(2, 70).unwrap()),
        last_entry(DynSeriesRing::new(11, 9).unwrap()),
        last_entry(integers(base).unramified(2).ring),
        last_entry(integers(base).eisenstein(2).ring),
    ];
    let expected = [
        [4, 2, 1, 4, 2, 1],
        [4, 2, 1, 4, 2, 1],
        [1, 1, 0, 0, 1, 1],
        [5, 3, 3, 6, 4, 2],
        [1, 1, 1, 1, 1, 0],
        [7, 9, 3, 1, 3, 8],
        [4, 4, 0, 4, 0, 3],
        [0, 3, 3, 2, 2, 4],
    ];
    assert_eq!(found[..], expected);
}
