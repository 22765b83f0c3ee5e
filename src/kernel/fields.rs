//! Residues modulo a prime, side by side in the fields of a limb.

use super::lanes::Lanes;
use super::limbs::mul_add;
use super::portable::Portable;

#[derive(Clone, Copy, Debug)]
pub struct Fields {
    prime: u64,
    /// 1 for p = 2. Else it is 16 or 32 with p < 2^(width − 1), or 64.
    width: u32,
    /// A one in each field.
    ones: u64,
    /// All the bits of every other field.
    even: u64,
    /// ⌊2^width/p⌋, for Barrett's reduction. Its quotients are at most one too small.
    reciprocal: u64,
}

impl Fields {
    pub const fn new(prime: u64, width: u32) -> Self {
        let mask = u64::MAX >> (64 - width);
        Self {
            prime,
            width,
            ones: u64::MAX / mask,
            even: if width == 16 { mask | mask << 32 } else { mask },
            reciprocal: mask / prime,
        }
    }

    /// Hands itself to `work`, which is compiled apart for the commonest width.
    #[inline(always)]
    pub fn with_constant_width(self, work: impl FnOnce(Self)) {
        match self.width {
            16 => work(Self {
                prime: self.prime,
                reciprocal: self.reciprocal,
                ..const { Self::new(1, 16) }
            }),
            _ => work(self),
        }
    }

    /// Whether a limb has several fields, each with a bit to spare.
    #[inline(always)]
    pub const fn is_packed(self) -> bool {
        matches!(self.width, 16 | 32)
    }

    /// x − y in each field, where that is from −p to p − 1.
    #[inline(always)]
    pub fn sub(self, x: u64, y: u64) -> u64 {
        match self.width {
            1 => x ^ y,
            64 => x
                .wrapping_sub(y)
                .wrapping_add(if x < y { self.prime } else { 0 }),
            _ => self.sub_packed(Portable, x, y),
        }
    }

    /// Each field modulo an odd p.
    #[inline(always)]
    pub fn reduce(self, limb: u64) -> u64 {
        if self.is_packed() {
            return self.reduce_packed(Portable, limb);
        }
        let rest = limb - mul_add(limb, self.reciprocal, 0, 0).1 * self.prime;
        rest.min(rest.wrapping_sub(self.prime))
    }

    #[inline(always)]
    fn sub_packed<L: Lanes>(self, lanes: L, x: L::Vector, y: L::Vector) -> L::Vector {
        // A field's top bit records whether it borrowed.
        let tops = lanes.splat(self.ones << (self.width - 1));
        let guarded = lanes.sub(lanes.or(x, tops), y);
        let borrowed = lanes.shr(lanes.unless(guarded, tops), self.width - 1);
        lanes.sub(
            lanes.add(
                guarded,
                lanes.wrapping_mul(borrowed, lanes.splat(self.prime)),
            ),
            tops,
        )
    }

    #[inline(always)]
    pub(super) fn reduce_packed<L: Lanes>(self, lanes: L, limb: L::Vector) -> L::Vector {
        // Every other field has room for its product, whose upper half is the quotient.
        let even = lanes.splat(self.even);
        let reciprocal = lanes.splat(self.reciprocal);
        let low = lanes.wrapping_mul(lanes.and(limb, even), reciprocal);
        let high = lanes.wrapping_mul(lanes.and(lanes.shr(limb, self.width), even), reciprocal);
        let quotients = lanes.or(
            lanes.and(lanes.shr(low, self.width), even),
            lanes.unless(even, high),
        );
        let rests = lanes.sub(limb, lanes.wrapping_mul(quotients, lanes.splat(self.prime)));
        self.sub_packed(lanes, rests, lanes.splat(self.ones * self.prime))
    }
}

#[test]
fn every_value_of_a_field_is_reduced() {
    for (prime, width) in [
        (3, 16),
        (5, 16),
        (7, 16),
        (11, 32),
        (2039, 32),
        (u64::MAX - 58, 64),
    ] {
        let fields = Fields::new(prime, width);
        let mask = u64::MAX >> (64 - width);
        let places = || (0..64).step_by(width as usize);
        for step in 0..1 << 16 {
            let value = |place: u32| (mask - step) >> (place / width % 2 * 5);
            let limb = places().map(|place| value(place) << place).sum();
            let expected: u64 = places().map(|place| (value(place) % prime) << place).sum();
            assert_eq!(fields.reduce(limb), expected);
        }
    }
}
