//! The game on a [`Monitor`], solved by fixpoints over decision diagrams.
//!
//! A *state* is a valuation of the latches, and a *move* a state with a valuation of the propositions. An event
//! that happens once changes the condition for good, so each condition that can be left has a *subgame*, whose exits lead to
//! others. Within a subgame only colours matter, and the nesting of the fixpoints follows their Zielonka tree, as in
//! Hausmann, Lehaut and Piterman, "Symbolic solution of Emerson-Lei games for reactive synthesis". For safety and for
//! GR(1) these are the usual fixpoints.

use std::rc::Rc;

use omegakit_automata_core::{Budget, Limit};
use omegakit_bdd::{Diagram, Function, Manager, Replacement};
use rustc_hash::FxHashMap;

use crate::diagrams::Diagrams;
use crate::monitor::Monitor;
use crate::monitor::condition::{Child, Event};

/// Who sets which propositions, and in which order.
#[derive(Clone, Debug)]
pub(crate) struct Players {
    /// For each proposition, whether the controller sets it.
    pub(crate) is_output: Vec<bool>,
    /// Whether the controller must choose before it sees the inputs of the step.
    pub(crate) is_moore: bool,
}

/// How a game is made easier to solve, in favour of one player.
#[derive(Clone, Copy, Debug)]
struct Odds {
    /// Large Zielonka trees are [cut](Conditions::cut_depth) with this precision.
    precision: usize,
    /// Whether the plays below a cut go to the controller.
    is_favoured: bool,
    /// Whether an ending that only harms the controller, such as a broken guarantee, counts as lost.
    is_strict: bool,
}

/// Variable `i` is proposition `i`, and the latches follow.
pub(crate) struct SymbolicGame {
    pub(crate) monitor: Monitor,
    pub(crate) manager: Manager,
    pub(crate) players: Players,
    pub(crate) inputs: Diagram,
    pub(crate) outputs: Diagram,
    /// The next value of each latch that the goal depends on, by its variable.
    pub(crate) next: Vec<(u32, Diagram)>,
    step: Replacement,
    odds: Odds,
    /// Whether the odds have cut a tree, and whether they have closed an exit.
    was_cut: bool,
    was_closed: bool,
    /// The moves that make the wire of each event true.
    pub(crate) events: FxHashMap<u32, Diagram>,
    /// The winning states of each condition so far, and those that at least stay safe.
    pub(crate) regions: FxHashMap<Function, [Diagram; 2]>,
    /// Whether a strategy will be asked for.
    pub(crate) wants_moves: bool,
    /// Where the goal is only to reach an exit, a Moore player's moves towards one. The fixpoint has them at hand, and
    /// may have exponentially many rounds, so it should not run twice.
    pub(crate) attracting: Option<Diagram>,
}

/// A node of the Zielonka tree, with what its ancestors make of the moves.
#[derive(Clone)]
pub(crate) struct Subgame {
    pub(crate) condition: Function,
    /// How many more levels of the tree come before the cut.
    pub(crate) levels: usize,
    /// The moves that have only its colours, and no event that ends it.
    pub(crate) inside: Diagram,
    /// The moves that win at once. While only regions are asked for, the outputs may be quantified away.
    pub(crate) exits: Diagram,
    /// No state outside this wins.
    pub(crate) bound: Diagram,
}

impl SymbolicGame {
    pub(crate) fn new(monitor: Monitor, players: Players, budget: &Budget) -> Result<Self, Limit> {
        let (events, propositions) =
            (monitor.conditions.events_of(monitor.goal), players.is_output.len() as u32);
        let wires =
            Vec::from_iter(events.iter().map(|&event| monitor.conditions.event(event).wire()));
        let Diagrams { manager, roots, next } =
            Diagrams::new(&monitor.gates, propositions as usize, &wires, budget)?;
        let side = |wanted: bool| {
            manager.set(&Vec::from_iter(
                (0..propositions).filter(|&it| players.is_output[it as usize] == wanted),
            ))
        };
        Ok(Self {
            inputs: side(false)?,
            outputs: side(true)?,
            step: Replacement::new(next.iter().cloned()),
            next,
            events: events.into_iter().zip(roots).collect(),
            regions: FxHashMap::default(),
            wants_moves: false,
            attracting: None,
            odds: Odds { precision: 0, is_favoured: false, is_strict: true },
            was_cut: false,
            was_closed: false,
            monitor,
            manager,
            players,
        })
    }

    /// Whether the controller wins from the initial state.
    ///
    /// The tree of `k` Streett pairs has `k!` leaves, and a winner seldom needs more than a few pairs at a time. Nor
    /// does a controller often need to break a guarantee. So easier games come first, and a win against the odds is final.
    pub(crate) fn is_won(&mut self) -> Result<bool, Limit> {
        for precision in 0.. {
            let hardest = Odds { precision, is_favoured: false, is_strict: true };
            if self.wins(hardest)?
                || self.was_closed && self.wins(Odds { is_strict: false, ..hardest })?
            {
                return Ok(true);
            } else if !self.was_cut
                || !self.wins(Odds { precision, is_favoured: true, is_strict: false })?
            {
                break;
            }
        }
        Ok(false)
    }

    fn wins(&mut self, odds: Odds) -> Result<bool, Limit> {
        (self.odds, self.was_cut, self.was_closed) = (odds, false, false);
        self.regions.clear();
        self.attracting = None;
        let is_won = self.region(self.monitor.goal)?.holds_at_zero();
        Ok(is_won)
    }

    /// Whether the plays with all colours of `subgame` win, and its children, as far as the cut leaves any.
    pub(crate) fn branches(&mut self, subgame: &Subgame) -> Result<(bool, Rc<[Child]>), Limit> {
        let conditions = &mut self.monitor.conditions;
        let is_greatest = conditions.holds_with_all(subgame.condition);
        let is_cut = subgame.levels == 0
            && is_greatest == self.odds.is_favoured
            && !subgame.condition.is_constant();
        self.was_cut |= is_cut;
        Ok((
            is_greatest,
            conditions.children(if is_cut { Function::FALSE } else { subgame.condition })?,
        ))
    }

    /// The states from which the controller can meet `condition`. For the goal itself it stops as soon as the
    /// initial state is decided, and is then exact only there.
    pub(crate) fn region(&mut self, condition: Function) -> Result<Diagram, Limit> {
        if condition.is_constant() {
            return Ok(self.manager.constant(condition == Function::TRUE));
        } else if let Some(known) = self.regions.get(&condition) {
            return Ok(known[0].clone());
        }
        let (mut subgame, is_goal) = (self.subgame(condition)?, condition == self.monitor.goal);
        subgame.exits = self.answered(&subgame.exits)?;
        if !subgame.condition.is_constant() {
            // Staying safe is far cheaper to decide, and often loses already.
            subgame.bound =
                self.solve(&Subgame { condition: Function::TRUE, ..subgame.clone() }, is_goal)?;
        }
        let is_lost = is_goal && !subgame.bound.holds_at_zero();
        let region = if is_lost { subgame.bound.clone() } else { self.solve(&subgame, is_goal)? };
        Ok(self.regions.entry(condition).or_insert([region, subgame.bound])[0].clone())
    }

    /// The events of `condition` that need happen only once.
    pub(crate) fn endings(&self, condition: Function) -> Vec<u32> {
        let conditions = &self.monitor.conditions;
        let mut events = conditions.events_of(condition);
        events.retain(|&event| matches!(conditions.event(event), Event::Once(_)));
        events
    }

    /// The root of the game that is played while `condition` is what is left to meet.
    pub(crate) fn subgame(&mut self, condition: Function) -> Result<Subgame, Limit> {
        let endings = self.endings(condition);
        let inside = self.without(&self.manager.constant(true), &endings)?;
        let colours = self.monitor.conditions.given(condition, &endings, false)?;
        Ok(Subgame {
            condition: colours,
            exits: self.exits(condition, condition, &endings, &self.manager.constant(true))?,
            bound: self.manager.constant(true),
            inside,
            levels: self.monitor.conditions.cut_depth(colours, self.odds.precision)?,
        })
    }

    /// Those of `moves` that have none of these `events`.
    fn without(&self, moves: &Diagram, events: &[u32]) -> Result<Diagram, Limit> {
        events.iter().try_fold(moves.clone(), |rest, event| rest.and(&!&self.events[event]))
    }

    /// Those of `moves` that leave the subgame of `from` and win. The endings that are not `open` any more have
    /// turned its condition into `condition`.
    fn exits(
        &mut self,
        from: Function,
        condition: Function,
        open: &[u32],
        moves: &Diagram,
    ) -> Result<Diagram, Limit> {
        let none = self.manager.constant(false);
        let Some((&ending, rest)) =
            open.split_first().filter(|_| !moves.is(false) && !condition.is_constant())
        else {
            if condition == from || condition == Function::FALSE || moves.is(false) {
                return Ok(none);
            } else if self.odds.is_strict && self.monitor.conditions.bdd.implies(condition, from)? {
                self.was_closed = true;
                return Ok(none);
            }
            let region = self.region(condition)?;
            return self.entering(&region)?.and(moves);
        };
        let (after, wire) = (
            self.monitor.conditions.given(condition, &[ending], true)?,
            self.events[&ending].clone(),
        );
        if after == condition {
            return self.exits(from, condition, rest, moves);
        }
        let with = if after == Function::FALSE {
            none
        } else {
            self.exits(from, after, rest, &moves.and(&wire)?)?
        };
        if condition == from && rest.is_empty() {
            Ok(with)
        } else {
            with.or(&self.exits(from, condition, rest, &moves.and(&!&wire)?)?)
        }
    }

    /// The moves into `states`.
    pub(crate) fn entering(&self, states: &Diagram) -> Result<Diagram, Limit> {
        states.substitute(&self.step)
    }

    /// What is enough to know of `moves` to tell where the controller can force one.
    pub(crate) fn answered(&self, moves: &Diagram) -> Result<Diagram, Limit> {
        if self.players.is_moore { Ok(moves.clone()) } else { moves.exists(&self.outputs) }
    }

    /// `exits`, and those of `moves` that enter `states`, as far as [`answered`](Self::answered) needs them.
    fn with_moves_into(
        &self,
        exits: &Diagram,
        moves: &Diagram,
        states: &Diagram,
    ) -> Result<Diagram, Limit> {
        let entering = self.entering(states)?;
        exits.or(&if self.players.is_moore {
            moves.and(&entering)?
        } else {
            moves.and_exists(&entering, &self.outputs)?
        })
    }

    /// The same for `states` that have grown since the last round, whose `winning` moves stay. The moves are
    /// deterministic, so it is enough to enter what is new.
    fn with_new_moves(
        &self,
        [earlier, winning]: [Diagram; 2],
        moves: &Diagram,
        states: &Diagram,
    ) -> Result<Diagram, Limit> {
        let frontier = states.and(&!&earlier)?;
        let is_smaller = frontier.size() < states.size();
        self.with_moves_into(&winning, moves, if is_smaller { &frontier } else { states })
    }

    /// The states in which the controller can force one of `moves`.
    pub(crate) fn forcing(&self, moves: &Diagram) -> Result<Diagram, Limit> {
        self.answered(moves)?.forall(&self.inputs)?.exists(&self.outputs)
    }

    /// The subgame of a `child`, whose dropped colours win if they enter `states`.
    pub(crate) fn descend(
        &self,
        parent: &Subgame,
        child: &Child,
        states: &Diagram,
        keeps_moves: bool,
    ) -> Result<Subgame, Limit> {
        let inside = self.without(&parent.inside, &child.dropped)?;
        let is_greatest = self.monitor.conditions.holds_with_all(parent.condition);
        // What a least fixpoint has won is final, so any move into it wins, and no child must find it again.
        let leaving =
            if is_greatest { parent.inside.and(&!&inside)? } else { parent.inside.clone() };
        let exits = match keeps_moves {
            true => parent.exits.or(&leaving.and(&self.entering(states)?)?)?,
            false => self.with_moves_into(&parent.exits, &leaving, states)?,
        };
        Ok(Subgame {
            condition: child.condition,
            levels: parent.levels.saturating_sub(1),
            inside,
            exits,
            bound: if is_greatest { states } else { &parent.bound }.clone(),
        })
    }

    /// The winning states of a subgame. With `stops_early`, it ends once the initial state is decided.
    pub(crate) fn solve(&mut self, subgame: &Subgame, stops_early: bool) -> Result<Diagram, Limit> {
        if subgame.inside.is(false) {
            return self.forcing(&subgame.exits);
        }
        let (is_greatest, children) = self.branches(subgame)?;
        let mut states =
            if is_greatest { subgame.bound.clone() } else { self.manager.constant(false) };
        // Each child refines the states in turn, until none of them has anything to add.
        let (mut turn, mut unchanged) = (0, 0);
        let is_kept = stops_early
            && self.wants_moves
            && self.players.is_moore
            && !is_greatest
            && children.is_empty();
        let (mut attracting, mut last_round) =
            (is_kept.then(|| self.manager.constant(false)), None);
        while unchanged < children.len().max(1)
            && !(stops_early && states.holds_at_zero() != is_greatest)
        {
            let won = match children.get(turn % children.len().max(1)) {
                Some(child) => self.solve(&self.descend(subgame, child, &states, false)?, false)?,
                None => {
                    let moves = match last_round.take().filter(|_| !is_greatest) {
                        Some(round) => self.with_new_moves(round, &subgame.inside, &states)?,
                        None => self.with_moves_into(&subgame.exits, &subgame.inside, &states)?,
                    };
                    last_round = Some([states.clone(), moves.clone()]);
                    let forced = self.answered(&moves)?.forall(&self.inputs)?;
                    if let Some(kept) = &mut attracting {
                        *kept = states.ite(kept, &forced)?;
                    }
                    forced.exists(&self.outputs)?
                }
            };
            let refined = if is_greatest { states.and(&won)? } else { states.or(&won)? };
            unchanged = if refined == states { unchanged + 1 } else { 0 };
            (states, turn) = (refined, turn + 1);
            if states.is(!is_greatest) {
                break;
            }
        }
        if is_kept {
            self.attracting = attracting;
        }
        Ok(states)
    }
}
