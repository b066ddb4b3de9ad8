//! From a Mealy machine to a circuit.

use omegakit_automata_core::internal::letters::compile;
use omegakit_automata_core::internal::{AsGraph, Gates, Wire, bits_for, circuit};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Circuit, Error};
use omegakit_bdd::{Bdd, Function};

use super::gates_between;

/// A circuit whose runs are all runs of `machine`, and which sets `outputs`. The other propositions are its
/// inputs. Where the machine leaves a choice of outputs or targets, the circuit makes one.
///
/// # Errors
/// Fails unless the machine has propositions, one initial state, the acceptance `t`, and an edge for each
/// input in each state. It also fails if `budget` runs out.
pub fn of_machine(
    machine: &Automaton,
    outputs: &[&str],
    budget: &Budget,
) -> Result<Circuit, Error> {
    let (graph, alphabet) = (machine.graph(), machine.alphabet());
    if !alphabet.is_propositional()
        || graph.initial.len() != 1
        || *machine.acceptance() != Acceptance::all()
    {
        return Err(Error::Unsupported(
            "a circuit needs a machine with propositions, one initial state and the acceptance `t`"
                .into(),
        ));
    }
    let inputs = Vec::from_iter(alphabet.names().filter(|name| !outputs.contains(name)));
    let (mut bdd, mut gates) = (Bdd::new(budget), Gates::new(inputs.len()));
    let functions = compile(&mut bdd, graph, alphabet)?;
    let mut wires = vec![Wire::FALSE; alphabet.names().len()];
    for (number, name) in (0..).zip(&inputs) {
        wires[alphabet.index_of(name).expect("it is from there")] = gates.input(number);
    }
    let latches = Vec::from_iter((0..bits_for(machine.state_count())).map(|_| gates.latch()));
    let places = Vec::from_iter(outputs.iter().map(|name| alphabet.index_of(name)));
    let set = |bdd: &mut Bdd, places: &[Option<usize>]| {
        bdd.cube(Vec::from_iter(places.iter().flatten().map(|&it| (it as u32, true))))
    };
    // Swapping the initial state with state 0 gives it the code that latches start with.
    let code = |state: u32| {
        if state == graph.initial[0] {
            0
        } else if state == 0 {
            graph.initial[0]
        } else {
            state
        }
    };
    let mut cases = vec![Vec::new(); outputs.len() + latches.len()];
    for state in (0..machine.state_count() as u32).map(code) {
        let links = &graph.links[state];
        let mut letters =
            bdd.any(&mut links.iter().map(|link| functions[link.label.index()]).collect())?;
        let all_outputs = set(&mut bdd, &places)?;
        if bdd.exists(letters, all_outputs)? != Function::TRUE {
            return Err(Error::Invalid(format!(
                "state {} of the machine has no edge for some input",
                state
            )));
        }
        for (position, place) in places.iter().enumerate() {
            let mut function = Function::FALSE;
            if let Some(place) = place {
                let output = bdd.variable(*place as u32)?;
                function = !bdd.and_exists(letters, !output, all_outputs)?;
                let differs = bdd.xor(function, output)?;
                letters = bdd.and(letters, !differs)?;
            }
            cases[position].push(gates_between(
                &mut bdd,
                function,
                function,
                &|it| wires[it as usize],
                &mut gates,
            )?);
        }
        let mut bits = vec![Function::FALSE; latches.len()];
        for link in links {
            let guard = bdd.and_exists(letters, functions[link.label.index()], all_outputs)?;
            letters = bdd.and(letters, !guard)?;
            for (_, bit) in
                bits.iter_mut().enumerate().filter(|it| code(link.target) >> it.0 & 1 == 1)
            {
                *bit = bdd.or(*bit, guard)?;
            }
        }
        for (bit, cases) in bits.into_iter().zip(&mut cases[outputs.len()..]) {
            cases.push(gates_between(&mut bdd, bit, bit, &|it| wires[it as usize], &mut gates)?);
        }
    }
    let results = Vec::from_iter(cases.iter().map(|cases| gates.select(&latches, cases)));
    latches
        .iter()
        .zip(&results[outputs.len()..])
        .for_each(|(&latch, &next)| gates.connect(latch, next));
    let outputs = outputs.iter().map(|&name| name.to_owned()).zip(results).collect();
    Ok(circuit(&gates, inputs.into_iter().map(str::to_owned).collect(), outputs))
}
