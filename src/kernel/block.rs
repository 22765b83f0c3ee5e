//! Borrowed rectangles of bare data: what kernels and algorithms work on.

/// Every `step`-th item of a slice.
#[derive(Debug)]
pub struct Strided<'a, T> {
    pub data: &'a [T],
    pub step: usize,
    pub len: usize,
}

/// A rectangle whose entry (i, j) is `data[i * row_step + j * col_step]`.
#[derive(Debug)]
pub struct Block<'a, T> {
    pub data: &'a [T],
    pub rows: usize,
    pub cols: usize,
    pub row_step: usize,
    pub col_step: usize,
}

/// A writable rectangle with contiguous rows.
#[derive(Debug)]
pub struct BlockMut<'a, T> {
    pub data: &'a mut [T],
    pub rows: usize,
    pub cols: usize,
    pub stride: usize,
}

impl<T> Clone for Strided<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for Strided<'_, T> {}

impl<T> Clone for Block<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}
impl<T> Copy for Block<'_, T> {}

impl<'a, T> Strided<'a, T> {
    #[inline]
    pub fn of(data: &'a [T]) -> Self {
        Self {
            data,
            step: 1,
            len: data.len(),
        }
    }

    #[inline]
    pub fn at(self, index: usize) -> &'a T {
        &self.data[index * self.step]
    }

    /// The items, if they are next to one another.
    #[inline]
    pub fn as_slice(self) -> Option<&'a [T]> {
        (self.step == 1).then(|| &self.data[..self.len])
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = &'a T> + Clone {
        (0..self.len).map(move |index| self.at(index))
    }
}

impl<'a, T> Block<'a, T> {
    /// Contiguous rows, `stride` apart.
    #[inline]
    pub fn new(data: &'a [T], rows: usize, cols: usize, stride: usize) -> Self {
        Self {
            data,
            rows,
            cols,
            row_step: stride,
            col_step: 1,
        }
    }

    #[inline]
    pub fn at(self, i: usize, j: usize) -> &'a T {
        &self.data[i * self.row_step + j * self.col_step]
    }

    #[inline]
    pub fn transposed(self) -> Self {
        Self {
            rows: self.cols,
            cols: self.rows,
            row_step: self.col_step,
            col_step: self.row_step,
            ..self
        }
    }

    #[inline]
    pub fn part(self, top: usize, left: usize, rows: usize, cols: usize) -> Self {
        // An empty part may start past the end of the data.
        let start = (top * self.row_step + left * self.col_step).min(self.data.len());
        Self {
            data: &self.data[start..],
            rows,
            cols,
            ..self
        }
    }

    #[inline]
    pub fn row(self, i: usize) -> Strided<'a, T> {
        Strided {
            data: self.part(i, 0, 1, self.cols).data,
            step: self.col_step,
            len: self.cols,
        }
    }

    #[inline]
    pub fn col(self, j: usize) -> Strided<'a, T> {
        self.transposed().row(j)
    }

    /// Row i of a block whose rows are contiguous.
    #[inline]
    pub fn row_slice(self, i: usize) -> &'a [T] {
        debug_assert_eq!(self.col_step, 1);
        &self.data[i * self.row_step..][..self.cols]
    }
}

impl<'a, T> BlockMut<'a, T> {
    #[inline]
    pub fn new(data: &'a mut [T], rows: usize, cols: usize, stride: usize) -> Self {
        Self {
            data,
            rows,
            cols,
            stride,
        }
    }

    #[inline]
    pub fn as_block(&self) -> Block<'_, T> {
        Block::new(self.data, self.rows, self.cols, self.stride)
    }

    #[inline]
    pub fn row(&mut self, i: usize) -> &mut [T] {
        &mut self.data[i * self.stride..][..self.cols]
    }

    #[inline]
    pub fn part(&mut self, top: usize, left: usize, rows: usize, cols: usize) -> BlockMut<'_, T> {
        let start = (top * self.stride + left).min(self.data.len());
        BlockMut {
            data: &mut self.data[start..],
            rows,
            cols,
            stride: self.stride,
        }
    }

    /// The first `at` rows, and the others.
    #[inline]
    pub fn split_rows(&mut self, at: usize) -> (BlockMut<'_, T>, BlockMut<'_, T>) {
        let (top, bottom) = self
            .data
            .split_at_mut((at * self.stride).min(self.data.len()));
        (
            BlockMut::new(top, at, self.cols, self.stride),
            BlockMut::new(bottom, self.rows - at, self.cols, self.stride),
        )
    }

    /// Two different rows.
    #[inline]
    pub fn two_rows(&mut self, a: usize, b: usize) -> (&mut [T], &mut [T]) {
        let (low, high) = self.data.split_at_mut(a.max(b) * self.stride);
        let low = &mut low[a.min(b) * self.stride..][..self.cols];
        let high = &mut high[..self.cols];
        if a < b { (low, high) } else { (high, low) }
    }

    #[inline]
    pub fn swap_rows(&mut self, a: usize, b: usize) {
        if a != b {
            let (a, b) = self.two_rows(a, b);
            a.swap_with_slice(b);
        }
    }

    #[inline]
    pub fn swap_cols(&mut self, a: usize, b: usize) {
        if a != b {
            (0..self.rows).for_each(|i| self.row(i).swap(a, b));
        }
    }
}
