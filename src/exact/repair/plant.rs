//! The last resort for a subtree that cannot grow where it is: draw it afresh, as nested boxes, on
//! the nearest open ground. Deep nesting needs this, since each level must push all the outer ones.

use std::cmp::Reverse;

use toposhrink_encodings::{Cell, Rect, RegionId};

use super::Repair;

/// How far from home, in cells beyond the drawing's own size, open ground is sought.
const FURTHEST: i32 = 150;

/// A region drawn as a rectangle round its children.
#[derive(Clone, Copy, Default)]
struct Frame {
    width: i32,
    height: i32,
    /// Its top left cell within its parent's frame.
    offset: Cell,
}

struct Blueprint {
    children: Vec<Vec<RegionId>>,
    frames: Vec<Frame>,
}

impl Blueprint {
    /// Packs each region's children on shelves, one cell apart, into a rough square.
    fn new(repair: &Repair) -> Self {
        let rooting = repair.canvas.rooting;
        let mut children = vec![Vec::new(); rooting.order.len()];
        let mut frames = vec![Frame::default(); rooting.order.len()];
        for &region in rooting.order[1..].iter().rev() {
            let own: &mut Vec<RegionId> = &mut children[region.index()];
            own.sort_by_key(|child| Reverse(frames[child.index()].height));
            let area: f64 = own
                .iter()
                .map(|child| frames[child.index()])
                .map(|frame| f64::from(frame.width + 1) * f64::from(frame.height + 1))
                .sum();
            let mut at = Cell { x: 1, y: 1 };
            let mut width = 1;
            let mut height = 1;
            for child in own {
                let frame = &mut frames[child.index()];
                if at.x > 1 && f64::from(at.x + frame.width) > area.sqrt() + 1.0 {
                    at = Cell { x: 1, y: height };
                }
                frame.offset = at;
                at.x += frame.width + 1;
                width = width.max(at.x);
                height = height.max(at.y + frame.height + 1);
            }
            frames[region.index()] = Frame {
                width,
                height,
                offset: Cell::default(),
            };
            children[rooting.parent(region).index()].push(region);
        }
        Self { children, frames }
    }
}

impl Repair<'_, '_> {
    /// Redraws, for each starved parent, the smallest subtree round it that fits somewhere.
    pub(super) fn plant_all(&mut self, limit: u64) {
        let rooting = self.canvas.rooting;
        let blueprint = Blueprint::new(self);
        let mut tried = vec![false; rooting.order.len()];
        for missing in self.unseated() {
            let mut region = missing;
            while self.canvas.count(missing) == 0
                && region != rooting.root()
                && !self.canvas.tree.needs_edge(region)
            {
                if self.work > limit || self.stop.is_due() {
                    return;
                }
                if !std::mem::replace(&mut tried[region.index()], true) {
                    self.plant(region, &blueprint);
                }
                region = rooting.parent(region);
            }
        }
    }

    fn plant(&mut self, region: RegionId, blueprint: &Blueprint) {
        let parent = self.canvas.rooting.parent(region);
        let frame = blueprint.frames[region.index()];
        let within =
            |held: RegionId| held != parent && self.canvas.rooting.toward(parent, held) == region;
        let mut old = Vec::new();
        for y in 0..if self.canvas.count(region) > 0 {
            self.canvas.runs.height()
        } else {
            0
        } {
            old.extend(
                self.canvas
                    .runs
                    .spans(y)
                    .filter(|&(_, held)| within(held))
                    .flat_map(|(span, _)| span.map(move |x| Cell::new(x, y))),
            );
            self.work += 10 * self.canvas.runs.row(y).len() as u64;
        }
        self.work += 20 * old.len() as u64;
        for cell in old {
            self.canvas.set(cell, parent);
        }
        let Some(corner) = self.open_ground(region, frame) else {
            return self.canvas.undo(0);
        };
        let mut stack = vec![(region, corner)];
        while let Some((region, min)) = stack.pop() {
            let Frame { width, height, .. } = blueprint.frames[region.index()];
            let drawn = Rect {
                min,
                max: Cell {
                    x: min.x + width - 1,
                    y: min.y + height - 1,
                },
            };
            for cell in drawn.cells() {
                self.canvas.set(cell, region);
            }
            stack.extend(blueprint.children[region.index()].iter().map(|&child| {
                let offset = blueprint.frames[child.index()].offset;
                (
                    child,
                    Cell {
                        x: min.x + offset.x,
                        y: min.y + offset.y,
                    },
                )
            }));
        }
        self.canvas.commit();
    }

    /// The top left cell of the place nearest home where `frame`, with a margin, lies wholly in the
    /// parent.
    fn open_ground(&mut self, region: RegionId, frame: Frame) -> Option<Cell> {
        let grid = self.canvas.grid;
        let parent = self.canvas.rooting.parent(region);
        if self.canvas.count(parent) < frame.width as u64 * frame.height as u64 {
            return None;
        }
        let own = self.merit.sites.problem.cells_near(region, (0, 0));
        let home = Cell {
            x: (own.min.x + own.max.x + 1 - frame.width) / 2,
            y: (own.min.y + own.max.y + 1 - frame.height) / 2,
        };
        let ringed = Rect {
            min: Cell { x: -1, y: -1 },
            max: Cell {
                x: grid.max.x + 1,
                y: grid.max.y + 1,
            },
        };
        let area = own.grown(frame.width.max(frame.height) + FURTHEST, ringed);
        // For each column, how many cells of the parent stand on end up to the present row.
        let mut heights = vec![0; (area.max.x - area.min.x + 1) as usize];
        let mut wide = 0;
        let mut best = None;
        for cell in area.cells() {
            let column = (cell.x - area.min.x) as usize;
            heights[column] = if self.canvas.get(cell) == parent {
                heights[column] + 1
            } else {
                0
            };
            wide = if heights[column] < frame.height + 2 {
                0
            } else if column == 0 {
                1
            } else {
                wide + 1
            };
            if wide >= frame.width + 2 {
                let corner = Cell {
                    x: cell.x - frame.width,
                    y: cell.y - frame.height,
                };
                let here = (
                    i64::from(corner.x - home.x).pow(2) + i64::from(corner.y - home.y).pow(2),
                    corner,
                );
                best = Some(best.map_or(here, |best| here.min(best)));
            }
            self.work += 5;
        }
        best.map(|(_, corner)| corner)
    }
}
