//! The settings of one call on a label image or a volume.

use std::time::Duration;

use super::choices::{Anchor, Border, Connectivity, Keep};
use super::scale::Scale;
use super::shared::Settings;
use crate::base::error::Error;
use crate::base::named::named;
use crate::base::parse::parsed_by_name;
use crate::base::progress::Progress;
use crate::base::stop::Cancel;

/// How a small label image is made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LabelMethod {
    /// The engine, which keeps what [`LabelOptions::keep`] asks for.
    #[default]
    Deform,
    /// The commonest id of each block.
    Mode,
    /// The first pixel of each block.
    Nearest,
}

named!(LabelMethod, { Deform => "deform", Mode => "mode", Nearest => "nearest" });
parsed_by_name!(LabelMethod, "the method for labels and volumes");

/// The settings of [`downsample_labels`](crate::downsample_labels). Start from a scale and chain
/// the rest. A flat image has a depth of 1.
#[derive(Clone, Debug)]
#[must_use]
pub struct LabelOptions {
    pub(crate) shared: Settings,
    pub(crate) method: LabelMethod,
}

impl LabelOptions {
    pub(crate) fn at(scale: Scale) -> Self {
        Self {
            shared: Settings::at(scale),
            method: LabelMethod::default(),
        }
    }

    /// Divide every side by `factor`, rounding up.
    pub fn factor(factor: usize) -> Self {
        Self::factors(factor, factor, factor)
    }

    /// Divide the width, the height and the depth each by its own factor, rounding up.
    pub fn factors(x: usize, y: usize, z: usize) -> Self {
        Self::at(Scale::Factors([x, y, z]))
    }

    /// Shrink to exactly this size, no side of which may be above the input's.
    pub fn size(width: usize, height: usize, depth: usize) -> Self {
        Self::at(Scale::Size([width, height, depth]))
    }

    /// What to promise. Under the two that shrink in place, [`border`](Self::border),
    /// [`within`](Self::within) and [`allow_loss`](Self::allow_loss) have no effect. Default:
    /// [`Keep::All`].
    pub fn keep(mut self, keep: Keep) -> Self {
        self.shared.keep = keep;
        self
    }

    /// How far the IoU may lie below the bound: 0 to 1. Default: 0.1, to which a result that keeps
    /// everything is held only if it is given.
    pub fn budget(mut self, budget: f64) -> Self {
        self.shared.budget = Some(budget);
        self
    }

    /// The corner where blocks start. Default: the top left.
    pub fn anchor(mut self, anchor: Anchor) -> Self {
        self.shared.anchor = anchor;
        self
    }

    /// A baseline to run instead of the engine, for comparison. Default: the engine.
    pub fn method(self, method: LabelMethod) -> Self {
        Self { method, ..self }
    }

    /// What lies beyond the image. Under [`Border::Keep`] that is a region of its own, so exactly
    /// the regions on the edge stay there. Default: [`Border::Background`].
    pub fn border(mut self, border: Border) -> Self {
        self.shared.border = border;
        self
    }

    /// How the pixels of a label connect. In a volume [`Connectivity::Eight`], the default, stands
    /// for 26 neighbours and [`Connectivity::Four`] for 6.
    pub fn connectivity(mut self, connectivity: Connectivity) -> Self {
        self.shared.connectivity = connectivity;
        self
    }

    /// First join each region, and each pocket of background, that has fewer than `pixels` to the
    /// neighbour that it shares most faces with. Default: 0, which keeps everything.
    pub fn min_area(mut self, pixels: u64) -> Self {
        self.shared.min_area = pixels;
        self
    }

    /// Keeps thin parts in place: every region that has a pixel in a block, the background
    /// included, is to hold a cell within so many `cells` of it along each axis. The rule gives way
    /// where no room is found for it, and [`ShrunkLabels::max_gap`](crate::ShrunkLabels::max_gap)
    /// says by how much. Default: no such rule.
    pub fn within(mut self, cells: usize) -> Self {
        self.shared.within = Some(cells);
        self
    }

    /// When not everything fits, change some shapes and contacts rather than fail. Such a result
    /// stays within the budget, and has as many ids as under [`Keep::Objects`]. Default: `false`.
    pub fn allow_loss(mut self, allow_loss: bool) -> Self {
        self.shared.allow_loss = allow_loss;
        self
    }

    /// When to stop. A result that has its size by then is returned as it is. Default: 60 seconds.
    pub fn time_limit(mut self, time_limit: Duration) -> Self {
        self.shared.time_limit = time_limit;
        self
    }

    /// As [`Options::threads`](crate::Options::threads).
    pub fn threads(mut self, threads: usize) -> Self {
        self.shared.threads = threads;
        self
    }

    /// As [`Options::cancel`](crate::Options::cancel).
    pub fn cancel(mut self, cancel: Cancel) -> Self {
        self.shared.cancel = Some(cancel);
        self
    }

    /// Calls `observer` on the calling thread at each stage, and now and then within a pass.
    pub fn on_progress(mut self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.shared.observe(observer);
        self
    }

    /// Checks what can be checked without an image.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] for a factor or a side of 0, or a budget out of range.
    pub fn validate(&self) -> Result<(), Error> {
        match self.shared.fault(false) {
            Some(fault) => Err(Error::InvalidOption(fault.to_owned())),
            None => Ok(()),
        }
    }
}
