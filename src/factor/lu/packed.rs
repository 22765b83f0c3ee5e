//! L and U of a heap matrix in one d×d array, in the order in which elimination finds them.

use core::ops::Range;
use std::boxed::Box;
use std::vec::Vec;

use once_cell::race::OnceBox;

use crate::factor::flat::Partition;
use crate::factor::flat::lu::Position;
use crate::factor::flat::triangular::Triangle;
use crate::factor::precision::equal::PackedLu;
use crate::field::Ball;
use crate::matrix::{Balls, Dim, Matrix};
use crate::ring::Ring;

/// The elimination leaves words. A ball can take several times their room, so balls are made only for
/// a caller that borrows one.
#[derive(Clone)]
pub struct Packed<R: Ring, D: Dim> {
    ring: R,
    size: D,
    /// The block of each index. It is empty if all have size 1.
    blocks: Vec<Range<u32>>,
    /// `None` if there have been balls from the start.
    words: Option<PackedLu>,
    /// The entries of `words` as balls, and then an exact zero and an exact one.
    balls: OnceBox<Vec<Ball<R>>>,
    /// L and U as full matrices, once they are asked for.
    matrices: [OnceBox<Balls<R, D, D>>; 2],
}

impl<R: Ring, D: Dim> Packed<R, D> {
    fn new(ring: R, size: D, partition: Partition<'_>, words: Option<PackedLu>) -> Self {
        let mut blocks = Vec::new();
        if !partition.is_singletons() {
            for block in partition.blocks() {
                blocks.resize(block.end, block.start as u32..block.end as u32);
            }
        }
        Self {
            ring,
            size,
            blocks,
            words,
            balls: OnceBox::new(),
            matrices: Default::default(),
        }
    }

    pub fn from_words(ring: R, size: D, partition: Partition<'_>, words: PackedLu) -> Self {
        Self::new(ring, size, partition, Some(words))
    }

    pub fn from_merged(merged: &Balls<R, D, D>, partition: Partition<'_>) -> Self {
        let packed = Self::new(merged.ring, merged.rows, partition, None);
        let entries = partition
            .packed_order()
            .map(|(place, _)| merged[place].clone());
        packed.balls.get_or_init(|| packed.with_constants(entries));
        packed
    }

    #[expect(clippy::box_collection, reason = "a `OnceBox` takes it")]
    fn with_constants(&self, entries: impl Iterator<Item = Ball<R>>) -> Box<Vec<Ball<R>>> {
        let mut balls = Vec::with_capacity(self.size.size().pow(2) + 2);
        balls.extend(entries);
        balls.extend([Ball::exact_zero(self.ring), Ball::exact_one(self.ring)]);
        balls.into()
    }

    pub fn size(&self) -> D {
        self.size
    }

    #[inline]
    fn block(&self, index: usize) -> Range<usize> {
        let widen = |block: &Range<u32>| block.start as usize..block.end as usize;
        self.blocks.get(index).map_or(index..index + 1, widen)
    }

    /// `None` for an exact zero or one.
    #[inline]
    fn position(&self, triangle: Triangle, i: usize, j: usize) -> Option<Position> {
        let block = self.block(i.min(j));
        ((i >= block.end) == (triangle == Triangle::Lower))
            .then(|| Position::of(self.size.size(), block, i, j))
    }

    #[inline]
    fn balls(&self) -> &[Ball<R>] {
        self.balls.get_or_init(|| {
            let words = self.words.as_ref().expect("it has words or balls");
            self.with_constants(words.frames.positions().map(|it| words.ball(self.ring, it)))
        })
    }

    #[inline]
    pub fn at(&self, triangle: Triangle, i: usize, j: usize) -> &Ball<R> {
        let constant = self.size.size().pow(2) + usize::from(i == j);
        let position = self.position(triangle, i, j);
        &self.balls()[position.map_or(constant, |position| position.index)]
    }

    /// The least precision of an entry of one factor.
    pub fn precision(&self, triangle: Triangle) -> Option<i64> {
        let d = self.size.size();
        let positions =
            (0..d).flat_map(|i| (0..d).filter_map(move |j| self.position(triangle, i, j)));
        let precision = |position: Position| match &self.words {
            Some(words) => Some(words.frames.at(position).precision()),
            None => self.balls()[position.index].precision(),
        };
        positions.filter_map(precision).min()
    }

    pub fn to_matrix(&self, triangle: Triangle) -> Balls<R, D, D> {
        let ring = self.ring;
        Matrix::build(ring, self.size, self.size, |i, j| {
            match (self.position(triangle, i, j), &self.words) {
                (Some(position), Some(words)) => words.ball(ring, position),
                (Some(position), None) => self.balls()[position.index].clone(),
                (None, _) if i == j => Ball::exact_one(ring),
                (None, _) => Ball::exact_zero(ring),
            }
        })
    }

    pub fn matrix(&self, triangle: Triangle) -> &Balls<R, D, D> {
        self.matrices[triangle as usize].get_or_init(|| self.to_matrix(triangle).into())
    }
}
