//! The outcome of an experiment.

use core::ops::Range;
use std::collections::BTreeMap;
use std::vec::Vec;

use super::{Histogram, Laws};
use crate::error::{Result, require};
use crate::ring::{Description, StepKind};

/// What an [`Experiment`](super::Experiment) observes on each matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Quantity {
    /// V_L, the largest pole of L.
    Vl,
    /// The largest of V_1, …, V_d, whose mean is E(q, d).
    MaxDiagonal,
    /// All the V_ij together.
    Vij,
    /// v(det).
    Det,
    /// W, the largest valuation of a leading minor.
    MaxMinor,
    /// N minus the least precision in the L of `lu`; censored at N if that fails.
    StableLoss,
    /// [`StableLoss`](Self::StableLoss) for Gauss on intervals, if the experiment runs that.
    GaussLoss,
    /// V_L for block LU, if the experiment has blocks.
    BlockVl,
    /// The largest block variable, if the experiment has blocks.
    MaxBlock,
}

/// What makes two experiments the same.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub(super) struct Setup {
    pub ring: Description,
    pub size: usize,
    pub seed: u64,
    pub blocks: Option<Vec<usize>>,
    pub gauss: bool,
}

/// A histogram of each [`Quantity`] over some of an experiment's samples.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Stored", into = "Stored")
)]
pub struct Tally {
    setup: Setup,
    /// Increasing, and neither empty nor adjacent.
    ranges: Vec<Range<u64>>,
    histograms: BTreeMap<Quantity, Histogram>,
}

impl Tally {
    pub(super) fn new(
        setup: Setup,
        samples: Range<u64>,
        histograms: BTreeMap<Quantity, Histogram>,
    ) -> Self {
        Self {
            setup,
            ranges: Some(samples)
                .filter(|range| !range.is_empty())
                .into_iter()
                .collect(),
            histograms,
        }
    }

    /// The size of the matrices.
    pub fn size(&self) -> usize {
        self.setup.size
    }

    /// The block sizes, if the experiment has blocks.
    pub fn blocks(&self) -> Option<&[usize]> {
        self.setup.blocks.as_deref()
    }

    /// The laws of the experiment's ring.
    pub fn laws(&self) -> Laws {
        let steps = self
            .setup
            .ring
            .extensions
            .iter()
            .filter(|step| step.kind == StepKind::Unramified);
        Laws::of_field(
            self.setup.ring.prime,
            steps.fold(1, |degree, step| {
                step.polynomial.len().saturating_mul(degree)
            }),
        )
    }

    /// The number of samples.
    pub fn samples(&self) -> u64 {
        self.ranges
            .iter()
            .map(|range| range.end - range.start)
            .sum()
    }

    /// The histogram of a quantity, or `None` if it was never observed.
    pub fn histogram(&self, quantity: Quantity) -> Option<&Histogram> {
        self.histograms.get(&quantity)
    }

    /// Adds other samples of the same experiment. The result is that of one run over both.
    ///
    /// # Errors
    /// If the experiments differ, or the two share a sample.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        require(
            self.setup == other.setup,
            "the tallies differ in ring, size, seed, blocks or baseline",
        )?;
        self.ranges = union(self.ranges.iter().chain(&other.ranges).cloned().collect())?;
        merge_all(&mut self.histograms, &other.histograms);
        Ok(())
    }
}

pub(super) fn merge_all(
    histograms: &mut BTreeMap<Quantity, Histogram>,
    more: &BTreeMap<Quantity, Histogram>,
) {
    more.iter().for_each(|(quantity, histogram)| {
        histograms.entry(*quantity).or_default().merge(histogram)
    });
}

fn union(mut ranges: Vec<Range<u64>>) -> Result<Vec<Range<u64>>> {
    ranges.sort_by_key(|range| range.start);
    let mut joined: Vec<Range<u64>> = Vec::new();
    for range in ranges.into_iter().filter(|range| !range.is_empty()) {
        require(
            joined.last().is_none_or(|last| last.end <= range.start),
            "the tallies share a sample",
        )?;
        match joined.last_mut() {
            Some(last) if last.end == range.start => last.end = range.end,
            _ => joined.push(range),
        }
    }
    Ok(joined)
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    format: crate::stored::Version,
    experiment: Setup,
    samples: Vec<Range<u64>>,
    histograms: BTreeMap<Quantity, Histogram>,
}

#[cfg(feature = "serde")]
impl From<Tally> for Stored {
    fn from(tally: Tally) -> Self {
        Self {
            format: crate::stored::Version,
            experiment: tally.setup,
            samples: tally.ranges,
            histograms: tally.histograms,
        }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Tally {
    type Error = crate::Error;

    fn try_from(stored: Stored) -> Result<Self> {
        let tally = Self {
            setup: stored.experiment,
            ranges: union(stored.samples)?,
            histograms: stored.histograms,
        };
        let setup = &tally.setup;
        let size = tally.size() as u64;
        crate::ring::intern::check(&setup.ring)?;
        crate::error::at_most(
            "the size of the matrices",
            crate::limits::constants::MATRIX_SIDE,
            size,
        )?;
        tally
            .blocks()
            .map(|blocks| crate::factor::Partition::new(blocks, setup.size))
            .transpose()?;
        use Quantity::*;
        let each = [
            (Vij, size * (size + 1) / 2),
            (GaussLoss, setup.gauss.into()),
        ]
        .into_iter();
        let each =
            each.chain([Vl, MaxDiagonal, Det, MaxMinor, StableLoss].map(|quantity| (quantity, 1)));
        let is_whole = each
            .chain([BlockVl, MaxBlock].map(|quantity| (quantity, setup.blocks.is_some().into())))
            .all(|(quantity, count)| {
                tally.histogram(quantity).map_or(0, Histogram::total)
                    == tally.samples().saturating_mul(count)
            });
        require(is_whole, "the tally's counts do not match its samples").map(|()| tally)
    }
}
