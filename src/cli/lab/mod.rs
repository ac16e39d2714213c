//! The subcommands and options for research on encodings.

mod export;
mod import;
mod proof;
mod study;

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::failure::{Exit, Failure};
use super::input::ReadArgs;
use super::solve::one_of;
use crate::base::error::Error;
use crate::formats::source::Source;
use crate::image::mask::Mask;
use crate::lab::Amo;
use crate::options::settings::Options;
use crate::options::variant::{Encoding, Family, Search, Solver};
use crate::pipeline::downsample;
use crate::result::shrunk::Shrunk;

#[derive(Debug, clap::Subcommand)]
pub enum Command {
    /// Write the problem as WCNF, OPB or LP for an outside solver, with a map of its variables
    Export(Box<export::ExportArgs>),
    /// Turn an outside solver's answer to an exported model into a verified mask
    Import(Box<import::ImportArgs>),
    /// Tabulate the encodings, searches and solvers on a set of masks
    Study(Box<study::StudyArgs>),
}

pub fn run(command: Command) -> Result<Exit, Failure> {
    match command {
        Command::Export(args) => export::run(&args),
        Command::Import(args) => import::run(&args),
        Command::Study(args) => study::run(&args),
    }
}

fn amo_parser() -> impl TypedValueParser<Value = Amo> {
    let named = |name: String| {
        Amo::ALL
            .iter()
            .copied()
            .find(|amo| amo.name() == name)
            .ok_or("unknown")
    };
    PossibleValuesParser::new(Amo::ALL.iter().map(|amo| amo.name())).try_map(named)
}

/// The options that swap parts of the solver.
#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Research")]
pub struct LabArgs {
    /// How the rules become clauses; all but lazy write the whole image at a fixed reach
    /// [default: lazy; corner-order for export and --without]
    #[arg(long, value_parser = one_of(Encoding::ALL, Encoding::name))]
    encoding: Option<Encoding>,
    /// The MaxSAT search [default: core-guided]
    #[arg(long, value_parser = one_of(Search::ALL, Search::name))]
    search: Option<Search>,
    /// The SAT solver; varisat implies --exact [default: cadical, if it is built in]
    #[arg(long, value_parser = one_of(Solver::ALL, Solver::name))]
    solver: Option<Solver>,
    /// How a cell is kept to at most one region [default: auto]
    #[arg(long, value_parser = amo_parser())]
    amo: Option<Amo>,
    /// Switch off families of the paper's constraints, which gives up the guarantee
    #[arg(long, value_name = "FAMILY,...", value_delimiter = ',', value_parser = one_of(Family::ALL, Family::name))]
    without: Vec<Family>,
    /// Back each infeasible result with a CNF and a DRAT refutation, or with the count, in this
    /// folder
    #[arg(long, value_name = "DIR")]
    proof: Option<PathBuf>,
}

impl LabArgs {
    pub fn apply(&self, options: Options) -> Options {
        let usual = if self.without.is_empty() {
            Encoding::default()
        } else {
            Encoding::CornerOrder
        };
        (self.without.iter().copied().fold(options, Options::without))
            .encoding(self.encoding.unwrap_or(usual))
            .search(self.search.unwrap_or_default())
            .solver(self.solver.unwrap_or_default())
            .amo(self.amo.unwrap_or_default())
    }

    /// Every solve of the main command goes through here.
    pub fn solve(&self, mask: &Mask, options: &Options) -> Result<Shrunk, Error> {
        match &self.proof {
            Some(folder) => proof::solve(mask, options, folder),
            None => downsample(mask, options),
        }
    }
}

/// Reads a file that must hold one mask.
fn read_one(read: &ReadArgs, path: &Path) -> Result<Source, Failure> {
    let source = read.read(path)?;
    match source.slices.len() {
        1 => Ok(source),
        count => Err(Failure::error(format_args!(
            "it has {count} slices, and a model is for one"
        ))
        .about(path)),
    }
}
