//! The rows of a preview for a label image or a volume.

use rustc_hash::FxHashMap;

use super::colours::{self, PAPER, Rgb};
use super::sheet::{Mark, Panel, Sheet};
use super::view::View;
use crate::base::error::Error;
use crate::base::place::Place;
use crate::image::labels::builder::size_text;
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::PerAxis;
use crate::options::choices::Connectivity;
use crate::options::labels::{LabelMethod, LabelOptions};
use crate::pipeline::labels::downsample_labels;
use crate::result::labels::ShrunkLabels;
use crate::topology::labels::regions::{BACKGROUND, LabelRegions};
use crate::verify::labels::difference::LabelTopology;

/// The colour of a piece that has broken off its region.
const BROKEN: Rgb = [0xe0, 0x1b, 0x24];

/// An image in the colours of its regions.
struct Coloured {
    regions: LabelRegions,
    colours: Vec<Rgb>,
    caption: [String; 2],
    /// Where it differs from the original.
    breaks: Vec<PerAxis<usize>>,
}

/// Adds a row for a flat image, and three for a volume.
pub fn add_rows(
    sheet: &mut Sheet,
    image: &LabelImage,
    options: &LabelOptions,
    small: &LabelImage,
) -> Result<(), Error> {
    let pooled = downsample_labels(image, &options.clone().method(LabelMethod::Mode))?;
    let grid = &pooled.grid;
    if small.sides() != grid.size() || small.is_volume() != image.is_volume() {
        return Err(Error::InvalidOption(
            "the result was not made from this image at this scale".to_owned(),
        ));
    }
    let shared = &options.shared;
    let corners = shared.connectivity == Connectivity::Eight;
    let original = Coloured::of_original(image, corners, &pooled);
    let topology = LabelTopology::of(small, shared.border, shared.connectivity);
    let name = if options.method == LabelMethod::Deform {
        "toposhrink"
    } else {
        options.method.name()
    };
    let result = original.inherit(image, small, grid, corners, caption(name, small, topology));
    let mut mode = original.inherit(
        image,
        &pooled.image,
        grid,
        corners,
        caption("Mode pooling", &pooled.image, pooled.comparison.after),
    );
    let places = pooled
        .comparison
        .differences
        .iter()
        .map(|difference| difference.place);
    mode.breaks
        .extend(places.map(|Place { x, y, z }| [x, y, z.unwrap_or(0)]));

    for view in View::all(image) {
        let [across, down] = view.sides(image.sides());
        let panels = [
            original.panel(&view, None),
            mode.panel(&view, Some(grid)),
            result.panel(&view, Some(grid)),
        ];
        sheet.add_row(across, down, &panels);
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
    fn of_original(image: &LabelImage, corners: bool, pooled: &ShrunkLabels) -> Self {
        let regions = LabelRegions::of(image, corners);
        let colour = |(region, &label): (u32, &u32)| match region {
            BACKGROUND => PAPER,
            _ => colours::numbered(if image.labels().len() > 1 {
                label
            } else {
                region
            }),
        };
        Self {
            colours: (0..).zip(&regions.labels).map(colour).collect(),
            regions,
            caption: caption("Original", image, pooled.comparison.before),
            breaks: Vec::new(),
        }
    }

    /// Each region of `small` takes the colour of the one of the original that it covers most of.
    /// Where several cover one, all but the largest have broken off.
    fn inherit(
        &self,
        image: &LabelImage,
        small: &LabelImage,
        grid: &LabelGrid,
        corners: bool,
        caption: [String; 2],
    ) -> Self {
        let regions = LabelRegions::of(small, corners);
        let mut overlaps = FxHashMap::<[u32; 2], (usize, PerAxis<usize>)>::default();
        for cells in 0..regions.runs.rows() {
            let [y, z] = regions.runs.place_of(cells);
            for row in grid.rows_in(cells) {
                for (columns, old) in self
                    .regions
                    .runs
                    .spans(row)
                    .filter(|&(_, old)| old != BACKGROUND)
                {
                    for x in grid.axes[0].blocks_near(columns, 0) {
                        let new = regions.runs.get([x, y, z]);
                        if small.id_of(regions.labels[new as usize])
                            == image.id_of(self.regions.labels[old as usize])
                        {
                            let pixel = [0, 1, 2].map(|axis| grid.axes[axis].edge([x, y, z][axis]));
                            overlaps.entry([new, old]).or_insert((0, pixel)).0 += 1;
                        }
                    }
                }
            }
        }
        let mut overlaps: Vec<_> = overlaps.into_iter().collect();
        overlaps.sort_unstable_by_key(|&(pair, (count, _))| (!count, pair));

        let mut colours = vec![None; regions.labels.len()];
        let mut is_claimed = vec![false; self.colours.len()];
        let mut breaks = Vec::new();
        for ([new, old], (_, pixel)) in overlaps {
            let is_first = !std::mem::replace(&mut is_claimed[old as usize], true);
            if colours[new as usize].is_none() {
                colours[new as usize] = Some(if is_first {
                    self.colours[old as usize]
                } else {
                    BROKEN
                });
                breaks.extend((!is_first).then_some(pixel));
            }
        }
        colours[BACKGROUND as usize] = Some(PAPER);
        // A region that has moved off its pixels has the colour of its label.
        let of_label = |label| {
            image
                .labels()
                .binary_search(&small.id_of(label).unwrap_or(0))
                .map_or(BROKEN, |place| colours::numbered(place as u32 + 1))
        };
        let colours = colours
            .into_iter()
            .zip(&regions.labels)
            .map(|(colour, &label)| colour.unwrap_or_else(|| of_label(label)))
            .collect();
        Self {
            regions,
            colours,
            caption,
            breaks,
        }
    }

    /// Its cells lie on `grid`, or else it is the original.
    fn panel<'p>(&self, view: &View, grid: Option<&'p LabelGrid>) -> Panel<'p> {
        let picture = view.render(&self.regions.runs, &self.colours, grid);
        let [across, down] = view.axes();
        let colour = move |x: usize, y: usize| match grid {
            Some(grid) => picture[grid.axes[down].block_of(y)][grid.axes[across].block_of(x)],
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
