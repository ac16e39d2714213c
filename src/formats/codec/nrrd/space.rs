//! The fields of a NRRD header that place its samples.

use super::header::NrrdHeader;
use super::plain::PlainAxis;
use crate::formats::codec::payload;
use crate::formats::codec::placement::Placement;
use crate::formats::codec::world::{Vector, World, length, millimetres};
use crate::formats::error::{Fault, Result};

/// The most coordinates that the format lets a point have.
const MOST_PARTS: usize = 8;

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

/// The steps as the header has them. One is empty for an axis that does not run through space.
fn given_directions(header: &NrrdHeader) -> Result<Vec<Vec<f64>>> {
    let directions = vectors(header, "space directions")?;
    if !directions.is_empty() && directions.len() != header.sizes()?.len() {
        return Err(Fault::damaged(
            "it does not have a space direction for each axis",
        ));
    }
    Ok(directions)
}

fn in_three(vector: &[f64]) -> Vector {
    [0, 1, 2].map(|part| vector.get(part).copied().unwrap_or(0.0))
}

/// The step along each axis of a header that has a space, with any that is missing or zero as
/// other programs read it. Empty if it has no space.
fn directions(header: &NrrdHeader) -> Result<Vec<Vec<f64>>> {
    let mut directions = given_directions(header)?;
    let axes = spatial_axes(header)?;
    if directions.is_empty() {
        let origin = vectors(header, "space origin")?.pop();
        let by_name = || named_parts(header).filter(|_| !has_plain_axes(header));
        let Some(parts) = origin.map(|origin| origin.len()).or_else(by_name) else {
            return Ok(directions);
        };
        directions = vec![Vec::new(); header.sizes()?.len()];
        for (own, &axis) in axes.iter().enumerate().take(parts) {
            let plain = PlainAxis::of(header, axis);
            directions[axis] = vec![0.0; parts];
            // ITK lays an axis that has no step along that of LPS, whatever the space.
            directions[axis][own] = if plain.is_given {
                plain.step
            } else {
                signs(header)[own]
            };
        }
    }
    for (step, &axis) in spanned(&directions, &axes).steps.iter().zip(&axes) {
        if directions[axis].iter().any(|part| part.is_normal()) {
            continue;
        }
        for (part, completed) in directions[axis].iter_mut().zip(step) {
            *part = *completed;
        }
    }
    Ok(directions)
}

/// How many coordinates a point has, if the header names a space.
fn named_parts(header: &NrrdHeader) -> Option<usize> {
    let Some(space) = header.get("space") else {
        let parts = header.get("space dimension")?.parse().ok()?;
        return (1..=MOST_PARTS).contains(&parts).then_some(parts);
    };
    let space = space.to_lowercase();
    let has_time = space.ends_with("time") || ["rast", "last", "lpst"].contains(&space.as_str());
    Some(3 + usize::from(has_time))
}

/// Whether it places its axes one by one, and not in a space.
fn has_plain_axes(header: &NrrdHeader) -> bool {
    let fields = ["spacings", "axis mins", "axis maxs"];
    fields.iter().any(|name| header.get(name).is_some())
}

/// What turns the coordinates of its space into those of LPS, and back.
fn signs(header: &NrrdHeader) -> Vector {
    let space = header.get("space").unwrap_or_default().to_lowercase();
    let is_any = |names: [&str; 2]| names.iter().any(|name| space.starts_with(name));
    if is_any(["right-anterior", "ras"]) {
        World::RAS
    } else if is_any(["left-anterior", "las"]) {
        [1.0, -1.0, 1.0]
    } else {
        [1.0; 3]
    }
}

/// The world at zero in which `axes` run along their `directions`.
fn spanned(directions: &[Vec<f64>], axes: &[usize]) -> World {
    let step = |own: usize| axes.get(own).map(|&axis| in_three(&directions[axis]));
    let world = World {
        steps: [0, 1, 2].map(|own| step(own).unwrap_or_default()),
        ..World::UNIT
    };
    world.completed()
}

/// The axes that are x, y and z, as far as it has them.
fn spatial_axes(header: &NrrdHeader) -> Result<Vec<usize>> {
    let letters = letters(header)?;
    let axes = (0..letters.len()).filter(|&axis| "XYZ".contains(letters[axis]));
    Ok(axes.collect())
}

/// For each axis, fastest first: X, Y and Z for the first three in space, and C for any other.
pub fn letters(header: &NrrdHeader) -> Result<Vec<char>> {
    let directions = given_directions(header)?;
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

/// In the unit of x.
pub fn spacing(header: &NrrdHeader, axis: usize) -> Option<f64> {
    let first = *spatial_axes(header).ok()?.first()?;
    match directions(header).ok()?.get(axis) {
        Some(direction) => {
            let units = space_units(header);
            let step = in_three(direction);
            Some(length(
                [0, 1, 2].map(|part| step[part] * (units[part] / units[0])),
            ))
        }
        None => {
            let scale = unit(header, "units", axis) / unit(header, "units", first);
            Some(PlainAxis::of(header, axis).step * scale)
        }
    }
}

/// The length in millimetres of the unit of each coordinate. One that is not named is the first's.
fn space_units(header: &NrrdHeader) -> Vector {
    let named = header
        .get("space units")
        .unwrap_or_default()
        .matches('"')
        .count()
        / 2;
    [0, 1, 2].map(|part| unit(header, "space units", if part < named { part } else { 0 }))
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
    if directions.is_empty() && !has_plain_axes(header) {
        return Ok(None);
    }
    let axes = spatial_axes(header)?;
    let mut world = World::UNIT;
    if directions.is_empty() {
        for (part, &axis) in axes.iter().enumerate() {
            let plain = PlainAxis::of(header, axis);
            let unit = unit(header, "units", axis);
            world.origin[part] = plain.origin * unit;
            world.steps[part][part] = plain.step * unit;
        }
    } else {
        world = spanned(&directions, &axes);
        let origin = vectors(header, "space origin")?.pop().unwrap_or_default();
        world.origin = in_three(&origin);
        world = world.mirrored(space_units(header));
    }
    Ok(Some((world.mirrored(signs(header)), axes)))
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
        if header.get("space directions").is_none() {
            // The directions take the place of these, and no axis may have both.
            for name in ["spacings", "axis mins", "axis maxs", "units"] {
                header.remove(name);
            }
        }
        header.set("space directions", vectors_text(&directions));
        header.set("space origin", vectors_text(&[origin]));
    } else {
        place_plain_axes(header, placements)?;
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

fn place_plain_axes(header: &mut NrrdHeader, placements: &[Placement]) -> Result<()> {
    let mut mins = Vec::new();
    let mut steps = Vec::new();
    for (axis, (placement, letter)) in placements.iter().zip(letters(header)?).enumerate() {
        let Placement { start, step } = placement.centred();
        let plain = Some(PlainAxis::of(header, axis)).filter(|own| own.is_given || letter != 'C');
        let min = |plain: &PlainAxis| plain.origin + (start - plain.margin * step) * plain.step;
        mins.push(plain.as_ref().map_or(f64::NAN, min));
        steps.push(plain.map_or(f64::NAN, |plain| plain.step * step));
    }
    header.remove("axis maxs");
    header.set("spacings", payload::joined(steps));
    header.set("axis mins", payload::joined(mins));
    Ok(())
}
