//! Operations on whole rows. None of them allocates.

use core::ops::Range;

use super::Divisor;
use super::reduction::{ReducedTask, Reduction};
use crate::kernel::lanes::{Lane, Lanes, MAX_TERMS, Task};
use crate::kernel::{Block, BlockMut, Strided};

pub struct Combination<'a, W> {
    pub y: &'a mut [W],
    pub coefs: Strided<'a, W>,
    pub vectors: Block<'a, W>,
}

impl<W: Lane> Combination<'_, W> {
    /// Handles `len` entries from `start`, which fill all of `COUNT` vectors but perhaps the last.
    #[inline(always)]
    fn strip<L: Lanes, R: Reduction<L>, const COUNT: usize>(
        &mut self,
        lanes: L,
        reduction: R,
        terms: Range<usize>,
        start: usize,
        len: usize,
    ) {
        assert!(len > (COUNT - 1) * L::WIDTH);
        let mut sums = [reduction.zero(); COUNT];
        for t in terms {
            let coef = self.coefs.at(t).widen();
            if coef != 0 {
                let coef = reduction.operand(lanes.splat(coef));
                let row = &self.vectors.data[t * self.vectors.row_step + start..][..len];
                for v in 0..COUNT {
                    sums[v] = reduction.mul_add(sums[v], coef, reduction.operand(lanes.load(&row[v * L::WIDTH..])));
                }
            }
        }
        let y = &mut self.y[start..][..len];
        for v in 0..COUNT {
            let y = &mut y[v * L::WIDTH..];
            let difference = reduction.sub(lanes.load(y), reduction.reduce(sums[v]));
            lanes.store(y, difference);
        }
    }
}

impl<W: Lane> ReducedTask for Combination<'_, W> {
    #[inline(always)]
    fn run<L: Lanes, R: Reduction<L>>(mut self, lanes: L, reduction: R) {
        let mut first = 0;
        while first < self.coefs.len {
            let terms = first..self.coefs.len.min(first + MAX_TERMS);
            first = terms.end;
            let (mut start, whole) = (0, 4 * L::WIDTH);
            while start + whole <= self.y.len() {
                self.strip::<L, R, 4>(lanes, reduction, terms.clone(), start, whole);
                start += whole;
            }
            let rest = self.y.len() - start;
            match rest.div_ceil(L::WIDTH) {
                0 => {}
                1 => self.strip::<L, R, 1>(lanes, reduction, terms, start, rest),
                2 => self.strip::<L, R, 2>(lanes, reduction, terms, start, rest),
                3 => self.strip::<L, R, 3>(lanes, reduction, terms, start, rest),
                _ => self.strip::<L, R, 4>(lanes, reduction, terms, start, rest),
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
        let whole = self.y.len() / L::WIDTH * L::WIDTH;
        let (y, y_rest) = self.y.split_at_mut(whole);
        for (y, x) in y.chunks_exact_mut(L::WIDTH).zip(x.chunks_exact(L::WIDTH)) {
            let difference = reduction.sub(lanes.load(y), reduction.mul(lanes.load(x), factor));
            lanes.store(y, difference);
        }
        let difference = reduction.sub(lanes.load(y_rest), reduction.mul(lanes.load(&x[whole..]), factor));
        lanes.store(y_rest, difference);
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
            let (column, row, mut left) = (a.col(t), b.row_slice(t), 0);
            while left < c.cols {
                let (factors, len) = (reduction.factors(lanes.load(&row[left..])), L::WIDTH.min(c.cols - left));
                for i in 0..c.rows {
                    let y = &mut c.data[i * c.stride + left..][..len];
                    let product = reduction.mul(lanes.splat(column.at(i).widen()), factors);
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
    fn run<L: Lanes>(self, lanes: L) -> bool {
        let (zero, exponent) = (lanes.splat(0), lanes.splat(self.exponent.into()));
        let (inverse, largest) = (lanes.splat(self.prime.inverse), lanes.splat(self.prime.largest_quotient));
        for (poles, x) in self.poles.chunks_mut(L::WIDTH).zip(self.x.chunks(L::WIDTH)) {
            let (mut x, mut pole, mut divisible) = (lanes.load(x), exponent, lanes.splat(u64::MAX));
            for step in 0..self.exponent {
                let divides = if self.prime.inverse == 0 {
                    lanes.at_most(lanes.shl(x, 63 - step), zero)
                } else {
                    x = lanes.wrapping_mul(x, inverse);
                    lanes.at_most(x, largest)
                };
                divisible = lanes.and(divisible, divides);
                pole = lanes.add(pole, divisible);
                // The first rounds cost less than a mispredicted branch.
                if step >= 3 && !lanes.any(divisible) {
                    break;
                }
            }
            let old = lanes.load(poles);
            lanes.store(poles, lanes.add(old, lanes.and(lanes.sub(pole, old), lanes.at_most(old, pole))));
        }
        self.poles.iter().fold(u32::MAX, |least, &pole| least.min(pole)) >= self.exponent
    }
}
