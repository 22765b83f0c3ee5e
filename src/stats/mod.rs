//! The paper's statistics: its [`Laws`], a planner for precision ([`Goal`]), the [`Variables`] of
//! one matrix, and Monte Carlo [`Experiment`]s.
//!
//! ```
//! use dvr::stats::{Experiment, Goal, Laws, Quantity};
//! use dvr::ZpRing;
//!
//! // Ten digits of L at d = 25, 99 times in 100.
//! const N: usize = Goal::new(25, 10, 0.01).precision(5);
//! let tally = Experiment::new(ZpRing::<5, N>::new(), 25, 1)?.run(0..200)?;
//! let mean = tally.histogram(Quantity::Vl).unwrap().mean().unwrap();
//! assert!(*mean.interval().start() <= Laws::new(5)?.expected_max(25));
//! # Ok::<(), dvr::Error>(())
//! ```

#[cfg(feature = "std")]
mod experiment;
#[cfg(feature = "std")]
mod histogram;
mod laws;
mod planner;
#[cfg(feature = "plot")]
mod plot;
#[cfg(feature = "std")]
mod tally;
#[cfg(feature = "std")]
mod variables;

#[cfg(feature = "std")]
pub use experiment::Experiment;
#[cfg(feature = "std")]
pub use histogram::{Estimate, Histogram};
pub use laws::Laws;
pub use planner::Goal;
#[cfg(feature = "plot")]
pub use plot::Chart;
#[cfg(feature = "std")]
pub use tally::{Quantity, Tally};
#[cfg(feature = "std")]
pub use variables::{Observation, Variables};

use crate::error::{Error, Result};

pub(crate) const fn check_risk(risk: f64) -> Result<()> {
    if risk > 0.0 && risk < 1.0 {
        Ok(())
    } else {
        Err(Error::Invalid {
            reason: "the risk must be strictly between 0 and 1",
        })
    }
}

const fn check_residues(q: u64) -> Result<()> {
    if q >= 2 {
        Ok(())
    } else {
        Err(Error::Invalid {
            reason: "a residue field has at least 2 elements",
        })
    }
}
