//! Lists of names in options.

/// The names in the values of an option. Commas separate them, and the blanks around them do not count,
/// except in a value that `is_known` as a whole.
pub fn listed(values: &[String], is_known: impl Fn(&str) -> bool) -> Vec<&str> {
    let mut names = Vec::new();
    for value in values {
        if is_known(value) {
            names.push(value.as_str());
        } else {
            names.extend(value.split(',').map(str::trim).filter(|name| !name.is_empty()));
        }
    }
    names
}
