//! Shortest walks. This file knows valuations, and nothing of rings or digits.
//!
//! Let A be a leading corner of a matrix, G its inverse and E the change to another lift. A result
//! moves by a·E·b − a·E·G·E·b + …, for a row a and a column b. Each term is a walk that goes from
//! a row to a column by an entry of E, and back to a row by an entry of G. Its weight is the sum of
//! their valuations, and the least weight is the result's precision.

use core::ops::Range;

use crate::field::INFINITY;
use crate::kernel::{Block, Strided};
use crate::matrix::{Buffer, Dim};

/// A valuation or a precision. Integers below 2^53 are exact in it, ∞ needs no special case, and
/// its minimum is one vector instruction on every processor.
pub type Weight = f64;

/// The weight of an exact entry's error, and of a walk that does not exist.
pub const NEVER: Weight = Weight::INFINITY;

pub fn weight(exponent: i64) -> Weight {
    if exponent >= INFINITY {
        NEVER
    } else {
        exponent as Weight
    }
}

pub fn exponent(weight: Weight) -> i64 {
    (weight as i64).min(INFINITY)
}

/// Unlike `f64::min`, this spends nothing on NaN.
#[inline]
pub fn lesser(a: Weight, b: Weight) -> Weight {
    if b < a { b } else { a }
}

/// The weights of the edges from some nodes, one to a row, to others.
#[derive(Clone, Copy)]
pub struct Links<'a> {
    pub weights: Block<'a, Weight>,
    /// No weight is smaller. It lets a search pass over most rows unread.
    pub floor: Weight,
}

impl<'a> Links<'a> {
    pub fn new(weights: Block<'a, Weight>) -> Self {
        let floor = (0..weights.rows)
            .flat_map(|i| weights.row_slice(i))
            .copied()
            .fold(NEVER, lesser);
        Self { weights, floor }
    }

    pub fn transposed(self) -> Self {
        Self {
            weights: self.weights.transposed(),
            ..self
        }
    }

    /// The edges to the nodes in `range`.
    pub fn towards(self, range: Range<usize>) -> Self {
        Self {
            weights: self
                .weights
                .part(0, range.start, self.weights.rows, range.len()),
            ..self
        }
    }

    pub fn corner(self, size: usize) -> Self {
        Self {
            weights: self.weights.part(0, 0, size, size),
            ..self
        }
    }

    /// Lowers each target by the (min, +) product of `offsets` and the weights.
    pub fn relax_all(self, targets: &mut [Weight], offsets: &[Weight]) {
        let targets = &mut targets[..self.weights.cols];
        if self.weights.col_step == 1 {
            let mut ceiling = NEVER;
            for (node, &offset) in offsets.iter().enumerate() {
                self.relax(targets, &mut ceiling, node, offset);
            }
            return;
        }
        // The columns are slices, and each is read only until it reaches the bottom.
        let bottom = offsets.iter().copied().fold(NEVER, lesser) + self.floor;
        for (node, target) in targets.iter_mut().enumerate() {
            let column = &self.weights.col(node).data[..offsets.len()];
            for (offsets, weights) in offsets.chunks(32).zip(column.chunks(32)) {
                if *target <= bottom {
                    break;
                }
                *target = offsets
                    .iter()
                    .zip(weights)
                    .map(|(a, b)| a + b)
                    .fold(*target, lesser);
            }
        }
    }

    /// Lowers each target to `offset` plus its edge from `node`. No target is above `ceiling`.
    fn relax(self, targets: &mut [Weight], ceiling: &mut Weight, node: usize, offset: Weight) {
        if offset + self.floor < *ceiling {
            relax(targets, offset, self.weights.row(node));
            *ceiling = greatest(targets);
        }
    }
}

/// Lowers each target to `offset` plus its edge.
pub fn relax(targets: &mut [Weight], offset: Weight, edges: Strided<'_, Weight>) {
    let lower = |(target, edge): (&mut Weight, &Weight)| *target = lesser(*target, offset + edge);
    match edges.as_slice() {
        Some(edges) => targets.iter_mut().zip(edges).for_each(lower),
        None => targets.iter_mut().zip(edges.iter()).for_each(lower),
    }
}

fn greatest(weights: &[Weight]) -> Weight {
    let greater = |a: Weight, &b: &Weight| if b > a { b } else { a };
    // Separate lanes, as the compiler may not reorder comparisons of floats by itself.
    let (chunks, rest) = weights.as_chunks::<8>();
    let lanes = chunks.iter().fold([-NEVER; 8], |lanes, chunk| {
        core::array::from_fn(|i| greater(lanes[i], &chunk[i]))
    });
    lanes.iter().chain(rest).fold(-NEVER, greater)
}

/// The edges inside a corner. Both sets are square.
#[derive(Clone, Copy)]
pub struct Edges<'a> {
    /// From rows to columns: the precisions of A.
    pub errors: Links<'a>,
    /// From columns to rows: the valuations of G, or bounds on them.
    pub inverse: Links<'a>,
}

impl Edges<'_> {
    pub fn size(self) -> usize {
        self.errors.weights.rows
    }
}

/// What is asked of every cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cycles {
    /// Every lift of the corner is invertible.
    Positive,
    /// No lift has a determinant of smaller valuation.
    NotNegative,
}

/// A weight for each row and each column. Those past the corner mean nothing.
#[derive(Clone)]
pub struct Nodes<D: Dim> {
    pub rows: D::Array<Weight>,
    pub cols: D::Array<Weight>,
}

impl<D: Dim> Nodes<D> {
    fn filled(capacity: D, weight: Weight) -> Self {
        Self {
            rows: capacity.array(|_| weight),
            cols: capacity.array(|_| weight),
        }
    }
}

/// A corner with no negative cycle.
pub struct Graph<'a, D: Dim> {
    capacity: D,
    edges: Edges<'a>,
    /// No edge is lighter than the rise in potential along it, so Dijkstra's order is right.
    potentials: Nodes<D>,
}

impl<'a, D: Dim> Graph<'a, D> {
    /// The graph of a corner of a matrix of size `capacity`, if its cycles are as asked.
    pub fn new(capacity: D, edges: Edges<'a>, cycles: Cycles) -> Option<Self> {
        if edges.errors.floor + edges.inverse.floor > 0.0 {
            let pole = -lesser(edges.inverse.floor, 0.0);
            let potentials = Nodes {
                rows: capacity.array(|_| 0.0),
                cols: capacity.array(|_| pole),
            };
            return Some(Self {
                capacity,
                edges,
                potentials,
            });
        }
        // A cycle has at most `size` errors and a whole weight, so this makes exactly those of
        // weight 0 negative. It is a power of two, which sums hold exactly.
        let discount = match cycles {
            Cycles::Positive => 1.0 / (edges.size() + 1).next_power_of_two() as Weight,
            Cycles::NotNegative => 0.0,
        };
        let flat = Self {
            capacity,
            edges,
            potentials: Nodes::filled(capacity, 0.0),
        };
        let potentials = flat.search(Nodes::filled(capacity, 0.0), discount)?;
        Some(Self { potentials, ..flat })
    }

    /// A graph that was built before, from its edges and `potentials`.
    #[cfg(feature = "std")]
    pub fn again(capacity: D, edges: Edges<'a>, potentials: &Nodes<D>) -> Self {
        Self {
            capacity,
            edges,
            potentials: potentials.clone(),
        }
    }

    #[cfg(feature = "std")]
    pub fn potentials(&self) -> &Nodes<D> {
        &self.potentials
    }

    pub fn edges(&self) -> Edges<'a> {
        self.edges
    }

    /// The same corner, with weights for G that are nowhere smaller.
    pub fn with_inverse<'b>(&self, inverse: Links<'b>) -> Graph<'b, D>
    where
        'a: 'b,
    {
        Graph {
            capacity: self.capacity,
            edges: Edges {
                inverse,
                ..self.edges
            },
            potentials: self.potentials.clone(),
        }
    }

    /// The graph of the transposed corner, whose walks are those of this one, backwards.
    pub fn transposed(&self) -> Self {
        let negated =
            |potentials: &D::Array<Weight>| self.capacity.array(|node| -potentials.items()[node]);
        Self {
            capacity: self.capacity,
            edges: Edges {
                errors: self.edges.errors.transposed(),
                inverse: self.edges.inverse.transposed(),
            },
            potentials: Nodes {
                rows: negated(&self.potentials.cols),
                cols: negated(&self.potentials.rows),
            },
        }
    }

    /// The least weight of a walk to each node. A walk starts at a row with its weight in `a`, or
    /// at a column with its weight in `outside`: the error of a row that is not in the corner.
    pub fn walks(&self, a: Strided<'_, Weight>, outside: Option<Strided<'_, Weight>>) -> Nodes<D> {
        let mut start = Nodes::filled(self.capacity, NEVER);
        relax(start.rows.items_mut(), 0.0, a);
        if let Some(errors) = outside {
            relax(start.cols.items_mut(), 0.0, errors);
        }
        self.search(start, 0.0)
            .expect("a graph has no negative cycle")
    }

    /// Passes in Dijkstra's order, each of which follows the edges of a node at most once. With
    /// valid potentials one pass is enough; without, each pass is at least a round of Bellman and
    /// Ford's. Returns `None` for a negative cycle, once each error is lighter by `discount`.
    fn search(&self, start: Nodes<D>, discount: Weight) -> Option<Nodes<D>> {
        let size = self.edges.size();
        let mut rows = Frontier::new(self.capacity, size, start.rows, &self.potentials.rows);
        let mut cols = Frontier::new(self.capacity, size, start.cols, &self.potentials.cols);
        for pass in 1..=2 * size + 2 {
            let mut key = lesser(rows.least_key(pass), cols.least_key(pass));
            if key == NEVER {
                return Some(Nodes {
                    rows: rows.weights,
                    cols: cols.weights,
                });
            }
            while key < NEVER {
                if discount > 0.0 && key < -DEEPEST {
                    return None;
                }
                rows.follow(key, pass, |row, weight| {
                    cols.relax(self.edges.errors, row, weight - discount)
                });
                cols.follow(key, pass, |col, weight| {
                    rows.relax(self.edges.inverse, col, weight)
                });
                key = lesser(rows.least_key(pass), cols.least_key(pass));
            }
        }
        None
    }
}

/// No path is this light: a pole of G is below 2^17, and a path has at most 2^17 of them. Above it,
/// a weight's 53 bits still hold the discount.
const DEEPEST: Weight = (1u64 << 34) as Weight;

/// The rows, or the columns, during a search.
struct Frontier<'a, D: Dim> {
    len: usize,
    weights: D::Array<Weight>,
    /// No weight is above it.
    ceiling: Weight,
    potentials: &'a [Weight],
    visits: D::Array<Visit>,
}

/// The last time that the edges of a node were followed.
#[derive(Clone, Copy)]
struct Visit {
    pass: usize,
    weight: Weight,
}

impl<'a, D: Dim> Frontier<'a, D> {
    fn new(
        capacity: D,
        len: usize,
        weights: D::Array<Weight>,
        potentials: &'a D::Array<Weight>,
    ) -> Self {
        let visits = capacity.array(|_| Visit {
            pass: 0,
            weight: NEVER,
        });
        Self {
            len,
            ceiling: greatest(&weights.items()[..len]),
            weights,
            potentials: potentials.items(),
            visits,
        }
    }

    /// The node's place in Dijkstra's order, or ∞ if this pass has nothing to do there.
    #[inline]
    fn key(&self, node: usize, pass: usize) -> Weight {
        let visit = self.visits.items()[node];
        let weight = self.weights.items()[node];
        if visit.pass < pass && weight < visit.weight {
            weight - self.potentials[node]
        } else {
            NEVER
        }
    }

    fn least_key(&self, pass: usize) -> Weight {
        (0..self.len)
            .map(|node| self.key(node, pass))
            .fold(NEVER, lesser)
    }

    /// Visits all the nodes up to `key` at once: weights are small integers, so ties are many.
    fn follow(&mut self, key: Weight, pass: usize, mut visit: impl FnMut(usize, Weight)) {
        for node in 0..self.len {
            if self.key(node, pass) <= key {
                let weight = self.weights.items()[node];
                self.visits.items_mut()[node] = Visit { pass, weight };
                visit(node, weight);
            }
        }
    }

    fn relax(&mut self, links: Links<'_>, node: usize, offset: Weight) {
        links.relax(
            &mut self.weights.items_mut()[..self.len],
            &mut self.ceiling,
            node,
            offset,
        );
    }
}
