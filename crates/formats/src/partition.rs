//! `.part` files, which split the propositions of a formula into inputs and outputs.

use omegakit_automata_core::Error;
use omegakit_automata_core::internal::{suggestion, syntax_error};

use crate::encoding::{self, offset_in};

const HEADINGS: [&str; 2] = [".inputs", ".outputs"];

/// What a `.part` file lists.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signals {
    /// What the environment sets, if the file has a line for that.
    pub inputs: Option<Vec<String>>,
    /// What the controller sets.
    pub outputs: Vec<String>,
}

/// Reads the lines `.inputs a b` and `.outputs c d`. A colon may follow the heading, commas may separate the
/// names, and `#` starts a comment.
///
/// # Errors
/// Fails on any other line, on a name in both lists, and if there is no line `.outputs`.
///
/// ```
/// let signals = omegakit_formats::read_part(b".inputs: a b\n.outputs: c\n")?;
/// assert_eq!(signals.outputs, ["c"]);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn read_part(bytes: &[u8]) -> Result<Signals, Error> {
    let text = encoding::decode(bytes)?;
    let error = |word: &str, cause: String| syntax_error(&text, offset_in(&text, word), cause);
    let (mut lists, mut sides) = ([None, None], foldhash::HashMap::default());
    for (_, line) in encoding::lines(&text) {
        let line = line.split('#').next().unwrap_or_default();
        let (heading, rest) =
            line.split_once(|it: char| it == ':' || it.is_whitespace()).unwrap_or((line, ""));
        let Some(side) = HEADINGS.iter().position(|it| it.eq_ignore_ascii_case(heading)) else {
            if line.is_empty() {
                continue;
            }
            return Err(error(
                heading,
                format!("expected `.inputs` or `.outputs`{}", suggestion(heading, HEADINGS)),
            ));
        };
        let list = lists[side].get_or_insert_with(Vec::new);
        let names = rest
            .trim_start()
            .trim_start_matches(':')
            .split(|it: char| it == ',' || it.is_whitespace());
        for name in names.filter(|it| !it.is_empty()) {
            match sides.insert(name, side) {
                None => list.push(name.to_owned()),
                Some(earlier) if earlier == side => {}
                Some(_) => {
                    return Err(error(
                        name,
                        format!("`{}` is both an input and an output", name.escape_debug()),
                    ));
                }
            }
        }
    }
    let [inputs, outputs] = lists;
    let outputs =
        outputs.ok_or_else(|| syntax_error(&text, text.len(), "there is no line `.outputs`"))?;
    Ok(Signals { inputs, outputs })
}
