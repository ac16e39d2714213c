//! The contacts that must be kept, and how far the field is from keeping them.
//!
//! A contact is counted by its area in the input's pixels. Dropping a slab that equals its
//! neighbour changes no such area, so the counts are made once and last through all passes.

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use crate::topology::labels::contacts::{ContactAreas, pair_key};
use crate::topology::labels::regions::BACKGROUND;

#[derive(Clone, Copy, Default)]
struct Contact {
    area: i64,
    /// Whether the two shared a face at the start. They must do so if and only if they did.
    is_face: bool,
}

pub struct Ledger {
    /// By region. Any may touch the background at a corner.
    with_background: Vec<Contact>,
    /// The other pairs that may touch at all.
    between: FxHashMap<u64, Contact>,
    /// The pairs that wrongly share a face or wrongly do not, plus the area that strangers share.
    pub faults: i64,
}

impl Ledger {
    /// The ledger of `areas`, among so many `regions`.
    pub fn new(areas: &ContactAreas, regions: usize) -> Self {
        let mut ledger = Self {
            with_background: vec![Contact::default(); regions],
            between: FxHashMap::default(),
            faults: 0,
        };
        for ([a, b], area) in areas.iter() {
            let contact = Contact {
                area: area as i64,
                is_face: area > 0,
            };
            if a == BACKGROUND {
                ledger.with_background[b.index()] = contact;
            } else {
                ledger.between.insert(pair_key(a, b), contact);
            }
        }
        ledger
    }

    /// Whether two different regions may touch at a corner.
    #[inline]
    pub fn may_touch(&self, a: RegionId, b: RegionId) -> bool {
        a == BACKGROUND || b == BACKGROUND || self.between.contains_key(&pair_key(a, b))
    }

    /// Adds `area`, which may be negative, to what two different regions share.
    #[inline]
    pub fn add(&mut self, a: RegionId, b: RegionId, area: i64) {
        let contact = if a == BACKGROUND || b == BACKGROUND {
            &mut self.with_background[a.max(b).index()]
        } else if let Some(contact) = self.between.get_mut(&pair_key(a, b)) {
            contact
        } else {
            self.faults += area;
            return;
        };
        let is_wrong = |contact: &Contact| i64::from((contact.area > 0) != contact.is_face);
        self.faults -= is_wrong(contact);
        contact.area += area;
        self.faults += is_wrong(contact);
    }
}
