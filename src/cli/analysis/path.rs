//! `toposhrink path`: routes on the small mask, and how they compare with exact ones.

mod outcome;
mod sketch;

use std::path::{Path, PathBuf};

use serde_json::json;

use self::outcome::Outcome;
use self::sketch::Sketch;
use crate::base::error::Error;
use crate::cli::failure::{Exit, Failure};
use crate::cli::input::ReadArgs;
use crate::cli::print;
use crate::cli::scale::ScaleArgs;
use crate::cli::shrink::claims::Claims;
use crate::cli::solve::{SolveArgs, one_of};
use crate::formats;
use crate::image::mask::Mask;
use crate::options::method::Method;
use crate::paths::benchmark::Benchmark;
use crate::paths::planner::Planner;
use crate::paths::route::{Point, Query};
use crate::paths::scenario::Scenario;
use crate::paths::terrain::{Terrain, Walk};

#[derive(Debug, clap::Args)]
#[command(group = clap::ArgGroup::new("queries").required(true).args(["from", "random", "scen"]))]
#[command(mut_arg("proof", super::without_proofs))]
pub struct PathArgs {
    /// A mask or a map
    #[arg(value_name = "MASK")]
    input: PathBuf,
    #[command(flatten)]
    scale: ScaleArgs,
    /// The start, in pixels from the top left
    #[arg(long, value_name = "X,Y", value_parser = parse_point, requires = "to")]
    from: Option<Point>,
    /// The goal
    #[arg(long, value_name = "X,Y", value_parser = parse_point, conflicts_with_all = ["random", "scen"])]
    to: Option<Point>,
    /// Try this many random pairs of passable pixels
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=10_000_000))]
    random: Option<u32>,
    /// The seed of the random pairs
    #[arg(long, default_value_t, conflicts_with_all = ["from", "scen"])]
    seed: u64,
    /// Try the queries of a Moving AI scenario
    #[arg(long, value_name = "FILE")]
    scen: Option<PathBuf>,
    /// Also search the original round each route, for one that can really be walked
    #[arg(long)]
    refine: bool,
    /// The colour that routes run in [default: foreground; for maps the background, which is free
    /// space]
    #[arg(long, value_parser = one_of(Walk::ALL, Walk::name))]
    walk: Option<Walk>,
    /// A baseline to shrink with instead of the solver
    #[arg(long, default_value_t, value_parser = one_of(Method::ALL, Method::name))]
    method: Method,
    /// Draw the routes over the mask
    #[arg(long, value_name = "FILE")]
    draw: Option<PathBuf>,
    /// Print one line of JSON per scale
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    solve: SolveArgs,
}

fn parse_point(text: &str) -> Result<Point, &'static str> {
    let point = text
        .split_once(',')
        .and_then(|(x, y)| x.trim().parse().ok().zip(y.trim().parse().ok()));
    point.ok_or("expected a column and a row, such as 120,45")
}

pub fn run(args: &PathArgs) -> Result<Exit, Failure> {
    args.solve.validate()?;
    let scales = args.scale.scales();
    if let Some(picture) = &args.draw {
        if scales.len() > 1 {
            return Err(Failure::usage(
                "--draw makes one picture, so it takes one factor or size",
            ));
        }
        Claims::new(args.scen.iter().chain([&args.input])).claim(picture, false)?;
    }
    let source = args.read.read(&args.input)?;
    let [mask] = &source.slices[..] else {
        let cause = format!("routes need one image, not {} slices", source.slices.len());
        return Err(Failure::error(cause).about(&args.input));
    };
    let walk = args.walk.unwrap_or(if source.format.is_map() {
        Walk::Background
    } else {
        Walk::Foreground
    });
    let (queries, benchmark) = ask(args, mask, walk)?;
    let mut first_failure = None;
    for scale in scales {
        let mut report =
            json!({ "input": args.input.to_string_lossy(), "scale": scale.to_string() });
        match Planner::new(
            mask,
            walk,
            &args.solve.options(scale, &source).method(args.method),
        ) {
            Ok(mut planner) => {
                if let Some(picture) = &args.draw {
                    draw(
                        picture,
                        Sketch::new(mask, planner.shrunk(), walk),
                        &mut planner,
                        &queries,
                        args.refine,
                    )?;
                }
                let outcome = Outcome::new(args, &mut planner, &benchmark)?;
                outcome.add_to(&mut report, &planner);
                print::out(if args.json {
                    report.to_string()
                } else {
                    outcome.to_text(&planner)
                })?;
            }
            Err(error) => {
                let failure = Failure::from(error).about(&args.input);
                if args.json {
                    (report["status"], report["message"]) =
                        (json!(failure.exit.status()), json!(failure.message));
                    print::out(report)?;
                }
                first_failure.get_or_insert(failure.report());
            }
        }
    }
    Ok(first_failure.unwrap_or(Exit::Success))
}

/// The queries that the flags ask for, and their exact answers.
fn ask(args: &PathArgs, mask: &Mask, walk: Walk) -> Result<(Vec<Query>, Benchmark), Failure> {
    let about_input = |error: Error| Failure::error(error).about(&args.input);
    let mut terrain =
        Terrain::new(mask, walk, args.solve.topology.connectivity).map_err(about_input)?;
    let queries: Vec<Query> = match (args.from.zip(args.to), &args.scen) {
        (Some((from, to)), _) => vec![Query::new(from, to)],
        (_, Some(path)) => read_scenario(path, mask)?,
        _ => terrain
            .random_queries(args.seed)
            .take(args.random.unwrap_or(0) as usize)
            .collect(),
    };
    if queries.is_empty() {
        return Err(Failure::error(format_args!("it has no {walk} to walk in")).about(&args.input));
    }
    let benchmark = Benchmark::new(&mut terrain, queries.iter().copied()).map_err(|error| {
        Failure::error(format_args!("{error}; routes run in the {walk}")).about(&args.input)
    })?;
    Ok((queries, benchmark))
}

fn read_scenario(path: &Path, mask: &Mask) -> Result<Vec<Query>, Failure> {
    let scenario: Scenario = formats::read_text(path)?
        .parse()
        .map_err(|error| Failure::error(error).about(path))?;
    let (width, height) = scenario.size;
    let actual = (mask.width(), mask.height());
    if scenario.size != actual {
        let cause = format!(
            "it is for a {width}x{height} map, but the map is {}x{}",
            actual.0, actual.1
        );
        return Err(Failure::error(cause).about(path));
    }
    Ok(scenario.queries)
}

fn draw(
    path: &Path,
    mut sketch: Sketch,
    planner: &mut Planner,
    queries: &[Query],
    refine: bool,
) -> Result<(), Failure> {
    for &Query { from, to, .. } in queries {
        let refined = if refine {
            planner.refined_route(from, to)?
        } else {
            None
        };
        sketch.add(
            [from, to],
            planner.route(from, to)?.as_ref(),
            refined.as_ref(),
        );
    }
    sketch.write(path)
}
