//! Eigenvalues and eigenvectors. `docs/spectrum.md` has the proofs.
//!
//! The eigenvalues of one lift are the `starts`. Three ways show which hold for every lift, from the
//! cheapest: `together` for most, the `certifier` for one at a time, and `clusters` for the rest.

mod certifier;
mod clusters;
mod newton;
mod starts;
mod together;

use std::vec::Vec;

use certifier::{Certifier, kernel_vector};
use clusters::Discs;
use starts::{Starts, random_lift};

use super::roots::{Cluster, Roots, sort_key};
use crate::error::{Error, Result};
use crate::field::Ball;
use crate::limits::constants::EIGEN_PRODUCTS;
use crate::matrix::{AnyBalls, DMatrix, Dim, Matrix, Scalar};
use crate::ring::{AnyRing, Context, Ring, roomy};

/// For every lift of a matrix M, a simple eigenvalue λ and its two eigenvectors.
///
/// One entry of each vector is an exact 1: one of least valuation, unless that may vanish for some
/// lift. If the digits show no entry that never does, all are O(π^0), and hold a vector that π does
/// not divide.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Eigenpair<R: Ring> {
    pub(crate) value: Ball<R>,
    pub(crate) right: DMatrix<Ball<R>>,
    pub(crate) left: DMatrix<Ball<R>>,
}

impl<R: Ring> Eigenpair<R> {
    /// λ.
    pub fn value(&self) -> &Ball<R> {
        &self.value
    }

    /// The column w with M·w = λ·w.
    pub fn right(&self) -> &DMatrix<Ball<R>> {
        &self.right
    }

    /// The row u with u·M = λ·u.
    pub fn left(&self) -> &DMatrix<Ball<R>> {
        &self.left
    }
}

/// The result of [`Matrix::eigen`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Eigen<R: Ring> {
    pub(crate) pairs: Vec<Eigenpair<R>>,
    pub(crate) clusters: Vec<Cluster<R>>,
    pub(crate) others: usize,
}

impl<R: Ring> Eigen<R> {
    /// The eigenpairs, in order of the eigenvalues' valuations, and then of their digits.
    pub fn pairs(&self) -> &[Eigenpair<R>] {
        &self.pairs
    }

    /// The eigenvalues that the digits do not isolate, in the same order.
    pub fn clusters(&self) -> &[Cluster<R>] {
        &self.clusters
    }

    /// The number of eigenvalues that are not in `pairs`: those in clusters, and those that are outside
    /// the field for every lift.
    pub fn others(&self) -> usize {
        self.others
    }

    /// The same result, with each ball replaced by one over `ring` that holds it.
    pub(crate) fn try_map<S: Ring>(
        &self,
        ring: S,
        map: impl Fn(&Ball<R>) -> Result<Ball<S>>,
    ) -> Result<Eigen<S>> {
        let pair = |pair: &Eigenpair<R>| {
            Ok(Eigenpair {
                value: map(&pair.value)?,
                right: pair.right.try_map(ring, &map)?,
                left: pair.left.try_map(ring, &map)?,
            })
        };
        let clusters = self.clusters.iter().map(|cluster| cluster.try_map(&map));
        Ok(Eigen {
            pairs: self.pairs.iter().map(pair).collect::<Result<_>>()?,
            clusters: clusters.collect::<Result<_>>()?,
            others: self.others,
        })
    }
}

/// # Eigenvalues and slopes
impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// The simple eigenvalues in the fraction field that the digits isolate, with right and left
    /// eigenvectors. Every digit holds for every lift. To find the others, [`embed`](Ball::embed)
    /// the matrix in an extension.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// // Roots of the characteristic polynomial would have 5 digits: 1 and 26 are close.
    /// let m = SMatrix::<Zp<5, 7>, 2, 2>::from([[1, 0], [25, 26]]);
    /// let eigen = m.eigen()?;
    /// assert_eq!(eigen.pairs()[1].value().to_string(), "1 + 5^2 + O(5^7)");
    /// assert_eq!(eigen.pairs()[1].right()[(0, 0)].to_string(), "O(5^5)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the matrix is not square, or an exponent passes its limit. Also [`Limit`](Error::Limit) if
    /// telling the eigenvalues apart takes [too much work](crate::limits::EIGEN_PRODUCTS).
    pub fn eigen(&self) -> Result<Eigen<T::Ring>> {
        self.side()?;
        self.frame()?;
        let ring = self.ring;
        let found = self.with_balls(|balls| eigen(&balls.on_heap(ring.to_any())))?;
        found.try_map(ring, |ball| Ok(ball.in_storage(ring)))
    }

    /// The values and clusters of [`eigen`](Self::eigen), without the work for the vectors.
    ///
    /// ```
    /// # use dvr::{SMatrix, Zp};
    /// let m = SMatrix::<Zp<7, 4>, 3, 3>::from([[3, 1, 1], [1, 3, 1], [1, 1, 3]]);
    /// let values = m.eigenvalues()?;
    /// assert_eq!(values.simple()[0].to_string(), "5 + O(7^4)");
    /// let double = &values.clusters()[0];
    /// assert_eq!((double.disc().to_string(), double.count()), ("2 + O(7^4)".into(), 2));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for `eigen`.
    pub fn eigenvalues(&self) -> Result<Roots<T::Ring>> {
        self.side()?;
        self.frame()?;
        let ring = self.ring;
        let found = self.with_balls(|balls| eigenvalues(&balls.on_heap(ring.to_any())))?;
        found.try_map(|value| Ok(value.in_storage(ring)))
    }
}

fn too_much_work() -> Error {
    Error::Limit {
        what: "the work for the digits of the eigenvalues, in products of words,",
        most: EIGEN_PRODUCTS,
    }
}

/// A simple eigenvalue of every lift, and the only one in its ball.
struct Found {
    value: Ball<AnyRing>,
    /// The right vector and the left one, both as columns, as far as they came with it.
    vectors: [Option<AnyBalls>; 2],
}

/// Where a vector may have its 1.
struct Anchors {
    /// The largest entry. Users expect it, but it may be made of one lift's random digits.
    largest: usize,
    /// That of the largest term in the product with the other vector. No diagonal conjugation changes it.
    safest: usize,
}

/// From the valuations of a vector, and of the one on the other side.
fn anchors(vector: &[i64], dual: &[i64]) -> Anchors {
    let places = 0..vector.len();
    let safest = places
        .clone()
        .min_by_key(|&i| (vector[i] + dual[i], vector[i]));
    let safest = safest.unwrap_or(0);
    let largest = places.min_by_key(|&i| (vector[i], i != safest));
    Anchors {
        largest: largest.unwrap_or(0),
        safest,
    }
}

/// The simple eigenvalues, over a ring with digits to spare.
fn simple_values(matrix: &AnyBalls, wants_vectors: bool) -> Result<Vec<Found>> {
    if matrix.nrows() == 0 {
        return Ok(Vec::new());
    }
    let ring = roomy(matrix.ring);
    let lift = random_lift(matrix, 0)?;
    let starts = Starts::new(matrix, &lift)?;
    let settled = together::settle(matrix, &lift, &starts, wants_vectors)?;
    let open = starts
        .roots
        .iter()
        .zip(&settled)
        .filter(|(_, found)| found.is_none());
    let open: Vec<_> = open.map(|(root, _)| root).collect();
    let mut found: Vec<_> = settled.into_iter().flatten().collect();
    if open.is_empty() {
        return Ok(found);
    }
    let other = starts.of_other_lift(&random_lift(matrix, 1)?)?;
    let wide = matrix.try_map(ring, |entry| entry.transfer(ring))?;
    let discs = Discs {
        matrix: &wide,
        digits: matrix.ring.precision(),
    };
    let certifier = Certifier::new(
        wide.clone(),
        lift.try_map(ring, |entry| entry.transfer(ring))?,
    )?;
    for root in open {
        if !starts.may_be_isolated(root, &other)? {
            continue;
        }
        let start = root.transfer(ring)?.centre()?;
        // An eigenvalue may be isolated though its vectors are too vague for Newton's method.
        let next = match certifier.certified(&start)? {
            None => discs.nearest(&start)?.map(Found::alone),
            certified => certified,
        };
        found.extend(next.filter(|next| !found.iter().any(|old| old.value.overlaps(&next.value))));
    }
    Ok(found)
}

impl Found {
    fn alone(value: Ball<AnyRing>) -> Self {
        Self {
            value,
            vectors: [None, None],
        }
    }

    fn into_pair(self, matrix: &AnyBalls) -> Result<Eigenpair<AnyRing>> {
        let narrow = |ball: &Ball<AnyRing>| ball.transfer(matrix.ring);
        let value = narrow(&self.value)?;
        let [right, left] = self
            .vectors
            .map(|side| Some(side?.try_map(matrix.ring, narrow)));
        let left = left.unwrap_or_else(|| kernel_vector(&matrix.transpose(), &value))?;
        Ok(Eigenpair {
            right: right.unwrap_or_else(|| kernel_vector(matrix, &value))?,
            left: left.transpose(),
            value,
        })
    }
}

/// Adds the simple eigenvalues that only the search for clusters shows, and gives the others.
fn clusters_beside(matrix: &AnyBalls, found: &mut Vec<Found>) -> Result<Roots<AnyRing>> {
    if found.len() == matrix.nrows() {
        return Ok(Roots::none());
    }
    let ring = roomy(matrix.ring);
    let discs = Discs {
        matrix: &matrix.try_map(ring, |entry| entry.transfer(ring))?,
        digits: matrix.ring.precision(),
    };
    let known: Vec<_> = found.iter().map(|found| found.value.clone()).collect();
    let mut others = discs.others(&known)?;
    found.extend(others.simple.drain(..).map(Found::alone));
    Ok(others.try_map(|disc| disc.transfer(matrix.ring))?.sorted())
}

fn pairs_of(matrix: &AnyBalls, found: Vec<Found>) -> Result<Vec<Eigenpair<AnyRing>>> {
    let pairs = found.into_iter().map(|found| found.into_pair(matrix));
    let mut pairs = pairs.collect::<Result<Vec<_>>>()?;
    pairs.sort_by_cached_key(|pair| sort_key(&pair.value));
    Ok(pairs)
}

/// The pairs of `eigen`, for a caller who knows the other eigenvalues.
#[cfg(feature = "exact")]
pub(crate) fn simple_pairs(matrix: &AnyBalls) -> Result<Vec<Eigenpair<AnyRing>>> {
    pairs_of(matrix, simple_values(matrix, true)?)
}

fn eigen(matrix: &AnyBalls) -> Result<Eigen<AnyRing>> {
    let mut found = simple_values(matrix, true)?;
    Ok(Eigen {
        clusters: clusters_beside(matrix, &mut found)?.clusters,
        others: matrix.nrows() - found.len(),
        pairs: pairs_of(matrix, found)?,
    })
}

fn eigenvalues(matrix: &AnyBalls) -> Result<Roots<AnyRing>> {
    let mut found = simple_values(matrix, false)?;
    let mut roots = clusters_beside(matrix, &mut found)?;
    let values = found.iter().map(|found| found.value.transfer(matrix.ring));
    roots.simple = values.collect::<Result<_>>()?;
    Ok(roots.sorted())
}
