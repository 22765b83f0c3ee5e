//! Operations on whole rows. None of them allocates.

use core::ops::Range;

use super::Divisor;
use super::reduction::{ReducedTask, Reduction, SummedTask};
use super::summation::Summation;
use crate::kernel::lanes::{Lane, Lanes, Task};
use crate::kernel::{Block, BlockMut, Strided};

pub struct Combination<'a, W> {
    pub y: &'a mut [W],
    pub coefs: Strided<'a, W>,
    pub vectors: Block<'a, W>,
}

impl<W: Lane> Combination<'_, W> {
    /// Handles `len` entries from `start`, which fill all of `COUNT` vectors but perhaps the last.
    #[inline(always)]
    fn strip<L: Lanes, S: Summation<L>, const COUNT: usize>(
        &mut self,
        lanes: L,
        summation: S,
        terms: Range<usize>,
        start: usize,
        len: usize,
    ) {
        assert!(len > (COUNT - 1) * L::WIDTH);
        let mut sums = [summation.zero(); COUNT];
        for t in terms {
            let coef = self.coefs.at(t).widen();
            if coef != 0 {
                let coef = summation.operand(lanes.splat(coef));
                let row = &self.vectors.data[t * self.vectors.row_step + start..][..len];
                for v in 0..COUNT {
                    sums[v] = summation.mul_add(
                        sums[v],
                        coef,
                        summation.operand(lanes.load(&row[v * L::WIDTH..])),
                    );
                }
            }
        }
        let y = &mut self.y[start..][..len];
        for v in 0..COUNT {
            let y = &mut y[v * L::WIDTH..];
            let difference = summation.sub(lanes.load(y), summation.reduce(sums[v]));
            lanes.store(y, difference);
        }
    }
}

impl<W: Lane> SummedTask for Combination<'_, W> {
    const PREPARES: bool = false;

    #[inline(always)]
    fn run<L: Lanes, S: Summation<L>>(mut self, lanes: L, summation: S) {
        let mut first = 0;
        while first < self.coefs.len {
            let terms = first..self.coefs.len.min(first + summation.most_products());
            first = terms.end;
            let mut start = 0;
            let whole = 4 * L::WIDTH;
            while start + whole <= self.y.len() {
                self.strip::<L, S, 4>(lanes, summation, terms.clone(), start, whole);
                start += whole;
            }
            let rest = self.y.len() - start;
            match rest.div_ceil(L::WIDTH) {
                0 => {}
                1 => self.strip::<L, S, 1>(lanes, summation, terms, start, rest),
                2 => self.strip::<L, S, 2>(lanes, summation, terms, start, rest),
                3 => self.strip::<L, S, 3>(lanes, summation, terms, start, rest),
                _ => self.strip::<L, S, 4>(lanes, summation, terms, start, rest),
            }
        }
    }
}

/// y −= factor·x, or y ·= factor if there is no x.
pub struct Scaling<'a, W> {
    pub y: &'a mut [W],
    pub factor: u64,
    pub x: Option<&'a [W]>,
}

impl<W: Lane> ReducedTask for Scaling<'_, W> {
    #[inline(always)]
    fn run<L: Lanes, R: Reduction<L>>(self, lanes: L, reduction: R) {
        let factor = reduction.factor(self.factor);
        let Some(x) = self.x else {
            for y in self.y.chunks_mut(L::WIDTH) {
                let product = reduction.mul(lanes.load(y), factor);
                lanes.store(y, product);
            }
            return;
        };
        // A store across two cache lines is slow, so a long row starts with a short vector.
        let head = if self.y.len() >= 4 * L::WIDTH {
            self.y.as_ptr().align_offset(L::WIDTH * size_of::<W>()) % L::WIDTH
        } else {
            0
        };
        let tail = self.y.len() - (self.y.len() - head) % L::WIDTH;
        for (y, x) in self.y[head..tail]
            .chunks_exact_mut(L::WIDTH)
            .zip(x[head..].chunks_exact(L::WIDTH))
        {
            let difference = reduction.sub(lanes.load(y), reduction.mul(lanes.load(x), factor));
            lanes.store(y, difference);
        }
        for ends in [0..head, tail..self.y.len()] {
            let x = &x[ends.clone()];
            let y = &mut self.y[ends];
            let difference = reduction.sub(lanes.load(y), reduction.mul(lanes.load(x), factor));
            lanes.store(y, difference);
        }
    }
}

/// c −= a·b for a few columns of a, with no packing: each product is reduced on its own.
pub struct Thin<'a, W> {
    pub c: BlockMut<'a, W>,
    pub a: Block<'a, W>,
    pub b: Block<'a, W>,
}

impl<W: Lane> ReducedTask for Thin<'_, W> {
    #[inline(always)]
    fn run<L: Lanes, R: Reduction<L>>(self, lanes: L, reduction: R) {
        let Self { c, a, b } = self;
        for t in 0..a.cols {
            let column = a.col(t);
            let row = b.row_slice(t);
            let mut left = 0;
            while left < c.cols {
                let factors = reduction.factors(lanes.load(&row[left..]));
                let len = L::WIDTH.min(c.cols - left);
                for i in 0..c.rows {
                    let y = &mut c.data[i * c.stride + left..][..len];
                    let product = reduction.mul(lanes.splat(column.at(i).widen()), factors);
                    // The same update twice: with a constant length, its load and store need no
                    // mask.
                    if len == L::WIDTH {
                        let y = &mut y[..L::WIDTH];
                        let difference = reduction.sub(lanes.load(y), product);
                        lanes.store(y, difference);
                    } else {
                        let difference = reduction.sub(lanes.load(y), product);
                        lanes.store(y, difference);
                    }
                }
                left += L::WIDTH;
            }
        }
    }
}

pub struct Poles<'a, W> {
    pub prime: Divisor,
    pub poles: &'a mut [u32],
    pub x: &'a [W],
    pub exponent: u32,
}

impl<W: Lane> Task for Poles<'_, W> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) -> bool {
        let len = self.poles.len();
        let mut below = lanes.splat(0);
        let whole = len / L::WIDTH * L::WIDTH;
        for start in (0..whole).step_by(L::WIDTH) {
            below = lanes.add(below, self.raise(lanes, start, L::WIDTH));
        }
        // Lanes past the end look like poles of 0.
        let present = lanes.load(&[u64::MAX; 8][..len - whole]);
        !lanes.any(lanes.add(
            below,
            lanes.and(present, self.raise(lanes, whole, len - whole)),
        ))
    }
}

impl<W: Lane> Poles<'_, W> {
    /// Handles up to one vector, and returns −1 where the pole is still below the exponent.
    #[inline(always)]
    fn raise<L: Lanes>(&mut self, lanes: L, start: usize, len: usize) -> L::Vector {
        let zero = lanes.splat(0);
        let exponent = lanes.splat(self.exponent.into());
        let mut x = lanes.load(&self.x[start..][..len]);
        let mut pole = exponent;
        let mut divisible = lanes.splat(u64::MAX);
        for step in 0..self.exponent {
            let divides = if self.prime.inverse == 0 {
                lanes.at_most(lanes.shl(x, 63 - step), zero)
            } else {
                x = lanes.wrapping_mul(x, lanes.splat(self.prime.inverse));
                lanes.at_most(x, lanes.splat(self.prime.largest_quotient))
            };
            divisible = lanes.and(divisible, divides);
            pole = lanes.add(pole, divisible);
            // The first rounds cost less than a mispredicted branch.
            if step >= 3 && !lanes.any(divisible) {
                break;
            }
        }
        let poles = &mut self.poles[start..][..len];
        let old = lanes.load(poles);
        let raised = lanes.add(
            old,
            lanes.and(lanes.sub(pole, old), lanes.at_most(old, pole)),
        );
        lanes.store(poles, raised);
        lanes.at_most(lanes.add(raised, lanes.splat(1)), exponent)
    }
}
