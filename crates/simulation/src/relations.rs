//! The simulations of Büchi automata, for users.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::{self, AsGraph, Graph};
use omegakit_automata_core::{AnyAutomaton, Budget, Error, Relation};
use omegakit_support::BitMatrix;

use crate::buchi_game::{BuchiGame, Condition};
use crate::letters::Letters;
use crate::prose::Side;
use crate::quotient::Quotient;
use crate::sample::Moves;
use crate::{Outcome, mediated, verdict};

/// A kind of simulation. `Forward` ⊆ `Delayed` ⊆ `Fair` ⊆ language inclusion.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// The right state matches every step of the left, and accepts whenever the left does.
    Forward,
    /// The right state matches every step *into* the left, and is initial and accepts whenever the left is.
    Backward,
    /// The mediated preorder of Abdulla et al., which extends `Forward` by backward simulation.
    Mediated,
    /// As `Forward`, but the right side may accept later.
    Delayed,
    /// The right run accepts if the left one does. Steps after which the left cannot accept need no answer.
    Fair,
}

/// Two automata over the same letters.
enum Operands {
    Buchi(Letters, Nba, Nba),
    /// Side by side, with the number of states and the initial conjunctions of the left.
    Alternating(mediated::Aba, usize, usize),
}

impl Operands {
    fn new(
        kind: Kind,
        left: &AnyAutomaton,
        right: &AnyAutomaton,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let is_buchi = |side: &AnyAutomaton| matches!(side, AnyAutomaton::Nondeterministic(_));
        let side_by_side = kind == Kind::Mediated || !is_buchi(left) || !is_buchi(right);
        if side_by_side && matches!(kind, Kind::Delayed | Kind::Fair) {
            return Err(Error::Unsupported(
                "delayed and fair simulation need nondeterministic automata; convert to Büchi first"
                    .into(),
            ));
        }
        let graphs = [left.graph(), right.graph()];
        let letters = Letters::new(graphs, moves(kind, side_by_side), budget)?;
        if side_by_side {
            let one = alternating(graphs[0], &letters, 0, budget)?;
            let both = one.beside(&alternating(graphs[1], &letters, 1, budget)?);
            return Ok(Self::Alternating(both, one.state_count(), one.initial.len()));
        }
        let buchi = |operand: usize| {
            let graph = graphs[operand];
            let accepting = graph.require_accepting_states()?;
            let lts = letters.spell_out(graph, operand, budget, |link| link.target)?;
            Ok::<_, Error>(Nba { lts, initial: graph.initial.clone(), accepting })
        };
        let (left, right) = (buchi(0)?, buchi(1)?);
        Ok(Self::Buchi(letters, left, right))
    }
}

fn moves(kind: Kind, side_by_side: bool) -> Moves {
    // Backward simulation of alternating automata compares siblings by forward simulation.
    let forward = kind != Kind::Backward || side_by_side;
    Moves { forward, backward: matches!(kind, Kind::Backward | Kind::Mediated), side_by_side }
}

fn alternating(
    graph: &Graph,
    letters: &Letters,
    operand: usize,
    budget: &Budget,
) -> Result<mediated::Aba, Error> {
    mediated::Aba::spelt_by(graph, |target| letters.spell_out(graph, operand, budget, target))
}

fn of_buchi(kind: Kind, sides: [&Nba; 2], budget: &Budget) -> Result<Relation, Error> {
    let quotient = Quotient::new(sides, kind == Kind::Backward, budget)?;
    let condition = match kind {
        Kind::Delayed => Condition::Delayed,
        Kind::Fair => Condition::Fair,
        _ => return Ok(quotient.simulation(budget)?),
    };
    let [left, right] = [0, 1].map(|side| sides[side].quotient(&quotient.partitions[side]));
    Ok(quotient.lift(BuchiGame::new(&left, &right, condition, budget)?.relation(budget)?))
}

fn of_alternating(kind: Kind, aba: &mediated::Aba, budget: &Budget) -> Result<BitMatrix, Error> {
    let forward = mediated::forward(aba, budget)?;
    Ok(match kind {
        Kind::Backward => mediated::backward(aba, &forward, budget)?,
        Kind::Mediated => mediated::preorder(&aba.unambiguous(&forward), &forward, budget)?,
        _ => forward,
    })
}

/// The greatest simulation of a kind within one automaton: `(p, q)` says that `q` simulates `p`.
///
/// The automaton must be Büchi with marks on states, or accept all its runs. For the first three
/// kinds it may be alternating; `Mediated` is then taken after ambiguity has been removed.
///
/// # Errors
/// Fails if `budget` runs out, or the automaton is of another sort.
///
/// # Complexity
/// At worst quadratic in memory. States times edges for `Forward` and `Backward`; for the others, up to a
/// further factor of the number of pairs. Bisimilar states count as one, except for `Mediated` and for
/// alternating automata. `Forward` and `Backward` take far less where states differ within a few steps.
///
/// ```
/// # use omegakit_automata_core::{Budget, random};
/// # use omegakit_simulation::{Kind, relation};
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(10, 1), &budget)?;
/// let forward = relation(Kind::Forward, &automaton, &budget)?;
/// assert!(forward.is_subset(&relation(Kind::Fair, &automaton, &budget)?));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn relation(
    kind: Kind,
    automaton: impl Into<AnyAutomaton>,
    budget: &Budget,
) -> Result<Relation, Error> {
    let automaton = operand(automaton.into())?;
    if kind == Kind::Mediated {
        let letters = Letters::new([automaton.graph(); 2], moves(kind, true), budget)?;
        let aba = alternating(automaton.graph(), &letters, 0, budget)?;
        return Ok(internal::relation(of_alternating(kind, &aba, budget)?));
    }
    relation_between(kind, &automaton, &automaton, budget)
}

/// Like [`relation`], for the states of `left` simulated by those of `right`. `Mediated` is taken
/// in the two automata side by side.
///
/// # Errors
/// As for [`relation`], and if only one of the two has named letters.
///
/// # Complexity
/// That of [`relation`].
///
/// ```
/// # use omegakit_automata_core::*;
/// # use omegakit_simulation::*;
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(4, 1), &budget)?;
/// let pairs = relation_between(Kind::Delayed, &automaton, &automaton, &budget)?;
/// assert!(automaton.states().all(|state| pairs.contains(state, state)));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn relation_between(
    kind: Kind,
    left: impl Into<AnyAutomaton>,
    right: impl Into<AnyAutomaton>,
    budget: &Budget,
) -> Result<Relation, Error> {
    let (left, right) = (operand(left.into())?, operand(right.into())?);
    Ok(match Operands::new(kind, &left, &right, budget)? {
        Operands::Buchi(_, left, right) => of_buchi(kind, [&left, &right], budget)?,
        Operands::Alternating(both, lefts, _) => {
            let states = 0..both.state_count() as u32;
            let rows: Vec<u32> = states
                .clone()
                .map(|state| if (state as usize) < lefts { state } else { omegakit_support::NONE })
                .collect();
            let columns: Vec<u32> = states
                .map(|state| state.checked_sub(lefts as u32).unwrap_or(omegakit_support::NONE))
                .collect();
            internal::relation(
                of_alternating(kind, &both, budget)?.renamed(&rows, &columns, budget)?,
            )
        }
    })
}

/// Decides whether each initial state of `left` is simulated by one of `right`, and explains a no.
///
/// For `Forward`, `Delayed` and `Fair`, a yes implies language inclusion.
///
/// # Errors
/// As for [`relation_between`].
///
/// # Complexity
/// That of [`relation`]; less if the initial pairs reach only a small part of the game.
///
/// ```
/// # use omegakit_automata_core::*;
/// # use omegakit_simulation::*;
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(4, 1), &budget)?;
/// assert!(check(Kind::Fair, &automaton, &automaton, &budget)?.holds());
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn check(
    kind: Kind,
    left: impl Into<AnyAutomaton>,
    right: impl Into<AnyAutomaton>,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let (left, right) = (operand(left.into())?, operand(right.into())?);
    let outcome = decide(kind, &left, &right, budget)?;
    let sides = [left, right].map(Side::Automaton);
    Ok(Outcome { sides: Some(sides), is_backward: kind == Kind::Backward, ..outcome })
}

fn decide(
    kind: Kind,
    left: &AnyAutomaton,
    right: &AnyAutomaton,
    budget: &Budget,
) -> Result<Outcome, Error> {
    match Operands::new(kind, left, right, budget)? {
        Operands::Buchi(mut letters, left, right) => {
            verdict::decide(kind, [&left, &right], &mut letters, budget)
        }
        Operands::Alternating(both, _, starts) => {
            let (order, (lefts, rights)) =
                (of_alternating(kind, &both, budget)?, both.initial.split_at(starts));
            let is_covered =
                |&one: &u32| rights.iter().any(|&other| both.is_below(one, other, &order));
            Ok(Outcome::new(lefts.iter().all(is_covered), Vec::new()))
        }
    }
}

/// `automaton` as the relations see it.
fn operand(automaton: AnyAutomaton) -> Result<AnyAutomaton, Error> {
    automaton.graph().require_infinite("a simulation relation")?;
    internal::only_actions(automaton)
}
