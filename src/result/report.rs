//! The fields of each kind of result, under the names that the command's JSON and Python share.
//!
//! A field that is added here reaches both. Each of them says only how a [`Field`] is spelt.

use super::labels::ShrunkLabels;
use super::shrunk::Shrunk;
use crate::base::place::{Place, Side};
use crate::base::region::Region;
use crate::image::labels::image::LabelImage;
use crate::options::choices::Keep;
use crate::verify::compare::Comparison;
use crate::verify::gap::Gap;
use crate::verify::in_place::kept::{BrokenObject, Kept, KeptObjects};
use crate::verify::labels::difference::{LabelComparison, LabelTopology};

/// Named values, in the order in which they are shown.
#[derive(Clone, Debug, Default)]
pub struct Report(pub Vec<(&'static str, Field)>);

/// A label's id. The background is 0 unless that is a label. Then, like the outside, it has none.
pub type Id = Option<i128>;

/// One value. Lists can have millions of items, so each kind keeps its own compact type.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Field {
    Null,
    Flag(bool),
    Count(u64),
    Real(f64),
    Text(String),
    /// In the first image and in the second.
    Counts([u64; 2]),
    Place(Place),
    Pair([Id; 2]),
    Report(Report),
    Ids(Vec<i128>),
    Pairs(Vec<[Id; 2]>),
    Places(Vec<Place>),
    Texts(Vec<String>),
    Regions(Vec<Region>),
    /// The label, the first pixel and the area of each.
    LabelRegions(Vec<(Id, Place, u64)>),
    Broken(Vec<BrokenObject>),
    Reports(Vec<Report>),
}

macro_rules! fields_from {
    ($($type:ty => $make:expr),+ $(,)?) => {$(
        impl From<$type> for Field {
            fn from(value: $type) -> Self {
                $make(value)
            }
        }
    )+};
}

fields_from! {
    bool => Field::Flag,
    u64 => Field::Count,
    usize => |count| Field::Count(count as u64),
    f64 => Field::Real,
    String => Field::Text,
    &str => |text: &str| Field::Text(text.to_owned()),
    &std::path::Path => |path: &std::path::Path| Field::Text(path.to_string_lossy().into_owned()),
    Place => Field::Place,
    Report => Field::Report,
}

impl<T: Into<Self>> From<Option<T>> for Field {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

/// A [`Report`] whose names are those given.
macro_rules! report {
    ($($name:ident: $value:expr),* $(,)?) => {
        $crate::result::report::Report(vec![$((stringify!($name), $value.into())),*])
    };
}

#[cfg(feature = "cli")]
pub(crate) use report;

impl Report {
    /// With `more` fields at its end.
    #[must_use]
    pub fn and(mut self, more: Self) -> Self {
        self.0.extend(more.0);
        self
    }

    /// With `more` fields after the one that has this `name`, or else at its end.
    #[must_use]
    pub fn and_after(mut self, name: &str, more: Self) -> Self {
        let place = self.0.iter().position(|(own, _)| *own == name);
        let place = place.map_or(self.0.len(), |place| place + 1);
        self.0.splice(place..place, more.0);
        self
    }

    /// Of a small mask.
    #[must_use]
    pub fn of_mask(small: &Shrunk) -> Self {
        let work = small.statistics;
        report! {
            status: small.status.name(),
            width: small.mask.width(),
            height: small.mask.height(),
            components: small.components,
            holes: small.holes,
            foreground: small.mask.count(),
            same_tree: small.same_tree,
            intersection: small.intersection,
            union: small.union,
            iou: small.iou(),
            dice: small.dice(),
            unconstrained_iou: small.unconstrained_iou,
            objective: small.objective.name(),
            value: small.value,
            bound: small.bound,
            max_reach: small.reach.max(),
            widened_cells: small.reach.widened_cells(),
            max_gap: small.max_gap.map(|gap| gap.cells),
            removed: Field::Regions(small.removed.clone()),
            lost: Field::Regions(small.lost.clone()),
            keep: Keep::All.name(),
            budget: small.budget,
            lost_labels: Field::Ids(Vec::new()),
            seconds: small.elapsed.as_secs_f64(),
            statistics: report! {
                rounds: work.rounds,
                clusters: work.clusters,
                variables: work.variables,
                clauses: work.clauses,
                sat_calls: work.sat_calls,
                conflicts: work.conflicts,
                cores: work.cores,
                nodes: work.nodes,
            },
        }
    }

    /// Of a small label image or volume.
    #[must_use]
    pub fn of_labels(small: &ShrunkLabels, ids: SideIds) -> Self {
        let image = &small.image;
        let after = small.comparison.after;
        // In place, shapes and contacts are not looked at.
        let has_shapes = small.keep == Keep::All;
        let removed = small.removed.iter();
        let removed = removed.map(|region| (ids.of(region.side), region.place, region.area));
        report! {
            status: small.status.name(),
            width: image.width(),
            height: image.height(),
            depth: image.is_volume().then(|| image.depth()),
            labels: after.labels,
            components: (small.keep != Keep::Ids).then_some(after.components),
            tunnels: (has_shapes && image.is_volume()).then_some(after.tunnels),
            holes: has_shapes.then_some(after.holes),
            contacts: has_shapes.then_some(after.contacts),
            foreground: image.labelled(),
            same_tree: has_shapes.then(|| small.comparison.is_same()),
            certain: small.comparison.is_certain,
            intersection: small.overlap.intersection,
            union: small.overlap.union,
            iou: small.overlap.iou(),
            mean_iou: small.overlap.mean_iou,
            dice: small.overlap.dice(),
            unconstrained_iou: small.bound,
            objective: "iou",
            value: small.overlap.iou(),
            bound: small.bound,
            max_gap: small.max_gap.map(|gap| gap.cells),
            removed: Field::LabelRegions(removed.collect()),
            keep: small.keep.name(),
            budget: small.budget,
            lost_labels: Field::Ids(small.lost_labels.clone()),
            whole_bound: small.whole_bound,
            cut_short: small.is_cut_short,
            seconds: small.elapsed.as_secs_f64(),
        }
        .and_after("removed", changes(&small.comparison, ids))
        .and_after("lost_labels", objects(small.objects.as_ref()))
    }

    /// Of what any small image has `kept` in place.
    #[must_use]
    pub fn of_kept(kept: &Kept, keep: Keep, budget: f64) -> Self {
        report! {
            keep: keep.name(),
            budget: budget,
            moved: kept.moved,
            moved_at: kept.moved_at,
            within_budget: kept.is_within(budget),
            intersection: kept.overlap.intersection,
            union: kept.overlap.union,
            iou: kept.overlap.iou(),
            dice: kept.overlap.dice(),
            mean_iou: kept.overlap.mean_iou,
            bound: kept.bound,
            labels: Field::Counts([kept.labels, kept.labels - kept.lost_labels.len() as u64]),
            lost_labels: Field::Ids(kept.lost_labels.clone()),
        }
        .and(objects(kept.objects.as_ref()))
    }

    /// Of two masks that were compared.
    #[must_use]
    pub fn of_comparison(found: &Comparison) -> Self {
        let both = |(before, after): (usize, usize)| Field::Counts([before as u64, after as u64]);
        report! {
            same_tree: found.same_tree,
            components: both(found.components),
            holes: both(found.holes),
        }
    }

    /// Of two label images that were compared, or two volumes.
    #[must_use]
    pub fn of_label_comparison(found: &LabelComparison, is_volume: bool, ids: SideIds) -> Self {
        let both =
            |count: fn(LabelTopology) -> u64| Field::Counts([found.before, found.after].map(count));
        report! {
            same_tree: found.is_same(),
            certain: found.is_certain,
            labels: both(|counts| counts.labels),
            components: both(|counts| counts.components),
            tunnels: is_volume.then(|| both(|counts| counts.tunnels)),
            holes: both(|counts| counts.holes),
            contacts: both(|counts| counts.contacts),
        }
        .and(changes(found, ids))
    }

    /// Of the gap between two images of any kind.
    #[must_use]
    pub fn of_gap(gap: Option<Gap>) -> Self {
        report! {
            max_gap: gap.map(|gap| gap.cells),
            max_gap_at: gap.and_then(|gap| gap.place),
        }
    }
}

fn objects(objects: Option<&KeptObjects>) -> Report {
    report! {
        objects: objects.map(|own| own.count),
        whole: objects.map(|own| own.whole),
        broken: objects.map(|own| Field::Broken(own.broken.clone())),
    }
}

fn changes(found: &LabelComparison, ids: SideIds) -> Report {
    let pairs = found.changed_pairs().into_iter();
    report! {
        changed_labels: Field::Ids(found.changed_labels()),
        changed_pairs: Field::Pairs(pairs.map(|pair| pair.map(|side| ids.of(side))).collect()),
    }
}

/// Gives each [`Side`] of some images its id.
#[derive(Clone, Copy, Debug)]
pub struct SideIds {
    background: Id,
}

impl SideIds {
    /// For the sides of these `images`.
    #[must_use]
    pub fn among(images: &[LabelImage]) -> Self {
        let is_zero_free = images.iter().all(|image| image.label_with(0).is_none());
        Self {
            background: is_zero_free.then_some(0),
        }
    }

    /// That of `side`.
    #[must_use]
    pub fn of(self, side: Side) -> Id {
        match side {
            Side::Label(id) => Some(id),
            Side::Background => self.background,
            Side::Outside => None,
        }
    }
}
