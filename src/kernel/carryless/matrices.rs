//! Products of matrices, with the terms in pairs as in `word/product`, and the limbs in planes as in
//! `wide`.

use std::vec;
use std::vec::Vec;

use crate::kernel::lanes::{Lanes, Task};
use crate::kernel::simd::dispatch;
use crate::kernel::{Block, BlockMut};

/// Longer entries are faster one by one, by Karatsuba's method.
pub const MOST_LIMBS: usize = 128;

/// The limbs of the columns that are packed at once: 128 KiB.
const PACKED: usize = 1 << 14;
const DEPTH: usize = 128;

type Pair = [u64; 2];

/// c += a·b, for entries that are cut to `len` limbs.
#[inline]
pub fn add_matrix_product<T>(
    len: usize,
    mut c: BlockMut<'_, T>,
    a: Block<'_, T>,
    b: Block<'_, T>,
    limbs: impl Fn(&T) -> &[u64],
    mut absorb: impl FnMut(&mut T, &[u64]),
) {
    let mut rows = Operand::new(len, false);
    let mut columns = Operand::new(len, true);
    let mut sums = Vec::new();
    for first in (0..a.cols).step_by(DEPTH) {
        let depth = DEPTH.min(a.cols - first);
        rows.pack(a.part(0, first, c.rows, depth), &limbs);
        let span = (PACKED / (len * depth)).max(1);
        for left in (0..c.cols).step_by(span) {
            let cols = span.min(c.cols - left);
            columns.pack(b.part(first, left, depth, cols).transposed(), &limbs);
            sums.resize(cols * len, 0);
            for row in 0..c.rows {
                multiply(Row {
                    rows: &rows,
                    row,
                    columns: &columns,
                    sums: &mut sums,
                });
                for (entry, sum) in c.row(row)[left..].iter_mut().zip(sums.chunks_exact(len)) {
                    absorb(entry, sum);
                }
            }
        }
    }
}

/// Rows of a, or columns of b. Those of b have their planes in reverse, and each pair exchanged.
struct Operand {
    planes: usize,
    /// The pairs in a plane of a line.
    depth: usize,
    pairs: Vec<Pair>,
    /// For each line and limb, the line's own products of the pairs that make that limb.
    own: Vec<u128>,
    is_reversed: bool,
}

impl Operand {
    fn new(planes: usize, is_reversed: bool) -> Self {
        Self {
            planes,
            depth: 0,
            pairs: Vec::new(),
            own: Vec::new(),
            is_reversed,
        }
    }

    #[inline]
    fn pack<T>(&mut self, source: Block<'_, T>, limbs: impl Fn(&T) -> &[u64]) {
        let is_reversed = self.is_reversed;
        self.depth = source.cols.div_ceil(2).next_multiple_of(4);
        self.pairs.clear();
        self.pairs
            .resize(source.rows * self.planes * self.depth, [0; 2]);
        for (i, line) in self
            .pairs
            .chunks_exact_mut(self.planes * self.depth)
            .enumerate()
        {
            for (plane, pairs) in line.chunks_exact_mut(self.depth).enumerate() {
                let limb = if is_reversed {
                    self.planes - 1 - plane
                } else {
                    plane
                };
                let places = pairs.as_flattened_mut();
                for (t, entry) in source.row(i).iter().enumerate() {
                    places[t ^ usize::from(is_reversed)] = limbs(entry)[limb];
                }
            }
        }
        self.find_own();
    }

    fn find_own(&mut self) {
        dispatch(self);
    }

    /// The pairs whose products make a limb.
    #[inline(always)]
    fn terms(&self, line: usize, limb: usize) -> &[Pair] {
        let skipped = if self.is_reversed {
            self.planes - 1 - limb
        } else {
            0
        };
        &self.pairs[(line * self.planes + skipped) * self.depth..][..(limb + 1) * self.depth]
    }
}

impl Task for &mut Operand {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let zeros = vec![[0; 2]; self.depth];
        self.own.clear();
        for line in self.pairs.chunks_exact(self.planes * self.depth) {
            let mut sum = 0;
            for limb in 0..self.planes {
                let plane = if self.is_reversed {
                    self.planes - 1 - limb
                } else {
                    limb
                };
                sum ^= lanes.carryless_pairs(&line[plane * self.depth..], &zeros);
                self.own.push(sum);
            }
        }
    }
}

struct Row<'a> {
    rows: &'a Operand,
    row: usize,
    columns: &'a Operand,
    sums: &'a mut [u64],
}

impl Task for Row<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self {
            rows,
            row,
            columns,
            sums,
        } = self;
        let planes = rows.planes;
        if planes == 1 {
            let terms = rows.terms(row, 0);
            let lines = columns.pairs.chunks_exact(terms.len()).zip(&columns.own);
            for (sum, (column, own)) in sums.iter_mut().zip(lines) {
                *sum = (lanes.carryless_pairs(terms, column) ^ own ^ rows.own[row]) as u64;
            }
            return;
        }
        let row_own = &rows.own[row * planes..][..planes];
        let entries = sums
            .chunks_exact_mut(planes)
            .zip(columns.own.chunks_exact(planes));
        for (column, (sum, column_own)) in entries.enumerate() {
            let mut carry = 0;
            for limb in 0..planes {
                let pairs =
                    lanes.carryless_pairs(rows.terms(row, limb), columns.terms(column, limb));
                let total = pairs ^ row_own[limb] ^ column_own[limb];
                sum[limb] = total as u64 ^ carry;
                carry = (total >> 64) as u64;
            }
        }
    }
}

/// Computes a row of the product. It is not generic, so that it is compiled once.
fn multiply(row: Row<'_>) {
    dispatch(row);
}
