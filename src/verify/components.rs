//! The verifier's own labelling of a mask. It shares no code with the engine's, so that one
//! mistake cannot make both agree.

use crate::{Border, Connectivity, Mask, Region, RegionKind};

/// A stretch of one colour in a row, which starts where the one before it ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub end: u32,
    pub component: u32,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Component {
    pub foreground: bool,
    /// Whether it touches the image's edge or lies beyond it.
    pub on_edge: bool,
    /// Its neighbour on the way to component 0, which is its own.
    pub before: u32,
    pub first: (u32, u32),
    pub area: u64,
}

/// The connected sets of both colours, numbered by first pixel after the outer background, if any.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    pub(super) width: usize,
    pub(super) all: Vec<Component>,
    pub(super) bordered: bool,
    stretches: Vec<Stretch>,
    rows: Vec<u32>,
}

fn leader(links: &mut [u32], mut at: u32) -> u32 {
    while links[at as usize] != at {
        links[at as usize] = links[links[at as usize] as usize];
        at = links[at as usize];
    }
    at
}

/// Appends the stretches of row `y`, with no component yet.
fn split(mask: &Mask, y: usize, stretches: &mut Vec<Stretch>) {
    let words = mask.row(y);
    let mut previous = words[0] & 1;
    for (word, left) in words.iter().zip((0_u32..).step_by(64)) {
        let mut changes = word ^ (word << 1 | previous);
        previous = word >> 63;
        while changes != 0 && ((left + changes.trailing_zeros()) as usize) < mask.width() {
            stretches.push(Stretch { end: left + changes.trailing_zeros(), component: u32::MAX });
            changes &= changes - 1;
        }
    }
    stretches.push(Stretch { end: mask.width() as u32, component: u32::MAX });
}

/// If each stretch of `row` meets its own colour `above` only in the stretch of the same rank,
/// gives it that one's component. Both rows start with the same colour.
fn inherit(above: &[Stretch], row: &mut [Stretch]) -> bool {
    let mut in_step = above.len() == row.len();
    for at in 1..if in_step { row.len() } else { 0 } {
        in_step &= above[at - 1].end.max(row[at - 1].end) < above[at].end.min(row[at].end);
    }
    if in_step {
        row.iter_mut().zip(above).for_each(|(stretch, above)| stretch.component = above.component);
    }
    in_step
}

impl Components {
    pub fn of(mask: &Mask, border: Border, connectivity: Connectivity) -> Self {
        let (width, height, bordered) = (mask.width(), mask.height(), border == Border::Background);
        let mut stretches: Vec<Stretch> = Vec::with_capacity(8 * height);
        let mut rows = Vec::with_capacity(height + 1);
        let mut links: Vec<u32> = vec![0; usize::from(bordered)];
        rows.push(0);
        for y in 0..height {
            let first = stretches.len();
            split(mask, y, &mut stretches);
            let last = stretches.len() - 1;
            rows.push(last as u32 + 1);
            if y > 0 && y + 1 < height && mask.get(0, y) == mask.get(0, y - 1) {
                let (above, row) = stretches[rows[y - 1] as usize..].split_at_mut(first - rows[y - 1] as usize);
                if inherit(above, row) {
                    continue;
                }
            }
            for foreground in [false, true] {
                let slack = u32::from(foreground == (connectivity == Connectivity::Eight));
                let first_of = |y: usize| rows[y] as usize + usize::from(mask.get(0, y) != foreground);
                let (mut above, above_first) =
                    if y > 0 { (first_of(y - 1), rows[y - 1] as usize) } else { (first, first) };
                for at in (first_of(y)..=last).step_by(2) {
                    let (start, end) = (if at > first { stretches[at - 1].end } else { 0 }, stretches[at].end);
                    let outer = bordered && !foreground && (y == 0 || y + 1 == height || at == first || at == last);
                    let mut own = if outer { 0 } else { u32::MAX };
                    while above < first && stretches[above].end + slack <= start {
                        above += 2;
                    }
                    let mut other = above;
                    while other < first && (other == above_first || stretches[other - 1].end < end + slack) {
                        let theirs = leader(&mut links, stretches[other].component);
                        if own != u32::MAX {
                            links[own.max(theirs) as usize] = own.min(theirs);
                        }
                        (own, other) = (own.min(theirs), other + 2);
                    }
                    if own == u32::MAX {
                        own = links.len() as u32;
                        links.push(own);
                    }
                    stretches[at].component = own;
                }
            }
        }
        let mut new = Self { width, all: Vec::new(), bordered, stretches, rows };
        new.number(mask, links);
        new
    }

    /// Replaces provisional labels by component numbers, and describes each component.
    fn number(&mut self, mask: &Mask, mut links: Vec<u32>) {
        // A link always points to a lower label, so one pass resolves them all.
        (0..links.len()).for_each(|label| links[label] = links[links[label] as usize]);
        let mut numbers = vec![u32::MAX; links.len()];
        if self.bordered {
            numbers[0] = 0;
            self.all.push(Component { foreground: false, on_edge: true, before: 0, first: (0, 0), area: 0 });
        }
        for y in 0..self.height() {
            let mut before = if self.bordered || y == 0 { 0 } else { self.row(y - 1)[0].component };
            let (mut start, rim) = (0, y == 0 || y + 1 == self.height());
            for stretch in &mut self.stretches[self.rows[y] as usize..self.rows[y + 1] as usize] {
                let number = &mut numbers[links[stretch.component as usize] as usize];
                if *number == u32::MAX {
                    *number = self.all.len() as u32;
                    let foreground = mask.get(start as usize, y);
                    self.all.push(Component { foreground, on_edge: false, before, first: (start, y as u32), area: 0 });
                }
                let component = &mut self.all[*number as usize];
                component.area += u64::from(stretch.end - start);
                component.on_edge |= rim || start == 0 || stretch.end as usize == self.width;
                (stretch.component, before, start) = (*number, *number, stretch.end);
            }
        }
    }

    pub(super) fn height(&self) -> usize {
        self.rows.len() - 1
    }

    #[inline]
    pub(super) fn row(&self, y: usize) -> &[Stretch] {
        &self.stretches[self.rows[y] as usize..self.rows[y + 1] as usize]
    }

    pub(super) fn describe(&self, id: u32) -> Region {
        let Component { foreground, on_edge, first: (x, y), area, .. } = self.all[id as usize];
        let kind = [[RegionKind::Hole, RegionKind::Background], [RegionKind::Component; 2]][usize::from(foreground)]
            [usize::from(on_edge)];
        Region { id, kind, x: x as usize, y: y as usize, area }
    }

    /// How many foreground components there are, and how many holes.
    pub fn betti(&self) -> (usize, usize) {
        let foreground = self.all.iter().filter(|component| component.foreground).count();
        (foreground, self.all.iter().filter(|component| !component.foreground && !component.on_edge).count())
    }
}
