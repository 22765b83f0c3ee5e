//! Exact products of matrices of many-limb integers, in planes of 52-bit digits.
//!
//! Digit c of an entry of the product is the dot product of planes i of a with planes c − i of b.
//! Packing a's planes upwards and b's downwards makes that one contiguous run of multiply-adds.

use std::vec;

use super::lanes::{Lanes, MASK52, MAX_TERMS, Task};
use super::simd::dispatch;
use super::{Block, BlockMut, Strided};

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
    pub const MAX_BITS: usize = 52 * (MAX_TERMS / 3);
}

/// Calls `absorb` on each entry of c with the limbs of sums that add up to that entry of a·b.
/// `digit` gives the 52 bits of an entry that start at a given bit.
#[inline]
pub fn product<T>(
    format: Format<'_>,
    mut c: BlockMut<'_, T>,
    a: Block<'_, T>,
    b: Block<'_, T>,
    digit: impl Fn(&T, usize) -> u64,
    mut absorb: impl FnMut(&mut T, Strided<'_, u64>),
) {
    let planes = format.bits.div_ceil(52);
    let limbs = format.sum_bits.div_ceil(64);
    assert!(format.bits <= Format::MAX_BITS);
    let most = format
        .depth
        .min(Format::MAX_DEPTH)
        .min(MAX_TERMS / planes - 1)
        .min(a.cols)
        .max(1);
    let mut packed_a = vec![0; c.rows.next_multiple_of(ROWS) * planes * most];
    let mut packed_b = vec![0; COLS * planes * most + 8];
    let start = packed_b.as_ptr().align_offset(64).min(8);
    let mut sums = vec![0; (limbs + 1) * TILE + 8];
    let offset = sums.as_ptr().align_offset(64).min(8);
    let sums = &mut sums[offset..];
    let (modulus, minus_inverse) = format
        .montgomery
        .map_or((&[][..], 0), |it| (it.modulus, it.minus_inverse & MASK52));
    let reduction = &mut Reduction {
        bits: 64 * modulus.len(),
        modulus: (0..planes)
            .map(|plane| digit_of(modulus, 52 * plane))
            .collect(),
        minus_inverse,
        multiplier: vec![0; (64 * modulus.len()).div_ceil(52) * TILE],
    };
    for first in (0..a.cols).step_by(most) {
        let depth = most.min(a.cols - first);
        let strip = planes * depth * ROWS;
        for t in 0..depth {
            for i in 0..c.rows {
                let entry = a.at(i, first + t);
                let place = i / ROWS * strip + t * ROWS + i % ROWS;
                (0..planes).for_each(|plane| {
                    packed_a[place + plane * depth * ROWS] = digit(entry, 52 * plane)
                });
            }
        }
        for left in (0..c.cols).step_by(COLS) {
            let cols = COLS.min(c.cols - left);
            let packed_b = &mut packed_b[start..];
            for t in 0..depth {
                for j in 0..cols {
                    let entry = b.at(first + t, left + j);
                    for plane in 0..planes {
                        packed_b[((planes - 1 - plane) * depth + t) * COLS + j] =
                            digit(entry, 52 * plane);
                    }
                }
            }
            for top in (0..c.rows).step_by(ROWS) {
                let a = &packed_a[top / ROWS * strip..][..strip];
                multiply(Tile {
                    a,
                    b: packed_b,
                    planes,
                    depth,
                    cols,
                    digits: format.sum_bits.div_ceil(52),
                    sums,
                    reduction,
                });
                for i in 0..ROWS.min(c.rows - top) {
                    for (j, entry) in c.row(top + i)[left..][..cols].iter_mut().enumerate() {
                        absorb(
                            entry,
                            Strided {
                                data: &sums[i * COLS + j..],
                                step: TILE,
                                len: limbs,
                            },
                        );
                    }
                }
            }
        }
    }
}

/// The 52 bits of `limbs` that start at `bit`.
#[inline(always)]
pub fn digit_of(limbs: &[u64], bit: usize) -> u64 {
    let limb = |index: usize| u128::from(limbs.get(index).copied().unwrap_or(0));
    ((limb(bit / 64) | limb(bit / 64 + 1) << 64) >> (bit % 64)) as u64 & MASK52
}

fn multiply(tile: Tile<'_>) {
    dispatch(tile);
}

/// Leaves limb l of the sum for entry (i, j) in `sums[l * TILE + i * COLS + j]`.
struct Tile<'a> {
    a: &'a [u64],
    b: &'a [u64],
    planes: usize,
    depth: usize,
    cols: usize,
    digits: usize,
    sums: &'a mut [u64],
    reduction: &'a mut Reduction,
}

/// Montgomery's reduction, digit by digit along with the product.
struct Reduction {
    /// How many low bits to clear; 0 for none.
    bits: usize,
    modulus: vec::Vec<u64>,
    minus_inverse: u64,
    /// The digits of the multiple of the modulus, for each entry of the tile.
    multiplier: vec::Vec<u64>,
}

impl Reduction {
    /// Adds the multiple's terms to the sums of a digit, and finds its own next digit.
    #[inline(always)]
    fn step<L: Lanes, const VECTORS: usize>(
        &mut self,
        lanes: L,
        (digit, left): (usize, usize),
        sums: &mut [[L::Wide; VECTORS]; ROWS],
        carries: &[[L::Vector; VECTORS]; ROWS],
    ) {
        let count = self.multiplier.len() / TILE;
        for k in (digit + 1).saturating_sub(self.modulus.len())..count.min(digit + 1) {
            let factor = lanes.operand(lanes.splat(self.modulus[digit - k]));
            let multiplier = &mut self.multiplier[k * TILE..][..TILE];
            if k == digit {
                let inverse = lanes.operand(lanes.splat(self.minus_inverse));
                let wanted = lanes.splat(MASK52 >> (52 * (digit + 1)).saturating_sub(self.bits));
                for i in 0..ROWS {
                    for v in 0..VECTORS {
                        let low = lanes.and(
                            lanes.add(lanes.split(sums[i][v])[0], carries[i][v]),
                            lanes.splat(MASK52),
                        );
                        let next = lanes.and(lanes.low52(lanes.operand(low), inverse), wanted);
                        lanes.store(
                            &mut multiplier[i * COLS + left + v * L::WIDTH..][..L::WIDTH],
                            next,
                        );
                    }
                }
            }
            for i in 0..ROWS {
                for v in 0..VECTORS {
                    let term = lanes.operand(
                        lanes.load(&multiplier[i * COLS + left + v * L::WIDTH..][..L::WIDTH]),
                    );
                    sums[i][v] = lanes.mul_add(sums[i][v], term, factor);
                }
            }
        }
    }
}

impl Task for Tile<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) {
        if L::WIDTH == 8 && self.cols > 8 {
            self.accumulate::<L, 2>(lanes, 0);
        } else {
            for left in (0..self.cols).step_by(L::WIDTH) {
                self.accumulate::<L, 1>(lanes, left);
            }
        }
    }
}

impl Tile<'_> {
    #[inline(always)]
    fn accumulate<L: Lanes, const VECTORS: usize>(&mut self, lanes: L, left: usize) {
        assert!(left + VECTORS * L::WIDTH <= COLS);
        let mask = lanes.splat(MASK52);
        let mut carries = [[lanes.splat(0); VECTORS]; ROWS];
        for digit in 0..self.digits {
            let mut sums = [[lanes.wide_zero(); VECTORS]; ROWS];
            if digit < 2 * self.planes - 1 {
                let low = digit.saturating_sub(self.planes - 1);
                let high = digit.min(self.planes - 1);
                let a = &self.a[low * self.depth * ROWS..(high + 1) * self.depth * ROWS];
                let b = &self.b[(self.planes - 1 + low - digit) * self.depth * COLS..];
                for (a, b) in a.chunks_exact(ROWS).zip(b.chunks_exact(COLS)) {
                    for v in 0..VECTORS {
                        let operand =
                            lanes.operand(lanes.load(&b[left + v * L::WIDTH..][..L::WIDTH]));
                        for i in 0..ROWS {
                            sums[i][v] = lanes.mul_add(
                                sums[i][v],
                                lanes.operand(lanes.splat(a[i])),
                                operand,
                            );
                        }
                    }
                }
            }
            self.reduction
                .step(lanes, (digit, left), &mut sums, &carries);
            // The digit ends one limb, if that was begun, and may begin the next. Carries stay
            // below 2^63.
            let offset = (52 * digit % 64) as u32;
            let (limb, next) = self.sums[52 * digit / 64 * TILE..][..2 * TILE].split_at_mut(TILE);
            let begun = lanes.splat(if offset == 0 { 0 } else { u64::MAX });
            for i in 0..ROWS {
                for v in 0..VECTORS {
                    let [low, high] = lanes.split(sums[i][v]);
                    let total = lanes.add(low, carries[i][v]);
                    carries[i][v] = lanes.add(high, lanes.shr(total, 52));
                    let bits = lanes.and(total, mask);
                    let place = i * COLS + left + v * L::WIDTH;
                    let limb = &mut limb[place..][..L::WIDTH];
                    let merged =
                        lanes.add(lanes.and(lanes.load(limb), begun), lanes.shl(bits, offset));
                    lanes.store(limb, merged);
                    if offset > 12 {
                        lanes.store(&mut next[place..][..L::WIDTH], lanes.shr(bits, 64 - offset));
                    }
                }
            }
        }
    }
}
