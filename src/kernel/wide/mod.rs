//! Exact products of matrices of many-limb integers, in planes of 51-bit digits.
//!
//! Digit c of an entry of the product is the dot product of planes i of a with planes c − i of b.
//! Packing a's planes upwards and b's downwards makes that one contiguous run of multiply-adds. Its
//! terms go in pairs, as in `word/product`; the spare bit of a digit is for their sums.

mod strip;
mod tile;

use std::vec;

use super::lanes::MAX_TERMS;
use super::limbs::montgomery::Modulus;
use super::scratch::aligned;
use super::simd::Chosen;
use super::{Block, BlockMut, Fields};
use strip::{Cut, Plan, Strip};
use tile::{Reduction, Tile};

pub const DIGIT_BITS: usize = 51;
const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;

const ROWS: usize = 4;
const COLS: usize = 16;
const TILE: usize = ROWS * COLS;

/// A digit sums planes·(depth + 1) ≤ `MAX_TERMS` products, and a depth of 1 would gain nothing.
pub const MAX_PLANES: usize = MAX_TERMS / 3;

/// The digits of a coefficient whose field cannot hold a sum: room for 256·N products below 2^128.
pub const SLOT: usize = 3;

/// The most products in one sum.
const MAX_DEPTH: usize = 256;

/// What the entries are, and what is wanted of each sum.
#[derive(Clone, Copy, Debug)]
pub enum Format<'m> {
    /// Natural numbers, whose digits are those of [`digit_of`].
    Integers {
        /// Every entry is below 2^bits.
        bits: usize,
        /// Sums are right modulo 2^sum_bits. They have up to 256 products.
        sum_bits: usize,
        /// If given, each sum gains the multiple of the modulus that clears as many limbs as that has.
        /// The modulus is below 2^bits.
        montgomery: Option<Modulus<'m>>,
    },
    /// Polynomials whose coefficients take a limb each, and [`SLOT`] digits in a product. Sums are cut to
    /// as many coefficients.
    Spread { coefficients: usize },
    /// Series in fields. The top of a limb is empty, so each limb is a digit as it stands. Sums are cut
    /// to as many limbs, and packed fields are reduced.
    Series {
        limbs: usize,
        fields: Fields,
        /// How many products a field can sum.
        batch: usize,
    },
}

impl Format<'_> {
    pub fn planes(self) -> usize {
        match self {
            Self::Integers { bits, .. } => bits.div_ceil(DIGIT_BITS),
            Self::Spread { coefficients } => SLOT * coefficients,
            Self::Series { limbs, .. } => limbs,
        }
    }

    fn cut(self) -> Cut {
        match self {
            Self::Integers { bits, .. } => Cut::Across {
                limbs: bits.div_ceil(64),
            },
            Self::Spread { .. } => Cut::Within { digits: SLOT },
            Self::Series { .. } => Cut::Within { digits: 1 },
        }
    }

    /// How many digits, or limbs, a sum has, given the bits of one.
    fn sum_units(self, unit: usize) -> usize {
        match self {
            Self::Integers { sum_bits, .. } => sum_bits.div_ceil(unit),
            Self::Spread { .. } => (self.planes() * DIGIT_BITS).div_ceil(unit),
            Self::Series { limbs, .. } => limbs,
        }
    }

    fn batch(self) -> usize {
        match self {
            Self::Integers { .. } | Self::Spread { .. } => MAX_DEPTH,
            Self::Series { batch, .. } => batch.min(MAX_DEPTH),
        }
    }
}

/// The limbs of one sum of a tile.
#[derive(Clone, Copy)]
pub struct Sum<'a> {
    lines: &'a [[u64; TILE]],
    place: usize,
}

impl Sum<'_> {
    /// Zero past the last.
    #[inline(always)]
    pub fn limb(self, index: usize) -> u64 {
        self.lines
            .get(index)
            .map_or(0, |line| line[self.place % TILE])
    }

    #[inline(always)]
    pub fn limbs(self) -> impl Iterator<Item = u64> {
        self.lines.iter().map(move |line| line[self.place % TILE])
    }
}

/// Calls `absorb` on each entry of c with the limbs of sums that add up to that entry of a·b.
/// `limb` gives a limb of an entry, by its index.
#[inline]
pub fn product<T>(
    format: Format<'_>,
    mut c: BlockMut<'_, T>,
    a: Block<'_, T>,
    b: Block<'_, T>,
    limb: impl Fn(&T, usize) -> u64,
    mut absorb: impl FnMut(&mut T, Sum<'_>),
) {
    let set = Chosen::current();
    let planes = format.planes();
    assert!(planes <= MAX_PLANES);
    let limbs = format.sum_units(64);
    let most = ((MAX_TERMS / planes - 1) & !1)
        .min(format.batch())
        .min(a.cols)
        .max(1);
    let plan = |depth: usize| Plan {
        cut: format.cut(),
        planes,
        depth: depth.next_multiple_of(2),
        digits: format.sum_units(DIGIT_BITS),
    };
    let mut a_buffer = vec![0; c.rows.next_multiple_of(ROWS) * plan(most).lines()];
    let mut b_buffer = vec![0; COLS * plan(most).lines() + 8];
    let b_buffer = aligned(&mut b_buffer);
    let mut sums = vec![0; (limbs + 1) * TILE + 8];
    let sums = aligned(&mut sums);
    let reduction = &mut Reduction::new(format);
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
            Strip::<ROWS>::new(plan, &mut a_buffer[start..], false).pack(set, part, &limb);
        }
        for left in (0..c.cols).step_by(COLS) {
            let cols = COLS.min(c.cols - left);
            Strip::<COLS>::new(plan, b_buffer, true).pack(
                set,
                b.part(first, left, depth, cols),
                &limb,
            );
            for (top, start) in a_strips.clone() {
                multiply(
                    set,
                    Tile {
                        a: &a_buffer[start..],
                        b: b_buffer,
                        plan,
                        cols,
                        sums,
                        reduction,
                    },
                );
                let lines = &sums.as_chunks().0[..limbs];
                for i in 0..ROWS.min(c.rows - top) {
                    for (j, entry) in c.row(top + i)[left..][..cols].iter_mut().enumerate() {
                        absorb(
                            entry,
                            Sum {
                                lines,
                                place: i * COLS + j,
                            },
                        );
                    }
                }
            }
        }
    }
}

/// A digit of a natural number, in base 2^DIGIT_BITS.
#[inline(always)]
pub fn digit_of(limbs: &[u64], plane: usize) -> u64 {
    let bit = DIGIT_BITS * plane;
    let limb = |index: usize| u128::from(limbs.get(index).copied().unwrap_or(0));
    ((limb(bit / 64) | limb(bit / 64 + 1) << 64) >> (bit % 64)) as u64 & DIGIT_MASK
}

/// Not generic, so that it is compiled once.
fn multiply(set: Chosen, tile: Tile<'_>) {
    set.run(tile);
}
