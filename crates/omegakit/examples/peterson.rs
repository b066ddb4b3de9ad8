//! Model checking by language inclusion: Peterson's mutual exclusion protocol, and a broken variant.
//!
//! Process `me`, 0 or 1, runs this loop, one line at a time:
//!
//! ```text
//! idle:      stay here, or flag[me] = true
//! flagged:   turn = other          (the broken variant has turn = me)
//! waiting:   wait until !flag[other] || turn == me
//! critical:  flag[me] = false
//! ```
//!
//! A protocol has a property when the property's automaton accepts every fair execution.
//!
//! `cargo run --example peterson [DIRECTORY]`; with a directory, it also writes the automata there.

use std::path::PathBuf;

use omegakit::{
    Acceptance, Alphabet, Automaton, AutomatonBuilder, Budget, Error, LabelId, Lasso, Letter,
    StateId, accepting_run, formats,
};

/// A letter says where the processes are, and which of them takes the next step.
const TRYING: [&str; 2] = ["trying0", "trying1"];
const CRITICAL: [&str; 2] = ["critical0", "critical1"];
const MOVES: [&str; 2] = ["moves0", "moves1"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Line {
    Idle,
    Flagged,
    Waiting,
    Critical,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Variant {
    Correct,
    Broken,
}

/// The flag of a process is up exactly when it is not idle, so the flags need no field.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Configuration {
    lines: [Line; 2],
    turn: usize,
}

impl Configuration {
    /// Where one step of process `me` can lead.
    fn steps(self, me: usize, variant: Variant) -> Vec<Self> {
        let other = 1 - me;
        let go = |line, turn| {
            let mut lines = self.lines;
            lines[me] = line;
            Self { lines, turn }
        };
        let may_enter = self.lines[other] == Line::Idle || self.turn == me;
        match self.lines[me] {
            Line::Idle => vec![self, go(Line::Flagged, self.turn)],
            Line::Flagged if variant == Variant::Broken => vec![go(Line::Waiting, me)],
            Line::Flagged => vec![go(Line::Waiting, other)],
            Line::Waiting if may_enter => vec![go(Line::Critical, self.turn)],
            Line::Waiting => vec![self],
            Line::Critical => vec![go(Line::Idle, self.turn)],
        }
    }

    fn label(self, mover: usize, builder: &mut AutomatonBuilder) -> LabelId {
        let facts = (0..2).flat_map(|process| {
            let line = self.lines[process];
            [
                (TRYING[process], matches!(line, Line::Flagged | Line::Waiting)),
                (CRITICAL[process], line == Line::Critical),
                (MOVES[process], process == mover),
            ]
        });
        cube(builder, facts)
    }

    fn name(self) -> String {
        let [first, second] = self.lines.map(|line| format!("{line:?}").to_lowercase());
        format!("P0 {first}, P1 {second}, turn {}", self.turn)
    }
}

/// The label that gives each of these propositions its value.
fn cube<'a>(
    builder: &mut AutomatonBuilder,
    facts: impl IntoIterator<Item = (&'a str, bool)>,
) -> LabelId {
    let mut literals = Vec::new();
    for (name, holds) in facts {
        let atom = builder.atom(name);
        literals.push(if holds { atom } else { builder.not(atom) });
    }
    builder.and(literals)
}

/// The fair executions: a step of process `i` has mark `i`, and both marks must recur.
fn protocol(variant: Variant, name: &str) -> Result<Automaton, Error> {
    let alphabet = Alphabet::propositions([TRYING, CRITICAL, MOVES].concat())?;
    let mut builder = Automaton::builder(alphabet, Acceptance::generalized_buchi(2));
    let mut found = vec![(Configuration { lines: [Line::Idle; 2], turn: 0 }, builder.add_state())];
    builder.set_name(name).add_initial(found[0].1);
    let mut explored = 0;
    while let Some(&(configuration, source)) = found.get(explored) {
        explored += 1;
        builder.set_state_name(source, &configuration.name());
        for mover in 0..2 {
            let label = configuration.label(mover, &mut builder);
            for next in configuration.steps(mover, variant) {
                let position =
                    found.iter().position(|&(known, _)| known == next).unwrap_or_else(|| {
                        found.push((next, builder.add_state()));
                        found.len() - 1
                    });
                builder.add_marked_edge(source, label, found[position].1, [mover as u32]);
            }
        }
    }
    builder.build()
}

/// The two processes are never critical together.
fn mutual_exclusion() -> Result<Automaton, Error> {
    let mut builder = Automaton::builder(Alphabet::propositions(CRITICAL)?, Acceptance::all());
    let both = cube(&mut builder, CRITICAL.map(|name| (name, true)));
    let (state, not_both) = (builder.add_state(), builder.not(both));
    builder.set_name("mutual exclusion").add_initial(state).add_edge(state, not_both, state);
    builder.build()
}

/// A process stops trying only by entering, so it starves exactly if it tries forever. Mark `i`
/// is on the steps at which process `i` is not trying, and both marks must recur.
fn starvation_freedom() -> Result<Automaton, Error> {
    let mut builder =
        Automaton::builder(Alphabet::propositions(TRYING)?, Acceptance::generalized_buchi(2));
    let state = builder.add_state();
    builder.set_name("starvation freedom").add_initial(state);
    for trying in [[false, false], [false, true], [true, false], [true, true]] {
        let label = cube(&mut builder, TRYING.into_iter().zip(trying));
        builder.add_marked_edge(state, label, state, (0..2).filter(|&set| !trying[set as usize]));
    }
    builder.build()
}

/// Prints the execution of `protocol` that spells `word`.
fn print_steps(protocol: &Automaton, word: &Lasso) -> Result<(), Error> {
    let run = accepting_run(protocol, word, &Budget::unlimited())?
        .expect("a counterexample is a word of the smaller automaton");
    let print = |(state, letter): &(StateId, Letter)| {
        let mover = usize::from(letter.has(MOVES[1]));
        println!("    {:<36}P{mover} moves", protocol.state_name(*state).unwrap_or_default());
    };
    run.prefix().iter().for_each(print);
    println!("  then forever:");
    run.cycle().iter().for_each(print);
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let protocols = [
        ("peterson", protocol(Variant::Correct, "Peterson's protocol")?),
        ("peterson-broken", protocol(Variant::Broken, "Peterson's protocol with turn = me")?),
    ];
    let properties =
        [("mutual-exclusion", mutual_exclusion()?), ("starvation-freedom", starvation_freedom()?)];

    for (protocol_name, protocol) in &protocols {
        for (property_name, property) in &properties {
            match omegakit::included(protocol, property)?.counterexample() {
                None => println!("{protocol_name} satisfies {property_name}"),
                Some(word) => {
                    println!("\n{protocol_name} violates {property_name}:");
                    print_steps(protocol, word)?;
                }
            }
        }
    }

    if let Some(directory) = std::env::args_os().nth(1).map(PathBuf::from) {
        std::fs::create_dir_all(&directory)?;
        for (name, automaton) in protocols.iter().chain(&properties) {
            std::fs::write(directory.join(format!("{name}.hoa")), formats::to_hoa(automaton)?)?;
        }
    }
    Ok(())
}
