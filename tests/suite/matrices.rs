//! Products, views, conversions and printing.

use dvr::{
    Ball, Const, DMatrix, Dim, DynZpRing, Element, Error, Matrix, Ring, SMatrix, Zp, ZpRing,
};
use rand::RngExt;

use crate::balls::random_ball;
use crate::oracle::*;

type Z = Zp<5, 3>;

#[test]
fn products_are_the_exact_ones() {
    fn run<R: Ring, D: Domain>(model: &Model<R, D>) {
        let mut rng = rng(1);
        for (rows, inner, cols) in [(0, 3, 2), (1, 1, 1), (3, 2, 4), (9, 7, 19)] {
            let a = model.matrix(Family::Skewed, rows, inner, &mut rng);
            let b = model.matrix(Family::Sparse, inner, cols, &mut rng);
            let mut exact = linear::product(&model.domain, &model.rows(&a), &model.rows(&b))
                .into_iter()
                .flatten();
            assert!((&a * &b).iter().all(|x| {
                model
                    .domain
                    .val(&model.domain.sub(&model.exact(x), &exact.next().unwrap()))
                    >= model.precision()
            }));
        }
        assert_eq!(
            DMatrix::<Element<R>>::zeros(model.ring, 2, 0) * DMatrix::zeros(model.ring, 0, 3),
            DMatrix::zeros(model.ring, 2, 3)
        );
    }
    for_each_model!(run);
}

#[test]
fn products_of_balls_are_sums_of_products() {
    fn run<R: Ring, D: Domain>(model: &Model<R, D>) {
        let mut rng = rng(2);
        for _ in 0..12 {
            let inner = rng.random_range(0..6);
            let [a, b] = [(5, inner), (inner, 4)].map(|(rows, cols)| {
                DMatrix::from_fn(model.ring, rows, cols, |_, _| random_ball(model, &mut rng))
            });
            let entry = |i, j| {
                (0..inner).fold(Ball::exact_zero(model.ring), |sum, t| {
                    sum + &a[(i, t)] * &b[(t, j)]
                })
            };
            assert_eq!(&a * &b, DMatrix::from_fn(model.ring, 5, 4, entry));
        }
    }
    for_each_model!(run);
}

#[test]
fn views_read_and_write_the_right_entries() {
    let mut m = SMatrix::<Z, 3, 3>::from([[1, 2, 3], [4, 5, 6], [7, 8, 9]]);
    let source = m;
    assert_eq!(
        m.view(1.., ..=1)
            .unwrap()
            .transpose()
            .view(.., 1..)
            .unwrap()
            .to_dynamic(),
        DMatrix::from([[7], [8]])
    );
    assert!(
        m.columns()
            .nth(1)
            .unwrap()
            .iter()
            .eq(&[2, 5, 8].map(Z::from))
    );
    m.view_mut(..2, 1..)
        .unwrap()
        .copy_from(source.view(1.., ..2).unwrap())
        .unwrap();
    m.view_mut(2.., ..).unwrap()[(0, 1)] = Z::from(0);
    assert_eq!(m, SMatrix::from([[1, 4, 5], [4, 7, 8], [7, 0, 9]]));
    assert_eq!(m.view(3.., 3..).unwrap().iter().count(), 0);
    assert!(
        m.view(..4, ..).is_err() && m.view_mut(.., ..=usize::MAX).is_err() && m.get(0, 3).is_none()
    );
    assert!(
        m.view_mut(.., ..)
            .unwrap()
            .copy_from(source.view(1.., ..).unwrap())
            .is_err()
    );
}

#[test]
fn shapes_are_checked() {
    let ring = ZpRing::<5, 3>::new();
    let m = DMatrix::<Z>::from([[1, 2, 3], [4, 5, 6]]);
    assert!(matches!(
        m.checked_mul(&m),
        Err(Error::Shape {
            expected: 3,
            found: 2,
            ..
        })
    ));
    assert!(matches!(
        m.checked_add(&m.transpose()),
        Err(Error::Shape { .. })
    ));
    assert!(matches!(
        m.to_static::<3, 2>(),
        Err(Error::Shape {
            expected: 3,
            found: 2,
            ..
        })
    ));
    assert!(DMatrix::from_rows(ring, &[vec![ring.one()], vec![]]).is_err());
    assert_eq!(-&m + &m, DMatrix::zeros(ring, 2, 3));
    assert_eq!(m.scaled(&Z::from(2)).unwrap() - &m, m);
    assert_eq!(
        SMatrix::<Z, 0, 0>::identity(ring, Const).det().unwrap(),
        Ball::exact_one(ring)
    );
    let [five, seven] =
        [5, 7].map(|p| DMatrix::<Element<_>>::identity(DynZpRing::new(p, 3).unwrap(), 2));
    assert_eq!(five.checked_mul(&seven), Err(Error::RingMismatch));
    assert_eq!(five.solve(&seven), Err(Error::RingMismatch));
}

#[test]
fn printing_is_aligned() {
    let lu = SMatrix::<Z, 2, 2>::from([[5, 1], [1, 1]]).lu().unwrap();
    assert_eq!(lu.l().to_string(), "[          1, 0; \\\n 5^-1 + O(5), 1]");
    assert_eq!(
        SMatrix::<Z, 1, 2>::from([[1, 0]]).to_string(),
        "Mat([1 + O(5^3), O(5^3)])"
    );
    assert_eq!(SMatrix::<Z, 0, 2>::default().to_string(), "matrix(0, 2)");
}

/// a·b by the operators of single entries, which share no code with the products of matrices.
fn by_entries<T: dvr::Scalar, A: Dim, B: Dim, C: Dim>(
    a: &Matrix<T, A, B>,
    b: &Matrix<T, B, C>,
) -> Matrix<T, A, C> {
    let entry = |i, j| {
        (0..a.ncols()).fold(T::integer(a.ring(), 0), |sum, t| {
            sum + a[(i, t)].clone() * &b[(t, j)]
        })
    };
    Matrix::from_fn(a.ring(), a.shape_generic().0, b.shape_generic().1, entry)
}

fn check_in_place<T: dvr::Scalar, A: Dim, B: Dim, C: Dim>(
    a: &Matrix<T, A, B>,
    b: &Matrix<T, B, C>,
    start: &Matrix<T, A, C>,
) {
    let expected = by_entries(a, b);
    assert_eq!(a * b, expected);
    let mut product = start.clone();
    a.mul_to(b, &mut product).unwrap();
    assert_eq!(product, expected);
    for (alpha, beta) in [(1, 1), (1, 0), (0, 3), (-2, 1), (7, -1)] {
        let [alpha, beta] = [alpha, beta].map(|n| T::integer(a.ring(), n));
        let mut sum = start.clone();
        sum.gemm(alpha.clone(), a, b, beta.clone()).unwrap();
        assert_eq!(
            sum,
            start.map(|x| beta.clone() * x) + expected.map(|x| alpha.clone() * x)
        );
    }
}

#[test]
fn products_in_place_are_sums_of_products() {
    fn run<R: Ring, A: Dim, B: Dim, C: Dim>(ring: R, rows: A, inner: B, cols: C) {
        let rng = &mut rng(3);
        let start = Matrix::random(ring, rows, cols, rng);
        check_in_place(
            &Matrix::random(ring, rows, inner, rng),
            &Matrix::random(ring, inner, cols, rng),
            &start,
        );
        // One of these is the largest word in Montgomery's form, and fills every sum.
        let radix = ring.integer(2).pow(64).inverse().unwrap_or(ring.one());
        let largest = -radix;
        let a = Matrix::from_fn(ring, rows, inner, |_, _| largest.clone());
        check_in_place(
            &a,
            &Matrix::from_fn(ring, inner, cols, |_, _| largest.clone()),
            &start,
        );
    }
    for (prime, precision) in [
        (2, 64),
        (5, 10),
        (5, 20),
        (3, 32),
        (5, 25),
        (5, 27),
        (u64::MAX - 58, 1),
    ] {
        let ring = DynZpRing::<u64>::with_storage(prime, precision).unwrap();
        run(ring, Const::<3>, Const::<2>, Const::<1>);
        run(ring, Const::<2>, Const::<16>, Const::<3>);
        run(ring, Const::<3>, Const::<9>, Const::<27>);
    }
    for (prime, precision) in [(2, 32), (3, 15), (3, 18), (4_294_967_291, 1)] {
        let ring = DynZpRing::<u32>::with_storage(prime, precision).unwrap();
        run(ring, Const::<3>, Const::<9>, Const::<1>);
        run(ring, Const::<2>, Const::<9>, Const::<8>);
    }
    for precision in [20, 55, 200] {
        let ring = DynZpRing::new(5, precision).unwrap();
        for (rows, inner, cols) in [
            (2, 0, 2),
            (0, 2, 2),
            (2, 2, 0),
            (3, 3, 3),
            (20, 20, 1),
            (14, 5, 13),
        ] {
            run(ring, rows, inner, cols);
        }
    }
    let model = integers(DynZpRing::new(5, 6).unwrap());
    let rng = &mut rng(4);
    let [a, b, start] =
        [(); 3].map(|()| DMatrix::from_fn(model.ring, 4, 4, |_, _| random_ball(&model, rng)));
    check_in_place(&a, &b, &start);
}

#[test]
fn a_product_that_does_not_fit_writes_nothing() {
    let [ring, other] = [5, 7].map(|prime| DynZpRing::new(prime, 3).unwrap());
    let a = DMatrix::<Element<_>>::identity(ring, 2);
    for mut target in [
        DMatrix::<Element<_>>::zeros(ring, 3, 2),
        DMatrix::zeros(ring, 2, 3),
        DMatrix::zeros(other, 2, 2),
    ] {
        let one = target.ring().one();
        assert!(
            a.mul_to(&a, &mut target).is_err() && target.gemm(one.clone(), &a, &a, one).is_err()
        );
        assert!(target.contains_zero());
    }
    let mut target = a.clone();
    assert_eq!(
        target.gemm(other.one(), &a, &a, ring.zero()),
        Err(Error::RingMismatch)
    );
    assert_eq!(target, a);
}
