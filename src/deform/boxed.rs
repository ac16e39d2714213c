//! One part of the engine's work, in a box whose rim belongs to its neighbours.
//!
//! The regions are the pieces that the box and its rim hold, and the rules are kept for those. That
//! is stricter than they are for the whole image, and so keeps them there too.

use fastrand::Rng;

use super::attempt::{Attempt, Effort, run_rounds};
use super::field::{Field, Site, Slab, Stored};
use super::homes::Homes;
use super::ledger::Ledger;
use super::moves::{Deformation, OUTSIDE};
use super::pass::{Pairing, settle_all};
use super::room::Room;
use super::task::Task;
use super::worth::Worth;
use crate::base::error::Error;
use crate::base::tuning::deform::tiles::Try;
use crate::base::tuning::deform::{LOSSY_WORK_DIVISOR, SEED};
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::{PerAxis, RunImage};
use crate::topology::labels::contacts::ContactAreas;
use crate::topology::labels::regions::LabelRegions;
use crate::topology::labels::simple::Adjacency;

/// What there is to know of a box besides its pixels.
pub(crate) struct Frame {
    /// Those inside the rim.
    pub slabs: PerAxis<Vec<Slab>>,
    /// The number of the label that stands in the rim for what lies beyond a kept border.
    pub outside: Option<u32>,
    pub has_background: bool,
}

pub(crate) enum Chore<'a> {
    /// Make the pairs along `axis` equal. Those that are not due get no more than their own flips.
    Settle {
        axis: usize,
        attempt: Try,
        is_due: &'a dyn Fn(Site) -> bool,
    },
    /// Polish, with this `share` of what the whole image may spend.
    Polish { share: f64 },
}

/// Does `chore` on `task.kept`, which includes the rim, while `task.original` does not. If that
/// changes anything, returns the new image and the region that each of its pixels stands for.
pub(crate) fn deform_in_box(
    task: &Task<'_>,
    frame: &Frame,
    chore: &Chore<'_>,
) -> Result<Option<(LabelImage, RunImage)>, Error> {
    let kept = task.kept;
    let regions = LabelRegions::of(kept, task.settings.connects_at_corners());
    let moved = match regions.outside() {
        ..=0xff => run::<u8>(task, frame, &regions, chore),
        0x100..=0xffff => run::<u16>(task, frame, &regions, chore),
        _ => run::<u32>(task, frame, &regions, chore),
    }?;
    if moved == regions.runs {
        return Ok(None);
    }
    let values = moved.map(|_, region| kept.value_of(regions.labels[region as usize]));
    Ok(Some((kept.with_runs(values), moved)))
}

fn run<T: Stored>(
    task: &Task<'_>,
    frame: &Frame,
    regions: &LabelRegions,
    chore: &Chore<'_>,
) -> Result<RunImage, Error> {
    let mut state = state_of::<T>(task, frame, regions);
    match *chore {
        Chore::Settle {
            axis,
            attempt,
            is_due,
        } => {
            let worth = Worth::new(task);
            let pairing = Pairing::along(&state.field, axis);
            let allow_loss = task.settings.allow_loss;
            let left = settle_all(&mut state, &worth, &pairing, task.stop, allow_loss)?;
            let (due, excused): (Vec<_>, _) = left.into_iter().partition(|&pair| is_due(pair));
            if !due.is_empty() {
                let mut rng = Rng::with_seed(SEED);
                let mut room = Room::new(&mut state, &worth, &pairing, &mut rng, due);
                room.excused.extend(excused);
                run_rounds(&mut room, task, effort_of(task, attempt), |_| {});
            }
        }
        Chore::Polish { share } => {
            let homes = Homes::of(&regions.runs, regions.labels.len(), &with_rim(frame));
            let mut attempt = Attempt::of_state(task, state, homes);
            let standing = attempt.quench();
            attempt.anneal(standing, share);
            state = attempt.state;
        }
    }
    Ok(state.field.to_runs_with_rim())
}

fn state_of<T: Stored>(task: &Task<'_>, frame: &Frame, regions: &LabelRegions) -> Deformation<T> {
    // No move gets at what lies beyond the rim, which has a number only so that it is no region.
    let contacts = ContactAreas::of(&regions.runs, regions.outside());
    let marked = |&label: &u32| match frame.outside {
        Some(outside) if outside == label => OUTSIDE,
        _ => label,
    };
    Deformation {
        field: Field::with_rim(&regions.runs, frame.slabs.clone()),
        ledger: Ledger::new(&contacts, regions.labels.len() + 1),
        labels: regions.labels.iter().map(marked).collect(),
        adjacency: Adjacency {
            is_volume: regions.runs.is_volume,
            connects_at_corners: task.settings.connects_at_corners(),
        },
        has_outside: frame.outside.is_some(),
        has_background: frame.has_background,
        within: None,
        work: 0,
    }
}

fn effort_of(task: &Task<'_>, attempt: Try) -> Effort {
    let runs = task.kept.runs.all().len() as u64;
    let work = attempt.work.max(attempt.work_per_run * runs);
    let divisor = if task.settings.allow_loss {
        LOSSY_WORK_DIVISOR
    } else {
        1
    };
    Effort {
        work: work / divisor,
        rounds: attempt.rounds,
    }
}

/// The slabs, with the rim taken to lie in the outermost cells.
fn with_rim(frame: &Frame) -> PerAxis<Vec<Slab>> {
    let slabs = frame.slabs.each_ref();
    slabs.map(|slabs| [&slabs[..1], slabs, &slabs[slabs.len() - 1..]].concat())
}
