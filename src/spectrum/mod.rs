//! Slopes, roots and eigenvalues. They are methods of [`Matrix`] and [`Poly`].

mod eigen;
mod eigenpair;
mod hensel;
mod polygon;
mod roots;

pub use eigen::Eigen;
pub use eigenpair::Eigenpair;
pub use num_rational::Ratio;
pub use polygon::{NewtonPolygon, Segment};
pub use roots::{Cluster, Roots};

use crate::error::Result;
use crate::factor::Charpoly;
use crate::matrix::{Dim, Matrix, Scalar};
use crate::poly::Poly;
use crate::ring::Ring;

/// As its [`to_poly`](Charpoly::to_poly).
impl<R: Ring, D: Dim> core::fmt::Display for Charpoly<R, D> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        self.to_poly().fmt(f)
    }
}

impl<R: Ring, D: Dim> Charpoly<R, D> {
    /// det(X − M).
    pub fn to_poly(&self) -> Poly<R> {
        Poly::collect(self.ring(), self.coefficients())
    }

    /// det(1 − X·M): the numerator of a zeta function, or a characteristic series.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<5, 2>, 1, 1>::from([[-2]]);
    /// assert_eq!(m.charpoly()?.to_reversed_poly().to_string(), "(2 + O(5^2))*X + 1");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    pub fn to_reversed_poly(&self) -> Poly<R> {
        Poly::collect(self.ring(), self.coefficients().rev())
    }
}

impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// The Newton polygon of the [characteristic polynomial](Self::charpoly): the valuations of the
    /// eigenvalues that hold for every lift, and a lower bound for the rest.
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
        self.charpoly()?.to_poly().newton_polygon()
    }
}
