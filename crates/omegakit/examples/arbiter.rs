//! Synthesises an arbiter: every request is granted in the end, and never two clients at once.
//!
//! `cargo run --example arbiter -- CLIENTS`

use omegakit::constructions::intersection;
use omegakit::formats::{self, Format};
use omegakit::synthesis::{Config, synthesize};
use omegakit::{Acceptance, Alphabet, Automaton, Budget, Error, LabelId};

/// At most one of `grants` holds at a time.
fn exclusion(grants: &[&str]) -> Result<Automaton, Error> {
    let mut builder = Automaton::builder(Alphabet::propositions(grants)?, Acceptance::all());
    let atoms: Vec<LabelId> = grants.iter().map(|grant| builder.atom(grant)).collect();
    let mut clashes = Vec::new();
    for (position, &one) in atoms.iter().enumerate() {
        clashes.extend(atoms[..position].iter().map(|&other| builder.and([one, other])));
    }
    let clash = builder.or(clashes);
    let (state, no_clash) = (builder.add_state(), builder.not(clash));
    builder.add_initial(state).add_edge(state, no_clash, state);
    builder.build()
}

/// G(request → F grant).
fn response(request: &str, grant: &str) -> Result<Automaton, Error> {
    let alphabet = Alphabet::propositions([request, grant])?;
    let mut builder = Automaton::builder(alphabet, Acceptance::buchi());
    let [idle, waiting] = builder.add_states();
    let (request, grant) = (builder.atom(request), builder.atom(grant));
    let no_grant = builder.not(grant);
    let unserved = builder.and([request, no_grant]);
    let served = builder.not(unserved);
    builder.add_initial(idle).mark_state(idle, 0);
    builder.add_edge(idle, served, idle).add_edge(idle, unserved, waiting);
    builder.add_edge(waiting, grant, idle).add_edge(waiting, no_grant, waiting);
    builder.build()
}

fn arbiter(clients: usize) -> Result<Automaton, Box<dyn std::error::Error>> {
    let budget = Budget::unlimited();
    let names: Vec<String> = (0..clients).map(|client| format!("grant{client}")).collect();
    let grants: Vec<&str> = names.iter().map(String::as_str).collect();
    let mut specification = exclusion(&grants)?;
    for (client, grant) in grants.iter().enumerate() {
        let served = response(&format!("request{client}"), grant)?;
        specification = intersection(&specification, &served, &budget)?;
    }
    let outcome = synthesize(&specification, &grants, &Config::default(), &budget)?;
    outcome.stages().iter().for_each(|stage| eprintln!("{stage}"));
    Ok(outcome.machine().ok_or("unrealizable")?.clone())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let clients = std::env::args().nth(1).map_or(Ok(6), |count| count.parse())?;
    print!("{}", formats::write(arbiter(clients)?, Format::Hoa, &Budget::unlimited())?);
    Ok(())
}

#[test]
fn one_state_for_each_client() {
    for clients in 1..=5 {
        assert_eq!(arbiter(clients).unwrap().state_count(), clients);
    }
}
