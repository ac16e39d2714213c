//! One part of the engine's work, in a box whose rim belongs to its neighbours.
//!
//! The regions are the pieces that the box and its rim hold, and the rules are kept for those. That
//! is stricter than they are for the whole image, and so keeps them there too.

use fastrand::Rng;
use toposhrink_encodings::RegionId;

use super::attempt::Attempt;
use super::field::{Field, Pixel, Stored};
use super::force::force;
use super::homes::Homes;
use super::moves::Deformation;
use super::pass::{Pass, Quota};
use super::schedule::Slab;
use crate::base::error::Error;
use crate::base::place::Stuck;
use crate::base::tuning::deform::tiles::Try;
use crate::base::tuning::deform::{LOSSY_WORK_DIVISOR, SEED};
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::Label;
use crate::image::labels::runs::{PerAxis, RunImage};
use crate::problem::labels::task::Task;
use crate::topology::labels::contacts::ContactAreas;
use crate::topology::labels::regions::LabelRegions;

/// What there is to know of a box besides its pixels.
pub(crate) struct Frame {
    /// Those inside the rim.
    pub slabs: PerAxis<Vec<Slab>>,
    /// The label that stands in the rim for what lies beyond a kept border.
    pub outside: Option<Label>,
    pub has_background: bool,
}

pub(crate) enum Goal<'a> {
    /// Make the pairs along `axis` equal. Those that are not due get no more than their own flips.
    Equalise {
        axis: usize,
        attempt: Try,
        is_due: &'a dyn Fn(Pixel) -> bool,
    },
    /// Make them equal whatever that breaks.
    Force { axis: usize },
    /// Polish, with this `share` of what the whole image may spend.
    Polish { share: f64 },
}

/// A box that has changed, with its rim.
pub(crate) struct Changed {
    pub image: LabelImage,
    /// The region that each pixel stands for, unless some were forced.
    pub regions: RunImage<RegionId>,
    pub forced: Option<Stuck>,
}

/// Works towards `goal` on `task.kept`, which includes the rim, while `task.original` does not.
pub(crate) fn deform_in_box(
    task: &Task<'_>,
    frame: &Frame,
    goal: &Goal<'_>,
) -> Result<Option<Changed>, Error> {
    let kept = task.kept;
    let before = LabelRegions::of(kept, task.settings.connects_at_corners());
    let (regions, forced) = match before.outside().0 {
        ..=0xff => run::<u8>(task, frame, &before, goal),
        0x100..=0xffff => run::<u16>(task, frame, &before, goal),
        _ => run::<u32>(task, frame, &before, goal),
    }?;
    if regions == before.runs {
        return Ok(None);
    }
    let values = regions.map(|_, region| kept.value_of(before.labels[region.index()]));
    Ok(Some(Changed {
        image: kept.with_runs(values),
        regions,
        forced,
    }))
}

fn run<T: Stored>(
    task: &Task<'_>,
    frame: &Frame,
    regions: &LabelRegions,
    goal: &Goal<'_>,
) -> Result<(RunImage<RegionId>, Option<Stuck>), Error> {
    let mut state = state_of::<T>(task, frame, regions);
    let mut forced = None;
    match *goal {
        Goal::Equalise {
            axis,
            attempt,
            is_due,
        } => {
            let pass = Pass::new(task, &frame.slabs, axis);
            let mut quota = quota_of(task, attempt);
            pass.equalise(&mut state, &mut Rng::with_seed(SEED), &mut quota, is_due)?;
        }
        Goal::Force { axis } => {
            let pass = Pass::new(task, &frame.slabs, axis);
            let pairs = pass.pairing.unequal(&state.field);
            forced = Some(pass.describe(&state, &pairs));
            let mut is_harmed = vec![false; task.kept.labels().len() + 1];
            force(&mut state, &pass, &pairs, &mut is_harmed);
        }
        Goal::Polish { share } => {
            let homes = Homes::of(&regions.runs, regions.labels.len(), &with_rim(frame));
            let mut attempt = Attempt::of_state(task, state, homes);
            let deficit = attempt.climb();
            attempt.anneal(deficit, share);
            state = attempt.state;
        }
    }
    Ok((state.field.to_runs_with_rim(), forced))
}

fn state_of<T: Stored>(task: &Task<'_>, frame: &Frame, regions: &LabelRegions) -> Deformation<T> {
    // No move gets at what lies beyond the rim, which has a number only so that it is no region.
    let contacts = ContactAreas::of(&regions.runs, regions.outside());
    let marked = |&label: &Label| match frame.outside {
        Some(outside) if outside == label => Label::OUTSIDE,
        _ => label,
    };
    let field = Field::with_rim(&regions.runs, frame.slabs.clone());
    let labels = regions.labels.iter().map(marked).collect();
    Deformation {
        has_background: frame.has_background,
        ..Deformation::new(task, field, &contacts, labels)
    }
}

fn quota_of(task: &Task<'_>, attempt: Try) -> Quota {
    let runs = task.kept.runs.all().len() as u64;
    let work = attempt.work.max(attempt.work_per_run * runs);
    let divisor = if task.settings.allow_loss {
        LOSSY_WORK_DIVISOR
    } else {
        1
    };
    Quota::new(work / divisor, attempt.rounds)
}

/// The slabs, with the rim taken to lie in the outermost cells.
fn with_rim(frame: &Frame) -> PerAxis<Vec<Slab>> {
    let slabs = frame.slabs.each_ref();
    slabs.map(|slabs| [&slabs[..1], slabs, &slabs[slabs.len() - 1..]].concat())
}
