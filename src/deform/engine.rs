//! Choosing the effort and the type of a pixel, and what to do when something must be lost.

use tracing::info_span;

use super::attempt::Attempt;
use super::deficit::Deficit;
use super::field::Stored;
use super::pass::Quota;
use crate::base::error::Error;
use crate::base::tuning::deform::{
    BUDGETS_BEYOND_ANNEALING, FLAT_WORK, LOSSY_ROUNDS, LOSSY_WORK_DIVISOR, MOST_ROUNDS,
    VOLUME_WORK, WORK_AT_NO_BUDGET, WORK_PER_BUDGET, WORK_PER_RUN, WRECKED_GAP,
};
use crate::problem::labels::task::Task;
use crate::result::answer::Answer;
use crate::topology::labels::graph::RegionGraph;

/// Shrinks the image of `task`, which has this `graph`. If counting has shown that it `is_hopeless`
/// to keep everything, no work goes on trying.
pub(crate) fn deform(
    task: &Task<'_>,
    graph: &RegionGraph,
    is_hopeless: bool,
) -> Result<Answer, Error> {
    let _span = info_span!("deform").entered();
    let quota = full_quota(task, is_hopeless);
    match graph.regions.outside().0 {
        ..=0xff => deform_in::<u8>(task, graph, quota),
        0x100..=0xffff => deform_in::<u16>(task, graph, quota),
        _ => deform_in::<u32>(task, graph, quota),
    }
}

/// A budget that was given, if a result beyond it would only be replaced by one in place.
fn budget_before_loss(task: &Task<'_>) -> Option<f64> {
    task.settings.budget.filter(|_| task.settings.allow_loss)
}

fn full_quota(task: &Task<'_>, is_hopeless: bool) -> Quota {
    let least = if task.kept.is_volume() {
        VOLUME_WORK
    } else {
        FLAT_WORK
    };
    let work = least.max(WORK_PER_RUN * task.kept.runs.all().len() as u64);
    let share =
        budget_before_loss(task).map_or(1.0, |budget| WORK_AT_NO_BUDGET + WORK_PER_BUDGET * budget);
    let work = match task.settings.allow_loss {
        _ if is_hopeless => 0,
        true if task.kept.is_volume() => work / LOSSY_WORK_DIVISOR,
        _ => (work as f64 * share.min(1.0)) as u64,
    };
    Quota::new(work, MOST_ROUNDS)
}

fn deform_in<T: Stored>(
    task: &Task<'_>,
    graph: &RegionGraph,
    mut quota: Quota,
) -> Result<Answer, Error> {
    let mut whole = Attempt::<T>::new(task, graph);
    let descent = whole.descend(&mut quota);
    // Dropping loses nothing but can move things far, so it comes after moves and before forcing.
    let has_no_room = matches!(descent, Ok(false) | Err(Error::Stuck(_)));
    if has_no_room
        && !task.stop.is_due()
        && let Some(dropped) = Attempt::<T>::by_dropping(task, graph)
    {
        return Ok(polished(dropped, budget_before_loss(task)));
    }
    if descent? {
        return Ok(polished(whole, budget_before_loss(task)));
    }

    let first = Forced::after(whole, &mut quota)?;
    let Forced { attempt, deficit } = least_wrecked::<T>(task, graph, first)?;
    Ok(annealed(attempt, deficit, Some(task.settings.budget())))
}

/// Pushing for room that is not there wrecks the picture. If it has in the `first` attempt, others
/// force their pairs sooner. Returns the one that overlaps most.
pub(super) fn least_wrecked<'t, T: Stored>(
    task: &'t Task<'t>,
    graph: &RegionGraph,
    first: Forced<'t>,
) -> Result<Forced<'t>, Error> {
    let mut best = first;
    for rounds in LOSSY_ROUNDS {
        if best.gap() <= WRECKED_GAP {
            break;
        }
        task.stop.permit_loss()?;
        if task.stop.is_due() {
            break;
        }
        let mut quota = Quota::new(0, rounds);
        let mut whole = Attempt::<T>::new(task, graph);
        whole.descend(&mut quota)?;
        let next = Forced::after(whole, &mut quota)?;
        if next.gap() < best.gap() {
            best = next;
        }
    }
    Ok(best)
}

/// An attempt that has reached the size against the rules, and has taken the sure gains.
pub(super) struct Forced<'t> {
    attempt: Attempt<'t, u32>,
    deficit: Deficit,
}

impl<'t> Forced<'t> {
    /// Takes an `attempt` through the passes that are left after its descent has stopped.
    pub fn after<T: Stored>(attempt: Attempt<'t, T>, quota: &mut Quota) -> Result<Self, Error> {
        let mut attempt = attempt.relabelled();
        while !attempt.descend(quota)? {
            attempt = attempt.relabelled();
        }
        let deficit = attempt.climb();
        Ok(Self { attempt, deficit })
    }

    pub fn gap(&self) -> f64 {
        self.attempt.gap(&self.deficit)
    }
}

fn polished<T: Stored>(mut attempt: Attempt<'_, T>, budget: Option<f64>) -> Answer {
    let deficit = attempt.climb();
    annealed(attempt, deficit, budget)
}

/// No work goes on an answer that is sure to be refused for its `budget`.
fn annealed<T: Stored>(
    mut attempt: Attempt<'_, T>,
    deficit: Deficit,
    budget: Option<f64>,
) -> Answer {
    let gap = attempt.gap(&deficit);
    if budget.is_none_or(|budget| gap <= WRECKED_GAP.max(BUDGETS_BEYOND_ANNEALING * budget)) {
        attempt.anneal(deficit, 1.0);
    }
    attempt.answer()
}
