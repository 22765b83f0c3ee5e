//! Block sizes.

use core::ops::Range;

use crate::error::{Result, require, same_size};

/// Consecutive blocks that cover 0..d.
#[derive(Clone, Copy, Debug)]
pub struct Partition<'a> {
    /// `None` for blocks of size 1.
    sizes: Option<&'a [usize]>,
    total: usize,
}

impl<'a> Partition<'a> {
    #[inline]
    pub fn singletons(total: usize) -> Self {
        Self { sizes: None, total }
    }

    pub fn new(sizes: &'a [usize], total: usize) -> Result<Self> {
        require(!sizes.contains(&0), "a block size must be at least 1")?;
        same_size(
            "the sum of the block sizes",
            total,
            sizes.iter().fold(0, |sum, &size| size.saturating_add(sum)),
        )?;
        Ok(Self {
            sizes: Some(sizes),
            total,
        })
    }

    #[inline]
    pub fn is_singletons(self) -> bool {
        self.sizes.is_none()
    }

    #[inline]
    pub fn blocks(self) -> impl Iterator<Item = Range<usize>> + 'a {
        let mut end = 0;
        (0..self.sizes.map_or(self.total, <[usize]>::len)).map(move |index| {
            let start = end;
            end += self.sizes.map_or(1, |sizes| sizes[index]);
            start..end
        })
    }

    /// The places (i, j) of a square matrix, in the order in which LU finds them. For each block come its
    /// rows of U, from the block's first column on, and then its columns of L, below the block.
    #[cfg(feature = "std")]
    pub fn packed_order(self) -> impl Iterator<Item = (usize, usize)> + 'a {
        let d = self.total;
        self.blocks().flat_map(move |Range { start, end }| {
            let upper = (start..end).flat_map(move |i| (start..d).map(move |j| (i, j)));
            upper.chain((start..end).flat_map(move |j| (end..d).map(move |i| (i, j))))
        })
    }
}
