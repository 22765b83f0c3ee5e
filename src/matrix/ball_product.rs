//! Products of matrices of balls. Each entry is the ball that [`entry_of_product`] gives. Its digits come from
//! one product of elements, for which each row of a and column of b is scaled to be integral, and its
//! precision from the valuations alone.

use super::product::entry_of_product;
use super::{Balls, Buffer, Dim, Grid, Matrix};
use crate::dim::stack::borrowed;
use crate::error::Result;
use crate::field::{Ball, INFINITY};
use crate::kernel::Strided;
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

/// An exponent above the least valuation of its line. Eight fit a vector on every processor.
type Offset = i16;

/// Larger offsets are cut to this, so that two add without overflow.
const FAR: Offset = Offset::MAX / 2;

/// The rows of a, or the columns of b.
struct Lines<Count: Dim, Len: Dim> {
    len: Len,
    summaries: Count::Array<Summary>,
    /// The valuation and the precision of each entry, in the order that pairs each with the other of the
    /// other factor.
    offsets: Grid<[Offset; 2], Count, Len>,
}

#[derive(Clone, Copy)]
struct Summary {
    /// The least valuation.
    shift: i64,
    least_precision: Offset,
    /// Whether all entries have that precision.
    is_uniform: bool,
    is_exact_zero: bool,
}

impl<Count: Dim, Len: Dim> Lines<Count, Len> {
    #[inline(always)]
    fn new<'a, R: Ring>(
        count: Count,
        len: Len,
        is_left: bool,
        entry: impl Fn(usize, usize) -> &'a Ball<R>,
    ) -> Self {
        let mut offsets = count.grid(len, |_, _| [0; 2]);
        let mut valuations = len.array(|_| 0);
        let summaries = count.array(|line| {
            let mut shift = INFINITY;
            for (t, valuation) in valuations.items_mut().iter_mut().enumerate() {
                *valuation = entry(line, t).least_valuation();
                shift = shift.min(*valuation);
            }
            // A line of exact zeros is far from any shift.
            let is_exact_zero = shift == INFINITY;
            let shift = if is_exact_zero { 0 } else { shift };
            let offset = |exponent: i64| (exponent - shift).min(FAR.into()) as Offset;
            let (mut least, mut most) = (FAR, 0);
            let places = &mut offsets.items_mut()[line * len.size()..][..len.size()];
            for (t, (place, &valuation)) in places.iter_mut().zip(valuations.items()).enumerate() {
                let [valuation, precision] = [offset(valuation), offset(entry(line, t).bound())];
                *place = if is_left {
                    [valuation, precision]
                } else {
                    [precision, valuation]
                };
                (least, most) = (least.min(precision), most.max(precision));
            }
            Summary {
                shift,
                least_precision: least,
                is_uniform: least == most && least < FAR,
                is_exact_zero,
            }
        });
        Self {
            len,
            summaries,
            offsets,
        }
    }

    #[inline(always)]
    fn line(&self, index: usize) -> &[Offset] {
        self.offsets.items()[index * self.len.size()..][..self.len.size()].as_flattened()
    }
}

/// The least sum of two offsets at one place. None is below `floor`.
#[inline(always)]
fn least_sum(a: &[Offset], b: &[Offset], floor: Offset) -> Offset {
    let of_part =
        |a: &[Offset], b: &[Offset]| a.iter().zip(b).fold(FAR, |least, (a, b)| least.min(a + b));
    let [(a_parts, a_rest), (b_parts, b_rest)] = [a, b].map(<[_]>::as_chunks::<64>);
    let mut least = FAR;
    for (a, b) in a_parts.iter().zip(b_parts) {
        least = least.min(of_part(a, b));
        if least <= floor {
            return least;
        }
    }
    least.min(of_part(a_rest, b_rest))
}

/// Hands `visit` each entry of a·b with its position, row by row.
pub fn product<R: Ring, Rows: Dim, Inner: Dim, Cols: Dim>(
    a: &Balls<R, Rows, Inner>,
    b: &Balls<R, Inner, Cols>,
    mut visit: impl FnMut(usize, Ball<R>),
) -> Result<()> {
    let ring = a.ring;
    let (inner, width) = (a.ncols(), b.ncols());
    let rows = Lines::new(a.rows, a.cols, true, |i, t| &a.as_slice()[i * inner + t]);
    let cols = Lines::new(b.cols, b.rows, false, |j, t| &b.as_slice()[t * width + j]);
    let (of_rows, of_cols) = (rows.summaries.items(), cols.summaries.items());
    let scaled_rows = Matrix::build(
        ring,
        a.rows,
        a.cols,
        #[inline(always)]
        |i, t| Element::new(ring, a.as_slice()[i * inner + t].scaled(of_rows[i].shift)),
    );
    let scaled_cols = Matrix::build(
        ring,
        b.rows,
        b.cols,
        #[inline(always)]
        |t, j| Element::new(ring, b.as_slice()[t * width + j].scaled(of_cols[j].shift)),
    );
    let digits = scaled_rows.checked_mul(&scaled_cols);
    let digits = borrowed(&digits)?.as_slice();
    for (i, row) in of_rows.iter().enumerate() {
        for (j, col) in of_cols.iter().enumerate() {
            // A line of one precision meets the entry of least valuation in the other.
            let floor = row.least_precision.min(col.least_precision);
            let offset = match row.is_uniform && col.is_uniform {
                true => floor,
                false => least_sum(rows.line(i), cols.line(j), floor),
            };
            let shift = row.shift + col.shift;
            let precision = match offset {
                FAR if ring.precision() >= FAR as u32 => far_precision(a, b, i, j),
                FAR => INFINITY,
                _ => shift + i64::from(offset),
            };
            let index = i * width + j;
            if precision <= shift + i64::from(ring.precision()) {
                visit(
                    index,
                    Ball::inexact(ring, digits[index].raw.clone(), shift, precision)?,
                );
            } else if row.is_exact_zero || col.is_exact_zero {
                visit(index, Ball::exact_zero(ring));
            } else {
                let left = Line {
                    summary: row,
                    offsets: rows.line(i),
                    entries: a.block().row(i),
                };
                let right = Line {
                    summary: col,
                    offsets: cols.line(j),
                    entries: b.block().col(j),
                };
                match at_own_scale(ring, left, right, precision) {
                    Some(entry) => visit(index, entry?),
                    None => visit(index, entry_of_product(a, b, i, j)?),
                }
            }
        }
    }
    Ok(())
}

struct Line<'a, R: Ring> {
    summary: &'a Summary,
    offsets: &'a [Offset],
    entries: Strided<'a, Ball<R>>,
}

/// An entry of this precision whose terms are all above the scale of its row and column, if N digits from
/// its least term reach that.
#[inline]
fn at_own_scale<R: Ring>(
    ring: R,
    row: Line<'_, R>,
    col: Line<'_, R>,
    precision: i64,
) -> Option<Result<Ball<R>>> {
    let ops = ring.ops();
    let [left, right] = [row.offsets, col.offsets].map(|offsets| offsets.as_chunks::<2>().0);
    let valuations = left.iter().zip(right).map(|(a, b)| (a[0], a[0] + b[1]));
    let least = valuations
        .clone()
        .map(|(_, of_term)| of_term)
        .min()
        .filter(|&least| least < FAR)?;
    let shift = row.summary.shift + col.summary.shift + i64::from(least);
    if precision > shift + i64::from(ring.precision())
        || precision - shift + i64::from(least) >= FAR.into()
    {
        return None;
    }
    let mut negated = ops.zero();
    for (t, (of_left, of_term)) in valuations.enumerate() {
        if i64::from(of_term - least) < precision - shift {
            let valuation = row.summary.shift + i64::from(of_left);
            let [x, y] = [
                row.entries.at(t).scaled(valuation),
                col.entries.at(t).scaled(shift - valuation),
            ];
            ops.sub_dot(&mut negated, core::iter::once((&x, &y)));
        }
    }
    Some(Ball::inexact(ring, ops.neg(&negated), shift, precision))
}

#[cold]
fn far_precision<R: Ring, Rows: Dim, Inner: Dim, Cols: Dim>(
    a: &Balls<R, Rows, Inner>,
    b: &Balls<R, Inner, Cols>,
    i: usize,
    j: usize,
) -> i64 {
    let of_term = |x: &Ball<R>, y: &Ball<R>| {
        (x.least_valuation() + y.bound()).min(x.bound() + y.least_valuation())
    };
    (0..a.ncols()).fold(INFINITY, |least, t| {
        least.min(of_term(&a[(i, t)], &b[(t, j)]))
    })
}
