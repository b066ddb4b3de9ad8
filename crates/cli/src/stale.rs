//! What an earlier yes left in the place where a no writes nothing.

use std::io::Read;
use std::path::Path;

use omegakit::{Acceptance, Alphabet, AnyAutomaton, Automaton, Budget, Error, formats, synthesis};
use serde_json::Value;

use crate::circuit::SIGNATURE;
use crate::failure::{Failure, display_name};
use crate::replace::filled_file;
use crate::{input, output, watchdog};

const CERTIFICATE_START: &str = "omegakit-certificate ";
/// The verdict is known by now, so a foreign file must not cost much more than a look.
const MOST_MACHINE_BYTES: usize = 1 << 28;

/// Removes the certificate at `path`, if there is one.
pub fn remove_certificate(path: &Path) -> Result<(), Failure> {
    remove(path, "certificate", CERTIFICATE_START.len(), |start| {
        start == CERTIFICATE_START.as_bytes()
    })
}

/// Removes the machine or circuit at `path`, if omegakit wrote one there and it is not the `specification`.
pub fn remove_machine(
    path: &Path,
    specification: Option<&AnyAutomaton>,
    budget: &Budget,
) -> Result<(), Failure> {
    remove(path, "machine", MOST_MACHINE_BYTES, |bytes| {
        let object = serde_json::from_slice::<Value>(bytes).unwrap_or_default();
        let wrapped = object["automaton"].as_str().or(object["circuit"].as_str());
        let bytes = wrapped.map_or(bytes, str::as_bytes);
        if bytes.ends_with(SIGNATURE.as_bytes()) {
            return is_other_circuit(bytes, specification, budget) == Ok(true);
        }
        let Ok(text) = str::from_utf8(bytes) else { return false };
        is_picture_of_machine(text) == Ok(true)
            || is_other_machine(text, specification, budget) == Ok(true)
    })
}

/// `is_ours` gets at most `length` bytes of the file.
fn remove(
    path: &Path,
    kind: &str,
    length: usize,
    is_ours: impl Fn(&[u8]) -> bool,
) -> Result<(), Failure> {
    let Some(file) = filled_file(path).filter(|_| path != Path::new("-")) else { return Ok(()) };
    watchdog::settle();
    let mut bytes = Vec::new();
    let is_read = input::open(&file)
        .is_ok_and(|(source, _)| source.take(length as u64).read_to_end(&mut bytes).is_ok());
    let name = display_name(path);
    if is_read && is_ours(&bytes) {
        return std::fs::remove_file(file).map_err(|error| {
            Failure::Message(format!(
                "{name}: the answer is no, but the old {kind} cannot be removed: {error}"
            ))
        });
    }
    let _terminal = watchdog::terminal();
    output::warn(format_args!("warning: there is no {kind} to write, so {name} is left as it was"));
    Ok(())
}

/// A picture keeps nothing of a machine but its condition, which is in the lines before the states.
fn is_picture_of_machine(text: &str) -> Result<bool, Error> {
    let blank = Automaton::builder(Alphabet::propositions([""; 0])?, Acceptance::all()).build()?;
    let rest = text.strip_prefix(formats::to_dot(blank).trim_end_matches(['"', '\n', '}']));
    // The aliases of large labels follow the condition.
    Ok(rest.is_some_and(|rest| rest.starts_with('"') || rest.starts_with("\\n@")))
}

fn is_other_circuit(
    bytes: &[u8],
    specification: Option<&AnyAutomaton>,
    budget: &Budget,
) -> Result<bool, Error> {
    let circuit = formats::read_aiger(bytes, budget)?;
    let Some(specification) = specification else { return Ok(true) };
    Ok(formats::to_hoa(specification)? != formats::to_hoa(circuit.to_automaton(budget)?)?)
}

fn is_other_machine(
    text: &str,
    specification: Option<&AnyAutomaton>,
    budget: &Budget,
) -> Result<bool, Error> {
    // Only our writer has these very lines; comments and other headers would be lost in it.
    fn header(hoa: &str) -> Option<&str> {
        hoa.split_once("\ncontrollable-AP:").map(|(before, _)| before)
    }
    let machine = formats::read(text.as_bytes(), budget)?;
    let AnyAutomaton::Nondeterministic(machine) = machine else { return Ok(false) };
    let written = formats::to_hoa(&machine)?;
    // The content tells an input, since that may have come through a pipe.
    let is_input = matches!(specification, Some(it) if formats::to_hoa(it)? == written);
    if is_input || header(text).is_none() || header(text) != header(&written) {
        return Ok(false);
    }
    let (outputs, anything) =
        (Vec::from_iter(machine.controllable_propositions()), omegakit::Formula::constant(true));
    synthesis::verify(&machine, anything, &outputs, &synthesis::Config::default(), budget)
}
