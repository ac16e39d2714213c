//! Sifting what an input says about itself for what is true of one output.
//!
//! A name, a colour or a tag goes to an output only if it holds there and has a place there. All
//! others are named in a note.

/// The words by which the key of a tag or of a column says that it counts pixels.
const OF_COUNTS: &str = "count counts histogram npix npixels statistics";
/// The words by which a key says that it explains values.
const OF_VALUES: &str = "categories category class classes code codes color colormap colors colour \
    colours flag id ids label labels layer layers legend lut meanings mitk names nodata offset \
    palette range scale segment segments units valid value values";
/// What a key has in it, however its words are joined, if it gives the size of a pixel.
const OF_PIXEL_SIZES: &str = "cellsize pixdim pixelsize resolution spacing voxelsize";
/// The words by which a key says who made the image, whatever numbers its text has.
const OF_CREDIT: &str = "artist author citation copyright licence license";
/// How the keys start that programs add by themselves, and that nobody would miss.
const OF_PROGRAMS: [&str; 7] = [
    "AREA_OR_POINT",
    "Creation Time",
    "date:",
    "DateTime",
    "HostComputer",
    "ITK_",
    "Software",
];

/// A note names at most so many tags.
const MOST_NAMED: usize = 4;

/// What something speaks of, and so when it stops being true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    /// The image as a whole.
    Image,
    /// What each value stands for.
    Values,
    /// Each slice or band.
    Slices,
    /// How many pixels there are, or where one lies.
    Pixels,
}

/// What one output is, and what has been dropped for it so far.
pub struct Sieve {
    /// Whether the output has a place for what is now sifted.
    pub has_place: bool,
    has_own_values: bool,
    has_own_slices: bool,
    /// Why, whether it is a tag, and what.
    dropped: Vec<(&'static str, bool, String)>,
}

impl Sieve {
    pub fn new(has_own_values: bool, has_own_slices: bool) -> Self {
        Self {
            has_place: true,
            has_own_values,
            has_own_slices,
            dropped: Vec::new(),
        }
    }

    fn objection(&self, subject: Subject) -> Option<&'static str> {
        match subject {
            Subject::Pixels => Some("true only of the input's pixels"),
            Subject::Values if !self.has_own_values => Some("the values are not the input's"),
            Subject::Slices if !self.has_own_slices => Some("the slices are not the input's"),
            _ if !self.has_place => Some("this output has no place for that"),
            _ => None,
        }
    }

    /// Whether the output gets something of which no note need speak.
    pub fn allows(&self, subject: Subject) -> bool {
        self.objection(subject).is_none()
    }

    /// Whether the output gets `what`, which is noted if not.
    pub fn keeps(&mut self, what: &str, subject: Subject) -> bool {
        self.judge(what, false, subject)
    }

    /// The same for a tag that anybody may have written.
    pub fn keeps_tag(&mut self, key: &str, text: &str) -> bool {
        let bare = key.trim_start_matches("TIFFTAG_").to_ascii_lowercase();
        let is_of = |start: &&str| bare.starts_with(&start.to_ascii_lowercase());
        if OF_PROGRAMS.iter().any(is_of) {
            return self.has_place;
        }
        if bare.starts_with("statistics_") {
            return self.keeps("the statistics", Subject::Pixels);
        }
        self.keeps_tag_of(key, subject_of(key, text))
    }

    /// The same for a tag whose `subject` is known.
    pub fn keeps_tag_of(&mut self, key: &str, subject: Subject) -> bool {
        let key = key.replace(char::is_control, " ");
        self.judge(&format!("{key:.40}"), true, subject)
    }

    fn judge(&mut self, what: &str, is_tag: bool, subject: Subject) -> bool {
        let Some(why) = self.objection(subject) else {
            return true;
        };
        self.dropped.push((why, is_tag, what.to_owned()));
        false
    }

    /// A note for each reason.
    pub fn notes(mut self) -> Vec<String> {
        self.dropped.sort();
        self.dropped.dedup();
        let note = |group: &[(&str, bool, String)]| {
            let mut names = Vec::from_iter(group.iter().map(|(_, _, what)| what.clone()));
            let mut tags = names.split_off(group.partition_point(|&(_, is_tag, _)| !is_tag));
            let noun = if tags.len() == 1 { "tag" } else { "tags" };
            let more = tags.drain(MOST_NAMED.min(tags.len())..).count();
            tags.extend((more > 0).then(|| format!("and {more} more")));
            names.extend((!tags.is_empty()).then(|| format!("the {noun} {}", tags.join(", "))));
            format!("dropped: {} ({})", names.join(", "), group[0].0)
        };
        self.dropped.chunk_by(|a, b| a.0 == b.0).map(note).collect()
    }
}

/// Whether one of the words of `key`, as in `pixelCount` or `CLASS_1`, is in `list`.
pub fn has_word(key: &str, list: &str) -> bool {
    let mut spaced = String::new();
    let mut follows_small_letter = false;
    for letter in key.chars() {
        if !letter.is_alphabetic() || (letter.is_uppercase() && follows_small_letter) {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase().filter(|own| own.is_alphabetic()));
        follows_small_letter = letter.is_lowercase();
    }
    let is_listed = |word| list.split_whitespace().any(|listed| listed == word);
    spaced.split_whitespace().any(is_listed)
}

pub fn counts_pixels(key: &str) -> bool {
    has_word(key, OF_COUNTS)
}

/// A tag does not say whether it is a legend, so any that looks like one is taken for one: by its
/// key, by words beside numbers, or by a list of words.
fn subject_of(key: &str, text: &str) -> Subject {
    let tokens = || text.split(|letter: char| !letter.is_alphanumeric());
    let is_number = |token: &str| token.parse::<i128>().is_ok();
    let has_words = tokens().any(|token| token.starts_with(char::is_alphabetic));
    let is_list = tokens().any(is_number) || text.contains([',', ';', '|', '\n']);
    let letters = key.to_lowercase().replace(['_', '-', ' '], "");
    let is_size = OF_PIXEL_SIZES.split(' ').any(|own| letters.contains(own))
        && text.contains(|letter: char| letter.is_ascii_digit());
    if counts_pixels(key) || is_size {
        Subject::Pixels
    } else if has_word(key, OF_CREDIT) {
        Subject::Image
    } else if has_word(key, OF_VALUES) || is_number(key) || (has_words && is_list) {
        Subject::Values
    } else {
        Subject::Image
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_may_be_a_legend_goes_with_the_values() {
        let tags = [
            ("CLASS_1", "heath", false),
            ("7", "birch", false),
            ("about", "1 heath 2 birch", false),
            ("cover", "heath, birch", false),
            ("pixelCount", "9", false),
            ("county", "Kent", true),
            ("dicom:series", "17", true),
            ("Copyright", "Survey, 2020", true),
        ];
        for (key, text, is_kept) in tags {
            assert_eq!(
                Sieve::new(false, true).keeps_tag(key, text),
                is_kept,
                "{key}"
            );
            assert_eq!(
                Sieve::new(true, true).keeps_tag(key, text),
                key != "pixelCount"
            );
        }
    }

    #[test]
    fn a_note_names_each_thing_once_and_only_a_few_tags() {
        let mut sieve = Sieve::new(false, true);
        for key in ["1", "2", "3", "4", "5", "6", "6"] {
            sieve.keeps_tag(key, "");
            sieve.keeps("the colour table", Subject::Values);
        }
        let note = "dropped: the colour table, the tags 1, 2, 3, 4, and 2 more (the values are \
                    not the input's)";
        assert_eq!(sieve.notes(), [note]);
    }
}
