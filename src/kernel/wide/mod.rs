//! Exact products of matrices of many-limb integers, in planes of 51-bit digits.
//!
//! Digit c of an entry of the product is the dot product of planes i of a with planes c − i of b.
//! Packing a's planes upwards and b's downwards makes that one contiguous run of multiply-adds. Its
//! terms go in pairs, as in `word/product`; the spare bit of a digit is for their sums.

mod strip;
mod tile;

use std::vec;

use super::lanes::MAX_TERMS;
use super::simd::dispatch;
use super::{Block, BlockMut, Strided};
use strip::{Plan, Strip};
use tile::{Reduction, Tile};

pub const DIGIT_BITS: usize = 51;
const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;

const ROWS: usize = 4;
const COLS: usize = 16;
const TILE: usize = ROWS * COLS;

/// How entries are read and how much of each sum is wanted.
#[derive(Clone, Copy, Debug)]
pub struct Format<'m> {
    /// Every entry is below 2^bits.
    pub bits: usize,
    /// Sums are right modulo 2^sum_bits.
    pub sum_bits: usize,
    /// The most products in one sum.
    pub depth: usize,
    /// If given, each sum gains the multiple of the modulus that clears as many limbs as that has.
    pub montgomery: Option<Montgomery<'m>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Montgomery<'m> {
    /// Odd, and below 2^bits.
    pub modulus: &'m [u64],
    /// −1/modulus modulo 2^64.
    pub minus_inverse: u64,
}

impl Format<'_> {
    /// Callers size their sums for this many products.
    pub const MAX_DEPTH: usize = 256;
    /// A digit sums planes·(depth + 1) ≤ `MAX_TERMS` products, and a depth of 1 would gain nothing.
    pub const MAX_BITS: usize = DIGIT_BITS * (MAX_TERMS / 3);
}

/// Calls `absorb` on each entry of c with the limbs of sums that add up to that entry of a·b.
/// `digit` gives the `DIGIT_BITS` bits of an entry that start at a given bit.
#[inline]
pub fn product<T>(
    format: Format<'_>,
    mut c: BlockMut<'_, T>,
    a: Block<'_, T>,
    b: Block<'_, T>,
    digit: impl Fn(&T, usize) -> u64,
    mut absorb: impl FnMut(&mut T, Strided<'_, u64>),
) {
    assert!(format.bits <= Format::MAX_BITS);
    let planes = format.bits.div_ceil(DIGIT_BITS);
    let limbs = format.sum_bits.div_ceil(64);
    let most = ((MAX_TERMS / planes - 1) & !1)
        .min(format.depth)
        .min(Format::MAX_DEPTH)
        .min(a.cols)
        .max(1);
    let plan = |depth: usize| Plan {
        planes,
        depth: depth.next_multiple_of(2),
        digits: format.sum_bits.div_ceil(DIGIT_BITS),
    };
    let mut a_buffer = vec![0; c.rows.next_multiple_of(ROWS) * plan(most).lines()];
    let mut b_buffer = vec![0; COLS * plan(most).lines() + 8];
    let b_buffer = aligned(&mut b_buffer);
    let mut sums = vec![0; (limbs + 1) * TILE + 8];
    let sums = aligned(&mut sums);
    let reduction = &mut Reduction::new(format.montgomery, planes);
    for first in (0..a.cols).step_by(most) {
        let depth = most.min(a.cols - first);
        let plan = plan(depth);
        let a_strips = (0..c.rows)
            .step_by(ROWS)
            .zip((0..).step_by(ROWS * plan.lines()));
        for (top, start) in a_strips.clone() {
            let part = a
                .part(top, first, ROWS.min(c.rows - top), depth)
                .transposed();
            Strip::<ROWS>::new(plan, &mut a_buffer[start..], false).pack(part, &digit);
        }
        for left in (0..c.cols).step_by(COLS) {
            let cols = COLS.min(c.cols - left);
            Strip::<COLS>::new(plan, b_buffer, true).pack(b.part(first, left, depth, cols), &digit);
            for (top, start) in a_strips.clone() {
                multiply(Tile {
                    a: &a_buffer[start..],
                    b: b_buffer,
                    plan,
                    cols,
                    sums,
                    reduction,
                });
                for i in 0..ROWS.min(c.rows - top) {
                    for (j, entry) in c.row(top + i)[left..][..cols].iter_mut().enumerate() {
                        let sum = Strided {
                            data: &sums[i * COLS + j..],
                            step: TILE,
                            len: limbs,
                        };
                        absorb(entry, sum);
                    }
                }
            }
        }
    }
}

/// From the first boundary of a cache line, which is at most 8 words in.
fn aligned(buffer: &mut [u64]) -> &mut [u64] {
    let start = buffer.as_ptr().align_offset(64).min(8);
    &mut buffer[start..]
}

/// The digit of `limbs` that starts at `bit`.
#[inline(always)]
pub fn digit_of(limbs: &[u64], bit: usize) -> u64 {
    let limb = |index: usize| u128::from(limbs.get(index).copied().unwrap_or(0));
    ((limb(bit / 64) | limb(bit / 64 + 1) << 64) >> (bit % 64)) as u64 & DIGIT_MASK
}

/// Not generic, so that it is compiled once.
fn multiply(tile: Tile<'_>) {
    dispatch(tile);
}
