//! Irreducible polynomials over a ring's residue field.

use std::vec::Vec;

use super::arithmetic::ExtensionCore;
use crate::Result;
use crate::matrix::Dyn;
use crate::ring::arithmetic::Arithmetic;
use crate::ring::{Context, Raw, Ring, Step, StepKind, transfer, widened};

/// Ben-Or's test of the monic polynomial with these lower coefficients: it has no factor in common
/// with X^(q^i) − X for i up to half its degree.
pub fn is_irreducible<B: Ring>(base: B, lower: &[Raw<B>]) -> Result<bool> {
    // Only the first digit matters, so work in the smallest twin of the ring.
    let small = widened(base, 1)?;
    let lower: Vec<_> = lower.iter().map(|coef| transfer(base, coef, small)).collect();
    let mut description = small.core().describe();
    description.extensions.push(Step { kind: StepKind::Unramified, polynomial: Vec::new() });
    let quotient = ExtensionCore::<_, Dyn>::new(small, lower.len(), StepKind::Unramified, lower.clone(), description);
    let monic: Vec<_> = lower.iter().cloned().chain([small.core().one()]).collect();
    let mut power = quotient.generator();
    Ok((0..lower.len() / 2).all(|_| {
        (0..base.residue_degree()).for_each(|_| power = quotient.pow(&power, base.prime()));
        let mut difference = power.clone();
        quotient.sub_assign(&mut difference, &quotient.generator());
        are_coprime(small.core(), monic.clone(), difference.coordinates().to_vec())
    }))
}

/// Euclid's algorithm over the residue field; `a` has a unit for its leading coefficient.
fn are_coprime<A: Arithmetic>(core: &A, mut a: Vec<A::Raw>, mut b: Vec<A::Raw>) -> bool {
    loop {
        while b.last().is_some_and(|top| core.divisible(top, 1)) {
            b.pop();
        }
        let Some(inverse) = b.last().map(|top| core.invert(top)) else {
            return a.len() == 1;
        };
        while a.len() >= b.len() {
            let (start, factor) = (a.len() - b.len(), core.mul(&a[a.len() - 1], &inverse));
            core.sub_scaled(&mut a[start..], &factor, &b);
            a.pop();
        }
        core::mem::swap(&mut a, &mut b);
    }
}

/// The lower coefficients of the first irreducible polynomial of this degree in a fixed order.
/// Printed elements name only the generator, so this order must never change.
pub fn find<B: Ring>(base: B, degree: usize) -> Result<Vec<Raw<B>>> {
    let (core, width) = (base.core(), base.residue_degree());
    // The 32 first polynomials with coefficients 0, 1 and 2 come first, as they are short. Over a
    // large field whole families of short ones are reducible, so the rest are pseudo-random, and
    // about one in `degree` of those is irreducible.
    let (small, mut state) = (base.prime().min(3), 1u64);
    for count in 1u64.. {
        let digits: Vec<u64> = (0..(degree * width) as u32)
            .map(|place| match count {
                ..=32 => small.checked_pow(place).map_or(0, |unit| count / unit % small),
                _ => {
                    state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
                    ((u128::from(state) * u128::from(base.prime())) >> 64) as u64
                }
            })
            .collect();
        let lower: Vec<_> = digits.chunks(width).map(|digit| core.assemble_slice(digit)).collect();
        if is_irreducible(base, &lower)? {
            return Ok(lower);
        }
    }
    unreachable!("every finite field has irreducible polynomials of every degree")
}
