//! The flags for research on the solver.

use std::path::PathBuf;

use toposhrink_encodings::Amo;

use super::parse::{amo_parser, one_of};
use crate::options::settings::Options;
use crate::options::variant::{Bounding, Encoding, Family, Search, Solver};

/// The options that swap parts of the solver.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Research")]
pub struct LabArgs {
    /// How the rules become clauses; all but lazy write the whole image at a fixed reach
    /// [default: lazy; corner-order for export and --without]
    #[arg(long, value_parser = one_of(Encoding::ALL, Encoding::name))]
    pub encoding: Option<Encoding>,
    /// The MaxSAT search [default: core-guided]
    #[arg(long, value_parser = one_of(Search::ALL, Search::name))]
    pub search: Option<Search>,
    /// The SAT solver; varisat implies --exact [default: cadical, if it is built in]
    #[arg(long, value_parser = one_of(Solver::ALL, Solver::name))]
    pub solver: Option<Solver>,
    /// How a cell is kept to at most one region [default: auto]
    #[arg(long, value_parser = amo_parser())]
    pub amo: Option<Amo>,
    /// How the lazy encoding reasons about crowds of specks [default: counting]
    #[arg(long, value_parser = one_of(Bounding::ALL, Bounding::name))]
    pub bounding: Option<Bounding>,
    /// Switch off families of the paper's constraints, which gives up the guarantee
    #[arg(long, value_name = "FAMILY,...", value_delimiter = ',')]
    #[arg(value_parser = one_of(Family::ALL, Family::name))]
    pub without: Vec<Family>,
    /// Back each infeasible result with a CNF and a DRAT refutation, or with the count, in this
    /// folder
    #[arg(long, value_name = "DIR")]
    pub proof: Option<PathBuf>,
}

impl LabArgs {
    pub fn encoding(&self) -> Encoding {
        match self.encoding {
            Some(encoding) => encoding,
            None if self.without.is_empty() => Encoding::default(),
            // The families are the paper's, so switching one off calls for the paper's encoding.
            None => Encoding::CornerOrder,
        }
    }

    pub fn apply(&self, mut options: Options) -> Options {
        for &family in &self.without {
            options = options.without(family);
        }
        options
            .encoding(self.encoding())
            .search(self.search.unwrap_or_default())
            .solver(self.solver.unwrap_or_default())
            .amo(self.amo.unwrap_or_default())
            .bounding(self.bounding.unwrap_or_default())
    }
}

/// Turns `--proof`, which comes with the solver's other flags, into an error.
pub fn without_proofs(proof: clap::Arg) -> clap::Arg {
    proof
        .hide(true)
        .value_parser(|_: &str| Err::<PathBuf, _>("only the main command writes proofs"))
}
