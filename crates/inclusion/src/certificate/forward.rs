//! The rule `forward`: the product with the lazy determinisation. The slots of a macrostate are the nodes
//! of its Safra forest, by age.

use std::ops::Range;

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::{Classes, LocalLetters};
use omegakit_automata_core::internal::{AsGraph, Graph, Link};
use omegakit_automata_core::{Automaton, Budget, Error, Limit};
use omegakit_constructions::internal::{Determinizer, over_labels};
use omegakit_simulation::internal as simulation;
use omegakit_support::{BitMatrix, Charged, Meter, NONE, Numbering, bits, within_steps};
use rustc_hash::FxHashMap;

use super::goal::Left;
use super::text::Text;
use super::{Route, antichain};

const LOOKAHEADS: [usize; 2] = [4, 12];

/// The macrostates and their steps, as far as the product has asked for them.
pub(super) struct Table<'a> {
    pub(super) left: &'a Left,
    nba: &'a Nba,
    letters: LocalLetters,
    pub(super) determinizer: Determinizer<'a>,
    /// For each macrostate, the set of the labels that its states read, or [`NONE`] until that is needed.
    contexts: Charged<Vec<u32>>,
    /// A context and the meaning of a left label, and the letters by which the one answers the other.
    covers: Charged<Numbering<(u32, u32)>>,
    classes: Charged<Vec<Range<u32>>>,
    /// A macrostate and a letter, which is the set of the labels that hold; and the macrostate after it.
    steps: Charged<Numbering<(u32, u32)>>,
    targets: Charged<Vec<u32>>,
    pub(super) meter: Meter,
}

/// The prefix nodes, where they are not the loop nodes. Their macrostates are the sets of the table's.
#[derive(Debug, Default)]
pub(super) struct Prefixes {
    pub(super) nodes: Vec<(u32, u32)>,
    pub(super) starts: Vec<(u32, u32)>,
    /// The left target, the macrostate, a letter, and the next macrostate.
    pub(super) answers: Vec<[u32; 4]>,
}

/// The right automaton must include the left one. Each simulation on it may take so many `steps`.
pub(super) fn prove(
    route: Route,
    left: &Left,
    right: &Automaton,
    steps: u64,
    text: &mut Text,
    budget: &Budget,
) -> Result<(), Error> {
    let graph = right.graph();
    let mut letters =
        LocalLetters::new(&[text.frame.graph(), left.graph(), graph], Classes::Weakest, budget)?;
    let mut nba = over_labels(graph, &mut letters, 2)?;
    nba.drop_dead_steps(budget)?;
    // A case is one of many small products, which do not repay a lookahead.
    let lookaheads = if route == Route::Cases { &[][..] } else { &LOOKAHEADS };
    let simulators = simulators(graph, &nba, lookaheads, steps, budget)?;
    let mut table = Table {
        left,
        nba: &nba,
        letters,
        determinizer: Determinizer::new(&nba, simulators.as_ref(), budget)?,
        contexts: Charged::new(budget),
        covers: Charged::new(budget),
        classes: Charged::new(budget),
        steps: Charged::new(budget),
        targets: Charged::new(budget),
        meter: Meter::new(budget),
    };
    let start = table.determinizer.start(&nba.initial)?;
    let starts = Vec::from_iter(left.graph().initial.iter().map(|&state| (state, start)));
    if route != Route::Antichain {
        table.explore(starts.iter().copied(), false)?;
        return Ok(table.write(&Prefixes { starts, ..Prefixes::default() }, text)?);
    }
    let prefixes = antichain::minimal_prefixes(&mut table, &starts)?;
    table.explore(
        prefixes.nodes.iter().copied().filter(|node| left.is_anchor[node.0 as usize]),
        true,
    )?;
    Ok(table.write(&prefixes, text)?)
}

/// The largest relation that is affordable. A macrostate may drop a state without any proof.
fn simulators(
    graph: &Graph,
    nba: &Nba,
    lookaheads: &[usize],
    steps: u64,
    budget: &Budget,
) -> Result<Option<BitMatrix>, Error> {
    if (nba.state_count() as u64).pow(2) / 8 > steps {
        return Ok(None);
    }
    let plain =
        within_steps(budget, steps, |budget| match graph.header.alphabet.is_propositional() {
            true => simulation::forward_on_labels(graph, graph, budget),
            false => Ok(simulation::forward(nba, nba, budget)?),
        })?;
    let Some(mut best) = plain else { return Ok(None) };
    for &depth in lookaheads {
        let deeper = within_steps(budget, steps, |budget| {
            let mut relation = simulation::lookahead::forward(nba, nba, depth, budget)?;
            bits::unite(relation.words_mut(), best.words());
            relation.close_transitively(budget).map(|()| relation)
        })?;
        let Some(deeper) = deeper else { break };
        best = deeper;
    }
    Ok(Some(best))
}

impl Table<'_> {
    fn context(&mut self, macrostate: u32) -> Result<u32, Limit> {
        self.contexts.pad(macrostate as usize + 1, NONE)?;
        if self.contexts[macrostate as usize] == NONE {
            // Named letters need no cover, so one context with all of them serves.
            self.contexts[macrostate as usize] =
                match self.letters.labels.alphabet().is_propositional() {
                    false if macrostate > 0 => self.context(0)?,
                    false => {
                        self.letters.set_of(&mut (0..self.letters.count() as u32).collect())?
                    }
                    true => {
                        let states = self.determinizer.states(macrostate).iter();
                        self.letters.set_of(
                            &mut states.flat_map(|&state| self.nba.lts.letters_of(state)).collect(),
                        )?
                    }
                };
        }
        Ok(self.contexts[macrostate as usize])
    }

    fn meaning(&self, link: &Link) -> u32 {
        self.letters.labels.meaning(1, link.label)
    }

    /// Sets `answers` to the letters of the label of `link`, each with the macrostate after it.
    #[inline]
    pub(super) fn answer(
        &mut self,
        macrostate: u32,
        link: &Link,
        answers: &mut Vec<(u32, u32)>,
    ) -> Result<(), Limit> {
        let (context, meaning) = (self.context(macrostate)?, self.meaning(link));
        let cover = self.covers.number((context, meaning))? as usize;
        if cover == self.classes.len() {
            self.classes.push(self.letters.split(context, Some(meaning))?)?;
        }
        answers.clear();
        for class in self.classes[cover].clone() {
            let step = self.steps.number((macrostate, self.letter(class)))? as usize;
            if step == self.targets.len() {
                let holding = self.letters.members(self.letters.class(class).holding);
                self.targets.push(self.determinizer.successor_on_any(macrostate, holding)?.0)?;
            }
            answers.push((self.letter(class), self.targets[step]));
        }
        self.meter.tick(16 + 24 * answers.len())
    }

    /// A named letter, or the set of the labels that hold.
    fn letter(&self, class: u32) -> u32 {
        let class = self.letters.class(class);
        if self.letters.labels.alphabet().is_propositional() {
            class.holding
        } else {
            class.meaning
        }
    }

    /// Asks for all that these nodes reach.
    fn explore(
        &mut self,
        starts: impl Iterator<Item = (u32, u32)>,
        stays_in_scc: bool,
    ) -> Result<(), Limit> {
        let (mut nodes, left) =
            (Charged::<Numbering<(u32, u32)>>::new(self.meter.budget()), self.left);
        { starts }.try_for_each(|start| nodes.number(start).map(drop))?;
        let (mut next, mut answers) = (0, Vec::new());
        while let Some((state, macrostate)) = nodes.key(next) {
            next += 1;
            for link in left.graph().links[state]
                .iter()
                .filter(|it| !stays_in_scc || left.components.same(state, it.target))
            {
                self.answer(macrostate, link, &mut answers)?;
                answers
                    .iter()
                    .try_for_each(|&(_, target)| nodes.number((link.target, target)).map(drop))?;
            }
        }
        Ok(())
    }

    fn write(mut self, prefixes: &Prefixes, text: &mut Text) -> Result<(), Limit> {
        let (mut functions, mut guards) = (FxHashMap::default(), FxHashMap::default());
        let is_propositional = self.letters.labels.alphabet().is_propositional();
        let mut guard = |letters: &mut LocalLetters,
                         text: &mut Text,
                         letter: u32,
                         functions: &mut _|
         -> Result<u32, Limit> {
            if let Some(&known) = guards.get(&letter).or((!is_propositional).then_some(&letter)) {
                return Ok(known);
            }
            let meaning = letters.conjunction(letter)?;
            Ok(*guards.entry(letter).or_insert(text.label(&letters.labels, meaning, functions)))
        };
        text.line("rule forward", [])?;
        let (count, mut sets) = (self.determinizer.count() as u32, Numbering::default());
        prefixes.nodes.iter().for_each(|node| _ = sets.number(node.1));
        for (number, macrostate) in (0..count).chain(sets.keys().iter().copied()).enumerate() {
            let context = self
                .contexts
                .get(macrostate as usize)
                .copied()
                .filter(|&it| it != NONE)
                .unwrap_or(0);
            let slots = self.determinizer.slots(macrostate).filter(|_| number < count as usize);
            text.macrostate(context, self.determinizer.states(macrostate), slots)?;
        }
        for (&(context, meaning), classes) in
            self.covers.keys().iter().zip(self.classes.iter()).filter(|_| is_propositional)
        {
            let mut fields =
                vec![context, text.label(&self.letters.labels, meaning, &mut functions)];
            for class in classes.clone() {
                let letter = self.letters.class(class).holding;
                fields.push(guard(&mut self.letters, text, letter, &mut functions)?);
            }
            text.line("cover", fields)?;
        }
        for (&(macrostate, letter), &target) in self.steps.keys().iter().zip(self.targets.iter()) {
            let letter = guard(&mut self.letters, text, letter, &mut functions)?;
            text.line("step", [macrostate, letter, target])?;
        }
        let as_prefix =
            |macrostate: u32| sets.find(macrostate).map_or(macrostate, |set| count + set);
        for &[state, macrostate, letter, target] in &prefixes.answers {
            let letter = guard(&mut self.letters, text, letter, &mut functions)?;
            text.line("answer", [state, as_prefix(macrostate), letter, as_prefix(target)])?;
        }
        prefixes
            .starts
            .iter()
            .try_for_each(|&(state, start)| text.line("start", [state, as_prefix(start)]))?;
        let mut anchored =
            prefixes.nodes.iter().filter(|node| self.left.is_anchor[node.0 as usize]);
        anchored.try_for_each(|&(state, macrostate)| {
            text.line("loop", [state, as_prefix(macrostate), macrostate])
        })
    }
}
