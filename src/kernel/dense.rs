//! A temporary matrix of raw entries, on the heap.

use std::vec::Vec;

use super::{Block, BlockMut};

#[derive(Clone, Debug)]
pub struct Dense<T> {
    data: Vec<T>,
    pub rows: usize,
    pub cols: usize,
}

impl<T: Clone> Dense<T> {
    pub fn build(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        let mut data = Vec::with_capacity(rows * cols);
        (0..rows).for_each(|i| data.extend((0..cols).map(|j| entry(i, j))));
        Self { data, rows, cols }
    }

    pub fn copy(block: Block<'_, T>) -> Self {
        let Block { rows, cols, .. } = block;
        let mut data = Vec::with_capacity(rows * cols);
        for i in 0..rows {
            match block.row(i).as_slice() {
                Some(row) => data.extend_from_slice(row),
                None => data.extend(block.row(i).iter().cloned()),
            }
        }
        Self { data, rows, cols }
    }

    /// Keeps the rows that it has had, to be used again.
    pub fn set_rows(&mut self, rows: usize, filler: impl FnMut() -> T) {
        self.rows = rows;
        self.data
            .resize_with(self.data.len().max(rows * self.cols), filler);
    }

    pub fn block(&self) -> Block<'_, T> {
        Block::new(&self.data, self.rows, self.cols, self.cols)
    }

    pub fn block_mut(&mut self) -> BlockMut<'_, T> {
        BlockMut::new(&mut self.data, self.rows, self.cols, self.cols)
    }
}
