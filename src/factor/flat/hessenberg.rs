//! Hessenberg's reduction, and the characteristic polynomial of one lift.

use crate::kernel::{Block, BlockMut, Strided};
use crate::matrix::{Buffer, Const, Dim, Flat};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

/// The lines that are updated and summed in one go, while they are in the cache.
const STRIP: usize = 32;

/// H and T with M·T = T·H. Both are transposed.
pub struct HessenbergForm<F> {
    pub h: F,
    pub t: F,
}

impl<R: Ring, D: Dim> Flat<R, D, D> {
    /// The Hessenberg form of its transpose.
    pub fn hessenberg(&self) -> HessenbergForm<Self> {
        let mut t = Self::identity(self.ring, self.rows);
        let h = Reduced::new(self, Some(t.block_mut())).columns;
        HessenbergForm { h, t }
    }

    /// c_1, …, c_d of the characteristic polynomial, if the Hessenberg form shows that no coefficient
    /// of the adjugate of X − M vanishes modulo π. Each then has exactly the digits of the frame.
    pub fn generic_charpoly(&self) -> Option<Flat<R, D, Const<1>>> {
        let d = self.rows.size();
        let reduced = Reduced::new(self, None);
        // The minimal polynomial modulo π has at least this degree.
        let cyclic = (1..d).find(|&i| !reduced.is_generated(i)).unwrap_or(d);
        if cyclic < d && 2 * cyclic <= d {
            return None;
        }
        let values = reduced.charpoly();
        let is_unit = |k: usize| !self.ring.ops().divisible(&values.entries()[k - 1], 1);
        (cyclic == d || is_unit(d) || is_unit(d - 1)).then_some(values)
    }
}

/// A Hessenberg matrix H over R/π^N, in which all is exact.
pub struct Reduced<R: Ring, D: Dim> {
    /// Column after column, so that both halves of a similarity run along lines.
    columns: Flat<R, D, D>,
}

impl<R: Ring, D: Dim> Reduced<R, D> {
    /// Reduces the matrix whose transpose is given. The lines of `basis` change as its columns do.
    pub fn new(transposed: &Flat<R, D, D>, mut basis: Option<BlockMut<'_, Raw<R>>>) -> Self {
        let ring = transposed.ring;
        let size = transposed.rows;
        let ops = ring.ops();
        let d = size.size();
        let entries = transposed.entries().iter().cloned();
        let mut columns = Flat::collect(ring, size, size, transposed.frame, entries);
        let mut lines = columns.block_mut();
        let mut negated = size.array(|_| ops.zero());
        for pivot in 1..d.saturating_sub(1) {
            let column = &lines.row(pivot - 1)[pivot..];
            let first_unit = column.iter().position(|entry| !ops.divisible(entry, 1));
            let least = first_unit
                .or_else(|| (0..column.len()).min_by_key(|&i| ops.valuation(&column[i])))
                .unwrap_or(0);
            let valuation = ops.valuation(&column[least]);
            if valuation == ops.precision() {
                continue;
            }
            lines.swap_rows(pivot, pivot + least);
            lines.swap_cols(pivot, pivot + least);

            // Minus the multipliers, which are integral as the pivot has the least valuation.
            let negated = &mut negated.items_mut()[pivot..];
            negated.clone_from_slice(&lines.row(pivot - 1)[pivot..]);
            if valuation > 0 {
                negated
                    .iter_mut()
                    .for_each(|x| *x = ops.quotient(x, valuation));
            }
            let factor = ops.neg(&ops.invert(&negated[0]));
            let negated = &mut negated[1..];
            ops.scale(negated, &factor);

            Self::conjugate(ring, &mut lines, pivot, negated);
            if let Some(basis) = &mut basis {
                basis.swap_rows(pivot, pivot + least);
                let (mut done, later) = basis.split_rows(pivot + 1);
                ops.sub_combination(done.row(pivot), Strided::of(negated), later.as_block());
            }
        }
        Self { columns }
    }

    /// Subtracts multiples of row `pivot` from the later rows, and adds the same multiples of the
    /// later columns to column `pivot`.
    fn conjugate(ring: R, lines: &mut BlockMut<'_, Raw<R>>, pivot: usize, negated: &[Raw<R>]) {
        let ops = ring.ops();
        let update = |line: &mut [Raw<R>]| {
            let factor = ops.neg(&line[pivot]);
            ops.sub_scaled(&mut line[pivot + 1..], &factor, negated);
        };
        let (mut done, mut later) = lines.split_rows(pivot + 1);
        update(done.row(pivot - 1));
        update(done.row(pivot));
        for (index, coefs) in negated.chunks(STRIP).enumerate() {
            let mut strip = later.part(index * STRIP, 0, coefs.len(), done.cols);
            (0..coefs.len()).for_each(|line| update(strip.row(line)));
            ops.sub_combination(done.row(pivot), Strided::of(coefs), strip.as_block());
        }
    }

    /// The transpose of H.
    pub fn transposed(&self) -> Block<'_, Raw<R>> {
        self.columns.block()
    }

    fn at(&self, i: usize, j: usize) -> &Raw<R> {
        self.transposed().at(j, i)
    }

    /// Whether basis vector i is a combination of the earlier ones and their images. The others
    /// generate the whole lattice under H.
    pub fn is_generated(&self, i: usize) -> bool {
        i > 0 && !self.columns.ring.ops().divisible(self.at(i, i - 1), 1)
    }

    /// c_1, …, c_d of det(X − H) = X^d + c_1·X^(d−1) + … + c_d, by expanding each corner along its
    /// last column. There is no division.
    pub fn charpoly(&self) -> Flat<R, D, Const<1>> {
        let Flat {
            ring, rows: size, ..
        } = self.columns;
        let ops = ring.ops();
        let d = size.size();
        // Line k is the polynomial of the corner of size k, constant term first.
        let mut corners = size.grid(size, |_, _| ops.zero());
        let mut corners = BlockMut::new(corners.items_mut(), d, d, d);
        // The last of those, without its leading 1.
        let mut lower = size.array(|_| ops.zero());
        let lower = lower.items_mut();
        // Item i is the product of the subdiagonal from row i + 1 to row k.
        let mut products = size.array(|_| ops.one());
        let mut coefs = size.array(|_| ops.zero());
        for k in 0..d {
            corners.row(k)[..k].clone_from_slice(&lower[..k]);
            corners.row(k)[k] = ops.one();
            if k > 0 {
                ops.scale(&mut products.items_mut()[..k], self.at(k, k - 1));
            }
            for i in 0..=k {
                coefs.items_mut()[i] = ops.mul(self.at(i, k), &products.items()[i]);
            }
            lower[..=k].rotate_right(1);
            for (index, coefs) in coefs.items()[..=k].chunks(STRIP).enumerate() {
                let first = index * STRIP;
                let len = first + coefs.len();
                let strip = corners.as_block().part(first, 0, coefs.len(), len);
                ops.sub_combination(&mut lower[..len], Strided::of(coefs), strip);
            }
        }
        let coefficient = |k: usize, _| lower[d - 1 - k].clone();
        Flat::whole(ring, size, Const, size.grid(Const, coefficient))
    }
}
