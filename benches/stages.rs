//! Each stage, and the whole, on sets of masks: `cargo bench`.
//!
//! `TOPOSHRINK_MASKS` names a folder with a folder of PNG files for each set; by default it is
//! `../shared/masks`. An iteration is one pass over a set. Inner stages are timed by their spans.

use std::hint::black_box;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use toposhrink::formats::{self, ReadOptions, Source};
use toposhrink::{Options, Shrunk, downsample};
use tracing::span::Id;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::Registry;

const SETS: [&str; 5] = ["cncb", "lung", "roofs", "nuclei", "vessels"];
/// The spans of each stage. `greedy` runs within `search`, and is counted in both.
const STAGES: [(&str, &[&str]); 4] = [
    ("label", &["label"]),
    ("candidates", &["blocks", "greedy"]),
    ("search", &["search"]),
    ("verify", &["verify"]),
];
/// The most masks taken from a set, evenly spaced.
const SAMPLE: usize = 8;

/// Adds up the time inside the spans with the given names.
#[derive(Clone)]
struct Stopwatch(&'static [&'static str], Arc<Mutex<(Duration, Instant)>>);

impl Stopwatch {
    fn at(
        &self,
        id: &Id,
        context: &Context<'_, Registry>,
        tick: impl FnOnce(&mut (Duration, Instant)),
    ) {
        if context
            .metadata(id)
            .is_some_and(|span| self.0.contains(&span.name()))
        {
            tick(&mut self.1.lock().unwrap());
        }
    }
}

impl Layer<Registry> for Stopwatch {
    fn on_enter(&self, id: &Id, context: Context<'_, Registry>) {
        self.at(id, &context, |(_, entered)| *entered = Instant::now());
    }

    fn on_exit(&self, id: &Id, context: Context<'_, Registry>) {
        self.at(id, &context, |(total, entered)| *total += entered.elapsed());
    }
}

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
    Some(
        paths
            .iter()
            .step_by(paths.len().div_ceil(SAMPLE).max(1))
            .map(|path| std::fs::read(path).unwrap())
            .collect(),
    )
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
        for (stage, spans) in STAGES {
            group.bench_function(stage, |bencher| {
                bencher.iter_custom(|passes| {
                    let stopwatch = Stopwatch(
                        spans,
                        Arc::new(Mutex::new((Duration::ZERO, Instant::now()))),
                    );
                    let _guard = tracing::subscriber::set_default(
                        Registry::default().with(stopwatch.clone()),
                    );
                    for _ in 0..passes {
                        black_box(shrink(&sources, 4));
                    }
                    stopwatch.1.lock().unwrap().0
                });
            });
        }
        group.bench_function("encode", |bencher| {
            let results = shrink(&sources, 4);
            let encode = |(source, small): (&Source, &Shrunk)| {
                source
                    .encode("small.png", std::slice::from_ref(&small.mask), &small.grid)
                    .unwrap()
            };
            bencher.iter(|| sources.iter().zip(&results).map(encode).collect::<Vec<_>>());
        });
        for factor in [2, 4, 8] {
            group.bench_function(BenchmarkId::new("whole", factor), |bencher| {
                bencher.iter(|| shrink(&sources, factor))
            });
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(200)).measurement_time(Duration::from_millis(600));
    targets = stages
}
criterion_main!(benches);
