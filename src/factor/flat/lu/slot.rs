//! A pivot of the corner that is not eliminated yet.

use crate::factor::flat::panel::{BySide, Side};

#[derive(Clone, Copy, Debug)]
pub struct Slot {
    exponent: u32,
    /// Whether the pivot divides its vector on each side, once that has been looked at.
    closed: Option<BySide<bool>>,
}

impl Slot {
    /// The pivot π^exponent. The exponent is N for a zero, which only happens inside a block.
    #[inline]
    pub fn new(exponent: u32) -> Self {
        Self {
            exponent,
            closed: None,
        }
    }

    #[inline]
    pub fn exponent(self) -> u32 {
        self.exponent
    }

    /// Asks `divides` about each side, unless that has been done for this pivot.
    #[inline]
    pub fn examine(&mut self, divides: impl FnMut(Side) -> bool) {
        self.closed.get_or_insert_with(|| BySide::from_fn(divides));
    }

    /// Whether the pivot is known to divide its vector on this side.
    #[inline]
    pub fn is_closed(self, side: Side) -> bool {
        self.closed.is_some_and(|closed| closed[side])
    }
}
