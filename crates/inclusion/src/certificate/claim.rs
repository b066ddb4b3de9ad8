//! From the operands of a question to goals between automata without alternation.

use std::fmt::Write;

use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::internal::{AsGraph, Draft, makes_true};
use omegakit_automata_core::{
    Acceptance, Alphabet, AnyAutomaton, Automaton, Budget, DeadEnds, Error, Parity, Stage,
};
use omegakit_constructions::internal::has_no_choice;
use omegakit_constructions::to_parity;
use omegakit_ltl::{Formula, Operand};
use rustc_hash::FxHashMap;

use super::text::Text;
use super::unfolding::{require_unfoldable, unfolded};
use crate::systems::{has_deadlocks, stopping_anywhere};
use crate::{Config, formulas};

/// What a certificate is to prove.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Claim<'a> {
    Included(&'a Operand, &'a Operand),
    Equivalent(&'a Operand, &'a Operand),
    /// All words, and the operand that accepts them.
    Universal(&'a Operand, &'a Operand),
}

fn automaton(operand: &Operand) -> Option<&AnyAutomaton> {
    match operand {
        Operand::Automaton(automaton) => Some(automaton),
        Operand::Formula(_) => None,
    }
}

/// The automaton on the right, unless the rule `product` does without any help.
fn with_choices<'a>(
    right: &'a Operand,
    budget: &Budget,
) -> Result<Option<&'a AnyAutomaton>, Error> {
    let Some(automaton) = automaton(right) else { return Ok(None) };
    Ok((!has_no_choice(automaton, budget)?).then_some(automaton))
}

impl<'a> Claim<'a> {
    /// A, and B if there is one.
    fn files(self) -> Vec<&'a Operand> {
        match self {
            Self::Included(a, b) | Self::Equivalent(a, b) => vec![a, b],
            Self::Universal(_, a) => vec![a],
        }
    }

    fn goals(self) -> Vec<(&'static str, &'a Operand, &'a Operand)> {
        match self {
            Self::Included(a, b) => vec![("A B", a, b)],
            Self::Equivalent(a, b) => vec![("A B", a, b), ("B A", b, a)],
            Self::Universal(all, a) => vec![("all A", all, a)],
        }
    }

    /// Refuses what the checker would read differently, or not at all.
    pub(crate) fn require_certifiable(self, config: &Config, budget: &Budget) -> Result<(), Error> {
        let refuse =
            |what| Err(Error::Unsupported(format!("there are no certificates for {what}")));
        let files = self.files();
        let automata = Vec::from_iter(files.iter().copied().filter_map(automaton));
        let mut written = files.iter().filter_map(|it| match it {
            Operand::Formula(formula) => Some(formula),
            Operand::Automaton(_) => None,
        });
        if written.any(Formula::has_past) {
            return refuse("formulas with past operators");
        } else if automata.len() < files.len() && formulas::arithmetic_of(&files).is_some() {
            return refuse("comparisons that exclude each other");
        }
        match (config.dead_ends, &automata[..]) {
            (Some(DeadEnds::Repeat), _) => return refuse("dead ends that repeat"),
            (Some(_), _) if files.iter().copied().any(has_deadlocks) => {
                return refuse("deadlocks that are ignored");
            }
            (_, [system])
                if files.len() == 2
                    && !config.absent.is_empty()
                    && system.alphabet().is_propositional() =>
            {
                return refuse("propositions that are declared absent");
            }
            _ => {}
        }
        for (_, left, right) in self.goals() {
            let is_alternating = matches!(right, Operand::Automaton(AnyAutomaton::Alternating(_)));
            let right = if is_alternating { with_choices(right, budget)? } else { None };
            for side in automaton(left).into_iter().chain(right) {
                require_unfoldable(side.graph(), budget)?;
            }
        }
        Ok(())
    }

    /// The claim must hold. `stages` are those of the search that found so.
    pub(crate) fn certify(
        self,
        stages: &[Stage],
        config: &Config,
        budget: &Budget,
    ) -> Result<String, Error> {
        let files = self.files();
        let graphs = files.iter().map(|file| automaton(file).map(AsGraph::graph));
        let mut text = Text::new(joint_alphabet(&files)?, graphs, budget);
        for (name, left, right) in self.goals() {
            _ = writeln!(text.goals, "goal {name}");
            let larger = match config.route {
                Some(_) => automaton(right),
                None => with_choices(right, budget)?,
            };
            if let Some(larger) = larger {
                let (mut larger, was_alternating) = unfolded(larger, budget)?;
                text.goals += if was_alternating { "unfold\n" } else { "" };
                if has_deadlocks(left) && larger.graph().accepts_every_run() {
                    larger = stopping_anywhere(&larger)?;
                }
                let smaller = match left {
                    Operand::Automaton(automaton) => unfolded(automaton, budget)?.0,
                    Operand::Formula(formula) => through_parity(formula, &mut text, budget)?,
                };
                super::prove([&smaller, &larger], stages, config, &mut text, budget)?;
            } else {
                text.goals += "rule product\n";
            }
            text.goals += "end\n";
        }
        Ok(text.finish())
    }
}

/// Beside named letters, a proposition of a formula is a letter unless one makes it true.
fn joint_alphabet(files: &[&Operand]) -> Result<Alphabet, Error> {
    let mut alphabets = files.iter().copied().filter_map(automaton).map(AnyAutomaton::alphabet);
    let first = alphabets.next().cloned().map_or_else(|| Alphabet::propositions([""; 0]), Ok)?;
    let mut joint = alphabets.try_fold(first, |joint, next| joint.union(next))?;
    for file in files {
        let Operand::Formula(formula) = file else { continue };
        let is_new = |name: &&str| !joint.names().any(|letter| makes_true(letter, name));
        joint = joint.union(&match joint.is_propositional() {
            true => Alphabet::propositions(formula.propositions())?,
            false => Alphabet::letters(formula.propositions().filter(is_new))?,
        })?;
    }
    Ok(joint)
}

/// Writes a deterministic lemma for `formula`, and gives it. The rule `product` leads there, so the proof
/// need not know the states that the checker makes of the formula.
fn through_parity(formula: &Formula, text: &mut Text, budget: &Budget) -> Result<Automaton, Error> {
    let parity = to_parity(formulas::beside(formula, text.frame.alphabet(), budget)?, budget)?;
    // The priorities of a lemma start at 1.
    let (graph, sets) = (parity.graph(), parity.acceptance().sets() + 2);
    let header = graph.header.with_acceptance(Acceptance::parity(Parity::MinEven, sets));
    let mut draft = Draft { header, ..Draft::copy_of(graph) };
    let labels = JointLabels::new(&[text.frame.graph(), graph], budget)?;
    let mut functions = FxHashMap::default();
    text.fields("via", [sets - 1]).line("", graph.initial.iter().copied())?;
    for (source, link) in &mut draft.links {
        let priority = graph.header.marks[link.marks][0] + 2;
        link.marks = draft.header.intern_marks(&mut vec![priority]);
        let label = text.label(&labels, labels.meaning(1, link.label), &mut functions);
        text.line("edge", [*source, label, link.target, priority])?;
    }
    text.goals += "rule product\n";
    Ok(draft.into_automaton())
}
