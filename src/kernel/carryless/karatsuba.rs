//! Karatsuba's method over F_2, where it has no carries.

use core::iter::once;
use core::ops::RangeInclusive;

use super::Products;
use crate::kernel::scratch::with_zeros;
use crate::kernel::simd::dispatch;
use crate::limits::constants::ELEMENT_BITS;

/// Shorter factors are not halved.
const LEAF: usize = 16;

/// Where it beats the schoolbook.
pub const LENGTHS: RangeInclusive<usize> = 2 * LEAF..=ELEMENT_BITS as usize / 64;

/// sum += a·b, cut to the length that all three have.
pub fn add_low_product(sum: &mut [u64], a: &[u64], b: &[u64]) {
    // Each level takes two halves, rounded up.
    with_zeros(2 * sum.len() + 64, |scratch| add_low(sum, a, b, scratch));
}

fn add_low(sum: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
    let len = sum.len();
    if len < *LENGTHS.start() {
        return schoolbook(sum, &a[..len], &b[..len]);
    }
    let half = len.div_ceil(2);
    let (whole, rest) = scratch.split_at_mut(2 * half);
    whole.fill(0);
    add_whole(whole, &a[..half], &b[..half], rest);
    add(sum, whole);
    add_low(&mut sum[half..], &a[half..], b, scratch);
    add_low(&mut sum[half..], a, &b[half..], scratch);
}

/// sum += a·b, for factors of one length.
fn add_whole(sum: &mut [u64], a: &[u64], b: &[u64], scratch: &mut [u64]) {
    if a.len() < LEAF {
        return schoolbook(sum, a, b);
    }
    let half = a.len().div_ceil(2);
    let (a_low, a_high) = a.split_at(half);
    let (b_low, b_high) = b.split_at(half);
    let (part, rest) = scratch.split_at_mut(2 * half);
    for (place, a, b) in [(0, a_low, b_low), (half, a_high, b_high)] {
        part.fill(0);
        add_whole(part, a, b, rest);
        add(&mut sum[place..], part);
        add(&mut sum[place + half..], part);
    }
    let (a_sum, b_sum) = part.split_at_mut(half);
    a_sum.copy_from_slice(a_low);
    b_sum.copy_from_slice(b_low);
    add(a_sum, a_high);
    add(b_sum, b_high);
    add_whole(&mut sum[half..], a_sum, b_sum, rest);
}

fn schoolbook(sum: &mut [u64], a: &[u64], b: &[u64]) {
    let pairs = once((a, b));
    dispatch(Products { sum, pairs });
}

fn add(x: &mut [u64], y: &[u64]) {
    x.iter_mut().zip(y).for_each(|(x, y)| *x ^= y);
}
