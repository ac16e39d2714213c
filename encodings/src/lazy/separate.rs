//! Separators between a stray piece and the main piece.
//!
//! Start with the stray as the *inside* and the gaps beside it as the *rim*. A part of the graph
//! beyond the rim that does not lead to the main piece is a pocket, and joins the inside; so does a
//! rim cell with nothing but pockets beyond it. Then every neighbour of the inside is on the rim,
//! which makes the rim a separator. Calling a pocket "outside" by mistake only keeps a cell more,
//! so floods may give up early. Moving the rim inside and repeating gives nested separators.

use smallvec::SmallVec;

use super::Candidates;
use super::anchor::anchor;
use super::gaps::{Gaps, Scene, UNREACHABLE};
use super::rule::{Cut, Rule, Side};
use crate::cell::{Cell, Rect};

/// The most nested separators round one stray in one inspection.
const LAYERS: usize = 4;
/// The fewest cells of a separator that lists its exits.
const LONG: usize = 5;
/// The most nodes that a flood visits before it takes them to be outside.
const FLOOD: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Unknown,
    Inside,
    Rim,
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
        scene: Scene,
        gaps: &Gaps,
        root: Option<&Side>,
        forced: &[Option<Cell>],
        candidates: &mut impl Candidates,
        rules: &mut Vec<Rule>,
    ) {
        self.places.clear();
        self.places.resize(gaps.nodes.len(), Place::Unknown);
        for stray in 0..gaps.strays.len() as u32 {
            let layers = self.layers(scene, gaps, stray, forced);
            let price = layers.iter().fold(0_i64, |sum, layer| {
                let cheapest = layer
                    .separator
                    .iter()
                    .map(|&cell| -candidates.hold(cell, scene.region))
                    .min();
                sum.saturating_add(cheapest.unwrap_or(i64::MAX).max(0))
            });
            let mut weak_inner = None;
            let outer = root.cloned().unwrap_or_else(|| {
                anchor(scene, scene.main, landing(gaps, stray), price, candidates)
            });
            for Layer {
                separator,
                exits,
                extent,
                forced,
            } in layers
            {
                let inner = forced.map(Side::Forced).unwrap_or_else(|| {
                    let find = || {
                        anchor(
                            scene,
                            gaps.strays[stray as usize],
                            separator.first().copied(),
                            price,
                            candidates,
                        )
                    };
                    weak_inner.get_or_insert_with(find).clone()
                });
                rules.push(Rule::Cut(Box::new(Cut {
                    region: scene.region,
                    sides: [inner, outer.clone()],
                    separator,
                    exits,
                    extent,
                })));
            }
        }
    }

    fn place(&mut self, node: u32, place: Place) {
        if std::mem::replace(&mut self.places[node as usize], place) == Place::Unknown {
            self.placed.push(node);
        }
    }

    fn layers(
        &mut self,
        scene: Scene,
        gaps: &Gaps,
        stray: u32,
        forced: &[Option<Cell>],
    ) -> SmallVec<[Layer; LAYERS]> {
        let mut layers = SmallVec::new();
        let mut rim = gaps.neighbours(stray).to_vec();
        self.place(stray, Place::Inside);
        loop {
            for &node in rim.iter() {
                self.place(node, Place::Rim);
            }
            let nearest = rim
                .iter()
                .map(|&node| gaps.nodes[node as usize].distance)
                .min()
                .unwrap_or(UNREACHABLE);
            let (kept, dropped): (Vec<u32>, Vec<u32>) = rim
                .iter()
                .partition(|&&node| self.leads_out(gaps, node, nearest));
            for &node in dropped.iter() {
                self.place(node, Place::Inside);
            }
            layers.push(self.layer(scene, gaps, stray, &kept, forced));

            rim.clear();
            rim.extend(
                kept.iter()
                    .flat_map(|&node| gaps.neighbours(node))
                    .filter(|&&node| self.places[node as usize] == Place::Outside),
            );
            rim.sort_unstable();
            rim.dedup();
            // A piece beyond the rim would lie in the next separator, and has cuts of its own.
            if layers.len() == LAYERS
                || nearest == 1
                || rim.first().is_none_or(|&node| gaps.is_piece(node))
            {
                break;
            }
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
        self.visits += self.placed.len() as u64;
        for node in self.placed.drain(..) {
            self.places[node as usize] = Place::Unknown;
        }
        layers
    }

    /// Whether the rim cell `node` is a landing or has the outside beyond it. Places all its
    /// neighbours.
    fn leads_out(&mut self, gaps: &Gaps, node: u32, nearest: u32) -> bool {
        if gaps.nodes[node as usize].distance == 1 {
            return true;
        }
        let mut out = false;
        for &other in gaps.neighbours(node) {
            if self.places[other as usize] == Place::Unknown {
                self.flood(gaps, other, nearest);
            }
            out |= self.places[other as usize] == Place::Outside;
        }
        out
    }

    /// Places `start`, and what is found from it, inside or outside. A node nearer the main piece
    /// than the whole rim, whose `nearest` distance is given, has a way there that avoids the rim.
    fn flood(&mut self, gaps: &Gaps, start: u32, nearest: u32) {
        let first = self.placed.len();
        self.place(start, Place::Flooding);
        let mut next = first;
        let mut verdict = Place::Inside;
        while next < self.placed.len() && verdict == Place::Inside {
            let node = self.placed[next];
            let distance = gaps.nodes[node as usize].distance;
            next += 1;
            if distance != UNREACHABLE && distance + u32::from(gaps.is_piece(node)) <= nearest
                || next - first > FLOOD
            {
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

    fn layer(
        &self,
        scene: Scene,
        gaps: &Gaps,
        stray: u32,
        kept: &[u32],
        forced: &[Option<Cell>],
    ) -> Layer {
        let piece_extent = |node: u32| scene.pieces.all[gaps.strays[node as usize]].extent;
        let mut extent = piece_extent(stray);
        let mut inner = None;
        for &node in self
            .placed
            .iter()
            .filter(|&&node| self.places[node as usize] == Place::Inside)
        {
            if gaps.is_piece(node) {
                extent = extent.hull(piece_extent(node));
                inner = inner.or(forced[node as usize]);
            } else {
                extent = extent.hull(Rect::at(gaps.nodes[node as usize].cell));
            }
        }
        let mut nearest_first = kept.to_vec();
        nearest_first.sort_by_key(|&node| gaps.nodes[node as usize].distance);
        let separator = nearest_first
            .iter()
            .map(|&node| gaps.nodes[node as usize].cell)
            .collect();
        let exits_of = |&node: &u32| -> SmallVec<[Cell; 4]> {
            let beyond = gaps
                .neighbours(node)
                .iter()
                .copied()
                .filter(|&other| self.places[other as usize] == Place::Outside);
            let open = gaps.nodes[node as usize].distance == 1
                || beyond.clone().any(|other| gaps.is_piece(other));
            beyond
                .filter(|_| !open)
                .map(|other| gaps.nodes[other as usize].cell)
                .collect()
        };
        let exits: Vec<_> = if self.with_exits && kept.len() >= LONG {
            nearest_first.iter().map(exits_of).collect()
        } else {
            Vec::new()
        };
        // A new candidate beside any rim cell would be a new exit.
        let extent = extent.grown(if exits.is_empty() { 1 } else { 2 }, scene.grid);
        Layer {
            separator,
            exits,
            extent,
            forced: inner,
        }
    }
}

struct Layer {
    separator: SmallVec<[Cell; 6]>,
    exits: Vec<SmallVec<[Cell; 4]>>,
    extent: Rect,
    /// An inside cell with no other candidate.
    forced: Option<Cell>,
}

/// Where a shortest way from `stray` meets the main piece.
fn landing(gaps: &Gaps, stray: u32) -> Option<Cell> {
    let rank = |node: u32| (gaps.nodes[node as usize].distance, gaps.is_piece(node));
    let mut node = stray;
    while rank(node) != (1, false) {
        node = gaps
            .neighbours(node)
            .iter()
            .copied()
            .min_by_key(|&other| rank(other))
            .filter(|&other| rank(other) < rank(node))?;
    }
    Some(gaps.nodes[node as usize].cell)
}
