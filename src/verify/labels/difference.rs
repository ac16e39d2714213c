//! What a comparison of two label images finds.

use std::fmt;

use crate::base::place::{Place, Side};

/// What a label image or a volume has, over all its labels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LabelTopology {
    /// The different labels.
    pub labels: u64,
    /// The connected pieces of labels, which are the regions.
    pub components: u64,
    /// The tunnels through labels. A flat image has none.
    pub tunnels: u64,
    /// The holes in labels, which in a volume are cavities.
    pub holes: u64,
    /// The pairs of labelled regions that share a face.
    pub contacts: u64,
}

/// A way in which the guarantee is broken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LabelChange {
    /// Only the first image has this label.
    Vanished(i128),
    /// Only the second image has this label.
    Appeared(i128),
    /// A label has another shape. Where the numbers are equal, its parts are arranged differently.
    Reshaped {
        /// Its id.
        label: i128,
        /// Its components, tunnels, and holes or cavities in the first image.
        before: [u64; 3],
        /// The same in the second.
        after: [u64; 3],
    },
    /// More pairs of their regions share a face.
    NewContact([Side; 2]),
    /// Fewer pairs of their regions share a face.
    LostContact([Side; 2]),
    /// Regions of theirs that did not touch now do, at a corner.
    NewCornerContact([Side; 2]),
    /// As many pairs of their regions share a face, but other ones.
    MovedContact([Side; 2]),
}

/// A change, and where to look for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LabelDifference {
    /// What has changed.
    pub change: LabelChange,
    /// In the first image. It is found by matching what lies near, so it is only a guide.
    pub place: Place,
}

impl LabelDifference {
    /// The difference in words, in which `side` and `place` give the words for those.
    pub fn describe(
        &self,
        side: impl Fn(Side) -> String,
        place: impl Fn(Place) -> String,
    ) -> String {
        let name = |id| side(Side::Label(id));
        let both = |[first, second]: [Side; 2]| format!("{} and {}", side(second), side(first));
        let what = match self.change {
            LabelChange::Vanished(id) => format!("{} vanished", name(id)),
            LabelChange::Appeared(id) => format!("{} appeared", name(id)),
            LabelChange::Reshaped {
                label,
                before,
                after,
            } => format!("{} {}", name(label), self.reshaping(before, after)),
            LabelChange::NewContact(sides) => format!("{} came to share a face", both(sides)),
            LabelChange::LostContact(sides) => format!("{} lost a contact", both(sides)),
            LabelChange::MovedContact(sides) => {
                format!("{} touch through other regions", both(sides))
            }
            LabelChange::NewCornerContact(sides) => {
                format!("{} came to touch at a corner", both(sides))
            }
        };
        format!("{what} near {}", place(self.place))
    }

    fn reshaping(&self, before: [u64; 3], after: [u64; 3]) -> String {
        let holes = if self.place.z.is_some() {
            "cavities"
        } else {
            "holes"
        };
        let changed = (0..3).filter(|&index| before[index] != after[index]);
        let in_words = |index: usize| {
            format!(
                "from {} to {} {}",
                before[index],
                after[index],
                ["components", "tunnels", holes][index]
            )
        };
        match &changed.map(in_words).collect::<Vec<_>>()[..] {
            [] => "has its parts arranged differently".to_owned(),
            counts => format!("went {}", counts.join(" and ")),
        }
    }
}

impl fmt::Display for LabelDifference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(|side| side.to_string(), |place| place.to_string()))
    }
}

/// How the shapes and the contacts of two label images compare.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LabelComparison {
    /// What the first image has.
    pub before: LabelTopology,
    /// What the second has.
    pub after: LabelTopology,
    /// One for each label and then each pair that has changed, in the order of their ids.
    pub differences: Vec<LabelDifference>,
    /// Whether it is proven that nothing else has changed. If not, a contact or a hole may have
    /// moved among regions of one label that are alike, and that overlap does not tell apart.
    pub is_certain: bool,
}

impl LabelComparison {
    /// Whether no difference was found. The second image then keeps the guarantee, if that
    /// [`is_certain`](Self::is_certain).
    #[must_use]
    pub fn is_same(&self) -> bool {
        self.differences.is_empty()
    }

    /// The labels that have another shape, or are in only one image.
    #[must_use]
    pub fn changed_labels(&self) -> Vec<i128> {
        let label = |difference: &LabelDifference| match difference.change {
            LabelChange::Vanished(label)
            | LabelChange::Appeared(label)
            | LabelChange::Reshaped { label, .. } => Some(label),
            _ => None,
        };
        self.differences.iter().filter_map(label).collect()
    }

    /// The pairs whose contacts have changed, each in order.
    #[must_use]
    pub fn changed_pairs(&self) -> Vec<[Side; 2]> {
        let pair = |difference: &LabelDifference| match difference.change {
            LabelChange::NewContact(sides)
            | LabelChange::LostContact(sides)
            | LabelChange::MovedContact(sides)
            | LabelChange::NewCornerContact(sides) => Some(sides),
            _ => None,
        };
        self.differences.iter().filter_map(pair).collect()
    }
}
