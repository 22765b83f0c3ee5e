//! Negative cycles, along which a lift moves to a determinant of smaller valuation.

use super::paths::{Edges, NEVER, Weight, relax};
use crate::matrix::{Buffer, Dim, Grid};

/// Entries in distinct rows and columns: for each row, the column of its entry, if it has one.
pub type Moves<D> = <D as crate::matrix::Buffers>::Array<Option<usize>>;

/// Negative cycles of one error each. Together they may cancel, but they usually do the work of
/// many single steps.
pub fn loops<D: Dim>(size: D, edges: Edges<'_>) -> Moves<D> {
    let mut is_taken = size.array(|_| false);
    size.array(|row| {
        let weight =
            |col: usize| edges.errors.weights.at(row, col) + edges.inverse.weights.at(col, row);
        let free = (0..size.size()).filter(|&col| !is_taken.items()[col] && weight(col) < 0.0);
        let col = free.min_by(|&a, &b| weight(a).total_cmp(&weight(b)))?;
        is_taken.items_mut()[col] = true;
        Some(col)
    })
}

/// A negative cycle with the fewest errors. Nothing can cancel it.
#[inline(never)]
pub fn fewest_errors<D: Dim>(size: D, edges: Edges<'_>) -> Option<Moves<D>> {
    let d = size.size();
    let mut layers = Layers::new(size, edges);
    // Doubling the length allowed keeps the cost at d³ times that of the cycle.
    let mut allowed = 0;
    while allowed < d {
        allowed = (2 * allowed).clamp(1, d);
        let cycles = (0..d).filter_map(|start| Some((layers.close(start, allowed)?, start)));
        if let Some((len, start)) = cycles.min() {
            layers.close(start, len);
            return Some(layers.trace(start, len));
        }
    }
    None
}

/// Line k has the least weights of the walks from one row that have k + 1 errors.
struct Layers<'a, D: Dim> {
    size: D,
    edges: Edges<'a>,
    cols: Grid<Weight, D, D>,
    rows: Grid<Weight, D, D>,
}

impl<'a, D: Dim> Layers<'a, D> {
    fn new(size: D, edges: Edges<'a>) -> Self {
        Self {
            size,
            edges,
            cols: size.grid(size, |_, _| NEVER),
            rows: size.grid(size, |_, _| NEVER),
        }
    }

    /// The fewest errors, up to `allowed`, of a negative walk from `start` back to it.
    fn close(&mut self, start: usize, allowed: usize) -> Option<usize> {
        let d = self.size.size();
        for layer in 0..allowed {
            let cols = &mut self.cols.items_mut()[layer * d..][..d];
            cols.fill(NEVER);
            match layer.checked_sub(1) {
                None => relax(cols, 0.0, self.edges.errors.weights.row(start)),
                Some(before) => self
                    .edges
                    .errors
                    .relax_all(cols, &self.rows.items()[before * d..][..d]),
            }
            let rows = &mut self.rows.items_mut()[layer * d..][..d];
            rows.fill(NEVER);
            self.edges.inverse.relax_all(rows, cols);
            if rows[start] < 0.0 {
                return Some(layer + 1);
            }
        }
        None
    }

    /// The errors of the walk that `close` has just found.
    fn trace(&self, start: usize, len: usize) -> Moves<D> {
        let d = self.size.size();
        let lightest = |weights: &[Weight], edge: &dyn Fn(usize) -> Weight| {
            let total = |node: &usize| weights[*node] + edge(*node);
            (0..d)
                .min_by(|a, b| total(a).total_cmp(&total(b)))
                .unwrap_or(start)
        };
        let mut moves = self.size.array(|_| None);
        let mut row = start;
        for layer in (0..len).rev() {
            let col = lightest(&self.cols.items()[layer * d..], &|col| {
                *self.edges.inverse.weights.at(col, row)
            });
            row = match layer.checked_sub(1) {
                None => start,
                Some(before) => lightest(&self.rows.items()[before * d..], &|row| {
                    *self.edges.errors.weights.at(row, col)
                }),
            };
            moves.items_mut()[row] = Some(col);
        }
        moves
    }
}

/// The least weight for each edge of a cycle in a square matrix, by Karp's formula, if there is a cycle.
#[cfg(feature = "std")]
pub fn least_cycle_mean(
    edges: crate::kernel::Block<'_, Weight>,
) -> Option<num_rational::Ratio<i64>> {
    let d = edges.rows;
    // Line k has the least weight of a walk of k edges to each node.
    let mut walks = std::vec![std::vec![0.0; d]];
    for k in 0..d {
        let mut next = std::vec![NEVER; d];
        (0..d).for_each(|i| relax(&mut next, walks[k][i], edges.row(i)));
        walks.push(next);
    }
    let greatest_mean = |node: usize| {
        let mean = |k: usize| {
            let weight = (walks[d][node] - walks[k][node]) as i64;
            num_rational::Ratio::new_raw(weight, (d - k) as i64)
        };
        (0..d).map(mean).max()
    };
    let ends = (0..d).filter(|&node| walks[d][node] < NEVER);
    Some(ends.filter_map(greatest_mean).min()?.reduced())
}
