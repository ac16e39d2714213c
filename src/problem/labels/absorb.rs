//! Joining each small region to the neighbour that it shares most faces with.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use toposhrink_encodings::{Forest, RegionId};

use crate::base::place::{LabelRegion, Place, Side};
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::{IdIndex, Label};
use crate::image::labels::runs::RunImage;
use crate::options::choices::Border;
use crate::options::shared::Settings;
use crate::topology::labels::contacts::ContactAreas;
use crate::topology::labels::regions::connect;

/// The piece that stands for all beyond the image.
const BEYOND: RegionId = RegionId(0);

/// A region, or a connected piece of the background.
struct Patch {
    label: Label,
    description: LabelRegion,
    /// With all that it has absorbed.
    area: u64,
    /// For a small one, the faces that it shares with each neighbour.
    faces: BTreeMap<u32, u64>,
}

/// `image` without the regions and the pockets of background that are under the least area, and
/// those.
pub(crate) fn absorb_small(
    image: &LabelImage,
    settings: &Settings,
) -> (LabelImage, Vec<LabelRegion>) {
    let (pieces, mut patches) = find_patches(image, settings);
    let is_small = |patch: &Patch| patch.area < settings.min_area;
    // What is beyond the image can take a region only if it is background, and there is a value for
    // that.
    let beyond_absorbs = settings.border == Border::Background && image.backgrounds > 0;
    for (pair, area) in ContactAreas::of(&pieces, BEYOND)
        .iter()
        .filter(|&(_, area)| area > 0)
    {
        for [own, other] in [pair, [pair[1], pair[0]]] {
            if is_small(&patches[own.index()]) && (other != BEYOND || beyond_absorbs) {
                patches[own.index()].faces.insert(other.0, area);
            }
        }
    }

    // The smallest go first, so that specks that gather into a large enough region stay.
    let mut order: Vec<u32> = (0..patches.len() as u32)
        .filter(|&piece| is_small(&patches[piece as usize]))
        .collect();
    order.sort_by_key(|&piece| patches[piece as usize].area);
    let mut joined = Joined {
        forest: Forest::default(),
        patches,
        least: settings.min_area,
    };
    joined.forest.reset(joined.patches.len());
    let mut removed = Vec::new();
    for piece in order {
        let root = joined.forest.find(piece);
        if is_small(&joined.patches[root as usize]) {
            removed.extend(joined.absorb(root));
        }
    }

    // What has joined the background holds a value beyond the ids until it has one of its own.
    let joined_background = IdIndex(image.ids.len() as u32);
    let mut runs = RunImage::new(image.sides(), image.is_volume());
    for row in 0..pieces.rows() {
        let mut spans = pieces.row(row);
        for (columns, value) in image.runs.spans(row) {
            spans = &spans[spans
                .iter()
                .take_while(|span| (span.end as usize) < columns.end)
                .count()..];
            let label = joined.patches[joined.forest.find(spans[0].value.0) as usize].label;
            let value = match label {
                _ if label == image.label_of(value) => value,
                Label::NONE => joined_background,
                _ => image.value_of(label),
            };
            runs.push(columns.end, value);
        }
    }
    (image.with_runs(with_joined_ids(image, &runs)), removed)
}

/// `runs` of `image`, in which each piece that has joined the background takes the id of it that
/// it shares most faces with.
fn with_joined_ids(image: &LabelImage, runs: &RunImage) -> RunImage {
    let joined_background = IdIndex(image.ids.len() as u32);
    let backgrounds = image.backgrounds;
    if backgrounds < 2 {
        return runs.map(|_, value| {
            if value == joined_background {
                IdIndex(0)
            } else {
                value
            }
        });
    }
    // The labels are all 0 here. Next come the background ids, and then the pieces.
    let mut forest = connect(runs, |value| (value == joined_background).then_some(true));
    let pieces = forest.number();
    let piece_of = |run: usize| RegionId(1 + backgrounds + pieces[run]);
    let numbered = runs.map(|run, value| match value {
        _ if value == joined_background => piece_of(run),
        _ if image.is_background(value) => RegionId(1 + value.0),
        _ => BEYOND,
    });
    let mut hosts = BTreeMap::new();
    for ([host, piece], area) in ContactAreas::of(&numbered, BEYOND).iter() {
        if (1..=backgrounds).contains(&host.0) && piece.0 > backgrounds {
            let offer = (area, Reverse(IdIndex(host.0 - 1)));
            let best = hosts.entry(piece).or_insert(offer);
            *best = offer.max(*best);
        }
    }
    runs.map(|run, value| match hosts.get(&piece_of(run)) {
        _ if value != joined_background => value,
        Some(&(_, Reverse(host))) => host,
        None => IdIndex(0),
    })
}

/// The image of pieces, and what each is. Unless the border is kept, background on the edge is
/// [`BEYOND`].
fn find_patches(image: &LabelImage, settings: &Settings) -> (RunImage<RegionId>, Vec<Patch>) {
    let labelled = image.label_runs();
    let corners = settings.connects_at_corners();
    let mut forest = connect(&labelled, |label| Some(corners == (label != Label::NONE)));
    let sets = forest.number();
    let patch = |label, place, area| Patch {
        label,
        description: LabelRegion {
            side: image.id_of(label).map_or(Side::Background, Side::Label),
            place: Place::new(place, image.is_volume()),
            area,
        },
        area,
        faces: BTreeMap::new(),
    };

    let mut patches = vec![patch(Label::NONE, [0; 3], u64::MAX)];
    let width = image.width();
    for row in 0..labelled.rows() {
        let [y, z] = labelled.place_of(row);
        let is_edge_row = labelled.is_on_edge(row);
        for (index, (columns, label)) in labelled.indices(row).zip(labelled.spans(row)) {
            let piece = sets[index] as usize + 1;
            if piece == patches.len() {
                patches.push(patch(label, [columns.start, y, z], 0));
            }
            let is_on_edge = is_edge_row || columns.start == 0 || columns.end == width;
            let is_beyond =
                is_on_edge && label == Label::NONE && settings.border == Border::Background;
            let patch = &mut patches[piece];
            patch.description.area += columns.len() as u64;
            patch.area = if is_beyond {
                u64::MAX
            } else {
                patch.area.saturating_add(columns.len() as u64)
            };
        }
    }
    let is_beyond = |piece: u32| patches[piece as usize].area == u64::MAX;
    let pieces = labelled.map(|index, _| {
        if is_beyond(sets[index] + 1) {
            BEYOND
        } else {
            RegionId(sets[index] + 1)
        }
    });
    (pieces, patches)
}

/// Patches that have become one. The lowest of each set speaks for it.
struct Joined {
    forest: Forest,
    patches: Vec<Patch>,
    /// The area from which a set stays.
    least: u64,
}

impl Joined {
    /// Gives the set `root` the label that it shares most faces with, and says what it was.
    fn absorb(&mut self, root: u32) -> Option<LabelRegion> {
        let mut neighbours = BTreeMap::<u32, u64>::new();
        for (other, area) in std::mem::take(&mut self.patches[root as usize].faces) {
            *neighbours.entry(self.forest.find(other)).or_default() += area;
        }
        neighbours.remove(&root);
        let (&host, _) = neighbours
            .iter()
            .max_by_key(|&(&other, &area)| (area, !other))?;
        let label = self.patches[host as usize].label;
        let own = &self.patches[root as usize];
        let removed = LabelRegion {
            area: own.area,
            ..own.description
        };

        // It joins every neighbour of that label to the others.
        let description = self.patches[host as usize].description;
        let mut area = own.area;
        let mut faces = neighbours.clone();
        let mut lowest = root;
        for other in neighbours.into_keys() {
            let patch = &mut self.patches[other as usize];
            if patch.label == label {
                area = area.saturating_add(patch.area);
                for (next, shared) in std::mem::take(&mut patch.faces) {
                    *faces.entry(next).or_default() += shared;
                }
                lowest = self.forest.join(lowest, other);
            }
        }
        // Only a small set needs its faces, and a large one could gather very many.
        if area >= self.least {
            faces.clear();
        }
        self.patches[lowest as usize] = Patch {
            label,
            description,
            area,
            faces,
        };
        Some(removed)
    }
}
