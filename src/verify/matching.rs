//! Guessing which region of one mask stands for which of another, by where they lie.

use std::collections::BTreeMap;

use super::components::Components;

/// How many pixels of the smaller mask a speck may have moved and still be known again.
const NEAR: i64 = 3;

/// For each region of either mask, the likeliest of its colour in the other.
pub(super) struct Counterparts {
    /// By region of the first mask.
    pub forth: Vec<Option<u32>>,
    /// By region of the second.
    pub back: Vec<Option<u32>>,
}

impl Counterparts {
    pub fn new(a: &Components, b: &Components) -> Self {
        let mut forth = vec![None; a.all.len()];
        let mut back = vec![None; b.all.len()];
        for ((one, other), area) in overlaps(a, b) {
            forth[one as usize] = forth[one as usize].max(Some((area, other)));
            back[other as usize] = back[other as usize].max(Some((area, one)));
        }
        let without_area = |best: Option<(u64, u32)>| best.map(|(_, id)| id);
        let mut matching = Self {
            forth: forth.into_iter().map(without_area).collect(),
            back: back.into_iter().map(without_area).collect(),
        };
        matching.pair_displaced(a, b);
        matching
    }

    /// Pairs regions that overlap nothing of their colour but lie near each other: specks that were
    /// kept, though not in place.
    fn pair_displaced(&mut self, a: &Components, b: &Components) {
        let width = a.width.min(b.width) as i64;
        let height = a.height().min(b.height()) as i64;
        // The colour, row and column of a region's first pixel, at the smaller size.
        let place = |mask: &Components, id: usize| {
            let component = mask.all[id];
            let y = i64::from(component.y) * height / mask.height() as i64;
            let x = i64::from(component.x) * width / mask.width as i64;
            (component.foreground, y, x)
        };
        let unmatched = (0..b.all.len()).filter(|&id| self.back[id].is_none());
        let mut free: BTreeMap<_, usize> = unmatched.map(|id| (place(b, id), id)).collect();

        for id in 0..a.all.len() {
            if self.forth[id].is_some() {
                continue;
            }
            let (colour, y, x) = place(a, id);
            let nearest = (y - NEAR..=y + NEAR)
                .flat_map(|row| free.range((colour, row, x - NEAR)..=(colour, row, x + NEAR)))
                .map(|(&place, _)| place)
                .min_by_key(|&(_, row, column)| (row - y).pow(2) + (column - x).pow(2));
            if let Some(other) = nearest.and_then(|place| free.remove(&place)) {
                self.forth[id] = Some(other as u32);
                self.back[other] = Some(id as u32);
            }
        }
    }
}

/// The area that each two regions of one colour share. Each mask is stretched by the other's sides,
/// so that both have one size in whole numbers.
fn overlaps(a: &Components, b: &Components) -> BTreeMap<(u32, u32), u64> {
    let mut overlaps = BTreeMap::new();
    let row_ends = |own: &Components, other: &Components| {
        let scale = other.height() as u64;
        (1..=own.height() as u64).map(move |end| end * scale)
    };
    let column_ends = |own: &Components, y: usize, other: &Components| -> Vec<u64> {
        let scale = other.width as u64;
        own.row(y)
            .iter()
            .map(|stretch| u64::from(stretch.end) * scale)
            .collect()
    };
    for rows in common_parts(row_ends(a, b), row_ends(b, a)) {
        for columns in common_parts(column_ends(a, rows.a, b), column_ends(b, rows.b, a)) {
            let one = a.row(rows.a)[columns.a].component;
            let other = b.row(rows.b)[columns.b].component;
            if a.all[one as usize].foreground == b.all[other as usize].foreground {
                *overlaps.entry((one, other)).or_default() += rows.length * columns.length;
            }
        }
    }
    // The outer regions match whatever happens.
    if a.has_outer {
        overlaps.insert((0, 0), u64::MAX);
    }
    overlaps
}

/// Where part `a` of one division of a line meets part `b` of another.
struct CommonPart {
    a: usize,
    b: usize,
    length: u64,
}

/// Lays two divisions of a line over each other. Each is given by the ends of its parts.
fn common_parts(
    a: impl IntoIterator<Item = u64>,
    b: impl IntoIterator<Item = u64>,
) -> impl Iterator<Item = CommonPart> {
    let mut a_ends = a.into_iter().enumerate().peekable();
    let mut b_ends = b.into_iter().enumerate().peekable();
    let mut start = 0;
    std::iter::from_fn(move || {
        let &(a, a_end) = a_ends.peek()?;
        let &(b, b_end) = b_ends.peek()?;
        let end = a_end.min(b_end);
        if a_end == end {
            a_ends.next();
        }
        if b_end == end {
            b_ends.next();
        }
        let length = end - start;
        start = end;
        Some(CommonPart { a, b, length })
    })
}
