//! The polynomial through some points.

use std::vec;
use std::vec::Vec;

use super::Poly;
use super::product::check_degree;
use crate::error::{Result, same_size};
use crate::field::Ball;
use crate::matrix::Scalar;
use crate::matrix::entry::{Operations, check_rings};
use crate::ring::Ring;

impl<R: Ring> Poly<R> {
    /// The polynomial of least degree that has these values at these points, by Lagrange's formula in
    /// quadratic time. Every digit holds for every lift. If the points are integral and differ modulo π,
    /// and all the data are integral with one precision, the result has that precision. Points that are
    /// close to one another may cost more digits than they must.
    ///
    /// ```
    /// # use dvr::{Poly, Ring, ZpRing};
    /// let ring = ZpRing::<5, 4>::new();
    /// let [points, values] = [[0, 1, 2], [1, 2, 5]].map(|list| list.map(|n| ring.integer(n)));
    /// let f = Poly::interpolate(ring, &points, &values)?;
    /// assert_eq!(f.at(&ring.integer(3))?.to_string(), "2*5 + O(5^4)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`UnknownDivisor`](crate::Error::UnknownDivisor) if two points may be the same, and
    /// [`DivisionByZero`](crate::Error::DivisionByZero) if they are. Also if there is not one value for each point,
    /// the rings differ, or the number of points passes the limit on a degree.
    #[doc(alias = "polinterpolate", alias = "lagrange_polynomial")]
    pub fn interpolate(
        ring: R,
        points: &[impl Scalar<Ring = R>],
        values: &[impl Scalar<Ring = R>],
    ) -> Result<Self> {
        same_size("the number of values", points.len(), values.len())?;
        check_degree(ring, points.len() as u64)?;
        check_rings(ring, points)?;
        check_rings(ring, values)?;
        let points: Vec<_> = points.iter().map(|x| x.to_ball()).collect();
        let one = Ball::exact_one(ring);
        let vanishing = points.iter().try_fold(Self::one_in(ring), |product, x| {
            product.raised(1).checked_sub(&product.scaled(x)?)
        })?;
        let mut sum = vec![Ball::exact_zero(ring); points.len()];
        for (index, (x, value)) in points.iter().zip(values).enumerate() {
            let mut others = points[..index].iter().chain(&points[index + 1..]);
            let derivative = others.try_fold(one.clone(), |product, other| {
                product.checked_mul(&x.checked_sub(other)?)
            })?;
            let weight = value.to_ball().checked_div(&derivative)?;
            // Horner's rule gives the coefficients of the quotient by X − x, from the top.
            let mut quotient = Ball::exact_zero(ring);
            for (total, c) in sum.iter_mut().zip(&vanishing.coefficients[1..]).rev() {
                quotient = quotient.checked_mul(x)?.checked_add(c)?;
                *total = total.checked_add(&quotient.checked_mul(&weight)?)?;
            }
        }
        Ok(Self::collect(ring, sum))
    }
}
