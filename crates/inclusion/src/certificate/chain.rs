//! A proof by lemmas over numbered letters. It grows from both ends: the left automaton is included in ever
//! later lemmas, and ever earlier ones are included in the right automaton.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::{Lts, Nba, Triple};
use omegakit_automata_core::internal::letters::{Classes, LocalLetters};
use omegakit_automata_core::{Automaton, Budget, Error, Limit};
use omegakit_constructions::internal::over_labels;
use omegakit_support::{BitMatrix, Charged, Meter, NONE, sort_unique};
use rustc_hash::FxHashMap;

use super::goal::{Left, Right};
use super::shadows;
use super::text::{Lines, Text};
use crate::pair::Pair;

/// The letter classes that all labels of both sides respect.
pub(super) struct Letters {
    /// The label of each in the certificate.
    labels: Vec<u32>,
    /// For each left label and for each class: its label, and those of its classes.
    covers: Vec<Vec<u32>>,
}

impl Letters {
    pub(super) fn label(&self, letter: u32) -> u32 {
        self.labels[letter as usize]
    }

    /// Starts the rule `forward`, whose macrostates must have the context 0.
    pub(super) fn start_forward(&self, text: &mut Lines) -> Result<(), Limit> {
        text.line("rule forward", [])?;
        self.covers.iter().try_for_each(|cover| text.line("cover 0", cover.iter().copied()))
    }

    fn lemma(&self, nba: &Nba, budget: &Budget) -> Result<Lines, Limit> {
        let mut text = Lines::new(budget);
        text.line("via 0", nba.initial.iter().copied())?;
        for Triple { source, letter, target } in nba.lts.triples() {
            text.line("edge", [source, self.label(letter), target, nba.accepts_at(source).into()])?;
        }
        Ok(text)
    }
}

pub(super) struct Chain {
    pub(super) letters: Letters,
    /// What is left to prove. Both sides are trimmed, but may have states without any edge.
    pub(super) pair: Pair,
    /// The text before the rule for `pair`.
    before: Vec<Lines>,
    /// The lines that introduce the larger side of `pair`.
    larger: Lines,
    /// The text after that rule, from the end.
    after: Vec<Lines>,
    budget: Budget,
}

impl Chain {
    /// `left` is the live part of `smaller`.
    pub(super) fn new(
        smaller: &Automaton,
        left: &Left,
        right: &Right,
        text: &mut Text,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let buchi = Right::new(smaller, budget)?;
        let mut automata = vec![left.automaton(), &right.automaton];
        automata.extend(buchi.originals.as_ref().map(|_| &buchi.automaton));
        let (letters, spelled) = spell_out(&automata, text, budget)?;
        let mut spelled = spelled.into_iter();
        let [smaller, larger, copies] = [(); 3].map(|()| spelled.next().unwrap_or_default());
        let mut lines = Lines::new(budget);
        lines.goals += &right.lines;
        let (pair, before, after) = (Pair { smaller, larger }, Vec::new(), Vec::new());
        let mut chain =
            Self { letters, pair, before, larger: lines, after, budget: budget.clone() };
        // Under any other condition than Büchi's, the copies of a run hold an accepting one.
        if let Some(originals) = buchi.originals {
            let smaller = &chain.pair.smaller;
            let mut own = BitMatrix::empty(smaller.state_count(), copies.state_count(), budget)?;
            (0..).zip(originals).for_each(|(copy, state)| own.insert(state, copy));
            let proof = shadows::product([smaller, &copies], Some(&own), &chain.letters, budget)?;
            chain.replace_smaller(copies, proof)?;
        }
        Ok(chain)
    }

    /// `proof` is the rule by which `lemma` includes the smaller side.
    pub(super) fn replace_smaller(&mut self, lemma: Nba, proof: Lines) -> Result<(), Limit> {
        self.before.extend([self.letters.lemma(&lemma, &self.budget)?, proof]);
        self.pair.smaller = lemma;
        Ok(())
    }

    /// `proof` is the rule by which the larger side includes `lemma`.
    pub(super) fn replace_larger(&mut self, lemma: Nba, proof: Lines) -> Result<(), Limit> {
        let lines = self.letters.lemma(&lemma, &self.budget)?;
        self.after.extend([proof, std::mem::replace(&mut self.larger, lines)]);
        self.pair.larger = lemma;
        Ok(())
    }

    /// `proof` is the rule for what was left.
    pub(super) fn close(self, proof: Lines, text: &mut Lines) -> Result<(), Limit> {
        let parts = self.before.into_iter().chain([self.larger, proof]);
        parts.chain(self.after.into_iter().rev()).try_for_each(|part| text.append(&part))
    }
}

/// The Büchi `automata` over one set of letters. The first is the left side.
fn spell_out(
    automata: &[&Automaton],
    text: &mut Text,
    budget: &Budget,
) -> Result<(Letters, Vec<Nba>), Error> {
    let mut graphs = vec![text.frame.graph()];
    graphs.extend(automata.iter().map(|it| it.graph()));
    let mut local = LocalLetters::new(&graphs, Classes::All, budget)?;
    let spelled = (1..).zip(automata).map(|(side, it)| over_labels(it.graph(), &mut local, side));
    let mut spelled = spelled.collect::<Result<Vec<_>, _>>()?;
    let all = local.set_of(&mut (0..local.count() as u32).collect())?;
    let (mut labels, mut functions) = (Vec::new(), FxHashMap::default());
    let (mut letters_of, mut meter) = (vec![Vec::new(); local.count()], Meter::new(budget));
    for (letter, class) in (0..).zip(local.split(all, None)?) {
        let class = local.class(class);
        meter.tick(16 + local.members(class.holding).len())?;
        local.members(class.holding).iter().for_each(|&it| letters_of[it as usize].push(letter));
        labels.push(text.label(&local.labels, class.meaning, &mut functions));
    }
    for nba in &mut spelled {
        let mut triples = Charged::<Vec<_>>::new(budget);
        for triple in nba.lts.triples() {
            let letters = &letters_of[triple.letter as usize];
            meter.tick(8 * letters.len())?;
            triples.extend(letters.iter().map(|&letter| Triple { letter, ..triple }))?;
        }
        nba.lts = Lts::new(nba.state_count(), labels.len(), triples.iter().copied());
        trim_in_place(nba, budget)?;
    }

    let mut covers = Vec::new();
    if local.labels.alphabet().is_propositional() {
        let mut read = Vec::from_iter(automata[0].graph().links.items().iter().map(|it| it.label));
        sort_unique(&mut read);
        for label in read {
            let Some(number) = local.number(1, label) else { continue };
            let own = text.label(&local.labels, local.labels.meaning(1, label), &mut functions);
            let classes = letters_of[number as usize].iter().map(|&it| labels[it as usize]);
            covers.push(std::iter::once(own).chain(classes).collect());
        }
        covers.extend(labels.iter().map(|&label| vec![label, label]));
    }
    Ok((Letters { labels, covers }, spelled))
}

/// A useless state loses its edges, but all states keep their numbers.
fn trim_in_place(nba: &mut Nba, budget: &Budget) -> Result<(), Limit> {
    let kept = (0..).zip(nba.clone().trim(budget)?);
    let same = Vec::from_iter(kept.map(|(state, new)| if new == NONE { NONE } else { state }));
    *nba = nba.renamed(&same, same.len());
    Ok(())
}
