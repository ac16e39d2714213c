//! A world file: six numbers that take the centre of a pixel to the world.

use std::fmt;

use crate::formats::codec::placement::Placements;

/// Each pair is an x and a y in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WorldFile {
    per_column: [f64; 2],
    per_row: [f64; 2],
    /// Of the first pixel.
    centre: [f64; 2],
}

impl WorldFile {
    pub fn parse(text: &str) -> Option<Self> {
        // Programs in some countries write a comma for the point.
        let number = |word: &str| {
            word.replace(',', ".")
                .parse()
                .ok()
                .filter(|number: &f64| number.is_finite())
        };
        let numbers: Vec<f64> = text
            .split_whitespace()
            .take(6)
            .map(number)
            .collect::<Option<_>>()?;
        let &[per_column, per_row, centre] = numbers.as_chunks().0 else {
            return None;
        };
        Some(Self {
            per_column,
            per_row,
            centre,
        })
    }

    /// The lengths of the steps from one column and from one row to the next.
    pub fn spacing(self) -> [f64; 2] {
        [self.per_column, self.per_row].map(|[x, y]| x.hypot(y))
    }

    /// The same for the cells at `placements`.
    pub fn placed(self, placements: &Placements) -> Self {
        let columns = placements.columns.centred();
        let rows = placements.rows.centred();
        let centre = |axis: usize| {
            self.centre[axis]
                + columns.start * self.per_column[axis]
                + rows.start * self.per_row[axis]
        };
        Self {
            per_column: self.per_column.map(|length| length * columns.step),
            per_row: self.per_row.map(|length| length * rows.step),
            centre: [centre(0), centre(1)],
        }
    }
}

impl fmt::Display for WorldFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for number in [self.per_column, self.per_row, self.centre].as_flattened() {
            writeln!(f, "{number}")?;
        }
        Ok(())
    }
}
