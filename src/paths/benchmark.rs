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
        let length = |query: &Query| {
            Ok(terrain
                .route(query.from, query.to)?
                .map(|route| route.length()))
        };
        let lengths = queries.iter().map(length).collect::<Result<_, Error>>()?;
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
        let inspect = |planner: &Planner, route: &Route| {
            illegal_routes += usize::from(!planner.original.allows(route))
        };
        let refined = refine
            .then(|| self.score(planner, Planner::refined_route, inspect))
            .transpose()?;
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

    fn score(
        &self,
        planner: &mut Planner,
        find: impl Fn(&mut Planner, Point, Point) -> Result<Option<Route>, Error>,
        mut inspect: impl FnMut(&Planner, &Route),
    ) -> Result<Accuracy, Error> {
        let mut score = Accuracy::default();
        let mut compared = 0.0_f64;
        for (query, &exact) in self.queries.iter().zip(&self.lengths) {
            let start = Instant::now();
            let route = find(planner, query.from, query.to)?;
            let length = route.as_ref().map(Route::length);
            score.seconds += start.elapsed().as_secs_f64();
            for route in route.iter() {
                inspect(planner, route);
            }
            match (length, exact) {
                (None, None) => {}
                (Some(_), None) => score.false_positives += 1,
                (None, Some(_)) => score.false_negatives += 1,
                (Some(length), Some(exact)) => {
                    let error = (length - exact).abs();
                    compared += 1.0;
                    score.mean_error += error;
                    score.max_error = score.max_error.max(error);
                    score.mean_relative_error += error / exact.max(1.0);
                }
            }
            if let (Some(length), Some(stated)) = (length, query.stated_length) {
                score.max_stated_error = Some(
                    (length - stated)
                        .abs()
                        .max(score.max_stated_error.unwrap_or(0.0)),
                );
            }
        }
        score.mean_error /= compared.max(1.0);
        score.mean_relative_error /= compared.max(1.0);
        let speed_up = |seconds: f64| {
            if seconds > 0.0 {
                self.seconds / seconds
            } else {
                1.0
            }
        };
        score.speed_up = speed_up(score.seconds);
        score.speed_up_with_shrinking = speed_up(score.seconds + planner.set_up.as_secs_f64());
        Ok(score)
    }
}
