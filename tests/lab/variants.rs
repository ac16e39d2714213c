//! Every combination of the parts that can be swapped.

use toposhrink::lab::{Encoding, Search, Solver};
use toposhrink::{Border, Options};

/// The encodings that write the whole image as one formula.
pub fn whole() -> impl Iterator<Item = Encoding> {
    Encoding::ALL
        .iter()
        .copied()
        .filter(|&encoding| encoding != Encoding::Lazy)
}

pub fn solvers() -> impl Iterator<Item = Solver> {
    Solver::ALL
        .iter()
        .copied()
        .filter(|&solver| Options::factor(1).solver(solver).validate().is_ok())
}

/// `options` with each encoding, search and solver that suits `border`, and that variant's name.
pub fn all(options: &Options, border: Border) -> Vec<(String, Options)> {
    let suits = |&&encoding: &&Encoding| {
        Options::factor(1)
            .border(border)
            .encoding(encoding)
            .validate()
            .is_ok()
    };
    let mut variants = Vec::new();
    for &encoding in Encoding::ALL.iter().filter(suits) {
        for (&search, solver) in Search::ALL
            .iter()
            .flat_map(|search| solvers().map(move |solver| (search, solver)))
        {
            let options = options
                .clone()
                .encoding(encoding)
                .search(search)
                .solver(solver);
            variants.push((format!("{encoding} {search} {solver}"), options));
        }
    }
    variants
}
