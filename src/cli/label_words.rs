//! What was found in label images and volumes, in words.

use crate::base::place::Side;
use crate::cli::wording::count;
use crate::formats::labels::source::LabelSource;
use crate::verify::in_place::kept::BrokenObject;
use crate::verify::labels::difference::{LabelDifference, LabelTopology};

/// What is said of a comparison that may have missed something.
pub const UNCERTAIN: &str = "not certain: a contact or a hole may have moved among regions of one \
                             label that overlap does not tell apart";

/// Speaks of one file's labels as its owner knows them.
#[derive(Clone, Copy)]
pub struct LabelWords<'a> {
    pub source: &'a LabelSource,
    /// If not, the one label is a mask's foreground.
    pub has_ids: bool,
}

impl LabelWords<'_> {
    pub fn side(self, side: Side) -> String {
        match side {
            Side::Label(id) if self.has_ids => format!("label {}", self.source.name_of(id)),
            Side::Label(_) => "the foreground".to_owned(),
            other => other.to_string(),
        }
    }

    pub fn label(self, id: i128) -> String {
        self.side(Side::Label(id))
    }

    pub fn broken(self, object: &BrokenObject) -> String {
        let pixels = count(object.area as usize, "pixel");
        format!(
            "{} at {} ({pixels}) is {}",
            self.label(object.label),
            object.place,
            object.how
        )
    }

    /// So many of so many `ids` have a cell, and of any `objects` are whole.
    pub fn kept(self, ids: [u64; 2], objects: Option<[u64; 2]>) -> String {
        let share = |[kept, all]: [u64; 2], noun| match all {
            _ if kept < all => format!("{kept} of {}", count(all as usize, noun)),
            ..2 => count(all as usize, noun),
            _ => format!("all {all} {noun}s"),
        };
        let ids = self.has_ids.then(|| share(ids, "id"));
        let objects = objects.map(|objects| share(objects, "object") + " whole");
        Vec::from_iter(ids.into_iter().chain(objects)).join(", ")
    }

    pub fn difference(self, difference: &LabelDifference) -> String {
        difference.describe(|side| self.side(side), |place| place.to_string())
    }

    pub fn topology(self, topology: LabelTopology) -> String {
        let LabelTopology {
            labels,
            components,
            tunnels,
            holes,
            contacts,
        } = topology;
        let counted = |number: u64, noun| count(number as usize, noun);
        let mut parts = Vec::from_iter(self.has_ids.then(|| counted(labels, "label")));
        parts.push(counted(
            components,
            if self.has_ids { "region" } else { "component" },
        ));
        if self.source.images[0].is_volume() {
            parts.push(counted(tunnels, "tunnel"));
            parts.push(format!(
                "{holes} {}",
                if holes == 1 { "cavity" } else { "cavities" }
            ));
        } else {
            parts.push(counted(holes, "hole"));
        }
        parts.extend(self.has_ids.then(|| counted(contacts, "contact")));
        let last = parts.pop().unwrap_or_default();
        format!("{} and {last}", parts.join(", "))
    }
}
