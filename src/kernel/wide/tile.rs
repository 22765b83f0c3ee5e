//! The sums of a few rows by a few columns, digit by digit.

use std::vec;
use std::vec::Vec;

use super::strip::Plan;
use super::{COLS, DIGIT_BITS, DIGIT_MASK, Format, ROWS, TILE, digit_of};
use crate::kernel::Fields;
use crate::kernel::lanes::{Lanes, Task};

/// Leaves limb l of the sum for entry (i, j) in `sums[l * TILE + i * COLS + j]`.
pub struct Tile<'a> {
    pub a: &'a [u64],
    pub b: &'a [u64],
    pub plan: Plan,
    pub cols: usize,
    pub sums: &'a mut [u64],
    pub reduction: &'a mut Reduction,
}

/// Montgomery's reduction, digit by digit along with the product.
pub struct Reduction {
    /// How many low bits to clear; 0 for none.
    bits: usize,
    modulus: Vec<u64>,
    minus_inverse: u64,
    /// The digits of the multiple of the modulus, for each entry of the tile.
    multiplier: Vec<u64>,
    /// The fields of series, which are reduced instead.
    fields: Option<Fields>,
}

impl Reduction {
    pub fn new(format: Format<'_>) -> Self {
        let (montgomery, fields) = match format {
            Format::Integers { montgomery, .. } => (montgomery, None),
            Format::Spread { .. } => (None, None),
            Format::Series { fields, .. } => (None, Some(fields)),
        };
        let modulus = montgomery.map_or(&[][..], |it| it.limbs);
        let bits = 64 * modulus.len();
        Self {
            fields,
            bits,
            modulus: (0..format.planes())
                .map(|plane| digit_of(modulus, plane))
                .collect(),
            minus_inverse: montgomery.map_or(0, |it| it.minus_inverse[0] & DIGIT_MASK),
            multiplier: vec![0; bits.div_ceil(DIGIT_BITS) * TILE],
        }
    }

    /// Adds the multiple's terms to the sums of a digit, and finds its own next digit.
    #[inline(always)]
    fn step<L: Lanes, const VECTORS: usize>(
        &mut self,
        lanes: L,
        digit: usize,
        left: usize,
        sums: &mut [[L::Wide; VECTORS]; ROWS],
        carries: &[[L::Vector; VECTORS]; ROWS],
    ) {
        let count = self.multiplier.len() / TILE;
        for k in (digit + 1).saturating_sub(self.modulus.len())..count.min(digit + 1) {
            let factor = lanes.operand(lanes.splat(self.modulus[digit - k]));
            let multiplier = &mut self.multiplier[k * TILE..][..TILE];
            if k == digit {
                let inverse = lanes.operand(lanes.splat(self.minus_inverse));
                let wanted =
                    lanes.splat(DIGIT_MASK >> (DIGIT_BITS * (digit + 1)).saturating_sub(self.bits));
                for i in 0..ROWS {
                    for v in 0..VECTORS {
                        let total = lanes.add(lanes.split(sums[i][v])[0], carries[i][v]);
                        let low = lanes.and(total, lanes.splat(DIGIT_MASK));
                        let next = lanes.and(lanes.low52(lanes.operand(low), inverse), wanted);
                        lanes.store(
                            &mut multiplier[i * COLS + left + v * L::WIDTH..][..L::WIDTH],
                            lanes.prepare(next),
                        );
                    }
                }
            }
            for i in 0..ROWS {
                for v in 0..VECTORS {
                    let term =
                        lanes.load(&multiplier[i * COLS + left + v * L::WIDTH..][..L::WIDTH]);
                    sums[i][v] = lanes.mul_add(sums[i][v], lanes.prepared(term), factor);
                }
            }
        }
    }
}

impl Task for Tile<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) {
        if L::WIDTH == 8 && self.cols > 8 {
            self.accumulate::<L, 2>(lanes, 0);
        } else {
            for left in (0..self.cols).step_by(L::WIDTH) {
                self.accumulate::<L, 1>(lanes, left);
            }
        }
        if let Some(fields) = self.reduction.fields.filter(|fields| fields.is_packed()) {
            for limbs in self.sums[..self.plan.digits * TILE].chunks_exact_mut(L::WIDTH) {
                let reduced = fields.reduce_packed(lanes, lanes.load(limbs));
                lanes.store(limbs, reduced);
            }
        }
    }
}

impl Tile<'_> {
    #[inline(always)]
    fn products<L: Lanes, const VECTORS: usize>(
        &self,
        lanes: L,
        digit: usize,
        left: usize,
    ) -> [[L::Wide; VECTORS]; ROWS] {
        let mut sums = [[lanes.wide_zero(); VECTORS]; ROWS];
        if digit >= self.plan.runs() {
            return sums;
        }
        let a = self.a.as_chunks::<ROWS>().0;
        let b = self.b.as_chunks::<COLS>().0;
        for v in 0..VECTORS {
            let place = left + v * L::WIDTH;
            for i in 0..ROWS {
                let low = lanes.add(
                    lanes.splat(a[2 * digit][i]),
                    lanes.load(&b[2 * digit][place..][..L::WIDTH]),
                );
                let high = lanes.add(
                    lanes.splat(a[2 * digit + 1][i]),
                    lanes.load(&b[2 * digit + 1][place..][..L::WIDTH]),
                );
                sums[i][v] = lanes.join(low, high);
            }
        }
        let a = a[self.plan.run(digit, false)].as_chunks::<2>().0;
        let b = b[self.plan.run(digit, true)].as_chunks::<2>().0;
        for (a, b) in a.iter().zip(b) {
            for v in 0..VECTORS {
                let place = left + v * L::WIDTH;
                let b = [
                    lanes.load(&b[0][place..][..L::WIDTH]),
                    lanes.load(&b[1][place..][..L::WIDTH]),
                ];
                for i in 0..ROWS {
                    let first = lanes.add_prepared(lanes.splat(a[0][i]), b[1]);
                    let second = lanes.add_prepared(lanes.splat(a[1][i]), b[0]);
                    sums[i][v] = lanes.mul_add(sums[i][v], first, second);
                }
            }
        }
        sums
    }

    #[inline(always)]
    fn accumulate<L: Lanes, const VECTORS: usize>(&mut self, lanes: L, left: usize) {
        assert!(left + VECTORS * L::WIDTH <= COLS);
        match self.reduction.fields {
            Some(_) => self.accumulate_series::<L, VECTORS>(lanes, left),
            None => self.accumulate_integers::<L, VECTORS>(lanes, left),
        }
    }

    #[inline(always)]
    fn accumulate_series<L: Lanes, const VECTORS: usize>(&mut self, lanes: L, left: usize) {
        let mut carries = [[lanes.splat(0); VECTORS]; ROWS];
        for digit in 0..self.plan.digits {
            let sums = self.products::<L, VECTORS>(lanes, digit, left);
            let limbs = &mut self.sums[digit * TILE..][..TILE];
            for i in 0..ROWS {
                for v in 0..VECTORS {
                    // No field overflows, so neither does the limb.
                    let [low, high] = lanes.split(sums[i][v]);
                    let limb = lanes.add(lanes.or(low, lanes.shl(high, 52)), carries[i][v]);
                    carries[i][v] = lanes.shr(high, 12);
                    lanes.store(
                        &mut limbs[i * COLS + left + v * L::WIDTH..][..L::WIDTH],
                        limb,
                    );
                }
            }
        }
    }

    #[inline(always)]
    fn accumulate_integers<L: Lanes, const VECTORS: usize>(&mut self, lanes: L, left: usize) {
        let mask = lanes.splat(DIGIT_MASK);
        let mut carries = [[lanes.splat(0); VECTORS]; ROWS];
        for digit in 0..self.plan.digits {
            let mut sums = self.products::<L, VECTORS>(lanes, digit, left);
            self.reduction.step(lanes, digit, left, &mut sums, &carries);
            // The digit ends one limb, if that was begun, and may begin the next. Carries stay
            // below 2^63.
            let offset = (DIGIT_BITS * digit % 64) as u32;
            let (limb, next) =
                self.sums[DIGIT_BITS * digit / 64 * TILE..][..2 * TILE].split_at_mut(TILE);
            let begun = lanes.splat(if offset == 0 { 0 } else { u64::MAX });
            for i in 0..ROWS {
                for v in 0..VECTORS {
                    let [low, high] = lanes.split(sums[i][v]);
                    let total = lanes.add(low, carries[i][v]);
                    carries[i][v] =
                        lanes.add(lanes.add(high, high), lanes.shr(total, DIGIT_BITS as u32));
                    let bits = lanes.and(total, mask);
                    let place = i * COLS + left + v * L::WIDTH;
                    let limb = &mut limb[place..][..L::WIDTH];
                    let merged =
                        lanes.add(lanes.and(lanes.load(limb), begun), lanes.shl(bits, offset));
                    lanes.store(limb, merged);
                    if offset as usize + DIGIT_BITS > 64 {
                        lanes.store(&mut next[place..][..L::WIDTH], lanes.shr(bits, 64 - offset));
                    }
                }
            }
        }
    }
}
