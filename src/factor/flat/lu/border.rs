//! Bringing the corner back to Smith form after it gains a row b and a column c:
//!
//! ```text
//! [ D  c ]
//! [ b  s ]
//! ```
//!
//! One vector operation for each slot clears nearly all of b and c and leaves D as it was. The
//! slots that remain *active* have distinct exponents on each side, so they are few: usually one
//! or two.

use core::cmp::Reverse;
use core::ops::Range;

use super::slot::Slot;
use crate::factor::flat::panel::{Panel, Side};
use crate::kernel::Strided;
use crate::matrix::{Buffer, Dim};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

/// The index that the corner is about to take in.
#[derive(Clone, Copy)]
pub struct Step {
    pub index: usize,
    /// Where its block starts.
    pub first: usize,
}

impl Step {
    /// Where the live part of a vector starts. Row vectors also carry the block's columns of the
    /// row operations.
    #[inline]
    fn live(self, side: Side) -> usize {
        if side == Side::Row {
            self.first
        } else {
            self.index
        }
    }
}

/// What is remembered of each slot while a border is reduced. Between steps, none is active.
pub struct Border<R: Ring, D: Dim> {
    /// The valuation of the slot's entry in the border, and at most its exponent.
    valuations: D::Array<u32>,
    is_active: D::Array<bool>,
    /// The multiple of the slot's vector that the next combination subtracts.
    coefs: D::Array<Raw<R>>,
    /// The active slots, in order.
    members: D::Array<u32>,
}

impl<R: Ring, D: Dim> Border<R, D> {
    #[inline]
    pub fn new(ring: R, size: D) -> Self {
        Self {
            valuations: size.array(|_| 0),
            is_active: size.array(|_| false),
            coefs: size.array(|_| ring.ops().zero()),
            members: size.array(|_| 0),
        }
    }

    /// Clears the step's entry of the vectors on `side` (b from the columns, c from the rows),
    /// except in slots that are active or that it makes so. The window is the `slots` after the
    /// pending ones.
    #[inline(never)]
    pub fn reduce(&mut self, panel: &mut Panel<R, D, D>, slots: &[Slot], side: Side, step: Step) {
        let ops = panel.ring().ops();
        let window = panel.pending()..slots.len();
        // A multiple of the pivot is cleared by subtracting the pivot's vector from the new one.
        let mut has_multiple = false;
        for l in window.clone() {
            let exponent = slots[l].exponent();
            let entry = &mut panel.vector_mut(side, l)[step.index];
            let valuation = if exponent == 1 {
                ops.divisible(entry, 1).into()
            } else {
                ops.valuation(entry).min(exponent)
            };
            self.valuations.items_mut()[l] = valuation;
            self.coefs.items_mut()[l] =
                if valuation == exponent && !self.is_active.items()[l] && !ops.is_zero(entry) {
                    has_multiple = true;
                    ops.shift_down(&core::mem::replace(entry, ops.zero()), exponent)
                } else {
                    ops.zero()
                };
        }
        if has_multiple {
            self.combine(panel, side.other(), window.end, window.clone(), step);
        }
        // Of the others, the one with the largest pole clears those that it divides.
        loop {
            let valuation = |l: usize| self.valuations.items()[l];
            let pole = |l: usize| slots[l].exponent() - valuation(l);
            match window
                .clone()
                .max_by_key(|&l| (pole(l), Reverse(valuation(l))))
            {
                Some(leader) if pole(leader) > 0 => {
                    self.clear_with(panel, slots, leader, side, step)
                }
                _ => return,
            }
        }
    }

    /// Subtracting f times the leader's vector from that of slot l puts −f·π^e in D, off its
    /// diagonal. The leader's pole is no smaller than l's, so a multiple of l's other vector
    /// removes it.
    #[inline]
    fn clear_with(
        &mut self,
        panel: &mut Panel<R, D, D>,
        slots: &[Slot],
        leader: usize,
        side: Side,
        step: Step,
    ) {
        let ops = panel.ring().ops();
        let window = panel.pending()..slots.len();
        let least = self.valuations.items()[leader];
        let mut inverse = None;
        self.is_active.items_mut()[leader] = true;
        for l in window.clone() {
            let exponent = slots[l].exponent();
            let valuation = &mut self.valuations.items_mut()[l];
            let is_multiple = (least..exponent).contains(valuation);
            if is_multiple {
                *valuation = exponent;
            }
            self.coefs.items_mut()[l] = if is_multiple && !self.is_active.items()[l] {
                let quotient = |l: usize| ops.shift_down(&panel.vector(side, l)[step.index], least);
                let factor = ops.mul(
                    &quotient(l),
                    inverse.get_or_insert_with(|| ops.invert(&quotient(leader))),
                );
                let mut vectors = panel.slots_mut(side, window.end, step.live(side));
                let (target, source) = vectors.two_rows(l, leader);
                ops.sub_scaled(target, &factor, source);
                ops.neg(&ops.shift(
                    &factor,
                    i64::from(slots[leader].exponent()) - i64::from(exponent),
                ))
            } else {
                ops.zero()
            };
        }
        if inverse.is_some() {
            for sources in [window.start..leader, leader + 1..window.end] {
                self.combine(panel, side.other(), leader, sources, step);
            }
        }
    }

    /// Subtracts from the target's vector those of the sources, times their coefficients.
    #[inline(never)]
    fn combine(
        &self,
        panel: &mut Panel<R, D, D>,
        side: Side,
        target: usize,
        sources: Range<usize>,
        step: Step,
    ) {
        if sources.is_empty() {
            return;
        }
        let ops = panel.ring().ops();
        let coefs = Strided::of(&self.coefs.items()[sources.clone()]);
        let mut vectors = panel.slots_mut(side, sources.end.max(target + 1), step.live(side));
        let cols = vectors.cols;
        let split = target.max(sources.start);
        let (mut low, mut high) = vectors.split_rows(split);
        if target < split {
            ops.sub_combination(low.row(target), coefs, high.as_block());
        } else {
            ops.sub_combination(
                high.row(0),
                coefs,
                low.as_block().part(sources.start, 0, sources.len(), cols),
            );
        }
    }

    /// Makes the step's index the last of the `slots`. Its row is fetched, and b is reduced.
    #[inline]
    pub fn take_in(&mut self, panel: &mut Panel<R, D, D>, slots: &mut [Slot], step: Step) {
        let new = slots.len() - 1;
        panel.fetch_column(new, step.index);
        self.reduce(panel, &slots[..new], Side::Row, step);
        self.is_active.items_mut()[new] = true;
        let mut count = 0;
        for l in panel.pending()..=new {
            if core::mem::take(&mut self.is_active.items_mut()[l]) {
                self.members.items_mut()[count] = l as u32;
                count += 1;
            }
        }
        Arrow {
            panel,
            slots,
            members: &self.members.items()[..count],
            step,
        }
        .diagonalize();
    }
}

/// What the active slots leave of the corner: a diagonal with a border. It is written in the corner
/// of the panel's `work`, which is no longer read.
struct Arrow<'a, R: Ring, D: Dim> {
    panel: &'a mut Panel<R, D, D>,
    slots: &'a mut [Slot],
    members: &'a [u32],
    step: Step,
}

impl<R: Ring, D: Dim> Arrow<'_, R, D> {
    /// Brings it to Smith form, and does the same to the members' vectors.
    #[inline]
    fn diagonalize(mut self) {
        self.write();
        for t in 0..self.members.len() {
            let exponent = self.move_pivot(t);
            self.slots[self.members[t] as usize] = Slot::new(exponent);
            if exponent < self.panel.ring().precision() {
                self.eliminate(t, exponent);
            }
        }
    }

    #[inline]
    fn write(&mut self) {
        let ops = self.panel.ring().ops();
        let stride = self.panel.len(Side::Row);
        let last = self.members.len() - 1;
        let j = self.step.index;
        for (t, &member) in self.members.iter().enumerate() {
            let l = member as usize;
            // The place of c now holds column j of the row operations.
            let operation = if t == last { ops.one() } else { ops.zero() };
            let c = core::mem::replace(&mut self.panel.vector_mut(Side::Row, l)[j], operation);
            if t < last {
                let b = self.panel.vector(Side::Column, l)[j].clone();
                let work = self.panel.work_mut().data;
                work[t * stride..][..last].fill(ops.zero());
                work[t * stride + t] = ops.shift_up(&ops.one(), self.slots[l].exponent());
                work[last * stride + t] = b;
            }
            self.panel.work_mut().data[t * stride + last] = c;
        }
    }

    /// Moves an entry of least valuation to place (t, t), and returns that valuation.
    #[inline]
    fn move_pivot(&mut self, t: usize) -> u32 {
        let ops = self.panel.ring().ops();
        let count = self.members.len();
        let mut least = ops.precision();
        let mut place = (t, t);
        for i in t..count {
            for j in t..count {
                let valuation = ops.valuation(self.panel.work().at(i, j));
                if valuation < least {
                    least = valuation;
                    place = (i, j);
                }
            }
        }
        let (row, col) = place;
        let member = |t: usize| self.members[t] as usize;
        self.panel
            .slots_mut(Side::Row, self.slots.len(), self.step.first)
            .swap_rows(member(t), member(row));
        self.panel
            .slots_mut(Side::Column, self.slots.len(), self.step.index + 1)
            .swap_rows(member(t), member(col));
        let mut work = self.panel.work_mut();
        let mut rest = work.part(t, t, count - t, count - t);
        rest.swap_rows(0, row - t);
        rest.swap_cols(0, col - t);
        least
    }

    #[inline]
    fn eliminate(&mut self, t: usize, exponent: u32) {
        let ops = self.panel.ring().ops();
        let count = self.members.len();
        let below = self.step.index + 1;
        let member = |t: usize| self.members[t] as usize;
        let quotient =
            |panel: &Panel<R, D, D>, i, j| ops.shift_down(panel.work().at(i, j), exponent);
        // Scaling the pivot's column makes the pivot a power of π.
        let inverse = ops.invert(&quotient(self.panel, t, t));
        ops.scale(
            &mut self.panel.vector_mut(Side::Column, member(t))[below..],
            &inverse,
        );
        for u in t + 1..count {
            let row_factor = ops.mul(&quotient(self.panel, u, t), &inverse);
            let col_factor = quotient(self.panel, t, u);
            let mut work = self.panel.work_mut();
            let (target, source) = work.two_rows(u, t);
            ops.sub_scaled(
                &mut target[t + 1..count],
                &row_factor,
                &source[t + 1..count],
            );
            for (side, from, factor) in [
                (Side::Row, self.step.first, row_factor),
                (Side::Column, below, col_factor),
            ] {
                let mut vectors = self.panel.slots_mut(side, self.slots.len(), from);
                let (target, source) = vectors.two_rows(member(u), member(t));
                ops.sub_scaled(target, &factor, source);
            }
        }
    }
}
