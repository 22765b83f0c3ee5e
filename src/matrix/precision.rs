//! What the digits of a matrix say, and the same matrix with fewer of them.

use super::entry::check_rings;
use super::{Dim, Matrix, Scalar};
use crate::error::Result;
use crate::field::Ball;
use crate::ring::transfer::check_same_field;
use crate::ring::{Element, Ring, SeriesRing, ZpRing};

/// # Precision and comparison
impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// The same matrix over the fraction field.
    #[doc(alias = "change_ring")]
    pub fn to_balls(&self) -> Matrix<Ball<T::Ring>, Rows, Cols> {
        self.map(T::to_ball)
    }

    /// The least precision of an entry, or `None` if all are exact. To compare it, use
    /// [`has_precision_at_least`](Self::has_precision_at_least).
    pub fn precision(&self) -> Option<i64> {
        self.iter()
            .filter_map(|entry| entry.to_ball().precision())
            .min()
    }

    /// Whether every entry is known modulo π^k, as an exact one is.
    pub fn has_precision_at_least(&self, k: i64) -> bool {
        self.iter()
            .all(|entry| entry.to_ball().has_precision_at_least(k))
    }

    /// The least valuation of an entry, which all lifts share, or `None` if the digits do not show it.
    ///
    /// ```
    /// # use dvr::{Qp, SMatrix};
    /// let m: SMatrix<Qp<5, 4>, 1, 2> = "[25, 5 + O(5^3)]".parse()?;
    /// assert_eq!((m.valuation(), m.with_precision(1).valuation()), (Some(1), None));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn valuation(&self) -> Option<i64> {
        let known = self.iter().filter_map(|entry| entry.to_ball().valuation());
        known
            .min()
            .filter(|&least| self.has_valuation_at_least(least))
    }

    /// The same matrix over a ring with another N, or another storage; see [`Ball::to_ring`].
    ///
    /// # Errors
    /// As there.
    #[doc(alias = "change_precision")]
    pub fn to_ring<S: Ring>(&self, ring: S) -> Result<Matrix<Ball<S>, Rows, Cols>> {
        check_rings(self.ring, self.as_slice())?;
        check_same_field(self.ring, ring)?;
        self.try_map(ring, |entry| entry.to_ball().transfer(ring))
    }

    /// Whether every entry of every lift has valuation k or more.
    pub fn has_valuation_at_least(&self, k: i64) -> bool {
        self.iter()
            .all(|entry| entry.to_ball().has_valuation_at_least(k))
    }

    /// Each entry plus O(π^precision); see [`Ball::with_precision`].
    #[doc(alias = "add_bigoh")]
    pub fn with_precision(&self, precision: i64) -> Matrix<Ball<T::Ring>, Rows, Cols> {
        self.map(|entry| entry.to_ball().with_precision(precision))
    }

    /// Whether the two have a lift in common. They do not if their shapes or rings differ.
    pub fn overlaps<U: Scalar<Ring = T::Ring>>(&self, other: &Matrix<U, Rows, Cols>) -> bool {
        let mut pairs = self.iter().zip(other);
        (self.ring, self.shape()) == (other.ring, other.shape())
            && pairs.all(|(a, b)| a.to_ball().overlaps(&b.to_ball()))
    }

    /// Whether the zero matrix is one of its lifts.
    pub fn contains_zero(&self) -> bool {
        self.iter().all(|entry| entry.to_ball().contains_zero())
    }

    /// Whether the identity is one of its lifts. So is it of a matrix with no digits: a test should
    /// also check the precision.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let a = SMatrix::<Zp<5, 8>, 2, 2>::from([[5, 1], [10, 7]]);
    /// assert!((a.to_balls() * a.inverse()?).contains_identity());
    /// # Ok::<(), dvr::Error>(())
    /// ```
    #[doc(alias = "is_identity")]
    pub fn contains_identity(&self) -> bool {
        let holds = |i: usize, j: usize| {
            let expected = Ball::integer(self.ring, u8::from(i == j));
            self[(i, j)].to_ball().overlaps(&expected)
        };
        self.is_square() && (0..self.nrows()).all(|i| (0..self.ncols()).all(|j| holds(i, j)))
    }
}

macro_rules! static_precision {
    ($($ring:ident),*) => {$(
        impl<const P: u64, const N: usize, S, Rows: Dim, Cols: Dim>
            Matrix<Element<$ring<P, N, S>>, Rows, Cols>
        where
            $ring<P, N, S>: Ring,
        {
            /// The same matrix to M ≤ N digits. A larger M does not compile.
            pub fn truncate<const M: usize>(&self) -> Matrix<Element<$ring<P, M>>, Rows, Cols>
            where
                $ring<P, M>: Ring,
            {
                self.map_into($ring::new(), |entry| entry.truncate::<M>())
            }

            /// The lift to M ≥ N digits whose new digits are zero. A smaller M does not compile.
            pub fn lift<const M: usize>(&self) -> Matrix<Element<$ring<P, M>>, Rows, Cols>
            where
                $ring<P, M>: Ring,
            {
                self.map_into($ring::new(), |entry| entry.lift::<M>())
            }
        }
    )*};
}

static_precision!(ZpRing, SeriesRing);
