//! What an engine for labels hands back, the verifier's verdict on it, and the status that follows.

use std::sync::OnceLock;

use toposhrink_encodings::RegionId;
use tracing::info_span;

use super::shrunk::Status;
use crate::base::error::Error;
use crate::image::grid::Grid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::RunImage;
use crate::options::choices::Keep;
use crate::options::shared::Settings;
use crate::verify::gap::{self, Gap};
use crate::verify::in_place::measure::{Before, Measured};
use crate::verify::labels::background::check_backgrounds;
use crate::verify::labels::claim::check_claim;
use crate::verify::labels::compare::{compare, count};
use crate::verify::labels::difference::{
    LabelChange, LabelComparison, LabelDifference, LabelTopology,
};
use crate::verify::labels::invariants::Invariants;
use crate::verify::labels::locate::vanished;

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
    /// That nothing has moved, and the IoU is within the budget.
    InPlace {
        /// Whether it has proven that no image in place with as many ids has a higher IoU.
        is_best: bool,
        /// The most objects that can be whole, if it has looked for them.
        whole_bound: Option<u64>,
    },
}

/// What the verifier has found.
pub(crate) struct Verdict {
    pub comparison: LabelComparison,
    /// The input region that each cell stands for, if the guarantee is proven or objects are kept.
    pub regions: Option<LabelImage>,
    /// If `within` applies.
    pub max_gap: Option<Gap>,
    /// If the image was made in place, or is to be judged so.
    pub in_place: Option<Measured>,
    /// Whether all that was asked for is kept.
    is_lossless: bool,
}

/// The verifier's side of one call.
pub(crate) struct Verifier<'a> {
    input: &'a LabelImage,
    grid: &'a Grid,
    settings: &'a Settings,
    invariants: OnceLock<Invariants<'a>>,
    before: OnceLock<Before<'a>>,
}

impl<'a> Verifier<'a> {
    pub fn new(input: &'a LabelImage, grid: &'a Grid, settings: &'a Settings) -> Self {
        Self {
            input,
            grid,
            settings,
            invariants: OnceLock::new(),
            before: OnceLock::new(),
        }
    }

    /// Measures the input, which can be done while the engine is at work.
    pub fn prepare(&self) {
        match self.settings.keep {
            Keep::All => _ = self.invariants(),
            Keep::Objects | Keep::Ids => _ = self.before(),
        }
    }

    pub fn invariants(&self) -> &Invariants<'a> {
        self.invariants.get_or_init(|| {
            let _span = info_span!("invariants").entered();
            Invariants::of(self.input, self.settings.border, self.settings.connectivity)
        })
    }

    fn before(&self) -> &Before<'a> {
        let Settings {
            keep, connectivity, ..
        } = *self.settings;
        self.before
            .get_or_init(|| Before::of(self.input, keep, connectivity))
    }

    pub fn verify(&self, answer: &Answer) -> Result<Verdict, Error> {
        let Answer { image, promise } = answer;
        if !matches!(promise, Promise::None) {
            check_backgrounds(self.input, image, self.grid, &[]).map_err(Error::Internal)?;
        }
        if self.settings.keep != Keep::All {
            return Ok(self.by_counts(image, self.measure(answer)?));
        }
        let mut verdict = self.by_topology(answer)?;
        if matches!(promise, Promise::InPlace { .. }) {
            verdict.in_place = Some(self.measure(answer)?);
        }
        Ok(verdict)
    }

    fn by_topology(&self, Answer { image, promise }: &Answer) -> Result<Verdict, Error> {
        let Settings {
            border,
            connectivity,
            within,
            ..
        } = *self.settings;
        let before = self.invariants();
        let after = Invariants::of(image, border, connectivity);
        let (comparison, origins) = if let Promise::Topology(regions) = promise {
            let origins = check_claim(before, &after, regions).map_err(Error::Internal)?;
            let comparison = LabelComparison {
                before: count(before),
                after: count(&after),
                differences: Vec::new(),
                is_certain: true,
            };
            (comparison, Some(origins))
        } else {
            compare(before, &after, Some(self.grid))
        };
        let is_of_engine = !matches!(promise, Promise::None);
        let regions = origins.filter(|_| is_of_engine).map(|origins| {
            let origin = |run: usize, _| origins[after.region_of_run[run].index()];
            LabelImage::of_regions(image.runs.map(origin))
        });
        let measure = |_| gap::between_invariants(before, &after, self.grid, border);
        Ok(Verdict {
            comparison,
            // Forcing can do no harm by chance. The verifier has then proven all that a claim would.
            is_lossless: regions.is_some(),
            regions,
            max_gap: within.filter(|_| is_of_engine).and_then(measure),
            in_place: None,
        })
    }

    /// Measures an answer in place, and holds it to that promise if it makes it.
    fn measure(&self, Answer { image, promise }: &Answer) -> Result<Measured, Error> {
        let measured = self.before().measure(image, self.grid);
        let Promise::InPlace { whole_bound, .. } = *promise else {
            return Ok(measured);
        };
        let kept = &measured.kept;
        let fault = if let Some(place) = kept.moved_at {
            format!("the cell at {place} holds what its block has none of")
        } else if !kept.is_within(self.settings.budget()) {
            format!(
                "an IoU of {} is beyond the budget, below {}",
                kept.overlap.iou(),
                kept.bound
            )
        } else if kept.objects.as_ref().map(|objects| objects.whole) > whole_bound {
            "more objects are whole than were said to fit".to_owned()
        } else {
            return Ok(measured);
        };
        Err(Error::Internal(format!("the verifier found that {fault}")))
    }

    /// The verdict where shapes and contacts are not promised, and so are not looked at.
    fn by_counts(&self, image: &LabelImage, mut measured: Measured) -> Verdict {
        let counts = |image: &LabelImage, components| LabelTopology {
            labels: image.labels().len() as u64,
            components,
            ..LabelTopology::default()
        };
        let lost = &measured.kept.lost_labels;
        Verdict {
            comparison: LabelComparison {
                before: counts(self.input, measured.components[0]),
                after: counts(image, measured.components[1]),
                differences: vanished(self.input, lost),
                is_certain: false,
            },
            regions: measured.origins.take().map(LabelImage::of_regions),
            max_gap: None,
            is_lossless: measured.kept.is_lossless(),
            in_place: Some(measured),
        }
    }
}

impl Verdict {
    pub fn lost_labels(&self) -> Vec<i128> {
        let lost = |found: &LabelDifference| match found.change {
            LabelChange::Vanished(id) => Some(id),
            _ => None,
        };
        self.comparison
            .differences
            .iter()
            .filter_map(lost)
            .collect()
    }

    /// The status of an image with this `promise`, whose IoU `is_best` by proof or is not.
    pub fn status(&self, promise: &Promise, is_best: bool, settings: &Settings) -> Status {
        let keeps_within = self.max_gap.map(|gap| gap.cells) <= settings.within;
        // A proof in place says nothing of images that keep everything by moving.
        let is_best = is_best && (settings.keep != Keep::All || self.in_place.is_none());
        match promise {
            Promise::None => Status::Unguaranteed,
            _ if !self.is_lossless => Status::Lossy,
            _ if is_best && keeps_within => Status::Optimal,
            _ => Status::Feasible,
        }
    }
}
