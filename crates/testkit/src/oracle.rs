//! Slow answers, straight from the definitions. They use the library's accessors and none of its
//! algorithms, and they list every letter, so they suit small alphabets only.

use std::collections::{BTreeSet, HashSet};
use std::hash::Hash;

use omegakit_automata_core::{
    Acceptance, Alphabet, Automaton, Label, LabelId, Lasso, Letter, StateId,
};

/// A relation, indexed by the left state and then the right one.
pub type Matrix = Vec<Vec<bool>>;

/// Every letter over the names of all `alphabets`, which must be of one kind.
pub fn letters(alphabets: &[&Alphabet]) -> Vec<Letter> {
    let names: BTreeSet<&str> = alphabets.iter().flat_map(|alphabet| alphabet.names()).collect();
    if !alphabets[0].is_propositional() {
        return names.into_iter().map(Letter::named).collect();
    }
    let valuation = |bits: u32| {
        let chosen = names.iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1);
        Letter::valuation(chosen.map(|(_, name)| name))
    };
    (0..1 << names.len()).map(valuation).collect()
}

/// Whether `letter` satisfies `label`.
pub fn reads(automaton: &Automaton, label: LabelId, letter: &Letter) -> bool {
    match automaton.label(label) {
        Label::False => false,
        Label::True => true,
        Label::Atom(index) => {
            let name = automaton.alphabet().name(index);
            letter.name() == Some(name) || letter.propositions().any(|other| other == name)
        }
        Label::Not(inner) => !reads(automaton, inner, letter),
        Label::And(parts) => parts.iter().all(|&part| reads(automaton, part, letter)),
        Label::Or(parts) => parts.iter().any(|&part| reads(automaton, part, letter)),
        other => panic!("unknown label {other:?}"),
    }
}

/// Everything that `next` leads to from `roots`, the roots included.
pub fn closure<T: Clone + Eq + Hash, I: IntoIterator<Item = T>>(
    roots: impl IntoIterator<Item = T>,
    mut next: impl FnMut(&T) -> I,
) -> HashSet<T> {
    let (mut seen, mut open) = (HashSet::new(), Vec::from_iter(roots));
    while let Some(item) = open.pop() {
        if seen.insert(item.clone()) {
            open.extend(next(&item));
        }
    }
    seen
}

/// Which nodes reach which, in zero or more steps.
pub fn reachability(nodes: usize, arcs: impl IntoIterator<Item = (usize, usize)>) -> Matrix {
    let mut successors = vec![Vec::new(); nodes];
    arcs.into_iter().for_each(|(source, target)| successors[source].push(target));
    let row = |root| {
        let (mut seen, mut open) = (vec![false; nodes], vec![root]);
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut seen[node], true) {
                open.extend(&successors[node]);
            }
        }
        seen
    };
    (0..nodes).map(row).collect()
}

/// A source, a target, and as bits the terms of a [`Condition`] that are met on the way.
type Arc = (usize, usize, u64);

enum Formula {
    Constant(bool),
    Term(usize),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

/// `Inf` or `Fin` of a set or of its complement.
struct Term {
    is_fin: bool,
    set: u32,
    is_complemented: bool,
}

/// An acceptance condition, read back from its HOA text.
struct Condition {
    terms: Vec<Term>,
    formula: Formula,
}

impl Condition {
    fn new(acceptance: &Acceptance) -> Self {
        let mut terms = Vec::new();
        let formula = Self::parse(&acceptance.to_string().replace(' ', ""), &mut terms);
        Self { terms, formula }
    }

    fn parse(text: &str, terms: &mut Vec<Term>) -> Formula {
        for operator in ['|', '&'] {
            let mut depth = 0;
            let parts = Vec::from_iter(text.split(|next| {
                depth += i32::from(next == '(') - i32::from(next == ')');
                next == operator && depth == 0
            }));
            if parts.len() > 1 {
                let parts = parts.into_iter().map(|part| Self::parse(part, terms)).collect();
                return if operator == '|' { Formula::Or(parts) } else { Formula::And(parts) };
            }
        }
        let Some((head, inner)) = text.strip_suffix(')').and_then(|text| text.split_once('('))
        else {
            return Formula::Constant(text == "t");
        };
        if head.is_empty() {
            return Self::parse(inner, terms);
        }
        let set = inner.trim_start_matches('!').parse().unwrap();
        terms.push(Term { is_fin: head == "Fin", set, is_complemented: inner.starts_with('!') });
        Formula::Term(terms.len() - 1)
    }

    fn terms_where(&self, test: impl Fn(&Term) -> bool) -> u64 {
        self.terms.iter().enumerate().map(|(bit, term)| u64::from(test(term)) << bit).sum()
    }

    fn met_by(&self, marks: &[u32]) -> u64 {
        self.terms_where(|term| marks.contains(&term.set) != term.is_complemented)
    }

    fn holds(&self, formula: &Formula, met: u64) -> bool {
        match formula {
            Formula::Constant(value) => *value,
            Formula::Term(bit) => (met >> bit & 1 == 1) != self.terms[*bit].is_fin,
            Formula::And(parts) => parts.iter().all(|part| self.holds(part, met)),
            Formula::Or(parts) => parts.iter().any(|part| self.holds(part, met)),
        }
    }

    /// The nodes that start an accepting path. Such a path ends up avoiding some of the `Fin`
    /// terms, and loses nothing by taking every other arc of its component.
    fn winners(&self, nodes: usize, arcs: &[Arc]) -> Vec<bool> {
        let fins = self.terms_where(|term| term.is_fin);
        let mut is_recurrent = vec![false; nodes];
        for avoided in (0..=fins).filter(|avoided| avoided & !fins == 0) {
            let kept = arcs.iter().filter(|arc| arc.2 & avoided == 0);
            let reach = reachability(nodes, kept.clone().map(|arc| (arc.0, arc.1)));
            for (node, is_recurrent) in is_recurrent.iter_mut().enumerate() {
                let on_cycle = kept.clone().filter(|arc| reach[node][arc.0] && reach[arc.1][node]);
                let met = on_cycle.map(|arc| arc.2).reduce(|one, other| one | other);
                *is_recurrent |= met.is_some_and(|met| self.holds(&self.formula, met));
            }
        }
        let reach = reachability(nodes, arcs.iter().map(|arc| (arc.0, arc.1)));
        reach.iter().map(|row| (0..nodes).any(|node| row[node] && is_recurrent[node])).collect()
    }
}

/// Whether a run accepts that repeats edges with exactly these marks.
pub fn satisfies(acceptance: &Acceptance, marks: &[&[u32]]) -> bool {
    let condition = Condition::new(acceptance);
    let met = marks.iter().fold(0, |met, marks| met | condition.met_by(marks));
    condition.holds(&condition.formula, met)
}

/// An automaton with its arcs listed for each of some letters.
struct Explicit {
    states: usize,
    initial: Vec<usize>,
    condition: Condition,
    arcs: Vec<Vec<Arc>>,
}

impl Explicit {
    fn new(automaton: &Automaton, letters: &[Letter]) -> Self {
        let condition = Condition::new(automaton.acceptance());
        let on = |letter| {
            let edges = automaton.edges().filter(|edge| reads(automaton, edge.label(), letter));
            sorted(edges.map(|edge| {
                (edge.source().index(), edge.target().index(), condition.met_by(edge.marks()))
            }))
        };
        Self {
            states: automaton.state_count(),
            initial: automaton.initial_states().map(StateId::index).collect(),
            arcs: letters.iter().map(on).collect(),
            condition,
        }
    }

    fn after(&self, states: &[usize], letter: usize) -> Vec<usize> {
        sorted(self.arcs[letter].iter().filter(|arc| states.contains(&arc.0)).map(|arc| arc.1))
    }

    /// From the paths on a word to those on the word followed by `letter`.
    fn extended(&self, paths: &[Arc], letter: usize) -> Vec<Arc> {
        sorted(paths.iter().flat_map(|&(source, middle, met)| {
            let arcs = self.arcs[letter].iter().filter(move |arc| arc.0 == middle);
            arcs.map(move |arc| (source, arc.1, met | arc.2))
        }))
    }
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.dedup();
    items
}

/// Whether some run on `word` accepts.
pub fn accepts(automaton: &Automaton, word: &Lasso) -> bool {
    let explicit = Explicit::new(automaton, &[word.prefix(), word.cycle()].concat());
    let (start, end) = (word.prefix().len(), explicit.arcs.len());
    let reached =
        (0..start).fold(explicit.initial.clone(), |states, letter| explicit.after(&states, letter));
    let paths = (start + 1..end)
        .fold(explicit.arcs[start].clone(), |paths, letter| explicit.extended(&paths, letter));
    let winners = explicit.condition.winners(explicit.states, &paths);
    reached.into_iter().any(|state| winners[state])
}

/// For each state, whether some accepting run visits it.
pub fn useful_states(automaton: &Automaton) -> Vec<bool> {
    let Explicit { states, initial, condition, arcs } =
        Explicit::new(automaton, &letters(&[automaton.alphabet()]));
    let winners = condition.winners(states, &arcs.concat());
    let reach = reachability(states, arcs.iter().flatten().map(|arc| (arc.0, arc.1)));
    (0..states)
        .map(|state| winners[state] && initial.iter().any(|&root| reach[root][state]))
        .collect()
}

/// Whether no word is accepted.
pub fn is_empty(automaton: &Automaton) -> bool {
    !useful_states(automaton).contains(&true)
}

/// Whether `larger` accepts every word of `smaller`, for any acceptance conditions.
///
/// If not, some lasso shows it. A prefix matters only through the states that it reaches, and a
/// cycle only through its paths; both are finitely many, and all combinations are tried.
pub fn included(smaller: &Automaton, larger: &Automaton) -> bool {
    let letters = letters(&[smaller.alphabet(), larger.alphabet()]);
    let (a, b) = (Explicit::new(smaller, &letters), Explicit::new(larger, &letters));
    let letters = 0..letters.len();
    let prefixes = closure([(a.initial.clone(), b.initial.clone())], |(in_a, in_b)| {
        Vec::from_iter(letters.clone().map(|letter| (a.after(in_a, letter), b.after(in_b, letter))))
    });
    let cycles = closure(a.arcs.iter().cloned().zip(b.arcs.iter().cloned()), |(in_a, in_b)| {
        let longer = letters.clone().map(|next| (a.extended(in_a, next), b.extended(in_b, next)));
        Vec::from_iter(longer.filter(|(in_a, _)| !in_a.is_empty()))
    });
    cycles.iter().all(|(paths_a, paths_b)| {
        let wins_a = a.condition.winners(a.states, paths_a);
        let wins_b = b.condition.winners(b.states, paths_b);
        prefixes.iter().all(|(in_a, in_b)| {
            !in_a.iter().any(|&state| wins_a[state]) || in_b.iter().any(|&state| wins_b[state])
        })
    })
}

/// Whether the two accept the same words.
pub fn equivalent(left: &Automaton, right: &Automaton) -> bool {
    included(left, right) && included(right, left)
}

/// Which way a simulation follows the edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// For each state, its `(letter, neighbour)` pairs.
fn moves(
    automaton: &Automaton,
    letters: &[Letter],
    direction: Direction,
) -> Vec<Vec<(usize, usize)>> {
    let mut moves = vec![Vec::new(); automaton.state_count()];
    for (letter, arcs) in Explicit::new(automaton, letters).arcs.into_iter().enumerate() {
        for (source, target, _) in arcs {
            match direction {
                Direction::Forward => moves[source].push((letter, target)),
                Direction::Backward => moves[target].push((letter, source)),
            }
        }
    }
    moves
}

/// Whether `right` accepts if `left` does; and backward, whether it is initial if `left` is.
fn respects(
    left: (&Automaton, StateId),
    right: (&Automaton, StateId),
    direction: Direction,
) -> bool {
    let accepts = |(automaton, state): (&Automaton, StateId)| automaton.state_marks(state) == [0];
    let starts = |(automaton, state): (&Automaton, StateId)| {
        direction == Direction::Backward && automaton.initial_states().any(|other| other == state)
    };
    (!accepts(left) || accepts(right)) && (!starts(left) || starts(right))
}

/// The greatest relation in which the right state answers each move of the left.
/// With `is_symmetric`, pairs are removed together with their mirror images.
fn greatest_fixpoint(
    left: &Automaton,
    right: &Automaton,
    direction: Direction,
    is_symmetric: bool,
) -> Matrix {
    let letters = letters(&[left.alphabet(), right.alphabet()]);
    let (challenges, replies) =
        (moves(left, &letters, direction), moves(right, &letters, direction));
    let mut related = vec![vec![true; right.state_count()]; left.state_count()];
    loop {
        let before = related.clone();
        for (p, q) in left.states().flat_map(|p| right.states().map(move |q| (p, q))) {
            let is_answered = |&(letter, next): &(usize, usize)| {
                replies[q.index()].iter().any(|reply| reply.0 == letter && related[next][reply.1])
            };
            related[p.index()][q.index()] = related[p.index()][q.index()]
                && (!is_symmetric || related[q.index()][p.index()])
                && respects((left, p), (right, q), direction)
                && challenges[p.index()].iter().all(is_answered);
        }
        if related == before {
            return related;
        }
    }
}

/// The greatest direct simulation of one state-based Büchi automaton by another.
pub fn simulation(left: &Automaton, right: &Automaton, direction: Direction) -> Matrix {
    greatest_fixpoint(left, right, direction, false)
}

/// The greatest symmetric direct simulation of a state-based Büchi automaton.
pub fn bisimulation(automaton: &Automaton, direction: Direction) -> Matrix {
    greatest_fixpoint(automaton, automaton, direction, true)
}
