//! The squarefree parts of a polynomial over Z. They show multiplicities with far fewer digits than a
//! bound on the distance between roots does.

use std::vec::Vec;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::Ratio;
use num_traits::{Signed, Zero};

/// The longest value whose gcd is taken, which takes quadratic time.
const VALUE_BITS: u64 = 1 << 19;

/// Constant term first. The last is not zero.
type Coefficients = Vec<BigInt>;

/// The product of the irreducible factors that have one multiplicity.
pub struct Part<P> {
    pub poly: P,
    pub multiplicity: usize,
}

/// Those that are not constant, by Musser's method, or `None` if the numbers are too long.
pub fn squarefree_parts(fractions: &[Ratio<BigInt>]) -> Option<Vec<Part<Coefficients>>> {
    let common = fractions
        .iter()
        .fold(1.into(), |lcm, c| c.denom().lcm(&lcm));
    let f = primitive(
        fractions
            .iter()
            .map(|c| &common / c.denom() * c.numer())
            .collect(),
    );
    let derivative = (1u64..).zip(f.get(1..)?).map(|(k, c)| c * k).collect();
    let mut repeated = gcd(&f, &primitive(derivative))?;
    let mut distinct = quotient(&f, &repeated)?;
    let mut parts = Vec::new();
    for multiplicity in 1.. {
        if distinct.len() == 1 {
            break;
        }
        let again = gcd(&distinct, &repeated)?;
        let poly = quotient(&distinct, &again)?;
        parts.extend((poly.len() > 1).then_some(Part { poly, multiplicity }));
        repeated = quotient(&repeated, &again)?;
        distinct = again;
    }
    Some(parts)
}

fn primitive(mut f: Coefficients) -> Coefficients {
    f.truncate(
        f.iter()
            .rposition(|c| !c.is_zero())
            .map_or(0, |last| last + 1),
    );
    let content = f.iter().fold(BigInt::ZERO, |gcd, c| gcd.gcd(c));
    f.iter().map(|c| c / &content).collect()
}

/// `None` unless it is exact.
fn quotient(f: &[BigInt], divisor: &[BigInt]) -> Option<Coefficients> {
    let (leading, degree) = (divisor.last()?, divisor.len() - 1);
    let mut rest = f.to_vec();
    let mut quotient = std::vec![BigInt::ZERO; f.len().checked_sub(degree)?];
    for (power, term) in quotient.iter_mut().enumerate().rev() {
        *term = &rest[power + degree] / leading;
        (rest[power..].iter_mut().zip(divisor)).for_each(|(rest, c)| *rest -= c * &*term);
        if !rest[power + degree].is_zero() {
            return None;
        }
    }
    rest.iter().all(Zero::is_zero).then_some(quotient)
}

/// The method of Char, Geddes and Gonnet, for primitive polynomials. At a base above twice the coefficients
/// of either, read the gcd of their values as balanced digits. If that divides both, it is their gcd.
fn gcd(f: &[BigInt], g: &[BigInt]) -> Option<Coefficients> {
    let longest = |f: &[BigInt]| f.iter().map(BigInt::bits).max();
    let mut bits = longest(f)?.min(longest(g)?) + 32;
    while bits * f.len().max(g.len()) as u64 <= VALUE_BITS {
        let value = |f: &[BigInt]| f.iter().rfold(BigInt::ZERO, |sum, c| (sum << bits) + c);
        let mut common = value(f).gcd(&value(g));
        let half = BigInt::from(1) << (bits - 1);
        let mut digits = Vec::new();
        while common.is_positive() {
            let above = (&common + &half) >> bits;
            digits.push(common - (&above << bits));
            common = above;
        }
        let candidate = primitive(digits);
        if quotient(f, &candidate).is_some() && quotient(g, &candidate).is_some() {
            return Some(candidate);
        }
        bits *= 2;
    }
    None
}
