//! Sharing the work of one round among the open clusters.
//!
//! Each gets a slice of work in turn, and the slices grow. So the easy clusters finish before the
//! hard ones drain the total. Slices are fixed before a turn starts, so threads change nothing.

use std::cmp::Reverse;

use super::cluster::{Cluster, State};
use super::clusters::Lent;
use super::effort::Effort;
use crate::base::parallel;
use crate::base::tuning::effort::{
    FEW_HARD_CLUSTERS, FIRST_SLICE, ROUND_DIVISOR, SLICE_GROWTH, TURN_DIVISOR, WORTH_A_THREAD,
};
use crate::problem::statement::Problem;
use crate::solver::choice::branch::Brancher;

/// Solves, refutes or freezes each of the `open` clusters, and adds what that takes to the count of
/// all `work`. One that `is_hopeless` is frozen too. The first that is frozen lowers `effort`.
pub(super) fn solve_all(
    problem: &Problem,
    mut open: Vec<Lent>,
    effort: &mut Effort,
    work: &mut u64,
    brancher: &mut Brancher,
    is_hopeless: impl Fn(&Cluster, Effort) -> bool,
) -> Vec<Lent> {
    let stop = problem.stop;
    let may_work = |effort: Effort, work| effort.left(work, stop) > 0 && !stop.is_due();
    let round_limit = *work + effort.left(*work, stop) / ROUND_DIVISOR;
    let mut slice = FIRST_SLICE;
    let mut done = Vec::with_capacity(open.len());
    while !open.is_empty() {
        let limits = *effort;
        if may_work(limits, *work) {
            // No turn takes all that is left, so a cluster that needs one more slice can get it.
            let fair_share = limits.left(*work, stop) / open.len() as u64 / TURN_DIVISOR;
            let share = slice.min(fair_share.max(FIRST_SLICE));
            give_turn(problem, &mut open, limits, share, brancher);
            slice = slice.saturating_mul(SLICE_GROWTH);
        }
        for lent in &mut open {
            *work += lent.cluster.take_unbilled_work();
        }

        // Many hard clusters must not take the work that the easy ones need for later rounds.
        let hard = open.iter().filter(|lent| lent.cluster.state == State::Open);
        let is_hogged = hard.count() > FEW_HARD_CLUSTERS && *work > round_limit;
        let is_over = is_hogged || !may_work(limits, *work);
        for mut lent in open.extract_if(.., |lent| is_over || lent.cluster.is_done(limits)) {
            if lent.cluster.state == State::Open || is_hopeless(&lent.cluster, limits) {
                lent.cluster.state = State::Frozen;
            }
            if effort.wants_proof && lent.cluster.state == State::Frozen {
                *effort = effort.unprovable(*work);
            }
            done.push(lent);
        }
    }
    done
}

/// Gives each cluster one `slice` of work, on several threads if that repays them.
fn give_turn(problem: &Problem, open: &mut [Lent], effort: Effort, slice: u64, own: &mut Brancher) {
    let solve = |lent: &mut Lent, brancher: &mut Brancher| {
        lent.cluster.solve(problem, effort, slice, brancher);
    };

    // One thread must do the largest cluster in any case.
    let expected = open.iter().map(|lent| lent.cluster.expected_work());
    let shareable = expected.clone().sum::<u64>() - expected.max().unwrap_or(0);
    if shareable < WORTH_A_THREAD {
        for lent in open {
            solve(lent, own);
        }
    } else {
        // With the largest first, no thread is left with a long one at the end.
        open.sort_by_key(|lent| Reverse(lent.cluster.expected_work()));
        let threads = parallel::threads(problem.options.shared.threads);
        parallel::share_with_scratch(open, threads, solve);
    }
}
