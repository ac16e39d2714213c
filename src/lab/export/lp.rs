//! The CPLEX LP format. Variable `n` is `xn`, as in OPB, and distances are `dn`.

use std::io::{self, Write};

use rustsat::types::{Clause, Lit};
use toposhrink_encodings::whole::Rise;

/// Some readers limit the length of a line.
const TERMS_PER_LINE: usize = 8;

/// Writes the sum of weighted literals, less the constant that negative ones add, which it returns.
fn sum(out: &mut impl Write, terms: impl Iterator<Item = (Lit, u64)>) -> io::Result<i128> {
    let mut constant = 0;
    for (count, (literal, weight)) in terms.enumerate() {
        let gap = if count > 0 && count % TERMS_PER_LINE == 0 {
            "\n  "
        } else {
            " "
        };
        write!(
            out,
            "{gap}{} {weight} x{}",
            if literal.is_pos() { '+' } else { '-' },
            literal.vidx() + 1
        )?;
        constant += if literal.is_pos() {
            0
        } else {
            i128::from(weight)
        };
    }
    Ok(constant)
}

/// Writes a model whose `costs` are all on positive literals.
pub(super) fn write(
    out: &mut impl Write,
    variables: u32,
    costs: &[(Lit, u64)],
    clauses: impl Iterator<Item = Clause>,
    rises: &[Rise],
) -> io::Result<()> {
    write!(out, "Minimize\n cost:")?;
    sum(
        out,
        costs
            .iter()
            .copied()
            .chain(costs.is_empty().then_some((Lit::positive(0), 0))),
    )?;
    writeln!(out, "\nSubject To")?;
    for (row, clause) in clauses.enumerate() {
        write!(out, " c{row}:")?;
        let constant = sum(out, clause.iter().map(|&literal| (literal, 1)))?;
        writeln!(out, " >= {}", 1 - constant)?;
    }
    for (row, rise) in rises.iter().enumerate() {
        write!(out, " r{row}: d{} - d{}", rise.to, rise.from)?;
        let constant = sum(
            out,
            rise.unless
                .iter()
                .map(|&literal| (literal, rise.bound as u64)),
        )?;
        writeln!(out, " >= {}", 1 - constant)?;
    }
    // Distances may be left continuous: whole ones fit wherever any do.
    let mut distances: Vec<_> = rises
        .iter()
        .flat_map(|rise| [(rise.from, rise.bound), (rise.to, rise.bound)])
        .collect();
    distances.sort_unstable();
    distances.dedup();
    writeln!(out, "Bounds")?;
    for (distance, bound) in distances.iter() {
        writeln!(out, " 0 <= d{distance} <= {}", bound - 1)?;
    }
    writeln!(out, "Binaries")?;
    for variable in 1..=variables {
        writeln!(out, " x{variable}")?;
    }
    writeln!(out, "End")
}
