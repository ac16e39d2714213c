//! How right and how fast a planner is, against exact search on the original.

use std::time::Instant;

use super::planner::Planner;
use super::route::{Point, Query, Route};
use super::terrain::Terrain;
use crate::base::error::Error;

/// Queries with their exact answers, and the time that those took.
#[derive(Clone, Debug)]
pub struct Benchmark {
    queries: Vec<Query>,
    lengths: Vec<Option<f64>>,
    seconds: f64,
}

/// What a planner made of a [`Benchmark`].
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Survey {
    /// The queries asked.
    pub queries: usize,
    /// Those whose ends are connected in the original.
    pub connected: usize,
    /// The time of the exact searches.
    pub exact_seconds: f64,
    /// The time that it took to shrink the mask and prepare the planner.
    pub shrink_seconds: f64,
    /// The routes on the small mask.
    pub coarse: Accuracy,
    /// The refined routes, if they were asked for.
    pub refined: Option<Accuracy>,
    /// The refined routes that break a rule of the original. Any is a bug.
    pub illegal_routes: usize,
}

/// One kind of route against the exact ones. Errors are absolute differences in length, over the
/// queries that have both routes.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Accuracy {
    /// Routes between pixels that are not connected.
    pub false_positives: usize,
    /// Connected pixels that got no route.
    pub false_negatives: usize,
    /// The mean error in pixels.
    pub mean_error: f64,
    /// The largest error in pixels.
    pub max_error: f64,
    /// The mean of each error over its exact length.
    pub mean_relative_error: f64,
    /// The largest difference from a [stated length](Query::stated_length), if any is stated.
    pub max_stated_error: Option<f64>,
    /// The time of the searches.
    pub seconds: f64,
    /// The exact searches' time over that.
    pub speed_up: f64,
    /// The same, with the time of shrinking added to ours.
    pub speed_up_with_shrinking: f64,
}

impl Benchmark {
    /// Answers `queries` exactly on `terrain`.
    ///
    /// # Errors
    /// As for [`Terrain::route`].
    pub fn new(
        terrain: &mut Terrain,
        queries: impl IntoIterator<Item = Query>,
    ) -> Result<Self, Error> {
        let queries: Vec<Query> = queries.into_iter().collect();
        let start = Instant::now();
        let mut lengths = Vec::with_capacity(queries.len());
        for query in &queries {
            let route = terrain.route(query.from, query.to)?;
            lengths.push(route.as_ref().map(Route::length));
        }
        Ok(Self {
            queries,
            lengths,
            seconds: start.elapsed().as_secs_f64(),
        })
    }

    /// The exact length for each query, or `None` where there is no route.
    #[must_use]
    pub fn lengths(&self) -> &[Option<f64>] {
        &self.lengths
    }

    /// Puts the queries to `planner`, which must be of the same mask, and with `refine` asks for
    /// refined routes too.
    ///
    /// # Errors
    /// As for [`Planner::route`].
    pub fn survey(&self, planner: &mut Planner, refine: bool) -> Result<Survey, Error> {
        let coarse = self.score(planner, Planner::route, |_, _| ())?;

        let mut illegal_routes = 0;
        let mut refined = None;
        if refine {
            let inspect = |planner: &Planner, route: &Route| {
                illegal_routes += usize::from(!planner.original.allows(route));
            };
            refined = Some(self.score(planner, Planner::refined_route, inspect)?);
        }

        Ok(Survey {
            queries: self.queries.len(),
            connected: self.lengths.iter().flatten().count(),
            exact_seconds: self.seconds,
            shrink_seconds: planner.set_up.as_secs_f64(),
            coarse,
            refined,
            illegal_routes,
        })
    }

    /// Times `find` on every query, and shows each route to `inspect` off the clock.
    fn score(
        &self,
        planner: &mut Planner,
        find: impl Fn(&mut Planner, Point, Point) -> Result<Option<Route>, Error>,
        mut inspect: impl FnMut(&Planner, &Route),
    ) -> Result<Accuracy, Error> {
        let mut errors = ErrorTotals::default();
        let mut seconds = 0.0;
        for (query, &exact) in self.queries.iter().zip(&self.lengths) {
            let start = Instant::now();
            let route = find(planner, query.from, query.to)?;
            let length = route.as_ref().map(Route::length);
            seconds += start.elapsed().as_secs_f64();

            if let Some(route) = &route {
                inspect(planner, route);
            }
            errors.compare_with_exact(length, exact);
            if let (Some(length), Some(stated)) = (length, query.stated_length) {
                errors.compare_with_stated(length, stated);
            }
        }

        let compared = errors.compared.max(1) as f64;
        Ok(Accuracy {
            false_positives: errors.false_positives,
            false_negatives: errors.false_negatives,
            mean_error: errors.sum / compared,
            max_error: errors.max,
            mean_relative_error: errors.relative_sum / compared,
            max_stated_error: errors.max_stated,
            seconds,
            speed_up: self.speed_up(seconds),
            speed_up_with_shrinking: self.speed_up(seconds + planner.set_up.as_secs_f64()),
        })
    }

    /// The time of the exact searches over `seconds`, or 1 if those are too few to measure.
    fn speed_up(&self, seconds: f64) -> f64 {
        if seconds > 0.0 {
            self.seconds / seconds
        } else {
            1.0
        }
    }
}

/// The errors of the routes so far.
#[derive(Default)]
struct ErrorTotals {
    false_positives: usize,
    false_negatives: usize,
    /// The queries that have both routes.
    compared: usize,
    sum: f64,
    relative_sum: f64,
    max: f64,
    max_stated: Option<f64>,
}

impl ErrorTotals {
    fn compare_with_exact(&mut self, length: Option<f64>, exact: Option<f64>) {
        match (length, exact) {
            (None, None) => {}
            (Some(_), None) => self.false_positives += 1,
            (None, Some(_)) => self.false_negatives += 1,
            (Some(length), Some(exact)) => {
                let error = (length - exact).abs();
                self.compared += 1;
                self.sum += error;
                self.max = self.max.max(error);
                // A route from a pixel to itself has no length to divide by.
                self.relative_sum += error / exact.max(1.0);
            }
        }
    }

    fn compare_with_stated(&mut self, length: f64, stated: f64) {
        let error = (length - stated).abs();
        self.max_stated = Some(error.max(self.max_stated.unwrap_or(0.0)));
    }
}
