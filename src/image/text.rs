//! A mask as lines of `#` and `.`.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::mask::Mask;
use crate::base::error::Error;

/// The longest side of a mask that `Debug` draws.
const LONGEST_DRAWN: usize = 80;

/// Draws the mask as lines of `#` and `.`.
impl fmt::Display for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for y in 0..self.height() {
            for x in 0..self.width() {
                f.write_char(if self.get(x, y) { '#' } else { '.' })?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Mask {}x{}", self.width(), self.height())?;
        if self.width().max(self.height()) <= LONGEST_DRAWN {
            write!(f, "\n{self}")?;
        }
        Ok(())
    }
}

/// Reads rows of `#` (foreground) and `.` (background), separated by white space.
impl FromStr for Mask {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        if let Some(stray) = text
            .chars()
            .find(|&c| c != '#' && c != '.' && !c.is_whitespace())
        {
            return Err(Error::InvalidMask(format!(
                "{stray:?} is neither '#' nor '.'"
            )));
        }
        let rows: Vec<&[u8]> = text.split_whitespace().map(str::as_bytes).collect();
        let width = rows.first().map_or(0, |row| row.len());
        if let Some(y) = rows.iter().position(|row| row.len() != width) {
            let found = rows[y].len();
            return Err(Error::InvalidMask(format!(
                "row {y} has {found} pixels, but row 0 has {width}"
            )));
        }
        Self::from_fn(width, rows.len(), |x, y| rows[y][x] == b'#')
    }
}
