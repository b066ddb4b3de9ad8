//! Edges as decision diagrams over inputs and outputs.

use omegakit_automata_core::internal::letters::{compile, label_of};
use omegakit_automata_core::internal::{AsGraph, Draft, Header};
use omegakit_bdd::{Bdd, Function};
use omegakit_support::{Charged, Csr, sort_unique};

use omegakit_automata_core::{Acceptance, Alphabet, Automaton, Budget, Error, Limit};

/// The edges of a machine all have priority 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Move {
    pub(super) target: u32,
    pub(super) priority: u32,
}

/// For each state its moves, sorted and distinct, each with the letters on which it is made.
pub(super) type Rows = Charged<Csr<(Move, Function)>>;

/// `alphabet` and those `outputs` that it lacks.
pub(crate) fn with_outputs(alphabet: &Alphabet, outputs: &[&str]) -> Result<Alphabet, Error> {
    if !alphabet.is_propositional() {
        return Err(Error::Unsupported(
            "synthesis needs propositions (as in HOA) to split into inputs and outputs, \
             but the automaton has named letters"
                .into(),
        ));
    }
    let mut outputs = outputs.to_vec();
    sort_unique(&mut outputs);
    alphabet.union(&Alphabet::propositions(outputs)?)
}

/// Whether there is one initial state and every run accepts.
pub(super) fn is_transition_system(machine: &Automaton) -> bool {
    machine.initial_states().len() == 1 && *machine.acceptance() == Acceptance::all()
}

/// The variables keep the order of the alphabet: with all inputs first, a label that ties each
/// output to its own input would be exponential.
pub(super) struct Signals {
    pub(super) bdd: Bdd,
    /// The function of each input alone.
    pub(super) inputs: Vec<Function>,
    outputs: Vec<Function>,
    all_outputs: Function,
    alphabet: Alphabet,
}

impl Signals {
    pub(super) fn new(own: &Alphabet, names: &[&str], budget: &Budget) -> Result<Self, Error> {
        let (alphabet, mut bdd) = (with_outputs(own, names)?, Bdd::new(budget));
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for (variable, name) in alphabet.names().enumerate() {
            let side = if names.contains(&name) { &mut outputs } else { &mut inputs };
            side.push(bdd.variable(variable as u32)?);
        }
        let all_outputs = bdd.all(&mut outputs.clone())?;
        Ok(Self { bdd, inputs, outputs, all_outputs, alphabet })
    }

    pub(super) fn table(&self) -> Rows {
        Charged::new(self.bdd.meter.budget())
    }

    pub(super) fn rows(
        &mut self,
        automaton: &Automaton,
        priority: impl Fn(&[u32]) -> u32,
    ) -> Result<Rows, Limit> {
        let (graph, mut rows) = (automaton.graph(), self.table());
        let functions = compile(&mut self.bdd, graph, &self.alphabet)?;
        let priorities: Vec<u32> = graph.header.marks.slices().rows().map(priority).collect();
        for links in graph.links.rows() {
            let row = links.iter().map(|link| {
                let priority = priorities[link.marks as usize];
                (Move { target: link.target, priority }, functions[link.label.index()])
            });
            rows.push_row(self.joined(row.collect())?)?;
        }
        Ok(rows)
    }

    /// One entry for each move that some letter makes.
    pub(super) fn joined(
        &mut self,
        mut row: Vec<(Move, Function)>,
    ) -> Result<Vec<(Move, Function)>, Limit> {
        self.bdd.meter.tick(8 * row.len() + 8)?;
        row.retain(|&(_, letters)| letters != Function::FALSE);
        row.sort_unstable();
        row.chunk_by(|one, other| one.0 == other.0)
            .map(|same| {
                let mut parts = same.iter().map(|&(_, letters)| letters).collect();
                Ok((same[0].0, self.bdd.any(&mut parts)?))
            })
            .collect()
    }

    /// The inputs that some output completes to one of `letters`.
    pub(super) fn answered(&mut self, letters: Function) -> Result<Function, Limit> {
        self.bdd.exists(letters, self.all_outputs)
    }

    pub(super) fn letters_of(&mut self, row: &[(Move, Function)]) -> Result<Function, Limit> {
        self.bdd.any(&mut row.iter().map(|&(_, letters)| letters).collect())
    }

    pub(super) fn answers_every_input(&mut self, rows: &Rows) -> Result<bool, Limit> {
        for row in rows.rows() {
            let letters = self.letters_of(row)?;
            if self.answered(letters)? != Function::TRUE {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Keeps one answer to each input, with every output false where it can be.
    pub(super) fn least_answers(&mut self, mut letters: Function) -> Result<Function, Limit> {
        for position in 0..self.outputs.len() {
            let output = self.outputs[position];
            let without = self.bdd.and(letters, !output)?;
            let can_do_without = self.answered(without)?;
            let needless = self.bdd.and(can_do_without, output)?;
            letters = self.bdd.and(letters, !needless)?;
        }
        Ok(letters)
    }

    /// The machine of all states that `row_of` reaches from `initial`.
    pub(super) fn automaton(
        &mut self,
        initial: u32,
        mut row_of: impl FnMut(&mut Self, u32) -> Result<Vec<(Move, Function)>, Limit>,
    ) -> Result<Automaton, Limit> {
        let mut header = Header::new(self.alphabet.clone(), Acceptance::all());
        let name = |&output: &Function| self.alphabet.name(self.bdd.top(output) as usize);
        header.controllable = Some(self.outputs.iter().map(name).map(str::to_owned).collect());
        let budget = self.bdd.meter.budget().clone();
        let (draft, _) = Draft::explore(header, [initial], &budget, |state, next| {
            for (step, letters) in row_of(self, state)? {
                let label = label_of(&mut self.bdd, letters, &mut next.header.labels)?;
                next.add_link(label, step.target, 0)?;
            }
            Ok(())
        })?;
        Ok(draft.into_automaton())
    }
}
