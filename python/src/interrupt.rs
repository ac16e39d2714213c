//! Ctrl-C during a search.
//!
//! Python runs signal handlers only on its main thread, and only when that thread asks. A search
//! can go for seconds without a chance to ask, but it watches its [`Cancel`] flag closely.

#[cfg(unix)]
mod hook;

use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::intern;
use pyo3::prelude::*;
use toposhrink::Cancel;

/// How long a signal may wait to be noticed.
const POLL: Duration = Duration::from_millis(20);

/// Runs `work` without the GIL. If a signal's handler raises meanwhile, cancels it and raises the
/// same.
///
/// It starts no thread, but may have to run `work` a second time: a signal cancels the first run
/// before anyone knows whether its handler will raise.
pub fn one_search<T: Send>(py: Python<'_>, work: impl Fn(&Cancel) -> T + Sync) -> PyResult<T> {
    // A signal that came while the array was read would otherwise wait for the whole search.
    py.check_signals()?;

    #[cfg(unix)]
    if is_main_thread(py)?
        && let Some(hook) = hook::Hook::take()
    {
        let cancel = hook.cancel;
        let outcome = py.detach(|| work(cancel));
        drop(hook);
        if !cancel.is_cancelled() {
            return Ok(outcome);
        }
        // If the handler does not raise, the work is done again below.
        py.check_signals()?;
    }
    many_searches(py, work)
}

/// As [`one_search`], for work that is worth a thread of its own and too long to do twice.
pub fn many_searches<T: Send>(py: Python<'_>, work: impl Fn(&Cancel) -> T + Sync) -> PyResult<T> {
    if is_main_thread(py)? {
        py.detach(|| watched(&work))
    } else {
        Ok(py.detach(|| work(&Cancel::new())))
    }
}

fn is_main_thread(py: Python<'_>) -> PyResult<bool> {
    let threading = py.import(intern!(py, "threading"))?;
    let main = threading.call_method0(intern!(py, "main_thread"))?;
    let current_ident = threading.call_method0(intern!(py, "get_ident"))?;
    main.getattr(intern!(py, "ident"))?.eq(current_ident)
}

/// Leaves `work` to another thread, so that this one is free to run Python's signal handlers.
fn watched<T: Send>(work: &(impl Fn(&Cancel) -> T + Sync)) -> PyResult<T> {
    let cancel = &Cancel::new();
    thread::scope(|scope| {
        // Nothing is sent: the channel closes when the worker returns or panics.
        let (running, ended) = mpsc::channel::<()>();
        let worker = thread::Builder::new().spawn_scoped(scope, move || {
            let _until_return = running;
            work(cancel)
        })?;

        while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
            if let Err(raised) = Python::attach(|py| py.check_signals()) {
                cancel.cancel();
                return Err(raised);
            }
        }
        Ok(worker.join().unwrap_or_else(|panic| resume_unwind(panic)))
    })
}
