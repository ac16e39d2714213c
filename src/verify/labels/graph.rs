//! What a pairing of regions must keep, as a graph of each image.
//!
//! The nodes are the regions, the outside, and the parts of each label's complement. An edge joins
//! two regions that touch, or a part and a region that bounds it. A pairing keeps the guarantee if
//! it pairs nodes of one *class*, maps the faces onto each other, and maps each corner of the second
//! image to one of the first.
//!
//! Left out is whatever is already known to differ, and whatever the counts have decided because
//! its labels have one region each. In a label that is known to differ, the regions that overlap does
//! not pair are *loose*: they are not paired, and only their number beside each other region counts.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use super::invariants::OUTSIDE;
use super::pair::{InvariantsPair, SideId, Subject};
use super::partners::Partners;
use super::regions::BACKGROUND;
use super::tree;
use crate::image::labels::runs::PerAxis;

/// The class of a region until it is given one.
const UNSET: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Edge {
    pub ends: [u32; 2],
    /// If not, the ends touch only at a corner.
    pub is_face: bool,
    pub subject: Subject,
    /// A pixel there.
    pub at: PerAxis<u32>,
}

/// The edges of each image that have no counterpart in the other, by what they are about.
pub type Unmatched = BTreeMap<Subject, [Vec<Edge>; 2]>;

pub struct Graph {
    /// Of each node. The regions have their own numbers, and the outside has the next.
    pub classes: Vec<u32>,
    pub regions: usize,
    pub edges: Vec<Edge>,
}

pub struct Graphs {
    pub each: [Graph; 2],
    /// The classes below this have one node in each image, and are its number in the first.
    pub paired: u32,
    /// From there up to this, each class is the loose regions of one label. No class below this is
    /// split.
    pub fixed: u32,
}

/// What nodes must have in common to be paired, before their neighbours are looked at.
#[derive(PartialEq, Eq, Hash)]
enum Kind {
    Region { euler: i64 },
    Tunnels { euler: i64 },
    Part { is_open: bool, euler: i64 },
}

struct Builder<'a> {
    both: &'a InvariantsPair<'a>,
    graphs: Graphs,
    open_classes: FxHashMap<(SideId, Kind), u32>,
}

impl Graphs {
    /// `is_listed` says what is known to differ.
    pub fn of(
        both: &InvariantsPair<'_>,
        partners: &Partners,
        is_listed: impl Fn(Subject) -> bool,
    ) -> Self {
        let outside = both.each[0].pieces.len() as u32;
        let each = both.each.map(|invariants| {
            let regions = invariants.pieces.len();
            let mut classes = vec![UNSET; regions + 1];
            classes[BACKGROUND.index()] = BACKGROUND.0;
            classes[regions] = outside;
            Graph {
                classes,
                regions,
                edges: Vec::new(),
            }
        });
        let mut builder = Builder {
            both,
            graphs: Self {
                each,
                paired: outside + 1,
                fixed: outside + 1 + both.labels().count() as u32,
            },
            open_classes: FxHashMap::default(),
        };
        let mut is_in_doubt = false;
        for (loose, label) in (outside + 1..).zip(both.labels()) {
            let has_several = both.has_several_regions(label);
            let is_reshaped = has_several && is_listed(Subject::Shape(label));
            builder.add_told_regions(label, partners, is_reshaped);
            if has_several && !is_reshaped {
                builder.add_shape(label);
            }
            builder.add_loose_regions(label, loose);
            is_in_doubt |= has_several;
        }
        if is_in_doubt {
            builder.add_contacts(is_listed);
        }
        builder.graphs
    }

    /// Whether a node of this `class` could be paired with more than one.
    pub fn is_open(&self, class: u32) -> bool {
        class >= self.fixed
    }
}

impl Builder<'_> {
    fn add_told_regions(&mut self, label: SideId, partners: &Partners, is_reshaped: bool) {
        let [old, new] = &mut self.graphs.each;
        for &region in self.both.regions_of(label)[1] {
            if let Some(origin) = partners.told(region, is_reshaped) {
                old.classes[origin.index()] = origin.0;
                new.classes[region.index()] = origin.0;
            }
        }
    }

    /// Adds the other regions of `label`, and the parts of its complement.
    fn add_shape(&mut self, label: SideId) {
        let numbers = self.both.numbers_of(label);
        for (which, regions) in self.both.regions_of(label).into_iter().enumerate() {
            let invariants = self.both.each[which];
            for &region in regions {
                let piece = &invariants.pieces[region.index()];
                let euler = piece.euler;
                if self.graphs.each[which].classes[region.index()] == UNSET {
                    let class = self.class(label, Kind::Region { euler });
                    self.graphs.each[which].classes[region.index()] = class;
                } else if euler != 1 && invariants.image.is_volume() {
                    // The class of a region that overlap tells says nothing of its tunnels. So a
                    // node of its own does, unless the region is like a ball.
                    self.add_node(
                        which,
                        label,
                        Kind::Tunnels { euler },
                        &[region],
                        piece.first,
                    );
                }
            }
            for part in tree::parts(invariants, numbers[which], regions) {
                let kind = Kind::Part {
                    is_open: part.is_open,
                    euler: part.euler,
                };
                self.add_node(which, label, kind, &part.regions, part.first);
            }
        }
    }

    /// Gives `class` to the regions of `label` that have none yet.
    fn add_loose_regions(&mut self, label: SideId, class: u32) {
        for (graph, regions) in self.graphs.each.iter_mut().zip(self.both.regions_of(label)) {
            for &region in regions {
                if graph.classes[region.index()] == UNSET {
                    graph.classes[region.index()] = class;
                }
            }
        }
    }

    fn class(&mut self, label: SideId, kind: Kind) -> u32 {
        let unused = self.graphs.fixed + self.open_classes.len() as u32;
        *self.open_classes.entry((label, kind)).or_insert(unused)
    }

    /// Adds a node that lies `at` a pixel, and its edges to some `regions` of `label`.
    fn add_node(
        &mut self,
        which: usize,
        label: SideId,
        kind: Kind,
        regions: &[RegionId],
        at: PerAxis<usize>,
    ) {
        let class = self.class(label, kind);
        let graph = &mut self.graphs.each[which];
        let node = graph.classes.len() as u32;
        graph.classes.push(class);
        graph.edges.extend(regions.iter().map(|&region| Edge {
            ends: [region.0, node],
            is_face: true,
            subject: Subject::Shape(label),
            at: at.map(|place| place as u32),
        }));
    }

    fn add_contacts(&mut self, is_listed: impl Fn(Subject) -> bool) {
        let both = self.both;
        for (which, graph) in self.graphs.each.iter_mut().enumerate() {
            let node = |region: RegionId| match region {
                OUTSIDE => graph.regions as u32,
                _ => region.0,
            };
            for (regions, touch) in both.each[which].touches() {
                let ends = regions.map(node);
                let sides = both.sides_of(which, regions);
                let subject = Subject::Contact(sides);
                if sides.iter().any(|&side| both.has_several_regions(side)) && !is_listed(subject) {
                    graph.edges.push(Edge {
                        ends,
                        is_face: touch.shares_face,
                        subject,
                        at: touch.at,
                    });
                }
            }
        }
    }
}
