//! The first pass of labelling: the runs of a mask, and which of them are connected.

use toposhrink_encodings::{Forest, RegionId, RegionTree, Run, Runs};

use crate::image::mask::Mask;

/// The runs of `mask`, each of which holds a member of the forest in place of a region. Members are
/// in one set if their runs are connected. The `tree` says how colours connect.
pub(super) fn connect(mask: &Mask, tree: &RegionTree) -> (Runs, Forest) {
    let height = mask.height();
    let mut runs = Runs::with_capacity(height, 8 * height);
    let mut forest = Forest::default();
    forest.reset(usize::from(tree.has_outer));

    let mut above_starts_foreground = false;
    for y in 0..height {
        mask.run_ends(y, |end| runs.push_apart(end, RegionId::VOID));
        runs.end_row();
        let (above, row) = runs.last_rows_mut();
        let starts_foreground = mask.row(y)[0] & 1 == 1;
        let pair = RowPair {
            above,
            starts_foreground,
            starts_alike: starts_foreground == above_starts_foreground,
            is_edge_row: y == 0 || y + 1 == height,
        };
        pair.connect(row, tree, &mut forest);
        above_starts_foreground = starts_foreground;
    }
    (runs, forest)
}

/// What is known of a row before it is connected to the one above.
struct RowPair<'a> {
    /// Empty for the first row.
    above: &'a [Run],
    starts_foreground: bool,
    /// Whether both rows start with the same colour.
    starts_alike: bool,
    is_edge_row: bool,
}

impl RowPair<'_> {
    /// Gives each run of `row` a member of `forest`.
    #[inline]
    fn connect(&self, row: &mut [Run], tree: &RegionTree, forest: &mut Forest) {
        let above = self.above;
        // Most rows are like the one above, and join nothing.
        if !self.is_edge_row && self.starts_alike && Run::rows_align(above, row) {
            for (run, above) in row.iter_mut().zip(above) {
                run.region = above.region;
            }
            return;
        }

        let last = row.len() - 1;
        let mut start = 0;
        // The first run above that does not end before `start`.
        let mut first_near = 0;
        for (index, run) in row.iter_mut().enumerate() {
            let foreground = self.starts_foreground == (index % 2 == 0);
            let is_on_edge = self.is_edge_row || index == 0 || index == last;
            let is_outer = tree.has_outer && !foreground && is_on_edge;
            let mut set = is_outer.then_some(RegionId::OUTER.0);

            while first_near < above.len() && above[first_near].end < start {
                first_near += 1;
            }
            // Runs of the 8-connected colour also meet at a corner.
            let slack = u32::from(foreground == tree.foreground_diagonal);
            // Colours alternate along a row, so every second run above has this one's.
            let is_same_colour = ((index + first_near) % 2 == 0) == self.starts_alike;
            let mut other = first_near + usize::from(!is_same_colour);
            while other < above.len() && (other == 0 || above[other - 1].end < run.end + slack) {
                if above[other].end + slack > start {
                    let theirs = above[other].region.0;
                    set = Some(match set {
                        Some(own) if own != theirs => forest.join(own, theirs),
                        _ => theirs,
                    });
                }
                other += 2;
            }

            run.region = RegionId(set.unwrap_or_else(|| forest.push()));
            start = run.end;
        }
    }
}
