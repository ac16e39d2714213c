//! What is asked for, and what comes back.

/// A pixel's column and row, from the top left.
pub type Point = (usize, usize);

/// Two pixels to find a route between.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Query {
    /// The start.
    pub from: Point,
    /// The goal.
    pub to: Point,
    /// The optimal length, if a [`Scenario`](super::Scenario) states it.
    pub stated_length: Option<f64>,
}

impl Query {
    /// A query whose answer is not known.
    #[must_use]
    pub fn new(from: Point, to: Point) -> Self {
        Self {
            from,
            to,
            stated_length: None,
        }
    }
}

/// Straight lines through pixels of the original mask.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Route(pub(super) Vec<Point>);

impl Route {
    /// The pixels in order, from the start to the goal. There is at least one.
    #[must_use]
    pub fn points(&self) -> &[Point] {
        &self.0
    }

    /// The length in pixels.
    #[must_use]
    pub fn length(&self) -> f64 {
        self.steps().fold(0.0, |length, ((x, y), (to_x, to_y))| {
            let across = x.abs_diff(to_x) as f64;
            let down = y.abs_diff(to_y) as f64;
            length + (across * across + down * down).sqrt()
        })
    }

    /// Each point but the last, with the next.
    pub(super) fn steps(&self) -> impl Iterator<Item = (Point, Point)> {
        self.0.windows(2).map(|pair| (pair[0], pair[1]))
    }
}
