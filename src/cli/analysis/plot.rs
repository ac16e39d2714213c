//! Two persistence diagrams over each other, as SVG: a panel for each dimension.

use crate::metrics::bottleneck;
use crate::metrics::persistence::{Diagram, Interval};

/// A panel's side, and the space round it.
const SIDE: f64 = 320.0;
const MARGIN: f64 = 56.0;

/// Rings for the original, and dots that fit inside them for the small mask.
const ORIGINAL: &str = r##"r="5" fill="none" stroke="#0072b2" stroke-width="1.5""##;
const SMALL: &str = r##"r="2.5" fill="#d55e00""##;

pub fn diagrams(original: &Diagram, small: &Diagram) -> String {
    let panels = [
        ("Dimension 0", [&original.components[..], &small.components]),
        ("Dimension 1", [&original.loops[..], &small.loops]),
    ];
    let deaths = panels
        .iter()
        .flat_map(|(_, both)| both.iter().copied().flatten())
        .map(|interval| interval.1);
    let top = 1.05 * deaths.fold(2.0, f64::max);
    let width = 2.0 * SIDE + 3.0 * MARGIN;
    let height = SIDE + 2.0 * MARGIN;
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}""#
        ),
        r#" font-family="sans-serif" font-size="13" text-anchor="middle">"#.to_owned(),
        format!(r#"<rect width="{width}" height="{height}" fill="white"/>"#),
    ];
    for ((title, both), left) in panels.into_iter().zip([MARGIN, SIDE + 2.0 * MARGIN]) {
        lines.push(format!(r#"<g transform="translate({left} {MARGIN})">"#));
        lines.extend(axes(top));
        lines.extend(points(title, both, top));
        lines.push("</g>".to_owned());
    }
    lines.join("\n") + "\n</svg>\n"
}

fn text(x: f64, y: f64, words: impl std::fmt::Display) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}">{words}</text>"#)
}

fn circle(x: f64, y: f64, style: &str) -> String {
    format!(r#"<circle cx="{x:.1}" cy="{y:.1}" {style}/>"#)
}

/// The frame, the diagonal and the scales, which run from 0 to `top`.
fn axes(top: f64) -> Vec<String> {
    let mut lines = vec![
        format!(r#"<path d="M0 {SIDE}V0H{SIDE}V{SIDE}ZL{SIDE} 0" fill="none" stroke="gray"/>"#),
        text(SIDE / 2.0, SIDE + 38.0, "birth"),
        format!(
            r#"<g transform="rotate(-90)">{}</g>"#,
            text(-SIDE / 2.0, -36.0, "death")
        ),
    ];
    let step = (top / 2.5).ceil() / 2.0;
    for value in (0..)
        .map(|i| f64::from(i) * step)
        .take_while(|&value| value <= top)
    {
        let at = value / top * SIDE;
        lines.push(format!(
            r#"<path d="M{at:.1} {SIDE}v4M0 {:.1}h-4" stroke="gray"/>"#,
            SIDE - at
        ));
        lines.extend([
            text(at, SIDE + 18.0, value),
            text(-18.0, SIDE - at + 4.0, value),
        ]);
    }
    lines
}

/// The title, the legend and both masks' intervals.
fn points(title: &str, both: [&[Interval]; 2], top: f64) -> Vec<String> {
    let distance = bottleneck(both[0], both[1]);
    let mut lines = vec![text(
        SIDE / 2.0,
        -14.0,
        format_args!("{title}: bottleneck distance {distance:.4}"),
    )];
    for (intervals, (name, style, y)) in both.iter().zip([
        ("original", ORIGINAL, SIDE - 44.0),
        ("small", SMALL, SIDE - 24.0),
    ]) {
        lines.extend([
            circle(SIDE - 90.0, y, style),
            text(SIDE - 50.0, y + 4.0, name),
        ]);
        lines.extend(
            intervals
                .iter()
                .map(|(birth, death)| circle(birth / top * SIDE, SIDE - death / top * SIDE, style)),
        );
    }
    lines
}
