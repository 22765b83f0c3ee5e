//! Sums of products of natural numbers in lanes, as convolutions of 52-bit digits. The work is
//! quadratic, but beats a transform up to `MOST_LIMBS`.

use crate::kernel::lanes::{Lanes, MASK52, MAX_TERMS, MAX_WIDTH, Task};
use crate::kernel::scratch::with_zeros;
use crate::kernel::simd::Chosen;

/// The most limbs of a factor. A column of one product sums as many terms as a factor has digits.
pub const MOST_LIMBS: usize = 192;
const _: () = assert!(digits_in(MOST_LIMBS) <= MAX_TERMS);

/// The vectors of columns that are summed together.
const VECTORS: usize = 2;

/// Zeros around a factor, which the first and last columns of a block may read.
const MARGIN: usize = VECTORS * MAX_WIDTH;

/// sum += Σ x·y, as far as `sum` reaches, for factors of at most `len` limbs. It does not allocate.
pub fn dot<'a>(
    sum: &mut [u64],
    len: usize,
    pairs: &mut dyn Iterator<Item = (&'a [u64], &'a [u64])>,
) {
    assert!(len <= MOST_LIMBS);
    let set = Chosen::current();
    let room = digits_in(len).next_multiple_of(MAX_WIDTH);
    let columns = digits_in(sum.len()).next_multiple_of(MARGIN);
    with_zeros(2 * (room + MARGIN + columns), |words| {
        let (low, words) = words.split_at_mut(columns);
        let (high, words) = words.split_at_mut(columns);
        let (x_digits, y_digits) = words.split_at_mut(room);
        // A product adds less than 2^52 to a column of each kind, so 2^11 of them leave a bit for carries.
        let mut terms = 0;
        for (x, y) in pairs {
            let x_len = cut(x_digits, x);
            let y_len = cut(&mut y_digits[MARGIN..][..room], y);
            terms += x_len;
            if terms > 2 * MAX_TERMS {
                add_columns(sum, low, high);
                low.fill(0);
                high.fill(0);
                terms = x_len;
            }
            set.run(Convolution {
                low,
                high,
                x: x_digits,
                y: y_digits,
                x_len,
                y_len,
            });
        }
        add_columns(sum, low, high);
    });
}

const fn digits_in(limbs: usize) -> usize {
    (64 * limbs).div_ceil(52)
}

/// Writes the digits of a number and then zeros, and returns how many come before those.
#[inline]
fn cut(digits: &mut [u64], limbs: &[u64]) -> usize {
    let limbs = super::trimmed(limbs);
    let len = digits_in(limbs.len());
    let (used, rest) = digits.split_at_mut(len);
    // Thirteen limbs are sixteen digits, whose shifts are constants.
    let (whole, last) = limbs.as_chunks::<13>();
    let sixteen = |limbs: &[u64; 13]| -> [u64; 16] {
        core::array::from_fn(|digit| {
            let (limb, offset) = (52 * digit / 64, 52 * digit % 64);
            let next = if offset > 12 {
                limbs[limb + 1] << (64 - offset)
            } else {
                0
            };
            (limbs[limb] >> offset | next) & MASK52
        })
    };
    let (first, end) = used.split_at_mut(16 * whole.len());
    for (digits, limbs) in first.as_chunks_mut().0.iter_mut().zip(whole) {
        *digits = sixteen(limbs);
    }
    let mut padded = [0; 13];
    padded[..last.len()].copy_from_slice(last);
    end.copy_from_slice(&sixteen(&padded)[..end.len()]);
    rest.fill(0);
    len
}

/// sum += Σ (low_k + 2^52·high_k)·2^(52k), as far as `sum` reaches. The columns reach as far.
fn add_columns(sum: &mut [u64], low: &[u64], high: &[u64]) {
    let mut limbs = sum.iter_mut();
    // The bits of `pending` have gone to no limb yet. `place` is that of the next digit among them.
    let mut pending = 0u128;
    let mut place = 0;
    let mut carry = 0;
    for (&low, &high) in low.iter().zip(high) {
        let column = u128::from(low) + u128::from(carry);
        carry = high + (column >> 52) as u64;
        pending += u128::from(column as u64 & MASK52) << (place % 64);
        place += 52;
        if place >= 64 {
            let Some(limb) = limbs.next() else { return };
            pending += u128::from(*limb);
            *limb = pending as u64;
            pending >>= 64;
            place -= 64;
        }
    }
}

/// Adds x·y to the columns. The digits of y start after a margin.
struct Convolution<'a> {
    low: &'a mut [u64],
    high: &'a mut [u64],
    x: &'a mut [u64],
    y: &'a mut [u64],
    x_len: usize,
    y_len: usize,
}

impl Task for Convolution<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        if L::PREPARES {
            for digits in self
                .x
                .chunks_exact_mut(L::WIDTH)
                .chain(self.y.chunks_exact_mut(L::WIDTH))
            {
                lanes.store(digits, lanes.prepare(lanes.load(digits)));
            }
        }
        let block = VECTORS * L::WIDTH;
        let blocks = self
            .low
            .chunks_exact_mut(block)
            .zip(self.high.chunks_exact_mut(block));
        for (first, (low, high)) in (0..self.x_len + self.y_len - 1).step_by(block).zip(blocks) {
            // The digits of x that meet one of y in these columns. Digit i meets those from first − i on.
            let start = (first + 1).saturating_sub(self.y_len);
            let end = self.x_len.min(first + block);
            let windows = self.y[MARGIN + first + 1 - end..].windows(block);
            let mut sums = [lanes.wide_zero(); VECTORS];
            for (&digit, y) in self.x[start..end].iter().rev().zip(windows) {
                let digit = lanes.prepared(lanes.splat(digit));
                for v in 0..VECTORS {
                    let y = lanes.prepared(lanes.load(&y[v * L::WIDTH..]));
                    sums[v] = lanes.mul_add(sums[v], digit, y);
                }
            }
            for v in 0..VECTORS {
                let parts = lanes.split(sums[v]);
                for (columns, part) in [(&mut *low, parts[0]), (&mut *high, parts[1])] {
                    let columns = &mut columns[v * L::WIDTH..];
                    lanes.store(columns, lanes.add(lanes.load(columns), part));
                }
            }
        }
    }
}
