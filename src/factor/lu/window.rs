//! Elimination that keeps the leading corner in Smith form. `docs/precision.md` has the proofs.
//!
//! Once the first j rows and columns are taken in, unimodular operations have brought the matrix to
//!
//! ```text
//! [ D  C ]      D = diag(π^e_l),
//! [ B  S ]      and slot l holds column l of B and row l of C.
//! ```
//!
//! A pivot that divides both its vectors is eliminated as in Gauss's method, into the panel. The
//! others are the *window*, and they alone cause poles: that of row i is the largest e_l − v(B_il),
//! and that of column k the largest e_l − v(C_lk). On a random matrix the window is nearly always empty.

use core::ops::Range;

use super::Sink;
use crate::error::{Error, Result};
use crate::factor::Partition;
use crate::factor::panel::{Panel, Side, UNROLLED};
use crate::field::Ball;
use crate::kernel::Strided;
use crate::matrix::{Buffer, Dim, Frame};
use crate::ring::{Arithmetic, Raw, Ring};

#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    /// e_l; it is N for a pivot that is zero, which only happens inside a block.
    pub exponent: u32,
    /// Scratch: the valuation of the slot's entry in the border that is being reduced.
    pub border: u32,
    /// Whether π^e_l is known to divide the vector on each side.
    pub closed: [bool; 2],
    /// Whether the slot has changed since `closed` was found.
    pub changed: bool,
    /// Whether it takes part in the current step's small Smith form.
    pub active: bool,
}

pub struct Window<A: Ring, D: Dim> {
    pub panel: Panel<A, D, D>,
    pub frame: Frame,
    /// The window is the `len` slots after the pending ones.
    pub len: usize,
    pub slots: D::Array<Slot>,
    /// Those of the rows, from the column vectors, then those of the columns. All zero if `len` is.
    pub poles: [D::Array<u32>; 2],
    /// Scratch: a coefficient for each slot, a vector, and a list of slots.
    pub coefs: D::Array<Raw<A>>,
    pub line: D::Array<Raw<A>>,
    pub members: D::Array<u32>,
}

impl<A: Ring, D: Dim> Window<A, D> {
    /// Whether the matrix is static, and so small that code is worth writing out for it.
    pub const IS_SMALL: bool = matches!(D::CONSTANT, Some(..=16)) && size_of::<Raw<A>>() <= 8;

    #[inline(always)]
    pub fn new(ring: A, size: D, frame: Frame) -> Self {
        Self {
            panel: Panel::new(ring, size, size),
            frame,
            len: 0,
            slots: size.array(|_| Slot::default()),
            poles: [size.array(|_| 0), size.array(|_| 0)],
            coefs: size.array(|_| ring.core().zero()),
            line: size.array(|_| ring.core().zero()),
            members: size.array(|_| 0),
        }
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.panel.rows.size()
    }

    #[inline(always)]
    pub fn window(&self) -> Range<usize> {
        self.panel.pending..self.panel.pending + self.len
    }

    #[inline(always)]
    pub fn run<S: Sink<A>>(&mut self, partition: Partition<'_>, sink: &mut S) -> Result<()> {
        if !partition.is_singletons() {
            for block in partition.blocks() {
                self.fetch_row(self.window().end, block.start, block.start);
                self.block_step(block.clone(), sink)?;
                self.flush_if_full(block.end);
            }
            return Ok(());
        }
        let mut done = 0;
        if const { Self::IS_SMALL && matches!(D::CONSTANT, Some(..=UNROLLED)) } {
            // Written out, Gauss's steps have constant bounds.
            macro_rules! steps {
                ($($j:literal)*) => {$(
                    if $j < self.size() && done == $j {
                        done = if self.len == 0 {
                            self.panel.pending = $j;
                            self.step($j, sink)?
                        } else {
                            self.shared_step($j, sink)?
                        };
                    }
                )*};
            }
            steps!(0 1 2 3 4 5 6 7);
        }
        while done < self.size() {
            done = self.shared_step(done, sink)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn shared_step(&mut self, j: usize, sink: &mut impl Sink<A>) -> Result<usize> {
        self.step(j, sink)
    }

    /// Takes in index j, and perhaps the next. Returns the first that is left.
    #[inline(always)]
    fn step(&mut self, j: usize, sink: &mut impl Sink<A>) -> Result<usize> {
        self.panel.fetch(Side::Row, self.window().end, j, j);
        let done = if self.len == 0 && self.unit_step(j, sink) {
            j + 1
        } else if self.len == 0 && self.pair_step(j, sink) {
            j + 2
        } else {
            self.block_step(j..j + 1, sink)?;
            j + 1
        };
        self.flush_if_full(done);
        Ok(done)
    }

    #[inline(never)]
    pub fn fetch_row(&mut self, slot: usize, i: usize, from: usize) {
        self.panel.fetch(Side::Row, slot, i, from);
    }

    /// Below the diagonal only: the row has the diagonal entry.
    #[inline(never)]
    pub fn fetch_column(&mut self, slot: usize, j: usize) {
        self.panel.fetch(Side::Column, slot, j, j + 1);
    }

    /// Takes in a block, whose first row is in the slot after the window.
    #[inline(never)]
    fn block_step<S: Sink<A>>(&mut self, block: Range<usize>, sink: &mut S) -> Result<()> {
        let Range { start: first, end } = block;
        // Reducing the first border now leaves few terms in its row of U.
        self.reduce_border(Side::Column, first, first);
        if S::WANTS_UPPER {
            for i in block {
                let slot = self.window().end + usize::from(i > first);
                if i > first {
                    self.fetch_row(slot, i, first);
                }
                self.upper_row(i, first, slot, sink);
            }
        }
        if end == self.size() {
            return Ok(());
        }
        self.take_in_block(first..end, S::WANTS_UPPER)?;
        (first..end).for_each(|j| self.lower_column(j, end, sink));
        self.eliminate_closed(end);
        Ok(())
    }

    #[inline(never)]
    fn take_in_block(&mut self, Range { start: first, end }: Range<usize>, wants_upper: bool) -> Result<()> {
        for j in first..end {
            if j > first {
                let (core, slot) = (self.panel.ring.core(), self.window().end);
                self.fetch_row(slot, j, j);
                self.panel.vector_mut(Side::Row, slot)[first..j].fill(core.zero());
                self.reduce_border(Side::Column, j, first);
            }
            self.take_in(j, first);
        }
        if self.slots.items()[self.window()].iter().any(|slot| slot.exponent >= self.frame.digits) {
            return Err(Error::Minor { size: end });
        }
        for side in Side::BOTH {
            self.find_closed(side, end);
            if side == Side::Column || wants_upper {
                self.find_poles(side, end);
            }
        }
        Ok(())
    }

    /// Row i of the Schur complement S − B·D⁻¹·C, from row i of S in `slot`.
    #[inline(always)]
    fn upper_row(&mut self, i: usize, first: usize, slot: usize, sink: &mut impl Sink<A>) {
        let (ring, window, pole) = (self.panel.ring, self.window(), self.poles[0].items()[i]);
        let (core, d) = (ring.core(), self.size());
        let (coefs, line) = (&mut self.coefs.items_mut()[..window.len()], &mut self.line.items_mut()[first..]);
        for (coef, l) in coefs.iter_mut().zip(window.clone()) {
            let places = i64::from(pole) - i64::from(self.slots.items()[l].exponent);
            *coef = core.shift(&self.panel.vector(Side::Column, l)[i], places);
        }
        line.clone_from_slice(&self.panel.vector(Side::Row, slot)[first..d]);
        if pole > 0 {
            core.shift_all_up(line, pole);
        }
        core.sub_combination(line, Strided::of(coefs), self.panel.slots(Side::Row, window.start, window.len(), first));
        let (shift, digits) = (self.frame.shift - pole as i32, self.frame.digits as i32);
        let entries = line.iter().zip(&self.poles[1].items()[first..]);
        sink.upper(entries.map(|(x, &pole)| Ball::raw(ring, x.clone(), shift, shift + digits - pole as i32)));
    }

    /// Column j of B·D⁻¹·P, where P is the row operations on the corner. Entry j of each row vector,
    /// which is no longer a part of C, holds column j of P.
    #[inline(always)]
    fn lower_column(&mut self, j: usize, end: usize, sink: &mut impl Sink<A>) {
        let (ring, window) = (self.panel.ring, self.window());
        let core = ring.core();
        let term = |l: usize| (&self.panel.vector(Side::Row, l)[j], self.slots.items()[l].exponent);
        let pole = window.clone().map(term).fold(0, |pole, (g, e)| e.saturating_sub(core.valuation(g)).max(pole));
        let (coefs, line) = (&mut self.coefs.items_mut()[..window.len()], &mut self.line.items_mut()[end..]);
        for (coef, (g, exponent)) in coefs.iter_mut().zip(window.clone().map(term)) {
            *coef = if core.is_zero(g) {
                g.clone()
            } else {
                core.neg(&core.shift(g, i64::from(pole) - i64::from(exponent)))
            };
        }
        line.fill(core.zero());
        core.sub_combination(line, Strided::of(coefs), self.panel.slots(Side::Column, window.start, window.len(), end));
        let (shift, digits) = (-(pole as i32), self.frame.digits as i32);
        let entries = line.iter().zip(&self.poles[0].items()[end..]);
        sink.lower(j, entries.map(|(x, &pole)| Ball::raw(ring, x.clone(), shift, shift + digits - pole as i32)));
    }

    #[inline(always)]
    fn find_closed(&mut self, side: Side, from: usize) {
        let core = self.panel.ring.core();
        for l in self.window() {
            let slot = &mut self.slots.items_mut()[l];
            if slot.changed {
                let vector = &self.panel.vector(side, l)[from..];
                slot.closed[side as usize] =
                    slot.exponent == 0 || vector.iter().all(|x| core.divisible(x, slot.exponent));
                slot.changed = side == Side::Column;
            }
        }
    }

    /// Goes through the open slots from the largest exponent down, until none can raise a pole.
    #[inline(always)]
    fn find_poles(&mut self, side: Side, from: usize) {
        let (core, window) = (self.panel.ring.core(), self.window());
        let (slots, poles) = (self.slots.items(), &mut self.poles[side as usize].items_mut()[from..]);
        let open = window.filter(|&l| !slots[l].closed[side as usize]);
        poles.fill(0);
        let mut above = u32::MAX;
        while let Some(level) = open.clone().map(|l| slots[l].exponent).filter(|&exponent| exponent < above).max() {
            let mut at_level = open.clone().filter(|&l| slots[l].exponent == level);
            if at_level.any(|l| core.raise_poles(poles, &self.panel.vector(side, l)[from..], level)) {
                return;
            }
            above = level;
        }
    }

    #[inline(always)]
    fn eliminate_closed(&mut self, from: usize) {
        for l in self.window() {
            let slot = self.slots.items()[l];
            if slot.closed == [true; 2] {
                self.panel.divide(Side::Column, l, from, slot.exponent);
                self.swap_slots(l, self.panel.pending, from);
                self.panel.pending += 1;
                self.len -= 1;
            }
        }
    }

    #[inline(always)]
    fn swap_slots(&mut self, a: usize, b: usize, from: usize) {
        if a != b {
            self.slots.items_mut().swap(a, b);
            Side::BOTH.into_iter().for_each(|side| self.panel.slots_mut(side, a.max(b) + 1, from).swap_rows(a, b));
        }
    }

    #[inline(always)]
    fn flush_if_full(&mut self, from: usize) {
        if self.panel.is_full(from) {
            let window = self.window();
            // Columns to the left are not read again, so whole vectors may run over them.
            self.panel.flush(from, if self.panel.pending < 4 { from / 8 * 8 } else { from });
            (0..window.start.min(window.len())).for_each(|l| self.swap_slots(l, window.end - 1 - l, from));
        }
    }
}
