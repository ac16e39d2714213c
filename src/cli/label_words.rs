//! What was found in label images and volumes, as words and as JSON.

use serde_json::{Value, json};

use crate::base::place::{Place, Side};
use crate::cli::wording::count;
use crate::formats::labels::source::LabelSource;
use crate::verify::labels::difference::{LabelComparison, LabelDifference, LabelTopology};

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

    /// An id as a number. A colour is `0xRRGGBB`.
    pub fn id_json(self, id: i128) -> Value {
        serde_json::Number::from_i128(id).map_or_else(|| id.to_string().into(), Value::Number)
    }

    /// The background is 0, unless that is a label. The outside of a border that is kept is null
    /// too.
    pub fn side_json(self, side: Side) -> Value {
        let is_zero_a_label = || {
            self.source
                .images
                .iter()
                .any(|image| image.labels().binary_search(&0).is_ok())
        };
        match side {
            Side::Label(id) => self.id_json(id),
            Side::Background if !is_zero_a_label() => 0.into(),
            Side::Background | Side::Outside => Value::Null,
        }
    }

    pub fn changed_labels(self, found: &LabelComparison) -> Value {
        found
            .changed_labels()
            .into_iter()
            .map(|id| self.id_json(id))
            .collect()
    }

    pub fn changed_pairs(self, found: &LabelComparison) -> Value {
        found
            .changed_pairs()
            .into_iter()
            .map(|pair| json!(pair.map(|side| self.side_json(side))))
            .collect()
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

pub fn place_json(place: Place) -> Value {
    json!({ "x": place.x, "y": place.y, "z": place.z })
}
