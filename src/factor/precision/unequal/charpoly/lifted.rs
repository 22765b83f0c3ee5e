//! One lift of a heap matrix with many digits: its characteristic polynomial, and the adjugate of X − K.

use std::vec::Vec;

use rand::rngs::Xoshiro256PlusPlus;
use rand_core::SeedableRng;

use crate::error::Result;
use crate::factor::flat::adjugate_terms::AdjugateTerms;
use crate::field::Ball;
use crate::matrix::{AnyBalls, DMatrix, Frame, HeapFlat, Matrix};
use crate::ring::{AnyRing, Element, Ring};

pub type AnyElements = DMatrix<Element<AnyRing>>;

/// An integral matrix K in a working ring, in which all its arithmetic is exact.
pub struct Lifted {
    pub matrix: AnyElements,
    transposed: HeapFlat,
    coefficients: HeapFlat,
}

fn flat(matrix: &AnyElements) -> HeapFlat {
    matrix.heap_flat(Frame::whole(matrix.ring))
}

impl Lifted {
    /// A lift of M/π^shift whose unknown digits are random. No entry's valuation is below the shift.
    pub fn random(matrix: &AnyBalls, shift: i64, ring: AnyRing, seed: u64) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let lifted = matrix.map_into(ring, |entry| match entry.is_exact_zero() {
            true => ring.zero(),
            false => {
                let known = entry.bound() - shift;
                Element::new(ring, entry.random_lift(ring, shift, known, &mut rng))
            }
        });
        Self::new(lifted)
    }

    pub fn new(matrix: AnyElements) -> Self {
        let transposed = flat(&matrix.transpose());
        Self {
            coefficients: transposed.charpoly(),
            matrix,
            transposed,
        }
    }

    pub fn transpose(&self) -> Self {
        Self {
            matrix: self.matrix.transpose(),
            transposed: flat(&self.matrix),
            coefficients: self.coefficients.clone(),
        }
    }

    pub fn ring(&self) -> AnyRing {
        self.matrix.ring
    }

    /// c_1, …, c_d of det(X − K).
    pub fn coefficients(&self) -> Vec<Element<AnyRing>> {
        let column = self.elements(self.matrix.nrows(), 1, &self.coefficients);
        column.as_slice().to_vec()
    }

    /// The same for M, as balls with the working digits.
    pub fn balls(&self, shift: i64) -> Result<Vec<Ball<AnyRing>>> {
        let scaled = |(k, c): (i64, Element<AnyRing>)| Ball::from(c).shifted(k * shift);
        (1..).zip(self.coefficients()).map(scaled).collect()
    }

    /// Rows b whose images under the powers of K span the whole lattice. It is enough that they do so
    /// modulo π. The B_k commute with K, so they have their least valuations on these.
    pub fn generators(&self) -> Result<AnyElements> {
        let ring = self.ring();
        let d = self.matrix.nrows();
        let residues = ring.with_precision(1)?;
        let form = in_ring(&self.matrix, residues).hessenberg()?;
        let is_new = |&i: &usize| i == 0 || form.h()[(i, i - 1)].valuation() != Some(0);
        let columns: Vec<_> = (0..d).filter(is_new).collect();
        let rows = Matrix::build(residues, columns.len(), d, |t, i| {
            form.t()[(i, columns[t])].clone()
        });
        Ok(in_ring(&rows, ring))
    }

    /// Row k has B_k·b for each row b of `probes`, where B_k is the coefficient of X^(d−1−k) in the
    /// adjugate of X − K.
    pub fn adjugate_table(&self, probes: &AnyElements) -> AnyElements {
        let table = self.terms(&flat(probes)).table();
        self.elements(self.matrix.nrows(), probes.as_slice().len(), &table)
    }

    /// For each k, the least valuation in each `group` entries of row k of that table.
    pub fn adjugate_valuations(&self, probes: &AnyElements, group: usize) -> Vec<Vec<u32>> {
        self.terms(&flat(probes)).valuations(group)
    }

    fn terms<'a>(&'a self, probes: &'a HeapFlat) -> AdjugateTerms<'a> {
        AdjugateTerms {
            transposed: &self.transposed,
            coefficients: &self.coefficients,
            probes,
        }
    }

    fn elements(&self, rows: usize, cols: usize, flat: &HeapFlat) -> AnyElements {
        Matrix::from_flat(self.ring(), rows, cols, Frame::whole(self.ring()), flat)
    }
}

/// The same digits, cut or followed by zeros.
pub fn in_ring(matrix: &AnyElements, ring: AnyRing) -> AnyElements {
    matrix.map_into(ring, |entry| {
        Element::new(ring, crate::ring::transfer(matrix.ring, &entry.raw, ring))
    })
}
