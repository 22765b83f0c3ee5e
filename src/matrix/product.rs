//! The one accumulating product, c −= a·b, and the products of matrices made from it.

use super::{Buffer, Dim, Entries, Entry, Flat, Frame, Matrix, is_static};
#[cfg(feature = "std")]
use super::{HeapFlat, HeapRing, in_storage};
use crate::dim::stack::apart;
use crate::error::Result;
use crate::kernel::word::Modulus;
use crate::kernel::word::direct::{self, Direct};
use crate::kernel::{Block, BlockMut};
use crate::ring::arithmetic::{Parameters, Words};
use crate::ring::methods::*;
use crate::ring::{Arithmetic, Element, Raw, Ring};

type Product<A, T> = fn(&A, BlockMut<'_, T>, Block<'_, T>, Block<'_, T>);

/// Where a product may keep its temporaries.
pub enum Scratch<A: Parameters> {
    Stack,
    /// It holds the product that allocates, so that static shapes do not compile that.
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    Heap(Product<A, A::Raw>),
}

impl<A: Parameters> Clone for Scratch<A> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<A: Parameters> Copy for Scratch<A> {}

impl<A: Arithmetic> Scratch<A> {
    /// Static shapes never allocate.
    #[inline(always)]
    pub fn for_shape<Rows: Dim, Cols: Dim>() -> Self {
        match const { is_static::<Rows, Cols>() } {
            #[cfg(feature = "std")]
            false => Self::Heap(super::strassen::sub_product),
            _ => Self::Stack,
        }
    }
}

/// c −= a·b, for b with contiguous rows.
#[inline(always)]
pub fn sub_product<A: Arithmetic>(
    ops: &A,
    scratch: Scratch<A>,
    c: BlockMut<'_, A::Raw>,
    a: Block<'_, A::Raw>,
    b: Block<'_, A::Raw>,
) {
    match scratch {
        _ if c.rows == 0 || c.cols == 0 || a.cols == 0 => {}
        // Packing a thin product costs more than it saves.
        Scratch::Heap(product) if c.rows.min(a.cols) >= 4 => product(ops, c, a, b),
        _ => ops.sub_product_in_place(c, a, b),
    }
}

impl<R: Ring, Rows: Dim, Inner: Dim> Flat<R, Rows, Inner> {
    pub(crate) fn times<Cols: Dim>(&self, other: &Flat<R, Inner, Cols>) -> Flat<R, Rows, Cols> {
        let ops = self.ring.ops();
        let zeros = || self.rows.grid(other.cols, |_, _| ops.zero());
        let mut product = apart(
            #[inline(always)]
            || Flat::whole(self.ring, self.rows, other.cols, zeros()),
        );
        let scratch = Scratch::for_shape::<Rows, Cols>();
        let c = product.block_mut();
        sub_product(ops, scratch, c, self.block(), other.block());
        let negate = |entry: &mut Raw<R>| *entry = ops.neg(entry);
        product.grid.items_mut().iter_mut().for_each(negate);
        product
    }
}

#[cfg(feature = "std")]
impl HeapFlat {
    fn times(&self, other: &Self) -> Self {
        in_storage!(self, |flat| flat.times(flat.ring.unwrap(other)).into())
    }
}

/// Up to these sizes, a product gains nothing by copying its factors. The second is for a storage that
/// is much larger than the words of its elements.
const DIRECT_SIZE: usize = 12;
const DIRECT_SIZE_IF_SPARSE: usize = 3;

/// Hands `visit` each entry of a·b with its position, row by row.
#[inline(always)]
pub fn of_elements<R: Ring, Rows: Dim, Inner: Dim, Cols: Dim>(
    a: &Matrix<Element<R>, Rows, Inner>,
    b: &Matrix<Element<R>, Inner, Cols>,
    mut visit: impl FnMut(usize, Element<R>),
) {
    if const { R::Ops::IS_WORD && Rows::FIXED && Inner::FIXED && Cols::FIXED } {
        if const { suits_lanes::<Inner, Cols>() }
            && let Some(modulus) = a.ring.ops().modulus_for_lanes()
        {
            return in_lanes(modulus, a, b, visit);
        }
        return by_dots(a, b, visit);
    }
    let is_sparse = size_of::<Raw<R>>() > 16 * a.ring.ops().word_count();
    let direct_size = match is_sparse && !is_static::<Rows, Cols>() {
        true => DIRECT_SIZE_IF_SPARSE,
        false => DIRECT_SIZE,
    };
    if b.ncols() == 1 || a.nrows().max(a.ncols()).max(b.ncols()) <= direct_size {
        return by_dots(a, b, visit);
    }
    by_copies(a, b, &mut visit);
}

const fn suits_lanes<Inner: Dim, Cols: Dim>() -> bool {
    match (Inner::CONSTANT, Cols::CONSTANT) {
        (Some(inner), Some(cols)) => inner >= 4 && direct::suits(inner, cols),
        _ => false,
    }
}

#[inline(always)]
fn in_lanes<R: Ring, Rows: Dim, Inner: Dim, Cols: Dim>(
    modulus: Modulus,
    a: &Matrix<Element<R>, Rows, Inner>,
    b: &Matrix<Element<R>, Inner, Cols>,
    mut visit: impl FnMut(usize, Element<R>),
) {
    let ring = a.ring;
    let product = Direct {
        rows: a.rows,
        inner: a.cols,
        cols: b.cols,
        a: a.as_slice(),
        b: b.as_slice(),
        word: |entry: &Element<R>| ring.ops().to_word(&entry.raw),
        visit: move |index, word| visit(index, Element::new(ring, ring.ops().read_words(&[word]))),
    };
    product.multiply(modulus);
}

/// Each entry is one sum of products, which is reduced once.
#[inline(always)]
fn by_dots<R: Ring, Rows: Dim, Inner: Dim, Cols: Dim>(
    a: &Matrix<Element<R>, Rows, Inner>,
    b: &Matrix<Element<R>, Inner, Cols>,
    mut visit: impl FnMut(usize, Element<R>),
) {
    let ops = a.ring.ops();
    let inner = a.ncols();
    let cols = b.ncols();
    for i in 0..a.nrows() {
        let row = &a.as_slice()[i * inner..][..inner];
        for j in 0..cols {
            // Chunks have one bounds check in all, which counts only where the loop is written out.
            let sum = if const { matches!(Inner::CONSTANT, Some(..=16)) && Cols::FIXED } {
                let column = b.as_slice().chunks_exact(cols).map(|line| &line[j].raw);
                ops.fixed_dot(row.iter().map(|entry| &entry.raw).zip(column))
            } else {
                ops.dot((0..inner).map(|t| (&row[t].raw, &b.as_slice()[t * cols + j].raw)))
            };
            visit(i * cols + j, Element::new(a.ring, sum));
        }
    }
}

/// The product by the ring's kernel, on flat copies.
#[inline(never)]
fn by_copies<R: Ring, Rows: Dim, Inner: Dim, Cols: Dim>(
    a: &Matrix<Element<R>, Rows, Inner>,
    b: &Matrix<Element<R>, Inner, Cols>,
    visit: &mut impl FnMut(usize, Element<R>),
) {
    let frame = Frame::whole(a.ring);
    let ring = a.ring;
    let indices = 0..a.nrows() * b.ncols();
    #[cfg(feature = "std")]
    if const { !(is_static::<Rows, Cols>() && Inner::FIXED) } {
        let product = a.heap_flat(frame).times(&b.heap_flat(frame));
        return indices
            .for_each(|index| visit(index, Element::new(ring, product.raw(ring, index))));
    }
    let product = a.flat(frame).times(&b.flat(frame));
    indices.for_each(|index| visit(index, Element::new(ring, product.raw(ring, index))));
}

/// Hands `visit` each entry with its position, row by row, until one fails.
#[inline]
pub fn visit_entries<T>(
    rows: usize,
    cols: usize,
    entry: impl Fn(usize, usize) -> Result<T>,
    mut visit: impl FnMut(usize, T),
) -> Result<()> {
    for i in 0..rows {
        for j in 0..cols {
            visit(i * cols + j, entry(i, j)?);
        }
    }
    Ok(())
}

#[inline(never)]
pub fn entry_of_product<T: Entry, Rows: Dim, Inner: Dim, Cols: Dim>(
    a: &Matrix<T, Rows, Inner>,
    b: &Matrix<T, Inner, Cols>,
    i: usize,
    j: usize,
) -> Result<T> {
    (0..a.ncols()).try_fold(T::zero_in(a.ring), |sum, t| {
        sum.plus(&a[(i, t)].times(&b[(t, j)])?)
    })
}
