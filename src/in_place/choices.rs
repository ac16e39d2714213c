//! What each cell can hold, and the overlap of one choice for every cell.
//!
//! Most blocks hold one label or only background, and their cells have no choice. So all that
//! follows works on the list of the others, which are *mixed*.

use std::ops::Range;

use toposhrink_encodings::RegionId;

use crate::base::fraction::Ratio;
use crate::image::grid::Grid;
use crate::image::labels::numbers::Label;
use crate::image::labels::runs::RunImage;
use crate::problem::labels::census::{Census, Share};

/// What stands for a mixed cell among the regions of the others.
pub const MIXED: RegionId = RegionId::VOID;

/// A label, or the background, that has pixels in a block.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub label: Label,
    /// The one that a cell with this label would stand for.
    pub region: RegionId,
    pub pixels: u32,
}

/// A mixed cell and one of its candidates, each by its place in the list of all.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Offer {
    pub mixed: u32,
    pub candidate: u32,
}

pub struct Mixed {
    /// Its number among all cells, in reading order.
    pub cell: u32,
    pub area: u32,
    /// In the order of their labels, so any background is first. Like cells share theirs.
    pub candidates: Range<u32>,
    /// The label with most pixels.
    leader: u32,
}

pub struct Choices {
    /// The region of each cell that has no choice, and else [`MIXED`].
    pub pure: RunImage<RegionId>,
    pub mixed: Vec<Mixed>,
    pub candidates: Vec<Candidate>,
    /// Of each region.
    pub labels: Vec<Label>,
    /// The labelled pixels of the input, and those of them in blocks that are not mixed.
    labelled: u64,
    in_pure: u64,
}

/// A candidate for each mixed cell.
#[derive(Clone)]
pub struct Picks {
    pub chosen: Vec<u32>,
    pub intersection: u64,
    pub union: u64,
}

impl Picks {
    pub fn iou(&self) -> Ratio {
        Ratio::iou(self.intersection, self.union)
    }

    /// Makes the choice of `offer`, and returns the candidate that it replaces.
    #[inline]
    pub fn choose(&mut self, choices: &Choices, offer: Offer) -> u32 {
        let chosen = &mut self.chosen[offer.mixed as usize];
        let candidate = std::mem::replace(chosen, offer.candidate);
        let [old, new] = [Offer { candidate, ..offer }, offer].map(|own| choices.overlap(own));
        self.intersection = self.intersection + u64::from(new[0]) - u64::from(old[0]);
        self.union = self.union + u64::from(new[1]) - u64::from(old[1]);
        candidate
    }

    #[inline]
    pub fn held(&self, mixed: u32) -> Offer {
        let candidate = self.chosen[mixed as usize];
        Offer { mixed, candidate }
    }
}

/// A number that scatters with the `place` of a cell. Ties go by it, so that no direction and no
/// range of ids is favoured.
#[inline]
pub fn scatter(place: u32) -> u32 {
    let mixed = (u64::from(place) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    ((mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) as u32
}

impl Choices {
    /// From a `census` on `grid` whose values each have a region, which have these `labels`.
    pub fn new<V: Copy + Eq>(
        census: &Census<V>,
        grid: &Grid,
        is_volume: bool,
        region_of: impl Fn(V) -> RegionId,
        labels: Vec<Label>,
    ) -> Self {
        let mut choices = Self {
            pure: RunImage::new(grid.size(), is_volume),
            mixed: Vec::new(),
            candidates: Vec::new(),
            labels,
            labelled: 0,
            in_pure: 0,
        };
        let mut found = Vec::new();
        for row in 0..census.rows() {
            for (columns, shares) in census.stretches(row) {
                found.clear();
                found.extend(shares.iter().map(|&Share { value, pixels }| {
                    let region = region_of(value);
                    let label = choices.labels[region.index()];
                    Candidate {
                        label,
                        region,
                        pixels,
                    }
                }));
                choices.add(row, columns, &mut found);
            }
        }
        choices
    }

    /// Adds cells side by side, whose blocks each have what is `found`.
    fn add(&mut self, row: usize, columns: Range<usize>, found: &mut Vec<Candidate>) {
        if found.len() > 1 {
            // A label's largest region comes first, and of equal ones the earliest.
            found.sort_unstable_by_key(|own| (own.label, !own.pixels, own.region));
            found.dedup_by(|next, first| {
                let is_same = next.label == first.label;
                first.pixels += if is_same { next.pixels } else { 0 };
                is_same
            });
        }
        let labels = &found[usize::from(found[0].label == Label::NONE)..];
        let pixels = |own: &[Candidate]| own.iter().map(|own| own.pixels).sum::<u32>();
        let labelled = columns.len() as u64 * u64::from(pixels(labels));
        self.labelled += labelled;
        if let [only] = found[..] {
            self.in_pure += labelled;
            return self.pure.push(columns.end, only.region);
        }

        self.pure.push(columns.end, MIXED);
        let first = self.candidates.len() as u32;
        self.candidates.extend_from_slice(found);
        let end = self.candidates.len() as u32;
        let most = labels.iter().map(|own| own.pixels).max();
        let is_leading = |&at: &u32| Some(self.candidates[at as usize].pixels) == most;
        let leaders = (end - labels.len() as u32..end).filter(is_leading);
        let ties = leaders.clone().count();
        for column in columns {
            let cell = (row * self.pure.sides[0] + column) as u32;
            let leader = leaders.clone().nth(scatter(cell) as usize % ties);
            self.mixed.push(Mixed {
                cell,
                area: pixels(found),
                candidates: first..end,
                leader: leader.unwrap_or(first),
            });
        }
    }

    #[inline]
    pub fn candidate(&self, offer: Offer) -> Candidate {
        self.candidates[offer.candidate as usize]
    }

    /// Those of one mixed cell.
    #[inline]
    pub fn offers(&self, mixed: u32) -> impl Iterator<Item = Offer> + use<> {
        let candidates = self.mixed[mixed as usize].candidates.clone();
        candidates.map(move |candidate| Offer { mixed, candidate })
    }

    pub fn all_offers(&self) -> impl Iterator<Item = Offer> {
        (0..self.mixed.len() as u32).flat_map(|mixed| self.offers(mixed))
    }

    /// What `offer` adds to the intersection and to the union.
    #[inline]
    pub fn overlap(&self, offer: Offer) -> [u32; 2] {
        match self.candidate(offer) {
            Candidate {
                label: Label::NONE, ..
            } => [0; 2],
            Candidate { pixels, .. } => [pixels, self.mixed[offer.mixed as usize].area - pixels],
        }
    }

    /// A mixed cell's leading label, and its background if it has any.
    #[inline]
    fn contenders(&self, mixed: u32) -> (Offer, Option<Offer>) {
        let own = &self.mixed[mixed as usize];
        let [leader, first] =
            [own.leader, own.candidates.start].map(|candidate| Offer { mixed, candidate });
        (
            leader,
            (self.candidate(first).label == Label::NONE).then_some(first),
        )
    }

    /// The best IoU of any picks.
    pub fn bound(&self) -> Ratio {
        let [mut intersection, mut union] = [self.in_pure, self.labelled];
        let mut open = Vec::new();
        for mixed in 0..self.mixed.len() as u32 {
            let (leader, background) = self.contenders(mixed);
            let overlap = self.overlap(leader);
            if background.is_some() {
                open.push(overlap);
            } else {
                intersection += u64::from(overlap[0]);
                union += u64::from(overlap[1]);
            }
        }
        Ratio::best(
            union,
            intersection,
            open.iter().map(|&overlap| (overlap, 1)),
        )
    }

    /// Each cell's best candidate at a trial `ratio`.
    pub fn best_picks(&self, ratio: Ratio) -> Picks {
        let mut picks = Picks {
            chosen: Vec::with_capacity(self.mixed.len()),
            intersection: self.in_pure,
            union: self.labelled,
        };
        for (mixed, own) in (0..).zip(&self.mixed) {
            let (leader, background) = self.contenders(mixed);
            // The low bits have gone to choosing the leader.
            let by_chance = || {
                (scatter(own.cell) >> 31)
                    .cmp(&1)
                    .then(std::cmp::Ordering::Greater)
            };
            let is_worse = |_: &Offer| {
                ratio
                    .favours(self.overlap(leader))
                    .then_with(by_chance)
                    .is_lt()
            };
            let best = background.filter(is_worse).unwrap_or(leader);
            let [own, others] = self.overlap(best);
            picks.chosen.push(best.candidate);
            picks.intersection += u64::from(own);
            picks.union += u64::from(others);
        }
        picks
    }

    /// The image in which each cell has what `value_of` gives for its region under `picks`.
    pub fn paint<V: Copy + Eq>(
        &self,
        picks: &Picks,
        value_of: impl Fn(RegionId) -> V,
    ) -> RunImage<V> {
        let mut small = RunImage::new(self.pure.sides, self.pure.is_volume);
        let mut chosen = picks.chosen.iter();
        for (columns, region) in (0..self.pure.rows()).flat_map(|row| self.pure.spans(row)) {
            if region != MIXED {
                small.push(columns.end, value_of(region));
                continue;
            }
            for (column, &candidate) in columns.zip(&mut chosen) {
                small.push(
                    column + 1,
                    value_of(self.candidates[candidate as usize].region),
                );
            }
        }
        small
    }

    /// For each of so many groups of regions, whether one of them has a cell with no choice.
    pub fn have_pure(&self, groups: usize, group_of: impl Fn(RegionId) -> usize) -> Vec<bool> {
        let mut have_pure = vec![false; groups];
        for run in self.pure.all().iter().filter(|run| run.value != MIXED) {
            have_pure[group_of(run.value)] = true;
        }
        have_pure
    }
}
