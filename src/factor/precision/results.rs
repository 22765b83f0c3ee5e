//! The results that both `equal` and `unequal` give. Their public methods are in layer 3.

use crate::factor::flat::{Permutation, Rank};
use crate::field::Ball;
use crate::matrix::{Balls, Const, Dim, Matrix};
use crate::ring::{Element, Ring};

/// The result of [`Matrix::hermite`].
#[derive(Clone, PartialEq, Eq)]
pub struct Hermite<R: Ring, Rows: Dim, Cols: Dim> {
    pub(in crate::factor) h: Balls<R, Rows, Cols>,
    pub(in crate::factor) w: Matrix<Element<R>, Cols, Cols>,
}

/// The result of [`Matrix::kernel`] or [`Matrix::left_kernel`].
#[derive(Clone)]
pub struct Kernel<R: Ring, Cols: Dim> {
    pub(in crate::factor) rank: Rank,
    /// The basis is in the first columns.
    pub(in crate::factor) vectors: Balls<R, Cols, Cols>,
    pub(in crate::factor) is_left: bool,
}

impl<R: Ring, Cols: Dim> Kernel<R, Cols> {
    pub(super) fn new(rank: Rank, vectors: Balls<R, Cols, Cols>) -> Self {
        Self {
            rank,
            vectors,
            is_left: false,
        }
    }
}

/// The result of [`Matrix::modular_kernel`].
#[derive(Clone)]
pub struct ModularKernel<R: Ring, Cols: Dim> {
    /// The generators are in the first `len` columns.
    pub(in crate::factor) vectors: Matrix<Element<R>, Cols, Cols>,
    pub(in crate::factor) exponents: Cols::Array<u32>,
    pub(in crate::factor) len: usize,
}

/// The result of [`Matrix::modular_solve`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModularSolution<R: Ring, Rows: Dim, Cols: Dim, K: Dim> {
    /// An X with M·X = B.
    Found(Matrix<Element<R>, Cols, K>),
    /// A row y with y·M = 0 and y·B ≠ 0, which shows that there is no X.
    Impossible(Matrix<Element<R>, Const<1>, Rows>),
}

/// A coefficient of the characteristic polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Coefficient<R: Ring> {
    pub value: Ball<R>,
    pub is_tight: bool,
}

impl<R: Ring> Coefficient<R> {
    #[cfg(feature = "std")]
    pub fn in_storage<B: Ring>(&self, ring: B) -> Coefficient<B> {
        Coefficient {
            value: self.value.in_storage(ring),
            is_tight: self.is_tight,
        }
    }

    /// Takes what another sound result for the same coefficient adds.
    pub fn improve(&mut self, other: Self) {
        self.value.improve(other.value);
        let is_full = self.value.has_significant(self.value.ring().precision());
        self.is_tight |= other.is_tight || is_full;
    }
}

/// A square block that is invertible in every lift: the first `count` rows and columns of two
/// orders.
#[derive(Clone)]
pub struct Pivots<Rows: Dim, Cols: Dim> {
    pub rows: Permutation<Rows>,
    pub cols: Permutation<Cols>,
    pub count: usize,
}

impl<Rows: Dim, Cols: Dim> Pivots<Rows, Cols> {
    /// The same block, with the sizes of its matrix in other types.
    #[cfg(feature = "std")]
    pub fn shaped<H: Dim, W: Dim>(&self, rows: H, cols: W) -> Pivots<H, W> {
        Pivots {
            rows: self.rows.shaped(rows),
            cols: self.cols.shaped(cols),
            count: self.count,
        }
    }
}
