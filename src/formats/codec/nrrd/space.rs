//! The fields of a NRRD header that place its samples.

use super::header::NrrdHeader;
use crate::formats::codec::payload;
use crate::formats::codec::placement::Placement;
use crate::formats::codec::world::{Vector, World};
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

pub fn spacing(header: &NrrdHeader, axis: usize) -> Option<f64> {
    match directions(header).ok()?.get(axis) {
        Some(direction) => Some(direction.iter().map(|part| part * part).sum::<f64>().sqrt()),
        None => payload::numbers::<f64>("spacings", header.get("spacings")?)
            .ok()?
            .get(axis)
            .map(|spacing| spacing.abs()),
    }
}

/// Its place in the world, and the axes of the file that run through space. A space that has no
/// anatomical name is taken for LPS, as ITK takes it.
pub fn world(header: &NrrdHeader) -> Result<Option<(World, Vec<usize>)>> {
    let directions = directions(header)?;
    if directions.is_empty() && header.get("spacings").is_none() {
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
    for (step, &axis) in world.steps.iter_mut().zip(&axes) {
        let spacing = spacing(header, axis).filter(|spacing| spacing.is_normal());
        *step = directions
            .get(axis)
            .map_or(step.map(|part| part * spacing.unwrap_or(1.0)), in_three);
    }
    world.origin = vectors(header, "space origin")?
        .first()
        .map_or([0.0; 3], in_three);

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
pub fn describe(header: &mut NrrdHeader, axes: usize, world: Option<World>) {
    if let Some(world) = world {
        let step = |axis: usize| {
            world
                .steps
                .get(axis)
                .map_or(Vec::new(), |step| step.to_vec())
        };
        header.set("space", "left-posterior-superior");
        header.set(
            "space directions",
            vectors_text(&Vec::from_iter((0..axes).map(step))),
        );
        header.set("space origin", vectors_text(&[world.origin.to_vec()]));
    }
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
    for name in ["spacings", "thicknesses"] {
        if let Some(text) = header.get(name) {
            let lengths = payload::numbers::<f64>(name, text)?
                .into_iter()
                .zip(placements);
            header.set(
                name,
                payload::joined(lengths.map(|(length, placement)| length * placement.step)),
            );
        }
    }
    Ok(())
}
