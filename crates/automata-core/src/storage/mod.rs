//! The storage behind both kinds of automaton, which the other crates reach through `internal`.

#![allow(clippy::missing_errors_doc)]

mod draft;
mod graph;
mod labels;
mod text;

pub use draft::{Draft, Expansion};
pub use graph::{AsGraph, Graph, Header, Link};
pub use labels::{LabelIndex, LabelNode, Labels};
pub use text::LabelText;
