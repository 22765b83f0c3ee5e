//! Powers of π for the rows and columns that make a matrix integral, with as large a determinant as
//! its valuations allow. They are the dual solution of an assignment problem.

use super::paths::{NEVER, Weight, lesser};
use crate::kernel::Block;
use crate::matrix::{Buffer, Dim};

/// Entry (i, j) is divided by π to the power `rows[i] + cols[j]`.
#[derive(Clone)]
pub struct Scaling<Rows: Dim, Cols: Dim> {
    pub rows: Rows::Array<Weight>,
    pub cols: Cols::Array<Weight>,
}

/// The least of some weights, or 0 for a line of exact zeros.
fn least(weights: impl Iterator<Item = Weight>) -> Weight {
    let least = weights.fold(NEVER, lesser);
    if least < NEVER { least } else { 0.0 }
}

impl<Rows: Dim, Cols: Dim> Scaling<Rows, Cols> {
    /// Scales each row as far as it goes, and no column.
    pub fn of_rows(rows: Rows, cols: Cols, valuations: Block<'_, Weight>) -> Self {
        Self {
            rows: rows.array(|i| least(valuations.row(i).iter().copied())),
            cols: cols.array(|_| 0.0),
        }
    }

    /// Scales each column as far as it goes, once the rows are scaled by `rows`.
    pub fn of_columns(
        rows: Rows::Array<Weight>,
        cols: Cols,
        valuations: Block<'_, Weight>,
    ) -> Self {
        let column = |j| {
            valuations
                .col(j)
                .iter()
                .zip(rows.items())
                .map(|(valuation, row)| valuation - row)
        };
        Self {
            cols: cols.array(|j| least(column(j))),
            rows,
        }
    }
}

impl<D: Dim> Scaling<D, D> {
    /// Leaves a unit in each row, all in distinct columns, as far as the exact zeros allow.
    /// Among the ways to do so, it takes one that makes the largest of the `ends` least.
    pub fn balanced(
        size: D,
        valuations: Block<'_, Weight>,
        ends: Option<Block<'_, Weight>>,
    ) -> Self {
        let rows = Self::of_rows(size, size, valuations).rows;
        let mut scaling = Self::of_columns(rows, size, valuations);
        let mut owners = size.array(|_| None);
        for row in 0..size.size() {
            scaling.assign(size, row, valuations, owners.items_mut());
        }
        if let Some(ends) = ends.filter(|_| owners.items().iter().all(Option::is_some)) {
            let owners = size.array(|col| owners.items()[col].unwrap_or(0));
            scaling.flatten(size, owners.items(), valuations, ends);
        }
        scaling
    }

    /// Moving a power from a column to its owner keeps their unit. This bisects for the least
    /// ceiling on the ends that such moves reach.
    fn flatten(
        &mut self,
        size: D,
        owners: &[usize],
        valuations: Block<'_, Weight>,
        ends: Block<'_, Weight>,
    ) {
        let d = size.size();
        let places = || {
            (0..d)
                .flat_map(|i| (0..d).map(move |j| (i, j)))
                .filter(|&(i, j)| *ends.at(i, j) < NEVER)
        };
        let scaled = |weights: Block<'_, Weight>, i, j| {
            weights.at(i, j) - self.rows.items()[i] - self.cols.items()[j]
        };
        // The constraints are differences, so Bellman and Ford's rounds meet them if anything does.
        let moves_under = |ceiling: Weight| {
            let mut moves = size.array(|_| 0.0);
            for _ in 0..=d {
                let before = moves.clone();
                let current = moves.items_mut();
                for (i, j) in places() {
                    current[i] = lesser(current[i], current[owners[j]] + scaled(valuations, i, j));
                    current[owners[j]] = lesser(
                        current[owners[j]],
                        current[i] + ceiling - scaled(ends, i, j),
                    );
                }
                if current == before.items() {
                    return Some(moves);
                }
            }
            None
        };
        let end = |(i, j)| scaled(ends, i, j) as i64;
        let mut low = places()
            .filter(|&(i, j)| owners[j] == i)
            .map(end)
            .fold(0, i64::max);
        let mut high = places().map(end).fold(0, i64::max);
        let mut best = size.array(|_| 0.0);
        while low < high {
            let middle = low.midpoint(high);
            match moves_under(middle as Weight) {
                Some(moves) => {
                    best = moves;
                    high = middle;
                }
                None => low = middle + 1,
            }
        }
        for (col, &owner) in owners.iter().enumerate() {
            self.rows.items_mut()[owner] += best.items()[owner];
            self.cols.items_mut()[col] -= best.items()[owner];
        }
    }

    /// One round of the Hungarian method: gives `new_row` a column along the lightest alternating
    /// path, and moves the powers so that the whole path is units.
    fn assign(
        &mut self,
        size: D,
        new_row: usize,
        valuations: Block<'_, Weight>,
        owners: &mut [Option<usize>],
    ) {
        let mut reached = size.array(|_| Reached {
            distance: NEVER,
            from: None,
            is_final: false,
        });
        let reached = reached.items_mut();
        let mut last: Option<usize> = None;
        let free = loop {
            let row = last.and_then(|col| owners[col]).unwrap_or(new_row);
            let offset = last.map_or(0.0, |col| reached[col].distance) - self.rows.items()[row];
            for (col, state) in reached.iter_mut().enumerate() {
                let distance = offset + valuations.at(row, col) - self.cols.items()[col];
                if distance < state.distance {
                    state.distance = distance;
                    state.from = last;
                }
            }
            let open = (0..size.size())
                .filter(|&col| !reached[col].is_final && reached[col].distance < NEVER);
            // Among equals, a free column ends the search at once.
            let nearest =
                open.min_by_key(|&col| (reached[col].distance as i64, owners[col].is_some()));
            let Some(col) = nearest else { return };
            if owners[col].is_none() {
                break col;
            }
            reached[col].is_final = true;
            last = Some(col);
        };

        let total = reached[free].distance;
        self.rows.items_mut()[new_row] += total;
        for (col, state) in reached.iter().enumerate() {
            if let Some(owner) = owners[col].filter(|_| state.is_final) {
                self.rows.items_mut()[owner] += total - state.distance;
                self.cols.items_mut()[col] -= total - state.distance;
            }
        }
        let mut col = free;
        while let Some(before) = reached[col].from {
            owners[col] = owners[before];
            col = before;
        }
        owners[col] = Some(new_row);
    }
}

/// A column, during the search for an alternating path.
#[derive(Clone)]
struct Reached {
    distance: Weight,
    /// The column whose owner reaches it, or `None` for the new row.
    from: Option<usize>,
    is_final: bool,
}
