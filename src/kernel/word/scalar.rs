//! The product c −= a·b for moduli that fill a word, by the processor's own 128-bit products. Below 2^63,
//! terms go in pairs, as in `product`.

use std::vec::Vec;

use super::{Lane, Modulus};
use crate::kernel::limbs::{self, columns::Total};
use crate::kernel::{Block, BlockMut};

/// The most terms in one sum. Copies of so many stay in the first cache.
const DEPTH: usize = 256;

/// The pairs of terms that are written out in a loop.
const UNROLLED: usize = 4;

type Pairs = [[u64; 2]; UNROLLED];

#[inline(always)]
fn minus(mut total: Total, other: Total) -> Total {
    limbs::sub(&mut total.0, &other.0);
    total
}

/// Some rows of a, or columns of b, as pairs of terms.
struct Copies {
    pairs: Vec<Pairs>,
    /// For each, the sum of the products of its own pairs.
    own: Vec<Total>,
}

impl Copies {
    fn new<W: Lane>(source: Block<'_, W>) -> Self {
        let len = source.cols.div_ceil(2 * UNROLLED);
        let mut pairs = std::vec![Pairs::default(); source.rows * len];
        let copy = |(i, pairs): (usize, &mut [Pairs])| {
            let pairs = pairs.as_flattened_mut();
            let places = pairs.as_flattened_mut().iter_mut();
            for (place, entry) in places.zip(source.row(i).iter()) {
                *place = entry.widen();
            }
            (pairs.iter()).fold(Total::default(), |sum, &[x, y]| sum.plus_product(x, y))
        };
        let own = pairs.chunks_exact_mut(len).enumerate().map(copy).collect();
        Self { pairs, own }
    }

    fn iter(&self) -> impl Iterator<Item = (&[Pairs], Total)> {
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
                let mut total = Total::default();
                if has_room {
                    total = minus(minus(total, of_row), of_column);
                    for (x, y) in row.iter().zip(column) {
                        for t in 0..UNROLLED {
                            total = total.plus_product(x[t][0] + y[t][1], x[t][1] + y[t][0]);
                        }
                    }
                } else {
                    for (x, y) in row.iter().zip(column) {
                        for (&x, &y) in x.as_flattened().iter().zip(y.as_flattened()) {
                            total = total.plus_product(x, y);
                        }
                    }
                }
                absorb(entry, total);
            }
        }
    }
}
