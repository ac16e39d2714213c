//! Regions go only when the caller lets them, and are then all listed.

use fastrand::Rng;
use toposhrink::{Error, Mask, Options, Reach, Region, RegionKind, Shrunk, Status, downsample};

use crate::case::{Case, assert_close, seeds, tolerance};
use crate::oracle::brute::Task;
use crate::oracle::draw::noise;

/// The input with each of the `gone` regions melted into a neighbour that stays.
fn filled(case: &Case, gone: &[Region]) -> Mask {
    let regions = case.topology(&case.task.input);
    let count = regions.foreground.len();

    // For each region, the one that its pixels end up in.
    let mut owners: Vec<Option<usize>> = (0..count).map(Some).collect();
    for region in gone {
        let id = region.id as usize;
        assert_eq!(regions.at(region.x, region.y), id);
        assert_eq!(regions.area(id), region.area as usize);
        owners[id] = None;
    }

    // The first region that has no owner, but has a neighbour with one, takes that owner.
    let next_to_settle = |owners: &[Option<usize>]| {
        (0..count)
            .filter(|&id| owners[id].is_none())
            .find_map(|id| {
                let owner = regions.neighbours[id]
                    .iter()
                    .find_map(|&other| owners[other])?;
                Some((id, owner))
            })
    };
    while let Some((id, owner)) = next_to_settle(&owners) {
        owners[id] = Some(owner);
    }

    let colour = |x, y| regions.foreground[owners[regions.at(x, y)].unwrap()];
    let mask = Mask::from_fn(regions.width, regions.height, colour).unwrap();
    let left = case.topology(&mask).foreground.len();
    assert_eq!(left + gone.len(), count, "not whole subtrees");
    mask
}

#[test]
fn a_lossy_result_is_valid_for_the_rest_and_only_given_when_needed() {
    let mut lossy = 0;
    for seed in seeds(500) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::tiny(rng);
        let reach = rng.bool().then(|| rng.usize(..3));
        let options = case
            .options
            .clone()
            .allow_loss(true)
            .reach(reach.map_or(Reach::Auto, |reach| Reach::Fixed(reach, reach)));
        let shrunk = downsample(&case.task.input, &options)
            .unwrap_or_else(|error| panic!("seed {seed}: {error}"));

        let most = reach.unwrap_or(100);
        let fits = case.at((most, most)).optimum().is_some();
        assert_eq!(
            (shrunk.status != Status::Lossy, shrunk.lost.is_empty()),
            (fits, fits),
            "seed {seed}"
        );

        let rest = Task {
            kept: filled(&case, &shrunk.lost),
            ..case.ended_as(&shrunk)
        };
        let own = rest.value_of(&shrunk.mask).unwrap();
        let best = rest.optimum().unwrap();
        let slack = tolerance(best);
        assert!(
            shrunk.value <= own + slack && best <= shrunk.bound + slack,
            "seed {seed}: {shrunk:?}"
        );

        let named = shrunk.regions.unwrap().to_vec();
        assert!(
            shrunk.lost.iter().all(|region| !named.contains(&region.id)),
            "seed {seed}"
        );
        lossy += usize::from(!fits);
    }
    assert!(lossy > 50, "{lossy}");
}

#[test]
fn noise_always_gets_an_answer_when_loss_is_allowed() {
    for seed in seeds(6) {
        let rng = &mut Rng::with_seed(seed);
        let mut case = Case::new(rng, 10, 8, 0);
        let width = case.task.input.width();
        let height = case.task.input.height();
        let density = 0.15 + 0.1 * (seed % 8) as f64;
        case.task.input = noise(rng, width, height, density);

        let shrunk = downsample(&case.task.input, &case.options.clone().allow_loss(true)).unwrap();
        assert_eq!(
            case.topology(&shrunk.mask).shape(),
            case.topology(&filled(&case, &shrunk.lost)).shape(),
            "seed {seed}"
        );
    }
}

#[test]
fn the_smallest_regions_are_the_ones_lost() {
    let mask: Mask = "####..#.#.####".parse().unwrap();
    let shrunk = downsample(&mask, &Options::size(4, 1).allow_loss(true)).unwrap();
    let lost: Vec<_> = shrunk
        .lost
        .iter()
        .map(|region| (region.x, region.area))
        .collect();
    assert_eq!(lost, [(6, 1), (8, 1)]);
}

/// The input at its own size without its regions below `area`, after checking what was removed.
fn without_specks(case: &Case, area: u64, seed: u64) -> Shrunk {
    let input = &case.task.input;
    let options = Options::factor(1)
        .border(case.task.border)
        .connectivity(case.task.connectivity)
        .reach(Reach::Fixed(0, 0))
        .min_area(area);
    let clean = downsample(input, &options).unwrap();

    // Only small regions go, and none is left.
    for region in &clean.removed {
        assert!(region.area < area && region.kind != RegionKind::Background);
    }
    let again = downsample(&clean.mask, &options).unwrap();
    assert_eq!(again.removed, [], "seed {seed}");

    // Every pixel that changes belongs to a region that is listed.
    let regions = case.topology(input);
    let is_listed = |id| clean.removed.iter().any(|region| region.id as usize == id);
    for y in 0..input.height() {
        for x in 0..input.width() {
            let is_same = clean.mask.get(x, y) == input.get(x, y);
            assert!(is_same || is_listed(regions.at(x, y)), "seed {seed}");
        }
    }
    clean
}

#[test]
fn the_minimum_area_removes_what_is_small_and_then_gives_the_optimum() {
    let mut cleaned = 0;
    for seed in seeds(500) {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::tiny(rng);
        let area = rng.u64(2..9);
        let clean = without_specks(&case, area, seed);

        let options = case.exactly_at((1, 1)).min_area(area);
        let task = Task {
            kept: clean.mask,
            ..case.at((1, 1))
        };
        match (downsample(&case.task.input, &options), task.optimum()) {
            (Ok(shrunk), Some(best)) => assert_close(shrunk.value, best, &(seed, &case)),
            (Err(Error::Infeasible(_)), None) => {}
            (got, best) => panic!("seed {seed}: {got:?}, not {best:?}"),
        }
        cleaned += usize::from(!clean.removed.is_empty());
    }
    assert!(cleaned > 100, "{cleaned}");
}

#[test]
fn deep_nesting_with_room_round_it_loses_nothing() {
    let rings = Mask::from_fn(400, 400, |x, y| {
        let radius = x.abs_diff(200).max(y.abs_diff(200));
        radius < 40 && radius % 4 < 2
    })
    .unwrap();
    let shrunk = downsample(&rings, &Options::factor(8).allow_loss(true)).unwrap();
    assert_eq!(
        (shrunk.components, shrunk.holes, shrunk.lost),
        (10, 9, vec![])
    );
}

#[test]
fn loss_gives_an_answer_under_every_objective_even_with_no_time() {
    let mask = noise(&mut Rng::with_seed(2), 40, 40, 0.2);
    for &objective in toposhrink::Objective::ALL {
        let options = Options::factor(4)
            .objective(objective)
            .allow_loss(true)
            .time_limit(std::time::Duration::ZERO);
        assert_eq!(downsample(&mask, &options).unwrap().status, Status::Lossy);
    }
}
