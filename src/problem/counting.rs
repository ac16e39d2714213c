//! Proofs by counting that a topology cannot fit a grid, at any reach.
//!
//! A step along a row or a column moves at most one step in the region tree, so a region `d` steps
//! from those that may lie on the edge keeps `d` cells away from it: its *inset*. Within what is
//! left:
//! - two 8-connected regions never share a 2 x 2 square, or a vertex of the grid;
//! - such a region has at least 4 vertices; one that encloses `k` regions has at least 12, and at
//!   least 2`k` + 4, since each of those has four corners and a vertex serves two at most;
//! - two 4-connected regions never share an edge, so they take at most every second cell.

use toposhrink_encodings::RegionTree;

use crate::base::error::Infeasibility;
use crate::image::grid::Grid;
use crate::topology::regions::Regions;
use crate::topology::rooting::Rooting;

/// With this many cells on each side for each region, no count fails, however the regions nest.
const AMPLE_SIDE: usize = 6;

/// What some regions need.
#[derive(Clone, Copy, Default)]
struct Demand {
    eight_connected: u64,
    four_connected: u64,
    /// Of the 8-connected regions.
    vertices: u64,
}

impl std::ops::AddAssign for Demand {
    fn add_assign(&mut self, other: Self) {
        self.eight_connected += other.eight_connected;
        self.four_connected += other.four_connected;
        self.vertices += other.vertices;
    }
}

impl Demand {
    /// Of one region that encloses so many others.
    fn of_region(is_eight_connected: bool, enclosed: u64) -> Self {
        if !is_eight_connected {
            return Self {
                four_connected: 1,
                ..Self::default()
            };
        }
        let vertices = if enclosed == 0 {
            4
        } else {
            (2 * enclosed + 4).max(12)
        };
        Self {
            eight_connected: 1,
            four_connected: 0,
            vertices,
        }
    }

    /// Why it cannot be met `inset` cells from the edge of `grid`, in words, if it cannot.
    fn excess(self, tree: &RegionTree, grid: &Grid, inset: usize) -> Option<String> {
        let whole = format!("{}x{}", grid.width(), grid.height());
        let width = grid.width().saturating_sub(2 * inset) as u64;
        let height = grid.height().saturating_sub(2 * inset) as u64;
        if width * height == 0 {
            let side = 2 * inset + 1;
            return Some(format!(
                "the deepest nesting needs {side}x{side} cells, and there are {whole}"
            ));
        }

        let room = match inset {
            0 => format!("{whole} cells"),
            _ => format!("the {width}x{height} cells that their nesting leaves them of {whole}"),
        };
        let name = |foreground| {
            if foreground {
                "components"
            } else {
                "background regions"
            }
        };
        let eights = name(tree.foreground_diagonal);
        let fours = name(!tree.foreground_diagonal);
        let apart = |count, kind, most| {
            format!("{count} {kind} must stay apart, and {room} hold at most {most}")
        };

        let squares = width.div_ceil(2) * height.div_ceil(2);
        let dominoes = (width * height).div_ceil(2);
        let vertices = (width + 1) * (height + 1);
        if self.eight_connected > squares {
            Some(apart(self.eight_connected, eights, squares))
        } else if self.four_connected > dominoes {
            Some(apart(self.four_connected, fours, dominoes))
        } else if self.vertices > vertices {
            Some(format!(
                "the {eights} and what they enclose need {} cell corners, \
                 and {room} have {vertices}",
                self.vertices
            ))
        } else {
            None
        }
    }
}

/// A count that rules the grid out, if there is one.
pub(crate) fn overfull(regions: &Regions, grid: &Grid) -> Option<Infeasibility> {
    let tree = &regions.tree;
    if grid.width().min(grid.height()) / AMPLE_SIDE >= tree.nodes.len() {
        return None;
    }

    let rooting = Rooting::new(regions);
    let mut enclosed = vec![0; tree.nodes.len()];
    let mut insets = vec![0; tree.nodes.len()];
    for &region in &rooting.order {
        if !tree.allowed_on_edge(region) {
            let parent = rooting.parent(region).index();
            insets[region.index()] = insets[parent] + 1;
            enclosed[parent] += 1;
        }
    }

    // The outer region needs no cell, since it has the ring.
    let inner_regions = || tree.regions().filter(|&region| region != tree.ring());
    let deepest = insets.iter().copied().max().unwrap_or(0);
    let mut by_inset = vec![Demand::default(); deepest + 1];
    for region in inner_regions() {
        let demand = Demand::of_region(tree.is_diagonal(region), enclosed[region.index()]);
        by_inset[insets[region.index()]] += demand;
    }

    // From the middle outwards, the room at each inset must hold all that lies so deep or deeper.
    let mut total = Demand::default();
    for (inset, &demand) in by_inset.iter().enumerate().rev() {
        total += demand;
        if let Some(count) = total.excess(tree, grid, inset) {
            let involved = inner_regions().filter(|region| insets[region.index()] >= inset);
            return Some(Infeasibility {
                regions: regions.describe_all(involved),
                count: Some(count),
                reach_limited: false,
            });
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::image::mask::Mask;
    use crate::options::choices::{Border, Connectivity};
    use crate::options::settings::Options;

    fn count(
        mask: &Mask,
        width: usize,
        height: usize,
        connectivity: Connectivity,
    ) -> Option<Infeasibility> {
        let grid = Grid::new(mask, &Options::size(width, height)).unwrap();
        overfull(
            &Regions::label(mask, Border::Background, connectivity),
            &grid,
        )
    }

    fn words(proof: Option<Infeasibility>) -> String {
        proof.unwrap().count.unwrap()
    }

    fn nine_specks() -> Mask {
        Mask::from_fn(12, 12, |x, y| x % 4 == 0 && y % 4 == 0).unwrap()
    }

    #[test]
    fn eight_connected_specks_need_a_square_each() {
        assert_eq!(count(&nine_specks(), 5, 5, Connectivity::Eight), None);
        assert_eq!(
            words(count(&nine_specks(), 5, 4, Connectivity::Eight)),
            "9 components must stay apart, and 5x4 cells hold at most 6"
        );
    }

    #[test]
    fn four_connected_specks_need_every_second_cell() {
        assert_eq!(count(&nine_specks(), 6, 3, Connectivity::Four), None);
        assert_eq!(
            words(count(&nine_specks(), 4, 4, Connectivity::Four)),
            "9 components must stay apart, and 4x4 cells hold at most 8"
        );
    }

    #[test]
    fn each_level_of_nesting_needs_a_layer_of_cells() {
        // A ring, a hole and an island. The proof is about the island alone.
        let radius = |x: usize, y: usize| x.abs_diff(5).max(y.abs_diff(5));
        let target = Mask::from_fn(11, 11, |x, y| [0, 4].contains(&radius(x, y))).unwrap();
        assert_eq!(count(&target, 5, 5, Connectivity::Eight), None);
        let proof = count(&target, 9, 4, Connectivity::Eight);
        assert_eq!(proof.as_ref().map(|proof| proof.regions.len()), Some(1));
        assert_eq!(
            words(proof),
            "the deepest nesting needs 5x5 cells, and there are 9x4"
        );
    }

    #[test]
    fn rings_need_more_corners_than_specks() {
        let rings = Mask::from_fn(12, 12, |x, y| {
            x % 4 < 3 && y % 4 < 3 && (x % 4, y % 4) != (1, 1)
        });
        assert_eq!(
            words(count(&rings.unwrap(), 9, 9, Connectivity::Eight)),
            "the components and what they enclose need 108 cell corners, and 9x9 cells have 100"
        );
    }

    #[test]
    fn no_mask_is_ruled_out_at_its_own_size() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..3_000 {
            let width = rng.usize(1..8);
            let height = rng.usize(1..8);
            let mask = Mask::from_fn(width, height, |x, y| {
                ((x + y) % 2 == 0) != (rng.u8(..8) == 0)
            })
            .unwrap();
            let grid = Grid::new(&mask, &Options::factor(1)).unwrap();
            let border = *rng.choice(Border::ALL).unwrap();
            let connectivity = *rng.choice(Connectivity::ALL).unwrap();
            assert_eq!(
                overfull(&Regions::label(&mask, border, connectivity), &grid),
                None,
                "{mask:?}"
            );
        }
    }
}
