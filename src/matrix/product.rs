//! The one accumulating product, c −= a·b, and the products of matrices made from it.

use super::{Buffer, Dim, Entry, Matrix};
use crate::error::Result;
use crate::field::{Ball, INFINITY};
use crate::kernel::{Block, BlockMut};
use crate::ring::{Arithmetic, Element, Ring};

/// Where a product may keep its temporaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scratch {
    Stack,
    Heap,
}

impl Scratch {
    /// Static shapes never allocate.
    #[inline(always)]
    pub fn for_shape<R: Dim, C: Dim>() -> Self {
        if R::FIXED && C::FIXED { Self::Stack } else { Self::Heap }
    }
}

/// c −= a·b, for b with contiguous rows.
#[inline(always)]
pub fn sub_product<A: Arithmetic>(
    core: &A,
    scratch: Scratch,
    c: BlockMut<'_, A::Raw>,
    a: Block<'_, A::Raw>,
    b: Block<'_, A::Raw>,
) {
    if c.rows == 0 || c.cols == 0 || a.cols == 0 {
        return;
    }
    // Packing a thin product costs more than it saves.
    if scratch == Scratch::Heap && c.rows.min(a.cols) >= 4 {
        #[cfg(feature = "std")]
        return super::dense::sub_product(core, c, a, b);
    }
    core.sub_product_in_place(c, a, b);
}

/// The product of bare entries, given by position.
fn flat_product<A: Arithmetic, R: Dim, K: Dim, C: Dim>(
    core: &A,
    (rows, inner, cols): (R, K, C),
    mut a: impl FnMut(usize, usize) -> A::Raw,
    b: impl FnMut(usize, usize) -> A::Raw,
) -> super::Grid<A::Raw, R, C> {
    let (a, b) = (rows.grid(inner, |i, t| core.neg(&a(i, t))), inner.grid(cols, b));
    let mut c = rows.grid(cols, |_, _| core.zero());
    let scratch = if K::FIXED { Scratch::for_shape::<R, C>() } else { Scratch::Heap };
    let (m, k, n) = (rows.size(), inner.size(), cols.size());
    sub_product(
        core,
        scratch,
        BlockMut::new(c.items_mut(), m, n, n),
        Block::new(a.items(), m, k, k),
        Block::new(b.items(), k, n, n),
    );
    c
}

pub fn of_elements<A: Ring, R: Dim, K: Dim, C: Dim>(
    a: &Matrix<Element<A>, R, K>,
    b: &Matrix<Element<A>, K, C>,
) -> Matrix<Element<A>, R, C> {
    let shape = (a.rows, a.cols, b.cols);
    let c = flat_product(a.ring.core(), shape, |i, t| a[(i, t)].raw.clone(), |t, j| b[(t, j)].raw.clone());
    Matrix::build(a.ring, a.rows, b.cols, |i, j| Element::new(a.ring, c.items()[i * b.ncols() + j].clone()))
}

/// The same result as [`entry_of_product`], with the digits from one flat product: each row of a
/// and column of b is scaled to be integral, and precisions are found apart from the digits.
pub fn of_balls<A: Ring, R: Dim, K: Dim, C: Dim>(
    a: &Matrix<Ball<A>, R, K>,
    b: &Matrix<Ball<A>, K, C>,
) -> Result<Matrix<Ball<A>, R, C>> {
    let (ring, inner) = (a.ring, a.ncols());
    let measure = |ball: &Ball<A>| [ball.least_valuation(), ball.bound()];
    let (left, right) =
        (a.rows.grid(a.cols, |i, t| measure(&a[(i, t)])), b.cols.grid(b.rows, |j, t| measure(&b[(t, j)])));
    let (left, right) =
        (Block::new(left.items(), a.nrows(), inner, inner), Block::new(right.items(), b.ncols(), inner, inner));
    let least = |line: &[[i64; 2]]| line.iter().fold(INFINITY, |least, [valuation, _]| least.min(*valuation));
    let (row_shifts, col_shifts) =
        (a.rows.array(|i| least(left.row_slice(i))), b.cols.array(|j| least(right.row_slice(j))));
    let (row_shifts, col_shifts) = (row_shifts.items(), col_shifts.items());
    let shape = (a.rows, a.cols, b.cols);
    let c = flat_product(
        ring.core(),
        shape,
        |i, t| a[(i, t)].scaled(row_shifts[i]),
        |t, j| b[(t, j)].scaled(col_shifts[j]),
    );
    Matrix::try_build(ring, a.rows, b.cols, |i, j| {
        let terms = left.row_slice(i).iter().zip(right.row_slice(j));
        let precision = terms.fold(INFINITY, |least, (x, y)| least.min(x[0] + y[1]).min(x[1] + y[0]));
        let shift = row_shifts[i] + col_shifts[j];
        if precision < INFINITY / 2 && precision <= shift + i64::from(ring.precision()) {
            Ball::inexact(ring, c.items()[i * b.ncols() + j].clone(), shift, precision)
        } else {
            entry_of_product(a, b, i, j)
        }
    })
}

pub fn entry_of_product<T: Entry, R: Dim, K: Dim, C: Dim>(
    a: &Matrix<T, R, K>,
    b: &Matrix<T, K, C>,
    i: usize,
    j: usize,
) -> Result<T> {
    (0..a.ncols()).try_fold(T::zero_in(a.ring), |sum, t| sum.plus(&a[(i, t)].times(&b[(t, j)])?))
}
