//! Each stage, and the whole, on sets of masks: `cargo bench`.
//!
//! `TOPOSHRINK_MASKS` names a folder with a folder of PNG files for each set; by default it is
//! `../shared/masks`. An iteration is one pass over a set. Inner stages are timed by their spans.

use std::hint::black_box;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use criterion::{Bencher, BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use toposhrink::formats::{self, ReadOptions, Source};
use toposhrink::{Options, Shrunk, downsample};
use tracing::span::Id;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::Registry;

const SETS: [&str; 5] = ["cncb", "lung", "roofs", "nuclei", "vessels"];

/// An inner stage, and the spans that it is made of.
struct Stage {
    name: &'static str,
    spans: &'static [&'static str],
}

/// `greedy` runs within `search`, and is counted in both.
const STAGES: [Stage; 4] = [
    Stage {
        name: "label",
        spans: &["label"],
    },
    Stage {
        name: "candidates",
        spans: &["blocks", "greedy"],
    },
    Stage {
        name: "search",
        spans: &["search"],
    },
    Stage {
        name: "verify",
        spans: &["verify"],
    },
];
/// The factor at which single stages are timed.
const STAGE_FACTOR: usize = 4;
/// The most masks taken from a set, evenly spaced.
const SAMPLE: usize = 8;

/// The time so far, and the start of the current lap.
struct Laps {
    total: Duration,
    entered: Instant,
}

/// Adds up the time inside the spans with the given names.
#[derive(Clone)]
struct Stopwatch {
    spans: &'static [&'static str],
    laps: Arc<Mutex<Laps>>,
}

impl Stopwatch {
    fn new(spans: &'static [&'static str]) -> Self {
        let laps = Laps {
            total: Duration::ZERO,
            entered: Instant::now(),
        };
        Self {
            spans,
            laps: Arc::new(Mutex::new(laps)),
        }
    }

    fn watches(&self, id: &Id, context: &Context<'_, Registry>) -> bool {
        context
            .metadata(id)
            .is_some_and(|span| self.spans.contains(&span.name()))
    }

    fn total(&self) -> Duration {
        self.laps.lock().unwrap().total
    }
}

impl Layer<Registry> for Stopwatch {
    fn on_enter(&self, id: &Id, context: Context<'_, Registry>) {
        if self.watches(id, &context) {
            let mut laps = self.laps.lock().unwrap();
            laps.entered = Instant::now();
        }
    }

    fn on_exit(&self, id: &Id, context: Context<'_, Registry>) {
        if self.watches(id, &context) {
            let mut laps = self.laps.lock().unwrap();
            let lap = laps.entered.elapsed();
            laps.total += lap;
        }
    }
}

/// The bytes of a sample of the files of `set`, unless its folder is missing.
fn files(set: &str) -> Option<Vec<Vec<u8>>> {
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/masks");
    let folder = std::env::var_os("TOPOSHRINK_MASKS")
        .map_or_else(default, PathBuf::from)
        .join(set);
    let mut paths: Vec<_> = std::fs::read_dir(folder)
        .ok()?
        .map(|entry| entry.unwrap().path())
        .collect();
    paths.sort();

    let step = paths.len().div_ceil(SAMPLE).max(1);
    let sample = paths.iter().step_by(step);
    Some(sample.map(|path| std::fs::read(path).unwrap()).collect())
}

fn decode(files: &[Vec<u8>]) -> Vec<Source> {
    files
        .iter()
        .map(|bytes| formats::read_bytes(bytes, "mask.png", &ReadOptions::default()).unwrap())
        .collect()
}

fn shrink(sources: &[Source], factor: usize) -> Vec<Shrunk> {
    sources
        .iter()
        .map(|source| downsample(&source.slices[0], &Options::factor(factor).threads(1)).unwrap())
        .collect()
}

fn time_stage(bencher: &mut Bencher, stage: &Stage, sources: &[Source]) {
    bencher.iter_custom(|passes| {
        let stopwatch = Stopwatch::new(stage.spans);
        let subscriber = Registry::default().with(stopwatch.clone());
        let _guard = tracing::subscriber::set_default(subscriber);
        for _ in 0..passes {
            black_box(shrink(sources, STAGE_FACTOR));
        }
        stopwatch.total()
    });
}

fn time_encoding(bencher: &mut Bencher, sources: &[Source]) {
    let results = shrink(sources, STAGE_FACTOR);
    let encode = |(source, small): (&Source, &Shrunk)| {
        let slices = std::slice::from_ref(&small.mask);
        source.encode("small.png", slices, &small.grid).unwrap()
    };
    bencher.iter(|| sources.iter().zip(&results).map(encode).collect::<Vec<_>>());
}

fn stages(criterion: &mut Criterion) {
    for set in SETS {
        let Some(files) = files(set) else {
            eprintln!("skipped {set}: set TOPOSHRINK_MASKS to the folder that holds it");
            continue;
        };
        let sources = decode(&files);
        let mut group = criterion.benchmark_group(set);
        group.throughput(Throughput::Elements(files.len() as u64));

        group.bench_function("decode", |bencher| bencher.iter(|| decode(&files)));
        for stage in &STAGES {
            group.bench_function(stage.name, |bencher| time_stage(bencher, stage, &sources));
        }
        group.bench_function("encode", |bencher| time_encoding(bencher, &sources));
        for factor in [2, 4, 8] {
            group.bench_function(BenchmarkId::new("whole", factor), |bencher| {
                bencher.iter(|| shrink(&sources, factor))
            });
        }
    }
}

fn short_runs() -> Criterion {
    Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(600))
}

criterion_group! {
    name = benches;
    config = short_runs();
    targets = stages
}
criterion_main!(benches);
