//! Reading both forms of AIGER.

use foldhash::{HashMap, HashSet};
use omegakit_automata_core::internal::{Gates, Wire, circuit};
use omegakit_automata_core::{Budget, Circuit, Error};
use omegakit_support::{Charge, Meter};

use super::scanner::{Number, Scanner};
use crate::encoding;
use crate::read::{REALIZABLE, UNREALIZABLE};

/// Inputs take no room in a binary file, so only this keeps a short header from filling the memory.
const MOST_INPUTS: u32 = 1 << 20;
/// Twice this is the largest literal, which must fit a wire.
const MOST_VARIABLES: u32 = 1 << 30;
/// What one variable or output takes in all tables together.
type Footprint = [u8; 160];

const EXTENSIONS: [&str; 4] =
    ["bad-state properties", "invariant constraints", "justice properties", "fairness constraints"];

/// Reads a circuit in ASCII or binary AIGER, which may follow the line `REALIZABLE`.
///
/// A signal without a symbol is named by its position, as `i0` or `o2`. A latch that starts at 1 is stored
/// inverted. Equal gates are merged, and what no output needs is dropped.
///
/// # Errors
/// Fails on a syntax error, on a cycle of gates, if two signals have one name, or if `budget` runs out.
/// Latches without an initial value, properties and constraints are refused.
///
/// ```
/// # use omegakit_automata_core::Budget;
/// let delay = omegakit_formats::read_aiger(b"aag 2 1 1 1 0\n2\n4 2\n4\no0 late", &Budget::unlimited())?;
/// assert!(delay.inputs().eq(["i0"]) && delay.outputs().eq(["late"]) && delay.is_moore());
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn read_aiger(bytes: &[u8], budget: &Budget) -> Result<Circuit, Error> {
    if is_binary(bytes) {
        return File::read(bytes, true, budget);
    }
    read_text(&encoding::with_every_line_end(encoding::decode(bytes)?), budget)
}

pub(crate) fn read_text(text: &str, budget: &Budget) -> Result<Circuit, Error> {
    File::read(text.as_bytes(), false, budget)
}

pub(crate) fn is_ascii(text: &str) -> bool {
    has_header(text.as_bytes(), b"aag")
}

pub(crate) fn is_binary(bytes: &[u8]) -> bool {
    has_header(bytes, b"aig")
}

/// Whether `head` starts as a binary file does, as far as it goes.
pub(crate) fn may_be_binary(head: &[u8]) -> bool {
    let agree = |one: &[u8], other: &str| one.iter().zip(other.bytes()).all(|(a, b)| *a == b);
    let mut verdicts = [REALIZABLE, UNREALIZABLE].into_iter();
    match verdicts.find(|verdict| agree(head, verdict)) {
        Some(verdict) => agree(head.get(verdict.len()..).unwrap_or(&[]).trim_ascii_start(), "aig "),
        None => agree(head, "aig "),
    }
}

/// A letter of `.ba` may be called `aag 1`, but then an arrow follows.
fn has_header(bytes: &[u8], form: &[u8]) -> bool {
    let content = bytes.trim_ascii_start();
    let after = |verdict: &str| content.strip_prefix(verdict.as_bytes());
    let content = after(REALIZABLE).or(after(UNREALIZABLE)).unwrap_or(content).trim_ascii_start();
    content.strip_prefix(form).is_some_and(|rest| {
        rest.starts_with(b" ") && !rest.iter().take_while(|&&it| it != b'\n').any(|&it| it == b'>')
    })
}

#[derive(Clone, Copy, Debug)]
enum Definition {
    Made(Wire),
    Gate([Number; 2]),
    /// A gate whose operands are being made.
    Open([Number; 2]),
}

struct File<'a> {
    scanner: Scanner<'a>,
    is_binary: bool,
    largest_variable: u32,
    /// A map, since the variables of an ASCII file may have any gaps.
    definitions: HashMap<u32, Definition>,
    gates: Gates,
    meter: Meter,
}

impl<'a> File<'a> {
    fn read(bytes: &'a [u8], is_binary: bool, budget: &Budget) -> Result<Circuit, Error> {
        let mut scanner = Scanner::new(bytes);
        let [variables, inputs, latches, outputs, ands] =
            header(&mut scanner, is_binary, bytes.len())?;
        let count = [inputs, latches, outputs, ands].iter().map(|&it| it as usize).sum();
        let _charge = Charge::of::<Footprint>(count, budget)?;
        let mut file = Self {
            scanner,
            is_binary,
            largest_variable: variables,
            definitions: HashMap::from_iter([(0, Definition::Made(Wire::FALSE))]),
            gates: Gates::new(inputs as usize),
            meter: Meter::new(budget),
        };
        (0..inputs).try_for_each(|number| file.input(number))?;
        let stored: Vec<_> = (0..latches).map(|_| file.latch()).collect::<Result<_, _>>()?;
        let shown: Vec<_> = (0..outputs).map(|_| file.output()).collect::<Result<_, _>>()?;
        let defined: Vec<_> = (0..ands).map(|_| file.gate()).collect::<Result<_, _>>()?;
        let [input_names, output_names] = file.symbols([inputs, outputs])?;

        defined.into_iter().try_for_each(|gate| file.wire(gate).map(drop))?;
        for (latch, next) in stored {
            let next = file.wire(next)?;
            file.gates.connect(latch, next);
        }
        let wires: Vec<_> = shown.into_iter().map(|it| file.wire(it)).collect::<Result<_, _>>()?;
        Ok(circuit(&file.gates, input_names, output_names.into_iter().zip(wires).collect()))
    }

    fn row<const N: usize>(&mut self, least: usize, what: &str) -> Result<[Number; N], Error> {
        self.meter.tick(1)?;
        let line = self.scanner.line();
        self.scanner.numbers(line, least, what)
    }

    /// The literal that a binary file defines next, without writing it.
    fn implied(&self) -> Number {
        Number { value: 2 * self.definitions.len() as u32, at: 0 }
    }

    fn define(&mut self, literal: Number, definition: Definition) -> Result<(), Error> {
        let (Number { value, at }, most) = (literal, self.largest_variable);
        let cause = if value < 2 || value % 2 == 1 {
            format!("{value} cannot be defined: that needs an even literal above 0")
        } else if value / 2 > most {
            format!("the literal {value} is past the largest variable of the header, {most}")
        } else if self.definitions.insert(value / 2, definition).is_some() {
            format!("the literal {value} is defined twice")
        } else {
            return Ok(());
        };
        Err(self.scanner.error(at, cause))
    }

    fn input(&mut self, number: u32) -> Result<(), Error> {
        let [literal] = match self.is_binary {
            true => [self.implied()],
            false => self.row(1, "an input, as the header says: one literal")?,
        };
        self.define(literal, Definition::Made(self.gates.input(number)))
    }

    /// Its wire, and the literal that it stores.
    fn latch(&mut self) -> Result<(Wire, Number), Error> {
        let [literal, next, reset] = if self.is_binary {
            let [next, reset] = self.row(1, "a latch, as the header says: its next value")?;
            [self.implied(), next, reset]
        } else {
            self.row(2, "a latch, as the header says: its literal and its next value")?
        };
        if reset.value > 1 {
            let cause = match reset.value == literal.value {
                true => "this latch has no initial value; a circuit needs 0 or 1",
                false => "the initial value of a latch must be 0 or 1",
            };
            return Err(self.scanner.error(reset.at, cause));
        }
        let wire = self.gates.latch();
        self.define(literal, Definition::Made(wire.negated_if(reset.value == 1)))?;
        Ok((wire, Number { value: next.value ^ reset.value, ..next }))
    }

    fn output(&mut self) -> Result<Number, Error> {
        self.row(1, "an output, as the header says: one literal").map(|[literal]| literal)
    }

    fn gate(&mut self) -> Result<Number, Error> {
        let [literal, left, right] = if self.is_binary {
            self.meter.tick(1)?;
            let left = self.scanner.below(self.implied().value)?;
            [self.implied(), left, self.scanner.below(left.value)?]
        } else {
            self.row(3, "a gate, as the header says: three literals")?
        };
        self.define(literal, Definition::Gate([left, right])).map(|()| literal)
    }

    /// Makes the gates that `literal` needs, operands first.
    fn wire(&mut self, literal: Number) -> Result<Wire, Error> {
        let made = |file: &Self, Number { value, at }: Number| {
            let cause = match file.definitions.get(&(value / 2)) {
                Some(Definition::Made(wire)) => return Ok(Some(wire.negated_if(value % 2 == 1))),
                Some(Definition::Gate(_)) => return Ok(None),
                Some(Definition::Open(_)) => "is on a cycle of gates that has no latch",
                None => "is no input, latch or gate",
            };
            Err(file.scanner.error(at, format!("the literal {} {cause}", value & !1)))
        };
        let mut path = Vec::from_iter(made(self, literal)?.is_none().then_some(literal.value / 2));
        while let Some(&variable) = path.last() {
            self.meter.tick(1)?;
            let (Definition::Gate(operands) | Definition::Open(operands)) =
                self.definitions[&variable]
            else {
                unreachable!("a gate leaves the path when it is made")
            };
            self.definitions.insert(variable, Definition::Open(operands));
            match [made(self, operands[0])?, made(self, operands[1])?] {
                [Some(left), Some(right)] => {
                    self.definitions
                        .insert(variable, Definition::Made(self.gates.and(left, right)));
                    path.pop();
                }
                [left, _] => path.push(operands[usize::from(left.is_some())].value / 2),
            }
        }
        Ok(made(self, literal)?.expect("its gate has been made"))
    }

    /// The names of so many inputs and outputs.
    fn symbols(&mut self, counts: [u32; 2]) -> Result<[Vec<String>; 2], Error> {
        let mut symbols = counts.map(|count| vec![None; count as usize]);
        // ABC starts its comment on the line of the `c`.
        while let line @ [kind, ..] = self.scanner.line()
            && *kind != b'c'
        {
            self.meter.tick(1)?;
            let (position, name) = self.symbol(line)?;
            let wrong = |cause: &str| Err(self.scanner.error(position.at, cause));
            let Some(side) = b"io".iter().position(|it| it == kind) else { continue };
            match symbols[side].get_mut(position.value as usize) {
                Some(free @ None) => *free = Some(name),
                Some(_) => return wrong("this signal has a name already"),
                None => return wrong("the header has no signal at this position"),
            }
        }
        let names = [("i", &symbols[0]), ("o", &symbols[1])].map(|(kind, symbols)| {
            let name = |(position, symbol): (usize, &Option<&str>)| {
                symbol.map_or_else(|| format!("{kind}{position}"), str::to_owned)
            };
            Vec::from_iter(symbols.iter().enumerate().map(name))
        });
        let unnamed = names.iter().flatten().zip(symbols.iter().flatten());
        let mut seen = HashSet::from_iter(unnamed.filter(|it| it.1.is_none()).map(|it| &**it.0));
        if let Some(name) = symbols.iter().flatten().flatten().find(|name| !seen.insert(name)) {
            let cause = format!("two signals have the name `{}`", name.escape_debug());
            return Err(self.scanner.error(self.scanner.place(name.as_bytes()), cause));
        }
        Ok(names)
    }

    fn symbol(&self, line: &'a [u8]) -> Result<(Number, &'a str), Error> {
        let wrong = |cause: &str| self.scanner.error(self.scanner.place(line), cause);
        if [REALIZABLE, UNREALIZABLE, "aag "].iter().any(|it| line.starts_with(it.as_bytes())) {
            return Err(wrong("a second answer starts here, but one circuit is expected"));
        }
        let (head, name) =
            line.split_at(line.iter().position(u8::is_ascii_whitespace).unwrap_or(0));
        let position = match head {
            [b'i' | b'l' | b'o', digits @ ..] => self.scanner.number(digits),
            _ => None,
        };
        let position = position.ok_or_else(|| {
            wrong("after the last gate of the header, expected a symbol such as `i0 name`, or `c`")
        })??;
        Ok((
            position,
            str::from_utf8(name.trim_ascii()).map_err(|_| wrong("this name is not UTF-8"))?,
        ))
    }
}

/// The numbers of variables, inputs, latches, outputs and gates, of a file of this `length`.
fn header(scanner: &mut Scanner<'_>, is_binary: bool, length: usize) -> Result<[u32; 5], Error> {
    let mut line = scanner.line();
    if line == REALIZABLE.as_bytes() {
        line = scanner.line();
    } else if line == UNREALIZABLE.as_bytes() {
        let cause = "the tool answered UNREALIZABLE, so this is no controller; to read a strategy of \
                     the environment, remove this line";
        return Err(scanner.error(scanner.place(line), cause));
    }
    let Some(rest) = line.strip_prefix(if is_binary { b"aig " } else { b"aag " }) else {
        return Err(
            scanner.error(scanner.place(line), "expected AIGER, which starts with `aag` or `aig`")
        );
    };
    let expected = "the numbers of variables, inputs, latches, outputs and gates";
    let [variables, inputs, latches, outputs, gates, more @ ..] =
        scanner.numbers::<9>(rest, 5, expected)?;
    let defined: u64 = [inputs, latches, gates].iter().map(|it| u64::from(it.value)).sum();
    let (number, cause) = if let Some((&number, what)) =
        more.iter().zip(EXTENSIONS).find(|(number, _)| number.value > 0)
    {
        (number, format!("the file has {what}, but only plain circuits are read"))
    } else if variables.value > MOST_VARIABLES {
        (variables, format!("this exceeds the limit of {MOST_VARIABLES} variables"))
    } else if inputs.value > MOST_INPUTS {
        (inputs, format!("this exceeds the limit of {MOST_INPUTS} inputs"))
    } else if defined > variables.value.into() || is_binary && defined != variables.value.into() {
        (variables, format!("the inputs, latches and gates are {defined} variables"))
    } else if let Some(&number) =
        [latches, outputs, gates].iter().find(|it| it.value as usize > length)
    {
        (number, "the file is too short to hold so many".to_owned())
    } else {
        return Ok([variables, inputs, latches, outputs, gates].map(|number| number.value));
    };
    Err(scanner.error(number.at, cause))
}
