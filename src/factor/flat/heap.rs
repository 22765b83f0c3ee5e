//! The eliminations of heap matrices. None of them is generic here, so each is compiled once for each
//! storage, in the library, whatever rings a program uses.
//!
//! Each calls its namesake of `Flat` or `Diagonalized`, and wraps the flats in its result.

use core::ops::Range;
use std::boxed::Box;
use std::vec::Vec;

use super::Partition;
use super::hermite::HermiteForm;
use super::hessenberg::HessenbergForm;
use super::lu::Packed;
use super::lv::{Forms, UnitLower};
use super::plu::Pivoted;
use super::smith::{Diagonalized, Pivoting, Solved};
use super::tableau::{Tableau, Valued};
use super::triangular::Triangle;
use crate::error::Result;
use crate::matrix::{Dim, Dyn, Flat, HeapFlat, HeapRing, in_storage};
use crate::ring::WordRing;
use crate::ring::any::{InStorage, MediumRing, ShortRing};
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context};

/// An order in which the sweep clears its entries. All give one result.
#[derive(Clone, Copy)]
pub enum SweepOrder {
    ByRows,
    Plain,
    Recursive,
}

impl HeapFlat {
    pub fn diagonalized(&self) -> HeapDiagonalized {
        match self {
            Self::Word(flat) => InStorage::Word(Diagonalized::new(flat)),
            Self::Short(flat) => InStorage::Short(Diagonalized::new(flat)),
            Self::Medium(flat) => InStorage::Medium(Diagonalized::new(flat)),
            Self::Long(flat) => InStorage::Long(Diagonalized::new(flat)),
        }
    }

    /// Writes the words of `det_by_cofactors`, and tells whether there are any.
    pub fn write_det_by_cofactors(&self, words: &mut [u64]) -> bool {
        in_storage!(self, |flat| {
            let write = |det| flat.ring.ops().write_words(&det, words);
            flat.det_by_cofactors().map(write).is_some()
        })
    }

    pub fn lu(&self, partition: Partition<'_>) -> Result<Packed<Self>> {
        in_storage!(self, |flat| {
            let mut packed = Packed::empty(flat.ring, flat.rows);
            flat.lu(partition, &mut packed)?;
            Ok(Packed {
                values: packed.values.into(),
                frames: packed.frames,
            })
        })
    }

    pub fn plu(&self) -> Pivoted<Self, Dyn> {
        in_storage!(self, |flat| {
            let Pivoted { p, triangles } = flat.plu();
            let triangles = triangles.into();
            Pivoted { p, triangles }
        })
    }

    pub fn lv(&self, order: SweepOrder) -> Forms<Self, Self> {
        in_storage!(self, |flat| {
            let Forms { l, v, h, w } = match order {
                SweepOrder::ByRows => Forms::by_rows(flat),
                SweepOrder::Plain => Forms::plain(flat),
                SweepOrder::Recursive => Forms::recursive(flat),
            };
            let [l, v, h, w] = [l, v, h, w].map(Self::from);
            Forms { l, v, h, w }
        })
    }

    /// For each column j of a square matrix, the valuations V_0j to V_jj that the sweep meets.
    pub fn sweep_valuations(&self) -> Vec<Vec<u32>> {
        in_storage!(self, |flat| flat.sweep(|sweep| {
            let column = |j| {
                let mut valuations: Vec<_> = (0..j).map(|i| sweep.clear(i, j)).collect();
                valuations.push(sweep.diagonal_valuation(j));
                valuations
            };
            (0..flat.cols).map(column).collect()
        }))
    }

    pub fn unit_lower(&self, partition: Partition<'_>) -> Result<UnitLower<Self, Dyn>> {
        in_storage!(self, |flat| {
            let lower = flat.unit_lower(partition)?;
            Ok(UnitLower {
                columns: lower.columns.into(),
                poles: lower.poles,
                minors: lower.minors,
            })
        })
    }

    pub fn hermite(&self) -> Result<HermiteForm<Self, Self>> {
        in_storage!(self, |flat| {
            let HermiteForm { h, w } = HermiteForm::of(flat)?;
            let [h, w] = [h, w].map(Self::from);
            Ok(HermiteForm { h, w })
        })
    }

    pub fn modular_span(&self) -> Self {
        in_storage!(self, |flat| flat.modular_span().into())
    }

    pub fn hessenberg(&self) -> HessenbergForm<Self> {
        in_storage!(self, |flat| {
            let HessenbergForm { h, t } = flat.hessenberg();
            let [h, t] = [h, t].map(Self::from);
            HessenbergForm { h, t }
        })
    }

    pub fn generic_charpoly(&self) -> Option<Self> {
        in_storage!(self, |flat| flat.generic_charpoly().map(Self::from))
    }

    pub fn substitute(&self, triangle: Triangle, rhs: &Self) -> Self {
        in_storage!(self, |flat| flat
            .substitute(triangle, flat.ring.unwrap(rhs))
            .into())
    }

    pub fn tableau(&self) -> Box<dyn Valued> {
        in_storage!(self, |flat| Box::new(Tableau::new(flat)))
    }
}

pub type HeapDiagonalized = InStorage<
    Diagonalized<WordRing, Dyn, Dyn>,
    Diagonalized<ShortRing, Dyn, Dyn>,
    Diagonalized<MediumRing, Dyn, Dyn>,
    Diagonalized<AnyRing, Dyn, Dyn>,
>;

impl HeapDiagonalized {
    #[inline]
    pub fn pivoting(&self) -> &Pivoting<Dyn, Dyn> {
        in_storage!(self, |form| form.pivoting())
    }

    /// Writes the words of `unit`.
    pub fn write_unit(&self, words: &mut [u64]) {
        in_storage!(self, |form| form
            .ring
            .ops()
            .write_words(&form.unit(), words))
    }

    pub fn lower_inverse(&self) -> HeapFlat {
        in_storage!(self, |form| form.lower_inverse().into())
    }

    pub fn lower_inverse_row(&self, l: usize) -> HeapFlat {
        in_storage!(self, |form| form.lower_inverse_row(l).into())
    }

    pub fn upper_inverse(&self, columns: Range<usize>) -> HeapFlat {
        in_storage!(self, |form| form.upper_inverse(columns).into())
    }

    pub fn row_poles(&self) -> Vec<u32> {
        in_storage!(self, |form| form.row_poles())
    }

    #[inline]
    pub fn adjugate_columns(&self, cols: impl Dim, column: &dyn Fn(usize) -> usize) -> HeapFlat {
        self.counted_adjugate_columns(cols.size(), column)
    }

    fn counted_adjugate_columns(&self, count: usize, column: &dyn Fn(usize) -> usize) -> HeapFlat {
        in_storage!(self, |form| form.adjugate_columns(count, column).into())
    }

    pub fn inverse(&self) -> Solved<HeapFlat, Dyn> {
        in_storage!(self, |form| wrapped(form.inverse()))
    }

    pub fn solve_modular(&self, rhs: &HeapFlat) -> Result<HeapFlat, usize> {
        in_storage!(self, |form| form
            .solve_modular(form.ring.unwrap(rhs))
            .map(HeapFlat::from))
    }

    pub fn solve(&self, rhs: &HeapFlat) -> Solved<HeapFlat, Dyn> {
        in_storage!(self, |form| wrapped(form.solve(form.ring.unwrap(rhs))))
    }
}

fn wrapped<W: HeapRing>(solved: Solved<Flat<W, Dyn, Dyn>, Dyn>) -> Solved<HeapFlat, Dyn> {
    Solved {
        values: solved.values.into(),
        poles: solved.poles,
        known: solved.known,
    }
}
