//! All encodings, searches and solvers against each other and, on tiny grids, against brute force.
#![no_main]

use std::time::Duration;

use arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use toposhrink::lab::{Amo, Encoding, Search, Solver, refute};
use toposhrink::{Error, Options, Reach, Shrunk, Status, downsample};
use toposhrink_fuzz::oracle::brute::Task;
use toposhrink_fuzz::oracle::topology::Topology;
use toposhrink_fuzz::request::Request;

/// The widths and heights of the grids.
const SIZES: [(usize, usize); 12] = [
    (3, 3),
    (4, 3),
    (3, 4),
    (5, 2),
    (1, 7),
    (8, 1),
    (2, 2),
    (2, 5),
    (4, 4),
    (5, 5),
    (7, 4),
    (6, 7),
];
/// The most cells for brute force.
const MOST_CELLS: usize = 12;
/// The most regions that the oracle is asked to name.
const MOST_REGIONS: usize = 8;
const TIME_LIMIT: Duration = Duration::from_millis(60);

/// `options` with each encoding, search and solver that suits them.
fn variants(options: &Options) -> Vec<Options> {
    let mut all = Vec::new();
    for &encoding in Encoding::ALL {
        for &search in Search::ALL {
            for &solver in Solver::ALL {
                let variant = options.clone().encoding(encoding).search(search);
                all.push(variant.solver(solver));
            }
        }
    }
    all.retain(|options| options.validate().is_ok());
    all
}

/// What is known of the optimum, which is -∞ if there is no result at all.
struct Bracket {
    /// The best value that is known to be reached.
    reached: f64,
    /// The least bound.
    bound: f64,
}

impl Bracket {
    const UNKNOWN: Self = Self {
        reached: f64::NEG_INFINITY,
        bound: f64::INFINITY,
    };

    fn by_brute_force(task: &Task) -> Self {
        let optimum = task.optimum().unwrap_or(f64::NEG_INFINITY);
        Self {
            reached: optimum,
            bound: optimum,
        }
    }

    /// Solves by one variant, which must agree with all that is known. Returns its result.
    fn narrow(&mut self, request: &Request, options: &Options) -> Option<Shrunk> {
        let task = &request.task;
        let result = downsample(&task.input, options);
        match &result {
            Ok(small) => {
                assert!(small.status != Status::Optimal || small.value == small.bound);
                self.reached = self.reached.max(small.value);
                self.bound = self.bound.min(small.bound);
            }
            Err(Error::Infeasible(_)) => self.bound = f64::NEG_INFINITY,
            Err(Error::Unknown(_)) => {}
            Err(error) => panic!("{error}: {options:?} on {task:?}"),
        }

        let Self { reached, bound } = *self;
        let agree = reached <= bound || (bound.is_finite() && request.is_close(reached, bound));
        assert!(
            agree,
            "{reached} is above the bound {bound} after {options:?} on {task:?}"
        );
        result.ok()
    }

    /// Checks that there is a proof of infeasibility exactly if there is no result.
    fn check_proof(&self, task: &Task, options: &Options) {
        match refute(&task.input, options) {
            Ok(Some(_)) => assert!(
                self.reached == f64::NEG_INFINITY,
                "a false proof by {options:?} on {task:?}"
            ),
            Ok(None) => assert!(
                self.bound > f64::NEG_INFINITY,
                "no proof by {options:?} on {task:?}"
            ),
            Err(Error::Unknown(_)) => {}
            Err(error) => panic!("{error}: {options:?} on {task:?}"),
        }
    }
}

fn run(mut bytes: Unstructured) -> Result<()> {
    let &(width, height) = bytes.choose(&SIZES)?;
    let &amo = bytes.choose(Amo::ALL)?;
    let across = bytes.int_in_range(0..=3)?;
    let down = bytes.int_in_range(0..=3)?;
    let choice = bytes.arbitrary::<u8>()?;
    let mut request = Request::new(&mut bytes, width, height)?;
    request.task.reach.fill((across, down));
    let options = request
        .options
        .clone()
        .reach(Reach::Fixed(across, down))
        .amo(amo)
        .exact(true)
        .time_limit(TIME_LIMIT);

    let task = &request.task;
    let regions = Topology::of(&task.input, task.border, task.connectivity);
    let few_regions = regions.foreground.len() <= MOST_REGIONS;
    let mut bracket = if few_regions && width * height <= MOST_CELLS {
        Bracket::by_brute_force(task)
    } else {
        Bracket::UNKNOWN
    };

    // One variant's picture goes to the oracle, which is slow, and the same one is asked for a
    // proof.
    let variants = variants(&options);
    let chosen = usize::from(choice) % variants.len();
    for (index, options) in variants.iter().enumerate() {
        let Some(small) = bracket.narrow(&request, options) else {
            continue;
        };
        if few_regions && index == chosen {
            request.assert_valid(&small);
        }
    }
    bracket.check_proof(task, &variants[chosen]);
    Ok(())
}

fuzz_target!(|data: &[u8]| run(Unstructured::new(data)).unwrap_or_default());
