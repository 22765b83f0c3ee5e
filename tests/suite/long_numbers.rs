//! The functions of long p-adic integers, and their fractions, against big integers.

use dvr::{
    Ball, DynSeriesRing, DynZpRing, Element, Error, Extension, Limbs, Qp, Ring, SMatrix, ZpRing,
};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{One, Signed, Zero};
use rand::RngExt;

use crate::oracle::*;

fn value<R: Ring>(x: &Element<R>) -> BigInt {
    Integers(x.ring().prime()).expand(&x.digits())
}

/// Σ (−1)^(n − 1)·z^n/n or Σ z^n/n!, from n = 1, modulo p^digits. p divides z, and 4 does if p = 2.
fn series(z: &BigInt, prime: u64, digits: u32, is_exponential: bool) -> BigInt {
    let terms = digits + digits / (prime.max(3) - 2).min(1000) as u32 + 8;
    let [wide, modulus] = [digits + terms / (prime - 1).min(1000) as u32 + 8, digits]
        .map(|n| BigInt::from(prime).pow(n));
    // The sum is top/bottom, by Horner's rule.
    let (mut top, mut bottom) = (BigInt::zero(), BigInt::one());
    for n in (1..=terms).rev() {
        top = match is_exponential {
            true => z * (&bottom + top),
            false => z * (&bottom - top * n),
        } % &wide;
        bottom = bottom * n % &wide;
    }
    while (&bottom % prime).is_zero() {
        (top, bottom) = (top / prime, bottom / prime);
    }
    (top * bottom.modinv(&modulus).unwrap()).mod_floor(&modulus)
}

fn check_functions<R: Ring>(ring: R) {
    let (prime, digits) = (ring.prime(), ring.precision());
    let modulus = BigInt::from(prime).pow(digits);
    let whole = |ball: dvr::Result<Ball<R>>| value(&ball.unwrap().to_element().unwrap());
    let mut rng = rng(prime);
    for valuation in [1, 2, 9].map(|v| v + u64::from(prime == 2)) {
        let z = ring.random(&mut rng) * ring.uniformizer().pow(valuation);
        assert_eq!(
            whole(z.exp()),
            (series(&value(&z), prime, digits, true) + 1) % &modulus,
            "{ring:?}"
        );
        let log = series(&value(&z), prime, digits, false);
        assert_eq!(whole((&z + 1i64).log()), log, "{ring:?}");

        let unit = &z * &z + rng.random_range(1..prime);
        let root = value(&unit.teichmuller());
        assert!(
            root.modpow(&(prime - 1).into(), &modulus).is_one()
                && (&root - value(&unit)) % prime == 0.into()
        );
        assert_eq!(
            whole((unit.teichmuller() * (&z + 1i64)).log()),
            log,
            "{ring:?}"
        );

        let sqrt = (&unit * &unit).sqrt().unwrap();
        assert_eq!(
            sqrt.precision(),
            Some(i64::from(digits) - i64::from(prime == 2))
        );
        assert!(sqrt.overlaps(&unit.clone().into()) || sqrt.overlaps(&(-&unit).into()));
        assert!(sqrt.digits() < (-&sqrt).digits());

        let ball = Ball::from(unit.clone());
        for word in [1, 2, 3, 1 << 40, 3 << 62, u64::MAX, rng.random(), prime] {
            let (product, quotient) = (&ball * word, &ball / -i128::from(word));
            assert_eq!(product, &ball * Ball::integer(ring, word), "{ring:?}");
            assert_eq!(
                quotient,
                &ball / Ball::integer(ring, -i128::from(word)),
                "{ring:?}"
            );
            assert_eq!(whole(Ok(product)), value(&unit) * word % &modulus);
        }
        let kept = rng.random_range(1..=digits);
        let low = ball.with_precision(kept.into()).to_integer::<BigInt>();
        assert_eq!(low, Ok(value(&unit) % BigInt::from(prime).pow(kept)));
    }
}

#[test]
fn functions_agree_with_big_integers() {
    let rings = [
        (2, 64),
        (2, 700),
        (3, 41),
        (3, 800),
        (5, 27),
        (5, 28),
        (5, 450),
        (17, 100),
        (257, 300),
        (1_000_003, 20),
    ];
    for (prime, precision) in rings
        .into_iter()
        .chain([((1 << 42) + 15, 3), (u64::MAX - 58, 7)])
    {
        check_functions(DynZpRing::new(prime, precision).unwrap());
    }
    check_functions(DynZpRing::<Limbs<2>>::with_storage(5, 20).unwrap());
}

/// Euclid's algorithm, one step at a time.
fn small_fraction(residue: &BigInt, modulus: &BigInt) -> Option<Ratio<BigInt>> {
    let is_small = |x: &BigInt| x * x * 2 < *modulus;
    let (mut previous, mut current) = ([modulus.clone(), 0.into()], [residue.clone(), 1.into()]);
    while !is_small(&current[0]) {
        let quotient = &previous[0] / &current[0];
        let next = [0, 1].map(|k| &previous[k] - &quotient * &current[k]);
        previous = std::mem::replace(&mut current, next);
    }
    let [a, b] = current;
    (is_small(&b) && a.gcd(&b).is_one()).then(|| Ratio::new(a, b))
}

#[test]
fn fractions_are_those_of_euclids_algorithm() {
    let mut rng = rng(2);
    let mut found = 0;
    for round in 0..600 {
        let (prime, most) = [(2, 700), (5, 300), (u64::MAX - 58, 12)][round % 3];
        let ring = DynZpRing::new(prime, most).unwrap();
        let digits = rng.random_range(1..=most);
        let modulus = BigInt::from(prime).pow(digits);
        // Parts of every length give quotients of every size.
        let mut part = || -> BigInt {
            value(&ring.random(&mut rng)) % BigInt::from(prime).pow(rng.random_range(0..=digits))
                * prime
                + 1
        };
        let x = Element::from_integer(ring, -part()) / Element::from_integer(ring, part());
        let expected = small_fraction(&(value(&x) % &modulus), &modulus);
        let fraction = Ball::from(x)
            .with_precision(digits.into())
            .rational_reconstruction::<BigInt>();
        assert_eq!(fraction.as_ref().ok(), expected.as_ref(), "round {round}");
        found += usize::from(fraction.is_ok_and(|fraction| fraction.denom().is_positive()));
    }
    assert!((300..590).contains(&found), "{found}");
}

#[test]
fn a_fraction_that_fits_its_type_is_found_whatever_the_modulus() {
    let x = Qp::<5, 60>::from_rational(12345678901i64, 98765432107i64).unwrap();
    assert_eq!(
        x.rational_reconstruction::<i64>(),
        Ok(Ratio::new(12345678901, 98765432107))
    );
    assert!(matches!(
        x.rational_reconstruction::<i32>(),
        Err(Error::Invalid { .. })
    ));
}

#[test]
fn inverses_and_roots_in_large_residue_fields() {
    let mut rng = rng(3);
    for (prime, precision, degree) in [
        (5, 20, 20),
        (2, 9, 11),
        (3, 200, 4),
        (65537, 3, 9),
        (17, 2, 1),
    ] {
        let model = integers(DynZpRing::new(prime, precision).unwrap()).unramified(degree);
        let Model { ring, domain } = &model;
        let agrees = |a: &Element<_>, b: &Element<_>, product: &Element<_>, digits: i64| {
            domain.val(&domain.sub(
                &domain.mul(&model.exact(a), &model.exact(b)),
                &model.exact(product),
            )) >= digits
        };
        let units = [
            ring.generator().pow(3) + ring.uniformizer(),
            ring.integer(-1),
            ring.random(&mut rng),
        ];
        for x in units.into_iter().filter(Element::is_unit) {
            assert!(
                agrees(&x, &x.inverse().unwrap(), &ring.one(), precision.into()),
                "{ring:?}"
            );
            let root = (&x * &x).sqrt().unwrap();
            assert!(
                root.overlaps(&x.clone().into()) || root.overlaps(&(-&x).into()),
                "{ring:?}"
            );
        }
    }
}

#[test]
fn balls_move_between_precisions_with_their_valuations() {
    let [short, long] = [3, 90].map(|n| DynZpRing::new(5, n).unwrap());
    let text = |x: Ball<_>, ring: DynZpRing| x.to_ring(ring).unwrap().to_string();
    assert_eq!(
        text(Qp::<5, 6>::from_rational(7, 25).unwrap(), short),
        "2*5^-2 + 5^-1"
    );
    assert_eq!(
        text(Qp::<5, 6>::from(35).with_precision(4), long),
        "2*5 + 5^2 + O(5^4)"
    );
    assert_eq!(text(Qp::<5, 6>::from(5 * 126), short), "5 + O(5^4)");
    assert_eq!(
        Ball::integer(long, -5).to_ring(ZpRing::<5, 4>::new()),
        Ok(Qp::from(-5))
    );

    let m: SMatrix<Qp<5, 6>, 1, 3> = "[1/5, 0, O(5^9)]".parse().unwrap();
    assert_eq!(m.to_ring(long).unwrap().to_string(), m.to_string());
    assert_eq!(m.valuation(), Some(-1));
    let series = [600, 300].map(|n| DynSeriesRing::new(5, n).unwrap());
    for other in [
        dvr::AnyRing::new(series[0]),
        dvr::AnyRing::new(DynZpRing::new(7, 6).unwrap()),
    ] {
        assert_eq!(m.to_ring(other), Err(Error::RingMismatch));
    }
    let x = Ball::from(series[0].random(&mut rng(4)) * series[0].uniformizer() + 1i64);
    assert_eq!(x.to_ring(series[1]).unwrap().digits(), x.digits()[..300]);

    let extension = |base: DynZpRing, c: i64| {
        Extension::eisenstein(base, 2, &[c, 0, 1].map(|c| base.integer(c))).unwrap()
    };
    let pole = Ball::from(extension(long, -5).generator() + 5i64)
        .inverse()
        .unwrap();
    assert_eq!(
        pole.to_ring(extension(short, -5)).unwrap().digits(),
        pole.digits()[..6]
    );
    assert_eq!(pole.to_ring(extension(short, 5)), Err(Error::RingMismatch));
}

#[test]
fn sums_and_products_need_no_static_ring() {
    let ring = Extension::unramified(DynZpRing::new(5, 4).unwrap(), 2).unwrap();
    let items = [2, 3, 4].map(|n| ring.generator() * n);
    assert_eq!(items.iter().sum::<Element<_>>(), ring.generator() * 9);
    assert_eq!(
        items.into_iter().product::<Element<_>>(),
        ring.generator().pow(3) * 24
    );
    assert_eq!(
        std::iter::empty::<Qp<5, 4>>().product::<Qp<5, 4>>(),
        Qp::from(1)
    );
}
