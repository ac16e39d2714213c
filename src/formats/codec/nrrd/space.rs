//! The fields of a NRRD header that place its samples.

use super::header::NrrdHeader;
use crate::formats::codec::payload;
use crate::formats::codec::placement::Placement;
use crate::formats::codec::world::{Vector, World, millimetres};
use crate::formats::error::{Fault, Result};

/// The vectors of a field such as `none (1,0,0) (0,1,0)`. `none` is an empty one.
fn vectors(header: &NrrdHeader, name: &str) -> Result<Vec<Vec<f64>>> {
    let text = header.get(name).unwrap_or_default().replace("none", "()");
    let parts = text
        .split(')')
        .map(str::trim)
        .filter(|part| !part.is_empty());
    parts
        .map(|part| payload::numbers(name, &part.replace(['(', ','], " ")))
        .collect()
}

fn vectors_text(vectors: &[Vec<f64>]) -> String {
    let text = |vector: &Vec<f64>| match &vector[..] {
        [] => "none".to_owned(),
        parts => format!("({})", payload::joined(parts).replace(' ', ",")),
    };
    payload::joined(vectors.iter().map(text))
}

/// The step along each axis. It is empty for an axis that does not run through space.
fn directions(header: &NrrdHeader) -> Result<Vec<Vec<f64>>> {
    let directions = vectors(header, "space directions")?;
    if !directions.is_empty() && directions.len() != header.sizes()?.len() {
        return Err(Fault::damaged(
            "it does not have a space direction for each axis",
        ));
    }
    Ok(directions)
}

/// For each axis, fastest first: X, Y and Z for the first three in space, and C for any other.
pub fn letters(header: &NrrdHeader) -> Result<Vec<char>> {
    let directions = directions(header)?;
    let kinds: Vec<_> = header
        .get("kinds")
        .unwrap_or_default()
        .split_whitespace()
        .collect();
    let is_spatial = |axis: usize| match (directions.get(axis), kinds.get(axis)) {
        (Some(direction), _) => !direction.is_empty(),
        (None, Some(kind)) => ["domain", "space", "???", "none"].contains(kind),
        (None, None) => true,
    };
    let mut of_space = "XYZ".chars();
    let letter = |axis| {
        if is_spatial(axis) {
            of_space.next().unwrap_or('T')
        } else {
            'C'
        }
    };
    Ok((0..header.sizes()?.len()).map(letter).collect())
}

/// The number that a field gives to `axis`, unless that is NaN.
fn of_axis(header: &NrrdHeader, name: &str, axis: usize) -> Option<f64> {
    let numbers = payload::numbers::<f64>(name, header.get(name)?).ok()?;
    numbers
        .get(axis)
        .copied()
        .filter(|number| number.is_finite())
}

/// An axis of a header that has no directions.
struct PlainAxis {
    /// Of the first sample.
    origin: f64,
    step: f64,
    /// The steps from the axis's minimum to its first sample.
    margin: f64,
}

impl PlainAxis {
    /// Nothing if the header gives it no step.
    fn of(header: &NrrdHeader, axis: usize) -> Option<Self> {
        let centers = header.get("centers").or(header.get("centerings"));
        let is_node = centers.unwrap_or_default().split_whitespace().nth(axis) == Some("node");
        let margin = if is_node { 0.0 } else { 0.5 };
        let min = of_axis(header, "axis mins", axis);
        let by_ends = || {
            let steps = *header.sizes().ok()?.get(axis)? as f64 - 1.0 + 2.0 * margin;
            Some((of_axis(header, "axis maxs", axis)? - min?) / steps)
        };
        let step = of_axis(header, "spacings", axis).or_else(by_ends);
        let step = step.filter(|step| step.is_normal())?;
        Some(Self {
            origin: min.map_or(0.0, |min| min + margin * step),
            step,
            margin,
        })
    }
}

pub fn spacing(header: &NrrdHeader, axis: usize) -> Option<f64> {
    match directions(header).ok()?.get(axis) {
        Some(direction) => Some(direction.iter().map(|part| part * part).sum::<f64>().sqrt()),
        None => Some(PlainAxis::of(header, axis)?.step.abs()),
    }
}

/// The length in millimetres of the unit at `place` in the field `name`, which is 1 if unknown.
fn unit(header: &NrrdHeader, name: &str, place: usize) -> f64 {
    let mut quoted = header
        .get(name)
        .unwrap_or_default()
        .split('"')
        .skip(1)
        .step_by(2);
    quoted.nth(place).and_then(millimetres).unwrap_or(1.0)
}

/// Its place in the world, and the axes of the file that run through space. A space that has no
/// anatomical name is taken for LPS, as ITK takes it.
pub fn world(header: &NrrdHeader) -> Result<Option<(World, Vec<usize>)>> {
    let directions = directions(header)?;
    if directions.is_empty() && header.get("spacings").or(header.get("axis maxs")).is_none() {
        return Ok(None);
    }
    let in_three = |vector: &Vec<f64>| -> Vector {
        [0, 1, 2].map(|part| vector.get(part).copied().unwrap_or(0.0))
    };
    let letters = letters(header)?;
    let axes: Vec<_> = (0..letters.len())
        .filter(|&axis| "XYZ".contains(letters[axis]))
        .collect();
    let mut world = World::UNIT;
    if directions.is_empty() {
        for (part, &axis) in axes.iter().enumerate() {
            if let Some(plain) = PlainAxis::of(header, axis) {
                let unit = unit(header, "units", axis);
                world.origin[part] = plain.origin * unit;
                world.steps[part][part] = plain.step * unit;
            }
        }
    } else {
        for (step, &axis) in world.steps.iter_mut().zip(&axes) {
            *step = in_three(&directions[axis]);
        }
        world.origin = vectors(header, "space origin")?
            .first()
            .map_or([0.0; 3], in_three);
        world = world.scaled(unit(header, "space units", 0));
    }

    let space = header.get("space").unwrap_or_default().to_lowercase();
    let is_any = |names: [&str; 2]| names.iter().any(|name| space.starts_with(name));
    let signs = if is_any(["right-anterior", "ras"]) {
        World::RAS
    } else if is_any(["left-anterior", "las"]) {
        [1.0, -1.0, 1.0]
    } else {
        [1.0; 3]
    };
    Ok(Some((world.mirrored(signs), axes)))
}

/// Gives a new header of so many `axes` its place. The first three are those of space.
pub fn describe(header: &mut NrrdHeader, axes: usize, world: World) {
    // ITK wants a flat image in a flat space.
    let is_flat = axes == 2
        && [world.origin, world.steps[0], world.steps[1]]
            .iter()
            .all(|vector| vector[2] == 0.0);
    let parts = if is_flat { 2 } else { 3 };
    let step = |axis: usize| {
        world
            .steps
            .get(axis)
            .map_or(Vec::new(), |step| step[..parts].to_vec())
    };
    if is_flat {
        header.set("space dimension", parts);
    } else {
        header.set("space", "left-posterior-superior");
    }
    header.set(
        "space directions",
        vectors_text(&Vec::from_iter((0..axes).map(step))),
    );
    header.set(
        "space origin",
        vectors_text(&[world.origin[..parts].to_vec()]),
    );
    header.set(
        "kinds",
        payload::joined((0..axes).map(|axis| if axis < 3 { "domain" } else { "list" })),
    );
}

/// Makes the header speak of cells, which lie at `placements` along its axes.
pub fn place(header: &mut NrrdHeader, placements: &[Placement]) -> Result<()> {
    let mut directions = directions(header)?;
    let parts = directions.iter().map(Vec::len).max().unwrap_or(0);
    let mut origin = vectors(header, "space origin")?
        .pop()
        .unwrap_or(vec![0.0; parts]);
    for (direction, placement) in directions.iter_mut().zip(placements) {
        let Placement { start, step } = placement.centred();
        for (part, origin) in direction.iter_mut().zip(&mut origin) {
            *origin += start * *part;
            *part *= step;
        }
    }
    if parts > 0 {
        header.set("space directions", vectors_text(&directions));
        header.set("space origin", vectors_text(&[origin]));
    }
    if parts == 0 {
        place_plain_axes(header, placements);
    }
    if let Some(text) = header.get("thicknesses") {
        let lengths = payload::numbers::<f64>("thicknesses", text)?
            .into_iter()
            .zip(placements);
        let scaled = lengths.map(|(length, placement)| length * placement.step);
        header.set("thicknesses", payload::joined(scaled));
    }
    Ok(())
}

fn place_plain_axes(header: &mut NrrdHeader, placements: &[Placement]) {
    let mut mins = Vec::new();
    let mut steps = Vec::new();
    for (axis, placement) in placements.iter().enumerate() {
        let Placement { start, step } = placement.centred();
        let plain = PlainAxis::of(header, axis);
        let min = |plain: &PlainAxis| plain.origin + (start - plain.margin * step) * plain.step;
        mins.push(plain.as_ref().map_or(f64::NAN, min));
        steps.push(plain.map_or(f64::NAN, |plain| plain.step * step));
    }
    if steps.iter().any(|step| !step.is_nan()) {
        header.remove("axis maxs");
        header.set("spacings", payload::joined(steps));
        header.set("axis mins", payload::joined(mins));
    }
}
