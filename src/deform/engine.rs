//! Choosing the effort and the type of a pixel, and what to do when something must be lost.

use tracing::info_span;

use super::attempt::{Attempt, Effort};
use super::field::Stored;
use super::standing::Standing;
use super::task::{Start, Task};
use crate::base::error::Error;
use crate::base::tuning::deform::{self, LOSSY_ROUNDS, WORK_PER_RUN};
use crate::image::labels::runs::RunImage;

/// A small image, not yet verified.
pub(crate) struct Deformed {
    pub regions: RunImage,
    /// The number of each region's label.
    pub labels: Vec<u32>,
    /// If not, the regions are those of the start.
    pub is_forced: bool,
}

pub(crate) fn deform(task: &Task<'_>, start: Start) -> Result<Deformed, Error> {
    let _span = info_span!("deform").entered();
    match start.regions.outside() {
        ..=0xff => deform_in::<u8>(task, &start),
        0x100..=0xffff => deform_in::<u16>(task, &start),
        _ => deform_in::<u32>(task, &start),
    }
}

fn full_effort(task: &Task<'_>) -> Effort {
    let least = if task.kept.is_volume() {
        deform::VOLUME_WORK
    } else {
        deform::FLAT_WORK
    };
    let work = least.max(WORK_PER_RUN * task.kept.runs.all().len() as u64);
    Effort {
        work: match task.settings.allow_loss {
            _ if task.is_hopeless => 0,
            true if task.kept.is_volume() => work / deform::LOSSY_WORK_DIVISOR,
            _ => work,
        },
        rounds: deform::MOST_ROUNDS,
    }
}

fn deform_in<T: Stored>(task: &Task<'_>, start: &Start) -> Result<Deformed, Error> {
    let mut effort = full_effort(task);
    let mut whole = Attempt::<T>::new(task, start);
    let descent = whole.descend(&mut effort);
    let has_no_room = matches!(descent, Ok(false) | Err(Error::Stuck(_)));
    if has_no_room
        && !task.stop.is_due()
        && let Some(dropped) = Attempt::<T>::by_dropping(task, start)
    {
        return Ok(polished(dropped));
    }
    if descent? {
        return Ok(polished(whole));
    }

    let first = Forced::after(whole, &mut effort)?;
    let Forced {
        mut attempt,
        standing,
    } = least_wrecked::<T>(task, start, first)?;
    attempt.anneal(standing, 1.0);
    Ok(result_of(attempt))
}

/// Pushing for room that is not there wrecks the picture. If it has in the `first` attempt, others
/// force their pairs sooner. Returns the one that overlaps most.
pub(super) fn least_wrecked<'t, T: Stored>(
    task: &'t Task<'t>,
    start: &Start,
    first: Forced<'t>,
) -> Result<Forced<'t>, Error> {
    let mut best = first;
    for rounds in LOSSY_ROUNDS {
        if best.gap() <= deform::WRECKED_GAP {
            break;
        }
        task.stop.permit_loss()?;
        if task.stop.is_due() {
            break;
        }
        let mut effort = Effort { work: 0, rounds };
        let mut whole = Attempt::<T>::new(task, start);
        whole.descend(&mut effort)?;
        let next = Forced::after(whole, &mut effort)?;
        if next.gap() < best.gap() {
            best = next;
        }
    }
    Ok(best)
}

/// An attempt that has reached the size against the rules, and has taken the sure gains.
pub(super) struct Forced<'t> {
    attempt: Attempt<'t, u32>,
    standing: Standing,
}

impl<'t> Forced<'t> {
    /// Takes an `attempt` through the passes that are left after its descent has stopped.
    pub fn after<T: Stored>(attempt: Attempt<'t, T>, effort: &mut Effort) -> Result<Self, Error> {
        let mut attempt = attempt.relabelled();
        while !attempt.descend(effort)? {
            attempt = attempt.relabelled();
        }
        let standing = attempt.quench();
        Ok(Self { attempt, standing })
    }

    pub fn gap(&self) -> f64 {
        self.attempt.gap(&self.standing)
    }
}

fn polished<T: Stored>(mut attempt: Attempt<'_, T>) -> Deformed {
    let standing = attempt.quench();
    attempt.anneal(standing, 1.0);
    result_of(attempt)
}

fn result_of<T: Stored>(attempt: Attempt<'_, T>) -> Deformed {
    Deformed {
        regions: attempt.state.field.to_runs(),
        labels: attempt.state.labels,
        is_forced: attempt.is_forced,
    }
}
