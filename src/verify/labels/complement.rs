//! The connected parts of what is not one label: its holes or cavities, and what lies round it.

use std::ops::Range;

use rustc_hash::FxHashMap;
use toposhrink_encodings::RegionId;

use super::euler::{self, AROUND, Beside};
use crate::image::labels::runs::{PerAxis, RunImage};
use crate::verify::sets::Sets;

/// A run of the label.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub row: u32,
    pub start: u32,
    pub end: u32,
    pub region: RegionId,
}

#[derive(Clone, Debug)]
pub struct Part {
    /// Whether it reaches the edge of the image. If not, it is a hole.
    pub is_open: bool,
    /// In a volume. That of a part which goes on beyond the image follows from the rest, and is 0.
    pub euler: i64,
    /// The regions of the label that share a face with it, in order.
    pub regions: Vec<RegionId>,
    pub first: PerAxis<usize>,
    /// The pixels of a hole.
    pub area: u64,
}

/// The parts of a complement in a box. Those that reach its edge are numbered in the order in which
/// they do.
#[derive(PartialEq, Eq)]
pub struct Division {
    /// The part of each gap there, in reading order.
    on_edge: Vec<usize>,
    /// Each one's number, its Euler characteristic, and the regions but 0 that it shares a face
    /// with.
    parts: Vec<(Option<usize>, i64, Vec<RegionId>)>,
}

/// A run of the complement.
struct Gap {
    columns: Range<i64>,
    /// Its member among the sets.
    member: usize,
    /// The regions to its left and its right.
    ends: [Option<RegionId>; 2],
}

/// The rows that are looked at, each with its runs of the label and of the complement.
struct Line {
    row: usize,
    spans: Range<usize>,
    gaps: Range<usize>,
}

/// The member of every gap that leads out of the image.
const BEYOND: usize = 0;
const NO_LINE: u32 = u32::MAX;

/// Finds the parts for one label after another.
pub struct Complement<'a> {
    image: &'a RunImage,
    connects_at_corners: bool,
    /// Whether the complement ends with the image.
    is_confined: bool,
    lines: Vec<Line>,
    gaps: Vec<Gap>,
    line_of_row: Vec<u32>,
}

impl<'a> Complement<'a> {
    pub fn new(image: &'a RunImage, connects_at_corners: bool) -> Self {
        Self {
            image,
            connects_at_corners,
            is_confined: false,
            lines: Vec::new(),
            gaps: Vec::new(),
            line_of_row: vec![NO_LINE; image.rows()],
        }
    }

    /// The parts round `spans`, which are in reading order. Unless `is_confined`, there are none
    /// for a label with no holes.
    pub fn parts(&mut self, spans: &[Span], is_confined: bool) -> Vec<Part> {
        // A hole has the label to its left and to its right.
        if !is_confined && spans.windows(2).all(|pair| pair[0].row != pair[1].row) {
            return Vec::new();
        }
        self.is_confined = is_confined;
        self.list_gaps(spans);
        let mut sets = self.connect();
        let has_holes = (1..=self.gaps.len())
            .zip(&self.gaps)
            .any(|(own, gap)| gap.member == own && sets.lowest(own) != BEYOND);
        let parts = if has_holes {
            self.describe(spans, &mut sets)
        } else {
            Vec::new()
        };
        self.clear();
        parts
    }

    /// How `spans` divide some `rows` of a box.
    pub fn division(&mut self, spans: &[Span], rows: &[usize]) -> Division {
        self.is_confined = true;
        self.add_lines(spans, rows);
        let mut sets = self.connect();
        let mut numbers = FxHashMap::default();
        let mut on_edge = Vec::new();
        for line in &self.lines {
            for gap in &self.gaps[line.gaps.clone()] {
                let ends = gap.ends.iter().filter(|end| end.is_none()).count();
                let times = ends + usize::from(self.image.is_on_edge(line.row));
                if times > 0 {
                    let next = numbers.len();
                    let number = *numbers.entry(sets.lowest(gap.member)).or_insert(next);
                    on_edge.extend(std::iter::repeat_n(number, times));
                }
            }
        }
        let mut parts = Vec::new();
        for part in self.describe(spans, &mut sets) {
            let [x, y, z] = part.first;
            let line = &self.lines[self.line_of_row[z * self.image.sides[1] + y] as usize];
            let gaps = &self.gaps[line.gaps.clone()];
            let first = &gaps[gaps.partition_point(|gap| gap.columns.end <= x as i64)];
            let number = numbers.get(&sets.lowest(first.member)).copied();
            let regions = part.regions.into_iter().filter(|&region| region.0 != 0);
            parts.push((number, part.euler, regions.collect()));
        }
        parts.sort_unstable();
        self.clear();
        Division { on_edge, parts }
    }

    fn clear(&mut self) {
        for line in self.lines.drain(..) {
            self.line_of_row[line.row] = NO_LINE;
        }
        self.gaps.clear();
    }

    /// The rows in the box of `spans`, and one round it. Those further off only repeat these.
    pub fn rows_round<'s>(&self, spans: impl Iterator<Item = &'s Span> + Clone) -> Vec<usize> {
        let [ys, zs] = [0, 1].map(|axis| {
            let places = (spans.clone()).map(|span| self.image.place_of(span.row as usize)[axis]);
            let end = places.clone().max().unwrap_or(0) + 2;
            places.min().unwrap_or(0).saturating_sub(1)..end.min(self.image.sides[axis + 1])
        });
        let height = self.image.sides[1];
        zs.flat_map(|z| ys.clone().map(move |y| z * height + y))
            .collect()
    }

    /// A row with none of the label leads out of the image, and so needs no line, unless the
    /// complement is confined.
    fn list_gaps(&mut self, spans: &[Span]) {
        let mut rows: Vec<usize> = if self.is_confined {
            self.rows_round(spans.iter())
        } else {
            spans.iter().map(|span| span.row as usize).collect()
        };
        rows.dedup();
        self.add_lines(spans, &rows);
    }

    fn add_lines(&mut self, spans: &[Span], rows: &[usize]) {
        let mut next = 0;
        for &row in rows {
            let count = spans[next..]
                .iter()
                .take_while(|span| span.row as usize == row)
                .count();
            self.add_line(row, spans, next..next + count);
            next += count;
        }
    }

    fn add_line(&mut self, row: usize, spans: &[Span], own: Range<usize>) {
        let margin = i64::from(!self.is_confined);
        let first_gap = self.gaps.len();
        let mut left: Option<&Span> = None;
        for right in spans[own.clone()].iter().map(Some).chain([None]) {
            let start = left.map_or(-margin, |span| span.end.into());
            let end = right.map_or(self.image.sides[0] as i64 + margin, |span| {
                span.start.into()
            });
            let leads_out = !self.is_confined && (left.is_none() || right.is_none());
            if start < end {
                self.gaps.push(Gap {
                    columns: start..end,
                    member: if leads_out {
                        BEYOND
                    } else {
                        self.gaps.len() + 1
                    },
                    ends: [left, right].map(|span| span.map(|span| span.region)),
                });
            }
            left = right;
        }
        self.line_of_row[row] = self.lines.len() as u32;
        self.lines.push(Line {
            row,
            spans: own,
            gaps: first_gap..self.gaps.len(),
        });
    }

    fn line_beside(&self, place: [usize; 2], step: [isize; 2]) -> Option<&Line> {
        let row = self.image.row_beside(place, step)?;
        self.lines.get(self.line_of_row[row] as usize)
    }

    /// The steps to the rows that share a face with a row and, with `corners`, to the others round
    /// it.
    fn steps(&self, corners: bool) -> impl Iterator<Item = [isize; 2]> {
        let steps = AROUND.into_iter().step_by(if corners { 1 } else { 2 });
        steps.filter(|step| self.image.is_volume || step[1] == 0)
    }

    fn connect(&self) -> Sets {
        let mut sets = Sets::new(self.gaps.len() + 1);
        let slack = i64::from(self.connects_at_corners);
        // A line whose two gaps both lead out has nothing to add.
        for line in self
            .lines
            .iter()
            .filter(|line| self.is_confined || line.gaps.len() > 2)
        {
            let place = self.image.place_of(line.row);
            for step in self.steps(self.connects_at_corners) {
                let own = &self.gaps[line.gaps.clone()];
                let Some(other) = self.line_beside(place, step) else {
                    for gap in own.iter().filter(|_| !self.is_confined) {
                        sets.unite(gap.member, BEYOND);
                    }
                    continue;
                };
                let mut others = &self.gaps[other.gaps.clone()];
                for gap in own {
                    let passed = others
                        .iter()
                        .take_while(|other| other.columns.end + slack <= gap.columns.start);
                    others = &others[passed.count()..];
                    for other in others
                        .iter()
                        .take_while(|other| other.columns.start < gap.columns.end + slack)
                    {
                        sets.unite(gap.member, other.member);
                    }
                }
            }
        }
        sets
    }

    fn describe(&self, spans: &[Span], sets: &mut Sets) -> Vec<Part> {
        let mut parts: Vec<Part> = Vec::new();
        let mut part_of_set = vec![usize::MAX; self.gaps.len() + 1];
        for line in &self.lines {
            let place = self.image.place_of(line.row);
            for gap in &self.gaps[line.gaps.clone()] {
                let set = sets.lowest(gap.member);
                if part_of_set[set] == usize::MAX {
                    part_of_set[set] = parts.len();
                    let first = [gap.columns.start.max(0) as usize, place[0], place[1]];
                    parts.push(Part {
                        is_open: set == BEYOND,
                        euler: 0,
                        regions: Vec::new(),
                        first,
                        area: 0,
                    });
                }
                let part = &mut parts[part_of_set[set]];
                for region in gap.ends.into_iter().flatten() {
                    if part.regions.last() != Some(&region) {
                        part.regions.push(region);
                    }
                }
                if set != BEYOND {
                    self.measure(gap, place, spans, part);
                }
            }
        }
        for part in &mut parts {
            part.regions.sort_unstable();
            part.regions.dedup();
        }
        parts
    }

    /// Adds `gap`, which lies in the row at `place`, to its `part`.
    fn measure(&self, gap: &Gap, place: [usize; 2], spans: &[Span], part: &mut Part) {
        let Range { start, end } = gap.columns;
        part.area += (end - start) as u64;
        if self.image.is_volume {
            let rows = AROUND.map(|step| {
                let gaps = self
                    .line_beside(place, step)
                    .map_or(&[][..], |line| &self.gaps[line.gaps.clone()]);
                let has = |x| {
                    gaps.get(gaps.partition_point(|gap| gap.columns.end <= x))
                        .is_some_and(|gap| gap.columns.start <= x)
                };
                Beside {
                    before: has(start - 1),
                    at: has(start),
                }
            });
            part.euler += euler::share(rows, self.connects_at_corners);
        }
        if !self.is_confined {
            return;
        }
        // A confined part may have a region only above or below it, as when both span the image.
        part.is_open |= gap.ends.contains(&None);
        for step in self.steps(false) {
            part.is_open |= self.image.row_beside(place, step).is_none();
            let others = self
                .line_beside(place, step)
                .map_or(&[][..], |line| &spans[line.spans.clone()]);
            let near = &others[others.partition_point(|span| i64::from(span.end) <= start)..];
            part.regions.extend(
                near.iter()
                    .take_while(|span| i64::from(span.start) < end)
                    .map(|span| span.region),
            );
        }
    }
}
