//! The size of a pixel as PNG, JPEG and BMP give it.

use super::placement::Placements;

pub const INCHES_PER_METRE: f64 = 1.0 / 0.0254;
/// The dots per inch that programs write when they know no better.
const DEFAULT_DPI: [f64; 2] = [72.0, 96.0];

/// The bytes at the start of a JPEG that hold its density.
pub const JFIF_BYTES: u64 = 18;

/// What a PNG, a JPEG or a BMP says of its pixels' size and place, and a PNG's texts.
#[derive(Clone, Debug)]
pub struct PixelScale {
    pub density: Option<Density>,
    /// What places the image and is not carried over.
    pub dropped: Vec<String>,
    /// The name and the data of each chunk.
    pub texts: Vec<([u8; 4], Vec<u8>)>,
}

impl PixelScale {
    pub fn of(density: Option<Density>) -> Self {
        Self {
            density,
            dropped: Vec::new(),
            texts: Vec::new(),
        }
    }
}

/// Pixels across and down, in a metre or in no unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Density {
    pub across: f64,
    pub down: f64,
    /// If not, only their ratio means anything.
    pub is_metric: bool,
}

impl Density {
    /// Nothing if a count is zero, as it is where the writer gave none.
    pub fn new(across: f64, down: f64, is_metric: bool) -> Option<Self> {
        (across > 0.0 && down > 0.0).then_some(Self {
            across,
            down,
            is_metric,
        })
    }

    /// From a JPEG's first bytes, which are a JFIF segment in most.
    pub fn of_jpeg(head: &[u8]) -> Option<Self> {
        let &[_, _, unit, a, b, c, d, ..] = head.get(6..)?.strip_prefix(b"JFIF\0")? else {
            return None;
        };
        let per_metre = match unit {
            1 => INCHES_PER_METRE,
            2 => 100.0,
            _ if [a, b] == [c, d] => return None,
            _ => 1.0,
        };
        let count = |bytes| per_metre * f64::from(u16::from_be_bytes(bytes));
        Self::new(count([a, b]), count([c, d]), matches!(unit, 1 | 2))
    }

    /// Whether it says more than a program's default does.
    pub fn is_calibrated(self) -> bool {
        let is_default = DEFAULT_DPI
            .iter()
            .any(|dpi| (self.across / INCHES_PER_METRE - dpi).abs() < 0.5);
        self.across != self.down || (self.is_metric && !is_default)
    }

    pub fn transposed(self) -> Self {
        Self {
            across: self.down,
            down: self.across,
            ..self
        }
    }

    /// The whole numbers, across and down, for the cells at `placements`. Nothing if rounding would
    /// be off by more than a hundredth.
    pub fn of_cells(self, placements: &Placements) -> Option<[u32; 2]> {
        // A ratio can be written finely enough, whatever it is.
        let finer = if self.is_metric {
            1.0
        } else {
            placements.columns.step * placements.rows.step * 100.0
        };
        let whole = |count: f64| {
            let is_close = (count.round() - count).abs() <= count / 100.0;
            (is_close && count < f64::from(i32::MAX)).then_some(count.round() as u32)
        };
        Some([
            whole(finer * self.across / placements.columns.step)?,
            whole(finer * self.down / placements.rows.step)?,
        ])
    }
}
