//! The lazy rules against every labelling of small grids.
//!
//! The search relies on two facts. A rule holds in every valid labelling, or a proof would be
//! false. And an invalid labelling breaks a rule that is found for it, or the search would not end.

use fastrand::Rng;

use super::candidates::Candidates;
use super::inspect::Inspector;
use super::rule::{Choice, Implication, Rule, Side};
use crate::cell::{Cell, Rect};
use crate::regions::{Node, RegionId, RegionTree};
use crate::runs::Runs;

/// A region for each cell, in reading order.
type Labelling = Vec<RegionId>;

/// A grid with the candidates of each cell.
struct Board {
    tree: RegionTree,
    grid: Rect,
    candidates: Vec<Vec<RegionId>>,
}

impl Board {
    /// From rows in which `#` may take only region 1, `.` only the outer region, and `?` either.
    fn parse(text: &str) -> Self {
        let rows: Vec<&str> = text.split_whitespace().collect();
        let candidates = |symbol| match symbol {
            '#' => vec![RegionId(1)],
            '.' => vec![RegionId(0)],
            _ => vec![RegionId(0), RegionId(1)],
        };
        Self {
            tree: tree(&[0, 0], true, true),
            grid: Rect::grid(rows[0].len(), rows.len()),
            candidates: rows.concat().chars().map(candidates).collect(),
        }
    }

    fn random(rng: &mut Rng) -> Self {
        let parents: &[u32] = rng.choice([&[0, 0][..], &[0, 0, 0], &[0, 0, 1]]).unwrap();
        let tree = tree(parents, rng.bool(), rng.u8(..4) > 0);
        let grid = Rect::grid(rng.usize(3..=5), rng.usize(3..=4));
        let mut candidates = Vec::new();
        let mut labellings = 1;
        for cell in grid.cells() {
            let is_allowed =
                |&region: &RegionId| !grid.has_on_edge(cell) || tree.allowed_on_edge(region);
            let mut own: Vec<RegionId> = tree.regions().filter(is_allowed).collect();
            rng.shuffle(&mut own);
            own.truncate(if labellings < 500 {
                rng.usize(1..=3)
            } else {
                1
            });
            labellings *= own.len();
            candidates.push(own);
        }
        Self {
            tree,
            grid,
            candidates,
        }
    }

    fn index(&self, cell: Cell) -> usize {
        (cell.y * (self.grid.max.x + 1) + cell.x) as usize
    }

    fn labellings(&self) -> Vec<Labelling> {
        let mut all = vec![Vec::new()];
        for own in &self.candidates {
            let extended = |start: &Labelling| {
                own.iter()
                    .map(|&region| [start, &[region][..]].concat())
                    .collect::<Vec<_>>()
            };
            all = all.iter().flat_map(extended).collect();
        }
        all
    }

    /// The region at `cell`, which may lie in the ring.
    fn held(&self, labelling: &Labelling, cell: Cell) -> RegionId {
        if self.grid.contains(cell) {
            labelling[self.index(cell)]
        } else {
            self.tree.ring()
        }
    }

    /// By the definition, with a flood for each region.
    fn is_valid(&self, labelling: &Labelling) -> bool {
        let held = |cell| self.held(labelling, cell);
        let touches_legally = |cell: Cell| {
            let mut others = cell
                .neighbours(true)
                .filter(|&other| self.grid.contains(other));
            others.all(|other| {
                self.tree
                    .may_touch(held(cell), held(other), cell.is_diagonal_to(other))
            })
        };
        let far = Cell {
            x: self.grid.max.x + 1,
            y: self.grid.max.y + 1,
        };
        let with_ring = Rect {
            min: Cell { x: -1, y: -1 },
            max: far,
        };
        let is_one_piece = |region: RegionId| {
            let mut unreached: Vec<Cell> = with_ring
                .cells()
                .filter(|&cell| held(cell) == region)
                .collect();
            if self.tree.needs_edge(region)
                && !unreached.iter().any(|&cell| self.grid.has_on_edge(cell))
            {
                return false;
            }
            let Some(start) = unreached.pop() else {
                return false;
            };
            let mut stack = vec![start];
            while let Some(cell) = stack.pop() {
                let diagonal = self.tree.is_diagonal(region);
                let is_beside =
                    |other: &mut Cell| cell.neighbours(diagonal).any(|near| near == *other);
                stack.extend(unreached.extract_if(.., is_beside));
            }
            unreached.is_empty()
        };
        self.grid.cells().all(touches_legally) && self.tree.regions().all(is_one_piece)
    }

    /// The verdict on `labelling`, and the rules found for it.
    fn inspect(&mut self, inspector: &mut Inspector, labelling: &Labelling) -> (bool, Vec<Rule>) {
        let mut runs = Runs::default();
        for row in labelling.chunks(self.grid.max.x as usize + 1) {
            for (end, &region) in (1..).zip(row) {
                runs.push(end, region);
            }
            runs.end_row();
        }
        let mut rules = Vec::new();
        let is_valid = inspector.inspect(&self.tree.clone(), &runs, self, |_| true, &mut rules);
        (is_valid, rules)
    }

    /// The rules found when every cell takes its first candidate.
    fn first_rules(&mut self, inspector: &mut Inspector) -> Vec<Rule> {
        let labelling = self.candidates.iter().map(|own| own[0]).collect();
        self.inspect(inspector, &labelling).1
    }

    fn spell(&mut self, rule: &Rule) -> Option<Implication> {
        let mut implication = Implication::default();
        let can_break = rule.spell(&self.tree.clone(), self.grid, self, &mut implication);
        can_break.then_some(implication)
    }

    fn obeys(&self, labelling: &Labelling, implication: &Implication) -> bool {
        let is_made = |&(cell, region): &Choice| self.held(labelling, cell) == region;
        let holds = |choices: &[Choice]| choices.is_empty() || choices.iter().any(is_made);
        let is_supported = |index| {
            implication
                .supports
                .get(index)
                .is_none_or(|list: &smallvec::SmallVec<_>| holds(list))
        };
        let mut conclusion = implication.conclusion.iter().enumerate();
        !implication.premises.iter().all(|premise| holds(premise))
            || conclusion.any(|(index, choice)| is_made(choice) && is_supported(index))
    }
}

impl Candidates for Board {
    fn of(&mut self, cell: Cell) -> &[RegionId] {
        &self.candidates[self.index(cell)]
    }

    fn cells_of(&mut self, region: RegionId) -> Vec<Cell> {
        self.grid
            .cells()
            .filter(|&cell| self.of(cell).contains(&region))
            .collect()
    }

    fn hold(&mut self, cell: Cell, region: RegionId) -> i64 {
        if self.of(cell)[0] == region { 1 } else { -1 }
    }
}

/// The tree with these `parents`. Region 0 is background, and it and its children are on the edge.
fn tree(parents: &[u32], foreground_diagonal: bool, has_outer: bool) -> RegionTree {
    let node = |(index, &parent): (usize, &u32)| Node {
        parent: RegionId(parent),
        foreground: index > 0 && parent == 0,
        on_edge: parent == 0,
    };
    RegionTree {
        nodes: parents.iter().enumerate().map(node).collect(),
        foreground_diagonal,
        has_outer,
    }
}

/// Checks the verdict and the rules for every labelling of `board`. Returns the rules, if any
/// labelling is valid for them to be checked against.
fn check_all(board: &mut Board) -> Vec<Rule> {
    let labellings = board.labellings();
    let valid: Vec<_> = labellings
        .iter()
        .filter(|labelling| board.is_valid(labelling))
        .collect();
    let mut inspector = Inspector::new(&board.tree, board.grid);
    inspector.list_exits();
    let mut checked = Vec::new();
    for labelling in &labellings {
        let (is_valid, rules) = board.inspect(&mut inspector, labelling);
        assert_eq!(is_valid, board.is_valid(labelling), "{labelling:?}");
        assert_eq!(is_valid, rules.is_empty(), "{labelling:?}");
        for rule in rules {
            let implication = board.spell(&rule).unwrap();
            assert!(
                !board.obeys(labelling, &implication),
                "{labelling:?} obeys {rule:?}"
            );
            if valid.is_empty() || checked.contains(&rule) {
                continue;
            }
            for other in &valid {
                assert!(
                    board.obeys(other, &implication),
                    "{other:?} breaks {rule:?}"
                );
            }
            checked.push(rule);
        }
    }
    checked
}

#[test]
fn rules_exclude_their_labelling_and_no_valid_one() {
    let mut rng = Rng::with_seed(1);
    let rules: Vec<Rule> = (0..400)
        .flat_map(|_| check_all(&mut Board::random(&mut rng)))
        .collect();
    let count = |is_kind: fn(&Rule) -> bool| rules.iter().filter(|rule| is_kind(rule)).count();
    assert!(count(|rule| matches!(rule, Rule::Touch { .. })) > 100);
    assert!(count(|rule| matches!(rule, Rule::Present(_))) > 10);
    assert!(count(|rule| matches!(rule, Rule::Cut(_))) > 100);
}

#[test]
fn exits_exclude_no_valid_labelling() {
    let rules = check_all(&mut Board::parse("#??# #??# #??# #??# #??#"));
    let has_exits = |rule: &Rule| match rule {
        Rule::Cut(cut) => cut.exits.iter().any(|exits| !exits.is_empty()),
        _ => false,
    };
    assert!(rules.iter().any(has_exits));
}

#[test]
fn a_gap_gets_a_cut_for_each_layer_and_none_for_a_pocket() {
    // The cell left of the stray leads nowhere.
    let mut board = Board::parse("?#??##");
    let rules = board.first_rules(&mut Inspector::new(&board.tree, board.grid));
    let mut separators = Vec::new();
    for rule in &rules {
        let Rule::Cut(cut) = rule else {
            panic!("{rule:?} is no cut")
        };
        assert_eq!(cut.sides[0], Side::Forced(Cell::new(1, 0)));
        separators.push(cut.separator.to_vec());
    }
    assert_eq!(separators, [[Cell::new(2, 0)], [Cell::new(3, 0)]]);
}

#[test]
fn pieces_that_cannot_meet_give_the_empty_clause() {
    let mut board = Board::parse("#.##");
    let rules = board.first_rules(&mut Inspector::new(&board.tree, board.grid));
    assert_eq!(board.spell(&rules[0]).unwrap().choices().count(), 0);
}

#[test]
fn a_missing_region_must_take_one_of_its_cells() {
    let mut board = Board::parse(".?. ..?");
    let rules = board.first_rules(&mut Inspector::new(&board.tree, board.grid));
    assert_eq!(rules, [Rule::Present(RegionId(1))]);
    let cells = [Cell::new(1, 0), Cell::new(2, 1)];
    assert_eq!(
        board.spell(&rules[0]).unwrap().conclusion,
        cells.map(|cell| (cell, RegionId(1)))
    );
}
