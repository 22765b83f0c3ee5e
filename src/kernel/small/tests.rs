//! The kernels on one portable lane, against the same on the instruction set in use. The suite holds
//! the latter against the general elimination.

#![cfg(feature = "std")]

use std::vec::Vec;

use rand::{RngExt, SeedableRng};

use super::{BATCH, Batch, Entry, MAX_SIZE, Single, batch, factor, single};
use crate::kernel::abilities;
use crate::kernel::lanes::Task;
use crate::kernel::portable::Portable;
use crate::kernel::tests::on_each_instruction_set;
use crate::ring::Context;
use crate::ring::arithmetic::Words;
use crate::{DynZpRing, Ring};

/// L below the diagonal and U elsewhere, each with its known digits only.
fn known(prime: u64, d: usize, entry: impl Fn(usize, usize) -> Entry) -> Vec<(u64, i32, i32)> {
    let entries = (0..d * d).map(|place| entry(place / d, place % d));
    let cut = |entry: Entry| entry.value % prime.pow((entry.precision() - entry.shift()) as u32);
    entries
        .map(|entry| (cut(entry), entry.shift(), entry.precision()))
        .collect()
}

#[test]
fn one_lane_agrees_with_several() {
    on_each_instruction_set(|| {
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1);
        for (prime, digits, d) in [(3, 30, 5), (3, 4, 9), (5, 21, 16), (23_726_561, 2, 2)] {
            let ring = DynZpRing::<u64>::with_storage(prime, digits).unwrap();
            let power = ring.ops().prime_power(-1, ring.precision()).unwrap();
            let largest = power.modulus.largest;
            let mut draw = || {
                if rng.random_bool(0.3) {
                    largest
                } else {
                    rng.random_range(0..largest)
                }
            };
            let matrices: Vec<Vec<u64>> = (0..BATCH)
                .map(|_| (0..d * d).map(|_| draw()).collect())
                .collect();
            let [mut portable, mut wide] = [(); 2].map(|()| Batch::new(d));
            for (lane, matrix) in matrices.iter().enumerate() {
                portable.load(lane, |place| matrix[place]);
                wide.load(lane, |place| matrix[place]);
            }
            assert!(
                batch::Factoring {
                    batch: &mut portable,
                    power
                }
                .run(Portable)
            );
            assert_eq!(wide.factor(power), abilities().has_vectors);
            let of_batch = |batch: &Batch<usize>, lane| {
                (!batch.has_failed(lane)).then(|| known(prime, d, |i, j| batch.entry(lane, i, j)))
            };
            let finish = |found: Option<&Single<MAX_SIZE>>| {
                found.map(|found| {
                    known(prime, d, |i, j| {
                        if i > j {
                            found.lower(i, j)
                        } else {
                            found.upper(i, j)
                        }
                    })
                })
            };
            for (lane, matrix) in matrices.iter().enumerate() {
                let entry = |place: usize| matrix[place];
                let expected = single::Factoring {
                    power,
                    size: d,
                    entry,
                    finish,
                }
                .run(Portable);
                assert_eq!(of_batch(&portable, lane), expected);
                if abilities().has_vectors {
                    assert_eq!(of_batch(&wide, lane), expected);
                    assert_eq!(factor(power, d, entry, finish), expected);
                }
            }
            assert!((0..BATCH).any(|lane| !portable.has_failed(lane)));
        }
    });
}
