//! Ctrl-C: the first ends the searches, which keep their best valid results; the second ends the
//! process.

use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use crate::base::stop::Cancel;

/// The shell's code for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

/// The flag of the command that is searching. A process has one handler but may run many commands.
static CURRENT: Mutex<Option<Cancel>> = Mutex::new(None);

fn current() -> MutexGuard<'static, Option<Cancel>> {
    CURRENT.lock().unwrap_or_else(PoisonError::into_inner)
}

fn on_ctrl_c() {
    match &*current() {
        Some(cancel) if !cancel.is_cancelled() => cancel.cancel(),
        _ => std::process::exit(INTERRUPTED),
    }
}

/// One command's claim on Ctrl-C.
#[derive(Default)]
pub struct Interrupt {
    cancel: Cancel,
}

impl Interrupt {
    /// From now on Ctrl-C raises the flag returned. Until a search starts there is nothing to keep,
    /// so a command that waits for its input can still be ended at once.
    pub fn arm(&self) -> Cancel {
        static HANDLER: Once = Once::new();

        *current() = Some(self.cancel.clone());
        HANDLER.call_once(|| {
            // Without a handler Ctrl-C ends the process, which leaves no partial output either.
            let _ = ctrlc::set_handler(on_ctrl_c);
        });
        // What a search gives up in a hurry is no result to keep: `--skip-existing` would take it
        // for finished.
        self.cancel.forbidding_loss()
    }

    /// Whether Ctrl-C has been pressed.
    pub fn was_pressed(&self) -> bool {
        self.cancel.is_cancelled()
    }
}

impl Drop for Interrupt {
    fn drop(&mut self) {
        *current() = None;
    }
}
