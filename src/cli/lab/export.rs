//! `toposhrink export`: the problem as a model for an outside solver, and a map of its variables.

use std::path::{Path, PathBuf};

use super::original::read_original;
use crate::cli::claims::{Claims, MissingFolder};
use crate::cli::failure::{Exit, Failure};
use crate::cli::filename::{is_stream, named};
use crate::cli::flags::given::warn_of;
use crate::cli::flags::idle;
use crate::cli::flags::parse::{numbers, one_of};
use crate::cli::flags::read::ReadArgs;
use crate::cli::flags::scale::ScaleArgs;
use crate::cli::flags::solve::{SolveArgs, hide_among};
use crate::cli::print;
use crate::formats::file::atomic::write_file;
use crate::formats::source::Source;
use crate::lab::export::{Export, Language};
use crate::options::choices::Border;
use crate::options::scale::Scale;
use crate::options::settings::Options;
use crate::options::variant::Encoding;
use crate::pipeline::memory::promise_for_mask;

/// Flags of the main command that steer a search, of which an export has none.
const HIDDEN: [&str; 9] = [
    "search",
    "bounding",
    "solver",
    "without",
    "proof",
    "exact",
    "threads",
    "allow_loss",
    "max_reach",
];

#[derive(Debug, clap::Args)]
#[command(mut_args(|arg| hide_among(&HIDDEN, arg)))]
pub struct ExportArgs {
    /// The mask
    input: PathBuf,
    #[command(flatten)]
    scale: ScaleArgs,
    /// The model's file; its map goes beside it, as FILE.map.json
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The model's format [default: by the file's extension]
    #[arg(long, value_parser = one_of(Language::ALL, Language::name))]
    format: Option<Language>,
    /// The trial ratio of a model of the iou objective [default: the best IoU with no topology to
    /// keep]
    #[arg(long, value_name = "P/Q", value_parser = parse_ratio)]
    ratio: Option<(u64, u64)>,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    solve: SolveArgs,
}

impl ExportArgs {
    /// Refuses flags that make no sense for a model, and returns its one scale.
    fn validate(&self) -> Result<Scale, Failure> {
        self.solve.validate()?;
        let [scale] = self.scale.scales()?[..] else {
            return Err(Failure::usage("a model is for one size"));
        };
        let lab = &self.solve.lab;
        if lab.search.is_some() || lab.solver.is_some() || lab.proof.is_some() {
            return Err(Failure::usage(
                "export solves nothing, so it takes no --search, --solver or --proof",
            ));
        }
        if is_stream(&self.output) {
            return Err(Failure::usage(
                "a model and its map are two files, and cannot go to one stream",
            ));
        }
        Ok(scale)
    }

    fn language(&self) -> Result<Language, Failure> {
        let Some(language) = self.format.or_else(|| language_of(&self.output)) else {
            let advice = "end the name in .wcnf, .opb or .lp, or give --format";
            return Err(Failure::usage(advice).about(&self.output));
        };
        Ok(language)
    }

    fn options(&self, scale: Scale, source: &Source) -> Options {
        // The corner encodings need a background round the image.
        let encoding = match self.solve.lab.encoding {
            Some(encoding) => encoding,
            None if self.solve.topology.border(source) == Border::Keep => Encoding::Tree,
            None => Encoding::CornerOrder,
        };
        self.solve
            .options_for_a_fixed_reach(scale, source)
            .encoding(encoding)
    }
}

fn parse_ratio(text: &str) -> Result<(u64, u64), &'static str> {
    let (intersection, union) = text.split_once('/').unwrap_or((text, "1"));
    numbers(intersection, union).ok_or("expected an intersection and a union, such as 6477/7252")
}

fn language_of(path: &Path) -> Option<Language> {
    let extension = path.extension()?.to_str()?;
    extension.to_ascii_lowercase().parse().ok()
}

pub fn run(args: &ExportArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    let scale = args.validate()?;
    let language = args.language()?;
    warn_of(given, &["bounding", "exact"], "export solves nothing");
    idle::warn_of_weights(given, &[args.solve.objective]);
    idle::warn_of_values(given);

    let model_path = &args.output;
    let map_path = named(model_path, "map.json");
    let claims = Claims::new([&args.input]);
    claims.claim(model_path, MissingFolder::Refuse)?;
    claims.claim(&map_path, MissingFolder::Refuse)?;

    let source = read_original(&args.read, &args.input)?;
    let options = args.options(scale, &source);
    let refused = |error| Failure::from(error).about(&args.input);
    let _memory = promise_for_mask(&source.slices[0], &options).map_err(refused)?;
    let export = Export::new(&source.slices[0], &options, language, args.ratio).map_err(refused)?;

    // The model is put together in memory, so that its file appears whole or not at all.
    let mut model = Vec::new();
    export
        .write(&mut model)
        .map_err(|error| Failure::error(error).about(model_path))?;
    write_file(model_path, &model)?;
    write_file(&map_path, format!("{}\n", export.map()).as_bytes())?;

    print::out(summary(&export, model_path, &map_path))?;
    Ok(Exit::Success)
}

fn summary(export: &Export, model_path: &Path, map_path: &Path) -> String {
    let variables = export.map().variables();
    let constraints = export.constraints();
    let ratio = match export.map().ratio() {
        Some((p, q)) => format!(", at the trial ratio {p}/{q}"),
        None => String::new(),
    };
    format!(
        "{}: {variables} variables, {constraints} constraints{ratio}; map in {}",
        model_path.display(),
        map_path.display()
    )
}
