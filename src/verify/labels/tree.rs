//! A label's tree of components and holes.

use toposhrink_encodings::RegionId;

use super::complement::Part;
use super::invariants::Invariants;
use crate::verify::peel::{Names, Peeled};

/// What a node is, apart from its neighbours.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::verify) enum Kind {
    Component { euler: i64 },
    Complement { is_open: bool, euler: i64 },
}

/// The names of the one or two centres of the tree of `label`, whose `regions` are in order. Equal
/// names mean equal shapes.
pub(in crate::verify) fn name(
    invariants: &Invariants<'_>,
    label: usize,
    regions: &[RegionId],
    names: &mut Names<Kind>,
) -> Vec<u32> {
    let euler = |region: &RegionId| invariants.pieces[region.index()].euler;
    let mut kinds = Vec::from_iter(
        regions
            .iter()
            .map(euler)
            .map(|euler| Kind::Component { euler }),
    );
    let mut edges = Vec::new();
    for Part {
        is_open,
        euler,
        regions: around,
        ..
    } in parts(invariants, label, regions)
    {
        let node_of = |region| regions.partition_point(|other| other < region);
        edges.extend(around.iter().map(|region| [kinds.len(), node_of(region)]));
        kinds.push(Kind::Complement { is_open, euler });
    }
    Peeled::of(&kinds, edges.into_iter(), names).centre()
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
