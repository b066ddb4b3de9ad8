//! RABIT's `.ba` format.

use std::collections::HashSet;

use omegakit_automata_core::internal::{AsGraph, Graph, Header, Labels, Link, syntax_error};
use omegakit_automata_core::{Acceptance, Alphabet, Automaton, Budget, Error};
use omegakit_support::{Charged, Meter};

use crate::encoding::{lines, offset_in};
use crate::listing::{Listing, Text};
use crate::names::Names;
use crate::read::FORMULA_HINT;
use crate::tables::Tables;
use crate::{Format, Reader, recode};

/// The state whose loops keep unused letters in the alphabet. If a file has it for nothing else, it
/// is not counted as a state.
const SPARE: &str = "[unused]";

/// Whether a text without transitions is an automaton at all. Any lines would do as state names,
/// so only those that tools write are taken: in brackets, or numbers after at most one letter.
pub(crate) fn is_bare(text: &str) -> bool {
    let is_name = |line: &str| {
        let digits = line.strip_prefix(|first: char| first.is_ascii_alphabetic()).unwrap_or(line);
        line.starts_with('[') && line.ends_with(']')
            || !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    lines(text).all(|(_, line)| line.starts_with('%') || is_name(line))
}

pub(crate) fn read(text: &str, budget: &Budget) -> Result<Automaton, Error> {
    let (mut meter, mut tables) = (Meter::new(budget), Tables::new(budget));
    let (mut states, mut letters, mut labels) =
        (Names::new(budget), Names::new(budget), Labels::default());
    let (mut accepting, mut spare_loops) =
        (Charged::<Vec<u32>>::new(budget), Charged::<Vec<_>>::new(budget));
    let (mut has_transitions, mut second_initial) = (false, None);
    for (offset, line) in lines(text).filter(|(_, line)| !line.starts_with('%')) {
        meter.tick(line.len())?;
        if !line.contains(',') && arrow(line).is_none() {
            if !has_transitions && tables.initial.len() == 1 {
                second_initial = Some(offset);
            }
            let list = if has_transitions { &mut accepting } else { &mut tables.initial };
            list.push(states.number(line)?)?;
            continue;
        }
        has_transitions = true;
        let [letter, source, target] = transition(text, line)?;
        let known = letters.len();
        let label = labels.atom(letters.number(letter)?);
        if letters.len() > known && starts_a_formula(letter) {
            let cause = format!("this line may be a .ba transition or a formula; {FORMULA_HINT}");
            return Err(syntax_error(text, offset, cause));
        }
        if source == SPARE && target == SPARE && states.len() > 0 {
            spare_loops.push(label)?;
            continue;
        }
        let source = states.number(source)?;
        tables.links.push((source, Link { label, target: states.number(target)?, marks: 0 }))?;
    }
    if states.len() == 0 {
        return Err(syntax_error(text, text.len(), "the file holds no automaton"));
    } else if !has_transitions {
        // No word is accepted under either reading, so RABIT's is taken.
        accepting.extend(tables.initial.drain(1..))?;
    } else if let Some(offset) = second_initial.filter(|_| accepting.is_empty()) {
        let cause = "this line may name a second initial state, as Ultimate means it, or an accepting \
                     state, as RABIT does; list the accepting states after the transitions";
        return Err(syntax_error(text, offset, cause));
    }
    // Without an initial line, state 0 is the source of the first transition.
    tables.initial.pad(1, 0)?;
    if states.contains(SPARE) {
        let spare = states.number(SPARE)?;
        tables.links.extend(
            spare_loops.iter().map(|&label| (spare, Link { label, target: spare, marks: 0 })),
        )?;
    }
    let mut header = Header::new(Alphabet::letters(letters.iter())?, Acceptance::buchi());
    header.labels = labels;
    let marked = header.intern_marks(&mut vec![0]);
    tables.state_marks.pad(states.len(), if accepting.is_empty() { marked } else { 0 })?;
    accepting.iter().for_each(|&state| tables.state_marks[state as usize] = marked);
    tables.names.room(states.len())?.extend(states.iter().map(|name| Some(name.into())));
    drop(states);
    Ok(tables.into_draft(header)?.into_automaton())
}

/// Whether the text before a comma is cut out of a formula file: the comma then belongs to a bound, as in
/// `G[0,9] (a -> b)`, to a quoted name or to a comment.
fn starts_a_formula(letter: &str) -> bool {
    let before_bound = letter.trim_end_matches(|last: char| last.is_ascii_digit()).trim_end();
    before_bound
        .strip_suffix('[')
        .is_some_and(|it| it.ends_with(|last: char| last.is_ascii_uppercase()))
        || letter.contains([' ', '(']) && letter.matches('"').count() % 2 == 1
        || letter.starts_with("//")
        || letter.contains("# ")
        || letter.contains(" //")
}

/// The letter, the source and the target on a `line` of `text`.
fn transition<'a>(text: &str, line: &'a str) -> Result<[&'a str; 3], Error> {
    let error = |place: &str, cause: &str| Err(syntax_error(text, offset_in(text, place), cause));
    let parts = line.split_once(',').and_then(|(letter, rest)| Some((letter, arrow(rest)?)));
    let Some((letter, (source, target))) = parts else {
        return error(
            line,
            &format!(
                "expected `letter,source->target`, or a state name without `,` and `->`; {FORMULA_HINT}"
            ),
        );
    };
    let names @ [_, source, target] = [letter, source, target].map(str::trim);
    match names.into_iter().find(|name| name.contains(',') || arrow(name).is_some()) {
        Some(name) => error(name, "a name cannot hold `,` or `->`"),
        None if source.is_empty() || target.is_empty() => {
            error(line, "a transition needs a source and a target")
        }
        None => Ok(names),
    }
}

/// Splits at the first `->`. Searching for one character is much faster than for two.
fn arrow(text: &str) -> Option<(&str, &str)> {
    let mut heads = memchr::memchr_iter(b'>', text.as_bytes());
    heads
        .find(|&head| text[..head].ends_with('-'))
        .map(|head| (&text[..head - 1], &text[head + 1..]))
}

/// The automaton in RABIT's `.ba` format.
///
/// States keep their names if RABIT could read them all. Several initial states become one fresh
/// state. A valuation becomes a letter named by its true propositions: `a&b`, or `{}` for none.
/// A letter that no edge reads is kept as a loop on the unreachable state `[unused]`.
///
/// # Errors
/// Fails unless the automaton is Büchi with marks on states; if a letter's name has no spelling in
/// the format or a label has more than 65,536 valuations; or if `budget` runs out.
///
/// # Complexity
/// Linear in the text.
///
/// ```
/// # use omegakit_automata_core::Budget;
/// let automaton = omegakit_formats::parse("a,p->p")?;
/// assert_eq!(omegakit_formats::to_ba(&automaton, &Budget::unlimited())?, "p\na,p->p\np\n");
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn to_ba(automaton: &Automaton, budget: &Budget) -> Result<String, Error> {
    let accepting = match automaton.graph() {
        graph if automaton.is_finite() => graph.states().map(|it| graph.is_final(it)).collect(),
        graph => graph.require_accepting_states()?,
    };
    let automaton = recode::with_named_letters(automaton, budget)?;
    let (graph, alphabet) = (automaton.graph(), automaton.alphabet());
    if let Some(letter) = alphabet.names().find(|letter| !survives_reading(letter)) {
        return Err(Error::Unsupported(format!("the letter {letter:?} cannot be written in .ba")));
    }
    if let Some(names) = own_names(graph, &accepting) {
        // The name of the initial state starts the file, and could make that pass for another format.
        let text = spelled(&automaton, &accepting, &names, budget)?;
        if Reader::new(text.as_bytes(), budget).is_ok_and(|it| it.format() == Format::Ba) {
            return Ok(text);
        }
    }
    let numbers = Vec::from_iter((0..graph.state_count() + 2).map(|state| format!("[{state}]")));
    spelled(&automaton, &accepting, &numbers, budget)
}

/// The `names` are those of the states, and then, where they are needed, of a fresh initial state and an unreachable
/// accepting one.
fn spelled(
    automaton: &Automaton,
    accepting: &[bool],
    names: &[String],
    budget: &Budget,
) -> Result<String, Error> {
    let (graph, alphabet) = (automaton.graph(), automaton.alphabet());
    let (listing, mut text) = (Listing::new(graph), Text::new(budget));
    let name = |state: u32| names[state as usize].as_str();
    text.line(&[name(listing.start)])?;
    for (source, letter, target) in listing.transitions() {
        text.line(&[alphabet.name(letter), ",", name(source), "->", name(target)])?;
    }
    for letter in listing.unused_letters() {
        text.line(&[letter, ",", SPARE, "->", SPARE])?;
    }
    for state in graph.states().filter(|&state| accepting[state as usize]) {
        text.line(&[name(state)])?;
    }
    let has_empty_word = graph.initial.iter().any(|&state| accepting[state as usize]);
    if automaton.is_finite() && has_empty_word && graph.initial.len() > 1 {
        text.line(&[name(listing.start)])?;
    }
    // With no accepting line every state would accept, so then an unreachable one is named.
    if !accepting.contains(&true) {
        text.line(&[name(graph.state_count() as u32 + 1)])?;
    }
    Ok(text.into_string())
}

/// The names of the states, if all can be written and no further state is needed.
fn own_names(graph: &Graph, accepting: &[bool]) -> Option<Vec<String>> {
    if graph.initial.len() != 1 || !accepting.contains(&true) || graph.links.items().is_empty() {
        return None;
    }
    let mut seen = HashSet::from(["", SPARE]);
    let is_usable =
        |name: &str| survives_reading(name) && !name.starts_with('\u{feff}') && !trips_rabit(name);
    let name = |state| graph.state_name(state).filter(|&it| is_usable(it) && seen.insert(it));
    graph.states().map(name).map(|it| it.map(str::to_owned)).collect()
}

pub(crate) fn caveat(alphabet: &Alphabet) -> Option<String> {
    if alphabet.is_propositional() {
        return Some(
            "the letters are valuations of this automaton's propositions, so RABIT compares the \
             file rightly only with one that was made from the same propositions"
                .to_owned(),
        );
    }
    let letter = alphabet.names().find(|letter| trips_rabit(letter))?;
    Some(format!("RABIT would misread the letter {letter:?}, as it does any with `-` or `>`"))
}

fn trips_rabit(name: &str) -> bool {
    name.contains(['-', '>'])
}

/// Whether a name is read back as it is.
pub(crate) fn survives_reading(name: &str) -> bool {
    name == name.trim()
        && !name.contains([',', '\n', '\r', '\0'])
        && arrow(name).is_none()
        && !name.starts_with('%')
        && !starts_a_formula(name)
        && !name.starts_with("--BODY--")
}
