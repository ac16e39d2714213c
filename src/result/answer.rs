//! What an engine for labels hands back, the verifier's verdict on it, and the status that follows.

use toposhrink_encodings::RegionId;

use super::shrunk::Status;
use crate::base::error::Error;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::RunImage;
use crate::options::shared::Settings;
use crate::verify::gap::{self, Gap};
use crate::verify::labels::background::check_backgrounds;
use crate::verify::labels::claim::check_claim;
use crate::verify::labels::compare::{compare, count};
use crate::verify::labels::difference::LabelComparison;
use crate::verify::labels::invariants::Invariants;

/// A small image, not yet verified.
pub(crate) struct Answer {
    pub image: LabelImage,
    pub promise: Promise,
}

/// What an engine says of its image. One that the verifier finds broken is a bug.
pub(crate) enum Promise {
    /// Nothing, as of a baseline.
    None,
    /// The whole guarantee, with the input region that each cell stands for.
    Topology(RunImage<RegionId>),
    /// That each background id lies where it did. Some pairs were made equal against the rules.
    Forced,
}

/// What the verifier has found.
pub(crate) struct Verdict {
    pub comparison: LabelComparison,
    /// The input region that each cell stands for, if the guarantee is proven.
    pub regions: Option<LabelImage>,
    /// If `within` applies.
    pub max_gap: Option<Gap>,
}

impl Answer {
    /// Holds the image against the input, whose invariants are `before`.
    pub fn verify(
        &self,
        before: &Invariants<'_>,
        grid: &Grid,
        settings: &Settings,
    ) -> Result<Verdict, Error> {
        let after = Invariants::of(&self.image, settings.border, settings.connectivity);
        let (comparison, origins) = match &self.promise {
            Promise::Topology(regions) => {
                let origins = check_claim(before, &after, regions).map_err(Error::Internal)?;
                let comparison = LabelComparison {
                    before: count(before),
                    after: count(&after),
                    differences: Vec::new(),
                    is_certain: true,
                };
                (comparison, Some(origins))
            }
            Promise::None | Promise::Forced => compare(before, &after, Some(grid)),
        };
        if matches!(self.promise, Promise::None) {
            return Ok(Verdict {
                comparison,
                regions: None,
                max_gap: None,
            });
        }
        check_backgrounds(before.image, &self.image, grid, &[]).map_err(Error::Internal)?;
        let regions = origins.map(|origins| {
            let origin = |run: usize, _| origins[after.region_of_run[run].index()];
            LabelImage::of_regions(self.image.runs.map(origin))
        });
        let measure = |_| gap::between_invariants(before, &after, grid, settings.border);
        Ok(Verdict {
            comparison,
            regions,
            max_gap: settings.within.and_then(measure),
        })
    }
}

impl Verdict {
    /// The status of an image with this `promise`, whose IoU `meets_bound` or does not.
    pub fn status(&self, promise: &Promise, meets_bound: bool, settings: &Settings) -> Status {
        let keeps_within = self.max_gap.map(|gap| gap.cells) <= settings.within;
        match promise {
            Promise::None => Status::Unguaranteed,
            // Forcing can do no harm by chance. The verifier has then proven all that a claim would.
            _ if self.regions.is_none() => Status::Lossy,
            _ if meets_bound && keeps_within => Status::Optimal,
            _ => Status::Feasible,
        }
    }
}
