//! What the eliminations take and give: raw entries at one precision.

use super::{Buffer, Dim, Frame, Grid, Matrix, Scalar};
use crate::dim::collect;
use crate::dim::stack::apart;
use crate::error::Result;
use crate::field::Ball;
use crate::kernel::{Block, BlockMut};
use crate::limits::constants::EXPONENT;
use crate::ring::methods::*;
use crate::ring::{Element, Raw, Ring};

/// A matrix that is π^shift times these entries, known modulo π^digits.
#[derive(Clone)]
pub struct Flat<R: Ring, Rows: Dim, Cols: Dim> {
    pub ring: R,
    pub rows: Rows,
    pub cols: Cols,
    pub frame: Frame,
    /// Row by row.
    pub grid: Grid<Raw<R>, Rows, Cols>,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Flat<R, Rows, Cols> {
    /// Whether it is a static square that is short enough for eliminations that are written out.
    pub const IS_SMALL: bool = size_of::<Raw<R>>() <= 8
        && matches!((Rows::CONSTANT, Cols::CONSTANT), (Some(rows @ 2..=16), Some(cols)) if rows == cols);

    /// A result that has all the digits of the ring.
    #[inline(always)]
    pub fn whole(ring: R, rows: Rows, cols: Cols, grid: Grid<Raw<R>, Rows, Cols>) -> Self {
        Self {
            ring,
            rows,
            cols,
            frame: Frame::whole(ring),
            grid,
        }
    }

    /// `entries` come row by row.
    #[inline]
    pub fn collect(
        ring: R,
        rows: Rows,
        cols: Cols,
        frame: Frame,
        entries: impl Iterator<Item = Raw<R>>,
    ) -> Self {
        Self {
            ring,
            rows,
            cols,
            frame,
            grid: collect(rows, cols, || ring.ops().zero(), entries),
        }
    }

    #[inline]
    pub fn frame(&self) -> Frame {
        self.frame
    }

    #[inline]
    pub fn entries(&self) -> &[Raw<R>] {
        self.grid.items()
    }

    #[inline]
    pub fn block(&self) -> Block<'_, Raw<R>> {
        let cols = self.cols.size();
        Block::new(self.entries(), self.rows.size(), cols, cols)
    }

    #[inline]
    pub fn block_mut(&mut self) -> BlockMut<'_, Raw<R>> {
        let cols = self.cols.size();
        BlockMut::new(self.grid.items_mut(), self.rows.size(), cols, cols)
    }
}

/// A [`Flat`] over `R`, or a `HeapFlat` over the same ring. Results are built from either by one code.
pub trait Entries<R: Ring> {
    /// The entry at this position, counted row by row.
    fn raw(&self, ring: R, index: usize) -> Raw<R>;
}

impl<R: Ring, Rows: Dim, Cols: Dim> Entries<R> for Flat<R, Rows, Cols> {
    #[inline(always)]
    fn raw(&self, _: R, index: usize) -> Raw<R> {
        self.entries()[index].clone()
    }
}

impl<R: Ring, D: Dim> Flat<R, D, D> {
    #[inline]
    pub fn identity(ring: R, size: D) -> Self {
        let ops = ring.ops();
        let entry = |i, j| if i == j { ops.one() } else { ops.zero() };
        Self::whole(ring, size, size, size.grid(size, entry))
    }
}

impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// A copy in its own ring and shape, for a static matrix. The others take `heap_flat`.
    #[inline]
    pub(crate) fn flat(&self, frame: Frame) -> Flat<T::Ring, Rows, Cols> {
        let entries = self.iter().map(|entry| entry.to_flat(frame));
        apart(
            #[inline(always)]
            || Flat::collect(self.ring, self.rows, self.cols, frame, entries),
        )
    }

    /// The inverse of `flat` and `heap_flat`.
    #[inline]
    pub(crate) fn from_flat(
        ring: T::Ring,
        rows: Rows,
        cols: Cols,
        frame: Frame,
        flat: &impl Entries<T::Ring>,
    ) -> Self {
        let entry = |i, j| T::from_flat(ring, flat.raw(ring, i * cols.size() + j), frame);
        Self::build(ring, rows, cols, entry)
    }

    /// `from_flat` of the transpose.
    #[inline]
    pub(crate) fn from_columns(
        ring: T::Ring,
        rows: Rows,
        cols: Cols,
        frame: Frame,
        columns: &impl Entries<T::Ring>,
    ) -> Self {
        let entry = |i, j| T::from_flat(ring, columns.raw(ring, j * rows.size() + i), frame);
        Self::build(ring, rows, cols, entry)
    }
}

impl<R: Ring, Rows: Dim, Cols: Dim> Matrix<Element<R>, Rows, Cols> {
    /// The lift whose further digits are zeros.
    pub(crate) fn to_exact(&self) -> Result<Matrix<Ball<R>, Rows, Cols>> {
        self.try_map(self.ring, |entry| {
            Ball::exact(self.ring, entry.raw.clone(), 0)
        })
    }
}

/// The arguments of `Ball::inexact`.
pub struct Inexact<T> {
    pub mantissa: T,
    pub shift: i64,
    pub precision: i64,
}

impl<R: Ring, Rows: Dim, Cols: Dim> Matrix<Ball<R>, Rows, Cols> {
    /// From entries whose exponents are all within 2N of `centre`. They are checked one by one only
    /// near the limit.
    #[inline]
    pub(crate) fn of_inexact(
        ring: R,
        rows: Rows,
        cols: Cols,
        centre: i64,
        entry: impl Fn(usize, usize) -> Inexact<Raw<R>>,
    ) -> Result<Self> {
        let digits = i64::from(ring.precision());
        if centre.abs() + 2 * digits > EXPONENT as i64 {
            return Self::try_build(ring, rows, cols, |i, j| {
                let Inexact {
                    mantissa,
                    shift,
                    precision,
                } = entry(i, j);
                Ball::inexact(ring, mantissa, shift, precision)
            });
        }
        Ok(Self::build(
            ring,
            rows,
            cols,
            #[inline(always)]
            |i, j| {
                let Inexact {
                    mantissa,
                    shift,
                    precision,
                } = entry(i, j);
                Ball::raw(
                    ring,
                    mantissa,
                    shift.min(precision) as i32,
                    precision.min(shift + digits) as i32,
                )
            },
        ))
    }
}
