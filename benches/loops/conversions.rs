//! Conversions of single numbers. Each figure is its time in products of two elements of its ring.

use std::hint::black_box;

use crypto_bigint::U256;
use dvr::{Ball, DynZpRing, Element, Ring, Zp, ZpRing};
use num_bigint::BigUint;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::turns::{print_head, print_row, ratio};

/// Enough operands that the processor does not learn their branches.
const OPERANDS: usize = 4096;

fn each<T, U>(operands: &[T], repeats: u32, work: impl Fn(&T) -> U) {
    for _ in 0..repeats {
        operands
            .iter()
            .for_each(|operand| _ = black_box(work(black_box(operand))));
    }
}

/// The cost of `convert` on what `prepare` makes of random elements.
fn cost<R: Ring, T, U>(
    ring: R,
    prepare: impl Fn(&Element<R>) -> T,
    convert: impl Fn(&T) -> U,
) -> f64 {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let pairs: Vec<_> = (0..OPERANDS)
        .map(|_| [(); 2].map(|()| ring.random(rng)))
        .collect();
    let operands: Vec<_> = pairs.iter().map(|[x, _]| prepare(x)).collect();
    ratio(
        &mut |repeats| each(&operands, repeats, &convert),
        &mut |repeats| each(&pairs, repeats, |[x, y]| x * y),
    )
}

/// A word that depends on the element, and is negative half the time.
fn word<R: Ring>(x: &Element<R>) -> i64 {
    let seed = x
        .to_integer::<BigUint>()
        .expect("it is an integer")
        .iter_u64_digits()
        .next();
    ChaCha8Rng::seed_from_u64(seed.unwrap_or(0)).random::<i64>() >> 24
}

fn small<R: Ring>(x: &Element<R>) -> Element<R> {
    x.ring().integer(word(x))
}

fn natural<R: Ring>(x: &Element<R>) -> Element<R> {
    x.ring().integer(word(x).abs())
}

fn ball<R: Ring>(x: &Element<R>) -> Ball<R> {
    natural(x).into()
}

pub fn print() {
    let one = ZpRing::<5, 20>::new();
    let four = ZpRing::<5, 110>::new();
    let default = DynZpRing::new(5, 20).expect("5 is prime");
    print_head(&[
        "in products",
        "`Zp<5, 20>`",
        "`Zp<5, 110>`",
        "`DynZpRing`, 5^20",
    ]);
    macro_rules! row {
        ($name:literal, $prepare:expr, |$ring:pat_param, $x:ident| $convert:expr) => {
            print_row(
                $name,
                &[
                    row!(one, $prepare, $ring, $x, $convert),
                    row!(four, $prepare, $ring, $x, $convert),
                    row!(default, $prepare, $ring, $x, $convert),
                ],
            )
        };
        ($value:ident, $prepare:expr, $ring:pat_param, $x:ident, $convert:expr) => {{
            let $ring = $value;
            cost($value, $prepare, |$x| $convert)
        }};
    }
    row!("`to_integer::<u64>`", natural, |_, x| x
        .to_integer::<u64>()
        .ok());
    row!("the same of a ball", ball, |_, x| x
        .to_integer::<u64>()
        .ok());
    row!("`to_balanced::<i64>`", small, |_, x| x
        .to_balanced::<i64>()
        .ok());
    row!("`to_integer::<BigUint>`", Clone::clone, |_, x| x
        .to_integer::<BigUint>()
        .ok());
    row!("`residue`", Clone::clone, |_, x| x.residue().ok());
    row!("`to_element`", ball, |_, x| x.to_element().ok());
    row!("an element from an `i64`", word, |ring, x| {
        Element::from_integer(ring, *x)
    });
    row!("a ball from an `i64`", word, |ring, x| Ball::from_integer(
        ring, *x
    )
    .ok());

    print_head(&["in products", "`Zp<5, 20>`", "`Zp<5, 110>`"]);
    macro_rules! static_row {
        ($name:literal, $prepare:expr, $on_one:expr, $on_four:expr) => {
            print_row(
                $name,
                &[cost(one, $prepare, $on_one), cost(four, $prepare, $on_four)],
            )
        };
    }
    static_row!(
        "`to_uint`",
        Clone::clone,
        |x| x.to_uint::<{ U256::LIMBS }>().ok(),
        |x| x.to_uint::<{ U256::LIMBS }>().ok()
    );
    static_row!(
        "`from_uint`, of 256 bits",
        |x| U256::try_from(*x).expect("it fits"),
        Zp::<5, 20>::from_uint,
        Zp::<5, 110>::from_uint
    );
    static_row!(
        "`truncate::<15>`",
        Clone::clone,
        Zp::<5, 20>::truncate::<15>,
        Zp::<5, 110>::truncate::<15>
    );
}
