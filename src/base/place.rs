//! Places in a label image or a volume, as results and errors describe them.

use std::fmt;

/// A pixel of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Place {
    /// Its column.
    pub x: usize,
    /// Its row.
    pub y: usize,
    /// Its slice, if it is in a volume.
    pub z: Option<usize>,
}

impl Place {
    pub(crate) fn new([x, y, z]: [usize; 3], is_volume: bool) -> Self {
        Self {
            x,
            y,
            z: is_volume.then_some(z),
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.z {
            Some(z) => write!(f, "({}, {}, {z})", self.x, self.y),
            None => write!(f, "({}, {})", self.x, self.y),
        }
    }
}

/// What lies on one side of a contact.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    /// What is beyond the image, under [`Border::Keep`](crate::Border::Keep).
    Outside,
    /// Any background id and, unless the border is kept, what is beyond the image.
    Background,
    /// The label with this id.
    Label(i128),
}

impl fmt::Display for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Outside => f.write_str("the edge"),
            Self::Background => f.write_str("the background"),
            Self::Label(id) => write!(f, "label {id}"),
        }
    }
}

/// A connected piece of one label or of the background.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LabelRegion {
    /// What it is a piece of.
    pub side: Side,
    /// Its first pixel in reading order.
    pub place: Place,
    /// Its pixels.
    pub area: u64,
}

/// Two neighbours that had to become one cell, and neither of which could give way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StuckPair {
    /// What they hold, in order.
    pub sides: [Side; 2],
    /// Where they are in the input.
    pub place: Place,
}

/// Where the engine for labels and volumes found no room.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stuck {
    /// At least one.
    pub pairs: Vec<StuckPair>,
}

impl Stuck {
    /// Its message, in which `side` and `place` give the words for those.
    pub fn describe(
        &self,
        side: impl Fn(Side) -> String,
        place: impl Fn(Place) -> String,
    ) -> String {
        const SHOWN: usize = 3;
        let in_words = |pair: &StuckPair| {
            let [first, second] = pair.sides.map(&side);
            format!("{second} beside {first} at {}", place(pair.place))
        };
        let shown: Vec<_> = self.pairs.iter().take(SHOWN).map(in_words).collect();
        let mut text = format!(
            "no valid result was found, and none was ruled out: no room for {}",
            shown.join(", ")
        );
        if self.pairs.len() > SHOWN {
            text += &format!(" and {} more", self.pairs.len() - SHOWN);
        }
        text
    }
}

impl fmt::Display for Stuck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.describe(|side| side.to_string(), |place| place.to_string()))
    }
}
