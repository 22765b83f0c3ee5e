//! Where the general elimination sends each row of U and column of L.

use crate::field::Ball;
use crate::matrix::{Balls, Dim, Frame};
use crate::ring::{Raw, Ring};

/// The part of a row of U or a column of L that is not exact: from its diagonal block on.
pub struct Tail<'a, T> {
    pub values: &'a [T],
    pub frame: Frame,
    /// How many digits each entry has fewer than the frame, unless none has.
    pub poles: Option<&'a [u32]>,
}

impl<'a, T> Tail<'a, T> {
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

    /// The frame of one entry.
    #[inline]
    fn frame_of(&self, index: usize) -> Frame {
        Frame {
            digits: self.frame.digits - self.poles.map_or(0, |poles| poles[index]),
            ..self.frame
        }
    }
}

/// What holds L and U as they are found. For each block come its rows of U, and then its columns of L.
pub trait Output<R: Ring>: Send {
    /// Writes the end of row i of U.
    fn write_row(&mut self, i: usize, tail: Tail<'_, Raw<R>>);
    /// Writes the end of column j of L.
    fn write_column(&mut self, j: usize, tail: Tail<'_, Raw<R>>);
}

/// The factors *merged*: L below the diagonal blocks, and U elsewhere.
impl<R: Ring, D: Dim> Output<R> for Balls<R, D, D> {
    fn write_row(&mut self, i: usize, tail: Tail<'_, Raw<R>>) {
        let first = self.ncols() - tail.values.len();
        for (index, value) in tail.values.iter().enumerate() {
            self[(i, first + index)] =
                Ball::from_frame(self.ring, value.clone(), tail.frame_of(index));
        }
    }

    fn write_column(&mut self, j: usize, tail: Tail<'_, Raw<R>>) {
        let first = self.nrows() - tail.values.len();
        for (index, value) in tail.values.iter().enumerate() {
            self[(first + index, j)] =
                Ball::from_frame(self.ring, value.clone(), tail.frame_of(index));
        }
    }
}
