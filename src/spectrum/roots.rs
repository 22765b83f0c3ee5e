//! The roots of a polynomial in its field.

use std::vec::Vec;

use num_rational::Ratio;

use super::hensel::Hensel;
use super::isolation::isolate;
use crate::error::Result;
use crate::field::Ball;
use crate::poly::Poly;
use crate::ring::{Ring, roomy};

/// The result of [`Poly::roots`] and [`Matrix::eigenvalues`](crate::Matrix::eigenvalues). Each root of
/// a lift, in an algebraic closure, is counted once: as simple, in a cluster, as outside, or as distant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Roots<R: Ring> {
    pub(crate) simple: Vec<Ball<R>>,
    pub(crate) clusters: Vec<Cluster<R>>,
    pub(crate) outside: usize,
    /// Their number, and the bound on their valuations.
    pub(super) distant: Option<(usize, Ratio<i64>)>,
}

/// Roots that the digits do not separate. They may be equal or not, and in the field or not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cluster<R: Ring> {
    pub(crate) disc: Ball<R>,
    pub(crate) count: usize,
    pub(crate) is_multiple_root: bool,
}

impl<R: Ring> Cluster<R> {
    /// A disc of the algebraic closure that holds them all. It may hold other roots too.
    pub fn disc(&self) -> &Ball<R> {
        &self.disc
    }

    /// How many they are, with multiplicities. For a polynomial it is at least two.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether they are known to be one root, of that multiplicity. It takes exact input.
    pub fn is_multiple_root(&self) -> bool {
        self.is_multiple_root
    }
}

impl<R: Ring> Roots<R> {
    /// For every lift, each of these holds a simple root of its own, which is in the field. They
    /// come in order of valuation, and then of digits.
    pub fn simple(&self) -> &[Ball<R>] {
        &self.simple
    }

    /// The roots that the digits do not separate.
    pub fn clusters(&self) -> &[Cluster<R>] {
        &self.clusters
    }

    /// The number of roots that are outside the field for every lift.
    pub fn outside(&self) -> usize {
        self.outside
    }

    /// The number of leading coefficients that are too vague to place their roots. A lift has at most
    /// so many more roots, each further from 0 than all the others.
    pub fn distant(&self) -> usize {
        self.distant.map_or(0, |(count, _)| count)
    }

    /// An upper bound on the valuations of those, or `None` if there are none.
    pub fn distant_at_most(&self) -> Option<Ratio<i64>> {
        self.distant.map(|(_, bound)| bound)
    }

    /// The simple roots, and then the clusters' discs.
    #[cfg(feature = "exact")]
    pub(crate) fn balls(&self) -> impl Iterator<Item = &Ball<R>> {
        self.simple
            .iter()
            .chain(self.clusters.iter().map(Cluster::disc))
    }

    pub(crate) fn none() -> Self {
        Self {
            simple: Vec::new(),
            clusters: Vec::new(),
            outside: 0,
            distant: None,
        }
    }

    pub(super) fn push(&mut self, disc: Ball<R>, count: usize) {
        match count {
            0 => {}
            1 => self.simple.push(disc),
            _ => self.clusters.push(Cluster {
                is_multiple_root: disc.is_exact(),
                disc,
                count,
            }),
        }
    }

    /// Adds the roots of a factor that has this multiplicity.
    #[cfg(feature = "exact")]
    pub(crate) fn join(&mut self, other: Self, multiplicity: usize) {
        match multiplicity {
            1 => self.simple.extend(other.simple),
            count => self
                .clusters
                .extend(other.simple.into_iter().map(|disc| Cluster {
                    disc,
                    count,
                    is_multiple_root: true,
                })),
        }
        self.clusters
            .extend(other.clusters.into_iter().map(|cluster| Cluster {
                count: cluster.count * multiplicity,
                ..cluster
            }));
        self.outside += other.outside * multiplicity;
        self.distant = self.distant.or(other.distant);
    }

    pub(crate) fn sorted(mut self) -> Self {
        self.simple.sort_by_cached_key(sort_key);
        self.clusters
            .sort_by_cached_key(|cluster| sort_key(&cluster.disc));
        self
    }

    /// The same roots, with each ball replaced by one that holds it.
    pub(crate) fn try_map<S: Ring>(
        &self,
        map: impl Fn(&Ball<R>) -> Result<Ball<S>>,
    ) -> Result<Roots<S>> {
        let cluster = |cluster: &Cluster<R>| cluster.try_map(&map);
        Ok(Roots {
            simple: self.simple.iter().map(&map).collect::<Result<_>>()?,
            clusters: self.clusters.iter().map(cluster).collect::<Result<_>>()?,
            outside: self.outside,
            distant: self.distant,
        })
    }
}

impl<R: Ring> Cluster<R> {
    pub(super) fn try_map<S: Ring>(
        &self,
        map: impl Fn(&Ball<R>) -> Result<Ball<S>>,
    ) -> Result<Cluster<S>> {
        Ok(Cluster {
            disc: map(&self.disc)?,
            count: self.count,
            is_multiple_root: self.is_multiple_root,
        })
    }
}

impl<R: Ring> Poly<R> {
    /// The roots in the fraction field, with the digits that hold for every lift. To find the
    /// others, [`embed`](Ball::embed) the coefficients in an extension.
    ///
    /// ```
    /// # use dvr::{Poly, ZpRing};
    /// // (X − 7)·(X − 1)², modulo 5^6.
    /// let f = Poly::from_integers(ZpRing::<5, 6>::new(), &[-7, 15, -9, 1]).with_precision(6);
    /// let roots = f.roots()?;
    /// assert_eq!(roots.simple()[0].to_string(), "2 + 5 + O(5^6)");
    /// assert_eq!(roots.clusters()[0].disc().to_string(), "1 + O(5^3)");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`UnknownDivisor`](crate::Error::UnknownDivisor) if vague coefficients leave no vertex of the
    /// Newton polygon known. Also for the exact zero, or if an exponent passes its limit.
    pub fn roots(&self) -> Result<Roots<R>> {
        let home = self.ring();
        if let Some(simple) = Hensel::new(self).and_then(|lift| lift.roots()) {
            let roots = Roots {
                outside: self.coefficients().len() - 1 - simple.len(),
                simple,
                ..Roots::none()
            };
            return Ok(roots.sorted());
        }
        let ring = roomy(home.to_any());
        isolate(&self.try_map(ring, |c| c.transfer(ring))?)?.try_map(|root| root.transfer(home))
    }
}

/// The order of roots and eigenvalues.
pub(crate) fn sort_key<R: Ring>(ball: &Ball<R>) -> impl Ord + use<R> {
    (ball.least_valuation(), ball.digits())
}
