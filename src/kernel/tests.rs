//! Each instruction set against plain arithmetic, with every accumulator at its limit.

#![cfg(feature = "std")]

use core::sync::atomic::Ordering::Relaxed;
use std::sync::Mutex;
use std::vec;
use std::vec::Vec;

use num_bigint::BigUint;
use rand::{RngExt, SeedableRng};

use super::lanes::MAX_TERMS;
use super::limbs::montgomery;
use super::simd::IS_EMULATED;
use super::word::{Modulus, Word};
use super::{Block, BlockMut, Simd, carryless, wide};
use crate::ring::prime::{divisor, wrapping_inverse};

/// On each that the processor has, and on eight emulated lanes.
pub fn on_each_instruction_set(check: impl Fn()) {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN
        .lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner);
    IS_EMULATED.store(false, Relaxed);
    for set in [Simd::Portable, Simd::Avx2, Simd::Avx512]
        .into_iter()
        .filter(|&set| set <= Simd::detect())
    {
        Simd::set_limit(set);
        check();
    }
    IS_EMULATED.store(true, Relaxed);
    check();
    IS_EMULATED.store(false, Relaxed);
}

pub fn natural(limbs: &[u64]) -> BigUint {
    BigUint::from_bytes_le(
        &limbs
            .iter()
            .flat_map(|limb| limb.to_le_bytes())
            .collect::<Vec<_>>(),
    )
}

fn rng() -> rand::rngs::ChaCha8Rng {
    SeedableRng::seed_from_u64(1)
}

fn check_words<W: Word>(largest: u64) {
    let m = u128::from(largest) + 1;
    let modulus = Modulus {
        largest,
        inverse: if m.is_power_of_two() {
            0
        } else {
            wrapping_inverse(m as u64)
        },
    };
    let radix = if m.is_power_of_two() {
        1
    } else {
        (1 << 64) % m
    };
    let mut rng = rng();
    for (rows, inner, cols, range) in [
        (9, 2, 29, 0..=largest),
        (5, 300, 19, 0..=largest),
        (2, 2 * MAX_TERMS + 1, 17, largest..=largest),
        (3, 3, 1, largest..=largest),
        // The largest in size once they are centred, and their neighbours, whose products are rounded.
        (2, 300, 5, largest / 2..=largest / 2),
        (2, 300, 5, largest / 2 - largest / 999..=largest / 2),
        (2, 300, 5, largest - largest / 999..=largest),
    ] {
        let mut draw = |len| {
            (0..len)
                .map(|_| W::narrow(rng.random_range(range.clone())))
                .collect::<Vec<_>>()
        };
        let a = draw(rows * inner);
        let b = draw(inner * cols);
        let before = draw(rows * cols);
        let a = Block::new(&a, rows, inner, inner);
        let b = Block::new(&b, inner, cols, cols);
        let wide = |x: &W| u128::from(x.widen());
        let check = |update: &dyn Fn(BlockMut<'_, W>)| {
            let mut after = before.clone();
            update(BlockMut::new(&mut after, rows, cols, cols));
            for (index, (old, new)) in before.iter().zip(&after).enumerate() {
                let sum = (0..inner)
                    .map(|t| wide(a.at(index / cols, t)) * wide(b.at(t, index % cols)) % m)
                    .sum::<u128>();
                assert!(wide(new) < m);
                assert_eq!(
                    (wide(old) + m - wide(new)) % m * radix % m,
                    sum % m,
                    "modulo {m}, {:?}",
                    Simd::current()
                );
            }
        };
        check(&|c| super::word::sub_product(modulus, c, a, b));
        check(&|c| W::sub_thin_product(modulus, c, a, b));
        check(&|mut c| (0..rows).for_each(|i| W::sub_combination(modulus, c.row(i), a.row(i), b)));
        check(&|mut c| {
            (0..rows * inner).for_each(|k| {
                W::sub_scaled(modulus, c.row(k / inner), a.data[k], b.row_slice(k % inner))
            })
        });
        let mut scaled = before.clone();
        W::scale(modulus, &mut scaled, a.data[0]);
        assert!(
            before.iter().zip(&scaled).all(|(old, new)| wide(new) < m
                && wide(new) * radix % m == wide(old) * wide(&a.data[0]) % m)
        );
    }
}

#[test]
fn word_kernels_at_the_edges_of_each_reduction() {
    on_each_instruction_set(|| {
        for modulus in [
            3,
            1 << 20,
            (1 << 25) - 1,
            (1 << 25) + 1,
            u64::from(u32::MAX),
            1 << 32,
        ] {
            check_words::<u32>(modulus - 1);
        }
        for largest in [
            (1 << 25) - 2,
            (1 << 23) - 2,
            5u64.pow(20) - 1,
            (1 << 47) - 2,
            (1 << 49) - 2,
            1 << 49,
            (1 << 51) - 2,
            (1 << 53) - 1,
            u64::MAX,
        ] {
            check_words::<u64>(largest);
        }
    });
}

#[test]
fn poles_follow_valuations() {
    on_each_instruction_set(|| {
        for (prime, exponent) in [(2, 1), (2, 63), (3, 9), (5, 27), (65537, 2)] {
            let x: Vec<u64> = (0..=exponent)
                .map(|v| u64::pow(prime, v))
                .chain([0])
                .collect();
            let mut poles = vec![1; x.len()];
            assert_eq!(
                u64::raise_poles(divisor(prime), &mut poles, &x, exponent),
                exponent == 1
            );
            assert_eq!(
                poles,
                (0..exponent + 2)
                    .map(|v| exponent.saturating_sub(v).max(1))
                    .collect::<Vec<_>>()
            );
        }
    });
}

#[test]
fn wide_products_are_exact() {
    let shapes = [
        (64, 5, 9, 17),
        (64, 1, 600, 3),
        (128, 2, 600, 9),
        (929, 6, 70, 2),
        (wide::MAX_PLANES * wide::DIGIT_BITS, 1, 3, 1),
    ];
    on_each_instruction_set(|| {
        for (index, (bits, rows, inner, cols)) in shapes.into_iter().enumerate() {
            let mut rng = rng();
            let top = (BigUint::from(1u8) << bits) - 1u8;
            let mut draw = |len| {
                (0..len)
                    .map(|_| {
                        if index == 0 {
                            rng.random::<u64>().into()
                        } else {
                            top.clone()
                        }
                    })
                    .collect::<Vec<_>>()
            };
            let a = draw(rows * inner);
            let b = draw(inner * cols);
            let limbs = top.to_u64_digits();
            let reduction = montgomery::Modulus {
                limbs: &limbs,
                minus_inverse: &[wrapping_inverse(limbs[0]).wrapping_neg()],
            };
            for montgomery in [None, Some(reduction)] {
                let format = wide::Format::Integers {
                    bits,
                    sum_bits: 128 * limbs.len() + 9,
                    montgomery,
                };
                let a = Block::new(&a, rows, inner, inner);
                let b = Block::new(&b, inner, cols, cols);
                let mut c = vec![BigUint::ZERO; rows * cols];
                let limb = |x: &BigUint, index| x.iter_u64_digits().nth(index).unwrap_or(0);
                wide::product(
                    format,
                    BlockMut::new(&mut c, rows, cols, cols),
                    a,
                    b,
                    limb,
                    |entry, sum| {
                        assert!(
                            montgomery.is_none()
                                || sum.limbs().take(limbs.len()).all(|limb| limb == 0)
                        );
                        *entry += natural(&sum.limbs().collect::<Vec<_>>());
                    },
                );
                for (k, got) in c.iter().enumerate() {
                    let exact: BigUint = (0..inner)
                        .map(|t| a.at(k / cols, t) * b.at(t, k % cols))
                        .sum();
                    assert!(
                        if montgomery.is_some() {
                            got % &top == exact % &top
                        } else {
                            *got == exact
                        },
                        "{bits} bits"
                    );
                }
            }
        }
    });
}

/// Another thread may do what `absorb` does here.
#[test]
fn a_wide_product_survives_a_change_of_instruction_set() {
    on_each_instruction_set(|| {
        let format = wide::Format::Integers {
            bits: 8,
            sum_bits: 32,
            montgomery: None,
        };
        let threes = [3; 40];
        let a = Block::new(&threes, 20, 2, 2);
        let mut c = [0; 400];
        let mut sets = [Simd::Avx2, Simd::Portable, Simd::Avx512]
            .into_iter()
            .cycle();
        let absorb = |entry: &mut u64, sum: wide::Sum<'_>| {
            Simd::set_limit(sets.next().unwrap());
            *entry += sum.limb(0);
        };
        wide::product(
            format,
            BlockMut::new(&mut c, 20, 20, 20),
            a,
            a.transposed(),
            |&x, _| x,
            absorb,
        );
        assert_eq!(c, [18; 400]);
    });
}

#[test]
fn carryless_products_match_shifts_and_xors() {
    on_each_instruction_set(|| {
        let mut rng = rng();
        for round in 0..50 {
            let [a, b]: [u128; 2] = if round == 0 {
                [u128::MAX; 2]
            } else {
                rng.random()
            };
            let mut sum = [0; 2];
            let limbs = [a, b].map(|x| [x as u64, (x >> 64) as u64]);
            carryless::add_products(&mut sum, core::iter::once((&limbs[0][..], &limbs[1][..])));
            let exact = (0..128)
                .filter(|bit| a >> bit & 1 == 1)
                .fold(0, |sum, bit| sum ^ b << bit);
            assert_eq!(u128::from(sum[0]) | u128::from(sum[1]) << 64, exact);
        }
    });
}
