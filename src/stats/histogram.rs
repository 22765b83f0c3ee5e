//! Counts of observations, and the means read off them.

use core::ops::RangeInclusive;
use std::vec::Vec;

use super::Observation;

/// How often each value was seen. Counts are integers, so merging is exact.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(deny_unknown_fields)
)]
pub struct Histogram {
    exact: Vec<u64>,
    /// The counts of censored values, by the least that they can be.
    censored: Vec<u64>,
}

/// A sample mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    mean: f64,
    deviation: f64,
    samples: u64,
    censored: u64,
}

fn add(counts: &mut Vec<u64>, value: usize, count: u64) {
    if counts.len() <= value {
        counts.resize(value + 1, 0);
    }
    counts[value] = counts[value].saturating_add(count);
}

impl Histogram {
    pub(super) fn record(&mut self, observation: Observation) {
        let counts = if observation.exact().is_some() {
            &mut self.exact
        } else {
            &mut self.censored
        };
        add(counts, observation.at_least() as usize, 1);
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (counts, more) in [
            (&mut self.exact, &other.exact),
            (&mut self.censored, &other.censored),
        ] {
            more.iter()
                .enumerate()
                .for_each(|(value, &count)| add(counts, value, count));
        }
    }

    /// Each observation that was made, with its count; the censored ones come last.
    pub fn iter(&self) -> impl Iterator<Item = (Observation, u64)> {
        let exact = (0..)
            .map(Observation::Exact)
            .zip(self.exact.iter().copied());
        exact
            .chain(
                (0..)
                    .map(Observation::AtLeast)
                    .zip(self.censored.iter().copied()),
            )
            .filter(|(_, count)| *count > 0)
    }

    /// The number of observations, censored ones included.
    pub fn total(&self) -> u64 {
        self.count(|_| true)
    }

    /// The number of observations that pass a test.
    pub fn count(&self, test: impl Fn(Observation) -> bool) -> u64 {
        self.iter()
            .filter(|&(observation, _)| test(observation))
            .fold(0, |sum, (_, count)| sum.saturating_add(count))
    }

    /// The mean, with each censored observation at its least value; `None` if there is no
    /// observation.
    pub fn mean(&self) -> Option<Estimate> {
        let samples = Some(self.total()).filter(|&total| total > 0)?;
        let sum = |term: &dyn Fn(f64) -> f64| {
            self.iter()
                .map(|(x, count)| term(x.at_least().into()) * count as f64)
                .sum::<f64>()
        };
        let mean = sum(&|x| x) / samples as f64;
        let deviation = libm::sqrt(sum(&|x| (x - mean) * (x - mean)) / (samples - 1).max(1) as f64);
        Some(Estimate {
            mean,
            deviation,
            samples,
            censored: self.count(|x| x.exact().is_none()),
        })
    }
}

impl Estimate {
    /// The sample mean. If some observations are censored, the true one is at least this.
    pub fn value(&self) -> f64 {
        self.mean
    }

    /// The sample standard deviation.
    pub fn standard_deviation(&self) -> f64 {
        self.deviation
    }

    /// Half the width of the 95% interval of the normal approximation; infinite for one sample.
    pub fn margin(&self) -> f64 {
        if self.samples < 2 {
            f64::INFINITY
        } else {
            1.96 * self.deviation / libm::sqrt(self.samples as f64)
        }
    }

    /// The 95% confidence interval. It has no upper end if an observation is censored.
    pub fn interval(&self) -> RangeInclusive<f64> {
        self.mean - self.margin()..=if self.censored > 0 {
            f64::INFINITY
        } else {
            self.mean + self.margin()
        }
    }

    /// The number of censored observations.
    pub fn censored(&self) -> u64 {
        self.censored
    }
}
