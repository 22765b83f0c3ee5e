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

    #[cfg(feature = "std")]
    #[inline]
    pub fn total(self) -> usize {
        self.total
    }
}
