//! The slopes of a matrix, and the polynomial of balls that shows them.

use super::polygon::NewtonPolygon;
use crate::error::Result;
use crate::factor::sharp::{Sharp, sharpen_further};
use crate::factor::{Coefficient, generic_charpoly};
use crate::field::Ball;
use crate::limits::constants::EIGEN_PRODUCTS;
use crate::matrix::{AnyBalls, Dim, Matrix, Scalar};
use crate::poly::Poly;
use crate::ring::{AnyRing, Context};

impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// The Newton polygon of the characteristic polynomial: the valuations of the eigenvalues that hold
    /// for every lift, and a lower bound for the rest. Within the
    /// [limit](crate::limits::EIGEN_PRODUCTS) on its work, it has every slope that Rouché's test proves.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 4>, 3, 3>::from([[0, 1, 0], [5, 0, 0], [0, 0, 0]]);
    /// let polygon = m.slopes()?;
    /// let slope = polygon.slopes().next().unwrap();
    /// assert_eq!((slope.valuation().to_string(), slope.multiplicity()), ("1/2".into(), 2));
    /// assert_eq!(polygon.undecided(), 1);
    /// assert_eq!(polygon.undecided_at_least(), Some(4.into()));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `charpoly`.
    pub fn slopes(&self) -> Result<NewtonPolygon> {
        self.side()?;
        self.frame()?;
        self.with_balls(|balls| slopes(&balls.on_heap(self.ring.to_any())))
    }
}

fn slopes(matrix: &AnyBalls) -> Result<NewtonPolygon> {
    let is_enough =
        |poly: &Poly<AnyRing>| poly.newton_polygon().is_ok_and(|found| found.is_certain());
    sharp_charpoly(matrix, 1, is_enough)?.poly.newton_polygon()
}

pub(super) struct SharpCharpoly {
    pub poly: Poly<AnyRing>,
    /// Whether the limit on the work may have kept digits from it.
    pub is_cut_short: bool,
}

/// The characteristic polynomial with Rouché's bound, and up to so many significant digits. It spares
/// the work for that bound if a cheaper one `is_enough`.
pub(super) fn sharp_charpoly(
    matrix: &AnyBalls,
    significant: u32,
    is_enough: impl Fn(&Poly<AnyRing>) -> bool,
) -> Result<SharpCharpoly> {
    let ring = matrix.ring;
    let values =
        |found: &[Coefficient<AnyRing>]| monic(ring, found.iter().map(|c| c.value.clone()));
    let whole = |poly| SharpCharpoly {
        poly,
        is_cut_short: false,
    };
    if matrix.unequal().is_none() && matrix.nrows() > 0 {
        if let Some(found) = generic_charpoly(matrix, matrix.frame()?) {
            return Ok(whole(monic(ring, found?.iter().cloned())));
        }
        let sharp = Sharp::new(matrix, significant, EIGEN_PRODUCTS)?;
        if let Some(sharp) = sharp.filter(|sharp| !sharp.is_cut_short) {
            let cheap = values(&sharp.by_smith()?);
            return Ok(whole(match is_enough(&cheap) {
                true => cheap,
                false => values(&sharp.by_rouche()?),
            }));
        }
    }
    let mut lower = matrix.charpoly()?.lower().to_vec();
    Ok(SharpCharpoly {
        is_cut_short: !sharpen_further(matrix, &mut lower, significant)?,
        poly: values(&lower),
    })
}

/// X^d + c_1·X^(d−1) + … + c_d.
pub(crate) fn monic(
    ring: AnyRing,
    lower: impl IntoIterator<Item = Ball<AnyRing>, IntoIter: DoubleEndedIterator>,
) -> Poly<AnyRing> {
    Poly::collect(ring, lower.into_iter().rev().chain([Ball::exact_one(ring)]))
}
