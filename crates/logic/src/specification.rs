//! What a controller is asked to do.

use crate::{Binary, Formula, Requirement, View};

/// A formula whose propositions are split into inputs and outputs, with the guarantees that it is made of.
///
/// ```
/// use omegakit_logic::Specification;
/// let formula = "GF ready -> (G(request -> F grant) & G(grant -> ready))".parse()?;
/// let specification = Specification::new(formula, ["grant"]);
/// assert_eq!(specification.guarantees()[1].name(), "conjunct 2");
/// assert_eq!(specification.with_guarantees(&[1]), "GF ready -> G(grant -> ready)".parse()?);
/// # Ok::<(), omegakit_logic::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Specification {
    formula: Formula,
    inputs: Option<Vec<String>>,
    outputs: Vec<String>,
    is_moore: bool,
    is_finite: bool,
    assumptions: Assumptions,
    guarantees: Vec<Requirement>,
    /// For each guarantee, its role and the formula that stands in that role.
    terms: Vec<(Role, Formula)>,
}

/// What the environment promises, in the three ways of TLSF.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assumptions {
    /// `INITIALLY`: without these nothing is guaranteed.
    pub initial: Vec<Formula>,
    /// `REQUIRE`: these hold at each step.
    pub invariant: Vec<Formula>,
    /// `ASSUME`
    pub general: Vec<Formula>,
    /// Whether the invariants of the controller must hold for as long as those of the environment have.
    pub is_strict: bool,
}

/// How a guarantee binds the controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `PRESET`: if the initial assumptions hold.
    Initial,
    /// `ASSERT`: at each step.
    Invariant,
    /// `GUARANTEE`: if all assumptions hold.
    General,
}

impl Specification {
    /// Asks for a Mealy controller that sets `outputs`. The guarantees are the conjuncts of `G` if the
    /// formula is `A -> G`, and else its own.
    #[must_use]
    pub fn new(formula: Formula, outputs: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self::split(formula, "", strings(outputs))
    }

    /// Asks for the conjunction of `requirements`, each of which is a guarantee. A single one is split as
    /// by [`new`](Self::new).
    #[must_use]
    pub fn from_requirements(
        requirements: &[Requirement],
        outputs: impl IntoIterator<Item = impl Into<String>>,
    ) -> Self {
        if let [only] = requirements {
            let prefix = format!("{}, ", only.name());
            return Self::split(only.formula().clone(), &prefix, strings(outputs));
        }
        let guarantees = requirements.iter().map(|it| (Role::General, it.clone()));
        from_sections(Assumptions::default(), guarantees, strings(outputs))
    }

    fn split(formula: Formula, prefix: &str, outputs: Vec<String>) -> Self {
        let (mut assumptions, mut promised) = (Assumptions::default(), &formula);
        while let View::Binary(Binary::Implies, premise, rest) = promised.view() {
            assumptions.general.push(premise.clone());
            promised = rest;
        }
        let guarantees = conjuncts(promised).into_iter().zip(1..).map(|(conjunct, number)| {
            let name = format!("{prefix}conjunct {number}");
            (Role::General, Requirement::new(name, conjunct.clone()))
        });
        let parts = from_sections(assumptions, guarantees, outputs);
        Self { formula, ..parts }
    }

    /// Lists the inputs. By default every name that is no output is one.
    #[must_use]
    pub fn with_inputs(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.inputs = Some(strings(names));
        self
    }

    /// Whether the controller must set the outputs of a step before it sees the inputs of that step.
    #[must_use]
    pub fn moore(mut self, on: bool) -> Self {
        self.is_moore = on;
        self
    }

    /// Whether the formula speaks of finite words.
    #[must_use]
    pub fn finite(mut self, on: bool) -> Self {
        self.is_finite = on;
        self
    }

    /// The one formula that it means.
    #[must_use]
    pub fn formula(&self) -> &Formula {
        &self.formula
    }

    /// What the environment sets, if that was listed.
    #[must_use]
    pub fn inputs(&self) -> Option<&[String]> {
        self.inputs.as_deref()
    }

    /// What the controller sets.
    #[must_use]
    pub fn outputs(&self) -> &[String] {
        &self.outputs
    }

    /// Whether it asks for a Moore machine, and not for a Mealy machine.
    #[must_use]
    pub fn is_moore(&self) -> bool {
        self.is_moore
    }

    /// Whether the formula speaks of finite words.
    #[must_use]
    pub fn is_finite(&self) -> bool {
        self.is_finite
    }

    /// What the controller must do, each with a name that says where it was written.
    #[must_use]
    pub fn guarantees(&self) -> &[Requirement] {
        &self.guarantees
    }

    /// The formula that it would mean with all its assumptions, and only the
    /// [guarantees](Self::guarantees) at these positions.
    ///
    /// # Panics
    /// If there is no guarantee at one of the positions.
    #[must_use]
    pub fn with_guarantees(&self, positions: &[usize]) -> Formula {
        meaning(&self.assumptions, &Vec::from_iter(positions.iter().map(|&it| &self.terms[it])))
    }
}

/// The specification with these sections of TLSF. An invariant is given without its `G`.
pub fn from_sections(
    assumptions: Assumptions,
    guarantees: impl IntoIterator<Item = (Role, Requirement)>,
    outputs: Vec<String>,
) -> Specification {
    let (guarantees, terms): (Vec<_>, Vec<_>) = (guarantees.into_iter())
        .map(|(role, guarantee)| {
            let term = guarantee.formula().clone();
            let shown = if role == Role::Invariant { term.clone().always() } else { term.clone() };
            (Requirement::new(guarantee.name(), shown), (role, term))
        })
        .unzip();
    Specification {
        formula: meaning(&assumptions, &Vec::from_iter(&terms)),
        inputs: None,
        outputs,
        is_moore: false,
        is_finite: false,
        assumptions,
        guarantees,
        terms,
    }
}

/// Jacobs, Klein and Schirmer, "A high-level LTL synthesis format: TLSF v1.1". `None` stands for an empty
/// section, which leaves no trace in the formula.
fn meaning(assumptions: &Assumptions, terms: &[&(Role, Formula)]) -> Formula {
    fn all(parts: impl IntoIterator<Item = Option<Formula>>) -> Option<Formula> {
        parts.into_iter().flatten().reduce(|all, next| all & next)
    }
    let assumed = |formulas: &[Formula]| all(formulas.iter().cloned().map(Some));
    let promised = |role| all(terms.iter().map(|it| (it.0 == role).then(|| it.1.clone())));
    let given = |premise: Option<Formula>, rest: Option<Formula>| match premise {
        Some(premise) => rest.map(|rest| premise.implies(rest)),
        None => rest,
    };
    let (required, asserted) = (assumed(&assumptions.invariant), promised(Role::Invariant));
    let (so_far, for_ever) = match (assumptions.is_strict, required.clone()) {
        (true, Some(required)) => (asserted.map(|it| it.weak_until(!required)), None),
        (true, None) => (asserted.map(Formula::always), None),
        (false, _) => (None, asserted.map(Formula::always)),
    };
    let premise = all([required.map(Formula::always), assumed(&assumptions.general)]);
    let in_the_limit = given(premise, all([for_ever, promised(Role::General)]));
    given(assumed(&assumptions.initial), all([promised(Role::Initial), so_far, in_the_limit]))
        .unwrap_or_else(|| Formula::constant(true))
}

/// The different operands of the outermost conjunctions, from left to right.
fn conjuncts(formula: &Formula) -> Vec<&Formula> {
    let (mut open, mut found) = (vec![formula], Vec::new());
    let mut seen = rustc_hash::FxHashSet::default();
    while let Some(next) = open.pop() {
        match next.view() {
            _ if !seen.insert(next) => {}
            View::Binary(Binary::And, left, right) => open.extend([right, left]),
            _ => found.push(next),
        }
    }
    found
}

fn strings(names: impl IntoIterator<Item = impl Into<String>>) -> Vec<String> {
    names.into_iter().map(Into::into).collect()
}
