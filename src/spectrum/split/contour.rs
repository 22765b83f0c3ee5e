//! The subspace of a run of slopes, by Rouché's test on the circles between those and the others.
//!
//! Let G, G_A and G_D be the inverses of X less the lift, its restriction and its quotient. On a circle v(X) = s,
//! errors of valuation N have the margin m = N + v_s(G). They move the subspace by the integrals of G_D·E·G_A
//! around the circles, and by smaller terms.

use std::vec::Vec;

use num_rational::Ratio;

use super::blocks::Blocks;
use crate::error::Result;
use crate::factor::lifted::{AnyElements, Lifted};
use crate::factor::paths::{NEVER, Weight, lesser};
use crate::poly::Integral;
use crate::ring::Ring;
use crate::spectrum::Segment;

/// The slopes of circles are multiples of this, so that sums of weights are exact.
const GRAIN: Weight = 1.0 / (1 << 24) as Weight;
/// The circles that are tried between two slopes, besides one next to each.
const CIRCLES: usize = 64;

/// The valuations in the inverse of X − K.
pub struct Resolvent {
    poly: Integral,
    /// Those of the coefficients of the polynomial and of the adjugate, constant term first.
    coefficients: Vec<u32>,
    adjugate: Vec<u32>,
}

impl Resolvent {
    pub fn new(matrix: AnyElements) -> Result<Self> {
        let lifted = Lifted::new(matrix);
        let probes = lifted.generators()?;
        let terms = lifted.adjugate_valuations(&probes, probes.as_slice().len());
        let poly = Integral::monic(lifted.ring(), lifted.coefficients());
        Ok(Self {
            coefficients: poly.valuations(),
            adjugate: terms.iter().rev().map(|term| term[0]).collect(),
            poly,
        })
    }

    /// A lower bound on v_s, which is −∞ if the working digits do not show that of the polynomial.
    fn on_circle(&self, slope: Weight) -> Weight {
        let gauss = |valuations: &[u32]| {
            let terms = (0..)
                .zip(valuations)
                .map(|(power, &v)| Weight::from(v) + Weight::from(power) * slope);
            terms.fold(NEVER, lesser)
        };
        let digits = self.poly.ring().precision();
        let first_unknown = self.coefficients.iter().position(|&v| v == digits);
        let unknown = first_unknown.map_or(NEVER, |power| {
            Weight::from(digits) + power as Weight * slope
        });
        match gauss(&self.coefficients) {
            least if least < unknown => gauss(&self.adjugate) - least,
            _ => -NEVER,
        }
    }

    /// The last may be a lower bound.
    fn segments(&self) -> Result<Vec<Segment>> {
        let ring = self.poly.ring();
        let poly = self.poly.to_balls(ring, 0, |_| ring.precision().into())?;
        Ok(poly.newton_polygon()?.segments().to_vec())
    }
}

/// What one circle gives, or the least of several.
#[derive(Clone, Copy)]
struct Circle {
    margin: Weight,
    /// The bound on the integral.
    first_order: Weight,
    /// What each further power of the change gains.
    gain: Weight,
}

/// The valuation of the terms past the first order in the change of the subspace and its restriction. It
/// is `None` unless every lift has such a subspace. No error is below `error`, nor the first order below `least`.
pub fn higher_order(
    whole: &Resolvent,
    blocks: &Blocks,
    error: Weight,
    least: Weight,
) -> Result<Option<Weight>> {
    let inside = Resolvent::new(blocks.restriction.clone())?;
    let outside = Resolvent::new(blocks.quotient()?)?;
    let Some(gaps) = gaps(&inside.segments()?, &outside.segments()?) else {
        return Ok(None);
    };
    // Either block's resolvent bounds the gain, by the argument on the right or that on the left.
    let bound = |bounding: &Resolvent| {
        let circle = |slope: Weight| {
            let margin = error + whole.on_circle(slope);
            Circle {
                margin,
                first_order: error + slope + inside.on_circle(slope) + outside.on_circle(slope),
                gain: margin + slope + bounding.on_circle(slope),
            }
        };
        let mut worst = Circle {
            margin: NEVER,
            first_order: NEVER,
            gain: NEVER,
        };
        for &[low, high] in &gaps {
            let slopes = (0..=CIRCLES + 1).map(|step| {
                let slope = low + (high - low) * step as Weight / (CIRCLES + 1) as Weight;
                (slope / GRAIN).round() * GRAIN
            });
            let good = slopes
                .map(circle)
                .filter(|circle| circle.margin > 0.0 && circle.gain > 0.0);
            let reach = |circle: &Circle| circle.first_order + lesser(circle.margin, circle.gain);
            let best = good.max_by(|a, b| reach(a).total_cmp(&reach(b)))?;
            worst = Circle {
                margin: lesser(worst.margin, best.margin),
                first_order: lesser(worst.first_order, best.first_order),
                gain: lesser(worst.gain, best.gain),
            };
        }
        let two_errors = worst.first_order + worst.margin;
        let change = lesser(least, two_errors).max(worst.first_order);
        Some(lesser(two_errors, change + worst.gain).ceil())
    };
    Ok([&inside, &outside]
        .into_iter()
        .filter_map(bound)
        .reduce(Weight::max))
}

/// The closed ranges of slopes between the run and the others, if there is none of those among it.
fn gaps(run: &[Segment], others: &[Segment]) -> Option<Vec<[Weight; 2]>> {
    let [first, last] = [run.first()?, run.last()?];
    let below =
        others.partition_point(|other| other.valuation() < first.valuation() && other.is_certain());
    let (outer, inner) = others.split_at(below);
    let real = |slope: Ratio<i64>| *slope.numer() as Weight / *slope.denom() as Weight;
    let gap = |low: &Segment, high: &Segment| {
        let is_open = low.is_certain() && low.valuation() < high.valuation();
        is_open.then(|| {
            [
                real(low.valuation()) + 2.0 * GRAIN,
                real(high.valuation()) - 2.0 * GRAIN,
            ]
        })
    };
    let sides = [
        outer.last().map(|low| gap(low, first)),
        inner.first().map(|high| gap(last, high)),
    ];
    sides.into_iter().flatten().collect()
}
