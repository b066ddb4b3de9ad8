//! RABIT's `.ba` format.

use std::collections::HashSet;

use omegakit_automata_core::internal::support::{Meter, sort_unique};
use omegakit_automata_core::internal::{AsGraph, Draft, Header, Labels, Link, syntax_error};
use omegakit_automata_core::{Acceptance, Alphabet, Automaton, Budget, Error, Label};

use crate::encoding::{lines, offset_in};
use crate::names::Names;
use crate::recode;

/// Whether a text without transitions is an automaton at all. Any lines would do as state names,
/// so only those that tools write are taken: in brackets, or numbers after at most one letter.
pub(crate) fn is_bare(text: &str) -> bool {
    let is_name = |line: &str| {
        let digits = line.strip_prefix(|first: char| first.is_ascii_alphabetic()).unwrap_or(line);
        line.starts_with('[') && line.ends_with(']')
            || digits.bytes().all(|byte| byte.is_ascii_digit())
    };
    lines(text).all(|(_, line)| line.starts_with('%') || is_name(line))
}

pub(crate) fn read(text: &str, budget: &Budget) -> Result<Automaton, Error> {
    let mut meter = Meter::new(budget);
    let (mut states, mut letters, mut labels) =
        (Names::default(), Names::default(), Labels::default());
    let (mut links, mut accepting) = (Vec::new(), Vec::new());
    for (offset, line) in lines(text).filter(|(_, line)| !line.starts_with('%')) {
        meter.grow::<u32>(16)?;
        if !line.contains(',') && arrow(line).is_none() {
            // The first state that is named, on any kind of line, is the initial one.
            let is_first = states.list.is_empty();
            let state = states.number(line);
            accepting.extend((!is_first).then_some(state));
            continue;
        }
        let parts = line.split_once(',').and_then(|(letter, rest)| Some((letter, arrow(rest)?)));
        let Some((letter, (source, target))) = parts else {
            return Err(syntax_error(
                text,
                offset,
                "expected `letter,source->target`, or a state name without `,` and `->`",
            ));
        };
        let [letter, source, target] = [letter, source, target].map(str::trim);
        if let Some(name) = [letter, source, target]
            .into_iter()
            .find(|name| name.contains(',') || arrow(name).is_some())
        {
            return Err(syntax_error(
                text,
                offset_in(text, name),
                "a name cannot hold `,` or `->`",
            ));
        } else if source.is_empty() || target.is_empty() {
            return Err(syntax_error(text, offset, "a transition needs a source and a target"));
        }
        let source = states.number(source);
        links.push((
            source,
            Link {
                label: labels.atom(letters.number(letter)),
                target: states.number(target),
                marks: 0,
            },
        ));
    }
    if states.list.is_empty() {
        return Err(syntax_error(text, text.len(), "the file holds no automaton"));
    }
    let mut header =
        Header { labels, ..Header::new(Alphabet::letters(letters.list)?, Acceptance::buchi()) };
    let marked = header.intern_marks(&mut vec![0]);
    let mut state_marks = vec![if accepting.is_empty() { marked } else { 0 }; states.list.len()];
    accepting.into_iter().for_each(|state| state_marks[state as usize] = marked);
    let names = states.list.into_iter().map(|name| Some(name.into())).collect();
    Ok(Draft { initial: vec![0], links, state_marks, names, ..Draft::new(header) }.into_automaton())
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
    let accepting = automaton.graph().require_accepting_states()?;
    let automaton = recode::with_named_letters(automaton, budget)?;
    let (graph, alphabet) = (automaton.graph(), automaton.alphabet());
    if let Some(letter) = alphabet.names().find(|letter| !survives_reading(letter)) {
        return Err(Error::Unsupported(format!("the letter {letter:?} cannot be written in .ba")));
    }
    let has_fresh_start = graph.initial.len() != 1;
    let has_accepting = accepting.contains(&true);
    let mut seen = HashSet::new();
    let is_usable = |name: &str| {
        survives_reading(name)
            && can_start_file(name)
            && !name.is_empty()
            && !name.contains(['-', '>'])
    };
    let keeps_names = !has_fresh_start
        && has_accepting
        && !graph.links.items().is_empty()
        && graph.states().all(|state| {
            graph.state_name(state).is_some_and(|name| is_usable(name) && seen.insert(name))
        });
    let fresh = graph.state_count() as u32;
    let names: Vec<String> = (0..fresh + 2)
        .map(|state| {
            graph
                .state_name(state)
                .filter(|_| keeps_names)
                .map_or_else(|| format!("[{state}]"), str::to_owned)
        })
        .collect();

    let start = if has_fresh_start { fresh } else { graph.initial[0] };
    let mut first_links: Vec<&Link> = graph
        .initial
        .iter()
        .filter(|_| has_fresh_start)
        .flat_map(|&state| &graph.links[state])
        .collect();
    sort_unique(&mut first_links);
    let mut meter = Meter::new(budget);
    let mut text = format!("{}\n", names[start as usize]);
    for (source, link) in
        first_links.into_iter().map(|link| (fresh, link)).chain(graph.links.entries())
    {
        meter.tick(8)?;
        if let Label::Atom(letter) = graph.header.labels.get(link.label) {
            text.extend([
                alphabet.name(letter),
                ",",
                &names[source as usize],
                "->",
                &names[link.target as usize],
                "\n",
            ]);
        }
    }
    // With no accepting line every state would accept, so then an unreachable one is named.
    let listed = graph
        .states()
        .filter(|&state| accepting[state as usize])
        .chain((!has_accepting).then_some(fresh + 1));
    listed.for_each(|state| text.extend([&names[state as usize], "\n"]));
    Ok(text)
}

/// Whether a name is read back as it is, on any line but the first.
fn survives_reading(name: &str) -> bool {
    name == name.trim()
        && !name.contains([',', '\n', '\r', '\0'])
        && arrow(name).is_none()
        && !name.starts_with('%')
        && !name.starts_with("--BODY--")
}

/// Whether a file that starts with this name is still taken for .ba. No letter is written there.
fn can_start_file(name: &str) -> bool {
    let other_starts = ["HOA:", "VAR_MAP:", "/*", "des ", "des(", "digraph", "\u{feff}"];
    !other_starts.iter().any(|start| name.starts_with(start))
}
