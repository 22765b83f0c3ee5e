//! The steps with a window of several pivots. The corner is brought to Smith form afresh each time, so
//! that every loop over it has a constant length.

use core::hint::select_unpredictable;

use super::{Crout, Open, Pending, WINDOW};
use crate::matrix::{Buffer, Dim};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

/// The corner of a step in Smith form, and the operations that brought it there.
struct Smith<T, const SIZE: usize> {
    /// The slots that the rows and the columns came from, in the order of the pivots.
    row_slots: [usize; SIZE],
    column_slots: [usize; SIZE],
    /// The pivots' units are on the diagonal. Below it are the multipliers of their rows, and above it
    /// those of their columns.
    entries: [[T; SIZE]; SIZE],
    exponents: [u32; SIZE],
    /// What the operations on rows make of the new row's unit vector.
    image: [T; SIZE],
}

/// As `array::from_fn`, whose closure cannot be forced in line.
#[inline(always)]
fn array<T: Clone, const SIZE: usize>(item: impl Fn(usize) -> T) -> [T; SIZE] {
    let mut items = core::array::repeat(item(0));
    for index in 1..SIZE {
        items[index] = item(index);
    }
    items
}

impl<R: Ring, D: Dim> Crout<'_, R, D> {
    /// Step k with a window of SIZE − 1 pivots.
    #[inline(never)]
    pub(super) fn window_step<const SIZE: usize>(&mut self, k: usize) -> bool {
        assert!(k < self.size());
        self.write_upper::<SIZE>(k);
        k + 1 == self.size() || self.take_in::<SIZE>(k)
    }

    /// Takes index k into the corner, once its row of U is written.
    #[inline(never)]
    pub(super) fn take_in<const SIZE: usize>(&mut self, k: usize) -> bool {
        assert!(k < self.size());
        let Some(smith) = self.diagonalize::<SIZE>(k) else {
            return false;
        };
        self.apply(k, &smith);
        let ops = self.ring.ops();
        self.pending = Pending {
            value: ops.shift_up(&ops.one(), self.window[0].exponent),
            unit_inverse: ops.one(),
        };
        true
    }

    /// Row k of S − B·D⁻¹·C.
    #[inline(always)]
    fn write_upper<const SIZE: usize>(&mut self, k: usize) {
        let ring = self.ring;
        let ops = ring.ops();
        let frame = self.frame;
        let d = self.size();
        let window = self.window;
        let window = &window[..SIZE - 1];
        let border = |open: &Open| &self.open_columns.items()[open.slot * d + k];
        let pole = window.iter().fold(0, |pole, open| {
            pole.max(self.pole(border(open), open.exponent))
        });
        let slots: [usize; SIZE] = array(
            #[inline(always)]
            |t| window.get(t).map_or(k, |open| open.slot),
        );
        let coefs: [_; SIZE] = array(
            #[inline(always)]
            |t| match window.get(t) {
                Some(open) => ops.neg(&self.rescale(border(open), open.exponent, pole)),
                None => ops.shift_up(&ops.one(), pole),
            },
        );
        let shift = frame.shift - pole as i32;
        for j in k..d {
            let entry = |t: usize| &self.rows.items()[slots[t] * d + j];
            let value = ops.dot((0..SIZE).map(|t| (&coefs[t], entry(t))));
            let lost = (0..SIZE - 1).fold(0, |lost, t| {
                lost.max(self.pole(entry(t), window[t].exponent))
            });
            self.u[(k, j)] = self.ball(&value, shift, lost);
        }
    }

    /// x·π^(pole − exponent), which is whole. It does not branch on the sign of that power.
    #[inline(always)]
    fn rescale(&self, x: &Raw<R>, exponent: u32, pole: u32) -> Raw<R> {
        let ops = self.ring.ops();
        ops.shift_up(
            &ops.shift_down(x, exponent.saturating_sub(pole)),
            pole.saturating_sub(exponent),
        )
    }

    /// Full pivoting with no division: a row is multiplied by the pivot's unit.
    #[inline(always)]
    fn diagonalize<const SIZE: usize>(&self, k: usize) -> Option<Smith<Raw<R>, SIZE>> {
        let ops = self.ring.ops();
        let d = self.size();
        let last = SIZE - 1;
        let slots: [usize; SIZE] = array(
            #[inline(always)]
            |t| if t < last { self.window[t].slot } else { k },
        );
        let entry = |i: usize, j: usize| match (i == last, j == last) {
            (_, true) => self.rows.items()[slots[i] * d + k].clone(),
            (true, _) => self.open_columns.items()[slots[j] * d + k].clone(),
            _ if i == j => ops.shift_up(&ops.one(), self.window[i].exponent),
            _ => ops.zero(),
        };
        let mut smith = Smith {
            row_slots: slots,
            column_slots: slots,
            entries: array(
                #[inline(always)]
                |i| {
                    array(
                        #[inline(always)]
                        |j| entry(i, j),
                    )
                },
            ),
            exponents: [0; SIZE],
            image: array(
                #[inline(always)]
                |t| if t == last { ops.one() } else { ops.zero() },
            ),
        };
        for t in 0..SIZE {
            let mut best = (u32::MAX, t, t);
            for i in t..SIZE {
                for j in t..SIZE {
                    let valuation = ops.valuation(&smith.entries[i][j]);
                    best = select_unpredictable(valuation < best.0, (valuation, i, j), best);
                }
            }
            let (exponent, i, j) = best;
            if exponent >= self.frame.digits {
                return None;
            }
            smith.exponents[t] = exponent;
            smith.entries.swap(t, i);
            smith.image.swap(t, i);
            smith.row_slots.swap(t, i);
            smith.entries.iter_mut().for_each(|row| row.swap(t, j));
            smith.column_slots.swap(t, j);
            let pivot_row = smith.entries[t].clone();
            let unit = ops.shift_down(&pivot_row[t], exponent);
            for i in t + 1..SIZE {
                let factor = ops.shift_down(&smith.entries[i][t], exponent);
                for j in t + 1..SIZE {
                    smith.entries[i][j] =
                        self.cross(&unit, &smith.entries[i][j], &factor, &pivot_row[j]);
                }
                smith.image[i] = self.cross(&unit, &smith.image[i], &factor, &smith.image[t]);
                smith.entries[i][t] = factor;
            }
            for j in t..SIZE {
                smith.entries[t][j] = ops.shift_down(&pivot_row[j], exponent);
            }
        }
        let open = smith.exponents.iter().filter(|&&exponent| exponent > 0);
        (open.count() <= WINDOW).then_some(smith)
    }

    /// Does to the slots' vectors what was done to the corner, and writes column k of B·D⁻¹·P.
    #[inline(always)]
    fn apply<const SIZE: usize>(&mut self, k: usize, smith: &Smith<Raw<R>, SIZE>) {
        let ring = self.ring;
        let ops = ring.ops();
        let d = self.size();
        let Smith {
            entries,
            exponents,
            image,
            ..
        } = smith;
        let inverses: [_; SIZE] = array(
            #[inline(always)]
            |t| ops.invert(&entries[t][t]),
        );
        let pole = (0..SIZE).fold(0, |pole, t| pole.max(self.pole(&image[t], exponents[t])));
        let coefs: [_; SIZE] = array(
            #[inline(always)]
            |t| self.rescale(&image[t], exponents[t], pole),
        );
        let shift = -(pole as i32);
        for index in k + 1..d {
            let place = |slot: usize| slot * d + index;
            self.open_columns.items_mut()[place(k)] = self.columns.items()[place(k)].clone();
            let mut row: [_; SIZE] =
                array(|t| self.rows.items()[place(smith.row_slots[t])].clone());
            let mut column: [_; SIZE] =
                array(|t| self.open_columns.items()[place(smith.column_slots[t])].clone());
            let mut lost = 0;
            for t in 0..SIZE {
                ops.mul_assign(&mut column[t], &inverses[t]);
                for later in t + 1..SIZE {
                    row[later] =
                        self.cross(&entries[t][t], &row[later], &entries[later][t], &row[t]);
                    let scaled = ops.mul(&entries[t][later], &column[t]);
                    ops.sub_assign(&mut column[later], &scaled);
                }
                if t + 1 == SIZE || exponents[t] > 0 {
                    lost = lost.max(self.pole(&column[t], exponents[t]));
                }
            }
            let value = ops.dot(coefs.iter().zip(&column));
            self.l[(index, k)] = self.ball(&value, shift, lost);
            for t in 0..SIZE {
                let place = place(smith.row_slots[t]);
                self.rows.items_mut()[place] = row[t].clone();
                self.open_columns.items_mut()[place] = column[t].clone();
                self.columns.items_mut()[place] =
                    select_unpredictable(exponents[t] == 0, column[t].clone(), ops.zero());
            }
        }
        self.len = 0;
        for t in 0..SIZE {
            self.window[self.len.min(WINDOW - 1)] = Open {
                slot: smith.row_slots[t],
                exponent: exponents[t],
            };
            self.len += usize::from(exponents[t] > 0);
        }
    }
}
