//! Products of matrices over an extension, as products over its base.

use std::vec::Vec;

use super::coordinates::Coordinates;
use super::ops::ExtensionOps;
use crate::dim::{Buffer, Dim};
use crate::kernel::{Block, BlockMut, Strided};
use crate::ring::arithmetic::{Algebra, RowOps, Words, plain};
use crate::ring::{Raw, Ring};

/// The rows, and the terms, of a product over the base. They keep its temporaries small.
const STRIP: usize = 128;

/// The terms of a combination, and the entries of each, that are laid out at once.
const TERMS: usize = 8;
const CHUNK: usize = 32;

impl<B: Ring, D: Dim, C: Coordinates<B, D>> ExtensionOps<B, D, C> {
    /// Whether the base has kernels for rows, and so many entries repay their copies.
    #[inline]
    fn uses_planes(len: usize) -> bool {
        // A constant degree n puts 8n² + 256n words on the stack.
        let fits = const { B::Ops::IS_WORD && !matches!(D::CONSTANT, Some(17..)) };
        fits && len >= CHUNK / 2
    }

    /// y −= Σ coef·vector, for up to `TERMS` vectors, or else for y itself. Coordinate j of a vector goes
    /// with X^j times its coefficient, so nothing is reduced modulo f. A static degree does not allocate.
    #[inline(never)]
    fn sub_planes<'a>(
        &self,
        y: &mut [C],
        coefs: impl Iterator<Item = &'a C>,
        vectors: Option<Block<'_, C>>,
    ) {
        let ops = self.base.ops();
        let n = self.degree.size();
        // Entry (i, t·n + j) is coordinate i of X^j times coefficient t.
        let mut matrix = self.degree.grid(self.degree, |_, _| {
            core::array::from_fn::<_, TERMS, _>(|_| ops.zero())
        });
        let matrix = matrix.items_mut().as_flattened_mut();
        let mut depth = 0;
        for coef in coefs {
            let mut multiple = coef.clone();
            for _ in 0..n {
                for (i, coordinate) in multiple.coordinates().iter().enumerate() {
                    matrix[i * n * TERMS + depth] = coordinate.clone();
                }
                self.multiply_by_generator(multiple.coordinates_mut());
                depth += 1;
            }
        }
        let line = || core::array::from_fn::<_, CHUNK, _>(|_| ops.zero());
        let mut target = line();
        let mut planes = self
            .degree
            .array(|_| core::array::from_fn::<_, TERMS, _>(|_| line()));
        let planes = planes.items_mut().as_flattened_mut();
        for (left, y) in (0..).step_by(CHUNK).zip(y.chunks_mut(CHUNK)) {
            for (t, planes) in planes[..depth].chunks_exact_mut(n).enumerate() {
                let entries =
                    vectors.map_or(&*y, |vectors| &vectors.row_slice(t)[left..][..y.len()]);
                for (j, plane) in planes.iter_mut().enumerate() {
                    gather(plane, entries, j);
                }
            }
            let planes = Block::new(planes.as_flattened(), depth, y.len(), CHUNK);
            for i in 0..n {
                gather(&mut target, y, i);
                let coefs = Strided::of(&matrix[i * n * TERMS..][..depth]);
                ops.sub_combination(&mut target[..y.len()], coefs, planes);
                scatter(y, &mut target, i);
            }
        }
    }

    /// Each row becomes one for each coordinate.
    fn spread(&self, source: Block<'_, C>, planes: &mut Vec<Raw<B>>) {
        planes.clear();
        for i in 0..source.rows {
            for k in 0..self.degree.size() {
                let coordinate = |entry: &C| entry.coordinates()[k].clone();
                match source.row(i).as_slice() {
                    Some(row) => planes.extend(row.iter().map(coordinate)),
                    None => planes.extend(source.row(i).iter().map(coordinate)),
                }
            }
        }
    }

    /// Each entry becomes the matrix of multiplication by it. The result is transposed.
    fn expand(&self, source: Block<'_, C>, matrices: &mut Vec<Raw<B>>) {
        let n = self.degree.size();
        matrices.clear();
        for t in 0..source.cols {
            source
                .col(t)
                .iter()
                .for_each(|entry| matrices.extend_from_slice(entry.coordinates()));
            for _ in 1..n {
                let end = matrices.len();
                matrices.extend_from_within(end - source.rows * n..);
                matrices[end..]
                    .chunks_exact_mut(n)
                    .for_each(|entry| self.multiply_by_generator(entry));
            }
        }
    }
}

impl<B: Ring, D: Dim, C: Coordinates<B, D>> RowOps for ExtensionOps<B, D, C> {
    fn scale(&self, y: &mut [Self::Raw], factor: &Self::Raw) {
        if !Self::uses_planes(y.len()) {
            return plain::scale(self, y, factor);
        }
        let mut complement = self.one();
        self.sub_assign(&mut complement, factor);
        self.sub_planes(y, core::iter::once(&complement), None);
    }

    fn sub_combination(
        &self,
        y: &mut [Self::Raw],
        coefs: Strided<'_, Self::Raw>,
        vectors: Block<'_, Self::Raw>,
    ) {
        if !Self::uses_planes(y.len()) {
            return plain::sub_combination(self, y, coefs, vectors);
        }
        for first in (0..coefs.len).step_by(TERMS) {
            let count = TERMS.min(coefs.len - first);
            let coefs = coefs.iter().skip(first).take(count);
            if !coefs.clone().all(|coef| self.is_zero(coef)) {
                self.sub_planes(y, coefs, Some(vectors.part(first, 0, count, y.len())));
            }
        }
    }

    /// The matrices of multiplication by the entries of a, times the coordinates of b.
    fn sub_product(
        &self,
        mut c: BlockMut<'_, Self::Raw>,
        a: Block<'_, Self::Raw>,
        b: Block<'_, Self::Raw>,
    ) {
        let n = self.degree.size();
        let cols = c.cols;
        let strip = STRIP.div_ceil(n);
        let [mut flat_a, mut flat_b, mut flat_c] = [const { Vec::new() }; 3];
        for first in (0..a.cols).step_by(strip) {
            let depth = strip.min(a.cols - first);
            self.spread(b.part(first, 0, depth, cols), &mut flat_b);
            for top in (0..c.rows).step_by(strip) {
                let rows = strip.min(c.rows - top);
                let mut part = c.part(top, 0, rows, cols);
                self.expand(a.part(top, first, rows, depth), &mut flat_a);
                self.spread(part.as_block(), &mut flat_c);
                self.base.ops().sub_product(
                    BlockMut::new(&mut flat_c, rows * n, cols, cols),
                    Block::new(&flat_a, depth * n, rows * n, rows * n).transposed(),
                    Block::new(&flat_b, depth * n, cols, cols),
                );
                for (index, plane) in flat_c.chunks_exact_mut(cols).enumerate() {
                    scatter(part.row(index / n), plane, index % n);
                }
            }
        }
    }
}

/// Copies one coordinate of each entry.
#[inline]
fn gather<B: Ring, D: Dim>(plane: &mut [Raw<B>], entries: &[impl Coordinates<B, D>], index: usize) {
    for (place, entry) in plane.iter_mut().zip(entries) {
        place.clone_from(&entry.coordinates()[index]);
    }
}

/// Moves it back.
#[inline]
fn scatter<B: Ring, D: Dim>(
    entries: &mut [impl Coordinates<B, D>],
    plane: &mut [Raw<B>],
    index: usize,
) {
    for (entry, new) in entries.iter_mut().zip(plane) {
        core::mem::swap(&mut entry.coordinates_mut()[index], new);
    }
}
