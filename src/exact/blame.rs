//! The regions and the cells that are to blame for an unsatisfiable core.

use toposhrink_encodings::lazy::{Candidates, Rule, Side};
use toposhrink_encodings::{Cell, Rect, RegionId};

use super::domains::Domains;

/// Cells between two looks at the clock.
const CLOCK_INTERVAL: i32 = 256;

/// The regions that a core is about.
pub(super) fn regions(domains: &Domains, core: &[Rule]) -> Vec<RegionId> {
    let mut regions: Vec<RegionId> = core.iter().map(Rule::region).collect();
    for rule in core {
        // A neighbour with no choice stands for its region.
        if let Rule::Touch { neighbour, .. } = rule
            && let Some(domain) = domains.known(*neighbour)
            && let &[forced] = domains.candidates(domain)
        {
            regions.push(forced);
        }
    }
    regions.sort_unstable();
    regions.dedup();
    regions
}

/// The cells that a core mentions, and those beside its separators and its missing regions.
pub(super) fn near_cells(domains: &mut Domains, core: &[Rule]) -> Vec<Cell> {
    let problem = domains.problem;
    let with_neighbours = |cell: Cell| Rect::at(cell).grown(1, problem.cells).cells();
    let mut cells = Vec::new();
    for rule in core {
        match rule {
            Rule::Touch {
                cell, neighbour, ..
            } => cells.extend([*cell, *neighbour]),
            Rule::Present(region) => {
                let mut own = domains.cells_of(*region);
                own.push(problem.home(*region));
                cells.extend(own.into_iter().flat_map(with_neighbours));
            }
            Rule::Cut(cut) => {
                let own = cut.separator.iter().chain(cut.exits.iter().flatten());
                cells.extend(own.copied().flat_map(with_neighbours));
            }
            Rule::Near(demand) => {
                let may_stand = problem.tree().allowed_on_edge(demand.region);
                cells.extend(demand.window(problem.cells).cells().filter(|&cell| {
                    (may_stand || !problem.cells.has_on_edge(cell))
                        && !domains.of(cell).contains(&demand.region)
                }));
            }
        }
    }
    cells
}

/// Every cell beyond the [`near_cells`] whose widening up to `max` could make `core` satisfiable.
pub(super) fn far_cells(domains: &Domains, core: &[Rule], max: (usize, usize)) -> Vec<Cell> {
    let problem = domains.problem;
    let is_in_time = |cell: &Cell| cell.x % CLOCK_INTERVAL != 0 || !problem.stop.is_due();
    let could_gain = |area: Rect, region: RegionId| {
        area.cells().take_while(is_in_time).filter(move |&cell| {
            !problem.sees(cell, region, domains.reach_of(cell)) && problem.sees(cell, region, max)
        })
    };

    let mut cells = Vec::new();
    for rule in core {
        match rule {
            Rule::Present(region) => {
                cells.extend(could_gain(problem.cells_near(*region, max), *region));
            }
            // Every cell that could help these is a near one.
            Rule::Touch { .. } | Rule::Near(_) => {}
            Rule::Cut(cut) => {
                cells.extend(could_gain(cut.extent, cut.region));
                for side in &cut.sides {
                    match side {
                        Side::Ring => {}
                        Side::Forced(cell) => cells.push(*cell),
                        Side::Any(anchors) => cells.extend(anchors),
                    }
                }
            }
        }
    }
    cells
}
