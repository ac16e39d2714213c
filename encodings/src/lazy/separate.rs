//! Separators between a stray piece and the main piece.
//!
//! Start with the stray as the *inside* and the gaps beside it as the *frontier*. A part of the
//! graph beyond the frontier that does not lead to the main piece is a pocket, and joins the
//! inside; so does a frontier cell with nothing but pockets beyond it. Then every neighbour of the
//! inside is on the frontier, which makes the frontier a separator. Calling a pocket "outside" by
//! mistake only keeps a cell more, so floods may give up early. Moving the frontier inside and
//! repeating gives nested separators.

use smallvec::SmallVec;

use super::anchor::anchor;
use super::candidates::Candidates;
use super::gaps::{Gaps, SplitRegion, UNREACHABLE};
use super::rule::{Cut, Rule, Side};
use super::tuning::{FLOOD, LAYERS, LONG};
use crate::cell::{Cell, Rect};
use crate::regions::RegionId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Unknown,
    Inside,
    Frontier,
    Flooding,
    Outside,
}

#[derive(Debug, Default)]
pub(super) struct Separator {
    places: Vec<Place>,
    /// The nodes whose place is not `Unknown`.
    placed: Vec<u32>,
    /// Nodes visited, as a measure of work.
    pub visits: u64,
    /// Whether long separators list their exits.
    pub with_exits: bool,
}

impl Separator {
    /// Adds cuts for every stray of `gaps`. `root` shows the region on the main side, if something
    /// always does; `forced` has each stray's cell with no other candidate, if it has one.
    pub fn cut_all(
        &mut self,
        split: SplitRegion,
        gaps: &Gaps,
        root: Option<&Side>,
        forced: &[Option<Cell>],
        candidates: &mut impl Candidates,
        rules: &mut Vec<Rule>,
    ) {
        self.places.clear();
        self.places.resize(gaps.nodes.len(), Place::Unknown);
        for stray in 0..gaps.strays.len() as u32 {
            let layers = self.layers(split, gaps, stray, forced);
            let price = price_of_crossing(&layers, split.region, candidates);
            let outer = match root {
                Some(root) => root.clone(),
                None => anchor(
                    split,
                    split.main,
                    nearest_sink(gaps, stray),
                    price,
                    candidates,
                ),
            };

            // The layers that have no forced cell inside share one set of anchors.
            let piece = gaps.strays[stray as usize];
            let mut anchors = None;
            for layer in layers {
                let near = layer.separator.first().copied();
                let inner = match layer.forced {
                    Some(cell) => Side::Forced(cell),
                    None => anchors
                        .get_or_insert_with(|| anchor(split, piece, near, price, candidates))
                        .clone(),
                };
                rules.push(Rule::Cut(Box::new(Cut {
                    region: split.region,
                    sides: [inner, outer.clone()],
                    separator: layer.separator,
                    exits: layer.exits,
                    extent: layer.extent,
                })));
            }
        }
    }

    fn is(&self, node: u32, place: Place) -> bool {
        self.places[node as usize] == place
    }

    fn place(&mut self, node: u32, place: Place) {
        if self.is(node, Place::Unknown) {
            self.placed.push(node);
        }
        self.places[node as usize] = place;
    }

    /// Nested separators round `stray`, the innermost first.
    fn layers(
        &mut self,
        split: SplitRegion,
        gaps: &Gaps,
        stray: u32,
        forced: &[Option<Cell>],
    ) -> SmallVec<[Layer; LAYERS]> {
        let mut layers = SmallVec::new();
        let mut frontier = gaps.neighbours(stray).to_vec();
        self.place(stray, Place::Inside);
        loop {
            for &node in &frontier {
                self.place(node, Place::Frontier);
            }
            let nearest = frontier
                .iter()
                .map(|&node| gaps.distance(node))
                .min()
                .unwrap_or(UNREACHABLE);
            let (separator, dead_ends): (Vec<u32>, Vec<u32>) = frontier
                .iter()
                .partition(|&&node| self.leads_out(gaps, node, nearest));
            for node in dead_ends {
                self.place(node, Place::Inside);
            }
            layers.push(self.layer(split, gaps, stray, &separator, forced));

            frontier.clear();
            for &node in &separator {
                frontier.extend(self.beyond(gaps, node));
            }
            frontier.sort_unstable();
            frontier.dedup();
            // A piece beyond the frontier would lie in the next separator, and has cuts of its own.
            let is_last = frontier.first().is_none_or(|&node| gaps.is_piece(node));
            if is_last || nearest == 1 || layers.len() == LAYERS {
                break;
            }
            self.absorb_frontier();
        }

        self.visits += self.placed.len() as u64;
        for node in self.placed.drain(..) {
            self.places[node as usize] = Place::Unknown;
        }
        layers
    }

    /// The neighbours of `node` that are outside.
    fn beyond(&self, gaps: &Gaps, node: u32) -> impl Iterator<Item = u32> {
        gaps.neighbours(node)
            .iter()
            .copied()
            .filter(|&other| self.is(other, Place::Outside))
    }

    /// Moves the frontier inside, and forgets what was outside, where there may now be pockets.
    fn absorb_frontier(&mut self) {
        for &node in &self.placed {
            let place = &mut self.places[node as usize];
            *place = if *place == Place::Outside {
                Place::Unknown
            } else {
                Place::Inside
            };
        }
        self.placed
            .retain(|&node| self.places[node as usize] != Place::Unknown);
    }

    /// Whether the frontier cell `node` is a sink or has the outside beyond it. Places all its
    /// neighbours.
    fn leads_out(&mut self, gaps: &Gaps, node: u32, nearest: u32) -> bool {
        if gaps.is_sink(node) {
            return true;
        }
        let mut leads_out = false;
        for &other in gaps.neighbours(node) {
            if self.is(other, Place::Unknown) {
                self.flood(gaps, other, nearest);
            }
            leads_out |= self.is(other, Place::Outside);
        }
        leads_out
    }

    /// Places `start`, and what is found from it, inside or outside. A node nearer the main piece
    /// than the whole frontier, whose `nearest` distance is given, has a way there that avoids the
    /// frontier.
    fn flood(&mut self, gaps: &Gaps, start: u32, nearest: u32) {
        let first = self.placed.len();
        self.place(start, Place::Flooding);
        let mut next = first;
        let mut verdict = Place::Inside;
        while next < self.placed.len() && verdict == Place::Inside {
            let node = self.placed[next];
            let distance = gaps.distance(node);
            let is_nearer =
                distance != UNREACHABLE && distance + u32::from(gaps.is_piece(node)) <= nearest;
            next += 1;
            if is_nearer || next - first > FLOOD {
                verdict = Place::Outside;
                break;
            }
            for &other in gaps.neighbours(node) {
                match self.places[other as usize] {
                    Place::Unknown => self.place(other, Place::Flooding),
                    Place::Outside => verdict = Place::Outside,
                    _ => {}
                }
            }
        }
        for &node in self.placed[first..].iter() {
            self.places[node as usize] = verdict;
        }
    }

    /// Describes the cut at the nodes of `separator`.
    fn layer(
        &self,
        split: SplitRegion,
        gaps: &Gaps,
        stray: u32,
        separator: &[u32],
        forced: &[Option<Cell>],
    ) -> Layer {
        let piece_extent = |node: u32| split.pieces.all[gaps.strays[node as usize]].extent;
        let mut inside = piece_extent(stray);
        let mut forced_inside = None;
        for &node in self
            .placed
            .iter()
            .filter(|&&node| self.is(node, Place::Inside))
        {
            if gaps.is_piece(node) {
                inside = inside.hull(piece_extent(node));
                forced_inside = forced_inside.or(forced[node as usize]);
            } else {
                inside = inside.hull(Rect::at(gaps.cell(node)));
            }
        }

        // The inner side's anchors are sought near the first cell, where a path is likeliest to
        // cross.
        let mut nearest_first = separator.to_vec();
        nearest_first.sort_by_key(|&node| gaps.distance(node));
        let mut exits = Vec::new();
        if self.with_exits && separator.len() >= LONG {
            exits.extend(nearest_first.iter().map(|&node| self.exits(gaps, node)));
        }
        // A new candidate beside any frontier cell would be a new exit.
        let margin = if exits.is_empty() { 1 } else { 2 };
        Layer {
            separator: nearest_first.iter().map(|&node| gaps.cell(node)).collect(),
            exits,
            extent: inside.grown(margin, split.grid),
            forced: forced_inside,
        }
    }

    /// The gaps by which a path can go on from `node`. None if it can go straight into a piece.
    fn exits(&self, gaps: &Gaps, node: u32) -> SmallVec<[Cell; 4]> {
        if gaps.is_sink(node) || self.beyond(gaps, node).any(|other| gaps.is_piece(other)) {
            return SmallVec::new();
        }
        self.beyond(gaps, node)
            .map(|other| gaps.cell(other))
            .collect()
    }
}

/// A cut that has yet to get its sides.
struct Layer {
    separator: SmallVec<[Cell; 6]>,
    exits: Vec<SmallVec<[Cell; 4]>>,
    extent: Rect,
    /// An inside cell with no other candidate.
    forced: Option<Cell>,
}

/// The least that `region` must pay to take one cell of each of the `layers`.
fn price_of_crossing(layers: &[Layer], region: RegionId, candidates: &mut impl Candidates) -> i64 {
    let mut price = 0_i64;
    for layer in layers {
        let cheapest = layer
            .separator
            .iter()
            .map(|&cell| -candidates.hold(cell, region))
            .min();
        price = price.saturating_add(cheapest.unwrap_or(i64::MAX).max(0));
    }
    price
}

/// Where a shortest way from `stray` meets the main piece.
fn nearest_sink(gaps: &Gaps, stray: u32) -> Option<Cell> {
    // Crossing a piece is free, so a piece comes after the gaps at its own distance.
    let rank = |node: u32| (gaps.distance(node), gaps.is_piece(node));
    let mut node = stray;
    while !gaps.is_sink(node) {
        let next = gaps
            .neighbours(node)
            .iter()
            .copied()
            .min_by_key(|&other| rank(other))?;
        if rank(next) >= rank(node) {
            return None;
        }
        node = next;
    }
    Some(gaps.cell(node))
}
