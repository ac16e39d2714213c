//! From a label image or a volume to a verified result.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::time::Instant;

use tracing::info_span;

use super::memory::promise_for_labels;
use super::paint::paint;
use crate::base::error::{Error, Infeasibility};
use crate::base::fraction::Ratio;
use crate::base::parallel;
use crate::base::place::LabelRegion;
use crate::base::progress::Progress;
use crate::base::stop::Stop;
use crate::base::tuning::deform::RUNS_WORTH_A_THREAD;
use crate::baselines;
use crate::deform::engine::{self, Deformed};
use crate::deform::task::{Start, Task};
use crate::image::grid::Grid;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::RunImage;
use crate::options::labels::{LabelMethod, LabelOptions};
use crate::options::shared::Settings;
use crate::problem::labels::absorb::absorb_small;
use crate::problem::labels::census::Census;
use crate::problem::labels::counting;
use crate::result::labels::ShrunkLabels;
use crate::result::shrunk::Status;
use crate::verify::gap::{self, Gap};
use crate::verify::labels::background::check_backgrounds;
use crate::verify::labels::claim::check_claim;
use crate::verify::labels::compare::{compare, count};
use crate::verify::labels::difference::LabelComparison;
use crate::verify::labels::overlap::LabelOverlap;
use crate::verify::labels::survey::Survey;

/// Shrinks a label image or a volume so that every label keeps its shape, and every region touches
/// exactly what it touched.
///
/// A *region* is a connected piece of one label. The background counts as one more.
///
/// 1. Each label has the same tree of components and holes, and in a volume the same tunnels.
/// 2. The same pairs of regions share a face, the background included.
/// 3. Labelled regions that did not touch, even at a corner, still do not.
///
/// ```
/// use toposhrink::{LabelImage, LabelOptions, downsample_labels};
///
/// // Two cells, with a gap of one pixel between them.
/// let pixels = [1, 1, 1, 1, 1, 0, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2].repeat(16);
/// let small = downsample_labels(&LabelImage::flat(16, 16, &pixels)?, &LabelOptions::factor(4))?;
/// assert_eq!(small.image.to_vec(|id| id)[..4], [1, 0, 2, 2]);
/// # Ok::<(), toposhrink::Error>(())
/// ```
///
/// # Errors
/// - As for [`LabelGrid::new`], and [`Error::OutOfMemory`];
/// - [`Error::Infeasible`] if counting shows that the regions cannot fit;
/// - [`Error::Stuck`] if the effort ran out first, and [`Error::Unknown`] if the time did. Under
///   [`allow_loss`](LabelOptions::allow_loss) none of these three comes up.
pub fn downsample_labels(
    image: &LabelImage,
    options: &LabelOptions,
) -> Result<ShrunkLabels, Error> {
    let started = Instant::now();
    let shared = &options.shared;
    let stop = shared.start_clock();
    let grid = LabelGrid::new(image, options)?.inner;
    let _memory = promise_for_labels(image, &grid, options)?;
    shared.report(Progress::Labelling);
    let (kept, removed) = without_small_regions(image, shared);
    let run = LabelRun {
        original: image,
        kept: &kept,
        grid: &grid,
        settings: shared,
        census: OnceLock::new(),
        survey: OnceLock::new(),
    };
    // What the engine and the verifier need of the input is made by whichever thread gets there
    // first.
    let (_, made) = parallel::join(
        run.has_two_threads(),
        || (run.census(), run.survey()),
        || run.make(options.method, &stop),
    );
    let (small, claim) = made?;

    shared.report(Progress::Verifying);
    let _span = info_span!("verify").entered();
    let (overlap, verdict) = parallel::join(
        run.has_two_threads(),
        || LabelOverlap::of(image, &small, &grid),
        || run.verify(&small, claim.as_ref(), options.method),
    );
    let Verdict {
        comparison,
        regions,
        max_gap,
    } = verdict?;
    let bound = run.bound();
    let iou = Ratio::iou(overlap.intersection, overlap.union);
    let has_given_way = max_gap.map(|gap| gap.cells) > shared.within;
    let status = if options.method != LabelMethod::Deform {
        Status::Unguaranteed
    } else if regions.is_none() {
        Status::Lossy
    } else if has_given_way || iou < bound {
        Status::Feasible
    } else {
        Status::Optimal
    };
    Ok(ShrunkLabels {
        image: small,
        status,
        comparison,
        max_gap,
        overlap,
        bound: bound.value(),
        regions,
        removed,
        grid: LabelGrid { inner: grid },
        elapsed: started.elapsed(),
    })
}

/// `image` less the regions below the minimum area, and those.
fn without_small_regions<'a>(
    image: &'a LabelImage,
    settings: &Settings,
) -> (Cow<'a, LabelImage>, Vec<LabelRegion>) {
    if settings.min_area <= 1 {
        return (Cow::Borrowed(image), Vec::new());
    }
    match absorb_small(image, settings) {
        (_, removed) if removed.is_empty() => (Cow::Borrowed(image), removed),
        (kept, removed) => (Cow::Owned(kept), removed),
    }
}

/// What the verifier has found.
struct Verdict {
    comparison: LabelComparison,
    /// The input region that each cell stands for, if the engine's result is proven to keep the
    /// guarantee.
    regions: Option<LabelImage>,
    /// If `within` applies.
    max_gap: Option<Gap>,
}

/// One call.
struct LabelRun<'a> {
    original: &'a LabelImage,
    /// The original less its small regions.
    kept: &'a LabelImage,
    grid: &'a Grid,
    settings: &'a Settings,
    census: OnceLock<(Census, Ratio)>,
    survey: OnceLock<Survey<'a>>,
}

impl<'a> LabelRun<'a> {
    fn has_two_threads(&self) -> bool {
        self.original.runs.all().len() >= RUNS_WORTH_A_THREAD
            && parallel::threads(self.settings.threads) > 1
    }

    /// What each block holds, and the best IoU that this allows. The engine aims for the image
    /// without its small regions: for overlap with the original, it would carve them out again.
    fn census(&self) -> &(Census, Ratio) {
        self.census.get_or_init(|| {
            let _span = info_span!("census").entered();
            let census = Census::of(self.kept, self.grid);
            let bound = census.best_iou(self.kept);
            (census, bound)
        })
    }

    /// The best IoU with the original.
    fn bound(&self) -> Ratio {
        if std::ptr::eq(self.original, self.kept) {
            return self.census().1;
        }
        Census::of(self.original, self.grid).best_iou(self.original)
    }

    /// What the verifier finds in the input.
    fn survey(&self) -> &Survey<'a> {
        self.survey.get_or_init(|| {
            let _span = info_span!("survey").entered();
            Survey::of(self.kept, self.settings.border, self.settings.connectivity)
        })
    }

    /// The small image and, if it is to keep the guarantee, the region that each cell stands for.
    fn make(
        &self,
        method: LabelMethod,
        stop: &Stop,
    ) -> Result<(LabelImage, Option<RunImage>), Error> {
        match method {
            LabelMethod::Mode => return Ok((baselines::labels::mode(self.kept, self.grid), None)),
            LabelMethod::Nearest => {
                return Ok((baselines::labels::nearest(self.kept, self.grid), None));
            }
            LabelMethod::Deform => {}
        }
        let start = info_span!("label").in_scope(|| Start::of(self.kept, self.settings));
        let most_holes = || {
            self.survey()
                .betti()
                .iter()
                .map(|[_, _, holes]| *holes)
                .max()
                .unwrap_or(0)
        };
        let count = counting::rule_out(
            &start.regions,
            &start.contacts,
            most_holes,
            self.grid.size(),
        );
        if count.is_some() && !self.settings.allow_loss {
            return Err(Error::Infeasible(Box::new(Infeasibility {
                regions: Vec::new(),
                count,
                reach_limited: false,
            })));
        }

        let (census, bound) = self.census();
        let task = Task {
            original: self.kept,
            kept: self.kept,
            grid: self.grid,
            census,
            bound: *bound,
            settings: self.settings,
            stop,
            is_hopeless: count.is_some(),
        };
        let Deformed {
            regions,
            labels,
            is_forced,
        } = engine::deform(&task, start)?;
        let small = paint(&task, &regions, &labels);
        Ok((small, (!is_forced).then_some(regions)))
    }

    /// With a `claim`, any difference is a bug.
    fn verify(
        &self,
        small: &LabelImage,
        claim: Option<&RunImage>,
        method: LabelMethod,
    ) -> Result<Verdict, Error> {
        let after = Survey::of(small, self.settings.border, self.settings.connectivity);
        let before = self.survey();
        let (comparison, origins) = match claim {
            Some(claim) => {
                let origins = check_claim(before, &after, claim).map_err(Error::Internal)?;
                let comparison = LabelComparison {
                    before: count(before),
                    after: count(&after),
                    differences: Vec::new(),
                    is_certain: true,
                };
                (comparison, Some(origins))
            }
            None => compare(before, &after, Some(self.grid)),
        };
        if method != LabelMethod::Deform {
            return Ok(Verdict {
                comparison,
                regions: None,
                max_gap: None,
            });
        }
        check_backgrounds(self.kept, small, self.grid, &[]).map_err(Error::Internal)?;
        let regions = origins.map(|origins| {
            let origin = |run: usize, _| origins[after.region_of_run[run] as usize];
            LabelImage::of_numbers(small.runs.map(origin))
        });
        let measure = |_| gap::between_surveys(before, &after, self.grid, self.settings.border);
        Ok(Verdict {
            comparison,
            regions,
            max_gap: self.settings.within.and_then(measure),
        })
    }
}
