//! The digits of products and quotients of polynomials, modulo π^N. A polynomial is a flat of one row,
//! constant term first, so all this is compiled once for each working storage.

use std::vec;
use std::vec::Vec;

use crate::field::Ball;
use crate::kernel::{Block, Strided};
use crate::matrix::{DMatrix, Flat, Frame, HeapFlat, HeapRing, in_storage};
use crate::ring::methods::*;
use crate::ring::{Arithmetic, Context, Element, Ring};

/// The coefficients of a factor that are applied together. Each group wastes as many products on zeros.
const GROUP: usize = 32;

/// Up to so many coefficients, a quotient is found by dot products.
const SHORT_QUOTIENT: usize = 64;

impl HeapFlat {
    /// One value of each coefficient, divided by π^shift. The shift is at most their valuations.
    pub(super) fn of_coefficients<R: Ring>(ring: R, coefficients: &[Ball<R>], shift: i64) -> Self {
        let scaled = coefficients
            .iter()
            .map(|c| Element::new(ring, c.scaled(shift)));
        DMatrix::collect(ring, 1, coefficients.len(), scaled).heap_flat(Frame::whole(ring))
    }

    pub(super) fn polynomial_product(&self, other: &Self) -> Self {
        in_storage!(self, |flat| {
            let ops = flat.ring.ops();
            let [a, b] = [flat, flat.ring.unwrap(other)].map(Flat::entries);
            let negated: Vec<_> = a.iter().map(|c| ops.neg(c)).collect();
            let mut product = vec![ops.zero(); a.len() + b.len() - 1];
            sub_product(ops, &mut product, &negated, b);
            Flat::whole(flat.ring, 1, product.len(), product).into()
        })
    }

    /// The remainder, and after it the quotient times the divisor's leading coefficient, which is a unit.
    /// The divisor is no longer than the dividend.
    pub(super) fn polynomial_division(&self, divisor: &Self) -> Self {
        in_storage!(self, |flat| {
            let ops = flat.ring.ops();
            let mut lower = flat.ring.unwrap(divisor).grid.clone();
            let leading = lower.pop().expect("it has a leading coefficient");
            ops.scale(&mut lower, &ops.invert(&leading));
            let mut work = flat.grid.clone();
            divide_by_monic(ops, &mut work, &lower);
            Flat::whole(flat.ring, 1, work.len(), work).into()
        })
    }
}

/// Turns a dividend into its remainder, and after it its quotient, by the monic polynomial with these lower
/// coefficients.
pub fn divide_by_monic<A: Arithmetic>(ops: &A, work: &mut [A::Raw], lower: &[A::Raw]) {
    let (remainder, quotient) = work.split_at_mut(lower.len());
    solve_quotient(ops, quotient, lower);
    let reach = quotient.len().min(lower.len());
    let product = negated_product(ops, &quotient[..reach], lower);
    add_to(ops, remainder, &product);
}

/// Turns the top coefficients of a dividend into its quotient by the monic polynomial with these lower ones.
fn solve_quotient<A: Arithmetic>(ops: &A, top: &mut [A::Raw], lower: &[A::Raw]) {
    if top.len().min(lower.len()) <= SHORT_QUOTIENT {
        for k in (0..top.len()).rev() {
            let (unknown, found) = top.split_at_mut(k + 1);
            ops.sub_dot(&mut unknown[k], found.iter().zip(lower.iter().rev()));
        }
        return;
    }
    let (low, high) = top.split_at_mut(top.len() / 2);
    solve_quotient(ops, high, lower);
    // Coefficient k of the high half, times j of `near`, lands near.len() − k − j places below it.
    let near = &lower[lower.len().saturating_sub(low.len() + high.len())..];
    let product = negated_product(ops, &high[..high.len().min(near.len())], near);
    let reach = low.len().min(near.len());
    let start = low.len() - reach;
    add_to(ops, &mut low[start..], &product[near.len() - reach..]);
    solve_quotient(ops, low, lower);
}

/// x += y, as far as both reach.
fn add_to<A: Arithmetic>(ops: &A, x: &mut [A::Raw], y: &[A::Raw]) {
    x.iter_mut().zip(y).for_each(|(x, y)| ops.add_assign(x, y));
}

fn negated_product<A: Arithmetic>(ops: &A, a: &[A::Raw], b: &[A::Raw]) -> Vec<A::Raw> {
    let mut product = vec![ops.zero(); (a.len() + b.len()).saturating_sub(1)];
    sub_product(ops, &mut product, a, b);
    product
}

/// c −= a·b: by the ring's transform, by Karatsuba's method, or by the schoolbook's.
fn sub_product<A: Arithmetic>(ops: &A, c: &mut [A::Raw], a: &[A::Raw], b: &[A::Raw]) {
    crate::threads::checkpoint();
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    // Rows of words go through vectors, and other rings have costly reductions to share.
    let schoolbook_len = if A::IS_WORD { 128 } else { 32 };
    if short.len() <= schoolbook_len {
        return sub_schoolbook(ops, c, short, long);
    }
    let half = long.len().div_ceil(2);
    if short.len() < half {
        for (start, piece) in (0..).step_by(half).zip(long.chunks(half)) {
            sub_product(ops, &mut c[start..], short, piece);
        }
        return;
    }
    if ops.sub_polynomial_product(c, short, long) {
        return;
    }
    let [(a_low, a_high), (b_low, b_high)] = [short, long].map(|x| x.split_at(half));
    let [a_sum, b_sum] = [(a_low, a_high), (b_low, b_high)].map(|(low, high)| {
        let mut sum = low.to_vec();
        add_to(ops, &mut sum, high);
        sum
    });
    let mut middle = negated_product(ops, &a_sum, &b_sum);
    for (start, a, b) in [(0, a_low, b_low), (2 * half, a_high, b_high)] {
        let part = negated_product(ops, a, b);
        add_to(ops, c.get_mut(start..).unwrap_or_default(), &part);
        (middle.iter_mut().zip(&part)).for_each(|(x, y)| ops.sub_assign(x, y));
    }
    add_to(ops, &mut c[half..], &middle);
}

fn sub_schoolbook<A: Arithmetic>(ops: &A, c: &mut [A::Raw], short: &[A::Raw], long: &[A::Raw]) {
    if short.is_empty() {
        return;
    }
    if !A::IS_WORD {
        for (k, sum) in c[..short.len() + long.len() - 1].iter_mut().enumerate() {
            let first = (k + 1).saturating_sub(long.len());
            ops.sub_dot(
                sum,
                short[first..].iter().zip(long[..=k - first].iter().rev()),
            );
        }
        return;
    }
    // The multiples of `long` by powers of X are the rows of a block whose rows overlap.
    let group = GROUP.min(short.len());
    let zeros = vec![ops.zero(); group];
    let padded = [&zeros, long, &zeros].concat();
    let reversed: Vec<_> = short.iter().rev().cloned().collect();
    for (start, coefs) in (0..).step_by(group).zip(reversed.rchunks(group)) {
        let len = coefs.len() + long.len() - 1;
        let rows = Block::new(&padded[group + 1 - coefs.len()..], coefs.len(), len, 1);
        ops.sub_combination(&mut c[start..][..len], Strided::of(coefs), rows);
    }
}
