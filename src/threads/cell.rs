//! A value that is computed on first use, where a `OnceBox` would allocate.

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::borrow::Cow;
use std::sync::OnceLock;

/// No thread waits for another: only the one that claims the lock ever writes to it.
#[derive(Debug)]
pub struct InlineCell<T> {
    is_claimed: AtomicBool,
    value: OnceLock<T>,
}

impl<T: Clone> InlineCell<T> {
    pub fn new() -> Self {
        Self {
            is_claimed: AtomicBool::new(false),
            value: OnceLock::new(),
        }
    }

    /// The kept value, or `None` while another thread computes it. A large one is copied less than by `get_or_init`.
    #[inline(never)]
    pub fn get_or_claim(&self, compute: impl FnOnce() -> T) -> Option<&T> {
        let claim =
            || (!self.is_claimed.swap(true, Relaxed)).then(|| self.value.get_or_init(compute));
        self.value.get().or_else(claim)
    }

    /// The kept value, or this thread's own if it has lost the race.
    pub fn get_or_init(&self, compute: impl FnOnce() -> T) -> Cow<'_, T> {
        if let Some(kept) = self.value.get() {
            return Cow::Borrowed(kept);
        }
        let value = compute();
        match self.is_claimed.swap(true, Relaxed) {
            true => Cow::Owned(value),
            false => Cow::Borrowed(self.value.get_or_init(|| value)),
        }
    }
}

impl<T: Clone> Clone for InlineCell<T> {
    fn clone(&self) -> Self {
        let value = self.value.clone();
        Self {
            is_claimed: value.get().is_some().into(),
            value,
        }
    }
}
