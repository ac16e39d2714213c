//! What an outside solver answered.

use std::str::FromStr;

use rustc_hash::FxHashMap;

use crate::base::error::Error;

/// The values that an outside solver gave to the variables of an [`Export`](super::Export).
///
/// It is parsed from text in any of these forms:
/// - `v` lines, as SAT, MaxSAT and pseudo-Boolean solvers print them: `v 1 -2 3`, `v 101` or
///   `v x1 -x2 x3`. Without the `v`, a line of signed numbers is read likewise.
/// - lines that name a variable and then its value, such as `x3 1`, as in the solution files of
///   integer-program solvers. A variable that is left out is zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assignment {
    values: FxHashMap<u32, bool>,
    /// Whether it is a list, in which a missing tail means that it was cut short.
    pub(super) is_list: bool,
}

impl Assignment {
    /// The value of `variable`, counted from 1.
    pub(super) fn value(&self, variable: u32) -> bool {
        self.values.get(&variable) == Some(&true)
    }

    /// The highest variable mentioned.
    pub(super) fn highest(&self) -> u32 {
        self.values.keys().copied().max().unwrap_or(0)
    }

    fn set(&mut self, variable: u32, value: bool) -> Result<(), String> {
        match self.values.insert(variable, value) {
            Some(old) if old != value => Err(format!("variable {variable} is both true and false")),
            _ => Ok(()),
        }
    }

    fn read_list(&mut self, words: &[&str], is_only_list: bool) -> Result<(), String> {
        self.is_list = true;
        if let [bits] = words
            && is_only_list
            && bits.bytes().all(|bit| matches!(bit, b'0' | b'1'))
        {
            return (1..=u32::MAX)
                .zip(bits.bytes())
                .try_for_each(|(variable, bit)| self.set(variable, bit == b'1'));
        }
        for word in words.iter().filter(|word| **word != "0") {
            let name = word.strip_prefix(['-', '~']).unwrap_or(word);
            let variable = number(name.strip_prefix('x').unwrap_or(name));
            self.set(
                variable.ok_or_else(|| format!("{word:.40} is not a literal"))?,
                name.len() == word.len(),
            )?;
        }
        Ok(())
    }

    fn read_named(&mut self, words: &[&str]) -> Result<(), String> {
        // Some solvers start the line with an index.
        let named = |at: usize| Some((at, number(words.get(at)?.strip_prefix('x')?)?));
        let Some((at, variable)) = named(0).or_else(|| named(1).filter(|_| is_integer(words[0])))
        else {
            return Ok(());
        };
        let value = words.get(at + 1).and_then(|word| word.parse::<f64>().ok());
        let bit = [false, true]
            .into_iter()
            .find(|&bit| value.is_some_and(|v| (v - f64::from(bit)).abs() < 1e-4));
        self.set(
            variable,
            bit.ok_or_else(|| format!("x{variable} is given neither 0 nor 1"))?,
        )
    }
}

fn number(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|&variable| variable > 0)
}

fn is_integer(word: &str) -> bool {
    let digits = word.strip_prefix('-').unwrap_or(word);
    !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit())
}

/// The literals of a line that lists some.
fn list<'a>(words: &'a [&'a str]) -> Option<&'a [&'a str]> {
    match words {
        ["v", rest @ ..] => Some(rest),
        [_, ..] if words.iter().all(|word| is_integer(word)) => Some(words),
        _ => None,
    }
}

fn denies_an_answer(words: &[&str]) -> bool {
    let is_denial = |word: &&str| {
        ["UNSAT", "UNSATISFIABLE", "INFEASIBLE"]
            .iter()
            .any(|no| word.eq_ignore_ascii_case(no))
    };
    matches!(words, ["s", word, ..] | [word, ..] if is_denial(word))
}

/// Fails with [`Error::InvalidOption`], which names the line and its fault.
impl FromStr for Assignment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lines = text
            .trim_start_matches('\u{feff}')
            .lines()
            .take_while(|line| !line.starts_with("# Dual"));
        let lines: Vec<Vec<&str>> = lines
            .map(|line| line.split_whitespace().collect())
            .collect();
        let is_only_list = lines.iter().filter_map(|words| list(words)).count() == 1;
        let mut assignment = Self {
            values: FxHashMap::default(),
            is_list: false,
        };
        let mut has_header = false;
        for (number, words) in (1_u64..).zip(&lines) {
            // SCIP and CBC list no variable at all when every one is zero.
            has_header |= words
                .windows(2)
                .any(|pair| pair[0] == "objective" && pair[1].starts_with("value"));
            let read = match list(words) {
                Some(literals) => assignment.read_list(literals, is_only_list),
                None if denies_an_answer(words) => {
                    Err("the solver found that there is no solution".to_owned())
                }
                None => assignment.read_named(words),
            };
            read.map_err(|cause| Error::InvalidOption(format!("line {number}: {cause}")))?;
        }
        if assignment.values.is_empty() && !assignment.is_list && !has_header {
            return Err(Error::InvalidOption(
                "it gives no values: expected lines such as `v 1 -2 3` or `x3 1`".into(),
            ));
        }
        Ok(assignment)
    }
}
