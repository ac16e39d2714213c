//! A mask to try the command on. Each shape has a feature that is finer than a block of 8 pixels.

mod cells;

use std::fs;
use std::path::{Path, PathBuf};

use super::failure::{Exit, Failure};
use super::filename::is_standard_output;
use super::print;
use crate::formats::file::atomic::write_file;
use crate::formats::write::{encode_ids, encode_mask};
use crate::image::mask::Mask;

const SIDE: usize = 512;
const DEFAULT_NAME: &str = "sample.png";

#[derive(Debug, clap::Args)]
pub struct SampleArgs {
    /// The file to write, or - for a PNG on standard output [default: sample.png]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw a label image of touching and nested cells instead
    #[arg(long)]
    labels: bool,
}

pub fn run(args: &SampleArgs) -> Result<Exit, Failure> {
    let encode = |name: &Path| {
        if args.labels {
            encode_ids(name, cells::draw(SIDE))
        } else {
            encode_mask(name, &draw())
        }
    };
    let default = Path::new(DEFAULT_NAME);
    let path = args.output.as_deref().unwrap_or(default);
    if is_standard_output(path) {
        print::bytes(&encode(default)?)?;
        return Ok(Exit::Success);
    }

    // A file that the user did not name is replaced only if it is the sample already.
    let bytes = encode(path)?;
    if args.output.is_none() && fs::read(path).is_ok_and(|old| old != bytes) {
        return Err(Failure::error("another file has this name; choose one with -o").about(path));
    }
    write_file(path, &bytes)?;

    let name = path.display();
    let [kind, flags] = if args.labels {
        ["label image", "--labels -f 8"]
    } else {
        ["mask", "-f 8"]
    };
    print::out(format_args!(
        "{name}: a {SIDE}x{SIDE} {kind}; shrink it with {flags}"
    ))?;
    Ok(Exit::Success)
}

/// Pixels across and down from the top left corner.
type Position = (f64, f64);

fn draw() -> Mask {
    let mut mask = Mask::blank(SIDE, SIDE);

    // A ring that is thin on one side, round a dot.
    disc(&mut mask, (120.0, 120.0), 91.0, true);
    disc(&mut mask, (123.0, 123.0), 84.0, false);
    disc(&mut mask, (104.0, 112.0), 34.0, true);

    // Two blobs that nearly touch, one of them with a small hole.
    disc(&mut mask, (312.0, 104.0), 65.0, true);
    disc(&mut mask, (432.0, 128.0), 54.0, true);
    disc(&mut mask, (296.0, 88.0), 5.0, false);

    // An island close to the shore of its lake.
    disc(&mut mask, (376.0, 360.0), 106.0, true);
    disc(&mut mask, (384.0, 352.0), 65.0, false);
    disc(&mut mask, (402.0, 370.0), 38.0, true);

    // A vessel whose branches thin out and end in buds.
    let root = (112.0, 484.0);
    let fork = (124.0, 392.0);
    let twig = (84.0, 338.0);
    stroke(&mut mask, [root, (100.0, 430.0), fork], 11.0, 7.0);
    stroke(&mut mask, [fork, (120.0, 356.0), twig], 6.5, 4.5);
    for (curve, radius) in [
        ([twig, (44.0, 318.0), (40.0, 272.0)], 4.0),
        ([twig, (92.0, 290.0), (128.0, 264.0)], 3.5),
        ([fork, (204.0, 356.0), (216.0, 264.0)], 6.0),
        ([(108.0, 444.0), (170.0, 412.0), (224.0, 456.0)], 5.0),
    ] {
        stroke(&mut mask, curve, radius, 1.3);
        disc(&mut mask, curve[2], 13.0, true);
    }
    mask
}

fn disc(mask: &mut Mask, (centre_x, centre_y): Position, radius: f64, foreground: bool) {
    let span = |centre: f64| (centre - radius) as usize..=(centre + radius) as usize;
    for y in span(centre_y) {
        for x in span(centre_x) {
            let across = x as f64 + 0.5 - centre_x;
            let down = y as f64 + 0.5 - centre_y;
            if across * across + down * down < radius * radius {
                mask.set(x, y, foreground);
            }
        }
    }
}

/// A quadratic Bézier curve whose radius goes from `first` to `last`.
fn stroke(mask: &mut Mask, curve: [Position; 3], first: f64, last: f64) {
    const STEPS: u32 = 400;

    let xs = curve.map(|(x, _)| x);
    let ys = curve.map(|(_, y)| y);
    for step in 0..=STEPS {
        let t = f64::from(step) / f64::from(STEPS);
        let mix = |from: f64, to: f64| from + (to - from) * t;
        // De Casteljau's construction, one axis at a time.
        let along = |[from, via, to]: [f64; 3]| mix(mix(from, via), mix(via, to));
        disc(mask, (along(xs), along(ys)), mix(first, last), true);
    }
}
