//! What the panels of a row show: the regions of a mask in their colours, under a caption.

use super::colours::{self, Rgb};
use super::sheet::Panel;
use crate::base::region::RegionKind;
use crate::image::mask::Mask;
use crate::options::settings::Options;
use crate::result::shrunk::Shrunk;
use crate::topology::regions::Regions;

/// The original of a row, whose regions give the other panels their colours.
pub struct ColouredInput<'a> {
    mask: &'a Mask,
    options: &'a Options,
    regions: Regions,
    kinds: Vec<RegionKind>,
    colours: Vec<Rgb>,
}

impl<'a> ColouredInput<'a> {
    pub fn new(mask: &'a Mask, options: &'a Options) -> Self {
        let regions = Regions::label(mask, options.shared.border, options.shared.connectivity);
        let kinds: Vec<_> = regions
            .tree
            .regions()
            .map(|region| regions.describe(region).kind)
            .collect();
        let colours = colours::assign(&kinds);
        Self {
            mask,
            options,
            regions,
            kinds,
            colours,
        }
    }

    /// The panel of the original itself.
    pub fn panel(&self) -> Panel<'_> {
        let count = |kind| self.kinds.iter().filter(|&&other| other == kind).count();
        let components = count(RegionKind::Component);
        let holes = count(RegionKind::Hole);
        Panel {
            caption: caption("Original", self.mask, components, holes),
            colour: Box::new(|x, y| self.colours[self.regions.runs.get(x, y).index()]),
            marks: Vec::new(),
        }
    }

    /// The panel of a result, in which each cell covers its block.
    pub fn panel_of<'s>(&self, name: &str, small: &'s Shrunk) -> Panel<'s> {
        let grid = &small.grid;
        let (runs, colours) = match &small.regions {
            // Such a map numbers its regions as the input does.
            Some(map) => (map.0.clone(), self.colours.clone()),
            None => {
                let options = self.options;
                let own = Regions::label(
                    &small.mask,
                    options.shared.border,
                    options.shared.connectivity,
                );
                let colours = colours::inherit(&own, &self.regions, &self.colours, grid);
                (own.runs, colours)
            }
        };
        let colour = move |x, y| {
            let region = runs.get(grid.x.block_of(x), grid.y.block_of(y));
            colours[region.index()]
        };
        Panel {
            caption: caption(name, &small.mask, small.components, small.holes),
            colour: Box::new(colour),
            marks: Vec::new(),
        }
    }
}

fn caption(name: &str, mask: &Mask, components: usize, holes: usize) -> [String; 2] {
    let title = format!("{name}, {}x{}", mask.width(), mask.height());
    let components = counted(components, "component");
    let holes = counted(holes, "hole");
    [title, format!("{components}, {holes}")]
}

fn counted(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{plural}")
}
