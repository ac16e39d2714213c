//! What a change of one cell is expected to cost: its loss of overlap, and a price for each object
//! that it looks like breaking. Only the cell's neighbours are looked at. The board then counts what
//! a whole repair has really done.

use fastrand::Rng;
use smallvec::SmallVec;
use toposhrink_encodings::RegionId;

use super::board::Board;
use super::choices::Offer;
use super::lattice::Cell;
use super::pieces::PieceId;
use crate::base::tuning::in_place::{HARM, HARM_OF_CUT, HARM_OF_LAST_CELL, SEED};
use crate::image::labels::numbers::Label;

/// A change, and what it is expected to cost.
#[derive(Clone, Copy)]
pub struct Quote {
    pub offer: Offer,
    pub cost: f32,
}

impl Quote {
    pub fn cheaper(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }
}

/// The board during a repair.
pub struct Draft<'a> {
    pub board: Board<'a>,
    /// What a pixel of a cell's own label gains, and what one of another loses, in blocks.
    weights: [f32; 2],
    /// By mixed cell, whether this repair has changed it. It does not change any twice.
    is_fixed: Vec<bool>,
    fixed: Vec<u32>,
    /// The most that chance adds to a quote, so that another try goes another way.
    pub noise: f32,
    pub rng: Rng,
}

impl<'a> Draft<'a> {
    /// For blocks of up to so many `pixels`.
    pub fn new(board: Board<'a>, pixels: f32) -> Self {
        Self {
            weights: [1.0, board.picks.iou().value() as f32].map(|weight| weight / pixels),
            is_fixed: vec![false; board.choices.mixed.len()],
            fixed: Vec::new(),
            noise: 0.0,
            rng: Rng::with_seed(SEED),
            board,
        }
    }

    /// What so much more `intersection` and `union` are worth.
    #[inline]
    pub fn worth(&self, [intersection, union]: [f32; 2]) -> f32 {
        self.weights[0] * intersection - self.weights[1] * union
    }

    /// The overlap that a cell loses by taking `offer`.
    #[inline]
    pub fn loss(&self, offer: Offer) -> f32 {
        let gain = |own| self.worth(self.board.choices.overlap(own).map(|pixels| pixels as f32));
        gain(self.board.picks.held(offer.mixed)) - gain(offer)
    }

    /// Makes a choice that stays for the rest of the repair.
    pub fn fix(&mut self, offer: Offer) {
        self.board.set(offer);
        self.is_fixed[offer.mixed as usize] = true;
        self.fixed.push(offer.mixed);
    }

    pub fn end_repair(&mut self) {
        for mixed in self.fixed.drain(..) {
            self.is_fixed[mixed as usize] = false;
        }
    }

    /// The place of `cell` among the mixed ones, if it may change.
    #[inline]
    fn open(&self, cell: Cell) -> Option<u32> {
        let mixed = self.board.mixed_at(cell)?;
        (!self.is_fixed[mixed as usize]).then_some(mixed)
    }

    /// The objects that may break when `cell` gives up its label.
    #[inline]
    pub fn harm_of_leaving(&self, cell: Cell) -> f32 {
        let board = &self.board;
        let piece = board.piece_at(cell);
        if piece == PieceId::NONE {
            return 0.0;
        }
        if board.cells_of(board.pieces.label(piece)) == 1 {
            return HARM_OF_LAST_CELL;
        }
        match board.pieces.whole_owner(piece) {
            Some(owner)
                if board.region_at(cell) == owner && board.pieces.cells_of(piece, owner) == 1 =>
            {
                1.0
            }
            Some(_) if board.parts_round(cell, piece).len() > 1 => HARM_OF_CUT,
            _ => 0.0,
        }
    }

    /// The objects that break when `cell` takes `offer`, less one that this brings back.
    #[inline]
    pub fn harm_of_joining(&self, cell: Cell, offer: Offer) -> f32 {
        let Board {
            pieces, objects, ..
        } = &self.board;
        let candidate = self.board.choices.candidate(offer);
        if candidate.label == Label::NONE {
            return 0.0;
        }
        let region = candidate.region;
        let is_object = objects.is_object[region.index()];
        let beside = self.board.pieces_beside(cell, candidate.label);
        let beside = || beside.iter().map(|&(piece, _)| piece);
        let foreign = beside()
            .filter(|&piece| pieces.is_foreign(piece, region))
            .count();
        let is_attached = beside().any(|piece| pieces.owner(piece) == Some(region));
        // A fragment may lie beside one object, but must not join two.
        if foreign > usize::from(!is_object) {
            let whole = beside()
                .filter(|&piece| pieces.whole_owner(piece).is_some())
                .count();
            return (whole + usize::from(!is_attached && pieces.is_whole(region))) as f32;
        }
        match pieces.count_of(region) {
            0 if is_object => -1.0,
            _ if pieces.is_whole(region) && !is_attached => 1.0,
            _ => 0.0,
        }
    }

    #[inline]
    fn chance(&mut self) -> f32 {
        if self.noise > 0.0 {
            self.noise * self.rng.f32()
        } else {
            0.0
        }
    }

    /// The cheapest way for `cell` to hold something else, if it may.
    pub fn quote_to_vacate(&mut self, cell: Cell) -> Option<Quote> {
        let mixed = self.open(cell)?;
        let held = self.board.picks.held(mixed);
        let leaving = self.harm_of_leaving(cell);
        let others = self
            .board
            .choices
            .offers(mixed)
            .filter(|&offer| offer != held);
        let quotes = others.map(|offer| {
            self.board.work += 2 * self.board.lattice.degree() as u64;
            let harm = leaving + self.harm_of_joining(cell, offer);
            let cost = self.loss(offer) + HARM * harm + self.chance();
            Quote { offer, cost }
        });
        quotes.reduce(Quote::cheaper)
    }

    /// The neighbours of `cell` through which another object would reach `region` there.
    #[inline]
    pub fn contacts(&self, cell: Cell, region: RegionId) -> SmallVec<[Cell; 8]> {
        let board = &self.board;
        let label = board.choices.labels[region.index()];
        let is_contact = |&other: &Cell| {
            board.label_at(other) == label
                && board.pieces.is_foreign(board.piece_at(other), region)
                && board.region_at(other) != region
        };
        board.lattice.connected(cell).filter(is_contact).collect()
    }

    /// What it costs to vacate all `cells`, if they may be.
    pub fn cost_to_vacate(&mut self, cells: &[Cell]) -> Option<f32> {
        if cells.iter().any(|&cell| self.open(cell).is_none()) {
            return None;
        }
        cells
            .iter()
            .map(|&cell| Some(self.quote_to_vacate(cell)?.cost))
            .sum()
    }

    /// Vacates all `cells`, each in the way that is cheapest by then.
    pub fn vacate(&mut self, cells: &[Cell]) -> Option<()> {
        for &cell in cells {
            let quote = self.quote_to_vacate(cell)?;
            self.fix(quote.offer);
        }
        Some(())
    }

    /// What it costs for `cell` to serve `region` and no other object, if it can. It must then stand
    /// for that or for a fragment.
    pub fn quote_to_take(&mut self, cell: Cell, region: RegionId) -> Option<Quote> {
        let Board {
            choices, objects, ..
        } = self.board;
        let mixed = self.board.mixed_at(cell)?;
        let label = choices.labels[region.index()];
        let offer = choices
            .offers(mixed)
            .find(|&offer| choices.candidate(offer).label == label)?;
        let served = choices.candidate(offer).region;
        if served != region && objects.is_object[served.index()] {
            return None;
        }
        self.board.work += 3 * self.board.lattice.degree() as u64;
        let mut cost = self.chance();
        if self.board.picks.held(mixed) != offer {
            self.open(cell)?;
            cost += self.loss(offer) + HARM * self.harm_of_leaving(cell);
        }
        cost += self.cost_to_vacate(&self.contacts(cell, region))?;
        Some(Quote { offer, cost })
    }

    /// Takes an `offer` that was quoted for `region`.
    pub fn take(&mut self, offer: Offer, region: RegionId) -> Option<()> {
        self.vacate(&self.contacts(self.board.cell_of(offer.mixed), region))?;
        if self.board.picks.held(offer.mixed) != offer {
            self.fix(offer);
        }
        Some(())
    }
}
