//! Orders of rows and columns.

use core::fmt;

use crate::matrix::{Buffer, Dim, Entry, Matrix};

/// An order of rows or columns.
#[derive(Clone)]
pub struct Permutation<D: Dim> {
    size: D,
    order: D::Array<usize>,
    is_odd: bool,
}

impl<D: Dim> Permutation<D> {
    pub(crate) fn identity(size: D) -> Self {
        Self {
            size,
            order: size.array(|i| i),
            is_odd: false,
        }
    }

    /// `index` must be one-to-one.
    pub(crate) fn from_fn(size: D, index: impl FnMut(usize) -> usize) -> Self {
        let order = size.array(index);
        let mut sorted = Self {
            size,
            order: order.clone(),
            is_odd: false,
        };
        for position in 0..size.size() {
            while sorted.as_slice()[position] != position {
                sorted.swap(position, sorted.as_slice()[position]);
            }
        }
        Self { order, ..sorted }
    }

    /// The same order, with its size in another type.
    pub(crate) fn shaped<E: Dim>(&self, size: E) -> Permutation<E> {
        Permutation {
            size,
            order: size.array(|position| self.as_slice()[position]),
            is_odd: self.is_odd,
        }
    }

    pub(crate) fn swap(&mut self, a: usize, b: usize) {
        self.order.items_mut().swap(a, b);
        self.is_odd ^= a != b;
    }

    /// For each position, the original index of what is there.
    pub fn as_slice(&self) -> &[usize] {
        self.order.items()
    }

    /// Whether its determinant is −1.
    pub fn is_odd(&self) -> bool {
        self.is_odd
    }

    /// The matrix P for which P·M has the rows of M in this order.
    pub fn to_matrix<T: Entry>(&self, ring: T::Ring) -> Matrix<T, D, D> {
        let entry = |i: usize, j| {
            if self.as_slice()[i] == j {
                T::one_in(ring)
            } else {
                T::zero_in(ring)
            }
        };
        Matrix::build(ring, self.size, self.size, entry)
    }

    /// P·M.
    pub(crate) fn reorder_rows<T: Entry, Cols: Dim>(
        &self,
        matrix: &Matrix<T, D, Cols>,
    ) -> Matrix<T, D, Cols> {
        Matrix::build(matrix.ring, matrix.rows, matrix.cols, |i, j| {
            matrix[(self.as_slice()[i], j)].clone()
        })
    }

    /// For each original index, its position.
    pub(crate) fn inverse(&self) -> Self {
        let mut inverse = self.clone();
        for (position, &index) in self.as_slice().iter().enumerate() {
            inverse.order.items_mut()[index] = position;
        }
        inverse
    }
}

impl<D: Dim> fmt::Debug for Permutation<D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Permutation");
        fields.field("as_slice", &self.as_slice()).finish()
    }
}
