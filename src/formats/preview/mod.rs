//! A picture of what plain averaging does to a mask, beside the result that keeps its topology.

mod breaks;
mod canvas;

use std::path::Path;

use rustc_hash::FxHashMap;

use self::canvas::{Canvas, Colour, Panel};
use super::error::FileError;
use super::write::write_picture;
use crate::base::error::Error;
use crate::base::region::RegionKind;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::options::method::Method;
use crate::options::settings::Options;
use crate::pipeline::downsample;
use crate::result::shrunk::Shrunk;
use crate::topology::regions::{RegionMap, Regions};

const PAPER: Colour = [0xf4, 0xf2, 0xee];
const STRAY: Colour = [0x50, 0x50, 0x50];
/// Red is kept for the circles.
const HUES: [Colour; 8] = [
    [0x1f, 0x6f, 0xb4],
    [0xe6, 0x9f, 0x00],
    [0x1b, 0x9e, 0x77],
    [0x7b, 0x4f, 0xb5],
    [0x23, 0x3d, 0x63],
    [0x8c, 0x62, 0x39],
    [0x2f, 0xb0, 0xcf],
    [0x7f, 0xa6, 0x2b],
];

/// A picture with a row for each result: the original, plain averaging and the result, all at one
/// size. A region has one colour throughout, and the places where averaging broke the topology are
/// circled.
#[derive(Clone, Debug, Default)]
pub struct Preview {
    canvas: Canvas,
}

impl Preview {
    /// A picture with no rows yet.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a row for `shrunk`, which `options` made from `mask`.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if `shrunk` was made from a mask of another size, or at another
    /// scale.
    pub fn add(&mut self, mask: &Mask, options: &Options, shrunk: &Shrunk) -> Result<(), Error> {
        let mut plain = Options::factor(1)
            .method(Method::Average)
            .anchor(options.anchor)
            .border(options.border);
        plain.scale = options.scale;
        plain.connectivity = options.connectivity;
        let average = downsample(mask, &plain)?;
        let grid = &average.grid;
        if *grid != shrunk.grid
            || (shrunk.mask.width(), shrunk.mask.height()) != (grid.width(), grid.height())
        {
            return Err(Error::InvalidOption(
                "the result was not made from this mask at this scale".to_owned(),
            ));
        }

        let regions = Regions::label(mask, options.border, options.connectivity);
        let kinds: Vec<_> = regions
            .tree
            .regions()
            .map(|region| regions.describe(region).kind)
            .collect();
        let count = |kind| kinds.iter().filter(|&&other| other == kind).count();
        let colours = colours(&kinds);
        let caption = |name: &str, mask: &Mask, components: usize, holes: usize| {
            let plural = |count: usize| if count == 1 { "" } else { "s" };
            let counts = format!(
                "{components} component{}, {holes} hole{}",
                plural(components),
                plural(holes)
            );
            [
                format!("{name}, {}x{}", mask.width(), mask.height()),
                counts,
            ]
        };
        let original = Panel {
            caption: caption(
                "Original",
                mask,
                count(RegionKind::Component),
                count(RegionKind::Hole),
            ),
            colour: Box::new(|x, y| colours[regions.runs.get(x, y).index()]),
            marks: Vec::new(),
        };
        let panel = |name: &str, small: &Shrunk, marks| {
            let (map, colours) = match &small.regions {
                Some(map) => (map.clone(), colours.clone()),
                None => match_colours(&small.mask, &regions, &colours, grid, options),
            };
            let colour =
                move |x, y| colours[map.0.get(grid.x.block_of(x), grid.y.block_of(y)).index()];
            Panel {
                caption: caption(name, &small.mask, small.components, small.holes),
                colour: Box::new(colour),
                marks,
            }
        };
        let cells = match shrunk.same_tree && !average.same_tree {
            true => breaks::find(&shrunk.mask, &average.mask, options),
            false => Vec::new(),
        };
        let marks = cells
            .into_iter()
            .filter_map(|(x, y)| grid.block(x, y))
            .collect();
        let name = if options.method == Method::Sat {
            "toposhrink"
        } else {
            options.method.name()
        };
        let panels = [
            original,
            panel("Plain averaging", &average, marks),
            panel(name, shrunk, Vec::new()),
        ];
        self.canvas.add_row(mask.width(), mask.height(), &panels);
        Ok(())
    }

    /// Checks, before any solving, that the extension of `path` names a format for colour pictures.
    #[cfg(feature = "cli")]
    pub(crate) fn check_name(path: &Path) -> Result<(), FileError> {
        super::write::encode_picture(path, 1, 1, &PAPER).map(drop)
    }

    /// Writes the picture in the format that the extension names.
    ///
    /// # Errors
    /// As for [`write_picture`], and if there are no rows.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        write_picture(
            path,
            Canvas::WIDTH,
            self.canvas.height(),
            self.canvas.pixels.as_flattened(),
        )
    }

    /// The picture as a PNG file.
    ///
    /// # Errors
    /// If there are no rows.
    pub fn to_png(&self) -> Result<Vec<u8>, FileError> {
        let rgb = self.canvas.pixels.as_flattened();
        super::write::encode_picture(
            Path::new("preview.png"),
            Canvas::WIDTH,
            self.canvas.height(),
            rgb,
        )
    }
}

/// Components take the hues in turn, and holes take their tints.
fn colours(kinds: &[RegionKind]) -> Vec<Colour> {
    let mut components = HUES.iter().cycle().copied();
    let mut holes = HUES.iter().rev().cycle();
    let colour = |kind: &RegionKind| match kind {
        RegionKind::Component => components.next(),
        RegionKind::Hole => holes
            .next()
            .map(|hue| hue.map(|channel| 255 - (255 - channel) / 4)),
        RegionKind::Background => None,
    };
    kinds
        .iter()
        .map(colour)
        .map(|colour| colour.unwrap_or(PAPER))
        .collect()
}

/// The regions of `small`, each in the colour of the input region of its kind that it covers most
/// of.
fn match_colours(
    small: &Mask,
    input: &Regions,
    colours: &[Colour],
    grid: &Grid,
    options: &Options,
) -> (RegionMap, Vec<Colour>) {
    let own = Regions::label(small, options.border, options.connectivity);
    let mut shared = FxHashMap::<_, usize>::default();
    for y in 0..input.runs.height() {
        for (span, region) in input.runs.spans(y) {
            for x in grid.x.block_of(span.start)..=grid.x.block_of(span.end - 1) {
                let cell = own.runs.get(x, grid.y.block_of(y));
                let block = grid.x.span(x);
                if own.tree.is_foreground(cell) == input.tree.is_foreground(region) {
                    *shared.entry((cell, region)).or_default() +=
                        span.end.min(block.end) - span.start.max(block.start);
                }
            }
        }
    }
    let mut pairs: Vec<_> = shared
        .into_iter()
        .map(|(pair, pixels)| (pixels, pair))
        .collect();
    pairs.sort_unstable();
    let mut matched: Vec<_> = own
        .tree
        .regions()
        .map(|r| {
            if own.tree.is_foreground(r) {
                STRAY
            } else {
                PAPER
            }
        })
        .collect();
    for (_, (cell, region)) in pairs {
        matched[cell.index()] = colours[region.index()];
    }
    (RegionMap(own.runs), matched)
}
