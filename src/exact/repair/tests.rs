//! Each step of repair on drawn labellings, and all of them on random ones.
//!
//! A labelling is drawn as rows of region numbers. Regions are numbered by their first pixels.

use super::erode::erode;
use super::invariant::{self, Breach};
use super::untangle::untangle;
use super::*;
use crate::base::stop::Stop;
use crate::image::grid::Grid;
use crate::image::mask::Mask;
use crate::image::reach::ReachMap;
use crate::options::choices::{Border, Connectivity};
use crate::options::settings::Options;
use crate::problem::statement::Problem;

/// A ring (1) round a lake (2) with an island (3).
const ISLAND: &str = "#####... #...#... #.#.#... #...#... #####...";
/// Two bars (1 and 2).
const BARS: &str = "###.##";

fn labelling(width: usize, regions: impl IntoIterator<Item = u32>) -> Runs {
    let mut runs = Runs::default();
    for (index, region) in regions.into_iter().enumerate() {
        let end = index % width + 1;
        runs.push(end as u32, RegionId(region));
        if end == width {
            runs.end_row();
        }
    }
    runs
}

fn parse(text: &str) -> Runs {
    let width = text.split_whitespace().next().unwrap().len();
    labelling(width, text.chars().filter_map(|symbol| symbol.to_digit(10)))
}

fn draw(draft: &Draft) -> String {
    let row = |y| (0..=draft.grid.max.x).map(move |x| draft.get(Cell { x, y }).0.to_string());
    let rows: Vec<String> = (0..=draft.grid.max.y).map(|y| row(y).collect()).collect();
    rows.join(" ")
}

fn with_domains<T>(mask: &Mask, options: &Options, test: impl FnOnce(&mut Domains) -> T) -> T {
    let grid = Grid::new(mask, options).unwrap();
    let stop = Stop::default();
    let problem = Problem::new(mask, mask, &grid, options, &stop).unwrap();
    let reach = ReachMap::initial(&grid, options);
    test(&mut Domains::new(&problem, reach))
}

/// Runs `test` on a draft of `labels`, for `mask` at its own size.
fn with_draft<T>(mask: &str, labels: &str, test: impl FnOnce(&mut Draft, &mut Merit) -> T) -> T {
    with_domains(&mask.parse().unwrap(), &Options::factor(1), |domains| {
        let rooting = Rooting::new(&domains.problem.regions);
        let mut draft = Draft::new(domains.problem, &rooting, parse(labels));
        test(&mut draft, &mut Merit::new(domains, true))
    })
}

/// What `step` makes of `labels`.
fn after(mask: &str, labels: &str, step: impl FnOnce(&mut Draft, &mut Merit)) -> String {
    with_draft(mask, labels, |draft, merit| {
        step(draft, merit);
        draw(draft)
    })
}

#[test]
fn the_invariant_names_each_breach() {
    let check = |mask, labels| with_draft(mask, labels, |draft, _| invariant::check(draft));
    assert_eq!(check(BARS, "111022"), Ok(()));
    assert_eq!(check(BARS, "111000"), Ok(()));
    assert_eq!(
        check(BARS, "111222"),
        Err(Breach::Contact(Cell::new(2, 0), Cell::new(3, 0)))
    );
    assert_eq!(check(BARS, "101022"), Err(Breach::Split(RegionId(1))));
    assert_eq!(
        check(ISLAND, "11111000 22221000 12321000 12221000 11111000"),
        Err(Breach::Edge(RegionId(2)))
    );
}

#[test]
fn erosion_takes_the_cell_that_overlaps_less() {
    let erode =
        |draft: &mut Draft, merit: &mut Merit| erode(draft, merit, draft.grid.cells().collect());
    assert_eq!(after(BARS, "111122", erode), "111022");
    assert_eq!(after(BARS, "111222", erode), "111022");
}

#[test]
fn erosion_turns_a_hole_into_wall_where_the_wall_has_broken() {
    let eroded = after("### #.# #.# ###", "111 121 120 111", |draft, merit| {
        erode(draft, merit, vec![Cell::new(1, 2)])
    });
    assert_eq!(eroded, "111 121 110 111");
}

#[test]
fn a_stray_is_bridged_if_it_is_worth_that_and_else_pruned() {
    assert_eq!(after("########", "11110111", untangle), "11111111");
    assert_eq!(after("###.....", "11100011", untangle), "11100000");
}

#[test]
fn pruning_keeps_the_piece_that_holds_more() {
    // The right piece of the ring has more cells, but the left one has the lake.
    let labels = "11100111 12100111 11100111 00000100 00000000";
    let pruned = after(ISLAND, labels, |draft, _| {
        let mut pieces = toposhrink_encodings::lazy::Pieces::default();
        pieces.find(draft.tree, &draft.runs);
        prune::prune(draft, &pieces);
        assert_eq!(draft.missing(), [RegionId(3)]);
    });
    assert_eq!(pruned, "11100000 12100000 11100000 00000000 00000000");
}

#[test]
fn placing_goes_home_and_pushes_a_neighbour_aside() {
    let place = |draft: &mut Draft, merit: &mut Merit| Placer::default().place_all(draft, merit);
    assert_eq!(after("####.#", "111100", place), "111102");
    assert_eq!(after("####.#", "111110", place), "111102");
}

#[test]
fn placing_where_there_is_no_room_changes_nothing() {
    // The hole would need all eight neighbours, and one is beyond the image.
    let unchanged = after("### #.# ###", "110 110 000", |draft, _| {
        assert!(!room::insert(draft, Cell::new(1, 0), RegionId(2)));
    });
    assert_eq!(unchanged, "110 110 000");
}

#[test]
fn redrawing_nests_boxes_on_open_ground() {
    let empty = "00000000 00000000 00000000 00000000 00000000";
    let redrawn = after(ISLAND, empty, |draft, _| {
        redraw::redraw_all(draft, u64::MAX / 2)
    });
    assert_eq!(redrawn, "11111000 12221000 12321000 12221000 11111000");
}

#[test]
fn annealing_wins_overlap_back_and_keeps_the_topology() {
    let cooling = Cooling {
        margin: 2,
        heat: 0.5,
        work: 1_000_000,
        most_sweeps: 100,
        pressure: &[],
    };
    let anneal = |draft: &mut Draft, merit: &mut Merit| {
        let everywhere: Vec<Cell> = draft.grid.cells().collect();
        anneal(draft, merit, &mut Rng::with_seed(0), &everywhere, &cooling);
    };
    assert_eq!(after(BARS, "100020", anneal), "111022");
    // The labelling has no hole, so it must stay one cell away from the ring.
    let annealed = after("### #.# ###", "100 000 000", anneal);
    assert_eq!(
        parse(&annealed).differences(&parse("111 101 111")).len(),
        1,
        "{annealed}"
    );
}

#[test]
fn any_labelling_is_repaired_to_one_that_keeps_the_invariant() {
    let mut whole = 0;
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let mask =
            Mask::from_fn(rng.usize(4..14), rng.usize(4..14), |_, _| rng.u8(..5) < 2).unwrap();
        let options = Options::factor(rng.usize(1..3))
            .border(*rng.choice(Border::ALL).unwrap())
            .connectivity(*rng.choice(Connectivity::ALL).unwrap());
        with_domains(&mask, &options, |domains| {
            let problem = domains.problem;
            let random_candidate = |cell| {
                let domain = domains.domain(cell);
                rng.choice(domains.candidates(domain)).unwrap().0
            };
            let relaxed = labelling(
                problem.grid.width(),
                problem.cells.cells().map(random_candidate),
            );
            let request = Request {
                relaxed: &relaxed,
                unsolved: Vec::new(),
                may_widen: true,
                overfull: false,
                seed,
            };
            let repaired = run(domains, relaxed.clone(), &request);
            assert_eq!(repaired.beyond_limit, [], "seed {seed}");
            for &(cell, reach) in &repaired.to_widen {
                let region = repaired.labels.get(cell.x as usize, cell.y as usize);
                assert!(problem.sees(cell, region, reach), "seed {seed}");
            }

            let rooting = Rooting::new(&problem.regions);
            let result = Draft::new(problem, &rooting, repaired.labels);
            assert_eq!(invariant::check(&result), Ok(()), "seed {seed}");
            assert_eq!(result.missing(), repaired.missing, "seed {seed}");
            whole += usize::from(repaired.missing.is_empty());
        });
    }
    // Both ends are tried: some of these masks are too crowded to fit.
    assert!((100..200).contains(&whole), "{whole}");
}
