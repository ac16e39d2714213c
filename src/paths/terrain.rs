//! Exact shortest paths on one mask.

use super::astar::{AStar, CellSize};
use super::route::{Point, Query, Route};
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
    search: AStar,
}

/// The rules of movement.
#[derive(Clone, Debug)]
struct Ground {
    passable: Mask,
    cuts_corners: bool,
}

impl Ground {
    /// Whether one may step from a passable pixel to a neighbour.
    #[inline]
    fn allows(&self, (x, y): Point, (to_x, to_y): Point) -> bool {
        let is_open = |x, y| self.passable.get(x, y);
        is_open(to_x, to_y) && (self.cuts_corners || (is_open(x, to_y) && is_open(to_x, y)))
    }
}

/// A run of passable pixels, in a list from which one pixel is drawn by its rank.
struct RankedRun {
    start: Point,
    /// The passable pixels before it, in reading order.
    rank: u64,
}

impl Terrain {
    /// The most pixels in a terrain. A search takes up to 12 bytes for each.
    pub const MAX_PIXELS: u64 = 1 << 28;

    /// The pixels of `mask` that have the colour `walk`. The connectivity is the foreground's.
    ///
    /// # Errors
    /// [`Error::TooLarge`] above [`Terrain::MAX_PIXELS`].
    pub fn new(mask: &Mask, walk: Walk, connectivity: Connectivity) -> Result<Self, Error> {
        let pixel = CellSize {
            width: 1.0,
            height: 1.0,
        };
        Self::of_cells(mask, walk, connectivity, pixel)
    }

    /// A terrain whose pixels are cells of the given size.
    pub(super) fn of_cells(
        mask: &Mask,
        walk: Walk,
        connectivity: Connectivity,
        cell: CellSize,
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
        // Corners may be cut exactly where the passable colour is 8-connected.
        let cuts_corners = (walk == Walk::Foreground) == (connectivity == Connectivity::Eight);
        Ok(Self {
            ground: Ground {
                passable,
                cuts_corners,
            },
            pieces: RegionMap::of(mask, Border::Keep, connectivity),
            search: AStar::new(width, height, cell),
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
        let is_passable = |&(x, y): &Point| self.passable().get(x, y);
        let is_move = |((x, y), (to_x, to_y)): (Point, Point)| {
            let is_neighbour = x.abs_diff(to_x).max(y.abs_diff(to_y)) == 1;
            is_neighbour && self.ground.allows((x, y), (to_x, to_y))
        };
        route.points().iter().all(is_passable) && route.steps().all(is_move)
    }

    /// An endless series of pairs of passable pixels, connected or not, drawn uniformly from
    /// `seed`. It is empty if nothing is passable.
    pub fn random_queries(&self, seed: u64) -> impl Iterator<Item = Query> + use<> {
        let mut runs = Vec::new();
        let mut total = 0;
        for y in 0..self.passable().height() {
            for run in self.passable().runs(y) {
                runs.push(RankedRun {
                    start: (run.start, y),
                    rank: total,
                });
                total += run.len() as u64;
            }
        }

        let mut rng = fastrand::Rng::with_seed(seed);
        let mut draw = move || {
            let rank = rng.u64(..total);
            let run = &runs[runs.partition_point(|run| run.rank <= rank) - 1];
            let (x, y) = run.start;
            (x + (rank - run.rank) as usize, y)
        };
        std::iter::from_fn(move || {
            if total == 0 {
                return None;
            }
            let from = draw();
            let to = draw();
            Some(Query::new(from, to))
        })
    }

    pub(super) fn passable(&self) -> &Mask {
        &self.ground.passable
    }

    /// Fails unless both ends are passable pixels of the image.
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

    /// Whether two passable pixels have a route between them.
    pub(super) fn connects(&self, (x, y): Point, (to_x, to_y): Point) -> bool {
        self.pieces.get(x, y) == self.pieces.get(to_x, to_y)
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
        let may_step = |here, next| self.ground.allows(here, next) && inside(next);
        self.search.run(from, to, may_step).map(Route)
    }
}
