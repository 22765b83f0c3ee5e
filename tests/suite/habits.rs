//! Expressions as users of nalgebra, num-traits and Sage type them. Most of the test is that they
//! compile with no annotation.

use dvr::{
    Ball, Const, DMatrix, DVector, Dim, DynZpRing, Element, ErrorKind, Matrix, Qp, Ring, SMatrix,
    SVector, Scalar, Zp,
};
use num_bigint::BigInt;
use num_traits::{One, Pow, Zero};

type Z = Zp<5, 6>;
type Q = Qp<5, 6>;
type M = SMatrix<Z, 2, 2>;

#[test]
fn numbers_meet_integers_and_each_other() {
    let x = Z::from(7);
    let q = Q::from(7);
    assert_eq!(
        [x + 1, 1 + x, 15 - x, x - -1i8, x * 8u128 / 7usize],
        [Z::from(8); 5]
    );
    assert_eq!(
        [q + 1, 1 + q, 15 - q, q - -1i8, q * 8u128 / 7usize],
        [Q::from(8); 5]
    );
    assert_eq!((2 * x + 1).valuation(), Some(1));
    assert_eq!((14 / x, 14 / q), (Z::from(2), Q::from(2)));
    assert_eq!((q / 5).valuation(), Some(-1));
    assert_eq!(x + BigInt::from(10).pow(50u8), x);
    assert_eq!([x * q, q * x], [Z::from(49).into(); 2]);
    assert_eq!([x - q / 7, (q + x) / 7 * 3], [Z::from(6).into(); 2]);

    let mut y = x;
    y += 3;
    y *= 2u64;
    y -= 2;
    y /= 6;
    y <<= 2;
    assert_eq!(y, Z::from(75));
    assert_eq!((y >> 3).to_string(), "3*5^-1 + O(5^3)");
    let mut r = q << -1;
    r >>= 1;
    r *= y;
    assert_eq!(r, Q::from(21).with_precision(4));

    assert_eq!(
        [x.pow(2), x.pow(2u32), x.pow(2usize), x.pow(-2) * 2401],
        [Z::from(49); 4]
    );
    assert_eq!(
        [q.pow(2), q.pow(2u32), q.pow(2i64)],
        [(); 3].map(|()| Ok(Q::from(49)))
    );
    assert!(q.pow(u128::MAX).is_err());

    let ring = DynZpRing::new(5, 200).unwrap();
    let long = ring.integer(7);
    assert_eq!((2 * &long - 4).valuation(), Some(1));
    assert_eq!(&long * &(&long >> 1), ring.integer(49) >> 1);
}

#[test]
fn questions_that_cannot_be_misread() {
    let zero = Z::from(0);
    assert!(zero.has_valuation_at_least(6) && !zero.has_valuation_at_least(7));
    assert!(Q::from(0).has_valuation_at_least(i64::MAX));
    assert!(Q::from(1).has_precision_at_least(i64::MAX));
    assert!(Q::from(50).has_valuation_at_least(2) && !Q::from(50).has_valuation_at_least(3));
    assert!(M::one().has_precision_at_least(6) && !M::one().has_precision_at_least(7));
    assert!(SMatrix::<Q, 2, 2>::one().has_precision_at_least(7));
    assert!((M::one() * 5).has_valuation_at_least(1) && !M::one().has_valuation_at_least(1));
    assert_eq!(
        Z::from(5).div_uniformizer(2).unwrap_err().kind(),
        ErrorKind::NoAnswer
    );
    assert_eq!(
        zero.div_uniformizer(7).unwrap_err().kind(),
        ErrorKind::Undecided
    );
}

#[test]
fn matrices_meet_numbers() -> dvr::Result<()> {
    let a = M::from([[1, 2], [3, 4]]);
    let x = Z::from(2);
    let double = M::from([[2, 4], [6, 8]]);
    assert_eq!(
        [a * 2, 2 * a, a * x, x * a, a * 4 / 2, a * 4 / x],
        [double; 6]
    );
    assert_eq!((2 * a).trace()?, Z::from(10));
    assert_eq!(
        [a * Q::from(2), Q::from(2) * a, a.to_balls() * x],
        [double.to_balls(); 3]
    );
    assert_eq!((a.to_balls() / 5).precision(), Some(5));
    assert_eq!(((a << 1) >> 1), a.with_precision(5));
    assert!(a.unscaled(&Z::from(5)).is_err());
    let mut b = a;
    b *= a;
    b *= 4;
    b /= x;
    b -= a;
    assert_eq!(b, M::from([[13, 18], [27, 40]]));
    assert_eq!(a.pow(5)?, M::from([[1069, 1558], [2337, 3406]]));
    assert_eq!([a, a].into_iter().sum::<M>(), double);
    assert_eq!([a; 3].into_iter().product::<M>(), a.pow(3u32)?);
    assert!(a.pow(-1).is_err());
    assert!(a.pow(0)?.is_one() && (a - a).is_zero() && !a.is_zero());
    assert!((a.to_balls() * a.inverse()?).contains_identity() && !a.contains_identity());
    assert_eq!(a.pow(5)?.truncate::<1>(), SMatrix::from([[4, 3], [2, 1]]));
    assert_eq!(a.truncate::<1>().lift::<6>(), a);
    Ok(())
}

#[test]
fn rows_columns_and_vectors() -> dvr::Result<()> {
    let mut a = M::from([[1, 2], [3, 4]]);
    let mut v = SVector::from([5, 6]);
    assert_eq!(a * v, SVector::from([17, 39]));
    v[1] = a.row(1).dot(&a.column(0))?;
    assert_eq!(v, SVector::from([5, 15]));
    assert_eq!(M::from_diagonal(&a.diagonal()), M::from([[1, 0], [0, 4]]));
    assert_eq!(
        a.vstack(&v.transpose())?,
        SMatrix::from([[1, 2], [3, 4], [5, 15]])
    );
    assert_eq!(a.kronecker(&v)?.column(1), SVector::from([10, 30, 20, 60]));
    assert_eq!(v.kronecker(&a.row(0))?, M::from([[5, 10], [15, 30]]));
    assert_eq!(a.hstack(&a)?.hstack(&v)?.shape(), (2, 5));

    a.swap_rows(0, 1)?;
    a.swap_columns(0, 1)?;
    a.scale_row(0, &Z::from(2))?;
    a.scale_column(1, &Z::from(3))?;
    a.add_multiple_of_row(1, 0, &Z::from(10))?;
    a.add_multiple_of_column(0, 1, &Z::from(-1))?;
    assert_eq!(a, M::from([[-10, 18], [-101, 183]]));
    assert!(a.swap_rows(0, 2).is_err() && a.scale_column(2, &v[0]).is_err());
    assert!(a.get_row(2).is_none() && a.get_column(2).is_none());

    let wide = DMatrix::<Z>::from([[1, 2, 3], [4, 5, 6]]);
    let w = DVector::from(vec![1, 0, -1]);
    assert_eq!(SVector::try_from(&wide * &w)?, SVector::from([-2, -2]));
    assert_eq!(wide.diagonal(), DVector::from([1, 5]));
    assert_eq!(wide.hstack(&DVector::from(v))?.row(1)[3], Z::from(15));
    assert_eq!(
        DMatrix::from_row_slice(w.ring(), 3, 1, w.as_slice())?,
        w.clone().into()
    );
    let refusals = [
        wide.trace().err(),
        wide.pow(2).err(),
        wide.dot(&w).err(),
        w.dot(&v).err(),
        wide.hstack(&w).err(),
    ];
    assert!(refusals.map(|error| error.map(|error| error.kind())) == [Some(ErrorKind::Input); 5]);
    Ok(())
}

fn check_factors<D: Dim>(m: &Matrix<Z, D, D>) -> dvr::Result<()> {
    fn corner<T: Scalar, D: Dim>(matrix: &Matrix<T, D, D>) -> T {
        matrix[(1, 0)].clone()
    }
    let lu = m.lu()?;
    let l = lu.l().to_matrix();
    let u = lu.u().to_matrix();
    assert_eq!(corner(&lu.l()).to_string(), "5^-1 + O(5^4)");
    assert!(corner(&lu.u()).is_exact_zero());
    assert_eq!(lu.l().det()?, Q::from(1));
    assert_eq!(lu.u().transpose(), u.transpose());
    assert_eq!(m.solve(&lu.l())?, m.solve(&l)?);
    assert_eq!(
        [lu.l() * &u, &l * lu.u(), lu.l() * u.clone()],
        [(); 3].map(|()| &l * &u)
    );
    assert_eq!(2 * lu.l() - lu.u() + -lu.l(), &l * 2 - &u - &l);
    assert!((lu.l() * lu.u()).overlaps(m) && !m.overlaps(&lu.u()));
    assert_eq!(Matrix::from(lu.l()), *lu.l());
    Ok(())
}

#[test]
fn l_and_u_go_wherever_a_matrix_does() -> dvr::Result<()> {
    let m = M::from([[5, 1], [1, 1]]);
    check_factors(&m)?;
    check_factors(&m.to_dynamic())
}

/// 2·Mᵀ·M·x − x, with no bound but the documented ones.
fn generic<T: Scalar, Rows: Dim, Cols: Dim>(
    m: &Matrix<T, Rows, Cols>,
    x: &T,
) -> Matrix<T, Cols, Cols> {
    let (_, cols) = m.shape_generic();
    let mut twice = x.clone() * 4 / T::integer(m.ring(), 2);
    twice += -x.clone() + x;
    m.transpose() * m * twice - Matrix::<T, _, _>::identity(m.ring(), cols) * x
}

#[test]
fn generic_code_has_operators() {
    let ring = DynZpRing::new(5, 100).unwrap();
    let m = Matrix::from_fn(ring, 2, Const::<1>, |i, _| {
        Element::from_integer(ring, i + 1)
    });
    assert_eq!(generic(&m, &ring.integer(3))[0], ring.integer(27));
    assert_eq!(
        generic(&m.to_balls(), &Ball::integer(ring, 3))[0],
        ring.integer(27).into()
    );
}
