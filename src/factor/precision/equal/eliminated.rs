//! A matrix under full pivoting: its rank, determinant, inverse, solutions and kernel.

use crate::dim::place::{Either, Place};
use crate::dim::stack::apart;
use crate::error::{Error, Result};
use crate::factor::flat::Rank;
#[cfg(feature = "std")]
use crate::factor::flat::heap::HeapDiagonalized;
use crate::factor::flat::smith::{Diagonalized, Pivoting, Solved};
use crate::factor::precision::{Kernel, Pivots};
use crate::field::Ball;
#[cfg(feature = "std")]
use crate::matrix::HeapFlat;
use crate::matrix::flat::Inexact;
use crate::matrix::{Balls, Buffer, Dim, Entries, Flat, Frame, Matrix, Scalar};
#[cfg(feature = "std")]
use crate::ring::transfer::from_words;
use crate::ring::{Element, Raw, Ring};

// Without `std`, every shape is static.
#[cfg(not(feature = "std"))]
type HeapFlat = ();
#[cfg(not(feature = "std"))]
type HeapDiagonalized = ();

/// Evaluates an expression on whichever value an [`Either`] of this shape holds.
macro_rules! either {
    ($rows:ty, $cols:ty, $either:expr, |$value:ident| $body:expr) => {
        match () {
            #[cfg(feature = "std")]
            () if const { !crate::matrix::is_static::<$rows, $cols>() } => {
                let $value = $either.heap();
                $body
            }
            () => {
                let $value = $either.stack();
                $body
            }
        }
    };
}

pub(super) use either;

/// A flat copy of a matrix, to keep.
#[derive(Clone)]
pub struct FlatCopy<R: Ring, Rows: Dim, Cols: Dim> {
    pub ring: R,
    pub rows: Rows,
    pub cols: Cols,
    pub flat: Either<Rows, Cols, Flat<R, Rows, Cols>, HeapFlat>,
}

impl<R: Ring, Rows: Dim, Cols: Dim> FlatCopy<R, Rows, Cols> {
    #[inline(always)]
    pub fn new<T: Scalar<Ring = R>>(matrix: &Matrix<T, Rows, Cols>, frame: Frame) -> Self {
        Self {
            ring: matrix.ring,
            rows: matrix.rows,
            cols: matrix.cols,
            flat: match () {
                #[cfg(feature = "std")]
                () if const { !crate::matrix::is_static::<Rows, Cols>() } => {
                    Place::on_heap(matrix.heap_flat(frame))
                }
                () => Place::on_stack(matrix.flat(frame)),
            },
        }
    }

    #[inline]
    pub fn frame(&self) -> Frame {
        either!(Rows, Cols, self.flat, |flat| flat.frame())
    }

    /// `eliminated`, to be kept for many calls of `solve`.
    pub fn eliminated_to_solve(&self) -> Eliminated<R, Rows, Cols> {
        let mut eliminated = self.eliminated();
        eliminated.prepare_to_solve();
        eliminated
    }

    pub fn to_balls(&self) -> Balls<R, Rows, Cols> {
        let Self {
            ring, rows, cols, ..
        } = *self;
        either!(Rows, Cols, self.flat, |flat| {
            Matrix::from_flat(ring, rows, cols, flat.frame(), flat)
        })
    }

    #[inline]
    pub fn eliminated(&self) -> Eliminated<R, Rows, Cols> {
        Eliminated {
            ring: self.ring,
            rows: self.rows,
            cols: self.cols,
            row_poles: None,
            form: match () {
                #[cfg(feature = "std")]
                () if const { !crate::matrix::is_static::<Rows, Cols>() } => {
                    Place::on_heap(self.flat.heap().diagonalized())
                }
                () => Place::on_stack(Diagonalized::new(self.flat.stack())),
            },
        }
    }
}

impl<R: Ring, D: Dim> FlatCopy<R, D, D> {
    #[inline]
    fn det_by_cofactors(&self) -> Option<Raw<R>> {
        #[cfg(feature = "std")]
        if const { !D::FIXED } {
            let mut is_found = false;
            let write =
                |words: &mut [u64]| is_found = self.flat.heap().write_det_by_cofactors(words);
            let det = from_words(self.ring.ops(), write);
            return is_found.then_some(det);
        }
        self.flat.stack().det_by_cofactors()
    }
}

/// The determinant of a square matrix.
#[inline]
pub fn det<T: Scalar, D: Dim>(matrix: &Matrix<T, D, D>, frame: Frame) -> Result<Ball<T::Ring>> {
    let copy = FlatCopy::new(matrix, frame);
    if const { matches!(D::CONSTANT, None | Some(2..=4)) }
        && (2..=4).contains(&matrix.nrows())
        && let Some(det) = copy.det_by_cofactors()
    {
        let shift = matrix.nrows() as i64 * i64::from(frame.shift);
        return Ball::inexact(matrix.ring, det, shift, shift + i64::from(frame.digits));
    }
    copy.eliminated().det()
}

/// A [`Diagonalized`] matrix of any shape. Its methods attach precisions to the digits of that form.
#[derive(Clone)]
pub struct Eliminated<R: Ring, Rows: Dim, Cols: Dim> {
    pub(super) ring: R,
    pub(super) rows: Rows,
    pub(super) cols: Cols,
    pub(super) form: Either<Rows, Cols, Diagonalized<R, Rows, Cols>, HeapDiagonalized>,
    /// Those of the form, if it is kept for solving. They may cost more than a column does.
    row_poles: Option<Cols::Array<u32>>,
}

impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// The matrix under full pivoting, after all entries are lowered to one precision.
    #[inline]
    pub(crate) fn eliminated(&self) -> Result<Eliminated<T::Ring, Rows, Cols>> {
        let frame = self.frame()?;
        Ok(self.eliminated_in(frame))
    }

    #[inline]
    pub(crate) fn eliminated_in(&self, frame: Frame) -> Eliminated<T::Ring, Rows, Cols> {
        apart(
            #[inline(always)]
            || FlatCopy::new(self, frame).eliminated(),
        )
    }
}

impl<R: Ring, Rows: Dim, Cols: Dim> Eliminated<R, Rows, Cols> {
    /// Does now the work that all calls of `solve` share.
    pub fn prepare_to_solve(&mut self) {
        if self.rank().at_least() == self.rows.size().max(self.cols.size()) {
            self.row_poles = Some(self.find_row_poles());
        }
    }

    #[inline]
    fn find_row_poles(&self) -> Cols::Array<u32> {
        either!(Rows, Cols, self.form, |form| {
            let poles = form.row_poles();
            self.cols.array(|i| poles.items()[i])
        })
    }

    /// The ranks of the lifts.
    pub fn rank(&self) -> Rank {
        either!(Rows, Cols, self.form, |form| form.pivoting().ranks())
    }

    /// The valuation of pivot l, if the digits show it.
    pub fn valuation(&self, l: usize) -> Option<i64> {
        either!(Rows, Cols, self.form, |form| form.pivoting().valuation(l))
    }

    /// The precision of the matrix.
    pub fn precision(&self) -> i64 {
        either!(Rows, Cols, self.form, |form| form.pivoting().precision())
    }

    pub fn pivots(&self) -> Pivots<Rows, Cols> {
        either!(Rows, Cols, self.form, |form| Pivots {
            rows: form.pivoting().row_order.shaped(self.rows),
            cols: form.pivoting().col_order.shaped(self.cols),
            count: form.pivoting().rank,
        })
    }

    /// L⁻¹·P.
    pub fn left(&self) -> Matrix<Element<R>, Rows, Rows> {
        let Self { ring, rows, .. } = *self;
        either!(Rows, Cols, self.form, |form| {
            let inverse = form.lower_inverse();
            let positions = form.pivoting().row_order.inverse();
            Matrix::build(ring, rows, rows, |i, j| {
                let index = i * rows.size() + positions.as_slice()[j];
                Element::new(ring, inverse.raw(ring, index))
            })
        })
    }

    /// Q·U⁻¹.
    pub fn right(&self) -> Matrix<Element<R>, Cols, Cols> {
        let Self { ring, cols, .. } = *self;
        either!(Rows, Cols, self.form, |form| {
            let inverse = form.upper_inverse(0..cols.size());
            let positions = form.pivoting().col_order.inverse();
            Matrix::build(ring, cols, cols, |i, j| {
                let index = positions.as_slice()[i] * cols.size() + j;
                Element::new(ring, inverse.raw(ring, index))
            })
        })
    }

    pub fn kernel(&self) -> Kernel<R, Cols> {
        let Self { ring, cols, .. } = *self;
        apart(|| {
            either!(Rows, Cols, self.form, |form| {
                let &Pivoting { rank, frame, .. } = form.pivoting();
                let free = cols.size() - rank;
                let inverse = form.upper_inverse(rank..cols.size());
                let poles = form.row_poles();
                let positions = form.pivoting().col_order.inverse();
                let entry = |i: usize, k| match positions.as_slice()[i] {
                    i if i < rank && k < free => {
                        let precision = frame.digits - poles.items()[i];
                        Ball::raw(ring, inverse.raw(ring, i * free + k), 0, precision as i32)
                    }
                    i if i == rank + k => Ball::exact_one(ring),
                    _ => Ball::exact_zero(ring),
                };
                Kernel::new(self.rank(), Matrix::build(ring, cols, cols, entry))
            })
        })
    }
}

/// The caller has checked that the matrix is square, and that a right-hand side fits it.
impl<R: Ring, D: Dim> Eliminated<R, D, D> {
    /// The least valuation that pivot l can have.
    pub(super) fn least_valuation(&self, l: usize) -> i64 {
        either!(D, D, self.form, |form| form.pivoting().least_valuation(l))
    }

    /// The determinant without its power of π.
    pub(super) fn unit(&self) -> Raw<R> {
        #[cfg(feature = "std")]
        if const { !D::FIXED } {
            let write = |words: &mut [u64]| self.form.heap().write_unit(words);
            return from_words(self.ring.ops(), write);
        }
        self.form.stack().unit()
    }

    /// A change in the matrix moves the determinant by a cofactor, so its precision is that of the matrix
    /// plus the valuations of all pivots but the last.
    pub fn det(&self) -> Result<Ball<R>> {
        let d = self.rows.size();
        if d == 0 {
            return Ok(Ball::exact_one(self.ring));
        }
        let valuation: i64 = (0..d).map(|l| self.least_valuation(l)).sum();
        let precision = valuation + self.precision() - self.least_valuation(d - 1);
        Ball::inexact(self.ring, self.unit(), valuation, precision)
    }

    /// Some columns of the adjugate, for a size of at least 2.
    pub fn adjugate_columns<Cols: Dim>(
        &self,
        cols: Cols,
        column: impl Fn(usize) -> usize,
    ) -> Result<Balls<R, D, Cols>> {
        let Self { ring, rows, .. } = *self;
        let d = rows.size();
        let shift: i64 = (0..d - 1).map(|l| self.least_valuation(l)).sum();
        let precision = shift + self.precision() - self.least_valuation(d - 2);
        either!(D, D, self.form, |form| {
            let values = form.adjugate_columns(cols, &column);
            let positions = form.pivoting().col_order.inverse();
            Matrix::try_build(ring, rows, cols, |i, k| {
                let index = positions.as_slice()[i] * cols.size() + k;
                Ball::inexact(ring, values.raw(ring, index), shift, precision)
            })
        })
    }

    /// An error unless every lift is invertible.
    fn check_invertible(&self) -> Result<()> {
        match (self.rank().at_least(), self.rows.size()) {
            (rank, size) if rank < size => Err(Error::Singular { rank, size }),
            _ => Ok(()),
        }
    }

    pub fn inverse(&self) -> Result<Balls<R, D, D>> {
        self.check_invertible()?;
        apart(
            #[inline(always)]
            || {
                either!(D, D, self.form, |form| {
                    let positions = form.pivoting().row_order.inverse();
                    let source = |k: usize| positions.as_slice()[k];
                    self.balls(form.pivoting(), &form.inverse(), self.rows, 0, source)
                })
            },
        )
    }

    /// The right-hand side is lowered to one precision of its own.
    pub fn solve<T: Scalar<Ring = R>, Cols: Dim>(
        &self,
        rhs: &Matrix<T, D, Cols>,
    ) -> Result<Balls<R, D, Cols>> {
        let frame = rhs.frame()?;
        self.check_invertible()?;
        #[cfg(feature = "std")]
        if const { !D::FIXED } {
            let form = self.form.heap();
            let solved = form.solve(&rhs.heap_flat(frame));
            return self.balls(form.pivoting(), &solved, rhs.cols, frame.shift, |k| k);
        }
        let form = self.form.stack();
        apart(
            #[inline(always)]
            || {
                self.balls(
                    form.pivoting(),
                    &form.solve(&rhs.flat(frame)),
                    rhs.cols,
                    frame.shift,
                    |k| k,
                )
            },
        )
    }

    /// The solution for a right-hand side that has this shift. Its column k is column `source(k)` of
    /// what is solved.
    #[inline(always)]
    fn balls<Cols: Dim, E: Dim>(
        &self,
        pivoting: &Pivoting<E, E>,
        solved: &Solved<impl Entries<R>, impl Dim>,
        cols: Cols,
        rhs_shift: i32,
        source: impl Fn(usize) -> usize,
    ) -> Result<Balls<R, D, Cols>> {
        let positions = pivoting.col_order.inverse();
        let found;
        let row_poles = match &self.row_poles {
            Some(kept) => kept.items(),
            None => {
                found = self.find_row_poles();
                found.items()
            }
        };
        let shift = i64::from(rhs_shift) - i64::from(pivoting.frame.shift);
        // Each exponent is within 2N of `shift`.
        Matrix::of_inexact(
            self.ring,
            self.rows,
            cols,
            shift,
            #[inline(always)]
            |i, k| {
                let i = positions.as_slice()[i];
                let k = source(k);
                Inexact {
                    mantissa: solved.values.raw(self.ring, i * cols.size() + k),
                    shift: shift - i64::from(solved.poles.items()[k]),
                    precision: shift + solved.known.items()[k] - i64::from(row_poles[i]),
                }
            },
        )
    }
}

/// Whether lowering a right-hand side to one precision costs no digit of the solution, for a matrix in this
/// frame. It costs none if it has one already, or if each column keeps as many significant digits as the matrix has:
/// as M·x = b, the errors of M then move x at least as far as those of b do.
#[inline]
pub fn may_be_lowered<T: Scalar, D: Dim, Cols: Dim>(
    rhs: &Matrix<T, D, Cols>,
    of_matrix: Frame,
) -> bool {
    let Some(balls) = rhs.unequal() else {
        return true;
    };
    rhs.frame().is_ok_and(|frame| {
        let deepest = frame.precision() - i64::from(of_matrix.digits);
        let shows = |entry: &Ball<T::Ring>| {
            entry
                .valuation()
                .is_some_and(|valuation| valuation <= deepest)
        };
        (0..rhs.ncols()).all(|k| balls.block().col(k).iter().any(shows))
    })
}
