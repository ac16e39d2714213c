//! What the user says that each axis of a stored array is.

use std::fmt;
use std::str::FromStr;

use crate::base::error::Error;

/// The part that an axis plays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    X,
    Y,
    /// It counts separate images.
    Slice,
    Colour,
}

impl Role {
    fn of(letter: char) -> Option<Self> {
        match letter {
            'x' => Some(Self::X),
            'y' => Some(Self::Y),
            'z' | 'n' => Some(Self::Slice),
            'c' => Some(Self::Colour),
            _ => None,
        }
    }
}

/// A letter for each axis of a file, in the order of the array that NumPy, tifffile, nibabel or
/// Pillow gives: `x`, `y`, `z`, `c` for colour, and `n` for separate images.
///
/// ```
/// use toposhrink::formats::{Axes, ReadOptions};
///
/// // An array of shape (height, width, instances).
/// let options = ReadOptions::new().axes("yxn".parse()?);
/// assert!("yyx".parse::<Axes>().is_err());
/// # Ok::<(), toposhrink::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Axes(String);

impl Axes {
    /// So many axes of slices, then rows and columns, and perhaps colour.
    pub(super) fn in_stored_order(stack: usize, has_colour: bool) -> Self {
        let colour = if has_colour { "c" } else { "" };
        Self(format!("{}yx{colour}", "n".repeat(stack)))
    }

    /// The place of z among the letters.
    pub(super) fn z(&self) -> Option<usize> {
        self.0.find('z')
    }

    pub(super) fn roles(&self) -> Vec<Role> {
        self.0.chars().filter_map(Role::of).collect()
    }
}

impl FromStr for Axes {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let letters = text.trim().to_lowercase();
        let count = |letter| letters.matches(letter).count();
        let fault = if let Some(other) = letters.chars().find(|&letter| Role::of(letter).is_none())
        {
            format!("{other:?} is none of x, y, z, c for colour, and n for separate images")
        } else if count('x') != 1 || count('y') != 1 {
            "there must be one x and one y".to_owned()
        } else if count('z') > 1 || count('c') > 1 {
            "only n may come more than once".to_owned()
        } else {
            return Ok(Self(letters));
        };
        Err(Error::InvalidOption(fault))
    }
}

impl fmt::Display for Axes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}
