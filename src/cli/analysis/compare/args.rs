//! The flags of `toposhrink compare`.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;

use super::contender::Contender;
use crate::cli::flags::lab::without_proofs;
use crate::cli::flags::labels::{LabelArgs, with_label_methods};
use crate::cli::flags::read::ReadArgs;
use crate::cli::flags::scale::ScaleArgs;
use crate::cli::flags::solve::SolveArgs;
use crate::cli::table::TableStyle;

#[derive(Debug, clap::Args)]
#[command(mut_arg("objective", |arg| arg.hide(true)), mut_arg("keep", |arg| arg.hide(true)), mut_arg("proof", without_proofs))]
pub struct CompareArgs {
    /// Masks, or folders of them
    #[arg(required = true, value_name = "MASKS")]
    pub inputs: Vec<PathBuf>,
    #[command(flatten)]
    pub scale: ScaleArgs,
    /// The rows: baselines, and the solver under each objective; for labels and volumes nearest,
    /// mode, and the promises ids, objects and deform, which keeps all [default: every one]
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', value_parser = method_names())]
    pub methods: Vec<String>,
    /// How to print the table
    #[arg(long, value_enum, default_value_t)]
    pub format: TableStyle,
    #[command(flatten)]
    pub labels: LabelArgs,
    #[command(flatten)]
    pub read: ReadArgs,
    #[command(flatten)]
    pub solve: SolveArgs,
}

fn method_names() -> PossibleValuesParser {
    with_label_methods(
        Contender::all()
            .into_iter()
            .map(Contender::name)
            .chain(["ids", "objects"]),
    )
}
