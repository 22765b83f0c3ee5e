//! The passes over an image, in lanes. Residues are kept loose, below 2p or 4p < 2^52.

use super::primes::{BITS, Multiplier, PRIMES, Prime};
use super::{LEAF, Leaf};
use crate::kernel::lanes::{Lanes, Task};

#[derive(Clone, Copy)]
struct Field<L: Lanes> {
    lanes: L,
    prime: L::Vector,
    twice: L::Vector,
    /// 2^BITS − p.
    excess: L::Vector,
    operand: L::Operand,
    inverse: L::Operand,
}

impl<L: Lanes> Field<L> {
    #[inline(always)]
    fn new(lanes: L, prime: &Prime) -> Self {
        Self {
            lanes,
            prime: lanes.splat(prime.value),
            twice: lanes.splat(2 * prime.value),
            excess: lanes.splat((1 << BITS) - prime.value),
            operand: lanes.operand(lanes.splat(prime.value)),
            inverse: lanes.operand(lanes.splat(prime.inverse)),
        }
    }

    /// Reduces any word to below 2p.
    #[inline(always)]
    fn fold(self, a: L::Vector) -> L::Vector {
        let lanes = self.lanes;
        let low = lanes.and(a, lanes.splat((1 << BITS) - 1));
        lanes.small_mul_add(low, lanes.shr(a, BITS), self.excess)
    }

    /// Reduces a number below 4p to below 2p.
    #[inline(always)]
    fn trim(self, a: L::Vector) -> L::Vector {
        self.lanes.sub_mod(a, self.twice, self.twice)
    }

    /// The difference of two numbers below 2p, as one below 4p.
    #[inline(always)]
    fn sub(self, a: L::Vector, b: L::Vector) -> L::Vector {
        self.lanes.sub(self.lanes.add(a, self.twice), b)
    }

    /// The product of a number below 4p with a multiplier, as one below 2p.
    #[inline(always)]
    fn mul(self, a: L::Vector, by: Multiplier) -> L::Vector {
        let lanes = self.lanes;
        let value = lanes.operand(lanes.splat(by.value));
        let quotient = lanes.operand(lanes.splat(by.quotient));
        lanes.mul_with_quotient(a, value, quotient, self.operand)
    }

    /// A residue of sum/2^52 that is at most that quotient plus p.
    #[inline(always)]
    fn divide(self, sum: L::Wide) -> L::Vector {
        let lanes = self.lanes;
        let [low, high] = lanes.split(sum);
        let quotient = lanes.operand(lanes.low52(lanes.operand(low), self.inverse));
        lanes.sub(
            lanes.add(high, self.prime),
            lanes.high52(quotient, self.operand),
        )
    }
}

/// Makes the image of the coefficients that fill the first half of its last part.
pub struct Forward<'a> {
    pub image: &'a mut [Leaf],
    pub leaves: usize,
}

impl Task for Forward<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { image, leaves } = self;
        let source = image.len() - leaves;
        for (start, prime) in (0..image.len()).step_by(leaves).zip(&PRIMES) {
            let field = Field::new(lanes, prime);
            // The upper coefficients are zero, so the first level is a copy.
            for leaf in 0..leaves / 2 {
                for place in (0..LEAF).step_by(L::WIDTH) {
                    let residues = field.fold(lanes.load(&image[source + leaf][place..]));
                    lanes.store(&mut image[start + leaf][place..], residues);
                    lanes.store(&mut image[start + leaves / 2 + leaf][place..], residues);
                }
            }
            let mut half = leaves / 4;
            while half > 0 {
                let mut rest = &mut image[start..][..leaves];
                for &root in &prime.roots {
                    let Some((block, others)) = rest.split_at_mut_checked(2 * half) else {
                        break;
                    };
                    rest = others;
                    let (low, high) = block.split_at_mut(half);
                    for (low, high) in low.iter_mut().zip(high) {
                        for place in (0..LEAF).step_by(L::WIDTH) {
                            let x = field.trim(lanes.load(&low[place..]));
                            let y = field.mul(lanes.load(&high[place..]), root);
                            lanes.store(&mut low[place..], lanes.add(x, y));
                            lanes.store(&mut high[place..], field.sub(x, y));
                        }
                    }
                }
                half /= 2;
            }
        }
    }
}

/// Adds a·b/2^52 to `sum`, leaf by leaf. Each word gains less than 2^55 + p.
pub struct Multiply<'a> {
    pub sum: &'a mut [Leaf],
    pub a: &'a [Leaf],
    pub b: &'a [Leaf],
    pub leaves: usize,
}

/// Leaves that are laid out before any is read: a load across two fresh stores would stall.
pub const GROUP: usize = 8;

impl Task for Multiply<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self { sum, a, b, leaves } = self;
        // Modulo X^8 − ζ, the coefficients of X^i·b are a window of those of ζ·b and then b.
        let mut doubled = [[0u64; 2 * LEAF]; GROUP];
        let mut prepared = [[0; LEAF]; GROUP];
        let groups = sum.as_chunks_mut::<GROUP>().0.iter_mut();
        let factors = a
            .as_chunks::<GROUP>()
            .0
            .iter()
            .zip(b.as_chunks::<GROUP>().0);
        for (first, (sum, (a, b))) in (0..).step_by(GROUP).zip(groups.zip(factors)) {
            let prime = &PRIMES[first >> leaves.trailing_zeros()];
            let field = Field::new(lanes, prime);
            let roots = &prime.roots[(first & (leaves - 1)) / 2..][..GROUP / 2];
            for leaf in 0..GROUP {
                for place in (0..LEAF).step_by(L::WIDTH) {
                    let plain = lanes.load(&b[leaf][place..]);
                    let mut wrapped = field.mul(plain, roots[leaf / 2]);
                    if leaf % 2 == 1 {
                        wrapped = lanes.sub(field.twice, wrapped);
                    }
                    lanes.store(&mut doubled[leaf][place..], lanes.prepare(wrapped));
                    lanes.store(&mut doubled[leaf][LEAF + place..], lanes.prepare(plain));
                    if L::PREPARES {
                        let other = lanes.prepare(lanes.load(&a[leaf][place..]));
                        lanes.store(&mut prepared[leaf][place..], other);
                    }
                }
            }
            let a = if L::PREPARES { &prepared } else { a };
            for leaf in 0..GROUP {
                for place in (0..LEAF).step_by(L::WIDTH) {
                    let mut product = lanes.wide_zero();
                    for i in 0..LEAF {
                        let window = lanes.load(&doubled[leaf][LEAF + place - i..]);
                        let coefficient = lanes.prepared(lanes.splat(a[leaf][i]));
                        product = lanes.mul_add(product, coefficient, lanes.prepared(window));
                    }
                    let total = lanes.add(lanes.load(&sum[leaf][place..]), field.divide(product));
                    lanes.store(&mut sum[leaf][place..], total);
                }
            }
        }
    }
}

/// Turns a sum of products into its coefficients. For the first `wanted` leaves, part k then holds
/// their digit of weight p_0 ⋯ p_(k − 1).
pub struct Backward<'a> {
    pub sum: &'a mut [Leaf],
    pub leaves: usize,
    pub wanted: usize,
}

impl Task for Backward<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(self, lanes: L) {
        let Self {
            sum,
            leaves,
            wanted,
        } = self;
        for (index, prime) in PRIMES[..sum.len() / leaves].iter().enumerate() {
            let field = Field::new(lanes, prime);
            let (digits, part) = sum.split_at_mut(index * leaves);
            let part = &mut part[..leaves];
            for leaf in &mut *part {
                for place in (0..LEAF).step_by(L::WIDTH) {
                    let residues = field.fold(lanes.load(&leaf[place..]));
                    lanes.store(&mut leaf[place..], residues);
                }
            }
            let mut half = 1;
            while half < leaves {
                for (j, block) in part.chunks_exact_mut(2 * half).enumerate() {
                    let root = prime.minus_inverse_root(j);
                    let (low, high) = block.split_at_mut(half);
                    for (low, high) in low.iter_mut().zip(high) {
                        for place in (0..LEAF).step_by(L::WIDTH) {
                            let x = lanes.load(&low[place..]);
                            let y = lanes.load(&high[place..]);
                            lanes.store(&mut low[place..], field.trim(lanes.add(x, y)));
                            lanes.store(&mut high[place..], field.mul(field.sub(y, x), root));
                        }
                    }
                }
                half *= 2;
            }
            // Garner's method.
            let scale = prime.scales[leaves.ilog2() as usize];
            for (position, leaf) in part[..wanted].iter_mut().enumerate() {
                for place in (0..LEAF).step_by(L::WIDTH) {
                    let mut digit = field.mul(lanes.load(&leaf[place..]), scale);
                    for other in 0..index {
                        let known = lanes.load(&digits[other * leaves + position][place..]);
                        digit = field.mul(field.sub(digit, known), prime.earlier[other]);
                    }
                    lanes.store(
                        &mut leaf[place..],
                        lanes.sub_mod(digit, field.prime, field.prime),
                    );
                }
            }
        }
    }
}
