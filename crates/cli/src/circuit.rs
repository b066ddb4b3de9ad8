//! Writing circuits.

use omegakit::{Circuit, formats};
use serde_json::json;

use crate::args::{Output, Target};
use crate::failure::{Failure, Status};
use crate::session::Session;
use crate::sink::Sink;

/// The comment that ends a synthesised file. Nothing else tells it from a small circuit of somebody else.
pub const SIGNATURE: &str = "c\nsynthesised by omegakit\n";

/// Writes the only result, with this `comment` section.
pub fn write(
    circuit: &Circuit,
    comment: &str,
    output: Output,
    session: &Session,
) -> Result<Status, Failure> {
    let is_binary = output.target() == Some(Target::Aig);
    let sink = Sink::new(output, session.options.json);
    match (is_binary, session.options.json) {
        (true, true) => Err("JSON cannot hold binary AIGER; use --to aiger".into()),
        (true, false) => {
            sink.conclude_binary([&formats::to_binary_aiger(circuit)?, comment.as_bytes()].concat())
        }
        (false, false) => sink.conclude(formats::to_aiger(circuit)? + comment),
        (false, true) => {
            let (latches, gates) = (circuit.latch_count(), circuit.gate_count());
            let text = formats::to_aiger(circuit)? + comment;
            let object =
                json!({ "format": "aiger", "latches": latches, "gates": gates, "circuit": text });
            sink.conclude(format!("{object}\n"))
        }
    }
}
