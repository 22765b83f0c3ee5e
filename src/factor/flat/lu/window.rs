//! The general step, which keeps the leading corner in Smith form. `docs/precision.md` has the
//! proofs.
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
//! and that of column k the largest e_l − v(C_lk). On a random matrix the window is nearly always
//! empty.

use core::ops::Range;

use super::border::{Border, Step};
use super::output::{Output, Tail};
use super::slot::Slot;
use crate::error::{Error, Result};
use crate::factor::flat::panel::{Panel, Side};
use crate::kernel::Strided;
use crate::matrix::{Buffer, Dim, Frame};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

pub struct Window<R: Ring, D: Dim> {
    frame: Frame,
    /// The window is this many slots of the panel, after the pending ones.
    len: usize,
    slots: D::Array<Slot>,
    /// All zero if the window is empty.
    row_poles: D::Array<u32>,
    col_poles: D::Array<u32>,
    border: Border<R, D>,
    /// Scratch: a coefficient for each slot, and a vector.
    coefs: D::Array<Raw<R>>,
    line: D::Array<Raw<R>>,
}

impl<R: Ring, D: Dim> Window<R, D> {
    #[inline]
    pub fn new(ring: R, size: D, frame: Frame) -> Self {
        Self {
            frame,
            len: 0,
            slots: size.array(|_| Slot::new(0)),
            row_poles: size.array(|_| 0),
            col_poles: size.array(|_| 0),
            border: Border::new(ring, size),
            coefs: size.array(|_| ring.ops().zero()),
            line: size.array(|_| ring.ops().zero()),
        }
    }

    /// The window's slots in the panel.
    #[inline]
    pub fn range(&self, panel: &Panel<R, D, D>) -> Range<usize> {
        panel.pending()..panel.pending() + self.len
    }

    /// Takes in a block, whose first row is in the slot after the window, and writes its factors.
    #[inline(never)]
    pub fn block_step(
        &mut self,
        panel: &mut Panel<R, D, D>,
        block: Range<usize>,
        factors: &mut dyn Output<R>,
    ) -> Result<()> {
        let Range { start: first, end } = block;
        let next = self.range(panel).end;
        // Reducing the first border now leaves few terms in its row of U.
        self.border.reduce(
            panel,
            &self.slots.items()[..next],
            Side::Column,
            Step {
                index: first,
                first,
            },
        );
        self.upper_row(panel, first, first, next, factors);
        for i in first + 1..end {
            panel.fetch_row(next + 1, i, first);
            self.upper_row(panel, i, first, next + 1, factors);
        }
        if end == panel.len(Side::Row) {
            return Ok(());
        }
        self.take_in(panel, first..end)?;
        (first..end).for_each(|j| self.lower_column(panel, j, end, factors));
        self.eliminate_closed(panel, end);
        Ok(())
    }

    #[inline(never)]
    fn take_in(
        &mut self,
        panel: &mut Panel<R, D, D>,
        Range { start: first, end }: Range<usize>,
    ) -> Result<()> {
        let ops = panel.ring().ops();
        for index in first..end {
            let step = Step { index, first };
            let next = self.range(panel).end;
            if index > first {
                panel.fetch_row(next, index, index);
                panel.vector_mut(Side::Row, next)[first..index].fill(ops.zero());
                self.border
                    .reduce(panel, &self.slots.items()[..next], Side::Column, step);
            }
            self.border
                .take_in(panel, &mut self.slots.items_mut()[..=next], step);
            self.len += 1;
        }
        let window = self.range(panel);
        let slots = &mut self.slots.items_mut()[window.clone()];
        if slots
            .iter()
            .any(|slot| slot.exponent() >= self.frame.digits)
        {
            return Err(Error::Minor { size: end });
        }
        for (l, slot) in window.zip(slots.iter_mut()) {
            let exponent = slot.exponent();
            slot.examine(|side| {
                exponent == 0
                    || panel.vector(side, l)[end..]
                        .iter()
                        .all(|x| ops.divisible(x, exponent))
            });
        }
        find_poles(
            panel,
            slots,
            Side::Column,
            &mut self.row_poles.items_mut()[end..],
        );
        find_poles(
            panel,
            slots,
            Side::Row,
            &mut self.col_poles.items_mut()[end..],
        );
        Ok(())
    }

    /// Row i of the Schur complement S − B·D⁻¹·C, from row i of S in `slot`.
    #[inline]
    fn upper_row(
        &mut self,
        panel: &Panel<R, D, D>,
        i: usize,
        first: usize,
        slot: usize,
        factors: &mut dyn Output<R>,
    ) {
        let ring = panel.ring();
        let ops = ring.ops();
        let window = self.range(panel);
        let pole = self.row_poles.items()[i];
        let coefs = &mut self.coefs.items_mut()[..window.len()];
        for (coef, l) in coefs.iter_mut().zip(window.clone()) {
            let places = i64::from(pole) - i64::from(self.slots.items()[l].exponent());
            *coef = ops.shift(&panel.vector(Side::Column, l)[i], places);
        }
        let line = &mut self.line.items_mut()[first..];
        line.clone_from_slice(&panel.vector(Side::Row, slot)[first..]);
        if pole > 0 {
            ops.shift_all_up(line, pole);
        }
        ops.sub_combination(
            line,
            Strided::of(coefs),
            panel.slots(Side::Row, window, first),
        );
        let frame = Frame {
            shift: self.frame.shift - pole as i32,
            ..self.frame
        };
        factors.write_row(
            i,
            Tail::with_poles(line, &self.col_poles.items()[first..], frame),
        );
    }

    /// Column j of B·D⁻¹·P, where P is the row operations on the corner. Entry j of each row
    /// vector, which is no longer a part of C, holds column j of P.
    #[inline]
    fn lower_column(
        &mut self,
        panel: &Panel<R, D, D>,
        j: usize,
        end: usize,
        factors: &mut dyn Output<R>,
    ) {
        let ring = panel.ring();
        let ops = ring.ops();
        let window = self.range(panel);
        let terms = window.clone().map(|l| {
            (
                &panel.vector(Side::Row, l)[j],
                self.slots.items()[l].exponent(),
            )
        });
        let pole = terms.clone().fold(0, |pole, (g, exponent)| {
            exponent.saturating_sub(ops.valuation(g)).max(pole)
        });
        let coefs = &mut self.coefs.items_mut()[..window.len()];
        for (coef, (g, exponent)) in coefs.iter_mut().zip(terms) {
            *coef = if ops.is_zero(g) {
                g.clone()
            } else {
                ops.neg(&ops.shift(g, i64::from(pole) - i64::from(exponent)))
            };
        }
        let line = &mut self.line.items_mut()[end..];
        line.fill(ops.zero());
        ops.sub_combination(
            line,
            Strided::of(coefs),
            panel.slots(Side::Column, window, end),
        );
        let frame = Frame {
            shift: -(pole as i32),
            ..self.frame
        };
        factors.write_column(
            j,
            Tail::with_poles(line, &self.row_poles.items()[end..], frame),
        );
    }

    #[inline]
    fn eliminate_closed(&mut self, panel: &mut Panel<R, D, D>, from: usize) {
        for l in self.range(panel) {
            let slot = self.slots.items()[l];
            if slot.is_closed(Side::Column) && slot.is_closed(Side::Row) {
                panel.divide(Side::Column, l, from, slot.exponent());
                self.swap_slots(panel, l, panel.pending(), from);
                panel.commit(1);
                self.len -= 1;
            }
        }
    }

    #[inline]
    fn swap_slots(&mut self, panel: &mut Panel<R, D, D>, a: usize, b: usize, from: usize) {
        if a != b {
            self.slots.items_mut().swap(a, b);
            panel
                .slots_mut(Side::Column, a.max(b) + 1, from)
                .swap_rows(a, b);
            panel
                .slots_mut(Side::Row, a.max(b) + 1, from)
                .swap_rows(a, b);
        }
    }

    /// Moves into the first slots, once the `freed` that were pending are applied or taken.
    pub fn reclaim(&mut self, panel: &mut Panel<R, D, D>, freed: usize, from: usize) {
        for l in 0..freed.min(self.len) {
            self.swap_slots(panel, l, freed + self.len - 1 - l, from);
        }
    }
}

/// The poles that the window's vectors on one side give to their last entries. It goes through the
/// open slots from the largest exponent down, until none can raise a pole.
#[inline]
fn find_poles<R: Ring, D: Dim>(
    panel: &Panel<R, D, D>,
    window: &[Slot],
    side: Side,
    poles: &mut [u32],
) {
    let ops = panel.ring().ops();
    let from = panel.len(side) - poles.len();
    let open = (panel.pending()..)
        .zip(window)
        .filter(|(_, slot)| !slot.is_closed(side));
    poles.fill(0);
    let mut above = u32::MAX;
    while let Some(level) = open
        .clone()
        .map(|(_, slot)| slot.exponent())
        .filter(|&exponent| exponent < above)
        .max()
    {
        let mut at_level = open.clone().filter(|(_, slot)| slot.exponent() == level);
        if at_level.any(|(l, _)| ops.raise_poles(poles, &panel.vector(side, l)[from..], level)) {
            return;
        }
        above = level;
    }
}
