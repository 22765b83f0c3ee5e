//! One suite of laws for every ring, and the choice of storage.

use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use dvr::{
    Const, DynSeriesRing, DynZpRing, Element, Error, Extension, Limbs, Ring, Series, SeriesRing,
    StaticRing, Zp, ZpRing,
};
use rand::RngExt;

use crate::oracle::*;

fn laws<R: Ring, D: Domain>(model: Model<R, D>) {
    let ring = model.ring;
    let domain = &model.domain;
    let n = model.precision();
    let mut rng = rng(1);
    let same = |got: &Element<R>, exact: D::X| {
        assert!(
            domain.val(&domain.sub(&model.exact(got), &exact)) >= n,
            "{got} in {ring:?}"
        )
    };
    let top = ring
        .with_digits(&vec![ring.prime() - 1; n as usize * domain.width()])
        .unwrap();
    let mut samples = vec![
        ring.zero(),
        ring.one(),
        -ring.one(),
        ring.uniformizer(),
        top,
    ];
    samples.extend((0..if n > 300 { 2 } else { 9 }).map(|_| model.skewed(&mut rng)));
    same(&ring.uniformizer(), domain.pi());
    for value in [0, 1, -1, 77, u64::MAX.into(), i128::MIN, i128::MAX] {
        same(&ring.integer(value), domain.int(value));
    }
    let hasher = RandomState::new();
    let exact = samples.iter().map(|x| model.exact(x)).collect::<Vec<_>>();
    for (x, a) in samples.iter().zip(&exact) {
        let valuation = Some(domain.val(a)).filter(|&v| v < n);
        assert_eq!(x.valuation().map(i64::from), valuation);
        assert_eq!(ring.with_digits(&x.digits()).unwrap(), *x);
        assert_eq!(
            x.inverse().ok().map(|inverse| inverse * x),
            (valuation == Some(0)).then(|| ring.one())
        );
        assert_eq!(x.pow(3), x * x * x);
        if let (Some(v), Some(unit)) = (valuation, x.unit_part()) {
            assert_eq!((unit.valuation(), unit.precision()), (Some(0), Some(n - v)));
            same(x, domain.shift(&model.centre(&unit).top, v));
        }
        for (y, b) in samples.iter().zip(&exact) {
            same(&(x + y), domain.add(a, b));
            same(&(x - y), domain.sub(a, b));
            same(&(x * y), domain.mul(a, b));
            assert_eq!(x * (y + &samples[6]), y * x + x * &samples[6]);
            assert_eq!(hasher.hash_one(x + y - y), hasher.hash_one(x));
            let divides = domain.val(b) < n && domain.val(b) <= domain.val(a);
            assert_eq!(x.exact_div(y).is_ok(), divides);
            if let Ok(quotient) = x.exact_div(y) {
                assert_eq!(quotient.precision(), Some(n - domain.val(b)));
                assert!(model.contains(
                    &quotient,
                    &Best {
                        top: a.clone(),
                        bottom: b.clone(),
                        precision: INF
                    }
                ));
            }
        }
    }
}

fn ring_of<R: StaticRing>(_: Option<Element<R>>) -> R {
    R::default()
}

#[test]
fn static_integers_at_the_edges_of_each_storage() {
    macro_rules! check {
        ($($ring:ty: $bytes:literal),*) => {$(
            assert_eq!(size_of::<$ring>(), $bytes);
            laws(integers(ring_of(None::<$ring>)));
        )*};
    }
    check!(Zp<3, 20>: 4, Zp<3, 21>: 8, Zp<3, 40>: 8, Zp<3, 41>: 16, Zp<5, 27>: 8, Zp<5, 28>: 16, Zp<5, 400>: 120);
    check!(Zp<2, 1>: 4, Zp<2, 32>: 4, Zp<2, 33>: 8, Zp<2, 64>: 8, Zp<2, 65>: 16, Zp<2, 128>: 16, Zp<17, 1002>: 512);
    check!(Zp<18446744073709551557, 1>: 8, Zp<18446744073709551557, 2>: 16, Zp<65537, 2>: 8, Zp<5, 3, Limbs<3>>: 24);
    check!(dvr::zp!(1_000_000_000_039, 3): 16, dvr::zp!(2, 4096): 512, dvr::zp!(65519, 2): 4, dvr::zp!(5, 1764): 512);
}

#[test]
fn static_series() {
    macro_rules! check {
        ($($ring:ty: $bytes:literal),*) => {$(
            assert_eq!(size_of::<$ring>(), $bytes);
            laws(polynomials(ring_of(None::<$ring>)));
        )*};
    }
    check!(Series<2, 64>: 8, Series<2, 65>: 16, Series<3, 1>: 8, Series<5, 20>: 40, Series<11, 5>: 24, Series<65537, 3>: 24);
    check!(dvr::series!(1_000_000_000_039, 3): 24);
}

#[test]
fn run_time_rings() {
    const LARGEST: u64 = u64::MAX - 58;
    for (p, n) in [
        (2, 1),
        (2, 32),
        (2, 63),
        (2, 64),
        (3, 1),
        (3, 20),
        (3, 40),
        (5, 27),
        (257, 7),
        (LARGEST, 1),
    ] {
        laws(integers(DynZpRing::<u64>::with_storage(p, n).unwrap()));
        laws(integers(DynZpRing::new(p, n).unwrap()));
    }
    for (p, n) in [
        (2, 65),
        (2, 700),
        (5, 28),
        (5, 110),
        (5, 111),
        (3, 323),
        (7, 800),
        (LARGEST, 40),
    ] {
        laws(integers(DynZpRing::new(p, n).unwrap()));
    }
    laws(integers(DynZpRing::<u32>::with_storage(3, 20).unwrap()));
    laws(integers(
        DynZpRing::<Limbs<3>>::with_storage(3, 50).unwrap(),
    ));
    for (p, n) in [
        (2, 1),
        (2, 200),
        (3, 9),
        (7, 40),
        (2039, 11),
        (2053, 4),
        ((1 << 31) - 1, 5),
        (LARGEST, 4),
    ] {
        laws(polynomials(DynSeriesRing::new(p, n).unwrap()));
    }
}

#[test]
fn a_modulus_of_65536_bits() {
    let model = integers(DynZpRing::new(u64::MAX - 58, 1024).unwrap());
    let mut rng = rng(2);
    let x = model.ring.random(&mut rng);
    let y = model.ring.random(&mut rng);
    assert_eq!(
        model.exact(&(&x * &y)),
        model.exact(&x) * model.exact(&y) % model.domain.pi().pow(1024)
    );
    assert_eq!(&x / &y * y, x);
}

#[test]
fn extensions() {
    let z3 = integers(ZpRing::<3, 6>::new());
    let f2 = polynomials(SeriesRing::<2, 5>::new());
    laws(z3.unramified(Const::<3>));
    laws(z3.eisenstein(Const::<3>));
    for degree in 1..5 {
        laws(z3.unramified(degree));
        laws(z3.eisenstein(degree));
        laws(f2.unramified(degree));
        laws(f2.eisenstein(degree));
    }
    laws(integers(DynZpRing::new(u64::MAX - 58, 2).unwrap()).unramified(3));
    laws(z3.unramified(2).eisenstein(3));
    laws(z3.eisenstein(2).unramified(2));
    laws(z3.eisenstein(2).eisenstein(2));
    laws(f2.unramified(2).unramified(3));
}

#[test]
fn defining_polynomials_are_checked() {
    let ring = ZpRing::<3, 6>::new();
    let polynomial = |coefs: &[i32]| coefs.iter().map(|&c| ring.integer(c)).collect::<Vec<_>>();
    // Gauss counts (3^4 − 3^2)/4 irreducible quartics over F_3.
    let quartics = (0..81).map(|n| polynomial(&[n % 3, n / 3 % 3, n / 9 % 3, n / 27, 1]));
    assert_eq!(
        quartics
            .filter(|f| Extension::unramified_by(ring, 4, f).is_ok())
            .count(),
        18
    );
    for bad in [[9, 0, 1], [3, 1, 1], [1, 0, 1], [3, 0, 2]] {
        assert!(matches!(
            Extension::eisenstein(ring, 2, &polynomial(&bad)),
            Err(Error::Invalid { .. })
        ));
    }
    assert!(matches!(
        Extension::eisenstein(ring, Const::<3>, &polynomial(&[3, 0, 1])),
        Err(Error::Shape { .. })
    ));
    assert!(Extension::unramified(ring, 0).is_err());
    assert!(matches!(
        Extension::unramified(DynSeriesRing::new(3, 600).unwrap(), 128),
        Err(Error::Limit { .. })
    ));
    assert!(matches!(
        Extension::unramified(ring, usize::MAX),
        Err(Error::Limit { .. })
    ));
}

/// Printed elements name only the generator, so its polynomial is a part of the format.
#[test]
fn the_polynomials_found_never_change() {
    let found = |p, degree| {
        let ring = Extension::unramified(DynZpRing::new(p, 1).unwrap(), degree).unwrap();
        ring.polynomial()
            .iter()
            .map(|c| c.digits()[0])
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [found(2, 2), found(2, 3), found(3, 2), found(5, 2)],
        [&[1, 1, 1][..], &[1, 1, 0, 1], &[1, 0, 1], &[2, 0, 1]]
    );
    assert_eq!(found(2, 8), [1, 1, 0, 1, 1, 0, 0, 0, 1]);
}

#[test]
fn run_time_parameters_are_checked() {
    // The last two are strong pseudoprimes to the first four and the first nine prime bases.
    for value in [0, 1, 6, 561, u64::MAX, 3215031751, 3825123056546413051] {
        assert!(matches!(
            DynZpRing::new(value, 3),
            Err(Error::NotPrime { .. })
        ));
        assert!(matches!(
            DynSeriesRing::new(value, 3),
            Err(Error::NotPrime { .. })
        ));
    }
    assert!(matches!(DynZpRing::new(5, 0), Err(Error::Invalid { .. })));
    assert!(matches!(
        DynZpRing::new(5, u32::MAX),
        Err(Error::Limit { .. })
    ));
    assert!(matches!(
        DynZpRing::<u64>::with_storage(5, 28),
        Err(Error::Limit { .. })
    ));
    assert!(matches!(
        DynSeriesRing::<Limbs<1>>::with_storage(2, 65),
        Err(Error::Limit { .. })
    ));
    let five = DynZpRing::new(5, 3).unwrap();
    let seven = DynZpRing::new(7, 3).unwrap();
    assert_eq!(five, DynZpRing::new(5, 3).unwrap());
    assert_eq!(
        five.one().checked_add(&seven.one()),
        Err(Error::RingMismatch)
    );
}

#[test]
fn sampling_is_uniform() {
    fn check<R: Ring>(ring: R, position: usize) {
        let mut rng = rng(3);
        let cells = ring.prime() as usize;
        let mut counts = vec![0.0f64; cells];
        (0..2000 * cells)
            .for_each(|_| counts[ring.random(&mut rng).digits()[position] as usize] += 1.0);
        let chi_square: f64 = counts
            .iter()
            .map(|count| (count - 2000.0).powi(2) / 2000.0)
            .sum();
        assert!(chi_square < 20.0, "{counts:?} in {ring:?}");
    }
    // Reducing a random word would skew the top digit of these most.
    check(ZpRing::<3, 40>::new(), 39);
    check(ZpRing::<5, 27>::new(), 26);
    check(ZpRing::<5, 55>::new(), 54);
    check(ZpRing::<2, 65>::new(), 64);
    check(SeriesRing::<5, 20>::new(), 19);
    let mut rng = rng(4);
    assert_eq!(
        (0..400)
            .map(|_| rng.random::<Zp<3, 3>>())
            .collect::<HashSet<_>>()
            .len(),
        27
    );
}

#[test]
fn conversions_and_traits() {
    type Z = Zp<5, 4>;
    assert_eq!(Z::from_rational(1, 3).unwrap(), Z::from(417));
    assert_eq!(Z::from_rational(50, 25).unwrap(), Z::from(2));
    assert_eq!(Z::from_rational(1, 5), Err(Error::NotIntegral));
    assert_eq!(Z::from_rational(1, 0), Err(Error::DivisionByZero));
    assert_eq!((1..=4).map(Z::from).sum::<Z>(), Z::from(10));
    assert_eq!([2, 3, 7].map(Z::from).iter().product::<Z>(), Z::from(42));
    assert_eq!(Z::from(-1).truncate::<2>(), Zp::from(24));
    assert_eq!(Z::from(-1).lift::<40>(), Zp::from(624));
    assert_eq!(
        Z::from(-1).to_uint().unwrap(),
        crypto_bigint::U128::from(624u32)
    );
    assert_eq!(
        Zp::<2, 130>::from_uint(&crypto_bigint::U256::MAX),
        Zp::from(-1)
    );
    assert!(Zp::<2, 130>::from(1).to_uint::<1>().is_err());
    assert_eq!(Z::from(crypto_bigint::U128::from(626u32)), Z::from(1));
    assert_eq!(crypto_bigint::U64::try_from(Z::from(-1)), Ok(624u32.into()));
    assert_eq!(
        format!("{:>12}|{:<8}|", Z::from(5), Z::from(0)),
        "  5 + O(5^4)|O(5^4)  |"
    );
    approx::assert_abs_diff_eq!(Z::from(1), Z::from(126), epsilon = 5f64.powi(-3));
    approx::assert_abs_diff_ne!(Z::from(1), Z::from(26), epsilon = 5f64.powi(-3));
    approx::assert_relative_eq!(Z::from(5), Z::from(30), max_relative = 0.2);
    approx::assert_relative_ne!(Z::from(5), Z::from(30), max_relative = 0.1);
}

#[test]
fn extensions_print_as_sage_does() {
    let ring = Extension::unramified(ZpRing::<5, 4>::new(), 2).unwrap();
    let x = ring.with_digits(&[1, 1, 0, 3, 3, 2, 4]).unwrap();
    assert_eq!(
        x.to_string(),
        "a + 1 + 3*a*5 + (2*a + 3)*5^2 + 4*5^3 + O(5^4)"
    );
    assert_eq!(
        x.coordinates().collect::<Vec<_>>(),
        [1 + 75 + 500, 1 + 15 + 50].map(Zp::from)
    );
}

#[cfg(feature = "quickcheck")]
#[test]
fn arbitrary_elements_often_have_high_valuations() {
    use quickcheck::Arbitrary;
    let mut source = quickcheck::Gen::from_size_and_seed(10, 1);
    let samples: Vec<_> = (0..1000)
        .map(|_| Zp::<5, 20>::arbitrary(&mut source))
        .collect();
    let valuations: HashSet<_> = samples.iter().map(Element::valuation).collect();
    assert_eq!(valuations.len(), 21);
    assert!(
        samples
            .iter()
            .all(|x| x.shrink().all(|smaller| smaller != *x))
    );
    assert!(
        samples
            .iter()
            .all(|x| x.shrink().next() == (!x.is_zero()).then(|| Zp::from(0)))
    );
}
