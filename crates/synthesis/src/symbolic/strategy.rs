//! The moves by which the controller wins a [`SymbolicGame`].
//!
//! A strategy needs more memory than the monitor has: a latch for each ending, which tells the subgame, and a
//! counter wherever it must serve several children of the Zielonka tree in turn.

use omegakit_automata_core::Limit;
use omegakit_bdd::{Diagram, Function, Manager};
use rustc_hash::FxHashMap;

use super::game::{Players, Subgame, SymbolicGame};
use crate::monitor::condition::Child;
use omegakit_automata_core::internal::bits_for;

/// A strategy that may leave a choice. The variables are those of its game, and then its own latches.
pub(crate) struct Strategy {
    pub(crate) manager: Manager,
    pub(crate) players: Players,
    /// The next value of each latch, by its variable. All start as false.
    pub(crate) next: Vec<(u32, Diagram)>,
    /// From the initial state on these answer every input, and any choice among them wins.
    pub(crate) moves: Diagram,
    /// The moves after which the specification holds whatever happens, as when an assumption is broken.
    pub(crate) settling: Diagram,
}

struct Strategist {
    game: SymbolicGame,
    /// For a condition with several children, the states in which it is the turn of each.
    turns: FxHashMap<Function, Vec<Diagram>>,
    /// For each ending, the states after it.
    ended: FxHashMap<u32, Diagram>,
    latches: Vec<(u32, Diagram)>,
}

impl Strategy {
    /// The game must be [won](SymbolicGame::is_won).
    pub(crate) fn of(game: SymbolicGame) -> Result<Self, Limit> {
        let (goal, manager) = (game.monitor.goal, game.manager.clone());
        let endings = game.endings(goal);
        let mut this = Strategist {
            game,
            turns: FxHashMap::default(),
            ended: FxHashMap::default(),
            latches: Vec::new(),
        };
        for (&ending, variable) in
            endings.iter().zip(manager.add_variables(&vec![None; endings.len()]))
        {
            let latch = manager.variable(variable)?;
            this.latches.push((variable, latch.or(&this.game.events[&ending])?));
            this.ended.insert(ending, latch);
        }
        let settling = this.settling(goal, &endings)?;
        let moves = this.in_any_subgame(goal, &endings, &settling)?;
        let next = this.game.next.into_iter().chain(this.latches).collect();
        Ok(Self { manager, players: this.game.players, next, moves, settling })
    }
}

impl Strategist {
    /// The moves after which `condition` is true, given the endings that are still `open`.
    fn settling(&mut self, condition: Function, open: &[u32]) -> Result<Diagram, Limit> {
        let Some((&ending, rest)) = open.split_first().filter(|_| !condition.is_constant()) else {
            return Ok(self.game.manager.constant(condition == Function::TRUE));
        };
        let after = self.game.monitor.conditions.given(condition, &[ending], true)?;
        if after == condition {
            return self.settling(condition, rest);
        }
        let (with, without) = (self.settling(after, rest)?, self.settling(condition, rest)?);
        self.ended[&ending].or(&self.game.events[&ending])?.ite(&with, &without)
    }

    /// The winning moves of whichever subgame the latches of the `open` endings tell.
    fn in_any_subgame(
        &mut self,
        condition: Function,
        open: &[u32],
        settling: &Diagram,
    ) -> Result<Diagram, Limit> {
        let Some((&ending, rest)) = open.split_first().filter(|_| !condition.is_constant()) else {
            return self.in_subgame(condition, settling);
        };
        let after = self.game.monitor.conditions.given(condition, &[ending], true)?;
        let without = self.in_any_subgame(condition, rest, settling)?;
        if after == condition {
            return Ok(without);
        }
        self.ended[&ending].clone().ite(&self.in_any_subgame(after, rest, settling)?, &without)
    }

    fn in_subgame(&mut self, condition: Function, settling: &Diagram) -> Result<Diagram, Limit> {
        let Some([region, bound]) = self.game.regions.get(&condition).cloned() else {
            return Ok(self.game.manager.constant(false));
        };
        let subgame = Subgame { bound, ..self.game.subgame(condition)? };
        let known = self.game.attracting.clone().filter(|_| condition == self.game.monitor.goal);
        let mut moves = known.map_or_else(|| self.winning(&subgame, &region), Ok)?.and(&region)?;
        if self.game.players.is_moore {
            moves = moves.forall(&self.game.inputs)?;
        }
        // A controller that need not break a guarantee should not, even if the environment would then lose too.
        let mut plain = subgame.inside.or(settling)?;
        if self.game.players.is_moore {
            plain = plain.forall(&self.game.inputs)?;
        }
        moves.and(&plain.or(&!&moves.and_exists(&plain, &self.game.outputs)?)?)
    }

    /// The moves that win `subgame` from its winning `region`.
    fn winning(&mut self, subgame: &Subgame, region: &Diagram) -> Result<Diagram, Limit> {
        let (is_greatest, children) = self.game.branches(subgame)?;
        if subgame.inside.is(false) {
            return Ok(subgame.exits.clone());
        } else if !is_greatest {
            return self.making_progress(subgame, &children, region);
        } else if children.is_empty() {
            return self.within(subgame, region);
        }
        let mut moves = self.game.manager.constant(false);
        for (child, turn) in children.iter().zip(self.turns(subgame.condition, &children)?) {
            let own = self.winning(&self.game.descend(subgame, child, region, true)?, region)?;
            moves = turn.ite(&own.restrict(region)?, &moves)?;
        }
        Ok(moves)
    }

    /// The exits of `subgame`, and its other moves into `states`.
    fn within(&self, subgame: &Subgame, states: &Diagram) -> Result<Diagram, Limit> {
        subgame.exits.or(&subgame.inside.and(&self.game.entering(states)?)?)
    }

    /// Repeats a least fixpoint. Each state keeps the moves of the first round that wins it.
    fn making_progress(
        &mut self,
        subgame: &Subgame,
        children: &[Child],
        region: &Diagram,
    ) -> Result<Diagram, Limit> {
        let (mut states, mut moves) =
            (self.game.manager.constant(false), self.game.manager.constant(false));
        let mut children = children.iter().cycle();
        while region.meets(&!&states)? {
            let (won, own) = if let Some(child) = children.next() {
                let inner = self.game.descend(subgame, child, &states, true)?;
                let won = self.game.solve(
                    &Subgame { exits: self.game.answered(&inner.exits)?, ..inner.clone() },
                    false,
                )?;
                if !won.meets(&!&states)? {
                    continue;
                }
                let own = self.winning(&inner, &won)?;
                (won, own)
            } else {
                let own = self.within(subgame, &states)?;
                (self.game.forcing(&own)?, own)
            };
            moves = won.and(&!&states)?.ite(&own, &moves)?;
            states = states.or(&won)?;
        }
        Ok(moves)
    }

    /// The states in which it is the turn of each child. The turn passes when a colour that the child drops is seen.
    fn turns(&mut self, condition: Function, children: &[Child]) -> Result<Vec<Diagram>, Limit> {
        if let Some(known) = self.turns.get(&condition) {
            return Ok(known.clone());
        }
        let manager = &self.game.manager;
        let bits = manager.add_variables(&vec![None; bits_for(children.len())]);
        let has = |number: usize, bit: usize| number >> bit & 1 == 1;
        let turn = |number| {
            manager.cube(
                bits.iter().enumerate().map(move |(bit, &variable)| (variable, has(number, bit))),
            )
        };
        let turns = (0..children.len()).map(turn).collect::<Result<Vec<_>, _>>()?;
        let mut next = vec![manager.constant(false); bits.len()];
        for (number, child) in children.iter().enumerate() {
            let is_served = child
                .dropped
                .iter()
                .try_fold(manager.constant(false), |any, it| any.or(&self.game.events[it]))?;
            for (bit, next) in next.iter_mut().enumerate() {
                let [stays, passes] = [number, (number + 1) % children.len()]
                    .map(|it| manager.constant(has(it, bit)));
                *next = turns[number].ite(&is_served.ite(&passes, &stays)?, next)?;
            }
        }
        self.latches.extend(bits.into_iter().zip(next));
        Ok(self.turns.entry(condition).or_insert(turns).clone())
    }
}
