//! Products summed column by column, as in Comba's method. A sum stays in three registers, and only
//! they wait for a carry, so long rows go faster than by `add_row`.

use super::add_carry;

/// The rows that are taken together. More would not stay in registers.
pub const ROWS: usize = 4;

/// A sum of products of words, modulo 2^192. Its limbs go from the lowest.
#[derive(Clone, Copy, Default)]
pub struct Total(pub [u64; 3]);

impl Total {
    #[inline(always)]
    fn plus(self, wide: u128) -> Self {
        let (low, carry) = add_carry(self.0[0], wide as u64, false);
        let (middle, carry) = add_carry(self.0[1], (wide >> 64) as u64, carry);
        Self([low, middle, add_carry(self.0[2], 0, carry).0])
    }

    #[inline(always)]
    pub fn plus_product(self, a: u64, b: u64) -> Self {
        self.plus(u128::from(a) * u128::from(b))
    }

    /// Ends a column: adds the sum to `limb`, and returns what is carried to the next.
    #[inline(always)]
    fn carried_from(self, limb: &mut u64) -> Self {
        let Self([low, middle, high]) = self.plus((*limb).into());
        *limb = low;
        Self([middle, high, 0])
    }
}

/// sum += x·y + carry·2^(64n), for y of n ≥ `ROWS` limbs. Returns what overflows n + `ROWS` limbs, which
/// is the next call's carry.
#[inline(never)]
pub fn add_rows(sum: &mut [u64], x: [u64; ROWS], y: &[u64], carry: u64) -> u64 {
    let n = y.len();
    assert!(n >= ROWS && sum.len() >= n + ROWS);
    let mut total = Total::default();
    for k in 0..ROWS - 1 {
        (0..=k).for_each(|i| total = total.plus_product(x[i], y[k - i]));
        total = total.carried_from(&mut sum[k]);
    }
    for (limb, y) in sum[ROWS - 1..n].iter_mut().zip(y.windows(ROWS)) {
        (0..ROWS).for_each(|i| total = total.plus_product(x[i], y[ROWS - 1 - i]));
        total = total.carried_from(limb);
    }
    total = total.plus(carry.into());
    for k in 0..ROWS {
        (k + 1..ROWS).for_each(|i| total = total.plus_product(x[i], y[n + k - i]));
        total = total.carried_from(&mut sum[n + k]);
    }
    total.0[0]
}
