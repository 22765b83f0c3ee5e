//! How large an exact number can be, from the way it is written.

use std::vec::Vec;

use super::clues::big;
use super::document::Document;
use super::expression::{Expr, Node, Operand};
use super::reader::{Meaning, Reader};
use super::{ParseError, Parsed};
use crate::field::height::{Height, Scale};
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, Ring};

impl Reader<AnyRing> {
    /// `None` if it has an O-term, or is not in Q or F_q(t). `special` gives the heights of more names.
    /// That of a polynomial bounds the sum of its coefficients' sizes.
    pub fn height(
        &self,
        expr: &Expr<'_>,
        special: &dyn Fn(&str) -> Option<Height>,
    ) -> Option<Height> {
        let scale = Scale::of(self.ring);
        let is_series = self.ring.ops().is_series();
        let of_operand = |operand: &Operand<'_>| match operand.inverted {
            true => self.inverse_height(&operand.expr, special),
            false => self.height(&operand.expr, special),
        };
        match &expr.node {
            Node::Integer(digits) => Some(scale.natural(&big(digits))),
            Node::Name(name) => special(name).or_else(|| match self.meaning(name)? {
                Meaning::Variable => Some(Height::of_degree(0)),
                _ if !is_series || self.ring.ramification_index() > 1 => None,
                Meaning::Generator { .. } => Some(Height::of_degree(0)),
                _ => Some(Height::of_degree(1)),
            }),
            Node::Sum(terms) => {
                let heights = terms.iter().map(|term| self.height(&term.expr, special));
                Some(scale.sum(&heights.collect::<Option<Vec<_>>>()?))
            }
            Node::Product(factors) => factors
                .iter()
                .try_fold(Height::of_degree(0), |product, factor| {
                    Some(scale.product(&product, &of_operand(factor)?))
                }),
            Node::Power(base, exponent) => {
                let base = match *exponent < 0 {
                    true => self.inverse_height(base, special)?,
                    false => self.height(base, special)?,
                };
                Some(scale.power(&base, exponent.unsigned_abs()))
            }
            Node::Mod(pair) if is_series => self.height(&pair[0], special),
            Node::Polmod(pair, _) => self.height(&pair[0], special),
            Node::Mod(_) | Node::BigO(..) | Node::Digits(_) => None,
        }
    }

    fn inverse_height(
        &self,
        expr: &Expr<'_>,
        special: &dyn Fn(&str) -> Option<Height>,
    ) -> Option<Height> {
        let scale = Scale::of(self.ring);
        Some(match &expr.node {
            Node::Integer(digits) => scale.reciprocal(big(digits)),
            _ => scale.inverse(&self.height(expr, special)?),
        })
    }
}

impl Document {
    /// Whether the entry (i, j) is known only to some precision.
    pub(crate) fn is_vague(&self, ring: AnyRing, i: usize, j: usize) -> bool {
        self.cell(i, j)
            .is_ok_and(|expr| match ring.ops().is_series() {
                true => expr.has_order_term(),
                false => !expr.is_bare(),
            })
    }

    /// The heights of the entries, row by row, if all have one.
    pub(crate) fn heights(&self, ring: AnyRing) -> Result<Option<Vec<Height>>, ParseError> {
        let find = || -> Parsed<_> {
            let reader = self.reader(ring)?;
            let places = (0..self.nrows()).flat_map(|i| (0..self.ncols()).map(move |j| (i, j)));
            places
                .map(|(i, j)| Ok(reader.height(&self.cell(i, j)?, &|_| None)))
                .collect()
        };
        find().map_err(|fault| fault.locate(&self.text))
    }
}
