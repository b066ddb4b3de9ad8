//! The text of a certificate as it grows.

use std::fmt::Write;

use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::internal::{AsGraph, Draft, Header};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Error, Limit};
use omegakit_bdd::Function;
use omegakit_support::{Charge, Meter, Numbering};
use rustc_hash::FxHashMap;

pub(super) struct Text {
    /// An automaton without states, whose alphabet numbers the names for all goals.
    pub(super) frame: Automaton,
    head: String,
    /// The proposition and the two cases of each function from 2 on.
    functions: Numbering<[u32; 3]>,
    pub(super) goals: String,
    charge: Charge,
    meter: Meter,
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
    /// `files` are A, and B if there is one.
    pub(super) fn new(files: &[&Automaton], budget: &Budget) -> Result<Self, Error> {
        let alphabet = files[0].alphabet().union(files[files.len() - 1].alphabet())?;
        let mut head = String::from("omegakit-certificate 1\n");
        push_names(
            &mut head,
            if alphabet.is_propositional() { "propositions" } else { "letters" },
            alphabet.names(),
        );
        for (keyword, file) in
            ["states A", "states B"].into_iter().zip(files).filter(|_| !alphabet.is_propositional())
        {
            let names = file.graph().states().map(|state| file.graph().state_name(state));
            if let Some(names) = names.collect::<Option<Vec<_>>>().filter(|names| !names.is_empty())
            {
                push_names(&mut head, keyword, names.into_iter());
            }
        }
        let frame = Draft::new(Header::new(alphabet, Acceptance::all())).into_automaton();
        let (charge, meter) = (Charge::new(budget), Meter::new(budget));
        Ok(Self {
            frame,
            head,
            functions: Numbering::default(),
            goals: String::new(),
            charge,
            meter,
        })
    }

    /// A text for an attempt at one goal, which may be dropped.
    pub(super) fn fork(&self) -> Self {
        let (charge, meter) = (Charge::new(self.meter.budget()), Meter::new(self.meter.budget()));
        let (frame, functions) = (self.frame.clone(), self.functions.clone());
        Self { frame, head: String::new(), functions, goals: String::new(), charge, meter }
    }

    pub(super) fn join(&mut self, fork: Self) -> Result<(), Error> {
        self.functions = fork.functions;
        self.goals += &fork.goals;
        Ok(self.charge.set(self.goals.capacity())?)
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

    pub(super) fn end_line(&mut self) -> Result<(), Limit> {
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
        self.head + &self.goals
    }
}
