//! The eigenvalues of one lift. Only those can be near an eigenvalue that all lifts have.

use std::vec::Vec;

use rand::rngs::Xoshiro256PlusPlus;
use rand_core::SeedableRng;

use super::super::isolation::{expansion, isolate};
use super::super::roots::Roots;
use super::super::slopes::monic;
use super::too_much_work;
use crate::error::Result;
use crate::factor::lifted::Lifted;
use crate::factor::rough_charpoly;
use crate::field::Ball;
use crate::limits::constants::WORKING_PRODUCTS;
use crate::matrix::AnyBalls;
use crate::poly::Poly;
use crate::ring::methods::*;
use crate::ring::{AnyRing, Context, Ladder, Ring, Size, roomy};

/// The least digits past N that a lift has, for eigenvalues that share a digit or start with zeros.
const SPARE_DIGITS: u32 = 3;
/// The least random bits in an entry of a lift, so that its eigenvalues are hardly ever multiple.
const SPARE_BITS: u32 = 24;

/// An exact matrix inside the balls, whose first unknown digits are random.
pub fn random_lift(matrix: &AnyBalls, seed: u64) -> Result<AnyBalls> {
    let home = matrix.ring;
    let digit_bits = home.prime().ilog2() * home.residue_degree() as u32;
    let digits = home.precision() + SPARE_DIGITS.max(SPARE_BITS.div_ceil(digit_bits));
    let ring = match home.ops().has_exact_polynomials() {
        true => Ladder::new(home, digits.into(), u64::MAX)
            .next()
            .unwrap_or(home),
        false => home,
    };
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    matrix.try_map(ring, |entry| {
        let Some(known) = entry.relative_precision() else {
            return entry.transfer(ring);
        };
        let shift = entry.least_valuation();
        Ball::exact(ring, entry.random_lift(ring, shift, known, &mut rng), shift)
    })
}

pub struct Starts {
    /// The characteristic polynomial of the lift, with the working digits.
    pub poly: Poly<AnyRing>,
    /// Its simple roots in the field, each with N significant digits unless it contains zero.
    pub roots: Vec<Ball<AnyRing>>,
    /// Whether the polynomial is from one flat precision.
    is_flat: bool,
}

/// The characteristic polynomial of an exact matrix, with the digits of a ring.
fn charpoly(lift: &AnyBalls, ring: AnyRing, is_flat: bool) -> Result<Poly<AnyRing>> {
    let lower = if is_flat {
        let shift = lift.frame()?.shift.into();
        Lifted::random(lift, shift, ring, 0).balls(shift)?
    } else {
        rough_charpoly(&lift.try_map(ring, |entry| entry.transfer(ring))?)?
    };
    Ok(monic(ring, lower))
}

impl Starts {
    /// Takes more and more working digits. Telling d eigenvalues apart may take d times their own.
    pub fn new(matrix: &AnyBalls, lift: &AnyBalls) -> Result<Self> {
        let home = matrix.ring;
        let d = matrix.nrows() as u64;
        let digits = u64::from(home.precision());
        let useful = (d + 1) * u64::from(roomy(home).precision());
        let affordable = Size::of(home).digits_in((WORKING_PRODUCTS / d.pow(3)).isqrt());
        let most = useful.min(affordable.max(4 * digits + 64));
        // One precision bounds the slopes. Unequal ones may be far too steep for flat digits.
        let is_uniform = matrix.unequal().is_none();
        let mut reached = 0;
        let mut last = None;
        let mut wanted = digits + u64::from(SPARE_DIGITS);
        while let Some(ring) = Ladder::new(home, wanted, most).next()
            && u64::from(ring.precision()) > reached
        {
            reached = ring.precision().into();
            let is_flat = is_uniform || last.is_none();
            let poly = charpoly(lift, ring, is_flat)?;
            let roots = isolate(&poly)?;
            let is_done = are_found(&roots, matrix);
            last = Some(Self {
                poly,
                roots: roots.simple,
                is_flat,
            });
            if is_done {
                return last.ok_or_else(too_much_work);
            }
            wanted = 2 * reached;
        }
        // With all the useful digits, what stays together is a multiple eigenvalue of exact entries.
        last.filter(|_| reached >= useful).ok_or_else(too_much_work)
    }

    /// The valuation of χ′ at a root.
    pub fn derivative_valuation(&self, root: &Ball<AnyRing>) -> Result<Option<i64>> {
        Ok(expansion(&self.poly, &root.centre()?, 1)?[1].valuation())
    }

    /// The polynomial of another lift, for `may_be_isolated`.
    pub fn of_other_lift(&self, lift: &AnyBalls) -> Result<Poly<AnyRing>> {
        charpoly(lift, self.poly.ring(), self.is_flat)
    }

    /// If the digits isolate a root, every lift has one that is nearer to it than the other roots of this
    /// lift are. So a single other lift rules out most roots that they do not isolate.
    pub fn may_be_isolated(&self, root: &Ball<AnyRing>, other: &Poly<AnyRing>) -> Result<bool> {
        let degree = self.poly.coefficients().len() - 1;
        let terms = expansion(&self.poly, &root.centre()?, degree)?;
        let (Some(value), Some(slope)) = (other.evaluate(root)?.valuation(), terms[1].valuation())
        else {
            return Ok(true);
        };
        // At the distance of Newton's step, the linear term must outweigh the higher ones.
        let step = value - slope;
        let mut higher = (2..).zip(&terms[2..]);
        Ok(higher.all(|(k, term)| term.valuation().is_none_or(|v| v + k * step > value)))
    }
}

/// No eigenvalue is known past the best precision on the diagonal.
fn are_found(roots: &Roots<AnyRing>, matrix: &AnyBalls) -> bool {
    let digits = matrix.ring.precision();
    let best = (0..matrix.nrows()).map(|i| matrix[(i, i)].bound()).max();
    let is_past = |ball: &Ball<AnyRing>| Some(ball.bound()) >= best;
    let mut simple = roots.simple().iter();
    let mut discs = roots.clusters().iter().map(|cluster| cluster.disc());
    simple.all(|root| root.has_significant(digits) || root.contains_zero() && is_past(root))
        && discs.all(|disc| disc.has_significant(digits) || is_past(disc))
}
