//! The settings of one call on a mask.

use std::time::Duration;

use super::choices::{Anchor, Border, Connectivity, Objective, Reach};
use super::method::Method;
use super::scale::Scale;
use super::shared::{self, Settings};
use super::variant::{Encoding, Solver, Variant};
use crate::base::progress::Progress;
use crate::base::stop::Cancel;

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
    pub(crate) shared: Settings,
    pub(crate) method: Method,
    pub(crate) objective: Objective,
    pub(crate) foreground_weight: f64,
    pub(crate) skeleton_bonus: Option<f64>,
    pub(crate) reach: Reach,
    pub(crate) max_reach: Option<usize>,
    pub(crate) exact: bool,
    pub(crate) variant: Variant,
}

impl Options {
    /// The time limit unless one is set.
    pub const DEFAULT_TIME_LIMIT: Duration = shared::DEFAULT_TIME_LIMIT;

    pub(crate) fn at(scale: Scale) -> Self {
        Self {
            shared: Settings::at(scale),
            method: Method::default(),
            objective: Objective::default(),
            foreground_weight: 1.0,
            skeleton_bonus: None,
            reach: Reach::default(),
            max_reach: None,
            exact: false,
            variant: Variant::default(),
        }
    }

    /// Divide both sides by `factor`, rounding up.
    pub fn factor(factor: usize) -> Self {
        Self::factors(factor, factor)
    }

    /// Divide the width by `across` and the height by `down`, rounding up.
    pub fn factors(across: usize, down: usize) -> Self {
        Self::at(Scale::Factors([across, down, 1]))
    }

    /// Shrink to exactly `width` x `height` cells, neither more than the input's.
    pub fn size(width: usize, height: usize) -> Self {
        Self::at(Scale::Size([width, height, 1]))
    }

    /// The corner where blocks start. Default: the top left.
    pub fn anchor(mut self, anchor: Anchor) -> Self {
        self.shared.anchor = anchor;
        self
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
    pub fn within(mut self, cells: usize) -> Self {
        self.shared.within = Some(cells);
        self
    }

    /// What lies beyond the image. Default: [`Border::Background`].
    pub fn border(mut self, border: Border) -> Self {
        self.shared.border = border;
        self
    }

    /// The foreground's connectivity. Default: [`Connectivity::Eight`].
    pub fn connectivity(mut self, connectivity: Connectivity) -> Self {
        self.shared.connectivity = connectivity;
        self
    }

    /// First remove the components, and fill the holes, that have fewer than `pixels`. Inner ones
    /// go first, and count towards those round them. Default: 0, which keeps everything.
    pub fn min_area(mut self, pixels: u64) -> Self {
        self.shared.min_area = pixels;
        self
    }

    /// When not everything fits, give up small regions rather than fail. Default: `false`.
    pub fn allow_loss(mut self, allow_loss: bool) -> Self {
        self.shared.allow_loss = allow_loss;
        self
    }

    /// Makes it [`Error::OverBudget`](crate::Error::OverBudget) if the result's IoU is more than this
    /// below [`Shrunk::unconstrained_iou`](crate::Shrunk::unconstrained_iou): 0 to 1. Default: no limit.
    pub fn budget(mut self, budget: f64) -> Self {
        self.shared.budget = Some(budget);
        self
    }

    /// Search until the result is proven best or time is up. Default: `false`, which spends a
    /// bounded effort that gives the same result on every run.
    pub fn exact(self, exact: bool) -> Self {
        Self { exact, ..self }
    }

    /// When to stop searching and return the best valid result so far. A search that has none by
    /// half of it turns to repair. Default: 60 seconds.
    pub fn time_limit(mut self, time_limit: Duration) -> Self {
        self.shared.time_limit = time_limit;
        self
    }

    /// The most threads to use, or 0, the default, for one on each core. It never changes the
    /// result, unless the time limit strikes.
    pub fn threads(mut self, threads: usize) -> Self {
        self.shared.threads = threads;
        self
    }

    /// A handle by which another thread can end the search, as the time limit does.
    pub fn cancel(mut self, cancel: Cancel) -> Self {
        self.shared.cancel = Some(cancel);
        self
    }

    /// Calls `observer` on the calling thread at each stage and each round of the search.
    pub fn on_progress(mut self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.shared.observe(observer);
        self
    }

    /// Whether the search goes on until it has a proof. varisat has no budgets to stop at.
    pub(crate) fn is_exact(&self) -> bool {
        self.exact || self.variant.solver == Solver::Varisat
    }

    /// Whether cells can be widened, and so whether [`within`](Self::within) can give way.
    pub(crate) fn has_automatic_reach(&self) -> bool {
        self.reach == Reach::Auto && self.variant.encoding == Encoding::Lazy
    }
}
