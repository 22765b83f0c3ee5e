//! The coefficients of one lift, and columns of its B_k, when the rows' powers γ grow steeply.
//!
//! Take a level λ, and X = z/π^λ. With its rows scaled to be integral, 1 − X·K is the pencil
//! P(z) = diag(π^a) − z·diag(π^b)·A, where a = (λ − γ)⁺ and b = (γ − λ)⁺. The coefficient of z^k
//! in det P is a multiple of π^tilt(k), and the tilt is 0 where the k-th power is λ and grows on
//! both sides. So few coefficients are not zero in the working ring, and as many values of z give
//! them. Each level serves those of least tilt.

use core::ops::Range;
use std::vec::Vec;

use super::super::lift::Precision;
use super::super::paths::{NEVER, Weight, exponent, weight};
use super::bounds::{Grading, Values};
use super::search::Search;
use crate::error::Result;
use crate::field::Ball;
use crate::matrix::{Const, DMatrix, Dim, Matrix};
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

/// The columns of a batch. Each costs d² products at a point, where the elimination costs d³/3.
const BATCH: usize = 32;

/// `lift` is that of A.
pub fn expand<W: Ring, D: Dim>(
    lift: &Matrix<Element<W>, D, D>,
    grading: &Grading<D>,
    search: &mut Search<'_, D>,
) -> Result<Values<W, D>> {
    let ring = lift.ring;
    let mut values = Matrix::try_build(ring, lift.rows, Const, |index, _| {
        grading.vague(ring, index + 1)
    })?;
    // The digits that a coefficient may lose to its tilt.
    let budget = Weight::from(ring.precision() / 8);
    let powers = grading.sorted();
    let mut first = 1;
    while first <= powers.len() {
        let pencil = powers[first - 1..]
            .iter()
            .map(|&level| Pencil::new(lift, grading, level))
            .take_while(|pencil| pencil.tilt(first) <= budget)
            .last()
            .expect("the tilt is 0 at the first level");
        let end = (first..=powers.len())
            .find(|&k| pencil.tilt(k) > budget)
            .unwrap_or(powers.len() + 1);
        pencil.serve(first..end, &mut values, search)?;
        search.finish(first..end);
        first = end;
    }
    Ok(values)
}

struct Pencil<'a, W: Ring, D: Dim> {
    lift: &'a Matrix<Element<W>, D, D>,
    grading: &'a Grading<D>,
    level: Weight,
    /// The sum of the a.
    raised: Weight,
}

impl<'a, W: Ring, D: Dim> Pencil<'a, W, D> {
    fn new(lift: &'a Matrix<Element<W>, D, D>, grading: &'a Grading<D>, level: Weight) -> Self {
        let raised = grading
            .sorted()
            .iter()
            .map(|power| (level - power).max(0.0))
            .sum();
        Self {
            lift,
            grading,
            level,
            raised,
        }
    }

    /// The power of π from the coefficient of z^k in det P to c_k.
    fn shift(&self, k: usize) -> Weight {
        self.level * k as Weight - self.raised
    }

    fn tilt(&self, k: usize) -> Weight {
        self.grading.least_sum(k) - self.shift(k)
    }

    /// The a of row i.
    fn raise(&self, i: usize) -> Weight {
        (self.level - self.grading.of_row(i)).max(0.0)
    }

    /// The powers of z that det P or its adjugate may have in the working ring. A cofactor lacks
    /// one row, so it may reach one power lower.
    fn window(&self) -> Range<usize> {
        let digits = Weight::from(self.lift.ring.precision());
        let mut visible = (0..=self.lift.nrows()).filter(|&k| self.tilt(k) < digits);
        let first = visible.next().expect("the least tilt is 0");
        first.saturating_sub(1)..visible.next_back().unwrap_or(first) + 1
    }

    fn at(&self, z: &Element<W>) -> Matrix<Element<W>, D, D> {
        let ring = self.lift.ring;
        let ops = ring.ops();
        let mut matrix = self.lift.clone();
        for i in 0..matrix.nrows() {
            let b = (self.grading.of_row(i) - self.level).max(0.0);
            let factor = ops.neg(&ops.shift(&z.raw, exponent(b)));
            for entry in matrix.block_mut().row(i) {
                ops.mul_assign(&mut entry.raw, &factor);
            }
            let diagonal = ops.shift(&ops.one(), exponent(self.raise(i)));
            ops.add_assign(&mut matrix[(i, i)].raw, &diagonal);
        }
        matrix
    }

    /// Finds c_k for these k, and the columns that the search wants for them.
    fn serve(
        &self,
        degrees: Range<usize>,
        values: &mut Values<W, D>,
        search: &mut Search<'_, D>,
    ) -> Result<()> {
        let ring = self.lift.ring;
        let d = self.lift.nrows();
        let window = self.window();
        let points = spread_units(ring, window.len());
        let vandermonde = Matrix::build(ring, points.len(), points.len(), |t, k| {
            points[t].pow((window.start + k) as u64)
        })
        .eliminated()?;
        // The digits do not tell so many points apart.
        if vandermonde.rank().at_least() < points.len() {
            return Ok(());
        }

        let mut batch = [0; BATCH];
        let mut columns = search.next_batch(degrees.clone(), &mut batch);
        loop {
            let coefficients = vandermonde.solve(&self.samples(&points, columns)?)?;
            for k in degrees.clone() {
                let value = coefficients[(k - window.start, 0)].shifted(exponent(self.shift(k)))?;
                values[(k - 1, 0)].improve(value);
                search.limit(k, &values[(k - 1, 0)]);
                for (index, &i) in columns.iter().enumerate() {
                    let shift = self.shift(k - 1) + self.raise(i);
                    search.record(k, i, |j| {
                        let entry = &coefficients[(k - 1 - window.start, 1 + index * d + j)];
                        Precision {
                            low: weight(entry.least_valuation()) + shift,
                            high: entry.valuation().map_or(NEVER, weight) + shift,
                        }
                    });
                }
            }
            columns = search.next_batch(degrees.clone(), &mut batch);
            if columns.is_empty() {
                return Ok(());
            }
        }
    }

    /// A row for each point: det P, and then these columns of its adjugate.
    fn samples(&self, points: &[Element<W>], columns: &[usize]) -> Result<DMatrix<Element<W>>> {
        let ring = self.lift.ring;
        let width = 1 + columns.len() * self.lift.nrows();
        let mut samples = Vec::with_capacity(points.len() * width);
        // P is integral, so each of these has all the digits of the ring.
        let element = |ball: &Ball<W>| Element::new(ring, ball.scaled(0));
        for z in points {
            let eliminated = self.at(z).eliminated()?;
            samples.push(element(&eliminated.det()?));
            let adjugate = eliminated.adjugate_columns(columns.len(), |index| columns[index])?;
            samples.extend(adjugate.transpose().iter().map(element));
        }
        Ok(Matrix::collect(
            ring,
            points.len(),
            width,
            samples.into_iter(),
        ))
    }
}

/// Units that are as far apart as can be: the digits of the numbers that q does not divide.
fn spread_units<W: Ring>(ring: W, count: usize) -> Vec<Element<W>> {
    let prime = ring.prime();
    let element = |number: u64| {
        let quotients = core::iter::successors(Some(number), |rest| Some(rest / prime));
        let digits: Vec<_> = quotients
            .take_while(|&rest| rest > 0)
            .map(|rest| rest % prime)
            .collect();
        Element::new(ring, ring.ops().assemble_slice(&digits))
    };
    (1..)
        .map(element)
        .filter(|z| z.valuation() == Some(0))
        .take(count)
        .collect()
}
