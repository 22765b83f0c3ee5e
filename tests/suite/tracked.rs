//! Tracked numbers, against perturbed lifts. The long chains are over Z_2, in big integers.

use dvr::tracked::{Sources, Tracked, TrackedMatrix};
use dvr::{Ball, Const, DMatrix, DynSeriesRing, DynZpRing, Error, Qp, Ring, SMatrix, ZpRing};
use num_bigint::BigInt;
use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use crate::oracle::spectrum::whole;
use crate::oracle::*;

type Wide = ZpRing<2, 256>;

fn wide() -> Model<Wide, Integers> {
    integers(Wide::new())
}

/// For a quotient in Z_2, to far more digits than any chain here loses.
fn divided(top: BigInt, bottom: &BigInt) -> BigInt {
    let modulus = BigInt::from(1) << 1500;
    let places = bottom.trailing_zeros().unwrap();
    (top >> places) * (bottom >> places).modinv(&modulus).unwrap() % modulus
}

fn lift(ball: &Ball<Wide>, rng: &mut ChaCha8Rng) -> BigInt {
    wide().centre(ball).top + wide().noise(ball.precision().unwrap(), rng)
}

/// The precision that some random lifts share, once the number is seen to hold them. If it is called tight, it
/// has that one.
fn shared<const K: usize>(
    number: Tracked<Wide, Const<K>>,
    mut on_lift: impl FnMut(&mut ChaCha8Rng) -> BigInt,
) -> i64 {
    let mut rng = rng(1);
    let values = (0..12).map(|_| vec![vec![whole(&wide().domain, on_lift(&mut rng))]]);
    let best = wide().shared(values).remove(0).remove(0);
    let ball = number.to_ball();
    assert!(
        wide().contains(&ball, &best) && ball.precision() <= Some(best.precision),
        "{ball}"
    );
    assert!(
        !number.is_tight() || ball.precision() == Some(best.precision),
        "{ball}"
    );
    best.precision
}

#[test]
fn somos_4_keeps_all_its_digits() {
    let start = [1, 1, 1, 3].map(|x| Qp::from(x).with_precision(30));
    let by_intervals = (0..200).try_fold(start, |[a, b, c, d], _| {
        Ok::<_, Error>([b, c, d, (b * d + c * c).checked_div(&a)?])
    });
    assert_eq!(by_intervals, Err(Error::UnknownDivisor));

    let mut sources = Sources::new(Wide::new(), Const::<8>);
    let mut state = sources.inputs(start).unwrap();
    for _ in 0..200 {
        let [a, b, c, d] = state;
        state = [b, c, d, (b * d + c * c) / a];
        sources.join_keeping_inputs(&mut state).unwrap();
    }
    let on_lift = |start: [BigInt; 4]| {
        let step = |[a, b, c, d]: [BigInt; 4], _| {
            [
                b.clone(),
                c.clone(),
                d.clone(),
                divided(b * d + &c * &c, &a),
            ]
        };
        (0..200).fold(start, step)[3].clone()
    };
    assert_eq!(
        shared(state[3], |rng| on_lift(start.map(|x| lift(&x, rng)))),
        30
    );
    assert!(state[3].is_tight());
    // Each input moves the result by just what it is said to.
    let needed: Vec<_> = sources
        .digits_needed(&state[3], 50)
        .unwrap()
        .flatten()
        .collect();
    for (index, &digits) in needed.iter().enumerate() {
        let mut moved = [1, 1, 1, 3].map(BigInt::from);
        let before = on_lift(moved.clone());
        moved[index] += BigInt::from(1) << digits;
        assert_eq!((on_lift(moved) - before).trailing_zeros(), Some(50));
    }
    assert_eq!(
        sources.limiting_input(&state[3]),
        Ok(needed.iter().position(|&digits| digits == 50))
    );
}

#[test]
fn newtons_square_root_loses_one_digit() {
    let square = Qp::from(17).with_precision(40);
    let mut sources = Sources::new(Wide::new(), Const::<2>);
    let start = [sources.input(square).unwrap(), Qp::from(1).into()];
    let [a, root] = sources
        .iterate(start, 10, |_, [a, x]| Ok([a, (x + a / x) / 2]))
        .unwrap();
    let on_lift =
        |a: BigInt| (0..10).fold(BigInt::from(1), |x, _| (divided(a.clone(), &x) + x) >> 1);
    assert_eq!(shared(root, |rng| on_lift(lift(&square, rng))), 39);
    assert!(
        root.is_tight()
            && (a.sqrt().unwrap().pow(2).unwrap() - a)
                .to_ball()
                .has_valuation_at_least(70)
    );
    assert!(sources.limiting_input(&root).is_err());
}

#[test]
fn long_products_keep_more_than_intervals_do() {
    type Square<T> = SMatrix<T, 2, 2>;
    for (count, digits) in [(400, 30), (40, 40), (100, 40)] {
        let mut rng = rng(2);
        let factors: Vec<Square<Ball<Wide>>> = (0..count)
            .map(|_| rng.random::<Square<_>>().with_precision(digits))
            .collect();
        let mut sources = Sources::new(Wide::new(), Const::<8>);
        let mut next = factors.iter();
        let step = |sources: &mut Sources<_, _>, product: Square<Tracked<_, _>>| {
            Ok(product * sources.matrix(next.next().unwrap())?)
        };
        let product = sources
            .iterate(Square::identity(Wide::new(), Const), count, step)
            .unwrap();
        let by_intervals: Square<Ball<Wide>> = factors.iter().copied().product();
        let on_lift = |rng: &mut ChaCha8Rng| {
            let lifts = factors.iter().map(|factor| wide().lift_of_box(factor, rng));
            lifts
                .reduce(|a, b| linear::product(&wide().domain, &a, &b))
                .unwrap()
        };
        let (number, ball) = match count {
            400 => (product[(0, 0)], by_intervals[(0, 0)]),
            _ => (product.det().unwrap(), by_intervals.det().unwrap()),
        };
        let best = shared(number, |rng| match count {
            400 => on_lift(rng)[0][0].clone(),
            _ => wide().domain.det(&on_lift(rng)),
        });
        assert!(number.to_ball().precision() > ball.precision(), "{count}");
        // In the last, the terms with two errors pass those with one.
        assert_eq!(
            number.to_ball().precision() == Some(best),
            count != 100,
            "{count}"
        );
        assert_eq!(number.is_tight(), count != 100, "{count}");
    }
}

#[test]
fn an_inverse_undoes_another() {
    let mut rng = rng(3);
    let m: SMatrix<Ball<Wide>, 4, 4> = loop {
        let m = rng.random::<SMatrix<_, 4, 4>>().with_precision(24);
        if m.det().unwrap().valuation() == Some(5) {
            break m;
        }
    };
    let tracked = Sources::new(Wide::new(), Const::<16>).matrix(&m).unwrap();
    let inverse = tracked.inverse().unwrap();
    assert!(m.inverse().unwrap().inverse().unwrap().precision() < Some(20));
    assert_eq!(inverse.inverse().unwrap().map(Tracked::to_ball), m);
    let one = (tracked * inverse).map(Tracked::to_ball);
    assert!(
        one.overlaps(&SMatrix::<Ball<_>, 4, 4>::identity(Wide::new(), Const))
            && one.precision() >= Some(33)
    );
}

/// A sum, difference, product or quotient of fractions.
fn operate<D: Domain>(domain: &D, operation: usize, [x, y]: [&Best<D::X>; 2]) -> Best<D::X> {
    let [xy, yx] = [domain.mul(&x.top, &y.bottom), domain.mul(&y.top, &x.bottom)];
    let bottom = domain.mul(&x.bottom, &y.bottom);
    let (top, bottom) = match operation {
        0 => (domain.add(&xy, &yx), bottom),
        1 => (domain.sub(&xy, &yx), bottom),
        2 => (domain.mul(&x.top, &y.top), bottom),
        _ => (xy, yx),
    };
    Best {
        top,
        bottom,
        precision: INF,
    }
}

#[test]
fn random_programs_claim_no_digit_that_a_lift_lacks() {
    fn check<R: Ring, D: Domain>(model: &Model<R, D>, cases: usize) {
        let mut rng = rng(4);
        let mut tight = 0;
        for case in 0..cases {
            let most = [3, model.precision() / 2, model.precision()][case % 3];
            let row = DMatrix::from_fn(model.ring, 1, 3, |_, _| {
                Ball::from(model.skewed(&mut rng)).with_precision(rng.random_range(1..=most))
            });
            let mut all = [0; 2].map(|_| Sources::new(model.ring, 6));
            // In some, the last input is from an unrelated computation.
            let input = |(j, ball): (usize, &Ball<R>)| {
                all[usize::from(j == 2 && case % 5 == 0)]
                    .input(ball.clone())
                    .unwrap()
            };
            let mut numbers: Vec<_> = row.iter().enumerate().map(input).collect();
            let lifts = model
                .corners(&row)
                .into_iter()
                .chain([model.lift_of_box(&row, &mut rng)]);
            let mut lifts: Vec<Vec<_>> = lifts
                .map(|lift| {
                    lift[0]
                        .iter()
                        .map(|x| whole(&model.domain, x.clone()))
                        .collect()
                })
                .collect();
            for _ in 0..7 {
                let [operation, target, a, b] = [4, 3, 3, 3].map(|end| rng.random_range(0..end));
                let operations = [
                    Tracked::checked_add,
                    Tracked::checked_sub,
                    Tracked::checked_mul,
                    Tracked::checked_div,
                ];
                let Ok(result) = operations[operation](&numbers[a], &numbers[b]) else {
                    assert!(operation == 3 && numbers[b].to_ball().contains_zero());
                    continue;
                };
                numbers[target] = result;
                lifts.iter_mut().for_each(|lift| {
                    lift[target] = operate(&model.domain, operation, [&lift[a], &lift[b]])
                });
                match rng.random_range(0..5) {
                    0 => all[0].join(&mut numbers[case % 2..]).unwrap(),
                    1 => all[0].join_keeping_inputs(&mut numbers).unwrap(),
                    _ => {}
                }
                let best = model
                    .shared(lifts.iter().map(|lift| vec![lift.clone()]))
                    .remove(0);
                for (number, best) in numbers.iter().zip(&best) {
                    let precision = number.to_ball().precision().unwrap_or(INF);
                    assert!(
                        model.contains(&number.to_ball(), best) && precision <= best.precision,
                        "{row}"
                    );
                    assert!(!number.is_tight() || precision == best.precision, "{row}");
                    tight += usize::from(number.is_tight());
                }
            }
        }
        assert!(tight > 5 * cases, "{tight}");
    }
    let base = |p, n| integers(DynZpRing::new(p, n).unwrap());
    check(&base(2, 16), 300);
    check(&base(5, 8), 100);
    check(&polynomials(DynSeriesRing::new(3, 10).unwrap()), 40);
    check(&base(2, 10).unramified(2), 20);
    check(&base(3, 6).eisenstein(2), 20);
}

/// The functions of balls are held against an oracle elsewhere. Here they take lifts with all the digits.
#[test]
fn functions_hold_those_of_every_lift() {
    fn check<R: Ring>(ring: R) {
        let mut rng = rng(5);
        let mut tight = 0;
        for case in 0..90 {
            let small = Ball::from(ring.random(&mut rng))
                .shifted(rng.random_range(1..5))
                .unwrap();
            let centre = if case % 3 == 2 { small } else { small + 1 };
            let precision = rng.random_range(1..10);
            let x = Sources::new(ring, Const::<1>)
                .input(centre.with_precision(precision))
                .unwrap();
            let Ok(image) = [Tracked::sqrt, Tracked::log, Tracked::exp][case % 3](&x) else {
                continue;
            };
            // Taking the first order away leaves the bound on the other terms.
            let slope = if case % 3 == 0 { 2 } else { 1 };
            let rest = (&image * slope - &x).to_ball();
            for _ in 0..6 {
                let lift = &centre + (Ball::from(ring.random(&mut rng)) << precision);
                let value = [Ball::sqrt, Ball::log, Ball::exp][case % 3](&lift).unwrap();
                assert!(
                    image.to_ball().overlaps(&value) && rest.overlaps(&(value * slope - lift)),
                    "{x}"
                );
            }
            tight += usize::from(image.is_tight() && rest.precision() > Some(precision));
        }
        assert!(tight > 15, "{tight}");
    }
    let base = |p| integers(DynZpRing::new(p, 40).unwrap());
    [2, 3, 5].into_iter().for_each(|p| check(base(p).ring));
    check(base(3).eisenstein(2).ring);
}

/// The matrix is the square of the input, so that its errors are not independent.
#[test]
fn matrices_keep_what_their_inputs_determine() {
    let model = integers(DynZpRing::new(3, 70).unwrap());
    let domain = &model.domain;
    let mut rng = rng(6);
    let (mut tight, mut all) = (0, 0);
    for (case, family) in FAMILIES.into_iter().cycle().take(24).enumerate() {
        let digits = [30, 3, 6][case % 3];
        let m = model.matrix(family, 3, 3, &mut rng).with_precision(digits);
        let input = Sources::new(model.ring, 9).matrix(&m).unwrap();
        let square = &input * &input;
        let mut numbers = vec![square.det().unwrap()];
        numbers.extend(square.charpoly().unwrap().iter().cloned());
        let others = square
            .inverse()
            .and_then(|inverse| Ok((inverse, square.solve(&input)?, square.lu()?)));
        if let Ok((inverse, solution, lu)) = &others {
            numbers.extend(
                [inverse, solution, lu.l(), lu.u()]
                    .into_iter()
                    .flatten()
                    .cloned(),
            );
        }
        let centre = model.lift_of_box(&m, &mut rng);
        let moved = (0..9).map(|index| {
            let mut moved = centre.clone();
            moved[index / 3][index % 3] += domain.shift(&1.into(), digits);
            moved
        });
        let lifts: Vec<_> = moved.chain([model.lift_of_box(&m, &mut rng)]).collect();
        let results = [&centre].into_iter().chain(&lifts).map(|lift| {
            let square = linear::product(domain, lift, lift);
            let lower = spectrum::charpoly(domain, &square).into_iter().take(3);
            let mut values: Vec<_> = [domain.det(&square)]
                .into_iter()
                .chain(lower)
                .map(|x| whole(domain, x))
                .collect();
            if others.is_ok() {
                let one = (0..3)
                    .map(|i| (0..3).map(|j| u8::from(i == j).into()).collect())
                    .collect();
                let [inverse, solution] =
                    [&one, lift].map(|rhs| linear::solve(domain, &square, rhs, INF).unwrap());
                let [l, u] = linear::block_lu(domain, &square, INF, &[1; 3])
                    .ok()
                    .unwrap();
                values.extend([inverse, solution, l, u].into_iter().flatten().flatten());
            }
            vec![values]
        });
        for (number, best) in numbers.iter().zip(&model.shared(results)[0]) {
            let precision = number.to_ball().precision().unwrap_or(INF);
            assert!(
                model.contains(&number.to_ball(), best) && precision <= best.precision,
                "{m}"
            );
            assert!(!number.is_tight() || precision == best.precision, "{m}");
            tight += usize::from(digits == 30 && precision == best.precision);
            all += usize::from(digits == 30);
        }
    }
    assert!(10 * tight >= 9 * all, "{tight} of {all}");
}

#[test]
fn too_many_errors_and_vague_divisors_are_refused() {
    let mut sources = Sources::new(ZpRing::<5, 8>::new(), Const::<1>);
    let x = sources.input(Qp::from(5).with_precision(1)).unwrap();
    assert!(matches!(
        sources.input(Qp::from(1)),
        Err(Error::Limit { .. })
    ));
    assert!(sources.join(&mut [x, x]).is_err());
    assert_eq!(x.inverse(), Err(Error::UnknownDivisor));
    let huge = Sources::new(x.ring(), Const::<1>)
        .input(Ball::big_o(x.ring(), -400_000_000).unwrap())
        .unwrap();
    assert!(matches!(huge.checked_mul(&huge), Err(Error::Limit { .. })));
    let stranger = Sources::new(ZpRing::<5, 8>::new(), Const::<1>)
        .input(x.to_ball())
        .unwrap();
    assert_eq!((x - stranger).to_string(), "O(5)");
    assert!(sources.limiting_input(&stranger).is_err());
}
