//! Stopping a long call from another thread, for the Python package.
//!
//! The call unwinds from its next checkpoint. That is safe because the library takes no lock, and shares only values
//! that are complete.

use core::cell::OnceCell;
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicBool, AtomicUsize};
use std::boxed::Box;
use std::sync::Arc;

/// The interrupts that are raised and not yet dropped. While there are none, a checkpoint is one load.
static RAISED: AtomicUsize = AtomicUsize::new(0);

std::thread_local! {
    static WATCHED: OnceCell<Arc<Interrupt>> = const { OnceCell::new() };
}

/// A request that one thread stop.
#[derive(Debug, Default)]
pub struct Interrupt {
    is_raised: AtomicBool,
}

impl Interrupt {
    /// From now until it ends, this thread obeys the request.
    pub fn watch(self: Arc<Self>) {
        WATCHED.with(|watched| drop(watched.set(self)));
    }

    /// Makes the request.
    pub fn raise(&self) {
        if !self.is_raised.swap(true, Relaxed) {
            RAISED.fetch_add(1, Relaxed);
        }
    }
}

impl Drop for Interrupt {
    fn drop(&mut self) {
        if *self.is_raised.get_mut() {
            RAISED.fetch_sub(1, Relaxed);
        }
    }
}

#[inline(always)]
pub fn checkpoint() {
    if RAISED.load(Relaxed) != 0 {
        stop_if_asked();
    }
}

#[cold]
#[inline(never)]
fn stop_if_asked() {
    let is_asked = |watched: &OnceCell<Arc<Interrupt>>| {
        watched
            .get()
            .is_some_and(|interrupt| interrupt.is_raised.load(Relaxed))
    };
    if WATCHED.try_with(is_asked) == Ok(true) && !std::thread::panicking() {
        // Unlike a panic, this prints nothing.
        std::panic::resume_unwind(Box::new(()));
    }
}
