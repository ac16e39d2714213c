//! Ending a search early.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use super::error::{Error, Shortfall};
use super::tuning::{GRACE, SEARCH_TIME_DIVISOR};

/// A shared flag that ends every search whose [`Options`](crate::Options) hold a clone of it.
#[derive(Clone, Debug, Default)]
pub struct Cancel {
    is_raised: Arc<AtomicBool>,
    forbids_loss: bool,
}

impl Cancel {
    /// A flag that is not yet raised.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// The same flag, but once it is raised nothing more is given up. A search that is allowed
    /// losses then fails as one that is not, where it would have finished at any price.
    #[cfg(any(feature = "cli", test))]
    pub(crate) fn forbidding_loss(&self) -> Self {
        Self {
            forbids_loss: true,
            ..self.clone()
        }
    }

    /// Raises the flag, for good.
    pub fn cancel(&self) {
        self.is_raised.store(true, Ordering::Relaxed);
    }

    /// Whether the flag is raised.
    #[must_use]
    pub fn is_cancelled(&self) -> bool {
        self.is_raised.load(Ordering::Relaxed)
    }
}

/// The time limit and the cancel flag of one call.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    deadline: Option<Instant>,
    halfway: Option<Instant>,
    cancel: Option<Cancel>,
    /// Whether work may run a little over.
    grace: bool,
    /// When such work first found the stop due. All of it shares one period of grace.
    overdue: Arc<OnceLock<Instant>>,
}

impl Stop {
    /// Starts the clock.
    pub fn new(limit: Duration, cancel: Option<Cancel>) -> Self {
        let now = Instant::now();
        Self {
            deadline: now.checked_add(limit),
            halfway: now.checked_add(limit / SEARCH_TIME_DIVISOR),
            cancel,
            ..Self::default()
        }
    }

    /// Why work must end now, if it must.
    pub fn reason(&self) -> Option<Shortfall> {
        if self.cancel.as_ref().is_some_and(Cancel::is_cancelled) {
            return Some(Shortfall::Cancelled);
        }
        self.deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
            .then_some(Shortfall::TimeLimit)
    }

    /// The error of a search that ends now with nothing to show.
    pub fn error(&self) -> Error {
        Error::Unknown(self.reason().unwrap_or(Shortfall::Effort))
    }

    /// Fails if a search must end now rather than give anything up.
    pub fn permit_loss(&self) -> Result<(), Error> {
        match &self.cancel {
            Some(cancel) if cancel.forbids_loss && cancel.is_cancelled() => Err(self.error()),
            _ => Ok(()),
        }
    }

    /// Whether work must end now.
    pub fn is_due(&self) -> bool {
        if self.reason().is_none() {
            return false;
        }
        !self.grace || self.overdue.get_or_init(Instant::now).elapsed() > GRACE
    }

    pub fn is_half_gone(&self) -> bool {
        self.halfway
            .is_some_and(|halfway| Instant::now() >= halfway)
    }

    /// The same with no time limit.
    pub fn without_deadline(&self) -> Self {
        Self::new(Duration::MAX, self.cancel.clone())
    }

    /// A stop that comes a moment later, for turning what a search has reached into a valid result.
    pub fn with_grace(&self) -> Self {
        Self {
            grace: true,
            ..self.clone()
        }
    }
}
