//! The text of a certificate as it grows.

use std::fmt::Write;
use std::ops::{Deref, DerefMut};

use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::internal::{Draft, Graph, Header};
use omegakit_automata_core::{Acceptance, Alphabet, Automaton, Budget, Error, Limit};
use omegakit_bdd::Function;
use omegakit_support::{Charge, Meter, Numbering};
use rustc_hash::FxHashMap;

pub(super) struct Text {
    /// An automaton without states, whose alphabet numbers the names for all goals.
    pub(super) frame: Automaton,
    head: String,
    /// The proposition and the two cases of each function from 2 on.
    functions: Numbering<[u32; 3]>,
    lines: Lines,
}

fn push_names<'a>(text: &mut String, keyword: &str, names: impl Iterator<Item = &'a str>) {
    *text += keyword;
    for name in names {
        *text += " \"";
        name.chars().for_each(|next| match next {
            '"' | '\\' => text.extend(['\\', next]),
            _ if next.is_control() => text.extend(next.escape_unicode()),
            _ => text.push(next),
        });
        text.push('"');
    }
    text.push('\n');
}

impl Text {
    /// `files` are A, and B if there is one. A formula has no graph.
    pub(super) fn new<'a>(
        alphabet: Alphabet,
        files: impl Iterator<Item = Option<&'a Graph>>,
        budget: &Budget,
    ) -> Self {
        let mut head = String::from("omegakit-certificate 2\n");
        push_names(
            &mut head,
            if alphabet.is_propositional() { "propositions" } else { "letters" },
            alphabet.names(),
        );
        for (keyword, file) in
            ["states A", "states B"].into_iter().zip(files).filter(|_| !alphabet.is_propositional())
        {
            let Some(file) = file else { continue };
            let names = file.states().map(|state| file.state_name(state));
            if let Some(names) = names.collect::<Option<Vec<_>>>().filter(|names| !names.is_empty())
            {
                push_names(&mut head, keyword, names.into_iter());
            }
        }
        let frame = Draft::new(Header::new(alphabet, Acceptance::all())).into_automaton();
        Self { frame, head, functions: Numbering::default(), lines: Lines::new(budget) }
    }

    /// A text for an attempt at one goal, which may be dropped.
    pub(super) fn fork(&self) -> Self {
        let (frame, functions) = (self.frame.clone(), self.functions.clone());
        Self { frame, head: String::new(), functions, lines: Lines::new(self.meter.budget()) }
    }

    pub(super) fn join(&mut self, fork: Self) -> Result<(), Error> {
        self.functions = fork.functions;
        Ok(self.append(&fork.lines)?)
    }

    /// The label of a meaning. `known` has the functions of `labels` that have been written.
    pub(super) fn label(
        &mut self,
        labels: &JointLabels,
        meaning: u32,
        known: &mut FxHashMap<u32, u32>,
    ) -> u32 {
        if !labels.alphabet().is_propositional() {
            return meaning;
        }
        known.extend([(Function::FALSE.index(), 0), (Function::TRUE.index(), 1)]);
        let mut stack = vec![meaning];
        while let Some(top) = stack.pop() {
            let node = labels.bdd().node(Function::from_index(top));
            let parts = [top, node.low.index(), node.high.index()];
            match parts.map(|it| known.get(&it).copied()) {
                [Some(_), ..] => {}
                [_, Some(low), Some(high)] => {
                    _ = known.insert(top, 2 + self.functions.number([node.variable, low, high]))
                }
                _ => stack.extend(parts),
            }
        }
        known[&meaning]
    }

    pub(super) fn finish(mut self) -> String {
        for [proposition, low, high] in self.functions.keys() {
            _ = writeln!(self.head, "function {proposition} {low} {high}");
        }
        self.head + &self.lines.goals
    }
}

impl Deref for Text {
    type Target = Lines;

    fn deref(&self) -> &Lines {
        &self.lines
    }
}

impl DerefMut for Text {
    fn deref_mut(&mut self) -> &mut Lines {
        &mut self.lines
    }
}

/// A part of the goals.
pub(super) struct Lines {
    pub(super) goals: String,
    charge: Charge,
    meter: Meter,
}

impl Lines {
    pub(super) fn new(budget: &Budget) -> Self {
        Self { goals: String::new(), charge: Charge::new(budget), meter: Meter::new(budget) }
    }

    pub(super) fn append(&mut self, other: &Self) -> Result<(), Limit> {
        self.goals += &other.goals;
        self.charge.set(self.goals.capacity())
    }

    /// Each slot is its S and its G.
    pub(super) fn macrostate(
        &mut self,
        context: u32,
        states: &[u32],
        slots: impl IntoIterator<Item = (Vec<u32>, Vec<u32>)>,
    ) -> Result<(), Limit> {
        self.fields("macrostate", [context]).fields("", states.iter().copied());
        for (all, accepted) in slots {
            self.fields(" /", all).fields(" :", accepted);
        }
        self.end_line()
    }

    /// Adds these fields to the current line.
    pub(super) fn fields(
        &mut self,
        keyword: &str,
        numbers: impl IntoIterator<Item = u32>,
    ) -> &mut Self {
        self.goals += keyword;
        numbers.into_iter().for_each(|number| _ = write!(self.goals, " {number}"));
        self
    }

    fn end_line(&mut self) -> Result<(), Limit> {
        self.goals.push('\n');
        self.meter.tick(32)?;
        self.charge.set(self.goals.capacity())
    }

    pub(super) fn line(
        &mut self,
        keyword: &str,
        numbers: impl IntoIterator<Item = u32>,
    ) -> Result<(), Limit> {
        self.fields(keyword, numbers).end_line()
    }
}
