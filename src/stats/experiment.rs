//! Monte Carlo over Haar-random matrices.

use core::ops::Range;
use std::collections::BTreeMap;
use std::vec::Vec;

use rand::rngs::ChaCha8Rng;
use rand_core::SeedableRng;

use super::tally::Setup;
use super::{Histogram, Observation, Quantity, Tally};
use crate::error::Result;
use crate::factor::Partition;
use crate::field::Ball;
use crate::kernel::small::{BATCH, MAX_SIZE};
use crate::matrix::{DMatrix, Matrix};
use crate::ring::methods::*;
use crate::ring::{Element, Ring};

type Histograms = BTreeMap<Quantity, Histogram>;

/// A numbered sequence of random matrices, and what to observe on them.
///
/// Sample i depends only on the seed and i, so a result does not depend on the number of threads,
/// and runs over separate ranges [merge](Tally::merge) exactly.
///
/// ```
/// use dvr::SeriesRing;
/// use dvr::stats::Experiment;
///
/// let experiment = Experiment::new(SeriesRing::<2, 30>::new(), 6, 42)?.with_blocks(&[2, 4])?;
/// let mut tally = experiment.run(40..100)?;
/// tally.merge(&experiment.run(0..40)?)?;
/// assert_eq!(tally, experiment.run(0..100)?);
/// # Ok::<(), dvr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Experiment<R: Ring> {
    ring: R,
    setup: Setup,
}

impl<R: Ring> Experiment<R> {
    /// An experiment on square matrices of this size, or an error if that is past the limits.
    pub fn new(ring: R, size: usize, seed: u64) -> Result<Self> {
        crate::matrix::size::check_matrix(ring, size, size)?;
        Ok(Self {
            ring,
            setup: Setup {
                ring: ring.ops().describe(),
                size,
                seed,
                blocks: None,
                gauss: false,
            },
        })
    }

    /// Also observes block LU, or returns an error if the sizes are not a partition.
    pub fn with_blocks(mut self, blocks: &[usize]) -> Result<Self> {
        Partition::new(blocks, self.setup.size)?;
        self.setup.blocks = Some(blocks.to_vec());
        Ok(self)
    }

    /// Also runs Gauss on intervals, which takes most of the time.
    pub fn with_gauss(mut self) -> Self {
        self.setup.gauss = true;
        self
    }

    /// The matrix of a sample.
    pub fn matrix(&self, sample: u64) -> DMatrix<Element<R>> {
        let mut rng = ChaCha8Rng::seed_from_u64(self.setup.seed);
        rng.set_stream(sample);
        Matrix::random(self.ring, self.setup.size, self.setup.size, &mut rng)
    }

    /// Observes these samples, on rayon's threads if that feature is on; see
    /// [`on_this_thread`](crate::on_this_thread).
    ///
    /// # Errors
    /// None today: a matrix that cannot be factored is a censored observation.
    pub fn run(&self, samples: Range<u64>) -> Result<Tally> {
        // Each task is a run of samples, whose matrices are factored together.
        let len = if self.setup.size <= MAX_SIZE {
            4 * BATCH as u64
        } else {
            1
        };
        let runs = 0..samples.end.saturating_sub(samples.start).div_ceil(len);
        let observe = |mut histograms, run: u64| {
            let first = samples.start + run * len;
            let run = first..samples.end.min(first.saturating_add(len));
            self.observe_all(run, &mut histograms).map(|()| histograms)
        };
        #[cfg(feature = "rayon")]
        if runs.end > 1 && crate::threads::available() > 1 {
            use rayon::prelude::*;
            let merge = |mut all, more| {
                super::tally::merge_all(&mut all, &more);
                Ok(all)
            };
            let parts = runs.into_par_iter().try_fold(Histograms::new, observe);
            let histograms = parts.try_reduce(Histograms::new, merge)?;
            return Ok(Tally::new(self.setup.clone(), samples, histograms));
        }
        let histograms = runs.into_iter().try_fold(Histograms::new(), observe);
        Ok(Tally::new(self.setup.clone(), samples, histograms?))
    }

    fn observe_all(&self, samples: Range<u64>, histograms: &mut Histograms) -> Result<()> {
        let matrices: Vec<_> = samples.map(|sample| self.matrix(sample)).collect();
        let mut outcome = Ok(());
        Matrix::lu_each(&matrices, |index, lu| {
            if outcome.is_ok() {
                outcome = self.observe(
                    &matrices[index],
                    lu.map(|lu| lu.l().to_matrix()),
                    histograms,
                );
            }
        });
        outcome
    }

    fn observe(
        &self,
        matrix: &DMatrix<Element<R>>,
        lower: Result<DMatrix<Ball<R>>>,
        histograms: &mut Histograms,
    ) -> Result<()> {
        let digits = self.ring.precision();
        let variables = matrix.variables()?;
        let pooled = histograms.entry(Quantity::Vij).or_default();
        variables
            .columns
            .iter()
            .flatten()
            .for_each(|&v| pooled.record(v));

        let mut record =
            |quantity, observation| histograms.entry(quantity).or_default().record(observation);
        let loss = |kept: Option<Option<i64>>| match kept {
            Some(kept) => {
                Observation::Exact(kept.map_or(0, |kept| (i64::from(digits) - kept).max(0) as u32))
            }
            None => Observation::AtLeast(digits),
        };
        record(Quantity::Vl, Observation::pole_of(&lower)?);
        record(
            Quantity::MaxDiagonal,
            Observation::largest(
                variables
                    .columns
                    .iter()
                    .filter_map(|column| column.last().copied()),
            ),
        );
        record(Quantity::Det, variables.det());
        record(
            Quantity::MaxMinor,
            Observation::largest(variables.minors().iter().copied()),
        );
        record(
            Quantity::StableLoss,
            loss(lower.ok().map(|lower| lower.precision())),
        );
        if self.setup.gauss {
            record(
                Quantity::GaussLoss,
                loss(matrix.lu_gauss().ok().map(|lu| lu.l().precision())),
            );
        }
        if let Some(blocks) = &self.setup.blocks {
            record(Quantity::BlockVl, matrix.block_v_l(blocks)?);
            record(
                Quantity::MaxBlock,
                Observation::largest(variables.blocks(blocks)?.into_iter()),
            );
        }
        Ok(())
    }
}
