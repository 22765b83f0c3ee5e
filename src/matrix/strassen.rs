//! Large products on the heap: Strassen–Winograd above a ring's kernel.

use crate::kernel::{Block, BlockMut, Dense};
use crate::ring::Arithmetic;

/// c −= a·b.
pub fn sub_product<A: Arithmetic>(
    ops: &A,
    c: BlockMut<'_, A::Raw>,
    a: Block<'_, A::Raw>,
    b: Block<'_, A::Raw>,
) {
    strassen(ops, ops.tuning(c.rows).strassen_size, c, a, b);
}

/// c −= a·b, by seven half-size products while all three sizes are at least `least` ≥ 2.
pub fn strassen<A: Arithmetic>(
    ops: &A,
    least: usize,
    mut c: BlockMut<'_, A::Raw>,
    a: Block<'_, A::Raw>,
    b: Block<'_, A::Raw>,
) {
    let rows = c.rows;
    let inner = a.cols;
    let cols = c.cols;
    if rows.min(inner).min(cols) < least {
        if rows.min(inner).min(cols) > 0 {
            super::shared::sub_product(ops, c, a, b);
        }
        return;
    }
    let m = rows / 2;
    let k = inner / 2;
    let n = cols / 2;
    let [a11, a12, a21, a22] =
        [(0, 0), (0, k), (m, 0), (m, k)].map(|(top, left)| a.part(top, left, m, k));
    let [b11, b12, b21, b22] =
        [(0, 0), (0, n), (k, 0), (k, n)].map(|(top, left)| b.part(top, left, k, n));
    let combine =
        |x: Block<'_, A::Raw>, y: Block<'_, A::Raw>, operation: fn(&A, &mut A::Raw, &A::Raw)| {
            let mut result = Dense::copy(x);
            update(ops, result.block_mut(), y, operation);
            result
        };
    let minus = |x: Block<'_, A::Raw>, y: Block<'_, A::Raw>| combine(x, y, A::sub_assign);
    let recurse = |c: BlockMut<'_, A::Raw>, a: Block<'_, A::Raw>, b: Block<'_, A::Raw>| {
        strassen(ops, least, c, a, b)
    };
    let add_to = |c: &mut BlockMut<'_, A::Raw>, corners: &[(usize, usize)], x: &Dense<A::Raw>| {
        corners.iter().for_each(|&(top, left)| {
            update(ops, c.part(top, left, m, n), x.block(), A::add_assign)
        });
    };

    let s1 = combine(a21, a22, A::add_assign);
    let t1 = minus(b12, b11);
    let mut shared = Dense::build(m, n, |_, _| ops.zero());
    recurse(shared.block_mut(), s1.block(), t1.block());
    add_to(&mut c, &[(0, n), (m, n)], &shared);
    let s2 = minus(s1.block(), a11);
    let t2 = minus(b22, t1.block());
    drop((s1, t1));

    shared.block_mut().data.fill(ops.zero());
    recurse(shared.block_mut(), a11, b11);
    add_to(&mut c, &[(0, 0)], &shared);
    recurse(shared.block_mut(), s2.block(), t2.block());
    add_to(&mut c, &[(0, n)], &shared);
    recurse(
        shared.block_mut(),
        minus(a11, a21).block(),
        minus(b22, b12).block(),
    );
    add_to(&mut c, &[(m, 0), (m, n)], &shared);

    recurse(c.part(0, 0, m, n), a12, b21);
    recurse(c.part(0, n, m, n), minus(a12, s2.block()).block(), b22);
    recurse(c.part(m, 0, m, n), a22, minus(b21, t2.block()).block());

    // What an odd size leaves over.
    recurse(
        c.part(0, 0, 2 * m, 2 * n),
        a.part(0, 2 * k, 2 * m, inner % 2),
        b.part(2 * k, 0, inner % 2, 2 * n),
    );
    recurse(
        c.part(0, 2 * n, 2 * m, cols % 2),
        a.part(0, 0, 2 * m, inner),
        b.part(0, 2 * n, inner, cols % 2),
    );
    recurse(
        c.part(2 * m, 0, rows % 2, cols),
        a.part(2 * m, 0, rows % 2, inner),
        b,
    );
}

#[inline]
fn update<A: Arithmetic>(
    ops: &A,
    mut x: BlockMut<'_, A::Raw>,
    y: Block<'_, A::Raw>,
    operation: impl Fn(&A, &mut A::Raw, &A::Raw),
) {
    for i in 0..x.rows {
        x.row(i)
            .iter_mut()
            .zip(y.row(i).iter())
            .for_each(|(x, y)| operation(ops, x, y));
    }
}
