//! One copy of each run-time ring's constants, kept for the life of the process.
//!
//! A ring is then a pointer: `Copy`, compared by address, and carried by every element with no
//! reference count in the inner loops.

use core::any::Any;
use core::hash::{Hash, Hasher};
use std::boxed::Box;
use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::vec::Vec;

use super::Description;
use crate::error::Result;

/// For each ring, its constants in each type that has been asked for.
type Registry = BTreeMap<Description, Vec<&'static (dyn Any + Send + Sync)>>;

fn registry() -> MutexGuard<'static, Registry> {
    static REGISTRY: Mutex<Registry> = Mutex::new(BTreeMap::new());
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// As `Description::check`, which is skipped for a ring that has been built.
pub fn check(description: &Description) -> Result<()> {
    let is_known = registry().contains_key(description);
    if is_known {
        Ok(())
    } else {
        description.check()
    }
}

pub struct Interned<T: 'static>(pub &'static T);

impl<T: Any + Send + Sync> Interned<T> {
    /// The copy for `description`. If there is none, that is checked, and `build` makes one.
    pub fn get(
        description: Description,
        build: impl FnOnce(&Description) -> Result<T>,
    ) -> Result<Self> {
        let find = |copies: &[&'static (dyn Any + Send + Sync)]| {
            copies.iter().find_map(|copy| copy.downcast_ref())
        };
        if let Some(known) = registry().get(&description).and_then(|copies| find(copies)) {
            return Ok(Self(known));
        }
        check(&description)?;
        // Outside the lock: building a ring may intern others.
        let built = build(&description)?;
        let mut registry = registry();
        let copies = registry.entry(description).or_default();
        Ok(Self(find(copies).unwrap_or_else(|| {
            let leaked = Box::leak(Box::new(built));
            copies.push(leaked);
            leaked
        })))
    }
}

impl<T> Clone for Interned<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Interned<T> {}

impl<T> PartialEq for Interned<T> {
    #[inline]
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
            #[inline]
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
                core::fmt::Display::fmt(&self.ops().describe(), f)
            }
        }

        impl<$($generics)*> Ring for $ring {}
    };
}
pub(super) use interned_ring_traits;
