//! Working digits: the same ring at other precisions, for what its own digits do not settle.

use super::methods::*;
use super::{AnyRing, Context, Ring, Size};
use crate::limits::constants::ELEMENT_BITS;

/// Rings with more and more digits, to try a problem in until one is enough.
///
/// Below the home ring's N the digits double, and N itself is a rung. Above it, the digits that are
/// added double. The other rungs fill their last word, which costs nothing and keeps the rings few.
pub struct Ladder {
    home: AnyRing,
    next: Option<u64>,
    most: u64,
}

impl Ladder {
    /// From `first` digits, which may be fewer than N, up to `most` or the limit on an element.
    pub fn new(home: AnyRing, first: u64, most: u64) -> Self {
        let most = most.min(Size::of(home).digits_in(ELEMENT_BITS / 64));
        Self {
            home,
            next: Some(first.max(1)),
            most: most.max(home.precision().into()),
        }
    }

    /// The rungs after the home ring.
    pub fn above(home: AnyRing, most: u64) -> impl Iterator<Item = AnyRing> {
        Self::new(home, home.precision().into(), most).skip(1)
    }
}

impl Iterator for Ladder {
    type Item = AnyRing;

    fn next(&mut self) -> Option<AnyRing> {
        let own = u64::from(self.home.precision());
        let size = Size::of(self.home);
        let wanted = self.next.take()?;
        let cap = if wanted <= own { own } else { self.most };
        let digits = match wanted == own {
            true => own,
            false => size.digits_in(size.words_for(wanted)).min(cap),
        };
        self.next = match digits.checked_sub(own) {
            None => Some(own.min(2 * digits)),
            Some(added) => (digits < self.most).then(|| digits + added.max(own / 8).max(4)),
        };
        match digits == own {
            true => Some(self.home),
            false => self.home.with_precision(digits as u32).ok(),
        }
    }
}

/// The ring with digits to spare for the rounding of exact numbers, if its defining polynomials have
/// them too and the limit on an element allows. Otherwise it is the ring itself.
pub fn roomy(ring: AnyRing) -> AnyRing {
    let wider = || ring.with_precision(2 * ring.precision() + 16).ok();
    let has_digits = ring.ops().has_exact_polynomials();
    has_digits.then(wider).flatten().unwrap_or(ring)
}
