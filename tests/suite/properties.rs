//! Laws stated as seeded quickcheck properties, which shrink a failure to a small case.

use dvr::{Ball, Element, SMatrix, SeriesRing, StaticRing, Zp, ZpRing};
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult, Testable};

use crate::oracle::{INF, integers, linear};

type Z = Zp<3, 12>;
type Q = Ball<ZpRing<3, 12>>;

fn check(property: impl Testable) {
    QuickCheck::new()
        .rng(Gen::from_size_and_seed(100, 1))
        .tests(200)
        .min_tests_passed(200)
        .quickcheck(property);
}

fn ring_laws<R: StaticRing>(x: Element<R>, y: Element<R>, z: Element<R>) -> bool {
    let ring = x.ring();
    let is_group = (x + y) + z == x + (y + z)
        && x + y == y + x
        && x + ring.zero() == x
        && x + -x == ring.zero();
    let is_monoid = (x * y) * z == x * (y * z) && x * y == y * x && x * ring.one() == x;
    let sum_of_valuations = x.valuation().zip(y.valuation()).map(|(a, b)| a + b);
    is_group
        && is_monoid
        && x * (y + z) == x * y + x * z
        && (x * y).valuation() == sum_of_valuations.filter(|&sum| sum < ring.precision())
        && x.inverse()
            .map_or(!x.is_unit(), |inverse| inverse * x == ring.one())
}

#[test]
fn rings_obey_their_laws() {
    check(ring_laws::<ZpRing<3, 12>> as fn(_, _, _) -> bool);
    check(ring_laws::<ZpRing<2, 64>> as fn(_, _, _) -> bool);
    check(ring_laws::<ZpRing<5, 55>> as fn(_, _, _) -> bool);
    check(ring_laws::<SeriesRing<2, 70>> as fn(_, _, _) -> bool);
    check(ring_laws::<SeriesRing<5, 20>> as fn(_, _, _) -> bool);
}

#[test]
fn a_ball_operation_contains_its_result_on_any_members() {
    fn property(x: Q, y: Q, x_noise: u8, y_noise: u8) -> bool {
        let model = integers(x.ring());
        // Times 3^12, every ball is integral.
        let [x, y] = [x, y].map(|ball| ball.shifted(12).unwrap());
        let member = |ball: &Q, noise: u8| {
            let step = ball.precision().map_or(0.into(), |precision| {
                num_bigint::BigInt::from(3).pow(precision as u32)
            });
            model.centre(ball).top + step * noise
        };
        let a = member(&x, x_noise);
        let b = member(&y, y_noise);
        let holds = |ball: Q, top, bottom| {
            model.contains(
                &ball,
                &linear::Best {
                    top,
                    bottom,
                    precision: INF,
                },
            )
        };
        holds(x + y, &a + &b, 1.into())
            && holds(x - y, &a - &b, 1.into())
            && holds(x * y, &a * &b, 1.into())
            && x.checked_div(&y)
                .map_or(y.contains_zero(), |quotient| holds(quotient, a, b))
    }
    check(property as fn(_, _, _, _) -> bool);
}

#[test]
fn factorizations_give_the_matrix_back() {
    fn property(m: SMatrix<Z, 4, 4>) -> bool {
        let plu = m.plu().unwrap();
        let lv = m.lv().unwrap();
        let smith = m.smith().unwrap();
        plu.l() * plu.u() == plu.p().to_matrix(m.ring()) * m
            && m * lv.v() == *lv.l()
            && m * lv.w() == *lv.h()
            && smith.left() * m * smith.right() == smith.diagonal().map(|x| x.to_element().unwrap())
    }
    check(property as fn(_) -> bool);
}

#[test]
fn certified_results_give_it_back_to_the_digits_that_they_keep() {
    fn property(m: SMatrix<Z, 4, 4>) -> TestResult {
        let (Ok(lu), Ok(inverse)) = (m.lu(), m.inverse()) else {
            return TestResult::discard();
        };
        let products = [
            (lu.l() * lu.u(), m.to_balls()),
            (
                inverse * m.to_balls(),
                SMatrix::identity(m.ring(), dvr::Const),
            ),
        ];
        if products
            .iter()
            .any(|(product, _)| product.precision().is_some_and(|precision| precision < 3))
        {
            return TestResult::discard();
        }
        TestResult::from_bool(
            products
                .iter()
                .all(|(product, expected)| approx::abs_diff_eq!(product, expected)),
        )
    }
    check(property as fn(_) -> TestResult);
}

/// Takes the first smaller value that still `fails`, until there is none.
fn minimized<T: Arbitrary>(mut value: T, fails: impl Fn(&T) -> bool) -> T {
    while let Some(smaller) = value.shrink().find(&fails) {
        value = smaller;
    }
    value
}

#[test]
fn shrinking_ends_at_the_least_case() {
    assert_eq!(minimized(Z::from(-1), Z::is_unit), Z::from(2));
    let ball = Q::from(-1).shifted(-5).unwrap();
    assert_eq!(
        minimized(ball, |x| !x.contains_zero()).to_string(),
        "2 + O(3^12)"
    );
    assert!(minimized(ball, |_| true).is_exact_zero());
    let m = SMatrix::<Z, 2, 2>::from([[-1, 40], [17, -5]]);
    assert_eq!(
        minimized(m, |m| m[(1, 0)].is_unit()),
        SMatrix::from([[0, 0], [2, 0]])
    );
}
