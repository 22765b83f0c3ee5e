//! When the result of an operation on exact balls is exact again.

use super::{Ball, EXACT};
use crate::error::Result;
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    Plus,
    Minus,
}

impl<R: Ring> Ball<R> {
    /// The sum or difference of two exact balls, if it or its opposite is a finite expansion that
    /// fits. `digits` are its N digits from the lesser of the two valuations.
    pub(super) fn exact_sum(
        &self,
        other: &Self,
        sign: Sign,
        digits: &Raw<R>,
    ) -> Option<Result<Self>> {
        let ring = self.ring;
        let ops = ring.ops();
        let shift = self.shift.min(other.shift).into();
        let x = self.scaled(shift);
        let y = other.scaled(shift);
        let exact = |digits: Raw<R>| Self::exact(ring, digits, shift);
        if !other.ends_within(shift) {
            return None;
        }
        // Only in Z_p is a carry out of the top digit just π^N.
        let carries = ops.prime_is_uniformizer() && ops.residue_degree() == 1;
        if !self.ends_within(shift) {
            // As in p^N − 1, where a borrow takes the one digit that is too high.
            let borrows = carries && sign == Sign::Minus && !ops.sum_fits(digits, &y);
            return (borrows && self.overflows_by_one(shift)).then(|| exact(digits.clone()));
        }
        match sign {
            Sign::Plus if ops.sum_fits(&x, &y) => Some(exact(digits.clone())),
            // Zeros at the bottom leave room for the carry.
            Sign::Plus if carries && ops.divisible(digits, 1) => {
                let zeros = ops.valuation(digits);
                let room = ops.precision() - zeros;
                let mut unit = ops.quotient(digits, zeros);
                ops.add_assign(&mut unit, &ops.shift_up(&ops.one(), room));
                Some(Self::exact(ring, unit, shift + i64::from(zeros)))
            }
            Sign::Plus => None,
            // A difference is a finite expansion if adding the term back does not overflow.
            Sign::Minus if ops.sum_fits(digits, &y) => Some(exact(digits.clone())),
            Sign::Minus => {
                let opposite = ops.neg(digits);
                ops.sum_fits(&opposite, &x)
                    .then(|| Ok(exact(opposite)?.negated()))
            }
        }
    }

    /// How many of its digits are among the N from position `shift` on.
    fn room(&self, shift: i64) -> i64 {
        i64::from(self.ring.precision()) + shift - i64::from(self.shift)
    }

    /// Whether an exact ball has no digit past the N from position `shift` on.
    pub(crate) fn ends_within(&self, shift: i64) -> bool {
        let room = self.room(shift).max(0) as u32;
        self.ring.ops().truncate(&self.mantissa, room) == self.mantissa
    }

    /// Whether all it has past those N digits is a 1 in the next place.
    fn overflows_by_one(&self, shift: i64) -> bool {
        let ops = self.ring.ops();
        u32::try_from(self.room(shift)).is_ok_and(|room| {
            let mut expected = ops.truncate(&self.mantissa, room);
            ops.add_assign(&mut expected, &ops.shift_up(&ops.one(), room));
            expected == self.mantissa
        })
    }

    /// Its [`centre`](Self::centre) if that is shown to be the number it stands for, and else
    /// itself.
    pub(super) fn exact_if(self, is_value: impl FnOnce(&Self) -> Result<bool>) -> Result<Self> {
        if self.precision == EXACT {
            return Ok(self);
        }
        let centre = self.centre()?;
        Ok(if is_value(&centre) == Ok(true) {
            centre
        } else {
            self
        })
    }
}
