//! What the places of the exact zeros force, whatever the other entries are.
//!
//! An invertible corner has a *matching*: an entry that is not an exact zero in each row, all in
//! distinct columns. Each equation is then responsible for one unknown, and a change spreads from
//! an unknown to the equations that hold it.

use crate::field::Ball;
use crate::kernel::{Block, BlockMut};
use crate::matrix::Balls;
use crate::matrix::{Buffer, Dim, Grid, Matrix};
use crate::ring::Ring;

/// The entries that are not exact zeros, with a matching of a leading corner.
#[derive(Clone)]
pub struct Pattern<Rows: Dim, Cols: Dim> {
    rows: Rows,
    cols: Cols,
    support: Grid<bool, Rows, Cols>,
    col_of_row: Rows::Array<Option<usize>>,
    row_of_col: Cols::Array<Option<usize>>,
}

impl<Rows: Dim, Cols: Dim> Pattern<Rows, Cols> {
    pub fn new<R: Ring>(matrix: &Balls<R, Rows, Cols>) -> Self {
        Self {
            rows: matrix.rows,
            cols: matrix.cols,
            support: matrix
                .rows
                .grid(matrix.cols, |i, j| !matrix[(i, j)].is_exact_zero()),
            col_of_row: matrix.rows.array(|_| None),
            row_of_col: matrix.cols.array(|_| None),
        }
    }

    fn support(&self) -> Block<'_, bool> {
        Block::new(
            self.support.items(),
            self.rows.size(),
            self.cols.size(),
            self.cols.size(),
        )
    }

    /// Grows the matching inside a corner as far as it goes, and returns its size. No lift of the
    /// corner has a larger rank.
    pub fn match_corner(&mut self, rows: usize, cols: usize) -> usize {
        (0..rows)
            .filter(|&row| self.col_of_row.items()[row].is_some() || self.augment(row, cols))
            .count()
    }

    /// The column matched to a row of the corner.
    pub fn partner(&self, row: usize) -> usize {
        self.col_of_row.items()[row].expect("the corner is matched")
    }

    /// Matches one more row, by a breadth-first search for an alternating path.
    fn augment(&mut self, new_row: usize, cols: usize) -> bool {
        let mut reached_from = self.cols.array(|_| None);
        let mut queue = self.rows.array(|_| new_row);
        let mut queued = 1;
        let mut next = 0;
        while next < queued {
            let row = queue.items()[next];
            next += 1;
            for col in 0..cols {
                if !self.support().at(row, col) || reached_from.items()[col].is_some() {
                    continue;
                }
                reached_from.items_mut()[col] = Some(row);
                let Some(owner) = self.row_of_col.items()[col] else {
                    self.flip(col, reached_from.items());
                    return true;
                };
                queue.items_mut()[queued] = owner;
                queued += 1;
            }
        }
        false
    }

    /// Exchanges the matched and unmatched entries of the path that ends at a free column.
    fn flip(&mut self, free: usize, reached_from: &[Option<usize>]) {
        let mut next = Some(free);
        while let Some(col) = next
            && let Some(row) = reached_from[col]
        {
            self.row_of_col.items_mut()[col] = Some(row);
            next = self.col_of_row.items_mut()[row].replace(col);
        }
    }
}

impl<D: Dim> Pattern<D, D> {
    /// For A·x = b in a matched corner, where b may be non-zero at the `seeds`: how many non-zero
    /// terms each row of the matrix has in its product with x, apart from its matched one. Counting
    /// may stop at two.
    pub fn terms_in_rows(&self, corner: usize, seeds: impl Fn(usize) -> bool) -> D::Array<u32> {
        self.spread(
            self.support().transposed(),
            &self.col_of_row.items()[..corner],
            seeds,
        )
    }

    /// What `terms_in_rows` gives, for the system x·A = b.
    pub fn terms_in_cols(&self, corner: usize, seeds: impl Fn(usize) -> bool) -> D::Array<u32> {
        self.spread(self.support(), &self.row_of_col.items()[..corner], seeds)
    }

    /// Line u of `unknowns` has the equations that hold unknown u.
    fn spread(
        &self,
        unknowns: Block<'_, bool>,
        partners: &[Option<usize>],
        seeds: impl Fn(usize) -> bool,
    ) -> D::Array<u32> {
        let mut terms = self.rows.array(|_| 0);
        let mut is_reached = self.rows.array(|_| false);
        let mut is_growing = true;
        while core::mem::take(&mut is_growing) {
            for (equation, partner) in partners.iter().enumerate() {
                if !is_reached.items()[equation]
                    && (seeds(equation) || terms.items()[equation] > 0)
                    && let Some(unknown) = *partner
                {
                    is_reached.items_mut()[equation] = true;
                    is_growing = true;
                    let holders = terms
                        .items_mut()
                        .iter_mut()
                        .zip(unknowns.row(unknown).iter());
                    holders.for_each(|(count, &holds)| *count += u32::from(holds));
                    terms.items_mut()[equation] -= 1;
                    if terms.items().iter().all(|&count| count > 1) {
                        return terms;
                    }
                }
            }
        }
        terms
    }
}

/// The matrix with exact zeros for the entries that are on no cycle. A term of a principal minor is
/// made of cycles, so the characteristic polynomial does not depend on them.
pub fn without_idle_entries<R: Ring, D: Dim>(matrix: &Balls<R, D, D>) -> Balls<R, D, D> {
    if !matrix.iter().any(Ball::is_exact_zero) {
        return matrix.clone();
    }
    let d = matrix.nrows();
    let mut reaches = Pattern::new(matrix).support;
    let mut reaches = BlockMut::new(reaches.items_mut(), d, d, d);
    for via in 0..d {
        for from in (0..d).filter(|&from| from != via) {
            let (row, onward) = reaches.two_rows(from, via);
            if row[via] {
                row.iter_mut().zip(onward).for_each(|(a, b)| *a |= *b);
            }
        }
    }
    Matrix::build(
        matrix.ring,
        matrix.rows,
        matrix.cols,
        |i, j| match reaches.as_block().at(j, i) {
            true => matrix[(i, j)].clone(),
            false => Ball::exact_zero(matrix.ring),
        },
    )
}
