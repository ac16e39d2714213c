//! The settings of one call.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::choices::{Anchor, Border, Connectivity, Objective, Reach, Scale};
use super::method::Method;
use super::variant::{Encoding, Solver, Variant};
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::stop::{Cancel, Stop};
use crate::base::tuning::PIXELS_WORTH_A_THREAD;

#[derive(Clone)]
pub(crate) struct Observer(pub Arc<dyn Fn(Progress) + Send + Sync>);

impl fmt::Debug for Observer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Observer")
    }
}

/// The settings of [`downsample`](crate::downsample). Start from a scale and chain the rest.
///
/// ```
/// use toposhrink::{Objective, Options, Reach};
///
/// let options = Options::factor(8).objective(Objective::Paper).reach(Reach::Paper).exact(true);
/// assert!(options.validate().is_ok());
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) scale: Scale,
    pub(crate) anchor: Anchor,
    pub(crate) method: Method,
    pub(crate) objective: Objective,
    pub(crate) foreground_weight: f64,
    pub(crate) skeleton_bonus: Option<f64>,
    pub(crate) reach: Reach,
    pub(crate) max_reach: Option<usize>,
    pub(crate) within: Option<usize>,
    pub(crate) border: Border,
    pub(crate) connectivity: Connectivity,
    pub(crate) min_area: u64,
    pub(crate) allow_loss: bool,
    pub(crate) exact: bool,
    pub(crate) time_limit: Duration,
    pub(crate) threads: usize,
    pub(crate) variant: Variant,
    pub(crate) cancel: Option<Cancel>,
    pub(crate) observer: Option<Observer>,
}

impl Options {
    /// The time limit unless one is set.
    pub const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

    fn new(scale: Scale) -> Self {
        Self {
            scale,
            anchor: Anchor::default(),
            method: Method::default(),
            objective: Objective::default(),
            foreground_weight: 1.0,
            skeleton_bonus: None,
            reach: Reach::default(),
            max_reach: None,
            within: None,
            border: Border::default(),
            connectivity: Connectivity::default(),
            min_area: 0,
            allow_loss: false,
            exact: false,
            time_limit: Self::DEFAULT_TIME_LIMIT,
            threads: 0,
            variant: Variant::default(),
            cancel: None,
            observer: None,
        }
    }

    /// Divide both sides by `factor`, rounding up.
    pub fn factor(factor: usize) -> Self {
        Self::factors(factor, factor)
    }

    /// Divide the width by `across` and the height by `down`, rounding up.
    pub fn factors(across: usize, down: usize) -> Self {
        Self::new(Scale::Factors(across, down))
    }

    /// Shrink to exactly `width` x `height` cells, neither more than the input's.
    pub fn size(width: usize, height: usize) -> Self {
        Self::new(Scale::Size(width, height))
    }

    /// The corner where blocks start. Default: the top left.
    pub fn anchor(self, anchor: Anchor) -> Self {
        Self { anchor, ..self }
    }

    /// A baseline to run instead of the solver, for comparison. Default: the solver.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// What to maximise. Default: [`Objective::Iou`].
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// What a foreground point counts for under [`Objective::Paper`]: 0.001 to 1000, to three
    /// decimals. Default: 1.
    pub fn foreground_weight(self, foreground_weight: f64) -> Self {
        Self {
            foreground_weight,
            ..self
        }
    }

    /// What a covered skeleton pixel is worth, in pixels, under [`Objective::Centerline`]: 0 to a
    /// million. Default: 0.6 times the square root of a block's area.
    pub fn skeleton_bonus(self, pixels: f64) -> Self {
        Self {
            skeleton_bonus: Some(pixels),
            ..self
        }
    }

    /// How far a region may move. Default: [`Reach::Auto`].
    pub fn reach(self, reach: Reach) -> Self {
        Self { reach, ..self }
    }

    /// The most pixels that [`Reach::Auto`] may give a cell, at the start or by widening.
    /// Default: no limit.
    pub fn max_reach(self, pixels: usize) -> Self {
        Self {
            max_reach: Some(pixels),
            ..self
        }
    }

    /// Keeps thin parts in place: every region that has a pixel in a block must hold a cell within
    /// so many `cells` of it, across and down. At a fixed reach this can leave no result. Under
    /// [`Reach::Auto`] it gives way where it cannot be met, and
    /// [`Shrunk::max_gap`](crate::Shrunk::max_gap) says by how much. Default: no such rule.
    pub fn within(self, cells: usize) -> Self {
        Self {
            within: Some(cells),
            ..self
        }
    }

    /// What lies beyond the image. Default: [`Border::Background`].
    pub fn border(self, border: Border) -> Self {
        Self { border, ..self }
    }

    /// The foreground's connectivity. Default: [`Connectivity::Eight`].
    pub fn connectivity(self, connectivity: Connectivity) -> Self {
        Self {
            connectivity,
            ..self
        }
    }

    /// First remove the components, and fill the holes, that have fewer than `pixels`. Inner ones
    /// go first, and count towards those round them. Default: 0, which keeps everything.
    pub fn min_area(self, pixels: u64) -> Self {
        Self {
            min_area: pixels,
            ..self
        }
    }

    /// When not everything fits, give up small regions rather than fail. Default: `false`.
    pub fn allow_loss(self, allow_loss: bool) -> Self {
        Self { allow_loss, ..self }
    }

    /// Search until the result is proven best or time is up. Default: `false`, which spends a
    /// bounded effort that gives the same result on every run.
    pub fn exact(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    /// When to stop searching and return the best valid result so far. A search that has none by
    /// half of it turns to repair. Default: 60 seconds.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// The most threads to use, or 0, the default, for one on each core. It never changes the
    /// result, unless the time limit strikes.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// A handle by which another thread can end the search, as the time limit does.
    pub fn cancel(self, cancel: Cancel) -> Self {
        Self {
            cancel: Some(cancel),
            ..self
        }
    }

    /// Calls `observer` on the calling thread at each stage and each round of the search.
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self {
            observer: Some(Observer(Arc::new(observer))),
            ..self
        }
    }

    /// Whether the search goes on until it has a proof. varisat has no budgets to stop at.
    pub(crate) fn is_exact(&self) -> bool {
        self.exact || self.variant.solver == Solver::Varisat
    }

    /// Whether cells can be widened, and so whether [`within`](Self::within) can give way.
    pub(crate) fn has_automatic_reach(&self) -> bool {
        self.reach == Reach::Auto && self.variant.encoding == Encoding::Lazy
    }

    /// Starts the clock of a call.
    pub(crate) fn start_clock(&self) -> Stop {
        Stop::new(self.time_limit, self.cancel.clone())
    }

    pub(crate) fn report(&self, progress: Progress) {
        if let Some(observer) = &self.observer {
            observer.0(progress);
        }
    }

    /// Whether an image of so many `pixels` repays a second thread for independent stages.
    pub(crate) fn shares_stages(&self, pixels: usize) -> bool {
        pixels >= PIXELS_WORTH_A_THREAD && parallel::threads(self.threads) > 1
    }
}
