//! Finding where a small mask's topology is wrong.
//!
//! Flipping a simple cell never changes the topology. So a right mask is moved towards the wrong
//! one by such flips, and the cells that cannot follow are those where a region was cut, joined or
//! lost.

use std::collections::VecDeque;

use toposhrink_encodings::is_simple;

use crate::image::mask::Mask;
use crate::options::choices::{Border, Connectivity};
use crate::options::settings::Options;
use crate::topology::ring::{around, ring};

/// Whether flipping a cell keeps the topology.
fn may_flip(mask: &Mask, x: usize, y: usize, options: &Options) -> bool {
    // Where nothing lies beyond the image, a cell at its edge has fewer neighbours.
    let present = ring((x, y), |(x, y)| {
        options.shared.border != Border::Keep || (x < mask.width() && y < mask.height())
    });
    let eight_connected = ring((x, y), |(x, y)| {
        mask.get(x, y) == (options.shared.connectivity == Connectivity::Eight)
    });
    is_simple(eight_connected & present, present)
}

/// The cells that keep `right` from becoming `wrong`, in reading order.
pub fn find(right: &Mask, wrong: &Mask, options: &Options) -> Vec<(usize, usize)> {
    let cells = (0..right.height()).flat_map(|y| (0..right.width()).map(move |x| (x, y)));
    let mut differing: Vec<_> = cells
        .filter(|&(x, y)| right.get(x, y) != wrong.get(x, y))
        .collect();

    // A flip may make its neighbours simple, so they are tried again.
    let mut moved = right.clone();
    let mut queue = VecDeque::from(differing.clone());
    while let Some((x, y)) = queue.pop_front() {
        if moved.get(x, y) != wrong.get(x, y) && may_flip(&moved, x, y, options) {
            moved.set(x, y, wrong.get(x, y));
            queue.extend(around((x, y)));
        }
    }

    differing.retain(|&(x, y)| moved.get(x, y) != wrong.get(x, y));
    differing
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_changes_of_topology_are_found() {
        let right = "###...#.. #.###.... ###....##".parse().unwrap();
        let wrong = "###...... #........ ###...###".parse().unwrap();
        // The speck, and the last cell that still closes the ring once the hole has grown.
        assert_eq!(find(&right, &wrong, &Options::factor(1)), [(6, 0), (3, 1)]);
    }
}
