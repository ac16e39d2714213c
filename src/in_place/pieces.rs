//! Which objects each connected piece of the small image has cells of, and so which are whole.
//!
//! It knows no geometry: the board says which cells enter and leave which pieces.

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use crate::image::labels::numbers::Label;

/// A region of the small image.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PieceId(pub u32);

impl PieceId {
    /// That of the background, and of the rim.
    pub const NONE: Self = Self(0);
}

/// A set of numbers, of which only a sole member can be named.
#[derive(Clone, Copy, Default)]
struct Tally {
    count: u32,
    xor: u32,
}

impl Tally {
    #[inline]
    fn toggle(&mut self, member: u32, is_added: bool) {
        self.count = if is_added {
            self.count + 1
        } else {
            self.count - 1
        };
        self.xor ^= member;
    }

    #[inline]
    fn sole(self) -> Option<u32> {
        (self.count == 1).then_some(self.xor)
    }
}

#[derive(Clone, Copy)]
struct Piece {
    label: Label,
    cells: u32,
    objects: Tally,
}

pub struct Pieces<'a> {
    is_object: &'a [bool],
    pieces: Vec<Piece>,
    /// By region, the pieces that an object has cells in.
    of_object: Vec<Tally>,
    /// The cells that each object has in each piece, if any.
    cells: FxHashMap<(PieceId, RegionId), u32>,
    /// How many objects are whole.
    pub whole: usize,
    /// Those that have ceased to be since this was last emptied. Some may be whole again.
    pub fallen: Vec<RegionId>,
}

impl<'a> Pieces<'a> {
    /// Pieces with these `labels` and no cells yet. The first is [`PieceId::NONE`].
    pub fn new(is_object: &'a [bool], labels: &[Label]) -> Self {
        let mut pieces = Self {
            is_object,
            pieces: Vec::with_capacity(labels.len()),
            of_object: vec![Tally::default(); is_object.len()],
            cells: FxHashMap::default(),
            whole: 0,
            fallen: Vec::new(),
        };
        for &label in labels {
            pieces.begin(label);
        }
        pieces
    }

    /// A new piece, with no cells yet.
    pub fn begin(&mut self, label: Label) -> PieceId {
        let objects = Tally::default();
        self.pieces.push(Piece {
            label,
            cells: 0,
            objects,
        });
        PieceId(self.pieces.len() as u32 - 1)
    }

    /// Forgets the latest piece, which has no cells.
    pub fn take_back(&mut self) {
        self.pieces.pop();
    }

    /// Puts so many `cells` that stand for `region` in `piece`.
    #[inline]
    pub fn enter(&mut self, piece: PieceId, region: RegionId, cells: u32) {
        if piece == PieceId::NONE {
            return;
        }
        self.pieces[piece.0 as usize].cells += cells;
        if self.is_object[region.index()] {
            let own = self.cells.entry((piece, region)).or_default();
            *own += cells;
            if *own == cells {
                self.link(piece, region, true);
            }
        }
    }

    /// Takes one out.
    #[inline]
    pub fn leave(&mut self, piece: PieceId, region: RegionId) {
        if piece == PieceId::NONE {
            return;
        }
        self.pieces[piece.0 as usize].cells -= 1;
        if let Some(own) = self.cells.get_mut(&(piece, region)) {
            *own -= 1;
            if *own == 0 {
                self.cells.remove(&(piece, region));
                self.link(piece, region, false);
            }
        }
    }

    /// Books that `object` has come to be in `piece`, or has ceased to.
    fn link(&mut self, piece: PieceId, object: RegionId, is_added: bool) {
        let mut tally = self.pieces[piece.0 as usize].objects;
        let before = tally;
        tally.toggle(object.0, is_added);
        // Besides this object, only one that had or now has the piece to itself can be affected.
        let other = if is_added { before } else { tally }.sole().map(RegionId);
        let affected = [Some(object), other];
        let was_whole = affected.map(|own| own.is_some_and(|own| self.is_whole(own)));
        self.pieces[piece.0 as usize].objects = tally;
        self.of_object[object.index()].toggle(piece.0, is_added);
        for (own, was_whole) in affected.into_iter().flatten().zip(was_whole) {
            let is_whole = self.is_whole(own);
            self.whole = self.whole + usize::from(is_whole) - usize::from(was_whole);
            if was_whole && !is_whole {
                self.fallen.push(own);
            }
        }
    }

    #[inline]
    pub fn is_whole(&self, object: RegionId) -> bool {
        let piece = self.of_object[object.index()].sole();
        piece.is_some_and(|piece| self.pieces[piece as usize].objects.count == 1)
    }

    /// The pieces that `object` has cells in.
    #[inline]
    pub fn count_of(&self, object: RegionId) -> u32 {
        self.of_object[object.index()].count
    }

    #[inline]
    pub fn label(&self, piece: PieceId) -> Label {
        self.pieces[piece.0 as usize].label
    }

    #[inline]
    pub fn size(&self, piece: PieceId) -> u32 {
        self.pieces[piece.0 as usize].cells
    }

    /// The cells of `piece` that stand for `object`.
    #[inline]
    pub fn cells_of(&self, piece: PieceId, object: RegionId) -> u32 {
        self.cells.get(&(piece, object)).copied().unwrap_or(0)
    }

    /// The object that has `piece` to itself, if one does.
    #[inline]
    pub fn owner(&self, piece: PieceId) -> Option<RegionId> {
        self.pieces[piece.0 as usize].objects.sole().map(RegionId)
    }

    /// The same, if that is whole.
    #[inline]
    pub fn whole_owner(&self, piece: PieceId) -> Option<RegionId> {
        self.owner(piece).filter(|&owner| self.count_of(owner) == 1)
    }

    /// Whether `piece` has cells of an object other than `region`.
    #[inline]
    pub fn is_foreign(&self, piece: PieceId, region: RegionId) -> bool {
        let objects = self.pieces[piece.0 as usize].objects;
        objects.count > 0 && objects.sole() != Some(region.0)
    }
}
