//! Where the general elimination sends each row of U and column of L.

use core::marker::PhantomData;

use crate::field::Ball;
use crate::matrix::{Dim, Frame, Matrix};
use crate::ring::twin::Twin;
use crate::ring::{Raw, Ring};

/// The end of a row or a column.
pub struct Line<'a, T> {
    pub values: &'a [T],
    pub frame: Frame,
    /// How many digits each entry has fewer than the frame, unless none has.
    pub poles: Option<&'a [u32]>,
}

impl<'a, T> Line<'a, T> {
    #[inline]
    pub fn whole(values: &'a [T], frame: Frame) -> Self {
        Self {
            values,
            frame,
            poles: None,
        }
    }

    #[inline]
    pub fn with_poles(values: &'a [T], poles: &'a [u32], frame: Frame) -> Self {
        Self {
            values,
            frame,
            poles: Some(poles),
        }
    }
}

/// It is called through a pointer, so that an elimination is compiled once whichever ring it serves.
pub trait Output<R: Ring>: Send {
    fn write_row(&mut self, i: usize, line: Line<'_, Raw<R>>);
    fn write_column(&mut self, j: usize, line: Line<'_, Raw<R>>);
}

/// What holds L and U as they are found. For each block come its rows of U, and then its columns of L.
pub trait Lines<R: Ring>: Send {
    /// Writes the end of row i of U.
    fn write_row(&mut self, i: usize, entries: impl ExactSizeIterator<Item = Ball<R>>);
    /// Writes the end of column j of L.
    fn write_column(&mut self, j: usize, entries: impl ExactSizeIterator<Item = Ball<R>>);
}

/// The factors *merged*: L below the diagonal blocks, and U elsewhere.
impl<R: Ring, D: Dim> Lines<R> for Matrix<Ball<R>, D, D> {
    #[inline]
    fn write_row(&mut self, i: usize, entries: impl ExactSizeIterator<Item = Ball<R>>) {
        let end = (i + 1) * self.ncols();
        let places = &mut self.as_mut_slice()[end - entries.len()..end];
        places
            .iter_mut()
            .zip(entries)
            .for_each(|(place, entry)| *place = entry);
    }

    #[inline]
    fn write_column(&mut self, j: usize, entries: impl ExactSizeIterator<Item = Ball<R>>) {
        let rows = self.nrows() - entries.len()..self.nrows();
        rows.zip(entries)
            .for_each(|(i, entry)| self[(i, j)] = entry);
    }
}

/// Takes each entry from a twin to its own ring at once, which saves a copy of the whole result.
pub struct Leaving<'a, R, W, F> {
    pub twin: W,
    pub factors: &'a mut F,
    pub home: PhantomData<R>,
}

#[inline]
fn balls<R: Ring, W: Twin<R>>(
    twin: W,
    line: Line<'_, Raw<W::Ring>>,
) -> impl ExactSizeIterator<Item = Ball<R>> {
    let Frame { shift, digits } = line.frame;
    line.values.iter().enumerate().map(move |(index, value)| {
        let pole = line.poles.map_or(0, |poles| poles[index]);
        Ball::raw(
            twin.home(),
            twin.leave(value),
            shift,
            shift + (digits - pole) as i32,
        )
    })
}

impl<R: Ring, W: Twin<R>, F: Lines<R>> Output<W::Ring> for Leaving<'_, R, W, F> {
    fn write_row(&mut self, i: usize, line: Line<'_, Raw<W::Ring>>) {
        self.factors.write_row(i, balls(self.twin, line));
    }

    fn write_column(&mut self, j: usize, line: Line<'_, Raw<W::Ring>>) {
        self.factors.write_column(j, balls(self.twin, line));
    }
}
