//! The unit lower L of the paper's last remark, read off the sweep.

use crate::error::{Error, Result};
use crate::factor::flat::Partition;
use crate::matrix::{Buffer, Dim, Flat};
use crate::ring::Ring;
use crate::ring::methods::*;

/// The columns of the sweep at the end of each block but the last, over their diagonal entries.
pub struct UnitLower<F, D: Dim> {
    /// Row j is column j, times π to its pole. Only its entries past j mean anything.
    pub columns: F,
    pub poles: D::Array<u32>,
    /// For each column, the valuation of the minor that ends its block.
    pub minors: D::Array<u32>,
}

impl<R: Ring, D: Dim> Flat<R, D, D> {
    pub fn unit_lower(&self, partition: Partition<'_>) -> Result<UnitLower<Self, D>> {
        let ops = self.ring.ops();
        let d = self.rows.size();
        let mut lower = UnitLower::<_, D> {
            columns: Self::identity(self.ring, self.rows),
            poles: self.rows.array(|_| 0),
            minors: self.rows.array(|_| 0),
        };
        self.sweep(|sweep| {
            for block in partition.blocks().filter(|block| block.end < d) {
                block.clone().for_each(|j| sweep.round(j));
                let minor: u64 = (0..block.end)
                    .map(|j| u64::from(sweep.diagonal_valuation(j)))
                    .sum();
                if minor >= self.frame.digits.into() {
                    return Err(Error::Minor { size: block.end });
                }
                for j in block {
                    let pole = sweep.diagonal_valuation(j);
                    let (pivot, below) = sweep.column(j)[j..].split_at(1);
                    let mut columns = lower.columns.block_mut();
                    let column = &mut columns.row(j)[j + 1..];
                    column.clone_from_slice(below);
                    ops.scale(column, &ops.invert(&ops.quotient(&pivot[0], pole)));
                    lower.poles.items_mut()[j] = pole;
                    lower.minors.items_mut()[j] = minor as u32;
                }
            }
            Ok(())
        })?;
        Ok(lower)
    }
}
