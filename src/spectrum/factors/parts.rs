//! From the factors of one lift to those of all. What has no certificate is merged, up the tree.

use core::cell::Cell;
use std::vec;
use std::vec::Vec;

use super::disc::Disc;
use super::tree::{Node, Tree};
use super::{By, PolyFactor};
use crate::error::Result;
use crate::limits::constants::{EIGEN_PRODUCTS, ELEMENT_BITS};
use crate::poly::{Integral, Poly};
use crate::ring::{AnyRing, Ring, Size};

/// One lift with the digits of a working ring. It shows which of its factors every lift has.
pub trait Certifier {
    /// What comes with a factor.
    type Extra;

    /// The roots of the lift are those of the input over π to this power. They are integral.
    fn shift(&self) -> i64;

    /// It is monic.
    fn poly(&self) -> &Integral;

    /// See [`Tree::witness`].
    fn witness(&self) -> Option<Integral> {
        None
    }

    /// `None` if the digits do not separate this factor from the rest. That is never so for the whole.
    fn certify(&self, candidate: Candidate<'_>) -> Result<Option<Certified<Self::Extra>>>;
}

/// One of some monic polynomials whose product is nearly the lift's.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub factor: &'a Integral,
    /// One that holds its roots.
    pub disc: &'a Disc,
    /// The valuation of the error of that product.
    pub digits: i64,
    /// To be set if more working digits may do better.
    pub is_starved: &'a Cell<bool>,
}

pub struct Certified<T> {
    /// Over the input's ring, and not scaled.
    pub poly: Poly<AnyRing>,
    pub extra: T,
    /// The digits that the other factors cost it.
    pub loss: i64,
}

pub struct Part<T> {
    pub factor: PolyFactor<AnyRing>,
    pub extra: T,
    lifted: Integral,
    loss: i64,
}

/// The working digits to try.
pub struct Effort {
    pub home: AnyRing,
    /// Those that serve if the factors are coprime modulo π.
    pub first: u64,
    pub degree: usize,
    /// The products of elements in one try.
    pub products: u64,
    /// See [`Tree::is_shallow`].
    pub is_shallow: bool,
}

/// The ring with at least these digits, and those that fill its last word, as far as an element holds them.
pub fn rung(ring: AnyRing, digits: u64) -> AnyRing {
    let size = Size::of(ring);
    let filled = size.digits_in(size.words_for(digits.max(1)).min(ELEMENT_BITS / 64));
    ring.with_precision(filled as u32).unwrap_or(ring)
}

/// The parts, by increasing slope. The working digits double until they are enough.
pub fn find<C: Certifier>(
    effort: Effort,
    by: By,
    lift: impl Fn(AnyRing) -> Result<C>,
) -> Result<Vec<Part<C::Extra>>> {
    let size = Size::of(effort.home);
    // A lift's roots share fewer digits, unless exact entries make them equal.
    let useful = 4 * (effort.degree as u64 + 1) * (effort.first + 8);
    let affordable = size.digits_in((EIGEN_PRODUCTS / effort.products).isqrt());
    let rung = |digits: u64| {
        rung(
            effort.home,
            digits.min(useful).min(affordable.max(effort.first)),
        )
    };
    let mut ring = rung(effort.first);
    // Coprime factors lose no digit, and a full word is slower than a narrow one.
    if effort.is_shallow
        && (effort.first..ring.precision().into()).contains(&effort.home.precision().into())
    {
        ring = effort.home;
    }
    loop {
        let next = || rung(2 * u64::from(ring.precision()));
        let certifier = lift(ring)?;
        let witness = core::cell::OnceCell::new();
        let witness = || witness.get_or_init(|| certifier.witness()).clone();
        let tree = Tree {
            by,
            is_shallow: effort.is_shallow,
            witness: &witness,
            is_starved: Cell::new(false),
        };
        let root = tree.grow(certifier.poly().clone());
        let merger = Merger {
            certifier: &certifier,
            digits: root.product().minus(certifier.poly()).valuation().into(),
            is_starved: &tree.is_starved,
            may_retry: &|| next().precision() > ring.precision(),
        };
        let mut parts = merger.parts_of(&root)?.unwrap_or_default();
        if !merger.gives_up() {
            parts.sort_by_cached_key(|part| part.factor.sort_key());
            return Ok(parts);
        }
        ring = next();
    }
}

struct Merger<'a, C> {
    certifier: &'a C,
    /// See [`Candidate`].
    digits: i64,
    is_starved: &'a Cell<bool>,
    may_retry: &'a dyn Fn() -> bool,
}

impl<C: Certifier> Merger<'_, C> {
    fn gives_up(&self) -> bool {
        self.is_starved.get() && (self.may_retry)()
    }

    fn part(&self, lifted: &Integral, disc: &Disc) -> Result<Option<Part<C::Extra>>> {
        if self.gives_up() {
            return Ok(None);
        }
        let candidate = Candidate {
            factor: lifted,
            disc,
            digits: self.digits,
            is_starved: self.is_starved,
        };
        let Some(Certified { poly, extra, loss }) = self.certifier.certify(candidate)? else {
            return Ok(None);
        };
        let mut factor = PolyFactor::new(poly)?;
        factor.is_irreducible |= is_like_key(&factor, disc, self.certifier.shift());
        Ok(Some(Part {
            factor,
            extra,
            lifted: lifted.clone(),
            loss,
        }))
    }

    /// `None` if the node's own factor is not separated from the rest.
    fn parts_of(&self, node: &Node) -> Result<Option<Vec<Part<C::Extra>>>> {
        if node.children.is_empty() {
            return Ok(self.part(&node.factor, &node.disc)?.map(|part| vec![part]));
        }
        // Each part is kept with the position of its child.
        let mut parts = Vec::new();
        let mut failed: Option<(usize, Integral)> = None;
        let mut is_tried = true;
        for (position, child) in node.children.iter().enumerate() {
            if let Some(found) = self.parts_of(child)? {
                parts.extend(found.into_iter().map(|part| (position, part)));
                continue;
            }
            let earlier = failed.take();
            let product = earlier
                .as_ref()
                .map_or(child.factor.clone(), |(_, earlier)| {
                    earlier.times(&child.factor)
                });
            // Sides that fail one by one may pass as a run.
            is_tried = earlier.is_none() || node.is_ordered;
            let run =
                (earlier.is_some() && node.is_ordered).then(|| self.part(&product, &node.disc));
            match run.transpose()?.flatten() {
                Some(part) => parts.push((position, part)),
                None => failed = Some((position, product)),
            }
        }
        while let Some((position, rest)) = failed.take() {
            if !core::mem::take(&mut is_tried)
                && let Some(part) = self.part(&rest, &node.disc)?
            {
                parts.push((position, part));
                break;
            }
            let nearest = (0..parts.len()).min_by_key(|&index| {
                let (own, part) = &parts[index];
                (
                    if node.is_ordered {
                        own.abs_diff(position)
                    } else {
                        0
                    },
                    -part.loss,
                )
            });
            let Some(nearest) = nearest else {
                return Ok(None);
            };
            failed = Some((position, rest.times(&parts.swap_remove(nearest).1.lifted)));
        }
        Ok(Some(parts.into_iter().map(|(_, part)| part).collect()))
    }
}

/// Whether every polynomial in the balls differs from the disc's key by more than Okutsu's bound.
fn is_like_key(factor: &PolyFactor<AnyRing>, disc: &Disc, shift: i64) -> bool {
    let (ring, degree) = (disc.key.ring(), disc.key.degree());
    let Some(slope) = factor
        .slope
        .filter(|_| factor.degree() == degree)
        .map(|slope| slope - shift)
    else {
        return false;
    };
    let value_of_variable = disc.chain.value(&Integral::variable(ring));
    let mut errors = (0..).zip(&factor.poly.coefficients()[..degree]);
    let is_small = |(power, c): (i64, &crate::Ball<AnyRing>)| {
        let precision = (c.bound() - shift * (degree as i64 - power)).min(ring.precision().into());
        value_of_variable * power + precision > disc.bound
    };
    slope == value_of_variable && errors.all(is_small) && {
        let difference = Integral::of_balls(ring, &factor.poly, shift).minus(&disc.key);
        disc.chain.value(&difference.part(0..degree)) > disc.bound
    }
}
