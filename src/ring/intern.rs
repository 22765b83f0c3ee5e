//! One copy of each run-time ring's constants, kept for the life of the process.
//!
//! A ring is then a pointer: `Copy`, compared by address, and carried by every element with no
//! reference count in the inner loops.

use core::any::{Any, TypeId};
use core::hash::{Hash, Hasher};
use std::boxed::Box;
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::Description;
use crate::Result;

type Registry = BTreeMap<(TypeId, Description), &'static (dyn Any + Send + Sync)>;

static REGISTRY: Mutex<Registry> = Mutex::new(BTreeMap::new());

pub struct Interned<T: 'static>(pub &'static T);

impl<T: Any + Send + Sync> Interned<T> {
    /// The copy for `description`, made by `build` if there is none.
    pub fn get(description: Description, build: impl FnOnce() -> Result<T>) -> Result<Self> {
        let lock = || REGISTRY.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (TypeId::of::<T>(), description);
        let known = lock().get(&key).copied();
        let any: &'static dyn Any = match known {
            Some(known) => known,
            None => {
                // Outside the lock: building an extension interns other rings.
                let built = build()?;
                *lock().entry(key).or_insert_with(|| Box::leak(Box::new(built)))
            }
        };
        Ok(Self(any.downcast_ref().expect("the key holds the type")))
    }
}

impl<T> Clone for Interned<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Interned<T> {}

impl<T> PartialEq for Interned<T> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.0, other.0)
    }
}

impl<T> Eq for Interned<T> {}

impl<T> Hash for Interned<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        core::ptr::hash(self.0, state);
    }
}

/// The std traits of a ring that wraps an [`Interned`], free of bounds on its parameters.
macro_rules! interned_ring_traits {
    ([$($generics:tt)*] $ring:ty) => {
        impl<$($generics)*> Clone for $ring {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<$($generics)*> Copy for $ring {}

        impl<$($generics)*> PartialEq for $ring {
            #[inline(always)]
            fn eq(&self, other: &Self) -> bool {
                self.0 == other.0
            }
        }

        impl<$($generics)*> Eq for $ring {}

        impl<$($generics)*> core::hash::Hash for $ring {
            fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
                self.0.hash(state);
            }
        }

        impl<$($generics)*> core::fmt::Debug for $ring {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                core::fmt::Display::fmt(&self.core().describe(), f)
            }
        }

        impl<$($generics)*> Ring for $ring {}
    };
}
pub(super) use interned_ring_traits;
