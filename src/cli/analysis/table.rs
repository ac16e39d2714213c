//! Rows of text, laid out for a terminal, for Markdown or as CSV.

use crate::cli::failure::Failure;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Style {
    #[default]
    Text,
    Markdown,
    Csv,
}

/// Lays out `rows`, of which the first is the header. The first `labels` columns are aligned to
/// the left, and the others, which hold numbers, to the right.
pub fn render(rows: &[Vec<String>], labels: usize, style: Style) -> Result<Vec<u8>, Failure> {
    if style == Style::Csv {
        let mut writer = csv::Writer::from_writer(Vec::new());
        rows.iter()
            .try_for_each(|row| writer.write_record(row))
            .map_err(Failure::error)?;
        return writer.into_inner().map_err(Failure::error);
    }
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .fold(3, usize::max)
    };
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |cells: &[String]| {
        let pad = |(column, (cell, &width)): (usize, (&String, &usize))| {
            if column < labels {
                format!("{cell:<width$}")
            } else {
                format!("{cell:>width$}")
            }
        };
        let cells: Vec<String> = cells.iter().zip(&widths).enumerate().map(pad).collect();
        if style == Style::Markdown {
            format!("| {} |\n", cells.join(" | "))
        } else {
            cells.join("  ") + "\n"
        }
    };
    let mut lines: Vec<String> = rows.iter().map(|row| line(row)).collect();
    if style == Style::Markdown && !lines.is_empty() {
        let rule = |(column, width): (usize, &usize)| {
            "-".repeat(width - 1) + if column < labels { "-" } else { ":" }
        };
        lines.insert(
            1,
            line(&widths.iter().enumerate().map(rule).collect::<Vec<_>>()),
        );
    }
    Ok(lines.concat().into_bytes())
}
