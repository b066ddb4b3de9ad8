//! Formulas as their authors wrote them.

use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitOr, BitXor, Not};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError, Weak};

use rustc_hash::FxHashMap;

/// An operator with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Unary {
    /// `!f`
    Not,
    /// `X f`: from the next position on.
    Next,
    /// `X[!] f`: there is a next position, and `f` holds from it on. On infinite words this is `X f`.
    StrongNext,
    /// `F f`: at this position or a later one.
    Eventually,
    /// `G f`: at this position and all later ones.
    Always,
    /// `Y f`: there is an earlier position, and `f` held at the last one.
    Yesterday,
    /// `Z f`: `Y f`, or this is the first position.
    WeakYesterday,
    /// `O f`: at this position or an earlier one.
    Once,
    /// `H f`: at this position and all earlier ones.
    Historically,
}

impl Unary {
    /// Its name in words, such as `strong_next`.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::Not => "not",
            Self::Next => "next",
            Self::StrongNext => "strong_next",
            Self::Eventually => "eventually",
            Self::Always => "always",
            Self::Yesterday => "yesterday",
            Self::WeakYesterday => "weak_yesterday",
            Self::Once => "once",
            Self::Historically => "historically",
        }
    }

    /// Whether it looks back.
    #[must_use]
    pub fn is_past(self) -> bool {
        matches!(self, Self::Yesterday | Self::WeakYesterday | Self::Once | Self::Historically)
    }
}

/// An operator with two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Binary {
    /// `f & g`
    And,
    /// `f | g`
    Or,
    /// `f xor g`
    Xor,
    /// `f -> g`
    Implies,
    /// `f <-> g`
    Iff,
    /// `f U g`: `g` comes, and `f` holds before that.
    Until,
    /// `f W g`: `f U g`, or else `G f`.
    WeakUntil,
    /// `f R g`: `g` holds up to and including the first `f`, if there is one.
    Release,
    /// `f M g`: `f R g`, and `f` comes.
    StrongRelease,
    /// `f S g`: `g` has held, and `f` ever since.
    Since,
    /// `f T g`: `g` has held from the last `f` on, or from the start if there was none.
    Triggered,
}

impl Binary {
    /// Its name in words, such as `weak_until`.
    #[must_use]
    pub fn name(self) -> &'static str {
        match self {
            Self::And => "and",
            Self::Or => "or",
            Self::Xor => "xor",
            Self::Implies => "implies",
            Self::Iff => "iff",
            Self::Until => "until",
            Self::WeakUntil => "weak_until",
            Self::Release => "release",
            Self::StrongRelease => "strong_release",
            Self::Since => "since",
            Self::Triggered => "triggered",
        }
    }

    /// Whether it looks back.
    #[must_use]
    pub fn is_past(self) -> bool {
        matches!(self, Self::Since | Self::Triggered)
    }
}

/// The outermost operator of a [`Formula`], with its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum View<'a> {
    /// `true` or `false`.
    Constant(bool),
    /// The name of a proposition.
    Atom(&'a str),
    /// An operator and its operand.
    Unary(Unary, &'a Formula),
    /// An operator and its two operands.
    Binary(Binary, &'a Formula, &'a Formula),
}

/// A formula of linear temporal logic, with future and past operators.
///
/// Equal formulas share one node, so cloning, comparing and hashing take constant time. Building one
/// simplifies nothing: `a & b` and `b & a` differ.
///
/// ```
/// use omegakit_logic::Formula;
/// let [request, grant] = ["request", "grant"].map(Formula::atom);
/// let response = request.implies(grant.eventually()).always();
/// assert_eq!(response, "[] (request => <> grant)".parse()?);
/// assert_eq!(response.to_string(), "G(request -> F grant)");
/// # Ok::<(), omegakit_logic::Error>(())
/// ```
#[derive(Clone)]
pub struct Formula(Arc<Node>);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Head {
    Constant(bool),
    Atom(Arc<str>),
    Unary(Unary),
    Binary(Binary),
}

struct Node {
    head: Head,
    operands: [Option<Formula>; 2],
}

/// A head, and the addresses of the operands. Those stay valid, since a node leaves the table before it
/// lets go of its operands.
type Key = (Head, [usize; 2]);

fn table() -> MutexGuard<'static, FxHashMap<Key, Weak<Node>>> {
    static TABLE: LazyLock<Mutex<FxHashMap<Key, Weak<Node>>>> = LazyLock::new(Mutex::default);
    TABLE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn key(head: &Head, operands: &[Option<Formula>; 2]) -> Key {
    (head.clone(), operands.each_ref().map(|it| it.as_ref().map_or(0, Formula::address)))
}

impl Node {
    /// Leaves the table, unless an equal node has taken its place there, and gives up its operands.
    fn retire(&mut self) -> [Option<Formula>; 2] {
        let (key, mut table) = (key(&self.head, &self.operands), table());
        if table.get(&key).is_some_and(|entry| entry.strong_count() == 0) {
            table.remove(&key);
        }
        std::mem::take(&mut self.operands)
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = Vec::from_iter(self.retire().into_iter().flatten());
        while let Some(orphan) = orphans.pop() {
            if let Some(mut node) = Arc::into_inner(orphan.0) {
                orphans.extend(node.retire().into_iter().flatten());
            }
        }
    }
}

impl Formula {
    fn new(head: Head, operands: [Option<Self>; 2]) -> Self {
        let mut table = table();
        let entry = table.entry(key(&head, &operands)).or_default();
        Self(entry.upgrade().unwrap_or_else(|| {
            let node = Arc::new(Node { head, operands: operands.clone() });
            *entry = Arc::downgrade(&node);
            node
        }))
    }

    fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// `true` or `false`.
    #[must_use]
    pub fn constant(value: bool) -> Self {
        Self::new(Head::Constant(value), [None, None])
    }

    /// The proposition with this name, which may be any text.
    #[must_use]
    pub fn atom(name: &str) -> Self {
        Self::new(Head::Atom(name.into()), [None, None])
    }

    /// Applies an operator to one operand.
    #[must_use]
    pub fn unary(operator: Unary, operand: Self) -> Self {
        Self::new(Head::Unary(operator), [Some(operand), None])
    }

    /// Applies an operator to two operands.
    #[must_use]
    pub fn binary(operator: Binary, left: Self, right: Self) -> Self {
        Self::new(Head::Binary(operator), [Some(left), Some(right)])
    }

    /// `X self`
    #[must_use]
    pub fn next(self) -> Self {
        Self::unary(Unary::Next, self)
    }

    /// `F self`
    #[must_use]
    pub fn eventually(self) -> Self {
        Self::unary(Unary::Eventually, self)
    }

    /// `G self`
    #[must_use]
    pub fn always(self) -> Self {
        Self::unary(Unary::Always, self)
    }

    /// `self -> other`
    #[must_use]
    pub fn implies(self, other: Self) -> Self {
        Self::binary(Binary::Implies, self, other)
    }

    /// `self <-> other`
    #[must_use]
    pub fn iff(self, other: Self) -> Self {
        Self::binary(Binary::Iff, self, other)
    }

    /// `self U other`
    #[must_use]
    pub fn until(self, other: Self) -> Self {
        Self::binary(Binary::Until, self, other)
    }

    /// `self W other`
    #[must_use]
    pub fn weak_until(self, other: Self) -> Self {
        Self::binary(Binary::WeakUntil, self, other)
    }

    /// `self R other`
    #[must_use]
    pub fn release(self, other: Self) -> Self {
        Self::binary(Binary::Release, self, other)
    }

    /// `self M other`
    #[must_use]
    pub fn strong_release(self, other: Self) -> Self {
        Self::binary(Binary::StrongRelease, self, other)
    }

    /// `Y self`
    #[must_use]
    pub fn yesterday(self) -> Self {
        Self::unary(Unary::Yesterday, self)
    }

    /// `O self`
    #[must_use]
    pub fn once(self) -> Self {
        Self::unary(Unary::Once, self)
    }

    /// `H self`
    #[must_use]
    pub fn historically(self) -> Self {
        Self::unary(Unary::Historically, self)
    }

    /// `self S other`
    #[must_use]
    pub fn since(self, other: Self) -> Self {
        Self::binary(Binary::Since, self, other)
    }

    /// Whether it has a past operator.
    #[must_use]
    pub fn has_past(&self) -> bool {
        self.subformulas().iter().any(|(it, _)| match it.view() {
            View::Unary(operator, _) => operator.is_past(),
            View::Binary(operator, ..) => operator.is_past(),
            _ => false,
        })
    }

    /// The outermost operator and its operands.
    #[must_use]
    pub fn view(&self) -> View<'_> {
        match (&self.0.head, &self.0.operands) {
            (Head::Constant(value), _) => View::Constant(*value),
            (Head::Atom(name), _) => View::Atom(name),
            (Head::Unary(operator), [Some(operand), _]) => View::Unary(*operator, operand),
            (Head::Binary(operator), [Some(left), Some(right)]) => {
                View::Binary(*operator, left, right)
            }
            _ => unreachable!("an operator has its operands"),
        }
    }

    /// The operands of its outermost operator: none, one or two.
    pub fn operands(&self) -> impl Iterator<Item = &Self> {
        self.0.operands.iter().flatten()
    }

    /// Replaces each proposition for which `replacement` has a formula, all at once.
    ///
    /// ```
    /// use omegakit_logic::Formula;
    /// let (formula, both): (Formula, Formula) = ("G(a -> F b)".parse()?, "c & d".parse()?);
    /// let result = formula.substitute(|name| (name == "a").then(|| both.clone()));
    /// assert_eq!(result.to_string(), "G((c & d) -> F b)");
    /// # Ok::<(), omegakit_logic::Error>(())
    /// ```
    #[must_use]
    pub fn substitute(&self, mut replacement: impl FnMut(&str) -> Option<Self>) -> Self {
        let mut results = Vec::new();
        for (formula, operands) in self.subformulas() {
            let given =
                if let View::Atom(name) = formula.view() { replacement(name) } else { None };
            results.push(given.unwrap_or_else(|| formula.over(operands, &results)));
        }
        results.pop().expect("the last is for the whole")
    }

    /// Its outermost operator over the formulas at these `positions` of a `list`.
    pub(crate) fn over(&self, positions: [usize; 2], list: &[Self]) -> Self {
        let operand = |it: usize| self.0.operands[it].as_ref().map(|_| list[positions[it]].clone());
        Self::new(self.0.head.clone(), [0, 1].map(operand))
    }

    /// The names of its propositions, each once, from left to right.
    pub fn propositions(&self) -> impl Iterator<Item = &str> {
        self.subformulas().into_iter().filter_map(|(formula, _)| match formula.view() {
            View::Atom(name) => Some(name),
            _ => None,
        })
    }

    /// Each subformula once, after its operands, with their positions in this list. The last is `self`.
    pub(crate) fn subformulas(&self) -> Vec<(&Self, [usize; 2])> {
        // A node with one owner is met only once, so it need not be looked up. Most links of a long chain are such.
        let is_shared = |formula: &Self| Arc::strong_count(&formula.0) > 1;
        let (mut order, mut shared) = (Vec::new(), FxHashMap::<&Self, usize>::default());
        // Each entry has the positions of its first few operands, and their number.
        let mut stack = vec![(self, [0; 2], 0)];
        while let Some(&(top, positions, done)) = stack.last() {
            let position = if let Some(Some(operand)) = top.0.operands.get(done) {
                let Some(&known) = is_shared(operand).then(|| shared.get(operand)).flatten() else {
                    stack.push((operand, [0; 2], 0));
                    continue;
                };
                known
            } else {
                shared.extend(is_shared(top).then_some((top, order.len())));
                order.push((top, positions));
                stack.pop();
                order.len() - 1
            };
            if let Some((_, positions, done)) = stack.last_mut() {
                positions[*done] = position;
                *done += 1;
            }
        }
        order
    }
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Formula {}

impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.address().hash(state);
    }
}

impl Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        Self::unary(Unary::Not, self)
    }
}

impl BitAnd for Formula {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self::binary(Binary::And, self, other)
    }
}

impl BitOr for Formula {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self::binary(Binary::Or, self, other)
    }
}

impl BitXor for Formula {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        Self::binary(Binary::Xor, self, other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dropped_formula_leaves_the_table() {
        let is_known = || table().contains_key(&(Head::Atom("fleeting".into()), [0; 2]));
        let formula = (0..1000).fold(Formula::atom("fleeting"), |inner, _| inner.next());
        assert!(is_known());
        drop(formula);
        assert!(!is_known());
    }

    #[test]
    fn threads_that_build_and_drop_one_formula_agree() {
        let build = || Formula::atom("a").until(Formula::atom("b").next()).always();
        std::thread::scope(|scope| {
            for _ in 0..4 {
                scope.spawn(|| (0..5000).for_each(|_| assert_eq!(build(), build())));
            }
        });
    }
}
