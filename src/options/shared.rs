//! The settings that every engine has. The setters of [`Options`](crate::Options) and of
//! [`LabelOptions`](crate::LabelOptions) say what each means there.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::choices::{Anchor, Border, Connectivity, Keep};
use super::scale::Scale;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::stop::{Cancel, Stop};
use crate::base::tuning::PIXELS_WORTH_A_THREAD;

pub(crate) const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);
/// How far the IoU may lie below the bound, unless another is given.
pub const DEFAULT_BUDGET: f64 = 0.1;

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
    pub keep: Keep,
    /// If it was given.
    pub budget: Option<f64>,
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
            keep: Keep::default(),
            budget: None,
            within: None,
            min_area: 0,
            allow_loss: false,
            time_limit: DEFAULT_TIME_LIMIT,
            threads: 0,
            cancel: None,
            observer: None,
        }
    }

    /// What is wrong with them, whatever the image. A mask's scale `is_flat`.
    pub fn fault(&self, is_flat: bool) -> Option<&'static str> {
        let is_in_range = (0.0..=1.0).contains(&self.budget());
        let of_budget = (!is_in_range).then_some("the budget must be between 0 and 1");
        self.scale.fault(is_flat).or(of_budget)
    }

    pub fn budget(&self) -> f64 {
        self.budget.unwrap_or(DEFAULT_BUDGET)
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
