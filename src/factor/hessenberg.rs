//! The Hessenberg form, and the characteristic polynomial of one lift.

use super::debug_by;
use crate::dim::frames::{apart, borrowed, borrowed_mut};
use crate::error::Result;
use crate::field::Ball;
use crate::kernel::{Block, BlockMut, Strided};
use crate::matrix::{Buffer, Const, Convert, Dim, Flat, Frame, Grid, Matrix, Scalar, converted};
use crate::ring::methods::*;
use crate::ring::twin::Twin;
use crate::ring::{Element, Raw, Ring};

/// The lines that are updated and summed in one go, while they are in the cache.
const STRIP: usize = 32;

/// The result of [`Matrix::hessenberg`].
#[derive(Clone, PartialEq, Eq)]
pub struct Hessenberg<R: Ring, D: Dim> {
    h: Matrix<Ball<R>, D, D>,
    t: Matrix<Element<R>, D, D>,
}

impl<R: Ring, D: Dim> Hessenberg<R, D> {
    /// T⁻¹·M·T, for every lift of M. Below its subdiagonal it is zero to the least precision of M.
    pub fn h(&self) -> &Matrix<Ball<R>, D, D> {
        &self.h
    }

    /// The unimodular T. It is a choice, and its unknown digits are taken as zeros.
    pub fn t(&self) -> &Matrix<Element<R>, D, D> {
        &self.t
    }
}

debug_by!([R: Ring, D: Dim] Hessenberg R D: h, t);

impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// An upper Hessenberg H and a unimodular T with M·T = T·H. No digit is lost.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 4>, 3, 3>::from([[1, 2, 3], [25, 5, 6], [10, 8, 9]]);
    /// let form = m.hessenberg()?;
    /// assert_eq!(form.h()[(2, 0)].to_string(), "O(5^4)");
    /// assert_eq!((m * form.t()).to_balls(), form.t().to_balls() * form.h());
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is not square.
    pub fn hessenberg(&self) -> Result<Hessenberg<T::Ring, D>> {
        self.side()?;
        let frame = self.frame()?;
        let mut form = apart(|| {
            converted!(&self.transpose().flats_in(frame), |twin, flat| {
                Hessenberg::of(flat)
            })
        });
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            form.sharpen(balls, frame)?;
        }
        Ok(form)
    }
}

impl<R: Ring, D: Dim> Hessenberg<R, D> {
    fn of(transposed: &Flat<R, D, D>) -> Self {
        let ring = transposed.ring;
        let size = transposed.rows;
        let mut basis = size.grid(size, |i, j| ring.integer(u8::from(i == j)).raw);
        let d = size.size();
        let reduced = Reduced::new(transposed, Some(BlockMut::new(basis.items_mut(), d, d, d)));
        let entry = |i, j| Ball::from_frame(ring, reduced.at(i, j).clone(), transposed.frame);
        let basis = Block::new(basis.items(), d, d, d);
        Self {
            h: Matrix::build(ring, size, size, entry),
            t: Matrix::from_block(ring, size, size, basis.transposed()),
        }
    }

    /// Gives each entry on or above the subdiagonal the precision of those that it comes from.
    #[inline(never)]
    fn sharpen(&mut self, matrix: &Matrix<Ball<R>, D, D>, frame: Frame) -> Result<()> {
        let t = self.t.to_exact();
        let t = borrowed(&t)?;
        let mut inverse = t.inverse();
        let h = borrowed_mut(&mut inverse)?;
        conjugate_in_place(h, matrix, t)?;
        let least = i64::from(frame.shift) + i64::from(frame.digits);
        for i in 2..h.nrows() {
            for j in 0..i - 1 {
                if !h[(i, j)].contains_zero() {
                    h[(i, j)] = h[(i, j)].with_precision(least);
                }
            }
        }
        self.h.improve(h);
        Ok(())
    }
}

/// Turns T⁻¹ into T⁻¹·M·T.
#[inline(never)]
fn conjugate_in_place<R: Ring, D: Dim>(
    inverse: &mut Matrix<Ball<R>, D, D>,
    matrix: &Matrix<Ball<R>, D, D>,
    t: &Matrix<Ball<R>, D, D>,
) -> Result<()> {
    borrowed(&inverse.checked_mul(matrix))?.mul_to(t, inverse)
}

impl<B: Ring, D: Dim> Convert<B> for Hessenberg<B, D> {
    type In<R: Ring> = Hessenberg<R, D>;

    fn leave<R: Ring, W: Twin<R, Ring = B>>(self, twin: W) -> Self::In<R> {
        Hessenberg {
            h: self.h.leave(twin),
            t: self.t.leave(twin),
        }
    }
}

/// A Hessenberg matrix H over R/π^N, in which all is exact.
pub(super) struct Reduced<R: Ring, D: Dim> {
    ring: R,
    size: D,
    /// Column after column, so that both halves of a similarity run along lines.
    columns: Grid<Raw<R>, D, D>,
}

impl<R: Ring, D: Dim> Reduced<R, D> {
    /// Reduces the matrix whose transpose is given. The lines of `basis` change as its columns do.
    pub fn new(transposed: &Flat<R, D, D>, mut basis: Option<BlockMut<'_, Raw<R>>>) -> Self {
        let ring = transposed.ring;
        let size = transposed.rows;
        let ops = ring.ops();
        let d = size.size();
        let mut columns = size.spare(size, d * d, || ops.zero());
        columns.append(0, transposed.entries().iter().cloned());
        let mut lines = BlockMut::new(columns.items_mut(), d, d, d);
        let mut negated = size.array(|_| ops.zero());
        for pivot in 1..d.saturating_sub(1) {
            let column = &lines.row(pivot - 1)[pivot..];
            let first_unit = column.iter().position(|entry| !ops.divisible(entry, 1));
            let least = first_unit
                .or_else(|| (0..column.len()).min_by_key(|&i| ops.valuation(&column[i])))
                .unwrap_or(0);
            let valuation = ops.valuation(&column[least]);
            if valuation == ops.precision() {
                continue;
            }
            lines.swap_rows(pivot, pivot + least);
            lines.swap_cols(pivot, pivot + least);

            // Minus the multipliers, which are integral as the pivot has the least valuation.
            let negated = &mut negated.items_mut()[pivot..];
            negated.clone_from_slice(&lines.row(pivot - 1)[pivot..]);
            if valuation > 0 {
                negated
                    .iter_mut()
                    .for_each(|x| *x = ops.quotient(x, valuation));
            }
            let factor = ops.neg(&ops.invert(&negated[0]));
            let negated = &mut negated[1..];
            ops.scale(negated, &factor);

            Self::conjugate(ring, &mut lines, pivot, negated);
            if let Some(basis) = &mut basis {
                basis.swap_rows(pivot, pivot + least);
                let (mut done, later) = basis.split_rows(pivot + 1);
                ops.sub_combination(done.row(pivot), Strided::of(negated), later.as_block());
            }
        }
        Self {
            ring,
            size,
            columns,
        }
    }

    /// Subtracts multiples of row `pivot` from the later rows, and adds the same multiples of the
    /// later columns to column `pivot`.
    fn conjugate(ring: R, lines: &mut BlockMut<'_, Raw<R>>, pivot: usize, negated: &[Raw<R>]) {
        let ops = ring.ops();
        let update = |line: &mut [Raw<R>]| {
            let factor = ops.neg(&line[pivot]);
            ops.sub_scaled(&mut line[pivot + 1..], &factor, negated);
        };
        let (mut done, mut later) = lines.split_rows(pivot + 1);
        update(done.row(pivot - 1));
        update(done.row(pivot));
        for (index, coefs) in negated.chunks(STRIP).enumerate() {
            let mut strip = later.part(index * STRIP, 0, coefs.len(), done.cols);
            (0..coefs.len()).for_each(|line| update(strip.row(line)));
            ops.sub_combination(done.row(pivot), Strided::of(coefs), strip.as_block());
        }
    }

    /// The transpose of H.
    pub fn transposed(&self) -> Block<'_, Raw<R>> {
        let d = self.size.size();
        Block::new(self.columns.items(), d, d, d)
    }

    fn at(&self, i: usize, j: usize) -> &Raw<R> {
        self.transposed().at(j, i)
    }

    /// Whether basis vector i is a combination of the earlier ones and their images. The others
    /// generate the whole lattice under H.
    pub fn is_generated(&self, i: usize) -> bool {
        i > 0 && !self.ring.ops().divisible(self.at(i, i - 1), 1)
    }

    /// c_1, …, c_d of det(X − H) = X^d + c_1·X^(d−1) + … + c_d, by expanding each corner along its
    /// last column. There is no division.
    pub fn charpoly(&self) -> Matrix<Element<R>, D, Const<1>> {
        let ops = self.ring.ops();
        let size = self.size;
        let d = size.size();
        // Line k is the polynomial of the corner of size k, constant term first.
        let mut corners = size.grid(size, |_, _| ops.zero());
        let mut corners = BlockMut::new(corners.items_mut(), d, d, d);
        // The last of those, without its leading 1.
        let mut lower = size.array(|_| ops.zero());
        let lower = lower.items_mut();
        // Item i is the product of the subdiagonal from row i + 1 to row k.
        let mut products = size.array(|_| ops.one());
        let mut coefs = size.array(|_| ops.zero());
        for k in 0..d {
            corners.row(k)[..k].clone_from_slice(&lower[..k]);
            corners.row(k)[k] = ops.one();
            if k > 0 {
                ops.scale(&mut products.items_mut()[..k], self.at(k, k - 1));
            }
            for i in 0..=k {
                coefs.items_mut()[i] = ops.mul(self.at(i, k), &products.items()[i]);
            }
            lower[..=k].rotate_right(1);
            for (index, coefs) in coefs.items()[..=k].chunks(STRIP).enumerate() {
                let first = index * STRIP;
                let len = first + coefs.len();
                let strip = corners.as_block().part(first, 0, coefs.len(), len);
                ops.sub_combination(&mut lower[..len], Strided::of(coefs), strip);
            }
        }
        Matrix::build(self.ring, size, Const, |k, _| {
            Element::new(self.ring, lower[d - 1 - k].clone())
        })
    }
}
