//! From a label image or a volume to a verified result.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use tracing::info_span;

use super::memory::promise_for_labels;
use super::small_regions::{numbered_as_given, without_small_regions};
use crate::base::error::{Error, Infeasibility};
use crate::base::fraction::Ratio;
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::stop::Stop;
use crate::base::tuning::deform::RUNS_WORTH_A_THREAD;
use crate::baselines;
use crate::deform::engine::deform;
use crate::image::grid::Grid;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::in_place::engine::InPlace;
use crate::options::choices::Keep;
use crate::options::labels::{LabelMethod, LabelOptions};
use crate::options::shared::Settings;
use crate::problem::labels::census::Census;
use crate::problem::labels::counting;
use crate::problem::labels::task::Task;
use crate::result::answer::{Answer, Promise, Verdict, Verifier};
use crate::result::labels::ShrunkLabels;
use crate::result::shrunk::Status;
use crate::topology::labels::graph::RegionGraph;
use crate::verify::in_place::kept::is_beyond;
use crate::verify::in_place::measure::{Before, Measured};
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
/// Where that does not fit, [`LabelOptions::keep`] asks for a result in place, which always exists.
///
/// ```
/// use toposhrink::{Keep, LabelImage, LabelOptions, downsample_labels};
///
/// // Mode pooling would lose the 2.
/// let image = LabelImage::flat(8, 1, &[1, 1, 1, 1, 1, 1, 1, 2])?;
/// let small = downsample_labels(&image, &LabelOptions::factor(3).keep(Keep::Ids))?;
/// assert_eq!(small.image.to_vec(|id| id), [1, 1, 2]);
/// # Ok::<(), toposhrink::Error>(())
/// ```
///
/// # Errors
/// - As for [`LabelGrid::new`], and [`Error::OutOfMemory`];
/// - [`Error::Infeasible`] if counting shows that the regions cannot fit;
/// - [`Error::Stuck`] if the effort ran out first, and [`Error::Unknown`] if the time did;
/// - [`Error::OverBudget`] if the result is beyond a budget that was given.
///
/// All but the first come up only under [`Keep::All`], without [`allow_loss`](LabelOptions::allow_loss).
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
        verifier: Verifier::new(&kept, &grid, shared),
    };
    // What the engine and the verifier need of the input is made by whichever thread gets there
    // first.
    let (_, made) = parallel::join(
        run.has_two_threads(),
        || run.prepare(),
        || run.make(options.method, &stop),
    );
    let answer = made?;
    let is_stopped = stop.is_due();

    shared.report(Progress::Verifying);
    let mut small = info_span!("verify").in_scope(|| run.certify(answer))?;
    small.is_cut_short = is_stopped && small.status == Status::Lossy;
    if let Some(budget) = shared.budget.filter(|_| small.is_over_budget()) {
        let (iou, bound) = small.budgeted();
        return Err(Error::OverBudget { iou, bound, budget });
    }
    // What Ctrl-C has cut short would be taken for all that fits.
    if small.status == Status::Lossy && shared.keep != Keep::All {
        stop.permit_loss()?;
    }
    small.removed = removed;
    small.elapsed = started.elapsed();
    Ok(small)
}

/// One call.
struct LabelRun<'a> {
    original: &'a LabelImage,
    /// The original less its small regions.
    kept: &'a LabelImage,
    grid: &'a Grid,
    settings: &'a Settings,
    census: OnceLock<(Census, Ratio)>,
    verifier: Verifier<'a>,
}

impl LabelRun<'_> {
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

    fn prepare(&self) {
        if self.settings.keep == Keep::All {
            self.census();
        }
        self.verifier.prepare();
    }

    /// Passes `answer` through the verifier.
    fn certify(&self, answer: Answer) -> Result<ShrunkLabels, Error> {
        let is_in_place =
            self.settings.keep != Keep::All || matches!(answer.promise, Promise::InPlace { .. });
        let (overlap, verdict) = parallel::join(
            self.has_two_threads() && !is_in_place,
            || (!is_in_place).then(|| LabelOverlap::of(self.original, &answer.image, self.grid)),
            || self.verifier.verify(&answer),
        );
        let verdict = verdict?;
        let (overlap, bound, is_best) = match overlap {
            Some(overlap) => {
                let bound = self.bound();
                (
                    overlap,
                    bound.value(),
                    Ratio::iou(overlap.intersection, overlap.union) >= bound,
                )
            }
            None => self.overlap_in_place(&answer, &verdict),
        };
        let budgeted = match &verdict.in_place {
            _ if self.is_as_given() => (overlap.iou(), bound),
            Some(measured) => (measured.kept.overlap.iou(), measured.kept.bound),
            None => (
                LabelOverlap::of(self.kept, &answer.image, self.grid).iou(),
                self.census().1.value(),
            ),
        };
        Ok(ShrunkLabels {
            status: verdict.status(&answer.promise, is_best, self.settings),
            keep: self.settings.keep,
            budget: self.settings.budget(),
            lost_labels: verdict.lost_labels(),
            objects: verdict.in_place.and_then(|measured| measured.kept.objects),
            whole_bound: match answer.promise {
                Promise::InPlace { whole_bound, .. } => whole_bound,
                _ => None,
            },
            image: answer.image,
            comparison: verdict.comparison,
            max_gap: verdict.max_gap,
            overlap,
            bound,
            budgeted,
            is_cut_short: false,
            regions: verdict.regions.map(|regions| self.numbered(regions)),
            removed: Vec::new(),
            grid: LabelGrid {
                inner: self.grid.clone(),
            },
            elapsed: Duration::ZERO,
        })
    }

    /// Regions of the image that is kept, under their numbers in the original.
    fn numbered(&self, regions: LabelImage) -> LabelImage {
        if self.is_as_given() {
            return regions;
        }
        numbered_as_given(&regions, [self.original, self.kept], self.settings)
    }

    fn is_as_given(&self) -> bool {
        std::ptr::eq(self.original, self.kept)
    }

    /// The best IoU with the original.
    fn bound(&self) -> Ratio {
        if self.is_as_given() {
            return self.census().1;
        }
        Census::of(self.original, self.grid).best_iou(self.original)
    }

    /// The overlap with the original, the best in place, and whether no better is to be had.
    fn overlap_in_place(&self, answer: &Answer, verdict: &Verdict) -> (LabelOverlap, f64, bool) {
        if let Some(Measured {
            kept, meets_bound, ..
        }) = verdict.in_place.as_ref().filter(|_| self.is_as_given())
        {
            let is_proven = matches!(answer.promise, Promise::InPlace { is_best: true, .. });
            return (kept.overlap, kept.bound, is_proven || *meets_bound);
        }
        let original = Before::of(self.original, Keep::Ids, self.settings.connectivity);
        let Measured {
            kept, meets_bound, ..
        } = original.measure(&answer.image, self.grid);
        (kept.overlap, kept.bound, meets_bound)
    }

    fn make(&self, method: LabelMethod, stop: &Stop) -> Result<Answer, Error> {
        let baseline = |image| Answer {
            image,
            promise: Promise::None,
        };
        match method {
            LabelMethod::Mode => Ok(baseline(baselines::labels::mode(self.kept, self.grid))),
            LabelMethod::Nearest => Ok(baseline(baselines::labels::nearest(self.kept, self.grid))),
            LabelMethod::Deform => match self.settings.keep {
                Keep::All => self.keep_all(stop),
                Keep::Objects => self.in_place(stop).keep_objects(),
                Keep::Ids => Ok(self.in_place(stop).keep_ids()),
            },
        }
    }

    fn in_place<'t>(&'t self, stop: &'t Stop) -> InPlace<'t> {
        InPlace {
            image: self.kept,
            grid: self.grid,
            settings: self.settings,
            stop,
        }
    }

    /// Deforms the image. Where losses are allowed and that loses more than shrinking in place would, it
    /// does that instead.
    fn keep_all(&self, stop: &Stop) -> Result<Answer, Error> {
        let graph = info_span!("label").in_scope(|| RegionGraph::of(self.kept, self.settings));
        let is_hopeless = self.is_hopeless(&graph)?;
        let task = self.task(stop);
        let deformed = deform(&task, &graph, is_hopeless)?;
        drop(graph);
        let keeps_all = matches!(deformed.promise, Promise::Topology(_));
        if !self.settings.allow_loss || (keeps_all && self.settings.budget.is_none()) {
            return Ok(deformed);
        }
        let iou = LabelOverlap::of(self.kept, &deformed.image, self.grid).iou();
        let is_within = !is_beyond(iou, task.bound.value(), self.settings.budget());
        let ids = deformed.image.labels().len();
        if is_within && ids == self.kept.labels().len() {
            return Ok(deformed);
        }
        let in_place = self.in_place(stop).keep_objects()?;
        stop.permit_loss()?;
        let is_as_good = is_within && ids >= in_place.image.labels().len();
        Ok(if is_as_good { deformed } else { in_place })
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
            let betti = self.verifier.invariants().betti();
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
