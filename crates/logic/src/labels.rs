//! Between the labels of automata and formulas without temporal operators.

use omegakit_automata_core::{
    Alphabet, AlternatingAutomaton, AutomatonBuilder, Budget, Error, Label, LabelId,
};
use rustc_hash::FxHashMap;

use crate::{Binary, Formula, Syntax, Unary, View};

/// An operation that labels have.
pub(crate) enum Gate<'a, L> {
    Constant(bool),
    Atom(&'a str),
    Not(L),
    And([L; 2]),
    Or([L; 2]),
}

/// The label in `text`, for an automaton over `alphabet`: the name of a letter, or else a formula.
///
/// # Errors
/// Fails if it is no formula, or has a name that the alphabet lacks.
pub fn parse_label(text: &str, alphabet: &Alphabet) -> Result<Formula, Error> {
    let is_name = !alphabet.is_propositional() || alphabet.index_of(text).is_some();
    let formula = if is_name {
        Formula::atom(text)
    } else {
        crate::parse(text, &Syntax::default().names(alphabet.names()), &Budget::unlimited())?
    };
    if let Some(name) = formula.propositions().find(|name| alphabet.index_of(name).is_none()) {
        return Err(Error::Invalid(format!("the alphabet has no {name:?}")));
    }
    Ok(formula)
}

impl Formula {
    /// The label of `builder` that means the same. A name that its alphabet lacks is an error when it builds.
    ///
    /// # Errors
    /// Fails if there is a temporal operator.
    pub fn to_label(&self, builder: &mut AutomatonBuilder) -> Result<LabelId, Error> {
        self.through_gates(|gate| match gate {
            Gate::Constant(value) => [LabelId::FALSE, LabelId::TRUE][usize::from(value)],
            Gate::Atom(name) => builder.atom(name),
            Gate::Not(operand) => builder.not(operand),
            Gate::And(operands) => builder.and(operands),
            Gate::Or(operands) => builder.or(operands),
        })
    }

    /// The formula of a label of `automaton`.
    ///
    /// # Panics
    /// Panics if the label is of another automaton.
    #[must_use]
    pub fn of_label(automaton: &AlternatingAutomaton, label: LabelId) -> Self {
        let (mut built, mut stack) = (FxHashMap::<LabelId, Self>::default(), vec![label]);
        while let Some(&top) = stack.last() {
            let node = automaton.label(top);
            let operands = match &node {
                Label::Not(operand) => std::slice::from_ref(operand),
                Label::And(operands) | Label::Or(operands) => operands,
                _ => &[],
            };
            let depth = stack.len();
            stack.extend(operands.iter().filter(|it| !built.contains_key(it)));
            if stack.len() == depth {
                let parts = operands.iter().map(|it| built[it].clone());
                let formula = match node {
                    Label::Atom(index) => Some(Self::atom(automaton.alphabet().name(index))),
                    Label::Not(_) => parts.map(|it| !it).next(),
                    Label::And(_) => parts.reduce(|all, it| all & it),
                    _ => parts.reduce(|any, it| any | it),
                };
                built.insert(top, formula.unwrap_or_else(|| Self::constant(node == Label::True)));
                stack.pop();
            }
        }
        built[&label].clone()
    }

    /// Builds it from the operations of labels.
    pub(crate) fn through_gates<L: Copy>(
        &self,
        mut make: impl FnMut(Gate<'_, L>) -> L,
    ) -> Result<L, Error> {
        let mut built = Vec::new();
        for (subformula, [left, right]) in self.subformulas() {
            let label = match subformula.view() {
                View::Constant(value) => make(Gate::Constant(value)),
                View::Atom(name) => make(Gate::Atom(name)),
                View::Unary(Unary::Not, _) => make(Gate::Not(built[left])),
                View::Binary(Binary::And, ..) => make(Gate::And([built[left], built[right]])),
                View::Binary(Binary::Or, ..) => make(Gate::Or([built[left], built[right]])),
                View::Binary(Binary::Implies, ..) => {
                    let fails = make(Gate::Not(built[left]));
                    make(Gate::Or([fails, built[right]]))
                }
                View::Binary(operator @ (Binary::Iff | Binary::Xor), ..) => {
                    let other = if operator == Binary::Xor {
                        make(Gate::Not(built[right]))
                    } else {
                        built[right]
                    };
                    let neither = [built[left], other].map(|it| make(Gate::Not(it)));
                    let cases = [[built[left], other], neither].map(|it| make(Gate::And(it)));
                    make(Gate::Or(cases))
                }
                _ => return Err(Error::Invalid("a label cannot hold a temporal operator".into())),
            };
            built.push(label);
        }
        Ok(built[built.len() - 1])
    }
}
