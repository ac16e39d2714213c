//! What `check` found about one pair of slices, for a person or as JSON.

use serde_json::{Value, json};

use super::args::CheckArgs;
use crate::cli::wording::count;
use crate::metrics::reference::Metrics;
use crate::options::scale::Scale;
use crate::result::report::{Field, Report, report};
use crate::verify::compare::Comparison;
use crate::verify::gap::Gap;

/// The differences that a person is shown. JSON has them all.
const SHOWN: usize = 20;

pub struct Findings {
    /// Which slice, if there are several.
    pub slice: Option<usize>,
    pub topology: Comparison,
    /// Absent if the small mask is the larger on some side.
    pub measured: Option<ScaledMetrics>,
}

/// The metrics, and the scale at which the masks were laid over each other for them.
#[derive(Clone, Copy)]
pub struct ScaledMetrics {
    pub scale: Scale,
    pub metrics: Metrics,
    pub gap: Option<Gap>,
}

impl Findings {
    pub fn to_json(&self, args: &CheckArgs) -> Value {
        let topology = &self.topology;
        let differences: Vec<_> = topology
            .differences
            .iter()
            .map(ToString::to_string)
            .collect();
        let factor = match self.measured.map(|measured| measured.scale) {
            Some(scale @ Scale::Factors(..)) => Some(scale.to_string()),
            _ => None,
        };
        let gap = self.measured.and_then(|measured| measured.gap);
        let more = report! { differences: Field::Texts(differences), factor: factor };
        let report = args.report(self.slice).and(Report::of_comparison(topology));
        let mut fields = json!(report.and(more).and(Report::of_gap(gap)));
        fields["metrics"] = json!(self.measured.map(|measured| measured.metrics));
        fields
    }

    pub fn to_text(&self) -> String {
        let mut lines = vec![self.headline()];

        let differences = &self.topology.differences;
        for difference in differences.iter().take(SHOWN) {
            lines.push(format!("  {difference}"));
        }
        if differences.len() > SHOWN {
            let more = differences.len() - SHOWN;
            lines.push(format!("  and {more} more, which --json lists"));
        }

        if let Some(measured) = self.measured {
            lines.extend(measured.lines());
        } else {
            lines.push("no metrics: the second mask is wider or higher than the first".to_owned());
        }
        lines.join("\n")
    }

    fn headline(&self) -> String {
        let change = |(before, after): (usize, usize)| format!("{before} -> {after}");
        let components = change(self.topology.components);
        let holes = change(self.topology.holes);
        let verdict = if self.topology.same_tree {
            "same"
        } else {
            "different"
        };

        let headline = format!("{verdict} topology: components {components}, holes {holes}");
        match self.slice {
            Some(slice) => format!("slice {slice}: {headline}"),
            None => headline,
        }
    }
}

impl ScaledMetrics {
    fn lines(self) -> Vec<String> {
        let Self {
            scale,
            metrics,
            gap,
        } = self;
        let decimal = |value: f64| format!("{value:.4}");
        let scale_label = match scale {
            Scale::Factors(..) => "factor",
            Scale::Size(..) => "stretched from",
        };
        let ph_distance = match metrics.ph_distance {
            Some(distance) => decimal(distance),
            None => "not computed: the original is too large".to_owned(),
        };

        let line = |label: &str, value: String| format!("{label:<16} {value}");
        vec![
            line(scale_label, scale.to_string()),
            line("IoU", decimal(metrics.iou)),
            line("Dice", decimal(metrics.dice)),
            line("precision", decimal(metrics.precision)),
            line("recall", decimal(metrics.recall)),
            line("Betti error", metrics.betti_error.to_string()),
            line("clDice", decimal(metrics.cl_dice)),
            line("skeleton recall", decimal(metrics.skeleton_recall)),
            line("PH distance", ph_distance),
            line("max gap", gap_text(gap)),
        ]
    }
}

/// The gap and where it is widest.
pub fn gap_text(gap: Option<Gap>) -> String {
    let Some(gap) = gap else {
        return "none: the second image has no cell of some colour or label".to_owned();
    };
    let cells = count(gap.cells, "cell");
    gap.place
        .map_or(cells.clone(), |place| format!("{cells}, near {place}"))
}
