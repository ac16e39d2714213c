//! A colour for each region, which it keeps in every panel.

use rustc_hash::FxHashMap;

use crate::base::region::RegionKind;
use crate::image::grid::Grid;
use crate::topology::regions::Regions;

/// Red, green and blue.
pub type Rgb = [u8; 3];

/// The colour of the background.
pub const PAPER: Rgb = [0xf4, 0xf2, 0xee];
/// The colour of a component that covers none of the input's.
const STRAY: Rgb = [0x50, 0x50, 0x50];
/// Red is kept for the circles.
const HUES: [Rgb; 8] = [
    [0x1f, 0x6f, 0xb4],
    [0xe6, 0x9f, 0x00],
    [0x1b, 0x9e, 0x77],
    [0x7b, 0x4f, 0xb5],
    [0x23, 0x3d, 0x63],
    [0x8c, 0x62, 0x39],
    [0x2f, 0xb0, 0xcf],
    [0x7f, 0xa6, 0x2b],
];

/// The colours of the input's regions. Components take the hues in turn, and holes take their
/// tints.
pub fn assign(kinds: &[RegionKind]) -> Vec<Rgb> {
    let mut hues = HUES.into_iter().cycle();
    let mut tints = HUES.into_iter().rev().map(tint).cycle();
    let colour = |kind: &RegionKind| match kind {
        RegionKind::Component => hues.next().unwrap_or(PAPER),
        RegionKind::Hole => tints.next().unwrap_or(PAPER),
        RegionKind::Background => PAPER,
    };
    kinds.iter().map(colour).collect()
}

/// The colour of a label or a region by its `number`, from 1. Each round of the hues has another
/// shade.
pub fn numbered(number: u32) -> Rgb {
    /// Eighths of the way to white.
    const PALENESS: [u16; 5] = [0, 3, 1, 4, 2];
    let index = number.saturating_sub(1) as usize;
    let paleness = PALENESS[index / HUES.len() % PALENESS.len()];
    HUES[index % HUES.len()]
        .map(|channel| channel + (u16::from(255 - channel) * paleness / 8) as u8)
}

/// `hue`, three quarters of the way to white.
fn tint(hue: Rgb) -> Rgb {
    hue.map(|channel| 255 - (255 - channel) / 4)
}

/// The colours of the regions of a `small` mask. Each takes that of the `input` region of its kind
/// that it covers most of.
pub fn inherit(small: &Regions, input: &Regions, input_colours: &[Rgb], grid: &Grid) -> Vec<Rgb> {
    // The pixels that each small region shares with each input region of its kind.
    let mut overlaps = FxHashMap::<_, usize>::default();
    for y in 0..input.runs.height() {
        for (span, original) in input.runs.spans(y) {
            for x in grid.x.block_of(span.start)..=grid.x.block_of(span.end - 1) {
                let region = small.runs.get(x, grid.y.block_of(y));
                if small.tree.is_foreground(region) == input.tree.is_foreground(original) {
                    let block = grid.x.span(x);
                    let pixels = span.end.min(block.end) - span.start.max(block.start);
                    *overlaps.entry((region, original)).or_default() += pixels;
                }
            }
        }
    }

    let unmatched = |region| {
        if small.tree.is_foreground(region) {
            STRAY
        } else {
            PAPER
        }
    };
    let mut colours: Vec<_> = small.tree.regions().map(unmatched).collect();

    // The largest overlap comes last, and so wins. Ids break ties, whatever the order of the map.
    let mut overlaps: Vec<_> = overlaps.into_iter().collect();
    overlaps.sort_unstable_by_key(|&(regions, pixels)| (pixels, regions));
    for ((region, original), _) in overlaps {
        colours[region.index()] = input_colours[original.index()];
    }
    colours
}
