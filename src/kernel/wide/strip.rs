//! A few rows of a, or columns of b, cut into planes.

use core::ops::Range;

use super::{DIGIT_BITS, DIGIT_MASK};
use crate::kernel::Block;
use crate::kernel::lanes::{Lanes, Task};
use crate::kernel::simd::Chosen;

/// Where the digits of an entry are in its limbs.
#[derive(Clone, Copy)]
pub enum Cut {
    /// So many limbs are one number.
    Across { limbs: usize },
    /// Each limb is a number of so many digits.
    Within { digits: usize },
}

/// A strip is made of lines. Each digit of the product has two, which start its sums. Then come `depth`
/// for each plane.
#[derive(Clone, Copy)]
pub struct Plan {
    pub cut: Cut,
    pub planes: usize,
    /// It is even.
    pub depth: usize,
    /// The digits of a sum.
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

    /// The first line of a plane.
    #[inline(always)]
    fn start(self, plane: usize, is_reversed: bool) -> usize {
        let position = if is_reversed {
            self.planes - 1 - plane
        } else {
            plane
        };
        2 * self.runs() + position * self.depth
    }

    /// The lines whose products make a digit.
    #[inline(always)]
    pub fn run(self, digit: usize, is_reversed: bool) -> Range<usize> {
        let low = digit.saturating_sub(self.planes - 1);
        let high = digit.min(self.planes - 1);
        let start = self.start(if is_reversed { high } else { low }, is_reversed);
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

    /// Each row of `source` goes to a line of each plane, and zeros to the rest. Its limbs are first put in
    /// the place of its lowest digits.
    #[inline]
    pub fn pack<T>(self, set: Chosen, source: Block<'_, T>, limb: impl Fn(&T, usize) -> u64) {
        let Plan { planes, depth, .. } = self.plan;
        if source.rows < depth || source.cols < WIDTH {
            self.lines[2 * self.plan.runs()..].fill([0; WIDTH]);
        }
        let limbs = match self.plan.cut {
            Cut::Across { limbs } => limbs,
            Cut::Within { digits } => planes / digits,
        };
        for plane in 0..limbs {
            let start = self.plan.start(plane, self.is_reversed);
            for (t, line) in self.lines[start..][..source.rows].iter_mut().enumerate() {
                match source
                    .row(t)
                    .as_slice()
                    .and_then(<[T]>::first_chunk::<WIDTH>)
                {
                    Some(entries) => (0..WIDTH).for_each(|j| line[j] = limb(&entries[j], plane)),
                    None => (0..source.cols).for_each(|j| line[j] = limb(source.at(t, j), plane)),
                }
            }
        }
        self.finish(set);
    }

    /// Not generic in the entries, so that it is compiled once.
    #[inline(never)]
    fn finish(self, set: Chosen) {
        set.run(self);
    }

    /// Turns limbs into prepared digits. It goes downwards, as no digit has a limb of a larger index.
    #[inline(always)]
    fn cut_digits<L: Lanes>(&mut self, lanes: L) {
        let plan = self.plan;
        for plane in (0..plan.planes).rev() {
            let (limb, offset, end) = match plan.cut {
                Cut::Across { limbs } => (DIGIT_BITS * plane / 64, DIGIT_BITS * plane % 64, limbs),
                Cut::Within { digits } => (plane / digits, DIGIT_BITS * (plane % digits), 0),
            };
            let has_next = offset + DIGIT_BITS > 64 && limb + 1 < end;
            let mask = lanes.splat(if offset < 64 { DIGIT_MASK } else { 0 });
            let [own, low, high] = [plane, limb, limb + usize::from(has_next)]
                .map(|plane| plan.start(plane, self.is_reversed));
            for t in 0..plan.depth {
                for place in (0..WIDTH).step_by(L::WIDTH) {
                    let mut digit = lanes.shr(
                        lanes.load(&self.lines[low + t][place..]),
                        offset as u32 % 64,
                    );
                    if has_next {
                        let next = lanes.load(&self.lines[high + t][place..]);
                        digit = lanes.or(digit, lanes.shl(next, 64 - offset as u32));
                    }
                    let digit = lanes.prepare(lanes.and(digit, mask));
                    lanes.store(&mut self.lines[own + t][place..], digit);
                }
            }
        }
    }
}

/// Writes minus the strip's own products of pairs, and prepares its terms.
impl<const WIDTH: usize> Task for Strip<'_, WIDTH> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(mut self, lanes: L) {
        self.cut_digits(lanes);
        for place in (0..WIDTH).step_by(L::WIDTH) {
            // Digits c and 2·(planes − 1) − c take the first planes and the last, so one pass from
            // each end finds them all.
            let planes = self.plan.planes;
            let mut sum = lanes.wide_zero();
            for plane in 0..planes {
                sum = self.add_plane(lanes, place, sum, plane);
                self.write_head(lanes, place, sum, plane);
            }
            if self.plan.runs() > planes {
                sum = lanes.wide_zero();
                for plane in (1..planes).rev() {
                    sum = self.add_plane(lanes, place, sum, plane);
                    self.write_head(lanes, place, sum, planes - 1 + plane);
                }
            }
        }
    }
}

impl<const WIDTH: usize> Strip<'_, WIDTH> {
    /// Adds the products of a plane's pairs, in the lanes from `place` on.
    #[inline(always)]
    fn add_plane<L: Lanes>(
        &self,
        lanes: L,
        place: usize,
        mut sum: L::Wide,
        plane: usize,
    ) -> L::Wide {
        let start = self.plan.start(plane, self.is_reversed);
        for [first, second] in self.lines[start..][..self.plan.depth].as_chunks::<2>().0 {
            let first = lanes.prepared(lanes.load(&first[place..]));
            let second = lanes.prepared(lanes.load(&second[place..]));
            sum = lanes.mul_add(sum, first, second);
        }
        sum
    }

    /// Starts a digit, if it is wanted, from minus this sum.
    #[inline(always)]
    fn write_head<L: Lanes>(&mut self, lanes: L, place: usize, sum: L::Wide, digit: usize) {
        if digit < self.plan.runs() {
            let [low, high] = lanes.negated(sum);
            lanes.store(&mut self.lines[2 * digit][place..], low);
            lanes.store(&mut self.lines[2 * digit + 1][place..], high);
        }
    }
}
