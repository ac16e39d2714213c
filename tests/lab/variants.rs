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

/// The solvers that this build has.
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
        for &search in Search::ALL {
            for solver in solvers() {
                let name = format!("{encoding} {search} {solver}");
                let options = options.clone().encoding(encoding).search(search);
                variants.push((name, options.solver(solver)));
            }
        }
    }
    variants
}
