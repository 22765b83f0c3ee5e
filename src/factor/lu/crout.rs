//! LU of a small static matrix on short elements, written out step by step.
//!
//! It is the elimination of `window`, with each entry found by one dot product as in Crout's method.
//! Only units are eliminated, and the corner is brought to Smith form afresh at each step, so that
//! every loop over it has a constant length. It gives up on a larger window, and where `lu` fails.

use core::hint::select_unpredictable;

use crate::field::Ball;
use crate::matrix::{Buffer, Dim, Frame, Grid, Matrix};
use crate::ring::methods::*;
use crate::ring::twin::Twin;
use crate::ring::{Raw, Ring};

/// The most pivots in the window. Over F_2, one random corner in 20,000 has more.
const WINDOW: usize = 3;

/// A pivot π^exponent that is not a unit.
#[derive(Clone, Copy)]
struct Open {
    slot: usize,
    exponent: u32,
}

/// It works over `R`, and writes to the ring `Home` that this is a twin of.
pub struct Crout<'a, Home: Ring, W, R: Ring, D: Dim> {
    twin: W,
    ring: R,
    frame: Frame,
    /// Their exact ones and zeros are there already.
    l: &'a mut Matrix<Ball<Home>, D, D>,
    u: &'a mut Matrix<Ball<Home>, D, D>,
    /// The vectors of each slot. The current matrix is the given one minus their products.
    rows: Grid<Raw<R>, D, D>,
    columns: Grid<Raw<R>, D, D>,
    /// The columns of the window's slots, which are zero in `columns`.
    open_columns: Grid<Raw<R>, D, D>,
    window: [Open; WINDOW],
    len: usize,
}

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

impl<'a, Home: Ring, W: Twin<Home, Ring = R>, R: Ring, D: Dim> Crout<'a, Home, W, R, D> {
    #[inline(always)]
    pub fn new(
        twin: W,
        frame: Frame,
        l: &'a mut Matrix<Ball<Home>, D, D>,
        u: &'a mut Matrix<Ball<Home>, D, D>,
    ) -> Self {
        let ring = twin.ring();
        let size = l.rows;
        let zeros = || size.spare(size, 0, || ring.ops().zero());
        Self {
            twin,
            ring,
            frame,
            l,
            u,
            rows: zeros(),
            columns: zeros(),
            open_columns: zeros(),
            window: [Open {
                slot: 0,
                exponent: 0,
            }; WINDOW],
            len: 0,
        }
    }

    /// Whether it has factored the matrix whose entries `given` gives by position.
    #[inline(always)]
    pub fn factor(&mut self, given: impl Fn(usize) -> Raw<R> + Copy) -> bool {
        macro_rules! steps {
            ($($k:literal)*) => {
                true $(&& (const { !matches!(D::CONSTANT, Some(size) if size > $k) } || self.step::<$k>(given)))*
            };
        }
        self.frame.digits > 0 && steps!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15)
    }

    /// π^shift·value, with `lost` digits fewer than the matrix.
    #[inline(always)]
    fn ball(&self, value: &Raw<R>, shift: i32, lost: u32) -> Ball<Home> {
        let precision = shift + (self.frame.digits - lost) as i32;
        Ball::raw(self.twin.home(), self.twin.leave(value), shift, precision)
    }

    #[inline(always)]
    fn size(&self) -> usize {
        self.l.nrows()
    }

    /// Entry (i, j) of the matrix after K steps.
    #[inline(always)]
    fn current<const K: usize>(
        &self,
        given: impl Fn(usize) -> Raw<R>,
        i: usize,
        j: usize,
    ) -> Raw<R> {
        let d = self.size();
        let mut entry = given(i * d + j);
        if K > 0 {
            let term = |slot: usize| {
                (
                    &self.columns.items()[slot * d + i],
                    &self.rows.items()[slot * d + j],
                )
            };
            self.ring.ops().sub_dot(&mut entry, (0..K).map(term));
        }
        entry
    }

    #[inline]
    fn step<const K: usize>(&mut self, given: impl Fn(usize) -> Raw<R> + Copy) -> bool {
        let ring = self.ring;
        let ops = ring.ops();
        let frame = self.frame;
        let d = self.size();
        let pivot = self.current::<K>(given, K, K);
        let is_plain = self.len == 0 && (K + 1 == d || !ops.divisible(&pivot, 1));
        // The inversion is a long chain of products: start it first, and let the rest overlap it.
        let inverse = if is_plain && K + 1 < d {
            ops.invert(&pivot)
        } else {
            ops.zero()
        };
        self.rows.items_mut()[K * d + K] = pivot;
        for index in K + 1..d {
            self.rows.items_mut()[K * d + index] = self.current::<K>(given, K, index);
            self.columns.items_mut()[K * d + index] = self.current::<K>(given, index, K);
        }
        if !is_plain {
            return match self.len {
                0 => self.window_step::<1>(K),
                1 => self.window_step::<2>(K),
                2 => self.window_step::<3>(K),
                _ => self.window_step::<{ WINDOW + 1 }>(K),
            };
        }
        for j in K..d {
            self.u[(K, j)] = self.ball(&self.rows.items()[K * d + j], frame.shift, 0);
        }
        for i in K + 1..d {
            let entry = &mut self.columns.items_mut()[K * d + i];
            ops.mul_assign(entry, &inverse);
            let value = entry.clone();
            self.l[(i, K)] = self.ball(&value, 0, 0);
        }
        true
    }

    /// The step with a window of SIZE − 1 pivots.
    #[inline(never)]
    fn window_step<const SIZE: usize>(&mut self, k: usize) -> bool {
        let d = self.size();
        assert!(k < d);
        self.write_upper::<SIZE>(k);
        if k + 1 == d || SIZE == 2 && self.close_pair(k) {
            return true;
        }
        let Some(smith) = self.diagonalize::<SIZE>(k) else {
            return false;
        };
        self.apply(k, &smith);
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
            let value = match SIZE {
                1 => entry(0).clone(),
                _ => ops.dot((0..SIZE).map(|t| (&coefs[t], entry(t)))),
            };
            let lost = (0..SIZE - 1).fold(0, |lost, t| {
                lost.max(self.pole(entry(t), window[t].exponent))
            });
            self.u[(k, j)] = self.ball(&value, shift, lost);
        }
    }

    /// If the corner \[a b; c d\] is unimodular, as it mostly is, multiplies its two columns by its
    /// inverse. That closes both pivots, and the second is the column of L.
    #[inline(always)]
    fn close_pair(&mut self, k: usize) -> bool {
        let ops = self.ring.ops();
        let size = self.size();
        let Open { slot, exponent } = self.window[0];
        let b = &self.rows.items()[slot * size + k];
        let c = &self.open_columns.items()[slot * size + k];
        if ops.divisible(b, 1) | ops.divisible(c, 1) {
            return false;
        }
        let a = &ops.shift_up(&ops.one(), exponent);
        let d = &self.rows.items()[k * size + k];
        let inverse = ops.invert(&self.cross(a, d, b, c));
        let numerators = [d, &ops.neg(c), &ops.neg(b), a];
        let coefs: [_; 4] = array(
            #[inline(always)]
            |t| ops.mul(numerators[t], &inverse),
        );
        for i in k + 1..size {
            let old = [
                &self.open_columns.items()[slot * size + i],
                &self.columns.items()[k * size + i],
            ];
            let first = ops.dot(coefs[..2].iter().zip(old));
            let second = ops.dot(coefs[2..].iter().zip(old));
            self.l[(i, k)] = self.ball(&second, 0, 0);
            self.columns.items_mut()[slot * size + i] = first;
            self.columns.items_mut()[k * size + i] = second;
        }
        self.len = 0;
        true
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

    /// That of x/π^exponent.
    #[inline(always)]
    fn pole(&self, x: &Raw<R>, exponent: u32) -> u32 {
        exponent.saturating_sub(self.ring.ops().valuation(x))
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

    /// a·x − b·y.
    #[inline(always)]
    fn cross(&self, a: &Raw<R>, x: &Raw<R>, b: &Raw<R>, y: &Raw<R>) -> Raw<R> {
        let ops = self.ring.ops();
        ops.dot([(a, x), (&ops.neg(b), y)].into_iter())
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
            let value = match SIZE {
                1 => column[0].clone(),
                _ => ops.dot(coefs.iter().zip(&column)),
            };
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
