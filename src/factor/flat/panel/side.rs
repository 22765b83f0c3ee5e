//! Columns and rows, as the two sides of a slot.

use core::ops::Index;

/// Which of a slot's two vectors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Column,
    Row,
}

impl Side {
    #[inline]
    pub fn other(self) -> Self {
        if self == Self::Column {
            Self::Row
        } else {
            Self::Column
        }
    }
}

/// A value for each side.
#[derive(Clone, Copy, Debug)]
pub struct BySide<T> {
    column: T,
    row: T,
}

impl<T> BySide<T> {
    #[inline]
    pub fn from_fn(mut value: impl FnMut(Side) -> T) -> Self {
        Self {
            column: value(Side::Column),
            row: value(Side::Row),
        }
    }
}

impl<T> Index<Side> for BySide<T> {
    type Output = T;

    #[inline]
    fn index(&self, side: Side) -> &T {
        if side == Side::Column {
            &self.column
        } else {
            &self.row
        }
    }
}
