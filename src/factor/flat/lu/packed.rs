//! L and U of a heap matrix, in the order in which they are found: for each block, its rows of U from its
//! first column on, and then its columns of L below it.

use core::ops::Range;
use std::vec::Vec;

use super::output::{Output, Tail};
use crate::factor::flat::Partition;
use crate::matrix::{Dyn, Flat, Frame};
use crate::ring::{Raw, Ring};

/// The d² entries of L and U that are not exact.
#[derive(Clone)]
pub struct Packed<F> {
    pub values: F,
    pub frames: Frames,
}

/// The frames of packed entries. Most tails have one for all theirs.
#[derive(Clone)]
pub struct Frames {
    tails: Vec<TailFrame>,
    poles: Vec<u32>,
}

#[derive(Clone)]
struct TailFrame {
    frame: Frame,
    /// The indices of its entries.
    entries: Range<usize>,
    /// Where its poles start, if it has any.
    poles: Option<usize>,
}

impl Frames {
    #[inline]
    pub fn at(&self, position: Position) -> Frame {
        let TailFrame {
            frame,
            ref entries,
            poles,
        } = self.tails[position.tail];
        let pole = poles.map_or(0, |start| {
            self.poles[start + position.index - entries.start]
        });
        let digits = frame.digits - pole;
        Frame { digits, ..frame }
    }

    #[inline]
    pub fn positions(&self) -> impl Iterator<Item = Position> {
        let tails = self.tails.iter().enumerate();
        tails.flat_map(|(tail, it)| {
            it.entries
                .clone()
                .map(move |index| Position { index, tail })
        })
    }
}

impl<R: Ring> Packed<Flat<R, Dyn, Dyn>> {
    pub fn empty(ring: R, size: usize) -> Self {
        Self {
            values: Flat::whole(ring, size, size, Vec::with_capacity(size * size)),
            frames: Frames {
                tails: Vec::with_capacity(2 * size),
                poles: Vec::new(),
            },
        }
    }
}

impl<R: Ring> Output<R> for Packed<Flat<R, Dyn, Dyn>> {
    fn write_row(&mut self, _: usize, tail: Tail<'_, Raw<R>>) {
        let start = self.values.grid.len();
        self.values.grid.extend_from_slice(tail.values);
        let Frames { tails, poles } = &mut self.frames;
        tails.push(TailFrame {
            frame: tail.frame,
            entries: start..self.values.grid.len(),
            poles: tail.poles.map(|_| poles.len()),
        });
        if let Some(own) = tail.poles {
            // Room for all that may follow, as growing would copy. What stays unused is never touched.
            poles.reserve(own.len() + self.values.grid.spare_capacity_mut().len());
            poles.extend_from_slice(own);
        }
    }

    fn write_column(&mut self, j: usize, tail: Tail<'_, Raw<R>>) {
        self.write_row(j, tail);
    }
}

/// Where an entry is packed.
#[derive(Clone, Copy)]
pub struct Position {
    /// Among all the entries.
    pub index: usize,
    /// The number of its row or column among those packed.
    tail: usize,
}

impl Position {
    /// For entry (i, j) of a matrix of size d. `block` has the lesser index.
    #[inline]
    pub fn of(d: usize, Range { start, end }: Range<usize>, i: usize, j: usize) -> Self {
        let before = start * (2 * d - start);
        let (tail, index) = match i < end {
            true => (start + i, before + (i - start) * (d - start) + j - start),
            false => {
                let after_rows = before + (end - start) * (d - start);
                (end + j, after_rows + (j - start) * (d - end) + i - end)
            }
        };
        Self { index, tail }
    }
}

impl<'a> Partition<'a> {
    /// The places (i, j) of a square matrix as they are packed, each with its position.
    pub fn packed_order(self) -> impl Iterator<Item = ((usize, usize), Position)> + 'a {
        let d = self.total();
        self.blocks().flat_map(move |Range { start, end }| {
            let upper = (start..end).flat_map(move |i| (start..d).map(move |j| (i, j)));
            let lower = (start..end).flat_map(move |j| (end..d).map(move |i| (i, j)));
            (upper.chain(lower)).map(move |(i, j)| ((i, j), Position::of(d, start..end, i, j)))
        })
    }
}
