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
use crate::verify::in_place::kept::Kept;
use crate::verify::labels::difference::{LabelComparison, LabelDifference, LabelTopology};
use crate::verify::labels::locate::vanished;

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

/// A small image, and what the verifier found of it.
pub struct Shown<'a> {
    name: &'a str,
    image: &'a LabelImage,
    /// What the original has, and what it has.
    counts: [String; 2],
    /// What is to be circled.
    breaks: Vec<PerAxis<usize>>,
    /// The labels whose pieces are to be shown as broken off.
    changed: Vec<i128>,
}

fn pixel_of(difference: &LabelDifference) -> PerAxis<usize> {
    let Place { x, y, z } = difference.place;
    [x, y, z.unwrap_or(0)]
}

impl<'a> Shown<'a> {
    /// By its shapes and contacts.
    pub fn whole(name: &'a str, image: &'a LabelImage, found: &LabelComparison) -> Self {
        let in_words = |counts: LabelTopology| {
            let LabelTopology {
                components,
                tunnels,
                holes,
                contacts,
                ..
            } = counts;
            match image.is_volume() {
                true => format!("regions {components}, tunnels {tunnels}, cavities {holes}"),
                false => format!("regions {components}, holes {holes}, contacts {contacts}"),
            }
        };
        Self {
            name,
            image,
            counts: [found.before, found.after].map(in_words),
            breaks: found.differences.iter().map(pixel_of).collect(),
            changed: found.changed_labels(),
        }
    }

    /// By what it has `kept` in place of the `original`.
    pub fn in_place(name: &'a str, [original, image]: [&'a LabelImage; 2], kept: &Kept) -> Self {
        let ids = kept.labels - kept.lost_labels.len() as u64;
        let mut counts = [kept.labels, ids].map(|ids| format!("ids {ids}"));
        let breaks = if let Some(objects) = &kept.objects {
            counts[0] += &format!(", objects {}", objects.count);
            counts[1] += &format!(", whole {}", objects.whole);
            objects.broken.iter().map(|object| object.near).collect()
        } else {
            vanished(original, &kept.lost_labels)
                .iter()
                .map(pixel_of)
                .collect()
        };
        counts[1] += &format!(", IoU {:.3}", kept.overlap.iou());
        Self {
            name,
            image,
            counts,
            breaks,
            changed: Vec::new(),
        }
    }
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
    let counts = results[0].counts[0].clone();
    let original = Coloured::of_original(image, settings.connects_at_corners(), counts);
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

fn caption(name: &str, image: &LabelImage, counts: String) -> [String; 2] {
    [
        format!("{name}, {}", size_text(image.sides(), image.is_volume())),
        counts,
    ]
}

impl Coloured {
    /// Each label has a colour or, if there is only one label, each region.
    fn of_original(image: &LabelImage, corners: bool, counts: String) -> Self {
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
            caption: caption("Original", image, counts),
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
            counts: [_, counts],
            mut breaks,
            changed,
        } = shown;
        let regions = LabelRegions::of(small, self.joins_corners);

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
            caption: caption(name, small, counts),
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
