//! The coefficients of a heap matrix, with the bounds that no diagonal conjugation changes: `rouche`, and
//! `minors` for a small one.

use std::vec::Vec;

use super::super::paths::{NEVER, Weight, exponent, lesser, weight};
use super::super::weights::Weights;
use super::bounds::{elementary_valuations, least_of_row};
use super::conjugate::chosen_conjugate;
use super::lifted::{AnyElements, Lifted};
use super::minors::{MOST_ROWS, tight_precisions};
use super::rouche::Rouche;
use crate::error::Result;
use crate::factor::precision::Coefficient;
use crate::field::Ball;
use crate::limits::constants::{EIGEN_PRODUCTS, SPECTRUM_PRODUCTS};
use crate::matrix::{AnyBalls, Matrix};
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, Ladder, Ring, Size};

/// Improves c_1, …, c_d, as far as the limit on the work allows.
pub fn sharpen(matrix: &AnyBalls, coefficients: &mut [Coefficient<AnyRing>]) -> Result<()> {
    if matrix.precision().is_none() {
        return Ok(());
    }
    let is_done = |coefficients: &[Coefficient<AnyRing>]| coefficients.iter().all(|c| c.is_tight);
    let conjugate = chosen_conjugate(matrix)?;
    if conjugate != *matrix {
        let other = conjugate.charpoly()?;
        let pairs = coefficients.iter_mut().zip(other.lower());
        pairs.for_each(|(c, other)| c.improve(other.clone()));
        return Ok(());
    }
    let Some(sharp) = Sharp::new(matrix, matrix.ring.precision(), SPECTRUM_PRODUCTS)? else {
        return Ok(());
    };
    let mut improve = |found: Vec<Coefficient<AnyRing>>| {
        let pairs = coefficients.iter_mut().zip(found);
        pairs.for_each(|(c, other)| c.improve(other));
        is_done(coefficients)
    };
    if !improve(sharp.by_rouche()?) && matrix.nrows() <= MOST_ROWS {
        improve(sharp.by_minors()?);
    }
    Ok(())
}

/// Goes on to the higher limit of slopes and eigenvalues, if `sharpen` stopped at its own. It tells whether
/// that one is enough for so many significant digits.
pub fn sharpen_further(
    matrix: &AnyBalls,
    coefficients: &mut [Coefficient<AnyRing>],
    significant: u32,
) -> Result<bool> {
    if matrix.precision().is_none() || coefficients.iter().all(|c| c.is_tight) {
        return Ok(true);
    }
    let conjugate = chosen_conjugate(matrix)?;
    let whole = |most| -> Result<_> {
        Ok(Sharp::new(&conjugate, significant, most)?.filter(|sharp| !sharp.is_cut_short))
    };
    if whole(SPECTRUM_PRODUCTS)?.is_some() {
        return Ok(true);
    }
    let Some(sharp) = whole(EIGEN_PRODUCTS)? else {
        return Ok(false);
    };
    let pairs = coefficients.iter_mut().zip(sharp.by_rouche()?);
    pairs.for_each(|(c, other)| c.improve(other));
    Ok(true)
}

/// A matrix M, and one lift of K = M/π^shift, which is integral.
pub struct Sharp<'a> {
    matrix: &'a AnyBalls,
    shift: i64,
    lifted: Lifted,
    /// The vectors whose images under the B_k decide the precisions.
    probes: AnyElements,
    /// For k from 0 to d, a lower bound on the valuations of the minors of size k of every lift of K.
    least_minors: Vec<Weight>,
    /// Whether the limit on the work left the lift with fewer digits than were wanted.
    pub is_cut_short: bool,
}

impl<'a> Sharp<'a> {
    /// With working digits for so many significant ones in each coefficient. It is `None` if even the
    /// fewest take more than `most` products of words. The matrix is not empty.
    pub fn new(matrix: &'a AnyBalls, significant: u32, most: u64) -> Result<Option<Self>> {
        let home = matrix.ring;
        let d = matrix.nrows();
        let shift = matrix.frame()?.shift.into();
        let is_uniform = matrix.unequal().is_none();
        // The work is d products, each with a row for each probe.
        let words_for = |probes: usize| (most / (d as u64).pow(3) / probes as u64).isqrt();
        let mut first = Ladder::new(home, significant.into(), 0);
        let mut lifted = Lifted::random(matrix, shift, first.next().unwrap_or(home), 0);
        // Generators of one lift serve another only if the two agree modulo π.
        let probes = match is_uniform && matrix.frame()?.digits > 0 {
            true => lifted.generators()?,
            false => Matrix::identity(lifted.ring(), d),
        };
        let size = Size::of(home);
        let affordable = size.digits_in(words_for(probes.nrows()));
        if affordable < lifted.ring().precision().into() {
            return Ok(None);
        }
        // A coefficient that is still zero with these digits is so for every lift, or nearly.
        let deepest = matrix
            .iter()
            .filter_map(Ball::precision)
            .max()
            .unwrap_or(shift)
            - shift;
        let useful = (d as u64 + 1) * (deepest as u64 + u64::from(significant));
        let least_minors = least_minors(matrix, shift)?;
        let depth = least_minors.iter().rfind(|&&sum| sum < NEVER).copied();
        let is_cut_short = loop {
            let digits = lifted.ring().precision();
            let valuations = lifted.coefficients().into_iter().map(|c| c.valuation());
            let wanted = valuations.map(|v| u64::from(v.unwrap_or(2 * digits) + significant));
            let wanted = wanted
                .fold(depth.unwrap_or(0.0) as u64, u64::max)
                .min(useful);
            if wanted <= digits.into() {
                break false;
            }
            match Ladder::new(home, wanted.min(affordable), affordable).next() {
                Some(ring) if ring.precision() > digits => {
                    lifted = Lifted::random(matrix, shift, ring, 0);
                }
                _ => break true,
            }
        };
        Ok(Some(Self {
            matrix,
            shift,
            probes: super::lifted::in_ring(&probes, lifted.ring()),
            lifted,
            least_minors,
            is_cut_short,
        }))
    }

    fn digits(&self) -> Weight {
        self.lifted.ring().precision().into()
    }

    /// The precisions of the entries of K. Lowering them to the working digits changes no result.
    fn errors(&self) -> impl Iterator<Item = Weight> {
        self.matrix.iter().map(|entry| match entry.precision() {
            Some(precision) => lesser(weight(precision - self.shift), 4.0 * self.digits()),
            None => NEVER,
        })
    }

    /// With no more than the valuations of the Smith form, for a matrix of one precision. None is
    /// known to be tight.
    pub fn by_smith(&self) -> Result<Vec<Coefficient<AnyRing>>> {
        let error = self.errors().fold(NEVER, lesser);
        let d = self.matrix.nrows();
        let precisions = self.least_minors[..d].iter().map(|minor| error + minor);
        self.coefficients(precisions, core::iter::repeat(NEVER))
    }

    pub fn by_rouche(&self) -> Result<Vec<Coefficient<AnyRing>>> {
        let is_uniform = self.matrix.unequal().is_none();
        let side = if is_uniform { 1 } else { self.matrix.nrows() };
        let group = self.probes.as_slice().len() / (side * side);
        let valuations = self.lifted.coefficients().into_iter();
        let valuations = valuations.map(|c| c.valuation().map_or(self.digits(), Weight::from));
        let rouche = Rouche {
            digits: self.digits(),
            coefficients: [0.0].into_iter().chain(valuations).collect(),
            side,
            errors: self.errors().take(side * side).collect(),
            adjugate: self.lifted.adjugate_valuations(&self.probes, group),
        };
        let first_order = rouche.first_order();
        let mut higher_order = rouche.higher_order();
        higher_order[0] = NEVER;
        if is_uniform {
            for (bound, minor) in higher_order[1..].iter_mut().zip(&self.least_minors) {
                *bound = bound.max(2.0 * rouche.errors[0] + minor);
            }
        }
        let precisions = first_order
            .iter()
            .zip(higher_order)
            .map(|(&a, b)| lesser(a, b));
        self.coefficients(precisions, first_order.iter().copied())
    }

    fn by_minors(&self) -> Result<Vec<Coefficient<AnyRing>>> {
        let errors: Vec<_> = self.errors().collect();
        let precisions = tight_precisions(&self.lifted.matrix, &errors);
        self.coefficients(precisions.iter().copied(), precisions.iter().copied())
    }

    /// The lift's coefficients at these precisions. Each of the `limits` that is below the working
    /// digits is the valuation of some term with errors.
    fn coefficients(
        &self,
        precisions: impl Iterator<Item = Weight>,
        limits: impl Iterator<Item = Weight>,
    ) -> Result<Vec<Coefficient<AnyRing>>> {
        let home = self.matrix.ring;
        // Past these digits, sums depend on digits that the ring's polynomial does not have.
        let determined = match home.ops().has_exact_polynomials() {
            true => NEVER,
            false => home.precision().into(),
        };
        let values = (1..).zip(self.lifted.coefficients());
        let coefficient = |((k, value), (precision, limit)): ((usize, _), (Weight, Weight))| {
            let precision = lesser(precision, self.least_minors[k] + determined);
            let value = Ball::from(value).with_precision(exponent(precision));
            Ok(Coefficient {
                is_tight: limit < self.digits() && precision >= limit,
                value: value.transfer(home)?.shifted(k as i64 * self.shift)?,
            })
        };
        values
            .zip(precisions.zip(limits))
            .map(coefficient)
            .collect()
    }
}

/// The sums of the least Smith valuations, or with unequal precisions those of the rows.
fn least_minors(matrix: &AnyBalls, shift: i64) -> Result<Vec<Weight>> {
    let mut valuations = match matrix.unequal() {
        None => elementary_valuations(matrix)?,
        Some(_) => {
            let entries = Weights::least_valuations(matrix);
            (0..matrix.nrows())
                .map(|i| least_of_row(entries.block(), i))
                .collect()
        }
    };
    valuations.sort_unstable_by(Weight::total_cmp);
    let sums = valuations.into_iter().scan(0.0, |sum, valuation| {
        *sum += valuation - shift as Weight;
        Some(*sum)
    });
    Ok([0.0].into_iter().chain(sums).collect())
}
