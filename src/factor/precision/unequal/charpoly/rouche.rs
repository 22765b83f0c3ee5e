//! Rouché's bound on the terms with two errors or more. It knows valuations only.
//!
//! Let v_s be Gauss's valuation with v_s(X) = s, χ the polynomial of one lift K, and G = (X − K)⁻¹.
//! Another lift has the polynomial χ·det(1 − G·E). Let the *margin* at s be the least mean weight of a
//! cycle that takes errors and entries of G in turn. If it is not negative, a term with j errors has
//! v_s at least v_s(χ) + j·margin.

use std::vec::Vec;

use num_rational::Ratio;

use super::super::cycle::least_cycle_mean;
use super::super::paths::{NEVER, Weight, lesser, relax};
use crate::kernel::Block;

type Slope = Ratio<i64>;

/// The valuations of one lift. Those that reach `digits` are only lower bounds.
pub struct Rouche {
    pub digits: Weight,
    /// Those of c_0 = 1, …, c_d.
    pub coefficients: Vec<Weight>,
    /// The side of the two matrices below. With one precision it is 1, and each holds its least entry.
    pub side: usize,
    pub errors: Vec<Weight>,
    /// Those of B_0, …, B_(d−1), transposed, so that each entry is in the place of its error.
    pub adjugate: Vec<Vec<u32>>,
}

/// The line under the terms with two errors, at one slope. It is scaled by the slope's denominator.
struct Line {
    slope: Slope,
    /// Its height at c_d, and so v_s of those terms.
    height: Weight,
}

impl Rouche {
    /// For c_1, …, c_d, the least valuation of a term with one error.
    pub fn first_order(&self) -> Vec<Weight> {
        let least = |term: &Vec<u32>| {
            let weights = term.iter().zip(&self.errors);
            weights.fold(NEVER, |least, (&entry, error)| {
                lesser(least, Weight::from(entry) + error)
            })
        };
        self.adjugate.iter().map(least).collect()
    }

    /// For c_1, …, c_d, a lower bound on the valuations of the other terms with errors.
    pub fn higher_order(&self) -> Vec<Weight> {
        let slopes = self.slopes_to_try();
        let tried: Vec<_> = slopes.iter().map(|&slope| self.line(slope)).collect();
        let edges = slopes.windows(2).zip(tried.windows(2));
        let ends: Vec<_> = edges
            .filter_map(|(slopes, lines)| match lines {
                [Some(_), None] => self.last_line(slopes[0], slopes[1]),
                [None, Some(_)] => self.last_line(slopes[1], slopes[0]),
                _ => None,
            })
            .collect();
        let bound = |power: usize| {
            let heights = tried.iter().flatten().chain(&ends).map(|line| {
                let scaled = line.height - (power as i64 * line.slope.numer()) as Weight;
                (scaled / *line.slope.denom() as Weight).ceil()
            });
            heights.fold(0.0, Weight::max)
        };
        (0..self.adjugate.len()).rev().map(bound).collect()
    }

    /// With one precision, the best lines have the slopes of the first-order precisions, or are where the
    /// margin ends. A slope between two others shows that the vertex between them is certain.
    fn slopes_to_try(&self) -> Vec<Slope> {
        let errors: Vec<_> = [NEVER].into_iter().chain(self.first_order()).collect();
        let both = errors.iter().zip(&self.coefficients);
        let balls: Vec<_> = both.map(|(&error, &value)| lesser(error, value)).collect();
        let mut slopes = hull_slopes(&balls);
        slopes.insert(0, 0.into());
        let between = |pair: &[Slope]| {
            Ratio::new(
                pair[0].numer() + pair[1].numer(),
                pair[0].denom() + pair[1].denom(),
            )
        };
        let middles: Vec<_> = slopes.windows(2).map(between).collect();
        slopes.extend(middles.into_iter().chain(hull_slopes(&errors)));
        slopes.push((self.digits as i64).into());
        slopes.retain(|&slope| slope >= 0.into());
        slopes.sort_unstable();
        slopes.dedup();
        slopes
    }

    /// The line at the whole slope that is nearest to `fails` and has one, from the side of `holds`.
    fn last_line(&self, mut holds: Slope, mut fails: Slope) -> Option<Line> {
        let mut last = None;
        loop {
            let low = holds.min(fails).floor().to_integer() + 1;
            let high = holds.max(fails).ceil().to_integer() - 1;
            if low > high {
                return last;
            }
            let middle = low.midpoint(high).into();
            match self.line(middle) {
                None => fails = middle,
                line => (holds, last) = (middle, line),
            }
        }
    }

    /// `None` if the margin is negative, or the working digits do not show v_s(χ).
    fn line(&self, slope: Slope) -> Option<Line> {
        let [rise, run] = [*slope.numer(), *slope.denom()].map(|part| part as Weight);
        let scaled = |power: usize, valuation: Weight| valuation * run + power as Weight * rise;
        let terms = self.coefficients.iter().rev().enumerate();
        let least = |is_known: bool| {
            let chosen = terms
                .clone()
                .filter(|&(_, &v)| (v < self.digits) == is_known);
            chosen.fold(NEVER, |least, (power, &v)| lesser(least, scaled(power, v)))
        };
        let chi = least(true);
        if least(false) < chi {
            return None;
        }
        let side = self.side;
        // The transpose of G, and then G.
        let mut turned = std::vec![NEVER; side * side];
        for (power, term) in self.adjugate.iter().rev().enumerate() {
            for (least, &entry) in turned.iter_mut().zip(term) {
                *least = lesser(*least, scaled(power, entry.into()) - chi);
            }
        }
        let inverse: Vec<_> = (0..side * side)
            .map(|index| turned[index % side * side + index / side])
            .collect();
        let inverse = Block::new(&inverse, side, side, side);
        let mut steps = std::vec![NEVER; side * side];
        for (steps, errors) in steps.chunks_mut(side).zip(self.errors.chunks(side)) {
            (0..side).for_each(|j| relax(steps, errors[j] * run, inverse.row(j)));
        }
        let margin = least_cycle_mean(Block::new(&steps, side, side, side))?;
        // A term's weight is a whole number.
        let twice = (margin * 2).ceil().to_integer();
        (margin >= 0.into()).then_some(Line {
            slope,
            height: chi + twice as Weight,
        })
    }
}

/// The slopes of the lower convex hull of the finite heights, in increasing order.
fn hull_slopes(heights: &[Weight]) -> Vec<Slope> {
    let mut slopes = Vec::new();
    let mut vertex = heights.iter().position(|&height| height < NEVER);
    while let Some(start) = vertex {
        let later = (start + 1..heights.len()).rev();
        let slope =
            |end: usize| Ratio::new((heights[end] - heights[start]) as i64, (end - start) as i64);
        vertex = later
            .filter(|&end| heights[end] < NEVER)
            .min_by_key(|&end| slope(end));
        slopes.extend(vertex.map(slope));
    }
    slopes
}
