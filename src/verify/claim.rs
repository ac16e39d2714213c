//! Checking a result against the claim that comes with it.

#[cfg(test)]
mod tests;

use std::ops::Range;

use toposhrink_encodings::Runs;

use super::components::Components;
use crate::image::grid::Grid;
use crate::image::reach::ReachMap;

/// What is wrong with a result. Regions are the input's, and places are cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Defect {
    #[error("the output or its labels have the wrong size")]
    Size,
    #[error("the labels of row {0} do not follow its colours")]
    Colour(usize),
    #[error("regions {0} and {1} have merged")]
    Merged(u32, u32),
    #[error("region {0} has split")]
    Split(u32),
    #[error("region {0} has vanished")]
    Vanished(u32),
    #[error("regions {0} and {1} touch, which they did not")]
    Nesting(u32, u32),
    #[error("region {0} has gained or lost its contact with the edge")]
    Edge(u32),
    #[error("cell ({0}, {1}) holds a region beyond its reach")]
    Reach(usize, usize),
}

/// Checks that `output` has the tree of `input`, region for region as `labels` claim, and that
/// every cell's region is within its reach.
pub(crate) fn verify(
    input: &Components,
    output: &Components,
    labels: &Runs,
    grid: &Grid,
    reach: &ReachMap,
) -> Result<(), Defect> {
    let size = (grid.width(), grid.height());
    if (output.width, output.height()) != size || (labels.width(), labels.height()) != size {
        return Err(Defect::Size);
    }
    let stands_for = claims(input, output, labels)?;
    check_one_to_one(input, &stands_for)?;
    check_neighbours(input, output, &stands_for)?;
    for y in 0..grid.height() {
        check_reach(input, labels, grid, reach, y)?;
    }
    Ok(())
}

/// Checks that exactly one component of the output stands for each region of the input.
fn check_one_to_one(input: &Components, stands_for: &[u32]) -> Result<(), Defect> {
    let mut is_seen = vec![false; input.all.len()];
    for &region in stands_for {
        if is_seen[region as usize] {
            return Err(Defect::Split(region));
        }
        is_seen[region as usize] = true;
    }
    match is_seen.iter().position(|is_seen| !is_seen) {
        Some(region) => Err(Defect::Vanished(region as u32)),
        None => Ok(()),
    }
}

/// Checks that each link of the output's tree is one of the input's, and that the same regions lie
/// on a kept edge. The trees have as many links, so they are then alike.
fn check_neighbours(
    input: &Components,
    output: &Components,
    stands_for: &[u32],
) -> Result<(), Defect> {
    let parent = |region: u32| input.all[region as usize].parent;
    for (id, component) in output.all.iter().enumerate() {
        let region = stands_for[id];
        let neighbour = stands_for[component.parent as usize];
        if id > 0 && parent(region) != neighbour && parent(neighbour) != region {
            return Err(Defect::Nesting(region, neighbour));
        }
        if !input.has_outer && input.all[region as usize].on_edge != component.on_edge {
            return Err(Defect::Edge(region));
        }
    }
    Ok(())
}

/// The input region that each component of `output` stands for.
fn claims(input: &Components, output: &Components, labels: &Runs) -> Result<Vec<u32>, Defect> {
    let mut stands_for = vec![None; output.all.len()];
    if output.has_outer {
        stands_for[0] = Some(0);
    }
    for y in 0..output.height() {
        let stretches = output.row(y);
        let mut at = 0;
        for run in labels.row(y) {
            // Each run of labels must lie within one stretch, of its region's colour.
            let stretch = stretches
                .get(at)
                .filter(|stretch| stretch.end >= run.end)
                .ok_or(Defect::Colour(y))?;
            let region = run.region.0;
            let component = stretch.component as usize;
            let original = input.all.get(region as usize).ok_or(Defect::Colour(y))?;
            if original.foreground != output.all[component].foreground {
                return Err(Defect::Colour(y));
            }

            if let Some(other) = stands_for[component]
                && other != region
            {
                return Err(Defect::Merged(other, region));
            }
            stands_for[component] = Some(region);
            at += usize::from(stretch.end == run.end);
        }
        if at != stretches.len() {
            return Err(Defect::Size);
        }
    }
    stands_for
        .into_iter()
        .collect::<Option<_>>()
        .ok_or(Defect::Size)
}

/// Checks the cells of row `y`. One row of pixels vouches for most of them, a stretch at a time.
///
/// Invariant: the cells before `x` are within reach, and the stretches before `at` end before the
/// block of cell `x` starts. The middle row of pixels is only a short cut: a cell that it does not
/// vouch for gets the full test of [`sees`].
fn check_reach(
    input: &Components,
    labels: &Runs,
    grid: &Grid,
    reach: &ReachMap,
    y: usize,
) -> Result<(), Defect> {
    let rows = grid.y.span(y);
    let stretches = input.row(rows.start.midpoint(rows.end - 1));
    let mut at = 0;
    let mut x = 0;
    for run in labels.row(y) {
        let region = run.region.0;
        let end = run.end as usize;
        while x < end {
            // Look at the stretch where this block starts, and at the next if that starts in it
            // too.
            let columns = grid.x.span(x);
            while stretches[at].end as usize <= columns.start {
                at += 1;
            }
            let last = at + usize::from((stretches[at].end as usize) < columns.end);
            let own = stretches[at..=last]
                .iter()
                .find(|stretch| stretch.component == region);

            x = match own {
                // The region is in every block that its stretch passes through.
                Some(stretch) if stretch.end as usize >= grid.x.edge(end) => end,
                Some(stretch) => grid.x.block_of(stretch.end as usize - 1) + 1,
                None if sees(input, region, columns, rows.clone(), reach.get(x, y)) => x + 1,
                None => return Err(Defect::Reach(x, y)),
            };
        }
    }
    Ok(())
}

/// Whether `region` has a pixel within a reach of the block of `columns` and `rows`.
fn sees(
    input: &Components,
    region: u32,
    columns: Range<usize>,
    rows: Range<usize>,
    (across, down): (usize, usize),
) -> bool {
    let left = columns.start.saturating_sub(across);
    let right = columns.end.saturating_add(across);
    let top = rows.start.saturating_sub(down);
    let bottom = rows.end.saturating_add(down);
    let leaves_image = across > columns.start
        || down > rows.start
        || right > input.width
        || bottom > input.height();
    if input.has_outer && region == 0 && leaves_image {
        return true;
    }

    for y in top..bottom.min(input.height()) {
        let row = input.row(y);
        let first = row.partition_point(|stretch| stretch.end as usize <= left);
        for stretch in &row[first..] {
            if stretch.component == region {
                return true;
            }
            if stretch.end as usize >= right {
                break;
            }
        }
    }
    false
}
