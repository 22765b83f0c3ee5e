//! A few rows of a, or columns of b, cut into planes.

use core::ops::Range;

use crate::kernel::Block;
use crate::kernel::lanes::{Lanes, Task};
use crate::kernel::simd::Chosen;

/// A strip is made of lines. Each digit of the product has two, which start its sums. Then come `depth`
/// for each plane.
#[derive(Clone, Copy)]
pub struct Plan {
    pub planes: usize,
    /// It is even.
    pub depth: usize,
    /// Those of the sums.
    pub digits: usize,
}

impl Plan {
    /// The digits that have products.
    #[inline(always)]
    pub fn runs(self) -> usize {
        self.digits.min(2 * self.planes - 1)
    }

    #[inline(always)]
    pub fn lines(self) -> usize {
        2 * self.runs() + self.planes * self.depth
    }

    /// The lines whose products make a digit.
    #[inline(always)]
    pub fn run(self, digit: usize, is_reversed: bool) -> Range<usize> {
        let low = digit.saturating_sub(self.planes - 1);
        let high = digit.min(self.planes - 1);
        let first = if is_reversed {
            self.planes - 1 - high
        } else {
            low
        };
        let start = 2 * self.runs() + first * self.depth;
        start..start + (high + 1 - low) * self.depth
    }
}

pub struct Strip<'a, const WIDTH: usize> {
    plan: Plan,
    lines: &'a mut [[u64; WIDTH]],
    /// Whether its planes go downwards.
    is_reversed: bool,
}

impl<'a, const WIDTH: usize> Strip<'a, WIDTH> {
    #[inline]
    pub fn new(plan: Plan, buffer: &'a mut [u64], is_reversed: bool) -> Self {
        Self {
            plan,
            lines: &mut buffer.as_chunks_mut().0[..plan.lines()],
            is_reversed,
        }
    }

    /// Each row of `source` goes to a line of each plane, and zeros to the rest.
    #[inline]
    pub fn pack<T>(self, set: Chosen, source: Block<'_, T>, digit: impl Fn(&T, usize) -> u64) {
        let Plan { planes, depth, .. } = self.plan;
        let terms = &mut self.lines[2 * self.plan.runs()..];
        if source.rows < depth || source.cols < WIDTH {
            terms.fill([0; WIDTH]);
        }
        for plane in 0..planes {
            let place = if self.is_reversed {
                planes - 1 - plane
            } else {
                plane
            };
            for (t, line) in terms[place * depth..][..source.rows].iter_mut().enumerate() {
                match source
                    .row(t)
                    .as_slice()
                    .and_then(<[T]>::first_chunk::<WIDTH>)
                {
                    Some(entries) => (0..WIDTH).for_each(|j| line[j] = digit(&entries[j], plane)),
                    None => (0..source.cols).for_each(|j| line[j] = digit(source.at(t, j), plane)),
                }
            }
        }
        set.run(self);
    }
}

/// Writes minus the strip's own products of pairs, and prepares its terms.
impl<const WIDTH: usize> Task for Strip<'_, WIDTH> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        for place in (0..WIDTH).step_by(L::WIDTH) {
            if L::PREPARES {
                for line in &mut self.lines[2 * self.plan.runs()..] {
                    let prepared = lanes.prepare(lanes.load(&line[place..]));
                    lanes.store(&mut line[place..], prepared);
                }
            }
            // Digits c and 2·(planes − 1) − c take the first planes and the last, so one pass from
            // each end finds them all.
            let planes = self.plan.planes;
            for digits in [0..planes, planes..self.plan.runs()] {
                let is_late = digits.start > 0;
                let mut sum = lanes.wide_zero();
                for step in 0..if digits.is_empty() { 0 } else { planes } {
                    let plane = if is_late { planes - 1 - step } else { step };
                    let digit = if is_late { planes - 1 + plane } else { plane };
                    let position = if self.is_reversed {
                        planes - 1 - plane
                    } else {
                        plane
                    };
                    let start = 2 * self.plan.runs() + position * self.plan.depth;
                    for [first, second] in self.lines[start..][..self.plan.depth].as_chunks::<2>().0
                    {
                        let first = lanes.prepared(lanes.load(&first[place..]));
                        sum =
                            lanes.mul_add(sum, first, lanes.prepared(lanes.load(&second[place..])));
                    }
                    if digit < self.plan.runs() {
                        let [low, high] = lanes.negated(sum);
                        lanes.store(&mut self.lines[2 * digit][place..], low);
                        lanes.store(&mut self.lines[2 * digit + 1][place..], high);
                    }
                }
            }
        }
    }
}
