//! Products of polynomials and matrices of balls, and quotients: they have the digits of the schoolbook's
//! sums, and those digits hold for exact lifts.

use dvr::{Ball, DMatrix, DynSeriesRing, DynZpRing, Error, Extension, Poly, Ring, limits};
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::oracle::spectrum::whole;
use crate::oracle::*;

const KINDS: usize = 8;

/// Balls of one of several kinds, which take different paths.
fn balls<R: Ring, D: Domain>(
    model: &Model<R, D>,
    kind: usize,
    len: usize,
    rng: &mut ChaCha8Rng,
) -> Vec<Ball<R>> {
    let ring = model.ring;
    let n = model.precision();
    let mut ball = |index: usize| {
        let x = Ball::from(ring.random(rng));
        match kind {
            0 => x,
            1 => x.with_precision(rng.random_range(n / 2..=n)),
            2 => x >> rng.random_range(0..3),
            3 => model.short(rng),
            4 if rng.random_bool(0.3) => model.short(rng),
            4 => x.with_precision(rng.random_range(0..=n)),
            5 if index + 1 == len => Ball::exact_one(ring),
            5 => (x << 1).with_precision(n),
            6 => x << ((len - index) as i64 / 4),
            _ => model.exact_ball(&x.digits()),
        }
    };
    (0..len).map(&mut ball).collect()
}

fn dot<'a, R: Ring>(ring: R, terms: impl Iterator<Item = (&'a Ball<R>, &'a Ball<R>)>) -> Ball<R> {
    terms.fold(Ball::exact_zero(ring), |sum, (a, b)| sum + a * b)
}

/// A lift of π^8 times each.
fn lifts<R: Ring, D: Domain>(
    model: &Model<R, D>,
    balls: &[Ball<R>],
    rng: &mut ChaCha8Rng,
) -> Vec<D::X> {
    let lift = |ball: &Ball<R>| {
        let ball = ball << 8;
        let centre = model.centre(&ball).top;
        (ball.precision()).map_or(centre.clone(), |n| {
            model.domain.add(&centre, &model.noise(n, rng))
        })
    };
    balls.iter().map(lift).collect()
}

fn check_polynomials<R: Ring, D: Domain>(
    model: &Model<R, D>,
    lens: [usize; 2],
    kinds: [usize; 2],
    rng: &mut ChaCha8Rng,
) {
    let Model { ring, domain } = model;
    let [a, b] = [0, 1].map(|side| balls(model, kinds[side], lens[side], rng));
    let [f, g] = [&a, &b].map(|balls| Poly::new(*ring, balls.clone()).unwrap());
    let context = (ring, lens, kinds);
    let product = &f * &g;
    let [x, y] = [&a, &b].map(|balls| lifts(model, balls, rng));
    for k in (0..a.len() + b.len()).filter(|k| k % (1 + a.len() / 20) == 0) {
        let places = (k + 1).saturating_sub(b.len())..a.len().min(k + 1);
        let expected = dot(*ring, places.clone().map(|i| (&a[i], &b[k - i])));
        let found = product.coefficient(k);
        assert!(
            found.has_precision_at_least(expected.precision().unwrap_or(INF)),
            "{k} in {context:?}"
        );
        let sum = places.fold(domain.int(0), |sum, i| {
            domain.add(&sum, &domain.mul(&x[i], &y[k - i]))
        });
        assert!(
            model.contains(&(found << 16), &whole(domain, sum)),
            "{k} in {context:?}"
        );
    }

    let Some((leading, lower)) = g.coefficients().split_last() else {
        return;
    };
    let Ok(inverse) = leading.inverse() else {
        return assert_eq!(f.div_rem(&g), Err(Error::UnknownDivisor));
    };
    let mut work = f.coefficients().to_vec();
    for top in (lower.len()..work.len()).rev() {
        work[top] *= &inverse;
        for (j, c) in lower.iter().enumerate() {
            let term = &work[top] * c;
            work[top - lower.len() + j] -= term;
        }
    }
    let quotient = work.split_off(lower.len().min(work.len()));
    let expected = [quotient, work].map(|balls| Poly::new(*ring, balls).unwrap());
    assert!(f.div_rem(&g) == Ok(expected.into()), "{context:?}");
}

fn check_small<R: Ring, D: Domain>(model: &Model<R, D>) {
    let ring = model.ring;
    let mut rng = rng(31);
    for kind in 0..KINDS {
        let kinds = [kind, rng.random_range(0..KINDS)];
        check_polynomials(
            model,
            [rng.random_range(5..14), rng.random_range(1..9)],
            kinds,
            &mut rng,
        );
        let inner = [0, 1, 5, 40][kind % 4];
        let [a, b] = kinds.map(|kind| balls(model, kind, 2 * inner, &mut rng));
        let left = DMatrix::from_fn(ring, 2, inner, |i, t| a[i * inner + t].clone());
        let right = DMatrix::from_fn(ring, inner, 2, |t, j| b[j * inner + t].clone());
        let entry =
            |i: usize, j: usize| dot(ring, a[i * inner..][..inner].iter().zip(&b[j * inner..]));
        assert_eq!(
            left * right,
            DMatrix::from_fn(ring, 2, 2, entry),
            "{kinds:?}"
        );
    }
}

#[test]
fn small_products_over_every_ring() {
    for_each_model!(check_small);
}

#[test]
fn long_polynomials() {
    let mut rng = rng(32);
    let adic = |prime, precision| integers(DynZpRing::new(prime, precision).unwrap());
    for kind in 0..KINDS {
        check_polynomials(&adic(5, 20), [150, 70], [kind; 2], &mut rng);
    }
    // The transform, under each kind of modulus; pieces of a long factor; and Karatsuba's method.
    for (prime, precision) in [(5, 9), (2, 64), (u64::MAX - 58, 1)] {
        check_polynomials(&adic(prime, precision), [420, 140], [0, 5], &mut rng);
    }
    check_polynomials(&adic(5, 40), [211, 77], [0, 1], &mut rng);
    check_polynomials(
        &polynomials(DynSeriesRing::new(3, 4).unwrap()),
        [67, 34],
        [3, 3],
        &mut rng,
    );
}

#[test]
fn a_product_of_balls_with_very_many_digits() {
    let ring = DynZpRing::new(2, 20_000).unwrap();
    let x = Ball::integer(ring, -1).with_precision(17_000);
    let product = DMatrix::from_fn(ring, 1, 1, |_, _| x.clone())
        .pow(2)
        .unwrap();
    assert_eq!(
        product[(0, 0)],
        Ball::exact_one(ring).with_precision(17_000)
    );
}

#[test]
fn products_powers_and_text_share_one_limit_on_the_degree() {
    let ring = DynZpRing::new(5, 3).unwrap();
    let half = limits::POLYNOMIAL_DEGREE as u32 / 2;
    let x = Poly::variable(ring);
    let f = x.pow(half).unwrap() + ring.integer(2);
    let longest = &f * &f;
    assert_eq!(Poly::parse(ring, &longest.to_string()).unwrap(), longest);
    assert!(matches!(longest.checked_mul(&x), Err(Error::Limit { .. })));
    assert!(matches!(x.pow(2 * half + 1), Err(Error::Limit { .. })));
    assert!(Poly::parse(ring, &format!("X^{half}*X^{half}*X")).is_err());
}

#[test]
fn interpolation_in_a_galois_ring_keeps_every_digit() {
    let ring = Extension::unramified(DynZpRing::new(2, 10).unwrap(), 4).unwrap();
    let mut rng = rng(33);
    let coefficients: Vec<_> = (0..16).map(|_| ring.random(&mut rng)).collect();
    let points: Vec<_> = (0..16)
        .map(|n| {
            ring.with_digits(&[0, 1, 2, 3].map(|bit| n >> bit & 1))
                .unwrap()
        })
        .collect();
    let horner = |x| {
        coefficients
            .iter()
            .rev()
            .fold(ring.zero(), |sum, c| sum * x + c)
    };
    let values: Vec<_> = points.iter().map(horner).collect();
    assert_eq!(
        Poly::interpolate(ring, &points, &values),
        Poly::from_elements(ring, &coefficients)
    );
    let twice = [ring.one(), ring.one()];
    assert_eq!(
        Poly::interpolate(ring, &twice, &twice),
        Err(Error::UnknownDivisor)
    );
    assert!(matches!(
        Poly::interpolate(ring, &twice, &values),
        Err(Error::Shape { .. })
    ));
}

/// With π = 10, the number 5 is an infinite expansion, and a finite one is no integer below 5^N.
#[test]
fn an_eisenstein_step_of_degree_one_has_digits_of_its_own() {
    let [ring, wide] = [10, 30].map(|n| {
        let base = DynZpRing::new(5, n).unwrap();
        Extension::eisenstein(base, 1, &[-10, 1].map(|c| base.integer(c))).unwrap()
    });
    let ones = Poly::new(ring, vec![Ball::exact_one(ring); 5]).unwrap();
    assert_eq!((&ones * &ones).coefficient(4), ring.integer(5).into());
    let text = "1 + 4*pi^9";
    let moved = Ball::parse(ring, text).unwrap().to_ring(wide);
    assert_eq!(moved.map(|x| x.to_string()), Ok(text.into()));
}
