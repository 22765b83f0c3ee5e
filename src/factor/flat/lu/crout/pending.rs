//! The steps with a window of one pivot, whose row R and column C are *pending*.
//!
//! Step k sees them beside row r and column q of index k, which meet in the corner \[a b; c d\]. The
//! formulas are those of `kernel/small`. The column C is not divided by the unit of a, so that no
//! elimination waits for that inverse.

use core::hint::select_unpredictable;

use super::{Crout, Open, Pending};
use crate::matrix::{Buffer, Dim};
use crate::ring::arithmetic::Algebra;
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

#[derive(Clone)]
struct Corner<T> {
    a: T,
    b: T,
    c: T,
    d: T,
}

impl<R: Ring, D: Dim> Crout<'_, R, D> {
    /// Step k with an empty window, for a pivot that is neither a unit nor the last.
    #[inline(never)]
    pub(super) fn open(&mut self, k: usize) -> bool {
        let ops = self.ring.ops();
        let size = self.size();
        assert!(k < size);
        let value = self.rows.items()[k * size + k].clone();
        let exponent = ops.valuation(&value);
        if exponent >= self.frame.digits {
            return false;
        }
        let unit_inverse = ops.invert(&ops.shift_down(&value, exponent));
        self.u[(k, k)] = self.ball(&value, self.frame.shift, 0);
        for index in k + 1..size {
            let place = k * size + index;
            self.u[(k, index)] = self.ball(&self.rows.items()[place], self.frame.shift, 0);
            let entry = core::mem::replace(&mut self.columns.items_mut()[place], ops.zero());
            let lost = self.pole(&entry, exponent);
            self.l[(index, k)] =
                self.ball(&ops.mul(&entry, &unit_inverse), -(exponent as i32), lost);
            self.open_columns.items_mut()[place] = entry;
        }
        self.window[0] = Open { slot: k, exponent };
        self.len = 1;
        self.pending = Pending {
            value,
            unit_inverse,
        };
        true
    }

    /// Step k with a window of one pivot.
    #[inline(never)]
    pub(super) fn pending_step(&mut self, k: usize) -> bool {
        let ops = self.ring.ops();
        let size = self.size();
        let open = self.window[0];
        assert!(open.slot < k && k < size);
        let corner = Corner {
            a: self.pending.value.clone(),
            b: self.rows.items()[open.slot * size + k].clone(),
            c: self.open_columns.items()[open.slot * size + k].clone(),
            d: self.rows.items()[k * size + k].clone(),
        };
        self.write_upper_beside(open, k, &corner.c);
        let [has_b, has_c, has_d] = [&corner.b, &corner.c, &corner.d].map(|x| !ops.divisible(x, 1));
        if k + 1 == size {
            true
        } else if has_b & has_c {
            self.close(open, k, &corner);
            true
        } else if has_b | has_c | has_d {
            self.exchange(open, k, &corner)
        } else {
            // The general window has powers of π for its pivots.
            let column = &mut self.open_columns.items_mut()[open.slot * size..][k..size];
            column
                .iter_mut()
                .for_each(|entry| ops.mul_assign(entry, &self.pending.unit_inverse));
            self.take_in::<2>(k)
        }
    }

    /// Row k of U, which is r − (c/a)·R.
    #[inline(always)]
    fn write_upper_beside(&mut self, Open { slot, exponent }: Open, k: usize, c: &Raw<R>) {
        let ops = self.ring.ops();
        let size = self.size();
        let pole = self.pole(c, exponent);
        let power = ops.shift_up(&ops.one(), pole);
        let multiplier = ops.mul(
            &ops.shift_down(c, exponent - pole),
            &self.pending.unit_inverse,
        );
        let negated = ops.neg(&multiplier);
        for j in k..size {
            let pending = &self.rows.items()[slot * size + j];
            let terms = [
                (&power, &self.rows.items()[k * size + j]),
                (&negated, pending),
            ];
            let shift = self.frame.shift - pole as i32;
            self.u[(k, j)] = self.ball(
                &ops.dot(terms.into_iter()),
                shift,
                self.pole(pending, exponent),
            );
        }
    }

    /// For a unimodular corner: multiplies C and q by its inverse. That closes both pivots, and the
    /// second is the column of L.
    #[inline(always)]
    fn close(&mut self, Open { slot, .. }: Open, k: usize, Corner { a, b, c, d }: &Corner<Raw<R>>) {
        let ops = self.ring.ops();
        let size = self.size();
        let inverse = &ops.invert(&self.cross(a, d, b, c));
        let first = [ops.mul(d, inverse), ops.mul(&ops.neg(c), inverse)];
        let second = [ops.mul(&ops.neg(b), inverse), ops.mul(a, inverse)];
        for i in k + 1..size {
            let old = [
                &self.open_columns.items()[slot * size + i],
                &self.columns.items()[k * size + i],
            ];
            let first = ops.dot(first.iter().zip(old));
            let second = ops.dot(second.iter().zip(old));
            self.l[(i, k)] = self.ball(&second, 0, 0);
            self.columns.items_mut()[slot * size + i] = first;
            self.columns.items_mut()[k * size + i] = second;
        }
        self.len = 0;
    }

    /// For a corner of rank 1 modulo π: eliminates its unit, which is in r or in R, and in q or in C.
    /// The other row and column are pending next.
    #[inline(always)]
    fn exchange(
        &mut self,
        Open { slot, exponent }: Open,
        k: usize,
        corner: &Corner<Raw<R>>,
    ) -> bool {
        let ops = self.ring.ops();
        let size = self.size();
        let Corner { a, b, c, d } = corner.clone();
        let in_new_row = ops.divisible(&b, 1);
        let in_new_column = ops.divisible(&c, 1);
        // Column k of L is (a′·q − b′·C)/δ, where the primes mean division by the common power of π.
        let common = ops.valuation(&b).min(exponent);
        let reduced = [ops.shift_down(&a, common), ops.shift_down(&b, common)];
        let delta = self.cross(&reduced[0], &d, &reduced[1], &c);
        let pole = ops.valuation(&delta);
        let exponent = common + pole;
        if exponent >= self.frame.digits {
            return false;
        }
        let [own_left, other_left] = ordered(in_new_row, a, c);
        let [own_right, other_right] = ordered(in_new_row, b, d);
        let [pivot, beside] = ordered(in_new_column, own_left, own_right);
        let [below, opposite] = ordered(in_new_column, other_left, other_right);
        let inverse = ops.invert(&pivot);
        let delta_inverse = ops.invert(&ops.shift_down(&delta, pole));
        let multiplier = ops.mul(&below, &inverse);
        let lower = [
            ops.mul(&ops.neg(&reduced[1]), &delta_inverse),
            ops.mul(&reduced[0], &delta_inverse),
        ];
        for index in k + 1..size {
            let [old, new] = [slot * size + index, k * size + index];
            let rows = self.rows.items_mut();
            let [row, pending_row] = ordered(in_new_row, rows[old].clone(), rows[new].clone());
            rows[new] = minus_product(ops, pending_row, &multiplier, &row);
            rows[old] = row;

            let pending = self.open_columns.items()[old].clone();
            let fresh = core::mem::replace(&mut self.columns.items_mut()[new], ops.zero());
            let value = ops.dot(lower.iter().zip([&pending, &fresh]));
            let [column, pending] = ordered(in_new_column, pending, fresh);
            let column = ops.mul(&column, &inverse);
            let pending = minus_product(ops, pending, &beside, &column);
            self.l[(index, k)] = self.ball(&value, -(pole as i32), self.pole(&pending, exponent));
            self.columns.items_mut()[old] = column;
            self.open_columns.items_mut()[new] = pending;
        }
        // The next pivot is the determinant over the unit, with a sign for each exchange.
        let quotient = ops.mul(&pivot, &delta_inverse);
        let negated = ops.neg(&quotient);
        self.window[0] = Open { slot: k, exponent };
        self.pending = Pending {
            value: minus_product(ops, opposite, &multiplier, &beside),
            unit_inverse: select_unpredictable(in_new_row == in_new_column, quotient, negated),
        };
        true
    }
}

/// The two in this order, or else exchanged, with no branch.
#[inline(always)]
fn ordered<T: Clone>(is_exchanged: bool, first: T, second: T) -> [T; 2] {
    [
        select_unpredictable(is_exchanged, second.clone(), first.clone()),
        select_unpredictable(is_exchanged, first, second),
    ]
}

/// x − a·b.
#[inline(always)]
fn minus_product<A: Algebra>(ops: &A, mut x: A::Raw, a: &A::Raw, b: &A::Raw) -> A::Raw {
    ops.sub_assign(&mut x, &ops.mul(a, b));
    x
}
