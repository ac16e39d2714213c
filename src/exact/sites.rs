//! The candidates and gains of the cells that the search has looked at, worked out on first use.

use std::ops::Range;

use rustc_hash::FxHashMap;
use toposhrink_encodings::lazy::Candidates;
use toposhrink_encodings::{Cell, RegionId, Tiles};

use crate::image::reach::ReachMap;
use crate::options::choices::Objective;
use crate::problem::objective::{Content, Gains};
use crate::problem::statement::Problem;
use crate::problem::tally::Tally;

/// A cell whose candidates are known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SiteId(pub u32);

const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Debug)]
struct Site {
    cell: Cell,
    /// Where its candidates lie in the shared lists.
    candidates: Range<u32>,
}

pub(super) struct Sites<'a> {
    pub problem: &'a Problem<'a>,
    pub gains: Gains,
    pub reach: ReachMap,
    ids: Tiles,
    sites: Vec<Site>,
    regions: Vec<RegionId>,
    /// Beside `regions`, under the paper's objective.
    points: Vec<u64>,
    /// The cells that have a region as a candidate only because they were widened.
    widened_to: FxHashMap<RegionId, Vec<Cell>>,
    tally: Tally,
    /// Runs of pixels read so far, as a measure of work.
    pub runs_read: u64,
}

impl<'a> Sites<'a> {
    pub fn new(problem: &'a Problem<'a>, gains: Gains, reach: ReachMap) -> Self {
        let ids = Tiles::new(problem.cells, UNSEEN);
        let sites = Vec::new();
        let regions = Vec::new();
        let points = Vec::new();
        Self {
            problem,
            gains,
            reach,
            ids,
            sites,
            regions,
            points,
            widened_to: FxHashMap::default(),
            tally: Tally::new(),
            runs_read: 0,
        }
    }

    /// The site of `cell`, if anything has asked about it.
    #[inline]
    pub fn known(&self, cell: Cell) -> Option<SiteId> {
        Some(SiteId(self.ids.get(cell))).filter(|site| site.0 != UNSEEN)
    }

    #[inline]
    pub fn site(&mut self, cell: Cell) -> SiteId {
        self.known(cell).unwrap_or_else(|| self.open(cell))
    }

    fn open(&mut self, cell: Cell) -> SiteId {
        self.count(cell, self.reach.base());
        let site = SiteId(self.sites.len() as u32);
        let candidates = self.store_tally();
        self.sites.push(Site { cell, candidates });
        self.ids.set(cell, site.0);
        site
    }

    fn count(&mut self, cell: Cell, reach: (usize, usize)) {
        self.problem.tally(cell, reach, &mut self.tally);
        // A row has about as many runs as the window has regions across.
        self.runs_read += (self.problem.grid.y.grown(cell.y as usize, reach.1).len()
            * (1 + self.tally.len().isqrt())) as u64;
    }

    fn store_tally(&mut self) -> Range<u32> {
        let start = self.regions.len() as u32;
        self.regions
            .extend(self.tally.iter().map(|candidate| candidate.region));
        if self.problem.options.objective == Objective::Paper {
            self.points
                .extend(self.tally.iter().map(|candidate| candidate.points));
        }
        start..self.regions.len() as u32
    }

    #[inline]
    pub fn cell(&self, site: SiteId) -> Cell {
        self.sites[site.0 as usize].cell
    }

    #[inline]
    fn range(&self, site: SiteId) -> Range<usize> {
        let range = &self.sites[site.0 as usize].candidates;
        range.start as usize..range.end as usize
    }

    /// The candidates of `site`, in order of preference among equal gains.
    #[inline]
    pub fn candidates(&self, site: SiteId) -> &[RegionId] {
        &self.regions[self.range(site)]
    }

    /// The paper's points for `region` at `site`, if it is a candidate there.
    #[inline]
    pub fn points(&self, site: SiteId, region: RegionId) -> Option<u64> {
        let index = self
            .candidates(site)
            .iter()
            .position(|&candidate| candidate == region)?;
        Some(
            self.points
                .get(self.range(site).start + index)
                .copied()
                .unwrap_or(0),
        )
    }

    /// The gain of each candidate of `site`.
    #[inline]
    pub fn gains(&self, site: SiteId) -> impl Iterator<Item = i64> + Clone {
        let content: Content = self.problem.content(self.cell(site), None);
        self.range(site).map(move |at| {
            self.gains.of(
                content,
                self.problem.tree().is_foreground(self.regions[at]),
                self.points.get(at).copied().unwrap_or(0),
            )
        })
    }

    /// The first candidate of `site` with the highest gain.
    pub fn best(&self, site: SiteId) -> RegionId {
        let choices = self.gains(site).zip(self.candidates(site));
        *choices
            .reduce(|best, other| if other.0 > best.0 { other } else { best })
            .map_or(&RegionId::OUTER, |best| best.1)
    }

    /// Gives `cell` a larger `reach` if that brings it new candidates, and returns those.
    pub fn widen(&mut self, cell: Cell, reach: (usize, usize)) -> Vec<RegionId> {
        let site = self.site(cell);
        self.count(cell, reach);
        let mut old = self.candidates(site).to_vec();
        old.sort_unstable();
        let all = self.tally.iter().map(|candidate| candidate.region);
        let gained: Vec<RegionId> = all
            .filter(|region| old.binary_search(region).is_err())
            .collect();
        if !gained.is_empty() {
            self.sites[site.0 as usize].candidates = self.store_tally();
            self.reach.widen(cell.x as usize, cell.y as usize, reach);
            for &region in gained.iter() {
                self.widened_to.entry(region).or_default().push(cell);
            }
        }
        gained
    }
}

impl Candidates for Sites<'_> {
    #[inline]
    fn of(&mut self, cell: Cell) -> &[RegionId] {
        let site = self.site(cell);
        self.candidates(site)
    }

    fn cells_of(&mut self, region: RegionId) -> Vec<Cell> {
        let problem = self.problem;
        let (across, down) = self.reach.base();
        let grid = problem.grid;
        let extent = problem.regions.extents[region.index()];
        let mut cells = self.widened_to.get(&region).cloned().unwrap_or_default();
        let rows = grid
            .y
            .blocks_near(extent.top as usize..extent.bottom as usize, down);
        let mut covered = Vec::new();
        for y in rows {
            let near = grid.y.grown(y, down);
            for row in near.start.max(extent.top as usize)..near.end.min(extent.bottom as usize) {
                let spans = problem
                    .regions
                    .runs
                    .spans_in(row, extent.left as usize..extent.right as usize);
                covered.extend(
                    spans
                        .filter(|&(_, held)| held == region)
                        .map(|(span, _)| grid.x.blocks_near(span, across)),
                );
            }
            covered.sort_unstable_by_key(|columns| columns.start);
            let mut done = 0;
            for columns in covered.drain(..) {
                cells.extend((columns.start.max(done)..columns.end).map(|x| Cell::new(x, y)));
                done = done.max(columns.end);
            }
        }
        cells.retain(|&cell| {
            problem.tree().allowed_on_edge(region) || !problem.cells.has_on_edge(cell)
        });
        cells
    }

    fn hold(&mut self, cell: Cell, region: RegionId) -> i64 {
        let site = self.site(cell);
        let mut own = 0;
        let mut other = None;
        for (gain, &candidate) in self.gains(site).zip(self.candidates(site)) {
            if candidate == region {
                own = gain
            } else {
                other = other.max(Some(gain))
            }
        }
        other.map_or(i64::MAX, |other| own - other)
    }
}
