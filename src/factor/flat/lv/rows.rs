//! The sweep row by row, which is a nice order and so gives the same result.
//!
//! Columns are exchanged only up to the first entry of least valuation in the row, mostly the first or
//! second. Past it they all take a multiple of one column, as in Gauss's method. Those updates are
//! delayed, and applied as products.

use core::ops::Range;

use super::sweep::Sweep;
use crate::kernel::{Block, BlockMut};
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::{Buffer, Dim, Grid};
use crate::ring::methods::*;
use crate::ring::{Arithmetic, Raw, Ring};

/// The delayed updates. Update t is the product of row t of `quotients` and of the final column
/// `first` + t, which no later step changes.
pub struct Delayed<R: Ring, Cols: Dim> {
    quotients: Grid<Raw<R>, Cols, Cols>,
    first: usize,
    /// How many updates make a product worth while.
    depth: usize,
    /// The columns of W' that are final are zero from this row on.
    reach: usize,
    scratch: Scratch<R::Ops>,
}

impl<R: Ring, Cols: Dim> Delayed<R, Cols> {
    #[inline(always)]
    pub fn new(ring: R, cols: Cols, scratch: Scratch<R::Ops>) -> Self {
        let ops = ring.ops();
        let width = cols.size();
        let tuning = ops.tuning(width);
        let depth = match matches!(scratch, Scratch::Stack) || tuning.is_eager {
            true => 1,
            false => tuning.panel_width.min(width),
        };
        let mut quotients = cols.spare(cols, depth * width, || ops.zero());
        quotients.grow(depth * width, || ops.zero());
        Self {
            quotients,
            first: 0,
            depth,
            reach: 0,
            scratch,
        }
    }

    /// Clears the whole matrix, and tells `finish` of each column once it is cleared. It is always
    /// inlined, so that static sizes are constants.
    #[inline(always)]
    pub fn run(
        &mut self,
        sweep: &mut Sweep<'_, R::Ops>,
        mut finish: impl FnMut(&Sweep<'_, R::Ops>, usize),
    ) {
        let width = sweep.columns.rows;
        let steps = width.min(sweep.columns.cols);
        if const { matches!(Cols::CONSTANT, Some(..=4)) } {
            // Written out, every loop has constant bounds.
            macro_rules! steps {
                ($($i:literal)*) => {$(
                    if $i < steps {
                        self.step(sweep, $i, &mut finish);
                    }
                )*};
            }
            steps!(0 1 2 3);
        } else {
            for i in 0..steps {
                self.step(sweep, i, &mut finish);
            }
        }
        (steps..width).for_each(|j| finish(sweep, j));
    }

    #[inline(always)]
    fn step(
        &mut self,
        sweep: &mut Sweep<'_, R::Ops>,
        i: usize,
        finish: &mut impl FnMut(&Sweep<'_, R::Ops>, usize),
    ) {
        let width = sweep.columns.rows;
        self.refresh(sweep, i, i..i + 1);
        finish(sweep, i);
        if i + 1 < width {
            self.clear_row(sweep, i);
        }
        if i + 1 - self.first == self.depth || i + 1 == sweep.columns.cols {
            self.apply(sweep, i + 1, i + 1..width);
            self.first = i + 1;
        }
    }

    #[inline(always)]
    fn clear_row(&mut self, sweep: &mut Sweep<'_, R::Ops>, i: usize) {
        let ops = sweep.ops;
        let width = sweep.columns.rows;
        let pending = i - self.first;
        let (earlier, row) = self.quotients.items_mut().split_at_mut(pending * width);
        let row = &mut row[..width];
        let columns = sweep.columns();
        for j in i + 1..width {
            row[j].clone_from(columns.at(j, i));
        }
        if pending > 0 {
            let coefs = columns.part(self.first, i, pending, 1).col(0);
            let vectors =
                Block::new(earlier, pending, width, width).part(0, i + 1, pending, width - i - 1);
            ops.sub_combination(&mut row[i + 1..], coefs, vectors);
        }
        let mut least = ops.valuation(columns.at(i, i));
        let mut last = i;
        for j in i + 1..width {
            if least == 0 {
                break;
            }
            let valuation = ops.valuation(&row[j]);
            if valuation < least {
                least = valuation;
                last = j;
            }
        }
        if last > i {
            row[i + 1..=last].fill(ops.zero());
            self.refresh(sweep, i, i + 1..last + 1);
            (i + 1..=last).for_each(|j| _ = sweep.clear(i, j));
        }
        self.reach = self.reach.max(last + 1);
        if least < ops.precision() {
            let row = &mut self.quotients.items_mut()[pending * width..][..width];
            sweep.divide_by_pivot(i, &mut row[i + 1..]);
        }
    }

    /// Brings some columns up to date before step i.
    #[inline(always)]
    fn refresh(&mut self, sweep: &mut Sweep<'_, R::Ops>, i: usize, columns: Range<usize>) {
        if i > self.first {
            self.apply(sweep, i, columns.clone());
            let rows = self.quotients.items_mut().chunks_mut(sweep.columns.rows);
            rows.take(i - self.first)
                .for_each(|row| row[columns.clone()].fill(sweep.ops.zero()));
        }
    }

    /// Applies the updates of the steps before `end` to some columns from `end` on.
    #[inline(always)]
    fn apply(&self, sweep: &mut Sweep<'_, R::Ops>, end: usize, columns: Range<usize>) {
        let ops = sweep.ops;
        let width = sweep.columns.rows;
        let pending = end - self.first;
        let quotients = Block::new(self.quotients.items(), pending, width, width);
        let quotients = quotients
            .part(0, columns.start, pending, columns.len())
            .transposed();
        let height = sweep.columns.cols;
        let update = Update {
            ops,
            scratch: self.scratch,
            first: self.first,
            targets: columns.start,
            quotients,
        };
        update.apply(&mut sweep.columns, self.first..height);
        if let Some(transform) = &mut sweep.transform {
            update.apply(transform, 0..self.reach);
        }
    }
}

/// Takes multiples of the columns from `first` on from those from `targets` on. Each column is a slice.
struct Update<'a, A: Arithmetic> {
    ops: &'a A,
    scratch: Scratch<A>,
    first: usize,
    targets: usize,
    /// A row for each target.
    quotients: Block<'a, A::Raw>,
}

impl<A: Arithmetic> Update<'_, A> {
    #[inline(always)]
    fn apply(&self, matrix: &mut BlockMut<'_, A::Raw>, places: Range<usize>) {
        let (done, mut rest) = matrix.split_rows(self.targets);
        let sources =
            done.as_block()
                .part(self.first, places.start, self.quotients.cols, places.len());
        let targets = rest.part(0, places.start, self.quotients.rows, places.len());
        sub_product(self.ops, self.scratch, targets, self.quotients, sources);
    }
}
