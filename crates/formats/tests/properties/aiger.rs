//! The reader of AIGER against a direct evaluation of the file.

use omegakit_automata_core::{Budget, Circuit, Error};
use omegakit_formats::{Format, Reader, Stream, read_aiger, to_aiger, to_binary_aiger};
use omegakit_testkit::support::config;
use proptest::collection::vec;
use proptest::prelude::*;

const INPUTS: usize = 3;

fn read(bytes: impl AsRef<[u8]>) -> Result<Circuit, Error> {
    read_aiger(bytes.as_ref(), &Budget::unlimited())
}

/// Variables are the inputs, the latches and the gates, in this order.
#[derive(Clone, Debug)]
struct Model {
    latches: Vec<(usize, bool)>,
    gates: Vec<[usize; 2]>,
    outputs: Vec<usize>,
}

impl Model {
    fn value(&self, literal: usize, sources: &[bool]) -> bool {
        let value = match (literal / 2).checked_sub(1) {
            None => false,
            Some(index) if index < sources.len() => sources[index],
            Some(index) => {
                self.gates[index - sources.len()].iter().all(|&it| self.value(it, sources))
            }
        };
        value ^ (literal % 2 == 1)
    }

    /// The variables are numbered backwards and with gaps, and the gates come in this `order`.
    fn text(&self, order: &[usize]) -> String {
        let first_gate = 1 + INPUTS + self.latches.len();
        let top = 3 * (first_gate + self.gates.len());
        let shown = |it: usize| if it < 2 { it } else { 2 * (top - 3 * (it / 2)) + it % 2 };
        let (latches, outputs) = (self.latches.len(), self.outputs.len());
        let mut lines = vec![format!("aag {top} {INPUTS} {latches} {outputs} {}", order.len())];
        lines.extend((1..=INPUTS).map(|it| shown(2 * it).to_string()));
        for (variable, &(next, reset)) in (1 + INPUTS..).zip(&self.latches) {
            lines.push(format!("{} {} {}", shown(2 * variable), shown(next), u8::from(reset)));
        }
        lines.extend(self.outputs.iter().map(|&it| shown(it).to_string()));
        for &gate in order {
            let [left, right] = self.gates[gate].map(shown);
            lines.push(format!("{} {left} {right}", shown(2 * (first_gate + gate))));
        }
        lines.join("\n")
    }
}

fn models() -> impl Strategy<Value = (Model, Vec<usize>)> {
    let number = || 0..1000_usize;
    let parts = (
        vec((number(), any::<bool>()), 0..4),
        vec([number(), number()], 0..12),
        vec(number(), 1..4),
    );
    parts.prop_flat_map(|(mut latches, mut gates, mut outputs)| {
        let first_gate = 1 + INPUTS + latches.len();
        let end = 2 * (first_gate + gates.len());
        latches.iter_mut().map(|it| &mut it.0).chain(&mut outputs).for_each(|it| *it %= end);
        (first_gate..)
            .zip(&mut gates)
            .for_each(|(own, gate)| *gate = gate.map(|it| it % (2 * own)));
        let order = Just(Vec::from_iter(0..gates.len())).prop_shuffle();
        (Just(Model { latches, gates, outputs }), order)
    })
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn a_circuit_does_what_its_file_says((model, order) in models(), steps in vec(any::<[bool; INPUTS]>(), 8)) {
        let first = read(model.text(&order)).unwrap();
        let copies = [read(to_aiger(&first).unwrap()), read(to_binary_aiger(&first).unwrap())];
        for circuit in copies.into_iter().map(Result::unwrap).chain([first]) {
            let mut expected = Vec::from_iter(model.latches.iter().map(|it| it.1));
            let mut latches = vec![false; circuit.latch_count()];
            for inputs in &steps {
                let sources = [&inputs[..], &expected].concat();
                let outputs = Vec::from_iter(model.outputs.iter().map(|&it| model.value(it, &sources)));
                prop_assert_eq!(circuit.step(&mut latches, inputs), outputs);
                expected = model.latches.iter().map(|it| model.value(it.0, &sources)).collect();
            }
        }
    }

    #[test]
    fn a_damaged_circuit_is_read_or_has_an_error_with_a_place(
        (model, order) in models(), is_binary: bool, place: prop::sample::Index, byte: Option<u8>,
    ) {
        let text = model.text(&order);
        let mut bytes = if is_binary { to_binary_aiger(&read(text).unwrap()).unwrap() } else { text.into() };
        let place = place.index(bytes.len());
        match byte {
            Some(byte) => bytes[place] = byte,
            None => bytes.truncate(place),
        }
        prop_assert!(matches!(read(bytes), Ok(_) | Err(Error::Syntax(_))));
    }
}

#[test]
fn every_reader_takes_circuits_as_tools_and_editors_save_them() {
    let text = "REALIZABLE\r\naag 3 2 0 1 1 0 0\r\n2\r\n4\r\n6\r\n6 2 4\r\ni1 r[3]\r\no0 a b \r\nc\r\ni0 no";
    let wide = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let binary = b"REALIZABLE\naig 3 2 0 1 1\n6\n\x02\x02i1 r[3]\no0 a b\ncn\0\xff";
    let (budget, old) = (Budget::unlimited(), text.replace('\n', ""));
    for bytes in [text.as_bytes(), old.as_bytes(), &wide, binary, &binary[11..]] {
        let (reader, stream) =
            (Reader::new(bytes, &budget).unwrap(), Stream::new(bytes, &budget).unwrap());
        for circuit in [&read(bytes).unwrap(), reader.circuit().unwrap(), stream.circuit().unwrap()]
        {
            let expected = "aag 3 2 0 1 1\n2\n4\n6\n6 4 2\ni0 i0\ni1 r[3]\no0 a b\n";
            assert_eq!(to_aiger(circuit).unwrap(), expected);
        }
        assert_eq!((reader.single().unwrap().state_count(), stream.count()), (1, 1));
    }
    let letter = &b"aig 1,p->p"[..];
    assert_eq!(Stream::new(letter, &budget).unwrap().format(), Format::Ba);
}

#[test]
fn an_error_in_a_circuit_has_its_place_and_cause() {
    for (text, place, cause) in [
        ("aag 2 0 0 0 2\n2 4 1\n4 1 3", (3, 5), "cycle"),
        ("aig 1 0 0 0 1\n\0\0", (2, 1), "cycle"),
        ("aag 2 0 0 1 0\n4", (2, 1), "no input, latch or gate"),
        ("aag 2 2 0 0 0\n2\n2", (3, 1), "twice"),
        ("aag 1 1 0 0 0\n3", (2, 1), "even"),
        ("aag 1 1 0 0 0\n4", (2, 1), "largest variable"),
        ("aag 1 0 1 0 0\n2 3 2", (2, 5), "no initial value"),
        ("aag 1 1 0 0 0 0 1\n2\n2", (1, 17), "invariant constraints"),
        ("aag 1 1 0 0", (1, 12), "expected the numbers"),
        ("aag 1 1 0 2 0\n2\n2\ni0 a", (4, 1), "expected an output"),
        ("aag 2 1 0 0 0\n2\n4 2 2", (3, 1), "after the last gate"),
        ("aag 1 1 0 1 0\n2\n2\ni0 o0", (4, 4), "two signals"),
        ("aag 1 1 0 0 0\n2\ni1 a", (3, 2), "no signal"),
        ("aag 0 0 0 0 0\naag 0 0 0 0 0", (2, 1), "second"),
        ("aag 99999999999 0 0 0 0", (1, 5), "too large"),
        ("aag 0 0 0 4000000000 0", (1, 11), "too short"),
        ("aig 999999999 999999999 0 0 0", (1, 15), "limit"),
        ("aig 1 0 0 0 1\n\x03\0", (2, 1), "damaged"),
        ("UNREALIZABLE\naag 0 0 0 0 0", (1, 1), "no controller"),
    ] {
        let Err(Error::Syntax(error)) = read(text) else { panic!("{text:?} is not refused") };
        assert!(error.cause().contains(cause), "{text:?}: {error:?}");
        assert_eq!((error.line(), error.column()), place, "{text:?}");
    }
}
