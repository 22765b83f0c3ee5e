//! The matrix that a factorization came from. Solving through the balls of its factors would lose
//! digits, as they do not record how their errors depend on one another.

#[cfg(feature = "std")]
use {
    super::precision::equal::Eliminated, super::precision::unequal::KeptSystem,
    once_cell::race::OnceBox,
};

use super::precision::equal::{FlatCopy, may_be_lowered};
use super::precision::unequal;
use crate::dim::place::{Either, Place};
use crate::dim::stack::apart;
use crate::error::{Result, same_ring, same_size};
use crate::field::Ball;
use crate::matrix::entry::check_rings;
use crate::matrix::{Balls, Buffer, Dim, Frame, Matrix, Scalar, is_static, square_side};
use crate::ring::{Element, Ring};

#[derive(Clone)]
#[cfg_attr(not(feature = "std"), allow(dead_code))]
pub enum Original<R: Ring, Rows: Dim, Cols: Dim> {
    Flat {
        copy: FlatCopy<R, Rows, Cols>,
        memory: Memory<R, Rows, Cols>,
    },
    Unequal {
        balls: Matrix<Ball<R>, Rows, Cols>,
        memory: Memory<R, Rows, Cols>,
    },
}

/// What a heap matrix keeps of its first solve of each kind. A static one keeps nothing.
type Memory<R, Rows, Cols> = Either<Rows, Cols, (), HeapMemory<R, Rows, Cols>>;

#[cfg(feature = "std")]
#[derive(Clone)]
pub struct HeapMemory<R: Ring, Rows: Dim, Cols: Dim> {
    eliminated: OnceBox<Eliminated<R, Rows, Cols>>,
    system: OnceBox<Option<KeptSystem<R, Rows>>>,
}

#[cfg(not(feature = "std"))]
type HeapMemory<R, Rows, Cols> = core::marker::PhantomData<(R, Rows, Cols)>;

impl<R: Ring, Rows: Dim, Cols: Dim> Original<R, Rows, Cols> {
    pub fn new<T: Scalar<Ring = R>>(matrix: &Matrix<T, Rows, Cols>, frame: Frame) -> Self {
        (matrix.unequal()).map_or_else(
            || Self::flat(FlatCopy::new(matrix, frame)),
            Self::of_unequal,
        )
    }

    #[inline]
    pub fn flat(copy: FlatCopy<R, Rows, Cols>) -> Self {
        Self::Flat {
            copy,
            memory: Self::empty_memory(),
        }
    }

    #[inline]
    pub fn of_unequal(balls: &Matrix<Ball<R>, Rows, Cols>) -> Self {
        Self::Unequal {
            balls: balls.clone(),
            memory: Self::empty_memory(),
        }
    }

    #[inline(always)]
    fn empty_memory() -> Memory<R, Rows, Cols> {
        #[cfg(feature = "std")]
        if const { !is_static::<Rows, Cols>() } {
            return Place::on_heap(HeapMemory {
                eliminated: OnceBox::new(),
                system: OnceBox::new(),
            });
        }
        Place::on_stack(())
    }

    /// Holds another matrix of elements of the same ring and size, in the same place.
    #[inline]
    pub fn refill(&mut self, matrix: &Matrix<Element<R>, Rows, Cols>) {
        match self {
            Self::Flat { copy, .. } if const { is_static::<Rows, Cols>() } => {
                let places = copy.flat.stack_mut().grid.items_mut();
                for (place, entry) in places.iter_mut().zip(matrix) {
                    *place = entry.raw.clone();
                }
            }
            _ => *self = Self::flat(FlatCopy::new(matrix, Frame::whole(matrix.ring))),
        }
    }

    /// The matrix, if its precisions are unequal.
    pub fn unequal(&self) -> Option<&Matrix<Ball<R>, Rows, Cols>> {
        match self {
            Self::Flat { .. } => None,
            Self::Unequal { balls, .. } => Some(balls),
        }
    }

    /// Lends `work` the matrix.
    pub fn with_balls<O>(&self, work: impl FnOnce(&Matrix<Ball<R>, Rows, Cols>) -> O) -> O {
        match self {
            Self::Flat { copy, .. } => apart(|| work(&copy.to_balls())),
            Self::Unequal { balls, .. } => work(balls),
        }
    }
}

impl<R: Ring, D: Dim> Original<R, D, D> {
    /// As [`Matrix::solve`].
    pub fn solve<T: Scalar<Ring = R>, Cols: Dim>(
        &self,
        rhs: &Matrix<T, D, Cols>,
    ) -> Result<Matrix<Ball<R>, D, Cols>> {
        let solve_flat = |copy: &FlatCopy<R, D, D>| {
            #[cfg(feature = "std")]
            if const { !D::FIXED } {
                let eliminate = || copy.eliminated_to_solve().into();
                return self.memory().eliminated.get_or_init(eliminate).solve(rhs);
            }
            copy.eliminated().solve(rhs)
        };
        self.solve_by(rhs, solve_flat, |rhs| self.solve_by_memory(rhs))
    }

    #[cfg(feature = "std")]
    fn memory(&self) -> &HeapMemory<R, D, D> {
        let (Self::Flat { memory, .. } | Self::Unequal { memory, .. }) = self;
        memory.heap()
    }

    /// The solution by the `KeptSystem` of a heap matrix, if that gives one.
    #[inline]
    pub fn solve_by_memory<Cols: Dim>(
        &self,
        _rhs: &Balls<R, D, Cols>,
    ) -> Option<Balls<R, D, Cols>> {
        #[cfg(feature = "std")]
        if const { !D::FIXED } {
            let system = self
                .memory()
                .system
                .get_or_init(|| self.with_balls(KeptSystem::new).into());
            return system.as_ref()?.solve(_rhs);
        }
        None
    }

    /// Solves with `solve_flat` if one precision for the matrix and one for `rhs` cost no digit. Otherwise it
    /// tries `solve_kept`, and last of all starts afresh.
    #[inline]
    pub fn solve_by<T: Scalar<Ring = R>, Cols: Dim>(
        &self,
        rhs: &Matrix<T, D, Cols>,
        solve_flat: impl FnOnce(&FlatCopy<R, D, D>) -> Result<Balls<R, D, Cols>>,
        solve_kept: impl FnOnce(&Balls<R, D, Cols>) -> Option<Balls<R, D, Cols>>,
    ) -> Result<Balls<R, D, Cols>> {
        match self {
            Self::Flat { copy, .. } => {
                check_system(copy.ring, copy.rows, copy.cols, rhs)?;
                if may_be_lowered(rhs, copy.frame()) {
                    return solve_flat(copy);
                }
            }
            Self::Unequal { balls, .. } => check_system(balls.ring, balls.rows, balls.cols, rhs)?,
        }
        rhs.with_balls(|rhs| match solve_kept(rhs) {
            Some(solution) => Ok(solution),
            None => self.with_balls(|matrix| unequal::solve(matrix, rhs)),
        })
    }
}

/// Checks that a matrix of this ring and these sizes is square, and that `rhs` fits it.
pub(super) fn check_system<T: Scalar, D: Dim, Cols: Dim>(
    ring: T::Ring,
    rows: D,
    cols: D,
    rhs: &Matrix<T, D, Cols>,
) -> Result<()> {
    square_side(rows, cols)?;
    same_ring(ring, rhs.ring)?;
    same_size(
        "the number of rows of the right-hand side",
        rows.size(),
        rhs.nrows(),
    )?;
    check_rings(ring, rhs.as_slice())
}
