//! The coefficients of one lift, and columns of its B_k, with all of K at one precision.

use super::super::lift::Precision;
use super::super::paths::{NEVER, exponent};
use super::bounds::{Grading, Values};
use super::search::Search;
use crate::dim::stack::apart;
use crate::error::Result;
use crate::factor::flat::hessenberg::Reduced;
use crate::kernel::{Block, BlockMut};
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::{Buffer, Const, Dim, Flat, Frame, Matrix};
use crate::ring::methods::*;
use crate::ring::{Element, Raw, Ring};

/// `lift` is a lift of A.
pub fn expand<W: Ring, D: Dim>(
    lift: &Matrix<Element<W>, D, D>,
    grading: &Grading<D>,
    is_uniform: bool,
    search: &mut Search<'_, D>,
) -> Result<Values<W, D>> {
    let ring = lift.ring;
    let transposed = || {
        Matrix::build(ring, lift.cols, lift.rows, |j, i| {
            let shift = exponent(grading.of_row(i));
            Element::new(ring, ring.ops().shift(&lift[(i, j)].raw, shift))
        })
    };
    let frame = Frame::whole(ring);
    #[cfg(feature = "std")]
    if const { !D::FIXED } {
        let flat = transposed().heap_flat_shaped(lift.rows, lift.rows, frame);
        return Ok(crate::matrix::in_storage!(&flat, |flat| {
            expand_flat(flat, is_uniform, search).in_storage(ring, lift.rows, Const)
        }));
    }
    let flat = apart(|| transposed().flat(frame));
    Ok(expand_flat(&flat, is_uniform, search))
}

fn expand_flat<R: Ring, D: Dim>(
    transposed: &Flat<R, D, D>,
    is_uniform: bool,
    search: &mut Search<'_, D>,
) -> Values<R, D> {
    let size = transposed.rows;
    let d = size.size();
    let reduced = apart(|| Reduced::new(transposed, None));
    let coefficients = reduced.charpoly();
    let values = Values::from_flat(
        transposed.ring,
        size,
        Const,
        coefficients.frame,
        &coefficients,
    );
    (1..=d).for_each(|k| search.limit(k, &values[(k - 1, 0)]));
    let matrix = if is_uniform {
        // B_k commutes with H, so its least valuation shows on the generators.
        search.change_basis(|i| reduced.is_generated(i));
        reduced.transposed()
    } else {
        transposed.block()
    };

    let mut batch = size.array(|_| 0);
    let mut most = 1;
    loop {
        let columns = search.next_batch(1..d + 1, &mut batch.items_mut()[..most]);
        if columns.is_empty() {
            break;
        }
        record_columns(&coefficients, matrix, columns, search);
        most = d.min(4 * most);
    }
    search.finish(1..d + 1);
    values
}

/// Follows some columns through B_0 = 1 and B_k = K·B_(k−1) + c_k.
#[inline(never)]
fn record_columns<R: Ring, D: Dim>(
    coefficients: &Flat<R, D, Const<1>>,
    transposed: Block<'_, Raw<R>>,
    columns: &[usize],
    search: &mut Search<'_, D>,
) {
    let ops = coefficients.ring.ops();
    let size = coefficients.rows;
    let d = size.size();
    let count = columns.len();
    // Each line is a column of (−1)^k·B_k, as the product subtracts.
    let lines = |diagonal: &Raw<R>| {
        let mut lines = size.spare(size, count * d, || ops.zero());
        lines.grow(count * d, || ops.zero());
        for (line, &column) in columns.iter().enumerate() {
            lines.items_mut()[line * d + column] = diagonal.clone();
        }
        lines
    };
    let mut current = lines(&ops.one());
    for k in 1..=d {
        let block = Block::new(current.items(), count, d, d);
        for (line, &column) in columns.iter().enumerate() {
            search.record(k, column, |j| {
                let valuation = ops.valuation(block.at(line, j));
                Precision {
                    low: valuation.into(),
                    high: if valuation < ops.precision() {
                        valuation.into()
                    } else {
                        NEVER
                    },
                }
            });
        }
        let value = &coefficients.entries()[k - 1];
        let mut next = lines(&if k % 2 == 0 {
            value.clone()
        } else {
            ops.neg(value)
        });
        let target = BlockMut::new(next.items_mut(), count, d, d);
        sub_product(ops, Scratch::for_shape::<D, D>(), target, block, transposed);
        current = next;
    }
}
