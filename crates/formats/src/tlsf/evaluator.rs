//! Evaluation, with its calls and loops on the heap.

use omegakit_automata_core::internal::suggestion;
use omegakit_automata_core::{Budget, Error};
use omegakit_logic::{Binary, View};

use super::document::Document;
use super::lexer::hint_for_joined_operators;
use super::tree::{Id, Infix, Kind, Node};
use super::values::{Value, Values};

/// The most calls that may be under way.
const MOST_CALLS: usize = 100_000;

enum Task<'a> {
    Evaluate(Id),
    /// Replaces the values of the operands by that of the node.
    Apply(Id),
    /// Evaluates the right operand of a connective, unless the left one decides.
    Connect(Id, Binary),
    /// Tries a case of the innermost call.
    Try(usize),
    /// Takes that case if its guard has held.
    Choose(usize),
    Return,
    /// Starts a big operator, whose set has been evaluated.
    Enter(Id, Infix),
    /// Takes in a value of its body. With the elements left, last first, and the result so far.
    Repeat(Id, Infix, Vec<Value<'a>>, Option<Value<'a>>),
}

struct Call<'a> {
    word: &'a str,
    definition: usize,
    /// Where its variables start.
    base: usize,
}

pub(super) struct Evaluator<'a> {
    pub values: Values<'a>,
    document: &'a Document<'a>,
    /// The value of each definition without arguments, once it is known.
    constants: Vec<Option<Value<'a>>>,
    tasks: Vec<Task<'a>>,
    results: Vec<Value<'a>>,
    variables: Vec<(&'a str, Value<'a>)>,
    calls: Vec<Call<'a>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(
        document: &'a Document<'a>,
        parameters: &[(&str, i64)],
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut constants = vec![None; document.definitions.len()];
        for &(name, number) in parameters {
            let Some(index) = document
                .definitions
                .get_index_of(name)
                .filter(|_| document.parameters.contains(&name))
            else {
                return Err(unknown_parameter(name, &document.parameters));
            };
            if constants[index]
                .replace(Value::Number(number))
                .is_some_and(|it| it != Value::Number(number))
            {
                return Err(Error::Invalid(format!("the parameter `{name}` is given two values")));
            }
        }
        let values = Values::new(document, budget);
        Ok(Self {
            values,
            document,
            constants,
            tasks: Vec::new(),
            results: Vec::new(),
            variables: Vec::new(),
            calls: Vec::new(),
        })
    }

    pub fn evaluate(&mut self, root: Id) -> Result<Value<'a>, Error> {
        self.tasks.push(Task::Evaluate(root));
        while let Some(task) = self.tasks.pop() {
            self.values.spend(1)?;
            match task {
                Task::Evaluate(id) => self.schedule(id),
                Task::Apply(id) => self.apply(id)?,
                Task::Connect(id, operator) => self.connect(id, operator),
                Task::Try(case) => self.try_case(case)?,
                Task::Choose(case) => self.choose(case)?,
                Task::Return => self.leave_call(),
                Task::Enter(id, operator) => {
                    let elements = self.domain(id)?;
                    self.repeat(id, operator, elements, None)?;
                }
                Task::Repeat(id, operator, elements, so_far) => {
                    self.visit(id);
                    self.variables.pop();
                    let next = self.pop();
                    let all =
                        so_far.map_or(Ok(next), |all| self.values.infix(operator, all, next))?;
                    self.repeat(id, operator, elements, Some(all))?;
                }
            }
        }
        Ok(self.pop())
    }

    fn pop(&mut self) -> Value<'a> {
        self.results.pop().expect("each evaluation leaves a value")
    }

    /// The node, at which errors are reported from now on.
    fn visit(&mut self, id: Id) -> &'a Node<'a> {
        let node = &self.document.nodes[id];
        self.values.place = node.word;
        node
    }

    fn schedule(&mut self, id: Id) {
        let Node { kind, operands, .. } = self.visit(id);
        let (task, needed) = match *kind {
            Kind::Infix(Infix::Logic(operator)) => (Task::Connect(id, operator), &operands[..1]),
            Kind::Big(operator) => match &self.document.nodes[operands[0]] {
                Node { kind: Kind::Interval(_), operands: bounds, .. } => {
                    (Task::Enter(id, operator), &bounds[..])
                }
                _ => (Task::Enter(id, operator), &operands[..1]),
            },
            Kind::Match => (Task::Apply(id), &operands[..1]),
            _ => (Task::Apply(id), &operands[..]),
        };
        self.tasks.push(task);
        self.tasks.extend(needed.iter().rev().map(|&it| Task::Evaluate(it)));
    }

    fn connect(&mut self, id: Id, operator: Binary) {
        match (operator, self.pop()) {
            (Binary::And, Value::Truth(false)) => self.results.push(Value::Truth(false)),
            (Binary::Or, Value::Truth(true)) | (Binary::Implies, Value::Truth(false)) => {
                self.results.push(Value::Truth(true))
            }
            (_, left) => {
                self.results.push(left);
                self.tasks
                    .extend([Task::Apply(id), Task::Evaluate(self.document.nodes[id].operands[1])]);
            }
        }
    }

    fn apply(&mut self, id: Id) -> Result<(), Error> {
        let node = self.visit(id);
        let value = match node.kind {
            Kind::Name => return self.call(node.word, node.operands.len()),
            Kind::Match => {
                let subject = self.pop();
                Value::Truth(self.matches(subject, node.operands[1])?)
            }
            _ => {
                let start = self.results.len() - node.operands.len();
                let value = operate(&mut self.values, node, &self.results[start..])?;
                self.results.truncate(start);
                value
            }
        };
        self.results.push(value);
        Ok(())
    }

    fn variable(&mut self, name: &str) -> Result<Option<Value<'a>>, Error> {
        let visible = &self.variables[self.calls.last().map_or(0, |it| it.base)..];
        self.values.spend(visible.len() / 16)?;
        Ok(visible.iter().rfind(|it| it.0 == name).map(|it| it.1))
    }

    fn definition(&self, name: &str) -> Result<usize, Error> {
        self.document.definitions.get_index_of(name).ok_or_else(|| {
            let known = self
                .document
                .definitions
                .keys()
                .copied()
                .chain(self.variables.last().map(|it| it.0));
            let hint = hint_for_joined_operators(name)
                .map_or_else(|| suggestion(name, known), str::to_owned);
            self.values.error(format!("`{name}` is not declared{hint}"))
        })
    }

    fn call(&mut self, word: &'a str, count: usize) -> Result<(), Error> {
        if count == 0
            && let Some(value) = self.variable(word)?
        {
            self.results.push(value);
            return Ok(());
        }
        let definition = self.definition(word)?;
        let arguments = &self.document.definitions[definition].arguments;
        if arguments.len() != count {
            let (wanted, plural) = (arguments.len(), if arguments.len() == 1 { "" } else { "s" });
            return Err(self
                .values
                .error(format!("`{word}` takes {wanted} argument{plural}, not {count}")));
        } else if let Some(value) = self.constants[definition] {
            self.results.push(value);
        } else if self.calls.len() == MOST_CALLS {
            return Err(self.values.error(format!(
                "the recursion of `{word}` has not ended after {MOST_CALLS} nested calls"
            )));
        } else {
            self.calls.push(Call { word, definition, base: self.variables.len() });
            self.variables.extend(
                arguments.iter().copied().zip(self.results.drain(self.results.len() - count..)),
            );
            self.tasks.extend([Task::Return, Task::Try(0)]);
        }
        Ok(())
    }

    fn try_case(&mut self, case: usize) -> Result<(), Error> {
        let call = &self.calls[self.calls.len() - 1];
        let definition = &self.document.definitions[call.definition];
        // The pattern of an earlier guard may have bound some.
        self.variables.truncate(call.base + definition.arguments.len());
        match definition.cases.get(case) {
            Some(&(Some(guard), _)) => {
                self.tasks.extend([Task::Choose(case), Task::Evaluate(guard)])
            }
            Some(&(None, value)) => self.tasks.push(Task::Evaluate(value)),
            None => {
                self.values.place = call.word;
                return Err(self
                    .values
                    .error(format!("no case of `{}` applies to these arguments", call.word)));
            }
        }
        Ok(())
    }

    fn choose(&mut self, case: usize) -> Result<(), Error> {
        let (guard, value) =
            self.document.definitions[self.calls[self.calls.len() - 1].definition].cases[case];
        match self.pop() {
            Value::Truth(holds) => {
                self.tasks.push(if holds { Task::Evaluate(value) } else { Task::Try(case + 1) })
            }
            other => {
                self.visit(guard.unwrap_or(value));
                return Err(self.values.mismatch("a guard that is true or false", other));
            }
        }
        Ok(())
    }

    fn leave_call(&mut self) {
        let Some(Call { definition, base, .. }) = self.calls.pop() else { return };
        self.variables.truncate(base);
        if self.document.definitions[definition].arguments.is_empty() {
            self.constants[definition] = self.results.last().copied();
        }
    }

    /// The values of the variable of a big operator, last first.
    fn domain(&mut self, id: Id) -> Result<Vec<Value<'a>>, Error> {
        let (node, last) = (self.visit(self.document.nodes[id].operands[0]), self.pop());
        let mut elements = if let Kind::Interval([excludes_low, excludes_high]) = node.kind {
            let first = self.pop();
            let (low, high) =
                (i128::from(self.values.number(first)?), i128::from(self.values.number(last)?));
            self.values.progression(
                low + i128::from(excludes_low),
                1,
                high - i128::from(excludes_high),
            )?
        } else {
            self.values.spend(self.values.elements(last)?.len())?;
            self.values.elements(last)?.to_vec()
        };
        elements.reverse();
        Ok(elements)
    }

    fn repeat(
        &mut self,
        id: Id,
        operator: Infix,
        mut elements: Vec<Value<'a>>,
        so_far: Option<Value<'a>>,
    ) -> Result<(), Error> {
        let node = self.visit(id);
        if let Some(element) = elements.pop() {
            self.variables.push((node.word, element));
            self.tasks.extend([
                Task::Repeat(id, operator, elements, so_far),
                Task::Evaluate(node.operands[1]),
            ]);
        } else {
            self.results.push(so_far.map_or_else(|| self.values.neutral(operator), Ok)?);
        }
        Ok(())
    }

    /// Whether a formula has the form of a pattern, whose names then stand for its parts.
    fn matches(&mut self, subject: Value<'a>, pattern: Id) -> Result<bool, Error> {
        if !matches!(self.tasks.last(), Some(Task::Choose(_))) {
            return Err(self.values.error("a pattern must be a whole guard of a function"));
        }
        let subject = self.values.formula(subject)?;
        let mut open = vec![(&subject, pattern)];
        while let Some((formula, id)) = open.pop() {
            self.values.spend(1)?;
            let Node { kind, word, operands } = self.visit(id);
            match (*kind, formula.view()) {
                (Kind::Name, _) if operands.is_empty() => {
                    self.variables.push((word, self.values.of_formula(formula.clone())?))
                }
                (Kind::Truth(wanted), View::Constant(found)) if wanted == found => {}
                (Kind::Unary(wanted), View::Unary(found, operand))
                    if self.values.effective(wanted) == found =>
                {
                    open.push((operand, operands[0]));
                }
                (Kind::Infix(Infix::Logic(wanted)), View::Binary(found, left, right))
                    if wanted == found =>
                {
                    open.extend([(right, operands[1]), (left, operands[0])]);
                }
                (Kind::Truth(_) | Kind::Unary(_) | Kind::Infix(Infix::Logic(_)), _) => {
                    return Ok(false);
                }
                _ => {
                    return Err(self
                        .values
                        .error("a pattern has only names, `_`, and the operators of LTL"));
                }
            }
        }
        Ok(true)
    }
}

/// The value of a node that depends only on those of its operands.
fn operate<'a>(
    values: &mut Values<'a>,
    node: &Node<'a>,
    operands: &[Value<'a>],
) -> Result<Value<'a>, Error> {
    match (node.kind, operands) {
        (Kind::Number(number), _) => Ok(Value::Number(number)),
        (Kind::Truth(truth), _) => Ok(Value::Truth(truth)),
        (Kind::Variant(variant), _) => Ok(Value::Variant(variant)),
        (Kind::Signal, _) => values.signal(node.word, None),
        (Kind::Bus, &[width]) => {
            match values.number(width)? {
                width @ ..0 => Err(values
                    .error(format!("the width of `{}` is {width}, which is negative", node.word))),
                width => Ok(Value::Bus(node.word, values.items(width.into())?)),
            }
        }
        (Kind::Bit, &[bus, index]) => values.bit(bus, index),
        (Kind::Set, _) => values.of_elements(operands.to_vec()),
        (Kind::Progression, &[first, second, last]) => {
            let [first, second, last] =
                [values.number(first)?, values.number(second)?, values.number(last)?]
                    .map(i128::from);
            let elements = values.progression(first, second - first, last)?;
            values.of_elements(elements)
        }
        (Kind::Measure(measure), &[operand]) => values.measure(measure, operand),
        (Kind::Unary(operator), &[operand]) => values.unary(operator, operand),
        (Kind::Infix(operator), &[left, right]) => values.infix(operator, left, right),
        (Kind::Bounded(operator, step), &[.., to, operand]) => values.bounded(
            operator,
            step,
            [values.number(operands[0])?, values.number(to)?],
            operand,
        ),
        _ => unreachable!("the parser gives each operator its operands"),
    }
}

fn unknown_parameter(name: &str, known: &[&str]) -> Error {
    let hint = match suggestion(name, known.iter().copied()) {
        _ if known.is_empty() => "; the file has none".to_owned(),
        hint if hint.is_empty() => format!("; the file has `{}`", known.join("`, `")),
        hint => hint,
    };
    Error::Invalid(format!("there is no parameter `{}`{hint}", name.escape_debug()))
}
