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
pub(crate) enum Fault {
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
) -> Result<(), Fault> {
    let size = (grid.width(), grid.height());
    if (output.width, output.height()) != size || (labels.width(), labels.height()) != size {
        return Err(Fault::Size);
    }
    let stands_for = claims(input, output, labels)?;
    let mut seen = vec![false; input.all.len()];
    for &region in &stands_for {
        if std::mem::replace(&mut seen[region as usize], true) {
            return Err(Fault::Split(region));
        }
    }
    if let Some(region) = seen.iter().position(|seen| !seen) {
        return Err(Fault::Vanished(region as u32));
    }
    for (id, (component, &region)) in output.all.iter().zip(&stands_for).enumerate() {
        let original = input.all[region as usize];
        let neighbour = stands_for[component.before as usize];
        if id > 0 && original.before != neighbour && input.all[neighbour as usize].before != region
        {
            return Err(Fault::Nesting(region, neighbour));
        }
        if !input.bordered && original.on_edge != component.on_edge {
            return Err(Fault::Edge(region));
        }
    }
    (0..grid.height()).try_for_each(|y| within_reach(input, labels, grid, reach, y))
}

/// The input region that each component of `output` stands for.
fn claims(input: &Components, output: &Components, labels: &Runs) -> Result<Vec<u32>, Fault> {
    let mut stands_for = vec![None; output.all.len()];
    if output.bordered {
        stands_for[0] = Some(0);
    }
    for y in 0..output.height() {
        let stretches = output.row(y);
        let mut at = 0;
        for run in labels.row(y) {
            let stretch = stretches
                .get(at)
                .filter(|stretch| stretch.end >= run.end)
                .ok_or(Fault::Colour(y))?;
            let region = run.region.0;
            let component = stretch.component as usize;
            if input
                .all
                .get(region as usize)
                .is_none_or(|original| original.foreground != output.all[component].foreground)
            {
                return Err(Fault::Colour(y));
            }
            if let Some(other) = stands_for[component]
                .replace(region)
                .filter(|&other| other != region)
            {
                return Err(Fault::Merged(other, region));
            }
            at += usize::from(stretch.end == run.end);
        }
        if at != stretches.len() {
            return Err(Fault::Size);
        }
    }
    stands_for
        .into_iter()
        .collect::<Option<_>>()
        .ok_or(Fault::Size)
}

/// Checks the cells of row `y`. One row of pixels vouches for most of them, a stretch at a time.
fn within_reach(
    input: &Components,
    labels: &Runs,
    grid: &Grid,
    reach: &ReachMap,
    y: usize,
) -> Result<(), Fault> {
    let rows = grid.y.span(y);
    let stretches = input.row(rows.start.midpoint(rows.end - 1));
    let mut at = 0;
    let mut x = 0;
    for run in labels.row(y) {
        let end = run.end as usize;
        while x < end {
            let columns = grid.x.span(x);
            while stretches[at].end as usize <= columns.start {
                at += 1;
            }
            let straddled = stretches[at].end < columns.end as u32;
            let mut vouching = stretches[at..=at + usize::from(straddled)].iter();
            if let Some(stretch) = vouching.find(|stretch| stretch.component == run.region.0) {
                x = if stretch.end as usize >= grid.x.edge(end) {
                    end
                } else {
                    grid.x.block_of(stretch.end as usize - 1) + 1
                };
            } else if sees(input, run.region.0, columns, rows.clone(), reach.get(x, y)) {
                x += 1;
            } else {
                return Err(Fault::Reach(x, y));
            }
        }
    }
    Ok(())
}

/// Whether `region` has a pixel within `reach` of a block.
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
    let beyond = across > columns.start
        || down > rows.start
        || right > input.width
        || bottom > input.height();
    input.bordered && region == 0 && beyond
        || (top..bottom.min(input.height())).any(|y| {
            let row = input.row(y);
            let first = row.partition_point(|stretch| stretch.end as usize <= left);
            let last = first
                + row[first..]
                    .iter()
                    .position(|stretch| stretch.end as usize >= right)
                    .unwrap_or(row.len() - 1 - first);
            row[first..=last]
                .iter()
                .any(|stretch| stretch.component == region)
        })
}
