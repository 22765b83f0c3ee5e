//! An extension has the twins of its base.

use super::Extension;
use super::ops::Coordinates;
use crate::dim::Dim;
use crate::ring::methods::*;
use crate::ring::twin::Twin;
use crate::ring::{Context, Raw, Ring};

/// The same extension over a twin of its base.
#[derive(Clone, Copy, Debug)]
pub struct OverTwin<B: Ring, T: Twin<B>, D: Dim> {
    base: T,
    home: Extension<B, D>,
    ring: Extension<T::Ring, D>,
}

impl<B: Ring, T: Twin<B>, D: Dim> OverTwin<B, T, D> {
    pub fn new(home: Extension<B, D>, base: T) -> Self {
        let build = || {
            Extension::<T::Ring, D>::from_description(&home.ops().describe())
                .expect("a twin holds its ring")
        };
        Self {
            base,
            home,
            ring: home.ops().twin(build),
        }
    }
}

impl<B: Ring, T: Twin<B>, D: Dim> Twin<Extension<B, D>> for OverTwin<B, T, D> {
    type Ring = Extension<T::Ring, D>;

    #[inline]
    fn home(self) -> Extension<B, D> {
        self.home
    }

    #[inline]
    fn ring(self) -> Self::Ring {
        self.ring
    }

    #[inline]
    fn enter(self, raw: &Coordinates<B, D>) -> Raw<Self::Ring> {
        self.ring
            .ops()
            .build(|i| self.base.enter(&raw.coordinates()[i]))
    }

    #[inline]
    fn leave(self, raw: &Raw<Self::Ring>) -> Coordinates<B, D> {
        self.home
            .ops()
            .build(|i| self.base.leave(&raw.coordinates()[i]))
    }
}
