//! Results are the same on every instruction set and thread count. These tests are in the library,
//! where they can force eight emulated lanes.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::vec;
use std::vec::Vec;

use crate::kernel::tests::on_each_instruction_set;
use crate::{DMatrix, DynSeriesRing, DynZpRing, Element, Ring, SMatrix, Zp};
use rand::{RngExt, SeedableRng};

/// With every entry at p^N − 1, or with all digits p − 1, each product is the largest possible.
fn check_extreme_product<R: Ring>(ring: R) {
    const INNER: usize = 1100;
    let top = ring
        .with_digits(&vec![ring.prime() - 1; ring.precision() as usize])
        .unwrap();
    // Montgomery form moves the largest representative to −1/2^(64n).
    let radix = ring.integer(2).pow(
        64 * ((ring.prime() as f64).log2() * f64::from(ring.precision()) / 64.0).ceil() as u64,
    );
    for x in [Some(top), radix.inverse().ok().map(|inverse| -inverse)]
        .into_iter()
        .flatten()
    {
        for rows in [1, 5] {
            let product = DMatrix::from_fn(ring, rows, INNER, |_, _| x.clone())
                * DMatrix::from_fn(ring, INNER, 3, |_, _| x.clone());
            assert!(
                product
                    .iter()
                    .all(|entry| *entry == &x * &x * ring.integer(INNER as u64)),
                "{ring:?}"
            );
        }
    }
}

fn digest<R: Ring>(ring: R, size: usize, hasher: &mut DefaultHasher) {
    check_extreme_product(ring);
    let random = DMatrix::<Element<R>>::random(
        ring,
        size,
        size,
        &mut rand::rngs::ChaCha8Rng::seed_from_u64(1),
    );
    let antidiagonal =
        |i, j| &random[(i, j)] * ring.uniformizer() + ring.integer(u8::from(i + j + 1 == size));
    for m in [
        &random,
        &DMatrix::from_fn(ring, size, size, antidiagonal),
        &random.view(..20, ..20).unwrap().to_dynamic(),
    ] {
        m.lu()
            .ok()
            .map(|lu| [lu.l().to_matrix(), lu.u().to_matrix()])
            .hash(hasher);
        (m.inverse().ok(), m * m).hash(hasher);
    }
    let corner = random.view(..20, ..20).unwrap().to_dynamic();
    (corner.lv().unwrap().w(), corner.hessenberg().unwrap().h()).hash(hasher);
}

fn digest_long<R: Ring>(ring: R, hasher: &mut DefaultHasher) {
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(3);
    let a = DMatrix::random(ring, 4, 4, &mut rng);
    let b = DMatrix::random(ring, 4, 1, &mut rng);
    (
        &a * b,
        (&a[(0, 0)] * ring.uniformizer() + ring.one())
            .inverse()
            .ok(),
    )
        .hash(hasher);
}

fn digest_small<const D: usize>(hasher: &mut DefaultHasher) {
    let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(2);
    let matrices: Vec<SMatrix<Zp<3, 20>, D, D>> = (0..30).map(|_| rng.random()).collect();
    SMatrix::lu_each(&matrices, |index, lu| {
        lu.ok().map(|lu| lu.u().to_matrix()).hash(hasher);
        matrices[index].l_factor().ok().hash(hasher);
        (
            matrices[index] * matrices[0],
            matrices[index].inverse().ok(),
        )
            .hash(hasher);
    });
}

fn digest_all() -> u64 {
    let mut hasher = DefaultHasher::new();
    digest_small::<7>(&mut hasher);
    digest_small::<14>(&mut hasher);
    for (p, n, size) in [
        (5, 20, 110),
        (5, 11, 70),
        (3, 32, 70),
        (5, 27, 70),
        ((1 << 63) - 25, 1, 40),
        (u64::MAX - 58, 1, 50),
        (2, 64, 70),
    ] {
        digest(
            DynZpRing::<u64>::with_storage(p, n).unwrap(),
            size,
            &mut hasher,
        );
    }
    for (p, n) in [(5, 55), (u64::MAX - 58, 3), (5, 400), (2, 200)] {
        digest(DynZpRing::new(p, n).unwrap(), 30, &mut hasher);
    }
    for (p, n) in [(2, 70), (7, 20), (2039, 4), (65537, 3), (u64::MAX - 58, 3)] {
        digest(DynSeriesRing::new(p, n).unwrap(), 24, &mut hasher);
    }
    for limbs in [45, 90, 460] {
        digest_long(DynZpRing::new(u64::MAX - 58, limbs).unwrap(), &mut hasher);
    }
    for (p, n) in [(2, 2100), (5, 200), (65537, 230)] {
        digest_long(DynSeriesRing::new(p, n).unwrap(), &mut hasher);
    }
    hasher.finish()
}

#[cfg(feature = "rayon")]
#[test]
fn threads_give_the_same_digits() {
    // Smaller products are never shared among threads.
    let on_threads = |threads| {
        let mut hasher = DefaultHasher::new();
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| {
            digest(
                DynZpRing::<u64>::with_storage(5, 20).unwrap(),
                290,
                &mut hasher,
            )
        });
        hasher.finish()
    };
    assert_eq!(on_threads(1), on_threads(3));
}

#[test]
fn instruction_sets_give_the_same_digits() {
    let first = core::cell::OnceCell::new();
    on_each_instruction_set(|| {
        let digest = digest_all();
        assert_eq!(
            digest,
            *first.get_or_init(|| digest),
            "{:?}",
            crate::kernel::abilities()
        );
    });
}
