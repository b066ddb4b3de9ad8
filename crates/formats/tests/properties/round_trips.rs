//! What is written reads back as the same automaton.

use std::collections::BTreeSet;

use omegakit_automata_core::{
    Acceptance, Alphabet, Automaton, Error, LabelId, Lasso, Letter, StateId, strategies,
};
use omegakit_formats::{
    self as formats, Format, Reader, Stream, StreamError, parse, to_ba, to_dot, to_hoa,
};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{self, config, letters, propositions, unlimited};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select, subsequence};

/// Names that look like syntax in one format or another.
const AWKWARD: &[&str] = &[
    "a", "", " ", " a", "a b", "0", "1", "t", "true", "G", "cycle", "cycle{", "}", "{}", ";", "!a",
    "a&b", "\"", "\\", "\\\"", "a,b", "a->b", "a-", ">", "%", "[0]", "[1]", "]", "/*", "*/",
    "HOA:", "--END--", "--BODY--", "@a", "ω", "x\ny", "\r", "\t", "\u{feff}", "digraph", "$2C",
    "[unused]", "never",
];

/// One to three awkward names, as propositions or as letters.
pub fn awkward_alphabet() -> impl Strategy<Value = Alphabet> {
    (subsequence(AWKWARD, 1..=3), any::<bool>())
        .prop_map(|(names, is_named)| if is_named { letters(&names) } else { propositions(&names) })
}

/// The same automaton with awkward names, which may repeat, for itself and its states.
fn awkwardly_named(
    automaton: impl Strategy<Value = Automaton>,
) -> impl Strategy<Value = Automaton> {
    (automaton, vec(select(AWKWARD), 1..6)).prop_map(|(automaton, names)| {
        let mut builder = automaton.derive();
        builder.set_name(names[0]);
        for state in automaton.states() {
            builder.add_state();
            if let Some(name) = names.get(state.index()) {
                builder.set_state_name(state, name);
            }
            for &set in automaton.state_marks(state) {
                builder.mark_state(state, set);
            }
        }
        for state in automaton.initial_states() {
            builder.add_initial(state);
        }
        for edge in automaton.edges() {
            let marks = if automaton.is_state_based() { &[] } else { edge.marks() };
            builder.add_marked_edge(edge.source(), edge.label(), edge.target(), marks.to_vec());
        }
        builder.build().unwrap()
    })
}

fn steps<'a>(automaton: &'a Automaton, letter: &Letter) -> BTreeSet<(StateId, StateId, &'a [u32])> {
    let edges = automaton.edges().filter(|edge| oracle::reads(automaton, edge.label(), letter));
    edges.map(|edge| (edge.source(), edge.target(), edge.marks())).collect()
}

fn names(automaton: &Automaton) -> BTreeSet<&str> {
    automaton.alphabet().names().collect()
}

/// A pool of formulas over four propositions, in which each may use the earlier ones.
fn formulas() -> impl Strategy<Value = Vec<(u8, Index, Index)>> {
    vec((0..3u8, any::<Index>(), any::<Index>()), 1..14)
}

proptest! {
    #![proptest_config(config(800))]

    #[test]
    fn hoa_keeps_everything(
        automaton in awkwardly_named(
            awkward_alphabet().prop_flat_map(|alphabet| strategies::automaton(&alphabet, 5))
        )
    ) {
        let read = parse(to_hoa(&automaton)?)?;
        prop_assert_eq!(read.name(), automaton.name());
        prop_assert!(read.alphabet().names().eq(automaton.alphabet().names()));
        prop_assert!(read.initial_states().eq(automaton.initial_states()));
        prop_assert_eq!(read.acceptance().sets(), automaton.acceptance().sets());
        prop_assert_eq!(read.acceptance().to_string(), automaton.acceptance().to_string());
        prop_assert_eq!(read.state_count(), automaton.state_count());
        for state in automaton.states() {
            prop_assert_eq!(read.state_name(state), automaton.state_name(state));
            prop_assert_eq!(read.state_marks(state), automaton.state_marks(state));
        }
        for letter in oracle::letters(&[automaton.alphabet()]) {
            let written = letter.name().map_or(letter.clone(), |name| Letter::valuation([name]));
            prop_assert_eq!(steps(&read, &written), steps(&automaton, &letter));
        }
    }

    #[test]
    fn nested_labels_keep_their_meaning(formulas in formulas()) {
        let alphabet = propositions(&["p", "q", "r", "s"]);
        let valuations = oracle::letters(&[&alphabet]);
        let mut builder = Automaton::builder(alphabet.clone(), Acceptance::all());
        // Each label with its truth table.
        let mut pool = vec![(LabelId::TRUE, u16::MAX)];
        for name in alphabet.names() {
            let rows = valuations.iter().enumerate();
            let table = rows.map(|(row, letter)| u16::from(letter.has(name)) << row).sum();
            pool.push((builder.atom(name), table));
        }
        for (operator, left, right) in formulas {
            let (left, right) = (*left.get(&pool), *right.get(&pool));
            pool.push(match operator {
                0 => (builder.not(left.0), !left.1),
                1 => (builder.and([left.0, right.0]), left.1 & right.1),
                _ => (builder.or([left.0, right.0]), left.1 | right.1),
            });
        }
        for &(label, _) in &pool {
            let state = builder.add_state();
            builder.add_edge(state, label, state);
        }
        let read = parse(to_hoa(builder.build()?)?)?;
        for (row, letter) in valuations.iter().enumerate() {
            let expected = (0..pool.len()).filter(|&state| pool[state].1 >> row & 1 == 1);
            prop_assert!(steps(&read, letter).iter().map(|step| step.0.index()).eq(expected));
        }
    }

    #[test]
    fn ba_keeps_the_language_or_refuses_a_letter(
        automaton in awkwardly_named(
            subsequence(AWKWARD, 1..=2).prop_flat_map(|names| strategies::buchi(&letters(&names), 3))
        )
    ) {
        match to_ba(&automaton, &unlimited()) {
            Ok(text) => {
                let read = parse(&text)?;
                prop_assert!(oracle::equivalent(&automaton, &read), "{text}");
                prop_assert_eq!(names(&read), names(&automaton));
            }
            Err(error) => {
                prop_assert!(matches!(error, Error::Unsupported(_)));
                let is_named = |name| error.to_string().contains(&format!("{name:?}"));
                prop_assert!(automaton.alphabet().names().any(is_named), "{error}");
            }
        }
    }

    #[test]
    fn ba_names_a_valuation_by_its_true_propositions(
        (automaton, word) in Just(propositions(&["q", "p"])).prop_flat_map(|alphabet| {
            (strategies::buchi(&alphabet, 4), strategies::lasso(&alphabet, 3))
        })
    ) {
        let named = |letter: &Letter| {
            let name = Vec::from_iter(letter.propositions()).join("&");
            Letter::named(if name.is_empty() { "{}" } else { &name })
        };
        let renamed = Lasso::new(word.prefix().iter().map(named), word.cycle().iter().map(named))?;
        let read = parse(to_ba(&automaton, &unlimited())?)?;
        prop_assert_eq!(oracle::accepts(&read, &renamed), oracle::accepts(&automaton, &word));
    }

    #[test]
    fn ba_has_a_letter_for_every_valuation_of_any_propositions(names in subsequence(AWKWARD, 0..=3)) {
        let mut builder = Automaton::builder(propositions(&names), Acceptance::buchi());
        let state = builder.add_state();
        builder.add_initial(state).mark_state(state, 0).add_edge(state, LabelId::TRUE, state);
        let read = parse(to_ba(&builder.build()?, &unlimited())?)?;
        prop_assert_eq!(read.alphabet().names().len(), 1 << names.len());
        prop_assert!(oracle::included(&support::everything(read.alphabet()), &read));
    }
}

#[test]
fn ba_keeps_plain_state_names() {
    let text = "[0 1]\na,[0 1]->busy|2\nb,busy|2->[0 1]\nbusy|2\n";
    assert_eq!(to_ba(&parse(text).unwrap(), &unlimited()).unwrap(), text);
}

#[test]
fn ba_letters_may_look_like_the_start_of_another_format() {
    let text = "p\nHOA:,p->p\n/*,p->p\ndes (,p->p\ndigraph{,p->p\np\n";
    assert_eq!(to_ba(&parse(text).unwrap(), &unlimited()).unwrap(), text);
}

#[test]
fn no_state_makes_a_ba_file_pass_for_another_format() {
    let starts =
        ["aag 1", "aig x", "INFO", "INFO {", "REALIZABLE", "HOA: v1", "des (0", "@NFA", "#"];
    for (start, letter) in
        starts.iter().flat_map(|it| ["a", "{", "HOA:", "INFO {"].map(|by| (it, by)))
    {
        let mut builder = Automaton::builder(letters(&[letter]), Acceptance::buchi());
        let (state, label) = (builder.add_state(), builder.atom(letter));
        builder.set_state_name(state, start);
        builder.add_initial(state);
        builder.add_edge(state, label, state);
        builder.mark_state(state, 0);
        let automaton = builder.build().unwrap();
        let text = to_ba(&automaton, &unlimited()).unwrap();
        assert!(parse(&text).is_ok_and(|it| oracle::included(&automaton, &it)), "{text}");
    }
}

#[test]
fn shared_subformulas_are_written_once() {
    let mut builder = Automaton::builder(propositions(&["p", "q"]), Acceptance::all());
    let (p, q, state) = (builder.atom("p"), builder.atom("q"), builder.add_state());
    let label = (0..60).fold(p, |label, _| {
        let (negated, not_q) = (builder.not(label), builder.not(q));
        let cases = [builder.and([label, not_q]), builder.and([negated, q])];
        builder.or(cases)
    });
    builder.add_initial(state).add_edge(state, label, state);
    let text = to_hoa(builder.build().unwrap()).unwrap();
    assert!(text.len() < 100_000);
    // An even number of exclusive ors with q leaves p.
    let read = parse(text).unwrap();
    for letter in oracle::letters(&[read.alphabet()]) {
        assert_eq!(read.edges().any(|edge| read.matches(edge.label(), &letter)), letter.has("p"));
    }
}

#[test]
fn ba_counts_the_state_for_unused_letters_only_if_it_does_more() {
    for (more, states) in [("", 1), ("a,p->[unused]\n", 2)] {
        let read = parse(format!("p\na,p->p\nb,[unused]->[unused]\n{more}")).unwrap();
        assert_eq!(
            (read.state_count(), read.edge_count(), names(&read).len()),
            (states, 2 * states - 1, 2)
        );
    }
}

#[test]
fn aut_keeps_the_language_and_the_letters() {
    let mut builder =
        Automaton::builder(letters(&["f(1, \"2\")", " b", "idle"]), Acceptance::all());
    for name in ["f(1, \"2\")", " b"] {
        let (state, label) = (builder.add_state(), builder.atom(name));
        builder.add_initial(state).add_edge(state, label, state);
    }
    let automaton = builder.build().unwrap();
    let read = parse(formats::write(&automaton, Format::Aldebaran, &unlimited()).unwrap()).unwrap();
    assert!(oracle::equivalent(&automaton, &read) && names(&read) == names(&automaton));
}

#[test]
fn text_that_outgrows_its_automaton_is_charged() {
    let loops = (0..1000).map(|state| format!("{},0->{state}\n", "a".repeat(1000)));
    let automaton = parse(String::from_iter(loops)).unwrap();
    let written = to_ba(&automaton, &unlimited().with_memory(100_000));
    assert_eq!(written, Err(omegakit_automata_core::Limit::Memory.into()));
}

#[test]
fn pictures_quote_compound_names_and_break_long_labels() {
    let picture = |name: &str| {
        to_dot(
            parse(format!(
                "HOA: v1 AP: 1 \"{name}\" Acceptance: 0 t --BODY-- State: 0 [!0] 0 --END--"
            ))
            .unwrap(),
        )
    };
    assert!(picture("x | y").contains(r#"!\"x | y\""#));
    let long = picture(&"x".repeat(20_000));
    assert!(long.split('"').chain(long.split("\\n")).all(|piece| piece.len() < 1000));
}

#[test]
fn the_picture_of_a_machine_parts_inputs_from_outputs() {
    for (label, shown) in [
        ("2&!0", "!i / o"),
        ("(0|1)&1", "(i | j)&j / t"),
        ("0&2 | !2", "i / o\\nt / !o"),
        ("1&(0|2)", "j&(i | o)"),
    ] {
        let head = r#"HOA: v1 AP: 3 "i" "j" "o" controllable-AP: 2 Acceptance: 0 t"#;
        let machine = parse(format!("{head} --BODY-- State: 0 [{label}] 0 --END--")).unwrap();
        let picture = to_dot(machine);
        assert!(picture.contains(&format!("0 -> 0 [label=\"{shown}\"]")), "{picture}");
    }
}

#[test]
fn a_stream_reads_as_a_whole_file_does_however_it_arrives() {
    let one =
        "HOA: v1 name: \"ω --END--\n--END--\" /* --END-- */\nAcceptance: 0 t --BODY-- --END--";
    let texts = [
        format!("\n \nVAR_MAP: {{'x': 1}}\n{one}{one}\nHOA: v1 --ABORT--\n{one}\n/* end */"),
        format!("{one}\n{one}\nHOA: v1 Acceptance: 1 Inf(7) --BODY-- --END--\n{one}"),
        format!("{one}\n{one} HOA: v1 name: \"--END--"),
        format!("{one}\nHOA: v2").replace('\n', "\r"),
        "\n\np\ra,p->p\n".to_owned(),
        " ".to_owned(),
    ];
    let utf16 = |text: &String| Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
    for bytes in texts.iter().flat_map(|text| [text.clone().into_bytes(), utf16(text)]) {
        let whole = Reader::new(&bytes, &unlimited())
            .unwrap()
            .map(|read| read.map(|read| read.state_count()));
        let whole = Vec::from_iter(whole);
        for size in [1, 2, 3, 7, 50, 1000] {
            let source = std::io::BufReader::with_capacity(size, &bytes[..]);
            let parts = Stream::new(source, &unlimited()).unwrap().map(|read| match read {
                Ok(automaton) => Ok(automaton.state_count()),
                Err(StreamError::Read(error)) => Err(error),
                Err(other) => panic!("{other}"),
            });
            let place =
                |read: &Result<usize, Error>| read.clone().map_err(|error| error.to_string());
            assert_eq!(
                Vec::from_iter(parts.map(|read| place(&read))),
                Vec::from_iter(whole.iter().map(place))
            );
        }
    }
}
