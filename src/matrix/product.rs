//! The one accumulating product, c −= a·b, and the products of matrices made from it.

use super::{Buffer, Dim, Entry, Flat, Frame, Grid, Matrix};
use crate::error::Result;
use crate::field::{Ball, INFINITY};
use crate::kernel::{Block, BlockMut};
use crate::ring::methods::*;
use crate::ring::twin::{Twin, in_fastest};
use crate::ring::{Arithmetic, Context, Element, Raw, Ring};

/// Where a product may keep its temporaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scratch {
    Stack,
    Heap,
}

impl Scratch {
    /// Static shapes never allocate.
    #[inline]
    pub fn for_shape<Rows: Dim, Cols: Dim>() -> Self {
        if Rows::FIXED && Cols::FIXED {
            Self::Stack
        } else {
            Self::Heap
        }
    }
}

/// c −= a·b, for b with contiguous rows.
#[inline(always)]
pub fn sub_product<A: Arithmetic>(
    ops: &A,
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
        return super::strassen::sub_product(ops, c, a, b);
    }
    ops.sub_product_in_place(c, a, b);
}

/// Minus the product.
fn negated_product<R: Ring, Rows: Dim, Inner: Dim, Cols: Dim>(
    a: &Flat<R, Rows, Inner>,
    b: &Flat<R, Inner, Cols>,
) -> Grid<Raw<R>, Rows, Cols> {
    let ops = a.ring.ops();
    let mut c = a.rows.grid(b.cols, |_, _| ops.zero());
    let scratch = if Inner::FIXED {
        Scratch::for_shape::<Rows, Cols>()
    } else {
        Scratch::Heap
    };
    let width = b.cols.size();
    sub_product(
        ops,
        scratch,
        BlockMut::new(c.items_mut(), a.rows.size(), width, width),
        a.block(),
        b.block(),
    );
    c
}

pub fn of_elements<R: Ring, Rows: Dim, Inner: Dim, Cols: Dim>(
    a: &Matrix<Element<R>, Rows, Inner>,
    b: &Matrix<Element<R>, Inner, Cols>,
) -> Matrix<Element<R>, Rows, Cols> {
    let frame = Frame::whole(a.ring);
    in_fastest!(a.ring.fastest(), |twin, ()| product_in(
        twin,
        &a.flat(twin, frame),
        &b.flat(twin, frame)
    ))
}

fn product_in<R: Ring, W: Twin<R>, Rows: Dim, Inner: Dim, Cols: Dim>(
    twin: W,
    a: &Flat<W::Ring, Rows, Inner>,
    b: &Flat<W::Ring, Inner, Cols>,
) -> Matrix<Element<R>, Rows, Cols> {
    let negated = negated_product(a, b);
    let entries = negated
        .items()
        .iter()
        .map(|raw| Element::new(twin.home(), twin.leave(&a.ring.ops().neg(raw))));
    Matrix::collect(twin.home(), a.rows, b.cols, entries)
}

/// What the precision of a product needs of each factor.
#[derive(Clone, Copy)]
struct Measure {
    valuation: i64,
    precision: i64,
}

impl Measure {
    fn of<R: Ring>(ball: &Ball<R>) -> Self {
        Self {
            valuation: ball.least_valuation(),
            precision: ball.bound(),
        }
    }

    fn precision_times(self, other: Self) -> i64 {
        (self.valuation + other.precision).min(self.precision + other.valuation)
    }
}

/// The same result as [`entry_of_product`], with the digits from one flat product: each row of a
/// and column of b is scaled to be integral, and precisions are found apart from the digits.
pub fn of_balls<R: Ring, Rows: Dim, Inner: Dim, Cols: Dim>(
    a: &Matrix<Ball<R>, Rows, Inner>,
    b: &Matrix<Ball<R>, Inner, Cols>,
) -> Result<Matrix<Ball<R>, Rows, Cols>> {
    let ring = a.ring;
    let inner = a.ncols();
    let left = a.rows.grid(a.cols, |i, t| Measure::of(&a[(i, t)]));
    let left = Block::new(left.items(), a.nrows(), inner, inner);
    let right = b.cols.grid(b.rows, |j, t| Measure::of(&b[(t, j)]));
    let right = Block::new(right.items(), b.ncols(), inner, inner);
    let least = |line: &[Measure]| {
        line.iter()
            .fold(INFINITY, |least, entry| least.min(entry.valuation))
    };
    let row_shifts = a.rows.array(|i| least(left.row_slice(i)));
    let row_shifts = row_shifts.items();
    let col_shifts = b.cols.array(|j| least(right.row_slice(j)));
    let col_shifts = col_shifts.items();
    let digits = of_elements(
        &Matrix::build(ring, a.rows, a.cols, |i, t| {
            Element::new(ring, a[(i, t)].scaled(row_shifts[i]))
        }),
        &Matrix::build(ring, b.rows, b.cols, |t, j| {
            Element::new(ring, b[(t, j)].scaled(col_shifts[j]))
        }),
    );
    Matrix::try_build(ring, a.rows, b.cols, |i, j| {
        let terms = left.row_slice(i).iter().zip(right.row_slice(j));
        let precision = terms.fold(INFINITY, |least, (x, y)| least.min(x.precision_times(*y)));
        let shift = row_shifts[i] + col_shifts[j];
        if precision < INFINITY / 2 && precision <= shift + i64::from(ring.precision()) {
            Ball::inexact(ring, digits[(i, j)].raw.clone(), shift, precision)
        } else {
            entry_of_product(a, b, i, j)
        }
    })
}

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
