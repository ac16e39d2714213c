//! Choosing the effort and the type of a pixel, and what to do when something must be lost.

use tracing::info_span;

use super::attempt::{Attempt, Effort};
use super::field::Stored;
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
        work: match task.options.allow_loss {
            _ if task.is_hopeless => 0,
            true if task.kept.is_volume() => work / deform::LOSSY_WORK_DIVISOR,
            _ => work,
        },
        rounds: deform::MOST_ROUNDS,
    }
}

fn deform_in<T: Stored>(task: &Task<'_>, start: &Start) -> Result<Deformed, Error> {
    let mut effort = full_effort(task);
    // Pushing for room that is not there wrecks the picture. If it has, the pairs are forced
    // sooner.
    let mut fewer_rounds = LOSSY_ROUNDS.into_iter();
    loop {
        let mut whole = Attempt::<T>::new(task, start);
        if whole.descend(&mut effort)? {
            let standing = whole.quench();
            whole.anneal(standing, 1.0);
            return Ok(result_of(whole));
        }
        let mut forced = whole.relabelled();
        while !forced.descend(&mut effort)? {
            forced = forced.relabelled();
        }
        let standing = forced.quench();
        match fewer_rounds.next() {
            Some(rounds) if forced.gap(&standing) > deform::WRECKED_GAP && !task.stop.is_due() => {
                effort = Effort { work: 0, rounds }
            }
            _ => {
                forced.anneal(standing, 1.0);
                return Ok(result_of(forced));
            }
        }
    }
}

fn result_of<T: Stored>(attempt: Attempt<'_, T>) -> Deformed {
    Deformed {
        regions: attempt.state.field.to_runs(),
        labels: attempt.state.labels,
        is_forced: attempt.is_forced,
    }
}
