//! What the name of a file says about the text that is to be written to it.

use std::path::{Path, PathBuf};

const ENDINGS: [(&str, &str); 9] = [
    ("hoa", "hoa"),
    ("ehoa", "hoa"),
    ("ba", "ba"),
    ("aut", "aut"),
    ("mata", "mata"),
    ("dot", "dot"),
    ("gv", "dot"),
    ("aag", "aiger"),
    ("aig", "aig"),
];

/// Whether the name of a file asks for gzip.
#[must_use]
pub fn has_gzip_ending(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("gz"))
}

/// Where the inputs and outputs of a formula file are listed: `SPEC.part` for `SPEC.ltl`, also under `.gz`.
#[must_use]
pub fn part_beside(path: &Path) -> PathBuf {
    let unpacked = if has_gzip_ending(path) { path.with_extension("") } else { path.to_owned() };
    unpacked.with_extension("part")
}

/// The format that the name of a file asks for, also under `.gz`: `"hoa"`, `"ba"`, `"aut"`, `"mata"`, `"dot"`, `"aiger"` or,
/// for binary AIGER, `"aig"`.
/// Readers do not ask this, since they go by the content.
///
/// ```
/// # use omegakit_formats::format_of_ending;
/// assert_eq!(format_of_ending("system.aut.gz".as_ref()), Some("aut"));
/// assert_eq!(format_of_ending("notes.txt".as_ref()), None);
/// ```
#[must_use]
pub fn format_of_ending(path: &Path) -> Option<&'static str> {
    let unpacked = if has_gzip_ending(path) { Path::new(path.file_stem()?) } else { path };
    let ending = unpacked.extension()?;
    ENDINGS.iter().find(|(known, _)| ending.eq_ignore_ascii_case(known)).map(|&(_, format)| format)
}
