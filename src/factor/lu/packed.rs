//! L and U of a heap matrix in one d×d array, in the order in which elimination finds them.

use core::ops::Range;
use std::boxed::Box;
use std::vec::Vec;

use once_cell::race::OnceBox;

use crate::factor::flat::Partition;
use crate::factor::flat::triangular::Triangle;
use crate::factor::precision::equal::{PackedLu, position};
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
        let entries = partition.packed_order().map(|place| merged[place].clone());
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

    /// The index of an entry of one factor. Those from d² on are the zero and the one.
    #[inline]
    fn index(&self, triangle: Triangle, i: usize, j: usize) -> usize {
        let d = self.size.size();
        let least = i.min(j);
        let widen = |block: &Range<u32>| block.start as usize..block.end as usize;
        let block = self.blocks.get(least).map_or(least..least + 1, widen);
        match triangle {
            Triangle::Lower if i == j => d * d + 1,
            _ if (i >= block.end) == (triangle == Triangle::Lower) => position(d, block, i, j),
            _ => d * d,
        }
    }

    #[inline]
    fn balls(&self) -> &[Ball<R>] {
        self.balls.get_or_init(|| {
            let words = self.words.as_ref().expect("it has words or balls");
            self.with_constants((0..words.frames.len()).map(|index| words.ball(self.ring, index)))
        })
    }

    #[inline]
    pub fn at(&self, triangle: Triangle, i: usize, j: usize) -> &Ball<R> {
        &self.balls()[self.index(triangle, i, j)]
    }

    /// The least precision of an entry of one factor.
    pub fn precision(&self, triangle: Triangle) -> Option<i64> {
        let d = self.size.size();
        let indices = (0..d).flat_map(|i| (0..d).map(move |j| self.index(triangle, i, j)));
        let precision = |index: usize| match &self.words {
            Some(words) => words.frames.get(index).map(|frame| frame.precision()),
            None => self.balls()[index].precision(),
        };
        indices.filter_map(precision).min()
    }

    pub fn to_matrix(&self, triangle: Triangle) -> Balls<R, D, D> {
        let ring = self.ring;
        Matrix::build(ring, self.size, self.size, |i, j| {
            let index = self.index(triangle, i, j);
            match &self.words {
                Some(words) if index < words.frames.len() => words.ball(ring, index),
                Some(words) if index == words.frames.len() => Ball::exact_zero(ring),
                Some(_) => Ball::exact_one(ring),
                None => self.balls()[index].clone(),
            }
        })
    }

    pub fn matrix(&self, triangle: Triangle) -> &Balls<R, D, D> {
        self.matrices[triangle as usize].get_or_init(|| self.to_matrix(triangle).into())
    }
}
