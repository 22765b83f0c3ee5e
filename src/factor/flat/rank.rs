//! What digits can tell of a rank.

/// Bounds on the ranks of the lifts of a matrix. If its entries have one precision, every rank
/// between them is that of some lift.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rank {
    least: usize,
    most: usize,
}

impl Rank {
    pub(crate) fn between(least: usize, most: usize) -> Self {
        Self { least, most }
    }

    /// The rank that the known digits prove.
    pub fn at_least(self) -> usize {
        self.least
    }

    /// The largest rank that the sizes and the exact entries allow: no number of digits proves that
    /// a minor vanishes.
    pub fn at_most(self) -> usize {
        self.most
    }

    /// The rank, if all lifts have the same.
    pub fn exact(self) -> Option<usize> {
        (self.least == self.most).then_some(self.least)
    }
}
