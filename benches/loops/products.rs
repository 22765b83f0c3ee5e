//! Chains of products x ← M·x. Each figure is our speed over that of the plain loop.

use std::hint::black_box;

use dvr::{Const, DMatrix, DynZpRing, Matrix, Ring, Simd, StaticRing, ZpRing};
use rand::rngs::ChaCha8Rng;
use rand::{Rng, SeedableRng};

use crate::plain::{self, Monty, Plain, Word};
use crate::turns::{print_head, print_row, ratio};

/// The matrices of a chain, which the compiler cannot take for constants.
const LINKS: usize = 4;

#[derive(Clone, Copy)]
enum Call {
    Operator,
    MulTo,
    Gemm,
}

fn chain_on_stack<R: StaticRing, T: Plain, const D: usize, const COLS: usize>() -> f64 {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let ours = [(); LINKS].map(|()| Matrix::random(R::default(), Const::<D>, Const::<D>, rng));
    let our_start = Matrix::random(R::default(), Const::<D>, Const::<COLS>, rng);
    let mut entry = || T::from_limbs(|| rng.next_u64());
    let theirs = [(); LINKS].map(|()| [(); D].map(|()| [(); D].map(|()| entry())));
    let their_start = [(); D].map(|()| [(); COLS].map(|()| entry()));
    ratio(
        &mut |repeats| {
            let mut x = their_start;
            for _ in 0..repeats {
                for link in black_box(&theirs[..]) {
                    x = plain::product(link, &x);
                }
            }
            black_box(x);
        },
        &mut |repeats| {
            let mut x = our_start;
            for _ in 0..repeats {
                for link in black_box(&ours[..]) {
                    x = link * x;
                }
            }
            black_box(x);
        },
    )
}

fn chain_on_heap<R: Ring>(ring: R, call: Call, d: usize, cols: usize) -> f64 {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    let our_link = DMatrix::random(ring, d, d, rng);
    let mut ours = [(); 2].map(|()| DMatrix::random(ring, d, cols, rng));
    let mut entries = |len| -> Vec<Word<20>> {
        (0..len)
            .map(|_| Plain::from_limbs(|| rng.next_u64()))
            .collect()
    };
    let their_link = entries(d * d);
    let mut theirs = [(); 2].map(|()| entries(d * cols));
    ratio(
        &mut |repeats| {
            let [x, next] = &mut theirs;
            for _ in 0..repeats {
                plain::product_to(&their_link, x, next, black_box(cols));
                std::mem::swap(x, next);
            }
        },
        &mut |repeats| {
            let [x, next] = &mut ours;
            for _ in 0..repeats {
                match call {
                    Call::Operator => *next = &our_link * &*x,
                    Call::MulTo => our_link.mul_to(x, next).expect("the sizes fit"),
                    Call::Gemm => next
                        .gemm(ring.one(), &our_link, x, ring.one())
                        .expect("the sizes fit"),
                }
                std::mem::swap(x, next);
            }
        },
    )
}

fn row_on_stack<R: StaticRing, T: Plain>(name: &str) {
    let ratios = [
        chain_on_stack::<R, T, 2, 2>(),
        chain_on_stack::<R, T, 3, 3>(),
        chain_on_stack::<R, T, 4, 4>(),
        chain_on_stack::<R, T, 6, 6>(),
        chain_on_stack::<R, T, 8, 8>(),
        chain_on_stack::<R, T, 11, 11>(),
        chain_on_stack::<R, T, 16, 16>(),
        chain_on_stack::<R, T, 32, 32>(),
        chain_on_stack::<R, T, 2, 1>(),
        chain_on_stack::<R, T, 4, 1>(),
        chain_on_stack::<R, T, 16, 1>(),
    ];
    print_row(name, &ratios);
}

fn row_on_heap(name: &str, ring: impl Ring, call: Call) {
    let shapes = [
        [2, 2],
        [4, 4],
        [8, 8],
        [12, 12],
        [16, 16],
        [64, 64],
        [10, 1],
        [200, 1],
    ];
    print_row(
        name,
        &shapes.map(|[d, cols]| chain_on_heap(ring, call, d, cols)),
    );
}

pub fn print() {
    print_head(&[
        "`SMatrix`",
        "2×2",
        "3×3",
        "4×4",
        "6×6",
        "8×8",
        "11×11",
        "16×16",
        "32×32",
        "2×1",
        "4×1",
        "16×1",
    ]);
    let best = Simd::current();
    for set in [Simd::Portable, Simd::Avx2, Simd::Avx512]
        .into_iter()
        .filter(|&set| set <= best)
    {
        Simd::set_limit(set);
        row_on_stack::<ZpRing<5, 9>, Word<9>>(&format!("5^9, {set:?}"));
        row_on_stack::<ZpRing<5, 20>, Word<20>>(&format!("5^20, {set:?}"));
    }
    row_on_stack::<ZpRing<5, 25>, Word<25>>("5^25");
    row_on_stack::<ZpRing<5, 55>, Monty<55, 2>>("5^55");
    row_on_stack::<ZpRing<5, 80>, Monty<80, 3>>("5^80");
    row_on_stack::<ZpRing<5, 110>, Monty<110, 4>>("5^110");

    print_head(&[
        "`DMatrix`, 5^20",
        "2×2",
        "4×4",
        "8×8",
        "12×12",
        "16×16",
        "64×64",
        "10×1",
        "200×1",
    ]);
    let ring = ZpRing::<5, 20>::new();
    row_on_heap("`*`", ring, Call::Operator);
    row_on_heap("`mul_to`", ring, Call::MulTo);
    row_on_heap("`gemm`", ring, Call::Gemm);
    let default = DynZpRing::new(5, 20).expect("5 is prime");
    row_on_heap("`mul_to`, `DynZpRing`", default, Call::MulTo);
}
