//! Slopes, roots, factors, eigenvalues and invariant subspaces. They are methods of [`Matrix`](crate::Matrix) and [`Poly`].

mod eigen;
#[cfg(feature = "factors")]
mod factors;
mod hensel;
pub(crate) mod isolation;
mod polygon;
mod roots;
mod slopes;
#[cfg(feature = "factors")]
mod split;

#[cfg(feature = "exact")]
pub(crate) use eigen::simple_pairs;
pub use eigen::{Eigen, Eigenpair};
#[cfg(all(feature = "exact", feature = "factors"))]
pub(crate) use factors::By;
#[cfg(feature = "factors")]
pub use factors::PolyFactor;
pub use num_rational::Ratio;
pub use polygon::{NewtonPolygon, Segment};
pub use roots::{Cluster, Roots};
#[cfg(feature = "exact")]
pub(crate) use slopes::monic;
#[cfg(feature = "factors")]
pub use split::Subspace;
#[cfg(all(feature = "exact", feature = "factors"))]
pub(crate) use split::kernels_of;

use crate::factor::Charpoly;
use crate::matrix::Dim;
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
