//! The one measure behind "digits lost".

use dvr::{Ball, DMatrix, Ring, Scalar};

/// What is known of some numbers that are not all exact.
#[derive(Clone, Copy)]
pub struct Known {
    /// The least of any.
    precision: i64,
    /// The least of any that has a known non-zero digit.
    valuation: Option<i64>,
}

impl Known {
    pub fn of<R: Ring>(balls: impl IntoIterator<Item = Ball<R>>) -> Option<Self> {
        let lesser = |a: Option<i64>, b: Option<i64>| a.into_iter().chain(b).min();
        let mut precision = None;
        let mut valuation = None;
        for ball in balls {
            precision = lesser(precision, ball.precision());
            valuation = lesser(valuation, ball.valuation());
        }
        Some(Self {
            precision: precision?,
            valuation,
        })
    }

    /// The digits from the units up to the least precision, without the leading zeros that all
    /// share.
    fn digits(self) -> i64 {
        let first = self
            .valuation
            .map_or(self.precision, |valuation| valuation.min(self.precision));
        self.precision - first.max(0)
    }

    /// A remark on a result, whose input had `given` digits.
    pub fn compared_with(self, given: i64) -> String {
        let precision = self.precision;
        let kept = self.digits();
        let lost = (given - kept).max(0);
        let count = format!("digits: {kept}, from {given}; digits lost: {lost}");
        match self.valuation {
            Some(_) => format!("precision at least {precision}; {count}"),
            None if lost > 0 => {
                format!("precision at least {precision}, and no non-zero digit is known; {count}")
            }
            None => format!("precision at least {precision}, and no non-zero digit is known"),
        }
    }
}

/// The digits of an input, unless it is exact.
pub fn digits_of<T: Scalar>(matrix: &DMatrix<T>) -> Option<i64> {
    Known::of(matrix.iter().cloned().map(Into::into)).map(Known::digits)
}
