//! Matrices of tracked numbers. Each is a matrix C of centres plus a matrix h of terms, and lies in a matrix B
//! of balls.
//!
//! A result is that of C, plus its exact change written as a product that is linear in h. Where a factor of
//! that depends on h too, it is replaced by its ball on B, whose error then bounds the terms with two errors.

use super::Tracked;
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::entry::{Operations, forward_operations};
use crate::matrix::{Balls, Const, Dim, Entry, Matrix};
use crate::ring::Ring;

type Numbers<R, K, Rows, Cols> = Matrix<Tracked<R, K>, Rows, Cols>;

impl<R: Ring, K: Dim> crate::matrix::scalar::Number for Tracked<R, K> {}

impl<R: Ring, K: Dim> Entry for Tracked<R, K> {
    type Ring = R;
}

impl<R: Ring, K: Dim> Operations for Tracked<R, K> {
    forward_operations!(|ring| Ball::exact_zero(ring).into(), |ring| {
        Ball::exact_one(ring).into()
    });

    fn from_coefficients(ring: R, coefficients: &[Ball<R>]) -> Result<Self> {
        Ball::from_coefficients(ring, coefficients).map(Self::from)
    }
}

/// The entries, for [`Sources::iterate`](super::Sources::iterate).
impl<R: Ring, K: Dim, Rows: Dim, Cols: Dim> AsMut<[Tracked<R, K>]> for Numbers<R, K, Rows, Cols> {
    fn as_mut(&mut self) -> &mut [Tracked<R, K>] {
        self.as_mut_slice()
    }
}

/// The result of [`TrackedMatrix::lu`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TrackedLu<R: Ring, K: Dim, D: Dim> {
    l: Numbers<R, K, D, D>,
    u: Numbers<R, K, D, D>,
}

impl<R: Ring, K: Dim, D: Dim> TrackedLu<R, K, D> {
    /// It has exact ones on its diagonal.
    pub fn l(&self) -> &Numbers<R, K, D, D> {
        &self.l
    }

    /// It is upper triangular.
    pub fn u(&self) -> &Numbers<R, K, D, D> {
        &self.u
    }
}

pub trait Sealed {}

impl<R: Ring, K: Dim, D: Dim> Sealed for Numbers<R, K, D, D> {}

/// The operations on a square [`Matrix`] of tracked numbers, besides its sums and products. The trait is sealed.
///
/// Each has the errors of its namesake on the matrix of [their balls](Tracked::to_ball), and at least its digits.
///
/// ```
/// use dvr::tracked::{Sources, Tracked, TrackedMatrix};
/// use dvr::{Const, Qp, SMatrix, ZpRing};
///
/// let m = SMatrix::<Qp<5, 20>, 2, 2>::from([[1, 1], [1, 26]]).with_precision(8);
/// assert_eq!(m.inverse()?.inverse()?.precision(), Some(4));
/// let tracked = Sources::new(ZpRing::new(), Const::<4>).matrix(&m)?;
/// assert_eq!(tracked.inverse()?.inverse()?.map(Tracked::to_ball), m);
/// # Ok::<(), dvr::Error>(())
/// ```
pub trait TrackedMatrix<R: Ring, K: Dim, D: Dim>: Sealed {
    /// The determinant.
    fn det(&self) -> Result<Tracked<R, K>>;

    /// The inverse.
    fn inverse(&self) -> Result<Numbers<R, K, D, D>>;

    /// The X with M·X = `rhs`.
    fn solve<Cols: Dim>(&self, rhs: &Numbers<R, K, D, Cols>) -> Result<Numbers<R, K, D, Cols>>;

    /// M = L·U. Unlike [`Matrix::lu`], it also needs every lift to be invertible.
    fn lu(&self) -> Result<TrackedLu<R, K, D>>;

    /// The coefficients of det(X − M) but its leading 1, constant term first.
    fn charpoly(&self) -> Result<Numbers<R, K, D, Const<1>>>;
}

fn balls<R: Ring, K: Dim, Rows: Dim, Cols: Dim>(
    matrix: &Numbers<R, K, Rows, Cols>,
) -> Balls<R, Rows, Cols> {
    matrix.map(Tracked::to_ball)
}

fn centres<R: Ring, K: Dim, Rows: Dim, Cols: Dim>(
    matrix: &Numbers<R, K, Rows, Cols>,
) -> Balls<R, Rows, Cols> {
    matrix.map(|entry| entry.centre.clone())
}

fn terms<R: Ring, K: Dim, Rows: Dim, Cols: Dim>(
    matrix: &Numbers<R, K, Rows, Cols>,
) -> Numbers<R, K, Rows, Cols> {
    matrix.map(|entry| Tracked {
        centre: Ball::exact_zero(matrix.ring),
        terms: entry.terms.clone(),
    })
}

fn constants<R: Ring, K: Dim, Rows: Dim, Cols: Dim>(
    matrix: &Balls<R, Rows, Cols>,
) -> Numbers<R, K, Rows, Cols> {
    matrix.map(|entry| entry.clone().into())
}

/// The result on the centres plus its change, unless that on the balls is better.
fn changed<R: Ring, K: Dim, Rows: Dim, Cols: Dim>(
    on_centres: &Balls<R, Rows, Cols>,
    change: &Numbers<R, K, Rows, Cols>,
    on_balls: &Balls<R, Rows, Cols>,
) -> Result<Numbers<R, K, Rows, Cols>> {
    Matrix::try_build(change.ring, change.rows, change.cols, |i, j| {
        let sum = Tracked::from(on_centres[(i, j)].clone()).checked_add(&change[(i, j)])?;
        Ok(sum.or_better(&on_balls[(i, j)]))
    })
}

/// value + trace(gradient·h). Changing one entry at a time, a polynomial that has degree 1 in each changes by
/// that entry of h times its derivative at a matrix in B.
fn plus_trace<R: Ring, K: Dim, D: Dim>(
    value: Ball<R>,
    gradient: &Balls<R, D, D>,
    matrix: &Numbers<R, K, D, D>,
) -> Result<Tracked<R, K>> {
    let mut sum = Tracked::from(value);
    let d = matrix.nrows();
    (0..d * d).for_each(|index| {
        sum.add_multiple(
            &matrix[(index / d, index % d)],
            &gradient[(index % d, index / d)],
        )
    });
    sum.normalized()
}

impl<R: Ring, K: Dim, D: Dim> TrackedMatrix<R, K, D> for Numbers<R, K, D, D> {
    fn det(&self) -> Result<Tracked<R, K>> {
        let whole = balls(self);
        let on_balls = whole.det()?;
        Ok(plus_trace(centres(self).det()?, &whole.adjugate()?, self)?.or_better(&on_balls))
    }

    /// The change is −B⁻¹·h·C⁻¹.
    fn inverse(&self) -> Result<Self> {
        let (on_balls, on_centres) = (balls(self).inverse()?, centres(self).inverse()?);
        let half = terms(self).checked_mul(&constants(&-&on_centres))?;
        changed(
            &on_centres,
            &constants(&on_balls).checked_mul(&half)?,
            &on_balls,
        )
    }

    /// The change is B⁻¹·(the terms of `rhs` − h·X).
    fn solve<Cols: Dim>(&self, rhs: &Numbers<R, K, D, Cols>) -> Result<Numbers<R, K, D, Cols>> {
        let whole = balls(self);
        let (on_balls, on_centres) = (
            whole.solve(&balls(rhs))?,
            centres(self).solve(&centres(rhs))?,
        );
        let residual =
            terms(rhs).checked_sub(&terms(self).checked_mul(&constants(&on_centres))?)?;
        changed(
            &on_centres,
            &constants(&whole.inverse()?).checked_mul(&residual)?,
            &on_balls,
        )
    }

    /// With L′·U′ on B, L′⁻¹·h·U⁻¹ is U′·U⁻¹ − L′⁻¹·L. Its two triangles give the two changes.
    fn lu(&self) -> Result<TrackedLu<R, K, D>> {
        let factors = |matrix: Balls<R, D, D>| {
            matrix
                .lu()
                .map(|lu| [lu.l().to_matrix(), lu.u().to_matrix()])
        };
        let ([l_of_balls, u_of_balls], [l, u]) = (factors(balls(self))?, factors(centres(self))?);
        let half = terms(self).checked_mul(&constants(&u.inverse()?))?;
        let both = constants(&l_of_balls.inverse()?).checked_mul(&half)?;
        let triangle = |is_lower: bool| -> Self {
            Matrix::build(self.ring, self.rows, self.cols, |i, j| {
                match (i > j) == is_lower {
                    true => both[(i, j)].clone(),
                    false => Ball::exact_zero(self.ring).into(),
                }
            })
        };
        Ok(TrackedLu {
            l: changed(
                &l,
                &constants(&l_of_balls).checked_mul(&triangle(true))?,
                &l_of_balls,
            )?,
            u: changed(
                &u,
                &triangle(false).checked_mul(&constants(&u))?,
                &u_of_balls,
            )?,
        })
    }

    /// The gradient of each coefficient is minus that of the adjugate of X − M.
    fn charpoly(&self) -> Result<Numbers<R, K, D, Const<1>>> {
        let whole = balls(self);
        let (on_balls, on_centres) = (whole.charpoly()?, centres(self).charpoly()?);
        let mut coefficients = Matrix::zeros(self.ring, self.rows, Const);
        let mut gradient = Balls::zeros(self.ring, self.rows, self.cols);
        for power in (0..self.nrows()).rev() {
            gradient = whole.checked_mul(&gradient)?;
            let above = on_balls.coefficient(power + 1);
            for i in 0..self.nrows() {
                gradient[(i, i)] = gradient[(i, i)].checked_sub(&above)?;
            }
            let coefficient = plus_trace(on_centres.coefficient(power), &gradient, self)?;
            coefficients[(power, 0)] = coefficient.or_better(&on_balls.coefficient(power));
        }
        Ok(coefficients)
    }
}
