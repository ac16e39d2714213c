//! Ctrl-C during a search.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use pyo3::prelude::*;
use toposhrink::Cancel;

/// How long a signal may wait to be noticed.
const POLL: Duration = Duration::from_millis(20);

/// Runs `work` without the GIL. If a signal handler raises meanwhile, cancels it and raises the same.
pub fn interruptible<T: Send>(py: Python<'_>, work: impl Fn(&Cancel) -> T + Sync) -> PyResult<T> {
    let threading = py.import("threading")?;
    if !threading.call_method0("current_thread")?.is(threading.call_method0("main_thread")?) {
        // Python gives signals to its main thread alone.
        return Ok(py.detach(|| work(&Cancel::new())));
    }
    py.detach(|| watched(&work))
}

/// Leaves `work` to another thread, so that this one is free to run Python's signal handlers.
fn watched<T: Send>(work: &(impl Fn(&Cancel) -> T + Sync)) -> PyResult<T> {
    let cancel = &Cancel::new();
    thread::scope(|scope| {
        let (running, ended) = mpsc::channel::<()>();
        let worker = thread::Builder::new().spawn_scoped(scope, move || {
            let _until_return = running;
            work(cancel)
        })?;
        while ended.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
            Python::attach(|py| py.check_signals()).inspect_err(|_| cancel.cancel())?;
        }
        Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}
