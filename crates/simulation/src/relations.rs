//! The simulations of Büchi automata, for users.

use omegakit_automata_core::internal::explicit::{Nba, Step};
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::support::{BitMatrix, Charged, Csr, Meter, Numbering};
use omegakit_automata_core::internal::{self, AsGraph};
use omegakit_automata_core::{AnyAutomaton, Budget, Error, Limit, Relation, StateId};

use crate::buchi_game::{BuchiGame, Condition};
use crate::{Action, Challenge, Outcome, direct, mediated};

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

/// Two automata over the same letter classes.
enum Operands {
    Buchi(Box<LetterClasses>, Nba, Nba),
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
        let classes = LetterClasses::new(&[left.graph(), right.graph()], budget)?;
        match (kind, left, right) {
            (Kind::Forward | Kind::Backward | Kind::Delayed | Kind::Fair, AnyAutomaton::Nondeterministic(left), AnyAutomaton::Nondeterministic(right)) => {
                let (left, right) = (Nba::new(left, &classes, 0, budget)?, Nba::new(right, &classes, 1, budget)?);
                Ok(Self::Buchi(Box::new(classes), left, right))
            }
            (Kind::Delayed | Kind::Fair, ..) => Err(Error::Unsupported("delayed and fair simulation need nondeterministic automata; convert to Büchi first".into())),
            _ => {
                let (one, other) = (mediated::Aba::new(left.graph(), &classes, 0, budget)?, mediated::Aba::new(right.graph(), &classes, 1, budget)?);
                Ok(Self::Alternating(one.beside(&other), one.state_count(), one.initial.len()))
            }
        }
    }
}

fn of_buchi(kind: Kind, left: &Nba, right: &Nba, budget: &Budget) -> Result<BitMatrix, Error> {
    Ok(match kind {
        Kind::Delayed => {
            BuchiGame::new(left, right, Condition::Delayed, budget)?.relation(budget)?
        }
        Kind::Fair => BuchiGame::new(left, right, Condition::Fair, budget)?.relation(budget)?,
        Kind::Backward => direct::backward(left, right, budget)?,
        _ => direct::forward(left, right, budget)?,
    })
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
/// Quadratic in memory. States times edges for `Forward` and `Backward`; for the others, up to a
/// further factor of the number of pairs.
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
    let automaton = automaton.into();
    if kind == Kind::Mediated {
        let classes = LetterClasses::new(&[automaton.graph()], budget)?;
        return Ok(internal::relation(of_alternating(
            kind,
            &mediated::Aba::new(automaton.graph(), &classes, 0, budget)?,
            budget,
        )?));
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
    Ok(internal::relation(match Operands::new(kind, &left.into(), &right.into(), budget)? {
        Operands::Buchi(_, left, right) => of_buchi(kind, &left, &right, budget)?,
        Operands::Alternating(both, lefts, _) => {
            let states = 0..both.state_count() as u32;
            let rows: Vec<u32> = states
                .clone()
                .map(|state| if (state as usize) < lefts { state } else { internal::support::NONE })
                .collect();
            let columns: Vec<u32> = states
                .map(|state| state.checked_sub(lefts as u32).unwrap_or(internal::support::NONE))
                .collect();
            of_alternating(kind, &both, budget)?.renamed(&rows, &columns, budget)?
        }
    }))
}

/// Decides whether each initial state of `left` is simulated by one of `right`, and explains a no.
///
/// For `Forward`, `Delayed` and `Fair`, a yes implies language inclusion.
///
/// # Errors
/// As for [`relation_between`].
///
/// # Complexity
/// That of [`relation`]; the games are built only as far as the initial pairs reach.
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
    let holds = match Operands::new(kind, &left.into(), &right.into(), budget)? {
        Operands::Buchi(mut classes, left, right) if kind == Kind::Backward => {
            let order = direct::backward(&left, &right, budget)?;
            let is_lost = |&state: &u32| !direct::covers_initial(&order, &[state], &right.initial);
            let Some(start) = left.initial.iter().copied().find(is_lost) else {
                return Ok(Outcome { holds: true, strategy: Vec::new() });
            };
            let game = BackwardGame::new(&left, &right, &order, start, budget)?;
            return Ok(Outcome { holds: false, strategy: game.strategy(&mut classes, budget)? });
        }
        Operands::Buchi(mut classes, left, right) => {
            let condition = match kind {
                Kind::Delayed => Condition::Delayed,
                Kind::Fair => Condition::Fair,
                _ => Condition::Direct,
            };
            return BuchiGame::new(&left, &right, condition, budget)?.outcome(&mut classes, budget);
        }
        Operands::Alternating(both, _, starts) => {
            let (order, (lefts, rights)) =
                (of_alternating(kind, &both, budget)?, both.initial.split_at(starts));
            lefts.iter().all(|&one| rights.iter().any(|&other| both.is_below(one, other, &order)))
        }
    };
    Ok(Outcome { holds, strategy: Vec::new() })
}

/// The pairs outside a backward simulation that the challenger can keep the play in.
struct BackwardGame {
    /// The first `starts` of them are the initial ones.
    pairs: Charged<Numbering<(u32, u32)>>,
    starts: usize,
    mismatched: Charged<Vec<u32>>,
    /// The pair and the step of each move whose answers all stay outside the simulation.
    moves: Charged<Vec<(u32, Step)>>,
    /// For each move, the pairs that the answers lead to.
    answers: Charged<Csr<u32>>,
}

impl BackwardGame {
    fn new(
        left: &Nba,
        right: &Nba,
        order: &BitMatrix,
        start: u32,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut game = Self {
            pairs: Charged::new(budget),
            starts: right.initial.len(),
            mismatched: Charged::new(budget),
            moves: Charged::new(budget),
            answers: Charged::new(budget),
        };
        let (left_flags, right_flags) = (left.backward_flags(), right.backward_flags());
        let (left_steps, right_steps) = (left.lts.reversed(), right.lts.reversed());
        right.initial.iter().try_for_each(|&other| game.pairs.number((start, other)).map(drop))?;
        let mut meter = Meter::new(budget);
        for pair in 0u32.. {
            let Some(&(one, other)) = game.pairs.keys().get(pair as usize) else { break };
            if left_flags[one as usize] & !right_flags[other as usize] != 0 {
                game.mismatched.push(pair)?;
                continue;
            }
            for &step in &left_steps.steps[one] {
                let answers = right_steps.on(other, step.letter);
                meter.tick(answers.len() + 1)?;
                if answers.iter().all(|answer| !order.get(step.target, answer.target)) {
                    for answer in answers {
                        game.answers.push(game.pairs.number((step.target, answer.target))?)?;
                    }
                    game.answers.end_row()?;
                    game.moves.push((pair, step))?;
                }
            }
        }
        Ok(game)
    }

    /// For each pair but the mismatched, a move whose answers were all won before: so no play circles.
    fn winning_moves(&self, budget: &Budget) -> Result<Vec<Option<u32>>, Limit> {
        let (count, mut meter) = (self.pairs.keys().len(), Meter::new(budget));
        let askers =
            Charged::adopt(self.answers.reversed(count, |play, &pair| (pair, play)), budget)?;
        let mut open: Vec<usize> = self.answers.rows().map(<[u32]>::len).collect();
        let mut chosen = vec![None; count];
        let unanswered =
            (0u32..).zip(&open).filter(|&(_, &answers)| answers == 0).map(|(play, _)| play);
        let mut ready: std::collections::VecDeque<u32> = unanswered.collect();
        let mut won = self.mismatched.to_vec();
        loop {
            for pair in won.drain(..) {
                meter.tick(askers[pair].len() + 1)?;
                for &play in &askers[pair] {
                    open[play as usize] -= 1;
                    ready.extend((open[play as usize] == 0).then_some(play));
                }
            }
            let Some(play) = ready.pop_front() else { return Ok(chosen) };
            let (pair, _) = self.moves[play as usize];
            if chosen[pair as usize].is_none() {
                chosen[pair as usize] = Some(play);
                won.push(pair);
            }
        }
    }

    fn strategy(
        &self,
        classes: &mut LetterClasses,
        budget: &Budget,
    ) -> Result<Vec<Challenge>, Limit> {
        let chosen = self.winning_moves(budget)?;
        let (mut reached, mut strategy) = (Charged::<Numbering<u32>>::new(budget), Vec::new());
        (0..self.starts as u32).try_for_each(|pair| reached.number(pair).map(drop))?;
        while let Some(&pair) = reached.keys().get(strategy.len()) {
            let (mut action, mut next) = (Action::Mismatch, Vec::new());
            if let Some(play) = chosen[pair as usize] {
                let (_, step) = self.moves[play as usize];
                let (letter, source) =
                    (classes.letter(step.letter, None)?, StateId::new(step.target));
                action = Action::StepBack { letter, source };
                for &answer in &self.answers[play] {
                    next.push(reached.number(answer)? as usize);
                }
            }
            let (left, right) = self.pairs.keys()[pair as usize];
            strategy.push(Challenge {
                pair: (StateId::new(left), StateId::new(right)),
                action,
                next,
            });
        }
        Ok(strategy)
    }
}
