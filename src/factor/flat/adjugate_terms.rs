//! The coefficients B_k of the adjugate of X − M, applied to some vectors, at flat precision.

use std::vec::Vec;

use super::hessenberg::Reduced;
use crate::kernel::{Block, BlockMut};
use crate::matrix::product::{Scratch, sub_product};
use crate::matrix::{Dyn, Flat, HeapFlat, HeapRing, in_storage};
use crate::ring::arithmetic::common_valuation;
use crate::ring::methods::*;
use crate::ring::{Context, Raw, Ring};

/// What the B_k·b are made from. The B_k are 1, and then M·B_(k−1) + c_k, for k < d.
#[derive(Clone, Copy)]
pub struct AdjugateTerms<'a> {
    /// The transpose of M.
    pub transposed: &'a HeapFlat,
    /// The column c_1, …, c_d.
    pub coefficients: &'a HeapFlat,
    /// The vectors b, one to a row.
    pub probes: &'a HeapFlat,
}

impl HeapFlat {
    /// The column c_1, …, c_d of X^d + c_1·X^(d−1) + … + c_d.
    pub fn charpoly(&self) -> Self {
        in_storage!(self, |flat| Reduced::new(flat, None).charpoly().into())
    }
}

impl AdjugateTerms<'_> {
    /// Row k has the B_k·b, one after another.
    pub fn table(self) -> HeapFlat {
        in_storage!(self.transposed, |transposed| {
            let mut entries = Vec::new();
            self.visit(transposed, |term| entries.extend_from_slice(term));
            let width = entries.len() / transposed.rows;
            Flat::whole(transposed.ring, transposed.rows, width, entries).into()
        })
    }

    /// For each k, the least valuation in each `group` entries of row k of the table.
    pub fn valuations(self, group: usize) -> Vec<Vec<u32>> {
        let mut valuations = Vec::new();
        in_storage!(self.transposed, |transposed| {
            let ops = transposed.ring.ops();
            let least = |entries: &[_]| common_valuation(ops, entries);
            self.visit(transposed, |term| {
                valuations.push(term.chunks(group).map(least).collect());
            });
        });
        valuations
    }

    fn visit<W: HeapRing>(self, transposed: &Flat<W, Dyn, Dyn>, visit: impl FnMut(&[Raw<W>])) {
        let ring = transposed.ring;
        let coefficients = ring.unwrap(self.coefficients).entries();
        follow(transposed, coefficients, ring.unwrap(self.probes), visit);
    }
}

fn follow<W: Ring>(
    transposed: &Flat<W, Dyn, Dyn>,
    coefficients: &[Raw<W>],
    probes: &Flat<W, Dyn, Dyn>,
    mut visit: impl FnMut(&[Raw<W>]),
) {
    let ops = transposed.ring.ops();
    let (count, d) = (probes.rows, probes.cols);
    // The product subtracts.
    let negated: Vec<_> = transposed.entries().iter().map(|x| ops.neg(x)).collect();
    let mut term = probes.entries().to_vec();
    visit(&term);
    for coefficient in &coefficients[..d - 1] {
        let mut next = probes.entries().to_vec();
        // Most entries of a probe are zeros.
        for entry in next.iter_mut().filter(|entry| !ops.is_zero(entry)) {
            ops.mul_assign(entry, coefficient);
        }
        sub_product(
            ops,
            Scratch::for_shape::<Dyn, Dyn>(),
            BlockMut::new(&mut next, count, d, d),
            Block::new(&term, count, d, d),
            Block::new(&negated, d, d, d),
        );
        term = next;
        visit(&term);
    }
}
