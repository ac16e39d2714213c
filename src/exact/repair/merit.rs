//! What a region is worth at a cell, even one where it is no candidate.
//!
//! Repair may put a region beyond a cell's reach, at a *strain* that rises with the widening that
//! this will need. Merit is in units of about one wrongly coloured block.

use rustc_hash::FxHashMap;
use toposhrink_encodings::{Cell, RegionId};

use crate::exact::sites::Sites;
use crate::exact::widen::Ladder;
use crate::options::choices::Objective;
use crate::problem::objective::Content;

/// The strain of each half block of widening.
const STRAIN: f32 = 0.1;
/// The further strain of a reach that is not allowed. It outweighs any overlap.
const FORBIDDEN: f32 = 6.0;

pub(super) struct Merit<'s, 'a> {
    pub sites: &'s mut Sites<'a>,
    pub ladder: Ladder,
    /// Whether cells may still be widened.
    may_widen: bool,
    /// The largest reach so far.
    widest: (usize, usize),
    unit: f32,
    steps: FxHashMap<(Cell, RegionId), u32>,
}

impl<'s, 'a> Merit<'s, 'a> {
    pub fn new(sites: &'s mut Sites<'a>, may_widen: bool) -> Self {
        let ladder = Ladder::new(sites.problem, &sites.reach);
        let unit = sites.gains.unit(sites.problem.grid) as f32;
        Self {
            widest: (sites.reach.max(), sites.reach.max()),
            sites,
            ladder,
            may_widen,
            unit,
            steps: FxHashMap::default(),
        }
    }

    /// The worth of `region` at `cell`.
    #[inline]
    pub fn of(&mut self, cell: Cell, region: RegionId) -> f32 {
        let problem = self.sites.problem;
        let points = self.points(cell, region);
        let foreground = problem.tree().is_foreground(region);
        let content = if foreground {
            problem.content(cell, None)
        } else {
            Content::default()
        };
        let merit = self
            .sites
            .gains
            .of(content, foreground, points.unwrap_or(0)) as f32
            / self.unit;
        if points.is_some() {
            return merit;
        }
        let steps = self.steps(cell, region);
        merit
            - STRAIN * steps as f32
            - if self.allows(cell, region, steps) {
                0.0
            } else {
                FORBIDDEN
            }
    }

    /// The paper's points for `region` at `cell`, if it is a candidate there.
    #[inline]
    fn points(&mut self, cell: Cell, region: RegionId) -> Option<u64> {
        let problem = self.sites.problem;
        // Looking for one region is far cheaper than listing all within a long reach.
        if self.sites.known(cell).is_none() && problem.options.objective != Objective::Paper {
            return problem.sees(cell, region, self.ladder.base).then_some(0);
        }
        let site = self.sites.site(cell);
        self.sites.points(site, region)
    }

    /// A reach that no cell may exceed.
    pub fn furthest(&self) -> (usize, usize) {
        if self.may_widen {
            self.ladder.top
        } else {
            self.widest
        }
    }

    pub fn is_unlimited(&self) -> bool {
        self.may_widen && self.ladder.top == self.ladder.uncapped(usize::MAX)
    }

    /// Whether `region` is a candidate of `cell`, or may be made one.
    pub fn permits(&mut self, cell: Cell, region: RegionId) -> bool {
        self.is_unlimited() || self.is_candidate(cell, region) || {
            let steps = self.steps(cell, region);
            self.allows(cell, region, steps)
        }
    }

    pub fn is_candidate(&mut self, cell: Cell, region: RegionId) -> bool {
        self.points(cell, region).is_some()
    }

    /// Whether `region`, which is `steps` away from `cell`, may be made its candidate.
    pub fn allows(&self, cell: Cell, region: RegionId, steps: u32) -> bool {
        let reach = self.ladder.reach(steps as usize);
        self.may_widen
            && (reach == self.ladder.uncapped(steps as usize)
                || self.sites.problem.sees(cell, region, reach))
    }

    /// Enough half blocks of widening for `cell` to see `region`, and not many more.
    pub fn steps(&mut self, cell: Cell, region: RegionId) -> u32 {
        let problem = self.sites.problem;
        let ladder = self.ladder;
        *self.steps.entry((cell, region)).or_insert_with(|| {
            let near = problem.cells_near(region, ladder.base);
            let apart = (near.min.x - cell.x)
                .max(cell.x - near.max.x)
                .max(near.min.y - cell.y)
                .max(cell.y - near.max.y);
            let mut steps = if region == problem.tree().ring() {
                1
            } else {
                apart.max(1) as u32
            };
            while !problem.sees(cell, region, ladder.uncapped(steps as usize)) {
                steps += steps.div_ceil(6);
            }
            steps
        })
    }
}
