//! The paper's algorithm: M = ω⁻¹·L, where L is the block factor of ω·M_m at every point.

use std::vec::Vec;

use rand_core::Rng;

use super::layers::Layers;
use super::{Point, Sheaf, Stalk};
use crate::error::{Error, Result, StalkFault, require, same_ring, same_size};
use crate::factor::Smith;
use crate::field::Ball;
use crate::matrix::entry::{Operations, check_rings};
use crate::matrix::{DMatrix, Dyn, Matrix};
use crate::poly::{Crt, Poly, columns_of};
use crate::ring::roomy;
use crate::ring::{Element, Ring};

/// In the paper's setting a draw is good at least half the time.
const DRAWS: u32 = 40;

/// A pair (M, D): the columns of M·diag(D) are a basis of a sheaf.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Basis<R: Ring> {
    pub(super) m: DMatrix<Poly<R>>,
    pub(super) d: Vec<Poly<R>>,
    omega: Option<DMatrix<Element<R>>>,
}

impl<R: Ring> Basis<R> {
    /// A pair from elsewhere, to [verify](Sheaf::verify) or to take stalks of.
    ///
    /// # Errors
    /// If the sizes do not match, or the rings differ.
    pub fn new(m: DMatrix<Poly<R>>, d: Vec<Poly<R>>) -> Result<Self> {
        same_size("the length of the diagonal", m.side()?, d.len())?;
        check_rings(m.ring, m.as_slice())?;
        check_rings(m.ring, &d).map(|()| Self { m, d, omega: None })
    }

    /// M, which is invertible over K\[X\].
    pub fn m(&self) -> &DMatrix<Poly<R>> {
        &self.m
    }

    /// The diagonal of D; each entry divides the next.
    pub fn d(&self) -> &[Poly<R>] {
        &self.d
    }

    /// The ω that it was computed with.
    pub fn omega(&self) -> Option<&DMatrix<Element<R>>> {
        self.omega.as_ref()
    }

    /// The least precision of a coefficient of M, or `None` if all are exact.
    pub fn precision(&self) -> Option<i64> {
        self.m.iter().filter_map(Poly::precision).min()
    }

    /// The way back: the stalk at any point. P is taken to divide an entry of D when the remainder
    /// has no known non-zero digit.
    ///
    /// # Errors
    /// If the entries of D may be zero or do not divide one another there, or the rings differ.
    pub fn stalk_at(&self, point: &Point<R>) -> Result<Stalk<R>> {
        require(
            !self.d.iter().any(Poly::contains_zero),
            "an entry of D has no known non-zero digit",
        )?;
        let exponents = self
            .d
            .iter()
            .map(|f| Ok(super::verify::strip(f, point.polynomial())?.0))
            .collect::<Result<Vec<_>>>()?;
        let modulus = point
            .polynomial()
            .pow(exponents.iter().max().map_or(1, |largest| largest + 1))?;
        Stalk::new(
            point.clone(),
            self.m.try_map(self.m.ring, |f| f.rem(&modulus))?,
            exponents,
        )
    }
}

/// A stalk with more than one block, ready for any ω.
struct Local<'a, R: Ring> {
    index: usize,
    stalk: &'a Stalk<R>,
    operator: Layers<R>,
}

/// The Smith form modulo P of each corner of ω·M_m that ends a block.
type Corners<R> = Vec<Smith<R, Dyn, Dyn>>;

struct Draw<R: Ring> {
    /// The largest valuation of a minor, above the least that it could have.
    excess: i64,
    omega: DMatrix<Element<R>>,
    corners: Vec<Corners<R>>,
}

/// The number of entry (i, j) among those below the diagonal, row by row.
fn below_diagonal(i: usize, j: usize) -> usize {
    i * i.saturating_sub(1) / 2 + j
}

/// The valuation of the largest minors, if their rank is full.
fn content<R: Ring>(smith: &Smith<R, Dyn, Dyn>) -> Option<i64> {
    smith.valuations().sum()
}

impl<R: Ring> Local<'_, R> {
    fn corners(&self, omega: &DMatrix<Ball<R>>) -> Result<Corners<R>> {
        let d = omega.nrows();
        let residue = self.operator.part(0..d, 0..d, 1)?.premultiplied(omega)?;
        self.stalk
            .block_ends()
            .map(|end| residue.part(0..end, 0..end, 1)?.residue().smith())
            .collect()
    }

    /// The P-adic digits of the entries of L, one entry to a column, numbered by `below_diagonal`.
    fn lower(&self, omega: &DMatrix<Ball<R>>, corners: &Corners<R>) -> Result<DMatrix<Ball<R>>> {
        let ring = omega.ring;
        let d = omega.nrows();
        let degree = self.operator.degree;
        let operator = self.operator.premultiplied(omega)?;
        let mut digits = Matrix::zeros(ring, self.stalk.depth(0) * degree, below_diagonal(d, 0));
        let mut start = 0;
        for (end, corner) in self.stalk.block_ends().zip(corners) {
            // The block's columns of L are B·A⁻¹ on its unit vectors. Each block starts afresh from
            // the data, so losses do not add up along the diagonal.
            let depth = self.stalk.depth(start);
            let mut units = std::vec![Matrix::zeros(ring, end * degree, end - start); depth];
            (start..end).for_each(|j| units[0][(j * degree, j - start)] = Ball::exact_one(ring));
            let solution = operator.part(0..end, 0..end, depth)?.solve(
                corner,
                &Layers {
                    degree,
                    layers: units,
                },
            );
            let solution = solution.map_err(|_| Error::Stalk {
                index: self.index,
                fault: StalkFault::Precision,
            })?;
            for (t, layer) in operator
                .part(end..d, 0..end, depth)?
                .apply(&solution)?
                .layers
                .iter()
                .enumerate()
            {
                for (row, entries) in layer.rows().enumerate() {
                    let first = below_diagonal(end + row / degree, start);
                    digits.block_mut().row(t * degree + row % degree)[first..][..entries.len()]
                        .clone_from_slice(entries);
                }
            }
            start = end;
        }
        Ok(digits)
    }
}

impl<R: Ring> Sheaf<R> {
    /// A basis, with every coefficient sound.
    ///
    /// It draws ω uniformly among the unimodular matrices, so that ω⁻¹ costs no digit, until the
    /// minors of each ω·M_m meet the paper's bound v. If 40 draws miss it, the best is used.
    ///
    /// # Errors
    /// [`Error::Stalk`] if too few digits are known to factor a stalk, and [`Error::Precision`] if
    /// all the digits would be lost.
    pub fn basis<G: Rng + ?Sized>(&self, rng: &mut G) -> Result<Basis<R>> {
        let locals = self.locals()?;
        let allowed = i64::from(self.minor_bound());
        // A minor cannot be smaller than those of the columns that it is taken from.
        let mut floors = Vec::new();
        for local in &locals {
            for end in local.stalk.block_ends() {
                let columns = local.operator.part(0..self.rank, 0..end, 1)?;
                floors.push((
                    content(&columns.residue().smith()?).unwrap_or(0),
                    local.operator.degree as i64,
                ));
            }
        }
        let mut draw = || -> Result<Draw<R>> {
            let omega = self.unimodular(rng)?;
            let exact = omega.to_exact()?;
            let corners = locals
                .iter()
                .map(|local| local.corners(&exact))
                .collect::<Result<Vec<_>>>()?;
            let excess = |(corner, (floor, degree)): (_, &(i64, i64))| {
                content(corner).map_or(i64::MAX, |v| (v - floor + degree - 1) / degree)
            };
            Ok(Draw {
                excess: corners
                    .iter()
                    .flatten()
                    .zip(&floors)
                    .map(excess)
                    .fold(0, i64::max),
                omega,
                corners,
            })
        };
        let mut best = draw()?;
        for _ in 1..DRAWS {
            if best.excess <= allowed {
                break;
            }
            best = core::cmp::min_by_key(best, draw()?, |candidate| candidate.excess);
        }
        self.glue(&locals, best.omega, &best.corners)
    }

    /// The basis that a given ω leads to. ω is exact: its digits from position N on are zero.
    ///
    /// # Errors
    /// As for [`basis`](Self::basis), where a bad ω shows as too little precision. Also if ω is
    /// singular or has the wrong size.
    pub fn basis_with(&self, omega: &DMatrix<Element<R>>) -> Result<Basis<R>> {
        same_ring(self.ring, omega.ring)?;
        omega.frame()?;
        same_size("the size of omega", self.rank, omega.side()?)?;
        let locals = self.locals()?;
        let exact = omega.to_exact()?;
        let corners = locals
            .iter()
            .map(|local| local.corners(&exact))
            .collect::<Result<Vec<_>>>()?;
        self.glue(&locals, omega.clone(), &corners)
    }

    fn locals(&self) -> Result<Vec<Local<'_, R>>> {
        let stalks = self
            .stalks
            .iter()
            .enumerate()
            .filter(|(_, stalk)| stalk.depth(0) > 0);
        stalks
            .map(|(index, stalk)| {
                Ok(Local {
                    index,
                    stalk,
                    operator: stalk.layers(stalk.depth(0))?,
                })
            })
            .collect()
    }

    fn unimodular<G: Rng + ?Sized>(&self, rng: &mut G) -> Result<DMatrix<Element<R>>> {
        // More than 28% of all matrices are unimodular, so only a broken generator gets to the end.
        const ATTEMPTS: u32 = 200;
        for _ in 0..ATTEMPTS {
            let omega = Matrix::random(self.ring, self.rank, self.rank, rng);
            if content(&omega.smith()?) == Some(0) {
                return Ok(omega);
            }
        }
        Err(Error::Attempts { attempts: ATTEMPTS })
    }

    fn glue(
        &self,
        locals: &[Local<'_, R>],
        omega: DMatrix<Element<R>>,
        corners: &[Corners<R>],
    ) -> Result<Basis<R>> {
        let ring = self.ring;
        let wide = roomy(self.ring.to_any());
        let d = self.rank;
        let exact = omega.to_exact()?;
        let moduli = locals
            .iter()
            .map(|local| local.stalk.point.wide.pow(local.stalk.depth(0) as u32));
        let crt = Crt::new(wide, moduli.collect::<Result<_>>()?)
            .map_err(|error| self.exhausted(error))?;
        let len = crt.maps.first().map_or(1, Matrix::nrows);
        // One product glues the digits of all the points. Row k of it has the coefficients of X^k in L.
        let mut columns = Vec::new();
        let mut digits = Vec::new();
        for ((local, corners), map) in locals.iter().zip(corners).zip(&crt.maps) {
            let point = &local.stalk.point;
            let mut power = Poly::one_in(wide);
            let mut digit_basis = Vec::new();
            for _ in 0..local.stalk.depth(0) {
                digit_basis.extend((0..point.degree()).map(|c| power.raised(c)));
                power = power.checked_mul(&point.wide)?;
            }
            let map = map
                .checked_mul(&columns_of(wide, map.ncols(), &digit_basis))?
                .try_map(ring, |c| c.transfer(ring))?;
            columns.extend_from_slice(map.transpose().as_slice());
            digits.extend_from_slice(local.lower(&exact, corners)?.as_slice());
        }
        let count = columns.len() / len;
        let maps = Matrix::build(ring, len, count, |power, k| {
            columns[k * len + power].clone()
        });
        let lower = maps.checked_mul(&Matrix::collect(
            ring,
            count,
            below_diagonal(d, 0),
            digits.into_iter(),
        ))?;
        let inverse = omega.inverse()?;
        let mut m = Matrix::zeros(ring, d, d);
        for j in 0..d {
            let column = Matrix::build(ring, d - j, len, |below, power| match (below, power) {
                (0, 0) => Ball::exact_one(ring),
                (0, _) => Ball::exact_zero(ring),
                _ => lower[(power, below_diagonal(j + below, j))].clone(),
            });
            let product = inverse.view(.., j..)?.to_dynamic().checked_mul(&column)?;
            for (i, coefficients) in product.rows().enumerate() {
                m[(i, j)] = Poly::collect(ring, coefficients.to_vec());
            }
        }
        // The ones on L's diagonal, which make M invertible, must show above the noise.
        if let Some(kept @ ..=0) = m.iter().filter_map(Poly::precision).min() {
            let known = self.input_precision();
            return Err(Error::Precision {
                needed: known + 1 - kept,
                known,
            });
        }
        let entry = |j: usize| {
            let mut powers = self
                .stalks
                .iter()
                .map(|stalk| stalk.point.wide.pow(stalk.exponents[j]));
            powers
                .try_fold(Poly::one_in(wide), |product, power| {
                    product.checked_mul(&power?)
                })?
                .try_map(ring, |c| c.transfer(ring))
        };
        Ok(Basis {
            m,
            d: (0..d).map(entry).collect::<Result<_>>()?,
            omega: Some(omega),
        })
    }

    /// Points that are coprime two by two can still be too close, all together, for the precision.
    fn exhausted(&self, error: Error) -> Error {
        let known = self.input_precision();
        if matches!(error, Error::Singular { .. }) {
            Error::Precision {
                needed: known + 1,
                known,
            }
        } else {
            error
        }
    }
}
