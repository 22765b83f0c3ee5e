//! Hensel's lemma for one factor. Newton's method refines it and the inverse of its cofactor in turn, as Caruso,
//! Roe and Vaccon do for slopes.

use super::parts::rung;
use crate::poly::Integral;
use crate::ring::Ring;

/// Nearly a monic factor, and nearly the inverse of its cofactor modulo it.
pub struct Lifting {
    pub factor: Integral,
    pub inverse: Scaled,
}

impl Lifting {
    /// Takes the first steps with fewer digits. The two factors are coprime modulo π.
    pub fn warmed(self, f: &Integral) -> Option<Self> {
        let ring = f.ring();
        let half = rung(ring, ring.precision().div_ceil(2).into());
        if half.precision() >= ring.precision() {
            return Some(self);
        }
        let moved = |lifting: Self, ring| Self {
            factor: lifting.factor.in_ring(ring),
            inverse: Scaled::new(lifting.inverse.poly.in_ring(ring), 0),
        };
        let f = f.in_ring(half);
        let mut lifting = moved(self, half).warmed(&f)?;
        lifting.finish(&f)?;
        Some(moved(lifting, ring))
    }

    /// The cofactor, once the remainder is zero but for the digits that the pole costs. It is `None` if the
    /// digits run out.
    pub fn finish(&mut self, f: &Integral) -> Option<Integral> {
        let Self { factor, inverse } = self;
        let digits = i64::from(f.ring().precision());
        let one = Integral::constant(f.ring().one());
        // Each step doubles a gain that starts from at least 1/degree².
        let steps = (digits as u64 * (f.degree() as u64).pow(2)).ilog2() + 4;
        for _ in 0..steps {
            let (cofactor, remainder) = f.div_rem(factor);
            if i64::from(remainder.valuation()) >= digits - inverse.pole {
                return Some(cofactor);
            }
            let product = inverse.poly.times(&cofactor.rem(factor)).rem(factor);
            let error = Scaled::new(one.shifted(inverse.pole).minus(&product), inverse.pole);
            let correction = inverse.poly.times(&error.poly).rem(factor);
            *inverse = inverse.plus(&Scaled::new(correction, inverse.pole + error.pole));
            let step = Scaled::new(inverse.poly.times(&remainder).rem(factor), inverse.pole);
            if step.pole > 0 || 2 * inverse.pole >= digits {
                return None;
            }
            *factor = factor.plus(&step.poly);
        }
        None
    }
}

/// poly/π^pole, with the least pole that is not negative.
pub struct Scaled {
    poly: Integral,
    pub pole: i64,
}

impl Scaled {
    pub fn new(poly: Integral, pole: i64) -> Self {
        match if pole == 0 {
            0
        } else {
            pole.min(poly.valuation().into())
        } {
            0 => Self { poly, pole },
            common => Self {
                poly: poly.shifted(-common),
                pole: pole - common,
            },
        }
    }

    fn plus(&self, other: &Self) -> Self {
        let pole = self.pole.max(other.pole);
        let [a, b] = [self, other].map(|term| term.poly.shifted(pole - term.pole));
        Self::new(a.plus(&b), pole)
    }
}
