//! Dining philosophers: one can starve, unless the table is strongly fair.
//!
//! Usage: `philosophers [SEATS]`

use std::convert::Infallible;
use std::error::Error;

use omegakit::Budget;
use omegakit::model_checking::{ModelCheck, StateSpace};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Phase {
    Thinking,
    Hungry,
    OneFork,
    Eating,
}

#[derive(Clone, Copy, Debug)]
struct Move {
    who: usize,
}

struct Table {
    seats: usize,
}

impl Table {
    /// Everyone takes the fork with the lower number first, which rules out a deadlock.
    fn forks(&self, who: usize) -> [usize; 2] {
        let other = (who + 1) % self.seats;
        [who.min(other), who.max(other)]
    }

    fn is_free(&self, phases: &[Phase], fork: usize) -> bool {
        phases.iter().enumerate().all(|(who, phase)| match phase {
            Phase::OneFork => self.forks(who)[0] != fork,
            Phase::Eating => !self.forks(who).contains(&fork),
            _ => true,
        })
    }
}

impl StateSpace for Table {
    type State = Vec<Phase>;
    type Action = Move;
    type Error = Infallible;

    fn initial(&self, out: &mut Vec<Vec<Phase>>) -> Result<(), Infallible> {
        out.push(vec![Phase::Thinking; self.seats]);
        Ok(())
    }

    fn successors(
        &self,
        phases: &Vec<Phase>,
        out: &mut Vec<(Move, Vec<Phase>)>,
    ) -> Result<(), Infallible> {
        for who in 0..self.seats {
            let mut next = phases.clone();
            next[who] = match phases[who] {
                Phase::Thinking => Phase::Hungry,
                Phase::Hungry if self.is_free(phases, self.forks(who)[0]) => Phase::OneFork,
                Phase::OneFork if self.is_free(phases, self.forks(who)[1]) => Phase::Eating,
                Phase::Eating => Phase::Thinking,
                _ => continue,
            };
            out.push((Move { who }, next));
        }
        Ok(())
    }
}

fn watching(table: &Table) -> ModelCheck<'_, &Table> {
    ModelCheck::new(table)
        .proposition("hungry", |phases| phases[0] == Phase::Hungry)
        .proposition("eats", |phases| phases[0] == Phase::Eating)
}

const IS_SERVED: &str = "G(hungry -> F eats)";

fn main() -> Result<(), Box<dyn Error>> {
    let seats = std::env::args().nth(1).map_or(Ok(3), |text| text.parse())?;
    if seats < 2 {
        return Err("a table needs two seats".into());
    }
    let (table, owner) = (Table { seats }, |action: &Move| Some(action.who));
    for (fairness, check) in [
        ("weak", watching(&table).weakly_fair_each("philosopher", seats, owner)),
        ("strong", watching(&table).strongly_fair_each("philosopher", seats, owner)),
    ] {
        match check.check(&IS_SERVED.parse()?, &Budget::unlimited())?.counterexample() {
            Some(trace) => {
                println!("Under {fairness} fairness, philosopher 0 can starve:\n{trace}")
            }
            None => println!("Under {fairness} fairness, philosopher 0 is always served."),
        }
    }
    Ok(())
}

#[test]
fn only_strong_fairness_ends_starvation() {
    let (table, owner) = (Table { seats: 7 }, |action: &Move| Some(action.who));
    let weak = watching(&table).weakly_fair_each("philosopher", 7, owner);
    let outcome = weak.check(&IS_SERVED.parse().unwrap(), &Budget::unlimited()).unwrap();
    assert!(
        outcome
            .counterexample()
            .unwrap()
            .cycle()
            .iter()
            .all(|step| step.state()[0] != Phase::Eating)
    );
    omegakit::assert_ltl!(watching(&table).strongly_fair_each("philosopher", 7, owner), IS_SERVED);
}
