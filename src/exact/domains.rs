//! The domains of the cells that the search has looked at: their candidates, and what each gains.
//! They are worked out on first use, since most cells never need one.

use std::ops::Range;

use rustc_hash::FxHashMap;
use toposhrink_encodings::lazy::Candidates;
use toposhrink_encodings::{Cell, RegionId, Tiles};

use crate::image::reach::ReachMap;
use crate::options::choices::Objective;
use crate::problem::objective::Gains;
use crate::problem::statement::Problem;
use crate::problem::tally::Tally;

/// The domain of one cell. Widening changes its candidates, and not its id.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct DomainId(u32);

impl DomainId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// In place of the domain of a cell that nothing has asked about.
const UNSEEN: u32 = u32::MAX;

#[derive(Clone, Debug)]
struct Domain {
    cell: Cell,
    /// Where its candidates lie in the shared lists.
    candidates: Range<u32>,
}

pub(super) struct Domains<'a> {
    pub problem: &'a Problem<'a>,
    pub gains: Gains,
    pub reach: ReachMap,
    /// The domain of each cell.
    ids: Tiles,
    domains: Vec<Domain>,
    /// The candidates of all the domains, end to end.
    regions: Vec<RegionId>,
    /// Beside `regions`, under the paper's objective; otherwise empty.
    points: Vec<u64>,
    /// The cells that have a region as a candidate only because they were widened.
    widened_to: FxHashMap<RegionId, Vec<Cell>>,
    /// The candidates that were last listed.
    tally: Tally,
    /// Runs of pixels read so far, as a measure of work.
    pub runs_read: u64,
}

impl<'a> Domains<'a> {
    pub fn new(problem: &'a Problem<'a>, reach: ReachMap) -> Self {
        Self {
            problem,
            gains: problem.gains,
            reach,
            ids: Tiles::new(problem.cells, UNSEEN),
            domains: Vec::new(),
            regions: Vec::new(),
            points: Vec::new(),
            widened_to: FxHashMap::default(),
            tally: Tally::new(),
            runs_read: 0,
        }
    }

    /// The domain of `cell`, if anything has asked about it.
    #[inline]
    pub fn known(&self, cell: Cell) -> Option<DomainId> {
        let id = self.ids.get(cell);
        (id != UNSEEN).then_some(DomainId(id))
    }

    #[inline]
    pub fn domain(&mut self, cell: Cell) -> DomainId {
        self.known(cell).unwrap_or_else(|| self.open(cell))
    }

    fn open(&mut self, cell: Cell) -> DomainId {
        self.list(cell, self.reach.base());
        let domain = DomainId(self.domains.len() as u32);
        let candidates = self.store_tally();
        self.domains.push(Domain { cell, candidates });
        self.ids.set(cell, domain.0);
        domain
    }

    /// Lists the candidates of `cell` at `reach` in the tally.
    fn list(&mut self, cell: Cell, reach: (usize, usize)) {
        self.problem.tally(cell, reach, &mut self.tally);
        // A row has about as many runs as the window has regions across.
        let rows = self.problem.grid.y.grown(cell.y as usize, reach.1).len();
        self.runs_read += (rows * (1 + self.tally.len().isqrt())) as u64;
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
    pub fn cell(&self, domain: DomainId) -> Cell {
        self.domains[domain.index()].cell
    }

    pub fn reach_of(&self, cell: Cell) -> (usize, usize) {
        self.reach.get(cell.x as usize, cell.y as usize)
    }

    #[inline]
    fn range(&self, domain: DomainId) -> Range<usize> {
        let range = &self.domains[domain.index()].candidates;
        range.start as usize..range.end as usize
    }

    /// The candidates of `domain`, in order of preference among equal gains.
    #[inline]
    pub fn candidates(&self, domain: DomainId) -> &[RegionId] {
        &self.regions[self.range(domain)]
    }

    /// Where `region` comes among the candidates of `domain`, if it does.
    #[inline]
    pub fn position(&self, domain: DomainId, region: RegionId) -> Option<usize> {
        self.candidates(domain)
            .iter()
            .position(|&candidate| candidate == region)
    }

    /// The paper's points for `region` at `domain`, if it is a candidate there.
    #[inline]
    pub fn points(&self, domain: DomainId, region: RegionId) -> Option<u64> {
        Some(self.points_at(self.range(domain).start + self.position(domain, region)?))
    }

    #[inline]
    fn points_at(&self, at: usize) -> u64 {
        self.points.get(at).copied().unwrap_or(0)
    }

    /// The gain of each candidate of `domain`.
    #[inline]
    pub fn gains(&self, domain: DomainId) -> impl Iterator<Item = i64> + Clone {
        let content = self.problem.content(self.cell(domain), None);
        self.range(domain).map(move |at| {
            let is_foreground = self.problem.tree().is_foreground(self.regions[at]);
            self.gains.of(content, is_foreground, self.points_at(at))
        })
    }

    /// The first candidate of `domain` with the highest gain.
    pub fn best(&self, domain: DomainId) -> RegionId {
        let choices = self.gains(domain).zip(self.candidates(domain));
        let best = choices.min_by_key(|&(gain, _)| std::cmp::Reverse(gain));
        best.map_or(RegionId::OUTER, |(_, &region)| region)
    }

    /// Gives `cell` a larger `reach` if that brings it new candidates, and returns those.
    pub fn widen(&mut self, cell: Cell, reach: (usize, usize)) -> Vec<RegionId> {
        let domain = self.domain(cell);
        let mut old = self.candidates(domain).to_vec();
        old.sort_unstable();
        self.list(cell, reach);
        let all = self.tally.iter().map(|candidate| candidate.region);
        let gained: Vec<_> = all
            .filter(|region| old.binary_search(region).is_err())
            .collect();

        if !gained.is_empty() {
            // The old list is left where it is, so that no other has to move.
            self.domains[domain.index()].candidates = self.store_tally();
            self.reach.widen(cell.x as usize, cell.y as usize, reach);
        }
        for &region in &gained {
            self.widened_to.entry(region).or_default().push(cell);
        }
        gained
    }
}

impl Candidates for Domains<'_> {
    #[inline]
    fn of(&mut self, cell: Cell) -> &[RegionId] {
        let domain = self.domain(cell);
        self.candidates(domain)
    }

    fn cells_of(&mut self, region: RegionId) -> Vec<Cell> {
        let problem = self.problem;
        let mut cells = self.widened_to.get(&region).cloned().unwrap_or_default();
        problem.add_cells_that_see(region, self.reach.base(), &mut cells);
        if !problem.tree().allowed_on_edge(region) {
            cells.retain(|&cell| !problem.cells.has_on_edge(cell));
        }
        cells
    }

    fn hold(&mut self, cell: Cell, region: RegionId) -> i64 {
        let domain = self.domain(cell);
        let mut own = 0;
        let mut best_other = None;
        for (gain, &candidate) in self.gains(domain).zip(self.candidates(domain)) {
            if candidate == region {
                own = gain;
            } else {
                best_other = best_other.max(Some(gain));
            }
        }
        best_other.map_or(i64::MAX, |other| own - other)
    }
}
