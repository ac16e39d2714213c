//! What an outside solver answered.

use std::str::FromStr;

use rustc_hash::FxHashMap;

use crate::base::error::Error;

/// How far from 0 or 1 an integer-program solver may leave a binary variable.
const INTEGRALITY_TOLERANCE: f64 = 1e-4;

/// The values that an outside solver gave to the variables of an [`Export`](super::Export).
///
/// It is parsed from text in any of these forms:
/// - `v` lines, as SAT, MaxSAT and pseudo-Boolean solvers print them: `v 1 -2 3`, `v 101` or
///   `v x1 -x2 x3`. Without the `v`, a line of signed numbers is read likewise.
/// - lines that name a variable and then its value, such as `x3 1`, as in the solution files of
///   integer-program solvers. A variable that is left out is zero.
/// - the table of columns that HiGHS writes in its pretty style.
///
/// Of several solutions, as a solver prints them while it improves, the last is taken.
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

    /// Reads one line.
    fn read_line(&mut self, words: &[&str], state: &mut ParserState) -> Result<(), String> {
        if denies_an_answer(words) {
            return Err("the solver found that there is no solution".to_owned());
        }
        match words {
            ["Columns"] => state.is_in_table = true,
            ["Rows"] => state.is_in_table = false,
            ["o" | "s" | "SAT", ..] => state.has_ended = true,
            [_, fields @ .., name] if state.is_in_table => return self.read_column(fields, name),
            _ => {
                return match listed_literals(words) {
                    Some(literals) => self.read_list(literals, state),
                    None => self.read_named(words),
                };
            }
        }
        Ok(())
    }

    /// Reads a line of literals or of bits, which may start a later solution.
    fn read_list(&mut self, literals: &[&str], state: &mut ParserState) -> Result<(), String> {
        let first = literals.first().and_then(|word| parse_literal(word));
        // Solvers set their solutions apart in different ways, and some not at all.
        let repeats = first.is_some_and(|(variable, _)| self.values.contains_key(&variable));
        let has_values = state.has_bit_strings || first.is_some();
        if has_values && (state.has_bit_strings || state.has_ended || repeats) {
            self.values.clear();
        }
        self.is_list = true;
        state.has_ended = literals.last() == Some(&"0");
        match literals {
            [bits] if state.has_bit_strings => self.read_bits(bits),
            _ => self.read_literals(literals),
        }
    }

    /// Reads a row of HiGHS's table, whose numbers are two bounds and then the value.
    fn read_column(&mut self, fields: &[&str], name: &str) -> Result<(), String> {
        let mut numbers = fields.iter().filter(|field| field.parse::<f64>().is_ok());
        self.read_named(&[name, numbers.nth(2).copied().unwrap_or_default()])
    }

    /// Reads a word such as `101`, which has a digit for each variable.
    fn read_bits(&mut self, bits: &str) -> Result<(), String> {
        for (variable, bit) in (1..=u32::MAX).zip(bits.bytes()) {
            self.set(variable, bit == b'1')?;
        }
        Ok(())
    }

    /// Reads words such as `3`, `-3`, `x3` and `~x3`. The `0` that ends a list is skipped.
    fn read_literals(&mut self, words: &[&str]) -> Result<(), String> {
        for word in words.iter().filter(|word| **word != "0") {
            let Some((variable, value)) = parse_literal(word) else {
                return Err(format!("{word:.40} is not a literal"));
            };
            self.set(variable, value)?;
        }
        Ok(())
    }

    /// Reads a line such as `x3 1`, and skips one that names no variable.
    fn read_named(&mut self, words: &[&str]) -> Result<(), String> {
        // Some solvers start the line with an index.
        let words = match words {
            [index, rest @ ..] if is_integer(index) => rest,
            _ => words,
        };
        let [name, rest @ ..] = words else {
            return Ok(());
        };
        let Some(variable) = name.strip_prefix('x').and_then(parse_variable) else {
            return Ok(());
        };

        match rest.first().and_then(|word| parse_bit(word)) {
            Some(value) => self.set(variable, value),
            None => Err(format!("x{variable} is given neither 0 nor 1")),
        }
    }
}

/// What the lines so far say about the next.
#[derive(Default)]
struct ParserState {
    /// Whether every list is one word of bits. Among other lists, a word such as 10 is a literal.
    has_bit_strings: bool,
    /// Whether the solution that has been read is over.
    has_ended: bool,
    is_in_table: bool,
}

/// The variable of a word such as `-3` or `x3`, and the value that it gives that.
fn parse_literal(word: &str) -> Option<(u32, bool)> {
    let negated = word.strip_prefix(['-', '~']);
    let name = negated.unwrap_or(word);
    let variable = parse_variable(name.strip_prefix('x').unwrap_or(name))?;
    Some((variable, negated.is_none()))
}

/// The number of a variable, which is at least 1.
fn parse_variable(digits: &str) -> Option<u32> {
    digits.parse().ok().filter(|&variable| variable > 0)
}

/// The truth value of a number that is nearly 0 or nearly 1.
fn parse_bit(word: &str) -> Option<bool> {
    let value: f64 = word.parse().ok()?;
    [false, true]
        .into_iter()
        .find(|&bit| (value - f64::from(bit)).abs() < INTEGRALITY_TOLERANCE)
}

fn is_bit_string(word: &str) -> bool {
    word.bytes().all(|bit| matches!(bit, b'0' | b'1'))
}

fn is_integer(word: &str) -> bool {
    let digits = word.strip_prefix('-').unwrap_or(word);
    !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit())
}

/// The literals of a line that lists some.
fn listed_literals<'a>(words: &'a [&'a str]) -> Option<&'a [&'a str]> {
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
    match words {
        ["Model", "status:", word, ..] | ["s", word, ..] if is_denial(word) => true,
        [word, ..] => is_denial(word),
        [] => false,
    }
}

/// Whether a line is the heading of a solution file of SCIP or CBC.
fn states_objective(words: &[&str]) -> bool {
    words
        .windows(2)
        .any(|pair| pair[0] == "objective" && pair[1].starts_with("value"))
}

/// Fails with [`Error::InvalidOption`], which names the line and its fault.
impl FromStr for Assignment {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        // HiGHS goes on to give the same variables their dual values.
        let lines: Vec<Vec<&str>> = text
            .trim_start_matches('\u{feff}')
            .lines()
            .take_while(|line| !line.starts_with("# Dual"))
            .map(|line| line.split_whitespace().collect())
            .collect();
        let mut lists = lines.iter().filter_map(|words| listed_literals(words));
        let mut state = ParserState {
            has_bit_strings: lists.all(|list| matches!(list, [word] if is_bit_string(word))),
            ..ParserState::default()
        };

        let mut assignment = Self {
            values: FxHashMap::default(),
            is_list: false,
        };
        for (number, words) in (1_u64..).zip(&lines) {
            assignment
                .read_line(words, &mut state)
                .map_err(|cause| Error::InvalidOption(format!("line {number}: {cause}")))?;
        }

        // SCIP and CBC list no variable at all when every one is zero.
        let is_silent = assignment.values.is_empty() && !assignment.is_list;
        if is_silent && !lines.iter().any(|words| states_objective(words)) {
            return Err(Error::InvalidOption(
                "it gives no values: expected lines such as `v 1 -2 3` or `x3 1`".into(),
            ));
        }
        Ok(assignment)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_solution_is_taken_however_they_are_set_apart() {
        let expected: Assignment = "v -1 2 3".parse().unwrap();
        for text in [
            "o 9\nv 100\no 4\nv 011",
            "v 100\nv 011",
            "v 1 -2\nv -3 0\nv -1\nc more\nv 2 3\nv 0",
            "v x1 -x2 -x3 x4\nv -x1 x2\nv x3\ns OPTIMUM FOUND",
        ] {
            assert_eq!(text.parse(), Ok(expected.clone()), "{text}");
        }
    }

    #[test]
    fn a_table_of_columns_gives_its_primal_values() {
        let table = "Columns\nIndex Status Lower Upper Primal Dual Type Name\n\
                     0 0 1 -0 Integer x1\n1 BS 0 1 1 0 x2\nRows\n0 1 inf 7 c0";
        let assignment: Assignment = table.parse().unwrap();
        assert_eq!(
            [1, 2].map(|variable| assignment.value(variable)),
            [false, true]
        );
        assert!(
            format!("{table}\nModel status: Infeasible")
                .parse::<Assignment>()
                .is_err()
        );
    }
}
