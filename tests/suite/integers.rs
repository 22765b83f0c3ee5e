//! Integers and fractions, in and out, against big integers.

use dvr::{Ball, DynZpRing, Element, Error, ErrorKind, Laurent, Qp, Ring, Series, Zp};
use num_bigint::{BigInt, BigUint};
use num_rational::{BigRational, Ratio};
use num_traits::{FromPrimitive, ToPrimitive};
use rand::RngExt;

use crate::oracle::*;

#[test]
fn integers_go_in_and_come_out() {
    let mut rng = rng(1);
    for (prime, digits) in [(2, 7), (2, 64), (2, 200), (5, 3), (5, 70), (65537, 9)] {
        let model = integers(DynZpRing::new(prime, digits).unwrap());
        for _ in 0..100 {
            let size = (0..rng.random_range(1..5))
                .map(|_| BigInt::from(rng.random::<i64>() >> rng.random_range(0..64)));
            let n = size.product::<BigInt>() * BigInt::from(prime).pow(rng.random_range(0..3));
            let precision = rng.random_range(1..=digits);
            let modulus = BigInt::from(prime).pow(precision);
            let least = (&n % &modulus + &modulus) % &modulus;
            let balanced = if 2 * &least > modulus {
                &least - &modulus
            } else {
                least.clone()
            };
            let whole = Ball::from_integer(model.ring, &n).unwrap();
            let ball = whole.with_precision(precision.into());
            assert_eq!(ball.to_integer(), Ok(least.clone()));
            assert_eq!(ball.to_balanced(), Ok(balanced.clone()));
            assert_eq!(ball.to_u64(), least.to_u64());
            assert_eq!(i8::try_from(&ball).ok(), least.to_i8());
            assert_eq!(ball.to_balanced::<i64>().ok(), balanced.to_i64());
            assert_eq!(ball.to_balanced::<BigUint>().ok(), balanced.to_biguint());
            assert_eq!(ball.residue().ok(), (&least % prime).to_u64());
            assert_eq!(
                Ok(Element::from_integer(model.ring, &n)),
                whole.to_element()
            );
            let unit = &n / BigInt::from(prime).pow(whole.valuation().unwrap_or(0) as u32);
            let fits = n >= BigInt::ZERO && unit < BigInt::from(prime).pow(digits);
            assert_eq!(whole.is_exact(), fits, "{n}");
            assert!(!fits || whole.to_balanced() == Ok(n));
        }
    }
}

#[test]
fn the_ends_of_each_type() {
    type Z = Zp<2, 130>;
    assert_eq!(u128::try_from(Z::from(u128::MAX)), Ok(u128::MAX));
    assert_eq!(Z::from(i128::MIN).to_balanced(), Ok(i128::MIN));
    assert_eq!(Z::from(usize::MAX) + 1, Z::from(1) << usize::BITS);
    assert_eq!(
        u128::try_from(Z::from(-1)).unwrap_err().kind(),
        ErrorKind::Input
    );
    assert_eq!(Zp::<2, 3>::from(4).to_balanced(), Ok(4));
    assert_eq!(
        (Z::from_f64(3.0), Z::from_f64(3.5)),
        (Some(Z::from(3)), None)
    );

    type Q = Qp<5, 4>;
    assert_eq!(
        (Q::from(1) / 5).to_integer::<i64>(),
        Err(Error::NotIntegral)
    );
    assert_eq!(
        Q::from(5).with_precision(0).residue().unwrap_err().kind(),
        ErrorKind::Undecided
    );
    assert_eq!((Q::from(1) << 20).to_integer(), Ok(5u64.pow(20)));
    assert!(matches!(
        (Q::from(1) << 500_000_000).to_integer::<BigInt>(),
        Err(Error::Limit { .. })
    ));
    assert_eq!(Series::<5, 4>::from(7).residue(), Ok(2));
    assert_eq!(Series::<5, 4>::from(7).to_i64(), None);
}

#[test]
fn integers_come_out_of_extensions() {
    let base = integers(DynZpRing::new(5, 6).unwrap());
    let unramified = base.unramified(2).ring;
    assert_eq!(unramified.integer(-35).to_balanced(), Ok(-35));
    assert_eq!((unramified.generator() * 3 + 6).residue(), Ok(1 + 3 * 5));
    assert_eq!(
        unramified
            .generator()
            .to_integer::<u64>()
            .unwrap_err()
            .kind(),
        ErrorKind::NoAnswer
    );
    let ramified = base.eisenstein(2).ring;
    assert_eq!(ramified.integer(-35).to_balanced(), Ok(-35));
    // Five digits in π fix three in 5.
    assert_eq!(
        Ball::from(ramified.integer(-1))
            .with_precision(5)
            .to_integer(),
        Ok(124)
    );
    assert!(ramified.uniformizer().to_integer::<u64>().is_err());
    assert_eq!(
        ramified.rational(10, 3).unwrap().rational_reconstruction(),
        Ok(Ratio::new(10, 3))
    );
}

#[test]
fn reconstruction_finds_just_the_small_fractions() {
    let ring = DynZpRing::new(3, 6).unwrap();
    let pairs = (-19i64..=19).flat_map(|a| (1..=19).map(move |b| (a, b)));
    let small: Vec<_> = pairs.filter(|(_, b)| b % 3 != 0).collect();
    for n in (1..729).filter(|n| n % 3 != 0) {
        let expected = small
            .iter()
            .find(|(a, b)| (a - n * b) % 729 == 0)
            .map(|&(a, b)| Ratio::new(a, b));
        let ball = Ball::from(ring.integer(n));
        assert_eq!(ball.rational_reconstruction().ok(), expected, "{n}");
        assert_eq!(
            (ball >> 2).rational_reconstruction().ok(),
            expected.map(|x| x / 9)
        );
    }
}

#[test]
fn fractions_go_in_and_come_out() {
    let big = BigRational::new(BigInt::from(7).pow(30), -BigInt::from(10).pow(25));
    assert_eq!(
        Qp::<5, 100>::from(big.clone()).rational_reconstruction(),
        Ok(big.clone())
    );
    assert!(
        Qp::<5, 100>::from(big.clone())
            .rational_reconstruction::<i64>()
            .is_err()
    );
    assert_eq!(Zp::<5, 100>::try_from(big.clone()), Err(Error::NotIntegral));
    assert_eq!(Laurent::<5, 4>::try_from(big), Err(Error::DivisionByZero));
    // The modulus need not fit the type.
    let third = Zp::<5, 100>::try_from(Ratio::new(-1, 3)).unwrap();
    assert_eq!(third * 3, Zp::from(-1));
    assert_eq!(
        third.rational_reconstruction::<i32>(),
        Ok(Ratio::new(-1, 3))
    );
    assert_eq!(
        (Qp::<5, 3>::from(124) / 5).rational_reconstruction(),
        Ok(Ratio::new(124, 5))
    );
}

#[test]
fn exactness_is_kept_wherever_the_result_fits() {
    for (prime, digits) in [(2, 3), (3, 2), (5, 1)] {
        let ring = DynZpRing::new(prime, digits).unwrap();
        let ball = |n: i64| Ball::integer(ring, n);
        let exact: Vec<_> = (0..80).filter(|&n| ball(n).is_exact()).collect();
        for (&a, &b) in exact.iter().flat_map(|a| exact.iter().map(move |b| (a, b))) {
            let results = [
                (ball(a) + ball(b), a + b),
                (ball(a) - ball(b), a - b),
                (ball(a) * ball(b), a * b),
                (ball(a) + -b, a - b),
                (-a - ball(b), -a - b),
            ];
            for (result, n) in results {
                assert!(result.overlaps(&ball(n)), "{a}, {b}: {result}");
                assert_eq!(result.is_exact(), ball(n).is_exact(), "{a}, {b}: {result}");
            }
            if b > 0 && a % b == 0 {
                assert_eq!(ball(a) / ball(b), ball(a / b));
            }
        }
    }
    assert_eq!(Qp::<5, 4>::from(3) - 8, Qp::from(-5));
}

#[test]
fn an_eisenstein_step_is_never_taken_for_the_base() {
    let base = DynZpRing::new(5, 4).unwrap();
    let by = |coefficients: &[i8]| {
        let polynomial: Vec<_> = coefficients.iter().map(|&c| base.integer(c)).collect();
        dvr::Extension::eisenstein(base, polynomial.len() - 1, &polynomial).unwrap()
    };
    for ring in [by(&[-5, 1]), by(&[5, 1]), by(&[-10, 1]), by(&[5, 0, 1])] {
        assert!((Ball::integer(ring, 2) + 3).overlaps(&ring.integer(5).into()));
        assert_eq!(ring.integer(5).to_integer(), Ok(5));
        assert_eq!(Ball::integer(ring, 3).to_balanced(), Ok(3));
        // These have digits past π^N, which would be dropped.
        for ball in [Ball::integer(ring, 625), Ball::exact_one(ring) << 2] {
            assert_eq!(
                ball.to_integer::<i64>().unwrap_err().kind(),
                ErrorKind::Input
            );
        }
    }
}

#[test]
fn fractions_are_reduced_and_opposites_stay_within_the_limit() {
    type Q = Qp<5, 4>;
    assert_eq!(Q::from_rational(-6, -3), Ok(Q::from(2)));
    assert_eq!(Q::from_rational(1252, 626), Ok(Q::from(2)));
    let far = -(Q::from(1) << (dvr::limits::EXPONENT - 1));
    assert_eq!(far.precision(), Some(dvr::limits::EXPONENT as i64));
}

#[test]
fn static_elements_convert_by_their_limbs() {
    use crypto_bigint::U256;
    let mut rng = rng(2);
    for _ in 0..200 {
        let bytes: [u8; 32] = rng.random();
        let n = BigUint::from_bytes_le(&bytes);
        let modulo = |prime: u8, digits| &n % BigUint::from(prime).pow(digits);
        let long = Zp::<5, 100>::from_uint(&U256::from_le_slice(&bytes));
        let short = Zp::<5, 20>::from_uint(&U256::from_le_slice(&bytes));
        let binary = Zp::<2, 130>::from_uint(&U256::from_le_slice(&bytes));
        assert_eq!(long.to_integer(), Ok(modulo(5, 100)));
        assert_eq!(
            short.to_integer::<u64>().map(BigUint::from),
            Ok(modulo(5, 20))
        );
        assert_eq!(binary.to_integer(), Ok(modulo(2, 130)));
        let back = U256::try_from(long).unwrap().to_le_bytes();
        assert_eq!(BigUint::from_bytes_le(&back), modulo(5, 100));
        assert_eq!(long.truncate::<20>(), short);
        assert_eq!(long.truncate::<40>().to_integer(), Ok(modulo(5, 40)));
        assert_eq!(binary.truncate::<9>().to_integer(), Ok(modulo(2, 9)));
        assert_eq!(short.lift::<100>().to_integer(), Ok(modulo(5, 20)));
        assert_eq!(long.residue().map(BigUint::from), Ok(modulo(5, 1)));
    }
    assert_eq!((Qp::<2, 4>::from(-1) << 7).to_balanced(), Ok(i8::MIN));
    assert_eq!(
        Qp::<5, 4>::big_o(Default::default(), 1 << 20)
            .unwrap()
            .to_integer(),
        Ok(0)
    );
}
