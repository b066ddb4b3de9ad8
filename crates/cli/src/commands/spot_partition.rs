//! How Spot's `ltlsynt` tells inputs from outputs.

use omegakit::{Budget, Formula, Specification, formats};

use crate::failure::{Failure, printable};
use crate::spot_args::Ltlsynt;
use crate::{input, names};

const REGEX_OPERATORS: &str = r"\.+*?()|[]{}^$";

/// The lists of inputs and of outputs, where they were given. An entry is a name or a `/pattern/`.
#[derive(Debug)]
pub struct Partition([Option<Vec<String>>; 2]);

impl Partition {
    pub fn new(options: &Ltlsynt, budget: &Budget) -> Result<Self, Failure> {
        let lists = match &options.part_file {
            Some(path) => {
                let signals = formats::read_part(&input::bytes(path, budget)?)
                    .map_err(|error| Failure::in_file(path, error))?;
                [signals.inputs, Some(signals.outputs)]
            }
            None => [&options.ins, &options.outs].map(|list| {
                let entries = names::listed(std::slice::from_ref(list.as_ref()?), |_| false);
                Some(entries.into_iter().map(str::to_owned).collect())
            }),
        };
        match lists
            .iter()
            .flatten()
            .flatten()
            .find(|it| it.starts_with('/') && pattern(it).is_none())
        {
            Some(entry) => Err(Failure::Message(format!(
                "the pattern {} is not supported; /TEXT/, /^TEXT/ and /TEXT$/ are",
                printable(entry)
            ))),
            None => Ok(Self(lists)),
        }
    }

    /// As in Spot, a listed name that the formula lacks is no signal.
    pub fn split(&self, formula: Formula) -> Result<Specification, Failure> {
        let mut sides = [Vec::new(), Vec::new()];
        for name in formula.propositions() {
            sides[usize::from(self.is_output(name)?)].push(name.to_owned());
        }
        let [inputs, outputs] = sides;
        Ok(Specification::new(formula, outputs).with_inputs(inputs))
    }

    fn is_output(&self, name: &str) -> Result<bool, Failure> {
        let having = |test: &dyn Fn(&str) -> bool| {
            self.0.each_ref().map(|list| list.as_ref().map(|list| list.iter().any(|it| test(it))))
        };
        // A name counts for more than a pattern.
        let mut found = having(&|entry| entry == name);
        if !found.contains(&Some(true)) {
            found = having(&|entry| pattern(entry).is_some_and(|matches| matches(name)));
        }
        let cause = match found {
            [Some(true), Some(true)] => "is both an input and an output",
            [Some(false), Some(false)] => "is neither an input nor an output",
            [_, Some(is_output)] => return Ok(is_output),
            [Some(is_input), None] => return Ok(!is_input),
            [None, None] if name.starts_with(['i', 'I']) => return Ok(false),
            [None, None] if name.starts_with(['o', 'O']) => return Ok(true),
            [None, None] => "starts with neither `i` nor `o`; use --ins, --outs or --part-file",
        };
        Err(Failure::Message(format!("`{}` {cause}", printable(name))))
    }
}

/// The test for a regular expression between slashes, if that is plain text with optional anchors.
fn pattern(entry: &str) -> Option<impl Fn(&str) -> bool> {
    let whole = entry.strip_prefix('/')?.strip_suffix('/')?;
    let rest = whole.strip_prefix('^').unwrap_or(whole);
    let text = rest.strip_suffix('$').unwrap_or(rest);
    let matches = move |name: &str| match (rest != whole, text != rest) {
        (true, true) => name == text,
        (true, false) => name.starts_with(text),
        (false, true) => name.ends_with(text),
        (false, false) => name.contains(text),
    };
    (!text.contains(|next| REGEX_OPERATORS.contains(next))).then_some(matches)
}
