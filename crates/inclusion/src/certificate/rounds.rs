//! Fair lookahead simulation as the rule `forward`. A macrostate has one slot: where the simulator may be in
//! the current round, and where it may be after it has accepted. A round ends in a single state.

use omegakit_automata_core::internal::explicit::{Nba, Step};
use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_simulation::internal::{covers_initial, lookahead};
use omegakit_support::{BitMatrix, Charged, Interner, Meter, sort_unique};

use super::chain::Letters;
use super::text::Lines;

/// The winning pairs. Unless the simulator accepts, a round ends at no higher rank than it started, and at a
/// lower one if the challenger has accepted.
struct Strategy {
    relation: BitMatrix,
    ranks: Charged<Vec<u32>>,
}

impl Strategy {
    fn rank(&self, p: u32, q: u32) -> Option<u32> {
        let place = p as usize * self.relation.columns() + q as usize;
        self.relation.get(p, q).then(|| self.ranks[place])
    }
}

/// A moment in a round.
struct Position {
    left: u32,
    /// That of the pair in which the round started.
    rank: u32,
    has_left_accepted: bool,
    all: Vec<u32>,
    accepted: Vec<u32>,
}

impl Position {
    fn start(left: u32, right: u32, rank: u32) -> Self {
        Self { left, rank, has_left_accepted: false, all: vec![right], accepted: Vec::new() }
    }

    fn packed(&self) -> Vec<u32> {
        let head = [self.left, self.rank, self.has_left_accepted.into(), self.all.len() as u32];
        [&head[..], &self.all, &self.accepted].concat()
    }

    fn unpack(packed: &[u32]) -> Self {
        let (all, accepted) = packed[4..].split_at(packed[3] as usize);
        let (all, accepted) = (all.to_vec(), accepted.to_vec());
        Self { left: packed[0], rank: packed[1], has_left_accepted: packed[2] == 1, all, accepted }
    }

    /// The round ends as soon as it may, which is within the lookahead.
    fn after(&self, step: Step, [left, right]: [&Nba; 2], strategy: &Strategy) -> Self {
        let post = |states: &[u32]| {
            Vec::from_iter(
                states.iter().flat_map(|&q| right.lts.on(q, step.letter)).map(|it| it.target),
            )
        };
        let (mut all, mut accepted) = (post(&self.all), post(&self.accepted));
        accepted.extend(all.iter().filter(|&&q| right.accepts_at(q)));
        sort_unique(&mut all);
        sort_unique(&mut accepted);
        let has_left_accepted = self.has_left_accepted || left.accepts_at(step.target);
        let ranked = |&q: &u32| Some((q, strategy.rank(step.target, q)?));
        let is_closer = |&(_, rank): &(u32, u32)| rank + u32::from(has_left_accepted) <= self.rank;
        let stop = accepted.iter().find_map(ranked);
        match stop.or_else(|| all.iter().filter_map(ranked).find(is_closer)) {
            Some((q, rank)) => Self::start(step.target, q, rank),
            None => Self { left: step.target, rank: self.rank, has_left_accepted, all, accepted },
        }
    }
}

/// `direct` is the direct simulation with this lookahead.
fn solve(
    [left, right]: [&Nba; 2],
    direct: &BitMatrix,
    depth: usize,
    budget: &Budget,
) -> Result<Option<Strategy>, Limit> {
    let is_enough = |relation: &BitMatrix| covers_initial(relation, &left.initial, &right.initial);
    let traces = lookahead::traces(left, right, depth, budget)?;
    if !is_enough(&traces) {
        return Ok(None);
    }
    let (mut ranks, columns) = (Charged::<Vec<u32>>::new(budget), right.state_count());
    ranks.pad(left.state_count() * columns, 0)?;
    let note = |rank, p: u32, q: u32| ranks[p as usize * columns + q as usize] = rank;
    let relation =
        lookahead::fair_with_ranks([left, right], traces, direct, depth, is_enough, note, budget)?;
    Ok(is_enough(&relation).then_some(Strategy { relation, ranks }))
}

/// The proof, if the simulator wins with this lookahead.
pub(super) fn prove(
    sides @ [left, right]: [&Nba; 2],
    direct: &BitMatrix,
    depth: usize,
    letters: &Letters,
    budget: &Budget,
) -> Result<Option<Lines>, Error> {
    let Some(strategy) = solve(sides, direct, depth, budget)? else { return Ok(None) };
    let (mut positions, mut meter) = (Charged::<Interner<u32>>::new(budget), Meter::new(budget));
    let (mut text, mut lines) = (Lines::new(budget), Lines::new(budget));
    let lost = || Error::Internal("a fair simulation lacks a reply".into());
    letters.start_forward(&mut text)?;
    for &p in &left.initial {
        let start =
            right.initial.iter().find_map(|&q| Some(Position::start(p, q, strategy.rank(p, q)?)));
        lines.line("start", [p, positions.intern(&start.ok_or_else(lost)?.packed())?.0])?;
    }
    let mut macrostate = 0;
    while (macrostate as usize) < positions.len() {
        let position = Position::unpack(&positions[macrostate]);
        if position.all.is_empty() {
            return Err(lost());
        }
        for &step in &left.lts.steps[position.left] {
            meter.tick(64 + 16 * position.all.len())?;
            let (next, _) = positions.intern(&position.after(step, sides, &strategy).packed())?;
            lines.line("answer", [step.target, macrostate, letters.label(step.letter), next])?;
        }
        text.macrostate(0, &position.all, [(position.all.clone(), position.accepted)])?;
        macrostate += 1;
    }
    text.append(&lines)?;
    Ok(Some(text))
}
