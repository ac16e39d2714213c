//! The moves that keep the guarantee.
//!
//! A *flip* gives one pixel another region. It is allowed if the pixel is simple for the label that
//! it leaves and for the one that it joins, no two regions come to touch that must not, and the
//! same pairs still share a face.
//!
//! An *edit* changes several pixels at once. It is allowed if each label's mask can get there by
//! simple pixels in an order of its own, and the contacts hold at the end. Four regions at a
//! corner, or two labels that cross, can move in no other way.

use smallvec::SmallVec;
use toposhrink_encodings::RegionId;

use super::field::{Field, Pixel, Stored};
use super::ledger::Ledger;
use super::within::Within;
use crate::image::labels::numbers::Label;
use crate::problem::labels::task::Task;
use crate::topology::labels::contacts::ContactAreas;
use crate::topology::labels::regions::BACKGROUND;
use crate::topology::labels::simple::{Adjacency, Neighbours, bits};

/// The bits of the two neighbours across a face, along each axis.
const FACE_BITS: [[u32; 2]; 3] = [[12, 14], [10, 16], [4, 22]];

/// One pixel's part in an edit.
#[derive(Clone, Copy)]
pub struct Change {
    pub pixel: Pixel,
    pub from: RegionId,
    pub to: RegionId,
}

/// A field and its contacts, kept in step.
pub struct Deformation<T> {
    pub field: Field<T>,
    pub ledger: Ledger,
    /// Of each region.
    pub labels: Vec<Label>,
    pub adjacency: Adjacency,
    /// Whether the rim has any of what lies beyond a border that is kept.
    pub has_outside: bool,
    /// Whether a pixel can be background. It cannot if the input has no value for that.
    pub has_background: bool,
    /// The rule that keeps thin parts in place, if there is one.
    pub within: Option<Within>,
    /// Counted effort, in flips that were tested.
    pub work: u64,
}

impl<T: Stored> Deformation<T> {
    /// Of a `field` whose regions have these `contacts` and `labels`, with no rule for thin parts.
    pub fn new(
        task: &Task<'_>,
        field: Field<T>,
        contacts: &ContactAreas,
        labels: Vec<Label>,
    ) -> Self {
        Self {
            // In a window, what lies beyond the rim has a number but no label.
            ledger: Ledger::new(contacts, labels.len() + 1),
            adjacency: Adjacency {
                is_volume: field.is_volume,
                connects_at_corners: task.settings.connects_at_corners(),
            },
            has_outside: labels.contains(&Label::OUTSIDE),
            has_background: task.original.backgrounds > 0,
            within: None,
            work: 0,
            field,
            labels,
        }
    }

    #[inline]
    pub fn label_of(&self, region: RegionId) -> Label {
        self.labels[region.index()]
    }

    /// Whether a pixel may hold `region` at all.
    #[inline]
    pub fn can_hold(&self, region: RegionId) -> bool {
        !self.is_outside(region) && (region != BACKGROUND || self.has_background)
    }

    #[inline]
    fn is_outside(&self, region: RegionId) -> bool {
        self.has_outside && self.label_of(region) == Label::OUTSIDE
    }

    /// Makes the flip, if it is allowed.
    #[inline]
    pub fn flip(&mut self, pixel: Pixel, to: RegionId) -> bool {
        self.work += 1;
        let index = self.field.index(pixel);
        let from = self.field.get(pixel);
        let [leaving, joining] = self.field.members(index, [from, to]);
        let others = self.adjacency.all() & !(leaving | joining);
        if !self.is_simple(index, from, leaving, others)
            || !self.is_simple(index, to, joining, others)
            || !self.may_lie_beside(index, to, others)
            || self.must_stay(pixel, from)
        {
            return false;
        }
        // Whether two regions still share a face is not local, so the ledger is tried last.
        let faults = self.ledger.faults;
        self.transfer(pixel, [from, to], [leaving, joining]);
        if self.ledger.faults > faults {
            self.transfer(pixel, [to, from], [joining, leaving]);
            return false;
        }
        self.field.set(pixel, to);
        true
    }

    /// Whether `within` forbids `region` to be without `pixel`.
    #[inline]
    fn must_stay(&self, pixel: Pixel, region: RegionId) -> bool {
        self.within
            .as_ref()
            .is_some_and(|within| within.forbids(&self.field, pixel, region))
    }

    /// Whether the pixel at `index` is simple for the label of `region`, which has `members` round
    /// it. Any other regions of that label, and the outside, are among `others`.
    #[inline]
    pub fn is_simple(
        &self,
        index: usize,
        region: RegionId,
        mut members: Neighbours,
        others: Neighbours,
    ) -> bool {
        if region == BACKGROUND {
            return true;
        }
        // Where regions connect at corners, two of one label never lie round one of their pixels.
        if others == 0 || (self.adjacency.connects_at_corners && !self.has_outside) {
            return self.adjacency.is_simple(members);
        }
        let mut beyond = 0;
        for bit in bits(others) {
            let other = self.field.neighbour(index, bit);
            members |= u32::from(self.label_of(other) == self.label_of(region)) << bit;
            beyond |= u32::from(self.is_outside(other)) << bit;
        }
        // With nothing beyond the edge, the pixel must be simple whichever side that is counted to.
        self.adjacency.is_simple(members)
            && (beyond == 0 || self.adjacency.is_simple(members | beyond))
    }

    /// Whether `region` may touch all the `others` round the pixel at `index`.
    #[inline]
    pub fn may_lie_beside(&self, index: usize, region: RegionId, others: Neighbours) -> bool {
        // Neighbours mostly repeat one region, which need not be looked up again.
        let mut known = region;
        region == BACKGROUND
            || bits(others).all(|bit| {
                let other = self.field.neighbour(index, bit);
                std::mem::replace(&mut known, other) == other
                    || self.ledger.may_touch(region, other)
            })
    }

    /// Gives the pixel another region, whether or not that is allowed.
    pub fn write(&mut self, pixel: Pixel, to: RegionId) {
        let regions = [self.field.get(pixel), to];
        let members = self.field.members(self.field.index(pixel), regions);
        self.transfer(pixel, regions, members);
        self.field.set(pixel, to);
    }

    /// Books the faces of `pixel` from one region to another, given where each lies
    /// round it.
    #[inline]
    fn transfer(
        &mut self,
        pixel: Pixel,
        [from, to]: [RegionId; 2],
        [leaving, joining]: [Neighbours; 2],
    ) {
        let [x, y, z] = self
            .field
            .slabs_of(pixel)
            .map(|slab| i64::from(slab.thickness));
        let areas = [y * z, x * z, x * y];
        let area_of = |members: Neighbours| -> i64 {
            let faces = FACE_BITS
                .map(|[low, high]| i64::from((members >> low & 1) + (members >> high & 1)));
            faces[0] * areas[0] + faces[1] * areas[1] + faces[2] * areas[2]
        };
        self.ledger
            .add(from, to, area_of(leaving) - area_of(joining));
        for bit in bits(self.adjacency.faces() & !(leaving | joining)) {
            let other = self.field.neighbour(self.field.index(pixel), bit);
            let area = area_of(1 << bit);
            self.ledger.add(from, other, -area);
            self.ledger.add(to, other, area);
        }
    }

    /// Makes the edit, if it is allowed. Each change is of another pixel, to another region.
    pub fn edit(&mut self, changes: &[Change]) -> bool {
        let faults = self.ledger.faults;
        for change in changes {
            self.write(change.pixel, change.to);
        }
        self.work += changes.len() as u64;
        let is_allowed = self.ledger.faults <= faults
            && changes.iter().all(|change| self.keeps_apart(change))
            && self.keeps_shapes(changes)
            && !changes
                .iter()
                .any(|change| self.must_stay(change.pixel, change.from));
        if !is_allowed {
            self.undo(changes);
        }
        is_allowed
    }

    /// Takes back `changes`, which were made in this order.
    pub fn undo(&mut self, changes: &[Change]) {
        for change in changes.iter().rev() {
            self.write(change.pixel, change.from);
        }
    }

    /// Whether a pixel that has been changed touches only what it may.
    fn keeps_apart(&self, change: &Change) -> bool {
        let index = self.field.index(change.pixel);
        let [own, background] = self.field.members(index, [change.to, BACKGROUND]);
        self.label_of(change.from) != self.label_of(change.to)
            && self.may_lie_beside(index, change.to, self.adjacency.all() & !(own | background))
    }

    /// Whether every label could have got to `changes`, which have been made, by simple pixels.
    fn keeps_shapes(&mut self, changes: &[Change]) -> bool {
        let regions = changes
            .iter()
            .flat_map(|change| [change.from, change.to])
            .filter(|&region| region != BACKGROUND);
        let mut labels: SmallVec<[Label; 32]> =
            regions.map(|region| self.label_of(region)).collect();
        labels.sort_unstable();
        labels.dedup();
        labels
            .into_iter()
            .all(|label| self.can_replay(label, changes))
    }

    /// Takes back the changes that concern `label` and makes them again one by one, additions
    /// first, each while its pixel is simple. The field ends as it was, and the ledger is not
    /// touched.
    fn can_replay(&mut self, label: Label, changes: &[Change]) -> bool {
        let has_label = |region: RegionId| self.label_of(region) == label;
        let additions = changes
            .iter()
            .filter(|change| has_label(change.to))
            .map(|change| (change, change.to));
        let removals = changes
            .iter()
            .filter(|change| has_label(change.from))
            .map(|change| (change, change.from));
        let mut pending: SmallVec<[(&Change, RegionId); 32]> = additions.chain(removals).collect();
        for (change, _) in &pending {
            self.field.set(change.pixel, change.from);
        }
        loop {
            let before = pending.len();
            self.work += before as u64;
            pending.retain(|&mut (change, region)| {
                let is_simple = self.is_simple_for_own_region(change.pixel, region);
                if is_simple {
                    self.field.set(change.pixel, change.to);
                }
                !is_simple
            });
            if pending.is_empty() || pending.len() == before {
                break;
            }
        }
        for (change, _) in &pending {
            self.field.set(change.pixel, change.to);
        }
        pending.is_empty()
    }

    /// Whether `pixel` is simple for the label of `region`, and connects to no other region of it.
    fn is_simple_for_own_region(&self, pixel: Pixel, region: RegionId) -> bool {
        let index = self.field.index(pixel);
        let [members, background] = self.field.members(index, [region, BACKGROUND]);
        let others = self.adjacency.all() & !(members | background);
        let is_kin = |bit| self.label_of(self.field.neighbour(index, bit)) == self.label_of(region);
        self.is_simple(index, region, members, others)
            && !bits(others & self.adjacency.connected()).any(is_kin)
    }
}
