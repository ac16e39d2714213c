//! Pairing the nodes that refinement has left alike, by backtracking.
//!
//! The nodes of the second graph are taken breadth first, and each gets a free node of its class
//! that has all its edges to those before it. The graphs have equally many faces, so once every face
//! of the second is one of the first, none is lost. Nodes of one class are nearly always
//! interchangeable, and the search then never goes back. Its work is counted for when they are not.

use toposhrink_encodings::RegionId;

use super::graph::{Edge, Graph, Graphs, Unmatched};
use super::partners::Partners;
use crate::base::tuning::verify::{SEARCH_WORK, SEARCH_WORK_PER_EDGE};

const UNPAIRED: u32 = u32::MAX;

pub enum Outcome {
    /// The region of the first image that each of the second stands for. A loose one has no number
    /// of a region.
    Paired(Vec<u32>),
    /// There is no pairing. This stood in the way of the one that got furthest.
    Impossible(Unmatched),
    /// The effort ran out.
    Unknown,
}

pub fn search(graphs: &Graphs, partners: &Partners) -> Outcome {
    let mut search = Search::new(graphs, partners);
    let order = search.order();
    let limit = SEARCH_WORK + SEARCH_WORK_PER_EDGE * graphs.each[1].edges.len() as u64;
    // For each node that is paired, which of its candidates it has, and where that was in `free`.
    let mut choices: Vec<(usize, usize)> = Vec::new();
    let mut first_candidate = 0;
    while let Some(&node) = order.get(choices.len()) {
        if search.work > limit {
            return Outcome::Unknown;
        }
        if let Some((candidate, origin)) = search.next_fit(node, first_candidate, choices.len()) {
            choices.push((candidate, search.take(node, origin)));
            first_candidate = 0;
        } else if let Some((candidate, place)) = choices.pop() {
            search.give_back(order[choices.len()], place);
            first_candidate = candidate + 1;
        } else {
            return search.obstacle.map_or(Outcome::Unknown, |(_, edge)| {
                Outcome::Impossible([(edge.subject, [vec![], vec![edge]])].into())
            });
        }
    }
    search.origins.truncate(graphs.each[1].regions);
    Outcome::Paired(search.origins)
}

/// The neighbours of each node in order, each with the number of the edge to it.
struct Neighbours {
    all: Vec<[u32; 3]>,
    starts: Vec<usize>,
}

impl Neighbours {
    fn of(graph: &Graph) -> Self {
        let both_ways = |(edge, &Edge { ends: [a, b], .. })| [[a, b, edge], [b, a, edge]];
        let mut all: Vec<_> = (0..).zip(&graph.edges).flat_map(both_ways).collect();
        all.sort_unstable();
        let mut starts = vec![0; graph.classes.len() + 1];
        for &[node, ..] in &all {
            starts[node as usize + 1] += 1;
        }
        for node in 1..starts.len() {
            starts[node] += starts[node - 1];
        }
        Self { all, starts }
    }

    /// Each as the node itself, its neighbour and the edge.
    fn round(&self, node: u32) -> &[[u32; 3]] {
        &self.all[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    fn edge_between(&self, node: u32, other: u32) -> Option<usize> {
        let round = self.round(node);
        let place = round.binary_search_by_key(&other, |entry| entry[1]).ok()?;
        Some(round[place][2] as usize)
    }
}

struct Search<'a> {
    graphs: &'a Graphs,
    partners: &'a Partners,
    neighbours: [Neighbours; 2],
    /// For each node of the second graph, that of the first, or [`UNPAIRED`] while it has none.
    origins: Vec<u32>,
    /// For each class that is not fixed, its nodes in the first graph that are not taken.
    free: Vec<Vec<u32>>,
    /// Where each node is in its list, if it is.
    places: Vec<Option<u32>>,
    /// The edge that had no counterpart when most nodes were paired, and their number.
    obstacle: Option<(usize, Edge)>,
    work: u64,
}

impl<'a> Search<'a> {
    fn new(graphs: &'a Graphs, partners: &'a Partners) -> Self {
        let [old, new] = &graphs.each;
        let all = old.classes.iter().chain(&new.classes);
        let open = all.filter(|&&class| graphs.is_open(class));
        let count = open.max().map_or(0, |last| last + 1 - graphs.fixed);
        let mut free = vec![Vec::new(); count as usize];
        let mut places = vec![None; old.classes.len()];
        for (node, &class) in (0..).zip(&old.classes) {
            if graphs.is_open(class) {
                let list = &mut free[(class - graphs.fixed) as usize];
                places[node as usize] = Some(list.len() as u32);
                list.push(node);
            }
        }
        let origin = |&class: &u32| {
            if class < graphs.paired {
                class
            } else {
                UNPAIRED
            }
        };
        Self {
            graphs,
            partners,
            neighbours: graphs.each.each_ref().map(Neighbours::of),
            origins: new.classes.iter().map(origin).collect(),
            free,
            places,
            obstacle: None,
            work: 0,
        }
    }

    /// The number in `free` of the class of a `node` of the second graph.
    fn list_of(&self, node: u32) -> usize {
        (self.graphs.each[1].classes[node as usize] - self.graphs.fixed) as usize
    }

    /// The nodes to pair. Those that are alone in their class come first, since nearly all others
    /// may hang on one of them. Then come those with corners, which not all their class can match.
    fn order(&self) -> Vec<u32> {
        let Graph { classes, edges, .. } = &self.graphs.each[1];
        let is_open = |node: &u32| self.graphs.is_open(classes[*node as usize]);
        let open = (0..classes.len() as u32).filter(is_open);
        let is_alone = |node: &u32| self.free[self.list_of(*node)].len() == 1;
        let mut order: Vec<_> = open.clone().filter(is_alone).collect();
        let mut is_ordered = vec![false; classes.len()];
        for &node in &order {
            is_ordered[node as usize] = true;
        }

        let corners = edges.iter().filter(|edge| !edge.is_face);
        let with_corners = corners.flat_map(|edge| edge.ends).filter(is_open);
        let mut is_new = |node: &u32| !std::mem::replace(&mut is_ordered[*node as usize], true);
        for start in with_corners.chain(open) {
            let mut next = order.len();
            order.extend(Some(start).filter(&mut is_new));
            while let Some(&node) = order.get(next) {
                let round = self.neighbours[1].round(node).iter();
                let others = round.map(|&[_, other, _]| other).filter(is_open);
                order.extend(others.filter(&mut is_new));
                next += 1;
            }
        }
        order
    }

    /// From candidate number `first` on, the next that `node` can be paired with, and its number.
    /// Overlap names the first. The others are its class, or the neighbours of a neighbour's origin
    /// if those are fewer.
    fn next_fit(&mut self, node: u32, first: usize, paired: usize) -> Option<(usize, u32)> {
        let list = self.list_of(node);
        let round = self.neighbours[1].round(node);
        let origins = round.iter().map(|entry| self.origins[entry[1] as usize]);
        let fewest = origins
            .filter(|&origin| origin != UNPAIRED)
            .map(|origin| self.neighbours[0].round(origin))
            .min_by_key(|nodes| nodes.len())
            .filter(|nodes| nodes.len() < self.free[list].len());
        let is_region = (node as usize) < self.graphs.each[1].regions;
        let likeliest = self.partners.likeliest(RegionId(node));
        let likeliest = likeliest.filter(|_| is_region).map(|region| region.0);

        let count = fewest.map_or(self.free[list].len(), <[_]>::len);
        for candidate in first..=count {
            let origin = match (candidate.checked_sub(1), fewest) {
                (None, _) => likeliest,
                (Some(place), Some(nodes)) => Some(nodes[place][1]),
                (Some(place), None) => Some(self.free[list][place]),
            };
            self.work += 1;
            let Some(origin) = origin.filter(|&origin| {
                (candidate == 0 || Some(origin) != likeliest) && self.is_free(origin, list)
            }) else {
                continue;
            };
            self.work += round.len() as u64;
            match self.unmatched_edge(node, origin) {
                None => return Some((candidate, origin)),
                Some(edge) if self.obstacle.is_none_or(|(most, _)| paired > most) => {
                    self.obstacle = Some((paired, edge));
                }
                Some(_) => {}
            }
        }
        // With no candidate to fail on, the fault lies with its edges to the nodes before it.
        let to_paired = round
            .iter()
            .find(|entry| self.origins[entry[1] as usize] != UNPAIRED);
        if let Some(&[.., edge]) = to_paired {
            let edge = self.graphs.each[1].edges[edge as usize];
            self.obstacle.get_or_insert((paired, edge));
        }
        None
    }

    fn is_free(&self, origin: u32, list: usize) -> bool {
        let place = self.places[origin as usize];
        place.and_then(|place| self.free[list].get(place as usize)) == Some(&origin)
    }

    /// An edge from `node` to one that is paired, which `origin` does not have.
    fn unmatched_edge(&self, node: u32, origin: u32) -> Option<Edge> {
        let [old, new] = &self.graphs.each;
        let mut round = self.neighbours[1].round(node).iter();
        round.find_map(|&[_, other, edge]| {
            let edge = new.edges[edge as usize];
            let other = Some(self.origins[other as usize]).filter(|&other| other != UNPAIRED)?;
            let counterpart = self.neighbours[0].edge_between(origin, other);
            let is_matched = counterpart.is_some_and(|own| old.edges[own].is_face == edge.is_face);
            (!is_matched).then_some(edge)
        })
    }

    /// Pairs the two, and returns the place that `origin` had among the free.
    fn take(&mut self, node: u32, origin: u32) -> usize {
        let list = self.list_of(node);
        let place = self.places[origin as usize].take().unwrap_or(0);
        self.free[list].swap_remove(place as usize);
        if let Some(&moved) = self.free[list].get(place as usize) {
            self.places[moved as usize] = Some(place);
        }
        self.origins[node as usize] = origin;
        place as usize
    }

    /// Undoes the last [`take`](Self::take), so that the candidates keep their numbers.
    fn give_back(&mut self, node: u32, place: usize) {
        let list = self.list_of(node);
        let list = &mut self.free[list];
        let last = list.len();
        list.push(std::mem::replace(
            &mut self.origins[node as usize],
            UNPAIRED,
        ));
        list.swap(place, last);
        for place in [place, last] {
            self.places[list[place] as usize] = Some(place as u32);
        }
    }
}
