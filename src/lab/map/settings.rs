//! The options that decide what a valid labelling is and what it is worth, as a map stores them.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::base::error::Error;
use crate::image::reach::ReachMap;
use crate::options::choices::{Anchor, Reach};
use crate::options::scale;
use crate::options::settings::Options;
use crate::problem::statement::Problem;

/// The stored form of [`scale::Scale`].
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Scale {
    Factors(usize, usize),
    Size(usize, usize),
}

/// The names and the order of the fields are part of the map's format.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Settings {
    scale: Scale,
    from_bottom: bool,
    reach: (usize, usize),
    border: String,
    connectivity: String,
    min_area: u64,
    objective: String,
    /// As text, which gives back the very same number.
    foreground_weight: String,
    skeleton_bonus: Option<String>,
    /// Since version 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub within: Option<usize>,
}

impl Settings {
    pub fn of(problem: &Problem) -> Self {
        let options = problem.options;
        Self {
            scale: match options.shared.scale {
                scale::Scale::Factors([across, down, _]) => Scale::Factors(across, down),
                scale::Scale::Size([width, height, _]) => Scale::Size(width, height),
            },
            from_bottom: options.shared.anchor == Anchor::BottomLeft,
            reach: ReachMap::initial(problem.grid, options).base(),
            border: options.shared.border.to_string(),
            connectivity: options.shared.connectivity.to_string(),
            min_area: options.shared.min_area,
            objective: options.objective.to_string(),
            foreground_weight: options.foreground_weight.to_string(),
            skeleton_bonus: options.skeleton_bonus.map(|bonus| bonus.to_string()),
            within: options.shared.within,
        }
    }

    /// The options that pose the same problem again, with no time limit.
    pub fn options(&self) -> Result<Options, Error> {
        let mut options = match self.scale {
            Scale::Factors(across, down) => Options::factors(across, down),
            Scale::Size(width, height) => Options::size(width, height),
        };
        if let Some(bonus) = &self.skeleton_bonus {
            options = options.skeleton_bonus(parse_number(bonus)?);
        }

        if let Some(cells) = self.within {
            options = options.within(cells);
        }
        let anchor = if self.from_bottom {
            Anchor::BottomLeft
        } else {
            Anchor::TopLeft
        };
        let (across, down) = self.reach;
        Ok(options
            .anchor(anchor)
            .reach(Reach::Fixed(across, down))
            .border(self.border.parse()?)
            .connectivity(self.connectivity.parse()?)
            .min_area(self.min_area)
            .objective(self.objective.parse()?)
            .foreground_weight(parse_number(&self.foreground_weight)?)
            .time_limit(Duration::MAX))
    }
}

fn parse_number(text: &str) -> Result<f64, Error> {
    text.parse()
        .map_err(|_| Error::InvalidOption(format!("{text:?} is not a number")))
}
