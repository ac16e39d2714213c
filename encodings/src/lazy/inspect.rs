//! Finding the rules that a labelling breaks.

use super::candidates::Candidates;
use super::gaps::{Gaps, SplitRegion};
use super::pieces::Pieces;
use super::rule::{Choice, Rule, Side};
use super::separate::Separator;
use super::tuning::VISITS_PER_NODE;
use crate::cell::{Cell, Rect};
use crate::regions::{RegionId, RegionTree};
use crate::runs::Runs;

/// What is known about a region's cells that have no other candidate.
#[derive(Clone, Copy, Debug)]
enum Root {
    Unsought,
    Absent,
    At(Cell),
}

/// Inspects one labelling after another of the same problem, and reuses its memory.
#[derive(Debug)]
pub struct Inspector {
    grid: Rect,
    pieces: Pieces,
    gaps: Option<Gaps>,
    separator: Separator,
    roots: Vec<Root>,
    visits: u64,
    most_visits: u64,
}

impl Inspector {
    /// An inspector for labellings of `grid` by the regions of `tree`.
    #[must_use]
    pub fn new(tree: &RegionTree, grid: Rect) -> Self {
        let roots = vec![Root::Unsought; tree.nodes.len()];
        Self {
            grid,
            pieces: Pieces::default(),
            gaps: None,
            separator: Separator::default(),
            roots,
            visits: 0,
            most_visits: u64::MAX,
        }
    }

    /// The runs and cells looked at so far, weighted by their cost: a repeatable measure of work.
    #[must_use]
    pub fn visits(&self) -> u64 {
        self.visits + self.separator.visits
    }

    /// Stops seeking cuts after about this many more [visits](Self::visits). Verdicts stay exact.
    pub fn allow(&mut self, visits: u64) {
        self.most_visits = self.visits().saturating_add(visits);
    }

    /// Makes long separators list their [exits](super::Cut::exits) from now on.
    pub fn list_exits(&mut self) {
        self.separator.with_exits = true;
    }

    /// Adds the rules that two neighbours break, if they break any.
    pub fn clash([a, b]: [Choice; 2], candidates: &mut impl Candidates, rules: &mut Vec<Rule>) {
        let (cell, region) = a;
        let (neighbour, other_region) = b;
        rules.push(Rule::Touch {
            cell,
            region,
            neighbour,
        });
        // With no third candidate on either side, the rule read backwards is the same clause.
        if candidates.of(cell).len() > 2 || candidates.of(neighbour).len() > 2 {
            rules.push(Rule::Touch {
                cell: neighbour,
                region: other_region,
                neighbour: cell,
            });
        }
    }

    /// Adds rules that `labels` breaks, and says whether it is valid. Regions for which `wanted`
    /// is false get no rules of presence or connection, though their faults count in the verdict.
    pub fn inspect(
        &mut self,
        tree: &RegionTree,
        labels: &Runs,
        candidates: &mut impl Candidates,
        wanted: impl Fn(RegionId) -> bool,
        rules: &mut Vec<Rule>,
    ) -> bool {
        self.pieces.sweep(tree, labels);
        self.visits += labels.all().len() as u64;
        for &clash in self.pieces.clashes.iter() {
            Self::clash(clash, candidates, rules);
        }

        let mut counts = vec![0_u32; tree.nodes.len()];
        for piece in &self.pieces.all {
            counts[piece.region.index()] += 1;
        }
        // Most labellings need no more than the sweep.
        if !tree.has_outer || counts.iter().any(|&count| count > 1) {
            self.pieces.measure(labels);
        }

        let mut is_present = vec![false; tree.nodes.len()];
        // The pieces of the regions that have several.
        let mut of_split_regions = Vec::new();
        for (index, piece) in self.pieces.all.iter().enumerate() {
            let region = piece.region;
            is_present[region.index()] |=
                !tree.needs_edge(region) || self.pieces.touches_edge(index, self.grid);
            if counts[region.index()] > 1 {
                of_split_regions.push((region, index));
            }
        }
        let absent = tree.regions().filter(|&region| !is_present[region.index()]);
        rules.extend(absent.filter(|&region| wanted(region)).map(Rule::Present));

        of_split_regions.sort_unstable();
        for group in of_split_regions.chunk_by(|(a, _), (b, _)| a == b) {
            let (region, _) = group[0];
            if self.visits() > self.most_visits {
                break;
            }
            if wanted(region) {
                let pieces: Vec<usize> = group.iter().map(|&(_, piece)| piece).collect();
                self.rejoin(tree, labels, &pieces, &|| wanted(region), candidates, rules);
            }
        }
        self.pieces.clashes.is_empty()
            && !is_present.contains(&false)
            && of_split_regions.is_empty()
    }

    /// Adds cuts between the main one of a region's `pieces` and each of the others.
    fn rejoin(
        &mut self,
        tree: &RegionTree,
        labels: &Runs,
        pieces: &[usize],
        go_on: &dyn Fn() -> bool,
        candidates: &mut impl Candidates,
        rules: &mut Vec<Rule>,
    ) {
        let region = self.pieces.all[pieces[0]].region;
        let largest = pieces
            .iter()
            .copied()
            .max_by_key(|&piece| self.pieces.all[piece].cells)
            .unwrap_or(pieces[0]);
        // The ring is in piece 0, and holds the outer region in every labelling.
        let (main, root) = if region == tree.ring() {
            (0, Some(Side::Ring))
        } else {
            (
                largest,
                self.root(labels, largest, candidates).map(Side::Forced),
            )
        };
        let split = SplitRegion {
            tree,
            grid: self.grid,
            labels,
            pieces: &self.pieces,
            region,
            main,
            go_on,
        };
        let gaps = self.gaps.get_or_insert_with(|| Gaps::new(self.grid));
        gaps.explore(
            split,
            pieces.iter().copied().filter(|&piece| piece != main),
            candidates,
        );
        self.visits += VISITS_PER_NODE * gaps.nodes.len() as u64;
        let forced: Vec<_> = gaps
            .strays
            .iter()
            .map(|&piece| forced_cell(&self.pieces, labels, piece, candidates))
            .collect();
        self.separator
            .cut_all(split, gaps, root.as_ref(), &forced, candidates, rules);
    }

    /// A cell of `piece` that has no other candidate. A fruitless search is not repeated, since a
    /// thin region would pay for it in every round.
    fn root(
        &mut self,
        labels: &Runs,
        piece: usize,
        candidates: &mut impl Candidates,
    ) -> Option<Cell> {
        let root = &mut self.roots[self.pieces.all[piece].region.index()];
        match *root {
            Root::Absent => return None,
            Root::At(cell)
                if candidates.of(cell).len() == 1 && self.pieces.at(labels, cell) == piece =>
            {
                return Some(cell);
            }
            _ => {}
        }
        let found = forced_cell(&self.pieces, labels, piece, candidates);
        *root = found.map_or(Root::Absent, Root::At);
        found
    }
}

/// A cell of `piece` with no other candidate. Only the middles of runs are tried, where one is
/// likeliest.
fn forced_cell(
    pieces: &Pieces,
    labels: &Runs,
    piece: usize,
    candidates: &mut impl Candidates,
) -> Option<Cell> {
    let mut middles = pieces
        .spans(labels, piece)
        .map(|(y, span)| Cell::new(span.start.midpoint(span.end), y));
    middles.find(|&cell| candidates.of(cell).len() == 1)
}
