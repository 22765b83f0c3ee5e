//! Each instruction set against products of big integers.

#![cfg(feature = "std")]

use std::vec;
use std::vec::Vec;

use num_bigint::BigUint;
use rand::{RngExt, SeedableRng};

use super::{Factors, Transform};
use crate::kernel::tests::{natural, on_each_instruction_set};
use crate::kernel::{Block, BlockMut};
use crate::limits::constants::ELEMENT_BITS;

const MOST_LIMBS: usize = ELEMENT_BITS as usize / 64;

fn of_limbs(len: usize) -> Transform {
    let factors = Factors {
        len,
        width: 64,
        largest: u64::MAX,
    };
    Transform::new(factors, 2 * len + 1).unwrap()
}

#[test]
fn sums_of_products_of_integers_are_exact() {
    on_each_instruction_set(|| {
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1);
        for (len, terms) in [(1, 1), (32, 258), (33, 2), (200, 3), (MOST_LIMBS, 1)] {
            let ones = vec![u64::MAX; len];
            let random: Vec<u64> = (0..len).map(|_| rng.random()).collect();
            for (a, b) in [(&ones[..], &ones[..]), (&random, &random[len / 3..])] {
                let mut sum = vec![0; 2 * len + 1];
                let pairs = &mut core::iter::repeat_n((a, b), terms);
                of_limbs(len).dot(pairs, &mut |part| part.add_to(&mut sum));
                assert!(
                    natural(&sum) == natural(a) * natural(b) * terms,
                    "{len} limbs"
                );
            }
        }
    });
}

/// With all coefficients at c, coefficient k of a square is (k + 1)·c².
#[test]
fn the_largest_coefficients_fit_their_primes() {
    on_each_instruction_set(|| {
        for (width, largest, len, terms) in [
            (16, 6, 4 * MOST_LIMBS, 1),
            (32, 2038, 2 * MOST_LIMBS, 1),
            (64, (1 << 20) - 1, 32, 33),
            (64, (1 << 45) - 1, 32, 33),
            (64, u64::MAX - 59, 100, 2),
        ] {
            let limb = (0..64).step_by(width).map(|place| largest << place).sum();
            let limbs = vec![limb; len * width / 64];
            let transform = Transform::new(
                Factors {
                    len,
                    width,
                    largest,
                },
                len,
            )
            .unwrap();
            let modulus = u64::MAX - 58;
            let mut sums = vec![0; len];
            let pairs = &mut core::iter::repeat_n((&limbs[..], &limbs[..]), terms);
            transform.dot(pairs, &mut |part| {
                (0..len).for_each(|k| sums[k] += u128::from(part.modulo(modulus)(k)))
            });
            let modulus = u128::from(modulus);
            let square = u128::from(largest).pow(2) % modulus;
            let expected = |k: usize| square * (terms * (k + 1)) as u128 % modulus;
            assert!(
                (0..len).all(|k| sums[k] % modulus == expected(k)),
                "{largest}"
            );
        }
    });
}

#[test]
fn matrices_share_their_images() {
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(2);
    // More terms and more columns than are kept at once.
    let [rows, inner, cols, len] = [2, 34, 23, 130];
    let mut draw = |count| -> Vec<Vec<u64>> {
        (0..count)
            .map(|_| (0..len).map(|_| rng.random()).collect())
            .collect()
    };
    let a = draw(rows * inner);
    let b = draw(inner * cols);
    let a = Block::new(&a, rows, inner, inner);
    let b = Block::new(&b, inner, cols, cols);
    let mut c = vec![vec![0; 2 * len + 1]; rows * cols];
    let block = BlockMut::new(&mut c, rows, cols, cols);
    of_limbs(len).product(block, a, b, |limbs| limbs, &mut |entry, part| {
        part.add_to(entry)
    });
    for (index, entry) in c.iter().enumerate() {
        let term = |t| natural(a.at(index / cols, t)) * natural(b.at(t, index % cols));
        assert!(
            natural(entry) == (0..inner).map(term).sum::<BigUint>(),
            "entry {index}"
        );
    }
}
