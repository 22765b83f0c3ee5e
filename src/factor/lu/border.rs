//! Bringing the corner back to Smith form after it gains a row b and a column c:
//!
//! ```text
//! [ D  c ]
//! [ b  s ]
//! ```
//!
//! One vector operation for each slot clears nearly all of b and c and leaves D as it was. The slots
//! that remain *active* have distinct exponents on each side, so they are few: usually one or two.

use core::ops::Range;

use super::window::{Slot, Window};
use crate::factor::panel::{Panel, Side};
use crate::kernel::Strided;
use crate::matrix::{Buffer, Dim};
use crate::ring::{Arithmetic, Ring};

/// Where the live part of a vector starts at step j of the block that begins at `first`. Row vectors
/// also carry the block's columns of the row operations.
#[inline(always)]
fn live(side: Side, j: usize, first: usize) -> usize {
    if side == Side::Row { first } else { j }
}

impl<A: Ring, D: Dim> Window<A, D> {
    /// Clears entry j of the vectors on `side` (b from the columns, c from the rows), except in
    /// slots that are active or that it makes so.
    #[inline(never)]
    pub fn reduce_border(&mut self, side: Side, j: usize, first: usize) {
        let (core, window) = (self.panel.ring.core(), self.window());
        // A multiple of the pivot is cleared by subtracting the pivot's vector from the new one.
        let mut any = false;
        for l in window.clone() {
            let (slot, entry) = (&mut self.slots.items_mut()[l], &mut self.panel.vector_mut(side, l)[j]);
            slot.border = if slot.exponent == 1 {
                core.divisible(entry, 1).into()
            } else {
                core.valuation(entry).min(slot.exponent)
            };
            self.coefs.items_mut()[l] = if slot.border == slot.exponent && !slot.active && !core.is_zero(entry) {
                any = true;
                core.shift_down(&core::mem::replace(entry, core.zero()), slot.exponent)
            } else {
                core.zero()
            };
        }
        if any {
            self.combine(side.other(), window.end, window.clone(), live(side.other(), j, first));
        }
        // Of the others, the one with the largest pole clears those that it divides.
        let key = |slot: &Slot| (slot.exponent - slot.border, core::cmp::Reverse(slot.border));
        while let Some(leader) = window.clone().max_by_key(|&l| key(&self.slots.items()[l])) {
            if key(&self.slots.items()[leader]).0 == 0 {
                break;
            }
            self.clear_with(leader, side, j, first);
        }
    }

    /// Subtracting f times the leader's vector from that of slot l puts −f·π^e in D, off its
    /// diagonal. The leader's pole is no smaller than l's, so a multiple of l's other vector removes it.
    #[inline(always)]
    fn clear_with(&mut self, leader: usize, side: Side, j: usize, first: usize) {
        let (core, window, from) = (self.panel.ring.core(), self.window(), live(side, j, first));
        let Slot { exponent, border, .. } = self.slots.items()[leader];
        let mut inverse = None;
        for l in window.clone() {
            let slot = &mut self.slots.items_mut()[l];
            let is_multiple = slot.border >= border && slot.border < slot.exponent;
            if is_multiple {
                slot.border = slot.exponent;
            }
            slot.active |= l == leader;
            self.coefs.items_mut()[l] = if is_multiple && !slot.active {
                let unit = || core.shift_down(&self.panel.vector(side, leader)[j], border);
                let inverse = inverse.get_or_insert_with(|| core.invert(&unit()));
                let factor = core.mul(&core.shift_down(&self.panel.vector(side, l)[j], border), inverse);
                let mut vectors = self.panel.slots_mut(side, window.end, from);
                let (target, source) = vectors.two_rows(l, leader);
                core.sub_scaled(target, &factor, source);
                core.neg(&core.shift(&factor, i64::from(exponent) - i64::from(slot.exponent)))
            } else {
                core.zero()
            };
        }
        if inverse.is_some() {
            for sources in [window.start..leader, leader + 1..window.end] {
                self.combine(side.other(), leader, sources, live(side.other(), j, first));
            }
        }
    }

    /// Subtracts from the target's vector those of the sources, times their coefficients.
    #[inline(never)]
    fn combine(&mut self, side: Side, target: usize, sources: Range<usize>, from: usize) {
        if sources.is_empty() {
            return;
        }
        let (core, coefs) = (self.panel.ring.core(), Strided::of(&self.coefs.items()[sources.clone()]));
        let mut vectors = self.panel.slots_mut(side, sources.end.max(target + 1), from);
        let (cols, split) = (vectors.cols, target.max(sources.start));
        let (mut low, mut high) = vectors.split_rows(split);
        if target < split {
            core.sub_combination(low.row(target), coefs, high.as_block());
        } else {
            core.sub_combination(high.row(0), coefs, low.as_block().part(sources.start, 0, sources.len(), cols));
        }
    }

    /// Makes index j a slot of the window. Its row is fetched, and b is reduced.
    #[inline(always)]
    pub fn take_in(&mut self, j: usize, first: usize) {
        let window = self.window();
        let new = window.end;
        self.fetch_column(new, j);
        self.reduce_border(Side::Row, j, first);
        self.slots.items_mut()[new].active = true;
        let mut count = 0;
        for l in window.start..=new {
            if core::mem::take(&mut self.slots.items_mut()[l].active) {
                self.members.items_mut()[count] = l as u32;
                count += 1;
            }
        }
        self.len += 1;
        // On a small matrix, the loops over so few slots cost more than their bodies.
        if Self::IS_SMALL && count == 1 {
            self.settle(1, j, first);
        } else if Self::IS_SMALL && count == 2 {
            self.settle(2, j, first);
        } else {
            self.settle(count, j, first);
        }
    }

    /// Puts the arrow matrix of the active slots in the corner of `work`, which is no longer read, and
    /// makes it diagonal.
    #[inline(always)]
    fn settle(&mut self, count: usize, j: usize, first: usize) {
        let (core, stride, last) = (self.panel.ring.core(), self.size(), count - 1);
        for t in 0..count {
            let l = self.members.items()[t] as usize;
            let operation = if t == last { core.one() } else { core.zero() };
            let c = core::mem::replace(&mut self.panel.vector_mut(Side::Row, l)[j], operation);
            if t < last {
                let b = self.panel.vector(Side::Column, l)[j].clone();
                let work = self.panel.work_mut().data;
                work[t * stride..][..last].fill(core.zero());
                work[t * stride + t] = core.shift_up(&core.one(), self.slots.items()[l].exponent);
                work[last * stride + t] = b;
            }
            self.panel.work_mut().data[t * stride + last] = c;
        }
        self.diagonalize(count, j, first);
    }

    /// Smith form of the first `count` rows and columns of `work`, applied to the members' vectors.
    #[inline(always)]
    fn diagonalize(&mut self, count: usize, j: usize, first: usize) {
        let (core, stride, slots) = (self.panel.ring.core(), self.size(), self.window().end);
        let members = self.members.items();
        let member = |t: usize| members[t] as usize;
        for t in 0..count {
            let (mut exponent, mut row, mut col) = (core.precision(), t, t);
            for r in t..count {
                for c in t..count {
                    let valuation = core.valuation(&self.panel.work()[r * stride + c]);
                    if valuation < exponent {
                        (exponent, row, col) = (valuation, r, c);
                    }
                }
            }
            self.slots.items_mut()[member(t)] = Slot { exponent, changed: true, ..Slot::default() };
            if exponent == core.precision() {
                continue;
            }
            self.panel.slots_mut(Side::Row, slots, first).swap_rows(member(t), member(row));
            self.panel.slots_mut(Side::Column, slots, j + 1).swap_rows(member(t), member(col));
            let mut work = self.panel.work_mut();
            let mut small = work.part(t, t, count - t, count - t);
            small.swap_rows(0, row - t);
            small.swap_cols(0, col - t);

            // Scaling the pivot's column makes the pivot a power of π.
            let quotient =
                |panel: &Panel<A, D, D>, r: usize, c: usize| core.shift_down(&panel.work()[r * stride + c], exponent);
            let inverse = core.invert(&quotient(&self.panel, t, t));
            core.scale(&mut self.panel.vector_mut(Side::Column, member(t))[j + 1..], &inverse);
            for u in t + 1..count {
                let (row_factor, col_factor) =
                    (core.mul(&quotient(&self.panel, u, t), &inverse), quotient(&self.panel, t, u));
                let mut work = self.panel.work_mut();
                let (target, source) = work.two_rows(u, t);
                core.sub_scaled(&mut target[t + 1..count], &row_factor, &source[t + 1..count]);
                for (side, from, factor) in [(Side::Row, first, row_factor), (Side::Column, j + 1, col_factor)] {
                    let mut vectors = self.panel.slots_mut(side, slots, from);
                    let (target, source) = vectors.two_rows(member(u), member(t));
                    core.sub_scaled(target, &factor, source);
                }
            }
        }
    }
}
