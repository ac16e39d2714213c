//! Making as many objects whole as a counted effort can, without losing an id or leaving the budget.
//!
//! A *repair* makes one object whole, then any that this has broken, and so on: an ejection chain.
//! The best of its stages is kept, if that pays. Repairs are made at a rising price for an object, so
//! that the budget goes on the cheap ones first. What is then still broken is tried again by chance,
//! and may trade places with what is whole, which often makes room for another.

use toposhrink_encodings::RegionId;

use super::board::Board;
use super::choices::Picks;
use super::draft::Draft;
use super::join::join;
use super::part::part;
use super::place::place;
use crate::base::fraction::Ratio;
use crate::base::stop::Stop;
use crate::base::tuning::in_place as tuning;

const TOP_PRICE: f32 = tuning::PRICES[tuning::PRICES.len() - 1];

/// What a repair is judged by.
#[derive(Clone, Copy)]
struct Score {
    ids: usize,
    whole: usize,
    overlap: [u64; 2],
}

/// An object that is not whole.
#[derive(Clone, Copy)]
struct Broken {
    object: RegionId,
    /// What its last repair would have cost for each object gained.
    cost: f32,
    /// The work up to which the search must get before it is tried again.
    rests_until: u64,
}

struct Mender<'a> {
    draft: Draft<'a>,
    floor: Ratio,
    broken: Vec<Broken>,
    /// By region.
    is_listed: Vec<bool>,
    /// The mixed cells that may hold other than their best.
    displaced: Vec<u32>,
    /// No more objects than this can be whole.
    most: usize,
    work_limit: u64,
    stop: &'a Stop,
}

/// The picks of `board` once it is mended. Its blocks have up
/// to so many `pixels`. No more than `most` can be whole.
pub fn mend(board: Board<'_>, pixels: f32, floor: Ratio, most: usize, stop: &Stop) -> Picks {
    let cells = board.choices.mixed.len() as u64;
    let best = board.choices.best_picks(board.picks.iou());
    let is_displaced = |&mixed: &u32| best.held(mixed) != board.picks.held(mixed);
    let mut mender = Mender {
        floor,
        most,
        broken: Vec::new(),
        is_listed: vec![false; board.objects.is_object.len()],
        displaced: (0..cells as u32).filter(is_displaced).collect(),
        work_limit: tuning::LEAST_WORK
            + tuning::WORK_PER_CELL * cells * board.lattice.degree() as u64,
        stop,
        draft: Draft::new(board, pixels),
    };
    for object in mender.draft.board.objects.all() {
        mender.list(object);
    }
    // Where the budget would pay for every repair, their order does not matter.
    let is_ample = mender.slack() > TOP_PRICE * mender.broken.len() as f32;
    for price in tuning::PRICES
        .into_iter()
        .filter(|&price| !is_ample || price == TOP_PRICE)
    {
        mender.round(price, 0.0);
        mender.sweep();
    }
    mender.wander()
}

impl Mender<'_> {
    fn score(&self) -> Score {
        let board = &self.draft.board;
        Score {
            ids: board.ids,
            whole: board.pieces.whole,
            overlap: [board.picks.intersection, board.picks.union],
        }
    }

    /// The objects gained since `before`, and the overlap lost. Nothing if that breaks a rule.
    fn change_since(&self, before: Score) -> Option<(f32, f32)> {
        let now = self.score();
        let is_allowed = now.ids >= before.ids && self.draft.board.picks.iou() >= self.floor;
        let lost =
            [0, 1].map(|part| before.overlap[part].wrapping_sub(now.overlap[part]) as i64 as f32);
        let gained = now.whole.wrapping_sub(before.whole) as isize as f32;
        is_allowed.then(|| (gained, self.draft.worth(lost)))
    }

    /// The overlap that the budget has left.
    fn slack(&self) -> f32 {
        let Picks {
            intersection,
            union,
            ..
        } = self.draft.board.picks;
        let spare = intersection as f64 - self.floor.value() * union as f64;
        self.draft.worth([spare as f32, 0.0])
    }

    fn is_done(&self) -> bool {
        let board = &self.draft.board;
        board.pieces.whole == self.most || board.work >= self.work_limit || self.stop.is_due()
    }

    /// Notes `region`, if it is a broken object that some cell can stand for.
    fn list(&mut self, region: RegionId) {
        let Board {
            objects, pieces, ..
        } = &self.draft.board;
        let is_due = objects.is_object[region.index()] && !pieces.is_whole(region);
        let has_cells =
            pieces.count_of(region) > 0 || !objects.offers.of(region.index()).is_empty();
        if is_due && has_cells && !std::mem::replace(&mut self.is_listed[region.index()], true) {
            self.broken.push(Broken {
                object: region,
                cost: 0.0,
                rests_until: 0,
            });
        }
    }

    /// Tries each broken object that may be worth the `price`. A repair that gains none may lose up to
    /// `heat` of overlap.
    fn round(&mut self, price: f32, heat: f32) {
        for mut broken in std::mem::take(&mut self.broken) {
            let object = broken.object;
            let work = self.draft.board.work;
            let is_due = broken.cost <= price && broken.rests_until <= work;
            if is_due && !self.draft.board.pieces.is_whole(object) && !self.is_done() {
                broken.cost = self.repair(object, price, heat);
                // A large object that keeps failing must not take the time of all the small ones.
                let spent = self.draft.board.work - work;
                if heat > 0.0 && spent > tuning::COSTLY_REPAIR {
                    broken.rests_until = work + tuning::REST * spent;
                }
            }
            if self.draft.board.pieces.is_whole(object) {
                self.is_listed[object.index()] = false;
            } else {
                self.broken.push(broken);
            }
        }
    }

    /// Makes `object` whole if that pays. Returns the least price at which it would have, if that is
    /// known to be higher.
    fn repair(&mut self, object: RegionId, price: f32, heat: f32) -> f32 {
        let before = self.score();
        // A large object has more places to mend, and its picture suffers less by each.
        let size = 1.0 + self.draft.board.objects.extent(object) as f32 / tuning::CELLS_PER_PRICE;
        let weight = if price < TOP_PRICE {
            TOP_PRICE
        } else {
            TOP_PRICE * size
        };
        let mut best = (0, -heat * self.draft.rng.f32(), 0.0);
        let mut next = Some(object);
        let mut fallen = 0;
        for link in 0..tuning::LONGEST_CHAIN {
            let Some(region) = next else { break };
            let mark = self.draft.board.mark();
            if make_whole(&mut self.draft, region).is_none() {
                self.draft.board.undo(mark);
                if link == 0 {
                    break;
                }
            } else if let Some((gained, loss)) = self.change_since(before)
                && gained >= 0.0
                && gained * weight - loss > best.1
            {
                best = (
                    self.draft.board.mark(),
                    gained * weight - loss,
                    loss / gained.max(1.0),
                );
            }
            next = self.next_victim(&mut fallen);
        }

        let (mark, _, cost) = best;
        let is_too_dear = mark > 0 && cost > price && price < TOP_PRICE;
        self.draft.board.undo(if is_too_dear { 0 } else { mark });
        self.end_repair();
        match (mark, is_too_dear) {
            (0, _) => TOP_PRICE,
            (_, true) => cost.min(TOP_PRICE),
            _ => 0.0,
        }
    }

    /// A region that this repair has broken or left its id without a cell, past those that were `seen`.
    fn next_victim(&self, seen: &mut usize) -> Option<RegionId> {
        let board = &self.draft.board;
        let is_victim = |region: &RegionId| match board.objects.is_object[region.index()] {
            true => !board.pieces.is_whole(*region),
            false => board.cells_of(board.choices.labels[region.index()]) == 0,
        };
        *seen += board.pieces.fallen[*seen..].iter().position(is_victim)? + 1;
        Some(board.pieces.fallen[*seen - 1])
    }

    /// Gives each cell that a repair has changed more overlap, if that now breaks nothing.
    fn sweep(&mut self) {
        let mut displaced = std::mem::take(&mut self.displaced);
        displaced.sort_unstable();
        displaced.dedup();
        // A cell that gives way can free its neighbours.
        for _ in 0..tuning::SWEEPS {
            let before = displaced.len();
            displaced.retain(|&mixed| self.stop.is_due() || !self.restore(mixed));
            displaced.reverse();
            if displaced.len() == before {
                break;
            }
        }
        self.displaced = displaced;
    }

    /// Says whether the cell now holds its best.
    fn restore(&mut self, mixed: u32) -> bool {
        let cell = self.draft.board.cell_of(mixed);
        let offers = self.draft.board.choices.offers(mixed);
        let mut is_best = true;
        for offer in offers {
            if self.draft.loss(offer) >= 0.0 {
                continue;
            }
            self.draft.board.work += 3 * self.draft.board.lattice.degree() as u64;
            // Only a flood can tell whether a cut parts anything.
            let harm = self.draft.harm_of_leaving(cell) + self.draft.harm_of_joining(cell, offer);
            if harm >= 1.0 {
                is_best = false;
                continue;
            }
            let before = self.score();
            self.draft.board.set(offer);
            if self
                .change_since(before)
                .is_none_or(|(gained, _)| gained < 0.0)
            {
                self.draft.board.undo(0);
                is_best = false;
            }
            self.end_repair();
        }
        is_best
    }

    /// Keeps what is in the journal.
    fn end_repair(&mut self) {
        for victim in std::mem::take(&mut self.draft.board.pieces.fallen) {
            self.list(victim);
        }
        self.draft.board.commit(|mixed| self.displaced.push(mixed));
        self.draft.end_repair();
    }

    /// Tries what is still broken by chance, and returns the best picks that it has seen.
    fn wander(mut self) -> Picks {
        let board = &self.draft.board;
        let due =
            tuning::WANDERING_PER_OBJECT * (self.broken.len() * board.lattice.degree()) as u64;
        self.work_limit = board.work + due.min(tuning::MOST_WANDERING);
        self.draft.noise = tuning::NOISE;
        let mut best = (board.pieces.whole, board.picks.clone());
        let mut idle_rounds = 0;
        while idle_rounds < tuning::IDLE_ROUNDS && !self.is_done() {
            self.draft.rng.shuffle(&mut self.broken);
            self.round(TOP_PRICE, tuning::HEAT);
            self.sweep();
            let board = &self.draft.board;
            idle_rounds = if board.pieces.whole > best.0 {
                0
            } else {
                idle_rounds + 1
            };
            if (board.pieces.whole, board.picks.iou()) > (best.0, best.1.iou()) {
                best = (board.pieces.whole, board.picks.clone());
            }
        }
        best.1
    }
}

/// Makes `region` whole or, if it is a fragment, gives its id a cell.
fn make_whole(draft: &mut Draft<'_>, region: RegionId) -> Option<()> {
    if draft.board.pieces.count_of(region) == 0 {
        return place(draft, region, None);
    }
    for _ in 0..tuning::TRIES {
        part(draft, region)?;
        join(draft, region)?;
        if draft.board.pieces.is_whole(region) {
            return Some(());
        }
    }
    None
}
