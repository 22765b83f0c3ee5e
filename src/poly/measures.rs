//! The valuations and precisions of coefficients, and the least sums of them in a product.

use core::cell::OnceCell;
use std::collections::VecDeque;
use std::vec::Vec;

use crate::field::{Ball, INFINITY};
use crate::ring::Ring;

/// A valuation or a precision for each coefficient.
pub struct Exponents {
    pub items: Vec<i64>,
    pub least: i64,
    /// For each power in a product, the place of the least item that goes into it.
    places: OnceCell<Vec<u32>>,
}

pub struct Measures {
    pub valuations: Exponents,
    pub precisions: Exponents,
}

impl Measures {
    pub fn of<R: Ring>(coefficients: &[Ball<R>]) -> Self {
        let exponents = |items: Vec<i64>| Exponents {
            least: items.iter().copied().fold(INFINITY, i64::min),
            items,
            places: OnceCell::new(),
        };
        Self {
            valuations: exponents(coefficients.iter().map(Ball::least_valuation).collect()),
            precisions: exponents(coefficients.iter().map(Ball::bound).collect()),
        }
    }

    /// The least precision of a term of a coefficient of the product, or about `INFINITY`. Each of the two
    /// must be used with one other only.
    #[inline]
    pub fn precision_in_product(&self, other: &Self, power: usize) -> i64 {
        let first = self
            .precisions
            .least_sum(&other.valuations, power, INFINITY);
        self.valuations.least_sum(&other.precisions, power, first)
    }
}

impl Exponents {
    /// The lesser of `ceiling` and the sums of two items whose places add up to `power`. A search stops
    /// at a lower bound, which it meets at once if either side has one value.
    #[inline]
    fn least_sum(&self, other: &Self, power: usize, ceiling: i64) -> i64 {
        const FIRST_TRIES: usize = 6;
        let sum = |i: usize| self.items[i] + other.items[power - i];
        let places = (power + 1).saturating_sub(other.items.len())..self.items.len().min(power + 1);
        let search = |mut best: i64, floor: i64, most: usize| {
            for i in places.clone().take(most) {
                if best <= floor {
                    break;
                }
                best = best.min(sum(i));
            }
            best
        };
        let floor = self.least + other.least;
        let best = search(ceiling, floor, FIRST_TRIES);
        if best <= floor || places.len() <= FIRST_TRIES {
            return best;
        }
        let i = self.places_of_least(other.items.len())[power] as usize;
        let j = other.places_of_least(self.items.len())[power] as usize;
        search(
            best.min(sum(i)).min(sum(power - j)),
            self.items[i] + other.items[j],
            usize::MAX,
        )
    }

    /// The minima of a window of this width, as it slides over the items.
    fn places_of_least(&self, width: usize) -> &[u32] {
        self.places.get_or_init(|| {
            // The places in the window whose item is less than every later one.
            let mut rising = VecDeque::<usize>::new();
            let least = |end: usize| {
                if let Some(&item) = self.items.get(end) {
                    while rising
                        .back()
                        .is_some_and(|&place| self.items[place] >= item)
                    {
                        rising.pop_back();
                    }
                    rising.push_back(end);
                }
                if rising[0] + width <= end {
                    rising.pop_front();
                }
                rising[0] as u32
            };
            (0..self.items.len() + width - 1).map(least).collect()
        })
    }
}
