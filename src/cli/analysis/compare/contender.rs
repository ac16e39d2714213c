//! What a row of the table stands for.

use crate::cli::failure::Failure;
use crate::options::choices::Objective;
use crate::options::method::Method;
use crate::options::settings::Options;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contender {
    Baseline(Method),
    Solver(Objective),
}

impl Contender {
    /// The baselines, and then the solver under each objective.
    pub fn all() -> Vec<Self> {
        let baselines = Method::ALL
            .iter()
            .filter(|&&method| method != Method::Sat)
            .copied()
            .map(Self::Baseline);
        let solvers = Objective::ALL.iter().copied().map(Self::Solver);
        baselines.chain(solvers).collect()
    }

    pub fn named(name: &str) -> Result<Self, Failure> {
        let found = Self::all()
            .into_iter()
            .find(|contender| contender.name() == name);
        found.ok_or_else(|| {
            Failure::usage(format_args!(
                "the method {name} is for --labels and --volume"
            ))
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Baseline(method) => method.name(),
            Self::Solver(objective) => objective.name(),
        }
    }

    pub fn method(self) -> Method {
        match self {
            Self::Baseline(method) => method,
            Self::Solver(_) => Method::Sat,
        }
    }

    pub fn objective(self) -> Option<Objective> {
        match self {
            Self::Baseline(_) => None,
            Self::Solver(objective) => Some(objective),
        }
    }

    /// The options of this row: the `shared` ones, without the weights of other rows' objectives.
    pub fn options(self, mut shared: Options) -> Options {
        if self != Self::Solver(Objective::Paper) {
            shared.foreground_weight = 1.0;
        }
        if self != Self::Solver(Objective::Centerline) {
            shared.skeleton_bonus = None;
        }
        match self {
            Self::Baseline(method) => shared.method(method),
            Self::Solver(objective) => shared.objective(objective),
        }
    }
}
