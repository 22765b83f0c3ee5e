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
pub struct Format {
    /// Every entry is below 2^bits.
    pub bits: usize,
    /// Sums are right modulo 2^sum_bits, which is at most 2^(2·bits + 64).
    pub sum_bits: usize,
    /// The most products in one sum.
    pub depth: usize,
}

impl Format {
    /// Keeps the carries of a digit, three for each `MAX_TERMS` products, below 2^64 for entries
    /// of up to 5,000 digits.
    pub const MAX_DEPTH: usize = 256;
}

/// Calls `absorb` on each entry of c with the limbs of sums that add up to that entry of a·b.
/// `digit` gives the 52 bits of an entry that start at a given bit.
#[inline]
pub fn product<T>(
    format: Format,
    mut c: BlockMut<'_, T>,
    a: Block<'_, T>,
    b: Block<'_, T>,
    digit: impl Fn(&T, usize) -> u64,
    mut absorb: impl FnMut(&mut T, Strided<'_, u64>),
) {
    let (planes, limbs) = (format.bits.div_ceil(52), format.sum_bits.div_ceil(64));
    let most = format.depth.min(Format::MAX_DEPTH).min(a.cols).max(1);
    let mut packed_a = vec![0; c.rows.next_multiple_of(ROWS) * planes * most];
    let mut packed_b = vec![0; COLS * planes * most + 8];
    let start = packed_b.as_ptr().align_offset(64).min(8);
    let mut sums = vec![0; (format.sum_bits.div_ceil(52) + 3) * TILE];
    for first in (0..a.cols).step_by(most) {
        let depth = most.min(a.cols - first);
        let strip = planes * depth * ROWS;
        for t in 0..depth {
            for i in 0..c.rows {
                let (entry, place) = (a.at(i, first + t), i / ROWS * strip + t * ROWS + i % ROWS);
                (0..planes).for_each(|plane| packed_a[place + plane * depth * ROWS] = digit(entry, 52 * plane));
            }
        }
        for left in (0..c.cols).step_by(COLS) {
            let (cols, packed_b) = (COLS.min(c.cols - left), &mut packed_b[start..]);
            for t in 0..depth {
                for j in 0..cols {
                    let entry = b.at(first + t, left + j);
                    for plane in 0..planes {
                        packed_b[((planes - 1 - plane) * depth + t) * COLS + j] = digit(entry, 52 * plane);
                    }
                }
            }
            for top in (0..c.rows).step_by(ROWS) {
                let a = &packed_a[top / ROWS * strip..][..strip];
                multiply(Tile { a, b: packed_b, planes, depth, cols, limbs, sums: &mut sums });
                for i in 0..ROWS.min(c.rows - top) {
                    for (j, entry) in c.row(top + i)[left..][..cols].iter_mut().enumerate() {
                        absorb(entry, Strided { data: &sums[i * COLS + j..], step: TILE, len: limbs });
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
    limbs: usize,
    sums: &'a mut [u64],
}

impl Task for Tile<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) {
        self.sums.fill(0);
        if L::WIDTH == 8 && self.cols > 8 {
            self.accumulate::<L, 2>(lanes, 0);
        } else {
            for left in (0..self.cols).step_by(L::WIDTH) {
                self.accumulate::<L, 1>(lanes, left);
            }
        }
        self.digits_to_limbs(lanes);
    }
}

impl Tile<'_> {
    #[inline(always)]
    fn accumulate<L: Lanes, const VECTORS: usize>(&mut self, lanes: L, left: usize) {
        assert!(left + VECTORS * L::WIDTH <= COLS);
        let mask = lanes.splat(MASK52);
        for digit in 0..(self.sums.len() / TILE - 3).min(2 * self.planes - 1) {
            let (low, high) = (digit.saturating_sub(self.planes - 1), digit.min(self.planes - 1));
            let a = &self.a[low * self.depth * ROWS..(high + 1) * self.depth * ROWS];
            let b = &self.b[(self.planes - 1 + low - digit) * self.depth * COLS..];
            for (a, b) in a.chunks(MAX_TERMS * ROWS).zip(b.chunks(MAX_TERMS * COLS)) {
                let mut sums = [[lanes.wide_zero(); VECTORS]; ROWS];
                for (a, b) in a.chunks_exact(ROWS).zip(b.chunks_exact(COLS)) {
                    for v in 0..VECTORS {
                        let operand = lanes.operand(lanes.load(&b[left + v * L::WIDTH..][..L::WIDTH]));
                        for i in 0..ROWS {
                            sums[i][v] = lanes.mul_add(sums[i][v], lanes.operand(lanes.splat(a[i])), operand);
                        }
                    }
                }
                let digits = &mut self.sums[digit * TILE..][..3 * TILE];
                for i in 0..ROWS {
                    for v in 0..VECTORS {
                        let [low, high] = lanes.split(sums[i][v]);
                        let parts = [low, lanes.and(high, mask), lanes.shr(high, 52)];
                        for k in 0..3 {
                            let place = &mut digits[k * TILE + i * COLS + left + v * L::WIDTH..][..L::WIDTH];
                            let total = lanes.add(lanes.load(place), parts[k]);
                            lanes.store(place, total);
                        }
                    }
                }
            }
        }
    }

    /// Carries between digits and regroups their bits, in place: a limb is never ahead of its digits.
    #[inline(always)]
    fn digits_to_limbs<L: Lanes>(&mut self, lanes: L) {
        let (zero, mask) = (lanes.splat(0), lanes.splat(MASK52));
        for place in (0..TILE).step_by(L::WIDTH).filter(|place| place % COLS < self.cols) {
            let (mut carry, mut limb, mut filled, mut done, mut digit) = (zero, zero, 0, 0, 0);
            while done < self.limbs {
                let total = lanes.add(carry, lanes.load(&self.sums[digit * TILE + place..][..L::WIDTH]));
                let bits = lanes.and(total, mask);
                carry = lanes.shr(total, 52);
                limb = lanes.add(limb, lanes.shl(bits, filled));
                (filled, digit) = (filled + 52, digit + 1);
                if filled >= 64 {
                    lanes.store(&mut self.sums[done * TILE + place..][..L::WIDTH], limb);
                    (filled, done) = (filled - 64, done + 1);
                    limb = lanes.shr(bits, 52 - filled);
                }
            }
        }
    }
}
