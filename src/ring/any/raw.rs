//! The raw data of an element of an [`AnyRing`].

use std::boxed::Box;

use super::AnyRing;
use crate::dim::stack::Filler;
use crate::kernel::limbs::Length;
use crate::kernel::scratch::with_zeros;
use crate::ring::Heap;
use crate::ring::extension::coordinates::Coordinates;
use crate::ring::storage::LimbStorage;

/// All the elements of one ring are of one variant.
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum AnyRaw {
    /// An integer, a series, or the coordinates over a ring of one word.
    Words(Heap),
    /// The coordinates over any other ring.
    Nested(Box<[AnyRaw]>),
}

impl AnyRaw {
    #[inline(always)]
    fn words(&self) -> &Heap {
        let Self::Words(words) = self else {
            unreachable!("the ring's elements are words")
        };
        words
    }

    #[inline(always)]
    fn words_mut(&mut self) -> &mut Heap {
        let Self::Words(words) = self else {
            unreachable!("the ring's elements are words")
        };
        words
    }
}

impl Clone for AnyRaw {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Self::Words(words) => Self::Words(words.clone()),
            Self::Nested(coordinates) => Self::Nested(coordinates.clone()),
        }
    }

    #[inline]
    fn clone_from(&mut self, source: &Self) {
        match (self, source) {
            (Self::Words(words), Self::Words(source)) => words.clone_from(source),
            (Self::Nested(coordinates), Self::Nested(source)) => coordinates.clone_from(source),
            (place, source) => *place = source.clone(),
        }
    }
}

impl Filler for AnyRaw {}

impl Length for AnyRaw {
    const LEN: Option<usize> = None;
}

impl LimbStorage for AnyRaw {
    #[inline]
    fn zeroed(len: usize) -> Self {
        Self::Words(Heap::zeroed(len))
    }

    #[inline]
    fn limbs(&self) -> &[u64] {
        self.words().limbs()
    }

    #[inline]
    fn limbs_mut(&mut self) -> &mut [u64] {
        self.words_mut().limbs_mut()
    }

    #[inline(always)]
    fn first(&self, len: usize) -> &[u64] {
        self.words().first(len)
    }

    #[inline(always)]
    fn first_mut(&mut self, len: usize) -> &mut [u64] {
        self.words_mut().first_mut(len)
    }

    #[inline(always)]
    fn from_limbs(limbs: &[u64]) -> Self {
        Self::Words(Heap::from_limbs(limbs))
    }

    #[inline(always)]
    fn with_len<T>(len: usize, work: impl FnOnce(usize) -> T) -> T {
        work(len)
    }

    #[inline(always)]
    fn scratch<T>(len: usize, work: impl FnOnce(&mut [u64], usize) -> T) -> T {
        // Short rings have their matrices in other storages, so fewer lengths than `Heap`'s are worth a copy.
        match len {
            2 => work(&mut [0; 5], 2),
            _ => with_zeros(2 * len + 1, |limbs| work(limbs, len)),
        }
    }
}

impl Coordinates<AnyRing, usize> for AnyRaw {
    fn build(degree: usize, coordinate: impl FnMut(usize) -> Self) -> Self {
        Self::Nested((0..degree).map(coordinate).collect())
    }

    #[inline]
    fn coordinates(&self) -> &[Self] {
        let Self::Nested(coordinates) = self else {
            unreachable!("the ring's elements are nested")
        };
        coordinates
    }

    #[inline]
    fn coordinates_mut(&mut self) -> &mut [Self] {
        let Self::Nested(coordinates) = self else {
            unreachable!("the ring's elements are nested")
        };
        coordinates
    }
}
