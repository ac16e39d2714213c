//! The CPLEX LP format. Variable `n` is `xn`, as in OPB, and distances are `dn`.

use std::io::{self, Write};

use rustsat::types::{Clause, Lit};
use toposhrink_encodings::whole::Rise;

/// Some readers limit the length of a line.
const TERMS_PER_LINE: usize = 8;

/// Writes a model whose `costs` are all on positive literals.
pub(super) fn write(
    out: &mut impl Write,
    variables: u32,
    costs: &[(Lit, u64)],
    clauses: impl Iterator<Item = Clause>,
    rises: &[Rise],
) -> io::Result<()> {
    write!(out, "Minimize\n cost:")?;
    if costs.is_empty() {
        // An objective needs a term.
        write_sum(out, [(Lit::positive(0), 0)])?;
    } else {
        write_sum(out, costs.iter().copied())?;
    }

    writeln!(out, "\nSubject To")?;
    for (row, clause) in clauses.enumerate() {
        write!(out, " c{row}:")?;
        write_at_least_one(out, &clause, 1)?;
    }
    for (row, rise) in rises.iter().enumerate() {
        // The bound is the big M: any true literal outweighs the difference of two distances.
        write!(out, " r{row}: d{} - d{}", rise.to, rise.from)?;
        write_at_least_one(out, &rise.unless, rise.bound as u64)?;
    }

    writeln!(out, "Bounds")?;
    write_bounds(out, rises)?;

    writeln!(out, "Binaries")?;
    for variable in 1..=variables {
        writeln!(out, " x{variable}")?;
    }
    writeln!(out, "End")
}

/// Ends a row with `literals`, each times `weight`, and requires the row's sum to be at least one.
fn write_at_least_one(out: &mut impl Write, literals: &Clause, weight: u64) -> io::Result<()> {
    let constant = write_sum(out, literals.iter().map(|&literal| (literal, weight)))?;
    writeln!(out, " >= {}", 1 - constant)
}

/// Writes the sum of weighted literals, less the constant that negative ones add, which it returns.
fn write_sum(
    out: &mut impl Write,
    terms: impl IntoIterator<Item = (Lit, u64)>,
) -> io::Result<i128> {
    let mut constant = 0;
    for (count, (literal, weight)) in terms.into_iter().enumerate() {
        let starts_line = count > 0 && count % TERMS_PER_LINE == 0;
        let gap = if starts_line { "\n  " } else { " " };
        let sign = if literal.is_pos() { '+' } else { '-' };
        write!(out, "{gap}{sign} {weight} x{}", literal.vidx() + 1)?;

        // The negation of x is 1 - x.
        if literal.is_neg() {
            constant += i128::from(weight);
        }
    }
    Ok(constant)
}

/// Bounds each distance once. They may be left continuous: whole ones fit wherever any do.
fn write_bounds(out: &mut impl Write, rises: &[Rise]) -> io::Result<()> {
    let mut distances: Vec<_> = rises
        .iter()
        .flat_map(|rise| [(rise.from, rise.bound), (rise.to, rise.bound)])
        .collect();
    distances.sort_unstable();
    distances.dedup();

    for (distance, bound) in distances {
        writeln!(out, " 0 <= d{distance} <= {}", bound - 1)?;
    }
    Ok(())
}
