//! Two persistence diagrams over each other, as SVG: a panel for each dimension.

use std::fmt::Display;

use crate::metrics::bottleneck::bottleneck;
use crate::metrics::interval::Interval;
use crate::metrics::persistence::Diagram;

/// A panel's side, and the space round it.
const SIDE: f64 = 320.0;
const MARGIN: f64 = 56.0;
const WIDTH: f64 = 2.0 * SIDE + 3.0 * MARGIN;
const HEIGHT: f64 = SIDE + 2.0 * MARGIN;

/// The axes run to the latest death or to `MIN_RANGE`, times `HEADROOM`.
const MIN_RANGE: f64 = 2.0;
const HEADROOM: f64 = 1.05;

/// How far below a line the baseline of a text must lie for the text to be centred on it.
const BASELINE: f64 = 4.0;

/// How the intervals of one mask are drawn.
struct Series {
    name: &'static str,
    /// The attributes of its circles.
    marker: &'static str,
    legend_y: f64,
}

/// Rings for the original, and dots that fit inside them for the small mask.
const ORIGINAL: Series = Series {
    name: "original",
    marker: r##"r="5" fill="none" stroke="#0072b2" stroke-width="1.5""##,
    legend_y: SIDE - 44.0,
};
const SMALL: Series = Series {
    name: "small",
    marker: r##"r="2.5" fill="#d55e00""##,
    legend_y: SIDE - 24.0,
};

/// The intervals of both masks in one dimension.
struct DiagramPanel<'a> {
    title: &'static str,
    left: f64,
    original: &'a [Interval],
    small: &'a [Interval],
}

pub fn diagrams(original: &Diagram, small: &Diagram) -> String {
    let panels = [
        DiagramPanel {
            title: "Dimension 0",
            left: MARGIN,
            original: &original.components,
            small: &small.components,
        },
        DiagramPanel {
            title: "Dimension 1",
            left: SIDE + 2.0 * MARGIN,
            original: &original.loops,
            small: &small.loops,
        },
    ];

    // Both panels have one scale, so that they can be compared by eye.
    let deaths = panels
        .iter()
        .flat_map(|panel| panel.original.iter().chain(panel.small))
        .map(|&(_, death)| death);
    let top = HEADROOM * deaths.fold(MIN_RANGE, f64::max);

    let size = format!(r#"width="{WIDTH}" height="{HEIGHT}""#);
    let view = format!(r#"viewBox="0 0 {WIDTH} {HEIGHT}""#);
    let mut lines = vec![
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {size} {view}"#),
        r#" font-family="sans-serif" font-size="13" text-anchor="middle">"#.to_owned(),
        format!(r#"<rect {size} fill="white"/>"#),
    ];
    for panel in &panels {
        lines.extend(panel.draw(top));
    }
    lines.join("\n") + "\n</svg>\n"
}

impl DiagramPanel<'_> {
    fn draw(&self, top: f64) -> Vec<String> {
        let Self { title, left, .. } = self;
        let distance = bottleneck(self.original, self.small);
        let heading = format!("{title}: bottleneck distance {distance:.4}");

        let mut lines = vec![format!(r#"<g transform="translate({left} {MARGIN})">"#)];
        lines.extend(axes(top));
        lines.push(text(SIDE / 2.0, -14.0, heading));
        lines.extend(ORIGINAL.draw(self.original, top));
        lines.extend(SMALL.draw(self.small, top));
        lines.push("</g>".to_owned());
        lines
    }
}

impl Series {
    /// Its entry in the legend, and a marker for each interval.
    fn draw(&self, intervals: &[Interval], top: f64) -> Vec<String> {
        let mut lines = vec![
            circle(SIDE - 90.0, self.legend_y, self.marker),
            text(SIDE - 50.0, self.legend_y + BASELINE, self.name),
        ];
        for (birth, death) in intervals {
            // In SVG, y grows downwards.
            let x = birth / top * SIDE;
            let y = SIDE - death / top * SIDE;
            lines.push(circle(x, y, self.marker));
        }
        lines
    }
}

/// The frame, the diagonal and the scales, which run from 0 to `top`.
fn axes(top: f64) -> Vec<String> {
    let death_label = text(-SIDE / 2.0, -36.0, "death");
    let mut lines = vec![
        format!(r#"<path d="M0 {SIDE}V0H{SIDE}V{SIDE}ZL{SIDE} 0" fill="none" stroke="gray"/>"#),
        text(SIDE / 2.0, SIDE + 38.0, "birth"),
        format!(r#"<g transform="rotate(-90)">{death_label}</g>"#),
    ];

    // The step is the smallest multiple of a half of which five reach the top.
    let step = (top / 2.5).ceil() / 2.0;
    let ticks = (0..).map(|tick| f64::from(tick) * step);
    for value in ticks.take_while(|&value| value <= top) {
        let x = value / top * SIDE;
        let y = SIDE - x;
        lines.push(format!(
            r#"<path d="M{x:.1} {SIDE}v4M0 {y:.1}h-4" stroke="gray"/>"#
        ));
        lines.push(text(x, SIDE + 18.0, value));
        lines.push(text(-18.0, y + BASELINE, value));
    }
    lines
}

fn text(x: f64, y: f64, words: impl Display) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}">{words}</text>"#)
}

fn circle(x: f64, y: f64, attributes: &str) -> String {
    format!(r#"<circle cx="{x:.1}" cy="{y:.1}" {attributes}/>"#)
}
