//! Bringing back the walls that had to give way while room was made for every region.

use rustc_hash::FxHashSet;
use toposhrink_encodings::lazy::Demand;
use toposhrink_encodings::{Cell, Rect};

use super::anneal::Schedule;
use super::draft::Draft;
use super::repairer::Repairer;
use super::room::Eviction;
use crate::base::tuning::within::{
    APPROACH, RESTORING_DIVISOR, RESTORING_HEAT, RESTORING_MARGIN, RESTORING_SWEEPS, RESTORINGS,
};

impl Repairer<'_, '_> {
    /// Grows back what making room has taken of the walls. Specks that are in the way are placed
    /// anew, with `work` for squeezing, unless some then find no room.
    pub(super) fn restore_walls(&mut self, work: u64) {
        if self.problem.demands.is_none() || !self.missing().is_empty() {
            return;
        }
        self.extend_all(Eviction::Forbidden);
        for _ in 0..RESTORINGS {
            // Heat moves the large neighbours that no push of a cell or two can.
            let seeds: Vec<Cell> = self
                .bare_demands()
                .iter()
                .map(|demand| demand.block)
                .collect();
            let schedule = Schedule {
                margin: RESTORING_MARGIN,
                heat: RESTORING_HEAT,
                work: work / RESTORING_DIVISOR,
                most_sweeps: RESTORING_SWEEPS,
                pressure: &[],
            };
            self.anneal(&seeds, &schedule);
            if !self.evict_for_walls(work / RESTORING_DIVISOR) {
                return;
            }
        }
    }

    /// Grows walls to their bare demands through the specks, and places those again. Returns
    /// `false`, with nothing changed, unless all find room and fewer demands are then bare.
    fn evict_for_walls(&mut self, work: u64) -> bool {
        let bare = self.bare_demands();
        if bare.is_empty() {
            return false;
        }
        // What lies between a wall's tip and a bare stretch must be grown too.
        let mut near_bare = FxHashSet::default();
        for demand in &bare {
            let cells = Rect::at(demand.block).grown(APPROACH, self.grid).cells();
            near_bare.extend(cells.map(|cell| (cell, demand.region)));
        }
        let before = self.draft.runs.clone();
        let mut unmet = self.problem.unmet(&before);
        unmet.retain(|demand| near_bare.contains(&(demand.block, demand.region)));

        self.extend_to(unmet, Eviction::Allowed);
        self.place_all();
        self.draft.commit();
        self.squeeze(work);
        self.extend_all(Eviction::Forbidden);
        let has_helped = self.missing().is_empty() && self.bare_demands().len() < bare.len();
        if !has_helped {
            self.draft = Draft::new(self.tree, self.rooting, self.grid, before);
        }
        has_helped
    }

    /// The unmet demands for walls where not even a speck of that colour stands in.
    pub(super) fn bare_demands(&self) -> Vec<Demand> {
        let mut unmet = self.problem.unmet(&self.draft.runs);
        unmet.retain(|&demand| self.problem.is_wall(demand.region) && self.is_bare(demand));
        unmet
    }

    /// Whether no cell of the window of `demand` has its colour.
    pub(super) fn is_bare(&self, demand: Demand) -> bool {
        let colour = self.tree.is_foreground(demand.region);
        let mut window = demand.window(self.grid).cells();
        window.all(|cell| self.tree.is_foreground(self.draft.get(cell)) != colour)
    }
}
