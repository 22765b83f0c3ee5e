//! The simple eigenvalues of a matrix: those of one lift are the starts, and `eigenpair` shows
//! which hold for all.

use std::vec::Vec;

use rand::rngs::Xoshiro256PlusPlus;
use rand_core::SeedableRng;

use super::eigenpair::{Eigenpair, Solution, anchored, minus_scalar, rough_vector};
use super::roots::{Roots, isolate, sort_key};
use crate::error::Result;
use crate::factor::rough_charpoly;
use crate::field::{Ball, INFINITY};
use crate::limits::constants::WORKING_PRODUCTS;
use crate::matrix::{AnyBalls, Dim, Matrix, Scalar};
use crate::poly::Poly;
use crate::ring::{AnyRing, Context, Ladder, Ring, Size, roomy};

/// The result of [`Matrix::eigen`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Eigen<R: Ring> {
    pairs: Vec<Eigenpair<R>>,
    others: usize,
}

impl<R: Ring> Eigen<R> {
    /// The eigenpairs, in order of the eigenvalues' valuations, and then of their digits.
    pub fn pairs(&self) -> &[Eigenpair<R>] {
        &self.pairs
    }

    /// The number of eigenvalues that are left: outside the field, multiple, or not isolated by the
    /// digits.
    pub fn others(&self) -> usize {
        self.others
    }
}

/// # Eigenvalues and slopes
impl<T: Scalar, D: Dim> Matrix<T, D, D> {
    /// The simple eigenvalues in the fraction field that the digits isolate, with right and left
    /// eigenvectors. Every digit holds for every lift. To find the others, [`embed`](Ball::embed)
    /// the matrix in an extension. Each eigenvalue costs some ten linear systems.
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
    /// If the matrix is not square, or an exponent passes its limit.
    pub fn eigen(&self) -> Result<Eigen<T::Ring>> {
        self.side()?;
        self.frame()?;
        let ring = self.ring;
        let found = self.with_balls(|balls| eigen(&balls.on_heap(ring.to_any())))?;
        let vector = |vector: &AnyBalls| vector.in_storage(ring, vector.rows, vector.cols);
        let pair = |pair: &Eigenpair<AnyRing>| Eigenpair {
            value: pair.value.in_storage(ring),
            right: vector(&pair.right),
            left: vector(&pair.left),
        };
        Ok(Eigen {
            pairs: found.pairs.iter().map(pair).collect(),
            others: found.others,
        })
    }
}

fn eigen(matrix: &AnyBalls) -> Result<Eigen<AnyRing>> {
    let d = matrix.nrows();
    let mut pairs: Vec<Eigenpair<AnyRing>> = Vec::new();
    if d == 0 {
        return Ok(Eigen { pairs, others: 0 });
    }
    let lift = random_lift(matrix, roomy(matrix.ring))?;
    let starts = roots_of_lift(&lift, matrix.ring.precision())?;
    let certifier = Certifier::new(matrix, lift)?;
    let mut values: Vec<Ball<AnyRing>> = Vec::new();
    for start in starts.simple() {
        let start = start.transfer(certifier.lift.ring)?.centre()?;
        let [right, left] = certifier.solutions(&start);
        let found = [&right, &left].into_iter().flatten();
        let best = found
            .map(|solution| &solution.value)
            .max_by_key(|value| value.bound());
        // Balls that overlap are nested, and each holds one eigenvalue.
        let Some(best) = best.filter(|best| !values.iter().any(|value| value.overlaps(best)))
        else {
            continue;
        };
        let narrow = |ball: &Ball<AnyRing>| ball.transfer(matrix.ring);
        let value = narrow(best)?;
        let vector = |solution: &Option<Solution<_>>, matrix: &AnyBalls| match solution {
            Some(solution) if solution.value.overlaps(best) => {
                solution.vector.try_map(matrix.ring, narrow)
            }
            _ => kernel_vector(matrix, &value),
        };
        pairs.push(Eigenpair {
            right: vector(&right, matrix)?,
            left: vector(&left, &matrix.transpose())?.transpose(),
            value,
        });
        values.push(best.clone());
    }
    if pairs.len() + starts.outside() < d {
        add_roots(matrix, &mut pairs)?;
    }
    pairs.sort_by_cached_key(|pair| sort_key(&pair.value));
    Ok(Eigen {
        others: d - pairs.len(),
        pairs,
    })
}

/// An eigenvalue may be isolated though its vector is too vague for Newton's method.
fn add_roots(matrix: &AnyBalls, pairs: &mut Vec<Eigenpair<AnyRing>>) -> Result<()> {
    for root in matrix.charpoly()?.to_poly().roots()?.simple() {
        if !pairs.iter().any(|pair| pair.value.overlaps(root)) {
            pairs.push(Eigenpair {
                value: root.clone(),
                right: kernel_vector(matrix, root)?,
                left: kernel_vector(&matrix.transpose(), root)?.transpose(),
            });
        }
    }
    Ok(())
}

/// A column that holds an eigenvector of every lift, for a ball that holds an eigenvalue.
fn kernel_vector(matrix: &AnyBalls, value: &Ball<AnyRing>) -> Result<AnyBalls> {
    let ring = matrix.ring;
    let kernel = minus_scalar(matrix, value)?.kernel()?;
    let basis = kernel.basis().to_dynamic();
    let known = basis.iter().filter_map(Ball::valuation).min();
    let anchor = basis.iter().position(|entry| entry.valuation() == known);
    match anchor.filter(|_| basis.ncols() == 1) {
        Some(anchor) => anchored(basis.as_slice(), anchor),
        None => Matrix::try_build(ring, matrix.nrows(), 1, |_, _| Ball::big_o(ring, 0)),
    }
}

/// An exact matrix inside the balls, whose unknown digits are random.
fn random_lift(matrix: &AnyBalls, ring: AnyRing) -> Result<AnyBalls> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
    matrix.try_map(ring, |entry| {
        let Some(known) = entry.relative_precision() else {
            return entry.transfer(ring);
        };
        let shift = entry.least_valuation();
        Ball::exact(ring, entry.random_lift(ring, shift, known, &mut rng), shift)
    })
}

/// The eigenvalues of an exact matrix, with more and more working digits, until each has `digits`
/// significant ones. Telling d of them apart may take d times as many.
fn roots_of_lift(lift: &AnyBalls, digits: u32) -> Result<Roots<AnyRing>> {
    let d = lift.nrows() as u64;
    let words = (WORKING_PRODUCTS / d.pow(3)).isqrt();
    let most = Size::of(lift.ring)
        .digits_in(words)
        .min((d + 1) * u64::from(lift.ring.precision()));
    let mut wider = Ladder::above(lift.ring, most);
    let mut ring = lift.ring;
    loop {
        let lower = rough_charpoly(&lift.try_map(ring, |entry| entry.transfer(ring))?)?;
        let coefficients = lower.into_iter().rev().chain([Ball::exact_one(ring)]);
        let roots = isolate(&Poly::collect(ring, coefficients))?;
        let are_found = roots
            .simple()
            .iter()
            .all(|root| root.contains_zero() || root.has_significant(digits))
            && roots
                .clusters()
                .iter()
                .all(|cluster| cluster.disc().has_significant(digits));
        match (!are_found).then(|| wider.next()).flatten() {
            Some(next) => ring = next,
            None => return Ok(roots),
        }
    }
}

/// Newton's method for the eigenpairs of one matrix.
struct Certifier {
    matrix: AnyBalls,
    lift: AnyBalls,
    border: Vec<Ball<AnyRing>>,
}

impl Certifier {
    fn new(matrix: &AnyBalls, lift: AnyBalls) -> Result<Self> {
        let ring = lift.ring;
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let border = (0..2 * lift.nrows()).map(|_| Ball::exact(ring, ring.random(&mut rng).raw, 0));
        Ok(Self {
            matrix: matrix.try_map(ring, |entry| entry.transfer(ring))?,
            border: border.collect::<Result<_>>()?,
            lift,
        })
    }

    /// The solutions for the matrix and for its transpose. An error on the way means a singular system, and
    /// so an eigenvalue that the digits do not isolate.
    fn solutions(&self, start: &Ball<AnyRing>) -> [Option<Solution<AnyRing>>; 2] {
        let right = rough_vector(&self.lift, start, &self.border);
        let left = rough_vector(&self.lift.transpose(), start, &self.border);
        let (Ok(right), Ok(left)) = (right, left) else {
            return [None, None];
        };
        [
            solution(&self.matrix, start, &right, &left),
            solution(&self.matrix.transpose(), start, &left, &right),
        ]
    }
}

/// `dual` is the eigenvector on the other side. The largest entry of `vector` is the anchor that
/// users expect, but it may be made of the lift's random digits. The largest term of their product
/// is the safest, as no diagonal conjugation changes it.
fn solution(
    matrix: &AnyBalls,
    start: &Ball<AnyRing>,
    vector: &[Ball<AnyRing>],
    dual: &[Ball<AnyRing>],
) -> Option<Solution<AnyRing>> {
    let valuation = |line: &[Ball<AnyRing>], i: usize| line[i].valuation().unwrap_or(INFINITY);
    let places = 0..vector.len();
    let safest = places.clone().min_by_key(|&i| {
        (
            valuation(vector, i) + valuation(dual, i),
            valuation(vector, i),
        )
    })?;
    let largest = places.min_by_key(|&i| (valuation(vector, i), i != safest))?;
    let certified = |anchor| {
        Solution::new(start.clone(), vector, anchor)
            .ok()?
            .certified(matrix)
            .ok()?
    };
    let safe = certified(safest);
    if largest == safest {
        return safe;
    }
    match (safe, certified(largest)) {
        (Some(safe), Some(mut expected)) if safe.value.overlaps(&expected.value) => {
            expected.value.improve(safe.value);
            Some(expected)
        }
        (safe, expected) => safe.or(expected),
    }
}
