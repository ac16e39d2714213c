//! What the overlap of two images tells about which region became which.
//!
//! A crowded speck can end up where another of its label was, so a little overlap proves nothing. It
//! tells if two regions are mostly the same pixels and larger than specks. In a picture that has
//! mostly stayed in place, it also does if two are nearly the same pixels, and if it pairs off all the
//! regions of a label.

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use super::invariants::Invariants;
use super::overlap::each_overlap;
use super::pair::InvariantsPair;
use super::regions::BACKGROUND;
use crate::base::tuning::verify::{DOMINANCE, FIRM_CELLS};
use crate::image::grid::Grid;

/// How one region lies on the regions of its label in the other image.
#[derive(Clone, Copy, Default)]
struct Overlay {
    /// The one with which it shares most pixels, or the background.
    partner: RegionId,
    with_partner: u64,
    with_any: u64,
    /// Its area, in pixels of the larger image.
    area: u64,
    /// The regions whose partner it is.
    claimants: u32,
}

/// What is known of a region of the second image and its partner.
#[derive(Clone, Copy, Default)]
struct Bond {
    partner: RegionId,
    /// Whether the two lie on little else of their label, and no third region lies mainly on them.
    is_exclusive: bool,
    /// Whether every region of their label is paired off beyond doubt.
    is_complete: bool,
    /// Whether they share so much that they are the same region, whatever the others do.
    is_firm: bool,
}

/// By the regions of the second image.
pub struct Partners(Vec<Bond>);

impl Partners {
    /// The cells of the second image lie on `grid`, unless it is the larger on some side.
    pub fn of(both: &InvariantsPair<'_>, grid: Option<&Grid>) -> Self {
        let [before, after] = both.each;
        let mut bonds = vec![Bond::default(); after.pieces.len()];
        let mut is_in_place = false;
        let is_in_doubt = both.labels().any(|label| both.has_several_regions(label));
        if is_in_doubt && let Some([old, new]) = overlays(both, grid) {
            is_in_place = overlaps_mostly(&old, &new);
            let least = least_firm_area(before, after);
            for (region, own) in (0..).map(RegionId).zip(&new) {
                bonds[region.index()] =
                    Bond::of(region, own, &old[own.partner.index()], least, is_in_place);
            }
        }
        for label in both.labels() {
            let [old, new] = both.regions_of(label);
            if let (&[origin], &[region]) = (old, new) {
                bonds[region.index()].partner = origin;
                bonds[region.index()].is_complete = true;
                continue;
            }
            let is_exclusive = |&region: &RegionId| bonds[region.index()].is_exclusive;
            let is_complete = is_in_place && old.len() == new.len() && new.iter().all(is_exclusive);
            for &region in new {
                bonds[region.index()].is_complete = is_complete;
            }
        }
        Self(bonds)
    }

    /// The region of the first image that `region` most likely stands for.
    pub fn likeliest(&self, region: RegionId) -> Option<RegionId> {
        let partner = self.0.get(region.index())?.partner;
        (partner != BACKGROUND).then_some(partner)
    }

    /// The same if the overlap leaves no doubt. In a label that `is_reshaped`, a region that has
    /// split or merged stands for no other.
    pub fn told(&self, region: RegionId, is_reshaped: bool) -> Option<RegionId> {
        let bond = self.0[region.index()];
        let is_told = bond.is_complete || (bond.is_firm && (bond.is_exclusive || !is_reshaped));
        is_told.then_some(bond.partner)
    }
}

impl Bond {
    /// Of `region`, given its `own` overlay and its partner's.
    fn of(
        region: RegionId,
        own: &Overlay,
        other: &Overlay,
        least_firm_area: u64,
        is_in_place: bool,
    ) -> Self {
        let shared = own.with_partner;
        let is_dominated = |overlay: &Overlay| {
            overlay.claimants == 1 && shared > DOMINANCE * (overlay.with_any - shared)
        };
        let union = own.area + other.area - shared;
        Self {
            partner: own.partner,
            is_exclusive: other.partner == region && is_dominated(own) && is_dominated(other),
            is_complete: false,
            is_firm: (shared >= least_firm_area && 2 * shared > union)
                || (is_in_place && shared > DOMINANCE * (union - shared)),
        }
    }
}

/// Whether the pooled IoU of all regions is at least a half.
fn overlaps_mostly(old: &[Overlay], new: &[Overlay]) -> bool {
    let labelled = old[1..].iter().chain(&new[1..]);
    let areas: u64 = labelled.map(|overlay| overlay.area).sum();
    let shared: u64 = new.iter().map(|overlay| overlay.with_any).sum();
    2 * shared >= areas - shared
}

/// Between images of one size, nothing has had to make way.
fn least_firm_area(before: &Invariants<'_>, after: &Invariants<'_>) -> u64 {
    let [a, b] = [before, after].map(|invariants| invariants.image.runs.pixels());
    if a == b {
        1
    } else {
        FIRM_CELLS * a.max(b).div_ceil(a.min(b))
    }
}

/// Those of the regions of each image, unless each image is the larger on some side.
fn overlays(both: &InvariantsPair<'_>, grid: Option<&Grid>) -> Option<[Vec<Overlay>; 2]> {
    if let Some(grid) = grid {
        return Some(lay_over(both, [0, 1], grid));
    }
    let [before, after] = both.each;
    let grid = Grid::between_sides(after.image.sides(), before.image.sides())?;
    let [new, old] = lay_over(both, [1, 0], &grid);
    Some([old, new])
}

/// For the two images in this `order`, of which the second lies on `grid`.
fn lay_over(both: &InvariantsPair<'_>, order: [usize; 2], grid: &Grid) -> [Vec<Overlay>; 2] {
    let each = order.map(|which| both.each[which]);
    let mut overlays = each.map(|invariants| vec![Overlay::default(); invariants.pieces.len()]);
    let mut shared = FxHashMap::<[RegionId; 2], u64>::default();
    let [large, small] = each.map(|invariants| &invariants.image.runs);
    each_overlap(large, small, grid, |runs, _, columns| {
        let length = columns.len() as u64;
        let regions = [0, 1].map(|which| each[which].region_of_run[runs[which]]);
        for (overlays, region) in overlays.iter_mut().zip(regions) {
            overlays[region.index()].area += length;
        }
        let [a, b] = [0, 1].map(|which| both.side_of(order[which], regions[which]));
        if a == b && a.is_label() {
            *shared.entry(regions).or_default() += length;
        }
    });

    for (regions, pixels) in shared {
        for (own, other) in [(0, 1), (1, 0)] {
            let overlay = &mut overlays[own][regions[own].index()];
            overlay.with_any += pixels;
            if (pixels, overlay.partner) > (overlay.with_partner, regions[other]) {
                overlay.partner = regions[other];
                overlay.with_partner = pixels;
            }
        }
    }
    for (own, other) in [(0, 1), (1, 0)] {
        for region in 0..overlays[own].len() {
            let partner = overlays[own][region].partner;
            overlays[other][partner.index()].claimants += 1;
        }
    }
    overlays
}
