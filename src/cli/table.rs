//! Rows of text, laid out for a terminal, for Markdown or as CSV.

use super::failure::Failure;

/// Markdown's rule under the header needs this many characters in each column.
const MIN_WIDTH: usize = 3;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum TableStyle {
    #[default]
    Text,
    Markdown,
    Csv,
}

/// Lays out `rows`, of which the first is the header. The first `labels` columns are aligned to
/// the left, and the others, which hold numbers, to the right.
pub fn render(rows: &[Vec<String>], labels: usize, style: TableStyle) -> Result<Vec<u8>, Failure> {
    match style {
        TableStyle::Text => Ok(text(rows, labels).into_bytes()),
        TableStyle::Markdown => Ok(markdown(rows, labels).into_bytes()),
        TableStyle::Csv => comma_separated(rows),
    }
}

fn text(rows: &[Vec<String>], labels: usize) -> String {
    let widths = column_widths(rows);
    rows.iter()
        .map(|row| pad(row, &widths, labels).join("  ") + "\n")
        .collect()
}

fn markdown(rows: &[Vec<String>], labels: usize) -> String {
    let Some((header, body)) = rows.split_first() else {
        return String::new();
    };
    let widths = column_widths(rows);
    let line = |cells: &[String]| format!("| {} |\n", pad(cells, &widths, labels).join(" | "));

    // A colon at the end of a column's rule aligns it to the right.
    let mut rule = Vec::new();
    for (column, width) in widths.iter().enumerate() {
        let end = if column < labels { "-" } else { ":" };
        rule.push("-".repeat(width - 1) + end);
    }

    let mut table = line(header);
    table += &line(&rule);
    for row in body {
        table += &line(row);
    }
    table
}

fn comma_separated(rows: &[Vec<String>]) -> Result<Vec<u8>, Failure> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in rows {
        writer.write_record(row).map_err(Failure::error)?;
    }
    writer.into_inner().map_err(Failure::error)
}

fn column_widths(rows: &[Vec<String>]) -> Vec<usize> {
    let mut widths = vec![MIN_WIDTH; rows.first().map_or(0, Vec::len)];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.chars().count().max(*width);
        }
    }
    widths
}

fn pad(cells: &[String], widths: &[usize], labels: usize) -> Vec<String> {
    let mut padded = Vec::new();
    for (column, (cell, &width)) in cells.iter().zip(widths).enumerate() {
        if column < labels {
            padded.push(format!("{cell:<width$}"));
        } else {
            padded.push(format!("{cell:>width$}"));
        }
    }
    padded
}
