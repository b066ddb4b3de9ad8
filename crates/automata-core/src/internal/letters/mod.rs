//! From labels to numbered letters, and back.

mod classes;
mod compiled;
mod cover;
mod functions;
mod joint;
mod local;
mod representatives;
mod splitter;
mod table;

pub use classes::LetterClasses;
pub use compiled::CompiledLabels;
pub use cover::label_of;
pub use functions::compile;
pub(crate) use functions::function_of;
pub use joint::JointLabels;
pub use local::{Class, Classes, LocalLetters};
pub use representatives::representatives;
pub use table::LetterTable;
