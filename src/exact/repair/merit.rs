//! What a region is worth at a cell, even one where it is no candidate.
//!
//! Repair may put a region beyond a cell's reach, at a penalty that rises with the widening that
//! this will need. Merit is in units of about one wrongly coloured block.

use std::ops::Range;

use rustc_hash::FxHashMap;
use toposhrink_encodings::{Cell, RegionId};

use super::demand::sole_demands;
use super::draft::{Draft, Edit};
use crate::base::fraction::Ratio;
use crate::base::tuning::merit::{FORBIDDEN, STEP_DIVISOR, WIDENING};
use crate::base::tuning::room::EVICTION;
use crate::base::tuning::within::{PULL, PULL_STEPS};
use crate::exact::domains::Domains;
use crate::exact::steps::ReachSteps;
use crate::options::choices::Objective;
use crate::problem::objective::{Content, Gains};

pub(super) struct Merit<'s, 'a> {
    domains: &'s mut Domains<'a>,
    pub reach_steps: ReachSteps,
    /// Whether there are demands, and moves are to be weighed by them.
    pub heeds_demands: bool,
    /// Whether cells may still be widened.
    may_widen: bool,
    /// Whether a speck is weighed by its bounding box alone. Only its points or a limit on the
    /// reach need its very pixels.
    is_by_extent: bool,
    /// The largest reach so far.
    widest: usize,
    /// The gain that makes one of merit.
    unit: f32,
    gains: Gains,
    /// The answers of [`steps`](Self::steps).
    known_steps: FxHashMap<(Cell, RegionId), u32>,
}

impl<'s, 'a> Merit<'s, 'a> {
    pub fn new(domains: &'s mut Domains<'a>, may_widen: bool) -> Self {
        let reach_steps = ReachSteps::new(domains.problem, &domains.reach);
        Self {
            reach_steps,
            heeds_demands: domains.problem.demands.is_some(),
            is_by_extent: may_widen
                && reach_steps.is_unlimited()
                && domains.problem.options.objective != Objective::Paper,
            may_widen,
            widest: domains.reach.max(),
            unit: domains.gains.unit(domains.problem.grid) as f32,
            gains: domains.gains,
            known_steps: FxHashMap::default(),
            domains,
        }
    }

    /// Under the IoU objective, goes on at the trial ratio `iou`.
    pub fn aim_at(&mut self, iou: Ratio) {
        let problem = self.domains.problem;
        if problem.options.objective == Objective::Iou {
            self.gains = Gains::at(iou);
            self.unit = self.gains.unit(problem.grid) as f32;
        }
    }

    /// The worth of `region` at `cell`.
    #[inline]
    pub fn of(&mut self, cell: Cell, region: RegionId) -> f32 {
        self.overlap(cell, self.domains.problem.tree().is_foreground(region))
            + self.of_place(cell, region)
    }

    /// The part of that worth which follows from the region's colour.
    #[inline]
    pub fn overlap(&self, cell: Cell, is_foreground: bool) -> f32 {
        // Only a foreground cell gains by what its block holds.
        if !is_foreground {
            return 0.0;
        }
        let content = self.domains.problem.content(cell, None);
        self.gains.of(content, true, 0) as f32 / self.unit
    }

    /// The rest of it, which follows from where the region's pixels are.
    #[inline]
    pub fn of_place(&mut self, cell: Cell, region: RegionId) -> f32 {
        let problem = self.domains.problem;

        if self.is_by_extent && problem.is_compact(region) {
            let steps = self.steps_to_extent(cell, region);
            // A cell of radius is two half blocks.
            let beyond = problem
                .demands
                .as_ref()
                .map_or(0.0, |demands| steps - 2.0 * demands.radius as f32 - 0.5);
            return -WIDENING * steps - PULL * beyond.clamp(0.0, PULL_STEPS);
        }
        if let Some(points) = self.points(cell, region) {
            let is_foreground = problem.tree().is_foreground(region);
            return self.gains.of(Content::default(), is_foreground, points) as f32 / self.unit;
        }
        let steps = self.steps(cell, region);
        let forbidden = if self.allows(cell, region, steps) {
            0.0
        } else {
            FORBIDDEN
        };
        -WIDENING * steps as f32 - forbidden
    }

    /// The half blocks of widening with which `cell` would see the bounding box of `region`.
    #[inline]
    fn steps_to_extent(&self, cell: Cell, region: RegionId) -> f32 {
        let problem = self.domains.problem;
        let extent = problem.regions.extents[region.index()];
        let reach_to = |block: Range<usize>, pixels: Range<usize>| {
            (pixels.start + 1)
                .saturating_sub(block.end)
                .max((block.start + 1).saturating_sub(pixels.end))
        };
        let across = reach_to(problem.grid.x.span(cell.x as usize), extent.columns());
        let down = reach_to(problem.grid.y.span(cell.y as usize), extent.rows());
        self.reach_steps.steps_to((across, down))
    }

    /// What `cell` loses by going from one region to another.
    #[inline]
    pub fn loss(&mut self, cell: Cell, from: RegionId, to: RegionId) -> f32 {
        self.of(cell, from) - self.of(cell, to)
    }

    /// What `cell` gains in demands met by going `from` one region `to` another.
    #[inline]
    pub fn demand_gain(&self, draft: &mut Draft, cell: Cell, from: RegionId, to: RegionId) -> f32 {
        if !self.heeds_demands {
            return 0.0;
        }
        sole_demands(draft, cell, to) - sole_demands(draft, cell, from)
    }

    /// The same for giving two cells other regions. Changes no cell.
    #[inline]
    pub fn demand_gain_of(&self, draft: &mut Draft, writes: [(Cell, RegionId); 2]) -> f32 {
        if !self.heeds_demands {
            return 0.0;
        }
        let [(first, region), (second, other)] = writes;
        let old = draft.get(first);
        let mut gain = self.demand_gain(draft, first, old, region);
        // Both cells may meet one demand, so the second is weighed with the first in place.
        draft.write(first, region);
        gain += self.demand_gain(draft, second, draft.get(second), other);
        draft.write(first, old);
        gain
    }

    /// Undoes the edits since `mark`, and returns the merit that they had lost, unless one of them
    /// was beyond any reach allowed.
    pub fn undo_and_cost(&mut self, draft: &mut Draft, mark: usize) -> Option<f32> {
        let is_permitted = |edit: &Edit| self.permits(edit.cell, draft.get(edit.cell));
        if !draft.journal[mark..].iter().all(is_permitted) {
            draft.undo(mark);
            return None;
        }

        let mut cost = 0.0;
        // Each edit is weighed in the state that it led to, since demands depend on other cells.
        for step in (mark..draft.mark()).rev() {
            let Edit { cell, old } = draft.journal[step];
            let new = draft.get(cell);
            cost += self.loss(cell, old, new) - self.demand_gain(draft, cell, old, new);
            draft.undo(step);
            // The edit had taken that region's last cell.
            if draft.count(old) == 1 {
                cost += EVICTION;
            }
        }
        Some(cost)
    }

    /// The paper's points for `region` at `cell`, if it is a candidate there.
    #[inline]
    fn points(&mut self, cell: Cell, region: RegionId) -> Option<u64> {
        let problem = self.domains.problem;
        // Looking for one region is far cheaper than listing all within a long reach.
        if self.domains.known(cell).is_none() && problem.options.objective != Objective::Paper {
            return problem
                .sees(cell, region, self.reach_steps.base)
                .then_some(0);
        }
        let domain = self.domains.domain(cell);
        self.domains.points(domain, region)
    }

    /// A reach that no cell may exceed.
    pub fn furthest(&self) -> (usize, usize) {
        if self.may_widen {
            self.reach_steps.max
        } else {
            (self.widest, self.widest)
        }
    }

    /// Whether any region may go to any cell.
    pub fn is_unlimited(&self) -> bool {
        self.may_widen && self.reach_steps.is_unlimited()
    }

    /// Whether `region` is a candidate of `cell`, or may be made one.
    pub fn permits(&mut self, cell: Cell, region: RegionId) -> bool {
        if self.is_unlimited() || self.is_candidate(cell, region) {
            return true;
        }
        let steps = self.steps(cell, region);
        self.allows(cell, region, steps)
    }

    pub fn is_candidate(&mut self, cell: Cell, region: RegionId) -> bool {
        self.points(cell, region).is_some()
    }

    /// Whether `region`, which is `steps` away from `cell`, may be made its candidate.
    pub fn allows(&self, cell: Cell, region: RegionId, steps: u32) -> bool {
        // The steps may overshoot, so a reach that is cut short can still be enough.
        let reach = self.reach_steps.reach(steps as usize);
        let is_whole = reach == self.reach_steps.uncapped(steps as usize);
        self.may_widen && (is_whole || self.domains.problem.sees(cell, region, reach))
    }

    /// Enough half blocks of widening for `cell` to see `region`, and not many more.
    pub fn steps(&mut self, cell: Cell, region: RegionId) -> u32 {
        let problem = self.domains.problem;
        let reach_steps = self.reach_steps;
        *self.known_steps.entry((cell, region)).or_insert_with(|| {
            // The region's bounding box gives a start, but the outer region also lies beyond it.
            let near = problem.cells_near(region, reach_steps.base);
            let across = (near.min.x - cell.x).max(cell.x - near.max.x);
            let down = (near.min.y - cell.y).max(cell.y - near.max.y);
            let is_outer = region == problem.tree().ring();
            let mut steps = if is_outer {
                1
            } else {
                across.max(down).max(1) as u32
            };
            while !problem.sees(cell, region, reach_steps.uncapped(steps as usize)) {
                steps += steps.div_ceil(STEP_DIVISOR);
            }
            steps
        })
    }
}
