//! Long division, by estimates from the leading bits.

use super::{less, sub_multiple};

/// The number of bits up to the highest that is set.
pub const fn bit_len(x: &[u64]) -> usize {
    let mut len = x.len();
    while len > 0 && x[len - 1] == 0 {
        len -= 1;
    }
    match len {
        0 => 0,
        _ => 64 * len - x[len - 1].leading_zeros() as usize,
    }
}

/// ⌊x/2^from⌋ modulo 2^128.
pub const fn bits_from(x: &[u64], from: usize) -> u128 {
    const fn limb(x: &[u64], index: usize) -> u128 {
        if index < x.len() { x[index] as u128 } else { 0 }
    }
    let (index, offset) = (from / 64, (from % 64) as u32);
    (limb(x, index) | limb(x, index + 1) << 64) >> offset
        | limb(x, index + 2).unbounded_shl(128 - offset)
}

/// A part of a quotient: factor·2^(64·offset).
#[derive(Clone, Copy)]
pub struct Multiple {
    pub factor: u64,
    pub offset: usize,
}

/// Subtracts from x a multiple of m, unless x < m. Two calls take off a limb or more. The top limb of m
/// is not zero, and x has at least as many.
pub const fn subtract_a_multiple(x: &mut [u64], m: &[u64]) -> Option<Multiple> {
    let bits = bit_len(m);
    let multiple = match bit_len(x).checked_sub(bits) {
        None => return None,
        Some(0) if less(x.split_at(m.len()).0, m) => return None,
        Some(0) => Multiple {
            factor: 1,
            offset: 0,
        },
        Some(gap) => {
            // The ratio of x to the shifted m is between 1 and 2^65. Rounding m up keeps the estimate below it.
            let offset = (gap - 1) / 64;
            let from = bits.saturating_sub(63);
            let factor = match bits_from(x, from + 64 * offset)
                / (bits_from(m, from) + (from > 0) as u128)
            {
                0 => 1,
                estimate if estimate > u64::MAX as u128 => u64::MAX,
                estimate => estimate as u64,
            };
            Multiple { factor, offset }
        }
    };
    let (part, above) = x.split_at_mut(multiple.offset).1.split_at_mut(m.len());
    let borrow = sub_multiple(part, multiple.factor, m);
    // At most 64 bits of x are above the shifted m, so the borrow ends in one limb.
    if borrow > 0 {
        above[0] -= borrow;
    }
    Some(multiple)
}

/// x %= m, for an m that is not zero and an x with at least as many limbs.
pub const fn remainder(x: &mut [u64], m: &[u64]) {
    let m = m.split_at(bit_len(m).div_ceil(64)).0;
    let mut len = x.len();
    while subtract_a_multiple(x.split_at_mut(len).0, m).is_some() {
        while len > m.len() && x[len - 1] == 0 {
            len -= 1;
        }
    }
}
