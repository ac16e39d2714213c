//! Exact shortest paths on one mask.

use super::route::{Point, Query, Route};
use super::search::Search;
use crate::base::error::Error;
use crate::base::named::named;
use crate::base::parse::parsed_by_name;
use crate::image::mask::Mask;
use crate::options::choices::{Border, Connectivity};
use crate::topology::regions::RegionMap;

/// The colour that routes run in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Walk {
    /// The foreground, as in a segmentation mask.
    Foreground,
    /// The background, as in a map whose foreground is the obstacles.
    Background,
}
named!(Walk, {
    Foreground => "foreground",
    Background => "background",
});
parsed_by_name!(Walk, "the colour to walk in");

/// The passable pixels of a mask, and the moves between them.
///
/// A straight step costs 1 and a diagonal one √2. Where the passable colour is 4-connected, a
/// diagonal step may not cut a corner, which is the rule of Moving AI maps. No route leaves the
/// image.
#[derive(Clone, Debug)]
pub struct Terrain {
    ground: Ground,
    /// The connected pieces, which answer at once when there is no route.
    pieces: RegionMap,
    search: Search,
}

#[derive(Clone, Debug)]
struct Ground {
    passable: Mask,
    cuts_corners: bool,
}

impl Ground {
    /// Whether one may step from a passable pixel to its neighbour `to`.
    #[inline]
    fn allows(&self, from: Point, to: Point) -> bool {
        let passable = &self.passable;
        passable.get(to.0, to.1)
            && (self.cuts_corners || (passable.get(from.0, to.1) && passable.get(to.0, from.1)))
    }
}

impl Terrain {
    /// The most pixels in a terrain. A search takes up to 12 bytes for each.
    pub const MAX_PIXELS: u64 = 1 << 28;

    /// The pixels of `mask` that have the colour `walk`. The connectivity is the foreground's.
    ///
    /// # Errors
    /// [`Error::TooLarge`] above [`Terrain::MAX_PIXELS`].
    pub fn new(mask: &Mask, walk: Walk, connectivity: Connectivity) -> Result<Self, Error> {
        Self::of_cells(mask, walk, connectivity, (1.0, 1.0))
    }

    /// A terrain whose pixels measure `cell` across and down.
    pub(super) fn of_cells(
        mask: &Mask,
        walk: Walk,
        connectivity: Connectivity,
        cell: (f64, f64),
    ) -> Result<Self, Error> {
        let width = mask.width();
        let height = mask.height();
        if width as u64 * height as u64 > Self::MAX_PIXELS {
            return Err(Error::TooLarge(format!(
                "{width}x{height} is above the limit of {} pixels for shortest paths",
                Self::MAX_PIXELS
            )));
        }
        let mut passable = mask.clone();
        if walk == Walk::Background {
            passable.invert();
        }
        let cuts_corners = (walk == Walk::Foreground) == (connectivity == Connectivity::Eight);
        Ok(Self {
            ground: Ground {
                passable,
                cuts_corners,
            },
            pieces: RegionMap::of(mask, Border::Keep, connectivity),
            search: Search::new((width, height), cell),
        })
    }

    /// A shortest route, pixel by pixel, or `None` if the two are not connected.
    ///
    /// # Errors
    /// [`Error::InvalidOption`] if an end is outside the image or not passable.
    pub fn route(&mut self, from: Point, to: Point) -> Result<Option<Route>, Error> {
        self.check_ends(from, to)?;
        Ok(self.route_within(from, to, |_| true))
    }

    /// Whether `route` can be walked here: every pixel is passable, and every step is a legal move.
    #[must_use]
    pub fn allows(&self, route: &Route) -> bool {
        let is_step =
            |from: Point, to: Point| from.0.abs_diff(to.0).max(from.1.abs_diff(to.1)) == 1;
        route.0.iter().all(|&(x, y)| self.passable().get(x, y))
            && route
                .0
                .windows(2)
                .all(|pair| is_step(pair[0], pair[1]) && self.ground.allows(pair[0], pair[1]))
    }

    /// An endless series of pairs of passable pixels, connected or not, drawn uniformly from
    /// `seed`. It is empty if nothing is passable.
    pub fn random_queries(&self, seed: u64) -> impl Iterator<Item = Query> + use<> {
        // Each run's start, and the passable pixels before it.
        let mut runs = Vec::new();
        let mut total = 0;
        for y in 0..self.passable().height() {
            for run in self.passable().runs(y) {
                runs.push(((run.start, y), total));
                total += run.len() as u64;
            }
        }
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut draw = move || {
            let rank = rng.u64(..total);
            let ((x, y), before) = runs[runs.partition_point(|&(_, before)| before <= rank) - 1];
            (x + (rank - before) as usize, y)
        };
        std::iter::from_fn(move || (total > 0).then(|| Query::new(draw(), draw())))
    }

    pub(super) fn passable(&self) -> &Mask {
        &self.ground.passable
    }

    pub(super) fn check_ends(&self, from: Point, to: Point) -> Result<(), Error> {
        let width = self.passable().width();
        let height = self.passable().height();
        for (end, (x, y)) in [("start", from), ("goal", to)] {
            if x >= width || y >= height {
                return Err(Error::InvalidOption(format!(
                    "the {end} ({x}, {y}) is outside the {width}x{height} image"
                )));
            }
            if !self.passable().get(x, y) {
                return Err(Error::InvalidOption(format!(
                    "the {end} ({x}, {y}) is not a passable pixel"
                )));
            }
        }
        Ok(())
    }

    pub(super) fn connects(&self, from: Point, to: Point) -> bool {
        self.pieces.get(from.0, from.1) == self.pieces.get(to.0, to.1)
    }

    /// A shortest route between passable pixels that stays where `inside` holds.
    pub(super) fn route_within(
        &mut self,
        from: Point,
        to: Point,
        inside: impl Fn(Point) -> bool,
    ) -> Option<Route> {
        if !self.connects(from, to) {
            return None;
        }
        self.search
            .run(from, to, |here, next| {
                self.ground.allows(here, next) && inside(next)
            })
            .map(Route)
    }
}
