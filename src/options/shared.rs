//! The settings that every engine has. The setters of [`Options`](crate::Options) and of
//! [`LabelOptions`](crate::LabelOptions) say what each means there.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::choices::{Anchor, Border, Connectivity};
use super::scale::Scale;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::stop::{Cancel, Stop};
use crate::base::tuning::PIXELS_WORTH_A_THREAD;

pub(crate) const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

#[derive(Clone)]
struct Observer(Arc<dyn Fn(Progress) + Send + Sync>);

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub scale: Scale,
    pub anchor: Anchor,
    pub border: Border,
    pub connectivity: Connectivity,
    pub within: Option<usize>,
    pub min_area: u64,
    pub allow_loss: bool,
    pub time_limit: Duration,
    pub threads: usize,
    pub cancel: Option<Cancel>,
    observer: Option<Observer>,
}

impl Settings {
    /// The defaults.
    pub fn at(scale: Scale) -> Self {
        Self {
            scale,
            anchor: Anchor::default(),
            border: Border::default(),
            connectivity: Connectivity::default(),
            within: None,
            min_area: 0,
            allow_loss: false,
            time_limit: DEFAULT_TIME_LIMIT,
            threads: 0,
            cancel: None,
            observer: None,
        }
    }

    pub fn observe(&mut self, observer: impl Fn(Progress) + Send + Sync + 'static) {
        self.observer = Some(Observer(Arc::new(observer)));
    }

    pub fn report(&self, progress: Progress) {
        if let Some(observer) = &self.observer {
            observer.0(progress);
        }
    }

    /// Starts the clock of a call.
    pub fn start_clock(&self) -> Stop {
        Stop::new(self.time_limit, self.cancel.clone())
    }

    /// Whether pixels of the foreground, or of a label, that share only a corner are neighbours.
    pub fn connects_at_corners(&self) -> bool {
        self.connectivity == Connectivity::Eight
    }

    /// Whether an image of so many `pixels` repays a second thread for independent stages.
    pub fn shares_stages(&self, pixels: usize) -> bool {
        pixels >= PIXELS_WORTH_A_THREAD && parallel::threads(self.threads) > 1
    }
}
