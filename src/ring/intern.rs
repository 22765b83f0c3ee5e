//! One copy of each run-time ring's constants, kept for the life of the process.
//!
//! A ring is then a pointer: `Copy`, compared by address, and carried by every element with no
//! reference count in the inner loops.

use core::any::Any;
use core::hash::{Hash, Hasher};
use std::boxed::Box;
use std::hash::DefaultHasher;

use once_cell::race::OnceBox;

use super::Description;
use crate::error::Result;

/// The registry is a tree that only grows, so it needs no lock. A description's hash gives its path,
/// two bits at a time. A ring has a node on that path for each type that it has been asked for in.
static ROOT: OnceBox<Node> = OnceBox::new();

struct Node {
    description: Description,
    constants: Box<dyn Any + Send + Sync>,
    children: [OnceBox<Node>; 4],
}

/// The places on the path of a description, up to the first that is empty when it is left.
fn path(description: &Description) -> impl Iterator<Item = &'static OnceBox<Node>> + use<> {
    let mut turns = hash(description);
    let mut last: Option<&'static OnceBox<Node>> = None;
    core::iter::from_fn(move || {
        turns = turns.rotate_left(2);
        last = Some(match last {
            None => &ROOT,
            Some(place) => &place.get()?.children[turns as usize % 4],
        });
        last
    })
}

/// Every call on a heap matrix looks up its ring, so one with no extension costs two products. Their
/// high bits are the best mixed, and a path starts with those.
fn hash(description: &Description) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    if description.extensions.is_empty() {
        let rest = u64::from(description.precision) << 1 | u64::from(description.series);
        return (description.prime.wrapping_mul(ODD) ^ rest).wrapping_mul(ODD);
    }
    let mut hasher = DefaultHasher::new();
    description.hash(&mut hasher);
    hasher.finish()
}

fn copies(description: &Description) -> impl Iterator<Item = &'static Node> {
    let nodes = path(description).map_while(OnceBox::get);
    nodes.filter(move |node| node.description == *description)
}

/// As `Description::check`, which is skipped for a ring that has been built.
pub fn check(description: &Description) -> Result<()> {
    match copies(description).next() {
        Some(_) => Ok(()),
        None => description.check(),
    }
}

pub struct Interned<T: 'static>(pub &'static T);

impl<T: Any + Send + Sync> Interned<T> {
    /// The copy for `description`. If there is none, that is checked, and `build` makes one.
    pub fn get(
        description: &Description,
        build: impl FnOnce(&Description) -> Result<T>,
    ) -> Result<Self> {
        let known = copies(description).find_map(|node| node.constants.downcast_ref());
        if let Some(known) = known {
            return Ok(Self(known));
        }
        check(description)?;
        let constants = Box::new(build(description)?);
        let kept = insert(description.clone(), constants).downcast_ref();
        Ok(Self(kept.expect("it has the type that was offered")))
    }
}

/// Keeps these constants, unless another thread has put in the same meanwhile. Threads that race
/// follow one path, so they all get the copy that is first on it.
fn insert(description: Description, constants: Box<dyn Any + Send + Sync>) -> &'static dyn Any {
    let wanted = (*constants).type_id();
    let mut offer = Some(constants);
    for place in path(&description) {
        if place.get().is_none()
            && let Some(constants) = offer.take()
        {
            let node = Node {
                description: description.clone(),
                constants,
                children: Default::default(),
            };
            offer = place.set(node.into()).err().map(|node| node.constants);
        }
        if let Some(node) = place.get()
            && node.description == description
            && (*node.constants).type_id() == wanted
        {
            return &*node.constants;
        }
    }
    unreachable!("a path ends at an empty place, which the offer fills")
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
