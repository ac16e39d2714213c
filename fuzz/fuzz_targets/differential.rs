//! All encodings, searches and solvers against each other and, on tiny grids, against brute force.
#![no_main]

use std::time::Duration;

use arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use toposhrink::lab::{Amo, Encoding, Search, Solver, refute};
use toposhrink::{Error, Options, Reach, Status, downsample};
use toposhrink_fuzz::Request;
use toposhrink_fuzz::oracle::Topology;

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
/// The most cells and regions for brute force.
const TINY: (usize, usize) = (12, 8);

fn variants(options: &Options) -> Vec<Options> {
    let mut all = Vec::new();
    for &encoding in Encoding::ALL {
        for &search in Search::ALL {
            all.extend(Solver::ALL.iter().map(|&solver| {
                options
                    .clone()
                    .encoding(encoding)
                    .search(search)
                    .solver(solver)
            }));
        }
    }
    all.retain(|options| options.validate().is_ok());
    all
}

fn run(mut bytes: Unstructured) -> Result<()> {
    let &(width, height) = bytes.choose(&SIZES)?;
    let &amo = bytes.choose(Amo::ALL)?;
    let reach = (bytes.int_in_range(0..=3)?, bytes.int_in_range(0..=3)?);
    let choice = bytes.arbitrary::<u8>()?;
    let mut request = Request::new(&mut bytes, width, height)?;
    request.task.reach.fill(reach);
    let task = &request.task;
    let limit = Duration::from_millis(60);
    let options = request
        .options
        .clone()
        .reach(Reach::Fixed(reach.0, reach.1))
        .amo(amo)
        .exact(true)
        .time_limit(limit);
    let few_regions = Topology::of(&task.input, task.border, task.connectivity)
        .foreground
        .len()
        <= TINY.1;

    // The best value that is known to be reached, and the least bound. With no result at all, both
    // are -∞.
    let mut reached = f64::NEG_INFINITY;
    let mut bound = f64::INFINITY;
    if width * height <= TINY.0 && few_regions {
        reached = task.optimum().unwrap_or(f64::NEG_INFINITY);
        bound = reached;
    }
    let variants = variants(&options);
    // One variant's picture goes to the oracle, which is slow, and the same one is asked for a
    // proof.
    let chosen = usize::from(choice) % variants.len();
    for (index, options) in variants.iter().enumerate() {
        match downsample(&task.input, options) {
            Ok(small) => {
                assert!(small.status != Status::Optimal || small.value == small.bound);
                if few_regions && index == chosen {
                    request.assert_valid(&small);
                }
                reached = reached.max(small.value);
                bound = bound.min(small.bound);
            }
            Err(Error::Infeasible(_)) => bound = f64::NEG_INFINITY,
            Err(Error::Unknown(_)) => {}
            Err(error) => panic!("{error}: {options:?} on {task:?}"),
        }
        let agree = reached <= bound || (bound.is_finite() && request.is_close(reached, bound));
        assert!(
            agree,
            "{reached} is above the bound {bound} after {options:?} on {task:?}"
        );
    }
    let options = &variants[chosen];
    match refute(&task.input, options) {
        Ok(Some(_)) => assert!(
            reached == f64::NEG_INFINITY,
            "a false proof by {options:?} on {task:?}"
        ),
        Ok(None) => assert!(
            bound > f64::NEG_INFINITY,
            "no proof by {options:?} on {task:?}"
        ),
        Err(error) => assert!(
            matches!(error, Error::Unknown(_)),
            "{error}: {options:?} on {task:?}"
        ),
    }
    Ok(())
}

fuzz_target!(|data: &[u8]| run(Unstructured::new(data)).unwrap_or_default());
