//! The choosers of products of series, and of their matrices.

use super::SeriesOps;
use crate::kernel::limbs::product::SHORTEST_TRANSFORM;
use crate::kernel::transform::{Coefficients, Factors, Transform};
#[cfg(feature = "std")]
use crate::kernel::{Block, BlockMut, wide, wide::SLOT};
use crate::kernel::{Fields, carryless, limbs};
#[cfg(feature = "std")]
use crate::ring::arithmetic::plain;
use crate::ring::arithmetic::{Algebra, RowOps};
use crate::ring::storage::LimbStorage;

/// From this many coefficients, a transform beats products term by term.
const TRANSFORM_TERMS: usize = 32;

/// Below this many limbs of packed fields, a product of matrices is faster in planes than by transforms.
#[cfg(feature = "std")]
const PLANE_LIMBS: usize = 192;

impl<S: LimbStorage> SeriesOps<S> {
    /// x −= Σ a·b.
    #[inline]
    pub(super) fn sub_products<'a>(
        &self,
        x: &mut S,
        pairs: impl Iterator<Item = (&'a S, &'a S)> + Clone,
    ) {
        if self.prime == 2 {
            return self.add_carryless(x, pairs);
        }
        if const { S::MOST >= SHORTEST_TRANSFORM }
            && let Some(transform) = self.transform()
        {
            let pairs = &mut pairs.map(|(a, b)| (a.limbs(), b.limbs()));
            return transform.dot(pairs, &mut |sum| {
                self.absorb_coefficients(x.limbs_mut(), sum)
            });
        }
        if self.batch == 0 {
            let pairs = pairs.map(|(a, b)| (a.limbs(), b.limbs()));
            return self.sub_term_by_term(x.limbs_mut(), self.zero().limbs_mut(), pairs);
        }
        S::scratch(
            self.len,
            #[inline(always)]
            |sum, n| {
                let x = x.first_mut(n);
                let sum = &mut sum[..n];
                let mut room = self.batch;
                for (a, b) in pairs {
                    if room == 0 {
                        self.absorb(x, sum.iter().copied());
                        sum.fill(0);
                        room = self.batch;
                    }
                    add_packed_product(sum, a.first(n), b.first(n));
                    room -= 1;
                }
                self.absorb(x, sum.iter().copied());
            },
        );
    }

    #[inline(always)]
    fn add_carryless<'a>(&self, x: &mut S, pairs: impl Iterator<Item = (&'a S, &'a S)>) {
        S::with_len(
            self.len,
            #[inline(always)]
            |n| {
                let x = x.first_mut(n);
                match n {
                    1 => {
                        x[0] ^=
                            carryless::low_dot(pairs.map(|(a, b)| (a.first(1)[0], b.first(1)[0])))
                    }
                    _ => carryless::add_products(x, pairs.map(|(a, b)| (a.first(n), b.first(n)))),
                }
                self.cut(x);
            },
        );
    }

    /// x −= a sum whose fields are not reduced.
    #[inline(always)]
    fn absorb(&self, x: &mut [u64], sum: impl Iterator<Item = u64>) {
        self.absorb_by(x, sum, Fields::reduce);
    }

    #[inline(always)]
    fn absorb_reduced(&self, x: &mut [u64], sum: impl Iterator<Item = u64>) {
        self.absorb_by(x, sum, |_, limb| limb);
    }

    #[inline(always)]
    fn absorb_by(
        &self,
        x: &mut [u64],
        sum: impl Iterator<Item = u64>,
        reduce: impl Fn(Fields, u64) -> u64,
    ) {
        self.fields.with_constant_width(
            #[inline(always)]
            |fields| {
                for (x, limb) in x.iter_mut().zip(sum) {
                    *x = fields.sub(*x, reduce(fields, limb));
                }
            },
        );
        self.cut(x);
    }

    /// The transform for an odd p, if products are long.
    #[inline(always)]
    fn transform(&self) -> Option<Transform> {
        let len = self.precision as usize;
        let factors = Factors {
            len,
            width: self.width,
            largest: self.prime - 1,
        };
        // Fields that cannot hold a product take a limb each, unless there are very many.
        let may_be_long = S::MOST >= TRANSFORM_TERMS;
        let is_worthwhile = limbs::product::suits_transform::<S>(self.len)
            || may_be_long && self.batch == 0 && len >= TRANSFORM_TERMS;
        is_worthwhile.then(|| Transform::new(factors, len))?
    }

    fn absorb_coefficients(&self, x: &mut [u64], sum: Coefficients<'_>) {
        let residues = sum.modulo(self.prime);
        let mut indices = 0..self.precision as usize;
        let pack = || {
            let places = (0..64).step_by(self.width).zip(&mut indices);
            places.fold(0, |limb, (place, index)| limb | residues(index) << place)
        };
        self.absorb_reduced(x, core::iter::repeat_with(pack));
    }

    /// `sub_products` for fields too narrow to hold a product. `sum` is zero, and as long as x.
    fn sub_term_by_term<'a>(
        &self,
        x: &mut [u64],
        sum: &mut [u64],
        pairs: impl Iterator<Item = (&'a [u64], &'a [u64])> + Clone,
    ) {
        let prime = u128::from(self.prime);
        for index in 0..self.precision as usize {
            let mut total = 0u128;
            for (a, b) in pairs.clone() {
                for i in 0..=index {
                    // A product is at most (2^64 − 1)², which leaves room for a residue.
                    let product = u128::from(self.coef(a, i)) * u128::from(self.coef(b, index - i));
                    total = total
                        .checked_add(product)
                        .unwrap_or_else(|| total % prime + product);
                }
            }
            self.put(sum, index, (total % prime) as u64);
        }
        self.absorb_reduced(x, sum.iter().copied());
    }
}

/// sum += a·b, cut to the length of all three, if no field overflows.
#[inline(always)]
fn add_packed_product(sum: &mut [u64], a: &[u64], b: &[u64]) {
    // Each limb is below 2^51, so a column of products needs no third word.
    let mut column = 0;
    for (place, limb) in sum.iter_mut().enumerate() {
        column = (column >> 64) + u128::from(*limb);
        for i in 0..place + 1 {
            column += u128::from(a[i]) * u128::from(b[place - i]);
        }
        *limb = column as u64;
    }
}

#[cfg(feature = "std")]
impl<S: LimbStorage> SeriesOps<S> {
    fn add_carryless_product(&self, c: BlockMut<'_, S>, a: Block<'_, S>, b: Block<'_, S>) {
        carryless::add_matrix_product(self.len, c, a, b, S::limbs, |entry, sum| {
            S::with_len(
                self.len,
                #[inline(always)]
                |n| self.absorb_reduced(entry.first_mut(n), sum.iter().copied()),
            )
        });
    }

    /// The product of the integers that the entries are.
    fn sub_plane_product(&self, c: BlockMut<'_, S>, a: Block<'_, S>, b: Block<'_, S>) {
        let is_packed = self.fields.is_packed();
        let format = wide::Format::Series {
            limbs: self.len,
            fields: self.fields,
            batch: self.batch,
        };
        wide::product(format, c, a, b, S::limb, |entry, sum| {
            let entry = entry.first_mut(self.len);
            if is_packed {
                self.absorb_reduced(entry, sum.limbs());
            } else {
                self.absorb(entry, sum.limbs());
            }
        });
    }

    /// The product for fields too narrow to hold a sum: each is spread over `SLOT` digits.
    fn sub_spread_product(&self, c: BlockMut<'_, S>, a: Block<'_, S>, b: Block<'_, S>) {
        let n = self.precision as usize;
        let prime = u128::from(self.prime);
        let format = wide::Format::Spread { coefficients: n };
        let mut words = std::vec::Vec::new();
        wide::product(format, c, a, b, S::limb, |entry, sum| {
            words.clear();
            words.extend(sum.limbs());
            let residue = |index: usize| {
                let digits = (0..SLOT)
                    .rev()
                    .map(|place| wide::digit_of(&words, index * SLOT + place));
                digits.fold(0, |rest, digit| {
                    (rest << wide::DIGIT_BITS | u128::from(digit)) % prime
                }) as u64
            };
            self.absorb_reduced(entry.limbs_mut(), (0..n).map(residue));
        });
    }
}

impl<S: LimbStorage> RowOps for SeriesOps<S> {
    #[cfg(feature = "std")]
    fn sub_product(&self, c: BlockMut<'_, S>, a: Block<'_, S>, b: Block<'_, S>) {
        if self.prime == 2 {
            return match self.len {
                ..=carryless::MOST_LIMBS => self.add_carryless_product(c, a, b),
                _ => plain::sub_product(self, c, a, b),
            };
        }
        let has_planes = self.batch > 0 && self.len <= wide::MAX_PLANES;
        let prefers_planes = has_planes && self.fields.is_packed() && self.len < PLANE_LIMBS;
        match self.transform() {
            Some(transform) if const { S::MOST >= SHORTEST_TRANSFORM } && !prefers_planes => {
                transform.product(c, a, b, S::limbs, &mut |entry, sum| {
                    self.absorb_coefficients(entry.limbs_mut(), sum)
                })
            }
            _ if has_planes => self.sub_plane_product(c, a, b),
            _ if self.width == 64 && (self.precision as usize) < TRANSFORM_TERMS => {
                self.sub_spread_product(c, a, b)
            }
            _ => plain::sub_product(self, c, a, b),
        }
    }
}
