//! The characteristic polynomial. `docs/spectrum.md` has the proofs.

use core::fmt;

use super::precision::{Coefficient, equal, unequal};
use crate::dim::stack::{apart, borrowed};
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Buffer, Dim, Frame, Matrix, Scalar};
use crate::ring::{Element, Ring};

/// The result of [`Matrix::charpoly`]: det(X − M). That of a static matrix is on the stack.
#[derive(Clone)]
pub struct Charpoly<R: Ring, D: Dim> {
    ring: R,
    /// c_1, …, c_d of X^d + c_1·X^(d−1) + … + c_d.
    lower: D::Array<Coefficient<R>>,
}

impl<R: Ring, D: Dim> Charpoly<R, D> {
    /// The ring of its coefficients.
    pub fn ring(&self) -> R {
        self.ring
    }

    #[cfg(feature = "std")]
    pub(crate) fn lower(&self) -> &[Coefficient<R>] {
        self.lower.items()
    }

    /// The size of the matrix.
    pub fn degree(&self) -> usize {
        self.lower.items().len()
    }

    /// The coefficient of X^power. The leading 1, and the zeros past it, are exact.
    pub fn coefficient(&self, power: usize) -> Ball<R> {
        match self.lower.items().iter().rev().nth(power) {
            Some(coefficient) => coefficient.value.clone(),
            None if power == self.degree() => Ball::exact_one(self.ring),
            None => Ball::exact_zero(self.ring),
        }
    }

    /// All d + 1 coefficients, constant term first. Reversed, they are those of det(1 − X·M).
    pub fn coefficients(&self) -> impl ExactSizeIterator<Item = Ball<R>> + DoubleEndedIterator {
        (0..self.degree() + 1).map(|power| self.coefficient(power))
    }

    /// Whether the coefficient of X^power is known to have every digit that the lifts share, or
    /// else all the N significant digits that a ball holds. If not, it may still have them.
    pub fn is_tight(&self, power: usize) -> bool {
        let coefficient = self.lower.items().iter().rev().nth(power);
        coefficient.is_none_or(|coefficient| coefficient.is_tight)
    }
}

#[cfg(feature = "exact")]
impl<R: Ring> Charpoly<R, crate::matrix::Dyn> {
    /// From c_1, …, c_d.
    pub(crate) fn new(ring: R, lower: std::vec::Vec<Coefficient<R>>) -> Self {
        Self { ring, lower }
    }
}

impl<R: Ring, D: Dim> PartialEq for Charpoly<R, D> {
    fn eq(&self, other: &Self) -> bool {
        self.coefficients().eq(other.coefficients())
    }
}

impl<R: Ring, D: Dim> Eq for Charpoly<R, D> {}

/// The coefficients, constant term first.
impl<R: Ring, D: Dim> fmt::Debug for Charpoly<R, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.coefficients()).finish()
    }
}

impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// The characteristic polynomial det(X − M). Every digit holds for every lift. The trace and
    /// the determinant are tight, and [`is_tight`](Charpoly::is_tight) tells of the others.
    ///
    /// ```
    /// # use dvr::{Qp, SMatrix};
    /// let m: SMatrix<Qp<7, 3>, 2, 2> =
    ///     "[14 + O(7^3), 3 + O(7^2); 147 + O(7^3), 5 + O(7^2)]".parse()?;
    /// let charpoly = m.charpoly()?;
    /// assert_eq!(charpoly.coefficient(1), Qp::from(-19).with_precision(2));
    /// assert_eq!(charpoly.coefficient(0), Qp::from(-371).with_precision(3));
    /// assert!((0..=2).all(|power| charpoly.is_tight(power)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is not square, or an exponent passes its limit.
    pub fn charpoly(&self) -> Result<Charpoly<T::Ring, D>> {
        let size = self.side()?;
        let frame = self.frame()?;
        let ring = self.ring;
        if const { T::HAS_PRECISION }
            && let Some(balls) = self.unequal()
        {
            let lower = unequal::charpoly(balls)?;
            return Ok(Charpoly { ring, lower });
        }
        let lower = match equal::generic_charpoly(self, frame) {
            Some(values) => {
                let values = values?;
                size.array(|k| Coefficient {
                    value: values[(k, 0)].clone(),
                    is_tight: true,
                })
            }
            None => self.charpoly_of_conjugate(frame)?,
        };
        Ok(Charpoly { ring, lower })
    }

    /// The coefficients, from a conjugate with the same one precision whose rows have the valuations of
    /// the Smith form.
    #[inline(never)]
    fn charpoly_of_conjugate(&self, frame: Frame) -> Result<D::Array<Coefficient<T::Ring>>> {
        let ring = self.ring;
        let conjugate = apart(|| {
            let left = apart(|| self.eliminated_in(frame).left());
            let inverse = apart(|| borrowed(&left.inverse())?.try_map(ring, Ball::to_element));
            apart(|| {
                let mut conjugate = self.map(|entry| Element::new(ring, entry.to_flat(frame)));
                let half = left.checked_mul(&conjugate);
                borrowed(&half)?.mul_to(borrowed(&inverse)?, &mut conjugate)?;
                Ok(conjugate.map(|entry| Ball::from_frame(ring, entry.raw.clone(), frame)))
            })
        });
        unequal::charpoly(borrowed(&conjugate)?)
    }
}
