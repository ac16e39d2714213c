//! All that the guarantee speaks of, measured in one image.

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use super::complement::{Complement, Part, Span};
use super::euler;
use super::meet::meet_earlier_rows;
use super::regions::{BACKGROUND, Numbering, Piece};
use crate::image::labels::image::LabelImage;
use crate::image::labels::runs::PerAxis;
use crate::options::choices::{Border, Connectivity};

/// What lies beyond a border that is kept.
pub const OUTSIDE: RegionId = RegionId::VOID;

/// How two regions touch.
#[derive(Clone, Copy, Debug)]
pub struct Touch {
    pub shares_face: bool,
    /// A pixel there.
    pub at: PerAxis<u32>,
}

pub struct Invariants<'a> {
    pub image: &'a LabelImage,
    pub connects_at_corners: bool,
    /// The background, and then the regions in the order of their first pixels.
    pub pieces: Vec<Piece>,
    pub region_of_run: Vec<RegionId>,
    /// By the two regions, the lower first. A corner counts only between two that have labels.
    touches: FxHashMap<[u32; 2], Touch>,
    /// For each label by its number, the parts of its complement. There are none listed if one part
    /// lies all round the label.
    pub complements: Vec<Vec<Part>>,
    /// For each label, whether it touches a border that is kept.
    pub is_on_kept_edge: Vec<bool>,
}

impl<'a> Invariants<'a> {
    pub fn of(image: &'a LabelImage, border: Border, connectivity: Connectivity) -> Self {
        let beyond = if border == Border::Keep {
            OUTSIDE
        } else {
            BACKGROUND
        };
        let mut invariants = Self::without_complements(image, beyond, connectivity);
        for &[region, _] in invariants
            .touches
            .keys()
            .filter(|pair| pair[1] == OUTSIDE.0)
        {
            invariants.is_on_kept_edge[invariants.pieces[region as usize].label.index()] = true;
        }
        invariants.find_complements();
        invariants
    }

    /// Of a box in a larger image. What lies beyond it is not taken for background, and only what
    /// is closed inside it is a hole.
    pub fn of_box(image: &'a LabelImage, connectivity: Connectivity) -> Self {
        let mut invariants = Self::without_complements(image, OUTSIDE, connectivity);
        invariants.find_complements();
        invariants
    }

    fn without_complements(
        image: &'a LabelImage,
        beyond: RegionId,
        connectivity: Connectivity,
    ) -> Self {
        let connects_at_corners = connectivity == Connectivity::Eight;
        let Numbering {
            pieces,
            region_of_run,
        } = Numbering::of(image, connects_at_corners);
        let mut invariants = Self {
            image,
            connects_at_corners,
            pieces,
            region_of_run,
            touches: FxHashMap::default(),
            complements: Vec::new(),
            is_on_kept_edge: vec![false; image.labels().len() + 1],
        };
        invariants.find_touches(beyond);
        if image.is_volume() {
            euler::each_share(image, connects_at_corners, |run, _, share| {
                invariants.pieces[invariants.region_of_run[run].index()].euler += share;
            });
        }
        invariants
    }

    /// Each two regions that touch, the lower first.
    pub fn touches(&self) -> impl Iterator<Item = ([RegionId; 2], Touch)> {
        self.touches
            .iter()
            .map(|(pair, &touch)| (pair.map(RegionId), touch))
    }

    pub fn touch_of(&self, a: RegionId, b: RegionId) -> Option<&Touch> {
        self.touches.get(&[a.min(b).0, a.max(b).0])
    }

    /// The regions of each label, by its number. The background lists none.
    pub fn regions_by_label(&self) -> Vec<Vec<RegionId>> {
        let mut regions = vec![Vec::new(); self.complements.len()];
        for (region, piece) in (0..).zip(&self.pieces).skip(1) {
            regions[piece.label.index()].push(RegionId(region));
        }
        regions
    }

    /// The components, the tunnels, and the holes or cavities of each label, by its number.
    pub fn betti(&self) -> Vec<[u64; 3]> {
        let mut euler = vec![0; self.complements.len()];
        let mut numbers = vec![[0; 3]; self.complements.len()];
        for piece in &self.pieces[1..] {
            numbers[piece.label.index()][0] += 1;
            euler[piece.label.index()] += piece.euler;
        }
        for (label, [components, tunnels, holes]) in numbers.iter_mut().enumerate() {
            *holes = self.complements[label]
                .iter()
                .filter(|part| !part.is_open)
                .count() as u64;
            if self.image.is_volume() {
                *tunnels = (*components + *holes).saturating_add_signed(-euler[label]);
            }
        }
        numbers
    }

    /// `beyond` is the region that lies round the image.
    fn find_touches(&mut self, beyond: RegionId) {
        let image = &self.image.runs;
        let runs = image.all();
        let regions = &self.region_of_run;
        for row in 0..image.rows() {
            let place = image.place_of(row);
            let mut note = |run: usize, other: RegionId, shares_face: bool, limit: u32| {
                let own = regions[run];
                if own == other || (!shares_face && own.min(other) == BACKGROUND) {
                    return;
                }
                let first = || Touch {
                    shares_face,
                    at: [
                        runs[run].end.min(limit) - 1,
                        place[0] as u32,
                        place[1] as u32,
                    ],
                };
                self.touches
                    .entry([own.min(other).0, own.max(other).0])
                    .or_insert_with(first)
                    .shares_face |= shares_face;
            };
            let is_on_edge = image.is_on_edge(row);
            let own = image.indices(row);
            for run in own.clone() {
                if is_on_edge || run == own.start || run + 1 == own.end {
                    note(
                        run,
                        beyond,
                        true,
                        if run == own.start { 1 } else { u32::MAX },
                    );
                }
                if run + 1 < own.end {
                    note(run, regions[run + 1], true, u32::MAX);
                }
            }
            meet_earlier_rows(image, row, true, |own, other, shares_face| {
                note(own, regions[other], shares_face, runs[other].end)
            });
        }
    }

    fn find_complements(&mut self) {
        let image = self.image;
        let labels = image.labels().len() + 1;

        // A counting sort of the runs by label. Each end moves up as its label's runs are put in.
        let mut ends = vec![0; labels + 1];
        for run in image
            .runs
            .all()
            .iter()
            .filter(|run| !image.is_background(run.value))
        {
            ends[image.label_of(run.value).index() + 1] += 1;
        }
        for label in 1..=labels {
            ends[label] += ends[label - 1];
        }
        let mut spans = vec![Span::default(); ends[labels]];
        for row in 0..image.runs.rows() {
            for (index, (columns, value)) in image.runs.indices(row).zip(image.runs.spans(row)) {
                let label = image.label_of(value).index();
                if !image.is_background(value) {
                    spans[ends[label]] = Span {
                        row: row as u32,
                        start: columns.start as u32,
                        end: columns.end as u32,
                        region: self.region_of_run[index],
                    };
                    ends[label] += 1;
                }
            }
        }

        let mut complement = Complement::new(&image.runs, !self.connects_at_corners);
        self.complements.push(Vec::new());
        for label in 1..labels {
            self.complements.push(complement.parts(
                &spans[ends[label - 1]..ends[label]],
                self.is_on_kept_edge[label],
            ));
        }
    }
}
