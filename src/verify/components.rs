//! The verifier's own labelling of a mask. It shares no code with the engine's, so that one
//! mistake cannot make both agree.

use crate::base::region::{Region, RegionKind};
use crate::image::mask::Mask;
use crate::options::choices::{Border, Connectivity};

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
            stretches.push(Stretch {
                end: left + changes.trailing_zeros(),
                component: u32::MAX,
            });
            changes &= changes - 1;
        }
    }
    stretches.push(Stretch {
        end: mask.width() as u32,
        component: u32::MAX,
    });
}

/// If each stretch of `row` meets its own colour `above` only in the stretch of the same rank,
/// gives it that one's component. Both rows start with the same colour.
fn inherit(above: &[Stretch], row: &mut [Stretch]) -> bool {
    let mut in_step = above.len() == row.len();
    for at in 1..if in_step { row.len() } else { 0 } {
        in_step &= above[at - 1].end.max(row[at - 1].end) < above[at].end.min(row[at].end);
    }
    if in_step {
        for (stretch, above) in row.iter_mut().zip(above) {
            stretch.component = above.component;
        }
    }
    in_step
}

impl Components {
    pub fn of(mask: &Mask, border: Border, connectivity: Connectivity) -> Self {
        let width = mask.width();
        let height = mask.height();
        let bordered = border == Border::Background;
        let mut stretches: Vec<Stretch> = Vec::with_capacity(8 * height);
        let mut rows = Vec::with_capacity(height + 1);
        // Each provisional label has a link to a lower one of its component, and a description.
        let mut links: Vec<u32> = vec![0; usize::from(bordered)];
        let mut labels = vec![
            Component {
                foreground: false,
                on_edge: true,
                before: 0,
                first: (0, 0)
            };
            links.len()
        ];
        rows.push(0);
        for y in 0..height {
            let first = stretches.len();
            split(mask, y, &mut stretches);
            let last = stretches.len() - 1;
            rows.push(last as u32 + 1);
            if y > 0 && y + 1 < height && mask.get(0, y) == mask.get(0, y - 1) {
                let (above, row) =
                    stretches[rows[y - 1] as usize..].split_at_mut(first - rows[y - 1] as usize);
                if inherit(above, row) {
                    continue;
                }
            }
            let above_first = if y > 0 { rows[y - 1] as usize } else { first };
            // For each colour, the first stretch of it above that may still be met.
            let mut above = [false, true]
                .map(|colour| above_first + usize::from(y > 0 && mask.get(0, y - 1) != colour));
            let mut start = 0;
            let mut foreground = mask.get(0, y);
            for at in first..=last {
                let end = stretches[at].end;
                let slack = u32::from(foreground == (connectivity == Connectivity::Eight));
                let on_edge = y == 0 || y + 1 == height || at == first || at == last;
                let mut own = if bordered && !foreground && on_edge {
                    0
                } else {
                    u32::MAX
                };
                let above = &mut above[usize::from(foreground)];
                while *above < first && stretches[*above].end + slack <= start {
                    *above += 2;
                }
                let mut other = *above;
                while other < first
                    && (other == above_first || stretches[other - 1].end < end + slack)
                {
                    let theirs = leader(&mut links, stretches[other].component);
                    if own != u32::MAX {
                        links[own.max(theirs) as usize] = own.min(theirs);
                    }
                    own = own.min(theirs);
                    other = other + 2;
                }
                if own == u32::MAX {
                    let beside = if at > first {
                        Some(at - 1)
                    } else {
                        (!bordered && y > 0).then_some(above_first)
                    };
                    let before = beside.map_or(0, |beside| stretches[beside].component);
                    own = links.len() as u32;
                    links.push(own);
                    labels.push(Component {
                        foreground,
                        on_edge,
                        before,
                        first: (start, y as u32),
                    });
                }
                labels[own as usize].on_edge |= on_edge;
                stretches[at].component = own;
                start = end;
                foreground = !foreground;
            }
        }

        // Links point downwards, so one pass upwards turns each into its component's number.
        let mut all: Vec<Component> = Vec::new();
        for (label, component) in labels.iter().enumerate() {
            if links[label] as usize == label {
                links[label] = all.len() as u32;
                all.push(Component {
                    before: links[component.before as usize],
                    ..*component
                });
            } else {
                links[label] = links[links[label] as usize];
                all[links[label] as usize].on_edge |= component.on_edge;
            }
        }
        for stretch in stretches.iter_mut() {
            stretch.component = links[stretch.component as usize];
        }
        Self {
            width,
            all,
            bordered,
            stretches,
            rows,
        }
    }

    pub(super) fn height(&self) -> usize {
        self.rows.len() - 1
    }

    #[inline]
    pub(super) fn row(&self, y: usize) -> &[Stretch] {
        &self.stretches[self.rows[y] as usize..self.rows[y + 1] as usize]
    }

    /// Every component, by number.
    pub(super) fn describe(&self) -> Vec<Region> {
        let describe = |(
            id,
            &Component {
                foreground,
                on_edge,
                first: (x, y),
                ..
            },
        )| {
            let kinds = [
                [RegionKind::Hole, RegionKind::Background],
                [RegionKind::Component; 2],
            ];
            Region {
                id,
                kind: kinds[usize::from(foreground)][usize::from(on_edge)],
                x: x as usize,
                y: y as usize,
                area: 0,
            }
        };
        let mut regions: Vec<Region> = (0..).zip(&self.all).map(describe).collect();
        let mut start: u32 = 0;
        for stretch in &self.stretches {
            regions[stretch.component as usize].area += u64::from(stretch.end - start);
            start = stretch.end % self.width as u32;
        }
        regions
    }

    /// How many foreground components there are, and how many holes.
    pub fn betti(&self) -> (usize, usize) {
        let foreground = self
            .all
            .iter()
            .filter(|component| component.foreground)
            .count();
        (
            foreground,
            self.all
                .iter()
                .filter(|component| !component.foreground && !component.on_edge)
                .count(),
        )
    }
}
