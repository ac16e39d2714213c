//! From a label image or a volume to a verified result.

use std::borrow::Cow;
use std::sync::OnceLock;
use std::time::Instant;

use tracing::info_span;

use super::memory::promise_for_labels;
use crate::base::error::{Error, Infeasibility};
use crate::base::fraction::Ratio;
use crate::base::parallel;
use crate::base::place::LabelRegion;
use crate::base::progress::Progress;
use crate::base::stop::Stop;
use crate::base::tuning::deform::RUNS_WORTH_A_THREAD;
use crate::baselines;
use crate::deform::engine::deform;
use crate::image::grid::Grid;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::options::labels::{LabelMethod, LabelOptions};
use crate::options::shared::Settings;
use crate::problem::labels::absorb::absorb_small;
use crate::problem::labels::census::Census;
use crate::problem::labels::counting;
use crate::problem::labels::task::Task;
use crate::result::answer::{Answer, Promise};
use crate::result::labels::ShrunkLabels;
use crate::topology::labels::graph::RegionGraph;
use crate::verify::labels::invariants::Invariants;
use crate::verify::labels::overlap::LabelOverlap;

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
        invariants: OnceLock::new(),
    };
    // What the engine and the verifier need of the input is made by whichever thread gets there
    // first.
    let (_, made) = parallel::join(
        run.has_two_threads(),
        || (run.census(), run.invariants()),
        || run.make(options.method, &stop),
    );
    let answer = made?;

    shared.report(Progress::Verifying);
    let _span = info_span!("verify").entered();
    let (overlap, verdict) = parallel::join(
        run.has_two_threads(),
        || LabelOverlap::of(image, &answer.image, &grid),
        || answer.verify(run.invariants(), &grid, shared),
    );
    let verdict = verdict?;
    let bound = run.bound();
    let meets_bound = Ratio::iou(overlap.intersection, overlap.union) >= bound;
    Ok(ShrunkLabels {
        image: answer.image,
        status: verdict.status(&answer.promise, meets_bound, shared),
        comparison: verdict.comparison,
        max_gap: verdict.max_gap,
        overlap,
        bound: bound.value(),
        regions: verdict.regions,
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

/// One call.
struct LabelRun<'a> {
    original: &'a LabelImage,
    /// The original less its small regions.
    kept: &'a LabelImage,
    grid: &'a Grid,
    settings: &'a Settings,
    census: OnceLock<(Census, Ratio)>,
    invariants: OnceLock<Invariants<'a>>,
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
    fn invariants(&self) -> &Invariants<'a> {
        self.invariants.get_or_init(|| {
            let _span = info_span!("invariants").entered();
            Invariants::of(self.kept, self.settings.border, self.settings.connectivity)
        })
    }

    fn make(&self, method: LabelMethod, stop: &Stop) -> Result<Answer, Error> {
        let baseline = |image| Answer {
            image,
            promise: Promise::None,
        };
        match method {
            LabelMethod::Mode => Ok(baseline(baselines::labels::mode(self.kept, self.grid))),
            LabelMethod::Nearest => Ok(baseline(baselines::labels::nearest(self.kept, self.grid))),
            LabelMethod::Deform => {
                let graph =
                    info_span!("label").in_scope(|| RegionGraph::of(self.kept, self.settings));
                let is_hopeless = self.is_hopeless(&graph)?;
                deform(&self.task(stop), &graph, is_hopeless)
            }
        }
    }

    fn task<'t>(&'t self, stop: &'t Stop) -> Task<'t> {
        let (census, bound) = self.census();
        Task {
            original: self.kept,
            kept: self.kept,
            grid: self.grid,
            census,
            bound: *bound,
            settings: self.settings,
            stop,
        }
    }

    /// Whether counting shows that something must be lost, which is an error unless that is allowed.
    fn is_hopeless(&self, graph: &RegionGraph) -> Result<bool, Error> {
        let most_holes = || {
            let betti = self.invariants().betti();
            betti.iter().map(|[_, _, holes]| *holes).max().unwrap_or(0)
        };
        let size = self.grid.size();
        let count = counting::rule_out(&graph.regions, &graph.contacts, most_holes, size);
        if count.is_none() || self.settings.allow_loss {
            return Ok(count.is_some());
        }
        Err(Error::Infeasible(Box::new(Infeasibility {
            regions: Vec::new(),
            count,
            reach_limited: false,
        })))
    }
}
