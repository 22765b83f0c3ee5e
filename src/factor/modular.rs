//! Linear algebra in the ring R/π^N itself, with no lifts. `docs/modular.md` has the proofs.

use super::debug_by;
use super::precision::equal::modular_span;
use super::precision::{ModularKernel, ModularSolution};
use crate::error::{Result, or_panic, same_ring, same_size};
use crate::matrix::{Buffer, Dim, Matrix, View};
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

impl<R: Ring, Cols: Dim> ModularKernel<R, Cols> {
    /// The fewest columns that generate it. It is the direct sum of their spans.
    pub fn generators(&self) -> View<'_, Element<R>> {
        or_panic(self.vectors.view(.., ..self.len))
    }

    /// For each generator, the least e for which π^e times it is zero. They do not decrease. With q elements
    /// in the residue field, the generator has q^e multiples.
    pub fn order_exponents(&self) -> &[u32] {
        &self.exponents.items()[..self.len]
    }
}

debug_by!([R: Ring, Cols: Dim] ModularKernel R Cols: generators, order_exponents);

impl<R: Ring, Rows: Dim, Cols: Dim, K: Dim> ModularSolution<R, Rows, Cols, K> {
    /// The solution, if there is one.
    pub fn found(self) -> Option<Matrix<Element<R>, Cols, K>> {
        match self {
            Self::Found(solution) => Some(solution),
            Self::Impossible(_) => None,
        }
    }
}

/// The result of [`Matrix::modular_span`]. Two are equal exactly when they hold the same vectors.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ModularSpan<R: Ring, Rows: Dim> {
    h: Matrix<Element<R>, Rows, Rows>,
}

impl<R: Ring, Rows: Dim> ModularSpan<R, Rows> {
    /// The Hermite form of the columns together with π^N·R^d. It is lower triangular, with π^v_i on its
    /// diagonal and the rest of row i reduced modulo that. A column with v_i = N is zero.
    pub fn h(&self) -> &Matrix<Element<R>, Rows, Rows> {
        &self.h
    }

    /// The sum of the N − v_i. With q elements in the residue field, the span has q to this power.
    pub fn length(&self) -> u64 {
        let digits = self.h.ring.precision();
        let valuations = (0..self.h.nrows()).filter_map(|i| self.h[(i, i)].valuation());
        valuations
            .map(|valuation| u64::from(digits - valuation))
            .sum()
    }

    /// Whether it holds every column of `vectors`. Each costs d².
    ///
    /// # Errors
    /// If their length or their ring is another.
    pub fn contains<K: Dim>(&self, vectors: &Matrix<Element<R>, Rows, K>) -> Result<bool> {
        check_right_side(&self.h, vectors)?;
        let ops = self.h.ring.ops();
        let mut weights = self.h.rows.array(|_| ops.zero());
        let weights = weights.items_mut();
        for k in 0..vectors.ncols() {
            for (i, row) in self.h.rows().enumerate() {
                let mut rest = vectors[(i, k)].raw.clone();
                ops.sub_dot(&mut rest, row.iter().map(|x| &x.raw).zip(&weights[..i]));
                let valuation = ops.valuation(&row[i].raw);
                if !ops.divisible(&rest, valuation) {
                    return Ok(false);
                }
                weights[i] = ops.quotient(&rest, valuation);
            }
        }
        Ok(true)
    }
}

fn check_right_side<R: Ring, Rows: Dim>(
    matrix: &Matrix<Element<R>, Rows, impl Dim>,
    rhs: &Matrix<Element<R>, Rows, impl Dim>,
) -> Result<()> {
    same_ring(matrix.ring, rhs.ring)?;
    rhs.frame()?;
    same_size(
        "the number of rows of the right-hand side",
        matrix.nrows(),
        rhs.nrows(),
    )
}

/// # Modulo π^N
///
/// These take the entries as elements of the finite ring R/π^N. All other calls take them as the first
/// digits of numbers in R.
impl<R: Ring, Rows: Dim, Cols: Dim> Matrix<Element<R>, Rows, Cols> {
    /// All x with M·x = 0 modulo π^N. For the kernel of a lift, see [`kernel`](Self::kernel).
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<3, 3>, 2, 2>::from([[3, 6], [0, 9]]);
    /// let kernel = m.modular_kernel()?;
    /// let generators: SMatrix<_, 2, 2> = kernel.generators().to_static()?;
    /// assert_eq!(generators.modular_span()?, SMatrix::from([[9, 3], [0, 3]]).modular_span()?);
    /// assert_eq!(kernel.order_exponents(), [1, 2]);
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only if an entry is of another ring.
    #[doc(alias = "matkermod")]
    pub fn modular_kernel(&self) -> Result<ModularKernel<R, Cols>> {
        Ok(self.eliminated()?.modular_kernel())
    }

    /// One X with M·X = `rhs` modulo π^N, or a proof that there is none. The others differ from it by the
    /// [`modular_kernel`](Self::modular_kernel). For the solutions of a lift, see [`solutions`](Self::solutions).
    ///
    /// ```
    /// # use dvr::{SMatrix, SVector, Zp};
    /// let m = SMatrix::<Zp<2, 2>, 2, 2>::from([[2, 0], [2, 2]]);
    /// let b = SVector::from([2, 0]);
    /// assert_eq!(m * m.modular_solve(&b)?.found().unwrap(), b);
    /// assert!(m.modular_solve(&SVector::from([1, 0]))?.found().is_none());
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the numbers of rows differ, or the rings.
    #[doc(alias = "matsolvemod")]
    pub fn modular_solve<K: Dim>(
        &self,
        rhs: &Matrix<Element<R>, Rows, K>,
    ) -> Result<ModularSolution<R, Rows, Cols, K>> {
        check_right_side(self, rhs)?;
        Ok(self.eliminated()?.modular_solve(rhs))
    }

    /// The span of the columns modulo π^N, in a canonical form. For the lattice of a lift, see
    /// [`hermite`](Self::hermite).
    ///
    /// ```
    /// # use dvr::{SMatrix, SVector, Zp};
    /// let span = SVector::<Zp<2, 2>, 2>::from([2, 1]).modular_span()?;
    /// assert_eq!(*span.h(), SMatrix::from([[2, 0], [1, 2]]));
    /// assert!(span.contains(&SVector::from([0, 2]))?);
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// Only if an entry is of another ring, or a square of its height is past the [limits](crate::limits).
    #[doc(alias = "howell_form", alias = "matimagemod", alias = "mathnfmodid")]
    pub fn modular_span(&self) -> Result<ModularSpan<R, Rows>> {
        self.frame()?;
        crate::limits::check_matrix(self.ring, self.nrows(), self.nrows())?;
        Ok(ModularSpan {
            h: modular_span(self),
        })
    }
}
