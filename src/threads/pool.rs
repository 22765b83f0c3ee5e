//! Whether rayon's threads can be relied on.

use core::cell::Cell;
use core::error::Error as _;
use core::sync::atomic::AtomicU32;
use core::sync::atomic::Ordering::Relaxed;
use core::time::Duration;
use std::sync::mpsc;

/// How long one call in a process waits for the global pool's first answer. A later answer counts too.
const PATIENCE: Duration = Duration::from_millis(50);
/// The stack of the thread that asks for that answer.
const ASKING_STACK: usize = 256 << 10;

std::thread_local! {
    static IS_CONFINED: Cell<bool> = const { Cell::new(false) };
}

/// While it lives, calls stay on this thread.
pub struct Confinement {
    was_confined: bool,
}

impl Confinement {
    pub fn begin() -> Self {
        Self {
            was_confined: IS_CONFINED.replace(true),
        }
    }
}

impl Drop for Confinement {
    fn drop(&mut self) {
        IS_CONFINED.set(self.was_confined);
    }
}

/// The number of threads that may share some work. If it is 1, rayon must not be called.
///
/// It may start the global pool, so ask only when the work is worth sharing.
pub fn available() -> usize {
    let is_usable = !IS_CONFINED.get()
        && !is_forked()
        && (rayon::current_thread_index().is_some() || global_pool_answers());
    if is_usable {
        rayon::current_num_threads()
    } else {
        1
    }
}

/// Whether an ancestor of this process has wanted threads. A child has its pools, but not their threads.
fn is_forked() -> bool {
    static FIRST_PROCESS: AtomicU32 = AtomicU32::new(0);
    // Only Unix forks, and some other systems have no process identifier.
    cfg!(unix) && {
        let this = std::process::id();
        let first = FIRST_PROCESS.compare_exchange(0, this, Relaxed, Relaxed);
        first.is_err_and(|first| first != this)
    }
}

/// Whether the global pool has run a job in this process.
///
/// It never does if its threads cannot start, or if the host started it and then forked. In that case
/// even a call into rayon may block, so a thread of its own asks.
fn global_pool_answers() -> bool {
    static ASKED_IN: AtomicU32 = AtomicU32::new(0);
    static ANSWERED_IN: AtomicU32 = AtomicU32::new(0);
    let process = process_tag();
    if ASKED_IN.load(Relaxed) != process && ASKED_IN.swap(process, Relaxed) != process {
        let (sender, receiver) = mpsc::channel::<()>();
        let ask = move || {
            // An error with no source says that the pool was there already.
            let started = rayon::ThreadPoolBuilder::new().build_global();
            if !started.is_err_and(|error| error.source().is_some()) {
                rayon::spawn(move || {
                    ANSWERED_IN.store(process, Relaxed);
                    drop(sender);
                });
            }
        };
        // The wait ends when the sender is dropped, as it also is if a thread cannot start.
        let asking = std::thread::Builder::new().stack_size(ASKING_STACK);
        if asking.spawn(ask).is_ok() {
            let _ = receiver.recv_timeout(PATIENCE);
        }
    }
    ANSWERED_IN.load(Relaxed) == process
}

/// A number other than 0 for this process. A descendant may get the identifier of a process that has
/// ended, so that of the parent counts too. A process that is given a new parent merely asks again.
fn process_tag() -> u32 {
    #[cfg(unix)]
    return (std::process::id() ^ std::os::unix::process::parent_id().rotate_left(16)).max(1);
    #[cfg(not(unix))]
    1
}
