//! The raw data of an element of an extension.

use core::fmt;
use core::hash::{Hash, Hasher};

use crate::dim::stack::Filler;
use crate::dim::{Buffer, Dim};
use crate::ring::storage::LimbStorage;
use crate::ring::{Raw, Ring, WordRing};

/// What holds the coefficients of 1, X, X², … over the base `B`.
pub trait Coordinates<B: Ring, D: Dim>: Filler + Eq + Hash + fmt::Debug {
    fn build(degree: D, coordinate: impl FnMut(usize) -> Raw<B>) -> Self;
    fn coordinates(&self) -> &[Raw<B>];
    fn coordinates_mut(&mut self) -> &mut [Raw<B>];
}

/// The coordinates of an [`Extension`](super::Extension): an array if its degree is constant.
#[derive(Clone)]
pub struct InArray<B: Ring, D: Dim>(D::Array<Raw<B>>);

impl<B: Ring, D: Dim> Copy for InArray<B, D> where D::Array<Raw<B>>: Copy {}

impl<B: Ring, D: Dim> Coordinates<B, D> for InArray<B, D> {
    #[inline]
    fn build(degree: D, coordinate: impl FnMut(usize) -> Raw<B>) -> Self {
        Self(degree.array(coordinate))
    }

    #[inline]
    fn coordinates(&self) -> &[Raw<B>] {
        self.0.items()
    }

    #[inline]
    fn coordinates_mut(&mut self) -> &mut [Raw<B>] {
        self.0.items_mut()
    }
}

impl<B: Ring, D: Dim> PartialEq for InArray<B, D> {
    fn eq(&self, other: &Self) -> bool {
        self.coordinates() == other.coordinates()
    }
}

impl<B: Ring, D: Dim> Filler for InArray<B, D> {}

impl<B: Ring, D: Dim> Eq for InArray<B, D> {}

impl<B: Ring, D: Dim> Hash for InArray<B, D> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.coordinates().hash(state);
    }
}

impl<B: Ring, D: Dim> fmt::Debug for InArray<B, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.coordinates().fmt(f)
    }
}

/// Over a ring of one word, each limb is a coordinate. A storage may have spare limbs if the degree is
/// constant.
impl<S: LimbStorage, D: Dim> Coordinates<WordRing, D> for S {
    #[inline]
    fn build(degree: D, mut coordinate: impl FnMut(usize) -> u64) -> Self {
        let mut x = Self::zeroed(degree.size());
        for (i, limb) in x.first_mut(degree.size()).iter_mut().enumerate() {
            *limb = coordinate(i);
        }
        x
    }

    #[inline]
    fn coordinates(&self) -> &[u64] {
        D::CONSTANT.map_or(self.limbs(), |degree| self.first(degree))
    }

    #[inline]
    fn coordinates_mut(&mut self) -> &mut [u64] {
        match D::CONSTANT {
            Some(degree) => self.first_mut(degree),
            None => self.limbs_mut(),
        }
    }
}
