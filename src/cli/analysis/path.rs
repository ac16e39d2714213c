//! `toposhrink path`: routes on the small mask, and how they compare with exact ones.

pub(super) mod args;
mod report;
mod sketch;

use std::path::Path;
use std::time::Instant;

use self::args::PathArgs;
use self::report::RouteReport;
use self::sketch::Sketch;
use super::memory::promise_for_measuring;
use crate::cli::claims::{Claims, MissingFolder};
use crate::cli::failure::{Exit, Failure};
use crate::cli::flags::idle;
use crate::cli::{input, print};
use crate::image::mask::Mask;
use crate::paths::benchmark::Benchmark;
use crate::paths::planner::Planner;
use crate::paths::route::Query;
use crate::paths::scenario::Scenario;
use crate::paths::terrain::{Terrain, Walk};

pub fn run(args: &PathArgs, given: &clap::ArgMatches) -> Result<Exit, Failure> {
    args.solve.validate()?;
    idle::warn_for_masks(given, &args.solve, &[args.method], &[args.solve.objective]);
    if let Some(picture) = &args.draw {
        claim_picture(args, picture)?;
    }

    let source = args.read.read(&args.input)?;
    let [mask] = &source.slices[..] else {
        let cause = format!("routes need one image, not {} slices", source.slices.len());
        return Err(Failure::error(cause).about(&args.input));
    };
    let walk = match args.walk {
        Some(walk) => walk,
        None if source.format.is_map() => Walk::Background,
        None => Walk::Foreground,
    };
    let _memory = promise_for_measuring(mask, Terrain::MAX_PIXELS, &args.input)?;
    // The exact answers are the same at every scale, so they are found once.
    let Workload { queries, benchmark } = Workload::new(args, mask, walk)?;

    // A scale that fails does not hold up the others.
    let mut first_fault = None;
    for scale in args.scale.scales()? {
        let options = args.solve.options(scale, &source).method(args.method);
        let started = Instant::now();
        let mut planner = match Planner::new(mask, walk, &options) {
            Ok(planner) => planner,
            Err(error) => {
                let failure = Failure::from(error).about(&args.input);
                if args.json {
                    print::out(report::refusal(
                        &args.input,
                        scale,
                        &failure,
                        started.elapsed(),
                    ))?;
                }
                let exit = print::failure(&failure);
                first_fault.get_or_insert(exit);
                continue;
            }
        };

        if let Some(picture) = &args.draw {
            let mut sketch = Sketch::new(mask, planner.shrunk(), walk);
            draw_routes(&mut sketch, &mut planner, &queries, args.refine)?;
            sketch.write(picture)?;
        }
        let report = RouteReport::new(args, &mut planner, &benchmark)?;
        if args.json {
            print::out(report.to_json(&args.input, scale))?;
        } else {
            print::out(report.to_text())?;
        }
    }
    Ok(first_fault.unwrap_or(Exit::Success))
}

fn claim_picture(args: &PathArgs, picture: &Path) -> Result<(), Failure> {
    if args.scale.scales()?.len() > 1 {
        return Err(Failure::usage(
            "--draw makes one picture, so it takes one factor or size",
        ));
    }
    let inputs = args.scen.iter().chain([&args.input]);
    Claims::new(inputs).claim(picture, MissingFolder::Refuse)
}

/// The queries that the flags ask for, and their exact answers.
struct Workload {
    queries: Vec<Query>,
    benchmark: Benchmark,
}

impl Workload {
    fn new(args: &PathArgs, mask: &Mask, walk: Walk) -> Result<Self, Failure> {
        let refuse = |cause: String| Failure::error(cause).about(&args.input);
        let mut terrain = Terrain::new(mask, walk, args.solve.topology.connectivity)
            .map_err(|error| refuse(error.to_string()))?;

        let queries = if let Some(query) = args.single_query() {
            vec![query]
        } else if let Some(path) = &args.scen {
            read_scenario(path, mask)?
        } else {
            let count = args.random.unwrap_or(0) as usize;
            terrain.random_queries(args.seed).take(count).collect()
        };
        if queries.is_empty() {
            return Err(refuse(format!("it has no {walk} to walk in")));
        }

        let benchmark = Benchmark::new(&mut terrain, queries.iter().copied())
            .map_err(|error| refuse(format!("{error}; routes run in the {walk}")))?;
        Ok(Self { queries, benchmark })
    }
}

fn read_scenario(path: &Path, mask: &Mask) -> Result<Vec<Query>, Failure> {
    let scenario: Scenario = input::parse(path)?;
    let (width, height) = scenario.size;
    if width != mask.width() || height != mask.height() {
        let actual = format!("{}x{}", mask.width(), mask.height());
        let cause = format!("it is for a {width}x{height} map, but the map is {actual}");
        return Err(Failure::error(cause).about(path));
    }
    Ok(scenario.queries)
}

fn draw_routes(
    sketch: &mut Sketch,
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
        let coarse = planner.route(from, to)?;
        sketch.add([from, to], coarse.as_ref(), refined.as_ref());
    }
    Ok(())
}
