//! Spin's never claims.

use std::collections::BTreeSet;
use std::fmt::Write;

use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::internal::{AsGraph, Graph, LabelIndex, LabelText};
use omegakit_automata_core::{Automaton, Budget, Error, Limit};
use omegakit_bdd::Function;

/// Writing has no budget, and whether labels cover every letter is NP-hard, so its decision diagrams
/// get this many bytes. The labels of a claim that Spin can compile need far fewer.
const DIAGRAM_BYTES: usize = 1 << 26;

/// A never claim that matches the words of a Büchi automaton with marks on states.
///
/// The name of a proposition is written in parentheses as it is, so it can be any Promela expression.
/// The claim ends at an accepting sink, so Spin reports a violation of safety without a search for
/// acceptance cycles.
///
/// # Errors
/// Fails for any other condition, and for named letters.
///
/// ```
/// let hoa = r#"HOA: v1 Start: 0 AP: 1 "x > 1" Acceptance: 1 Inf(0) --BODY-- State: 0 {0} [!0] 0 --END--"#;
/// let claim = omegakit_formats::to_never_claim(&omegakit_formats::parse(hoa)?)?;
/// assert!(claim.contains(":: (!(x > 1)) -> goto accept_claim_init"));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn to_never_claim(automaton: &Automaton) -> Result<String, Error> {
    let (graph, alphabet) = (automaton.graph(), automaton.alphabet());
    graph.require_infinite("a never claim")?;
    if !alphabet.is_propositional() {
        return Err(Error::Unsupported(
            "a never claim needs propositions, not named letters".into(),
        ));
    }
    let accepting = graph.require_accepting_states()?;
    let labels = LabelText::new(&graph.header.labels, |atom| format!("#{atom}#"));
    // The numbers of the propositions stand between the `#`s, and HOA's operators around them.
    let promela = |hoa: &str| -> String {
        let part = |(position, part): (usize, &str)| match part.parse() {
            Ok(atom) if position % 2 == 1 => format!("({})", alphabet.name(atom)),
            _ => [("&", " && "), ("|", "||"), ("t", "1"), ("f", "0"), ("@a", "omegakit_")]
                .into_iter()
                .fold(part.to_owned(), |text, (old, new)| text.replace(old, new)),
        };
        hoa.split('#').enumerate().map(part).collect()
    };
    let is_sink = accepting_sinks(graph, &accepting);
    let start = match graph.initial[..] {
        [only] if !is_sink[only as usize] => Some(only),
        _ => None,
    };
    // Labels share their names with the model's variables. Other readers of claims know the start
    // by `init` and the sink by `accept_all`.
    let name = |state: u32| {
        let prefix = if accepting[state as usize] { "accept_" } else { "" };
        match state {
            _ if is_sink[state as usize] => "accept_all".to_owned(),
            _ if Some(state) == start => format!("{prefix}claim_init"),
            _ => format!("{prefix}claim_{state}"),
        }
    };
    let choice = |sources: &[u32]| {
        let links = sources.iter().flat_map(|&source| &graph.links[source]);
        let options = links.map(|it| {
            format!("  :: ({}) -> goto {}\n", promela(&labels.of(it.label)), name(it.target))
        });
        match String::from_iter(options) {
            options if options.is_empty() => "  false;\n".to_owned(),
            options => format!("  if\n{options}  fi;\n"),
        }
    };
    let mut text = String::new();
    for (alias, definition) in labels.aliases() {
        _ = writeln!(text, "#define {} ({})", promela(&alias), promela(&definition));
    }
    text += "never {\n";
    // A claim starts at its first statement.
    if start.is_none() {
        _ = write!(text, "claim_init:\n{}", choice(&graph.initial));
    }
    let others = graph.states().filter(|&state| Some(state) != start && !is_sink[state as usize]);
    for state in start.into_iter().chain(others) {
        _ = write!(text, "{}:\n{}", name(state), choice(&[state]));
    }
    if is_sink.contains(&true) {
        text += "accept_all:\n  skip\n";
    }
    Ok(text + "}\n")
}

/// The largest set of accepting states in which every word can stay for ever.
fn accepting_sinks(graph: &Graph, accepting: &[bool]) -> Vec<bool> {
    let budget = Budget::unlimited().with_memory(DIAGRAM_BYTES);
    let mut meanings = JointLabels::of(graph, &budget);
    let mut covers_every_letter = |labels: &[LabelIndex]| {
        let by_meaning = |meanings: &mut JointLabels| -> Result<u32, Limit> {
            let mut functions = labels.iter().map(|&label| meanings.meaning(0, label)).collect();
            meanings.union(&mut functions)
        };
        labels.contains(&LabelIndex::TRUE)
            || meanings
                .as_mut()
                .is_ok_and(|meanings| by_meaning(meanings) == Ok(Function::TRUE.index()))
    };
    let mut sources = vec![Vec::new(); accepting.len()];
    for state in graph.states() {
        graph.links[state].iter().for_each(|link| sources[link.target as usize].push(state));
    }
    let (mut is_sink, mut doubted) = (accepting.to_vec(), BTreeSet::from_iter(graph.states()));
    while let Some(state) = doubted.pop_last() {
        let staying = graph.links[state].iter().filter(|link| is_sink[link.target as usize]);
        let labels = Vec::from_iter(staying.map(|link| link.label));
        if is_sink[state as usize] && !covers_every_letter(&labels) {
            is_sink[state as usize] = false;
            doubted.extend(&sources[state as usize]);
        }
    }
    is_sink
}

#[cfg(test)]
mod tests {
    use super::*;

    /// On one line.
    fn claim(start: &str, body: &str) -> String {
        let hoa =
            format!(r#"HOA: v1 {start} AP: 1 "a" Acceptance: 1 Inf(0) --BODY-- {body} --END--"#);
        let text = to_never_claim(&crate::parse(&hoa).unwrap()).unwrap();
        Vec::from_iter(text.split_whitespace()).join(" ")
    }

    #[test]
    fn a_claim_ends_at_its_accepting_sinks() {
        for sinks in [
            "State: 0 {0} [t] 0",
            "State: 0 {0} [0 | !0] 0",
            "State: 0 {0} [0] 0 [!0] 2 State: 2 {0} [t] 0 [0] 1",
        ] {
            assert_eq!(
                claim("Start: 1", &format!("{sinks} State: 1 [0] 0")),
                "never { claim_init: if :: ((a)) -> goto accept_all fi; accept_all: skip }"
            );
        }
    }

    #[test]
    fn the_start_may_be_a_sink() {
        assert_eq!(
            claim("Start: 0", "State: 0 {0} [t] 0"),
            "never { claim_init: if :: (1) -> goto accept_all fi; accept_all: skip }"
        );
    }

    #[test]
    fn a_state_that_may_reject_a_word_is_no_sink() {
        for body in [
            "State: 0 [t] 0",
            "State: 0 {0} [0] 0",
            "State: 0 {0} [0] 0 State: 1 {0} [t] 0 State: 2 {0} [t] 1",
        ] {
            assert!(!claim("Start: 0", body).contains("accept_all"), "{body}");
        }
    }
}
