//! Places in the output grid.

/// A cell of the output, or of the ring round it, where a coordinate is -1 or the side's length.
/// Cells are ordered as they are read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    /// The row.
    pub y: i32,
    /// The column.
    pub x: i32,
}

impl Cell {
    /// The cell in column `x` and row `y`.
    #[inline]
    #[must_use]
    pub fn new(x: usize, y: usize) -> Self {
        Self {
            x: x as i32,
            y: y as i32,
        }
    }

    /// The eight neighbours, clockwise from north. The even ones share an edge.
    #[inline]
    #[must_use]
    pub fn around(self) -> [Self; 8] {
        let at = |dx, dy| Self {
            x: self.x + dx,
            y: self.y + dy,
        };
        [
            at(0, -1),
            at(1, -1),
            at(1, 0),
            at(1, 1),
            at(0, 1),
            at(-1, 1),
            at(-1, 0),
            at(-1, -1),
        ]
    }

    /// The neighbours that share an edge and, if `diagonal`, those that share a vertex.
    #[inline]
    pub fn neighbours(self, diagonal: bool) -> impl Iterator<Item = Self> {
        self.around()
            .into_iter()
            .step_by(if diagonal { 1 } else { 2 })
    }

    /// Whether a neighbour shares only a vertex.
    #[inline]
    #[must_use]
    pub fn is_diagonal_to(self, neighbour: Self) -> bool {
        self.x != neighbour.x && self.y != neighbour.y
    }
}

/// The cells between two corners, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    /// The top left cell.
    pub min: Cell,
    /// The bottom right cell.
    pub max: Cell,
}

impl Rect {
    /// A whole grid, without its ring.
    #[must_use]
    pub fn grid(width: usize, height: usize) -> Self {
        Self {
            min: Cell::new(0, 0),
            max: Cell::new(width - 1, height - 1),
        }
    }

    /// One cell.
    #[inline]
    #[must_use]
    pub fn at(cell: Cell) -> Self {
        Self {
            min: cell,
            max: cell,
        }
    }

    /// Whether `cell` lies inside.
    #[inline]
    #[must_use]
    pub fn contains(self, cell: Cell) -> bool {
        (self.min.x..=self.max.x).contains(&cell.x) && (self.min.y..=self.max.y).contains(&cell.y)
    }

    /// Whether `cell`, which lies inside, is in the first or last row or column.
    #[inline]
    #[must_use]
    pub fn has_on_edge(self, cell: Cell) -> bool {
        cell.x == self.min.x || cell.x == self.max.x || cell.y == self.min.y || cell.y == self.max.y
    }

    /// The smallest rectangle that holds both.
    #[inline]
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        Self {
            min: Cell {
                x: self.min.x.min(other.min.x),
                y: self.min.y.min(other.min.y),
            },
            max: Cell {
                x: self.max.x.max(other.max.x),
                y: self.max.y.max(other.max.y),
            },
        }
    }

    /// Grown by `margin` cells on every side, as far as `limit` allows.
    #[inline]
    #[must_use]
    pub fn grown(self, margin: i32, limit: Self) -> Self {
        let low = |at: i32, least: i32| at.saturating_sub(margin).max(least);
        let high = |at: i32, most: i32| at.saturating_add(margin).min(most);
        Self {
            min: Cell {
                x: low(self.min.x, limit.min.x),
                y: low(self.min.y, limit.min.y),
            },
            max: Cell {
                x: high(self.max.x, limit.max.x),
                y: high(self.max.y, limit.max.y),
            },
        }
    }

    /// Every cell, in reading order.
    pub fn cells(self) -> impl Iterator<Item = Cell> {
        (self.min.y..=self.max.y)
            .flat_map(move |y| (self.min.x..=self.max.x).map(move |x| Cell { x, y }))
    }
}
