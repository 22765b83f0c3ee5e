//! LU of a small static matrix on short elements, written out step by step.
//!
//! It is the elimination of `window`, with each entry found by one dot product as in Crout's method.
//! Only units are eliminated. The other pivots wait in a window, which is mostly empty (this file) or
//! has one (`pending`), and seldom has more (`window`). It gives up on a larger window than `WINDOW`,
//! and where `lu` fails.

mod pending;
mod window;

use crate::field::Ball;
use crate::matrix::{Buffer, Dim, Frame, Grid, Matrix};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

/// The most pivots in the window. Over F_2, one random corner in 20,000 has more.
const WINDOW: usize = 3;

/// A pivot π^exponent that is not a unit.
#[derive(Clone, Copy)]
struct Open {
    slot: usize,
    exponent: u32,
}

/// The value a of the window's one pivot.
struct Pending<T> {
    value: T,
    /// The inverse of the unit part of a.
    unit_inverse: T,
}

pub struct Crout<'a, R: Ring, D: Dim> {
    ring: R,
    frame: Frame,
    /// L and U so far. Their exact ones and zeros are there from the start.
    l: &'a mut Matrix<Ball<R>, D, D>,
    u: &'a mut Matrix<Ball<R>, D, D>,
    /// The vectors of each slot. The current matrix is the given one minus their products.
    rows: Grid<Raw<R>, D, D>,
    columns: Grid<Raw<R>, D, D>,
    /// The columns of the window's slots, which are zero in `columns`.
    open_columns: Grid<Raw<R>, D, D>,
    window: [Open; WINDOW],
    len: usize,
    /// The window's pivot, while it has only one.
    pending: Pending<Raw<R>>,
}

impl<'a, R: Ring, D: Dim> Crout<'a, R, D> {
    #[inline(always)]
    pub fn new(
        frame: Frame,
        l: &'a mut Matrix<Ball<R>, D, D>,
        u: &'a mut Matrix<Ball<R>, D, D>,
    ) -> Self {
        let ring = l.ring;
        let size = l.rows;
        let zeros = || size.spare(size, 0, || ring.ops().zero());
        Self {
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
            pending: Pending {
                value: ring.ops().zero(),
                unit_inverse: ring.ops().zero(),
            },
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
    fn ball(&self, value: &Raw<R>, shift: i32, lost: u32) -> Ball<R> {
        let precision = shift + (self.frame.digits - lost) as i32;
        Ball::raw(self.ring, value.clone(), shift, precision)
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
            let ops = self.ring.ops();
            ops.sub_assign(&mut entry, &ops.fixed_dot((0..K).map(term)));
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
                0 => self.open(K),
                1 => self.pending_step(K),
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

    /// The pole of x/π^exponent.
    #[inline(always)]
    fn pole(&self, x: &Raw<R>, exponent: u32) -> u32 {
        let ops = self.ring.ops();
        match exponent {
            // The usual exponent needs one test, and not a whole valuation.
            1 => (!ops.divisible(x, 1)).into(),
            _ => exponent.saturating_sub(ops.valuation(x)),
        }
    }

    /// a·x − b·y.
    #[inline(always)]
    fn cross(&self, a: &Raw<R>, x: &Raw<R>, b: &Raw<R>, y: &Raw<R>) -> Raw<R> {
        let ops = self.ring.ops();
        ops.dot([(a, x), (&ops.neg(b), y)].into_iter())
    }
}
