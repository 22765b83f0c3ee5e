//! The determinant, the inverse and linear systems, at their tight precision.

use super::Smith;
use crate::error::{Error, Result, same_ring, same_size};
use crate::factor::triangular::{solve_lower, solve_upper};
use crate::field::Ball;
use crate::kernel::BlockMut;
use crate::matrix::product::Scratch;
use crate::matrix::{Buffer, Dim, Frame, Grid, Matrix, Scalar};
use crate::ring::{Arithmetic, Raw, Ring};

impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// The determinant, with exactly the digits that all lifts share.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// // Entries modulo 5^3 give this determinant modulo 5^4.
    /// let m = SMatrix::<Zp<5, 3>, 2, 2>::from([[0, 5], [-5, 0]]);
    /// assert_eq!(m.det()?.to_string(), "5^2 + O(5^4)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is not square.
    pub fn det(&self) -> Result<Ball<T::Ring>> {
        self.side()?;
        self.smith()?.det()
    }

    /// The inverse, with exactly the digits that all lifts share.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 4>, 2, 2>::from([[0, 1], [5, 0]]);
    /// assert_eq!(m.inverse()?[(0, 1)].to_string(), "5^-1 + O(5^2)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Singular`](Error::Singular) exactly when some lift is. Also if the matrix is not square.
    pub fn inverse(&self) -> Result<Matrix<Ball<T::Ring>, D, D>> {
        self.side()?;
        self.smith()?.inverse()
    }

    /// The X for which M·X = `rhs`, with exactly the digits that all lifts of both share. To solve
    /// again with the same matrix, keep its [`smith`](Self::smith) form.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// type Z = Zp<29, 2>;
    /// let m = SMatrix::<Z, 3, 3>::from([[0, 29, 1], [29, 1, 0], [1, 0, 0]]);
    /// let x = m.solve(&SMatrix::<Z, 3, 1>::from([[1], [1], [1]]))?;
    /// assert_eq!(x, SMatrix::<Z, 3, 1>::from([[1], [813], [813]]).to_balls());
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`inverse`](Self::inverse), and if `rhs` has another ring or number of rows.
    pub fn solve<U: Scalar<Ring = T::Ring>, C: Dim>(
        &self,
        rhs: &Matrix<U, D, C>,
    ) -> Result<Matrix<Ball<T::Ring>, D, C>> {
        self.side()?;
        self.smith()?.solve(rhs)
    }
}

impl<A: Ring, D: Dim> Smith<A, D, D> {
    fn side(&self) -> Result<usize> {
        same_size("the number of columns of a square matrix", self.rows.size(), self.cols.size())
            .map(|()| self.rows.size())
    }

    /// The size, if every lift is invertible.
    pub(crate) fn invertible_side(&self) -> Result<usize> {
        let size = self.side()?;
        if self.rank == size { Ok(size) } else { Err(Error::Singular { rank: self.rank, size }) }
    }

    /// See [`Matrix::det`].
    pub fn det(&self) -> Result<Ball<A>> {
        let (core, d, digits) = (self.ring.core(), self.side()?, i64::from(self.frame.digits));
        if d == 0 {
            return Ok(Ball::exact_one(self.ring));
        }
        let exponent = |l: usize| self.exponents().get(l).map_or(digits, |&exponent| exponent.into());
        let valuation = (0..d).map(|l| exponent(l) + i64::from(self.frame.shift)).sum::<i64>();
        let mut unit = core.one();
        (0..d).for_each(|l| core.mul_assign(&mut unit, self.triangles().at(l, l)));
        let unit = if self.row_order.is_odd() == self.col_order.is_odd() { unit } else { core.neg(&unit) };
        Ball::inexact(self.ring, unit, valuation, valuation + digits - exponent(d - 1))
    }

    /// See [`Matrix::inverse`].
    pub fn inverse(&self) -> Result<Matrix<Ball<A>, D, D>> {
        self.invertible_side()?;
        let (frame, positions) = (Frame { shift: 0, digits: self.frame.digits }, self.row_order.inverse());
        self.substitute_back(self.rows, self.lower_inverse(), frame, |k| positions.items()[k])
    }

    /// See [`Matrix::solve`]. Each column costs d² multiplications.
    pub fn solve<T: Scalar<Ring = A>, C: Dim>(&self, rhs: &Matrix<T, D, C>) -> Result<Matrix<Ball<A>, D, C>> {
        same_ring(self.ring, rhs.ring)?;
        same_size("the number of rows of the right-hand side", self.rows.size(), rhs.nrows())?;
        let (d, frame, width) = (self.invertible_side()?, rhs.frame()?, rhs.ncols());
        let mut y = self.rows.grid(rhs.cols, |i, k| rhs[(self.row_order.as_slice()[i], k)].to_flat(frame));
        let block = BlockMut::new(y.items_mut(), d, width, width);
        solve_lower(self.ring.core(), Scratch::for_shape::<D, C>(), self.triangles(), block);
        self.substitute_back(rhs.cols, y, frame, |k| k)
    }

    /// Q·U⁻¹·diag(π^−e)·y, whose column k comes from column `source(k)` of y.
    fn substitute_back<C: Dim>(
        &self,
        cols: C,
        mut y: Grid<Raw<A>, D, C>,
        rhs: Frame,
        source: impl Fn(usize) -> usize,
    ) -> Result<Matrix<Ball<A>, D, C>> {
        let (core, d, width) = (self.ring.core(), self.rank, cols.size());
        let mut x = BlockMut::new(y.items_mut(), d, width, width);
        // Multiplying each column by its pole keeps the substitution integral.
        let mut poles = cols.array(|_| 0);
        let poles = poles.items_mut();
        for (l, &exponent) in self.exponents().iter().enumerate().rev() {
            if exponent == 0 || core.raise_poles(poles, x.row(l), exponent) {
                break;
            }
        }
        if self.exponents().last() > Some(&0) {
            let powers = cols.array(|k| core.shift_up(&core.one(), poles[k]));
            for (l, &exponent) in self.exponents().iter().enumerate() {
                for ((entry, &pole), power) in x.row(l).iter_mut().zip(&*poles).zip(powers.items()) {
                    match exponent {
                        0 => core.mul_assign(entry, power),
                        _ => *entry = core.shift(entry, i64::from(pole) - i64::from(exponent)),
                    }
                }
            }
        }
        solve_upper(
            core,
            Scratch::for_shape::<D, C>(),
            self.triangles(),
            self.inverses.items(),
            x.part(0, 0, d, width),
        );

        // A change (E, e) of the data moves x by M⁻¹·(e − E·x).
        let x = x.as_block();
        let known = cols.array(|k| {
            let valuation = match poles[k] {
                0 if rhs.digits > self.frame.digits => super::least_valuation(core, x.col(k).iter(), 0).into(),
                pole => -i64::from(pole),
            };
            i64::from(rhs.digits).min(i64::from(self.frame.digits) + valuation)
        });
        let (row_poles, positions) = (self.row_poles(), self.col_order.inverse());
        let shift = i64::from(rhs.shift) - i64::from(self.frame.shift);
        Matrix::try_build(self.ring, self.rows, cols, |i, k| {
            let (i, k) = (positions.items()[i], source(k));
            let precision = known.items()[k] - i64::from(row_poles.items()[i]);
            Ball::inexact(self.ring, x.at(i, k).clone(), shift - i64::from(poles[k]), shift + precision)
        })
    }
}
