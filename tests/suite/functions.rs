//! Square roots, logarithms, exponentials, Teichmüller and Frobenius, against exact arithmetic.

use dvr::{Ball, DynSeriesRing, DynZpRing, Element, ErrorKind, Extension, Qp, Ring, Zp};
use rand::RngExt;

use crate::oracle::*;

fn adic(prime: u64, precision: u32) -> Model<DynZpRing, Integers> {
    integers(DynZpRing::new(prime, precision).unwrap())
}

fn all_elements<R: Ring>(ring: R) -> Vec<Element<R>> {
    let len = ring.precision() * ring.residue_degree() as u32;
    let prime = ring.prime();
    let digits = |n: u64| {
        (0..len)
            .map(|place| n / prime.pow(place) % prime)
            .collect::<Vec<_>>()
    };
    (0..prime.pow(len))
        .map(|n| ring.with_digits(&digits(n)).unwrap())
        .collect()
}

fn whole<D: Domain>(domain: &D, top: D::X) -> Best<D::X> {
    Best {
        top,
        bottom: domain.int(1),
        precision: INF,
    }
}

/// Tries every number as a root of every unit ball.
fn check_roots<R: Ring, D: Domain>(model: &Model<R, D>) {
    let domain = &model.domain;
    let two = domain.val(&domain.int(2));
    let units: Vec<_> = all_elements(model.ring)
        .into_iter()
        .filter(Element::is_unit)
        .collect();
    let squares: Vec<_> = units
        .iter()
        .map(|y| model.exact(y))
        .map(|y| (domain.mul(&y, &y), y))
        .collect();
    let mut rng = rng(1);
    for _ in 0..150 {
        let x = &units[rng.random_range(0..units.len())];
        let x = if rng.random() { x * x } else { x.clone() };
        let precision = rng.random_range(1..=model.precision());
        let ball = Ball::from(x.clone()).with_precision(precision);
        let x = model.exact(&x);
        let roots = squares
            .iter()
            .filter(|(square, _)| domain.val(&domain.sub(square, &x)) >= precision);
        let roots: Vec<_> = roots.map(|(_, y)| whole(domain, y.clone())).collect();
        let result = ball.sqrt();
        if roots.is_empty() || precision <= 2 * two {
            let kind = if roots.is_empty() {
                ErrorKind::NoAnswer
            } else {
                ErrorKind::Undecided
            };
            assert_eq!(result.map_err(|error| error.kind()), Err(kind), "{ball}");
            continue;
        }
        let root = result.unwrap();
        let opposite = -&root;
        let agreement = |y| model.agreement(&root, y).max(model.agreement(&opposite, y));
        let shared = roots
            .iter()
            .map(agreement)
            .min()
            .unwrap()
            .min(model.precision());
        assert_eq!(root.precision(), Some(shared), "{ball}");
        assert!(root.digits() < opposite.digits(), "{ball}");
        assert_eq!((&ball >> 4).sqrt(), Ok(&root >> 2));
        assert_eq!((&ball << 1).sqrt().unwrap_err().kind(), ErrorKind::NoAnswer);
    }
}

#[test]
fn square_roots_are_sound_and_tight() {
    check_roots(&adic(2, 8));
    check_roots(&adic(3, 4));
    check_roots(&adic(17, 2));
    check_roots(&adic(3, 2).unramified(2));
    check_roots(&adic(2, 4).unramified(2));
    check_roots(&adic(2, 3).unramified(3));
    check_roots(&adic(2, 4).eisenstein(2));
    check_roots(&adic(2, 3).eisenstein(3));
    check_roots(&adic(3, 2).eisenstein(2));
    check_roots(&polynomials(DynSeriesRing::new(5, 3).unwrap()));
}

#[test]
fn square_roots_of_exact_and_empty_balls() {
    type Q = Qp<5, 6>;
    assert_eq!(Q::from(100).sqrt(), Ok(Q::from(10)));
    assert_eq!(Q::from(9).sqrt(), Ok(Q::from(-3)));
    assert_eq!(Q::from(0).sqrt(), Ok(Q::from(0)));
    assert_eq!(
        Zp::<5, 6>::from(0).sqrt().unwrap_err().kind(),
        ErrorKind::Undecided
    );
    // 9961² = 17 + 2^14·6056, so an exact input keeps all its digits.
    assert_eq!(
        Qp::<2, 10>::from(17).sqrt(),
        Ok(Qp::from(9961).with_precision(10))
    );
    let prime = (1 << 61) - 1;
    let x = DynZpRing::new(prime, 3).unwrap().integer(123_456_789);
    assert_eq!((&x * &x).sqrt(), Ok(x.into()));
    let series = DynSeriesRing::new(2, 8).unwrap();
    assert_eq!(
        series.one().sqrt().unwrap_err().kind(),
        ErrorKind::Undecided
    );
}

/// So many terms of exp z or of log(1 + z), over one denominator.
fn series<D: Domain>(domain: &D, z: &D::X, terms: i128, is_exponential: bool) -> Best<D::X> {
    let mut sum = whole(domain, domain.int(is_exponential.into()));
    // The next term, times its own divisor and the denominator so far.
    let mut term = z.clone();
    for n in 1..=terms {
        sum.top = domain.add(&domain.mul(&sum.top, &domain.int(n)), &term);
        sum.bottom = domain.mul(&sum.bottom, &domain.int(n));
        let factor = domain.int(if is_exponential { 1 } else { -n });
        term = domain.mul(&domain.mul(&term, z), &factor);
    }
    sum
}

fn logarithm<R: Ring, D: Domain>(model: &Model<R, D>, unit: &D::X) -> Best<D::X> {
    let domain = &model.domain;
    let order = model.ring.prime().pow(model.ring.residue_degree() as u32) - 1;
    let power = (0..order).fold(domain.int(1), |power, _| domain.mul(&power, unit));
    let terms = model.precision() + 6 * i64::from(model.ring.ramification_index());
    let mut value = series(
        domain,
        &domain.sub(&power, &domain.int(1)),
        terms.into(),
        false,
    );
    value.bottom = domain.mul(&value.bottom, &domain.int(order.into()));
    value
}

/// Every lift agrees with the result, and if it should be tight, some lift agrees no further.
fn check_lifts<R: Ring, D: Domain>(
    model: &Model<R, D>,
    ball: &Ball<R>,
    result: &Ball<R>,
    exact: impl Fn(&D::X) -> Best<D::X>,
) {
    let mut rng = rng(3);
    let precision = ball.precision().unwrap();
    let centre = model.centre(ball).top;
    let claimed = result.precision().unwrap();
    // A ramified ring knows p/π^e to one p-adic digit fewer, and its terms z^p/p no better.
    let index = i64::from(model.ring.ramification_index());
    let mut is_tight = index > 1 && claimed >= model.precision() - 3 * index;
    for round in 0..40 {
        let lift = model.domain.add(&centre, &model.noise(precision, &mut rng));
        let agreement = model.agreement(result, &exact(&lift));
        assert!(
            agreement >= claimed,
            "{ball} gives {result} over {:?}",
            model.ring
        );
        is_tight |= agreement == claimed;
        if is_tight && round > 1 {
            return;
        }
    }
    panic!("{ball} gives only {result} over {:?}", model.ring);
}

fn check_log_and_exp<R: Ring, D: Domain>(model: &Model<R, D>) {
    let ring = model.ring;
    let mut rng = rng(2);
    let threshold = (u64::from(ring.ramification_index()) / (ring.prime() - 1)) as i64 + 1;
    let digits = model.precision();
    for precision in [1, 2, 3, digits / 2, digits - 1, digits].map(|k| k.clamp(1, digits)) {
        let x = ring.random(&mut rng);
        let unit =
            Ball::from(if x.is_unit() { x.clone() } else { &x + 1 }).with_precision(precision);
        check_lifts(model, &unit, &unit.log().unwrap(), |lift| {
            logarithm(model, lift)
        });
        let small = Ball::from(x << threshold).with_precision(precision);
        if precision < threshold {
            assert_eq!(small.exp().unwrap_err().kind(), ErrorKind::Undecided);
            continue;
        }
        // Term n has valuation at least n·(threshold − e/(p − 1)), and that is n/(p − 1) or more.
        let terms = i128::from(digits + 2) * i128::from(ring.prime() - 1).min(3);
        check_lifts(model, &small, &small.exp().unwrap(), |lift| {
            series(&model.domain, lift, terms, true)
        });
    }
    let outside = ring.one() << (threshold - 1);
    assert!(outside.exp().is_err());
    assert_eq!(
        ring.uniformizer().log().unwrap_err().kind(),
        ErrorKind::NoAnswer
    );
}

#[test]
fn logarithms_and_exponentials_are_sound_and_tight() {
    for (prime, precision) in [
        (2, 1),
        (2, 5),
        (2, 40),
        (3, 3),
        (3, 30),
        (5, 1),
        (5, 40),
        (11, 6),
    ] {
        check_log_and_exp(&adic(prime, precision));
    }
    check_log_and_exp(&adic(2, 10).unramified(2));
    check_log_and_exp(&adic(3, 5).unramified(2));
    check_log_and_exp(&adic(2, 8).eisenstein(2));
    check_log_and_exp(&adic(3, 6).eisenstein(2));
    check_log_and_exp(&adic(3, 5).eisenstein(4));
    // Long enough to take powers of a unit that is 1 only modulo π. It must agree with a short ring.
    let [short, long] = [20, 70].map(|digits| {
        (adic(5, digits).eisenstein(2).ring.uniformizer() + 1)
            .log()
            .unwrap()
    });
    assert!(long.has_precision_at_least(135));
    assert_eq!(long.digits()[..35], short.digits()[..35]);
}

#[test]
fn logarithms_of_exact_numbers_and_of_series() {
    type Q = Qp<5, 4>;
    assert_eq!(Q::from(1).log(), Ok(Q::from(0)));
    assert_eq!(Q::from(0).exp(), Ok(Q::from(1)));
    // 25 − 25²/2 + O(5^6): an exact input gives N significant digits.
    assert_eq!(Q::from(26).log(), Q::from_rational(50 - 625, 2));
    assert_eq!(
        Q::big_o(Default::default(), 0)
            .unwrap()
            .log()
            .unwrap_err()
            .kind(),
        ErrorKind::Undecided
    );
    let one = DynSeriesRing::new(5, 4).unwrap().one();
    assert_eq!(one.log().unwrap_err().kind(), ErrorKind::Input);
    assert_eq!((one << 1).exp().unwrap_err().kind(), ErrorKind::Input);
    // Three terms of each series are all that three digits see.
    let prime = 18_446_744_073_709_551_557u64;
    let p = DynZpRing::new(prime, 3).unwrap().uniformizer();
    assert_eq!((&p + 1).log(), Ok((&p - &p * &p / 2).into()));
    assert_eq!(p.exp(), Ok((1 + &p + &p * &p / 2).into()));
}

/// x^n, exactly.
fn power<D: Domain>(domain: &D, x: &D::X, n: u64) -> D::X {
    (0..n).fold(domain.int(1), |power, _| domain.mul(&power, x))
}

fn check_teichmuller<R: Ring, D: Domain>(model: &Model<R, D>) {
    let domain = &model.domain;
    let q = model.ring.prime().pow(model.ring.residue_degree() as u32);
    let mut rng = rng(4);
    for _ in 0..12 {
        let x = model.ring.random(&mut rng);
        let root = model.exact(&x.teichmuller());
        assert!(domain.val(&domain.sub(&root, &model.exact(&x))) >= 1);
        assert!(domain.val(&domain.sub(&power(domain, &root, q), &root)) >= model.precision());
        let ball = Ball::from(x.clone()).with_precision(1);
        assert_eq!(
            ball.teichmuller().and_then(|root| root.to_element()),
            Ok(x.teichmuller())
        );
        assert_eq!(
            ball.with_precision(0).teichmuller().unwrap_err().kind(),
            ErrorKind::Undecided
        );
    }
}

#[test]
fn teichmuller_representatives_are_roots_of_unity() {
    check_teichmuller(&adic(2, 9));
    check_teichmuller(&adic(7, 30));
    check_teichmuller(&adic(2, 9).unramified(3));
    check_teichmuller(&adic(5, 4).eisenstein(3));
    check_teichmuller(&polynomials(DynSeriesRing::new(3, 5).unwrap()).unramified(2));
}

fn check_frobenius<B: Ring, D: Domain>(base: &Model<B, D>, degree: usize) {
    let model = base.unramified(degree);
    let domain = &model.domain;
    let q = base.ring.prime().pow(base.ring.residue_degree() as u32);
    let evaluate = |coefficients: &[Element<B>], at: &Vec<D::X>| {
        coefficients.iter().rev().fold(domain.int(0), |sum, c| {
            domain.add(&domain.mul(&sum, at), &domain.constant(base.exact(c)))
        })
    };
    let generator = model.ring.generator();
    let image = model.exact(&generator.frobenius().unwrap());
    assert!(domain.val(&evaluate(&model.ring.polynomial(), &image)) >= model.precision());
    assert!(domain.val(&domain.sub(&image, &power(domain, &model.exact(&generator), q))) >= 1);
    let x = model.ring.random(&mut rng(5));
    let expected = evaluate(&x.coordinates().collect::<Vec<_>>(), &image);
    let ball = (&x >> 3).with_precision(-1).frobenius().unwrap() << 3;
    assert_eq!(ball.precision(), Some(2));
    assert!(model.contains(&ball, &whole(domain, expected.clone())));
    assert!(model.contains(&x.frobenius().unwrap().into(), &whole(domain, expected)));
}

#[test]
fn frobenius_fixes_the_base_and_lifts_the_power() {
    check_frobenius(&adic(2, 20), 5);
    check_frobenius(&adic(7, 9), 2);
    check_frobenius(&adic(2, 6).unramified(2), 3);
    check_frobenius(&polynomials(DynSeriesRing::new(3, 5).unwrap()), 2);
    let ramified: Extension<_> = adic(5, 4).eisenstein(2).ring;
    assert_eq!(
        ramified.one().frobenius().unwrap_err().kind(),
        ErrorKind::Input
    );
}
