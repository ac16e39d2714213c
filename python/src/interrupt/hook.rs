//! Noticing signals with no second thread: for the length of a call, a handler of ours stands
//! before Python's.
//!
//! Only Python's main thread takes a [`Hook`], so there is at most one at a time.

use std::ffi::c_int;
use std::ptr::{null, null_mut};
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::SeqCst};

use toposhrink::Cancel;

/// Ctrl-C, and the signals by which programs set timeouts and shut down.
const SIGNALS: [c_int; 3] = [libc::SIGINT, libc::SIGALRM, libc::SIGTERM];

/// The handler that ours passes each signal on to.
static NEXT: [AtomicUsize; SIGNALS.len()] = [const { AtomicUsize::new(0) }; SIGNALS.len()];

/// The flag that a signal raises. It is replaced once raised but never freed, as a handler may
/// still be reading it.
static FLAG: AtomicPtr<Cancel> = AtomicPtr::new(null_mut());

type Handler = extern "C" fn(c_int);

fn flag() -> Option<&'static Cancel> {
    // SAFETY: the pointer is null or comes from a leaked box.
    unsafe { FLAG.load(SeqCst).as_ref() }
}

extern "C" fn notice(signal: c_int) {
    if let Some(at) = SIGNALS.iter().position(|&other| other == signal) {
        // SAFETY: before this was installed, `NEXT[at]` was set to a handler that takes no
        // `siginfo_t`.
        let next = unsafe { std::mem::transmute::<usize, Handler>(NEXT[at].load(SeqCst)) };
        // Python hears first, so whoever sees the flag finds the signal pending.
        next(signal);
    }
    if let Some(flag) = flag() {
        flag.cancel();
    }
}

/// While it lives, a signal that has a handler also raises `cancel`.
pub struct Hook {
    pub cancel: &'static Cancel,
    replaced: Vec<(c_int, libc::sigaction)>,
}

impl Hook {
    /// Gives `None` if a handler is in place that ours cannot stand before.
    pub fn take() -> Option<Self> {
        if flag().is_none_or(Cancel::is_cancelled) {
            FLAG.store(Box::into_raw(Box::default()), SeqCst);
        }

        // An early return drops the hook, which puts back the handlers replaced so far.
        let mut hook = Self {
            cancel: flag()?,
            replaced: Vec::new(),
        };
        let ours = notice as Handler as usize;
        for (signal, next) in SIGNALS.into_iter().zip(&NEXT) {
            // SAFETY: all zeros is a valid `sigaction`, and the call only fills it in.
            let mut old: libc::sigaction = unsafe { std::mem::zeroed() };
            let is_known = unsafe { libc::sigaction(signal, null(), &mut old) } == 0;

            // Python has no handler for such a signal, so there is nothing to stand before.
            if is_known && [libc::SIG_DFL, libc::SIG_IGN].contains(&old.sa_sigaction) {
                continue;
            }
            // Ours is left in place in a process that another thread forked during a call.
            if !is_known || old.sa_sigaction == ours || old.sa_flags & libc::SA_SIGINFO != 0 {
                return None;
            }

            next.store(old.sa_sigaction, SeqCst);
            let mut new = old;
            new.sa_sigaction = ours;
            // SAFETY: `notice` only uses atomics and calls the handler that it replaces.
            if unsafe { libc::sigaction(signal, &new, null_mut()) } != 0 {
                return None;
            }
            hook.replaced.push((signal, old));
        }
        Some(hook)
    }
}

impl Drop for Hook {
    fn drop(&mut self) {
        for (signal, old) in &self.replaced {
            // SAFETY: this puts back what was there.
            unsafe { libc::sigaction(*signal, old, null_mut()) };
        }
    }
}
