//! All eigenpairs at once, from the adjugate A(X) of X − K, where K = M/π^shift is one integral lift.
//!
//! At a simple eigenvalue λ, each column of A(λ) is a right eigenvector w. Scale it to have a 1 at its
//! anchor s. To first order, errors E move it by Z·E·w, where row i of Z is row i of A′(λ)/χ′(λ), less
//! w_i times row s. A is needed only on a few vectors, and one product evaluates it at every λ.

use std::vec::Vec;

use super::super::hensel::refine;
use super::starts::Starts;
use super::{Found, anchors};
use crate::error::Result;
use crate::factor::lifted::{AnyElements, Lifted};
use crate::field::{Ball, INFINITY};
use crate::matrix::size::check_matrix;
use crate::matrix::{AnyBalls, Matrix};
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, Element, Ladder, Ring, Size, roomy, transfer};

/// With unequal precisions, so many columns of Z are computed too, for the rows with the fewest digits.
const COLUMNS: usize = 12;
/// About how many vectors here take the time of one eigenvalue in the certifier, at equal digits.
const VECTORS_PER_CERTIFICATE: u64 = 8;
/// Up to this size, work on one word is cheap however many vectors it takes.
const ALWAYS_CHEAP: usize = 100;

/// The eigenvalues that this way shows to be isolated, with tight results, in the places of their starts.
pub fn settle(
    matrix: &AnyBalls,
    lift: &AnyBalls,
    starts: &Starts,
    wants_vectors: bool,
) -> Result<Vec<Option<Found>>> {
    let mut settled: Vec<_> = starts.roots.iter().map(|_| None).collect();
    let is_uniform = matrix.unequal().is_none();
    let Some(least) = matrix
        .precision()
        .filter(|_| is_uniform || matrix.ring.ops().has_exact_polynomials())
    else {
        return Ok(settled);
    };
    let shift = i64::from(matrix.frame()?.shift);
    let wide = roomy(matrix.ring);
    // Unequal precisions take both vectors for the value alone.
    let needs_vectors = wants_vectors || !is_uniform;
    let mut open = Vec::new();
    for (index, root) in starts.roots.iter().enumerate() {
        let derivative = starts.derivative_valuation(root)?;
        match derivative.map(|valuation| valuation - (matrix.nrows() as i64 - 1) * shift) {
            Some(0) if !needs_vectors && least > shift => {
                settled[index] = Some(Found::alone(root.with_precision(least).transfer(wide)?));
            }
            Some(gap) => open.push(Start { index, root, gap }),
            None => {}
        }
    }
    let best = matrix
        .iter()
        .filter_map(Ball::precision)
        .max()
        .unwrap_or(least);
    let wanted = match needs_vectors {
        true => best.min(least + i64::from(matrix.ring.precision())) - shift,
        false => 0,
    };
    let Some(table) = Table::for_starts(matrix, lift, wanted, &mut open)? else {
        return Ok(settled);
    };
    let powers = table.powers(&open);
    let right = Side::new(matrix, &table.lifted, &powers)?;
    let transposed = matrix.transpose();
    let left = needs_vectors.then(|| Side::new(&transposed, &table.lifted.transpose(), &powers));
    let left = left.transpose()?;
    for (position, start) in open.iter().enumerate() {
        let pair = Pair {
            position,
            gap: start.gap,
            least: least - shift,
            wanted,
            shift,
        };
        if let Some((precision, vectors)) = pair.certified(&right, left.as_ref())? {
            let value = start
                .root
                .with_precision(precision + shift)
                .transfer(wide)?;
            settled[start.index] = Some(Found { value, vectors });
        }
    }
    Ok(settled)
}

struct Start<'a> {
    index: usize,
    root: &'a Ball<AnyRing>,
    /// The valuation of χ′(λ) for K: the digits that λ shares with the other eigenvalues, all added up.
    gap: i64,
}

impl Start<'_> {
    /// Each of λ, w and Z loses at most the gap.
    fn working_digits(&self, wanted: i64) -> u64 {
        (3 * self.gap + wanted + 1) as u64
    }
}

struct Table {
    lifted: Lifted,
    shift: i64,
}

impl Table {
    /// Keeps the starts for which this way is the cheaper one.
    fn for_starts(
        matrix: &AnyBalls,
        lift: &AnyBalls,
        wanted: i64,
        starts: &mut Vec<Start<'_>>,
    ) -> Result<Option<Self>> {
        if starts.is_empty() {
            return Ok(None);
        }
        let shift = matrix.frame()?.shift.into();
        let home = matrix.ring;
        let size = Size::of(home);
        let d = matrix.nrows();
        let is_short = |start: &Start<'_>| size.words_for(start.working_digits(wanted)) == 1;
        let (probes, most) = if starts.iter().all(is_short) && d <= ALWAYS_CHEAP {
            (d, size.digits_in(1))
        } else {
            let residues = Lifted::random(lift, shift, home.with_precision(1)?, 0);
            let probes = Probes::new(matrix, &residues)?.rows.nrows();
            let saved = VECTORS_PER_CERTIFICATE * starts.len() as u64;
            let words = size.words_for(roomy(home).precision().into());
            let most = size.digits_in((saved * words.pow(2) / probes as u64).isqrt());
            (probes, most)
        };
        starts.retain(|start| start.working_digits(wanted) <= most);
        let digits = starts
            .iter()
            .map(|start| start.working_digits(wanted))
            .max();
        let ring = digits.and_then(|digits| {
            let ring = Ladder::new(home, digits, most).next()?;
            let fits = check_matrix(ring, 3 * d, probes * d).is_ok();
            (fits && u64::from(ring.precision()) >= digits).then_some(ring)
        });
        Ok(ring.map(|ring| Self {
            lifted: Lifted::random(lift, shift, ring, 0),
            shift,
        }))
    }

    /// Two rows for each start: λ^(d−1), …, 1, and their derivatives.
    fn powers(&self, starts: &[Start<'_>]) -> AnyElements {
        let ring = self.lifted.ring();
        let d = self.lifted.matrix.nrows();
        let lower = self.lifted.coefficients().into_iter().rev();
        let poly: Vec<_> = lower.chain([ring.one()]).map(|c| c.raw).collect();
        let mut entries = Vec::with_capacity(2 * starts.len() * d);
        for Start { root, .. } in starts {
            let parts = root.parts();
            let unit = transfer(root.ring(), &parts.unit, ring);
            let rough = ring.ops().shift(&unit, parts.valuation - self.shift);
            let value = Element::new(ring, refine(ring.ops(), &poly, rough));
            let powers = core::iter::successors(Some(ring.one()), |power| Some(power * &value));
            let powers: Vec<_> = powers.take(d).collect();
            entries.extend(powers.iter().rev().cloned());
            entries.extend(
                (1..d)
                    .rev()
                    .map(|k| &powers[k - 1] * ring.integer(k as u64)),
            );
            entries.push(ring.zero());
        }
        Matrix::collect(ring, 2 * starts.len(), d, entries.into_iter())
    }
}

/// The vectors that A is applied to: some unit vectors, and then generators of the lattice.
struct Probes {
    rows: AnyElements,
    /// The places of the ones of the unit vectors.
    units: Vec<usize>,
}

impl Probes {
    fn new(matrix: &AnyBalls, lifted: &Lifted) -> Result<Self> {
        let ring = lifted.ring();
        let d = matrix.nrows();
        let mut units: Vec<_> = (0..d).collect();
        units.sort_by_cached_key(|&i| (0..d).map(|j| matrix[(i, j)].bound()).min());
        units.truncate(if matrix.unequal().is_some() {
            COLUMNS
        } else {
            0
        });
        let ones = Matrix::build(ring, units.len(), d, |t, j| {
            ring.integer(u8::from(units[t] == j))
        });
        Ok(Self {
            rows: ones.vstack(&lifted.generators()?)?,
            units,
        })
    }
}

/// A and A′ on the probes at each λ, for the matrix or for its transpose.
struct Side<'a> {
    matrix: &'a AnyBalls,
    units: Vec<usize>,
    /// Its rows are those of `Table::powers`.
    values: AnyElements,
}

fn valuation(element: &Element<AnyRing>) -> i64 {
    element.ring.ops().valuation(&element.raw).into()
}

/// An eigenvector that π does not divide.
struct Vector {
    entries: Vec<Element<AnyRing>>,
    valuations: Vec<i64>,
    /// That of A(λ).
    scale: i64,
}

impl<'a> Side<'a> {
    fn new(matrix: &'a AnyBalls, lifted: &Lifted, powers: &AnyElements) -> Result<Self> {
        let Probes { rows, units } = Probes::new(matrix, lifted)?;
        let values = powers.checked_mul(&lifted.adjugate_table(&rows))?;
        Ok(Self {
            matrix,
            units,
            values,
        })
    }

    /// The images of the probes, under A at the start in this position, or under A′.
    fn images(
        &self,
        position: usize,
        derivative: usize,
    ) -> impl Iterator<Item = &[Element<AnyRing>]> {
        let width = self.values.ncols();
        self.values.as_slice()[(2 * position + derivative) * width..][..width]
            .chunks(self.matrix.nrows())
    }

    fn vector(&self, position: usize) -> Vector {
        let least =
            |image: &[Element<AnyRing>]| image.iter().map(valuation).fold(INFINITY, i64::min);
        let best = self.images(position, 0).min_by_key(|image| least(image));
        let best = best.unwrap_or_default();
        let scale = least(best);
        let ring = self.values.ring;
        let entries = best
            .iter()
            .map(|entry| Element::new(ring, ring.ops().shift(&entry.raw, -scale)));
        Vector {
            entries: entries.collect(),
            valuations: best.iter().map(|entry| valuation(entry) - scale).collect(),
            scale,
        }
    }
}

/// One start. Its valuations and precisions are those of K.
#[derive(Clone, Copy)]
struct Pair {
    position: usize,
    gap: i64,
    /// The least precision of an entry.
    least: i64,
    /// The greatest precision that the working digits show.
    wanted: i64,
    shift: i64,
}

/// What one side gives, if its eigenvalue is isolated.
struct Certificate {
    /// The precision of the value.
    precision: i64,
    vector: AnyBalls,
}

impl Pair {
    fn certified(
        self,
        right: &Side<'_>,
        left: Option<&Side<'_>>,
    ) -> Result<Option<(i64, [Option<AnyBalls>; 2])>> {
        let vector = right.vector(self.position);
        let Some(left) = left else {
            let found = self.certificate(right, &vector, &vector)?;
            return Ok(found.map(|found| (found.precision, [None, None])));
        };
        let dual = left.vector(self.position);
        let sides = self
            .certificate(right, &vector, &dual)?
            .zip(self.certificate(left, &dual, &vector)?);
        Ok(sides.map(|(right, left)| (right.precision, [Some(right.vector), Some(left.vector)])))
    }

    /// With one precision, `dual` only chooses among the anchors.
    fn certificate(
        self,
        side: &Side<'_>,
        vector: &Vector,
        dual: &Vector,
    ) -> Result<Option<Certificate>> {
        let home = side.matrix.ring;
        let d = side.matrix.nrows();
        let anchor = anchors(&vector.valuations, &dual.valuations).largest;
        let factor = vector.entries[anchor].inverse()?;
        let entries: Vec<_> = vector.entries.iter().map(|entry| entry * &factor).collect();
        // The valuations of the images of the probes under Z.
        let moved = |image: &[Element<AnyRing>]| -> Vec<i64> {
            let rows = image.iter().zip(&entries);
            rows.map(|(x, w)| valuation(&(x - w * &image[anchor])) - self.gap)
                .collect()
        };
        let is_uniform = side.units.is_empty();
        let moves: Vec<_> = match is_uniform && self.gap == 0 {
            true => Vec::new(),
            false => side.images(self.position, 1).map(moved).collect(),
        };
        // The least valuation in each row of Z.
        let rows: Vec<_> = (0..d)
            .map(|i| moves.iter().map(|z| z[i]).fold(0, i64::min))
            .collect();
        let pole = -rows.iter().copied().fold(0, i64::min);
        let overlap = self.gap - vector.scale;
        let radius = self.least - overlap;
        if radius <= pole {
            return Ok(None);
        }
        let mut precision = radius;
        let mut precisions: Vec<_> = rows.iter().map(|row| self.least + row).collect();
        if !is_uniform {
            let error = |j: usize, k: usize| {
                side.matrix[(j, k)].bound() - self.shift + vector.valuations[k]
            };
            let residual: Vec<_> = (0..d)
                .map(|j| (0..d).map(|k| error(j, k)).fold(INFINITY, i64::min))
                .collect();
            // Terms with two errors are in Z times this power, and the columns not computed times the other.
            let second_order = radius + self.least - pole;
            let others = (0..d)
                .filter(|j| !side.units.contains(j))
                .map(|j| residual[j]);
            let floor = others.fold(second_order, i64::min);
            let first_order = residual.iter().zip(&dual.valuations).map(|(r, u)| r + u);
            precision = first_order.fold(INFINITY, i64::min) - overlap;
            for (i, precision) in precisions.iter_mut().enumerate() {
                let columns = side.units.iter().zip(&moves);
                *precision = columns
                    .map(|(&j, z)| z[i] + residual[j])
                    .fold(INFINITY, i64::min);
            }
            let is_tight =
                |i: usize| i == anchor || precisions[i] <= self.wanted.min(rows[i] + floor);
            if precision > self.wanted.min(second_order) || !(0..d).all(is_tight) {
                return Ok(None);
            }
        }
        let vector = Matrix::try_build(home, d, 1, |i, _| match i == anchor {
            true => Ok(Ball::exact_one(home)),
            false => Ball::from(entries[i].clone())
                .with_precision(precisions[i])
                .transfer(home),
        })?;
        Ok(Some(Certificate { precision, vector }))
    }
}
