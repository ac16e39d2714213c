//! As many ids as the budget allows, and with so many the best IoU. Both are exact.
//!
//! At a trial ratio r, picks have an IoU of r or more exactly if their gains add up to enough, so the
//! budget is a limit on a sum at the least IoU that it allows. Seating one more id never makes another
//! cheaper to seat. So taking the cheapest each time gives the least cost for every number of ids,
//! and thus the most ids within that limit. Dinkelbach's iteration then finds their best IoU.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::choices::{Choices, Offer, Picks, scatter};
use super::groups::Groups;
use super::matching::{Cost, Matching};
use crate::base::fraction::Ratio;
use crate::base::stop::Stop;
use crate::base::tuning::in_place::SEARCHES_BETWEEN_CHECKS;
use crate::image::labels::numbers::Label;

pub struct Seated {
    pub picks: Picks,
    /// The ids that have only mixed cells, and hold one.
    seats: usize,
    /// Whether no stop has cut it short.
    pub is_proven: bool,
}

/// When to seat no more.
#[derive(Clone, Copy)]
enum Until {
    AllThatFit,
    /// The IoU would fall below the trial ratio.
    Spent,
    Seats(usize),
}

/// For `choices` among so many `labels`, whose IoU is at most `bound` and must be at least `floor`.
pub fn seat_ids(
    choices: &Choices,
    labels: usize,
    [floor, bound]: [Ratio; 2],
    stop: &Stop,
) -> Seated {
    let offers = claims(choices, labels);
    let seat = |ratio, until| seat_at(choices, &offers, ratio, until, stop);

    let mut best = seat(bound, Until::AllThatFit);
    if best.picks.iou() < floor {
        best = seat(floor, Until::Spent);
    }
    while best.is_proven && best.picks.iou() < bound {
        let next = seat(best.picks.iou(), Until::Seats(best.seats));
        best.is_proven = next.is_proven;
        if !next.is_proven || next.picks.iou() <= best.picks.iou() {
            break;
        }
        best = next;
    }
    best
}

/// The offers of each id that has only mixed cells. They come in reading order, so that neighbours in
/// the image are neighbours in memory, whatever their ids.
fn claims(choices: &Choices, labels: usize) -> Groups<Offer> {
    const SAFE: u32 = u32::MAX;
    const UNSEEN: u32 = SAFE - 1;
    let is_safe = choices.have_pure(labels + 1, |region| choices.labels[region.index()].index());
    let mut of_label = Vec::from_iter(is_safe.into_iter().map(|is| if is { SAFE } else { UNSEEN }));
    of_label[Label::NONE.index()] = SAFE;
    let mut count = 0;
    let claimants = Vec::from_iter(choices.candidates.iter().map(|candidate| {
        let claimant = &mut of_label[candidate.label.index()];
        if *claimant == UNSEEN {
            *claimant = count;
            count += 1;
        }
        *claimant
    }));
    Groups::new(count as usize, |add| {
        for offer in choices.all_offers() {
            match claimants[offer.candidate as usize] {
                SAFE => {}
                claimant => add(claimant as usize, offer),
            }
        }
    })
}

fn seat_at(
    choices: &Choices,
    offers: &Groups<Offer>,
    ratio: Ratio,
    until: Until,
    stop: &Stop,
) -> Seated {
    let mut picks = choices.best_picks(ratio);
    let worth = |own: u64, others: u64| {
        Cost::from(own) * Cost::from(ratio.q) - Cost::from(others) * Cost::from(ratio.p)
    };
    let gain = |offer| {
        let [own, others] = choices.overlap(offer);
        worth(own.into(), others.into())
    };
    let cost = |offer: Offer| gain(picks.held(offer.mixed)) - gain(offer);
    let is_held = |offer: Offer| picks.held(offer.mixed) == offer;
    let mut matching = Matching::new(offers, choices.mixed.len(), cost, is_held);
    let mut seats = matching.seats.iter().flatten().count();
    let mut slack = worth(picks.intersection, picks.union);

    // Equal costs go by chance, so that a budget runs out everywhere alike. Free seats go in reading
    // order: by chance, they would leave the last ids ever further from the last free cells.
    let in_turn = |(cost, claimant): (Cost, usize)| {
        let turn = if cost == 0 {
            0
        } else {
            scatter(claimant as u32)
        };
        Reverse((cost, turn, claimant))
    };
    let waiting = matching.waiting().map(in_turn);
    let mut queue = BinaryHeap::from_iter(waiting);
    let mut is_proven = true;
    for searches in 1_usize.. {
        let Some(Reverse((.., claimant))) = queue.pop() else {
            break;
        };
        is_proven = !searches.is_multiple_of(SEARCHES_BETWEEN_CHECKS) || !stop.is_due();
        if !is_proven || matches!(until, Until::Seats(enough) if seats >= enough) {
            break;
        }
        let Some(cost) = matching.search(claimant) else {
            continue;
        };
        // Costs only rise, so one that is no more than the next in the queue is the least of all.
        if queue.peek().is_some_and(|Reverse((next, ..))| cost > *next) {
            queue.push(in_turn((cost, claimant)));
            continue;
        }
        slack -= cost;
        if matches!(until, Until::Spent) && slack < 0 {
            break;
        }
        matching.augment();
        seats += 1;
    }
    for seat in matching.seats.into_iter().flatten() {
        picks.choose(choices, seat);
    }
    Seated {
        picks,
        seats,
        is_proven,
    }
}
