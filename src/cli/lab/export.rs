//! `toposhrink export`.

use std::path::PathBuf;

use crate::cli::failure::{Exit, Failure};
use crate::cli::input::{ReadArgs, is_stream, named};
use crate::cli::print;
use crate::cli::scale::ScaleArgs;
use crate::cli::shrink::claims::Claims;
use crate::cli::solve::{SolveArgs, one_of};
use crate::formats;
use crate::lab::export::{Export, Language};
use crate::options::choices::Border;
use crate::options::variant::Encoding;

/// Flags of the main command that steer a search, of which an export has none.
const IDLE: [&str; 8] = [
    "search",
    "solver",
    "without",
    "proof",
    "exact",
    "threads",
    "allow_loss",
    "max_reach",
];

fn parse_ratio(text: &str) -> Result<(u64, u64), &'static str> {
    let (p, q) = text.split_once('/').unwrap_or((text, "1"));
    p.trim()
        .parse()
        .ok()
        .zip(q.trim().parse().ok())
        .ok_or("expected an intersection and a union, such as 6477/7252")
}

#[derive(Debug, clap::Args)]
#[command(mut_args(|arg| if IDLE.contains(&arg.get_id().as_str()) { arg.hide(true) } else { arg }))]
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

pub fn run(args: &ExportArgs) -> Result<Exit, Failure> {
    args.solve.validate()?;
    let lab = &args.solve.lab;
    let output = &args.output;
    let [scale] = args.scale.scales()[..] else {
        return Err(Failure::usage("a model is for one size"));
    };
    if lab.search.is_some() || lab.solver.is_some() || lab.proof.is_some() {
        return Err(Failure::usage(
            "export solves nothing, so it takes no --search, --solver or --proof",
        ));
    }
    if is_stream(output) {
        return Err(Failure::usage(
            "a model and its map are two files, and cannot go to one stream",
        ));
    }
    let by_name = || {
        output
            .extension()?
            .to_str()?
            .to_ascii_lowercase()
            .parse()
            .ok()
    };
    let language = (args.format.or_else(by_name)).ok_or_else(|| {
        Failure::usage("end the name in .wcnf, .opb or .lp, or give --format").about(output)
    })?;
    let map_path = named(output, "map.json");
    let claims = Claims::new([&args.input]);
    claims
        .claim(output, false)
        .and_then(|()| claims.claim(&map_path, false))?;

    let source = super::read_one(&args.read, &args.input)?;
    let usual = if args.solve.topology.border(&source) == Border::Keep {
        Encoding::Tree
    } else {
        Encoding::CornerOrder
    };
    let options = args
        .solve
        .options(scale, &source)
        .encoding(lab.encoding.unwrap_or(usual));
    let export = Export::new(&source.slices[0], &options, language, args.ratio)
        .map_err(|error| Failure::from(error).about(&args.input))?;
    let mut model = Vec::new();
    export
        .write(&mut model)
        .map_err(|error| Failure::error(error).about(output))?;
    formats::write_file(output, &model)?;
    formats::write_file(&map_path, format!("{}\n", export.map()).as_bytes())?;

    let step = export.map().ratio().map_or(String::new(), |(p, q)| {
        format!(", at the trial ratio {p}/{q}")
    });
    let variables = export.map().variables();
    let constraints = export.constraints();
    print::out(format_args!(
        "{}: {variables} variables, {constraints} constraints{step}; map in {}",
        output.display(),
        map_path.display()
    ))?;
    Ok(Exit::Success)
}
