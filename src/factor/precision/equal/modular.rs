//! Results modulo π^N. They are elements, so there is no precision to find.

use super::Eliminated;
use super::eliminated::either;
use crate::dim::place::Place;
use crate::dim::stack::apart;
use crate::factor::precision::{ModularKernel, ModularSolution};
use crate::matrix::{Const, Dim, Entries, Frame, Matrix};
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

pub fn modular_span<R: Ring, Rows: Dim, Cols: Dim>(
    matrix: &Matrix<Element<R>, Rows, Cols>,
) -> Matrix<Element<R>, Rows, Rows> {
    let Matrix { ring, rows, .. } = *matrix;
    let frame = Frame::whole(ring);
    #[cfg(feature = "std")]
    if const { !crate::matrix::is_static::<Rows, Cols>() } {
        return Matrix::from_columns(
            ring,
            rows,
            rows,
            frame,
            &matrix.heap_flat(frame).modular_span(),
        );
    }
    Matrix::from_columns(
        ring,
        rows,
        rows,
        frame,
        &apart(|| matrix.flat(frame).modular_span()),
    )
}

/// The matrix is one of elements.
impl<R: Ring, Rows: Dim, Cols: Dim> Eliminated<R, Rows, Cols> {
    /// A pivot π^e gives π^(N − e) times its column of Q·U⁻¹.
    pub fn modular_kernel(&self) -> ModularKernel<R, Cols> {
        let Self { ring, cols, .. } = *self;
        let ops = ring.ops();
        either!(Rows, Cols, self.form, |form| {
            let pivoting = form.pivoting();
            let units = pivoting
                .exponents()
                .partition_point(|&exponent| exponent == 0);
            let len = cols.size() - units;
            let inverse = form.upper_inverse(units..cols.size());
            let positions = pivoting.col_order.inverse();
            let entry = |i: usize, k| match k < len {
                true => {
                    let raw = inverse.raw(ring, positions.as_slice()[i] * len + k);
                    Element::new(
                        ring,
                        ops.shift_up(&raw, ring.precision() - pivoting.exponent(units + k)),
                    )
                }
                false => ring.zero(),
            };
            ModularKernel {
                vectors: Matrix::build(ring, cols, cols, entry),
                exponents: cols.array(|k| pivoting.exponent(units + k)),
                len,
            }
        })
    }

    pub fn modular_solve<K: Dim>(
        &self,
        rhs: &Matrix<Element<R>, Rows, K>,
    ) -> ModularSolution<R, Rows, Cols, K> {
        let frame = Frame::whole(self.ring);
        #[cfg(feature = "std")]
        if const { !crate::matrix::is_static::<Rows, Cols>() } {
            return self.to_solution(
                rhs.cols,
                self.form.heap().solve_modular(&rhs.heap_flat(frame)),
            );
        }
        self.to_solution(
            rhs.cols,
            apart(|| self.form.stack().solve_modular(&rhs.flat(frame))),
        )
    }

    fn to_solution<K: Dim>(
        &self,
        width: K,
        solved: Result<impl Entries<R>, usize>,
    ) -> ModularSolution<R, Rows, Cols, K> {
        let Self {
            ring, rows, cols, ..
        } = *self;
        either!(Rows, Cols, self.form, |form| match solved {
            Ok(x) => {
                let positions = form.pivoting().col_order.inverse();
                let entry = |i: usize, k| {
                    Element::new(
                        ring,
                        x.raw(ring, positions.as_slice()[i] * width.size() + k),
                    )
                };
                ModularSolution::Found(Matrix::build(ring, cols, width, entry))
            }
            Err(l) => {
                let row = form.lower_inverse_row(l);
                let positions = form.pivoting().row_order.inverse();
                let places = ring.precision() - form.pivoting().exponent(l);
                let entry = |_, j: usize| {
                    let raw = row.raw(ring, positions.as_slice()[j]);
                    Element::new(ring, ring.ops().shift_up(&raw, places))
                };
                ModularSolution::Impossible(Matrix::build(ring, Const, rows, entry))
            }
        })
    }
}
