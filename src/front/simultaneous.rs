//! One ω for a family of matrices.

use std::string::{String, ToString};
use std::vec;
use std::vec::Vec;

use rand_core::Rng;

use super::Balls;
use super::failure::{Failure, Outcome, usage};
use super::matrix::put_lu;
use super::results::{Results, Value};
use crate::simultaneous::Family;

/// One matrix of the family.
#[derive(Debug)]
pub struct Member {
    /// What messages call it.
    pub label: String,
    pub matrix: Balls,
}

/// `partitions` has the sizes of the blocks: once for each matrix, once for all, or not at all for blocks of size 1.
/// ω is over the Z_p or F_p\[\[t\]\] below the matrices' ring.
pub fn simultaneous(
    members: &[Member],
    partitions: &[Vec<usize>],
    risk: f64,
    rng: &mut impl Rng,
) -> Outcome<Results> {
    if partitions.len() > 1 && partitions.len() != members.len() {
        return usage("give --blocks once for all matrices, or once for each");
    }
    let Some(Member { matrix: first, .. }) = members.first() else {
        return usage("there are no matrices");
    };
    let singletons = [vec![1; first.nrows()]];
    let partitions = if partitions.is_empty() {
        &singletons[..]
    } else {
        partitions
    };
    let mut family = Family::new(first.ring().bottom(), first.nrows());
    let mut keys = Vec::new();
    for (member, blocks) in members.iter().zip(partitions.iter().cycle()) {
        let key = family.add(&member.matrix, blocks);
        keys.push(key.map_err(|error| Failure::from(error).within(&member.label))?);
    }
    let plu = family.factor(risk, rng)?;
    Ok(Results::new(move |report| {
        report.put("Omega", Value::Choice(plu.omega().to_balls()));
        report.put("Omega_inverse", Value::Choice(plu.omega_inverse().clone()));
        for (number, key) in (1..).zip(keys) {
            let lu = plu.factors(key).expect("the key is of this family");
            put_lu(report, &number.to_string(), lu);
        }
        let integer = |value: u32| Value::Integer(Some(value.into()));
        report.put("bound", integer(plu.bound()));
        report.put("reached", integer(plu.reached()));
        report.put("attempts", integer(plu.attempts()));
    }))
}
