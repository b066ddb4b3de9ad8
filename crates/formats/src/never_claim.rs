//! Spin's never claims.

use std::fmt::Write;

use omegakit_automata_core::internal::{AsGraph, LabelText};
use omegakit_automata_core::{Automaton, Error};

/// A never claim that matches the words of a Büchi automaton with marks on states.
///
/// The name of a proposition is written in parentheses as it is, so it can be any Promela expression.
///
/// # Errors
/// Fails for any other condition, and for named letters.
///
/// ```
/// let hoa = r#"HOA: v1 Start: 0 AP: 1 "x > 1" Acceptance: 1 Inf(0) --BODY-- State: 0 {0} [!0] 0 --END--"#;
/// let claim = omegakit_formats::to_never_claim(&omegakit_formats::parse(hoa)?)?;
/// assert!(claim.contains(":: (!(x > 1)) -> goto accept_claim_0"));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn to_never_claim(automaton: &Automaton) -> Result<String, Error> {
    let (graph, alphabet) = (automaton.graph(), automaton.alphabet());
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
    // Labels share their names with the model's variables.
    let name = |state: u32| {
        format!("{}claim_{state}", if accepting[state as usize] { "accept_" } else { "" })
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
    if graph.initial != [0] {
        _ = write!(text, "claim_start:\n{}", choice(&graph.initial));
    }
    graph.states().for_each(|state| _ = write!(text, "{}:\n{}", name(state), choice(&[state])));
    Ok(text + "}\n")
}
