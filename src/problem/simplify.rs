//! The mask whose topology is kept: the input, less the regions that the user let go.

use std::borrow::Cow;

use toposhrink_encodings::RegionId;

use crate::base::region::{Region, RegionKind};
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::topology::regions::Regions;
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
        if options.min_area <= 1 {
            return new;
        }
        let regions = Regions::label(input, options.border, options.connectivity);
        let tree = &regions.tree;
        let rooting = Rooting::new(&regions);
        // From the leaves up, a region counts with all that will have merged with it. A removed
        // region takes its parent's colour, which joins the children that outlive it to that
        // parent.
        let mut areas: Vec<u64> = regions.extents.iter().map(|extent| extent.area).collect();
        let mut outliving = vec![0; areas.len()];
        let mut gone = vec![false; areas.len()];
        for &region in rooting.order.iter().rev() {
            let own = region.index();
            let parent = rooting.parent(region).index();
            gone[own] = areas[own] < options.min_area
                && regions.describe(region).kind != RegionKind::Background;
            if gone[own] {
                areas[parent] += areas[own] + outliving[own];
            } else {
                outliving[parent] += areas[own];
            }
        }
        let mut colours: Vec<bool> = tree.nodes.iter().map(|node| node.foreground).collect();
        for &region in rooting.order.iter().filter(|region| gone[region.index()]) {
            colours[region.index()] =
                region != rooting.root() && colours[rooting.parent(region).index()];
        }
        if gone.contains(&true) {
            new.removed = new.repaint(&regions, &gone, &colours);
        }
        new
    }

    /// The input's region that each of `regions`, the mask's own, stands for.
    pub fn originals(&self, regions: &Regions) -> Vec<Region> {
        let mut originals: Vec<Region> = regions
            .tree
            .regions()
            .map(|region| regions.describe(region))
            .collect();
        for survivor in self.survivors.iter().flatten().rev() {
            originals[regions.holding(survivor).index()] = *survivor;
        }
        originals
    }

    /// Whether the mask's regions are numbered as the input's.
    pub fn is_intact(&self) -> bool {
        self.survivors.is_none()
    }

    /// Gives each region its colour, and returns the `gone` ones as the input has them.
    fn repaint(&mut self, regions: &Regions, gone: &[bool], colours: &[bool]) -> Vec<Region> {
        let (went, stayed): (Vec<_>, Vec<_>) = self
            .originals(regions)
            .into_iter()
            .zip(gone)
            .partition(|&(_, &gone)| gone);
        self.survivors = Some(stayed.into_iter().map(|(region, _)| region).collect());
        let mask = self.mask.to_mut();
        for y in 0..mask.height() {
            for (span, region) in regions
                .runs
                .spans(y)
                .filter(|(_, region)| gone[region.index()])
            {
                mask.fill(y, span, colours[region.index()]);
            }
        }
        went.into_iter().map(|(region, _)| region).collect()
    }

    /// Fills in the subtrees of `roots`, and the smallest subtree in each of `groups` that has not
    /// lost one already. Returns the region that each melts into, or `None` if nothing can be given
    /// up.
    pub fn give_up(
        &mut self,
        regions: &Regions,
        roots: &[RegionId],
        groups: &[Vec<RegionId>],
    ) -> Option<Vec<Region>> {
        let rooting = Rooting::new(regions);
        let mut gone = vec![false; regions.extents.len()];
        for root in roots.iter() {
            gone[root.index()] = true;
        }
        for group in groups {
            let choices = group.iter().filter(|&&region| region != rooting.root());
            if let Some(smallest) =
                choices.min_by_key(|&&region| (!gone[region.index()], rooting.subtree(region)))
            {
                gone[smallest.index()] = true;
            }
        }
        let mut heirs: Vec<RegionId> = regions.tree.regions().collect();
        for &region in &rooting.order[1..] {
            let parent = rooting.parent(region).index();
            gone[region.index()] |= gone[parent];
            if gone[region.index()] {
                heirs[region.index()] = heirs[parent];
            }
        }
        gone.iter().find(|&&gone| gone)?;
        let colours: Vec<bool> = heirs
            .iter()
            .map(|&heir| regions.tree.is_foreground(heir))
            .collect();
        let lost = self.repaint(regions, &gone, &colours);
        self.expected_regions = Some(gone.len() - lost.len());
        self.lost.extend(lost);
        self.lost.sort_unstable_by_key(|region| region.id);
        Some(
            heirs
                .into_iter()
                .map(|heir| regions.describe(heir))
                .collect(),
        )
    }
}
