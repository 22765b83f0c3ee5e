//! The fast paths for small static matrices, against the general eliminations of heap matrices, which
//! the other modules hold against the oracle.

use dvr::{
    Const, DMatrix, DynZpRing, Element, Error, Matrix, Ring, SMatrix, Scalar, SeriesRing, ZpRing,
};

use crate::oracle::*;

fn samples<R: Ring, const D: usize>(ring: R) -> Vec<SMatrix<Element<R>, D, D>> {
    let model = integers(ring);
    let mut rng = rng(D as u64);
    let families = FAMILIES
        .into_iter()
        .chain([Family::Random; 3])
        .chain([Family::Skewed; 2]);
    let matrices = families
        .cycle()
        .take(13 * (48 / D) + 3)
        .map(|family| model.matrix(family, D, D, &mut rng));
    matrices.map(|m| m.to_static().unwrap()).collect()
}

type Factors<R> = dvr::Result<[DMatrix<dvr::Ball<R>>; 2]>;

fn factors<R: Ring, D: dvr::Dim>(lu: Result<&dvr::factor::Lu<R, D>, &Error>) -> Factors<R> {
    lu.map(|lu| [lu.l().to_dynamic(), lu.u().to_dynamic()])
        .map_err(Clone::clone)
}

fn check_lu<T: Scalar, const D: usize>(m: &SMatrix<T, D, D>) {
    assert_eq!(
        factors(m.lu().as_ref()),
        factors(m.to_dynamic().lu().as_ref()),
        "{m}"
    );
}

fn check<R: Ring, const D: usize>(ring: R, _: Const<D>) {
    let matrices = samples::<R, D>(ring);
    matrices.iter().for_each(check_lu);
    let mut visited = 0;
    Matrix::lu_each(&matrices, |index, lu| {
        assert_eq!(index, visited);
        visited += 1;
        assert_eq!(
            factors(lu.as_ref().copied()),
            factors(matrices[index].lu().as_ref())
        );
    });
    assert_eq!(visited, matrices.len());
}

#[test]
fn lu_is_that_of_the_general_elimination() {
    check(ZpRing::<5, 20>::new(), Const::<2>);
    check(ZpRing::<5, 20>::new(), Const::<8>);
    check(ZpRing::<2, 9>::new(), Const::<7>);
    check(SeriesRing::<2, 30>::new(), Const::<4>);
    for (prime, precision) in [
        (2, 64),
        (3, 1),
        (3, 4),
        (3, 30),
        (3, 40),
        (5, 27),
        (1009, 4),
        (65537, 3),
    ] {
        let ring = DynZpRing::<u64>::with_storage(prime, precision).unwrap();
        check(ring, Const::<5>);
        check(ring, Const::<11>);
    }
    // Four lanes take only the largest sizes. The last modulus is just below their limit.
    check(DynZpRing::<u32>::with_storage(3, 9).unwrap(), Const::<16>);
    for (prime, precision) in [(3, 1), (3, 30), (5, 21), (23_726_561, 2)] {
        check(
            DynZpRing::<u64>::with_storage(prime, precision).unwrap(),
            Const::<14>,
        );
    }
}

#[test]
fn balls_of_one_precision_take_the_fast_paths_too() {
    for m in samples::<_, 8>(ZpRing::<5, 20>::new()) {
        for precision in [0, 2, 15] {
            check_lu(&(m.with_precision(precision) >> 3));
        }
    }
}

#[test]
fn a_batch_may_mix_sizes_and_rings_and_solves_with_each_matrix() {
    let rings = [5, 7].map(|prime| DynZpRing::new(prime, 9).unwrap());
    let mut rng = rng(1);
    let shapes = [
        (0, 3, 3),
        (0, 3, 3),
        (1, 3, 3),
        (0, 4, 4),
        (0, 3, 2),
        (0, 3, 3),
    ];
    let mut matrices = shapes
        .map(|(ring, rows, cols)| DMatrix::random(rings[ring], rows, cols, &mut rng))
        .to_vec();
    matrices.push(matrices[0].clone());
    matrices[6][(1, 1)] = rings[1].one();
    DMatrix::lu_each(&matrices, |index, lu| {
        let m = &matrices[index];
        assert_eq!(factors(lu.as_ref().copied()), factors(m.lu().as_ref()));
        assert_eq!(lu.is_err(), index == 4 || index == 6);
        if let Ok(lu) = lu {
            assert_eq!(lu.solve(&m.transpose()), m.solve(&m.transpose()));
        }
    });
    DMatrix::<Element<DynZpRing>>::lu_each(&[], |_, _| panic!("there is no matrix"));
}

fn check_others<R: Ring, const D: usize>(ring: R, _: Const<D>) {
    for m in samples::<R, D>(ring) {
        let heap = m.to_dynamic();
        let rhs = m.row(0).transpose();
        assert_eq!(m.l_factor().map(DMatrix::from), heap.l_factor());
        assert_eq!(m.det(), heap.det());
        assert_eq!(m.inverse().map(DMatrix::from), heap.inverse());
        assert_eq!(
            m.solve(&rhs).map(DMatrix::from),
            heap.solve(&rhs.to_dynamic())
        );
        let (smith, general) = (m.smith().unwrap(), heap.smith().unwrap());
        assert_eq!(
            [smith.left(), smith.right()].map(DMatrix::from),
            [general.left(), general.right()]
        );
        let (lv, general) = (m.lv().unwrap(), heap.lv_recursive().unwrap());
        assert_eq!(
            [lv.l(), lv.v(), lv.h(), lv.w()].map(Matrix::to_dynamic),
            [general.l(), general.v(), general.h(), general.w()].map(Clone::clone)
        );
    }
}

#[test]
fn so_are_the_other_results() {
    check_others(ZpRing::<5, 20>::new(), Const::<2>);
    for (prime, precision) in [(2, 9), (3, 1), (3, 4), (5, 20), (5, 27)] {
        let ring = DynZpRing::<u64>::with_storage(prime, precision).unwrap();
        check_others(ring, Const::<5>);
        check_others(ring, Const::<11>);
    }
}

#[test]
fn determinants_by_cofactors_are_those_of_elimination() {
    fn check<R: Ring, const D: usize>(ring: R, _: Const<D>) {
        for m in samples::<R, D>(ring) {
            assert_eq!(m.det(), m.to_dynamic().det());
            for precision in [0, 1, 2, 5] {
                let balls = m.with_precision(precision) >> 2;
                assert_eq!(balls.det(), balls.to_dynamic().det());
            }
        }
    }
    for (prime, precision) in [(2, 9), (3, 1), (5, 27)] {
        let ring = DynZpRing::<u64>::with_storage(prime, precision).unwrap();
        check(ring, Const::<2>);
        check(ring, Const::<3>);
        check(ring, Const::<4>);
    }
}
