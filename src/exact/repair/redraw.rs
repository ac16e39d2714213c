//! The last resort for a subtree that cannot grow where it is: draw it afresh, as nested boxes, on
//! the nearest open ground. Deep nesting needs this, since each level must push all the outer ones.

use std::cmp::Reverse;

use toposhrink_encodings::{Cell, Rect, RegionId};

use super::draft::Draft;
use super::invariant;
use crate::base::tuning::repair_price;
use crate::base::tuning::room::OPEN_GROUND_RADIUS;
use crate::topology::rooting::Rooting;

/// A region drawn as a rectangle round its children.
#[derive(Clone, Copy, Default)]
struct Frame {
    width: i32,
    height: i32,
    /// Its top left cell within its parent's frame.
    offset: Cell,
}

/// Every subtree as nested boxes. Both lists are by region.
struct Layout {
    children: Vec<Vec<RegionId>>,
    frames: Vec<Frame>,
}

impl Layout {
    fn new(rooting: &Rooting) -> Self {
        let mut children = vec![Vec::new(); rooting.order.len()];
        let mut frames = vec![Frame::default(); rooting.order.len()];
        // From the leaves up, since a frame is made of its children's.
        for &region in rooting.order[1..].iter().rev() {
            frames[region.index()] = pack(&mut children[region.index()], &mut frames);
            children[rooting.parent(region).index()].push(region);
        }
        Self { children, frames }
    }
}

/// Packs the frames of `children` on shelves, tallest first and one cell apart, into a rough
/// square. Returns the frame round them.
fn pack(children: &mut [RegionId], frames: &mut [Frame]) -> Frame {
    children.sort_by_key(|child| Reverse(frames[child.index()].height));
    let area_of = |frame: Frame| f64::from(frame.width + 1) * f64::from(frame.height + 1);
    let area: f64 = children
        .iter()
        .map(|child| area_of(frames[child.index()]))
        .sum();
    let shelf_end = area.sqrt() + 1.0;

    let mut outer = Frame {
        width: 1,
        height: 1,
        offset: Cell::default(),
    };
    let mut next = Cell { x: 1, y: 1 };
    for child in children {
        let frame = &mut frames[child.index()];
        if next.x > 1 && f64::from(next.x + frame.width) > shelf_end {
            next = Cell {
                x: 1,
                y: outer.height,
            };
        }
        frame.offset = next;
        next.x += frame.width + 1;
        outer.width = outer.width.max(next.x);
        outer.height = outer.height.max(next.y + frame.height + 1);
    }
    outer
}

/// Redraws, for each missing region, the smallest subtree round it that fits somewhere.
pub(super) fn redraw_all(draft: &mut Draft, work: u64) {
    let all_missing = draft.missing();
    if all_missing.is_empty() {
        return;
    }
    let limit = draft.work + work;
    let layout = Layout::new(draft.rooting);
    // Missing regions share ancestors, and each of those gets one try.
    let mut is_tried = vec![false; draft.tree.nodes.len()];
    for missing in all_missing {
        let mut region = missing;
        while draft.count(missing) == 0 && can_move_inland(draft, region) {
            if draft.work > limit || draft.stop.is_due() {
                return;
            }
            if !is_tried[region.index()] {
                is_tried[region.index()] = true;
                redraw(draft, region, &layout);
                invariant::debug_assert(draft, "redrawing");
            }
            region = draft.rooting.parent(region);
        }
    }
}

fn can_move_inland(draft: &Draft, region: RegionId) -> bool {
    region != draft.rooting.root() && !draft.tree.needs_edge(region)
}

/// Moves the subtree of `region` to open ground, or changes nothing if there is none.
fn redraw(draft: &mut Draft, region: RegionId, layout: &Layout) {
    let mark = draft.mark();
    if draft.count(region) > 0 {
        erase(draft, region);
    }
    let Some(corner) = open_ground(draft, region, layout.frames[region.index()]) else {
        draft.undo(mark);
        return;
    };

    // Each box is painted whole, and its children's over it.
    let mut stack = vec![(region, corner)];
    while let Some((region, min)) = stack.pop() {
        let frame = layout.frames[region.index()];
        let max = shifted(min, frame.width - 1, frame.height - 1);
        let area = Rect { min, max };
        for cell in area.cells() {
            draft.set(cell, region);
        }
        for &child in &layout.children[region.index()] {
            let offset = layout.frames[child.index()].offset;
            stack.push((child, shifted(min, offset.x, offset.y)));
        }
    }
    draft.commit();
}

/// Gives all the cells of the subtree of `region` to its parent.
fn erase(draft: &mut Draft, region: RegionId) {
    let spans = draft.spans_of(|held| draft.rooting.is_within(held, region));
    let cells = Vec::from_iter(spans.flat_map(|(y, span)| span.map(move |x| Cell::new(x, y))));
    draft.work += repair_price::RUN_READ * draft.runs.all().len() as u64;
    draft.work += repair_price::CELL_WRITE * cells.len() as u64;
    for cell in cells {
        draft.set(cell, draft.rooting.parent(region));
    }
}

/// The top left cell of the place nearest home where `frame`, with a margin of one cell, lies
/// wholly in the parent of `region`.
fn open_ground(draft: &mut Draft, region: RegionId, frame: Frame) -> Option<Cell> {
    let parent = draft.rooting.parent(region);
    if draft.count(parent) < frame.width as u64 * frame.height as u64 {
        return None;
    }
    let own = draft.problem.cells_near(region, (0, 0));
    let home = Cell {
        x: (own.min.x + own.max.x + 1 - frame.width) / 2,
        y: (own.min.y + own.max.y + 1 - frame.height) / 2,
    };
    // The margin may lie in the ring.
    let min = shifted(draft.grid.min, -1, -1);
    let max = shifted(draft.grid.max, 1, 1);
    let radius = frame.width.max(frame.height) + OPEN_GROUND_RADIUS;
    let area = own.grown(radius, Rect { min, max });

    // For each column, how many cells of the parent stand on end up to the present row.
    let mut heights = vec![0; (area.max.x - area.min.x + 1) as usize];
    let mut best: Option<(i64, Cell)> = None;
    for y in area.min.y..=area.max.y {
        // How many columns, up to the present one, are tall enough.
        let mut tall = 0;
        for (x, height) in (area.min.x..).zip(&mut heights) {
            let is_free = draft.get(Cell { x, y }) == parent;
            *height = if is_free { *height + 1 } else { 0 };
            let is_tall = *height >= frame.height + 2;
            tall = if is_tall { tall + 1 } else { 0 };
            if tall >= frame.width + 2 {
                let corner = shifted(Cell { x, y }, -frame.width, -frame.height);
                let distance =
                    i64::from(corner.x - home.x).pow(2) + i64::from(corner.y - home.y).pow(2);
                if best.is_none_or(|(least, _)| distance < least) {
                    best = Some((distance, corner));
                }
            }
        }
        draft.work += repair_price::CELL_READ * heights.len() as u64;
    }
    best.map(|(_, corner)| corner)
}

fn shifted(cell: Cell, across: i32, down: i32) -> Cell {
    let x = cell.x + across;
    let y = cell.y + down;
    Cell { x, y }
}
