//! Orders of elimination, and the recursions at sizes where their thresholds would hide them.

#![cfg(feature = "std")]

use std::vec::Vec;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::forms::{Forms, FormsOf};
use crate::kernel::Dense;
use crate::matrix::strassen::strassen;
use crate::matrix::{Flat, Frame};
use crate::ring::Context;
use crate::ring::methods::*;
use crate::{DMatrix, Dyn, Ring, Zp, ZpRing};

type Z = Zp<2, 9>;

fn matrix(rows: usize, cols: usize, rng: &mut ChaCha8Rng) -> DMatrix<Z> {
    DMatrix::from_fn(ZpRing::new(), rows, cols, |_, _| {
        rng.random::<Z>() * Z::from(1 << rng.random_range(0..4))
    })
}

fn flat(m: &DMatrix<Z>) -> Flat<ZpRing<2, 9>, Dyn, Dyn> {
    m.flat(Frame::whole(m.ring))
}

/// L', V', H' and W', transposed.
fn parts(forms: FormsOf<ZpRing<2, 9>, Dyn, Dyn>) -> [Vec<u32>; 4] {
    [forms.l, forms.v, forms.h, forms.w].map(|flat| flat.grid)
}

fn in_order(m: &DMatrix<Z>, order: &[(usize, usize)]) -> FormsOf<ZpRing<2, 9>, Dyn, Dyn> {
    Forms::in_order(&flat(m), |sweep, cleared| {
        cleared.record(sweep, 0);
        for &(i, j) in order {
            sweep.clear(i, j);
            if i + 1 == j {
                cleared.record(sweep, j);
            }
        }
    })
}

#[test]
fn every_nice_order_gives_the_same_answer() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for d in (1..9).cycle().take(200) {
        // `cleared[j]` entries of column j are done. An entry waits for those above it and to its
        // left.
        let m = matrix(d, d, &mut rng);
        let mut cleared = std::vec![0; d];
        let mut order = Vec::new();
        while order.len() < d * (d - 1) / 2 {
            let j = rng.random_range(1..d);
            let i = cleared[j];
            if i < j && cleared[i] == i && (i + 1 == j || cleared[j - 1] > i) {
                order.push((i, j));
                cleared[j] += 1;
            }
        }
        assert_eq!(parts(in_order(&m, &order)), parts(Forms::plain(&flat(&m))));
    }
}

/// The paper's definition of a nice order lets a row be cleared from right to left.
#[test]
fn a_row_must_be_cleared_from_left_to_right() {
    let m = DMatrix::<Z>::from([[2, 2, 1], [0, 1, 0], [0, 0, 1]]);
    let backwards = in_order(&m, &[(0, 2), (0, 1), (1, 2)]);
    // The third column has become the pivot, and so enters the second: V' cannot be upper
    // triangular.
    assert_eq!(backwards.l.grid[3 + 2], Z::from(-2).raw);
    assert!(m.lv_plain().unwrap().l()[(2, 1)].is_zero());
}

#[test]
fn the_recursion_agrees_with_the_sweep() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..300 {
        let m = matrix(rng.random_range(0..14), rng.random_range(0..14), &mut rng);
        assert_eq!(
            parts(Forms::down_to(rng.random_range(1..4), &flat(&m))),
            parts(Forms::plain(&flat(&m)))
        );
    }
}

#[test]
fn the_sweep_by_rows_agrees_with_the_plain_one() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for round in 0..120 {
        let most = if round % 6 == 0 { 60 } else { 12 };
        let mut m = matrix(
            rng.random_range(0..most),
            rng.random_range(0..most),
            &mut rng,
        );
        if round % 4 == 0 {
            // Rows of zeros, and pivots far along their rows.
            m = m.map(|x| x << [0, 5, 9, 9][rng.random_range(0..4)]);
        }
        assert_eq!(
            parts(Forms::by_rows(&flat(&m))),
            parts(Forms::plain(&flat(&m)))
        );
    }
}

#[test]
fn strassen_agrees_with_dot_products() {
    let ring = ZpRing::<5, 20>::new();
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..60 {
        let [m, k, n] = [(); 3].map(|()| rng.random_range(1..24));
        let [a, b, mut c] = [(m, k), (k, n), (m, n)]
            .map(|(rows, cols)| Dense::build(rows, cols, |_, _| ring.random(&mut rng).raw));
        let before = c.clone();
        strassen(ring.ops(), 2, c.block_mut(), a.block(), b.block());
        for (i, j) in (0..m).flat_map(|i| (0..n).map(move |j| (i, j))) {
            let mut expected = *before.block().at(i, j);
            ring.ops().sub_dot(
                &mut expected,
                a.block().row(i).iter().zip(b.block().col(j).iter()),
            );
            assert_eq!(*c.block().at(i, j), expected);
        }
    }
}
