//! Long work, on a thread of its own. The caller waits without the GIL, and looks for Ctrl-C.

use std::cell::RefCell;
use std::ffi::CString;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use dvr::__private::Interrupt;
use dvr::__private::front::Notes;
use pyo3::prelude::*;

use crate::errors::{Fallible, Note, respelled};
use crate::length::Length;

/// How long a signal may go unnoticed.
const PATIENCE: Duration = Duration::from_millis(20);
/// As much as a main thread has, whatever the caller's has.
const STACK: usize = 8 << 20;

thread_local! {
    static NOTED: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// Inside `compute`, these become the caller's warnings.
pub const NOTES: Notes =
    Notes(|message| NOTED.with_borrow_mut(|noted| noted.push(respelled(&message.to_string()))));

/// Does the work, and gives its notes as warnings.
pub fn compute<T: Send + 'static>(
    py: Python<'_>,
    length: Length,
    work: impl FnOnce() -> Fallible<T> + Send + 'static,
) -> Fallible<T> {
    let noted_work = || (work(), NOTED.take());
    let (result, notes) = match length {
        Length::Short => noted_work(),
        Length::Unknown => in_background(py, noted_work)?,
    };
    warn(py, notes)?;
    result
}

/// After Ctrl-C this returns at once, and the worker stops at the library's next checkpoint. No thread is kept
/// between calls, so a forked child misses none.
fn in_background<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let interrupt = Arc::new(Interrupt::default());
    let watched = interrupt.clone();
    let (sender, mut receiver) = channel();
    let worker = std::thread::Builder::new()
        .name("dvr".into())
        .stack_size(STACK)
        .spawn(move || {
            watched.watch();
            // Nobody listens after an interrupt.
            let _ = sender.send(work());
        })?;
    loop {
        // A receiver may be lent to another thread only uniquely.
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(PATIENCE)) {
            Ok(result) => {
                // Python warns of a fork beside other threads, so this one must be gone.
                let _ = py.detach(|| worker.join());
                return Ok(result);
            }
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| interrupt.raise())?
            }
            // PyO3 makes an exception of it.
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(worker.join().expect_err("it sent nothing"))
            }
        }
    }
}

fn warn(py: Python<'_>, notes: Vec<String>) -> PyResult<()> {
    // The frames of `_call` and of the public function.
    const LEVEL: i32 = 3;
    notes.into_iter().try_for_each(|note| {
        let note = CString::new(note.replace('\0', " "))?;
        PyErr::warn(py, &py.get_type::<Note>(), &note, LEVEL)
    })
}

/// For a long loop that holds the GIL: now and then, it looks for Ctrl-C and lets other threads run.
pub fn pause_at(py: Python<'_>, step: usize) -> PyResult<()> {
    if step % 64 == 63 {
        py.check_signals()?;
    }
    if step % (1 << 16) == (1 << 16) - 1 {
        py.detach(|| ());
    }
    Ok(())
}
