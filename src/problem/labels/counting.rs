//! Proofs by counting that the regions of a label image cannot fit a grid.

use toposhrink_encodings::RegionId;

use crate::image::grid::size_text;
use crate::image::labels::runs::PerAxis;
use crate::topology::labels::contacts::ContactAreas;
use crate::topology::labels::regions::{BACKGROUND, LabelRegions};

/// Why there is no result of `size`, in words, if a count shows it. `most_holes` gives the most
/// that one label has.
pub(crate) fn rule_out(
    regions: &LabelRegions,
    contacts: &ContactAreas,
    most_holes: impl FnOnce() -> u64,
    size: PerAxis<usize>,
) -> Option<String> {
    let is_volume = regions.runs.is_volume;
    let product = |part: fn(usize) -> usize| {
        size[..2 + usize::from(is_volume)]
            .iter()
            .map(|&side| part(side) as u64)
            .product::<u64>()
    };
    let cells = product(|side| side);
    let sides = size[..2 + usize::from(is_volume)].iter();
    let inner_faces = sides.map(|&side| cells - cells / side as u64).sum();

    let is_labelled = |region| region != BACKGROUND && region != regions.outside();
    let between_labels: Vec<_> = contacts
        .iter()
        .filter(|(pair, _)| pair.iter().copied().all(is_labelled))
        .collect();
    // No hole lies on the edge, and no two share a face. Each has a run of its own, so few runs
    // need no count.
    let room_for_holes = product(|side| side.saturating_sub(2)).div_ceil(2);
    let holes = if regions.runs.all().len() as u64 > room_for_holes {
        most_holes()
    } else {
        0
    };
    let counts = [
        ("regions", regions.labels.len() as u64 - 1, cells),
        // Any two cells of one 2 x 2 square touch.
        (
            "regions that must not touch",
            mutually_apart(regions.labels.len(), &between_labels),
            product(|side| side.div_ceil(2)),
        ),
        ("holes in one label", holes, room_for_holes),
        (
            "pairs of regions that must share a face",
            between_labels.iter().filter(|(_, area)| *area > 0).count() as u64,
            inner_faces,
        ),
    ];
    let (what, needed, room) = counts.into_iter().find(|(_, needed, room)| needed > room)?;
    Some(format!(
        "there are {needed} {what}, and {} cells have room for {room}",
        size_text(size, is_volume)
    ))
}

/// The size of some set of labelled regions of which no two touch. It takes those with the fewest
/// contacts first.
fn mutually_apart(count: usize, contacts: &[([RegionId; 2], u64)]) -> u64 {
    let mut degrees = vec![0_u32; count];
    for region in contacts.iter().flat_map(|(pair, _)| pair) {
        degrees[region.index()] += 1;
    }
    let rank = |region: RegionId| (degrees[region.index()], region);
    let in_turn =
        |&([a, b], _): &([RegionId; 2], u64)| [rank(a).min(rank(b)), rank(a).max(rank(b))];
    let mut pairs: Vec<_> = contacts.iter().map(in_turn).collect();
    pairs.sort_unstable();

    let mut is_taken = vec![true; count];
    for [(_, earlier), (_, later)] in pairs {
        is_taken[later.index()] &= !is_taken[earlier.index()];
    }
    is_taken[1..].iter().filter(|&&is_taken| is_taken).count() as u64
}
