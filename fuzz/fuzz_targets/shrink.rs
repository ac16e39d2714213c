//! A mask and options in; a result that the oracle accepts, or an honest refusal, out.
#![no_main]

use std::time::Duration;

use arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use toposhrink::lab::{Amo, Bounding, Encoding, Family, Search, Solver};
use toposhrink::{Error, Method, Options, Reach, Shrunk, Status, downsample};
use toposhrink_fuzz::oracle::brute::Task;
use toposhrink_fuzz::oracle::topology::Topology;
use toposhrink_fuzz::request::Request;

/// The oracle tries every way to name the regions, which is too slow for more than these.
const MOST_NAMED: usize = 8;
const TIME_LIMIT: Duration = Duration::from_millis(40);

/// Sets the option that `which` picks, whether or not it goes with the others.
fn vary(options: Options, [which, value]: [u8; 2]) -> Options {
    fn pick<T: Copy>(all: &[T], value: u8) -> T {
        all[usize::from(value) % all.len()]
    }
    let pixels = |value: u8| pick(&[0, 1, 2, 3, 5, 9, 1000, usize::MAX], value);

    match which % 20 {
        0 => options.reach(Reach::Fixed(pixels(value), pixels(value / 8))),
        1 => options.reach(Reach::Paper),
        2 => options.max_reach(pixels(value)),
        3 => options.min_area(pixels(value) as u64),
        4 | 5 => options.allow_loss(true),
        6 => options.exact(true),
        7 => options.threads(2),
        8 => options.encoding(pick(Encoding::ALL, value)),
        9 => options.search(pick(Search::ALL, value)),
        10 => options.solver(pick(Solver::ALL, value)),
        11 => options.amo(pick(Amo::ALL, value)),
        12 => options
            .encoding(pick(Encoding::ALL, value))
            .without(pick(Family::ALL, value / 4)),
        13 => options.method(pick(Method::ALL, value)),
        14 => options.time_limit(Duration::from_micros(20 * u64::from(value))),
        15 => options.bounding(pick(Bounding::ALL, value)),
        _ => options,
    }
}

/// Checks the size of `small` and its overlap with the input, pixel by pixel.
fn check_overlap(task: &Task, small: &Shrunk) {
    assert_eq!(small.mask.width(), task.grid.width());
    assert_eq!(small.mask.height(), task.grid.height());

    let mut intersection = 0;
    let mut union = 0;
    for y in 0..task.input.height() {
        for x in 0..task.input.width() {
            let (column, row) = task.grid.cell_of(x, y).expect("the pixel is in the image");
            let was = task.input.get(x, y);
            let is = small.mask.get(column, row);
            intersection += u64::from(was && is);
            union += u64::from(was || is);
        }
    }
    assert_eq!((small.intersection, small.union), (intersection, union));
}

/// Checks all that `small` says about itself.
fn check(request: &Request, small: &Shrunk) {
    let task = &request.task;
    check_overlap(task, small);

    let before = Topology::of(&task.input, task.border, task.connectivity);
    let after = Topology::of(&small.mask, task.border, task.connectivity);
    assert_eq!(small.components, after.components());
    assert_eq!(small.status == Status::Lossy, !small.lost.is_empty());
    assert!(small.value <= small.bound);
    assert!(small.status != Status::Optimal || small.value == small.bound);
    assert!(small.same_tree || small.status == Status::Unguaranteed);

    if small.removed.is_empty() && small.lost.is_empty() {
        assert_eq!(small.same_tree, before.shape() == after.shape());
        if small.status != Status::Unguaranteed && before.foreground.len() <= MOST_NAMED {
            request.assert_valid(small);
        }
    } else if small.same_tree {
        assert!(after.foreground.len() < before.foreground.len() || before.foreground.len() == 1);
    }
}

fn run(mut bytes: Unstructured) -> Result<()> {
    let variations: [[u8; 2]; 4] = bytes.arbitrary()?;
    let width = bytes.int_in_range(1..=14)?;
    let height = bytes.int_in_range(1..=14)?;
    let request = Request::new(&mut bytes, width, height)?;
    let options = request.options.clone().time_limit(TIME_LIMIT);
    let options = variations.into_iter().fold(options, vary);

    match downsample(&request.task.input, &options) {
        Ok(small) => check(&request, &small),
        Err(error @ Error::Internal(_)) => {
            panic!("{error}: {options:?} on {:?}", request.task.input)
        }
        Err(_) => {}
    }
    Ok(())
}

fuzz_target!(|data: &[u8]| run(Unstructured::new(data)).unwrap_or_default());
