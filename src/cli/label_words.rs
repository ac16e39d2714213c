//! What was found in label images and volumes, in words.

use crate::base::place::Side;
use crate::cli::wording::count;
use crate::formats::labels::source::LabelSource;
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
