//! The rows of a preview for a label image or a volume.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use super::colours::{self, PAPER, Rgb};
use super::sheet::{Mark, Panel, Sheet};
use super::upright::Upright;
use super::view::View;
use crate::base::error::Error;
use crate::base::memory;
use crate::base::place::Place;
use crate::image::grid::{Grid, size_text};
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::Label;
use crate::image::labels::runs::PerAxis;
use crate::options::shared::Settings;
use crate::topology::labels::regions::{BACKGROUND, LabelRegions};
use crate::verify::labels::difference::{LabelComparison, LabelDifference, LabelTopology};

/// The colour of a piece that has broken off its region.
const BROKEN: Rgb = [0xe0, 0x1b, 0x24];

/// An image in the colours of its regions.
struct Coloured {
    regions: LabelRegions,
    joins_corners: bool,
    colours: Vec<Rgb>,
    caption: [String; 2],
    /// Where it differs from the original.
    breaks: Vec<PerAxis<usize>>,
}

/// A small image, and how the verifier found it.
#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub name: &'a str,
    pub image: &'a LabelImage,
    pub comparison: &'a LabelComparison,
}

/// Adds a row for a flat image, and three for a volume.
pub(super) fn add_rows(
    sheet: &mut Sheet,
    upright: Upright,
    image: &LabelImage,
    grid: &Grid,
    settings: &Settings,
    results: [Shown<'_>; 2],
) -> Result<(), Error> {
    let [width, height, depth] = image.sides().map(|side| side as u64);
    let rays = (width * height).max(depth * width.max(height));
    // Each of a view's rays has a distance and a region, and then a colour in each panel.
    let _memory = memory::promise(17 * rays)?;
    let topology = results[0].comparison.before;
    let original = Coloured::of_original(image, settings.connects_at_corners(), topology);
    let [mode, result] = results.map(|shown| original.inherit(image, shown, grid));

    for view in View::all(image, upright) {
        let panels = [
            original.panel(&view, None),
            mode.panel(&view, Some(grid)),
            result.panel(&view, Some(grid)),
        ];
        upright.add_row(sheet, view.axes(), view.sides(image.sides()), panels);
    }
    Ok(())
}

fn caption(name: &str, image: &LabelImage, topology: LabelTopology) -> [String; 2] {
    let LabelTopology {
        components,
        tunnels,
        holes,
        contacts,
        ..
    } = topology;
    let counts = if image.is_volume() {
        format!("regions {components}, tunnels {tunnels}, cavities {holes}")
    } else {
        format!("regions {components}, holes {holes}, contacts {contacts}")
    };
    [
        format!("{name}, {}", size_text(image.sides(), image.is_volume())),
        counts,
    ]
}

impl Coloured {
    /// Each label has a colour or, if there is only one label, each region.
    fn of_original(image: &LabelImage, corners: bool, topology: LabelTopology) -> Self {
        let regions = LabelRegions::of(image, corners);
        let colour = |(region, label): (u32, &Label)| match RegionId(region) {
            BACKGROUND => PAPER,
            _ => colours::numbered(if image.labels().len() > 1 {
                label.0
            } else {
                region
            }),
        };
        Self {
            colours: (0..).zip(&regions.labels).map(colour).collect(),
            regions,
            joins_corners: corners,
            caption: caption("Original", image, topology),
            breaks: Vec::new(),
        }
    }

    /// The regions of `small` and of the original that have one label and overlap, as `[new, old]`
    /// with a pixel that they share, the largest overlap first.
    fn overlaps(
        &self,
        image: &LabelImage,
        small: &LabelImage,
        regions: &LabelRegions,
        grid: &Grid,
    ) -> Vec<([RegionId; 2], PerAxis<usize>)> {
        let mut overlaps = FxHashMap::<[RegionId; 2], (usize, PerAxis<usize>)>::default();
        for cells in 0..regions.runs.rows() {
            let [y, z] = regions.runs.place_of(cells);
            let spans = grid
                .rows_in(cells)
                .flat_map(|row| self.regions.runs.spans(row));
            for (columns, old) in spans.filter(|&(_, old)| old != BACKGROUND) {
                let id = image.id_of(self.regions.labels[old.index()]);
                for x in grid.x.blocks_near(columns, 0) {
                    let new = regions.runs.get([x, y, z]);
                    if small.id_of(regions.labels[new.index()]) == id {
                        let pixel = [0, 1, 2].map(|axis| grid.axes()[axis].edge([x, y, z][axis]));
                        overlaps.entry([new, old]).or_insert((0, pixel)).0 += 1;
                    }
                }
            }
        }
        let mut overlaps: Vec<_> = overlaps.into_iter().collect();
        overlaps.sort_unstable_by_key(|&(pair, (count, _))| (Reverse(count), pair));
        let without_count = |(pair, (_, pixel))| (pair, pixel);
        overlaps.into_iter().map(without_count).collect()
    }

    /// Each region of `small` takes the colour of the one of the original that it covers most of.
    /// Where several of a changed label cover one, all but the largest have broken off.
    fn inherit(&self, image: &LabelImage, shown: Shown<'_>, grid: &Grid) -> Self {
        let Shown {
            name,
            image: small,
            comparison,
        } = shown;
        let regions = LabelRegions::of(small, self.joins_corners);
        let changed = comparison.changed_labels();
        let place = |difference: &LabelDifference| {
            let Place { x, y, z } = difference.place;
            [x, y, z.unwrap_or(0)]
        };
        let mut breaks: Vec<_> = comparison.differences.iter().map(place).collect();
        let mut colours = vec![None; regions.labels.len()];
        let mut is_claimed = vec![false; self.colours.len()];
        for ([new, old], pixel) in self.overlaps(image, small, &regions, grid) {
            let is_first = !std::mem::replace(&mut is_claimed[old.index()], true);
            if colours[new.index()].is_some() {
                continue;
            }
            let id = small.id_of(regions.labels[new.index()]);
            if is_first {
                colours[new.index()] = Some(self.colours[old.index()]);
            } else if id.is_some_and(|id| changed.binary_search(&id).is_ok()) {
                colours[new.index()] = Some(BROKEN);
                breaks.push(pixel);
            }
        }
        colours[BACKGROUND.index()] = Some(PAPER);
        // A region that has moved off its pixels has the colour of its label.
        let of_label = |label| {
            let own = image.label_with(small.id_of(label).unwrap_or(0));
            own.map_or(BROKEN, |label| colours::numbered(label.0))
        };
        let colours = colours
            .into_iter()
            .zip(&regions.labels)
            .map(|(colour, &label)| colour.unwrap_or_else(|| of_label(label)))
            .collect();
        Self {
            regions,
            joins_corners: self.joins_corners,
            colours,
            caption: caption(name, small, comparison.after),
            breaks,
        }
    }

    /// Its cells lie on `grid`, or else it is the original.
    fn panel<'p>(&self, view: &View, grid: Option<&'p Grid>) -> Panel<'p> {
        let picture = view.render(&self.regions.runs, &self.colours, grid);
        let [across, down] = view.axes();
        let colour = move |x: usize, y: usize| match grid {
            Some(grid) => picture[grid.axes()[down].block_of(y)][grid.axes()[across].block_of(x)],
            None => picture[y][x],
        };
        let mark = |pixel: &PerAxis<usize>| Mark {
            columns: pixel[across]..pixel[across] + 1,
            rows: pixel[down]..pixel[down] + 1,
        };
        let mut marks: Vec<_> = self
            .breaks
            .iter()
            .filter(|&&pixel| view.shows(pixel))
            .map(mark)
            .collect();
        marks.sort_by_key(|mark| (mark.rows.start, mark.columns.start));
        let [title, counts] = self.caption.clone();
        Panel {
            caption: [title + &view.name(), counts],
            colour: Box::new(colour),
            marks,
        }
    }
}
