//! The mask whose topology is kept: the input, less the regions that the user let go.

use std::borrow::Cow;

use toposhrink_encodings::RegionId;

use crate::base::region::{Region, RegionKind};
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::topology::regions::{RegionMap, Regions};
use crate::topology::rooting::Rooting;

pub(crate) struct Simplified<'a> {
    pub mask: Cow<'a, Mask>,
    /// What the minimum area removed.
    pub removed: Vec<Region>,
    /// What was given up to make the rest fit.
    pub lost: Vec<Region>,
    /// The input's regions that are left, once any are gone.
    survivors: Option<Vec<Region>>,
    /// The regions that the mask must have, once any are given up.
    pub expected_regions: Option<usize>,
}

impl<'a> Simplified<'a> {
    /// `input` without the components and holes below the minimum area.
    pub fn new(input: &'a Mask, options: &Options) -> Self {
        let mut new = Self {
            mask: Cow::Borrowed(input),
            removed: Vec::new(),
            lost: Vec::new(),
            survivors: None,
            expected_regions: None,
        };
        if options.shared.min_area > 1 {
            let regions = Regions::label(input, options.shared.border, options.shared.connectivity);
            new.remove_below(options.shared.min_area, &regions);
        }
        new
    }

    fn remove_below(&mut self, min_area: u64, regions: &Regions) {
        let rooting = Rooting::new(regions);
        // From the leaves up, a region counts with all that will have merged with it. A removed
        // region takes its parent's colour, which joins the children that stay to that parent.
        let mut areas: Vec<u64> = regions.extents.iter().map(|extent| extent.area).collect();
        let mut staying_children = vec![0; areas.len()];
        let mut gone = vec![false; areas.len()];
        for &region in rooting.order.iter().rev() {
            let own = region.index();
            let parent = rooting.parent(region).index();
            gone[own] =
                areas[own] < min_area && regions.describe(region).kind != RegionKind::Background;
            if gone[own] {
                areas[parent] += areas[own] + staying_children[own];
            } else {
                staying_children[parent] += areas[own];
            }
        }
        if !gone.contains(&true) {
            return;
        }

        // From the root down. A root that goes has no parent, and becomes background.
        let mut colours: Vec<bool> = regions
            .tree
            .nodes
            .iter()
            .map(|node| node.foreground)
            .collect();
        for &region in rooting.order.iter().filter(|region| gone[region.index()]) {
            colours[region.index()] =
                region != rooting.root() && colours[rooting.parent(region).index()];
        }
        self.removed = self.repaint(regions, &gone, &colours);
    }

    /// The input's region that each of `regions`, the mask's own, stands for.
    pub fn originals(&self, regions: &Regions) -> Vec<Region> {
        let mut originals: Vec<Region> = regions
            .tree
            .regions()
            .map(|region| regions.describe(region))
            .collect();
        // Where several have merged, the first gives its name.
        for survivor in self.survivors.iter().flatten().rev() {
            originals[regions.holding(survivor).index()] = *survivor;
        }
        originals
    }

    /// Changes the numbers in `map` from those of `regions`, the mask's own, to the input's.
    pub fn renumber(&self, map: &mut RegionMap, regions: &Regions) {
        if self.survivors.is_some() {
            let originals = self.originals(regions);
            map.0 = map.0.map(|region| RegionId(originals[region.index()].id));
        }
    }

    /// Gives each `gone` region its new colour, and returns those as the input has them.
    fn repaint(&mut self, regions: &Regions, gone: &[bool], colours: &[bool]) -> Vec<Region> {
        let mask = self.mask.to_mut();
        for y in 0..mask.height() {
            for (span, region) in regions.runs.spans(y) {
                if gone[region.index()] {
                    mask.fill(y, span, colours[region.index()]);
                }
            }
        }

        let mut dropped = Vec::new();
        let mut survivors = Vec::new();
        for (original, &is_gone) in self.originals(regions).into_iter().zip(gone) {
            if is_gone {
                dropped.push(original);
            } else {
                survivors.push(original);
            }
        }
        self.survivors = Some(survivors);
        dropped
    }

    /// Fills in the subtrees of `roots`, and the smallest subtree in each of `groups` that has not
    /// lost one already. Returns the region that each of `regions` is then part of, or `None` if
    /// nothing can be given up.
    pub fn give_up(
        &mut self,
        regions: &Regions,
        roots: &[RegionId],
        groups: &[Vec<RegionId>],
    ) -> Option<Vec<Region>> {
        let rooting = Rooting::new(regions);
        let mut gone = vec![false; regions.extents.len()];
        for root in roots {
            gone[root.index()] = true;
        }
        for group in groups {
            let choices = group.iter().filter(|&&region| region != rooting.root());
            // One that is gone already comes first, and then nothing more goes.
            let cheapest =
                choices.min_by_key(|&&region| (!gone[region.index()], rooting.subtree(region)));
            if let Some(region) = cheapest {
                gone[region.index()] = true;
            }
        }
        if !gone.contains(&true) {
            return None;
        }

        let mut merged_into: Vec<RegionId> = regions.tree.regions().collect();
        for &region in &rooting.order[1..] {
            let parent = rooting.parent(region).index();
            gone[region.index()] |= gone[parent];
            if gone[region.index()] {
                merged_into[region.index()] = merged_into[parent];
            }
        }
        let colours: Vec<bool> = merged_into
            .iter()
            .map(|&region| regions.tree.is_foreground(region))
            .collect();
        let lost = self.repaint(regions, &gone, &colours);
        self.expected_regions = Some(gone.len() - lost.len());
        self.lost.extend(lost);
        self.lost.sort_unstable_by_key(|region| region.id);
        Some(
            merged_into
                .into_iter()
                .map(|region| regions.describe(region))
                .collect(),
        )
    }
}
