//! What the eliminations take: raw entries at one precision, in the fastest storage of their ring.

use super::{Buffer, Dim, Frame, Grid, Matrix, Scalar};
use crate::dim::collect;
use crate::error::Result;
use crate::field::Ball;
use crate::kernel::Block;
use crate::limits::constants::EXPONENT;
use crate::ring::methods::*;
use crate::ring::twin::{Fastest, HalfOf, PairOf, Twin, WordOf, in_fastest};
use crate::ring::{Context, Element, Raw, Ring};

/// A matrix that is π^shift times these entries, known modulo π^digits.
#[derive(Clone)]
pub struct Flat<R: Ring, Rows: Dim, Cols: Dim> {
    pub ring: R,
    pub rows: Rows,
    pub cols: Cols,
    pub frame: Frame,
    entries: Grid<Raw<R>, Rows, Cols>,
}

pub type Flats<R, Rows, Cols> = Fastest<
    R,
    Flat<R, Rows, Cols>,
    Flat<HalfOf<R>, Rows, Cols>,
    Flat<WordOf<R>, Rows, Cols>,
    Flat<PairOf<R>, Rows, Cols>,
>;

impl<R: Ring, Rows: Dim, Cols: Dim> Flat<R, Rows, Cols> {
    /// Whether it is a static square that is short enough for eliminations that are written out.
    pub const IS_SMALL: bool = size_of::<Raw<R>>() <= 8
        && matches!((Rows::CONSTANT, Cols::CONSTANT), (Some(rows @ 2..=16), Some(cols)) if rows == cols);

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
            entries: collect(rows, cols, || ring.ops().zero(), entries),
        }
    }

    #[inline]
    pub fn to_grid(&self) -> Grid<Raw<R>, Rows, Cols> {
        self.entries.clone()
    }

    #[inline]
    pub fn refill(&mut self, entries: impl Iterator<Item = Raw<R>>) {
        for (place, entry) in self.entries.items_mut().iter_mut().zip(entries) {
            *place = entry;
        }
    }

    #[inline]
    pub fn entries(&self) -> &[Raw<R>] {
        self.entries.items()
    }

    #[inline]
    pub fn block(&self) -> Block<'_, Raw<R>> {
        Block::new(
            self.entries(),
            self.rows.size(),
            self.cols.size(),
            self.cols.size(),
        )
    }

    pub fn to_balls(&self) -> Matrix<Ball<R>, Rows, Cols> {
        let ball = |i, j| Ball::from_frame(self.ring, self.block().at(i, j).clone(), self.frame);
        Matrix::build(self.ring, self.rows, self.cols, ball)
    }
}

impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    #[inline]
    pub(crate) fn flats_in(&self, frame: Frame) -> Flats<T::Ring, Rows, Cols> {
        in_fastest!(map self.ring.fastest(), |twin, ()| self.flat(twin, frame))
    }

    #[inline]
    pub(crate) fn flat<W: Twin<T::Ring>>(
        &self,
        twin: W,
        frame: Frame,
    ) -> Flat<W::Ring, Rows, Cols> {
        Flat::collect(
            twin.ring(),
            self.rows,
            self.cols,
            frame,
            self.iter().map(|entry| entry.to_flat(twin, frame)),
        )
    }
}

impl<R: Ring, Rows: Dim, Cols: Dim> Matrix<Element<R>, Rows, Cols> {
    /// The lift whose further digits are zeros.
    pub(crate) fn to_exact(&self) -> Result<Matrix<Ball<R>, Rows, Cols>> {
        self.try_map(self.ring, |entry| {
            Ball::exact(self.ring, entry.raw.clone(), 0)
        })
    }

    /// From its columns over a twin, one after another.
    #[inline]
    pub(crate) fn from_columns<W: Twin<R>>(
        twin: W,
        rows: Rows,
        cols: Cols,
        columns: &[Raw<W::Ring>],
    ) -> Self {
        let entry = |i, j| Element::new(twin.home(), twin.leave(&columns[j * rows.size() + i]));
        Self::build(twin.home(), rows, cols, entry)
    }

    pub(crate) fn from_block(ring: R, rows: Rows, cols: Cols, block: Block<'_, Raw<R>>) -> Self {
        Self::build(ring, rows, cols, |i, j| {
            Element::new(ring, block.at(i, j).clone())
        })
    }
}

/// A result over a twin ring `B`, which can go back to the ring that `B` stood in for.
pub trait Convert<B: Ring> {
    type In<R: Ring>;

    fn leave<R: Ring, W: Twin<R, Ring = B>>(self, twin: W) -> Self::In<R>;
}

/// As `in_fastest`, for an expression that gives a [`Convert`].
macro_rules! converted {
    ($fastest:expr, |$twin:ident, $held:pat_param| $body:expr) => {
        match $fastest {
            #[allow(unused_variables)]
            $crate::ring::twin::Fastest::Own($twin, $held) => $body,
            $crate::ring::twin::Fastest::Half($twin, $held) => {
                $crate::matrix::Convert::leave($body, $twin.clone())
            }
            $crate::ring::twin::Fastest::Word($twin, $held) => {
                $crate::matrix::Convert::leave($body, $twin.clone())
            }
            $crate::ring::twin::Fastest::Pair($twin, $held) => {
                $crate::matrix::Convert::leave($body, $twin.clone())
            }
        }
    };
}
pub(crate) use converted;

impl<B: Ring, T: Convert<B>> Convert<B> for Result<T> {
    type In<R: Ring> = Result<T::In<R>>;

    fn leave<R: Ring, W: Twin<R, Ring = B>>(self, twin: W) -> Self::In<R> {
        self.map(|value| value.leave(twin))
    }
}

impl<B: Ring, T: Convert<B>> Convert<B> for Option<T> {
    type In<R: Ring> = Option<T::In<R>>;

    fn leave<R: Ring, W: Twin<R, Ring = B>>(self, twin: W) -> Self::In<R> {
        self.map(|value| value.leave(twin))
    }
}

impl<B: Ring> Convert<B> for Ball<B> {
    type In<R: Ring> = Ball<R>;

    #[inline]
    fn leave<R: Ring, W: Twin<R, Ring = B>>(self, twin: W) -> Ball<R> {
        self.in_storage(twin.home(), |raw| twin.leave(raw))
    }
}

impl<B: Ring, Rows: Dim, Cols: Dim> Convert<B> for Matrix<Ball<B>, Rows, Cols> {
    type In<R: Ring> = Matrix<Ball<R>, Rows, Cols>;

    fn leave<R: Ring, W: Twin<R, Ring = B>>(self, twin: W) -> Self::In<R> {
        self.map_into(twin.home(), |ball| ball.clone().leave(twin))
    }
}

impl<B: Ring, Rows: Dim, Cols: Dim> Convert<B> for Matrix<Element<B>, Rows, Cols> {
    type In<R: Ring> = Matrix<Element<R>, Rows, Cols>;

    fn leave<R: Ring, W: Twin<R, Ring = B>>(self, twin: W) -> Self::In<R> {
        self.map_into(twin.home(), |element| {
            Element::new(twin.home(), twin.leave(&element.raw))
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
        Ok(Self::build(ring, rows, cols, |i, j| {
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
        }))
    }

    /// The same balls over a twin ring.
    pub(crate) fn enter<W: Twin<R>>(&self, twin: W) -> Matrix<Ball<W::Ring>, Rows, Cols> {
        self.map_into(twin.ring(), |ball| {
            ball.in_storage(twin.ring(), |raw| twin.enter(raw))
        })
    }
}
