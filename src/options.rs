//! Everything that a caller can choose, each with its default and its range.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::{Cancel, Error, Mask, Progress, baselines::Method, lab::Variant};

/// Gives a field-less enum the names that the command line and reports use: `ALL`, `name`,
/// `Display` and `FromStr`.
macro_rules! named {
    ($type:ident, $what:literal, { $($variant:ident => $name:literal),+ $(,)? }) => {
        impl $type {
            /// Every value.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name on the command line and in reports.
            #[must_use]
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::Error;

            fn from_str(text: &str) -> Result<Self, $crate::Error> {
                Self::ALL.iter().copied().find(|value| value.name() == text).ok_or_else(|| {
                    $crate::Error::InvalidOption(format!("{} must be one of {}, not {text:?}", $what, [$($name),+].join(", ")))
                })
            }
        }
    };
}
pub(crate) use named;

/// What makes one valid result better than another.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// Intersection over union of the foreground, in input pixels. It maximises Dice too.
    #[default]
    Iou,
    /// Chen and Peng's windowed count of the pixels whose region a cell takes.
    Paper,
    /// Overlap plus a bonus for covering the skeleton, so that thin structures keep their length.
    Centerline,
}
named!(Objective, "the objective", { Iou => "iou", Paper => "paper", Centerline => "centerline" });

/// How far from its block a cell may look for the region that it takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reach {
    /// Start at [`Reach::Paper`] and widen where that leaves no answer.
    #[default]
    Auto,
    /// A quarter of a block, rounded down, for every cell.
    Paper,
    /// This many pixels across and down, for every cell.
    Fixed(usize, usize),
}

/// What lies beyond the image.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Border {
    /// An endless background, which joins all background that touches the edge.
    #[default]
    Background,
    /// Nothing. Regions are taken inside the image, and exactly those that touch its edge still do.
    Keep,
}
named!(Border, "the border", { Background => "background", Keep => "keep" });

/// Which foreground pixels are neighbours. The background always has the other connectivity.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Connectivity {
    /// Those that share an edge.
    Four,
    /// Those that share an edge or a vertex.
    #[default]
    Eight,
}
named!(Connectivity, "the connectivity", { Four => "4", Eight => "8" });

/// The corner where blocks start. Partial blocks lie along the two far sides.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Anchor {
    /// As images are read.
    #[default]
    TopLeft,
    /// As ROS maps are placed.
    BottomLeft,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scale {
    Factors(usize, usize),
    Size(usize, usize),
}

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
        Self { foreground_weight, ..self }
    }

    /// What a covered skeleton pixel is worth, in pixels, under [`Objective::Centerline`]: 0 to a
    /// million. Default: 0.6 times the square root of a block's area.
    pub fn skeleton_bonus(self, pixels: f64) -> Self {
        Self { skeleton_bonus: Some(pixels), ..self }
    }

    /// How far a region may move. Default: [`Reach::Auto`].
    pub fn reach(self, reach: Reach) -> Self {
        Self { reach, ..self }
    }

    /// The most pixels that [`Reach::Auto`] may give a cell, at the start or by widening.
    /// Default: no limit.
    pub fn max_reach(self, pixels: usize) -> Self {
        Self { max_reach: Some(pixels), ..self }
    }

    /// What lies beyond the image. Default: [`Border::Background`].
    pub fn border(self, border: Border) -> Self {
        Self { border, ..self }
    }

    /// The foreground's connectivity. Default: [`Connectivity::Eight`].
    pub fn connectivity(self, connectivity: Connectivity) -> Self {
        Self { connectivity, ..self }
    }

    /// First remove the components, and fill the holes, that have fewer than `pixels`. Inner ones go first, and
    /// count towards those round them. Default: 0, which keeps everything.
    pub fn min_area(self, pixels: u64) -> Self {
        Self { min_area: pixels, ..self }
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
        Self { cancel: Some(cancel), ..self }
    }

    /// Calls `observer` on the calling thread at each stage and each round of the search.
    pub fn on_progress(self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Observer(Arc::new(observer))), ..self }
    }

    /// Whether the search goes on until it has a proof. varisat has no budgets to stop at.
    pub(crate) fn is_exact(&self) -> bool {
        self.exact || self.variant.solver == crate::lab::Solver::Varisat
    }

    pub(crate) fn report(&self, progress: Progress) {
        if let Some(observer) = &self.observer {
            observer.0(progress);
        }
    }

    /// Whether `mask` is large enough for independent stages to repay a second thread.
    pub(crate) fn shares_stages_of(&self, mask: &Mask) -> bool {
        mask.width() * mask.height() >= 1 << 22 && crate::parallel::threads(self.threads) > 1
    }

    /// Checks what can be checked without a mask.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] for a value out of range, or one that the other options would ignore.
    pub fn validate(&self) -> Result<(), Error> {
        let fault = match self.scale {
            Scale::Factors(0, _) | Scale::Factors(_, 0) => "a factor must be at least 1",
            Scale::Size(0, _) | Scale::Size(_, 0) => "a size must be at least 1x1",
            _ if !(0.001..=1000.0).contains(&self.foreground_weight) => {
                "the foreground weight must be between 0.001 and 1000"
            }
            _ if self.foreground_weight != 1.0 && self.objective != Objective::Paper => {
                "the foreground weight applies only to the paper objective"
            }
            _ if self.skeleton_bonus.is_some_and(|bonus| !(0.0..=1e6).contains(&bonus)) => {
                "the skeleton bonus must be between 0 and 1000000"
            }
            _ if self.skeleton_bonus.is_some() && self.objective != Objective::Centerline => {
                "the skeleton bonus applies only to the centerline objective"
            }
            _ if self.max_reach.is_some() && self.reach != Reach::Auto => {
                "the maximum reach applies only to the automatic reach"
            }
            _ => return crate::lab::validate(self),
        };
        Err(Error::InvalidOption(fault.to_owned()))
    }
}
