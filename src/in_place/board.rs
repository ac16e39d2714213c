//! The small image with its pieces, kept in step as cells change, and a journal to take that back.
//!
//! A cell that joins pieces moves the smaller ones into the largest. One that leaves can split its
//! piece only if the neighbours that it leaves are apart round it. Those are then flooded side by
//! side until they meet, or all but one run dry. So a change costs about what its smaller side has.

use smallvec::SmallVec;
use toposhrink_encodings::RegionId;

use super::choices::{Choices, MIXED, Offer, Picks};
use super::lattice::{Cell, Lattice};
use super::objects::Objects;
use super::pieces::{PieceId, Pieces};
use crate::image::labels::numbers::Label;
use crate::topology::labels::regions::{BACKGROUND, LabelRegions};
use crate::topology::labels::simple::{Adjacency, bits};

enum Edit {
    /// What the cell held before.
    Chose(Offer),
    /// The piece that the cell was in before.
    Moved(Cell, PieceId),
    Began,
}

pub struct Board<'a> {
    pub choices: &'a Choices,
    pub objects: &'a Objects,
    pub lattice: Lattice,
    pub picks: Picks,
    pub pieces: Pieces<'a>,
    /// By cell: its region if it has no choice, and else its place among the mixed ones, counted on
    /// from the last region.
    slots: Vec<u32>,
    /// By cell, the number of its piece. Zeros take no memory until they are written.
    piece_of: Vec<u32>,
    /// By label.
    cells_of: Vec<u32>,
    /// The labels that have a cell.
    pub ids: usize,
    journal: Vec<Edit>,
    /// By cell, the flood that has reached it, or 0.
    reached: Vec<u8>,
    flooded: Vec<Cell>,
    /// Counted effort, in neighbours that were looked at.
    pub work: u64,
}

impl<'a> Board<'a> {
    /// With these `picks` among so many `labels`.
    pub fn new(
        choices: &'a Choices,
        objects: &'a Objects,
        picks: Picks,
        labels: usize,
        adjacency: Adjacency,
    ) -> Self {
        let lattice = Lattice::new(choices.pure.sides, adjacency);
        let labelled = choices.paint(&picks, |region| choices.labels[region.index()]);
        let found = LabelRegions::of_labels(labelled, adjacency.connects_at_corners);
        let mut board = Self {
            choices,
            objects,
            picks,
            pieces: Pieces::new(&objects.is_object, &found.labels),
            slots: vec![0; lattice.len()],
            piece_of: vec![0; lattice.len()],
            cells_of: vec![0; labels + 1],
            ids: 0,
            journal: Vec::new(),
            reached: vec![0; lattice.len()],
            flooded: Vec::new(),
            work: 0,
            lattice,
        };
        let mut next_slot = choices.labels.len() as u32;
        for row in 0..found.runs.rows() {
            let first = board.lattice.first_of(row);
            for (columns, piece) in found
                .runs
                .spans(row)
                .filter(|&(_, piece)| piece != BACKGROUND)
            {
                board.piece_of[first..][columns].fill(piece.0);
            }
            for (columns, region) in choices
                .pure
                .spans(row)
                .filter(|&(_, own)| own != BACKGROUND)
            {
                let cells = first + columns.start..first + columns.end;
                if region != MIXED {
                    board.slots[cells.clone()].fill(region.0);
                    board.count_in(cells.start, cells.len() as u32);
                    continue;
                }
                for cell in cells {
                    board.slots[cell] = next_slot;
                    next_slot += 1;
                    board.count_in(cell, 1);
                }
            }
        }
        board.ids = board.cells_of[1..]
            .iter()
            .filter(|&&cells| cells > 0)
            .count();
        board
    }

    /// Books so many `cells` that are like `first`.
    fn count_in(&mut self, first: Cell, cells: u32) {
        let piece = self.piece_at(first);
        self.cells_of[self.pieces.label(piece).index()] += cells;
        self.pieces.enter(piece, self.region_at(first), cells);
    }

    /// The place of `cell` among the mixed ones, if it is one.
    #[inline]
    pub fn mixed_at(&self, cell: Cell) -> Option<u32> {
        self.slots[cell].checked_sub(self.choices.labels.len() as u32)
    }

    #[inline]
    pub fn cell_of(&self, mixed: u32) -> Cell {
        self.lattice.cell(self.choices.mixed[mixed as usize].cell)
    }

    /// The region that `cell` stands for.
    #[inline]
    pub fn region_at(&self, cell: Cell) -> RegionId {
        match self.mixed_at(cell) {
            Some(mixed) => self.choices.candidate(self.picks.held(mixed)).region,
            None => RegionId(self.slots[cell]),
        }
    }

    #[inline]
    pub fn piece_at(&self, cell: Cell) -> PieceId {
        PieceId(self.piece_of[cell])
    }

    #[inline]
    pub fn label_at(&self, cell: Cell) -> Label {
        self.pieces.label(self.piece_at(cell))
    }

    #[inline]
    pub fn cells_of(&self, label: Label) -> u32 {
        self.cells_of[label.index()]
    }

    /// The cells that stand for `object`. Unless `all` are wanted, one of each run that is pure.
    pub fn cells_for(&mut self, object: RegionId, all: bool) -> Vec<Cell> {
        let offers = self.objects.offers.of(object.index());
        let held = offers
            .iter()
            .filter(|&&offer| self.picks.held(offer.mixed) == offer);
        let mut cells = Vec::from_iter(held.map(|offer| self.cell_of(offer.mixed)));
        for &[first, length] in self.objects.pure.of(object.index()) {
            let first = self.lattice.cell(first);
            cells.extend(first..first + if all { length as usize } else { 1 });
        }
        self.work += (offers.len() + cells.len()) as u64;
        cells
    }

    /// The pieces of `label` that `cell` would connect to.
    #[inline]
    pub fn pieces_beside(&self, cell: Cell, label: Label) -> SmallVec<[(PieceId, Cell); 4]> {
        let mut found = SmallVec::<[(PieceId, Cell); 4]>::new();
        for other in self.lattice.connected(cell) {
            let piece = self.piece_at(other);
            if piece != PieceId::NONE
                && self.pieces.label(piece) == label
                && found.iter().all(|&(known, _)| known != piece)
            {
                found.push((piece, other));
            }
        }
        found
    }

    /// A neighbour in each part that `piece` has round `cell`, were it not for that cell.
    #[inline]
    pub fn parts_round(&self, cell: Cell, piece: PieceId) -> SmallVec<[Cell; 8]> {
        let adjacency = self.lattice.adjacency;
        let is_member = |&bit: &u32| self.piece_at(self.lattice.neighbour(cell, bit)) == piece;
        let members = bits(adjacency.all())
            .filter(is_member)
            .fold(0, |set, bit| set | 1 << bit);
        let mut left = members & adjacency.connected();
        let mut seeds = SmallVec::new();
        while left != 0 {
            seeds.push(self.lattice.neighbour(cell, left.trailing_zeros()));
            left &= !adjacency.piece(members, left & left.wrapping_neg());
        }
        seeds
    }

    /// The cells of the piece that `seed` is in.
    pub fn flood(&mut self, seed: Cell) -> Vec<Cell> {
        let piece = self.piece_at(seed);
        let mut cells = vec![seed];
        self.reached[seed] = 1;
        let mut next = 0;
        while cells.len() < self.pieces.size(piece) as usize {
            for other in self.lattice.connected(cells[next]) {
                if self.piece_at(other) == piece && self.reached[other] == 0 {
                    self.reached[other] = 1;
                    cells.push(other);
                }
            }
            next += 1;
        }
        for &cell in &cells {
            self.reached[cell] = 0;
        }
        self.work += (cells.len() * self.lattice.degree()) as u64;
        cells
    }

    /// Makes the choice of `offer`.
    pub fn set(&mut self, offer: Offer) {
        let cell = self.cell_of(offer.mixed);
        let old = self.piece_at(cell);
        self.work += 8 * self.lattice.degree() as u64;
        if old != PieceId::NONE {
            self.transfer(cell, PieceId::NONE);
            self.split(cell, old);
        }
        let held = self.choose(offer);
        self.journal.push(Edit::Chose(held));

        let label = self.choices.candidate(offer).label;
        if label == Label::NONE {
            return;
        }
        let beside = self.pieces_beside(cell, label);
        let largest = beside
            .iter()
            .map(|&(piece, _)| piece)
            .max_by_key(|&piece| self.pieces.size(piece));
        let piece = largest.unwrap_or_else(|| self.begin(label));
        for (_, seed) in beside.into_iter().filter(|&(other, _)| other != piece) {
            for member in self.flood(seed) {
                self.transfer(member, piece);
            }
        }
        self.transfer(cell, piece);
    }

    /// Gives new pieces to what has come apart of `piece`, now that it lacks `cell`.
    fn split(&mut self, cell: Cell, piece: PieceId) {
        let seeds = self.parts_round(cell, piece);
        if seeds.len() < 2 {
            return;
        }
        // Floods count from 1. Each has the first that it has met, and those the cells yet to spread.
        let mut merged: [u8; 16] = std::array::from_fn(|flood| flood as u8);
        let mut fronts = [1_u32; 16];
        let mut flooded = std::mem::take(&mut self.flooded);
        for (flood, &seed) in (1..).zip(&seeds) {
            self.reached[seed] = flood;
            flooded.push(seed);
        }
        let mut running = seeds.len();
        let mut next = 0;
        while running > 1 {
            let own = merged[self.reached[flooded[next]] as usize];
            for other in self.lattice.connected(flooded[next]) {
                let theirs = merged[self.reached[other] as usize];
                if self.piece_at(other) != piece || theirs == own {
                    continue;
                }
                if theirs == 0 {
                    self.reached[other] = own;
                    flooded.push(other);
                    fronts[own as usize] += 1;
                } else {
                    merged = merged.map(|flood| if flood == theirs { own } else { flood });
                    fronts[own as usize] += fronts[theirs as usize];
                    running -= 1;
                }
            }
            next += 1;
            fronts[own as usize] -= 1;
            if fronts[own as usize] == 0 && running > 1 {
                running -= 1;
                let apart = self.begin(self.pieces.label(piece));
                for &member in &flooded {
                    if merged[self.reached[member] as usize] == own {
                        self.transfer(member, apart);
                    }
                }
            }
        }
        self.work += (flooded.len() * self.lattice.degree()) as u64;
        for member in flooded.drain(..) {
            self.reached[member] = 0;
        }
        self.flooded = flooded;
    }

    fn begin(&mut self, label: Label) -> PieceId {
        self.journal.push(Edit::Began);
        self.pieces.begin(label)
    }

    #[inline]
    fn transfer(&mut self, cell: Cell, piece: PieceId) {
        self.journal.push(Edit::Moved(cell, self.piece_at(cell)));
        self.put(cell, piece);
    }

    #[inline]
    fn put(&mut self, cell: Cell, piece: PieceId) {
        let region = self.region_at(cell);
        self.pieces.leave(self.piece_at(cell), region);
        self.pieces.enter(piece, region, 1);
        self.piece_of[cell] = piece.0;
        self.work += 8;
    }

    /// Changes the candidate of a cell that is in no piece, and returns what it held.
    fn choose(&mut self, offer: Offer) -> Offer {
        let candidate = self.picks.choose(self.choices, offer);
        let held = Offer { candidate, ..offer };
        let [old, new] = [held, offer].map(|own| self.choices.candidate(own));
        if new.label != Label::NONE {
            self.ids += usize::from(self.cells_of(new.label) == 0);
            self.cells_of[new.label.index()] += 1;
        }
        if old.label != Label::NONE {
            self.cells_of[old.label.index()] -= 1;
            if self.cells_of(old.label) == 0 {
                self.ids -= 1;
                self.pieces.fallen.push(old.region);
            }
        }
        held
    }

    /// A place in the journal.
    pub fn mark(&self) -> usize {
        self.journal.len()
    }

    /// Takes back all since `mark`.
    pub fn undo(&mut self, mark: usize) {
        let fallen = self.pieces.fallen.len();
        while self.journal.len() > mark {
            match self.journal.pop() {
                Some(Edit::Chose(held)) => _ = self.choose(held),
                Some(Edit::Moved(cell, piece)) => self.put(cell, piece),
                Some(Edit::Began) | None => self.pieces.take_back(),
            }
        }
        self.pieces.fallen.truncate(fallen);
    }

    /// Keeps all that is in the journal, and hands `changed` each mixed cell of that.
    pub fn commit(&mut self, mut changed: impl FnMut(u32)) {
        for edit in self.journal.drain(..) {
            if let Edit::Chose(held) = edit {
                changed(held.mixed);
            }
        }
    }
}
