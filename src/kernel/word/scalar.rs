//! The product c −= a·b for moduli that fill a word, by the processor's own 128-bit products. Below 2^63,
//! terms go in pairs, as in `product`.

use std::vec::Vec;

use super::{Lane, Modulus};
use crate::kernel::limbs::add_carry;
use crate::kernel::{Block, BlockMut};

/// The most terms in one sum. Copies of so many stay in the first cache.
const DEPTH: usize = 256;

/// A sum of products, modulo 2^192.
#[derive(Clone, Copy, Default)]
pub struct Total {
    pub low: u128,
    pub high: u64,
}

impl Total {
    #[inline(always)]
    fn plus_product(self, a: u64, b: u64) -> Self {
        let product = u128::from(a) * u128::from(b);
        let (first, carry) = add_carry(self.low as u64, product as u64, false);
        let (second, carry) = add_carry((self.low >> 64) as u64, (product >> 64) as u64, carry);
        Self {
            low: u128::from(first) | u128::from(second) << 64,
            high: add_carry(self.high, 0, carry).0,
        }
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        let (low, borrow) = self.low.overflowing_sub(other.low);
        let high = self
            .high
            .wrapping_sub(other.high)
            .wrapping_sub(borrow.into());
        Self { low, high }
    }
}

/// Some rows of a, or columns of b, as pairs of terms.
struct Copies {
    pairs: Vec<[u64; 2]>,
    /// For each, the sum of the products of its own pairs.
    own: Vec<Total>,
}

impl Copies {
    fn new<W: Lane>(source: Block<'_, W>) -> Self {
        let len = source.cols.div_ceil(2);
        let mut pairs = std::vec![[0; 2]; source.rows * len];
        let copy = |(i, pairs): (usize, &mut [[u64; 2]])| {
            for (place, entry) in pairs
                .as_flattened_mut()
                .iter_mut()
                .zip(source.row(i).iter())
            {
                *place = entry.widen();
            }
            (pairs.iter()).fold(Total::default(), |sum, &[x, y]| sum.plus_product(x, y))
        };
        let own = pairs.chunks_exact_mut(len).enumerate().map(copy).collect();
        Self { pairs, own }
    }

    fn iter(&self) -> impl Iterator<Item = (&[[u64; 2]], Total)> {
        let len = self.pairs.len() / self.own.len();
        self.pairs.chunks_exact(len).zip(self.own.iter().copied())
    }
}

/// Calls `absorb` on each entry of c with sums that add up to that entry of a·b.
pub fn product<W: Lane>(
    modulus: Modulus,
    mut c: BlockMut<'_, W>,
    a: Block<'_, W>,
    b: Block<'_, W>,
    absorb: impl Fn(&mut W, Total),
) {
    if c.rows == 0 || c.cols == 0 {
        return;
    }
    let has_room = modulus.largest >> 63 == 0;
    for first in (0..a.cols).step_by(DEPTH) {
        let depth = DEPTH.min(a.cols - first);
        let rows = Copies::new(a.part(0, first, c.rows, depth));
        let columns = Copies::new(b.part(first, 0, depth, c.cols).transposed());
        for (i, (row, of_row)) in rows.iter().enumerate() {
            for (entry, (column, of_column)) in c.row(i).iter_mut().zip(columns.iter()) {
                let terms = row.iter().zip(column);
                let total = if has_room {
                    let start = Total::default().minus(of_row).minus(of_column);
                    terms.fold(start, |sum, (x, y)| {
                        sum.plus_product(x[0] + y[1], x[1] + y[0])
                    })
                } else {
                    terms.fold(Total::default(), |sum, (x, y)| {
                        sum.plus_product(x[0], y[0]).plus_product(x[1], y[1])
                    })
                };
                absorb(entry, total);
            }
        }
    }
}
