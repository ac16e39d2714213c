//! Naming a label's tree of components and holes, so that equal names mean equal shapes.
//!
//! This is Aho, Hopcroft and Ullman's method. Leaves are peeled off a layer at a time, and each is
//! named by what it is and by the names of those that were peeled off it, down to the centre.

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use super::complement::Part;
use super::invariants::Invariants;

/// What a node is, apart from its neighbours.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Kind {
    Component { euler: i64 },
    Complement { is_open: bool, euler: i64 },
}

struct TreeNode {
    kind: Kind,
    /// How many neighbours are left, and the exclusive or of their numbers: once one is left, that
    /// one.
    degree: usize,
    neighbours: usize,
    peeled: Vec<u32>,
}

/// The names that have been given.
#[derive(Default)]
pub struct Names(FxHashMap<(Kind, Vec<u32>), u32>);

impl Names {
    /// The names of the one or two centres of the tree of `label`, whose `regions` are in order.
    pub fn of(
        &mut self,
        invariants: &Invariants<'_>,
        label: usize,
        regions: &[RegionId],
    ) -> Vec<u32> {
        let mut nodes = tree(invariants, label, regions);
        let mut left = nodes.len();
        let mut layer: Vec<usize> = (0..left).filter(|&node| nodes[node].degree <= 1).collect();
        while left > 2 && !layer.is_empty() {
            left -= layer.len();
            for leaf in std::mem::take(&mut layer) {
                let name = self.name(&mut nodes[leaf]);
                let inner = nodes[leaf].neighbours;
                nodes[inner].peeled.push(name);
                nodes[inner].neighbours ^= leaf;
                nodes[inner].degree -= 1;
                if nodes[inner].degree == 1 {
                    layer.push(inner);
                }
            }
        }
        let mut centres: Vec<_> = layer
            .into_iter()
            .map(|node| self.name(&mut nodes[node]))
            .collect();
        centres.sort_unstable();
        centres
    }

    fn name(&mut self, node: &mut TreeNode) -> u32 {
        node.peeled.sort_unstable();
        let unused = self.0.len() as u32;
        *self
            .0
            .entry((node.kind, std::mem::take(&mut node.peeled)))
            .or_insert(unused)
    }
}

/// The regions, and then the parts of their complement.
fn tree(invariants: &Invariants<'_>, label: usize, regions: &[RegionId]) -> Vec<TreeNode> {
    let node = |kind| TreeNode {
        kind,
        degree: 0,
        neighbours: 0,
        peeled: Vec::new(),
    };
    let component = |&region: &RegionId| {
        node(Kind::Component {
            euler: invariants.pieces[region.index()].euler,
        })
    };
    let mut nodes: Vec<_> = regions.iter().map(component).collect();

    for part in parts(invariants, label, regions) {
        let own = nodes.len();
        nodes.push(node(Kind::Complement {
            is_open: part.is_open,
            euler: part.euler,
        }));
        for other in part
            .regions
            .iter()
            .map(|region| regions.partition_point(|other| other < region))
        {
            for (from, to) in [(own, other), (other, own)] {
                nodes[from].degree += 1;
                nodes[from].neighbours ^= to;
            }
        }
    }
    nodes
}

/// Every part of the complement of `label`, of which the invariants leave out what follows from the
/// rest.
pub fn parts(invariants: &Invariants<'_>, label: usize, regions: &[RegionId]) -> Vec<Part> {
    let mut parts = invariants.complements[label].clone();
    if invariants.is_on_kept_edge[label] {
        return parts;
    }
    if parts.is_empty() {
        parts.push(Part {
            is_open: true,
            euler: 0,
            regions: regions.to_vec(),
            first: [0; 3],
            area: 0,
        });
    }
    if invariants.image.is_volume() {
        // By Alexander's duality, the rest of a box has a characteristic one above that of what is
        // inside it.
        let inside: i64 = regions
            .iter()
            .map(|&region| invariants.pieces[region.index()].euler)
            .sum();
        let cavities: i64 = parts.iter().map(|part| part.euler).sum();
        for part in parts.iter_mut().filter(|part| part.is_open) {
            part.euler = 1 + inside - cavities;
        }
    }
    parts
}
