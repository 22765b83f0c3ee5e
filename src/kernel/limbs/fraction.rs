//! The small fraction that has a given residue, by Lehmer's form of Euclid's algorithm.

use super::division::{Multiple, bit_len, bits_from, subtract_a_multiple};
use super::product::add_product;
use super::{AnyLength, add_row, add_word, less, scale, trimmed};
use crate::kernel::scratch::with_zeros;

pub struct Fraction<'a> {
    pub is_negative: bool,
    pub numerator: &'a [u64],
    pub denominator: &'a [u64],
}

/// Lends `read` the a/b with a ≡ b·residue, and 2a² and 2b² below the modulus, if there is one. Their
/// common factor is that of b and the modulus. The residue is below the modulus. It does not allocate.
pub fn small_fraction(residue: &[u64], modulus: &[u64], read: &mut dyn FnMut(Fraction<'_>)) {
    let [residue, modulus] = [residue, modulus].map(trimmed);
    let n = modulus.len();
    with_zeros(4 * (n + 1), |words| {
        let mut parts = words.chunks_exact_mut(n + 1);
        let mut row = || {
            let [remainder, cofactor] = [(); 2].map(|()| parts.next().expect("there are four"));
            Row {
                remainder,
                cofactor,
            }
        };
        let (mut previous, mut current) = (row(), row());
        previous.remainder[..n].copy_from_slice(modulus);
        current.remainder[..residue.len()].copy_from_slice(residue);
        current.cofactor[0] = 1;
        let mut is_negative = false;
        while !is_small(current.remainder, modulus) {
            let steps = Steps::from_leading_bits(previous.remainder, current.remainder, modulus);
            if steps.count == 0 {
                previous.reduce_by(&current);
                core::mem::swap(&mut previous, &mut current);
            } else {
                steps.apply(&mut previous, &mut current);
            }
            is_negative ^= steps.count.max(1) % 2 == 1;
        }
        if is_small(current.cofactor, modulus) {
            read(Fraction {
                is_negative,
                numerator: trimmed(current.remainder),
                denominator: trimmed(current.cofactor),
            });
        }
    });
}

/// Whether 2x² is below the modulus.
fn is_small(x: &[u64], modulus: &[u64]) -> bool {
    // 2x² has 2·bits or 2·bits + 1 bits.
    let (bits, room) = (bit_len(x), bit_len(modulus));
    if 2 * bits + 1 < room || 2 * bits > room {
        return 2 * bits < room;
    }
    let x = trimmed(x);
    with_zeros(2 * x.len() + 1, |double| {
        add_product::<AnyLength>(double, x, x);
        scale(double, 2, 0);
        let double = trimmed(double);
        double.len() < modulus.len() || double.len() == modulus.len() && less(double, modulus)
    })
}

/// The remainder is ± the cofactor times the residue, with signs that alternate from row to row. No
/// cofactor is above the modulus.
struct Row<'a> {
    remainder: &'a mut [u64],
    cofactor: &'a mut [u64],
}

impl Row<'_> {
    /// One step of Euclid's, with a quotient of any size.
    fn reduce_by(&mut self, divisor: &Self) {
        let (remainder, cofactor) = (trimmed(divisor.remainder), trimmed(divisor.cofactor));
        while let Some(Multiple { factor, offset }) = subtract_a_multiple(self.remainder, remainder)
        {
            let carry = add_row(self.cofactor, offset, factor, cofactor);
            add_word(&mut self.cofactor[offset + cofactor.len()..], carry);
        }
    }
}

/// Several steps of Euclid's as one matrix. Its entries are sizes below 2^63, and their signs alternate.
struct Steps {
    count: u32,
    rows: [[u64; 2]; 2],
}

impl Steps {
    /// The steps that the 127 leading bits decide, and that divide by no small remainder.
    fn from_leading_bits(previous: &[u64], current: &[u64], modulus: &[u64]) -> Self {
        let from = bit_len(previous).saturating_sub(127);
        let [mut a, mut b] = [previous, current].map(|x| bits_from(x, from));
        let least = 1u128 << (bit_len(modulus) / 2).saturating_sub(from).min(127);
        // A true remainder is within its row's second entry of the one here, unless no bit was cut.
        let slack = |entry: u128| if from > 0 { entry } else { 0 };
        let mut steps = Self {
            count: 0,
            rows: [[1, 0], [0, 1]],
        };
        loop {
            let [before, last] = steps.rows.map(|row| row.map(u128::from));
            if b < least + slack(last[1]) {
                return steps;
            }
            let (quotient, rest) = (a / b, a % b);
            let next = [0, 1].map(|k| before[k] + quotient * last[k]);
            // Jebelean's condition for the quotient to be that of the whole numbers.
            if next[1] >> 63 != 0 || rest < slack(next[1]) || b - rest < slack(next[1] + last[1]) {
                return steps;
            }
            (a, b) = (b, rest);
            steps.rows = [steps.rows[1], next.map(|entry| entry as u64)];
            steps.count += 1;
        }
    }

    fn apply<'a>(&self, previous: &mut Row<'a>, current: &mut Row<'a>) {
        let times = |factor: u64, limb: u64| u128::from(factor) * u128::from(limb);
        let [[a, b], [c, d]] = self.rows;
        let is_odd = self.count % 2 == 1;
        let len = trimmed(previous.remainder).len();
        let mut carries = [0i128; 2];
        for (x, y) in previous.remainder[..len]
            .iter_mut()
            .zip(&mut *current.remainder)
        {
            // After an odd number of steps the signs are the other way round, so the rows trade places.
            let ([a, b], [c, d]) = if is_odd {
                ([c, d], [a, b])
            } else {
                ([a, b], [c, d])
            };
            let first = carries[0] + times(a, *x) as i128 - times(b, *y) as i128;
            let second = carries[1] + times(d, *y) as i128 - times(c, *x) as i128;
            (*x, *y) = (first as u64, second as u64);
            carries = [first >> 64, second >> 64];
        }
        if is_odd {
            core::mem::swap(&mut previous.remainder, &mut current.remainder);
        }
        let len = trimmed(current.cofactor).len() + 1;
        let mut carries = [0u128; 2];
        for (x, y) in previous.cofactor[..len]
            .iter_mut()
            .zip(&mut *current.cofactor)
        {
            let first = carries[0] + times(a, *x) + times(b, *y);
            let second = carries[1] + times(c, *x) + times(d, *y);
            (*x, *y) = (first as u64, second as u64);
            carries = [first >> 64, second >> 64];
        }
    }
}
