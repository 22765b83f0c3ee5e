//! LU and block LU, with the precision of every entry.

#[cfg(feature = "std")]
mod ahead;
mod border;
mod crout;
mod elimination;
mod output;
#[cfg(feature = "std")]
mod packed;
mod shortcuts;
mod slot;
mod window;

pub use crout::Crout;
pub use output::Output;
#[cfg(feature = "std")]
pub use packed::{Packed, Position};

use super::Partition;
use crate::error::Result;
use crate::matrix::{Dim, Flat};
use crate::ring::Ring;
#[cfg(feature = "std")]
use crate::ring::methods::*;

impl<R: Ring, D: Dim> Flat<R, D, D> {
    /// Writes L and U to `factors`, which has none yet.
    #[inline(never)]
    pub fn lu(&self, partition: Partition<'_>, factors: &mut dyn Output<R>) -> Result<()> {
        #[cfg(feature = "std")]
        if const { !D::FIXED } && partition.is_singletons() {
            let tuning = self.ring.ops().tuning(self.rows.size());
            if self.rows.size() >= tuning.strip_size {
                return self.eliminate_in_strips(tuning.strip_depth, factors);
            }
        }
        self.eliminate_in_panel(partition, factors)
    }
}
