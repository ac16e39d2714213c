//! The files in a folder that a run does not read, counted by kind.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

/// The kinds that are named. The rarest others are counted together.
const KINDS_SHOWN: usize = 8;

#[derive(Default)]
pub struct PassedOver(BTreeMap<String, usize>);

impl PassedOver {
    pub fn add(&mut self, kind: &str) {
        *self.0.entry(kind.to_owned()).or_default() += 1;
    }

    /// Counts a file whose extension is not that of a mask.
    pub fn add_by_extension(&mut self, path: &Path) {
        match path.extension() {
            Some(extension) => {
                self.add(&format!(".{}", extension.to_string_lossy().to_lowercase()))
            }
            None => self.add("with no extension"),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl fmt::Display for PassedOver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut kinds: Vec<_> = self.0.iter().collect();
        kinds.sort_by_key(|&(_, count)| Reverse(count));
        let rare = kinds.split_off(kinds.len().min(KINDS_SHOWN));
        let mut parts: Vec<_> = kinds
            .iter()
            .map(|(kind, count)| format!("{count} {kind}"))
            .collect();
        if !rare.is_empty() {
            parts.push(format!(
                "{} of other kinds",
                rare.iter().map(|&(_, count)| count).sum::<usize>()
            ));
        }
        let total: usize = self.0.values().sum();
        let plural = if total == 1 { "" } else { "s" };
        write!(f, "passed over {total} file{plural}: {}", parts.join(", "))
    }
}
