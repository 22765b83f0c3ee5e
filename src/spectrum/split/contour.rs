//! The subspace of a run of slopes, by Rouché's test on the circles between those and the others.
//!
//! Let G_A and G_D be the inverses of X less the restriction and the quotient. Errors E move the subspace by the
//! integral of G_D·E·G_A around the circles. Each further error brings a factor G_A, G_D or G_A(X)·C·G_D(Y).

use std::vec;
use std::vec::Vec;

use num_rational::Ratio;

use super::blocks::Blocks;
use crate::error::Result;
use crate::factor::lifted::{AnyElements, Lifted, in_ring};
use crate::factor::paths::{NEVER, Weight, lesser};
use crate::matrix::Matrix;
use crate::poly::Integral;
use crate::ring::{AnyRing, Ring};
use crate::spectrum::Segment;

/// The slopes of circles are multiples of this, so that sums of weights are exact.
const GRAIN: Weight = 1.0 / (1 << 24) as Weight;
/// The steps between the circles that are tried in a gap between two slopes.
const STEPS: u32 = 64;

/// Gauss's valuation on the circle v(X) = slope, from those of the coefficients, leading one first.
fn gauss(valuations: impl DoubleEndedIterator<Item = Weight>, slope: Weight) -> Weight {
    let terms = (0..).zip(valuations.rev());
    terms.fold(NEVER, |least, (power, v): (u32, _)| {
        lesser(least, v + Weight::from(power) * slope)
    })
}

/// The inverse of X − S, acting on rows.
struct Resolvent {
    lifted: Lifted,
    generators: AnyElements,
    poly: Integral,
    /// The valuations of the coefficients of the polynomial and of the adjugate, leading one first.
    coefficients: Vec<u32>,
    adjugate: Vec<u32>,
}

impl Resolvent {
    fn new(matrix: &AnyElements) -> Result<Self> {
        let lifted = Lifted::new(matrix.transpose());
        let generators = lifted.generators()?;
        let terms = lifted.adjugate_valuations(&generators, generators.as_slice().len());
        let poly = Integral::monic(lifted.ring(), lifted.coefficients());
        Ok(Self {
            coefficients: poly.valuations().into_iter().rev().collect(),
            adjugate: terms.iter().map(|term| term[0]).collect(),
            lifted,
            generators,
            poly,
        })
    }

    /// That of the polynomial, or ∞ if the working digits do not show it.
    fn denominator(&self, slope: Weight) -> Weight {
        let digits = self.poly.ring().precision();
        let [known, all] = [NEVER, digits.into()].map(|unknown| {
            let valuations = self
                .coefficients
                .iter()
                .map(|&v| if v < digits { v.into() } else { unknown });
            gauss(valuations, slope)
        });
        if known == all { known } else { NEVER }
    }

    fn on_circle(&self, slope: Weight) -> Weight {
        gauss(self.adjugate.iter().map(|&v| v.into()), slope) - self.denominator(slope)
    }

    /// The last may be a lower bound.
    fn segments(&self) -> Result<Vec<Segment>> {
        let ring = self.poly.ring();
        let poly = self.poly.to_balls(ring, 0, |_| ring.precision().into())?;
        Ok(poly.newton_polygon()?.segments().to_vec())
    }
}

/// The valuation of the terms past the first order in the change of the subspace and its restriction, for errors
/// of this valuation. It is `None` unless every lift has such a subspace. `ring` has the working digits.
pub fn higher_order(blocks: &Blocks, error: Weight, ring: AnyRing) -> Result<Option<Weight>> {
    let [a, c, d] = [&blocks.restriction, &blocks.coupling, &blocks.quotient()?]
        .map(|block| in_ring(block, ring));
    // The transpose of G_A·C·G_D has the same valuation, and the smaller block goes first.
    let is_turned = a.nrows() > d.nrows();
    let [first, coupling, second] = match is_turned {
        true => [d, c, a].map(|block| block.transpose()),
        false => [a, c, d],
    };
    let [first, second] = [Resolvent::new(&first)?, Resolvent::new(&second)?];
    let [run, others] = if is_turned {
        [&second, &first]
    } else {
        [&first, &second]
    };
    let choices = circles(&run.segments()?, &others.segments()?);
    if choices.is_empty() {
        return Ok(None);
    }
    let rows = first.lifted.adjugate_table(&first.generators);
    let rows = Matrix::from_row_slice(ring, rows.ncols(), coupling.nrows(), rows.as_slice())?;
    let group = first.generators.nrows() * coupling.ncols();
    let crossed = second
        .lifted
        .adjugate_valuations(&rows.checked_mul(&coupling)?, group);
    let on_torus = |x: Weight, y: Weight| {
        let in_x = crossed
            .iter()
            .map(|terms| gauss(terms.iter().map(|&v| v.into()), x));
        gauss(in_x, y) - first.denominator(x) - second.denominator(y)
    };
    let bound = |[outer, inner]: [Weight; 2]| {
        let [of_first, of_second] =
            [&first, &second].map(|block| lesser(block.on_circle(outer), block.on_circle(inner)));
        let pairs = [
            (outer, outer),
            (outer, inner),
            (inner, outer),
            (inner, inner),
        ];
        let least = pairs
            .into_iter()
            .map(|(x, y)| on_torus(x, y))
            .fold(lesser(of_first, of_second), lesser);
        let margin = error + least - (inner - outer);
        (margin > 0.0).then(|| (error + outer + of_first + of_second + margin).ceil())
    };
    Ok(choices.into_iter().filter_map(bound).reduce(Weight::max))
}

/// The choices of circles that part the run from the others: an outer and an inner one, or the same twice.
fn circles(run: &[Segment], others: &[Segment]) -> Vec<[Weight; 2]> {
    let (first, last) = (run[0], run[run.len() - 1]);
    let below =
        others.partition_point(|other| other.valuation() < first.valuation() && other.is_certain());
    let (outer, inner) = others.split_at(below);
    if inner
        .first()
        .is_some_and(|next| !last.is_certain() || next.valuation() <= last.valuation())
    {
        return Vec::new();
    }
    let grains = |segment: &Segment| {
        let slope: Ratio<i64> = segment.valuation();
        (*slope.numer() as Weight / *slope.denom() as Weight / GRAIN).round()
    };
    let [low, high] = match (outer.last(), inner.first()) {
        (Some(low), None) => [grains(low), grains(&first)],
        (None, Some(high)) => [grains(&last), grains(high)],
        _ => return vec![[grains(&first) - 2.0, grains(&last) + 2.0].map(|grains| grains * GRAIN)],
    };
    let between = |step: u32| {
        (low + 2.0 + (high - low - 4.0) * Weight::from(step) / Weight::from(STEPS)).round()
    };
    (0..=STEPS).map(|step| [between(step) * GRAIN; 2]).collect()
}
