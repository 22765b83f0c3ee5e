//! What allocates, counted. `allocation-counter` supplies the allocator, which counts per thread.

use std::hint::black_box;

use allocation_counter::measure;
use dvr::{
    Ball, Const, DMatrix, DynSeriesRing, DynZpRing, Extension, Matrix, Ring, SeriesRing, ZpRing,
};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

fn static_matrices_stay_on_the_stack<R: Ring, const D: usize>(ring: R, size: Const<D>) {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let counts = measure(|| {
        for _ in 0..20 {
            let m = Matrix::random(ring, size, size, &mut rng);
            let _ = black_box((
                m.lu(),
                m.l_factor(),
                m.block_lu(&[2, D - 2]),
                m.unit_lower_lu(&[2, D - 2]),
                m.lu_gauss(),
            ));
            let _ = black_box((
                m.lv(),
                m.hermite(),
                m.plu(),
                m.det(),
                m.inverse(),
                m.solve(&m),
                m.kernel(),
                &m * &m,
            ));
            let _ = black_box(m.smith().map(|smith| (smith.left(), smith.right())));
        }
    });
    assert_eq!(counts.count_total, 0, "{ring:?}");
    // In a frame of their own: a debug build keeps every result on the stack.
    let counts = measure(|| {
        for _ in 0..20 {
            let m = Matrix::random(ring, size, size, &mut rng);
            Matrix::lu_each(std::slice::from_ref(&m), |_, lu| _ = black_box(lu));
            let _ = black_box((m.hessenberg(), m.charpoly()));
            let _ = black_box((m.modular_kernel(), m.modular_solve(&m)));
            let _ = black_box(m.modular_span().map(|span| span.contains(&m)));
            let _ = black_box((
                m.lu().map(|lu| lu.solve(&m)),
                m.plu().map(|plu| plu.solve(&m)),
                m.solve_upper_triangular(&m),
            ));
        }
    });
    assert_eq!(counts.count_total, 0, "{ring:?}");
}

#[test]
fn static_matrices_never_allocate() {
    static_matrices_stay_on_the_stack(ZpRing::<5, 20>::new(), Const::<8>);
    static_matrices_stay_on_the_stack(ZpRing::<2, 30>::new(), Const::<34>);
    static_matrices_stay_on_the_stack(ZpRing::<3, 300>::new(), Const::<5>);
    static_matrices_stay_on_the_stack(SeriesRing::<2, 70>::new(), Const::<5>);
    let ring = ZpRing::<3, 10>::new();
    let ramified =
        Extension::eisenstein(ring, Const::<2>, &[-3, 0, 1].map(|c| ring.integer(c))).unwrap();
    static_matrices_stay_on_the_stack(ramified, Const::<4>);
}

#[test]
fn nor_do_solvers_functions_and_changes_of_precision() {
    let ring = ZpRing::<5, 400>::new();
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let counts = measure(|| {
        let m = Matrix::random(ring, Const::<3>, Const::<3>, &mut rng);
        let unequal = m.map(|x| Ball::from(*x).with_precision(rng.random_range(300..400)));
        let solver = m.solver().unwrap();
        black_box((
            solver.solve(&m),
            solver.solve(&unequal),
            unequal.to_ring(ZpRing::<5, 9>::new()),
        ))
        .1
        .unwrap();
        let x = m[(0, 0)] * 5 + 1;
        black_box((
            x.sqrt(),
            x.log(),
            (x - 1).exp(),
            x.teichmuller(),
            x.rational_reconstruction::<i64>(),
        ))
        .0
        .unwrap();
        let series = Ball::from(SeriesRing::<2, 70>::new().random(&mut rng));
        series.to_ring(SeriesRing::<2, 9>::new()).unwrap();
    });
    assert_eq!(counts.count_total, 0);
}

#[test]
fn nor_do_they_with_unequal_precisions() {
    let ring = ZpRing::<2, 12>::new();
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let counts = measure(|| {
        for _ in 0..40 {
            let m = Matrix::random(ring, Const::<5>, Const::<5>, &mut rng).map(|x| {
                match rng.random_range(0..14) {
                    13 => Ball::exact_zero(ring),
                    precision => Ball::from(*x).with_precision(precision),
                }
            });
            let _ = black_box((
                m.lu(),
                m.block_lu(&[2, 3]),
                m.det(),
                m.inverse(),
                m.solve(&m),
                m.hermite(),
            ));
            let _ = black_box((
                m.smith().map(|smith| smith.kernel()),
                m.plu().map(|plu| plu.certified()),
            ));
            let _ = black_box((m.hessenberg(), m.charpoly(), m.adjugate()));
        }
    });
    assert_eq!(counts.count_total, 0);
}

#[test]
fn nor_do_the_everyday_calls() {
    fn everyday<R: Ring>(ring: R) {
        let mut rng = ChaCha8Rng::seed_from_u64(4);
        let counts = measure(|| {
            let m = Matrix::random(ring, Const::<3>, Const::<3>, &mut rng);
            let x = m.trace().unwrap() * ring.prime() + 1;
            let v = m.column(0);
            let _ = black_box((
                x.sqrt(),
                x.log(),
                (&x << 2).exp(),
                x.teichmuller(),
                x.residue(),
            ));
            let _ = black_box((x.to_balanced::<i128>(), x.rational_reconstruction::<i64>()));
            let _ = black_box((
                m.pow(5),
                m.kronecker(&m),
                v.dot(&v),
                2 * &m,
                m.left_kernel(),
            ));
            let _ = black_box(m.hstack(&v).map(|wide| wide.solutions(&v)));
            let _ = black_box(m.lu().map(|lu| m.solve_left(&lu.l())));
        });
        assert_eq!(counts.count_total, 0, "{ring:?}");
    }
    everyday(ZpRing::<2, 100>::new());
    let unramified = Extension::unramified(ZpRing::<5, 20>::new(), Const::<3>).unwrap();
    everyday(unramified);
    assert_eq!(
        measure(|| assert!(unramified.generator().frobenius().is_ok())).count_total,
        0
    );
}

#[test]
fn long_products_and_long_rows_never_allocate() {
    fn check<R: Ring, const D: usize>(ring: R, size: Const<D>) {
        let m = Matrix::random(ring, size, size, &mut ChaCha8Rng::seed_from_u64(1));
        // A determinant of size 2 inverts nothing.
        assert_eq!(
            measure(|| assert!(m.det().is_ok() && m.inverse().is_ok())).count_total,
            0,
            "{ring:?}"
        );
    }
    check(ZpRing::<5, 1000>::new(), Const::<2>);
    check(SeriesRing::<65537, 100>::new(), Const::<2>);
    check(
        Extension::unramified(ZpRing::<5, 20>::new(), Const::<2>).unwrap(),
        Const::<20>,
    );
}

fn allocations_per_entry<R: Ring>(ring: R, size: usize) -> f64 {
    let m = DMatrix::random(ring, size, size, &mut ChaCha8Rng::seed_from_u64(2));
    measure(|| drop(black_box(m.lu().unwrap()))).count_total as f64 / (size * size) as f64
}

/// An allocation in an inner loop would make these 20 or more: d/3 for each entry.
#[test]
fn run_time_rings_allocate_for_entries_not_operations() {
    assert!(allocations_per_entry(DynZpRing::new(5, 400).unwrap(), 60) < 8.0);
    assert!(allocations_per_entry(DynSeriesRing::new(5, 40).unwrap(), 60) < 8.0);
    assert!(allocations_per_entry(DynZpRing::new(5, 100).unwrap(), 60) < 0.1);
}

#[cfg(feature = "serde")]
#[test]
fn a_refused_document_keeps_nothing() {
    let tower = |precision: u32, kind: &str, constant: &str, digit: u32| {
        let step = format!(r#"{{"kind": "{kind}", "polynomial": [{constant}, []]}}"#);
        let ring = format!(
            r#"{{"prime": 5, "precision": {precision}, "series": false, "extensions": [{step}]}}"#
        );
        let text = format!(
            r#"{{"format": 1, "ring": {ring}, "value": {{"val": 0, "digits": [{digit}, 0], "prec": 2}}}}"#
        );
        serde_json::from_str::<Ball<Extension<DynZpRing>>>(&text)
    };
    let counts = measure(|| {
        for precision in 900..920 {
            assert!(tower(precision, "eisenstein", "[0, 1]", 5).is_err());
            assert!(tower(precision, "eisenstein", "[0, 0, 1]", 1).is_err());
            assert!(tower(precision, "unramified", "[1]", 1).is_err());
        }
    });
    assert_eq!(counts.bytes_current, 0);
    assert!(tower(900, "eisenstein", "[0, 1]", 1).is_ok());
}

/// The docs say: n² elements of the base, and 8 bytes for each digit of the polynomial.
#[test]
fn an_extension_costs_what_the_docs_say() {
    let base = DynZpRing::new(5, 100).unwrap();
    let mut polynomial = vec![base.integer(-5); 20];
    polynomial.push(base.one());
    let counts = measure(|| assert!(Extension::eisenstein(base, 20, &polynomial).is_ok()));
    let stated = 20 * 20 * size_of::<dvr::Heap>() + 8 * 20 * 100;
    assert!(
        (counts.bytes_current as usize) < stated * 5 / 4,
        "{counts:?}"
    );
}

/// A large block that is only freed would teach glibc to keep the host's memory for good.
#[test]
fn heap_calls_ask_for_no_more_than_they_use() {
    let ring = ZpRing::<5, 20>::new();
    let m = DMatrix::random(ring, 64, 64, &mut ChaCha8Rng::seed_from_u64(5));
    let counts = measure(|| _ = black_box(m.det()));
    assert!(
        counts.bytes_max < 8 * size_of_val(m.as_slice()) as u64,
        "{counts:?}"
    );
}

#[test]
fn small_and_thin_heap_products_in_place_do_not_allocate() {
    fn allocations<R: Ring>(ring: R, size: usize, cols: usize) -> u64 {
        let rng = &mut ChaCha8Rng::seed_from_u64(6);
        let a = DMatrix::random(ring, size, size, rng);
        let [b, mut c] = [(); 2].map(|()| DMatrix::random(ring, size, cols, rng));
        let counts = measure(|| {
            a.mul_to(&b, &mut c).unwrap();
            c.gemm(ring.integer(3), &a, &b, ring.one()).unwrap();
        });
        counts.count_total
    }
    let named = ZpRing::<5, 20>::new();
    let default = DynZpRing::new(5, 20).unwrap();
    assert_eq!(
        [allocations(named, 12, 12), allocations(named, 100, 1)],
        [0; 2]
    );
    assert_eq!(
        [allocations(default, 3, 3), allocations(default, 100, 1)],
        [0; 2]
    );
}

#[test]
fn static_tracked_numbers_stay_on_the_stack() {
    use dvr::tracked::{Sources, TrackedMatrix};
    let ring = dvr::ZpRing::<5, 20>::new();
    let m = Matrix::random(
        ring,
        Const::<2>,
        Const::<2>,
        &mut ChaCha8Rng::seed_from_u64(1),
    )
    .with_precision(8);
    let counts = measure(|| {
        let mut sources = Sources::new(ring, Const::<4>);
        let start = sources.matrix(&m).unwrap();
        let m = sources.iterate(start, 5, |_, m| Ok(m * m + start)).unwrap();
        let _ = black_box((m.det(), m.inverse(), m.solve(&m), m.lu(), m.charpoly()));
        let _ = black_box((m[(0, 0)].sqrt(), m[(0, 0)].log(), m[(0, 0)].exp()));
    });
    assert_eq!(counts.count_total, 0);
}
