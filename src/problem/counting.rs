//! Proofs by counting that a topology cannot fit a grid, at any reach.
//!
//! A step along a row or a column moves at most one step in the region tree, so a region `d` steps
//! from those that may lie on the edge keeps `d` cells away from it. Within what is left:
//! - two 8-connected regions never share a 2 x 2 square, or a vertex of the grid;
//! - such a region has at least 4 vertices; one that encloses `k` regions has at least 12, and at
//!   least 2`k` + 4, since each of those has four corners and a vertex serves two at most;
//! - two 4-connected regions never share an edge, so they take at most every second cell.

use crate::base::error::Infeasibility;
use crate::image::grid::Grid;
use crate::topology::regions::Regions;
use crate::topology::rooting::Rooting;

/// The regions at some depth or deeper.
#[derive(Clone, Copy, Default)]
struct Demand {
    eight: u64,
    four: u64,
    vertices: u64,
}

/// A count that rules the grid out, if there is one.
pub(crate) fn overfull(regions: &Regions, grid: &Grid) -> Option<Infeasibility> {
    let tree = &regions.tree;
    let width = grid.width() as u64;
    let height = grid.height() as u64;
    // No count below can fail with this much room, however the regions nest.
    if width.min(height) >= 6 * tree.nodes.len() as u64 {
        return None;
    }
    let rooting = Rooting::new(regions);
    let mut enclosed = vec![0_u64; tree.nodes.len()];
    let mut insets = vec![0_usize; tree.nodes.len()];
    for &region in rooting
        .order
        .iter()
        .filter(|&&region| !tree.allowed_on_edge(region))
    {
        insets[region.index()] = insets[rooting.parent(region).index()] + 1;
        enclosed[rooting.parent(region).index()] += 1;
    }
    let inside = || tree.regions().filter(|&region| region != tree.ring());
    let mut demands = vec![Demand::default(); insets.iter().max().map_or(0, |deepest| deepest + 1)];
    for region in inside() {
        let demand = &mut demands[insets[region.index()]];
        let enclosed = enclosed[region.index()];
        if tree.is_diagonal(region) {
            demand.eight += 1;
            demand.vertices += if enclosed == 0 {
                4
            } else {
                12.max(2 * enclosed + 4)
            };
        } else {
            demand.four += 1;
        }
    }

    let (eights, fours) = if tree.foreground_diagonal {
        ("components", "background regions")
    } else {
        ("background regions", "components")
    };
    let mut total = Demand::default();
    for (inset, demand) in demands.iter().enumerate().rev() {
        total = Demand {
            eight: total.eight + demand.eight,
            four: total.four + demand.four,
            vertices: total.vertices + demand.vertices,
        };
        let w = width.saturating_sub(2 * inset as u64);
        let h = height.saturating_sub(2 * inset as u64);
        let squares = w.div_ceil(2) * h.div_ceil(2);
        let vertices = (w + 1) * (h + 1);
        let pairs = (w * h).div_ceil(2);
        let room = || match inset {
            0 => format!("{width}x{height} cells"),
            _ => format!("the {w}x{h} cells that their nesting leaves them of {width}x{height}"),
        };
        let count = if w * h == 0 {
            let side = 2 * inset + 1;
            format!("the deepest nesting needs {side}x{side} cells, and there are {width}x{height}")
        } else if total.eight > squares {
            format!(
                "{} {eights} must stay apart, and {} hold at most {squares}",
                total.eight,
                room()
            )
        } else if total.four > pairs {
            format!(
                "{} {fours} must stay apart, and {} hold at most {pairs}",
                total.four,
                room()
            )
        } else if total.vertices > vertices {
            format!(
                "the {eights} and what they enclose need {} cell corners, and {} have {vertices}",
                total.vertices,
                room()
            )
        } else {
            continue;
        };
        let involved = inside().filter(|region| insets[region.index()] >= inset);
        return Some(Infeasibility {
            regions: regions.describe_all(involved),
            count: Some(count),
            reach_limited: false,
        });
    }
    None
}
