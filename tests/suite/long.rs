//! Elements on each side of the lengths at which products change their method, against big integers.

use dvr::{Const, DMatrix, DynSeriesRing, DynZpRing, Element, Extension, Limbs, Ring};
use num_bigint::BigUint;

use crate::oracle::rng;

const LARGEST: u64 = u64::MAX - 58;

/// Bits for a coefficient of a sum of products of series.
const SLOT: usize = 160;

/// The digits of Σ a·b. A series is taken at t = 2^SLOT.
fn exact_dot<R: Ring>(pairs: &[[&Element<R>; 2]], is_series: bool) -> Vec<u64> {
    let ring = pairs[0][0].ring();
    let prime = ring.prime();
    let words = if prime == 2 { 1 } else { SLOT / 32 };
    let number = |x: &Element<R>| match is_series {
        true => {
            let slot = |digit: u64| {
                [digit as u32, (digit >> 32) as u32, 0, 0, 0]
                    .into_iter()
                    .take(words)
            };
            BigUint::new(x.digits().into_iter().flat_map(slot).collect())
        }
        false => x
            .digits()
            .iter()
            .rev()
            .fold(BigUint::ZERO, |sum, &digit| sum * prime + digit),
    };
    let mut sum: BigUint = pairs.iter().map(|[a, b]| number(a) * number(b)).sum();
    let residue = |x: &BigUint| u64::try_from(x % prime).unwrap();
    let mut digits: Vec<u64> = match is_series {
        true => sum
            .to_u32_digits()
            .chunks(words)
            .map(|slot| residue(&BigUint::from_slice(slot)))
            .collect(),
        false => (0..ring.precision())
            .map(|_| {
                let digit = residue(&sum);
                sum /= prime;
                digit
            })
            .collect(),
    };
    digits.resize(ring.precision() as usize, 0);
    digits
}

fn check<R: Ring>(ring: R, is_series: bool) {
    let mut rng = rng(1);
    let top = ring
        .with_digits(&vec![ring.prime() - 1; ring.precision() as usize])
        .unwrap();
    let unit = ring.random(&mut rng) * ring.uniformizer() + ring.one();
    for x in [&top, &unit] {
        assert!(
            (x * &top).digits() == exact_dot(&[[x, &top]], is_series),
            "{ring:?}"
        );
        let inverse = x.inverse().unwrap();
        assert!(
            exact_dot(&[[x, &inverse]], is_series) == ring.one().digits(),
            "{ring:?}"
        );
    }
    // One row goes by dot products, and four by a product of matrices.
    let a = DMatrix::random(ring, 4, 5, &mut rng);
    let b = DMatrix::random(ring, 5, 2, &mut rng);
    let pairs: Vec<_> = (0..5).map(|t| [&a[(3, t)], &b[(t, 1)]]).collect();
    let expected = exact_dot(&pairs, is_series);
    assert!((&a * &b)[(3, 1)].digits() == expected, "{ring:?}");
    assert!(
        (a.view(3.., ..).unwrap().to_dynamic() * &b)[(0, 1)].digits() == expected,
        "{ring:?}"
    );
}

#[test]
fn long_integers() {
    for (prime, precision) in [
        (5, 630),
        (5, 661),
        (5, 1323),
        (3, 2585),
        (7, 4099),
        (2, 2000),
        (2, 12_000),
        (LARGEST, 47),
        (LARGEST, 97),
        (LARGEST, 450),
    ] {
        check(DynZpRing::new(prime, precision).unwrap(), false);
    }
    // Most of the limbs are empty.
    check(
        DynZpRing::<Limbs<100>>::with_storage(5, 300).unwrap(),
        false,
    );
}

#[test]
fn long_series() {
    for (prime, precision) in [
        (2, 64),
        (2, 200),
        (2, 2100),
        (2, 8300),
        (3, 93),
        (5, 19),
        (5, 771),
        (7, 1900),
        (2039, 7),
        (2039, 1100),
        (65537, 23),
        (65537, 1000),
        ((1 << 31) - 1, 31),
        ((1 << 31) - 1, 32),
        (LARGEST, 70),
    ] {
        check(DynSeriesRing::new(prime, precision).unwrap(), true);
    }
}

#[test]
fn a_large_constant_degree_fits_the_stack_of_a_thread() {
    let base = DynZpRing::<u64>::with_storage(5, 10).unwrap();
    let mut polynomial = vec![base.zero(); 129];
    polynomial[0] = base.integer(5);
    polynomial[128] = base.one();
    let ring = Extension::eisenstein(base, Const::<128>, &polynomial).unwrap();
    let row = DMatrix::from_fn(ring, 1, 18, |_, _| ring.uniformizer());
    let product = DMatrix::from_fn(ring, 1, 1, |_, _| ring.uniformizer().pow(127)) * row;
    assert!(product.iter().all(|entry| *entry == ring.integer(-5)));
}

#[test]
fn long_integers_enter_a_ring() {
    let number = BigUint::from(7u8).pow(5000) + 1u8;
    for (prime, precision) in [
        (2, 130),
        (2, 20_000),
        (5, 30),
        (5, 1000),
        (5, 7000),
        (LARGEST, 3),
    ] {
        let ring = DynZpRing::new(prime, precision).unwrap();
        assert!(
            Element::from_integer(ring, &number) == ring.integer(7).pow(5000) + 1,
            "{ring:?}"
        );
    }
}

/// Long rows go to the base's kernels, one coordinate at a time.
#[test]
fn long_rows_over_extensions() {
    fn check<R: Ring>(ring: R) {
        let m = DMatrix::random(ring, 70, 70, &mut rng(2));
        let lu = m.lu().unwrap();
        for (i, j) in [(69, 69), (40, 69), (69, 33), (17, 50)] {
            let terms = (0..70).map(|t| &lu.l()[(i, t)] * &lu.u()[(t, j)]);
            let rest = terms.fold(dvr::Ball::from(m[(i, j)].clone()), |rest, term| rest - term);
            assert!(
                rest.contains_zero() && rest.has_precision_at_least(3),
                "{ring:?}"
            );
        }
    }
    let base = DynZpRing::<u64>::with_storage(5, 20).unwrap();
    check(Extension::unramified(base, Const::<3>).unwrap());
    check(Extension::eisenstein(base, 2, &[-5, 10, 1].map(|c| base.integer(c))).unwrap());
}
