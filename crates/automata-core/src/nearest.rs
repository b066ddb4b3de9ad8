//! Suggestions for misspelt names.

/// Below this likeness, a suggestion would confuse more than it helps.
const LEAST_LIKENESS: f64 = 0.5;

/// `; did you mean …?` with the one of `names` that is most like `name`, or nothing if none is like it.
pub fn suggestion<'a>(name: &str, names: impl IntoIterator<Item = &'a str>) -> String {
    let likeness = |other: &str| {
        strsim::normalized_damerau_levenshtein(&name.to_lowercase(), &other.to_lowercase())
    };
    let rated = names.into_iter().map(|other| (likeness(other), other));
    let nearest = rated.reduce(|best, next| if next.0 > best.0 { next } else { best });
    match nearest.filter(|&(likeness, _)| likeness >= LEAST_LIKENESS) {
        Some((_, other)) => format!("; did you mean `{}`?", other.escape_debug()),
        None => String::new(),
    }
}

/// Whether two different names are probably one name and a slip of the keyboard. Short names, and
/// those that differ only in their numbers, are alike on purpose.
pub fn is_slip(one: &str, other: &str) -> bool {
    let stem = |name: &str| name.replace(|next: char| next.is_ascii_digit(), "");
    let (one, other) = (stem(one), stem(other));
    one != other
        && one.len().max(other.len()) >= 4
        && strsim::damerau_levenshtein(&one.to_lowercase(), &other.to_lowercase()) <= 1
}

#[test]
fn only_a_like_name_is_suggested() {
    assert_eq!(suggestion("eror", ["ok", "error", "err"]), "; did you mean `error`?");
    assert_eq!(suggestion("eror", ["tick"]), "");
    let pairs = [("grnat", "grant"), ("Alarm", "alarm"), ("grant1", "grant2"), ("a", "b")];
    assert_eq!(pairs.map(|(one, other)| is_slip(one, other)), [true, true, false, false]);
}
